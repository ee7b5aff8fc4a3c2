"""Netlists: files that list the gates of a classical logic circuit, and the wires between them.

`aiger`, `blif` and `bristol` read one format each. Each has `read`, which gives a Boolean function
for every output bit, and `network`, which gives the whole circuit as a function of integers. The
first two share `wiring`, which makes formulas of the gates, and `words`, which groups bits into
integers.
"""
