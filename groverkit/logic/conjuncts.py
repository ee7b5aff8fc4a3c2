"""Flattening nested ANDs: a AND (b AND c) becomes the list a, b, c, which are its *conjuncts*.

Planners, proofs and plots use this to get the separate conditions of a problem. Each has its own
type for a bit, so `conjuncts` takes a function that says which bits are ANDs. It is a depth-first
walk without recursion. `formula_conjuncts` applies it to the literals of a `Formula`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from groverkit.logic.formula import Formula

Bit = TypeVar("Bit", bound=Hashable)


def conjuncts(roots: Iterable[Bit], factors: Callable[[Bit], Sequence[Bit] | None]) -> list[Bit]:
    """Return bits that are no ANDs and have the same AND as `roots`: each once, left to right.

    `factors` gives the operands of a bit that is an AND, and None for any other bit.

    >>> conjuncts(["top"], {"top": ["a", "inner", "c"], "inner": ["b", "a"]}.get)
    ['a', 'b', 'c']
    """
    found, seen, waiting = [], set[Bit](), list(roots)[::-1]
    while waiting:
        if (bit := waiting.pop()) not in seen:
            seen.add(bit)
            if (operands := factors(bit)) is None:
                found.append(bit)
            else:
                waiting += reversed(operands)
    return found


def formula_conjuncts(formula: Formula, root: int) -> list[int]:
    """Return the conjuncts of one of a formula's literals. A negated OR counts as an AND."""
    return conjuncts([root], lambda literal: and_operands(formula, literal))


def and_operands(formula: Formula, literal: int) -> list[int] | None:
    """Return the operands of a literal that is an AND, or None for any other literal.

    NOT (a OR b) counts as the AND of NOT a and NOT b. Only the literal's own node is opened.
    """
    if abs(literal) <= formula.num_vars:
        return None
    operator, operands = formula.node(literal)
    if operator != ("and" if literal > 0 else "or"):
        return None
    return [operand if literal > 0 else -operand for operand in operands]
