"""The errors of each instruction, as rare events whose chances do not depend on the state.

`noisy_circuit.py` asks an `Errors` object which `Channel`s follow each gate or wait. `TargetErrors`
answers from a device's calibration, and `PauliErrors` from a user's Aer model.

Most of the time nothing happens, which is what keeps a state sparse. A depolarising error is a
random Pauli. Relaxation is a phase flip, or a `decay` in which the state decides what happens.
Together they are the channels that Aer builds from the same figures.

A qubit relaxes in two ways: |1> falls to |0> within the time T1, and the phase between them is lost
within T2. If both are 10 s, a wait of 1 s is a single event. With the chance 9.5% the qubit is
reset, which is a decay that keeps nothing of |1>:

>>> [(round(c.chance, 3), c.kept) for c in relaxation(0, seconds=1.0, t1=10.0, t2=10.0)]
[(0.095, 0.0)]
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from qiskit.quantum_info import Chi
from qiskit.transpiler import Target

from groverkit.hardware.calibration import Place, undisturbed

# As T2 nears twice T1, decays grow ever weaker and more frequent, and the state fills up.
LONGEST_T2 = 1.8  # times T1
_APPROXIMATED = (
    f"Relaxation is approximated on qubits whose T2 exceeds {LONGEST_T2} times their T1: T1 is "
    "lengthened and T2 shortened, by at most 6% each, at the same error rate."
)
# The remedy for a noise model that cannot be read as such events.
OTHER_NOISE = "use a gk.Noise, a fake backend, or a model of Pauli errors on gates"
_ROUNDING = 1e-12
_PHASE_FLIP = (0.0, 0.0, 0.0, 1.0)  # the weights of I, X, Y and Z
Misreading = tuple[float, float]
"""The chances that a 0 and that a 1 are read wrongly."""


class Unsupported(Exception):
    """The circuit or its noise is beyond the sparse simulation. The text is a remedy."""


@dataclass(frozen=True)
class Channel:
    """An error that strikes some qubits with a `chance`.

    If there are `paulis`, one Pauli is drawn by these weights. Their order is I, X, Y, Z on the
    first qubit, then the same with X on the second, and so on. Otherwise the error is a
    `State.decay`: the qubit falls to |0>, or else its amplitude of |1> shrinks by the factor
    `kept`.
    """

    qubits: Place
    chance: float
    paulis: tuple[float, ...] = ()
    kept: float = 0.0


class Errors(Protocol):
    """A source of noise."""

    notes: tuple[str, ...]  # what was left out or approximated in the answers so far
    tick: float | None  # the seconds in a delay's unit, dt

    def after(self, name: str, qubits: Place, seconds: float) -> list[Channel]:
        """Return the errors that follow an instruction, in order. `seconds` is a delay's length."""

    def misreading(self, qubit: int) -> Misreading:
        """Return a qubit's readout errors."""


def relaxation(qubit: int, seconds: float, t1: float, t2: float) -> list[Channel]:
    """Return the events that add up to a qubit's relaxation, exactly."""
    # The shares that are lost of the population of |1>, and of the coherence between |0> and |1>.
    fallen, dephased = -math.expm1(-seconds / t1), -math.expm1(-seconds / t2)
    if dephased >= fallen:  # a reset, which dephases too, and a phase flip for the rest
        flip = -math.expm1(seconds / t1 - seconds / t2) / 2 if t2 < t1 else 0.0
        events = [Channel((qubit,), fallen), Channel((qubit,), flip, _PHASE_FLIP)]
        return [event for event in events if event.chance]
    # A reset would dephase too much. This is the rarest decay that gives both figures.
    chance = dephased**2 / (2 * dephased - fallen)
    return [Channel((qubit,), chance, kept=1 - dephased / chance)]


class TargetErrors:
    """The errors of a calibration: a depolarising error, and then relaxation."""

    def __init__(self, target: Target, notes: tuple[str, ...]) -> None:
        self._target, self._qubits = target, target.qubit_properties
        self.notes, self.tick = notes, target.dt

    def after(self, name: str, qubits: Place, seconds: float) -> list[Channel]:
        quoted = 0.0
        if name != "delay" and (known := self._properties(name, qubits)) is not None:
            quoted, seconds = known.error or 0.0, known.duration or 0.0
        if not (quoted or seconds):
            return []
        lifetimes, size = [self._lifetimes(qubit) for qubit in qubits], 1 << len(qubits)
        # The quoted error is an average infidelity, of which relaxation takes its part first.
        # `relaxed` is the chance of no error under relaxation alone, and `whole` under all the
        # noise.
        relaxed, whole = undisturbed(lifetimes, seconds), max(0.0, 1 - quoted * (size + 1) / size)
        paulis, events = size**2 - 1, []
        if relaxed - whole > _ROUNDING and relaxed * size**2 > 1:
            # A random Pauli with this chance brings the fidelity down from `relaxed` to `whole`. It
            # can also undo an error of relaxation, which the divisor allows for.
            chance = min(1.0, paulis * (relaxed - whole) / (relaxed * size**2 - 1))
            events.append(Channel(qubits, chance, (0.0, *[1 / paulis] * paulis)))
        for qubit, (t1, t2) in zip(qubits, lifetimes):
            events += relaxation(qubit, seconds, *self._within_reach(t1, t2))
        return events

    def misreading(self, qubit: int) -> Misreading:
        known = self._properties("measure", (qubit,))
        error = getattr(known, "error", None) or 0.0
        return getattr(known, "prob_meas1_prep0", error), getattr(known, "prob_meas0_prep1", error)

    def _properties(self, name: str, qubits: Place) -> Any:
        return self._target[name].get(qubits) if name in self._target else None

    def _lifetimes(self, qubit: int) -> tuple[float, float]:
        """Return T1 and T2. A missing one is infinite, and T2 is at most twice T1."""
        t1, t2 = (getattr(self._qubits[qubit], name) or math.inf for name in ("t1", "t2"))
        return t1, min(t2, 2 * t1)

    def _within_reach(self, t1: float, t2: float) -> tuple[float, float]:
        """Bring T2 down to `LONGEST_T2` times T1, and keep the error rate, 1 / T1 + 2 / T2."""
        if t2 <= LONGEST_T2 * t1:
            return t1, t2
        if _APPROXIMATED not in self.notes:
            self.notes += (_APPROXIMATED,)
        t1 = (1 + 2 / LONGEST_T2) / (1 / t1 + 2 / t2)
        return t1, LONGEST_T2 * t1


@dataclass
class PauliErrors:
    """The errors of an Aer `NoiseModel`, which must all be mixtures of Paulis.

    The two functions look up the model's `QuantumError` and its readout matrix, or give None.
    """

    error_of: Callable[[str, Place], Any]
    readout_of: Callable[[int], Any]
    notes: tuple[str, ...]
    tick: float | None = None

    def after(self, name: str, qubits: Place, seconds: float) -> list[Channel]:
        if (error := self.error_of(name, qubits)) is None:
            return []
        # The chi matrix writes a channel in the basis of Paulis. It is diagonal just if the channel
        # is a mixture of Paulis, and then holds their probabilities, the identity first.
        matrix = Chi(error.to_quantumchannel()).data / (1 << error.num_qubits)
        weights = matrix.diagonal().real.clip(0)
        if abs(matrix - np.diag(weights)).max() > _ROUNDING:
            raise Unsupported(OTHER_NOISE)
        chance = min(1.0, float(weights[1:].sum()))
        return [Channel(qubits, chance, (0.0, *(weights[1:] / chance).tolist()))] if chance else []

    def misreading(self, qubit: int) -> Misreading:
        matrix = self.readout_of(qubit)
        return (0.0, 0.0) if matrix is None else (float(matrix[0, 1]), float(matrix[1, 0]))
