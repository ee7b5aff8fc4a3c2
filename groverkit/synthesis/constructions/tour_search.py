"""Short tours through corners of a hypercube, by annealing.

`parity_networks.tour` uses this to order the parities that one wire must hold in turn. Each parity
is a bit mask, or a *corner* of the hypercube, and a *tour* visits each once and returns to its
start. This is a travelling salesman problem.

In goes a closed tour of masks, and out comes one that is no longer. A step costs the number of bits
that change, which is the number of CX gates. So 0, 3, 1, 2 costs 6, and 0, 1, 3, 2 costs 4.

Each move cuts two steps of the tour and reverses the part between them (a 2-opt move). It mostly
starts from a step that costs more than 1, and now and then it accepts a loss.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from groverkit.support.jit import Ints, draw, generator, helper, kernel, weight


def shortened(tour: Sequence[int], steps: int, seed: int) -> list[int]:
    """Return a closed tour of the same corners that is no longer, with the same start.

    A corner is a bit mask. `steps` is the most moves to try, and `seed` fixes their random choice.
    """
    now, best = np.array(tour, np.int64), np.array(tour, np.int64)
    _anneal(now, best, steps, generator(seed))
    start = int(np.flatnonzero(best == tour[0])[0])
    return [int(corner) for corner in np.roll(best, -start)]


@helper
def _distance(a: int, b: int) -> int:
    """Return the number of bits in which two corners differ."""
    return weight(a ^ b)


@kernel
def _anneal(tour: Ints, best: Ints, steps: int, state: Ints) -> None:
    """Try up to `steps` moves on `tour`, in place, and copy the shortest tour seen into `best`.

    `state` is that of the random number generator.
    """
    size = len(tour)
    excess = 0  # the length of the tour, less the one gate that each step takes at least
    for i in range(size):
        excess += _distance(tour[i - 1], tour[i]) - 1
    least = excess
    for step in range(steps):
        if least <= 1:  # a closed tour has an even length, so it cannot get shorter
            break
        # The first cut is between a and b. Three times in four, move it on to a step longer than 1.
        i = draw(state, size)
        while step & 3 and _distance(tour[i - 1], tour[i]) == 1:
            i = i + 1 if i + 1 < size else 0
        a, b = tour[i - 1], tour[i]
        # Once in 8 · size moves, let the tour grow by 2, to escape from a local minimum.
        allowed = 2 * (draw(state, 8 * size) == 0)
        # Find the best second cut, between c and d, so that a joins c and b joins d. Among equally
        # good cuts, each is chosen with the same chance.
        partner, best_change, ties = -1, allowed, 0
        for j in range(size):
            c, d = tour[j - 1], tour[j]
            change = _distance(a, c) + _distance(b, d) - _distance(a, b) - _distance(c, d)
            if change <= best_change and j != i and a != d and b != c:
                ties = ties + 1 if change == best_change else 1
                best_change = change
                if draw(state, ties) == 0:
                    partner = j
        if partner < 0:
            continue
        # Reverse the part between the two cuts.
        low, high = min(i, partner), max(i, partner) - 1
        while low < high:
            tour[low], tour[high] = tour[high], tour[low]
            low, high = low + 1, high - 1
        excess += best_change
        if excess < least:
            least = excess
            for k in range(size):
                best[k] = tour[k]
