"""Which simulator takes a noisy circuit: Aer, or the sparse one where that is cheaper.

Aer holds every amplitude, so its cost doubles with each ancilla. The sparse simulation does not
mind ancillas, but its cost grows with the errors that a shot meets.

`executor.py` calls `noisy_counts` for each circuit. The choice is made in `if_sparse`, by estimated
*work* (roughly nanoseconds, see `aer/work.py`):

1. If Aer would be quick, or the user chose one of its methods, Aer runs the circuit.
2. Otherwise the sparse simulator tries a few shots against a budget: a quarter of Aer's work, or
   the overall limit if Aer cannot do the run. If it keeps to that, it runs them all.
3. If it does not, Aer runs the circuit after all. If Aer cannot, the run is refused.

Twirling and decoupling, together called *suppression*, are simulated only on Aer.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from qiskit import QuantumCircuit

from groverkit.compiler.used_qubits import active_qubits
from groverkit.execution import reach
from groverkit.execution.aer import suppressed, work
from groverkit.execution.aer.noise_sources import Calibrated, Modelled
from groverkit.execution.backend_kinds import Platform
from groverkit.execution.plan import Simulator
from groverkit.execution.settings import Settings
from groverkit.execution.sparse.channels import Unsupported
from groverkit.support.errors import GroverkitError
from groverkit.support.words import amount

if TYPE_CHECKING:  # Numba is imported only when it is needed
    from groverkit.execution.sparse.noisy_circuit import NoisyCircuit

SPARSE_NOTE = (
    "The noise was simulated sparsely, not on Aer: each shot drew its own errors for every gate, "
    "and only the terms that its state had were kept."
)
_QUICK = 1 << 31  # work that Aer does in less time than the other takes to start
# The sparse simulator must be this many times cheaper than Aer, since Aer's work is estimated
# generously, and its density matrix is exact.
_LEAST_GAIN = 4
_Value = TypeVar("_Value")


class RawCounts(NamedTuple):
    """Raw counts, what a reader must know of them, and the simulator that gave them, if any."""

    counts: dict[str, int]
    notes: tuple[str, ...] = ()
    simulator: Simulator | None = None


def noisy_counts(
    circuit: QuantumCircuit, on: Platform, settings: Settings, shots: int, seed: int
) -> RawCounts:
    """Run a native circuit under a platform's noise."""
    assert on.noise is not None

    def sample(noisy: NoisyCircuit) -> RawCounts:
        from groverkit.execution.sparse import sampling

        counts, notes = sampling.counts(noisy, shots, seed)
        return RawCounts(counts, (SPARSE_NOTE, *notes), "sparse")

    if not settings.suppression and (found := if_sparse(circuit, on, on.noise, shots, sample)):
        return found
    # Decoupling schedules the circuit itself, so then the waits are not written out here.
    simulation = on.noise.simulation(circuit, idle=not settings.decoupling)
    if settings.suppression:
        counts = suppressed.counts(simulation, settings, shots, seed)
    else:
        counts = simulation.counts(on.simulator, shots, seed)
    return RawCounts(counts, simulation.notes, "aer")


def if_sparse(
    circuit: QuantumCircuit,
    on: Platform,
    noise: Calibrated | Modelled,
    shots: int,
    use: Callable[[NoisyCircuit], _Value],
    *,
    pilot: bool = True,
) -> _Value | None:
    """Simulate sparsely if that is the better way, or return None if Aer should run the circuit.

    The circuit is prepared for the sparse simulator and handed to `use`, which does the simulation.
    What `use` returns is the result. Without `pilot`, the cost is judged from a run without errors
    alone. Raise if neither simulator can take the circuit.
    """
    qubits, gates = len(active_qubits(circuit)), len(circuit.data)
    aer_work = work.noisy_work(qubits, gates, shots)[0]
    if aer_work <= _QUICK or on.simulator.options.method != "automatic":
        return None
    from groverkit.execution.sparse.noisy_circuit import noisy_circuit
    from groverkit.execution.sparse.state import MOST_BYTES, Outgrown, TooSlow
    from groverkit.execution.sparse.trial import tried

    try:
        work.check_work(qubits, gates, shots, noisy=True)
        aer_refusal, most_work = None, aer_work // _LEAST_GAIN
    except GroverkitError as error:
        aer_refusal, most_work = error, work.MAX_WORK
    try:
        noisy = noisy_circuit(*noise.errors(circuit))
        return use(tried(noisy, shots, most_work, pilot=pilot))
    except (Unsupported, Outgrown, TooSlow) as failure:
        if aer_refusal is None:
            return None
        if isinstance(failure, Unsupported):
            raise reach.with_remedy(aer_refusal, str(failure)) from None
        errors = float(noisy.chances.sum())
        if isinstance(failure, Outgrown):
            limit = f"need over {MOST_BYTES >> 30} GiB for the state of one shot"
            fewer = "iterations"
        else:
            limit, fewer = "take over an hour", "shots or iterations"
        raise GroverkitError(
            f"Simulating {gates:,} gates on {qubits} qubits under noise would {limit}. A shot "
            f"meets {amount(errors)} errors on average, and each makes its state larger. Use "
            f"fewer {fewer}, or less noise. {work.DRY_RUN}"
        ) from None
