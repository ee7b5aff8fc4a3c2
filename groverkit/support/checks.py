"""Checks of the arguments that users pass, with one wording for each kind of fault.

A check takes the argument's `name`, for the message, and its value. It returns the value in a plain
type, or raises a `GroverkitError` that says what is allowed.

>>> whole_number("shots", 0, least=1)
Traceback (most recent call last):
groverkit.support.errors.GroverkitError: shots must be a whole number of at least 1, not 0.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches
from numbers import Integral, Real

from groverkit.support.errors import GroverkitError


def shown(value: object, width: int = 60) -> str:
    """Return a value as an error message quotes it, cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 256:  # `repr` can refuse a huge int
        return f"a number of {value.bit_length():,} bits"
    text = repr(value)
    return text if len(text) <= width else text[: width - 1] + "…"


def whole_number(name: str, value: object, least: int = 0, most: int | None = None) -> int:
    """Return `value` as an int, or raise unless it is a whole number in the range."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if number >= least and (most is None or number <= most):
            return number
    span = f"of at least {least}" if most is None else f"from {least} to {shown(most)}"
    raise GroverkitError(f"{name} must be a whole number {span}, not {shown(value)}.")


def real_number(name: str, value: object, least: float, most: float) -> float:
    """Return `value` as a float, or raise unless it is a finite number in the closed range."""
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            number = float(value)
            if math.isfinite(number) and least <= number <= most:
                return number
    raise GroverkitError(f"{name} must be a number from {least:g} to {most:g}, not {shown(value)}.")


def one_of(name: str, value: object, choices: Iterable[str]) -> str:
    """Return `value`, or raise with the choices and the nearest one."""
    choices = list(choices)
    if isinstance(value, str) and value in choices:
        return value
    near = get_close_matches(str(value), choices, n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    raise GroverkitError(f"Unknown {name} {shown(value)}. Choose from {', '.join(choices)}.{hint}")


def is_a(value: object, *class_names: str) -> bool:
    """Say whether a value is of a class of that name, without importing its slow library."""
    return any(kind.__name__ in class_names for kind in type(value).__mro__)
