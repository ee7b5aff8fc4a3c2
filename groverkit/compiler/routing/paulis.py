"""A circuit as rotations about Pauli strings, with its Clifford gates moved to the end.

In: circuits of one-qubit gates, CX, CZ and RZZ. Out: a list of rotations, and one Clifford circuit
that follows them all. A Pauli string is a product of X, Y and Z on some qubits. A Clifford gate,
such as H or CX, turns each string into another, so a rotation can be moved before it by changing
its axis.

An RZ between two CX gates is a rotation about Z on both qubits, which is the mask 3:

>>> circuit = QuantumCircuit(2)
>>> _ = circuit.cx(0, 1), circuit.rz(0.3, 1), circuit.cx(0, 1)
>>> program = Rotations(2)
>>> program.add(circuit)
>>> [(axis, round(angle, 9)) for axis, angle in program.items]
[(Pauli(x=0, z=3, phase=0), 0.3)]

`Rotations.add` reads a circuit gate by gate. A `Tableau` keeps the Clifford gates met so far, and
gives the axis that each new rotation has before them. This is the form in which `folding.py` and
`pauli_beam.py` see a circuit. Throughout, `pauli[:2]` is a string without its sign.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.compiler.networks.frames import Frame, identity, inverse
from groverkit.compiler.networks.shapes import mask_of
from groverkit.compiler.routing.euler import AxisImage, split
from groverkit.logic.bits import set_bits, transposed

_TINY = 1e-10
_LOOK_BACK = 64  # earlier rotations among which a new one seeks its own axis, to join it


class Pauli(NamedTuple):
    """The operator i^phase X^x Z^z, where `x` and `z` are bit masks of qubits."""

    x: int
    z: int
    phase: int = 0

    def times(self, other: Pauli, phase: int = 0) -> Pauli:
        """Return i^phase times this, times the other."""
        # Each Z of this string that passes an X of the other gives a factor of -1, which is i².
        phase += self.phase + other.phase + 2 * (self.z & other.x).bit_count()
        return Pauli(self.x ^ other.x, self.z ^ other.z, phase % 4)

    @classmethod
    def hermitian(cls, x: int, z: int) -> Pauli:
        """Return the string with X on the qubits only in `x`, Z on those only in `z`, Y on both."""
        # Each Y is iXZ, and so brings one factor of i.
        return cls(x, z, (x & z).bit_count() % 4)

    def anticommutes(self, other: Pauli) -> bool:
        """Say whether the two anticommute: they have different Paulis on an odd number of qubits.

        A qubit counts only if both strings act on it.
        """
        return bool((self.x & other.z ^ self.z & other.x).bit_count() % 2)

    def sign_against(self, other: Pauli) -> int:
        """Return 1 or -1 for two Hermitian Paulis that differ at most in sign."""
        return 1 if self.phase == other.phase else -1


class Rotation(NamedTuple):
    """The gate exp(-i angle axis / 2)."""

    axis: Pauli
    angle: float


X, Z, Y = 1, 2, 3  # an axis on one qubit: bit 0 says that it has X, and bit 1 that it has Z
AXES = (X, Y, Z)


class Tableau:
    """A Clifford circuit C that grows at its end, kept as what it does to Pauli strings.

    For X and for Z on each qubit, it holds the string C† P C: what that operator, applied after
    the circuit, amounts to before it.
    """

    def __init__(self, frame: Frame) -> None:
        """Begin with the CX gates after which each qubit holds its parity in `frame`."""
        self._x = [Pauli(column, 0) for column in transposed(inverse(frame), len(frame))]
        self._z = [Pauli(0, parity) for parity in frame]

    def image(self, qubit: int, axis: int) -> Pauli:
        """Return what X, Y or Z on a qubit, after the gates so far, is before them."""
        x, z = self._x[qubit], self._z[qubit]
        return x if axis == X else z if axis == Z else x.times(z, 1)  # Y is iXZ

    def before(self, pauli: Pauli) -> Pauli:
        """Return what any string after the gates so far is before them."""
        result = Pauli(0, 0, pauli.phase)
        for images, qubits in ((self._x, pauli.x), (self._z, pauli.z)):
            for qubit in set_bits(qubits):
                result = result.times(images[qubit])
        return result

    def after(self, pauli: Pauli) -> tuple[int, int]:
        """Return the `x` and `z` that a string from before the gates has after them."""
        # Afterwards it has an X on a qubit exactly if it anticommutes with Z there, and vice versa.
        x, z = (
            mask_of(q for q, p in enumerate(ps) if pauli.anticommutes(p))
            for ps in (self._z, self._x)
        )
        return x, z

    def local(self, qubit: int, axes: Sequence[AxisImage]) -> None:
        """Append a one-qubit Clifford gate, given as the images of X, Y and Z (`euler.split`)."""
        x, _, z = (
            self.image(qubit, AXES[axis]).times(Pauli(0, 0), 2 * minus) for axis, minus in axes
        )
        self._x[qubit], self._z[qubit] = x, z

    def quarter_turns(self, axis: Pauli, count: int) -> None:
        """Append `count` rotations by π/2 about the Pauli string `axis`.

        One such rotation is R = (1 - iA) / √2, for the axis A. If P commutes with A, then R† P R is
        P. If they anticommute, it is P R² = -i P A. An X anticommutes with the axis on the qubits
        of `axis.z`, and a Z on those of `axis.x`.
        """
        kick = self.before(axis)
        for images, others in ((self._x, axis.z), (self._z, axis.x)):
            for qubit in set_bits(others):
                for _ in range(count % 4):
                    images[qubit] = images[qubit].times(kick, 3)  # i³ is -i

    def link(self, a: int, axis_a: int, b: int, axis_b: int) -> None:
        """Append a two-qubit gate like a CZ, but about `axis_a` on qubit a and `axis_b` on b.

        It negates the states in which both of these operators have the value -1. CZ has the axes
        (Z, Z), and CX has (Z, X).
        """
        # An X or Z that anticommutes with its own qubit's axis is multiplied by the other axis.
        kicks = self.image(b, axis_b), self.image(a, axis_a)
        for qubit, axis, kick in zip((a, b), (axis_a, axis_b), kicks):
            if axis != X:
                self._x[qubit] = self._x[qubit].times(kick)
            if axis != Z:
                self._z[qubit] = self._z[qubit].times(kick)


class Rotations:
    """A circuit on `width` qubits as the rotations `items`, followed by the gates `clifford`.

    It starts empty, and `add` appends to it. With `merge`, rotations about one axis are joined.
    """

    def __init__(self, width: int, *, merge: bool = True) -> None:
        self.width, self._look_back = width, _LOOK_BACK * merge
        self.items: list[Rotation] = []
        self._fenced = 0  # the items before this index take no further angles
        self.clifford = Tableau(identity(width))

    def add(self, circuit: QuantumCircuit) -> None:
        """Append a circuit of one-qubit gates, CX, CZ and RZZ, on the first qubits."""
        index = {qubit: i for i, qubit in enumerate(circuit.qubits)}
        for gate in circuit.data:
            qubits = [index[qubit] for qubit in gate.qubits]
            if gate.name == "rzz":
                a, b = (self.clifford.image(qubit, Z) for qubit in qubits)
                self.rotate(a.times(b), gate.params[0])
                continue
            if len(qubits) == 2:
                self.clifford.link(qubits[0], Z, qubits[1], {"cx": X, "cz": Z}[gate.name])
                continue
            matrix = gate.matrix if gate.is_standard_gate() else gate.operation.to_matrix()
            turns, axes = split(tuple(matrix.ravel().tolist()))
            for axis, angle in turns:
                self.rotate(self.clifford.image(qubits[0], AXES[axis]), angle)
            self.clifford.local(qubits[0], axes)

    def fence(self) -> None:
        """Keep later rotations from joining those so far."""
        self._fenced = len(self.items)

    def rotate(self, axis: Pauli, angle: float) -> None:
        """Append a rotation, or add its angle to a recent one about the same axis.

        The two are merged only if every rotation between them commutes with that axis, and `fence`
        was not called between them. If the angles cancel, both disappear.
        """
        for i in reversed(
            range(max(self._fenced, len(self.items) - self._look_back), len(self.items))
        ):
            earlier = self.items[i]
            if earlier.axis[:2] == axis[:2]:
                total = earlier.angle + angle * axis.sign_against(earlier.axis)
                vanishes = abs(math.remainder(total, 2 * math.pi)) < _TINY
                self.items[i : i + 1] = [] if vanishes else [Rotation(earlier.axis, total)]
                return
            if earlier.axis.anticommutes(axis):
                break
        self.items.append(Rotation(axis, angle))
