"""The number of solutions among a search's items, and where that number came from.

Each `Search` holds a `Tally`, and needs its number to choose the iterations and to predict success.
The *items* are the inputs that are searched.

- If the user gave no count, `_count` counts: in the list of marked states, in the truth table if
  that is small enough, and else with a solver that counts the solutions of a formula.
- If the user gave one, as `solutions=`, it is a *claim*. The circuit is planned with it. `_check`
  tests it as far as that is cheap, and if it is wrong, the predictions use the true count and the
  user gets a warning.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groverkit.logic import BooleanFunction, Marked, Problem, solver
from groverkit.logic.domain import Domain
from groverkit.logic.formula import Formula
from groverkit.logic.function import MAX_TABLE_VARS
from groverkit.logic.model_counting import Uncounted
from groverkit.search.marker import Marker
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.progress import progress

COUNT_SECONDS = 20  # for counting the solutions of a formula that is too wide for a truth table
_RECOUNT_SECONDS = 5  # the same, after a claim has turned out too low
# To check a user's count, the SAT solver lists at most so many solutions, within so many conflicts.
_CHECK_SOLUTIONS = 256
_CHECK_CONFLICTS = 20_000


@dataclass(frozen=True, eq=False)
class Tally:
    """The number of solutions, which is counted when it is first asked for.

    `marker` holds the oracle and its function, and `domain` says which inputs are items. `claimed`
    is the user's count, or None. `excluded` is the number of solutions that `find_all` has found
    already, which no longer count.
    """

    marker: Marker
    domain: Domain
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
        """The true count, or None if there is a claim that could not be checked."""
        if self.claimed is None:
            function = self.marker.known_function("Without solutions=, counting")
            return _count(function, self.domain) - self.excluded
        if self.marker.function is None:
            return None
        found = _check(self.marker.function, self.domain, self.claimed)
        if found not in (None, self.claimed):
            warn(self._mismatch(found))
        return found

    def note(self, planned_with: bool) -> str:
        """Return a sentence on where the count came from.

        `planned_with` says that the count decided the circuit, and not just the predictions.
        """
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


def _count(function: BooleanFunction, domain: Domain) -> int:
    """Count the items on which a function is true, or raise if that takes too long."""
    with progress("Counting the solutions classically"):
        if isinstance(function, Marked):
            return sum(x in domain for x in function.states)
        if function.num_vars <= MAX_TABLE_VARS:
            if domain.whole:
                return function.count()
            return int(np.count_nonzero(function.values() & domain.mask()))
        try:
            return solver.count(_on_items(function, domain), COUNT_SECONDS)
        except Uncounted as error:
            raise GroverkitError(
                f"{error} Give their number with solutions= (--solutions), or use gk.find "
                "(groverkit find), which needs no count."
            ) from None


def _on_items(function: BooleanFunction, domain: Domain) -> Formula:
    """Return the formula of the solutions among the items. A problem's holds its ranges already."""
    if isinstance(function, Problem):
        return function.formula
    return domain.restricted(function.formula)


def _check(function: BooleanFunction, domain: Domain, claimed: int) -> int | None:
    """Return the true count, to compare with a claim, or None if it is not cheap to find.

    For a wide formula, a SAT solver lists a few solutions. If those are all, that is the count. If
    they are already more than claimed, the claim is wrong, and a full count is worth a short try.
    """
    if isinstance(function, Marked) or function.num_vars <= MAX_TABLE_VARS:
        return _count(function, domain)
    formula = _on_items(function, domain)
    found, complete = solver.solve(formula, _CHECK_SOLUTIONS, _CHECK_CONFLICTS)
    if complete:
        return len(found)
    if len(found) <= claimed:
        return None
    try:
        with progress("Counting the solutions classically"):
            return solver.count(formula, _RECOUNT_SECONDS)
    except Uncounted:
        warn(
            f"solutions={claimed} was given, but a classical check finds at least {len(found)}, "
            f"and cannot count them all. The ideal and classical rates are those of {claimed}, so "
            "they are wrong. gk.find (groverkit find) needs no count."
        )
        return None
