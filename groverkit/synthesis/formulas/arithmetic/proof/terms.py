"""The proof that a statement is true just where a graph of terms is, node by node.

The graph is a problem as operations on integers. The `Statement` is the same problem as sums and
ANDs of bits. The proof holds each number as a *form*, a weighted sum of parities, and `total(c, (k,
x))` is the form of c + k·x. A *word* is a number's binary digits, and `form_of_word` gives the
number back. Each bit is a `Parity`, a set of signals that are XORed, and `bit ^ ONE` is its
negation. Claims about words, signs and zeros are checked by the base class in `bits.py`, and this
file relies on those that have passed.

In go the graph and the statement, whose claims say what each node became. The checker keeps its own
form of each node's value, and its own bounds. It checks a node against what the operator means, not
against how it was built: a quotient q of x by d is right if x = dq + r for some r from 0 to d - 1.
It calls no code of the translation, nor the graph's rules for bounds.

A translation passes, and fails against a graph whose constant differs by two:

>>> import groverkit as gk
>>> from groverkit.synthesis.formulas.arithmetic.translation import translated
>>> right, other = (gk.problem(f"p, q in 0..65535; p*q == {65521*65519 + k}").graph for k in (0, 2))
>>> is_translation(translated(right), right), is_translation(translated(right), other)
(True, False)

The nodes are checked for the inputs on which all integers are within their ranges. That the
statement is false on the others is checked first, before anything is assumed.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from groverkit.logic.conjuncts import conjuncts
from groverkit.logic.term_graph import Operation, TermGraph
from groverkit.synthesis.formulas.arithmetic import claims
from groverkit.synthesis.formulas.arithmetic.claims import Value
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity, signal, xor
from groverkit.synthesis.formulas.arithmetic.proof.bits import BitChecker
from groverkit.synthesis.formulas.arithmetic.proof.forms import (
    Bounds,
    Form,
    congruent,
    form_of,
    form_of_word,
    key_of,
    total,
)
from groverkit.synthesis.formulas.arithmetic.proof.local import Unproved, require
from groverkit.synthesis.formulas.arithmetic.proof.node_bounds import node_bounds
from groverkit.synthesis.formulas.arithmetic.proof.tables import table_value
from groverkit.synthesis.formulas.arithmetic.statement import Statement


def is_translation(statement: Statement, graph: TermGraph) -> bool:
    """Say whether a statement is proved to be true on exactly the graph's solutions."""
    try:
        _NodeChecker(statement, graph).check()
    except (Unproved, LookupError, ValueError):  # the last two come of a claim that lacks a part
        return False
    return True


class _NodeChecker(BitChecker):
    """`values` has the form that each node so far is proved to be."""

    def __init__(self, statement: Statement, graph: TermGraph) -> None:
        super().__init__(statement)
        self.graph = graph
        self.values: list[Form] = []

    def check(self) -> None:
        """Raise `Unproved` unless every claim holds, and the statement requires the right bits.

        Those are the test of each integer's range, and the bit of each of the graph's roots, which
        are the problem's conditions.
        """
        graph, statement = self.graph, self.statement
        require(statement.num_inputs == sum(own.width for own in graph.integers), "the inputs")
        for number, definition in statement.definitions.items():
            require(statement.num_inputs < definition.first <= number, "a signal is no input")
            if number == definition.first:
                require(max(definition.reads, default=0) < number, "it reads earlier signals")
        in_range: list[Parity] = []
        roots: list[Parity] = []
        for claim in statement.claims:
            match claim:
                case claims.Word():
                    self.check_word(claim)
                case claims.Negative():
                    self.check_negative(claim)
                case claims.Zero():
                    self.check_zero(claim)
                case claims.Subtraction():
                    self.check_subtraction(claim)
                case claims.InRange(bit):
                    beyond = self._offset(len(in_range), -graph.integers[len(in_range)].size)
                    require(not self.values, "the ranges are tested before they are assumed")
                    require((key_of(beyond), bit) in self.negatives, "a range is tested")
                    in_range.append(bit)
                case claims.Value():
                    self._check_node(graph.nodes[len(self.values)], claim)
                case claims.Root(polynomial, bit):
                    form = self._operand(graph.roots[len(roots)], polynomial.items())
                    require(self.known.bounds(form).within(0, 1), "a condition is 0 or 1")
                    self.require_word(form, [bit])
                    roots.append(bit)
        require(len(in_range) == len(graph.integers), "every range is tested")
        require(len(roots) == len(graph.roots), "every condition is tested")
        wanted = self._leaves([*in_range, *roots])
        require(self._leaves(statement.required) == wanted, "those tests are what is required")

    def _leaves(self, bits: Iterable[Parity]) -> set[Parity]:
        """Return bits with the same AND as these, with all nested ANDs opened."""

        def factors(bit: Parity) -> Sequence[Parity] | None:
            found = self.statement.definitions.get(max(bit)) if len(bit) == 1 else None
            return found.terms[0][0] if found and found.kind == "all" else None

        return set(conjuncts(bits, factors)) - {ONE}

    def _offset(self, index: int, constant: int) -> Form:
        """Return the number that the input bits of integer `index` spell, plus a constant."""
        field = self.graph.integers[index]
        bits = [signal(field.first + 1 + k) for k in range(field.width)]
        return total(constant, (1, form_of_word(bits)))

    def _operand(self, index: int, terms: Iterable[tuple[Sequence[Parity], int]]) -> Form:
        """Return the form of some terms, which must equal an earlier node."""
        form = self.known.read(terms)
        if form != self.values[index]:
            require(self.known.equal(form, self.values[index]), "an operand is its node")
            self.known.bound(form, self.known.bounds(self.values[index]))
        return form

    def _check_node(self, node: Operation, claim: Value) -> None:
        """Check the next node's operands, bounds and value, and add that value to `values`."""
        pairs = zip(node.operands, claim.operands, strict=True)
        operands = [self._operand(index, given.items()) for index, given in pairs]
        # The graph's bounds on the operands are proved by now.
        ranges = [Bounds(self.graph.nodes[k].low, self.graph.nodes[k].high) for k in node.operands]
        require(node_bounds(self.graph, node, ranges).within(node.low, node.high), "its bounds")
        value = self.known.read(claim.number.items())
        require(value == self._meaning(node, claim, operands), "a node has its operator's value")
        self.known.bound(value, Bounds(node.low, node.high))
        self.values.append(value)

    def _meaning(self, node: Operation, claim: Value, operands: list[Form]) -> Form:
        """Return the value that a node has by its operator, checking the claim's helpers."""
        numbers, words = node.numbers, claim.words
        match node.operator:
            case "integer":
                return self._offset(numbers[0], self.graph.integers[numbers[0]].low)
            case "sum":
                return total(numbers[0], *zip(numbers[1:], operands, strict=True))
            case "product":
                left, right = (factor.items() for factor in claim.operands)
                return form_of((a + b, v * w) for a, v in left for b, w in right)
            case "abs":  # it is x, or else ~x + 1
                self.require_word(operands[0], words[0])
                require(self.known.bounds(operands[0]).fit(len(words[0]), True), "it has a sign")
                *rest, sign = words[0]
                flipped = form_of_word([bit ^ sign for bit in rest])
                return total(0, (1, flipped), (1, form_of_word([sign])))
            case "negative":
                require((key_of(operands[0]), words[0][0]) in self.negatives, "a sign is tested")
                return form_of_word(words[0][:1])
            case "zero":
                return form_of_word([self._zero(node, claim, operands[0])])
            case "quotient" | "remainder":
                return self._division(node, claim, operands[0])
        # What remains works on the operands' bits: a lookup, a call, or a bitwise operator.
        *inputs, result = words
        for operand, word in zip(operands, inputs, strict=True):
            self.require_word(operand, word)
        if node.operator == "lookup":
            rows = min(len(numbers), 1 << len(inputs[0]))
            require(self.known.bounds(operands[0]).within(0, rows - 1), "the index is in the table")
            if claim.circuit:
                return table_value(self, numbers[:rows], claim.circuit, inputs[0], result)
        self._check_bits(node, inputs, result)
        require(Bounds(node.low, node.high).fit(len(result), node.low < 0), "the result fits")
        return form_of_word(result, node.low < 0)

    def _check_bits(
        self, node: Operation, inputs: Sequence[Sequence[Parity]], result: Sequence[Parity]
    ) -> None:
        """Check the lowest bits of a bitwise operator, a whole table or a call."""
        flat = [bit for word in inputs for bit in word]
        if node.operator == "lookup":
            table = self.defined(result, "table")
            entries = tuple(entry % (1 << len(result)) for entry in node.numbers)
            require((table.source, table.operands) == (entries, flat), "the table is the same")
        elif node.operator == "call":
            call, network = self.defined(result, "call"), self.graph.networks[node.numbers[0]]
            require([*map(len, inputs)] == [port.width for port in network.inputs], "the widths")
            require((call.source, call.operands) == (network, flat), "the call is the same")
        else:
            for bit, *column in zip(result, *inputs, strict=True):
                if node.operator == "xor":
                    require(bit == xor(column), "a bit is an XOR")
                elif node.operator == "and":
                    self.require_and(bit, column)
                else:
                    self.require_and(bit ^ ONE, (own ^ ONE for own in column))

    def _zero(self, node: Operation, claim: Value, operand: Form) -> Parity:
        """Check that the claim's bits test `operand` for 0, and return the bit of that test."""
        (tests,) = claim.words
        tested = [operand]
        if claim.helpers:  # abs(x) - k is 0 where x - k or -x - k is, and for k > 0 not both
            shifted = self.graph.nodes[node.operands[0]]
            (constant, weight), inner = shifted.numbers, self.graph.nodes[shifted.operands[0]]
            shape = shifted.operator, weight, inner.operator
            require(shape == ("sum", 1, "abs") and constant < 0, "a size is compared")
            x = self._operand(inner.operands[0], claim.helpers[0].items())
            tested = [total(constant, (sign, x)) for sign in (1, -1)]
        for number, bit in zip(tested, tests, strict=True):
            require((key_of(number), bit) in self.zeros, "a number is tested for 0")
        return xor(tests)

    def _division(self, node: Operation, claim: Value, dividend: Form) -> Form:
        """Check a division by a constant, and return the quotient or the remainder, as asked.

        A remainder by a power of 2 is the dividend's low bits. Otherwise the claim's helpers are
        some numbers with the dividend's remainder, and then the quotient and remainder of the last.
        """
        (divisor,) = node.numbers
        if claim.words:
            (word,) = claim.words
            require(node.operator == "remainder" and divisor == 1 << len(word), "it is low bits")
            self.require_word(dividend, word)
            return form_of_word(word)
        *stages, quotient, rest = (self.known.read(own.items()) for own in claim.helpers)
        stages.insert(0, dividend)
        for before, after in pairwise(stages):
            alike = node.operator == "remainder" and congruent(before, after, divisor)
            require(alike or self.known.equal(before, after), "the remainder stays the same")
        whole = total(0, (divisor, quotient), (1, rest))
        require(self.known.equal(stages[-1], whole), "quotient and remainder make the dividend")
        require(self.known.bounds(rest).within(0, divisor - 1), "the remainder is small")
        return quotient if node.operator == "quotient" else rest
