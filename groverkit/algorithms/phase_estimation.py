"""The angle θ of a search, by phase estimation on its Grover operator.

Brassard, Høyer, Mosca and Tapp, "Quantum amplitude amplification and estimation"
(quant-ph/0005055), section 4. Angles are in quarter turns: 0 for no solution, 1 for all items.

`estimate_by_phase` takes a search and returns an interval for θ. The operator turns by ±2θ, so
with 4 counting qubits a reading of 3 and one of 13 both stand for 3/8 of a quarter turn.

The share of the items that are solutions is sin²θ, so `gk.count` turns that interval into a count.
The counting circuit is run a few times, and each shot gives a *reading* y below 2^bits. The
readings y and 2^bits - y mean the same angle, so each is folded onto the smaller of the two. One
reading is within 1 of the true value more often than not, and the median of several is so with high
probability.
"""

from __future__ import annotations

import math
from collections import Counter
from itertools import count

import numpy as np
from numpy.typing import NDArray

from groverkit.algorithms.angles import LEAST_CHANCE, Angles
from groverkit.algorithms.runner import Runner
from groverkit.search import Search
from groverkit.search.counting_circuit import CountingCircuit

_WITHIN_A_STEP = 8 / math.pi**2  # the least chance of so close a reading: the paper's theorem 11


def estimate_by_phase(search: Search, runner: Runner, bits: int, error: float) -> Angles:
    """Return an interval for θ of one step on either side of the median reading.

    `bits` is the number of counting qubits, and a step is π/2^bits. There are enough shots that the
    interval misses θ with a chance of at most `error`.
    """
    size, shots = 1 << bits, _shots(error)
    readings = runner.sample_counting(CountingCircuit(search, bits), shots)
    folded = sorted(min(y, size - y) for y in Counter(readings).elements())
    median = folded[len(folded) // 2]  # twirling may have run more shots, which only helps

    def log_likelihood(angles: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the log of the chance of the readings at each angle, up to a constant."""
        # An angle puts two peaks in the distribution of the readings, at plus and minus `centres`.
        centres, seen = angles[:, None] * size / 2, np.array(folded)
        chance = _peak(seen - centres, size) + _peak(seen + centres, size)
        return np.asarray(np.log(chance + LEAST_CHANCE).sum(axis=1))

    return Angles(max(0, 2 * (median - 1) / size), min(1, 2 * (median + 1) / size), log_likelihood)


def _peak(offset: NDArray[np.float64], size: int) -> NDArray[np.float64]:
    """Return the chance of a reading `offset` steps from the exact value, out of `size` readings.

    It is (sin(π offset) / (size sin(π offset / size)))², and offsets wrap around at `size`.
    """
    offset = (offset + size / 2) % size - size / 2
    return np.asarray((np.sinc(offset) / np.sinc(offset / size)) ** 2)


def _shots(error: float) -> int:
    """Return the least odd number of shots whose median is wrong with at most this chance."""
    from scipy.special import bdtr

    # `bdtr` is the binomial chance that at most n // 2 of n readings are within a step.
    return next(n for n in count(1, 2) if bdtr(n // 2, n, _WITHIN_A_STEP) <= error)
