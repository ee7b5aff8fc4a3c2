"""The results of `find` and `find_all`."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_UP, Context

from groverkit.algorithms.outcome import Outcome
from groverkit.search import Search, theory
from groverkit.search.wording import percent
from groverkit.support.summary import Summary
from groverkit.support.words import plural

_ROWS = 32
COUNTED_NOTE = "The solutions were counted afterwards, for the classical figure alone."


@dataclass(frozen=True, repr=False)
class Found(Outcome):
    """A checked `solution` as a bit string, or None.

    With None, `miss_probability` bounds the chance of that answer if there is a solution.
    """

    search: Search
    solution: str | None
    miss_probability: float

    @property
    def classical_queries(self) -> float:
        """The expected tries of a classical search. For this alone, the solutions are counted."""
        return theory.classical_queries(self.search.items, self.search.solutions)

    def __bool__(self) -> bool:
        return self.solution is not None

    def summary(self) -> Summary:
        facts = [("Solution", self.solution or "none found")]
        if self.solution is None:
            facts.append(
                ("Chance of a miss", f"{miss_text(self.miss_probability)}, if there is one")
            )
        else:
            facts.append(("Assignment", _describe(self.search, self.solution)))
        facts += self.work_facts("expected, trying items in random order")
        return Summary("Search for a solution", tuple(facts), notes=(*self.notes, COUNTED_NOTE))

    def __repr__(self) -> str:
        return f"<Found: {self.solution or 'no solution'} in {plural(self.queries, 'query')}>"


@dataclass(frozen=True, repr=False)
class FoundAll(Outcome):
    """Checked `solutions` in rising order. `miss_probability` bounds the chance of leaving one."""

    search: Search
    solutions: tuple[str, ...]
    miss_probability: float

    @property
    def classical_queries(self) -> float:
        """A classical search must try every item; if cut short, it stops at as many solutions."""
        if self.miss_probability < 1 or not self.solutions:
            return theory.classical_queries(self.search.items, 0)
        each = theory.classical_queries(self.search.items, self.search.solutions)
        return len(self.solutions) * each

    def summary(self) -> Summary:
        short = self.miss_probability == 1 and bool(self.solutions)
        facts = (
            ("Solutions found", f"{len(self.solutions):,}"),
            ("Chance of a miss", miss_text(self.miss_probability)),
            *self.work_facts("expected, to find as many" if short else "trying every item"),
        )
        rows = tuple((x, _describe(self.search, x)) for x in self.solutions[:_ROWS])
        notes = [*self.notes, COUNTED_NOTE] if short else [*self.notes]
        if len(self.solutions) > _ROWS:
            notes.insert(0, f"These are the first {_ROWS}: .solutions (--json) has them all.")
        header = ("Solution", "Assignment")
        return Summary("Search for all solutions", facts, header, rows, tuple(notes))

    def __repr__(self) -> str:
        found = plural(len(self.solutions), "solution")
        return f"<FoundAll: {found} in {plural(self.queries, 'query')}>"


def miss_text(miss: float) -> str:
    """Return a bound on the chance of a miss, rounded up."""
    if miss == 1:
        return "not bounded, as the search stopped early"
    rounded_up = Context(prec=2, rounding=ROUND_UP).create_decimal(f"{miss:.9g}")
    return f"at most {percent(float(rounded_up))}" if miss else "none"


def _describe(search: Search, bits: str) -> str:
    return search.function.describe(bits) if search.function else bits
