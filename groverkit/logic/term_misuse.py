"""Helpful errors for code that treats an unknown integer as if it had a value.

A term stands for a number that is not known yet, so `if x < 3`, `values[x]` and `x in {1, 3}`
cannot work. `GuardedNode`, the base class of `Term`, overrides the methods that Python calls in
those cases. Each raises an error that says what to write instead.

Sets, dictionaries and NumPy are harder, since they ask a term only for its hash or its shape, which
are fair questions elsewhere. To tell the cases apart, this file looks at the calling code through
its stack frame. That only ever chooses a message, never a value.

- `table[x]` on a dictionary ends in a KeyError. `__hash__` sees that the caller is at a subscript,
  and has the term's `repr` carry the remedy.
- `x in {1, 3}` silently gives False. `__hash__` notes which function asked, and `check_joined`
  warns if that function goes on to combine a plain bool with a term.
"""

from __future__ import annotations

import dis
import sys
from contextvars import ContextVar
from types import CodeType, FrameType
from typing import Any, NoReturn

import numpy as np

from groverkit.logic.term_node import TermNode
from groverkit.support.errors import GroverkitError, warn

LOOKUP_REMEDY = "To look up a list, an array or a dictionary, write gk.lookup(values)[i]."
# The code that last put a term in a set, or sought it there. Each thread has its own.
_hashing_code: ContextVar[CodeType | None] = ContextVar("hashing_code", default=None)


class GuardedNode(TermNode):
    """A term that refuses to be taken for a plain value.

    `missing_key` is true if the term has been hashed, and each time by a read such as `table[x]`.
    It was then never stored as a key, so the read fails with a KeyError that shows the term.
    `Term.__repr__`, in `term.py`, sees this flag and appends `LOOKUP_REMEDY`.
    """

    __slots__ = ("missing_key",)
    missing_key: bool
    __iter__ = None  # or else Python would iterate by calling __getitem__

    def __hash__(self) -> int:
        frame = sys._getframe(1)
        _hashing_code.set(frame.f_code)
        # The flag is unset until the first hash, and stays false once it has been false.
        self.missing_key = getattr(self, "missing_key", True) and _is_subscripting(frame)
        return object.__hash__(self)

    def __bool__(self) -> NoReturn:
        raise GroverkitError(
            "A condition on unknown integers is neither true nor false yet, so `and`, `or`, `not`, "
            "`if`, `in`, min, max and chains such as a < b < c cannot take it. Use & | ~ with "
            "brackets, as in (a < b) & (b < c), gk.where(c, a, b) for a choice, x.isin([1, 3]), "
            "gk.minimum_of and gk.maximum_of, or give the problem as text. Compare a NumPy array "
            "entry by entry, as in [total == 1 for total in array]."
        )

    def __index__(self) -> NoReturn:
        raise GroverkitError(
            "An unknown integer has no value yet, so it cannot be an index or become a number. "
            + LOOKUP_REMEDY
        )

    def __round__(self, digits: int | None = None) -> NoReturn:
        raise GroverkitError(
            "round cannot take a term. x // 1 rounds it down, and (x + 0.5) // 1 to the nearest "
            "whole number, with halves going up."
        )

    def __getitem__(self, key: object) -> NoReturn:
        raise GroverkitError(
            f"A term is one number, so it takes no index. {LOOKUP_REMEDY} Give it one index for "
            "each level of its lists. Bit k of x is (x >> k) & 1."
        )

    @property
    def __array_interface__(self) -> NoReturn:
        """NumPy drops the error of `__index__`, and asks for this next."""
        if _is_subscripting(sys._getframe(1)):
            self.__index__()
        raise AttributeError("__array_interface__")

    def __array_function__(self, function: Any, _: object, args: Any, kwargs: Any) -> Any:
        """`np.where` would hide the error of `__bool__` behind one of its own."""
        if function is np.where and args[0] is self:
            self.__bool__()
        return function.__wrapped__(*args, **kwargs)


def warn_of_plain_truth(value: object) -> None:
    """Warn that a condition is already True or False, as those that pass through a set are."""
    warn(
        f"One condition is a plain {value}, so it says nothing about the unknowns. Python gives "
        "that for `a in {1, 3}` and `len({a, b}) == 2`, since a set never compares terms. Write "
        "a.isin([1, 3]) and gk.all_different(a, b). If it is meant, leave it out or give 1 or 0."
    )


def check_joined(value: object, caller: FrameType) -> None:
    """Warn of a plain truth value beside a term, in code that has just hashed a term."""
    if isinstance(value, bool) and caller.f_code is _hashing_code.get():
        warn_of_plain_truth(value)


def _is_subscripting(frame: FrameType) -> bool:
    """Say whether the bytecode instruction that a stack frame is running is `something[key]`."""
    return dis.opname[frame.f_code.co_code[frame.f_lasti]] == "BINARY_SUBSCR"
