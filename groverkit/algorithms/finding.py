"""Finding one solution, or all, without knowing how many there are."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qiskit.providers import BackendV2

from groverkit.algorithms.found import Found, FoundAll
from groverkit.algorithms.runner import Runner, allowed_error, uncounted_search
from groverkit.algorithms.schedule import METHODS, ranges, seek
from groverkit.execution.settings import Options
from groverkit.search.grover import excluding
from groverkit.search.marker import Problem
from groverkit.support.checks import one_of, whole_number
from groverkit.support.progress import progress

if TYPE_CHECKING:
    from typing_extensions import Unpack


def find(
    problem: Problem,
    backend: str | BackendV2 = "aer",
    *,
    method: str = "growing",
    confidence: float = 0.999,
    max_queries: int | None = None,
    items: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Found:
    """Find a solution without knowing how many there are. Each candidate is checked.

    Args:
        problem: A function, an `Oracle` or your own circuit. A formula gets a structural oracle.
        backend: As for `run`, which also explains the further `options`.
        method: "growing" draws the iterations from a range that grows after each miss. "single"
            is one shot with up to π√N/4 iterations, and "repeated" repeats that.
        confidence: Give up once a solution, if there were one, would have been found this surely.
        max_queries: Give up rather than use more queries, classical checks included.
        items: Search only the inputs 0 to `items` - 1.
    """
    method, miss = one_of("method", method, METHODS), allowed_error(confidence)
    budget = None if max_queries is None else whole_number("max_queries", max_queries, 1)
    runner = Runner(backend, seed, **options)
    search = uncounted_search(problem, items, runner)
    with progress("Searching"):
        attempt = seek(
            search, runner, miss=miss, budget=budget, rounds=ranges(method, search.items)
        )
    found = attempt.solution is not None
    return Found(
        **runner.work(search, claims_odds=not found),
        search=search,
        solution=f"{attempt.solution:0{search.num_vars}b}" if found else None,
        miss_probability=attempt.miss,
    )


def find_all(
    problem: Problem,
    backend: str | BackendV2 = "aer",
    *,
    limit: int | None = None,
    confidence: float = 0.999,
    max_queries: int | None = None,
    items: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> FoundAll:
    """Find every solution, or the first `limit`, by unmarking in the circuit each one found.

    The list is complete with at least `confidence`, unless `limit` or `max_queries` cut it short.
    The other arguments are those of `find`.
    """
    error = allowed_error(confidence)
    budget = None if max_queries is None else whole_number("max_queries", max_queries, 1)
    limit = None if limit is None else whole_number("limit", limit, 1)
    runner = Runner(backend, seed, **options)
    search = rest = uncounted_search(problem, items, runner)
    found: list[int] = []
    missed = 0.0
    with progress("Searching for all solutions"):
        while len(found) < search.items:
            if len(found) == limit:
                missed = 1.0
                break
            # Any of the searches may give up too soon. These shares of the error sum to all of it.
            share = error / ((len(found) + 1) * (len(found) + 2))
            attempt = seek(rest, runner, miss=share, budget=budget)
            if attempt.solution is None:
                missed = error if attempt.miss <= share else min(1.0, error + attempt.miss)
                break
            found.append(attempt.solution)
            rest = excluding(rest, attempt.solution)
    return FoundAll(
        **runner.work(search, claims_odds=0 < missed < 1),
        search=search,
        solutions=tuple(f"{x:0{search.num_vars}b}" for x in sorted(found)),
        miss_probability=missed,
    )
