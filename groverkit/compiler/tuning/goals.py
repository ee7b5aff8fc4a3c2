"""What tuning aims at, and how it tells the better of two searches.

A `Prospect` is the figures expected of a search. A `Goal` gives it a *merit*, which is its score by
the user's aim, and a *standing* against classical search. `contest.py` ranks searches by their
standing first, and then by their merit.

Of these two searches among 16 items, the longer succeeds more often, but the shorter needs fewer
queries for a solution:

>>> short, long = Prospect(queries=2, success=0.73, seconds=1), Prospect(4, 0.84, 1)
>>> for name in ("success", "queries"):
...     print(max(short, long, key=Goal(name, items=16, solutions=1, chance=1 / 16).rank).queries)
4
2
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from groverkit.search import theory

AIMS = {
    "success": "the highest success",
    "queries": "the fewest expected queries",
    "time": "the least device time",
}
_CLEAR_LEAD = 1.05  # times the classical rate: about as much as a prediction may be off
_DIGITS = 9  # that a merit keeps, so that ties fall alike on every machine
_CHEAPEST_ANGLE = 1.1656  # solves tan x = 2x, where sin²x / x is greatest


class Prospect(NamedTuple):
    """What is expected of one shot of a search."""

    queries: int
    success: float
    seconds: float


class Standing(IntEnum):
    """How a search fares against classical search with as many queries."""

    NO_WIN = 0
    NARROW_WIN = 1
    CLEAR_WIN = 2


@dataclass(frozen=True)
class Goal:
    """The aim called `name`, a key of `AIMS`, for a search with `solutions` among `items`.

    `chance` is the probability that random bits are a solution.
    """

    name: str
    items: int
    solutions: int
    chance: float

    def merit(self, prospect: Prospect) -> float:
        """Return a search's score by this goal. Higher is better.

        For "success", that is its lead over chance. For "queries" and "time", it is the solutions
        found per query or per second. Checking a shot's answer counts as one more query.
        """
        queries, success, seconds = prospect
        cost = queries + 1 if self.name == "queries" else seconds
        merit = success - self.chance if self.name == "success" else success / cost
        return float(f"{merit:.{_DIGITS}g}")

    def classical(self, queries: int) -> float:
        """Return the success of classical search with this many queries."""
        return theory.classical_success(self.items, self.solutions, queries)

    def standing(self, prospect: Prospect) -> Standing:
        """Say whether the search beats classical search, and whether by a safe margin."""
        classical = self.classical(prospect.queries)
        if prospect.success > _CLEAR_LEAD * classical:
            return Standing.CLEAR_WIN
        return Standing.NARROW_WIN if prospect.success > classical else Standing.NO_WIN

    def rank(self, prospect: Prospect) -> tuple[Standing, float, int]:
        """Return a key that is greatest for the best search. No merit makes up for a loss."""
        return self.standing(prospect), self.merit(prospect), -prospect.queries

    def noiseless_iterations(self) -> int:
        """Return the best length of Grover's search where there is no noise.

        The last iterations add little success, so they do not pay in queries or in time.
        """
        most = theory.best_iterations(self.items, self.solutions)
        if self.name == "success" or most <= 1:
            return most
        # Each iteration turns the state by twice `theory.angle`. At the total angle x, the success
        # is sin²x and the queries are about proportional to x. So try the lengths around the x at
        # which sin²x / x is greatest.
        near = math.floor(_CHEAPEST_ANGLE / (2 * theory.angle(self.items, self.solutions)))
        lengths = range(max(1, near - 1), min(most, near + 1) + 1)
        return max(lengths, key=lambda k: theory.success(self.items, self.solutions, k) / (k + 1))
