"""Collecting operations into a graph, with constants folded and each distinct node held once.

`term_walks.py` uses a `TermBuilder` to turn the user's terms into a `TermGraph`. Each node is an
`Operation`: an operator, the indices of its operands, some constant `numbers`, and the bounds `low`
and `high` on its value. A "sum" is `numbers[0]` plus each operand times its weight in
`numbers[1:]`, so a constant is a sum without operands.

Each method first tries to simplify the operation that it is asked for. What remains gets its bounds
in `_bounded`, and is stored by `_stored`, which reuses an equal node if there is one.

A builder also drops what the bounds make needless, but it never solves a condition:

>>> builder = TermBuilder([IntegerField("x", 0, 5, first=0)])
>>> x = builder.integer(0)
>>> builder.add("remainder", [x], [8]) == x
True
>>> builder.nodes[builder.sum(1, [(3, x), (-1, x)])]
Operation(operator='sum', operands=(0,), numbers=(1, 2), low=1, high=11)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce

from groverkit.logic.gate_network import GateNetwork
from groverkit.logic.integers import IntegerField
from groverkit.logic.term_graph import BITWISE, Operation, Operator, TermGraph, bounds_of, width_of


class TermBuilder:
    """Each method returns the index of a node. Sums hold no sums, and no constant operands."""

    def __init__(self, integers: Sequence[IntegerField]) -> None:
        self.integers = tuple(integers)
        self.nodes: list[Operation] = []
        self._indices: dict[Operation, int] = {}
        self._networks: dict[GateNetwork, int] = {}

    def value(self, node: int) -> int | None:
        """Return the number that a node is, or None if it is no constant."""
        _, _, _, low, high = self.nodes[node]
        return low if low == high else None

    def constant(self, value: int) -> int:
        """Return the node of a constant."""
        return self._stored(Operation("sum", (), (value,), value, value))

    def integer(self, index: int) -> int:
        """Return the node of the unknown `self.integers[index]`."""
        _, low, high, _ = self.integers[index]
        return self._stored(Operation("integer", (), (index,), low, high))

    def bit(self, index: int, position: int) -> int:
        """Return an input variable: bit `position` of (integer `index` - its lowest value)."""
        offset = self.sum(-self.integers[index].low, [(1, self.integer(index))])
        return self.digit(offset, position)

    def digit(self, node: int, position: int) -> int:
        """Return a bit of a node's value."""
        return self.slice(node, position, 1)

    def slice(self, node: int, start: int, width: int) -> int:
        """Return the number that `width` bits of a node's value spell, from bit `start` up."""
        return self.add("remainder", [self.add("quotient", [node], [1 << start])], [1 << width])

    def narrowed(self, node: int, low: int, high: int) -> int:
        """Return a node with the same value in fewer bits, given that it lies from `low` to `high`.

        The caller knows these bounds, which may be tighter than the node's own. The node is wrapped
        into the range that their width holds, which starts at `least`.
        """
        width = width_of(low, high)
        least = -(1 << width - 1) if low < 0 else 0
        if least <= self.nodes[node].low and self.nodes[node].high < least + (1 << width):
            return node
        return self.sum(least, [(1, self.slice(self.sum(-least, [(1, node)]), 0, width))])

    def call(self, network: GateNetwork, operands: Sequence[int]) -> int:
        """Return the outputs of a netlist on some input words, side by side in one number."""
        words = [self.slice(word, 0, port.width) for word, port in zip(operands, network.inputs)]
        if all(self.value(word) is not None for word in words):
            return self.constant(network.evaluate([self.nodes[word].low for word in words]))
        number = self._networks.setdefault(network, len(self._networks))
        most = (1 << len(network.roots)) - 1
        return self._stored(Operation("call", tuple(words), (number,), 0, most))

    def sum(self, constant: int, parts: Iterable[tuple[int, int]]) -> int:
        """Return `constant` plus a weighted sum, whose `parts` are pairs of a weight and a node.

        Parts that are sums are opened up, and the weights of equal nodes are added.
        """
        weights: dict[int, int] = defaultdict(int)
        for weight, index in parts:
            node = self.nodes[index]
            if node.operator != "sum":
                weights[index] += weight
                continue
            constant += weight * node.numbers[0]
            for inner, operand in zip(node.numbers[1:], node.operands):
                weights[operand] += weight * inner
        operands = sorted(index for index, weight in weights.items() if weight)
        numbers = (constant, *(weights[index] for index in operands))
        # 0 + 1 * x is x itself.
        return operands[0] if numbers == (0, 1) else self._bounded("sum", operands, numbers)

    def opposite(self, condition: int) -> int:
        """Return 1 minus a node whose value is 0 or 1."""
        return self.sum(1, [(-1, condition)])

    def add(self, operator: Operator, operands: Sequence[int], numbers: Sequence[int] = ()) -> int:
        """Return the node of any operation other than `integer` and `call`, simplified.

        "zero" and "negative" are the tests x == 0 and x < 0. "quotient" and "remainder" divide by
        `numbers[0]`.
        """
        if operator == "sum":
            return self.sum(numbers[0], zip(numbers[1:], operands))
        if operator in BITWISE:
            return self._bitwise(operator, operands)
        if operator == "lookup":
            return self._lookup(operands[0], tuple(numbers))
        first = self.nodes[operands[0]]
        if operator == "product":
            for factor, other in (operands, operands[::-1]):
                # A constant factor becomes the weight of a sum.
                if not self.nodes[factor].operands and self.nodes[factor].operator == "sum":
                    return self.sum(0, [(self.nodes[factor].low, other)])
            operands = sorted(operands)  # so that a * b and b * a are one node
        elif operator == "abs" and (first.low >= 0 or first.high <= 0):
            # The sign is known, so this is x or -x.
            return self.sum(0, [(1 if first.low >= 0 else -1, operands[0])])
        elif operator == "quotient" and numbers[0] == 1:
            return operands[0]
        elif operator == "remainder" and first.low // numbers[0] == first.high // numbers[0]:
            # The quotient is the same over the whole range, so a constant is taken off.
            return self.sum(first.low % numbers[0] - first.low, [(1, operands[0])])
        elif operator == "zero" and (first.low, first.high) in ((0, 1), (-1, 0)):
            # For x in 0..1 the test is 1 - x, and for x in -1..0 it is 1 + x.
            return self.sum(1, [(-1 if first.high else 1, operands[0])])
        elif operator == "zero" and first.operator == "sum" and first.numbers[-1] < 0:
            # Make the last weight positive, so that a == b and b == a are one node.
            operands = [self.sum(0, [(-1, operands[0])])]
        elif operator == "negative" and (first.low, first.high) == (-1, 0):
            return self.sum(0, [(-1, operands[0])])  # for x in -1..0 the test is -x
        return self._bounded(operator, operands, numbers)

    def include(self, graph: TermGraph) -> list[int]:
        """Add another graph, whose integers are among these, and return its roots."""
        position = {integer.name: index for index, integer in enumerate(self.integers)}
        new: list[int] = []
        for operator, operands, numbers, _, _ in graph.nodes:
            if operator == "integer":
                new.append(self.integer(position[graph.integers[numbers[0]].name]))
            elif operator == "call":
                new.append(self.call(graph.networks[numbers[0]], [new[i] for i in operands]))
            else:
                new.append(self.add(operator, [new[i] for i in operands], numbers))
        return [new[root] for root in graph.roots]

    def build(self, roots: Sequence[int]) -> TermGraph:
        """Return the graph of some nodes, without the nodes that they do not need."""
        needed = TermGraph(self.integers, tuple(self.nodes), ()).cone(roots)
        new = {old: index for index, old in enumerate(needed)}
        kept = (self.nodes[old] for old in needed)
        nodes = tuple(n._replace(operands=tuple(new[i] for i in n.operands)) for n in kept)
        return TermGraph(self.integers, nodes, tuple(new[r] for r in roots), (*self._networks,))

    def _lookup(self, index: int, table: tuple[int, ...]) -> int:
        """Return the node of `table[index]`, with the table cut to the bounds of the node `index`.

        Where those bounds leave gaps in the table, the nearest entry is repeated to fill them.
        """
        index = self.narrowed(index, 0, len(table) - 1)
        operator, _, _, low, high = self.nodes[index]
        table = (table + table[-1:] * (high + 1 - len(table)))[low : high + 1]
        if len(table) <= 2:  # a straight line goes through two entries, so a sum will do
            slope = table[-1] - table[0]
            return self.sum(table[0] - slope * low, [(slope, index)])
        if operator in ("integer", "sum"):  # these can be shifted to start at 0 for free
            index, low = self.sum(-low, [(1, index)]), 0
        return self._bounded("lookup", [index], table[:1] * low + table)

    def _bitwise(self, operator: Operator, operands: Sequence[int]) -> int:
        """Fold the constant operands into one, and leave it out if it changes nothing."""
        fixed = [self.nodes[i].low for i in operands if self.nodes[i].low == self.nodes[i].high]
        varied = [i for i in operands if self.nodes[i].low < self.nodes[i].high]
        neutral = -1 if operator == "and" else 0  # -1 has all bits set
        constant = reduce(BITWISE[operator], fixed, neutral)
        if not varied:
            return self.constant(constant)
        if constant == 1 and operator == "and":
            # An AND with a single bit is at most 1 already, so `& 1` changes nothing.
            neutral = 1 if any(self.nodes[i][3:] == (0, 1) for i in varied) else -1
        constant_node = self.constant(constant)
        if constant != neutral:
            varied.append(constant_node)
        return varied[0] if len(varied) == 1 else self._bounded(operator, varied, ())

    def _bounded(self, operator: Operator, operands: Sequence[int], numbers: Sequence[int]) -> int:
        """Work out the bounds of an operation, store it, and return its index."""
        ranges = [(self.nodes[i].low, self.nodes[i].high) for i in operands]
        low, high = bounds_of(operator, ranges, numbers)
        if operator == "product" and operands[0] == operands[1]:
            low = max(low, 0)  # a square
        return self._stored(Operation(operator, tuple(operands), tuple(numbers), low, high))

    def _stored(self, node: Operation) -> int:
        """Return a node's index, adding it if it is new. One with a single value is a constant."""
        if node.low == node.high:
            node = Operation("sum", (), (node.low,), node.low, node.low)
        if node not in self._indices:
            self._indices[node] = len(self.nodes)
            self.nodes.append(node)
        return self._indices[node]
