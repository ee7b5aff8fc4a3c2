"""Statistics of measured counts, and how results, experiments and plots print a rate.

A *hit* is a shot that gave a solution. `wilson_interval` says how well the share of hits is known,
and `contest` whether it differs significantly from the success of classical search.

>>> measured_range(wilson_interval(60, 100))
'50.2% to 69.1%'
>>> contest(60, 100, classical=0.25), contest(30, 100, classical=0.25)
('grover', 'undecided')
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Literal

Winner = Literal["grover", "classical", "undecided"]

_Z_95 = 1.959963984540054  # standard deviations on either side that hold 95% of a normal law
_TAIL = 0.025  # the chance left on either side of those 95%


def wilson_interval(hits: int, shots: int) -> tuple[float, float]:
    """Return the 95% score interval of a share (Wilson, J. Am. Stat. Assoc. 22, 209, 1927)."""
    square = _Z_95**2
    centre = (hits + square / 2) / (shots + square)
    half = _Z_95 * math.sqrt(hits * (shots - hits) / shots + square / 4) / (shots + square)
    return (centre - half if hits else 0.0, centre + half if hits < shots else 1.0)


def squared_overlap(pairs: Iterable[tuple[float, float]]) -> float:
    """Return (Σ √(p·q))² over pairs of probabilities: 1 for equal distributions, 0 for disjoint.

    This is the SSO of Figgatt et al., Nature Communications 8, 1918 (2017).
    """
    return min(1.0, math.fsum(math.sqrt(p * q) for p, q in pairs) ** 2)


def lead_p_value(hits: int, shots: int, rate: float) -> float:
    """Return the chance of at least `hits` successes, were the true rate only `rate`."""
    from scipy.special import betainc

    # The upper tail of the binomial distribution is a regularised incomplete beta function.
    return float(betainc(hits, shots - hits + 1, rate)) if hits else 1.0


def contest(hits: int, shots: int, classical: float) -> Winner:
    """Say who wins, by an exact binomial test at 2.5% on either side."""
    if lead_p_value(hits, shots, classical) < _TAIL:
        return "grover"
    misses = shots - hits
    return "classical" if lead_p_value(misses, shots, 1 - classical) < _TAIL else "undecided"


def measured(share: float) -> str:
    """Return a measured share to the few figures that sampling supports."""
    if share in (0, 1):
        return f"{share:.0%}"
    if abs(share) < 0.01:
        return f"{100 * share:.2g}%"
    # Take one decimal, or as many as keep a share just below 1 from showing as 100%.
    decimals = next((d for d in range(1, 9) if round(100 * share, d) != 100), 1)
    return f"{share:.{decimals}%}"


def measured_range(interval: tuple[float, float]) -> str:
    """Return an interval of shares in words."""
    return f"{measured(interval[0])} to {measured(interval[1])}"


def exact(rate: float) -> str:
    """Return a calculated rate in full if it is as short as 78.125%, and otherwise rounded."""
    if rate > 1e-5 and abs(rate - round(rate, 5)) < 1e-12:
        return f"{100 * round(rate, 5):g}%"
    return "0%" if rate < 1e-300 else measured(rate)
