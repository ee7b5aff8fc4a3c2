"""Computing a formula as symbolic bits, in cheaper ways that a planner suggests and we check.

The planner for `cost="toffoli"` wants few ANDs, since each is a Toffoli gate. `bits_of` goes
through the nodes of a `Formula` in order, and gives each its `Bit` in an `Algebra`: a symbolic
function of the inputs, for which `^` is XOR. The planner may have a node rewritten in two ways:

- As a `Cut`: a small network (a *gadget*) on earlier nodes. Its truth table is compared with that
  of the nodes that it replaces (`cut_table`).
- As `Cubes`: the node is an XOR or OR of ANDs, whose common literals are factored out (`factored`).
  Each cube is compared with the operand that it stands for (`_check_cubes`).

Here the two clauses (a | b) & (~a | c) become one choice by a, which takes 1 AND in place of 3:

>>> from groverkit.logic.formula import Node
>>> formula = Formula(3, (Node("or", (1, 2)), Node("or", (-1, 3)), Node("and", (4, 5))), 6)
>>> for rewrites in ({}, {6: Cubes(((-1, -2), (1, -3)))}):
...     algebra = Algebra(3)
...     print(len(algebra.cone(bits_of(algebra, formula, [6], algebra.inputs, rewrites))))
3
1

A `name` is the positive literal of a variable or node. In comments, + is XOR.

`require` raises `Unproved` unless its first argument is true.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from groverkit.logic.bits import ones, variable_tables
from groverkit.logic.conjuncts import and_operands
from groverkit.logic.formula import Formula, FormulaBuilder
from groverkit.verification.measured.algebra import ONE, ZERO, Algebra, Bit, require, xor_of
from groverkit.verification.measured.gadgets import Gadget

Cube = tuple[int, ...]
"""The AND of some signed literals. Their order says which are taken out as factors first."""

_DEEPEST = 100  # factors within factors, well short of Python's limit on recursion


class Cut(NamedTuple):
    """Says that a node is a gadget of some earlier nodes or variables, the `leaves`."""

    leaves: tuple[int, ...]
    gadget: Gadget


class Cubes(NamedTuple):
    """Spells out each of a node's `terms` as a cube."""

    cubes: tuple[Cube, ...]


Rewrites = Mapping[int, Cut | Cubes]


def terms(formula: Formula, name: int) -> list[int]:
    """Return the literals that a node is the XOR or the OR of. An AND is a negated OR."""
    operator, operands = formula.node(name)
    return [-literal if operator == "and" else literal for literal in operands]


def bits_of(
    algebra: Algebra,
    formula: Formula,
    roots: Sequence[int],
    inputs: Sequence[Bit],
    rewrites: Rewrites,
) -> list[Bit]:
    """Return the bits in `algebra` of the literals `roots` of a formula.

    `inputs` are the bits of the formula's variables. `rewrites` maps node numbers to other ways of
    computing those nodes. Each that is used is checked, and a wrong one raises `Unproved`.
    """
    require(len(inputs) == formula.num_vars, "a formula gets all its variables")
    values = dict(enumerate(inputs, 1))

    def value(literal: int) -> Bit:
        return values[literal] if literal > 0 else values[-literal] ^ ONE

    uses = _uses(formula, roots, rewrites)
    for name in sorted(uses.keys() - values.keys()):
        operator, rewrite = formula.node(name).operator, rewrites.get(name)
        if isinstance(rewrite, Cut):
            same = rewrite.gadget.tables() == [cut_table(formula, name, rewrite.leaves)]
            require(same, "a gadget equals the nodes that it replaces")
            (bit,) = rewrite.gadget.applied(algebra, [values[leaf] for leaf in rewrite.leaves])
        else:
            join = xor_of if operator == "xor" else algebra.any
            if rewrite is None:
                bit = join(map(value, terms(formula, name)))
            else:
                _check_cubes(formula, name, rewrite.cubes)
                bit = factored(algebra, rewrite.cubes, value, join)
            bit ^= operator == "and"  # an AND is the negated OR of its `terms`
        values[name] = bit
        if uses[name] > 1:
            algebra.landmarks.append(bit)  # a hint to the planner that this is worth a wire
    return [value(root) for root in roots]


def factored(
    algebra: Algebra,
    cubes: Sequence[Cube],
    value: Callable[[int], Bit],
    join: Callable[[Iterable[Bit]], Bit],
    depth: int = 0,
) -> Bit:
    """Return the XOR or the OR of some cubes, with their common first literals factored out.

    `value` gives the bit of a literal, and `join` takes the XOR or the OR of bits. `depth` counts
    the levels of recursion so far. Let P join the cubes that start with x, and Q those that start
    with NOT x, both without that literal. Together they are "P if x, else Q", which is Q + x (P +
    Q) and so takes one more AND.
    """
    if len(cubes) < 2 or depth > _DEEPEST:
        return join(algebra.all(map(value, reversed(cube))) for cube in cubes)
    tails: dict[int, list[Cube]] = {}  # the rest of each cube, by its first literal
    for cube in filter(None, cubes):
        tails.setdefault(cube[0], []).append(cube[1:])

    def choice(name: int) -> Bit:
        high, low = (
            factored(algebra, tails[lit], value, join, depth + 1) if lit in tails else ZERO
            for lit in (name, -name)
        )
        return low ^ algebra.product(value(name), high ^ low)

    names = dict.fromkeys(map(abs, tails))
    # The name 0 stands for an empty cube, which is always true.
    return join(choice(name) if name else ONE for name in [0] * cubes.count(()) + [*names])


def cut_table(formula: Formula, name: int, leaves: Sequence[int]) -> int:
    """Return the truth table of node `name` as a function of the nodes or variables `leaves`.

    Every path from the node down to a variable must meet a leaf, or else `Unproved` is raised.
    """
    inside, waiting = set[int](), [name]
    while waiting:
        if (node := waiting.pop()) not in leaves and node not in inside:
            require(node > formula.num_vars, "the leaves cut off their node")
            inside.add(node)
            waiting += map(abs, formula.node(node).operands)
    builder = FormulaBuilder(len(leaves))
    new = {leaf: place for place, leaf in enumerate(leaves, 1)}
    for node in sorted(inside):
        operator, operands = formula.node(node)
        new[node] = builder.add(operator, [new[k] if k > 0 else -new[-k] for k in operands])
    return builder.build(new[name]).evaluate(variable_tables(len(leaves)), ones(len(leaves)))


def _check_cubes(formula: Formula, name: int, cubes: Sequence[Cube]) -> None:
    """Raise `Unproved` unless each cube is the matching term of node `name`, or its operands."""
    literals = terms(formula, name)
    require(len(cubes) == len(literals), "there is a cube for each term")
    for literal, cube in zip(literals, cubes):
        if cube != (literal,):
            opened = and_operands(formula, literal)
            require(opened is not None and {*opened} == {*cube}, "a cube equals its term")


def _uses(formula: Formula, roots: Sequence[int], rewrites: Rewrites) -> Counter[int]:
    """Return how often each node is read, of those that the roots need once rewritten."""
    uses = Counter(map(abs, roots))
    for name in range(formula.num_vars + len(formula.nodes), formula.num_vars, -1):
        if name in uses:
            match rewrites.get(name):
                case Cut(leaves, _):
                    reads = list(leaves)
                case Cubes(cubes):
                    reads = [abs(literal) for cube in cubes for literal in cube]
                case _:
                    reads = [abs(literal) for literal in formula.node(name).operands]
            require(all(0 < read < name for read in reads), "a node reads only earlier ones")
            uses.update(reads)
    return uses
