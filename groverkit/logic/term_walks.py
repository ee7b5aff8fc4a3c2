"""From written terms to a graph. Nothing here recurses, so a sum may have any length.

A *written term* is a `TermNode`, as the user's operators or text made it. `graph_of` visits each
after its operands, and adds it to a `TermBuilder` in the few operators of a `TermGraph`. Terms are
told apart by `id`, because `==` on them makes a condition.

There are three steps. `in_order` sorts the terms. `graph_of` then finds the *inner* terms of each
chain: in (a + b) + c, that is a + b, as long as nothing else uses it. Last, each other term takes
in its chain (`_unchained`) and becomes a node (`expanded`).

>>> x = TermNode("integer", [], [0, 3], name="x")
>>> total = TermNode("sum", [TermNode("sum", [x], [1, 2]), x], [0, 1, 1])  # (1 + 2 x) + x
>>> graph_of([total], integers_in([total])).nodes[-1]  # 1 + 3 x
Operation(operator='sum', operands=(0,), numbers=(1, 3), low=1, high=10)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from groverkit.logic.integers import IntegerField, laid_out
from groverkit.logic.term_builder import TermBuilder
from groverkit.logic.term_expansion import expanded
from groverkit.logic.term_graph import BITWISE, TermGraph
from groverkit.logic.term_node import TermNode


def in_order(
    roots: Iterable[TermNode], opened: Callable[[TermNode], bool] = lambda _: True
) -> list[TermNode]:
    """Return `roots` and all the terms that they are made of, each once and after its operands.

    A term for which `opened` is False is listed, but its operands are not visited.
    """
    done: dict[int, TermNode] = {}
    # With whether its operands are done.
    waiting = [(term, False) for term in reversed(list(roots))]
    while waiting:
        term, ready = waiting.pop()
        if ready:
            done[id(term)] = term
        elif id(term) not in done:
            operands = term.operands if opened(term) else ()
            waiting += [(term, True), *((operand, False) for operand in reversed(operands))]
    return list(done.values())


def integers_in(roots: Iterable[TermNode]) -> tuple[IntegerField, ...]:
    """Return the integers of some terms, in the order in which they appear."""
    terms = in_order(roots)
    return laid_out((t.name, t.low, t.high) for t in terms if t.operator == "integer")


def graph_of(roots: Sequence[TermNode], integers: Sequence[IntegerField]) -> TermGraph:
    """Return the graph of some terms, whose integers are among `integers`."""
    for root in roots:
        root.require_computable()
    builder = TermBuilder(integers)
    position = {integer.name: index for index, integer in enumerate(integers)}
    terms = in_order(roots)
    uses = Counter(id(used) for used in (*roots, *(o for t in terms for o in t.operands)))
    # A chain such as a + b + c + … becomes one node, without a node for each partial sum.
    inner = {
        id(operand)
        for term in terms
        if term.operator == "sum" or term.operator in BITWISE
        for operand in term.operands
        if operand.operator == term.operator and uses[id(operand)] == 1
    }
    index: dict[int, int] = {}  # the node of each term, by its id
    for term in terms:
        if term.operator == "integer":
            index[id(term)] = builder.integer(position[term.name])
        elif id(term) not in inner:
            operands, numbers = _unchained(term, inner)
            index[id(term)] = expanded(builder, term, [index[id(o)] for o in operands], numbers)
    return builder.build([index[id(root)] for root in roots])


def _unchained(top: TermNode, inner: set[int]) -> tuple[list[TermNode], Sequence[int]]:
    """Return the operands and numbers of a term, with the inner terms of its chain opened up.

    `inner` holds the ids of the inner terms. The numbers of a sum are its constant, followed by the
    weight of each operand. Any other operator keeps its own numbers.
    """
    operands, numbers = [], [0]
    waiting = [(1, top)]
    while waiting:
        weight, term = waiting.pop()
        if term is not top and id(term) not in inner:
            operands.append(term)
            numbers.append(weight)
        elif term.operator == "sum":
            numbers[0] += weight * term.numbers[0]
            waiting += [(weight * w, o) for w, o in zip(term.numbers[1:], term.operands)][::-1]
        else:
            waiting += [(1, operand) for operand in reversed(term.operands)]
    return operands, numbers if top.operator == "sum" else top.numbers
