"""The results of `find` and `find_all`.

`Found` and `FoundAll` are frozen records that `finding.py` fills in. The code here only presents
them: it decodes bit strings into named values, works out what a classical search would have cost,
and writes the printed summary. The counts of queries and the notes come from the base class
`Outcome`. A *miss* is giving up although a solution is still there to be found.
"""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_UP, Context
from typing import Any

from groverkit.algorithms.outcome import Outcome
from groverkit.logic import BooleanFunction
from groverkit.search import Search, theory
from groverkit.search.wording import percent
from groverkit.support.summary import Summary
from groverkit.support.words import plural

_ROWS = 32  # solutions that a summary lists


@dataclass(frozen=True, repr=False)
class Found(Outcome):
    """A checked `solution` as a bit string, or None.

    With None, `miss_probability` bounds the chance of that answer if there is a solution. Under
    noise it is 1, which says that no bound is known.
    """

    search: Search
    solution: str | None
    miss_probability: float

    @property
    def assignment(self) -> dict[str, int] | None:
        """The solution by name: the value of each integer, or else of each variable."""
        return None if self.solution is None else _function(self.search).decode(self.solution)

    @property
    def classical_queries(self) -> float:
        """The expected tries of a classical search. For this alone, the solutions are counted."""
        return theory.classical_queries(self.search.items, self.search.solutions)

    def __bool__(self) -> bool:
        return self.solution is not None

    def summary(self) -> Summary:
        answer, fact = "none found", miss_fact(self.miss_probability)
        if self.solution is not None:
            answer, fact = _function(self.search).describe(self.solution), ("Bits", self.solution)
        return Summary(
            "Search for a solution",
            (fact, *self.work_facts("expected, trying items in random order")),
            answer=(f"Solution: {answer}",),
            notes=self._shown_notes(counted=True),
            details=self._work_details(),
        )

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"assignment": self.assignment}

    def __repr__(self) -> str:
        answer = "none found" if self.solution is None else answer_text(self.search, self.solution)
        return f"<Found: {answer} in {plural(self.queries, 'query')}>"


@dataclass(frozen=True, repr=False)
class FoundAll(Outcome):
    """Checked `solutions` in rising order.

    `miss_probability` bounds the chance of leaving one out. It is 1 where no bound is known.
    """

    search: Search
    solutions: tuple[str, ...]
    miss_probability: float

    @property
    def assignments(self) -> list[dict[str, int]]:
        """Each solution by name: the value of each integer, or else of each variable."""
        return [_function(self.search).decode(x) for x in self.solutions]

    @property
    def _cut_short(self) -> bool:
        """Whether a limit or an interruption ended the run after some solutions were found."""
        return self.stopped_early and self.miss_probability == 1 and bool(self.solutions)

    @property
    def classical_queries(self) -> float:
        """A classical search must try every item; if cut short, it stops at as many solutions."""
        if not self._cut_short:
            return theory.classical_queries(self.search.items, 0)
        each = theory.classical_queries(self.search.items, self.search.solutions)
        return len(self.solutions) * each

    def summary(self) -> Summary:
        short, listed = self._cut_short, self.solutions[:_ROWS]
        answer = [f"Solutions found: {len(self.solutions):,}"]
        answer += [f"{_function(self.search).describe(bits)}  (bits {bits})" for bits in listed]
        if more := len(self.solutions) - len(listed):
            answer.append(f"and {more:,} more: .solutions (--json) has them all.")
        facts = (
            ("Chance of a miss", miss_text(self.miss_probability)),
            *self.work_facts("expected, to find as many" if short else "trying every item"),
        )
        return Summary(
            "Search for all solutions",
            facts,
            answer=tuple(answer),
            notes=self._shown_notes(counted=short),
            details=self._work_details(),
        )

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"assignments": self.assignments}

    def __repr__(self) -> str:
        found = plural(len(self.solutions), "solution")
        return f"<FoundAll: {found} in {plural(self.queries, 'query')}>"


def miss_text(miss: float) -> str:
    """Return a bound on the chance of a miss in words, rounded up to two digits.

    A bound of 1 says nothing. The result's notes then tell why there is no better one.
    """
    if miss == 1:
        return "not bounded"
    rounded_up = Context(prec=2, rounding=ROUND_UP).create_decimal(f"{miss:.9g}")
    return f"at most {percent(float(rounded_up))}" if miss else "none"


def miss_fact(miss: float) -> tuple[str, str]:
    """Return the line of a summary for a search that found nothing."""
    return "Chance of a miss", f"{miss_text(miss)}, if there is one"


def answer_text(search: Search, bits: str) -> str:
    """Return a solution in short: as numbers if the problem has integers, and else as bits."""
    function = _function(search)
    return function.describe(bits) if function.integers else bits


def _function(search: Search) -> BooleanFunction:
    return search.kit.marker.known_function("Naming a solution")
