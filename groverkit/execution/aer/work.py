"""What a simulation will cost, and the refusal of one that is out of reach.

Work is counted in updates of one amplitude by one gate, roughly a nanosecond each.

The estimates need only the numbers of qubits, gates and shots. They choose Aer's method, the size
of the pieces that a run is cut into, and between Aer and the sparse simulator. `check_work` refuses
a run that does not fit in memory or would take over about an hour.

A noisy run can evolve a state vector of 2^n amplitudes for each shot (a *trajectory*), or one
density matrix of 4^n entries for all shots. So many shots of a small circuit favour the latter:

>>> noisy_work(qubits=10, gates=100, shots=10)[1], noisy_work(10, 100, shots=4096)[1]
('statevector', 'density_matrix')
"""

from __future__ import annotations

from qiskit import QuantumCircuit

from groverkit.search.simulate import check_size
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural

MAX_WORK = 1 << 42  # about 73 minutes
DRY_RUN = "A dry run predicts success at any size."  # the last sentence of a refusal
PER_CALL = 1 << 24  # handing Aer its options and a small noise model
PER_SAMPLE = 1 << 10  # drawing one shot from a finished state
PER_RELOADED_AMPLITUDE = 64  # taking a state out of Aer and putting it back
PER_DELAY = 3 << 20  # Aer builds the relaxation of each wait in Python
_WORK_AN_HOUR = 3_600_000_000_000
_UNDERESTIMATE = 64  # how far the work of a real oracle may lie above a lower bound
_PER_GATE = 1 << 13  # building a gate and handing it to Aer
_PER_NOISY_AMPLITUDE = 12  # one gate with its noise, in one shot
_LEAST_AMPLITUDES = 128  # a smaller state is counted as this large
_MOST_DENSITY_QUBITS = 13  # 1 GiB


def noiseless_work(qubits: int, gates: int) -> int:
    """Estimate the work of a gate-by-gate run without noise."""
    return gates * ((1 << qubits) + _PER_GATE)


def density_work(qubits: int, gates: int) -> int:
    """Estimate the work of evolving a density matrix, which serves any number of shots."""
    # It has as many entries as a state of twice the qubits. The extra qubit doubles the estimate.
    return noiseless_work(2 * qubits + 1, gates)


def trajectory_work(qubits: int, gates: int) -> int:
    """Estimate the work of one noisy shot on a state vector."""
    return gates * _PER_NOISY_AMPLITUDE * max(1 << qubits, _LEAST_AMPLITUDES)


def handover_work(circuit: QuantumCircuit) -> int:
    """Estimate the work of a call before Aer applies the first gate."""
    waits: int = circuit.count_ops().get("delay", 0)
    return PER_CALL + len(circuit.data) * _PER_GATE + waits * PER_DELAY


def noisy_work(qubits: int, gates: int, shots: int) -> tuple[int, str]:
    """Estimate the work of a noisy run, and name the method that needs the least."""
    methods = [(shots * trajectory_work(qubits, gates), "statevector")]
    if qubits <= _MOST_DENSITY_QUBITS:
        methods.append((density_work(qubits, gates), "density_matrix"))
    return min(methods)


def check_work(
    qubits: int,
    gates: int,
    shots: int,
    noisy: bool,
    *,
    at_least: bool = False,
    ancillas: bool = True,
) -> None:
    """Raise unless this machine can simulate that many qubits and gates one by one.

    `at_least` says that the figures are a lower bound, and `ancillas` that the qubits include some.
    """
    try:
        check_size(qubits)
    except GroverkitError as error:
        # Keep what that error says of memory, but put a remedy that suits this run for its own.
        remedy = _remedy("fewer ancillas or variables" if ancillas else "fewer variables", noisy)
        raise GroverkitError(f"{str(error).partition(' Use a ')[0]} {remedy}") from None
    work = noisy_work(qubits, gates, shots)[0] if noisy else noiseless_work(qubits, gates)
    if work > MAX_WORK:
        one_shot = noisy_work(qubits, gates, 1)[0] * (_UNDERESTIMATE if at_least else 1)
        fewer = "fewer ancillas" if ancillas else "fewer variables"
        if noisy and one_shot <= MAX_WORK:  # suggest fewer shots only if that can be enough
            fewer += ", shots"
        fewer += " or iterations"
        raise too_slow(qubits, gates, work, _remedy(fewer, noisy), noisy=noisy, at_least=at_least)


def too_slow(
    qubits: int, gates: int, work: int, remedy: str, *, noisy: bool, at_least: bool
) -> GroverkitError:
    """Return the refusal of a simulation that takes this much work."""
    hours = plural(work // _WORK_AN_HOUR, "hour")
    or_more, about = ("or more ", "over") if at_least else ("", "about")
    under_noise = " under noise" if noisy else ""
    return GroverkitError(
        f"Simulating {gates:,} {or_more}gates on {qubits} qubits"
        f"{under_noise} would take {about} {hours}, and "
        f"the limit is about one. {remedy}"
    )


def _remedy(fewer: str, noisy: bool) -> str:
    return f"Use {fewer}, or the noiseless backend 'aer'. {DRY_RUN}" if noisy else f"Use {fewer}."
