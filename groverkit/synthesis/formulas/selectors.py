"""Cheap circuits that add a few short products onto one wire.

In go the products, as `Term`s. `steps` returns the steps that XOR them onto a target, up to phases,
and `cost` counts their two-qubit gates. The planners for clauses and netlists ask for `cost` while
they search, and `steps` gives the gates of the plan that they end with.

Products that share a variable s, the *selector*, are cheaper when built together, as one *bundle*
(see `selected_products.py`). So each variable of the longest product is tried as a selector, and
the products without it are divided in the same way. Each such division is a *layout*.

As a bundle, the product s·a·b takes 6 gates, but s·a·b XOR b only 5. So two bundles may each add
the same variable, which cancels, and be the cheaper for it. That is called a *trade*.

>>> s, a, b = 1, 2, 3
>>> cost((Term((s, a, b)),)), cost((Term((s, a, b)), Term((b,))))
(6, 5)
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from groverkit.synthesis.constructions import products
from groverkit.synthesis.formulas.program import Step, flip
from groverkit.synthesis.formulas.selected_products import Bundle, Term, bundle, written

_KEPT = 9  # the cheapest layouts that are kept for each set of terms, since trades may reorder them
_SELECTORS = 5  # variables of the longest product that are tried as its selector


class _Layout(NamedTuple):
    """Terms dealt out to `bundles`, those that stay `alone`, and the two-qubit gates of all."""

    gates: int
    bundles: tuple[Bundle, ...]
    alone: tuple[Term, ...]


def cost(terms: tuple[Term, ...]) -> int:
    """Return the two-qubit gates that add all terms onto a wire."""
    return _cheapest(terms).gates


def steps(terms: tuple[Term, ...], target: int) -> list[Step]:
    """Return steps that add all terms onto the target."""
    _, bundles, alone = _cheapest(terms)
    traded = [list(own.terms) for own in bundles]
    for variable, first, second in _trades(bundles):
        traded[first].append(Term((variable,)))
        traded[second].append(Term((variable,)))
    changed = [bundle(own.selector, tuple(new)) for own, new in zip(bundles, traded)]
    return [
        Step(target, tuple(written(own.selector, own.terms)), own.gates(target))
        for own in min(bundles, changed, key=lambda option: sum(own.cost for own in option))
    ] + [flip(target, product) for product in written(0, alone)]


@lru_cache(maxsize=1 << 13)
def _cheapest(terms: tuple[Term, ...]) -> _Layout:
    """Return the layout with the fewest gates, once the savings of its trades are taken off."""
    options = []
    for gates, bundles, alone in _layouts(terms):
        trades = _trades(bundles) if len(bundles) > 1 else []
        # A trade saves a gate in its first bundle, and another if the second wants it too.
        saved = sum(1 + (v not in bundles[k].takes) for v, _, k in trades)
        options.append(_Layout(gates - saved, bundles, alone))
    return min(options, key=attrgetter("gates"))


@lru_cache(maxsize=1 << 13)
def _layouts(terms: tuple[Term, ...]) -> list[_Layout]:
    """Return the best few ways to deal terms out to bundles, before any trades."""
    first = max(terms, key=lambda term: len(term.product), default=Term(()))
    if len(first.product) < 2:
        return [_Layout(sum(map(bool, written(0, terms))), (), terms)]
    options = []
    for selector in map(abs, first.product[:_SELECTORS]):
        own: list[Term] = []  # the terms that join this selector's bundle
        others: list[Term] = []
        for term in terms:
            product = term.product
            taken = selector in product or -selector in product or len(product) < 2
            (own if taken else others).append(term)
        new = bundle(selector, tuple(own))
        for gates, bundles, alone in _layouts(tuple(others)):
            options.append(_Layout(gates + new.cost, (new, *bundles), alone))
    # The longest term may also stay out of all bundles, if it is long or a pair may hold it
    # already.
    if len(first.product) > 3 or (first.pairs and len(first.product) == 2):
        k = terms.index(first)
        price = sum(products.toggle_cost(len(product)) for product in written(0, (first,)))
        for gates, bundles, alone in _layouts(terms[:k] + terms[k + 1 :]):
            options.append(_Layout(gates + price, bundles, (first, *alone)))
    return sorted(options, key=attrgetter("gates"))[:_KEPT]


def _trades(bundles: Sequence[Bundle]) -> list[tuple[int, int, int]]:
    """Match bundles for trades. Return each as a variable and the indices of its two bundles.

    The first bundle *wants* the variable, which means that adding it saves a gate. The second
    either wants it too, or *takes* it, which means that adding it is free. An entry of
    `Bundle.wants` lists variables of which any one will do.
    """
    takers = {v: k for k, own in enumerate(bundles) for v in own.takes}
    trades = []
    # The wants that have no partner yet: for each variable, the bundle and all of that entry.
    waiting: dict[int, tuple[int, tuple[int, ...]]] = {}
    for k, own in enumerate(bundles):
        for wanted in own.wants:
            for v in wanted:
                if v in takers:
                    trades.append((v, k, takers[v]))
                    break
                if v in waiting:
                    other, alternatives = waiting[v]
                    trades.append((v, k, other))
                    for u in alternatives:
                        waiting.pop(u, None)
                    break
            else:
                for v in wanted:
                    waiting[v] = k, wanted
    return trades
