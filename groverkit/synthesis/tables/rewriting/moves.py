"""The moves of the rewriting search, each with a formula for how much simpler it makes a table.

A *move* is a toggle or a sign flip on up to three wires. The search judges it by the *measure* of
the truth table that it leads to. That is a weighted count of the ones in the table and in all its
derivatives, and a derivative's *order* is the number of variables that it is taken by (see
`simplicity.py`). To make every move and measure the result would be slow.

Fix three wires in all 8 ways, and a table falls into 8 *cofactors*: tables of the other wires. Each
of the three wires can be 0, 1 or differentiated, so the measure is a sum of 27 measures, each of an
XOR of cofactors. A toggle among the three wires only permutes the cofactors, and a sign flip only
negates some. So some 60 measured XORs, the *quantities*, give the effect of every such move at
once, each as a short sum. For example, t ^= a·b exchanges two cofactors, which replaces 6 of the 27
XORs: its effect is 6 measures minus 6 others.

`moves` works those sums out once, on wires called 0, 1 and 2, and packs them in arrays for the
kernel in `scoring.py`. `_families` lists the moves, and `_effect` finds the sum of each. A set of
cofactors is a mask of 8 bits, in which bit x stands for the cofactor where the three wires spell x.
So it is a truth table of those wires too.

A toggle may bring *extras*: signs on its own wires that cost few gates or none (see `steps.py`).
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

# The kinds of move. The last two are *nested*: wire 0 was filled with a·b, and is now read for the
# only time, by a toggle with ¬(wire 0)·c. They have no formula, and `advancing.py` scores them.
PLAIN = 0  # a sign flip, or a toggle of a wire that the table depends on
FILL = 1  # wire 2 is clean, and takes a product that then stands in for it in the table
NEST = 2  # the two steps become one toggle of wire 2 by c·¬(a·b)
REFILL = 3  # they become one toggle that fills wire 0 with c·¬(a·b)

# The columns of a move's row in `Moves.table`
KIND = 0
TARGET = 1  # the wire that it toggles, or SIGN
SUPPORT = 2  # the mask of the wires that it reads
WHERE = 3  # where it toggles, as a table of the three wires
FLIP = 4  # where it flips the sign, likewise
COST = 5  # two-qubit gates to make and undo it, if it shares none with other moves
EXTRAS = 6
START, END = 7, 8  # its effect is the sum of `Moves.terms[START:END]`
NEXT = 9  # the rows before this one are the same toggle with extras, whose effects add to its own

# The first rows of the table. STAY does nothing. The nested moves come in pairs, in which c is
# wire 1 and its negation.
STAY, FIRST_REFILL, FIRST_NEST = 0, 1, 3
BARRED = -1  # the cost of a nested move that must not be made

# A quantity's row has the numbers of four cofactors to XOR, and then these columns.
ORDER, NEGATES = 4, 5
ZERO_ROW, ALL_ROW = 8, 9  # two more such numbers: for zeros, and for the XOR of all 8 cofactors
TERMS_AT_ONCE = 4  # the kernel adds so many terms in one pass, so sums are padded to a multiple

# Costs, in two-qubit gates
TRIPLE_COST = 2  # what the extra on all three wires adds to a toggle
_TOGGLE_COSTS = (0, 2, 6)  # by the number of controls, made and undone
_CUBIC_COST = 6  # of the sign of three wires
_NESTING_COST = 4  # a nested toggle costs 10, and the fill that it replaces was paid for with 6

_SQUARE = 0b1111  # the four cofactors in which wire 2 is 0


class Batch(NamedTuple):
    """The moves from `first` up to `end`, and the quantities that their terms refer to."""

    first: int
    end: int
    quantities: Ints


class Moves(NamedTuple):
    """All moves. Move m makes the step `steps[m]`, and row m of `table` describes it to kernels.

    A row of `terms` is the index of a quantity, and a factor. `plain` and `fills` are the moves of
    those two kinds, which are scored apart and have their own quantities.
    """

    steps: list[Rewrite]
    table: Ints
    terms: simplicity.Sums
    plain: Batch
    fills: Batch


class _Quantity(NamedTuple):
    """The measure of the XOR of some cofactors or, with `negates`, what negating it would add.

    `order` counts the three wires that were differentiated, and adds to the orders within the XOR.
    """

    cofactors: int
    order: int
    negates: bool = False

    @property
    def row(self) -> list[int]:
        """The quantity as the kernel reads it."""
        operands = [ALL_ROW] if self.cofactors == 0xFF else [*set_bits(self.cofactors)]
        return [*operands, *[ZERO_ROW] * (ORDER - len(operands)), self.order, self.negates]


@cache
def moves(controls: int) -> Moves:
    """Return all moves for a table whose sign applies under so many controls."""
    steps: list[Rewrite] = []
    rows: list[list[int]] = []
    terms: list[tuple[int, int]] = []

    def add(kind: int, step: Rewrite, effect: list[tuple[int, int]], next_family: int) -> None:
        """Append one move, with the terms in `effect`."""
        start = len(terms)
        terms.extend(effect)
        if not step.extras:  # the terms of extras are added one by one
            terms.extend([(0, 0)] * (-len(effect) % TERMS_AT_ONCE))
        where = 0 if step.target == SIGN else tables.product(3, *step.cube)
        action = kind, step.target, step.cube.support, where, _flip(step)
        cost = _cost(kind, step, controls)
        rows.append([*action, cost, step.extras, start, len(terms), next_family])
        steps.append(step)

    def batch(kind: int, families: list[list[Rewrite]]) -> Batch:
        """Append the moves of some families, and number the quantities that they need."""
        first = len(rows)
        numbers: dict[_Quantity, int] = {}
        for family in families:
            next_family = len(rows) + len(family)
            for step in family:
                effect = [
                    (numbers.setdefault(quantity, len(numbers)), factor)
                    for quantity, factor in _effect(step, kind).items()
                    if factor
                ]
                add(kind, step, effect, next_family)
        return Batch(first, len(rows), np.array([quantity.row for quantity in numbers], np.int64))

    add(PLAIN, Rewrite(SIGN, Cube(1, 1)), [], 0)  # STAY: wire 0 and its negation are not both true
    nested = Cube(0b10, 0b01), Cube(0, 0b11)  # ¬(wire 0) with wire 1, and with its negation
    for cube in nested:
        add(REFILL, Rewrite(0, cube), [], 0)
    for extras, cube in product((0, BOTH), nested):
        add(NEST, Rewrite(2, cube, extras), [], 0)
        if extras and controls:  # an extra is a sign that the controls have no say in
            rows[-1][COST] = BARRED
    plain = batch(PLAIN, list(_families(controls)))
    fills = batch(FILL, [[Rewrite(2, Cube(0b11 ^ negated, negated))] for negated in range(4)])
    return Moves(steps, np.array(rows, np.int64), np.array(terms, np.int32), plain, fills)


def _cost(kind: int, step: Rewrite, controls: int) -> int:
    """Return the two-qubit gates that the search counts for a move."""
    if step.target == SIGN:  # a free one counts as 1, since every move must lead to a higher cost
        return _CUBIC_COST if step.cube.degree + controls == 3 else 1
    toggle = _NESTING_COST if kind in (NEST, REFILL) else _TOGGLE_COSTS[step.cube.degree]
    return toggle + TRIPLE_COST if step.extras & TRIPLE else toggle


def _families(controls: int) -> Iterator[list[Rewrite]]:
    """Yield the PLAIN moves in *families*: a sign flip alone, or a toggle with each set of extras.

    A sign flip may involve three wires, counting the controls. Extras would ignore the controls, so
    there are none under a control. A CX has no negated form, which would only add an X gate.
    """
    for degree in range(4):
        if controls:
            extras = range(1)
        elif degree == 1:
            extras = range(2 * BOTH)  # a CX can only have this one
        else:
            extras = range(2 * OWN)  # every mask of the four extras
        for chosen in combinations((1, 2, 4), degree):  # wires, as bits
            for negated in map(sum, product(*((0, bit) for bit in chosen))):  # each subset of them
                cube = Cube(sum(chosen) ^ negated, negated)
                if degree + controls <= 3:
                    yield [Rewrite(SIGN, cube)]
                if degree == 2 or (degree == 1 and not negated):
                    for target in set_bits(0b111 ^ cube.support):
                        yield [Rewrite(target, cube, extra) for extra in extras]


def _effect(step: Rewrite, kind: int) -> Counter[_Quantity]:
    """Return what a step adds to the measure, as a factor for each quantity.

    For a toggle with extras, return only what the extras add. Each of the 27 XORs is the same
    `part` of the table before and after the step, but afterwards it has the value that the XOR
    `source` had before. So the measure of the one is taken away, and that of the other is added.
    """
    effect, flip = Counter[_Quantity](), _flip(step)
    for part, order in _parts():
        source = _source(part, step, kind)
        if (source & flip).bit_count() % 2:  # an odd number of its cofactors is negated
            effect[_Quantity(source, order, negates=True)] += 1
        if not step.extras:
            old = _folded(part) if kind == FILL else part
            effect[_Quantity(old, order)] -= bool(old)  # an XOR of no cofactors measures 0
            effect[_Quantity(source, order)] += bool(source)
    return effect


@cache
def _parts() -> list[tuple[int, int]]:
    """Return the 27 XORs whose measures add up to the whole: a mask of cofactors, and an order."""
    masks = simplicity.entries(1 << np.arange(8))
    return list(zip(masks.tolist(), simplicity.orders(3).tolist()))


def _folded(cofactors: int) -> int:
    """Return the same XOR within `_SQUARE`, for a table that does not depend on wire 2.

    That is so before a fill. The cofactors x and x + 4 are then equal, and cancel if both occur.
    """
    return (cofactors ^ cofactors >> 4) & _SQUARE


def _source(after: int, step: Rewrite, kind: int) -> int:
    """Return the cofactors before a step that XOR to the cofactors `after` it.

    Where a clean wire t holds a product, f ⊕ (t ⊕ product)·g is the same function as f. With g the
    second derivative by the product's wires, it has t wherever f had the product.
    """
    if step.target == SIGN:
        return after
    if kind == PLAIN:
        return tables.toggled(after, 3, step.target, tables.product(3, *step.cube))
    differs = tables.product(3, *step.cube) ^ tables.product(3, 1 << step.target)
    # g is the XOR of `_SQUARE`, and is added to each cofactor in which t and the product differ.
    has_g = (after & differs).bit_count() % 2
    return _folded(after) ^ _SQUARE if has_g else _folded(after)


def _flip(step: Rewrite) -> int:
    """Return the table of the sign that a step applies, before it toggles."""
    cube = tables.product(3, *step.cube)
    if step.target == SIGN:
        return cube
    target = tables.product(3, 1 << step.target)
    literals_xor = 0  # a ⊕ b, for the toggle t ^= a·b
    for wire in step.cube.wires:
        bit = 1 << wire
        literals_xor ^= tables.product(3, step.cube.positive & bit, step.cube.negative & bit)
    both = cube if step.cube.degree == 2 else cube & target
    choices = {BOTH: both, CROSS: target & literals_xor, TRIPLE: target & cube, OWN: target}
    flip = 0
    for extra, table in choices.items():
        if step.extras & extra:
            flip ^= table
    return flip
