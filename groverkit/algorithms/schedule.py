"""Search for an unknown number of solutions, with random numbers of iterations.

Boyer, Brassard, Høyer and Tapp, "Tight bounds on quantum searching" (quant-ph/9605034), section 4.

`seek` takes a search and returns a checked solution, or a bound on the chance that it missed one.
The best number of iterations depends on the unknown count, so each round draws its number at
random below some m, which grows until it reaches the square root of the number of items:

>>> list(islice(ranges("growing", items=25), 10))
[1, 2, 2, 2, 3, 3, 3, 4, 5, 5]

A *round* is one shot of the search, followed by a classical check of the measured *candidate*. Its
m is called its *range*. `ranges` yields the range of each round. `miss_bound` bounds the chance
that a round fails although there is a solution, and `_until` ends the rounds when the product of
those bounds is small enough. On a device, `_jobs` sends several rounds at once. `find`, `find_all`,
`search_table`, `minimum` and `maximum` are all built on `seek`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import islice, repeat
from typing import NamedTuple

from groverkit.algorithms.runner import Runner
from groverkit.execution.ibm.sent import handing_back
from groverkit.search import Search
from groverkit.support.progress import progress

METHODS = ("growing", "single", "repeated")
_GROWTH = Fraction(6, 5)  # of the range, from one round to the next
# Where jobs queue, rounds share one. Those after the first success are spent in vain, so a job
# holds few at first, and none with a much larger range than its first.
_ROUNDS_IN_FIRST_JOB = 8
_ROUNDS_IN_LATER_JOBS = 32
_SPREAD = 4  # the largest range in a job, as a multiple of its first


class Attempt(NamedTuple):
    """A checked solution, or None and a bound on the chance of missing one: 1 under noise."""

    solution: int | None
    miss: float


def ranges(method: str, items: int) -> Iterator[int]:
    """Yield, for each round, the m below which its number of iterations is drawn.

    For "growing", m rises from 1 to √items and stays there. For "repeated" it is always just over
    π√items / 4, and "single" is one such round.
    """
    if method == "growing":
        size, most = Fraction(1), math.isqrt(items - 1) + 1
        while size < most:
            yield math.ceil(size)
            size *= _GROWTH
        yield from repeat(most)
    else:
        # π√N/4, in fractions and with 32 bits after the point, since N may be past any float
        uniform = int(Fraction(math.pi) * math.isqrt(items << 64) / (4 << 32)) + 1
        yield from islice(repeat(uniform), 1 if method == "single" else None)


def miss_bound(items: int, m: int) -> float:
    """Bound the chance that a round misses, whatever the number of solutions from 1 up.

    By the paper's lemma 2 it is 1/2 + sin(4mθ) / (4m sin 2θ), and sin 2θ is least at one solution.
    """
    if items == 1:
        return 0.0
    # With one solution, sin 2θ = 2√(N - 1) / N. This is the square of 1 / (4m sin 2θ).
    square = Fraction(items**2, 64 * m * m * (items - 1))
    return 0.5 + math.sqrt(min(square, Fraction(1, 4)))


def seek(
    search: Search,
    runner: Runner,
    *,
    miss: float = 0.0,
    budget: int | None = None,
    rounds: Iterable[int] | None = None,
    spare: list[int] | None = None,
) -> Attempt:
    """Run `search` with random iterations, one shot a round, until a candidate is a solution.

    Args:
        search: The search, made with `iterations=0` so that its solutions are not counted.
        runner: Runs the circuits, checks the candidates and counts the queries.
        miss: Give up once the chance of having missed a solution, without noise, is at most this.
        budget: Give up before a round that would take `runner.queries` past this. Give at least one
            of `miss` and `budget`.
        rounds: The range of each round; by default the growing schedule.
        spare: A list that receives, unchecked, the candidates that the last job measured after the
            solution. `find_all` looks there for further solutions.
    """
    rounds = ranges("growing", search.items) if rounds is None else rounds
    sizes: Iterable[int] = _until(miss, rounds, search.items)
    total = None
    if miss:  # the rounds then come to an end, so the progress bar can show their number
        sizes = list(sizes)
        total = len(sizes)
    missed = 1.0  # a bound on the chance that all rounds so far would miss a solution
    # If the run fails, `handing_back` tells the user which jobs were already sent to a device.
    with handing_back(), progress("Searching", total, "round") as advance:
        for job in _jobs(sizes) if runner.queues(search) else ([m] for m in sizes):
            trials = _trials(search, runner, job, budget)
            samples = runner.sample_each(trials, shots=1)
            # A backend may run more shots than asked, and the budget covers one check a round.
            candidates = (x for sample in samples for x in islice(sample, 1))
            for candidate in candidates:
                if runner.check(search, candidate):
                    if spare is not None:
                        spare.extend(candidates)
                    return Attempt(candidate, 0.0)
            for m in job[: len(trials)]:
                missed *= miss_bound(search.items, m)
                advance()
            if len(trials) < len(job):  # the budget ran out
                runner.stopped_early = True
                break
    return Attempt(None, runner.bound(search, missed))


def _until(miss: float, sizes: Iterable[int], items: int) -> Iterator[int]:
    """Yield rounds until the chance that all of them miss is at most `miss`."""
    missed = 1.0
    for m in sizes:
        yield m
        if (missed := missed * miss_bound(items, m)) <= miss:
            return


def _jobs(sizes: Iterable[int]) -> Iterator[list[int]]:
    """Gather rounds into jobs. No round depends on the outcome of another."""
    job: list[int] = []
    most = _ROUNDS_IN_FIRST_JOB
    for m in sizes:
        if job and (len(job) == most or m > _SPREAD * job[0]):
            yield job
            job, most = [], _ROUNDS_IN_LATER_JOBS
        job.append(m)
    if job:
        yield job


def _trials(search: Search, runner: Runner, sizes: list[int], budget: int | None) -> list[Search]:
    """Return a search for each range in `sizes`, with a random number of iterations below it.

    The list stops short where the budget would not cover a search's queries and its one check.
    """
    trials, spent = [], runner.queries
    with_iterations = cache(search.with_iterations)  # equal rounds are then compiled once
    for m in sizes:
        trial = with_iterations(runner.random.randrange(m))
        spent += trial.queries + 1
        if budget is not None and spent > budget:
            break
        trials.append(trial)
    return trials
