"""Which cells to hold on wires next, when the cells that a sum needs do not all fit.

A *cell* is a small XOR of products that takes one wire. A *checkpoint* is a set of cells that stay
on wires while all that led to them is undone, which frees wires for the rest. In the chain a → b →
c → d, holding b frees the wire of a, at the price of computing a again to clear b.

In go the cells, the `goal` that reads them, and those `held` already. Out come the best few
checkpoints, for `recomputing.py` to choose from. The choices are each single cell, and at each
point in the order of evaluation all the cells that are still to be read. Each is judged by what it
and the rest would cost if they were plain chains with as many cells.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from heapq import nsmallest
from typing import NamedTuple

from groverkit.synthesis.formulas.netlists.cells import operands
from groverkit.synthesis.formulas.netlists.placement import cone
from groverkit.synthesis.formulas.program import Sum

_MAX_CUT = 32  # the most cells in one checkpoint
_CHOICES = 5  # how many checkpoints are returned


class Checkpoint(NamedTuple):
    """A set of cells that could be held on wires.

    `names` has their positions in the order of evaluation. `size` counts the cells that must be
    computed to get them, and `spared` those that need no more computing once they are held. Both
    counts include the held cells themselves.
    """

    names: tuple[int, ...]
    size: int
    spared: int


def checkpoints(
    sums: Mapping[int, Sum], goal: Sum, held: Mapping[int, int], needed: int, free: int, width: int
) -> list[tuple[int, ...]]:
    """Return the best few sets of cells to hold on wires next, the best first.

    `sums` gives the sum of each cell by name, `goal` is the sum to be reached, and `held` has the
    names that are on wires already. Computing each remaining cell once would take `needed` clean
    wires, but only `free` are left. `width` is the number of wires that each later checkpoint is
    expected to take.
    """
    depth: dict[int, int] = {}
    for name in cone(sums, goal, held):
        depth[name] = 1 + max(depth.get(operand, 0) for operand in [0, *operands(sums[name])])
    order = cone(sums, goal, held, depth)
    place = {name: k for k, name in enumerate(order)}
    # For each cell in order, and last for the goal, the positions of the cells that it reads.
    below = [
        [place[operand] for operand in operands(products) if operand in place]
        for products in [*(sums[name] for name in order), goal]
    ]

    def estimate(choice: Checkpoint) -> float:
        """Estimate how many cells are computed in all, with repeats, if `choice` is held."""
        wires_left = free - len(choice.names)

        def as_chain(cells: int) -> float:
            # These cells take their share of the `needed` wires, rounded up.
            return _chain(-(-cells * needed // len(order)), wires_left, width)

        # What leads to the checkpoint is computed and undone. The rest is only computed.
        before, after = as_chain(choice.size - 1), as_chain(len(order) - choice.spared)
        return 2 * before + after + len(choice.names)

    choices = (c for c in (*_single(below), *_cuts(below)) if len(c.names) <= free)
    return [tuple(order[k] for k in c.names) for c in nsmallest(_CHOICES, choices, key=estimate)]


@lru_cache(maxsize=1 << 14)
def _chain(length: int, wires: int, width: int) -> float:
    """Estimate how many cells are computed, with repeats, to reach the end of a chain.

    The chain has `length` cells, each of which reads the one before. There are `wires` wires, and a
    checkpoint takes `width` of them. With room for c checkpoints and r levels of recomputing, each
    of which doubles the cost, the chain can be C(c, 1) + ... + C(c, r + 1) checkpoints long, where
    C is the binomial coefficient.
    """
    if length <= wires:
        return length
    slots = wires / width
    # `reach` is the longest chain for the levels so far, and `factor` is the cost of a cell at the
    # deepest of them. The next level reaches `more` cells further. Within a level, interpolate.
    reach, more, factor = float(wires), float(wires), 1
    for level in range(1, int(slots)):
        more *= (slots - level) / (level + 1)
        if length <= reach + more:
            return factor * (length + (reach + more) * (length - reach) / more)
        reach, factor = reach + more, 2 * factor
    # The chain is out of reach. A steep penalty still lets such choices be compared.
    excess = (length + 1) / (reach + 1)
    return 4 * factor * length * excess * excess


def _single(below: list[list[int]]) -> Iterator[Checkpoint]:
    """Yield each cell as a checkpoint. `below` has each cell's operands, and last the goal's.

    Holding a cell spares those that it *dominates*, which reach the goal only through it. Here the
    cells 1 and 2 read cell 0, cell 3 reads both of them, and the goal reads cell 3. Holding cell 1
    spares only itself, since cell 2 still needs cell 0. Holding cell 3 spares all four:

    >>> [choice.spared for choice in _single([[], [0], [0], [1, 2], [3]])]
    [1, 1, 1, 4]
    """
    # A cell's dominator is the nearest cell through which all its paths to the goal run. It is
    # where the chains of dominators of all its readers meet.
    dominator: dict[int, int] = {}
    for k in reversed(range(len(below))):
        for j in below[k]:
            # Cell k reads cell j. Climb from k and from j's dominator so far, always on the side
            # that is earlier in the order, until the two meet.
            a, b = k, dominator.get(j, k)
            while a != b:
                a, b = (dominator[a], b) if a < b else (a, dominator[b])
            dominator[j] = a
    spared = [1] * len(below)
    cones = [1 << k for k in range(len(below))]  # masks of each cell and all that it depends on
    for k, own in enumerate(below[:-1]):
        spared[dominator[k]] += spared[k]
        for j in own:
            cones[k] |= cones[j]
        yield Checkpoint((k,), cones[k].bit_count(), spared[k])


def _cuts(below: list[list[int]]) -> Iterator[Checkpoint]:
    """Yield checkpoints that cut the order of evaluation in two.

    Each holds the cells before the cut that are read after it. `below` lists the positions of each
    cell's operands, and last those of the goal's. If the cells 1 and 2 read cell 0, and cell 3
    reads both of them, then a cut after cell 2 holds those two:

    >>> list(_cuts([[], [0], [0], [1, 2], [3]]))
    [Checkpoint(names=(1, 2), size=3, spared=3)]
    """
    last = {j: k for k, own in enumerate(below) for j in own}  # the last reader of each cell
    live: set[int] = set()
    for k, own in enumerate(below[:-1]):
        live.difference_update(j for j in own if last[j] == k)
        live.add(k)
        if 1 < len(live) <= min(_MAX_CUT, k):
            yield Checkpoint(tuple(sorted(live)), k + 1, k + 1)
