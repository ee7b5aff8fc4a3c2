"""Bounds on a node from those on its operands, worked out anew for the proof.

A problem is a graph of operations on integers, and each node carries the least and the most that it
can be. The translation to bits leaves out every bit that those bounds make needless, so a bound
that is too tight would give a wrong circuit. `terms.py` therefore checks that each node's bounds
contain those that `node_bounds` finds. These rules share no code with the graph's own.

Each rule is interval arithmetic. For x in -2..3, the square is tried at -2, 0 and 3, and so lies in
0..9. "zero" and "negative" are the tests x == 0 and x < 0, and "call" runs a netlist.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product

from groverkit.logic.term_graph import Operation, TermGraph
from groverkit.synthesis.formulas.arithmetic.proof.forms import Bounds
from groverkit.synthesis.formulas.arithmetic.proof.local import Unproved


def node_bounds(graph: TermGraph, node: Operation, operands: Sequence[Bounds]) -> Bounds:
    """Return bounds that hold wherever the operands are within theirs.

    `node.numbers` are the operator's constants. An "integer" and a "call" have the index of their
    integer or netlist. A "sum" has its constant and then a weight for each operand. A division has
    its divisor, and a "lookup" its entries.
    """
    numbers = node.numbers
    match node.operator:
        case "integer":
            return Bounds(graph.integers[numbers[0]].low, graph.integers[numbers[0]].high)
        case "sum":
            low = sum(min(w * end for end in own) for w, own in zip(numbers[1:], operands))
            high = sum(max(w * end for end in own) for w, own in zip(numbers[1:], operands))
            return Bounds(numbers[0] + low, numbers[0] + high)
        case "and" | "or" | "xor":
            return reduce(lambda a, b: _bitwise(node.operator, a, b), operands)
        case "call":
            return Bounds(0, (1 << len(graph.networks[numbers[0]].roots)) - 1)
    # On either side of 0, each of the others is at its extremes where its operands are at theirs.
    low, high = operands[0]
    critical = {low, high, 0} if low <= 0 <= high else {low, high}
    match node.operator:
        case "product" if node.operands[0] == node.operands[1]:
            return _around([x * x for x in critical])
        case "product":
            return _around([x * y for x, y in product(*operands)])
        case "abs":
            return _around([abs(x) for x in critical])
        case "zero":
            return _around([int(x == 0) for x in critical])
        case "negative":
            return _around([int(x < 0) for x in critical])
        case "quotient":
            return _around([x // numbers[0] for x in critical])
        case "remainder":
            wraps = low % numbers[0] + high - low >= numbers[0]
            return _around([0, numbers[0] - 1] if wraps else [x % numbers[0] for x in critical])
        case "lookup":
            return _around(numbers[max(low, 0) : high + 1])
    raise Unproved("the operator is known")


def _around(values: Sequence[int]) -> Bounds:
    """Return the tightest bounds that contain some values."""
    return Bounds(min(values), max(values))


def _halves(bounds: Bounds) -> Iterator[Bounds]:
    """Yield the parts of a range that are below 0 and that are not."""
    if bounds.low < 0:
        yield Bounds(bounds.low, min(bounds.high, -1))
    if bounds.high >= 0:
        yield Bounds(max(bounds.low, 0), bounds.high)


def _bitwise(operator: str, first: Bounds, second: Bounds) -> Bounds:
    """Return bounds on the bitwise "and", "or" or "xor" of two numbers in two's complement.

    The signs of the operands give that of the result, so each combination of signs is taken in
    turn. The result has no more bits than the operands, so it lies between `~top` and `top`.
    """
    top = (1 << max((end if end >= 0 else ~end).bit_length() for end in (*first, *second))) - 1
    ends: list[int] = []
    for a, b in product(_halves(first), _halves(second)):
        natural = [own for own in (a, b) if own.low >= 0]
        if operator == "and" and natural:  # it only clears bits of those
            ends += [0, min(own.high for own in natural)]
        elif operator == "or" and len(natural) == 2:  # it only sets bits
            ends += [max(a.low, b.low), top]
        elif operator == "xor" and len(natural) != 1:
            ends += [0, top]
        else:  # the result is negative
            ends += [~top, -1]
    return _around(ends)
