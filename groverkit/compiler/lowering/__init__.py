"""From a draft to what a device runs: its best qubits, its own gates, and short ion pulses.

1. `placement.py` moves a draft to the qubits and couplers with the least error.
2. `transpiler.py` has Qiskit write it in native gates, helped by `mixed_gates.py` on devices whose
   couplers have different gates.
3. `flips.py` puts a marked state into a circuit that was compiled for the state 1…1.
4. `pulses.py` shortens the one-qubit pulses, for trapped ions only.
"""
