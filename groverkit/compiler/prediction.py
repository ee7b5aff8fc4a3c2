"""Success under noise, estimated from error rates and the number of solutions alone.

In: a native circuit and a calibration. Out: the harmful errors that a shot meets on average, E. An
error is *harmful* if it spoils the shot, which not all do. `error_budget` adds up those of the
gates (`_harmful`), of the measurements (`readout_harm`) and of qubits that wait (`_waits`). A shot
meets none with the chance exp(-E), its *survival*, and then succeeds at the ideal rate. Otherwise
it gives uniformly random bits (`predicted_success`): any of the 2^n strings, even one that is not
among the items searched. Nothing is simulated. The compiler ranks its circuits by this estimate,
and tuning ranks its searches.

Ten CX gates with an average infidelity of 1% each fail 1.25% of the time, and 95% of their errors
do harm:

>>> from qiskit.circuit.library import CXGate
>>> from qiskit.transpiler import InstructionProperties
>>> target, circuit = Target(num_qubits=2), QuantumCircuit(2)
>>> target.add_instruction(CXGate(), {(0, 1): InstructionProperties(error=0.01)})
>>> _ = circuit.cx([0] * 10, [1] * 10)
>>> round(error_budget(circuit, target).errors, 2)
0.12

Errors are counted as random Paulis. A calibration quotes the average infidelity instead, which is
d / (d + 1) of the chance of such an error on qubits with d basis states. In a short wait t, a qubit
meets X and Y each with the chance t / 4T1, and Z with t / 2T2 - t / 4T1. So some error strikes it
at the rate 1 / 4T1 + 1 / 2T2, and one that flips its bit at the rate 1 / 2T1.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from groverkit.hardware.calibration import Calibration, Place, is_calibrated
from groverkit.search import Search

__all__ = [
    "GATE_HARM",
    "ErrorBudget",
    "Survival",
    "chance",
    "error_budget",
    "gate_harm",
    "idle_rate",
    "is_calibrated",
    "predicted_success",
    "readout_harm",
    "steps_of",
    "survival_of",
]

Survival = Callable[..., float]
"""The chance that a native circuit meets no harmful error. It may be given `harm=` as well."""
PlacedGate = tuple[str, Place]
"""An instruction's name, and the numbers of its qubits."""

# The share of errors that spoil a shot, fitted to simulated searches on IBM's noise models.
GATE_HARM = 0.95
_RELAXATION_HARM = 0.8  # the same share, for errors of decay and dephasing
# These three are fitted to the catalogue's structural searches, and used by `gate_harm`.
_FORGIVEN = 0.425  # the share of errors on ancillas that do no harm in a long search
_LOST_WITH_ONE_ITERATION = 0.3  # the part of that share that a single iteration goes without
_GATES_BESIDE = 20  # stands for the two-qubit gates of an iteration outside its oracle
_MOST_REBUILT_GATES = 100  # the compiler builds most enumerated oracles of this size anew
# A phase flip passes through these, and through the control of CX or ECR, as a phase flip.
_KEEP_Z = frozenset(("rz", "u1", "x", "cz", "rzz", "measure", "barrier", "delay"))
_PULSES = {None: 0, "XX": 2, "XpXm": 2, "XY4": 4}  # that each decoupling sequence puts in a wait


@dataclass(frozen=True)
class ErrorBudget:
    """The harmful errors expected in a shot, and its seconds; None where nothing is calibrated.

    `idle` is the part of `errors` that qubits meet while they wait.
    """

    errors: float | None
    duration: float | None
    idle: float = 0.0

    @property
    def survival(self) -> float | None:
        """The chance of meeting no such error."""
        return None if self.errors is None else math.exp(-self.errors)


def error_budget(
    circuit: QuantumCircuit,
    target: Target,
    *,
    twirling: bool = False,
    decoupling: str | None = None,
    harm: float = GATE_HARM,
) -> ErrorBudget:
    """Add up gate, readout and idle errors, with every gate as late as possible.

    `harm` is the share of gate errors that spoil a shot. Twirling and decoupling count with the
    gates that they add. What they suppress is in no calibration, so they earn nothing for it.
    """
    calibration, steps = Calibration(target), steps_of(circuit, twirling=twirling)
    errors = sum(n * sum(_harmful(calibration, *step, harm)) for step, n in Counter(steps).items())
    errors += readout_harm([calibration.error(*step) for step in steps if step[0] == "measure"])
    waits, duration = _waits(steps, cache(calibration.duration))
    idle = 0.0
    for (q, phase_matters), times in waits.items():
        t1, t2 = calibration.lifetimes(q)
        # A qubit whose phase no longer matters can be harmed only by decay.
        rate = 1 / (4 * t1) + 1 / (2 * t2) if phase_matters else 1 / (2 * t1)
        idle += _RELAXATION_HARM * rate * sum(times)
        if pulses := _PULSES[decoupling]:
            # Each wait that is long enough for the sequence pays the error of its pulses.
            needed = pulses * calibration.duration("x", (q,))
            each = _harmful(calibration, "x", (q,), harm)[0]
            idle += sum(t >= needed for t in times) * pulses * each
    return ErrorBudget(errors + idle if is_calibrated(target) else None, duration or None, idle)


def gate_harm(search: Search) -> float:
    """Return the share of gate errors that spoil a shot of this search.

    Many errors on an ancilla are forgiven. A phase flip hardly matters on one that is 0 for most
    inputs. A bit flip breaks the later queries, but leaves what the earlier iterations gained. So
    the share falls with the part of the gates that act on ancillas, and with the iterations.

    An oracle is *enumerated* if it was built by evaluating its function, and not from the formula
    alone. The compiler mostly rebuilds a small one, so its own gates say little about the ancillas
    of the circuit that runs, and nothing is forgiven.
    """
    oracle = search.source
    if oracle is None or not search.iterations:
        return GATE_HARM
    gates = oracle.two_qubit_gates
    if oracle.enumerated and gates <= _MOST_REBUILT_GATES:
        return GATE_HARM
    pairs = (qubits for _, qubits in steps_of(oracle.circuit) if len(qubits) == 2)
    first_ancilla = oracle.num_qubits - oracle.ancillas
    # A gate with one of its two qubits on an ancilla counts half.
    on_ancillas = sum(qubit >= first_ancilla for pair in pairs for qubit in pair) / 2
    forgiven = _FORGIVEN * on_ancillas / (gates + _GATES_BESIDE)
    return GATE_HARM - forgiven * (1 - _LOST_WITH_ONE_ITERATION / search.iterations)


def survival_of(
    search: Search, circuit: QuantumCircuit, target: Target, instead: Survival | None
) -> float | None:
    """Return the survival of `circuit`, the compiled `search`, by the calibration in `target`.

    If the function `instead` is given, it is asked in place of the calibration.
    """
    harm = gate_harm(search)
    if instead is None:
        return error_budget(circuit, target, harm=harm).survival
    return instead(circuit) if harm == GATE_HARM else instead(circuit, harm=harm)


def _waits(
    steps: Sequence[PlacedGate], seconds: Callable[[str, Place], float]
) -> tuple[dict[tuple[int, bool], list[float]], float]:
    """Schedule every gate as late as possible, and return the qubits' waits and the total seconds.

    `seconds` gives the duration of a gate. The waits are lists of seconds, under the key (qubit,
    whether its phase still matters). A phase matters if a later gate can turn a phase flip into a
    bit flip. The gates are gone through from last to first, and `before_end[q]` is how long before
    the end of the circuit the next gate on qubit q starts.
    """
    before_end: dict[int, float] = defaultdict(float)
    waits: dict[tuple[int, bool], list[float]] = defaultdict(list)
    phase_matters: set[int] = set()
    for name, qubits in reversed(steps):
        end = max((before_end[q] for q in qubits), default=0.0)
        for q in qubits:
            if 0 < before_end[q] < end:  # a wait after its last gate does no harm
                waits[q, q in phase_matters].append(end - before_end[q])
            before_end[q] = end + seconds(name, qubits)
        if name not in _KEEP_Z:
            phase_matters.update(qubits[1:] if name in ("cx", "ecr") else qubits)
    return waits, max(before_end.values(), default=0.0)


def steps_of(circuit: QuantumCircuit, *, twirling: bool = False) -> list[PlacedGate]:
    """Return each instruction by name and qubits, as the device will get them."""
    index = {qubit: i for i, qubit in enumerate(circuit.qubits)}
    steps = [(gate.name, tuple([index[q] for q in gate.qubits])) for gate in circuit.data]
    return list(_twirled(steps)) if twirling else steps


def _twirled(steps: Sequence[PlacedGate]) -> Iterator[PlacedGate]:
    """Lay the gates out as IBM's Sampler does, in layers of two-qubit gates between barriers.

    Before each layer, every qubit that has been used so far takes two SX, which hold the random
    Pauli together with the circuit's own one-qubit gates.
    """
    layers: dict[int, list[PlacedGate]] = defaultdict(list)
    depth: dict[int, int] = defaultdict(int)
    for name, qubits in steps:
        if len(qubits) > 1:
            layer = max(depth[q] for q in qubits)
            if name != "barrier":
                layers[layer].append((name, qubits))
            depth.update(dict.fromkeys(qubits, layer + (name != "barrier")))
    used: Place = ()
    for gates in (*layers.values(), [step for step in steps if step[0] == "measure"]):
        used = tuple(sorted({*used, *(q for _, qubits in gates for q in qubits)}))
        yield "barrier", used
        yield from 2 * [("sx", (q,)) for q in used]
        yield "barrier", used
        yield from gates


def _harmful(
    calibration: Calibration, name: str, qubits: Place, harm: float
) -> tuple[float, float]:
    """Return the harmful errors of one instruction: its own, and those of relaxation during it."""
    if name in ("barrier", "delay", "measure"):
        return 0.0, 0.0
    total = _expected(calibration.error(name, qubits))
    relaxing = _expected(calibration.relaxation(qubits, calibration.duration(name, qubits)))
    often = 1 + 0.5 ** len(qubits)  # the chance of an error, over the average infidelity
    return often * harm * (total - relaxing), often * _RELAXATION_HARM * relaxing


def readout_harm(errors: Sequence[float]) -> float:
    """Return the harmful errors of reading bits that have these error rates.

    A misread shot gives one of the other outcomes, which is worse than a random one. The figure is
    exact on average over where the solutions are. A harmful error is taken to give a random
    outcome, and that is still the right one with the chance 2^-n for n bits. So misreading with the
    chance w is as bad as a harmful error with the chance w / (1 - 2^-n).
    """
    wrong, by_luck = 1 - math.prod(1 - error for error in errors), 0.5 ** len(errors)
    return _expected(wrong / (1 - by_luck)) if errors else 0.0


def _expected(error: float) -> float:
    """Return the mean number of errors E for which 1 - exp(-E) is the probability `error`.

    Such numbers add up over a circuit. The probability is capped, to keep E finite.
    """
    return -math.log1p(-min(error, 0.999))


def idle_rate(target: Target, qubit: int) -> float:
    """Return the average error per second of a waiting qubit: 1 / 6T1 + 1 / 3T2.

    This is an average infidelity, and so two thirds of the rate at which some Pauli error strikes.
    """
    t1, t2 = Calibration(target).lifetimes(qubit)
    return 1 / (6 * t1) + 1 / (3 * t2)


def chance(search: Search) -> float:
    """Return the probability that random bits are a solution."""
    return search.solutions / (1 << search.num_vars)


def predicted_success(search: Search, survival: float) -> float:
    """Return the success of a search whose circuit meets no error with this probability."""
    return survival * search.ideal_success + (1 - survival) * chance(search)
