"""The steps of an S-box in place. Each table is built once, however often a cipher uses it.

In goes a permutation, and out come steps that each flip one wire by a function of the others. A box
of up to four bits goes to `box_search.py`. A larger one, or one for which that search finds nothing
or has no work to spend, takes the general decomposition of `algebra/young.py`. That works for any
permutation, and we keep the cheapest over several orders of the wires.

An S-box is given as the tuple of its entries. `placement.py` moves the steps onto the wires of each
use. The bits of the result may end on any of the wires, since renaming wires costs nothing. So a
box that only exchanges two bits takes no step:

>>> box_steps((0, 2, 1, 3, 4, 6, 5, 7), work=0.01, seed=0)
BoxSteps(steps=(), outputs=(1, 0, 2))
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.young import young_flips
from groverkit.synthesis.formulas.program import Step
from groverkit.synthesis.formulas.rounds.box_search import MAX_SEARCHED_BITS, InPlace, searched
from groverkit.synthesis.formulas.rounds.steps import flip_cost, flip_step

_BEAM = 600  # states of one cost that the search keeps at default effort
# At default effort, a box of n entries is tried in `_ORDER_ROWS // n` random orders of its wires.
_ORDER_ROWS = 1 << 11


class BoxSteps(NamedTuple):
    """After the `steps`, bit j of the table's entry is on wire `outputs[j]`."""

    steps: tuple[Step, ...]
    outputs: tuple[int, ...]


@lru_cache(maxsize=256)
def box_steps(values: tuple[int, ...], work: float, seed: int) -> BoxSteps:
    """Return steps that replace the number on the first wires by its entry in a permutation.

    `values[x]` is the entry for x. `work` scales the searches, and `seed` fixes the random orders.
    """
    n = len(values).bit_length() - 1
    found = None
    if work and n <= MAX_SEARCHED_BITS:
        found = searched(values, beam=max(1, round(_BEAM * work)))
    if found is None:
        orders = 1 + round(_ORDER_ROWS * work) // len(values)
        found = min(
            _decompositions(values, orders, seed),
            key=lambda option: sum(flip_cost(flip.table, n) for flip in option.flips),
        )
    flips, outputs = found
    steps = (flip_step(*tables.on_support(table, n), wire) for wire, table in flips)
    return BoxSteps(tuple(steps), outputs)


def _decompositions(values: tuple[int, ...], count: int, seed: int) -> Iterator[InPlace]:
    """Yield `count` general decompositions of a permutation: a plain one, then random ones.

    They differ in the `order` in which the wires are treated, and in the wires `outputs` on which
    the bits of the result end.
    """
    n, rng = len(values).bit_length() - 1, random.Random(seed)
    order, outputs = list(range(n)), list(range(n))
    for _ in range(count):
        placed = [sum((y >> j & 1) << wire for j, wire in enumerate(outputs)) for y in values]
        yield InPlace(young_flips(placed, order), tuple(outputs))
        rng.shuffle(order)
        rng.shuffle(outputs)
