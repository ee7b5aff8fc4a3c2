"""The errors of each instruction, as rare events whose chances do not depend on the state.

`noisy_circuit.py` asks an `Errors` object which `Channel`s follow each gate or wait. `TargetErrors`
answers from a device's calibration, and `PauliErrors` from a user's Aer model.

Most of the time nothing happens, which is what keeps a state sparse. A depolarising error is a
random Pauli. Relaxation is a phase flip, or a `decay` in which the state decides what happens.
Together they are the channels that Aer builds from the same figures.

A qubit relaxes in two ways: |1> falls to |0> within the time T1, and the phase between them is lost
within T2. `relaxation` derives the events. Here they are for a wait of 1 s with T1 = 10 s, each as
its chance and the factor that it leaves of the amplitude of |1>:

>>> def events(t2):
...     found = relaxation(0, seconds=1.0, t1=10.0, t2=t2)
...     return [(round(e.chance, 3), "Z" if e.paulis else round(e.kept, 3)) for e in found]
>>> events(t2=10.0)  # a reset, which is a decay that keeps nothing of |1>
[(0.095, 0.0)]
>>> events(t2=5.0)  # a shorter T2 adds a phase flip
[(0.095, 0.0), (0.048, 'Z')]
>>> events(t2=15.0)  # a longer T2 makes the decay gentler and more frequent
[(0.123, 0.476)]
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
    """Return the events that add up to a qubit's relaxation, exactly.

    In a time t, the qubit's density matrix must lose these shares of two of its entries:

        fallen   = 1 - exp(-t / T1)    of the population of |1>
        dephased = 1 - exp(-t / T2)    of the coherence between |0> and |1>

    A decay that keeps the factor k of the amplitude of |1> multiplies the population by k², and the
    coherence by k. If it strikes with the chance p, then on average

        fallen = p (1 - k²)    and    dephased = p (1 - k).

    Dividing one by the other gives k = fallen / dephased - 1, and so
    p = dephased² / (2 dephased - fallen). That is the answer if T2 > T1. The chance p reaches 1
    at T2 = 2 T1, the longest T2 that there can be.

    If T2 < T1, that k would be negative. We then take k = 0, a reset, with p = fallen. It leaves
    exp(-t / T1) of the coherence, which is too much. A phase flip with the chance q multiplies the
    coherence by 1 - 2q, and so removes the excess if 1 - 2q = exp(t / T1 - t / T2).
    """
    fallen, dephased = -math.expm1(-seconds / t1), -math.expm1(-seconds / t2)
    if dephased >= fallen:  # a reset and a phase flip
        flip = -math.expm1(seconds / t1 - seconds / t2) / 2 if t2 < t1 else 0.0
        events = [Channel((qubit,), fallen), Channel((qubit,), flip, _PHASE_FLIP)]
        return [event for event in events if event.chance]
    chance = dephased**2 / (2 * dephased - fallen)
    return [Channel((qubit,), chance, kept=1 - dephased / chance)]


def _depolarising(qubits: Place, infidelity: float, relaxed: float) -> list[Channel]:
    """Return the random Pauli error that makes up the part of a gate's error beyond relaxation.

    `infidelity` is the error that the calibration quotes, which is an average over states. The
    *process fidelity* is instead the chance of no error, if errors are thought of as random Paulis.
    For qubits with d basis states, the gate's is `wanted` = 1 - infidelity (d + 1) / d.

    Relaxation alone has the process fidelity `relaxed`. Now let one of the d² - 1 Paulis other than
    the identity strike with the chance c. No error is left if neither strikes, or if the Pauli is
    the very one that undoes the error of relaxation:

        wanted = (1 - c) relaxed + c (1 - relaxed) / (d² - 1)

    So c = (d² - 1) (relaxed - wanted) / (d² relaxed - 1). The list is empty if relaxation explains
    the whole error, or leaves the qubits fully random by itself.
    """
    dimension = 1 << len(qubits)
    wanted = max(0.0, 1 - infidelity * (dimension + 1) / dimension)
    paulis = dimension**2 - 1
    if relaxed - wanted > _ROUNDING and relaxed * dimension**2 > 1:
        chance = min(1.0, paulis * (relaxed - wanted) / (relaxed * dimension**2 - 1))
        return [Channel(qubits, chance, (0.0, *[1 / paulis] * paulis))]
    return []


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
        lifetimes = [self._lifetimes(qubit) for qubit in qubits]
        events = _depolarising(qubits, quoted, relaxed=undisturbed(lifetimes, seconds))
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
        """Return T1 and T2, changed if need be so that T2 is at most `LONGEST_T2` times T1.

        A short wait's error is proportional to 1 / T1 + 2 / T2, and that rate is kept. With T2 set
        to `LONGEST_T2` times T1 it is (1 + 2 / `LONGEST_T2`) / T1, which gives the new T1.
        """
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
