"""What each step of a circuit demands of the wires, and what that costs as the wires are.

In an arithmetic circuit, each wire holds some XOR of signals. `cx_schedule.py` chooses CX gates to
change those, and asks `ways` what each step would then cost. It answers each demand with a `Move`.

A *demand* names up to three parities that a step must read. Each of them is the XOR of some wires,
and the step pays for every one of those wires. So all that matters of a wire is its *code*: bit k
of the code is set if the wire is part of parity k. A *mask* names an XOR of the parities in the
same way, so the mask 0b101 stands for the XOR of parities 0 and 2.

An AND of three takes 2 gates for each wire that it reads. If its operands lie on one wire each,
that makes 6. If the first operand is spread over two wires, it makes 8:

>>> def gates(*codes):
...     return ways("and", sum(SPREAD_OF[code] for code in codes))[0].gates
>>> gates(0b001, 0b010, 0b100), gates(0b001, 0b001, 0b010, 0b100)
(6, 8)
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, permutations
from typing import Literal, NamedTuple

from groverkit.synthesis.formulas.arithmetic.parities import Parity

Kind = Literal["majority", "and", "step", "sign", "phase", "test"]

MASKS = range(8)  # and likewise the codes
A, B, C = 1, 2, 4  # the masks of the three parities themselves
CORNERS = (A, B, C, A ^ B ^ C)
"""The masks at which a majority needs phase gates, as it is (a + b + c - (a XOR b XOR c)) / 2."""

_COUNTER_BITS = 20  # the width of each counter in a spread


def is_part(code: int, mask: int) -> int:
    """Return 1 if a wire of some code is part of the XOR that a mask names, and else 0."""
    return (code & mask).bit_count() % 2


SPREAD_OF = [sum(is_part(code, mask) << _COUNTER_BITS * mask for mask in MASKS) for code in MASKS]
"""A *spread* counts the wires of each mask, in counters that are packed into one integer.

This is the spread of a single wire, by its code. That of several wires is the sum of theirs.
"""


class Demand(NamedTuple):
    """Up to three parities that a step reads, and the signal that it computes, if any.

    | Kind | What the step does |
    |---|---|
    | majority, and | Computes that function of the three parities onto a wire |
    | step | Flips a qubit that is adding up angles by the parity, with one CX from each wire |
    | sign | Flips the sign by a product of two parities, with one CZ for each pair of their wires |
    | phase | Turns the phase by a parity, which must be on a single wire |
    | test | Brings a parity onto a single wire, where it must stay for the sign flip |
    """

    kind: Kind
    parities: tuple[Parity, ...]
    signal: int = 0

    @property
    def is_cell(self) -> bool:
        """Whether it is a majority or an AND."""
        return self.kind in ("majority", "and")

    @property
    def on_one_wire(self) -> bool:
        """Whether it can only be met once its parity is on a single wire."""
        return self.kind in ("phase", "test")


class Way(NamedTuple):
    """One way to meet a demand, which takes `gates` two-qubit gates.

    Only a majority has more than one way. Its `route` is a list of masks. The target gets a phase
    gate at each, and between two of them, CX gates flip it by the XOR of the parities in which the
    two masks differ. In the end the target is flipped by the majority, XORed with the parity that
    the mask `shift` names.
    """

    gates: float
    route: tuple[int, ...] = ()
    shift: int = 0


class Move(NamedTuple):
    """How a demand is met.

    First come the CX `gates`, each as (control, target). After them, `codes` has each wire that the
    demand reads, with its code. The demand's signal, if it has one, is added to the wire `target`.
    """

    gates: tuple[tuple[int, int], ...]
    codes: tuple[tuple[int, int], ...]
    way: Way
    target: int

    def wires(self, mask: int) -> list[int]:
        """Return the wires whose XOR is the parity that `mask` names, or the negation of it."""
        return [wire for wire, code in self.codes if is_part(code, mask)]


@lru_cache(maxsize=1 << 14)
def ways(kind: Kind, spread: int) -> list[Way]:
    """Return the ways to meet a demand whose wires have some spread, cheapest first."""
    # Unpack the spread: `wires[mask]` is how many wires make up the XOR that the mask names.
    wires = [spread >> _COUNTER_BITS * mask & (1 << _COUNTER_BITS) - 1 for mask in MASKS]

    def length(route: Sequence[int]) -> int:
        """Return the CX gates that take the target along a route of masks."""
        return sum(wires[here ^ there] for here, there in pairwise(route))

    match kind:
        case "and":
            return [Way(2 * (wires[A] + wires[B] + wires[C]))]
        case "step":
            return [Way(wires[A])]
        case "sign":  # it counts half, because unlike the other steps it is not undone
            return [Way(wires[A] * wires[B] / 2)]
        case "phase" | "test":  # the CX gates that are still missing
            return [Way(wires[A] - 1)]
    # What remains is a majority. XORed with one of its corners, it is an AND of two differences of
    # its operands, whose route has 3 steps. Without such a shift, the route visits 0 and all four
    # corners, in 4 steps.
    differences = permutations((A ^ B, A ^ C, B ^ C), 2)
    square = min(((0, s, s ^ t, t) for s, t in differences), key=length)
    found = [Way(length(square), square, shift) for shift in CORNERS]
    if all(wires[corner] for corner in CORNERS):
        route = min(permutations((0, *CORNERS)), key=length)
        found.append(Way(length(route), route))
    return sorted(found)
