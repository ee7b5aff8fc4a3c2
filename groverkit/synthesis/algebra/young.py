"""A permutation of n wires as at most 2n - 1 flips, each of one wire by a function of the others.

This is the decomposition into Young subgroups of De Vos and Van Rentergem (Advances in Mathematics
of Communications 2(2), 2008). To add 1 modulo 4, flip wire 1 where wire 0 is set, and then wire 0:

>>> [(wire, f"{table:04b}") for wire, table in young_flips([1, 2, 3, 0], order=[0, 1])]
[(1, '1010'), (0, '1111')]

The wires are taken one at a time. For each, `_sides` finds a flip of that wire to go before the
permutation and one to go after it, such that what remains between them leaves the wire unchanged.
In the end only the last wire can still change, which is one flip in the middle.
`outputs/permutations.py` turns the flips into gates.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.logic.bits import from_array


class Flip(NamedTuple):
    """A wire, and the truth table over all wires of where it flips."""

    wire: int
    table: int


def young_flips(values: Sequence[int], order: Sequence[int]) -> tuple[Flip, ...]:
    """Return flips that, applied in turn, take each x to `values[x]`.

    `order` lists all wires, in the order in which they are dealt with. Each order gives other
    flips. Flips that act nowhere are left out.
    """
    image, inputs = np.array(values), np.arange(len(values))
    first, last = [], []
    for wire in order[:-1]:
        before, after = _sides(image.tolist(), np.argsort(image).tolist(), 1 << wire)
        # What remains is: the flip `before`, then the permutation so far, then the flip `after`.
        image = (image ^ after[image] << wire)[inputs ^ before << wire]
        first.append(Flip(wire, from_array(before > 0)))
        last.append(Flip(wire, from_array(after > 0)))
    flips = (*first, Flip(order[-1], from_array(image != inputs)), *reversed(last))
    return tuple(flip for flip in flips if flip.table)


def _sides(image: list[int], source: list[int], bit: int) -> NDArray[np.int64]:
    """Return where to flip `bit` before and after a permutation, so that it then keeps that bit.

    `image` is the permutation, `source` its inverse, and `bit` the mask of one wire. The result has
    two rows, for before and after, with a 1 for each state that is flipped.

    Of two inputs that differ only in the bit, one must pass through with it at 0 and the other at
    1. The same holds for two such outputs. These constraints link up in cycles, and each cycle can
    be met in two ways. We take the one that flips fewer inputs.
    """
    sides = np.zeros((2, len(image)), np.int64)
    seen = [False] * len(image)
    for start in range(len(image)):
        here, cycle = start, []
        while not seen[here]:
            # Send this input through with the bit at 0. Then its image's partner must have it at 1.
            seen[here] = seen[here ^ bit] = True
            cycle.append((here, image[here]))
            here = source[image[here] ^ bit] ^ bit
        # As it stands, an input of the cycle is flipped if its bit is 1. If that is so for more
        # than half of them, send them all through with the bit at 1 instead.
        swap = 2 * sum(bool(a & bit) for a, _ in cycle) > len(cycle)
        for pair in cycle:
            for side, state in zip(sides, pair):
                side[state] = side[state ^ bit] = bool(state & bit) != swap
    return sides
