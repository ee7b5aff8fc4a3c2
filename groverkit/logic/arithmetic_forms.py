"""Any function as arithmetic, so that it can join a problem or have its counts built by adders.

In goes a Boolean function, and out come nodes of a `TermGraph`. Each variable becomes an integer in
0..1, and AND, OR and XOR become the bitwise operators. Where the formula marks a count with a
`Tally`, such as "exactly 2 of a, b and c", the gates that spell it are replaced by the comparison
`a + b + c == 2`.

Synthesis calls `arithmetic_of` to get the graph that its methods for integers work from.
`combining.py` calls `joint_integers` and `included` to put two functions into one graph. The
translation itself is `_formula`.
"""

from __future__ import annotations

from groverkit.logic.expression import Expression
from groverkit.logic.formula import Formula
from groverkit.logic.function import BooleanFunction
from groverkit.logic.integers import IntegerField, laid_out
from groverkit.logic.problem import Problem
from groverkit.logic.term_builder import TermBuilder
from groverkit.logic.term_graph import TermGraph


def arithmetic_of(function: BooleanFunction | None) -> TermGraph | None:
    """Return the conditions of a problem or of an expression that counts, else None."""
    if isinstance(function, Problem):
        return function.graph
    if not isinstance(function, Expression) or not function.graph.tallies:
        return None
    builder = TermBuilder(laid_out((name, 0, 1) for name in function.variables))
    inputs = [builder.integer(index) for index in range(function.num_vars)]
    return builder.build([_formula(builder, function.graph, inputs)])


def joint_integers(*functions: BooleanFunction) -> tuple[IntegerField, ...]:
    """Return the integers of some functions. A variable that is no bit of one is one in 0..1."""
    spelt = {name for f in functions for integer in f.integers for name in integer.variables}
    ranges: list[tuple[str, int, int]] = []
    for f in functions:
        ranges += [(name, low, high) for name, low, high, _ in f.integers]
        ranges += [(name, 0, 1) for name in f.variables if name not in spelt]
    return laid_out(ranges)


def included(builder: TermBuilder, function: BooleanFunction) -> list[int]:
    """Add a function to a graph over its `joint_integers`, and return its conditions."""
    if isinstance(function, Problem):
        return builder.include(function.graph)
    places = {
        name: (index, position)
        for index, integer in enumerate(builder.integers)
        for position, name in enumerate(integer.variables)
    }
    inputs = [builder.bit(*places[name]) for name in function.variables]
    return [_formula(builder, function.formula, inputs)]


def _formula(builder: TermBuilder, formula: Formula, inputs: list[int]) -> int:
    """Add what a formula's value depends on, given a node for each variable. Return its node.

    `name` runs over the formula's positive literals: first the variables, from 1, and then its
    gates. A backward pass finds those that are needed, skipping the gates beneath a tally. A
    forward pass then gives each its node in `builder`.
    """
    tallies = {abs(tally.literal): tally for tally in formula.tallies}
    needed = {abs(formula.root)}
    for name in range(formula.num_vars + len(formula.nodes), formula.num_vars, -1):
        if name in needed:
            needed.update(map(abs, (tallies.get(name) or formula.node(name)).operands))
    nodes = dict(enumerate(inputs, 1))

    def node(literal: int) -> int:
        return nodes[literal] if literal > 0 else builder.opposite(nodes[-literal])

    for name in sorted(needed - nodes.keys()):
        if tally := tallies.get(name):
            counted = builder.sum(0, [(1, node(literal)) for literal in tally.operands])
            holds = _between(builder, counted, tally.least, tally.most)
            nodes[name] = holds if tally.literal > 0 else builder.opposite(holds)
        else:
            operator, operands = formula.node(name)
            # This operand changes nothing, but gives a gate without operands its value.
            neutral = builder.constant(int(operator == "and"))
            nodes[name] = builder.add(operator, [*map(node, operands), neutral])
    return node(formula.root)


def _between(builder: TermBuilder, value: int, least: int, most: int) -> int:
    """Return the node of the condition that the node `value` is from `least` to `most`."""
    if least == most:
        return builder.add("zero", [builder.sum(-least, [(1, value)])])
    # Both least - 1 - value and value - most - 1 must be negative.
    gaps = builder.sum(least - 1, [(-1, value)]), builder.sum(-most - 1, [(1, value)])
    return builder.add("and", [builder.add("negative", [gap]) for gap in gaps])
