"""From a file's bytes to Boolean functions or to values, in a folder for each subject.

`document` decodes the bytes into text. `detect` names the format, with the help of `looks` and
`foreign`. The format's reader, in `problems/`, `tables/` or `netlists/`, then makes functions of
the text; `formats/loading.py` takes these steps in turn. `values/` reads lists of numbers, and
`circuit_file` with `circuits/` reads quantum circuits.
"""
