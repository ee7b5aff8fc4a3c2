"""Turning the numbers in a problem into exact fractions, since circuits compute with integers.

A float stands for the decimal that Python prints for it, so 0.1 is exactly a tenth. That is wrong
for a float such as 1/3 or 0.1 + 0.2, which therefore gets a warning. `in_units` leads back, from a
numerator and a denominator to a number for the user.
"""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

import numpy as np

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError, warn

_MAX_EXPONENT = 400  # of ten; past every float's, and past the widest term's
_ROUNDING = 1e-15  # the relative error that a few operations on floats leave
_ROUNDING_32 = 1e-7  # that of a 32-bit float, which NumPy widens on its way through `@`
_SIMPLE_DENOMINATOR = 10_000  # the largest denominator of a fraction that a user may have meant


def exact(number: object, quiet: bool = False) -> int | Fraction:
    """Return the value of any real number. Unless `quiet`, a float such as 1/3 gets a warning.

    >>> exact(0.1), exact(2.0)
    (Fraction(1, 10), 2)
    """
    if isinstance(number, int | np.bool_):
        return int(number)
    if isinstance(number, Rational):
        value = Fraction(int(number.numerator), int(number.denominator))
    else:
        value = Fraction(_decimal(number))
        if isinstance(number, float) and not quiet:
            _warn_if_rounded(float(number), value)
    return value.numerator if value.denominator == 1 else value


def in_units(numerator: int, denominator: int) -> int | float:
    """Return a value for the user: a whole number, or the nearest float if it had decimals."""
    return numerator if denominator == 1 else numerator / denominator


def _decimal(number: object) -> Decimal:
    """Return a number as it is printed, and raise unless it is real, finite and of fair size."""
    if not isinstance(number, Real | Decimal):
        raise GroverkitError(f"Problems take real numbers, and {shown(number)} is none.")
    value = Decimal(str(number))
    if not value.is_finite():
        raise GroverkitError(
            f"{'NaN' if value.is_nan() else 'Infinity'} is not a number that a circuit can hold. "
            "Leave that entry out, or put a finite number in its place."
        )
    if abs(value.adjusted()) > _MAX_EXPONENT:
        raise GroverkitError(f"{value:.3g} has too many digits. Scale the problem's numbers.")
    return value


def _warn_if_rounded(number: float, value: Fraction) -> None:
    """Warn if `value`, the exact reading of a float, misses a simple fraction by a rounding error.

    The error may be larger if the float could be a short decimal that was once held in 32 bits.
    """
    simple = value.limit_denominator(_SIMPLE_DENOMINATOR)
    widened = abs(number) < _SIMPLE_DENOMINATOR and float(np.float32(number)) == number
    in_decimals = _SIMPLE_DENOMINATOR % simple.denominator == 0
    rounding = _ROUNDING_32 if widened and in_decimals else _ROUNDING
    if 0 < abs(simple - value) < abs(simple) * rounding:
        warn(
            f"The float {number} is taken exactly as it is printed, which is not quite {simple}. "
            f"To mean that, round it or give fractions.Fraction('{simple}')."
        )
