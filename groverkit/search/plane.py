"""The plane of the solutions and the other items, in which amplitude amplification moves.

Brassard, Høyer, Mosca and Tapp, "Quantum amplitude amplification and estimation"
(quant-ph/0005055), section 2. Numbers here carry as many bits as the size of the problem needs.

An iteration treats all solutions alike, and all other items alike. So two amplitudes describe the
whole state, at any size: `good` for the solutions and `bad` for the rest. With one solution among
four items, one iteration moves everything to the solution:

>>> good, bad = evolve(Fraction(1, 4), [Iterations(1)])
>>> round(float(good), 9), float(bad)
(1.0, 0.0)

Throughout, `share` is the probability of measuring a solution in the starting state, and `steps` is
a sequence of `Iterations`. `mp` is a context of mpmath, the library for floats of any precision:
among 2^128 items, ordinary floats would lose the answer to rounding. `theory.py` offers these
formulas to users, and the searches plan and predict with them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from groverkit.support.errors import GroverkitError
from groverkit.support.words import amount

MAX_ITERATIONS = 1_000_000


class Iterations(NamedTuple):
    """One step of a search: `repeat` equal iterations. With both angles at π they are Grover's.

    An iteration multiplies the solutions by exp(i oracle_angle), then the component along the
    starting state by exp(i diffusion_angle), then everything by -1.
    """

    repeat: int
    oracle_angle: float = math.pi
    diffusion_angle: float = math.pi

    @property
    def standard(self) -> bool:
        """Whether both angles are π."""
        return self.oracle_angle == self.diffusion_angle == math.pi


def length(steps: Sequence[Iterations]) -> int:
    """Return the number of iterations in all."""
    return sum(step.repeat for step in steps)


def check_length(steps: Sequence[Iterations]) -> None:
    """Raise if there are too many iterations to go through one by one."""
    if length(steps) > MAX_ITERATIONS:
        raise GroverkitError(
            f"This search has {amount(length(steps))} iterations, and the limit for building or "
            f"simulating one is {MAX_ITERATIONS:,}. Use fewer, or gk.estimate (groverkit estimate) "
            "for its cost."
        )


def arithmetic(*sizes: int) -> Any:
    """Return an mpmath context that is precise enough to compute with integers of these sizes.

    It has about twice as many bits as they have together, and 128 more, so that the difference of
    two nearly equal results is still accurate.
    """
    return _context(2 + sum(size.bit_length() for size in sizes) // 32)


@lru_cache(maxsize=16)
def _context(words: int) -> Any:
    import mpmath

    context = mpmath.MPContext()  # of our own, so that the user's precision stays as it is
    context.prec = 64 * (words + 1)
    return context


def start_angle(mp: Any, share: Fraction) -> Any:
    """Return θ, where sin²θ is the share of the solutions in the starting state."""
    return mp.atan2(mp.sqrt(share.numerator), mp.sqrt(share.denominator - share.numerator))


def first_peak(share: Fraction) -> int:
    """Return the number of Grover iterations at the first maximum of success: floor(π / 4θ)."""
    if share == 0 or 2 * share >= 1:
        return 0
    mp = arithmetic(share.denominator)
    return int(mp.floor(mp.pi / (4 * start_angle(mp, share))))


def evolve(share: Fraction, steps: Sequence[Iterations]) -> tuple[Any, Any]:
    """Return the amplitudes of the solutions as a whole, and of the rest, after some steps.

    They are mpmath numbers, and start as sin θ and cos θ. The time grows only with the logarithm of
    each step's `repeat`.
    """
    mp = arithmetic(share.denominator, length(steps))
    theta = start_angle(mp, share)
    sine, cosine = mp.chop(mp.sin(theta)), mp.chop(mp.cos(theta))
    good, bad = sine, cosine
    if steps and steps[0].standard:
        # k of Grover's iterations rotate the start to the angle (2k + 1)θ. `chop` makes a value
        # exactly 0 if it is no larger than the rounding error, which grows with k.
        turns, steps = 2 * steps[0].repeat + 1, steps[1:]
        bad, good = (mp.chop(part, 16 * turns * mp.eps) for part in mp.cos_sin(turns * theta))
    for repeat, oracle_angle, diffusion_angle in steps:
        mark = mp.expjpi(oracle_angle / math.pi)  # exp(i oracle_angle), exactly -1 at π
        turn = 1 - mp.expjpi(diffusion_angle / math.pi)
        # One iteration is the oracle diag(mark, 1), then turn |s><s| - 1 with s = (sine, cosine).
        # Their product [[a, b], [c, d]] is raised to the power `repeat` by repeated squaring.
        a, b = mark * (turn * sine * sine - 1), turn * sine * cosine
        c, d = mark * b, turn * cosine * cosine - 1
        while repeat:
            if repeat & 1:
                good, bad = a * good + b * bad, c * good + d * bad
            repeat >>= 1
            if repeat:
                a, b, c, d = a * a + b * c, b * (a + d), c * (a + d), d * d + b * c
    return good, bad
