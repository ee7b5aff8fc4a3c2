"""The angle θ of a search from plain Grover circuits, with no controlled operator.

After Grinko, Gacon, Zoufal and Woerner, "Iterative quantum amplitude estimation"
(arXiv:1912.05559). The share of the items that are solutions is sin²θ. Angles are in quarter
turns: 0 for no solution, 1 for all items.

`estimate_iteratively` takes a search and returns an interval for θ. Say that θ is known to lie
between 0.10 and 0.12. Then 7θ stays within one quarter turn, so the success rate of 3 iterations,
sin²(7θ), fixes θ seven times as finely as a rate without iterations would:

>>> _next_factor(0.10, 0.12, factor=1, most=8)
7

`gk.count(method="iterative")` calls it, and turns the interval into a number of solutions. Starting
from the whole range 0 to 1, it repeats three steps until the interval is narrow enough:

1. `_next_factor` chooses the largest odd multiple of θ that still lies in one known quarter turn.
2. The circuit is run, and `_clopper_pearson` gives a confidence interval for its success rate.
3. `_angles` turns that back into an interval for θ.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from groverkit.algorithms.angles import LEAST_CHANCE, Angles, counts_between
from groverkit.algorithms.runner import Runner
from groverkit.search import Search
from groverkit.support.progress import progress


def estimate_iteratively(
    search: Search, runner: Runner, bits: int, error: float, first_shots: int = 16
) -> Angles:
    """Narrow θ to ±π/2^bits, or to a single count.

    k iterations multiply θ by the *factor* 2k + 1, and the success rate gives that multiple within
    its quarter turn. A round keeps one factor. The factor at least doubles from round to round, so
    there are at most `bits` rounds, which share `error` evenly. A round takes its shots in batches.
    Each batch doubles the shots so far, and its interval may be wrong half as often as the one
    before. So all the intervals hold together, however the run goes.
    """
    low, high = 0.0, 1.0  # the interval for θ
    factor, quarter = 1, 0  # factor * θ lies between `quarter` and `quarter` + 1
    shots, hits = 0, 0  # in this round; a hit is a shot that gave a solution
    share = error / bits  # halved for each batch: the chance that its interval may be wrong
    seen: dict[int, tuple[int, int]] = {}  # the hits and shots of each factor
    known = 0  # bits of θ found so far, for the progress bar
    with progress("Narrowing the count", bits, "bit") as advance:
        while not seen or not _narrow_enough(low, high, bits, search.items):
            larger = _next_factor(low, high, factor, most=2**bits // 4)
            if larger is not None:
                factor, quarter = larger, math.floor(larger * low)
                shots, hits, share = 0, 0, error / bits
            trial = search.with_iterations(factor // 2)
            counts = runner.sample(trial, shots or first_shots)
            hits += sum(n for x, n in counts.items() if runner.check(trial, x))
            shots, share = shots + sum(counts.values()), share / 2
            seen[factor] = hits, shots
            low, high = _angles(_clopper_pearson(hits, shots, share), factor, quarter)
            while known < bits and high - low <= 2.0 ** (1 - known):
                known += 1
                advance()

    def log_likelihood(angles: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return, for each candidate angle, the log of the chance of all hits and misses seen."""
        total = np.zeros_like(angles)
        for multiple, (good, tried) in seen.items():
            p = np.clip(np.sin(multiple * angles * np.pi / 2) ** 2, LEAST_CHANCE, 1 - LEAST_CHANCE)
            total += good * np.log(p) + (tried - good) * np.log1p(-p)
        return total

    return Angles(low, high, log_likelihood)


def _angles(rates: tuple[float, float], factor: int, quarter: int) -> list[float]:
    """Return the interval for θ, given one for the success rate sin²(factor θ).

    factor θ lies in the quarter turn number `quarter`. The rate rises from 0 to 1 across an even
    quarter, and falls across an odd one.
    """
    ends = (math.asin(math.sqrt(rate)) * 2 / math.pi for rate in rates)
    return sorted((quarter + (1 - end if quarter % 2 else end)) / factor for end in ends)


def _narrow_enough(low: float, high: float, bits: int, items: int) -> bool:
    """Say whether the interval leaves only one count, or has the precision that was asked for."""
    least, most = counts_between(low, high, items)
    return least == most or high - low <= 4 / (1 << bits)  # ±π/2^bits, in quarter turns


def _next_factor(low: float, high: float, factor: int, most: int) -> int | None:
    """Return the largest odd k for which k `low` and k `high` lie in the same quarter turn.

    It must be more than twice the present `factor`, and at most `most`. None if there is no such k.
    """
    top = min(most, int(1 / (high - low)))
    largest_odd = top if top % 2 else top - 1
    odd = range(largest_odd, 2 * factor, -2)
    return next((k for k in odd if k * high <= math.floor(k * low) + 1), None)


def _clopper_pearson(hits: int, shots: int, error: float) -> tuple[float, float]:
    """Return an interval that holds the true success rate, except with the chance `error`."""
    from scipy.special import betaincinv

    def least(count: int) -> float:
        return float(betaincinv(count, shots - count + 1, error / 2)) if count else 0.0

    return least(hits), 1 - least(shots - hits)
