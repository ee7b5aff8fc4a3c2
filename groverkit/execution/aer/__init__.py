"""Simulation on Qiskit's Aer, with and without noise.

Aer cannot be interrupted and reports no progress, so a long run is cut into short calls.

1. `noise_sources` turns a calibration, plain rates or a user's model into a noise model for one
   circuit. `small_targets` keeps that to the qubits in use.
2. `simulation` holds the circuit with its model, and picks a state vector or a density matrix by
   the cost estimates in `work`, which also refuses what is too large.
3. `calls` decides whether to cut the run by shots or by gates, and calls Aer. `pieces` sizes the
   pieces and runs them, in a child process if they are long.

`suppressed` is the way for runs with twirling or decoupling, which IBM's Sampler applies.
"""
