"""What each operation makes of written terms. Python's operators and problem text both end here.

A value with decimals is a whole term over a constant denominator. Each rule brings its operands
to one denominator and works on the whole terms, so `0.25 * a <= 4.75` becomes `a <= 19`.

A *written term* is a `TermNode`: an operator, a list of operands and a list of constants, with the
bounds `low` and `high` on its value. Each *rule* here takes such terms and returns the term of the
result. A *whole* term is one without decimals. The rules use these operators:

| Operator | Value |
|---|---|
| sum | The first constant, plus each operand times one of the other constants |
| zero, negative | 1 if the operand is 0, or below 0; else 0. All comparisons come to these two. |
| decimal | The operand divided by the constant |
| bounded | The operand, which is known to lie between the two constants |

>>> x = TermNode("integer", [], [0, 7], name="x")
>>> whole, denominator = ratio(added(x, constant(Fraction(1, 4))))  # (4 x + 1) / 4
>>> whole.low, whole.high, denominator
(1, 29, 4)
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from groverkit.logic.term_node import MAX_TERM_BITS, TermNode
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError


def constant(value: int | Fraction) -> TermNode:
    """Return the term of a number."""
    return over(TermNode("sum", [], [value.numerator]), value.denominator)


def over(numerator: TermNode, denominator: int) -> TermNode:
    """Return a whole term divided exactly by a positive number."""
    if denominator == 1:
        return numerator
    if numerator.constant and numerator.low % denominator == 0:
        return constant(numerator.low // denominator)
    if denominator.bit_length() > MAX_TERM_BITS:
        raise GroverkitError(
            f"The decimals here take more bits than the limit of {MAX_TERM_BITS:,}. Round them."
        )
    return TermNode("decimal", [numerator], [denominator])


def ratio(node: TermNode) -> tuple[TermNode, int]:
    """Return the whole term and the denominator of any term."""
    return (node.operands[0], node.numbers[0]) if node.operator == "decimal" else (node, 1)


def aligned(nodes: Sequence[TermNode]) -> tuple[list[TermNode], int]:
    """Bring some terms to their least common denominator, and return the numerators and that."""
    ratios = [ratio(node) for node in nodes]
    common = math.lcm(*(denominator for _, denominator in ratios))
    return [node if d == common else times(node, common // d) for node, d in ratios], common


def times(node: TermNode, factor: int) -> TermNode:
    """Return a term times a whole number."""
    whole, denominator = ratio(node)
    return over(TermNode("sum", [whole], [0, factor]), denominator)


def added(a: TermNode, b: TermNode, sign: int = 1) -> TermNode:
    """Return a + b, or with `sign` -1, a - b."""
    wholes, denominator = aligned([a, b])
    return over(TermNode("sum", wholes, [0, 1, sign]), denominator)


def product(a: TermNode, b: TermNode) -> TermNode:
    """Return a * b."""
    (a, first), (b, second) = ratio(a), ratio(b)
    for factor, other in ((a, b), (b, a)):
        if factor.operator == "sum" and not factor.operands:  # a constant
            return over(times(other, factor.low), first * second)
    return over(TermNode("product", [a, b]), first * second)


def absolute(node: TermNode) -> TermNode:
    """Return abs(node)."""
    whole, denominator = ratio(node)
    return over(TermNode("abs", [whole]), denominator)


def equal(a: TermNode, b: TermNode) -> TermNode:
    """Return the condition a == b."""
    return TermNode("zero", [ratio(added(a, b, -1))[0]], logical=True)


def less(a: TermNode, b: TermNode) -> TermNode:
    """Return the condition a < b."""
    return TermNode("negative", [ratio(added(a, b, -1))[0]], logical=True)


def inverse(node: TermNode) -> TermNode:
    """Return the opposite of a condition, or -1 - x for a number x."""
    return TermNode("sum", [node], [1 if node.logical else -1, -1], logical=node.logical)


def choice(condition: TermNode, a: TermNode, b: TermNode) -> TermNode:
    """Return a where a condition is 1, and b where it is 0."""
    wholes, denominator = aligned([a, b])
    logical = a.logical and b.logical
    return over(TermNode("choice", [condition, *wholes], logical=logical), denominator)


def extreme(a: TermNode, b: TermNode, largest: bool) -> TermNode:
    """Return max(a, b) or min(a, b), with bounds that show it: max(x, 1) is never 0."""
    (a, b), denominator = aligned([a, b])
    chosen = choice(less(a, b), b, a) if largest else choice(less(a, b), a, b)
    pick = max if largest else min
    ends = pick(a.low, b.low), pick(a.high, b.high)
    return over(TermNode("bounded", [chosen], ends, logical=chosen.logical), denominator)


def member(node: TermNode, options: Sequence[TermNode]) -> TermNode:
    """Return the condition that a term equals one of some others."""
    (node, *options), _ = aligned([node, *options])
    runs: list[range] = []  # of consecutive constants
    for value in sorted({option.low for option in options if option.constant}):
        # A value that follows straight on from the last run lengthens it.
        start = runs.pop().start if runs and runs[-1].stop == value else value
        runs.append(range(start, value + 1))
    # At most one run holds the value, so XOR joins them, which is cheaper than OR.
    listed = TermNode("xor", [between(node, run) for run in runs or [range(0)]], logical=True)
    unknown = [equal(node, option) for option in options if not option.constant]
    return TermNode("or", [listed, *unknown], logical=True)


def between(node: TermNode, run: range) -> TermNode:
    """Return the condition that a whole term is in a range whose step is 1."""
    if run.stop - run.start == 1:
        return equal(node, constant(run.start))
    if run.stop <= run.start:
        return less(node, node)  # false, and yet it keeps the term's integers
    ends = inverse(less(node, constant(run.start))), less(node, constant(run.stop))
    return TermNode("and", ends, logical=True)


def bit_count(node: TermNode, what: str) -> int:
    """Return the constant number of bits by which something is shifted, or that it has.

    `what` names that number in the error which is raised if it is no constant of a fitting size.
    """
    node.require_computable()
    if not node.constant:
        raise GroverkitError(f"{what} must be a constant, not a variable. Write a number.")
    if node.low < 0:
        raise GroverkitError(f"{what} cannot be negative, as {shown(node.low)} is. Give 0 or more.")
    if node.low > MAX_TERM_BITS:
        raise GroverkitError(f"{what} is above the limit of {MAX_TERM_BITS:,}. Give a smaller one.")
    return node.low
