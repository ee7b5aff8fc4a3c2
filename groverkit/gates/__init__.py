"""The light list of gates that oracles are built in, and the way from it to a Qiskit circuit.

- `gate_list` defines the list, in which synthesis builds and compares its circuits.
- `cancel` removes gates that meet their inverse.
- `emit` turns a list into a Qiskit circuit, and back.
- `paulis` numbers the Pauli gates, so that they can be multiplied by XOR.
- `clifford_t` spells Toffoli gates in Clifford and T gates.
"""
