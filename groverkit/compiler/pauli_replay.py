"""From the moves of a Pauli search to a measured circuit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from qiskit import QuantumCircuit

from groverkit.compiler.frames import independent
from groverkit.compiler.paulis import Pauli, Rotations, Tableau, X, Y, Z
from groverkit.compiler.plan import Draft
from groverkit.compiler.shapes import Shape, gather_costs

Link = tuple[int, int, int, int]
"""The arguments of `Tableau.link`."""

_WINDOW = 64
_LIGHTEST = 400  # products of the measured operators that are considered at a time


def links(shape: Shape) -> list[Link]:
    """Return the nine gates on each coupler that differ by more than one-qubit gates after them."""
    return [(a, p, b, q) for a, b in shape.edges for p in (Z, X, Y) for q in (X, Z, Y)]


class Replay:
    """Writes gates on `qubits`. Logical qubit q starts on wire `place[q]`."""

    def __init__(
        self, circuit: QuantumCircuit, qubits: Sequence[int], place: Sequence[int]
    ) -> None:
        self.circuit, self.qubits = circuit, qubits
        self.frame = Tableau([place.index(wire) for wire in range(len(place))])

    def link(self, move: Link) -> None:
        """Write one two-qubit gate."""
        a, axis_a, b, axis_b = move
        self._to_z(a, axis_a)
        self._to_z(b, axis_b)
        self.circuit.cz(self.qubits[a], self.qubits[b])
        self._to_z(a, axis_a)
        self._to_z(b, axis_b)
        self.frame.link(*move)

    def _to_z(self, wire: int, axis: int) -> None:
        """Exchange an axis with Z."""
        if axis == X:
            self.circuit.h(self.qubits[wire])
        elif axis == Y:
            self.circuit.sx(self.qubits[wire])
            self.circuit.z(self.qubits[wire])

    def rotations(self, program: Rotations, moves: Iterable[Link]) -> None:
        """Write the moves, and each rotation as soon as it is on one wire and may come next."""
        turn = {X: self.circuit.rx, Y: self.circuit.ry, Z: self.circuit.rz}
        waiting, coming = list(program.items[:_WINDOW]), iter(program.items[_WINDOW:])
        for move in (None, *moves):
            if move:
                self.link(move)
            images = ((self.frame.image(w, a), w, a) for w in range(program.width) for a in turn)
            local = {entry[0][:2]: entry for entry in images}
            i = 0
            while i < len(waiting):
                axis, angle = waiting[i]
                if axis[:2] in local and not any(axis.anticommutes(r.axis) for r in waiting[:i]):
                    image, wire, name = local[axis[:2]]
                    turn[name](angle * axis.sign_against(image), self.qubits[wire])
                    waiting[i : i + 1] = []
                    waiting += [rotation] if (rotation := next(coming, None)) else []
                else:
                    i += 1
        if waiting:
            raise AssertionError("The Pauli network misses a rotation.")

    def measure(self, shape: Shape, operators: list[Pauli], count: int) -> Draft | None:
        """Measure the first `count` operators, or parities of them; the others are known to be 1.

        Gates are added until `count` independent products of the operators are on one wire each.
        """
        for _ in range(4 * shape.size):
            x, z = np.zeros((2, 1), np.int64)
            for operator in operators:
                here = self._on_wires(operator)
                x, z = np.append(x, x ^ here[0]), np.append(z, z ^ here[1])
            costs = gather_costs(shape)[x | z] + 100 * (np.arange(len(x)) % (1 << count) == 0)
            near = np.argsort(costs, kind="stable")[:_LIGHTEST]
            near = np.append(near, 1 << np.arange(count))
            x, z, parities = x[near], z[near], near % (1 << count)
            total, basis = _lightest(shape, x | z, parities, count)
            if total == 0:
                return self._read([(int(near[i]), int(x[i]), int(z[i])) for i in basis], operators)
            first = next(s for i in basis if int(s := x[i] | z[i]).bit_count() > 1)
            useful = [m for m in links(shape) if first >> m[0] & 1 or first >> m[2] & 1]
            self.link(
                min(useful, key=lambda m: _lightest(shape, _support(x, z, m), parities, count)[0])
            )
        return None

    def _on_wires(self, operator: Pauli) -> list[int]:
        wires = range(len(self.qubits))
        return [
            sum(operator.anticommutes(self.frame.image(w, a)) << w for w in wires) for a in (Z, X)
        ]

    def _read(self, products: list[tuple[int, int, int]], operators: list[Pauli]) -> Draft:
        qubits = []
        for factors, x, z in products:
            product = Pauli(0, 0)
            for i, operator in enumerate(operators):
                product = product.times(operator) if factors >> i & 1 else product
            wire, axis = (x | z).bit_length() - 1, bool(x) * X | bool(z) * Z
            self._to_z(wire, axis)
            if product.sign_against(self.frame.image(wire, axis)) < 0:
                self.circuit.x(self.qubits[wire])
            qubits.append(self.qubits[wire])
        frame = [factors % (1 << len(products)) for factors, _, _ in products]
        return Draft.measuring(self.circuit, qubits, frame, "Pauli network")


def _support(x: np.ndarray, z: np.ndarray, move: Link) -> np.ndarray:
    a, axis_a, b, axis_b = move
    on_a = (x >> a & axis_a >> 1 ^ z >> a & axis_a) & 1
    on_b = (x >> b & axis_b >> 1 ^ z >> b & axis_b) & 1
    x = x ^ (on_a * (axis_b & 1) << b) ^ (on_b * (axis_a & 1) << a)
    return np.asarray(x | z ^ (on_a * (axis_b >> 1) << b) ^ (on_b * (axis_a >> 1) << a))


def _lightest(
    shape: Shape, supports: np.ndarray, parities: np.ndarray, count: int
) -> tuple[int, list[int]]:
    """Return the least cost of gathering `count` products with independent parities, and them."""
    costs = gather_costs(shape)[supports]
    order = np.argsort(costs, kind="stable").tolist()
    listed = parities[order].tolist()
    basis = [order[listed.index(parity)] for parity in independent(listed, count)]
    return int(costs[basis].sum()), basis
