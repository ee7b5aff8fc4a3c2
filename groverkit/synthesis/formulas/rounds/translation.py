"""The first stage of the method "rounds": from a problem's terms to operations on single bits.

In goes the term graph. Out comes a `Cipher`: a list of *cells*, which here are XORs, S-boxes and
additions, and the literals that are all 1 exactly on a solution. Here a *value* is a numbered bit
(the variables are 1 to n, and the outputs of cells follow), and a *literal* is twice a value, plus
1 for its negation. So `^ 1` negates, and the literals 0 and 1 are the constants `FALSE` and `TRUE`.

`_Words` goes through the nodes in order, and gives each a *word*: the list of its literals, in
two's complement and lowest bit first. A `CellBuilder` makes a cell wherever a new bit has to be
computed. So it makes no difference how a rotation was spelt, or whether nibbles were joined by `|`,
`+` or `^`: all that only moves literals about.

>>> import groverkit as gk
>>> f = gk.problem("x, k in 0..15\\n(x % 8 * 2 + x // 8) ^ k == 9")
>>> [cell.reads for cell in translated(f.graph).cells]  # x is on values 1 to 4, and k on 5 to 8
[[4, 5], [1, 6], [2, 7], [3, 8]]

A product, a large table or a long sum ends the translation, and leaves the problem to other
methods. The cells only compute forwards, and their result is compared with the wanted one at the
end.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

from groverkit.logic.bits import set_bits
from groverkit.logic.gate_network import GateNetwork
from groverkit.logic.integers import IntegerField
from groverkit.logic.term_graph import Operation, TermGraph
from groverkit.synthesis.formulas.rounds.cells import FALSE, TRUE, Cell, CellBuilder, Word, needed

MAX_INDEX_BITS = 8  # of a lookup. The gates of a table double with each bit.
_MOST_SUMMANDS = 8  # rows of one sum. Longer sums are arithmetic, and no round.
_GATES = {"and": (0, 0, 0, 1), "or": (0, 1, 1, 1)}  # as lookup tables of two bits


class Cipher(NamedTuple):
    """A problem as `cells`, in order of evaluation, on `num_vars` input bits.

    An input is a solution exactly if the literals `required` are all 1. `rows` tells the proof how
    sums were grouped. A *row* is a group of summands that have no bit in the same place, and so are
    joined without an adder. `rows` maps the index of each sum in the term graph to the row number
    of each of its summands.
    """

    num_vars: int
    cells: list[Cell]
    required: list[int]
    rows: dict[int, list[int]]


class _NoRounds(Exception):
    """The terms hold arithmetic that other methods build better."""


@lru_cache(maxsize=2)
def translated(graph: TermGraph) -> Cipher | None:
    """Return a problem's cells, unless it is not made of XORs, lookups, netlists and short sums."""
    if not any(node.operator in ("xor", "lookup", "call") for node in graph.nodes):
        return None
    try:
        words = _Words(graph)
    except _NoRounds:
        return None
    required = {bit for root in graph.roots for bit in words.conditions(root)}
    required = {*required, *map(words.in_range, graph.integers)} - {TRUE}
    if not required or FALSE in required or any(bit ^ 1 in required for bit in required):
        return None  # the function is plainly constant
    cells = needed(words.cells.made, required)
    return Cipher(len(words.cells.variables), cells, sorted(required), words.rows)


class _Words:
    """Translates a graph when it is constructed, and keeps the word of every node.

    `cells` collects the cells that this takes, and `rows` is as in `Cipher`. An `index` is the
    place of a node in the graph.
    """

    def __init__(self, graph: TermGraph) -> None:
        self.cells = CellBuilder(sum(integer.width for integer in graph.integers))
        self.rows: dict[int, list[int]] = {}
        self._graph = graph
        self._words: list[Word] = []
        self._sides: dict[int, tuple[Word, Word]] = {}  # of a sum: what is added, and taken off
        for index, node in enumerate(graph.nodes):
            self._words.append(_fitted(self._word(index, node), node.width, FALSE))

    def conditions(self, index: int) -> Word:
        """Return literals that are all 1 exactly where a node, which is 0 or 1, is 1."""
        node = self._graph.nodes[index]
        if node.operator == "zero":
            return self._zero_tests(node.operands[0])
        if node.operator == "and":
            return [bit for operand in node.operands for bit in self.conditions(operand)]
        return self._bits(index, 1)

    def in_range(self, integer: IntegerField) -> int:
        """Return the literal that an integer is not above its range.

        Its variables hold its distance from its lowest value. They are compared with the largest
        such distance from the lowest bit up, so that a higher bit overrules the lower ones.
        """
        largest, within = integer.size - 1, TRUE
        for k, bit in enumerate(self.cells.variables[integer.first :][: integer.width]):
            within = self._gate("or" if largest >> k & 1 else "and", [bit ^ 1, within])
        return within

    def _word(self, index: int, node: Operation) -> Word:
        """Return the literals of a node, from those of its operands, or raise `_NoRounds`."""
        operator, operands, numbers, width = *node[:3], node.width
        match operator:
            case "integer":
                integer = self._graph.integers[numbers[0]]
                distance = self.cells.variables[integer.first :][: integer.width]
                return self.cells.add(
                    _fitted(distance, width, FALSE), _constant(integer.low, width)
                )
            case "sum":
                added, subtracted = self._sides[index] = self._summed(index, node)
                # a - b is NOT (NOT a + b).
                return (
                    _negated(self.cells.add(_negated(added), subtracted))
                    if any(subtracted)
                    else added
                )
            case "quotient" | "remainder" if numbers[0].bit_count() == 1:  # by a power of two
                cut = numbers[0].bit_length() - 1
                bits = self._bits(operands[0], cut + width)
                return bits[cut:] if operator == "quotient" else bits[:cut]
            case "xor" | "and" | "or":
                columns = zip(*(self._bits(operand, width) for operand in operands))
                return [self._gate(operator, column) for column in columns]
            case "lookup" if len(numbers) <= 1 << MAX_INDEX_BITS:
                return self.cells.lookup(numbers, self._words[operands[0]], width)
            case "call":
                return self._called(self._graph.networks[numbers[0]], operands)
            case "zero":
                return [self._gate("and", self._zero_tests(operands[0]))]
            case "negative":  # the sign bit
                return self._words[operands[0]][-1:]
        raise _NoRounds

    def _summed(self, index: int, node: Operation) -> tuple[Word, Word]:
        """Return the total of a sum's positive parts, and that of its negative ones.

        A weight is split into powers of two, each of which shifts its operand. Summands that have
        no bit in the same place share a row, and only the rows take adders.
        """
        (constant, *weights), width = node.numbers, node.width
        # Each summand is a pair: whether it is subtracted, and its word.
        subtracted = constant < 0 and any(weight > 0 for weight in weights)
        summands = [(subtracted, _constant(-constant if subtracted else constant, width))]
        for weight, operand in zip(weights, node.operands):
            bits = self._bits(operand, width)
            summands += [(weight < 0, ([FALSE] * k + bits)[:width]) for k in set_bits(abs(weight))]
        sides: tuple[list[Word], list[Word]] = [], []  # the rows to add, and those to subtract
        self.rows[index] = []
        for negative, word in summands:
            rows = sides[negative]
            free = (r for r, row in enumerate(rows) if not _overlap(row, word))
            chosen = next(free, len(rows))
            if chosen == len(rows):
                rows.append([FALSE] * width)
            rows[chosen] = self.cells.add(rows[chosen], word)
            self.rows[index].append(chosen)
        if sum(any(row) for rows in sides for row in rows) > _MOST_SUMMANDS:
            raise _NoRounds
        more, less = (reduce(self.cells.add, rows, [FALSE] * width) for rows in sides)
        return more, less

    def _called(self, network: GateNetwork, operands: Sequence[int]) -> Word:
        """Return the outputs of a netlist, each gate of which becomes a cell."""
        words = (self._bits(operand, port.width) for operand, port in zip(operands, network.inputs))
        # The netlist numbers its inputs and gates from 1, and negates by a minus sign. `found[k]`
        # is our literal for its number k.
        found = [FALSE, *(bit for word in words for bit in word)]
        for operator, literals in network.gates:
            found.append(self._gate(operator, [found[abs(k)] ^ (k < 0) for k in literals]))
        return [found[abs(k)] ^ (k < 0) for k in network.roots]

    def _zero_tests(self, index: int) -> Word:
        """Return literals that are all 1 where a node is 0. An equation needs no subtraction."""
        sides = self._sides.get(index) or (self._words[index],)
        return [self.cells.xor([*column, TRUE]) for column in zip(*sides)]

    def _gate(self, operator: str, literals: Sequence[int]) -> int:
        """Return the literal of the "xor", "and" or "or" of any number of literals."""
        if operator == "xor":
            return self.cells.xor(literals)
        table, (first, *rest) = _GATES[operator], literals or [TRUE]  # an AND of nothing
        return reduce(lambda a, b: self.cells.lookup(table, [a, b], 1)[0], rest, first)

    def _bits(self, index: int, width: int) -> Word:
        """Return a node's word, cut to `width` bits or extended by its sign."""
        word = self._words[index]
        return _fitted(word, width, word[-1] if self._graph.nodes[index].low < 0 else FALSE)


def _overlap(a: Word, b: Word) -> bool:
    """Say whether two words have a place where neither is the constant 0."""
    return any(map(all, zip(a, b)))


def _fitted(word: Word, width: int, fill: int) -> Word:
    return word[:width] + [fill] * (width - len(word))


def _constant(number: int, width: int) -> Word:
    return [number >> k & 1 for k in range(width)]


def _negated(word: Word) -> Word:
    return [literal ^ 1 for literal in word]
