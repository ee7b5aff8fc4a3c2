"""Passes that take two-qubit gates out of a finished circuit.

- `stretches` rebuilds the parts of a circuit that hold only CX, CZ, X and phase gates.
- `signs` replaces CZ gates by one-qubit phases on wires that already hold the right values.
"""
