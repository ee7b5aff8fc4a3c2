"""From functions and circuits to the content of a file.

`formats/exporting.py` is the way in. `function_files` writes functions, once `normal_forms` has
turned them into the CNF or ESOP that a format needs. `circuit_files` writes circuits, with the gate
definitions of `native_gates`.
"""
