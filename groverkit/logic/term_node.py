"""A term as it was written: an operator, its operands, and bounds on its value.

`TermNode` is one node of the expression that a user builds from `gk.integer`, or writes as text.
`term_rules.py` makes the nodes, and `Term` is the subclass with Python's operators. Each node works
out its bounds from those of its operands as soon as it is made (interval arithmetic). So a value
that is too wide for a circuit is refused on the line where the user wrote it.

>>> x = TermNode("integer", [], [-2, 3], name="x")
>>> line = TermNode("sum", [x], [1, 10])  # 1 + 10 x
>>> line.low, line.high
(-19, 31)

A written term may use the operators of `term_graph`, and these too. `term_expansion` spells them
in the graph's own, so that no method of synthesis has to know them.

| Operator | Value |
|---|---|
| choice | The second operand if the first is 1, and the third if it is 0 |
| divide, modulo | Python's `//` and `%` by the second operand, which is positive |
| power | The first operand to the power of the second, which is not negative |
| congruent | For the operands b, e and m, some small number that equals b**e modulo m |
| bounded | The operand, which is known to lie from `numbers[0]` to `numbers[1]` |
| decimal | The operand over `numbers[0]`. It is never an operand itself: see `term_rules`. |

A "congruent" term stands for a power inside a `%`, as in `x**65537 % n`. It is reduced after each
multiplication, so the full power need not be computed. It may lie outside 0 to m - 1, since the `%`
around it finishes the reduction.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from groverkit.logic.gate_network import GateNetwork
from groverkit.logic.term_graph import Bounds, Operator, bounds_of, width_of
from groverkit.support.errors import GroverkitError

MAX_TERM_BITS = 1024
WrittenOperator = Literal[
    Operator, "choice", "divide", "modulo", "power", "congruent", "bounded", "decimal"
]
_KEEP_REMAINDERS = ("sum", "product", "power")  # a later % can be taken inside these
_TOO_WIDE = -(2 << MAX_TERM_BITS), 2 << MAX_TERM_BITS  # stands for bounds too large to compute


class TermNode:
    """One operation of an expression over unknown integers.

    - `operator` is applied to the terms `operands` and the constants `numbers`. A "sum" is
      `numbers[0]` plus each operand times its weight in `numbers[1:]`. An "integer" is an unknown
      called `name`, from `numbers[0]` to `numbers[1]`. A "call" runs the gates of `network`.
    - `low` and `high` bound the value, though it need not reach them.
    - `logical` says that it is a condition, whose value is 0 or 1.
    - `unreduced` says that it is a power, or a sum or product with one in it. Such a term may be
      too wide to compute, as long as all that is asked of it is a remainder.
    """

    __slots__ = (
        *("operator", "operands", "numbers", "name", "network"),
        *("low", "high", "logical", "unreduced"),
    )

    def __init__(
        self,
        operator: WrittenOperator,
        operands: Iterable[TermNode],
        numbers: Iterable[int] = (),
        *,
        logical: bool = False,
        name: str = "",
        network: GateNetwork | None = None,
    ) -> None:
        self.operator, self.operands, self.numbers = operator, tuple(operands), tuple(numbers)
        self.logical, self.name, self.network = logical, name, network
        self.unreduced: bool = operator == "power" or (
            operator in _KEEP_REMAINDERS and any(node.unreduced for node in self.operands)
        )
        # Only an unreduced term may have an operand that is too wide, and none may have decimals.
        for operand in self.operands:
            if operand.operator == "decimal" or not self.unreduced:
                operand.require_computable()
        ends = _TOO_WIDE if any(node._too_wide() for node in self.operands) else self._bounds()
        self.low: int = ends[0]
        self.high: int = ends[1]
        if self._too_wide():
            self.low, self.high = _TOO_WIDE
        # A netlist may have any number of output bits, and these three hold them or cut them apart.
        elif operator not in ("call", "quotient", "remainder"):
            _require_narrow(width_of(self.low, self.high))

    @property
    def constant(self) -> bool:
        """Whether it has just one value, which is then the whole number `low`."""
        return self.low == self.high

    def require_computable(self) -> None:
        """Raise unless this is a whole number of a width that a circuit can hold."""
        if self.operator == "decimal":
            raise GroverkitError(
                "This value has decimals, where a whole number is needed: as an index, an "
                "exponent or an output, and beside & | ^ ~ << >>. Round it down with // 1, or "
                "scale it until all its numbers are whole."
            )
        if self._too_wide():
            raise GroverkitError(
                f"A power here can take more bits than the limit of {MAX_TERM_BITS:,}. Narrow the "
                "ranges, or reduce it with %, as in x**65537 % n."
            )

    def _too_wide(self) -> bool:
        """Say whether this holds a power that is past the limit until a `%` reduces it."""
        return self.unreduced and width_of(self.low, self.high) > MAX_TERM_BITS

    def _bounds(self) -> Bounds:
        """Return a lower and an upper bound on the value, from those of the operands."""
        ranges = [(node.low, node.high) for node in self.operands]
        match self.operator:
            case "integer" | "bounded":
                return self.numbers[0], self.numbers[1]
            case "call":
                assert self.network is not None
                return 0, (1 << len(self.network.roots)) - 1
            case "choice":
                # Only a branch that the condition can select counts.
                ways = [ranges[1] if truth else ranges[2] for truth in {*ranges[0]}]
                return min(low for low, _ in ways), max(high for _, high in ways)
            case "divide":
                corners = [a // b for a in ranges[0] for b in ranges[1]]
                return min(corners), max(corners)
            case "modulo":
                (low, high), most = ranges[0], ranges[1][1] - 1
                return 0, min(high, most) if low >= 0 else most
            case "power":
                return _power_bounds(*ranges)
            case "congruent":  # room for the product of two remainders
                most = 1 << min(2 * ranges[2][1].bit_length(), MAX_TERM_BITS - 2)
                return -most, most
            case "decimal":  # the low end rounded down, and the high end up
                return ranges[0][0] // self.numbers[0], -(-ranges[0][1] // self.numbers[0])
        low, high = bounds_of(self.operator, ranges, self.numbers)
        square = self.operator == "product" and self.operands[0] is self.operands[1]
        return max(low, 0) if square else low, high


def _require_narrow(width: int) -> None:
    if width > MAX_TERM_BITS:
        raise GroverkitError(
            f"A value here can take {width:,} bits, and the limit is {MAX_TERM_BITS:,}. "
            "Narrow the ranges, or reduce it with % on the way."
        )


def _power_bounds(base: Bounds, exponent: Bounds) -> Bounds:
    """Return bounds on base ** exponent, or `_TOO_WIDE` if they are plainly past the limit.

    The extremes lie at the ends of the ranges or at a base of 0. The exponents next to the ends are
    tried too, because a negative base changes the sign with each step of the exponent.
    """
    (low, high), (least, most) = base, exponent
    if (max(-low, high).bit_length() - 1) * most > MAX_TERM_BITS:
        return _TOO_WIDE
    bases = low, high, min(max(0, low), high)
    exponents = least, min(least + 1, most), max(most - 1, least), most
    values = [b**e for b in bases for e in exponents]
    return min(values), max(values)
