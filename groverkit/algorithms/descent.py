"""Searching again and again for something better than the best so far.

Dürr and Høyer, "A quantum algorithm for finding the minimum" (quant-ph/9607014). In go an item to
start from and a way to search for better ones, and out comes the best item found. The best value so
far is the *threshold*. In the table 7, 2, 9, 4, a start at 7 gives a search that marks 2 and 4. If
that finds 4, the next one marks only 2, and the one after that finds nothing.

In place of the paper's fixed budget, the run ends when a search for a better item gives up. The
r-th best of N items becomes the threshold with probability at most 1/r (their lemma 1). So fewer
than ln N searches are expected to start from an item that is not the best, and each may give up
wrongly with the chance `error` / ln N.

`minimum` and `maximum` call `descend`, for tables and for objectives alike. Each search is made by
`schedule.seek`, which needs no count of the better items.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from groverkit.algorithms.runner import Runner
from groverkit.algorithms.schedule import seek
from groverkit.search import Search


class Descent(NamedTuple):
    """How a run of `descend` went.

    `best` is the best item found, as the input of the oracle. `thresholds` are the values that were
    the best so far, in turn, and `queries` holds the number of queries made by the time each was
    found. `search` is the last search that was built. Without noise, `miss` bounds the chance that
    a better item exists; it is 1 if no bound is known.
    """

    best: int
    thresholds: tuple[int, ...]
    queries: tuple[int, ...]
    search: Search
    miss: float


def descend(
    runner: Runner,
    start: int,
    value_of: Callable[[int], int],
    better_than: Callable[[int], Search],
    *,
    unbeatable: int,
    error: float,
    budget: int | None,
) -> Descent:
    """Improve on the item `start`, which was drawn at random, until no better one is found.

    `runner` runs the circuits and counts the queries. `value_of` gives an item's value, and
    `better_than` returns the search for the items that beat a value. `error` is the chance allowed
    for ending on an item that is not the best. The run also ends at the value `unbeatable`, the
    best that there can be, or when the `budget` of queries is spent.
    """
    best, thresholds, queries = start, [value_of(start)], [runner.queries]
    search = better_than(thresholds[-1])
    error_per_search = error / max(1.0, math.log(search.items))
    miss = 0.0
    while thresholds[-1] != unbeatable and search.items > 1:
        if len(thresholds) > 1:
            search = better_than(thresholds[-1])
        attempt = seek(search, runner, miss=error_per_search, budget=budget)
        if attempt.solution is None:
            # A search that was cut short by the budget, or ran under noise, bounds nothing.
            miss = error if attempt.miss <= error_per_search else 1.0
            break
        best = attempt.solution
        thresholds.append(value_of(best))
        queries.append(runner.queries)
    return Descent(best, tuple(thresholds), tuple(queries), search, miss)
