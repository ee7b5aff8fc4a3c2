"""Outcomes of a noiseless run whose oracle is applied as one diagonal, not gate by gate.

Up to some size, every amplitude is followed. Past that, we use that a plain Grover search gives all
solutions one probability, and all other items another. A shot first draws whether it succeeds, by
the closed form in the number of solutions, and then draws an item of that kind.

An algorithm's `Runner` takes this *shortcut* when a noiseless circuit would take too long to
simulate gate by gate. `Shortcut.draw` then stands in for the backend. It takes a search, or the
phase estimation circuit of quantum counting, and returns counts with the distribution that the
circuit would give.
"""

from __future__ import annotations

import random
from bisect import bisect_right
from collections import Counter
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from groverkit.search import Search, plane, simulate
from groverkit.search.counting_circuit import CountingCircuit
from groverkit.search.plane import Iterations
from groverkit.search.stages import StageKit

COUNTED_NOTE = (
    "At this size the simulation did not follow the amplitudes. It counted the solutions "
    "classically, and drew each outcome from the exact distribution for that count. The algorithm "
    "saw only those outcomes."
)
LARGE_VARS = 18  # from here on, following every amplitude through a hundred rounds takes too long


def counts_classically(item: Search | CountingCircuit) -> bool:
    """Say whether outcomes are drawn from a closed form in the number of solutions.

    The simulation then has to count the solutions, and the result says so with `COUNTED_NOTE`.
    """
    if isinstance(item, CountingCircuit):
        return not simulate.stepwise(item.kit, item.queries)
    large = item.num_vars >= LARGE_VARS or not simulate.stepwise(item.kit, item.iterations)
    return large and item.uniform


class Shortcut:
    """Draws outcomes of plain Grover searches and of counting circuits.

    It keeps the solutions of the last search, which many rounds share.
    """

    def __init__(self, generator: random.Random) -> None:
        self._random = generator
        self._last: tuple[StageKit, NDArray[np.intp]] | None = None

    def draw(self, item: Search | CountingCircuit, shots: int) -> dict[int, int]:
        """Return how often each measured value comes up in so many shots."""
        if isinstance(item, Search) and counts_classically(item):
            return self._draw_by_formula(item, shots)
        cumulative = item.ideal_probabilities().cumsum()
        draws = [self._random.random() * cumulative[-1] for _ in range(shots)]
        return Counter(cumulative.searchsorted(draws, "right").tolist())

    def _draw_by_formula(self, search: Search, shots: int) -> dict[int, int]:
        """Draw the shots of a plain Grover search, without an array of all probabilities.

        Each shot is a random solution with the search's chance of success, and otherwise a random
        one of the other items.
        """
        if self._last is None or self._last[0] is not search.kit:
            self._last = search.kit, simulate.solutions(search.kit)
        solutions, domain = self._last[1], search.kit.domain
        others = search.items - solutions.size
        good, _ = plane.evolve(
            Fraction(solutions.size, search.items), [Iterations(search.iterations)]
        )
        success = float(abs(good) ** 2) if others else 1.0

        def others_up_to(place: int) -> int:
            """Return how many of the items number 0 to `place` are not solutions."""
            return place + 1 - int(solutions.searchsorted(domain.item(place), "right"))

        def outcome() -> int:
            if solutions.size and self._random.random() < success:
                return int(solutions[self._random.randrange(solutions.size)])
            # The non-solutions are not listed, so the one of this rank is found by bisection.
            rank = self._random.randrange(others)
            return domain.item(bisect_right(range(search.items), rank, key=others_up_to))

        return Counter(outcome() for _ in range(shots))
