"""The rules for `//`, `%` and `**`. They meet in a power that is then reduced.

`(m**17 + 1) % 3233` never holds m**17 itself. The `%` rewrites each power inside its sum as a
`congruent` term, which `term_expansion` reduces after every multiplication.

Like those of `term_rules.py`, each rule takes terms (`TermNode`) and returns the term of the
result, for Python's operators and problem text alike. `low` and `high` are bounds on a term's
value. The rules check the operands, make the divisor positive, and choose among these operators:

| Operator | Value |
|---|---|
| quotient, remainder | `//` and `%` by a constant |
| divide, modulo | `//` and `%` by an unknown |
| power | `**` in full. A power, and any sum or product with one in it, is *unreduced*. |
| congruent | Some small number with the same remainder as a power, by a given modulus |

A value with decimals is a whole term `over` a constant denominator. `ratio` takes it apart, and
`aligned` brings several to one denominator.
"""

from __future__ import annotations

import math
from fractions import Fraction

from groverkit.logic.term_node import MAX_TERM_BITS, TermNode
from groverkit.logic.term_rules import aligned, constant, over, ratio, times
from groverkit.logic.term_walks import in_order
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError


def quotient(a: TermNode, b: TermNode) -> TermNode:
    """Return a // b."""
    (a, b), _ = aligned([a, b])
    if _is_negative_divisor(b):
        a, b = times(a, -1), times(b, -1)
    return TermNode("quotient", [a], [b.low]) if b.constant else TermNode("divide", [a, b])


def remainder(a: TermNode, b: TermNode) -> TermNode:
    """Return a % b, which has the sign of b."""
    (a, b), denominator = aligned([a, b])
    if _is_negative_divisor(b):
        return over(times(remainder(times(a, -1), times(b, -1)), -1), denominator)
    return over(_remainder(_with_small_powers(a, b), b), denominator)


def power(base: TermNode, exponent: TermNode) -> TermNode:
    """Return base ** exponent."""
    exponent.require_computable()
    whole, denominator = ratio(base)
    if exponent.low < 0:
        if not (whole.constant and whole.low and exponent.constant):
            raise GroverkitError(
                f"An exponent cannot be negative, and this one can be {shown(exponent.low)}. "
                "Give 0 or more, or for an inverse modulo n, write pow(3, x, n)."
            )
        return power(constant(Fraction(denominator, whole.low)), times(exponent, -1))
    raised = TermNode("power", [whole, exponent])
    if denominator == 1:
        return constant(raised.low) if whole.constant and raised.constant else raised
    if not exponent.constant or exponent.low > MAX_TERM_BITS:
        raise GroverkitError(
            f"The exponent of a value with decimals must be a constant of at most "
            f"{MAX_TERM_BITS:,}. Look the powers up in a table instead."
        )
    return over(raised, denominator**exponent.low)


def modular_power(base: TermNode, exponent: TermNode, modulus: TermNode) -> TermNode:
    """Return pow(base, exponent, modulus). A negative exponent means a power of the inverse."""
    for node in (exponent, modulus) if base.unreduced else (base, exponent, modulus):
        node.require_computable()
    if exponent.low >= 0:
        return remainder(power(base, exponent), modulus)
    positive = times(modulus, -1) if _is_negative_divisor(modulus) else modulus
    if not (base.constant and modulus.constant and math.gcd(base.low, modulus.low) == 1):
        raise GroverkitError(
            f"This exponent can be {shown(exponent.low)}, and a negative one needs a constant base "
            "with an inverse. For the inverse of x modulo n, declare y and add x * y % n == 1."
        )
    return remainder(_congruent(base, exponent, positive), modulus)


def _is_negative_divisor(node: TermNode) -> bool:
    """Say whether a divisor is always negative, and raise if its bounds allow 0."""
    node.require_computable()
    if node.low == node.high == 0:
        raise GroverkitError("This is a division by zero. Divide by another number.")
    if node.low <= 0 <= node.high:
        raise GroverkitError(
            "This divisor can be 0, as far as the ranges of its integers show, and a condition "
            "such as d != 0 narrows no range. Declare it from 1 up, or divide by max(d, 1), which "
            "in Python is gk.maximum_of(d, 1)."
        )
    return node.high < 0


def _remainder(a: TermNode, b: TermNode) -> TermNode:
    return TermNode("remainder", [a], [b.low]) if b.constant else TermNode("modulo", [a, b])


def _congruent(base: TermNode, exponent: TermNode, modulus: TermNode) -> TermNode:
    """Return a term with the same remainder as base ** exponent, by a positive modulus."""
    if base.constant and exponent.constant and modulus.constant:
        return constant(pow(base.low, exponent.low, modulus.low))
    return TermNode("congruent", [base, exponent, modulus])


def _with_small_powers(top: TermNode, modulus: TermNode) -> TermNode:
    """Return a term with the same remainder as `top`, in which no power is computed whole.

    The unreduced parts of `top` are rebuilt from the bottom up, and `small` maps the `id` of each
    to its replacement. An unreduced factor or base is reduced before it is multiplied.
    """
    small: dict[int, TermNode] = {}

    def factor(node: TermNode) -> TermNode:
        return _remainder(small[id(node)], modulus) if node.unreduced else node

    for node in in_order([top], lambda node: node.unreduced):
        if not node.unreduced:
            small[id(node)] = node
        elif node.operator == "power":
            small[id(node)] = _congruent(factor(node.operands[0]), node.operands[1], modulus)
        elif node.operator == "product":
            small[id(node)] = TermNode("product", map(factor, node.operands))
        else:
            small[id(node)] = TermNode("sum", (small[id(o)] for o in node.operands), node.numbers)
    return small[id(top)]
