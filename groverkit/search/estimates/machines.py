"""Splitting a search over machines, so that none makes more than a given number of iterations.

With one solution, each machine takes a share of the items, by fixing some bits. A quarter of the
items needs half the iterations. So four machines halve the time, and double the total work:

>>> [split(2**20, 1, most)[:2] for most in (804, 402, 201)]
[(1, 804), (4, 402), (16, 201)]

With several solutions, nobody knows how many lie in a share. Each machine then makes a short search
of all items, and there are enough machines that one of them very likely succeeds.

`gk.estimate` calls `split` when it is given a limit on depth, and otherwise `whole`.

`theory` has the textbook formulas for iterations and success. `plane` follows a search exactly, as
a rotation in the plane of the solutions and the other items: `plane.evolve` returns the amplitudes
of those two, and `plane.arithmetic` an mpmath context that is precise enough for so many items.
"""

from __future__ import annotations

from bisect import bisect_left
from fractions import Fraction
from typing import NamedTuple

from groverkit.search import plane, theory

_MISS = 0.01  # the chance that all short searches miss


class Split(NamedTuple):
    """Each of `machines` makes `iterations`. `success` is the chance that any finds a solution."""

    machines: int
    iterations: int
    success: float


def whole(items: int, solutions: int, iterations: int | None = None) -> Split:
    """Return the search on one machine, by default with the best number of iterations."""
    k = theory.best_iterations(items, solutions) if iterations is None else iterations
    return Split(1, k, theory.success(items, solutions, k))


def split(items: int, solutions: int, most: int) -> Split:
    """Return the search on the fewest machines that make at most `most` iterations each.

    `items` is a power of two, and `most` is at least 1.
    """
    alone = whole(items, solutions)
    if alone.iterations <= most:
        return alone
    if solutions == 1:
        # Find the fewest bits to fix for which a search of the remaining items is short enough.
        fixed = bisect_left(
            range(items.bit_length()),
            True,
            key=lambda bits: theory.best_iterations(items >> bits) <= most,
        )
        return whole(items >> fixed, 1)._replace(machines=1 << fixed)
    # One machine succeeds with p = |good|², and all miss with (1 - p)^machines. Since p may be far
    # below the precision of a float, this is solved in logarithms, with mpmath.
    mp = plane.arithmetic(items)
    good, _ = plane.evolve(Fraction(solutions, items), [plane.Iterations(most)])
    log_miss = mp.log1p(-(abs(good) ** 2))
    machines = int(mp.ceil(mp.log(_MISS) / log_miss))
    return Split(machines, most, float(-mp.expm1(machines * log_miss)))
