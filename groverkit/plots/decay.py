"""Joins the points of a plot of success against noise by a smooth curve, for `noise_curves.py`.

In go the measured points of one curve. Out come finely sampled curves of the success and of the
classical rate, and the *crossing*, where the first falls to the second.

A success minus that of a random guess is its *lead*. Noise shrinks the lead exponentially, so it is
interpolated geometrically: halfway between leads of 40% and 10%, the lead is 20%. Where a lead is
not positive, the points are joined by a straight line. `Sweep.crossings` interpolates in the same
way, and the crossing does not depend on whether the axes are linear or logarithmic.

>>> def point(x, success):
...     return Point(x, success, success, success, ideal=1.0, classical=0.3, guess=0.1)
>>> [round(value, 6) for value in decay([point(0.0, 0.5), point(0.02, 0.2)]).crossing]
[0.01, 0.3]
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.plots.series import Point

Floats = NDArray[np.float64]
_SAMPLES = 24  # between two points, once evenly spaced and once for a logarithmic axis


class Decay(NamedTuple):
    """The success and the classical rate at each `x`, and their crossing as (x, success)."""

    x: Floats
    success: Floats
    classical: Floats
    crossing: tuple[float, float] | None


def decay(points: Sequence[Point], *, times: bool = False) -> Decay:
    """Return the curves through some points, which are in order of rising x.

    Usually x is an error rate. If `times` is true, it is a lifetime such as T1. The strength of the
    noise is then 1 / x, and falls from left to right. Of several crossings, the one at the weakest
    noise is returned.
    """
    # Each piece has three rows: x, the success and the classical rate.
    pieces, crossing = [np.array([[p.x], [p.success], [p.classical]]) for p in points[:1]], None
    for a, b in pairwise(points):
        start, end = (1 / a.x, 1 / b.x) if times else (a.x, b.x)  # the strengths of the noise
        # Sample at shares t of the way from start to end, which look even on either kind of axis.
        x = np.geomspace(a.x or b.x / 1000, b.x, _SAMPLES)
        t = np.union1d(
            np.linspace(0, 1, _SAMPLES), ((1 / x if times else x) - start) / (end - start)
        )
        meeting = _meeting(b, a) if times else _meeting(a, b)
        if meeting is not None:
            meeting = 1 - meeting if times else meeting
            # So that the curve passes through the crossing itself.
            t = np.union1d(t, [meeting])
        x = start + (end - start) * t
        pieces.append(np.array([1 / x if times else x, *_between(a, b, t)]))
        if meeting is not None and (crossing is None or times):
            place, _, level = pieces[-1][:, np.searchsorted(t, meeting)]
            crossing = float(place), float(level)
    x, success, classical = np.concatenate(pieces, axis=1)
    return Decay(x, success, classical, crossing)


def _leads(a: Point, b: Point) -> tuple[float, float] | None:
    """Return the leads of two points, each divided by the lead of classical search there.

    A ratio of 1 is a tie. The result is None if classical search has no lead at one of them.
    """
    if min(a.classical - a.guess, b.classical - b.guess) <= 1e-12:
        return None
    first, second = ((p.success - p.guess) / (p.classical - p.guess) for p in (a, b))
    return first, second


def _between(a: Point, b: Point, t: Floats) -> tuple[Floats, Floats]:
    """Return success and the classical rate at shares `t` of the way."""
    if (leads := _leads(a, b)) is None:
        return _mix(a.success, b.success, t, geometric=False), _mix(
            a.classical, b.classical, t, geometric=False
        )
    classical = _mix(a.classical - a.guess, b.classical - a.guess, t, geometric=True)
    return a.guess + classical * _mix(*leads, t, min(leads) > 0), a.guess + classical


def _mix(first: float, second: float, t: Floats, geometric: bool) -> Floats:
    """Interpolate from `first` at t = 0 to `second` at t = 1, geometrically or linearly."""
    return first * (second / first) ** t if geometric else first + (second - first) * t


def _meeting(a: Point, b: Point) -> float | None:
    """Return the share of the way from `a` to the noisier `b` at which the crossing lies.

    The result is None unless the search is ahead of classical search at `a`, also in theory, and
    not at `b`.
    """
    above, below = a.success - a.classical, b.success - b.classical
    if not (above > 0 >= below and a.ideal > a.classical + 1e-12):
        return None
    if (leads := _leads(a, b)) is not None:
        above, below = (np.log(lead) if min(leads) > 0 else lead - 1 for lead in leads)
    return float(above / (above - below))
