"""AND trees and parity networks, built directly on a device's couplers.

An AND tree flips the sign of one state: `and_layout.py` chooses its qubits, `and_tree.py` its
Toffoli gates, and `and_gates.py` writes them. `block_tree.py`, `block_seating.py` and
`inner_block.py` fit such trees to block searches.

A parity network gives phases to XORs of the inputs: `spectrum.py` finds the phases, `parity.py` the
CX gates, and `frames.py` tracks what the wires hold.

`shapes.py` and `waiting.py` describe the device for both.
"""
