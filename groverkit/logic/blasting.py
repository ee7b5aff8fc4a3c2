"""Arithmetic as a formula: textbook adders, multipliers and dividers on two's complement bits.

A term graph goes in, and a formula over the bits of its integers comes out. This is a problem's
reference meaning, with which every oracle is compared, so it is plain and not small. Each node
becomes a word of literals, lowest bit first. Gates on constants are folded away, so that a shift
or a rotation only renames literals.

>>> from groverkit import problem
>>> from groverkit.logic.expression import formula_text
>>> f = problem("a, b in 0..1; a + b == 2")
>>> formula_text(blasted(f.graph), f.variables, limit=80)
'~((a ^ b) | ~(a & b))'

That is, the sum's low bit `a ^ b` does not differ from 0, nor its high bit `a & b` from 1.

This translation is known as *bit blasting*. `blasted` is the way in, for `Problem.formula`.
`BitBuilder` has the building blocks: gates, sums, choices and tables. `Blaster` goes through the
graph and spells each operator in those. `additions` only estimates the size, so that a problem that
is too large is refused early.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from functools import cache

from groverkit.logic.bits import set_bits, transposed
from groverkit.logic.formula import Formula, FormulaBuilder, Operator
from groverkit.logic.gate_network import GateNetwork
from groverkit.logic.term_graph import Operation, TermGraph, width_of

Weighted = list[tuple[int, int]]  # a number as (weight, literal) for each of its bits
_GATES_PER_ADDITION = 5  # in a full adder
_TABLE_BITS_PER_ADDITION = 16  # since the outputs of a table share their small parts
_OTHER_BITS_PER_ADDITION = 4  # operand bits of any other operation, such as an AND or a test


def blasted(graph: TermGraph) -> Formula:
    """Return the formula that all integers are in their ranges and no root is 0."""
    blaster = Blaster(graph)
    nonzero = [blaster.gate("or", blaster.words[root]) for root in graph.roots]
    return blaster.build(blaster.gate("and", [*blaster.in_range(), *nonzero])).pruned()


def additions(graph: TermGraph) -> int:
    """Return about how many one-bit additions a graph takes, without building them."""
    total = 0
    for node in graph.nodes:
        widths = [graph.nodes[operand].width for operand in node.operands]
        if node.operator == "sum":
            total += sum(width * w.bit_count() for width, w in zip(widths, node.numbers[1:]))
        elif node.operator == "product":
            total += widths[0] * widths[1]
        elif node.operator in ("quotient", "remainder") and node.numbers[0].bit_count() > 1:
            total += widths[0] * node.numbers[0].bit_length()
        elif node.operator == "lookup":
            total += len(node.numbers) * node.width // _TABLE_BITS_PER_ADDITION
        elif node.operator == "call":
            total += len(graph.networks[node.numbers[0]].gates) // _GATES_PER_ADDITION
        else:
            total += sum(widths) // _OTHER_BITS_PER_ADDITION
    return total


class BitBuilder(FormulaBuilder):
    """Builds gates and sums of bits. `true` is the literal of the constant 1."""

    def __init__(self, num_vars: int) -> None:
        super().__init__(num_vars)
        self.true = self.constant(True)

    def gate(self, operator: Operator, operands: Iterable[int]) -> int:
        """Return the literal of a node, with constant operands folded."""
        operands = list(operands)
        varied = [lit for lit in operands if abs(lit) != self.true]
        if operator == "xor":
            result = self.add("xor", varied) if varied else -self.true
            return -result if operands.count(self.true) % 2 else result
        neutral = self.true if operator == "and" else -self.true
        if -neutral in operands:
            return -neutral
        return self.add(operator, dict.fromkeys(varied)) if varied else neutral

    def sum(self, constant: int, parts: Weighted, width: int) -> list[int]:
        """Return the lowest `width` bits of `constant` plus the weights whose literals are true.

        This is addition as at school. Column k collects the literals that are worth 2^k. Full
        adders then shrink each column to one literal, and pass their carries to the next.
        """
        columns: list[deque[int]] = [deque() for _ in range(width + 1)]
        # A negative weight -w on x is written as the weight w on NOT x, less the constant w.
        constant += sum(weight for weight, _ in parts if weight < 0)
        for weight, lit in [*parts, (constant % (1 << width), self.true)]:
            added = lit if weight > 0 else -lit
            if added != -self.true:
                for position in set_bits(abs(weight) % (1 << width)):
                    columns[position].append(added)
        for position, column in enumerate(columns[:width]):
            while len(column) > 1:
                a, b = column.popleft(), column.popleft()
                c = column.popleft() if column else -self.true
                either = self.gate("xor", [a, b])
                column.append(self.gate("xor", [either, c]))
                if position + 1 < width:
                    ways = [self.gate("and", [a, b]), self.gate("and", [either, c])]
                    columns[position + 1].append(self.gate("or", ways))
        return [column[0] if column else -self.true for column in columns[:width]]

    def choice(self, condition: int, a: int, b: int) -> int:
        """Return the literal that is a where a condition holds, and else b."""
        if a == b:
            return a
        ways = [self.gate("and", [condition, a]), self.gate("and", [-condition, b])]
        return self.gate("or", ways)

    def lookup(self, table: Sequence[int], index: Sequence[int], width: int) -> list[int]:
        """Return the lowest bits of a table's entry, which is 0 past the table's end.

        Each bit is a tree of choices, by the index's highest bit first. Equal subtrees are shared.
        """

        @cache
        def chosen(column: int, depth: int) -> int:
            """Return the literal of the bit of `column` that the lowest `depth` index bits pick."""
            if not column or not depth:
                return self.true if column & 1 else -self.true
            half = 1 << depth - 1
            upper, lower = column >> half, column & (1 << half) - 1
            return self.choice(index[depth - 1], chosen(upper, depth - 1), chosen(lower, depth - 1))

        # Bit r of column k is bit k of entry r.
        columns = transposed((entry % (1 << width) for entry in table), width)
        return [chosen(column, len(index)) for column in columns]

    def network(self, network: GateNetwork, inputs: Sequence[int]) -> list[int]:
        """Return the literals of a netlist's output bits, given those of its input bits."""
        literals = [0, *inputs]

        def renamed(operands: Iterable[int]) -> list[int]:
            return [literals[lit] if lit > 0 else -literals[-lit] for lit in operands]

        for operator, operands in network.gates:
            literals.append(self.gate(operator, renamed(operands)))
        return renamed(network.roots)


class Blaster(BitBuilder):
    """Spells every node of a term graph in gates, as soon as it is made.

    `words[i]` has the literals of node i's bits, lowest first. They are right on the inputs where
    all of `in_range` holds.
    """

    def __init__(self, graph: TermGraph) -> None:
        super().__init__(sum(integer.width for integer in graph.integers))
        self.graph = graph
        self.words: list[list[int]] = []
        for node in graph.nodes:
            self.words.append(self._extended(self._word(node), node.width, signed=False))

    def in_range(self) -> list[int]:
        """Return, for each integer, the literal that it is not above its range."""
        literals = []
        for integer in self.graph.integers:
            # Compare with the highest offset, from bit 0 up. `within` says that the bits so far are
            # not above it. Bit k of the integer has the literal first + k + 1.
            within = self.true
            for k in range(integer.width):
                allowed = (integer.size - 1) >> k & 1
                within = self.gate("or" if allowed else "and", [-integer.first - k - 1, within])
            literals.append(within)
        return literals

    def _word(self, node: Operation) -> list[int]:
        """Return the literals of a node's bits, from those of its operands.

        A "sum" is `numbers[0]` plus each operand times its weight in `numbers[1:]`. "zero" and
        "negative" test their operand. `term_graph.py` defines the other operators.
        """
        operator, operands, numbers, _, _ = node
        if operator == "integer":
            integer = self.graph.integers[numbers[0]]
            own = [(1 << k, integer.first + k + 1) for k in range(integer.width)]
            return self.sum(integer.low, own, node.width)
        values = [self._weighted(operand) for operand in operands]
        match operator:
            case "sum":
                parts = [(w * v, lit) for w, value in zip(numbers[1:], values) for v, lit in value]
                return self.sum(numbers[0], parts, node.width)
            case "product":
                parts = [
                    (v * w, self.gate("and", [a, b])) for v, a in values[0] for w, b in values[1]
                ]
                return self.sum(0, parts, node.width)
            case "abs":  # where the sign bit is set, flip the other bits and add 1
                *rest, (_, sign) = values[0]
                parts = [(weight, self.gate("xor", [lit, sign])) for weight, lit in rest]
                return self.sum(0, [(1, sign), *parts], node.width)
            case "quotient" | "remainder":
                return self._division(node)
            case "zero":
                return [-self.gate("or", self._differences(operands[0]))]
            case "lookup":
                return self.lookup(numbers, self.words[operands[0]], node.width)
            case "call":
                network = self.graph.networks[numbers[0]]
                given = [self._bits(o, port.width) for o, port in zip(operands, network.inputs)]
                return self.network(network, [bit for word in given for bit in word])
            case "negative":
                return self.words[operands[0]][-1:]  # the sign bit
        # What is left is AND, OR and XOR, bit by bit.
        words = [self._bits(operand, node.width) for operand in operands]
        return [self.gate(operator, column) for column in zip(*words)]

    def _differences(self, index: int) -> list[int]:
        """Return literals that are all false exactly where node `index` is 0.

        Its own bits will always do. But a node such as x - 5 or y - x is 0 where its two sides are
        equal, so the XORs of their bits do too, and need no subtraction.
        """
        operator, operands, numbers, _, _ = self.graph.nodes[index]
        if operator != "sum" or not (numbers[1:] == (1,) or numbers == (0, -1, 1)):
            return self.words[index]
        width = 1 + max(numbers[0].bit_length(), *(self.graph.nodes[o].width for o in operands))
        sides = [self.sum(-numbers[0], [], width), *(self._bits(o, width) for o in operands)]
        return [self.gate("xor", column) for column in zip(*sides)]

    def _division(self, node: Operation) -> list[int]:
        """Return the bits of a quotient or a remainder by a constant.

        A power of two only selects bits. Any other divisor takes long division, after `skipped`
        times the divisor is taken off so that the dividend is not negative. Each step takes down
        one more bit into `rest`, and subtracts the divisor unless that would go below 0.
        """
        (operand,), (divisor,) = node.operands, node.numbers
        if divisor.bit_count() == 1:
            shift = divisor.bit_length() - 1 if node.operator == "quotient" else 0
            return self._bits(operand, shift + node.width)[shift:]
        dividend = self.graph.nodes[operand]
        skipped = dividend.low // divisor
        width = width_of(0, dividend.high - skipped * divisor)
        digits: Weighted = []
        rest: list[int] = []
        bits = self.sum(-skipped * divisor, self._weighted(operand), width)
        for position in reversed(range(width)):
            rest = [bits[position], *rest[: divisor.bit_length()]]
            if len(rest) >= divisor.bit_length():
                parts = [(1 << k, lit) for k, lit in enumerate(rest)]
                *difference, too_small = self.sum(-divisor, parts, len(rest) + 1)
                kept = [self.gate("and", [too_small, lit]) for lit in rest]
                taken = [self.gate("and", [-too_small, lit]) for lit in difference]
                rest = [self.gate("or", pair) for pair in zip(kept, taken)]
                digits.append((1 << position, -too_small))
        return rest if node.operator == "remainder" else self.sum(skipped, digits, node.width)

    def _weighted(self, index: int) -> Weighted:
        """Return the bits of node `index` with their weights. A sign bit has a negative weight."""
        parts = [(1 << k, lit) for k, lit in enumerate(self.words[index])]
        if self.graph.nodes[index].low < 0:
            parts[-1] = -parts[-1][0], parts[-1][1]
        return parts

    def _bits(self, index: int, width: int) -> list[int]:
        """Return the value of node `index` in exactly `width` bits."""
        return self._extended(self.words[index], width, self.graph.nodes[index].low < 0)

    def _extended(self, word: Sequence[int], width: int, signed: bool) -> list[int]:
        """Cut a word to `width` bits, or pad it: with its sign bit if `signed`, else with 0."""
        return [*word[:width], *[word[-1] if signed else -self.true] * (width - len(word))]
