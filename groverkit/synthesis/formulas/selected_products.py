"""Products that share one variable, the *selector*, added onto a wire together.

In go the selector s and some products, each of which holds s or NOT s, or is a single literal. Out
comes a `Bundle`: the gates that XOR them all onto a target wire, up to phases, and their cost.
`selectors.py` chooses the selectors and calls `bundle`. Variables are wires here, numbered from 1.

A controlled Hadamard swaps Z and X on the target where s is 1. So between two of them, a Z flips
the target only where s is 1, an X only where s is 0, and a Y in both cases. The two Hadamards take
one two-qubit gate each, however many products lie between. For s·a XOR (NOT s)·b, they enclose a Z
controlled by a and an X controlled by b, which makes 4 gates in all:

>>> bundle(1, (Term((1, 2)), Term((-1, 3)))).cost
4

So each product becomes a Pauli on the target, controlled by its other literals. Paulis are held as
small integers, called `axis` here, whose XOR is their product up to a phase. `bundle` multiplies
out the negated literals (`_monomials`), and sorts the results by their number of controls.

- None or one: the Paulis under one control are multiplied into one, which takes at most one gate.
- Two: the same trick is used once more, in an *inner bundle* whose selector is one of the two
  controls (`_inner_bundles`).
- More: the product takes a rotation with many controls.

Take s·a·b, which asks for a Z controlled by a and b. Two Hadamard-like gates that a controls swap X
and Y where a is 1. Between them, an X controlled by b becomes a Y there, and Y is X times Z, up to
a phase. So this inner bundle applies the wanted Z where a and b are 1, and as a side effect an X
wherever b is 1. One more CX from b cancels that. With the outer two, that makes 6 gates:

>>> s, a, b = 1, 2, 3
>>> alone = bundle(s, (Term((s, a, b)),))
>>> alone.cost, alone.inner == [_Inner(selector=a, axis=Z, paulis={b: X})], alone.linear[b] == X
(6, True, True)

The side effect can be put to use. In s·a·b XOR b, the term b asks for a Y controlled by b. With a Y
in place of the X inside, the side effect is just that, and nothing has to be cancelled:

>>> bundle(s, (Term((s, a, b)), Term((b,)))).cost
5
"""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import lru_cache
from typing import NamedTuple

from groverkit.gates.gate_list import Gates, conjugated, h, x
from groverkit.gates.paulis import X, Y, Z, exchanged, exchanging, pauli
from groverkit.synthesis.constructions import products
from groverkit.synthesis.formulas.program import Product

Pair = tuple[int, int, int]  # two literals, and the literal of a wire that holds their product
_Edge = tuple[int, int, int]  # two variables, and the Pauli that their product controls


class _Inner(NamedTuple):
    """An inner bundle: Paulis between two Hadamard-like gates that `selector` controls.

    `paulis` maps each control variable v, or 0 for no control, to a Pauli other than `axis`. In all
    the bundle applies that Pauli where v is 1, and also `axis` where v and `selector` are both 1.
    """

    selector: int
    axis: int
    paulis: dict[int, int]


class Term(NamedTuple):
    """A product, with the pairs of literals over its variables whose AND a wire holds already."""

    product: Product
    pairs: tuple[Pair, ...] = ()


class Bundle(NamedTuple):
    """The circuit for some `terms` that share a `selector`, which takes `cost` two-qubit gates.

    `linear` has the Pauli that each variable controls, with the key 0 for no control. `inner` has
    the inner bundles, and `long` the products of over two literals, each with its Pauli.

    `wants` and `takes` let `selectors.py` add the same variable to two bundles, where it cancels.
    Adding one variable from a tuple of `wants` saves a gate, and adding one of `takes` costs
    nothing.
    """

    selector: int
    terms: tuple[Term, ...]
    cost: int
    linear: dict[int, int]
    inner: list[_Inner]
    long: list[tuple[Product, int]]
    wants: list[tuple[int, ...]]
    takes: list[int]

    def gates(self, target: int) -> Gates:
        """Return gates that add the terms onto the target, up to phases.

        `tilt` with one control serves as the controlled Hadamard, which swaps Z and X and keeps
        the axis Y. An inner bundle has to keep its own `axis` and swap the other two. So it runs in
        the basis `exchanging(axis)`, in which `axis` and Y have changed places, and
        `exchanged(a, axis)` is what the Pauli a is called in that basis.
        """
        gates = [g for v, axis in self.linear.items() for g in pauli(axis, target, v - 1)]
        for selector, axis, inside in self.inner:
            paulis = (pauli(exchanged(a, axis), target, v - 1) for v, a in inside.items())
            outer = exchanging(axis, target) + products.tilt([selector - 1], target)
            gates += conjugated(outer, (g for own in paulis for g in own))
        for product, axis in self.long:
            outer = [x(-lit - 1) for lit in product if lit < 0] + [h(target)] * (axis == X)
            wires = [abs(lit) - 1 for lit in product]
            gates += conjugated(outer, products.rotation(wires, target, 1))
        return conjugated(products.tilt([self.selector - 1], target), gates)


def written(selector: int, terms: tuple[Term, ...]) -> list[Product]:
    """Return the products whose XOR the terms' circuit computes, for the record in a `Step`.

    Where the circuit reads the wire of a pair in place of two literals, so does the product. Equal
    products cancel. A `selector` of 0 means that there is none.
    """
    found: Counter[Product] = Counter()
    for term in terms:
        head = tuple(lit for lit in term.product if abs(lit) == selector)
        found.update(head + product for product in _substituted(selector, term))
    return [product for product, count in found.items() if count & 1]


@lru_cache(maxsize=1 << 13)
def _substituted(selector: int, term: Term) -> list[Product]:
    """Return products whose XOR is the term without its selector, using pairs where they fit.

    If a wire w holds a·b, then s·a·b·c gives the one product c·w, and s·(NOT a)·b gives w and b.
    """
    rest = [lit for lit in term.product if abs(lit) != selector]
    for a, b, wire in term.pairs:
        if a in rest and b in rest:
            rest = [lit for lit in rest if lit not in (a, b)] + [wire]
    if len(rest) == 2 and selector:
        for a, b, wire in term.pairs:
            if {abs(a), abs(b)} == {abs(lit) for lit in rest}:
                # The pair has the right variables, but other signs. So multiply out the negations:
                # (NOT a)·b is a·b XOR b, and (NOT a)·(NOT b) is a·b XOR b XOR a XOR 1.
                a_negated, b_negated = a not in rest, b not in rest
                return [
                    (wire,),
                    *[(b,)] * a_negated,
                    *[(a,)] * b_negated,
                    *[()] * (a_negated and b_negated),
                ]
    return [tuple(rest)]


@lru_cache(maxsize=1 << 13)
def _monomials(selector: int, term: Term) -> tuple[int, list[Product]]:
    """Return a term's Pauli, and the products whose XOR controls it.

    The Pauli is Z if the term holds the selector, X if it holds its negation, and else Y. Products
    of up to two literals are multiplied out into plain variables, by NOT a = a XOR 1. Longer ones
    keep their literals.
    """
    found: list[Product] = []
    for product in _substituted(selector, term):
        if len(product) > 2:
            found.append(product)
            continue
        expanded: list[Product] = [()]
        for lit in sorted(product, key=abs):
            with_variable = [(*monomial, abs(lit)) for monomial in expanded]
            expanded = with_variable + expanded if lit < 0 else with_variable
        found += expanded
    return Z if selector in term.product else X if -selector in term.product else Y, found


@lru_cache(maxsize=1 << 13)
def bundle(selector: int, terms: tuple[Term, ...]) -> Bundle:
    """Return the bundle of terms that hold the selector or are single literals."""
    # The Pauli under each single control, and under each two. XOR multiplies Paulis.
    linear: dict[int, int] = defaultdict(int)
    quadratic: dict[Product, int] = defaultdict(int)
    long = []
    for term in terms:
        axis, monomials = _monomials(selector, term)
        for controls in monomials:
            if len(controls) > 2:
                long.append((controls, axis))
            elif len(controls) == 2:
                quadratic[controls] ^= axis
            else:
                linear[controls[0] if controls else 0] ^= axis
    edges = [(a, b, axis) for (a, b), axis in quadratic.items() if axis]
    inner = _inner_bundles(edges, linear)
    # A bundle, outer or inner, takes two gates for its selector and one for each controlled Pauli.
    paid = {v for v, axis in linear.items() if v and axis}
    cost = 2 + len(paid) + sum(products.rotation_cost(len(product)) for product, _ in long)
    for _, _, inside in inner:
        cost += 2 + len(inside) - (0 in inside)  # the key 0 is a Pauli with no control
    wants, takes = _wants_and_takes(edges, inner, linear, paid)
    return Bundle(selector, terms, cost, linear, inner, long, wants, [selector, *takes])


def _wants_and_takes(
    edges: list[_Edge], inner: list[_Inner], linear: dict[int, int], paid: set[int]
) -> tuple[list[tuple[int, ...]], list[int]]:
    """Return the variables that would save a gate as a further term, and those that would be free.

    `paid` are the variables that take a gate for their Pauli in `linear`, and the set is used up. A
    further term v multiplies the Pauli of v by Y. That saves the gate if the Pauli was Y, or if an
    inner bundle can then give it as its side effect. Otherwise the gate just becomes another, at no
    cost.

    The results are `Bundle.wants`, where each tuple lists alternatives that save one and the same
    gate, and `Bundle.takes`. `edges` are the products of two variables, and `inner` their bundles.
    """
    # A product is *isolated* if each of its two variables occurs only once in this list.
    ends = [v for edge in edges for v in edge[:2]]
    wants: list[tuple[int, ...]] = []
    for inner_selector, _, inside in inner:
        # Here v pays for a gate that cancels or corrects the inner bundle's side effect.
        for v in paid.intersection(inside):
            # The two variables of an isolated product can swap roles, so either of them will do.
            isolated = ends.count(inner_selector) == ends.count(v) == 1
            wants.append((v, inner_selector) if isolated and not linear[inner_selector] else (v,))
            paid.remove(v)
    wants += [(v,) for v in paid if linear[v] == Y]
    return wants, [v for v in paid if linear[v] != Y]


def _inner_bundles(edges: list[_Edge], linear: dict[int, int]) -> list[_Inner]:
    """Put the Paulis that have two controls into inner bundles, and update `linear` in place.

    Each round takes the variable and Pauli that the most `edges` share as a new inner bundle. As a
    side effect, that bundle applies another Pauli under each of its controls. Where `linear` asks
    for such a Pauli anyway, it comes for free. Otherwise `linear` gets one that cancels it.
    """
    inner = []
    while edges:
        # In a tie, prefer a selector whose own Pauli in `linear` is none, or comes for free below.
        ends = [(v, axis) for a, b, axis in edges for v in (a, b)]
        selector, axis = max(ends, key=lambda end: (ends.count(end), linear[end[0]] in (0, end[1])))
        partners = [
            b if a == selector else a for a, b, own in edges if own == axis and selector in (a, b)
        ]
        edges = [edge for edge in edges if edge[2] != axis or selector not in edge[:2]]
        # Either Pauli other than `axis` works inside, so take the one that `linear` asks for.
        default = X if axis == Z else Z
        inside = {v: linear[v] if linear[v] not in (0, axis) else default for v in partners}
        if linear[selector] == axis:  # an uncontrolled Pauli inside gives this one for free
            linear[selector] = 0
            inside[0] = default
        for v, value in inside.items():
            linear[v] ^= value  # what is left to do after the side effect
        inner.append(_Inner(selector, axis, inside))
    return inner
