"""Simulation with twirling or decoupling, which IBM's Sampler applies, in pieces.

*Twirling* puts random Pauli gates around each two-qubit gate, so a circuit is run as many random
*variants*. *Decoupling* fills the waits of idle qubits with pulses. The Sampler's local mode does
both. This file only estimates the work, so that `pieces.py` can cut the run into short calls.
"""

from __future__ import annotations

from collections import Counter
from functools import partial

from groverkit.compiler.used_qubits import active_qubits
from groverkit.execution.aer import pieces, work
from groverkit.execution.aer.simulation import Simulation
from groverkit.execution.ibm import sampler
from groverkit.execution.settings import Settings

_WHOLE_VARIANTS = 2048  # twirling may round shots up, but never a multiple of this number
_TWIRLING_GATES = 5  # allowed on every qubit for each two-qubit gate: RZ, SX, RZ, SX, RZ


def counts(simulation: Simulation, settings: Settings, shots: int, seed: int) -> dict[str, int]:
    """Return the counts of a noisy circuit under the suppression in `settings`, bit 0 rightmost.

    Raise if the run is out of reach.
    """
    circuit = simulation.circuit
    qubits, gates = len(active_qubits(circuit)), len(circuit.data)
    variants, shots_a_variant, step = 1, shots, 1
    if settings.twirling:
        (variants, shots_a_variant), step = sampler.twirled(shots), _WHOLE_VARIANTS
        gates += _TWIRLING_GATES * qubits * circuit.num_nonlocal_gates()
    work.check_work(qubits, variants * gates, shots_a_variant, noisy=True)
    # A call costs `fixed`, and `each` more for every shot. Decoupling may add a wait on every qubit
    # for each two-qubit gate.
    fixed, each = work.handover_work(circuit), work.PER_SAMPLE
    if settings.decoupling:
        fixed += qubits * circuit.num_nonlocal_gates() * work.PER_DELAY
    if simulation.method(shots_a_variant) == "density_matrix":
        fixed += variants * work.density_work(qubits, gates)
    else:
        each = work.trajectory_work(qubits, gates)
    run = partial(_piece, simulation, settings)
    return dict(pieces.in_shots(run, shots, seed, fixed=fixed, each=each, step=step))


def _piece(simulation: Simulation, settings: Settings, shots: int, seed: int) -> Counter[str]:
    """Run some of the shots. This is no closure, so that it can be sent to a child process."""
    return Counter(sampler.simulate(simulation, settings, shots, seed))
