"""Phases with which a search for a known number of solutions cannot miss.

Grover's iterations turn the state by a fixed angle, so they usually stop short of the solutions or
go past them. Phases other than π make the turn come out exactly. In go the numbers of items and
solutions, and out come the iterations with their phases. For one item in eight, two plain
iterations succeed 94.5% of the time, and these two always do:

>>> steps = exact_steps(items=8, solutions=1, iterations=None)
>>> good, _ = plane.evolve(Fraction(1, 8), steps)
>>> plane.length(steps), round(float(abs(good)) ** 2, 9)
(2, 1.0)

`Grover(exact=True)` calls `exact_steps`, which has two methods. `_plain_oracle` changes only two
diffusions, and is preferred where it applies. `_matched_phases` changes the oracle's angle too,
which takes two queries an iteration: an oracle can only flip, so one query computes the function
onto a qubit, a phase gate turns that qubit, and a second query clears it. In both, `share` is
solutions / items = sin²θ, and `mp` does arithmetic with as many digits as the size of the problem
needs.

`Iterations(repeat, oracle_angle, diffusion_angle)` stands for `repeat` equal iterations. Each gives
the first phase to the solutions, and the second to the starting state. Both are π by default.
"""

from __future__ import annotations

from fractions import Fraction

from groverkit.search import plane, theory
from groverkit.search.plane import Iterations
from groverkit.support.errors import GroverkitError


def exact_steps(items: int, solutions: int, iterations: int | None) -> tuple[Iterations, ...]:
    """Return `iterations` iterations whose success is 1; for None, as few as possible."""
    if solutions == 0:
        raise GroverkitError(
            "There is no solution, so no search can find one with certainty. Leave out exact=True."
        )
    share, least = Fraction(solutions, items), theory.exact_iterations(items, solutions)
    iterations = least if iterations is None else iterations
    if iterations < least:
        raise GroverkitError(
            f"Certainty for {solutions:,} of {items:,} items takes at least {least:,} iterations, "
            f"not {iterations:,}. Leave out iterations=."
        )
    # Grover's own iterations are exact if all items are solutions. So they are if a quarter are:
    # then θ is 30°, and after 1, 4, 7, … iterations the state lies on the solutions.
    if share == 1 or (4 * share == 1 and iterations % 3 == 1):
        return (Iterations(iterations),)
    if iterations == least > 1:
        return _plain_oracle(share, iterations)
    return _matched_phases(share, iterations)


def _plain_oracle(share: Fraction, iterations: int) -> tuple[Iterations, ...]:
    """Change the last two reflections alone, so that the oracle stays as it is.

    That two diffusion angles suffice is due to Roy, Jiang and Schuster, "Deterministic Grover
    search with a restricted oracle" (arXiv:2201.00091), who alternate them throughout. Here the
    first is chosen so that, after the last query, the state overlaps the start as much as the
    solutions do. The second then turns it about the start onto the solutions.
    """
    mp = plane.arithmetic(share.denominator)
    theta = plane.start_angle(mp, share)
    cos, sin = mp.cos_sin(2 * theta)
    # Just before the first changed diffusion, the state has these parts along and across the start.
    along, across = mp.cos_sin(2 * (iterations - 1) * theta)
    # That diffusion multiplies `along` by exp(i first). After the last query, the overlap with the
    # start is p exp(i first) + q. Its size must be sin θ, and the law of cosines gives `first`.
    p, q = along * cos, across * sin
    first = mp.acos(max(-1, min(1, (mp.sin(theta) ** 2 - p * p - q * q) / (2 * p * q))))
    turned = mp.expj(first) * along
    # What is left is the phase between the two parts, across and along, after the last query.
    second = mp.arg((across * cos - turned * sin) / (turned * cos + across * sin))
    last_two = (Iterations(1, diffusion_angle=float(angle)) for angle in (first, second))
    return (Iterations(iterations - 2), *last_two) if iterations > 2 else tuple(last_two)


def _matched_phases(share: Fraction, iterations: int) -> tuple[Iterations, ...]:
    """Give the oracle and the diffusion one and the same angle, in every iteration.

    The angle is from Long, "Grover algorithm with zero theoretical failure rate"
    (quant-ph/0106071).
    """
    mp = plane.arithmetic(share.denominator, iterations)
    ratio = mp.sin(mp.pi / (4 * iterations + 2)) / mp.sin(plane.start_angle(mp, share))
    angle = float(2 * mp.asin(min(1, ratio)))
    return (Iterations(iterations, angle, angle),)
