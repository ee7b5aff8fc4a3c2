"""A network covered with cells: small sums of products, each computed onto one wire.

Every gate starts as a cell. A cell is then merged into those that read it wherever that takes no
more two-qubit gates, as counted by the circuits in `formulas/selectors.py`.

In goes a `Graph` of two-input ANDs and XORs, and out come `Cells`. A *sum* is an XOR of products,
and a *name* is the number of a variable or a cell. For example, g = a AND b and h = g XOR c can
merge into the one cell h = a·b XOR c, and g then needs no wire.

`simplifying.py` calls `covered`, which does the merging (`_Cover.merge`) and then evens out the
trees of ANDs (`_balanced`). A literal is a name, or minus a name for its negation, and the empty
product is 1. One more sum, the *sign*, says where the oracle flips the sign.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from groverkit.synthesis.constructions.products import sign_cost
from groverkit.synthesis.formulas import selectors
from groverkit.synthesis.formulas.netlists.graph import Graph
from groverkit.synthesis.formulas.program import Product, Sum, simplified
from groverkit.synthesis.formulas.selected_products import Term

_MAX_PRODUCTS = 6  # the most products in a cell
_MAX_LITERALS = 3  # the most literals in a product
_MAX_READERS = 3  # a cell with more readers is not merged into them
_SIGN = 0  # the name of the sum that gives the sign


class Cells(NamedTuple):
    """The `sums` by name, each after those it reads, and the sum that gives the sign."""

    sums: dict[int, Sum]
    sign: Sum


@lru_cache(maxsize=1 << 14)
def operands(products: Sum) -> tuple[int, ...]:
    """Return the names that a sum reads, each once."""
    return tuple(dict.fromkeys(abs(lit) for product in products for lit in product))


def summands(products: Sum) -> list[int]:
    """Return the literals that are a whole product of the sum, and occur nowhere else in it.

    The sum can be computed in place on the wire of any of them, by XORing the rest onto it.
    """
    uses = Counter(abs(lit) for product in products for lit in product)
    return [p[0] for p in products if len(p) == 1 and uses[abs(p[0])] == 1]


@lru_cache(maxsize=1 << 14)
def toggle_cost(products: Sum) -> int:
    """Return the two-qubit gates that add a sum onto a wire."""
    return selectors.cost(tuple(map(Term, products)))


def signs_cost(products: Sum, controls: int) -> int:
    """Return the two-qubit gates that flip the sign by a sum, under some control wires."""
    return sum(sign_cost(len(product) + controls, 1) for product in products)


def covered(graph: Graph, controls: int) -> Cells:
    """Return the cells of a tidy network, for a sign flip under `controls` further wires.

    The network must be as `Graph.tidied` leaves it, with each gate after its operands.
    """
    if abs(graph.root) == graph.true:  # the function is constant
        return Cells({}, ((),) * (graph.root > 0))
    cover = _Cover(graph, controls)
    for longest in (2, 2, _MAX_LITERALS):  # longer products save only wires, so they come last
        for name in list(cover.sums)[:-1]:  # all but the sign
            cover.merge(name, longest)
    sign = cover.sums.pop(_SIGN)
    return Cells(_balanced(cover.sums, cover.readers, len(graph.readers)), sign)


class _Cover:
    """The cells while they are merged: the sum of each, and the cells that read each name."""

    def __init__(self, graph: Graph, controls: int) -> None:
        self.controls = controls
        self.sums = {
            name: _tidied([(a,), (b,)] if xor else [(a, b)])
            for name, (xor, a, b) in graph.gates.items()
        }
        self.sums[_SIGN] = _tidied([(graph.root,)])
        self.readers = [set(readers) for readers in graph.readers]

    def merge(self, name: int, longest: int) -> None:
        """Write a cell into its readers, unless that costs more or makes them too large.

        No product may get more than `longest` literals.
        """
        own, readers = self.sums[name], sorted(self.readers[name])
        if len(readers) > _MAX_READERS:
            return
        new = {reader: _substituted(self.sums[reader], name, own) for reader in readers}
        for reader, products in new.items():
            many = sum(map(bool, products)) > _MAX_PRODUCTS and reader != _SIGN
            if many or any(len(product) > longest for product in products):
                return
        old = {other: self.sums[other] for other in (name, *readers)}
        before = sum(map(self._cost, old))
        self._assign({name: (), **new})
        if sum(map(self._cost, new)) <= before:
            del self.sums[name]
        else:
            self._assign(old)

    def _assign(self, sums: dict[int, Sum]) -> None:
        """Give some cells new sums, and keep `readers` up to date."""
        for name, products in sums.items():
            for operand in operands(self.sums[name]):
                self.readers[operand].remove(name)
            for operand in operands(products):
                self.readers[operand].add(name)
            self.sums[name] = products

    def _cost(self, name: int) -> int:
        """Return the two-qubit gates of a cell, which is computed and undone, or of the sign.

        A cell saves one gate each way if it can be computed in place, on the wire of a summand that
        nothing else reads.
        """
        products = self.sums[name]
        if name == _SIGN:
            return signs_cost(products, self.controls)
        in_place = any(len(self.readers[abs(lit)]) == 1 for lit in summands(products))
        return 2 * (toggle_cost(products) - in_place)


def _substituted(products: Sum, name: int, value: Sum) -> Sum:
    """Return a sum with the cell `name` replaced by its `value`, multiplied out."""
    result: list[Product] = []
    for product in products:
        rest = tuple(lit for lit in product if abs(lit) != name)
        # A product without the cell stays as it is. With the cell, it is rest·value. With its
        # negation, it is rest XOR rest·value.
        if name not in product:
            result.append(rest)
        if rest != product:
            result += [rest + term for term in value]
    return _tidied(result)


def _tidied(products: Iterable[Product]) -> Sum:
    """Return an equal sum, in which any two products that add up to one product are joined.

    That is so if they differ in at most one variable. With p for their common part, p XOR p is 0,
    p·a XOR p is p·(NOT a), and p·a XOR p·(NOT a) is p.
    """
    kept: list[Product] = []
    pending = [product for product in map(simplified, products) if product is not None]
    while pending:
        product = pending.pop()
        for other in kept[-4 * _MAX_PRODUCTS :]:  # only the latest, since the sign may be long
            differing = {*product} ^ {*other}
            if len({abs(lit) for lit in differing}) < 2:
                kept.remove(other)
                joined = {*product} & {*other} | {-lit for lit in differing if len(differing) == 1}
                pending += [tuple(sorted(joined, key=abs))] * bool(differing)
                break
        else:
            kept.append(product)
    return tuple(sorted(kept))


def _balanced(sums: dict[int, Sum], readers: list[set[int]], first: int) -> dict[int, Sum]:
    """Rebuild each tree of plain ANDs with three operands a cell and the least depth.

    The gates stay the same, and each branch then frees wires for those that follow it.

    `readers` has the cells that read each name. New cells get names from `first` on.
    """
    # The plain ANDs that only one other plain AND reads, unnegated. They dissolve into its tree.
    inner = {
        lit
        for products in sums.values()
        if len(products) == 1
        for lit in products[0]
        if len(sums.get(lit, ())) == 1 and len(readers[lit]) == 1
    }
    result: dict[int, Sum] = {}
    fresh = count(first)
    for name, products in sums.items():
        if name in inner:
            continue
        if len(products) == 1:
            leaves, stack = [], list(products[0])
            while stack:
                lit = stack.pop()
                if lit in inner:
                    stack += sums[lit][0]
                else:
                    leaves.append(lit)
            # The leaves are a queue: the first three make a new cell, which joins the end.
            at = 0
            while len(leaves) - at > _MAX_LITERALS:
                leaves.append(next(fresh))
                result[leaves[-1]] = _tidied([tuple(leaves[at : at + _MAX_LITERALS])])
                at += _MAX_LITERALS
            products = _tidied([tuple(leaves[at:])])
        result[name] = products
    return result
