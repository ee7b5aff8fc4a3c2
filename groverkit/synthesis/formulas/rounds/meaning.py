"""The conditions of a problem as symbolic bits, which `proof.py` compares with the circuit's.

In goes the problem's term graph, whose nodes are operations on integers. Out comes, from
`Meaning.conditions`, a set of bits that are all 1 exactly on a solution. Each bit is a *signal*: an
integer that stands for an XOR of variables and of ANDs (`symbols.py`). On signals `^` is XOR, `^ 1`
is NOT and `Symbols.both` is AND, and 0 and 1 are the constants. A *word* is a list of signals,
lowest bit first.

Each node is evaluated by its textbook definition, from the words of its operands. This shares no
code with `translation.py` on purpose, so that a fault there shows as a difference. It is told only
in which order the summands of a sum were added. Any order gives a right result, but the symbols of
the two sides match only if both use the same one.

>>> import groverkit as gk
>>> f, symbols = gk.problem("x, a, b in 0..1\\nx ^ (a & b) == 1"), Symbols(3)
>>> x, a, b = symbols.variables
>>> from groverkit.synthesis.formulas.rounds.translation import translated
>>> x ^ symbols.both(a, b) in Meaning(f.graph, symbols, translated(f.graph).rows).conditions()
True
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import xor

from groverkit.logic.bits import set_bits
from groverkit.logic.conjuncts import conjuncts
from groverkit.logic.gate_network import GateNetwork
from groverkit.logic.term_graph import Operation, TermGraph
from groverkit.synthesis.formulas.rounds.symbols import Symbols

_Word = list[int]


class Meaning:
    """The two's complement bits of every node of a term graph, as signals made by `symbols`.

    The bits are right on the inputs where all integers are within their ranges. `rows` maps the
    index of each sum to a row number for each of its summands. Summands with the same sign and row
    are added to each other first, and then the rows are added up.
    """

    def __init__(
        self, graph: TermGraph, symbols: Symbols, rows: Mapping[int, Sequence[int]]
    ) -> None:
        self._graph, self._symbols, self._rows = graph, symbols, rows
        self._words: list[_Word] = []
        for index, node in enumerate(graph.nodes):
            self._words.append((self._value(index, node) + [0] * node.width)[: node.width])

    def conditions(self) -> set[int]:
        """Return signals that are all 1 exactly on a solution."""
        nodes, found = self._graph.nodes, set()

        def factors(index: int) -> Sequence[int] | None:
            return nodes[index].operands if nodes[index].operator == "and" else None

        for index in conjuncts(self._graph.roots, factors):  # each counts by its lowest bit
            is_zero = nodes[index].operator == "zero"
            found.update(self._equal(nodes[index].operands[0]) if is_zero else self._low(index, 1))
        for integer in self._graph.integers:
            # An integer's variables hold its distance from its lowest value, which must be at most
            # size - 1. From the lowest bit up, `above` says whether the bits so far exceed that
            # limit's. Where the limit has a 1 that is an AND, and where it has a 0 an OR.
            above = 0
            for k in range(integer.width):
                bit = self._symbols.variables[integer.first + k]
                both = self._symbols.both(bit, above)
                above = both if (integer.size - 1) >> k & 1 else bit ^ above ^ both
            found.add(above ^ 1)
        return found

    def _value(self, index: int, node: Operation) -> _Word:
        """Return the bits of a node, lowest first, from those of its operands."""
        operator, operands, numbers, width = node.operator, node.operands, node.numbers, node.width
        both = self._symbols.both
        if operator == "integer":  # its variables, plus its lowest value
            _, low, _, first = integer = self._graph.integers[numbers[0]]
            bits = self._symbols.variables[first : first + integer.width] + [0] * width
            return self._plus(bits, [low >> k & 1 for k in range(width)])
        if operator == "sum":  # a - b is NOT (NOT a + b)
            a, b = self._halves(index)
            return [bit ^ 1 for bit in self._plus([bit ^ 1 for bit in a], b)]
        if operator == "lookup":
            return self._symbols.entry(numbers, self._words[operands[0]], width)
        if operator == "call":
            return self._outputs(self._graph.networks[numbers[0]], operands)
        if operator == "zero":
            return [reduce(both, self._equal(operands[0]), 1)]
        if operator == "negative":  # the sign bit
            return self._low(operands[0], len(self._words[operands[0]]) + 1)[-1:]
        # Dividing by a power of two only selects bits.
        if operator in ("quotient", "remainder") and numbers[0].bit_count() == 1:
            places = numbers[0].bit_length() - 1
            if operator == "remainder":
                return self._low(operands[0], places)
            return self._low(operands[0], places + width)[places:]
        gate = {"xor": xor, "and": both, "or": lambda a, b: a ^ b ^ both(a, b)}[operator]
        return [reduce(gate, bits) for bits in zip(*(self._low(i, width) for i in operands))]

    def _outputs(self, network: GateNetwork, operands: Sequence[int]) -> _Word:
        """Return the output bits of a netlist that is called on some nodes."""
        signals: _Word = []
        for operand, port in zip(operands, network.inputs, strict=True):
            signals += self._low(operand, port.width)

        def signal(literal: int) -> int:
            return signals[literal - 1] if literal > 0 else signals[-literal - 1] ^ 1

        for operator, literals in network.gates:
            gate, neutral = {"and": (self._symbols.both, 1), "xor": (xor, 0)}[operator]
            signals.append(reduce(gate, map(signal, literals), neutral))
        return list(map(signal, network.roots))

    def _halves(self, index: int) -> tuple[_Word, _Word]:
        """Return words a and b such that a sum is a - b, modulo 2 to the power of its width.

        The summands are the sum's constant, and a shifted copy of an operand for each bit that is
        set in its weight. Those that are added make up a, and those that are subtracted make up b.
        """
        node = self._graph.nodes[index]
        constant, width = node.numbers[0], node.width
        # A negative constant counts as subtracted only if some operand is added.
        sign = -1 if constant < 0 < max(node.numbers[1:], default=0) else 1
        summands = [(sign, [sign * constant >> k & 1 for k in range(width)])]
        for weight, operand in zip(node.numbers[1:], node.operands):
            for shift in set_bits(abs(weight)):
                summands.append((1 if weight > 0 else -1, [0] * shift + self._low(operand, width)))
        rows: dict[tuple[int, int], _Word] = {}
        for (sign, word), row in zip(summands, self._rows[index], strict=True):
            rows[sign, row] = self._plus(rows.get((sign, row), [0] * width), word)
        totals = {1: [0] * width, -1: [0] * width}
        for (sign, _), word in rows.items():
            totals[sign] = self._plus(totals[sign], word)
        return totals[1], totals[-1]

    def _equal(self, index: int) -> _Word:
        """Return signals that are all 1 exactly where a node is 0.

        For a sum a - b they say that a and b agree in each bit, which takes no subtraction.
        """
        if self._graph.nodes[index].operator != "sum":
            return [bit ^ 1 for bit in self._words[index]]
        return [a ^ b ^ 1 for a, b in zip(*self._halves(index))]

    def _plus(self, first: _Word, second: _Word) -> _Word:
        """Return the sum of two words, as long as the shorter one."""
        total, carry = [], 0
        for a, b in zip(first, second):
            total.append(a ^ b ^ carry)
            carry ^= self._symbols.both(a ^ carry, b ^ carry)
        return total

    def _low(self, index: int, count: int) -> _Word:
        """Return a node's lowest bits. Those past its width repeat its sign."""
        word = self._words[index]
        return (word + [word[-1] if self._graph.nodes[index].low < 0 else 0] * count)[:count]
