"""Arithmetic on unbounded integers as a graph. A node refers only to earlier ones.

A `TermGraph` is the stored form of a problem over integers. `term_builder.py` makes it, and
`blasting.py` and the synthesis methods for integers read it. This file defines what each operator
means (`value_of`), and how bounds on its operands give bounds on its result (`bounds_of`).

A node has an operator, `operands`, which are indices of other nodes, and constants called
`numbers`. For example, 3 x + 1 is a "sum" with the node of x as its operand and the numbers (1, 3).

| Operator | Value |
|---|---|
| integer | That of the integer whose index is `numbers[0]` |
| sum | `numbers[0]`, plus each operand times its weight in `numbers[1:]` |
| product, abs | As in Python |
| and, or, xor | Python's `&`, `|` and `^` of any number of operands |
| quotient, remainder | Python's `//` and `%` by the positive `numbers[0]` |
| zero, negative | 1 if the operand is 0, or below 0; else 0 |
| lookup | `numbers[operand]`. The table ends at the operand's highest value. |
| call | The outputs of `networks[numbers[0]]` on the operands, side by side, the first lowest |

All else is spelt in these: a shift is a sum or a quotient, a rotation is an OR of two shifts, and
`term_expansion` has the rest.
"""

from __future__ import annotations

import operator as python_operators
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal, NamedTuple

from groverkit.logic.gate_network import GateNetwork
from groverkit.logic.integers import IntegerField
from groverkit.support.errors import GroverkitError

MAX_ADDITIONS = 200_000  # one-bit additions in a whole problem, as `blasting.py` estimates them

Bitwise = Literal["and", "or", "xor"]
Arithmetic = Literal["sum", "product", "abs", "quotient", "remainder", "zero", "negative"]
Operator = Literal[Bitwise, Arithmetic, "integer", "lookup", "call"]
Bounds = tuple[int, int]  # the least and the greatest value, both included
BITWISE = {"and": python_operators.and_, "or": python_operators.or_, "xor": python_operators.xor}


class Operation(NamedTuple):
    """A node. Its value is from `low` to `high` wherever all integers are within their ranges."""

    operator: Operator
    operands: tuple[int, ...]
    numbers: tuple[int, ...]
    low: int
    high: int

    @property
    def width(self) -> int:
        """The bits of the value, in two's complement if it can be negative."""
        return width_of(self.low, self.high)


@dataclass(frozen=True)
class TermGraph:
    """Operations in order of evaluation. `roots` are the indices of those that are asked for.

    `integers` are the unknowns with their ranges. `networks` are the users' circuits of gates that
    "call" nodes run.
    """

    integers: tuple[IntegerField, ...]
    nodes: tuple[Operation, ...]
    roots: tuple[int, ...]
    networks: tuple[GateNetwork, ...] = ()

    def evaluate(self, values: Sequence[int]) -> list[int]:
        """Return each root's value, given that of each integer."""
        found: list[int] = []
        for operator, operands, numbers, _, _ in self.nodes:
            if operator == "integer":
                found.append(values[numbers[0]])
            elif operator == "call":
                found.append(self.networks[numbers[0]].evaluate([found[i] for i in operands]))
            else:
                found.append(value_of(operator, [found[i] for i in operands], numbers))
        return [found[root] for root in self.roots]

    def cone(self, roots: Iterable[int]) -> list[int]:
        """Return the nodes that some nodes depend on, themselves too, in order."""
        needed = set(roots)
        for index in reversed(range(len(self.nodes))):
            if index in needed:
                needed.update(self.nodes[index].operands)
        return sorted(needed)


def check_additions(count: int) -> None:
    """Raise if a problem takes too many additions of single bits to be built."""
    if count > MAX_ADDITIONS:
        raise GroverkitError(
            f"The conditions take about {count:,} additions of single bits, and the limit is "
            f"{MAX_ADDITIONS:,}. Narrow the ranges, or give fewer conditions."
        )


def width_of(low: int, high: int) -> int:
    """Return the bits that hold a range, with a sign bit if it starts below 0."""
    return high.bit_length() if low >= 0 else max(~low, high).bit_length() + 1


def value_of(operator: Operator, values: Sequence[int], numbers: Sequence[int]) -> int:
    """Return the result of an operation other than `integer` and `call`."""
    match operator:
        case "sum":
            return numbers[0] + sum(weight * value for weight, value in zip(numbers[1:], values))
        case "product":
            return values[0] * values[1]
        case "abs":
            return abs(values[0])
        case "quotient":
            return values[0] // numbers[0]
        case "remainder":
            return values[0] % numbers[0]
        case "zero":
            return int(values[0] == 0)
        case "negative":
            return int(values[0] < 0)
        case "lookup":
            return numbers[values[0]]
    return int(reduce(BITWISE[operator], values))


def bounds_of(operator: Operator, ranges: Sequence[Bounds], numbers: Sequence[int]) -> Bounds:
    """Return bounds on the result of an operation, from bounds on its operands."""
    if all(low == high for low, high in ranges):
        value = value_of(operator, [low for low, _ in ranges], numbers)
        return value, value
    low, high = ranges[0]
    match operator:
        case "sum":
            ends = [sorted((w * least, w * most)) for w, (least, most) in zip(numbers[1:], ranges)]
            return numbers[0] + sum(e[0] for e in ends), numbers[0] + sum(e[1] for e in ends)
        case "product":
            corners = [a * b for a in ranges[0] for b in ranges[1]]
            return min(corners), max(corners)
        case "abs":
            return max(0, low, -high), max(-low, high)
        case "quotient":
            return low // numbers[0], high // numbers[0]
        case "remainder":
            if low // numbers[0] == high // numbers[0]:
                return low % numbers[0], high % numbers[0]
            return 0, numbers[0] - 1
        case "zero":
            return 0, int(low <= 0 <= high)
        case "negative":
            return int(high < 0), int(low < 0)
        case "lookup":
            return min(numbers[low : high + 1]), max(numbers[low : high + 1])
    return reduce(lambda a, b: _bitwise_bounds(operator, a, b), ranges)


def _bitwise_bounds(operator: str, a: Bounds, b: Bounds) -> Bounds:
    """Return bounds on the AND, OR or XOR of two integers with the bounds `a` and `b`.

    The result has no more bits than the wider operand, so it lies from `~all_ones` to `all_ones`.
    Operands whose sign is known may settle the sign of the result too.
    """
    all_ones = (1 << max(max(~low, high).bit_length() for low, high in (a, b))) - 1
    nonnegative_highs = [high for low, high in (a, b) if low >= 0]
    negative_count = sum(high < 0 for _, high in (a, b))
    if operator == "and" and nonnegative_highs:
        return 0, min(nonnegative_highs)
    if len(nonnegative_highs) == 2:
        return max(a[0], b[0]) if operator == "or" else 0, all_ones
    surely_negative = {
        "and": negative_count == 2,
        "or": negative_count > 0,
        "xor": negative_count == len(nonnegative_highs) == 1,
    }
    return ~all_ones, -1 if surely_negative[operator] else all_ones
