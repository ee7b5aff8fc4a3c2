"""A circuit as rotations about Pauli strings, with its Clifford gates moved to the end."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from qiskit import QuantumCircuit

_TINY = 1e-10
_LOOK_BACK = 64


class Pauli(NamedTuple):
    """The operator i^phase X^x Z^z, where `x` and `z` are sets of qubits."""

    x: int
    z: int
    phase: int = 0

    def times(self, other: Pauli, phase: int = 0) -> Pauli:
        """Return i^phase times this, times the other."""
        phase += self.phase + other.phase + 2 * (self.z & other.x).bit_count()
        return Pauli(self.x ^ other.x, self.z ^ other.z, phase % 4)

    def anticommutes(self, other: Pauli) -> bool:
        """Say whether the two anticommute."""
        return bool((self.x & other.z ^ self.z & other.x).bit_count() % 2)

    def sign_against(self, other: Pauli) -> int:
        """Return 1 or -1 for two Hermitian Paulis that differ at most in sign."""
        return 1 if self.phase == other.phase else -1


class Rotation(NamedTuple):
    """The gate exp(-i angle axis / 2)."""

    axis: Pauli
    angle: float


X, Z, Y = 1, 2, 3


class Tableau:
    """For a Clifford circuit C that grows at its end, the operator C† P C of each qubit's P."""

    def __init__(self, qubits: Sequence[int]) -> None:
        self._x = [Pauli(1 << q, 0) for q in qubits]
        self._z = [Pauli(0, 1 << q) for q in qubits]

    def image(self, qubit: int, axis: int) -> Pauli:
        """Return what X, Y or Z on a qubit, after the gates so far, is before them."""
        x, z = self._x[qubit], self._z[qubit]
        return x if axis == X else z if axis == Z else x.times(z, 1)

    def h(self, qubit: int) -> None:
        """Append a Hadamard gate."""
        self._x[qubit], self._z[qubit] = self._z[qubit], self._x[qubit]

    def s(self, qubit: int, times: int) -> None:
        """Append S gates."""
        for _ in range(times % 4):
            self._x[qubit] = self._x[qubit].times(self._z[qubit], 3)

    def link(self, a: int, axis_a: int, b: int, axis_b: int) -> None:
        """Append the gate that gives -1 where both axes do. CZ is (Z, Z) and CX is (Z, X)."""
        kicks = self.image(b, axis_b), self.image(a, axis_a)
        for qubit, axis, kick in zip((a, b), (axis_a, axis_b), kicks):
            if axis != X:
                self._x[qubit] = self._x[qubit].times(kick)
            if axis != Z:
                self._z[qubit] = self._z[qubit].times(kick)


class Rotations:
    """Collects gates as `items`, which come first, and `clifford`, which follows them."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.items: list[Rotation] = []
        self.clifford = Tableau(range(width))

    def add(self, circuit: QuantumCircuit) -> None:
        """Append a circuit of one-qubit gates, CX and CZ, on the first qubits."""
        index = {qubit: i for i, qubit in enumerate(circuit.qubits)}
        for gate in circuit.data:
            qubits = [index[qubit] for qubit in gate.qubits]
            if len(qubits) == 2:
                self.clifford.link(qubits[0], Z, qubits[1], {"cx": X, "cz": Z}[gate.name])
                continue
            matrix = gate.matrix if gate.is_standard_gate() else gate.operation.to_matrix()
            first, tilt, last = _euler(*matrix.ravel().tolist())
            self._turn(qubits[0], first)
            self.clifford.h(qubits[0])
            self._turn(qubits[0], tilt)
            self.clifford.h(qubits[0])
            self._turn(qubits[0], last)

    def _turn(self, qubit: int, angle: float) -> None:
        quarters = angle / (math.pi / 2)
        if abs(quarters - round(quarters)) < _TINY:
            self.clifford.s(qubit, round(quarters))
        else:
            self.rotate(self.clifford.image(qubit, Z), angle)

    def rotate(self, axis: Pauli, angle: float) -> None:
        """Append a rotation, joining it to an earlier one that it can reach."""
        for i in range(len(self.items) - 1, max(-1, len(self.items) - _LOOK_BACK), -1):
            earlier = self.items[i]
            if earlier.axis[:2] == axis[:2]:
                total = earlier.angle + angle * axis.sign_against(earlier.axis)
                vanishes = abs(math.remainder(total, 2 * math.pi)) < _TINY
                self.items[i : i + 1] = [] if vanishes else [Rotation(earlier.axis, total)]
                return
            if earlier.axis.anticommutes(axis):
                break
        self.items.append(Rotation(axis, angle))


def _euler(a: complex, b: complex, c: complex, d: complex) -> tuple[float, float, float]:
    """Return the angles of RZ, RX and RZ, in order of time, that make a matrix up to a phase."""
    if abs(c) < _TINY:
        return cmath.phase(d / a), 0.0, 0.0
    if abs(a) < _TINY:
        return cmath.phase(b / c), math.pi, 0.0
    return cmath.phase(1j * b / a), 2 * math.atan2(abs(c), abs(a)), cmath.phase(1j * c / a)
