"""Truth tables, products of literals and phase polynomials, and ways to make each short.

- `tables` works on truth tables that are held as integers.
- `cubes` has products of literals, and writes a function as an XOR of few of them.
- `phase_polynomial` writes a diagonal gate as angles on parities, and `lifts` makes many of them 0.
- `decoding` finds a bit string with few ones, for `lifts` and for polishing.
- `young` splits a permutation into flips of one wire each.
"""
