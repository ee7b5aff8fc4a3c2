"""The ways to lay a search on a device, one to a file. `portfolio.METHODS` lists them.

`trees`, `held_trees` and `parities` build the oracle anew from its function. `mirrors`,
`pauli_rotations` and `swaps` route the oracle's own gates. `level_three` asks Qiskit.
"""
