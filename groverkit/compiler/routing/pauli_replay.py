"""From the moves of a Pauli search to a measured circuit.

In: rotations, and the moves that `pauli_beam` found for them. Out: gates on the couplers. Each move
is written as a CZ between changes of basis, and each rotation as a one-qubit gate as soon as the
moves have brought its axis onto one wire. The moves are not undone, so `Replay.measure` then adds
the few gates that bring parities of the variables onto single wires, for the decoder to sort out.

A CX brings a rotation about Z on two wires onto the second:

>>> replay = Replay(QuantumCircuit(2), qubits=(0, 1), frame=(1, 2))
>>> replay.rotations([Rotation(Pauli(0, 0b11), 0.3)], [LinkMove(0, Z, 1, X)])
[[], [0]]
>>> [gate.name for gate in replay.circuit.data]
['h', 'cz', 'h', 'rz']

A rotation's *axis* is a Pauli string, a product of X, Y and Z, held as the bit masks x and z of the
qubits with an X and with a Z (`paulis.py`). To *gather* a string is to bring it onto one wire.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from groverkit.compiler.draft import Draft
from groverkit.compiler.networks.frames import Frame, independent
from groverkit.compiler.networks.shapes import Shape, gather_costs
from groverkit.compiler.routing.paulis import AXES, Pauli, Rotation, Tableau, X, Y, Z
from groverkit.logic.bits import set_bits

_WINDOW = 64  # rotations that may be written out of turn: no fewer than the search allows
_LIGHTEST = 400  # products of the measured operators that are considered at a time
_USELESS = 100  # the cost of a product of known operators alone, which tells nothing
_MOST_GATES_A_WIRE = 6  # that are added before the measurement
_Masks = NDArray[np.int64]


class LinkMove(NamedTuple):
    """A two-qubit gate like a CZ, but about `axis_a` on the wire a and `axis_b` on the wire b.

    It negates the states in which both of these operators have the value -1. Each axis is one of
    `X`, `Y` and `Z` from `paulis.py`.
    """

    a: int
    axis_a: int
    b: int
    axis_b: int


class _Observable(NamedTuple):
    """A product of some operators given to `Replay.measure`, chosen by the bit mask `factors`.

    `x` and `z` are the masks of that product on the wires, after the moves so far.
    """

    factors: int
    x: int
    z: int


def link_moves(shape: Shape) -> list[LinkMove]:
    """Return the nine gates on each coupler that differ by more than one-qubit gates after them."""
    return [LinkMove(a, p, b, q) for a, b in shape.edges for p in (Z, X, Y) for q in (X, Z, Y)]


class Replay:
    """Appends moves and rotations to `circuit`, and keeps track of where each axis lies.

    Wire i is the circuit's qubit `qubits[i]`, and starts with the XOR of the logical qubits in the
    mask `frame[i]`. Axes are given on the logical qubits. `clifford` is the frame and all moves so
    far, and translates between the two.
    """

    def __init__(self, circuit: QuantumCircuit, qubits: Sequence[int], frame: Frame) -> None:
        self.circuit, self.qubits, self.clifford = circuit, qubits, Tableau(frame)

    def link(self, move: LinkMove) -> None:
        """Write one two-qubit gate."""
        a, axis_a, b, axis_b = move
        self._to_z(a, axis_a)
        self._to_z(b, axis_b)
        self.circuit.cz(self.qubits[a], self.qubits[b])
        self._to_z(a, axis_a)
        self._to_z(b, axis_b)
        self.clifford.link(*move)

    def _to_z(self, wire: int, axis: int) -> None:
        """Write the one-qubit gate that exchanges `axis` with Z on a wire, and Z with it."""
        if axis == X:
            self.circuit.h(self.qubits[wire])
        elif axis == Y:
            self.circuit.sx(self.qubits[wire])
            self.circuit.z(self.qubits[wire])

    def rotations(self, items: Sequence[Rotation], moves: Iterable[LinkMove]) -> list[list[int]]:
        """Write the moves, and each rotation of `items` as soon as it is on one wire and ready.

        A rotation is ready if it commutes with all earlier ones that are still waiting. Return the
        indices of the rotations that were written before the first move, and after each move.
        """
        waiting, coming = list(range(len(items))[:_WINDOW]), iter(range(_WINDOW, len(items)))
        written: list[list[int]] = []
        for move in (None, *moves):
            if move:
                self.link(move)
            written.append([])
            wires = range(len(self.qubits))
            # The axes, without their signs, that now lie on a single wire.
            local = {self.clifford.image(wire, axis)[:2] for wire in wires for axis in AXES}
            i = 0
            while i < len(waiting):
                axis = items[waiting[i]].axis
                if axis[:2] in local and not any(
                    axis.anticommutes(items[j].axis) for j in waiting[:i]
                ):
                    self.rotate(*items[waiting[i]])
                    written[-1].append(waiting.pop(i))
                    waiting += islice(coming, 1)
                else:
                    i += 1
        if waiting:
            raise AssertionError("The Pauli network misses a rotation.")
        return written

    def rotate(self, axis: Pauli, angle: float) -> None:
        """Write a rotation whose axis is now on one wire."""
        wire, name = _place(*self.clifford.after(axis))
        turn = {X: self.circuit.rx, Y: self.circuit.ry, Z: self.circuit.rz}[name]
        turn(angle * axis.sign_against(self.clifford.image(wire, name)), self.qubits[wire])

    def flip(self, pauli: Pauli) -> None:
        """Write a Pauli string, which never needs a two-qubit gate."""
        for gate, wires in zip((self.circuit.x, self.circuit.z), self.clifford.after(pauli)):
            for wire in set_bits(wires):
                gate(self.qubits[wire])

    def measure(self, shape: Shape, operators: list[Pauli], count: int) -> Draft | None:
        """Add the measurements and return the draft, or None if that takes too many gates.

        The first `count` of the Pauli strings `operators` are the variables. The others are known
        to have the value +1, so multiplying by them changes no outcome. Any `count` products that
        give independent XORs of the variables will do, since the decoder can solve for the
        variables. Moves on the couplers of `shape` are added greedily, until each of the cheapest
        such products lies on one wire.
        """
        rng = random.Random(0)
        for _ in range(_MOST_GATES_A_WIRE * shape.size):
            # List every product as it lies on the wires. Bit i of its index says that it includes
            # operator i, so the low `count` bits are the variables whose XOR it gives.
            x, z = np.zeros((2, 1), np.int64)
            for operator in operators:
                here = self.clifford.after(operator)
                x, z = np.append(x, x ^ here[0]), np.append(z, z ^ here[1])
            costs = gather_costs(shape)[x | z] + _USELESS * (np.arange(len(x)) % (1 << count) == 0)
            # Keep the cheapest, and the variables themselves so that a full choice always exists.
            near = np.argsort(costs, kind="stable")[:_LIGHTEST]
            near = np.append(near, 1 << np.arange(count))
            x, z, parities = x[near], z[near], near % (1 << count)
            total, basis = _lightest(shape, x | z, parities, count)
            if total == 0:
                return self._read(
                    [_Observable(int(near[i]), int(x[i]), int(z[i])) for i in basis], operators
                )
            # Try each move that touches the first chosen product that is still on several wires.
            first = next(s for i in basis if int(s := x[i] | z[i]).bit_count() > 1)
            useful = [m for m in link_moves(shape) if first >> m.a & 1 or first >> m.b & 1]
            outcomes: list[float] = [
                _lightest(shape, _support(x, z, m), parities, count)[0] for m in useful
            ]
            if min(outcomes) >= total:  # a level stretch: leave it by a gate that does little harm
                outcomes = [cost + rng.random() * 2 for cost in outcomes]
            self.link(useful[int(np.argmin(outcomes))])
        return None

    def _read(self, products: list[_Observable], operators: list[Pauli]) -> Draft:
        """Measure products that are on one wire each, after turning each into +Z on its wire."""
        qubits = []
        for factors, x, z in products:
            product = Pauli(0, 0)
            for i, operator in enumerate(operators):
                product = product.times(operator) if factors >> i & 1 else product
            wire, axis = _place(x, z)
            self._to_z(wire, axis)
            if product.sign_against(self.clifford.image(wire, axis)) < 0:
                self.circuit.x(self.qubits[wire])
            qubits.append(self.qubits[wire])
        frame = [factors % (1 << len(products)) for factors, _, _ in products]
        return Draft.measuring(self.circuit, qubits, frame, "Pauli network")


def _place(x: int, z: int) -> tuple[int, int]:
    """Return the wire and the axis of a string on one wire."""
    return (x | z).bit_length() - 1, bool(x) * X | bool(z) * Z


def _support(x: _Masks, z: _Masks, move: LinkMove) -> _Masks:
    """Return the mask of the wires that each of the strings `x`, `z` would be on after a move.

    A string that anticommutes with the move's axis on one wire (`on_a`, `on_b`) is multiplied by
    the move's axis on the other wire. Bit 0 of an axis is its X part, and bit 1 its Z part.
    """
    a, axis_a, b, axis_b = move
    on_a = (x >> a & axis_a >> 1 ^ z >> a & axis_a) & 1
    on_b = (x >> b & axis_b >> 1 ^ z >> b & axis_b) & 1
    x = x ^ (on_a * (axis_b & 1) << b) ^ (on_b * (axis_a & 1) << a)
    return np.asarray(x | z ^ (on_a * (axis_b >> 1) << b) ^ (on_b * (axis_a >> 1) << a))


def _lightest(
    shape: Shape, supports: _Masks, parities: _Masks, count: int
) -> tuple[int, list[int]]:
    """Choose the `count` products that are cheapest to measure and together give every variable.

    Product i lies on the wires in the mask `supports[i]`, and measuring it gives the XOR of the
    variables in the mask `parities[i]`. The chosen parities are linearly independent. Return the
    total cost of gathering each chosen product onto one wire, and their indices.
    """
    costs = gather_costs(shape)[supports]
    order = np.argsort(costs, kind="stable").tolist()
    listed = parities[order].tolist()
    basis = [order[listed.index(parity)] for parity in independent(listed, count)]
    return int(costs[basis].sum()), basis
