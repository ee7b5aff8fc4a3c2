"""Splits a problem over integers into conditions and writes each as text, to label its oracle.

The problem comes as a `TermGraph`, whose nodes each have an operator, `operands` (earlier nodes)
and constant `numbers`. The graph has few operators, so the user's wording is lost:

- A "sum" is `numbers[0]` plus each operand times its weight in `numbers[1:]`.
- A comparison is a test of whether a sum is "zero" or "negative".
- `not c` is the sum 1 - c. So `a + 1 <= b` is held as "1 minus whether b - a - 1 is negative".

`_Writer` goes through the nodes in order and gives each a `Phrase`, text that `gk.problem` could
read, or None if it cannot be written in `room` letters. It recognises comparisons, negations and
`all_different`, though it does not always arrive at the very text that was typed. `term_conditions`
then lists the phrases of the graph's roots. Last comes one condition for the integers whose bits
could spell a value beyond their range.

>>> import groverkit as gk
>>> f = gk.problem("a, b, c in 0..2; a + 1 <= b; all_different(a, b, c); a * c % 3 != 1")
>>> [condition.phrase.text for condition in term_conditions(f.graph, room=40)]
['a <= b - 1', 'all_different(a, b, c)', 'a * c % 3 != 1', 'a <= 2 and b <= 2 and c <= 2']
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from operator import or_

from groverkit.logic.conjuncts import conjuncts
from groverkit.logic.integers import IntegerField
from groverkit.logic.term_graph import Operation, TermGraph
from groverkit.plots.conditions import phrases
from groverkit.plots.conditions.phrases import Binding, Condition, Phrase, call, infix, prefixed

Weighted = list[tuple[int, int]]  # the terms of a sum, as pairs (weight, index of a node)

_SIGNS = {"and": "&", "or": "|", "xor": "^", "product": "*", "quotient": "//", "remainder": "%"}
# How each test compares its operand with 0, and how its negation does.
_RELATIONS = {"zero": ("==", "!="), "negative": ("<", ">=")}
_MIRRORED = {"<": ">", ">=": "<="}  # what a relation becomes when both sides change sign
_OPPOSITE = 1, -1  # the `numbers` of the sum 1 - c, which negates a condition c


def term_conditions(graph: TermGraph, room: int) -> list[Condition]:
    """Return conditions whose AND is the problem. An AND too long to write is taken apart."""
    writer = _Writer(graph, room)
    found = [
        Condition(writer.phrases[node], writer.reads[node])
        for node in conjuncts(graph.roots, writer.factors)
    ]
    if bounded := [own for own in graph.integers if own.size < 1 << own.width]:
        limits = [Phrase(f"{own.name} <= {own.high}", Binding.COMPARISON) for own in bounded]
        phrase = infix("and", limits, room) or Phrase("all in range", whole=False)
        found.append(Condition(phrase, sum(map(_variables, bounded))))
    return found


def _variables(integer: IntegerField) -> int:
    """Return the bit mask of the Boolean variables that hold an integer."""
    return ((1 << integer.width) - 1) << integer.first


class _Writer:
    """Writes every node of a graph, on construction.

    By a node's index, `phrases` holds its text, and `reads` a bit mask of the Boolean variables
    that it depends on.
    """

    def __init__(self, graph: TermGraph, room: int) -> None:
        self._graph, self._nodes, self._room = graph, graph.nodes, room
        # Sums that are too long to write are called f1, f2 and so on. This holds their numbers.
        self._unnamed: dict[tuple[object, ...], int] = {}
        self.phrases: list[Phrase | None] = []
        self.reads: list[int] = []
        for node in graph.nodes:
            self.phrases.append(self._phrase(node))
            if node.operator == "integer":
                self.reads.append(_variables(graph.integers[node.numbers[0]]))
            else:
                self.reads.append(self._read_by(node.operands))

    def factors(self, index: int) -> Sequence[int] | None:
        """Return the operands of a node if it should be split into conditions, and else None.

        That is so for an AND of conditions, unless it is written in full or as one call.
        """
        node, phrase = self._nodes[index], self.phrases[index]
        written = phrase is not None and (phrase.whole or phrase.binding == Binding.ATOM)
        return (
            node.operands
            if node.operator == "and" and self._logical(node) and not written
            else None
        )

    def _read_by(self, nodes: Sequence[int]) -> int:
        return reduce(or_, (self.reads[node] for node in nodes), 0)

    def _first_read(self, node: int) -> int:
        """Return a key that sorts nodes by the first variable that they read."""
        return self.reads[node] & -self.reads[node]  # the lowest bit that is set

    def _logical(self, node: Operation) -> bool:
        """Say whether all operands of a node are 0 or 1."""
        return all(0 <= self._nodes[i].low <= self._nodes[i].high <= 1 for i in node.operands)

    def _phrase(self, node: Operation) -> Phrase | None:
        """Return the phrase of a node, from those of its operands."""
        operator, room = node.operator, self._room
        parts = [self.phrases[operand] for operand in node.operands]
        # Operands that are conditions take `and`, `or` and `not`. Numbers take `&`, `|` and `-`.
        of_conditions = self._logical(node) and any(
            part is None or part.binding <= Binding.COMPARISON for part in parts
        )
        match operator:
            case "integer":
                return Phrase(self._graph.integers[node.numbers[0]].name)
            case "zero" | "negative":
                return self._comparison(node, negated=False)
            case "sum" if node.numbers == _OPPOSITE and of_conditions:
                if (inner := self._nodes[node.operands[0]]).operator in _RELATIONS:
                    return self._comparison(inner, negated=True)
                return prefixed("not ", parts[0], Binding.NOT)
            case "sum":
                return self._sum(node.numbers[0], list(zip(node.numbers[1:], node.operands)))
            case "and" | "or" if of_conditions:
                different = operator == "and" and self._all_different(node)
                return different or infix(operator, parts, room)
            case "quotient" | "remainder":
                return infix(_SIGNS[operator], [*parts, _number(node.numbers[0])], room)
            case "abs":
                return call("abs", parts, room)
            case "lookup" | "call":  # the names of tables and netlists are not kept
                return None
        return infix(_SIGNS[operator], parts, room)

    def _sum(self, constant: int, terms: Weighted) -> Phrase | None:
        """Write a sum such as `2*a - b + 3`, or return None if it cannot be written."""
        parts = phrases.all_whole([self.phrases[node] for _, node in terms])
        if not parts:
            return None if terms else _number(constant)
        if not constant and len(terms) == 1 and terms[0][0] == 1:
            return parts[0]
        texts = [_weighted(weight, part) for (weight, _), part in zip(terms, parts)]
        # The constant goes last, unless the text would then start with a minus: `3 - a`.
        texts.insert(0 if terms[0][0] < 0 else len(texts), str(constant))
        found = phrases.listed([t for t in texts if t != "0"], " + ", Binding.SUM, self._room)
        return found and found._replace(text=found.text.replace(" + -", " - "))

    def _difference(self, comparison: Operation) -> tuple[int, Weighted]:
        """Return the constant and the terms of the sum that a node compares with 0."""
        inner = self._nodes[comparison.operands[0]]
        if inner.operator != "sum":
            return 0, [(1, comparison.operands[0])]
        return inner.numbers[0], list(zip(inner.numbers[1:], inner.operands))

    def _comparison(self, node: Operation, negated: bool) -> Phrase:
        """Return a comparison of a sum with 0, written as one between two sides.

        The term with the first integer goes on the left, with all terms whose weights have its
        sign. The other terms and the constant go on the right.
        """
        constant, terms = self._difference(node)
        weight, _ = min(terms, key=lambda term: self._first_read(term[1]))
        # Multiplying all by `sign` makes the weight of that first term positive.
        relation, sign = _RELATIONS[node.operator][negated], 1 if weight > 0 else -1
        left = self._side(0, [(sign * w, term) for w, term in terms if sign * w > 0])
        right = self._side(
            -sign * constant, [(-sign * w, term) for w, term in terms if sign * w < 0]
        )
        relation = relation if sign > 0 else _MIRRORED.get(relation, relation)
        text = f"{left.within(Binding.SUM)} {relation} {right.within(Binding.SUM)}"
        return Phrase(text, Binding.COMPARISON, left.whole and right.whole)

    def _side(self, constant: int, terms: Weighted) -> Phrase:
        """Return one side of a comparison, or a name such as f1(a) if it cannot be written."""
        if found := self._sum(constant, terms):
            return found
        reads = self._read_by([node for _, node in terms])
        names = [own.name for own in self._graph.integers if reads & _variables(own)]
        number = self._unnamed.setdefault((constant, *terms), len(self._unnamed) + 1)
        return phrases.unnamed(f"f{number}", names, self._room)

    def _all_different(self, node: Operation) -> Phrase | None:
        """Return `all_different(…)` if an AND says just that, and otherwise None.

        Each operand must be a `!=`, and every two members must be compared by one. A member is a
        node's index, or a constant as a string. Two constants need no comparison.
        """
        pairs = [self._unequal(self._nodes[operand]) for operand in node.operands]
        members = list(dict.fromkeys(member for pair in pairs for member in pair or ()))
        if None in pairs or len(pairs) < 2:
            return None
        stated = {frozenset(pair or ()) for pair in pairs}
        for pair in combinations(members, 2):
            if frozenset(pair) not in stated and not all(isinstance(each, str) for each in pair):
                return None
        members.sort(key=lambda own: math.inf if isinstance(own, str) else self._first_read(own))
        parts = [Phrase(each) if isinstance(each, str) else self.phrases[each] for each in members]
        return call("all_different", parts, self._room)

    def _unequal(self, node: Operation) -> tuple[int, int | str] | None:
        """Return the two sides if a node is a plain `x != y` or `x != 3`, and otherwise None.

        A side is a node's index, or a constant as a string.
        """
        if (node.operator, node.numbers) != ("sum", _OPPOSITE):
            return None
        if (equal := self._nodes[node.operands[0]]).operator != "zero":
            return None
        match self._difference(equal):
            case 0, [(-1, first), (1, second)]:
                return first, second
            case constant, [(1, only)]:
                return only, str(-constant)
        return None


def _number(value: int) -> Phrase:
    return Phrase(str(value), Binding.SIGN if value < 0 else Binding.ATOM)


def _weighted(weight: int, term: Phrase) -> str:
    """Write one term of a sum: `a`, `-a` or `3*a`."""
    if weight == 1:
        return term.within(Binding.PRODUCT)
    return ("-" if weight == -1 else f"{weight}*") + term.within(Binding.ATOM)
