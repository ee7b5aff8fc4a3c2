"""Catches predicates that run without an error and yet do not say what their author meant.

The table comes from plain integers and bools. Where the code gives cause, the predicate is called
again on a few inputs, with integers that watch what is done to them. For example,
`lambda p, q: p * q == 15` gets one bit for each argument. The watch sees that the value compared
with 15 never exceeds 1, and the warning says that integers were probably meant.

A *predicate* is a user's Python function that says whether an input is a solution. `predicates.py`
tabulates it, and then calls `check`, which looks for three mistakes:

1. `~` is applied to a bool, where Python gives -1 or -2 and not the negation.
2. A predicate of the integer x is constant, and seems to be written for a string or tuple of bits.
3. A predicate of one bit for each argument seems to be written for whole numbers.

The watching integers are `_Watched`, a subclass of int. Each operator on one computes as usual,
reports to a shared `_Watch`, and returns another `_Watched`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from groverkit.formats.predicate_code import Code
from groverkit.support.errors import GroverkitError, warn

INTEGERS = "For whole numbers, use gk.integer and gk.problem, as in gk.problem(p * q == 15)."
_NOT = "In Python, ~True is -2 and ~False is -1, and both count as true. Write 'not a' for ~a."
_PROBES = 512  # the most solutions, and the most other inputs, on which it is called again
_MOST_INTEGER_ARGUMENTS = 6  # a predicate of more arguments is surely meant for bits
_ARITHMETIC = "add sub mul floordiv mod pow lshift rshift and or xor"


@dataclass
class _Watch:
    """What the watching integers of one trial share.

    With `logical_inverse`, `~` on a bool acts as `not`. `reached` maps each constant that a value
    was compared with, or divided by, to the largest such value.
    """

    logical_inverse: bool = False
    reached: dict[int, int] = field(default_factory=dict)


class _Watched(int):
    """An integer that reports to a `_Watch`. `truth` says that it stands in for a bool."""

    watch: _Watch
    truth: bool

    def __new__(cls, value: int, watch: _Watch) -> _Watched:
        self = super().__new__(cls, value)
        self.watch, self.truth = watch, isinstance(value, bool)
        return self

    def __invert__(self) -> _Watched:
        logical = self.truth and self.watch.logical_inverse
        return _Watched(not self if logical else -1 - int(self), self.watch)


def _watching(name: str, *, reflected: bool = False) -> Callable[[_Watched, Any], Any]:
    """Return the method of `_Watched` for an operator such as "add" or "eq".

    With `reflected` it is the method such as `__radd__`, for a watched value on the right.
    """
    operation = getattr(operator, f"__{name}__")
    meets = not reflected and name in ("eq", "ne", "lt", "le", "gt", "ge", "mod", "floordiv")

    def method(self: _Watched, other: Any) -> Any:
        if not isinstance(other, int):
            return NotImplemented
        if meets and type(other) is int:
            # `total < 4` may well be meant for a total of at most 3, but `total == 4` is not.
            value = int(self) + (name not in ("eq", "ne"))
            self.watch.reached[other] = max(value, self.watch.reached.get(other, value))
        sides = [_plain(self), _plain(other)]
        result = operation(*(sides[::-1] if reflected else sides))
        return _Watched(result, self.watch) if isinstance(result, int) else result

    return method


def _plain(value: int) -> int:
    """Return the ordinary int or bool that a watched value stands for."""
    if isinstance(value, _Watched):
        return bool(value) if value.truth else int(value)
    return value


for _name in _ARITHMETIC.split():
    setattr(_Watched, f"__{_name}__", _watching(_name))
    setattr(_Watched, f"__r{_name}__", _watching(_name, reflected=True))
for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    setattr(_Watched, f"__{_name}__", _watching(_name))


def check(
    predicate: Callable[..., Any], code: Code, table: NDArray[np.bool_], *, spread: bool
) -> None:
    """Raise or warn where a predicate's table is likely not the one that was meant.

    `code` holds the constants and operators found in the predicate's bytecode. `spread` says that
    it takes one bool for each variable, and not the integer x.
    """
    n = len(table).bit_length() - 1

    def probe(watch: _Watch) -> list[bool | None]:
        """Call the predicate with watched arguments on some inputs. None stands for an error."""
        verdicts: list[bool | None] = []
        for x in _probes(table):
            arguments = [bool(x >> i & 1) for i in range(n)] if spread else [x]
            try:
                verdicts.append(bool(predicate(*(_Watched(a, watch) for a in arguments))))
            except Exception:  # it may insist on plain values
                verdicts.append(None)
        return verdicts

    # If reading ~ as `not` changes an answer, the table is not what the author meant.
    if code.inverts and probe(_Watch()) != probe(_Watch(logical_inverse=True)):
        raise GroverkitError(f"The predicate applies ~ to True or False. {_NOT}")
    if code.tests_inverse and not any(map(_is_numpy, code.values)):
        warn(f"The predicate tests a value that comes from ~. {_NOT}")
    large = any(abs(number) > 1 for number in code.numbers())
    always = f"The predicate is {bool(table[0])} on every input."
    if not spread:
        # Bits written as a decimal number, as in x == 101, which is too large to be an input.
        decimal = any(1 << n <= k < 10**n and not str(k).strip("01") for k in code.numbers())
        tuples = any(_is_bits(value, n) for value in code.values)
        if is_constant(table) and (code.has_bit_string() or decimal or tuples):
            warn(f"{always} It is given the integer x, from 0 to {len(table) - 1}. {unpacking(n)}")
    elif is_constant(table) and (large or code.has_bit_string()):
        warn(f"{always} Each of its arguments is one bit, False or True. {INTEGERS}")
    elif large and n <= _MOST_INTEGER_ARGUMENTS:
        probe(watch := _Watch())
        if missed := [k for k, most in watch.reached.items() if k > max(most, 1)]:
            warn(
                "Each of the predicate's arguments is one bit, False or True, so the value that "
                f"it sets against {missed[0]} never gets so large. {INTEGERS}"
            )


def is_constant(table: NDArray[np.bool_]) -> bool:
    """Say whether a table has one value throughout."""
    return bool(table.all() or not table.any())


def unpacking(n: int) -> str:
    """Say how a predicate of the integer x gets at its bits."""
    return (
        f"For its bit string, with variable 0 rightmost, use format(x, '0{n}b'). "
        "For one bool for each variable, write 'lambda *bits: …'."
    )


def _probes(table: NDArray[np.bool_]) -> list[int]:
    """Return some solutions and some other inputs, or all of them if they are few."""
    rng = np.random.default_rng(0)
    kinds = [np.flatnonzero(table), np.flatnonzero(~table)]
    return [int(x) for xs in kinds for x in rng.choice(xs, min(len(xs), _PROBES), replace=False)]


def _is_numpy(value: object) -> bool:
    return value is np or isinstance(value, np.ndarray)


def _is_bits(value: object, n: int) -> bool:
    """Say whether a value is a tuple or list of n bits, such as (1, 0, 1), with n above 1."""
    if not isinstance(value, tuple | list) or len(value) != n or n <= 1:
        return False
    return all(isinstance(item, int) and item in (0, 1) for item in value)
