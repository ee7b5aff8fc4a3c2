"""How the integers of a problem are stored in the variables of a Boolean function.

Each integer takes a run of neighbouring variables, which hold its distance from its lowest value in
binary. `laid_out` places the runs one after another:

>>> x, y = laid_out([("x", 1, 4), ("y", 0, 5)])
>>> y.first, y.width, y.value(0b101_10), x.value(0b101_10)
(2, 3, 5, 3)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

_WRITTEN_OUT_BITS = 32  # a wider bound that is all ones in binary is shown as 2**k - 1


class IntegerField(NamedTuple):
    """An integer from `low` to `high`: `low` plus the binary number from variable `first` up."""

    name: str
    low: int
    high: int
    first: int

    @property
    def size(self) -> int:
        """The number of valid values."""
        return self.high - self.low + 1

    @property
    def width(self) -> int:
        """The number of variables, which is 0 where there is only one value."""
        return (self.high - self.low).bit_length()

    def value(self, x: int) -> int:
        """Return the integer in an input. It is above `high` where the input is not valid."""
        return self.low + (x >> self.first & (1 << self.width) - 1)

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of its bits, lowest first. An integer in 0..1 is its own bit."""
        if (self.low, self.high) == (0, 1):
            return (self.name,)
        return tuple(f"{self.name}[{position}]" for position in range(self.width))


def laid_out(ranges: Iterable[tuple[str, int, int]]) -> tuple[IntegerField, ...]:
    """Assign variables to integers, each given as (name, low, high), in the order of the list.

    A name that comes again is skipped, and must have the same range.
    """
    fields: dict[str, IntegerField] = {}
    first = 0
    for name, low, high in ranges:
        if name not in fields:
            fields[name] = IntegerField(name, low, high, first)
            first += fields[name].width
        elif (known := fields[name])[1:3] != (low, high):  # its fields `low` and `high`
            raise GroverkitError(
                f"Two integers are named {shown(name)}, one in {known.low}..{known.high} and one "
                f"in {low}..{high}. Rename one, or give both the same range."
            )
    return tuple(fields.values())


def listed(integers: Sequence[IntegerField]) -> str:
    """Return the ranges as they are declared in text, cut short if there are many."""
    # Neighbours with one range: their names, and that range as text.
    groups: list[tuple[list[str], str]] = []
    for name, low, high, _ in integers:
        full = high > 1 << _WRITTEN_OUT_BITS and (high + 1).bit_count() == 1
        ends = f"{low}..2**{high.bit_length()} - 1" if full else f"{low}..{high}"
        if not groups or groups[-1][1] != ends:
            groups.append(([], ends))
        groups[-1][0].append(name)
    texts = [f"{', '.join(_shortened(names))} in {ends}" for names, ends in groups]
    return "; ".join(_shortened(texts))


def _shortened(items: list[str]) -> list[str]:
    return items if len(items) <= 10 else [*items[:4], "…", items[-1]]
