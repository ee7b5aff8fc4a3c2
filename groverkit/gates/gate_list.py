"""The light circuit form that synthesis works in. Only the winner becomes a Qiskit circuit.

A circuit is a plain list of `Gate` tuples. Angles are in units of π. Their denominators are powers
of 2, so floats add them exactly.

A wire is the index of a qubit. Here an X before and after a CZ negates its first wire:

>>> gates = conjugated([x(0)], [cz(0, 1)])
>>> [gate.name for gate in gates], cost(gates), width(gates)
(['x', 'cz', 'x'], 1, 2)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple


class Gate(NamedTuple):
    """A gate on `target`. "cx" and "cz" have a `control`; "phase" is global and has no wire.

    The wire -1 stands for none, so `control >= 0` tells a two-qubit gate. Only "p", "ry" and
    "phase" use `angle`. The functions below, one for each name, say what the gates do.
    """

    name: Literal["cx", "cz", "x", "h", "p", "ry", "phase"]
    target: int
    control: int = -1
    angle: float = 0.0


Gates = list[Gate]


def cx(control: int, target: int) -> Gate:
    """Return a CX gate."""
    return Gate("cx", target, control)


def cz(first: int, second: int) -> Gate:
    """Return a CZ gate. The higher wire is its target, so that equal gates compare equal."""
    return Gate("cz", max(first, second), min(first, second))


def x(wire: int) -> Gate:
    """Return an X gate."""
    return Gate("x", wire)


def h(wire: int) -> Gate:
    """Return a Hadamard gate."""
    return Gate("h", wire)


def p(wire: int, angle: float) -> Gate:
    """Return the gate that multiplies |1> by exp(iπ angle)."""
    return Gate("p", wire, -1, angle)


def ry(wire: int, angle: float) -> Gate:
    """Return a rotation about Y by π angle."""
    return Gate("ry", wire, -1, angle)


def phase(angle: float) -> Gate:
    """Return the global phase exp(iπ angle)."""
    return Gate("phase", -1, -1, angle)


def cost(gates: Iterable[Gate]) -> int:
    """Return the number of two-qubit gates."""
    return len([gate for gate in gates if gate.control >= 0])


def width(gates: Iterable[Gate]) -> int:
    """Return the number of wires up to the highest one in use."""
    return max((max(gate.target, gate.control) for gate in gates), default=-1) + 1


def inverse(gates: Sequence[Gate]) -> Gates:
    """Return the inverse circuit."""
    return [Gate(g.name, g.target, -1, -g.angle) if g.angle else g for g in reversed(gates)]


def conjugated(outer: Sequence[Gate], inner: Iterable[Gate]) -> Gates:
    """Return `outer`, `inner`, and `outer` undone.

    If `inner` is diagonal and `outer` permutes basis states, any phases of `outer` cancel.
    """
    return [*outer, *inner, *inverse(outer)]


def moved(gates: Iterable[Gate], wires: Sequence[int]) -> Gates:
    """Return the circuit with wire i renamed `wires[i]`."""
    names = [*wires, -1]  # the index -1, for no wire, finds -1 again
    return [Gate(name, names[t], names[c], angle) for name, t, c, angle in gates]
