"""A target's errors and durations, read with care.

A gate's quoted error can be lower than what its qubits lose by relaxing while it lasts; the larger
counts, as it does in Aer. A figure that is missing where others are given counts as the worst of
those others, since an unmeasured part is more often broken than perfect.

A *target* is Qiskit's description of a backend: its gates, and their error and duration on each
qubit or pair. T1 and T2 are the times over which a qubit loses its energy and its phase.

The compiler's predictions, and the choice of working couplers, read their figures through
`Calibration`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from qiskit.transpiler import Target

DEAD_ERROR = 0.5  # calibrations mark a coupler that is out of use with error 1
Place = tuple[int, ...]  # the qubits that an instruction acts on
Lifetimes = tuple[float, float]  # T1 and T2


class Calibration:
    """Errors are average infidelities and times are seconds. Figures are read when asked for."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._qubits = target.qubit_properties or ()
        self._worst: dict[tuple[str, str], float] = {}  # by instruction and kind of figure

    def error(self, name: str, qubits: Place) -> float:
        """Return the error of an instruction: the quoted one, or its relaxation if that is more."""
        quoted = self._figure(name, qubits, "error")
        if name == "measure":  # a readout error is measured with the relaxation in it
            return quoted
        return max(quoted, self.relaxation(qubits, self.duration(name, qubits)))

    def duration(self, name: str, qubits: Place) -> float:
        """Return the duration of an instruction, or 0 if the target gives none for its kind."""
        return self._figure(name, qubits, "duration")

    def relaxation(self, qubits: Place, seconds: float) -> float:
        """Return the error of leaving these qubits alone for a time."""
        size = 1 << len(qubits)
        # The factor turns a process infidelity into the average infidelity that calibrations quote.
        return (1 - undisturbed(map(self.lifetimes, qubits), seconds)) * size / (size + 1)

    def lifetimes(self, qubit: int) -> Lifetimes:
        """Return T1 and T2, which are infinite if the target gives them for no qubit."""
        t1, t2 = (self._lifetime(qubit, name) for name in ("t1", "t2"))
        return t1, min(t2, 2 * t1)

    def _lifetime(self, qubit: int, name: str) -> float:
        """Return a qubit's "t1" or "t2", or the shortest on the device if it has none."""
        own = getattr(self._qubits[qubit], name, None) if qubit < len(self._qubits) else None
        return float(own or min(_given(self._qubits, name), default=math.inf))

    def _figure(self, name: str, qubits: Place, kind: str) -> float:
        """Return an instruction's "error" or "duration" on these qubits.

        If it has none there, return the largest among the working places of that instruction.
        """
        table = self._target[name] if name in self._target else {}  # noqa: SIM401
        own = getattr(table.get(qubits) or table.get(None), kind, None)  # None: on any qubits
        if own is not None:
            return float(own)
        if (name, kind) not in self._worst:
            working = [p for p in table.values() if p and (p.error or 0) < DEAD_ERROR]
            self._worst[name, kind] = max(_given(working, kind), default=0.0)
        return self._worst[name, kind]


def undisturbed(qubits: Iterable[Lifetimes], seconds: float) -> float:
    """Return the process fidelity of a wait, for qubits with these T1 and T2.

    That is the chance of no error, if relaxation is thought of as random Pauli errors.
    """
    return math.prod(
        (1 + math.exp(-seconds / t1) + 2 * math.exp(-seconds / t2)) / 4 for t1, t2 in qubits
    )


def is_calibrated(target: Target) -> bool:
    """Say whether the target gives an error rate, or durations and a T1 or T2 to go with them."""
    relaxes = any(_given(target.qubit_properties or (), name) for name in ("t1", "t2"))
    entries = (entry for name in target.operation_names for entry in target[name].values())
    return any(entry and (entry.error or (relaxes and entry.duration)) for entry in entries)


def _given(entries: Sequence[object], figure: str) -> list[float]:
    """Return the attribute `figure` of each entry, leaving out those that are missing or 0."""
    return [value for entry in entries if (value := getattr(entry, figure, None))]
