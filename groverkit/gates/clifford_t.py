"""Reversible gates by name, and how a Toffoli is spelt in Clifford and T gates.

Under error correction, Clifford gates such as H and CX are cheap and the T gate is dear, so
circuits for `cost="toffoli"` are written in these gates. In the spellings below, a, b and c are a
gate's three wires, so "cx bc" is a CX from the second onto the third.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

TOFFOLIS = ("ccx", "ccz")  # the names in Qiskit of the gates that count as one Toffoli
T_PER_TOFFOLI = 4
"""The T gates of a Toffoli on a machine that can measure and correct as it goes."""


class Operation(NamedTuple):
    """A gate by its name in Qiskit. The target is the last of its wires."""

    name: str
    wires: tuple[int, ...]


def toffolis_among(counts: Mapping[str, int]) -> int:
    """Return the number of Toffoli gates, given a circuit's count of gates by name."""
    return sum(counts.get(name, 0) for name in TOFFOLIS)


def _spelling(text: str) -> list[Operation]:
    """Read a text such as "h c, cx bc" as gates on the wires a = 0, b = 1 and c = 2."""
    gates = (gate.split() for gate in text.split(","))
    return [Operation(name, tuple(map("abc".index, wires))) for name, wires in gates]


_CCZ = "t a, t b, t c, cx bc, tdg c, cx ac, t c, cx bc, tdg c, cx ac, cx ab, tdg b, cx ab"

SPELLINGS = {
    "rccx": _spelling("h c, t c, cx bc, tdg c, cx ac, t c, cx bc, tdg c, h c"),
    "ccx": _spelling(f"h c, {_CCZ}, h c"),
    "ccz": _spelling(_CCZ),
}
"""The Clifford and T gates that make up each gate of three wires, on the wires 0, 1 and 2.

"rccx" is a Toffoli only up to phases, and is its own inverse. "tdg" is the inverse of T.
"""


def spelt_out(gate: Operation) -> list[Operation]:
    """Return a gate of three wires in Clifford and T gates, and any other as it is.

    >>> spelt_out(Operation("rccx", (4, 5, 9)))[1:3]
    [Operation(name='t', wires=(9,)), Operation(name='cx', wires=(5, 9))]
    """
    if gate.name not in SPELLINGS:
        return [gate]
    wire_of = gate.wires.__getitem__
    return [Operation(name, tuple(map(wire_of, roles))) for name, roles in SPELLINGS[gate.name]]
