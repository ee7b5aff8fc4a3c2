"""The number of solutions among a search's items, and where that number came from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groverkit.logic import BooleanFunction, Marked, solver
from groverkit.logic.formula import Formula, FormulaBuilder
from groverkit.logic.function import MAX_TABLE_VARS
from groverkit.search.marker import Marker
from groverkit.support.errors import warn
from groverkit.support.progress import progress

_CHECK_SOLUTIONS = 256
_CHECK_CONFLICTS = 20_000


@dataclass(frozen=True, eq=False)
class Tally:
    """Counts when first asked. `claimed` is the user's count, checked where that is cheap."""

    marker: Marker
    items: int
    claimed: int | None
    excluded: int = 0

    @property
    def planned(self) -> int:
        """The count to plan the circuit with: a claim is used as it is."""
        return self.count if self.claimed is None else self.claimed

    @property
    def count(self) -> int:
        """The count for predictions: the true one, unless a claim could not be checked."""
        return self.planned if self._found is None else self._found

    @cached_property
    def _found(self) -> int | None:
        if self.claimed is None:
            function = self.marker.known_function("Without solutions=, counting")
            return _count(function, self.items) - self.excluded
        if self.marker.function is None:
            return None
        found = _check(self.marker.function, self.items, self.claimed)
        if found not in (None, self.claimed):
            warn(self._mismatch(found))
        return found

    def note(self, planned_with: bool) -> str:
        """Say where the count came from. `planned_with`: it decided the circuit."""
        if self.claimed is None:
            use = "to plan the search and predict" if planned_with else "only to predict"
            return f"The solutions were counted classically, {use} its success."
        if self._found is None:
            return f"The ideal and classical rates rest on solutions={self.claimed}, unchecked."
        if self._found != self.claimed:
            return self._mismatch(self._found)
        return f"The count of {self.claimed:,} was given, and a classical check agrees."

    def _mismatch(self, found: int | None) -> str:
        return (
            f"solutions={self.claimed} was given, but a classical check finds {found}. "
            f"The ideal and classical rates are those of {found}."
        )


def _count(function: BooleanFunction, items: int) -> int:
    with progress("Counting the solutions classically"):
        if items == 1 << function.num_vars:
            return function.count()
        if isinstance(function, Marked):
            return sum(x < items for x in function.states)
        if function.num_vars <= MAX_TABLE_VARS:
            return int(np.count_nonzero(function.values()[:items]))
        return solver.count(_below(function, items))


def _check(function: BooleanFunction, items: int, claimed: int) -> int | None:
    """Return the true count if it takes little work, or if the claim proves too low."""
    if isinstance(function, Marked) or function.num_vars <= MAX_TABLE_VARS:
        return _count(function, items)
    found, complete = solver.solve(_below(function, items), _CHECK_SOLUTIONS, _CHECK_CONFLICTS)
    if complete:
        return len(found)
    return _count(function, items) if len(found) > claimed else None


def _below(function: BooleanFunction, items: int) -> Formula:
    """Return the formula of f(x) and x < items."""
    if items == 1 << function.num_vars:
        return function.formula
    builder = FormulaBuilder(function.num_vars)
    less = builder.constant(False)
    for i in range(function.num_vars):
        less = builder.add("or" if items >> i & 1 else "and", (-(i + 1), less))
    return builder.build(builder.add("and", (builder.include(function.formula), less)))
