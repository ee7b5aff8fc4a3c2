"""The inputs that a search covers, which are called its *items*.

They need not be all values of the variables. An integer in 0..4 takes three bits, but only five of
their eight values are items:

>>> domain = Domain((Span(first=0, width=3, size=5),))
>>> domain.size, 4 in domain, 5 in domain
(5, True, False)

A `Domain` has one `Span` for each integer of a problem, or one for all variables if there are no
integers. A search uses it to know how many items there are, and which solutions lie among them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.logic.formula import Formula, FormulaBuilder
from groverkit.logic.function import BooleanFunction


class Span(NamedTuple):
    """The `width` variables from `first` up, which spell a number below `size`."""

    first: int
    width: int
    size: int


@dataclass(frozen=True)
class Domain:
    """The inputs in which every span holds a valid number. The spans cover all the variables."""

    spans: tuple[Span, ...]

    @classmethod
    def of(
        cls, function: BooleanFunction | None, num_vars: int, items: int | None = None
    ) -> Domain:
        """Return the valid values of a function's integers, or else the inputs below `items`."""
        if function is None or not function.integers:
            return cls((Span(0, num_vars, 1 << num_vars if items is None else items),))
        spans = [Span(i.first, i.width, i.size) for i in function.integers if i.width]
        used = sum(span.width for span in spans)  # less than all if no integer has a choice
        if used < num_vars:
            spans.append(Span(used, num_vars - used, 1))  # the spare variables must be 0
        return cls(tuple(spans))

    @property
    def size(self) -> int:
        """The number of items."""
        return math.prod(span.size for span in self.spans)

    @property
    def whole(self) -> bool:
        """Whether every input is an item."""
        return all(size == 1 << width for _, width, size in self.spans)

    def __contains__(self, x: int) -> bool:
        return all((x >> first) % (1 << width) < size for first, width, size in self.spans)

    def item(self, index: int) -> int:
        """Return the input at a place in the rising order of the items."""
        x = 0
        for first, _, size in self.spans:
            index, value = divmod(index, size)
            x |= value << first
        return x

    def mask(self) -> NDArray[np.bool_]:
        """Return, for each input, whether it is an item."""
        inside = np.zeros([1 << span.width for span in reversed(self.spans)], np.bool_)
        inside[tuple(slice(span.size) for span in reversed(self.spans))] = True
        return inside.ravel()

    def restricted(self, formula: Formula) -> Formula:
        """Return the formula that is true on the items where `formula` is."""
        if self.whole:
            return formula
        builder = FormulaBuilder(formula.num_vars)
        conditions = [builder.include(formula)]
        for first, width, size in self.spans:
            if size < 1 << width:
                # Compare from bit 0 up. `less` says that the span's bits so far spell less than
                # those of `size`. Variable v has the literal v + 1.
                less = builder.constant(False)
                for i in range(width):
                    less = builder.add("or" if size >> i & 1 else "and", (-(first + i + 1), less))
                conditions.append(less)
        return builder.build(builder.add("and", conditions))
