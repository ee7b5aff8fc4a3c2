"""Finding the mirror symmetry of a circuit: compute, a core, and the computation undone.

A circuit is first written as *links*: CZ gates, each with the one matrix that either of its wires
gets just before it. `mirror` then takes a link off the front and its twin off the back, for as long
as the gates between them allow it. In CX, Z, CX the two CX gates are such twins:

>>> from groverkit.gates.gate_list import cx, p
>>> from groverkit.verification.simulation.flatten import from_gates
>>> found = mirror(from_gates([cx(0, 1), p(1, 1), cx(0, 1)]), width=2)
>>> len(found.outer), len(found.core)
(1, 0)

Proofs use this because an oracle's computation and its undoing need not both be followed: their
phases cancel. A `Matrix` is a one-qubit gate as four numbers, row by row, and `product(a, b)` is b
followed by a.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from groverkit.gates.emit import HADAMARD, IDENTITY, Matrix, product
from groverkit.verification.simulation.flatten import FlatGate

NOISE = 1e-10  # what rounding may leave of a zero
PAULI_Z: Matrix = (1, 0, 0, -1)

Link = tuple[tuple[int, Matrix], tuple[int, Matrix]]
"""Two wires in rising order, each with the gate that it gets just before their CZ."""


class Mirror(NamedTuple):
    """The circuit is `outer`, then `core`, then a last gate on each wire, then `outer` undone."""

    outer: list[Link]
    core: list[Link]
    last: list[Matrix]


def mirror(steps: Sequence[FlatGate], width: int) -> Mirror:
    """Take matching gates off both ends of a circuit for as long as there are any.

    Every step is an identity of matrices, so the parts multiply to the circuit whatever it is.

    A link at the front and one at the back match if they are the first and the last on both of
    their wires. The one-qubit gates at the end must also undo those at the start, up to gates that
    can be moved through the CZ. What is moved through joins `last`, the final gate of each wire.
    """
    links, last = _links(steps, width)
    queues: list[deque[int]] = [deque() for _ in range(width)]  # the links left on each wire
    for index, link in enumerate(links):
        for wire, _ in link:
            queues[wire].append(index)
    peeled: dict[int, bool] = {}  # true at the front, false at the back
    waiting = list(range(width))  # wires whose ends may match
    while waiting:
        queue = queues[waiting.pop()]
        if len(queue) < 2:
            continue
        front, back = queue[0], queue[-1]
        (a, before_a), (b, before_b) = links[front]
        if any((queues[wire][0], queues[wire][-1]) != (front, back) for wire in (a, b)):
            continue
        passed = _through_cz(product(before_a, last[a]), product(before_b, last[b]))
        if passed is None:
            continue
        peeled[front], peeled[back] = True, False
        for (wire, before), rest in zip(links[back], passed):
            last[wire] = product(rest, before)
            queues[wire].popleft()
            queues[wire].pop()
            waiting.append(wire)
    outer = [link for index, link in enumerate(links) if peeled.get(index)]
    return Mirror(outer, [link for index, link in enumerate(links) if index not in peeled], last)


def flips(m: Matrix) -> bool | None:
    """Say whether a gate exchanges |0> and |1> or keeps them, up to phases; None if it mixes."""
    return False if abs(m[1]) < NOISE else True if abs(m[0]) < NOISE else None


def adjoint(m: Matrix) -> Matrix:
    """Return the inverse of a gate."""
    return (m[0].conjugate(), m[2].conjugate(), m[1].conjugate(), m[3].conjugate())


def _links(steps: Sequence[FlatGate], width: int) -> tuple[list[Link], list[Matrix]]:
    """Return a circuit's links, and each wire's gate after its last link. A CX is H, CZ, H."""
    links: list[Link] = []
    waiting = [IDENTITY] * width
    for name, target, control, matrix in steps:
        if control < 0:
            waiting[target] = product(matrix, waiting[target])
            continue
        if name == "cx":
            waiting[target] = product(HADAMARD, waiting[target])
        a, b = sorted((target, control))
        links.append(((a, waiting[a]), (b, waiting[b])))
        waiting[control], waiting[target] = IDENTITY, HADAMARD if name == "cx" else IDENTITY
    return links, waiting


def _through_cz(a: Matrix, b: Matrix) -> tuple[Matrix, Matrix] | None:
    """Return the gates that do before a CZ what these do after it, if there are such gates.

    There are if each of `a` and `b` keeps or exchanges |0> and |1>. An exchange on one wire leaves
    a Z on the other.
    """
    flips_a, flips_b = flips(a), flips(b)
    if flips_a is None or flips_b is None:
        return None
    return product(a, PAULI_Z) if flips_b else a, product(PAULI_Z, b) if flips_a else b
