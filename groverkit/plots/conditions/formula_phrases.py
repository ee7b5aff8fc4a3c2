"""Splits a Boolean formula into conditions and writes each as text, to label a drawn oracle.

A `Formula` is a list of AND, OR and XOR nodes. They are numbered on from the variables, 1 to n, and
a negative number is a negation. `formula_conditions` first gives every node a `Phrase`, its text as
`gk.expression` would read it, built from those of its operands. A phrase is None if it cannot be
written in `room` letters. Then it opens the ANDs at the top, whose operands are the conditions.

A *tally* marks a node that counts how many of some literals are true. It is written as one call,
and not as the many gates that do the counting.

>>> import groverkit as gk
>>> f = gk.expression("~a & ~b & (a ^ c | d) & OneHot(b, c, d)")
>>> [condition.phrase.text for condition in formula_conditions(f.formula, f.variables, room=40)]
['~a & ~b', 'a ^ c | d', 'Exactly(1, b, c, d)']
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import groupby
from operator import or_

from groverkit.logic.conjuncts import conjuncts
from groverkit.logic.formula import Formula, Tally
from groverkit.plots.conditions.phrases import Binding, Condition, Phrase, call, infix, prefixed

_SIGNS = {"and": "&", "or": "|", "xor": "^"}


def formula_conditions(formula: Formula, names: Sequence[str], room: int) -> list[Condition]:
    """Return conditions whose AND is the formula. Lone variables in a row make one condition."""
    n, tallies = formula.num_vars, {tally.literal: tally for tally in formula.tallies}
    # By literal. Only one sign of each node is stored, and `phrase` derives the other.
    phrases: dict[int, Phrase | None] = dict(enumerate(map(Phrase, names), 1))
    # By node, from 1: a bit mask of the variables that it depends on.
    reads = [0, *(1 << variable for variable in range(n))]

    def phrase(literal: int) -> Phrase | None:
        if literal in phrases:
            return phrases[literal]
        return prefixed("~", phrases[-literal], Binding.SIGN)

    def read_by(literals: Sequence[int]) -> int:
        return reduce(or_, (reads[abs(literal)] for literal in literals), 0)

    def factors(literal: int) -> Sequence[int] | None:
        """Return the operands of an AND to split, or None for a literal that stays whole."""
        opened = literal > n and literal not in tallies and formula.node(literal).operator == "and"
        return formula.node(literal).operands if opened else None

    for node, (operator, operands) in enumerate(formula.nodes, n + 1):
        if tally := tallies.get(node) or tallies.get(-node):
            phrases[tally.literal] = _counting(tally, [*map(phrase, tally.operands)], room)
        elif operands:
            phrases[node] = infix(_SIGNS[operator], [*map(phrase, operands)], room)
        else:  # a node without operands is a constant
            phrases[node] = Phrase("1" if operator == "and" else "0")
        reads.append(read_by(operands))

    found = []
    for lone, run in groupby(conjuncts([formula.root], factors), lambda literal: abs(literal) <= n):
        literals = list(run)
        if lone and len(literals) > 1:
            found.append(Condition(infix("&", [*map(phrase, literals)], room), read_by(literals)))
        else:
            found += [Condition(phrase(literal), read_by([literal])) for literal in literals]
    return found


def _counting(tally: Tally, operands: Sequence[Phrase | None], room: int) -> Phrase | None:
    """Return a tally as `Exactly`, `AtMost` or `AtLeast`, or None if it is none of those."""
    _, _, least, most = tally
    if least in (0, most):
        return call("Exactly" if least == most else "AtMost", [Phrase(str(most)), *operands], room)
    return call("AtLeast", [Phrase(str(least)), *operands], room) if most == len(operands) else None
