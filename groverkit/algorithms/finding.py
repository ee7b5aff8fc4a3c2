"""Finding one solution, or all, without knowing how many there are.

The best number of Grover iterations depends on the number of solutions. So `find` builds the oracle
without counting them (`uncounted_search`), and calls `seek`. That runs single shots with random
numbers of iterations, and checks each outcome classically. It gives up when a solution, if there
were one, would very likely have turned up. The chance that it gives up wrongly is the *miss*
probability. A `Runner` runs the circuits and counts the queries.

`find_all` repeats this in `_gather`. After each solution, `excluding` adds a stage that unmarks it,
so that the next search finds another. The list is taken as complete when a search gives up.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from qiskit.providers import BackendV2

from groverkit.algorithms.found import Found, FoundAll, answer_text
from groverkit.algorithms.options import ProblemOptions, split_method, split_options
from groverkit.algorithms.runner import Runner, allowed_error, uncounted_search
from groverkit.algorithms.schedule import METHODS, Attempt, ranges, seek
from groverkit.execution.ibm.sent import add_remark, handing_back
from groverkit.search import Grover
from groverkit.search.grover import excluding
from groverkit.search.marker import Problem
from groverkit.support.checks import whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.support.words import plural

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MOST_NAMED = 8  # solutions that are listed in the message of an interrupted `find_all`


def find(
    problem: Problem,
    backend: str | BackendV2 = "aer",
    *,
    method: str = "growing",
    confidence: float = 0.999,
    max_queries: int | None = None,
    items: int | None = None,
    seed: int | None = None,
    **options: Unpack[ProblemOptions],
) -> Found:
    """Find a solution without knowing how many there are. Each candidate is checked.

    Args:
        problem: Whatever `Grover` takes. A formula gets a structural oracle by default.
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        method: "growing" draws the iterations from a range that grows after each miss. "single" is
            one shot with up to π√N/4 iterations, and "repeated" repeats that. The name of a
            synthesis method builds the oracle with it, for the growing schedule.
        confidence: Give up once a solution, if there were one, would have been found this surely
            without noise.
        max_queries: Give up rather than use more queries, classical checks included.
        items: Search only the inputs 0 to `items` - 1.
        seed: Makes the random choices and a simulation repeatable.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`. For a function, `kind`, `structural`,
            `ancillas`, `effort`, `cost` and `dont_cares`, as for `phase_oracle`. For your own
            circuit, `inputs`, `output`, `num_vars`, `function` and `kind`, as for `Grover`.
    """
    method, synthesis_method = split_method(method, METHODS)
    miss = allowed_error(confidence)
    budget = None if max_queries is None else whole_number("max_queries", max_queries, 1)
    oracle_options, run_options = split_options(options, synthesis_method)
    runner = Runner(backend, seed, **run_options)
    search = uncounted_search(problem, items, runner, **oracle_options)
    attempt = seek(search, runner, miss=miss, budget=budget, rounds=ranges(method, search.items))
    found = attempt.solution is not None
    return Found(
        **runner.work(search),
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
    method: str = "growing",
    **options: Unpack[ProblemOptions],
) -> FoundAll:
    """Find every solution, or the first `limit`, by unmarking in the circuit each one found.

    Without noise the list is complete with at least `confidence`, unless `limit` or `max_queries`
    cut it short. If an error or Ctrl-C ends the run, the exception's `partial` is the result so
    far.

    Args:
        problem: Whatever `Grover` takes. A formula gets a structural oracle by default.
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        limit: Stop after this many solutions.
        confidence: How surely the list is complete, where there is no noise.
        max_queries: Give up rather than use more queries, classical checks included.
        items: Search only the inputs 0 to `items` - 1.
        seed: Makes the random choices and a simulation repeatable.
        method: A synthesis method to build the oracle with.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`. For a function, `kind`, `structural`,
            `ancillas`, `effort`, `cost` and `dont_cares`, as for `phase_oracle`. For your own
            circuit, `inputs`, `output`, `num_vars`, `function` and `kind`, as for `Grover`.
    """
    error = allowed_error(confidence)
    budget = None if max_queries is None else whole_number("max_queries", max_queries, 1)
    limit = None if limit is None else whole_number("limit", limit, 1)
    _, synthesis_method = split_method(method, METHODS[:1])  # only the growing schedule is offered
    oracle_options, run_options = split_options(options, synthesis_method)
    runner = Runner(backend, seed, **run_options)
    search = uncounted_search(problem, items, runner, **oracle_options)
    found: list[int] = []

    def result(missed: float) -> FoundAll:
        solutions = tuple(f"{x:0{search.num_vars}b}" for x in sorted(found))
        return FoundAll(
            **runner.work(search), search=search, solutions=solutions, miss_probability=missed
        )

    try:
        with handing_back():  # if the run fails, the error names the jobs already sent to a device
            return result(_gather(found, search, runner, error, limit, budget))
    except (GroverkitError, KeyboardInterrupt) as stop:
        runner.stopped_early = True
        vars(stop)["partial"] = partial = result(1.0) if found else None
        if partial is not None:
            named = ", ".join(answer_text(search, x) for x in partial.solutions[:_MOST_NAMED])
            more = ", …" * (len(found) > _MOST_NAMED)
            add_remark(stop, f"{plural(len(found), 'solution')} found so far: {named}{more}")
        raise


def _gather(
    found: list[int],
    rest: Grover,
    runner: Runner,
    error: float,
    limit: int | None,
    budget: int | None,
) -> float:
    """Add solutions to `found` one by one, and return a bound on the chance that one is left.

    `rest` is the search for the solutions not found yet. `error` is the chance allowed for leaving
    one out, `limit` the most solutions wanted, and `budget` the most queries. `found` is filled in
    place, so that the caller has it even after an interruption.
    """
    spare: list[int] = []  # outcomes that a job on a device measured, but `seek` did not check
    with progress("Finding all solutions", limit, "solution") as advance:
        while len(found) < rest.items:
            if len(found) == limit:
                runner.stopped_early = True
                return 1.0
            # Any of the searches may give up too soon. They get 1/2, 1/6, 1/12, … of the error, and
            # those shares sum to all of it.
            share = error / ((len(found) + 1) * (len(found) + 2))
            attempt = _solution_among_spare(spare, found, rest, runner) or seek(
                rest, runner, miss=share, budget=budget, spare=spare
            )
            if attempt.solution is None:
                return error if attempt.miss <= share else min(1.0, error + attempt.miss)
            found.append(attempt.solution)
            rest = excluding(rest, attempt.solution)
            advance()
    return 0.0


def _solution_among_spare(
    spare: list[int], found: list[int], rest: Grover, runner: Runner
) -> Attempt | None:
    """Return a new solution among the `spare` outcomes, if any, which saves sending another job.

    The budget already allowed for checking them when their job was sent.
    """
    while spare:
        if (candidate := spare.pop()) not in found and runner.check(rest, candidate):
            return Attempt(candidate, 0.0)
    return None
