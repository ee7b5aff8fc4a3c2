"""Groups a function's conditions into a few labelled blocks, for the drawing of its oracle.

A *condition* is one operand of the AND at the top of the function, and a *block* is a box in the
drawing that stands for one condition or several. A `Listing` has each condition written as text.
`drafts.py` then asks it for at most so many blocks, and it cuts the list into groups of nearly
equal length and finds a label for each that fits.

>>> import groverkit as gk
>>> f = gk.problem("a, b, c in 0..3; a != b; b < c; a + c == 4")
>>> listing = Listing(f, room=20)
>>> [block.label for block in listing.blocks(most=2)]
['a != b', 'b < c and a + c == 4']
>>> listing.blocks(most=1)
[Block(label='a != b and 2 more', reads=(0, 1, 2, 3, 4, 5))]
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from operator import or_
from typing import NamedTuple

from groverkit.logic import BooleanFunction, Problem
from groverkit.logic.bits import set_bits
from groverkit.plots.conditions.formula_phrases import formula_conditions
from groverkit.plots.conditions.phrases import Binding, Condition, Phrase, infix
from groverkit.plots.conditions.term_phrases import term_conditions

_OVERHANG = 12  # letters by which a lone condition may exceed the room, for its right-hand side


class Block(NamedTuple):
    """A box that flips a qubit of its own where `label` is true. It `reads` these variables."""

    label: str
    reads: tuple[int, ...]


class Listing:
    """The conditions whose AND is a function, each written in about `room` letters."""

    def __init__(self, function: BooleanFunction, room: int) -> None:
        self._room = room
        if isinstance(function, Problem):
            self._and, self._conditions = "and", term_conditions(function.graph, room)
        else:
            found = formula_conditions(function.formula, function.variables, room)
            self._and, self._conditions = "&", found

    def blocks(self, most: int) -> list[Block]:
        """Return up to `most` blocks, in order. Neighbouring conditions share one if they must."""
        total = len(self._conditions)
        count = min(most, total)
        blocks = []
        for start, stop in pairwise(number * total // (count or 1) for number in range(count + 1)):
            group = self._conditions[start:stop]
            reads = reduce(or_, (condition.reads for condition in group))  # a mask of variables
            label = " ".join(self._label(group, start + 1).split())  # a name may hold a new line
            blocks.append(Block(label, tuple(set_bits(reads))))
        return blocks

    def _label(self, group: Sequence[Condition], number: int) -> str:
        """Return the label of a group whose first condition is the `number`-th of the function.

        It is the first of these that fits: the conditions in full, "a != b and 2 more", and "3
        conditions". A lone condition that is too long is called "condition 5".
        """
        first, more = group[0].phrase, len(group) - 1
        if not more:
            fits = first is not None and len(first.text) <= self._room + _OVERHANG
            return first.text if first and fits else f"condition {number}"
        joined = infix(self._and, [condition.phrase for condition in group], self._room)
        if joined and joined.whole:
            return joined.text
        if first and len(text := f"{_set_apart(first)} and {more:,} more") <= self._room:
            return text
        return f"{len(group):,} conditions"


def _set_apart(phrase: Phrase) -> str:
    """Bracket an OR, so that "and 2 more" is not read as a part of it."""
    return f"({phrase.text})" if phrase.binding in (Binding.OR, Binding.BAR) else phrase.text
