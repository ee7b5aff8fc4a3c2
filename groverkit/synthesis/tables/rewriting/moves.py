"""The moves of the search, and for each a formula for what it does to the measure of simplicity.

Fix three wires in all 8 ways, and a table falls into 8 *cofactors*: tables of the other wires. Its
measure is a sum of 27 measures, each of an XOR of cofactors. A toggle among the three wires only
permutes the cofactors, and a sign flip only negates some. So some 60 measured XORs give the effect
of every such move at once, each as a short sum. For example, t ^= a·b exchanges two cofactors,
which replaces 6 of the 27 XORs: its effect is 6 measures minus 6 others.

This file works those sums out once, on wires called 0, 1 and 2. `scoring` evaluates them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from groverkit.logic.bits import set_bits
from groverkit.support.jit import Ints
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.tables.rewriting import simplicity
from groverkit.synthesis.tables.rewriting.steps import BOTH, CROSS, OWN, SIGN, TRIPLE, Rewrite

# The kinds of move. The last two are scored one by one, in `advancing`.
PLAIN = 0  # a sign flip, or a toggle of a wire that matters
FILL = 1  # wire 2 is clean, and takes a product that then stands in for it in the table
NEST = 2  # wire 0 holds a product for this toggle alone, so the two become one nested toggle
REFILL = 3  # the same, but the nested toggle fills wire 0 in place of that product

# The columns of a move. WHERE and FLIP are tables of the three wires: where it toggles, and where
# it flips the sign. Its effect is the sum of the terms from START to END. The moves after it, up to
# NEXT, are the same toggle with extras, and their effects add to its own.
KIND, TARGET, SUPPORT, WHERE, FLIP, COST, EXTRAS, START, END, NEXT = range(10)
# The first rows of the table. The nested moves come in pairs: with wire 1, and with its negation.
STAY, FIRST_REFILL, FIRST_NEST = 0, 1, 3
BARRED = -1  # the cost of a nested move that must not be made

# The columns of a quantity: four rows of cofactors to XOR, and then these.
ORDER, NEGATES = 4, 5
ZERO_ROW, ALL_ROW = 8, 9  # the rows after the 8 cofactors: zeros, and the XOR of all
TERMS_AT_ONCE = 4

TRIPLE_COST = 2  # what that extra adds to the cost of a toggle
_TOGGLE_COSTS = (0, 2, 6)  # by the number of controls, made and undone
_CUBIC_COST = 6  # of the sign of three wires
_NESTING_COST = 4  # a nested toggle costs 10, and its product was paid for with 6
_SQUARE = 0b1111  # the four cofactors in which wire 2 is 0


class Batch(NamedTuple):
    """The moves from `first` up to `end`, and the quantities that their terms refer to."""

    first: int
    end: int
    quantities: Ints


class Moves(NamedTuple):
    """Steps with a row of `table` each. A term is the index of a quantity, and a factor."""

    steps: list[Rewrite]
    table: Ints
    terms: simplicity.Sums
    plain: Batch
    fills: Batch


class _Quantity(NamedTuple):
    """The measure of the XOR of some cofactors, or else what negating that XOR would add."""

    cofactors: int
    order: int
    negates: bool = False

    @property
    def row(self) -> list[int]:
        operands = [ALL_ROW] if self.cofactors == 0xFF else [*set_bits(self.cofactors)]
        return [*operands, *[ZERO_ROW] * (ORDER - len(operands)), self.order, self.negates]


@cache
def moves(controls: int) -> Moves:
    """Return all moves for a table whose sign applies under so many controls."""
    steps: list[Rewrite] = []
    rows: list[list[int]] = []
    terms: list[tuple[int, int]] = []

    def add(kind: int, step: Rewrite, effect: list[tuple[int, int]], following: int) -> None:
        where = tables.product(3, *step.cube) * (step.target != SIGN)
        if step.target == SIGN:  # a free one counts as 1, since every move must lead onward
            cost = _CUBIC_COST if step.cube.degree + controls == 3 else 1
        else:
            cost = _NESTING_COST if kind in (NEST, REFILL) else _TOGGLE_COSTS[step.cube.degree]
        start = len(terms)
        terms.extend(effect + [(0, 0)] * (0 if step.extras else -len(effect) % TERMS_AT_ONCE))
        facts = kind, step.target, step.cube.support, where, _flip(step)
        rows.append([*facts, cost + TRIPLE_COST * bool(step.extras & TRIPLE), step.extras])
        rows[-1] += start, len(terms), following
        steps.append(step)

    def batch(kind: int, families: list[list[Rewrite]]) -> Batch:
        first, index = len(rows), dict[_Quantity, int]()
        for family in families:
            following = len(rows) + len(family)
            for step in family:
                effect = _effect(step, kind).items()
                own = [(index.setdefault(q, len(index)), factor) for q, factor in effect if factor]
                add(kind, step, own, following)
        return Batch(first, len(rows), np.array([q.row for q in index], np.int64))

    add(PLAIN, Rewrite(SIGN, Cube(1, 1)), [], 0)
    nested = Cube(0b10, 0b01), Cube(0, 0b11)
    for cube in nested:
        add(REFILL, Rewrite(0, cube), [], 0)
    for extras, cube in product((0, BOTH), nested):
        add(NEST, Rewrite(2, cube, extras), [], 0)
        if extras and controls:  # an extra is a sign that the controls have no say in
            rows[-1][COST] = BARRED
    plain = batch(PLAIN, list(_families(controls)))
    fills = batch(FILL, [[Rewrite(2, Cube(0b11 ^ negated, negated))] for negated in range(4)])
    return Moves(steps, np.array(rows, np.int64), np.array(terms, np.int32), plain, fills)


def _families(controls: int) -> Iterator[list[Rewrite]]:
    """Yield each sign flip alone, and each toggle with all its extras. Controls rule those out."""
    for degree in range(4):
        extras = range(1 if controls else 2 * BOTH if degree == 1 else 2 * OWN)
        for chosen in combinations((1, 2, 4), degree):
            for negated in map(sum, product(*((0, bit) for bit in chosen))):
                cube = Cube(sum(chosen) ^ negated, negated)
                if degree + controls <= 3:
                    yield [Rewrite(SIGN, cube)]
                if degree == 2 or (degree == 1 and not negated):
                    for target in set_bits(0b111 ^ cube.support):
                        yield [Rewrite(target, cube, extra) for extra in extras]


def _effect(step: Rewrite, kind: int) -> Counter[_Quantity]:
    """Return what a step adds to the measure. With extras, return only what those add."""
    effect, flip = Counter[_Quantity](), _flip(step)
    for after, order in _parts():
        before = _source(after, step, kind)
        if (before & flip).bit_count() & 1:
            effect[_Quantity(before, order, negates=True)] += 1
        if not step.extras:
            old = (after ^ after >> 4) & _SQUARE if kind == FILL else after
            effect[_Quantity(old, order)] -= bool(old)
            effect[_Quantity(before, order)] += bool(before)
    return effect


@cache
def _parts() -> list[tuple[int, int]]:
    """Return the 27 XORs whose measures add up to the whole: a mask of cofactors, and an order."""
    masks = simplicity.entries(1 << np.arange(8))
    return list(zip(masks.tolist(), simplicity.orders(3).tolist()))


def _source(after: int, step: Rewrite, kind: int) -> int:
    """Return the cofactors before a step that XOR to the cofactors `after` it.

    Where a clean wire t holds a product, f + (t + product)·g is the same function as f. With g the
    second derivative by the product's wires, it has t wherever f had the product.
    """
    if step.target == SIGN:
        return after
    if kind == PLAIN:
        return tables.toggled(after, 3, step.target, tables.product(3, *step.cube))
    differs = tables.product(3, *step.cube) ^ tables.product(3, 1 << step.target)
    return (after ^ after >> 4) & _SQUARE ^ _SQUARE * ((after & differs).bit_count() & 1)


def _flip(step: Rewrite) -> int:
    """Return the table of the sign that a step applies, before it toggles."""
    cube = tables.product(3, *step.cube)
    if step.target == SIGN:
        return cube
    target = tables.product(3, 1 << step.target)
    apart = 0
    for wire in step.cube.wires:
        apart ^= tables.product(3, step.cube.positive & 1 << wire, step.cube.negative & 1 << wire)
    both = cube if step.cube.degree == 2 else cube & target
    choices = {BOTH: both, CROSS: target & apart, TRIPLE: target & cube, OWN: target}
    flip = 0
    for extra, table in choices.items():
        flip ^= table * bool(step.extras & extra)
    return flip
