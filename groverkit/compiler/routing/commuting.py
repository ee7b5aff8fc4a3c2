"""Which gates can be moved to either end of a sequence.

An oracle computes, flips a sign and uncomputes. `folding.py` and `links.py` find that symmetry by
pairing a gate that could come first with one that could come last. `movable` lists the candidates.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

_T = TypeVar("_T")


def movable(
    items: Sequence[_T], commute: Callable[[_T, _T], bool], reach: int
) -> tuple[list[int], list[int]]:
    """Return the indices of the items that could come first, and of those that could come last.

    An item can come first if it commutes with all before it. Only `reach` items at each end are
    looked at. Here two gates commute if they share no qubit:

    >>> movable(["ab", "cd", "bc", "ef"], lambda one, other: not {*one} & {*other}, reach=4)
    ([0, 1, 3], [3, 2])
    """

    def leading(near: range) -> list[int]:
        return [i for k, i in enumerate(near) if all(commute(items[i], items[j]) for j in near[:k])]

    order = range(len(items))
    return leading(order[:reach]), leading(order[::-1][:reach])
