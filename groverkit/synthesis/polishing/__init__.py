"""Passes that take two-qubit gates out of a finished circuit.

- `stretches` rebuilds the parts of a circuit that hold only CX, CZ, X and phase gates.
- `signs` replaces CZ gates by one-qubit phases on wires that already hold the right values.

`signs` has three parts in files of their own: `survey` finds what each wire holds and when,
`exchanges` finds signs that Toffoli gates can give for free, and `ordering` moves gates past each
other to make room for new ones.
"""
