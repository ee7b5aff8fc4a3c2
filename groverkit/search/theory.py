"""What a search does, in closed form: no circuit is built, so any size will do.

Throughout, `solutions` of the `items` are marked. Results are rounded to a float only at the end.

This is the public `groverkit.theory`. With N items and t solutions, the state starts at the angle θ
from the unmarked items, where sin²θ = t/N, and each Grover iteration turns it by 2θ towards the
marked ones. The functions check their arguments, and evaluate such formulas with as many digits as
N needs. The two `classical_` functions give what search without a quantum computer achieves.

>>> best_iterations(items=8), round(success(8, 1, iterations=2), 3), classical_success(8, 1, 2)
(2, 0.945, 0.375)
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from groverkit.search import plane
from groverkit.support.checks import whole_number

__all__ = [
    "Amplitudes",
    "amplitude_steps",
    "amplitudes",
    "angle",
    "best_iterations",
    "classical_queries",
    "classical_success",
    "exact_iterations",
    "failure",
    "success",
]

MAX_BITS = 10_000  # of the number of items, and of the number of iterations
MAX_STEPS = 100_000  # iterations that `amplitude_steps` lists
_EXACT_FACTORS = 256  # a product with more factors is computed from logarithms


class Amplitudes(NamedTuple):
    """The amplitude of each marked and of each unmarked item; 0 where there is no such item."""

    marked: float
    unmarked: float


def angle(items: int, solutions: int = 1) -> float:
    """Return θ with sin²θ = solutions / items. Each iteration turns the state by 2θ."""
    share = _share(items, solutions)
    return float(plane.start_angle(plane.arithmetic(share.denominator), share))


def success(items: int, solutions: int, iterations: int) -> float:
    """Return the probability of measuring a solution after k iterations: sin²((2k + 1)θ)."""
    return float(abs(plane.evolve(_share(items, solutions), _grover(iterations))[0]) ** 2)


def failure(items: int, solutions: int, iterations: int) -> float:
    """Return 1 - `success`, accurate also where success rounds to 1."""
    return float(abs(plane.evolve(_share(items, solutions), _grover(iterations))[1]) ** 2)


def best_iterations(items: int, solutions: int = 1) -> int:
    """Return the iterations at the first maximum of success; 0 if none or half and more are marked.

    Success there is at least 1 - solutions / items, and never below that of measuring at once.
    """
    return plane.first_peak(_share(items, solutions))


def exact_iterations(items: int, solutions: int = 1) -> int:
    """Return the fewest iterations with which adjusted phases give success 1."""
    share = _share(items, whole_number("solutions", solutions, 1))
    if 4 * share >= 1:
        return int(share < 1)  # one iteration, or none if every item is a solution
    mp = plane.arithmetic(share.denominator)
    return int(mp.ceil(mp.pi / (4 * plane.start_angle(mp, share)) - 0.5))


def amplitudes(items: int, solutions: int, iterations: int) -> Amplitudes:
    """Return the amplitude of a marked and of an unmarked item after some iterations."""
    parts = plane.evolve(_share(items, solutions), _grover(iterations))
    mp, sizes = plane.arithmetic(), (int(solutions), int(items) - int(solutions))
    # The amplitude of the solutions as a whole is spread evenly over them, and so for the rest.
    return Amplitudes(*(float(p.real / mp.sqrt(n)) if n else 0.0 for p, n in zip(parts, sizes)))


def amplitude_steps(items: int, solutions: int, iterations: int) -> list[Amplitudes]:
    """Return `amplitudes` at the start and after each iteration."""
    last = whole_number("iterations", iterations, 0, MAX_STEPS)
    return [amplitudes(items, solutions, k) for k in range(last + 1)]


def classical_success(items: int, solutions: int, queries: int) -> float:
    """Return the success of the best classical strategy with as many queries.

    It tries q different items and, if none is a solution, guesses one more:
    1 - C(N - t, q + 1) / C(N, q + 1).
    """
    _share(items, solutions)
    items, solutions = int(items), int(solutions)
    # The chance of missing stays the same if the numbers of solutions and of tries are swapped. It
    # is a product of `few` fractions: (N - many) / N, (N - many - 1) / (N - 1), and so on.
    few, many = sorted((solutions, whole_number("queries", queries) + 1))
    if solutions == 0 or few + many > items:
        return float(solutions > 0)
    if few * many > 40 * items:  # the chance of missing is below exp(-40), which rounds away
        return 1.0
    if few <= _EXACT_FACTORS:
        return float(1 - Fraction(math.perm(items - many, few), math.perm(items, few)))
    mp = plane.arithmetic(items, items)
    # That product is (N - few)! (N - many)! / ((N - few - many)! N!).
    log = [mp.loggamma(items - n + 1) for n in (few, many, few + many, 0)]
    return float(-mp.expm1(log[0] + log[1] - log[2] - log[3]))


def classical_queries(items: int, solutions: int = 1) -> float:
    """Return how many items a classical search expects to try until one is a solution.

    That is (N + 1) / (t + 1), and N if there is none. Past the range of a float it is infinite.
    """
    _share(items, solutions)
    mp = plane.arithmetic()
    return float(mp.mpf(int(items) + bool(solutions)) / (int(solutions) + 1))


def _share(items: int, solutions: int) -> Fraction:
    """Check the two numbers, and return solutions / items."""
    items = whole_number("items", items, 1)
    whole_number("The number of bits of items", items.bit_length() - 1, 0, MAX_BITS)
    return Fraction(whole_number("solutions", solutions, 0, items), items)


def _grover(iterations: int) -> list[plane.Iterations]:
    """Check a number of Grover iterations, and return it in the form that `plane.evolve` takes."""
    iterations = whole_number("iterations", iterations)
    whole_number("The number of bits of iterations", iterations.bit_length(), 0, MAX_BITS)
    return [plane.Iterations(iterations)]
