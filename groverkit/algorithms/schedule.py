"""Search for an unknown number of solutions, with random numbers of iterations.

Boyer, Brassard, Høyer and Tapp, "Tight bounds on quantum searching" (quant-ph/9605034), section 4.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice, repeat
from typing import NamedTuple

from groverkit.algorithms.runner import Runner
from groverkit.search import Search

METHODS = ("growing", "single", "repeated")
_GROWTH = Fraction(6, 5)


class Attempt(NamedTuple):
    """A checked solution, or None and a bound on the chance of missing one without noise."""

    solution: int | None
    miss: float


def ranges(method: str, items: int) -> Iterator[int]:
    """Yield, for each round, the m below which its number of iterations is drawn."""
    if method == "growing":
        size, most = Fraction(1), math.isqrt(items - 1) + 1
        while size < most:
            yield math.ceil(size)
            size *= _GROWTH
        yield from repeat(most)
    else:
        uniform = int(Fraction(math.pi) * math.isqrt(items << 64) / (4 << 32)) + 1
        yield from islice(repeat(uniform), 1 if method == "single" else None)


def miss_bound(items: int, m: int) -> float:
    """Bound the chance that a round misses, whatever the number of solutions from 1 up.

    By the paper's lemma 2 it is 1/2 + sin(4mθ) / (4m sin 2θ), and sin 2θ is least at one solution.
    """
    if items == 1:
        return 0.0
    square = Fraction(items**2, 64 * m * m * (items - 1))
    return 0.5 + math.sqrt(min(square, Fraction(1, 4)))


def seek(
    search: Search,
    runner: Runner,
    *,
    miss: float = 0.0,
    budget: int | None = None,
    rounds: Iterable[int] | None = None,
) -> Attempt:
    """Run `search` with random iterations, one shot at a time, until a candidate checks out.

    It gives up once the chance of having missed a solution is at most `miss`, or before a round
    that would take `runner.queries` past `budget`. Give at least one of the two. `rounds` is by
    default the growing schedule. Make `search` with `iterations=0`, so that nothing is counted.
    """
    missed = 1.0
    for m in ranges("growing", search.items) if rounds is None else rounds:
        trial = search.with_iterations(runner.random.randrange(m))
        if budget is not None and runner.queries + trial.queries + 1 > budget:
            break
        (candidate,) = runner.sample(trial, shots=1)
        if runner.check(trial, candidate):
            return Attempt(candidate, 0.0)
        missed *= miss_bound(search.items, m)
        if missed <= miss:
            break
    return Attempt(None, missed)
