"""Formulas that count how many of their operands are true.

`counted` adds plain gates for "from `least` to `most` of these", as one "at least" and the negation
of another. It also leaves a `Tally` on the formula, which tells synthesis that these gates are a
count that adders could do.

The parser of expressions calls it for its counting functions. Here is "exactly two of three",
evaluated on all eight inputs, with input x at bit x:

>>> builder = FormulaBuilder(num_vars=3)
>>> formula = builder.build(counted(builder, [1, 2, 3], least=2, most=2))
>>> columns, all_inputs = [0b10101010, 0b11001100, 0b11110000], 0b11111111
>>> f"{formula.evaluate(columns, all_inputs):08b}"
'01101000'
"""

from __future__ import annotations

from collections.abc import Sequence

from groverkit.logic.blasting import BitBuilder
from groverkit.logic.formula import FormulaBuilder, Tally

_UNARY_UP_TO = 16  # operands; more are added up in binary


def counted(builder: FormulaBuilder, operands: Sequence[int], least: int, most: int) -> int:
    """Return the literal that is true where from `least` to `most` of the operands are."""
    n = len(operands)
    most = min(most, n)
    if least > most:
        return builder.constant(False)
    lower = [_at_least(builder, least, operands)] if least else []
    upper = [-_at_least(builder, most + 1, operands)] if most < n else []
    literal = builder.add("and", lower + upper)
    # "At least 1" is an OR and "at least n" is an AND, so those thresholds need no adders.
    needs_counting = not {least, most + 1} <= {0, 1, n, n + 1}
    if n > 2 and needs_counting:
        builder.tallies.append(Tally(literal, tuple(operands), least=least, most=most))
    return literal


def _at_least(builder: FormulaBuilder, count: int, operands: Sequence[int]) -> int:
    """Return the literal that `count` or more of the operands are true.

    Few operands are counted in unary: `reached[k]` says that at least k of those so far are true.
    Many are added up in binary.
    """
    n = len(operands)
    if count in (1, n):
        return builder.add("or" if count == 1 else "and", operands)
    if n > _UNARY_UP_TO:
        adders = BitBuilder(n)
        # The adders are a formula of their own, whose variables stand for the operands. Each has
        # the weight 1, and the top bit of their sum minus `count` is its sign.
        weighted = [(1, literal) for literal in range(1, n + 1)]
        too_few = adders.sum(constant=-count, parts=weighted, width=n.bit_length() + 1)[-1]
        return builder.include(adders.build(-too_few).pruned(), operands)
    # Keep only the partial counts from which `count` can still be reached.
    reached: dict[int, int] = {}
    for seen, operand in enumerate(operands, 1):
        earlier, reached = reached, {}
        for k in range(max(1, count - n + seen), min(seen, count) + 1):
            # At least k are true if this operand makes it k, or if k were true before it.
            with_this = operand if k == 1 else builder.add("and", [earlier[k - 1], operand])
            reached[k] = builder.add("or", [earlier[k], with_this]) if k < seen else with_this
    return reached[count]
