"""The form that every function can take: a graph of AND, OR and XOR nodes.

Literals are signed as in DIMACS. With n variables, 1 to n are the variables and n + 1 + k is
node k. A node refers only to earlier ones, so nothing here recurses.

A literal -k is the negation of k, so NOT needs no node. The code calls a positive literal a `name`.
A `FormulaBuilder` collects the nodes, and the `Formula` that it builds can be evaluated on many
inputs at once. Here is x1 AND NOT x2 on all four inputs, one in each bit:

>>> builder = FormulaBuilder(num_vars=2)
>>> formula = builder.build(builder.add("and", [1, -2]))
>>> f"{formula.evaluate([0b1010, 0b1100], ones=0b1111):04b}"
'0010'
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Operator = Literal["and", "or", "xor"]


class Node(NamedTuple):
    """An operator on any number of literals. AND of none is true; OR and XOR of none, false."""

    operator: Operator
    operands: tuple[int, ...]


class Tally(NamedTuple):
    """Says that `literal` is true just where from `least` to `most` of the `operands` are."""

    literal: int
    operands: tuple[int, ...]
    least: int
    most: int


@dataclass(frozen=True)
class Formula:
    """Nodes in order of evaluation, and the literal that is the formula's value.

    `tallies` point out the nodes that count, for synthesis to build them with adders.
    """

    num_vars: int
    nodes: tuple[Node, ...]
    root: int
    tallies: tuple[Tally, ...] = field(default=(), compare=False)

    def node(self, literal: int) -> Node:
        """Return the node that a literal of either sign refers to."""
        return self.nodes[abs(literal) - self.num_vars - 1]

    def cone(self, roots: Iterable[int]) -> list[int]:
        """Return the variables and nodes that some literals depend on, themselves too, in order."""
        found = {abs(lit) for lit in roots}
        stack = list(found)
        while stack:
            name = stack.pop()
            if name > self.num_vars:
                new = {abs(lit) for lit in self.node(name).operands} - found
                found |= new
                stack += new
        return sorted(found)

    def pruned(self) -> Formula:
        """Return the formula without the nodes that its value does not depend on."""
        n = self.num_vars
        kept = [name for name in self.cone([self.root]) if name > n]
        names = {name: new for new, name in enumerate(kept, n + 1)}

        def renamed(literals: Iterable[int]) -> tuple[int, ...]:
            return tuple(names.get(k, k) if k > 0 else -names.get(-k, -k) for k in literals)

        nodes = tuple(Node(node.operator, renamed(node.operands)) for node in map(self.node, kept))
        tallies = tuple(
            Tally(renamed([literal])[0], renamed(operands), least, most)
            for literal, operands, least, most in self.tallies
            if all(abs(k) <= n or abs(k) in names for k in (literal, *operands))
        )
        return Formula(n, nodes, renamed([self.root])[0], tallies)

    def evaluate(self, columns: Sequence[int], ones: int) -> int:
        """Evaluate many inputs at once, and return a mask with bit r set if input r is a solution.

        Bit r of `columns[i]` is variable i of input r, and `ones` has a 1 for each input.
        """
        value = self.values(columns, ones)[abs(self.root)]
        return value if self.root > 0 else value ^ ones

    def values(self, columns: Sequence[int], ones: int) -> list[int]:
        """Return the column of every variable and node, at the index of its positive literal."""
        values = [0, *columns]
        for operator, operands in self.nodes:
            if operator == "xor":
                value = 0
                for lit in operands:
                    value ^= values[lit] if lit > 0 else values[-lit] ^ ones
            else:
                # An OR is computed as the negated AND of its negated operands.
                sign = 1 if operator == "and" else -1
                value = ones
                for lit in operands:
                    value &= values[abs(lit)] if lit * sign > 0 else values[abs(lit)] ^ ones
                    if not value:
                        break
                if sign < 0:
                    value ^= ones
            values.append(value)
        return values


class FormulaBuilder:
    """Collects nodes, holding each distinct one once."""

    def __init__(self, num_vars: int) -> None:
        self.num_vars = num_vars
        self.tallies: list[Tally] = []
        self._literals: dict[Node, int] = {}

    def add(self, operator: Operator, operands: Iterable[int]) -> int:
        """Return the literal of a node."""
        node = Node(operator, tuple(operands))
        if len(node.operands) == 1:
            return node.operands[0]
        return self._literals.setdefault(node, self.num_vars + 1 + len(self._literals))

    def constant(self, value: bool) -> int:
        """Return the literal of true or false."""
        return self.add("and" if value else "or", ())

    def include(self, formula: Formula, variables: Sequence[int] | None = None) -> int:
        """Add another formula, and return the literal of its value.

        `variables[i]` is the literal here that stands for its variable i. By default the variables
        are the same.
        """
        renamed = [0, *(range(1, self.num_vars + 1) if variables is None else variables)]

        def rename(lit: int) -> int:
            return renamed[lit] if lit > 0 else -renamed[-lit]

        for operator, operands in formula.nodes:
            renamed.append(self.add(operator, map(rename, operands)))
        for literal, operands, least, most in formula.tallies:
            self.tallies.append(Tally(rename(literal), tuple(map(rename, operands)), least, most))
        return rename(formula.root)

    def build(self, root: int) -> Formula:
        """Return the formula whose value is `root`."""
        return Formula(self.num_vars, tuple(self._literals), root, tuple(self.tallies))
