"""Conditions on the values of a table, and the circuits that test them on a loaded value.

`as_condition` takes what a user seeks, such as a number, a text or a Python function:

>>> condition = as_condition("3..7")
>>> condition.text, condition.holds(7), condition.holds(8)
('3 <= value <= 7', True, False)

There are two kinds of `Condition`. Numbers, comparisons, ranges and sets become `Spans`, which are
intervals of integers, and `comparator.py` builds their circuit. A Python function becomes a
`Predicate`, whose circuit is the oracle of its truth table. `lookup.py` puts either circuit between
the loading and the unloading of a value.
"""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TypeAlias

import numpy as np
from qiskit import QuantumCircuit

from groverkit.formats.limits import within
from groverkit.formats.values import number
from groverkit.logic import TruthTable, bits
from groverkit.logic.function import default_names
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.build import phase_oracle
from groverkit.synthesis.outputs.comparator import comparator

Wanted: TypeAlias = int | str | Collection[int] | Callable[[int], object]

MAX_PREDICATE_BITS = 16  # in a value, since a Python function is called on every possible one
MAX_SPANS = 1024  # members of a set of values to find
_Span = tuple[float, float]  # from the first value up to, but without, the second


@dataclass(frozen=True)
class Coding:
    """Values as `width` bits, in two's complement if `signed`."""

    width: int
    signed: bool

    @classmethod
    def of(cls, values: Sequence[int]) -> Coding:
        """Return the narrowest coding that holds every value."""
        signed = any(value < 0 for value in values)
        length = max((~value if value < 0 else value).bit_length() for value in values)
        return cls(max(1, length + signed), signed)

    @property
    def least(self) -> int:
        """The lowest value that the bits can hold."""
        return -(1 << (self.width - 1)) if self.signed else 0

    @property
    def most(self) -> int:
        """The highest value that the bits can hold."""
        return self.least + (1 << self.width) - 1

    def code(self, value: int) -> int:
        """Return the bits of a value."""
        return value % (1 << self.width)


class Condition(ABC):
    """A test that picks out the values that are sought. `text` states it for the user.

    Its circuit depends on how values are written in bits, but not on what the table holds.
    """

    text: str

    @abstractmethod
    def holds(self, value: int) -> bool:
        """Say whether a value meets the condition."""

    @abstractmethod
    def circuit(self, coding: Coding, ancillas: int | None) -> QuantumCircuit:
        """Return the sign flip on the values that meet the condition.

        The value is on the first qubits. `ancillas` caps the further ones, unless it is None.
        """


@dataclass(frozen=True)
class Spans(Condition):
    """The value lies in one of some intervals that do not overlap. An end may be infinite."""

    text: str
    spans: tuple[_Span, ...]

    def holds(self, value: int) -> bool:
        return any(low <= value < high for low, high in self.spans)

    def circuit(self, coding: Coding, ancillas: int | None) -> QuantumCircuit:
        # Clip the ends to what the bits can hold, and count them from the least such value, as
        # `comparator` expects.
        ends = [min(max(end, coding.least), coding.most + 1) for span in self.spans for end in span]
        limits = tuple(int(end) - coding.least for end in ends)
        return comparator(limits, coding.width, coding.signed, ancillas)


@dataclass(frozen=True)
class Predicate(Condition):
    """A Python function accepts the value. It is asked about every value that the bits can hold.

    `accepts` is that function, and `kind` is the type, such as int or bool, that it is given.
    """

    text: str
    accepts: Callable[[int], object]
    kind: type[int]

    def holds(self, value: int) -> bool:
        try:
            verdict = self.accepts(self.kind(value))
        except Exception as error:
            raise GroverkitError(
                f"The condition failed on {value}: {error!r}. It is asked about every value that "
                "the table's bits can hold, so let it answer them all."
            ) from error
        if not isinstance(verdict, Integral | np.bool_):
            raise GroverkitError(
                f"The condition returned {shown(verdict)} for {value}. Let it return True or False."
            )
        return bool(verdict)

    def circuit(self, coding: Coding, ancillas: int | None) -> QuantumCircuit:
        remedy = "Give the condition as text such as '> 5', as a range or as a set."
        within(coding.width, MAX_PREDICATE_BITS, "bits in a value for a Python condition", remedy)
        values = [*range(coding.most + 1), *range(coding.least, 0)]  # in the order of their codes
        table = bits.from_array(np.array([self.holds(value) for value in values]))
        function = TruthTable(default_names(coding.width), table)
        return phase_oracle(function, ancillas=ancillas, effort="fast").circuit


def comparison(operator: str, value: int) -> Spans:
    """Return a condition such as `< 5`."""
    number = int(value)
    below, above = (-math.inf, number), (number + 1, math.inf)
    spans: dict[str, tuple[_Span, ...]] = {
        "==": ((number, number + 1),),
        "!=": (below, above),
        "<": (below,),
        ">": (above,),
        "<=": ((-math.inf, number + 1),),
        ">=": ((number, math.inf),),
    }
    return Spans(f"value {operator} {shown(value)}", spans[operator])


def as_condition(wanted: object, kind: type[int] = int) -> Condition:
    """Return the condition for a value, a text, a range, a set, or a Python function of `kind`."""
    if isinstance(wanted, Integral | np.bool_):
        return comparison(
            "==", bool(wanted) if isinstance(wanted, bool | np.bool_) else int(wanted)
        )
    if isinstance(wanted, str):
        return _parsed(wanted)
    if callable(wanted):
        return Predicate("your function accepts the value", wanted, kind)
    if isinstance(wanted, range) and wanted.step == 1:
        return _between(wanted.start, wanted.stop - 1)
    if isinstance(wanted, range | set | frozenset | list | tuple):
        # Cut a huge range short, but leave enough of it for `_among` to refuse.
        members = wanted[: MAX_SPANS + 1] if isinstance(wanted, range) else wanted
        if all(isinstance(member, Integral) for member in members):
            return _among([int(member) for member in members])
    raise _no_condition(wanted)


def _parsed(text: str) -> Condition:
    """Read a text such as "5", ">= 5", "value < 5", "3..7" or "2,4,8"."""
    spelt = text.replace("≤", "<=").replace("≥", ">=").replace("≠", "!=").replace("−", "-")
    # An optional name (value, v or x) before an operator, the operator if any, and the rest.
    parts = re.fullmatch(r"\s*(?:(?:value|[vx])\s*(?=[<>=!]))?([<>=!]=|[<>=]?)(.*)", spelt, re.S)
    assert parts is not None
    operator, rest = parts.groups()
    if (value := number(rest)) is not None:
        return comparison(operator if operator.strip("=") else "==", value)
    for separator in () if operator else ("..", ","):
        values = [v for word in rest.split(separator) if (v := number(word)) is not None]
        if len(values) == rest.count(separator) + 1:  # every word is a number
            if separator == ",":
                return _among(values)
            if len(values) == 2:
                return _between(*values)
    raise _no_condition(text)


def _between(first: int, last: int) -> Spans:
    """Return the condition first <= value <= last."""
    if first > last:
        raise GroverkitError(f"No value lies from {first} to {last}. Give the lower end first.")
    return Spans(f"{shown(first)} <= value <= {shown(last)}", ((first, last + 1),))


def _among(members: Sequence[int]) -> Spans:
    """Return the condition that the value is one of `members`."""
    values = sorted(set(members))
    if not 0 < len(values) <= MAX_SPANS:
        raise GroverkitError(f"A set of values to find must have 1 to {MAX_SPANS:,} members.")
    return Spans(f"value in {shown(values)}", tuple((value, value + 1) for value in values))


def _no_condition(wanted: object) -> GroverkitError:
    return GroverkitError(
        f"Cannot search for {shown(wanted)}. Give an integer, True or False, a comparison such as "
        "'>= 5', a span such as '3..7', several values such as '2,4,8', or in Python a function."
    )
