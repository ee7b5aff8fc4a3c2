"""A tuned search, and the table of candidates that it was chosen from.

These are the objects that a user gets from `tune`, after `choice.py` has made the choice. A
`Candidate` is one row of the table: a search that was compiled, with its figures. A `Tuning` is the
whole table, which it can print, and `Tuning.search` builds the search of its first row. That search
is a `Tuned`: an ordinary Grover or block search that carries the table as its `tuning`.

A `Goal` (`goals.py`) holds the name of the user's aim, "success", "queries" or "time", with the
numbers of items and solutions. `AIMS` maps each such name to a phrase, such as "the highest
success".
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TypeVar

from groverkit.compiler.iterations import rounded
from groverkit.compiler.tuning.goals import AIMS, Goal
from groverkit.search import BlockSearch, Grover, Search, theory
from groverkit.search.block_amplitudes import Block
from groverkit.search.block_search import steps_text
from groverkit.search.marker import Marker
from groverkit.support.summary import Summarised, Summary
from groverkit.synthesis import Oracle

T = TypeVar("T", bound="Tuned")


@dataclass(frozen=True)
class Candidate:
    """A search that was compiled and compared.

    - `steps` has the inputs that each step diffuses. The search is `plain` if it is Grover's.
    - `ideal` and `predicted` are its success without noise and with it.
    - `classical` is the success of classical search with as many queries.
    - `shares_work` says that what one query computed stays in place for the next.
    - `seconds` is the device time of a shot.
    """

    steps: tuple[Block, ...]
    plain: bool
    two_qubit_gates: int
    ideal: float
    predicted: float
    classical: float
    shares_work: bool
    seconds: float

    @property
    def queries(self) -> int:
        """The number of oracle calls."""
        return len(self.steps)

    @property
    def expected_queries(self) -> float:
        """The queries for a checked solution: each shot's answer takes one more to check."""
        return self._for_a_solution(self.queries + 1)

    @property
    def expected_seconds(self) -> float:
        """The device time for a solution."""
        return self._for_a_solution(self.seconds)

    def _for_a_solution(self, cost: float) -> float:
        return cost / self.predicted if self.predicted > 0 else math.inf


@dataclass(frozen=True, repr=False)
class Tuning(Summarised):
    """The `candidates` for a backend, the chosen one first; none if it has no error rates.

    `predicted` is the success of the very circuit that a run on that backend compiles.
    """

    backend: str
    _goal: Goal
    candidates: tuple[Candidate, ...] = ()
    predicted: float | None = None

    @property
    def goal(self) -> str:
        """What was aimed at: "success", "queries" or "time"."""
        return self._goal.name

    @property
    def classical_queries(self) -> float:
        """The queries that classical search expects to make until it holds a solution."""
        return theory.classical_queries(self._goal.items, self._goal.solutions)

    def classical_success(self, queries: int) -> float:
        """Return the success of classical search with this many queries."""
        return self._goal.classical(queries)

    def search(self, oracle: Marker | Oracle, solutions: int | None = None) -> Tuned:
        """Return the chosen search with this oracle, and with the number of `solutions` if given.

        Without candidates, that is Grover's search at the length that suits the goal without noise.
        """
        # A length of None leaves the number of iterations to `Grover`'s default. `or None` does the
        # same for a length of 0, which means that no iteration helps.
        found: Tuned
        if not self.candidates:
            length = None if self.goal == "success" else self._goal.noiseless_iterations()
            found = TunedGrover(oracle, length or None, solutions=solutions)
        elif (chosen := self.candidates[0]).plain:
            found = TunedGrover(oracle, chosen.queries or None, solutions=solutions)
        else:
            found = TunedBlockSearch(oracle, chosen.steps, solutions=solutions)
        found.tuning = self
        return found

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the table must know. Results keep the first of these."""
        rows, aim = self.candidates, AIMS[self.goal]
        if not rows:
            length = ", at the length with the fewest expected queries" * (self.goal != "success")
            plain = f"so this is plain Grover search{length}"
            return (f"{self.backend} has no error rates to tune for, {plain}.",)
        notes = [
            f"The search was tuned for {self.backend}, for {aim}. The choice used the error rates, "
            "the oracle's gates and the number of solutions, but not where the solutions are.",
            "More queries raise the classical rate too, so compare each row with its own. Rows "
            "that beat it come first."
            if rows[0].predicted > rows[0].classical
            else "No candidate is predicted to beat classical search with as many queries.",
        ]
        if any(row.shares_work for row in rows):
            notes.append(
                "Where work is shared, one query leaves what it computed in place for the next, "
                "which a black-box oracle would not allow. With frames = false (--separate), "
                "tuning keeps every query whole."
            )
        if self._goal.solutions > 1 and not all(row.plain for row in rows):
            notes.append(
                "The success of a block search depends on where its solutions lie. Its row is for "
                "the least favourable of several arrangements, and must win by a margin."
            )
        return tuple(notes)

    def summary(self) -> Summary:
        header = ("", "Queries", "Two-qubit gates", "Ideal", "Predicted", "Classical")
        costs = ["Expected queries"]
        if self.goal == "time":
            costs.append("Expected time")
        rows = tuple(self._row(row, chosen=not i) for i, row in enumerate(self.candidates))
        facts = [("Goal", AIMS[self.goal])]
        if self.predicted is not None:
            facts.append(("Predicted success", rounded(self.predicted)))
        title = f"Tuning for {self.backend}"
        return Summary(title, tuple(facts), (*header, *costs, "Work", "Steps"), rows, self.notes)

    def _row(self, row: Candidate, *, chosen: bool) -> tuple[str, ...]:
        """Return one candidate's cells, in the order of the header in `summary`."""
        time = [f"{1e6 * row.expected_seconds:,.1f} µs"] if self.goal == "time" else []
        return (
            "chosen" if chosen else "",
            f"{row.queries:,}",
            f"{row.two_qubit_gates:,}",
            *map(rounded, (row.ideal, row.predicted, row.classical)),
            f"{row.expected_queries:,.1f} against {self.classical_queries:,.1f}",
            *time,
            "shared" if row.shares_work else "whole",
            "plain Grover" if row.plain else steps_text(row.steps),
        )

    def __repr__(self) -> str:
        return f"<tuning for {self.backend}: {len(self.candidates)} candidates>"


class Tuned(Search):
    """A search that `tune` chose. `tuning` is None once its length has been changed."""

    tuning: Tuning | None = None

    @property
    def steps(self) -> tuple[Block, ...]:
        """For each step, the inputs that it diffuses after its query."""
        return (tuple(range(self.num_vars)),) * self.iterations

    def with_iterations(self: T, iterations: int) -> T:
        twin = super().with_iterations(iterations)
        twin.tuning = self.tuning if twin.iterations == self.iterations else None
        return twin

    def _planned_with_count(self) -> bool:
        """Say that the steps were chosen from the number of solutions, as tuning always does."""
        return True

    def _own_notes(self) -> tuple[str, ...]:
        return (*super()._own_notes(), *(self.tuning.notes[:1] if self.tuning else ()))

    def summary(self) -> Summary:
        own = super().summary()
        if self.tuning is None:
            return own
        table = self.tuning.summary()
        facts, notes = own.facts + table.facts, own.notes + table.notes[1:]
        return replace(own, facts=facts, header=table.header, rows=table.rows, notes=notes)


class TunedGrover(Tuned, Grover):
    """Grover's search, where no block search promised more."""


class TunedBlockSearch(Tuned, BlockSearch):
    """A block search that was chosen for a backend."""

    @property
    def steps(self) -> tuple[Block, ...]:
        return self._blocks
