"""From what is known of a search's angle to its number of solutions.

If t of N items are solutions, then sin²θ = t / N. Angles are in quarter turns, so 0 stands for no
solution and 1 for all items. Of 16 items, these angles leave only the count 4:

>>> counts_between(0.30, 0.35, items=16)
(4, 4)

Both methods of quantum counting end with an `Angles` record. `gk.count` turns its interval into one
of whole numbers with `counts_between`, and picks its estimate with `Angles.likeliest`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LEAST_CHANCE = 1e-12  # which stands for 0 under a logarithm
_CANDIDATES = 4096  # counts, spread evenly over an interval, among which the likeliest is sought
_ROUNDING = 1e-14  # by which a float may miss a whole count


class Angles(NamedTuple):
    """An interval for θ in quarter turns, and how well each angle explains the measurements.

    `log_likelihood` takes an array of angles. For each, it returns the logarithm of the chance of
    the measurements that were seen, if that angle were the true one, up to a constant.
    """

    low: float
    high: float
    log_likelihood: Callable[[NDArray[np.float64]], NDArray[np.float64]]

    def likeliest(self, items: int) -> int:
        """Return the count in the interval that explains the measurements best."""
        low, high = counts_between(self.low, self.high, items)
        counts = sorted({low + (high - low) * i // _CANDIDATES for i in range(_CANDIDATES + 1)})
        angles = np.arcsin(np.sqrt([t / items for t in counts])) * 2 / np.pi
        return counts[int(np.argmax(self.log_likelihood(angles)))]


def counts_between(low: float, high: float, items: int) -> tuple[int, int]:
    """Return the least and the greatest number of solutions whose angle lies from `low` to `high`.

    If no whole number fits, the two on either side of the interval are returned.
    """
    least, most = (items * math.sin(angle * math.pi / 2) ** 2 for angle in (low, high))
    first = math.ceil(least * (1 - _ROUNDING))
    last = min(items, math.floor(most * (1 + _ROUNDING)))
    return min(first, last), max(first, last)
