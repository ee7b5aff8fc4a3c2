"""Chooses values for a function's don't-care rows that make its oracle cheap.

In goes a function with rows whose value does not matter. Out comes a function that agrees with it
on all others. If a·b·c is the only solution and a·b·¬c does not matter, marking both leaves a·b:
one gate in place of six.

`completed`, which `build.py` calls, tries these ways to fill the free rows:

- None of them marked, and all of them.
- Every combination, if the function is tiny.
- What `_filled` gives for several orders of the variables. It aims at a function that depends on
  few variables and is a short XOR of products.

A synthesis with a small share of the usual work prices each, and the cheapest wins.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from groverkit.gates.gate_list import cost
from groverkit.logic import BooleanFunction, TruthTable
from groverkit.logic.bits import ones, set_bits
from groverkit.support.errors import GroverkitError
from groverkit.synthesis import portfolio
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.request import MAX_DENSE_VARS, Request

_TINY_VARS, _TINY_FREE_ROWS = 4, 8  # up to these, every way to fill the free rows is tried
_ORDERS = 6  # the most rotations of the order of the variables that are tried
_SPLIT_UP_TO = 12  # with more variables, `_filled` only drops variables, and splits on none
_HASTE = 50  # pricing one option gets this many times less work than the synthesis itself


def completed(request: Request) -> BooleanFunction:
    """Return the function with those don't-care rows marked that seem to make it cheapest."""
    f, n = request.function, request.function.num_vars
    if f.dont_cares is None:
        return f
    if request.structural or n > MAX_DENSE_VARS:
        raise GroverkitError(
            "Choosing values for don't-care rows evaluates the function, so it needs at most "
            f"{MAX_DENSE_VARS} variables and cannot be structural. Leave out dont_cares."
        )
    on, free = f.table(), f.dont_cares.table()
    care = ones(n) ^ free
    options = [on, on | free]
    if n <= _TINY_VARS and free.bit_count() <= _TINY_FREE_ROWS:
        options += [on | sum(rows) for rows in product(*((0, 1 << x) for x in set_bits(free)))]
    stride = -(-n // _ORDERS)  # rounded up
    for first in range(0, n, stride):
        order = [(first + i) % n for i in range(n)]
        if n <= _SPLIT_UP_TO:
            options += [_filled(on, care, n, order), _filled(on, care, n, order[::-1])]
        options.append(_filled(on, care, n, order, shallow=True))

    def function(table: int) -> BooleanFunction:
        return TruthTable(f.variables, table, source=f.source)

    def price(table: int) -> int:
        task = replace(request, function=function(table)).task
        return cost(portfolio.cheapest(replace(task, work=task.work / _HASTE)))

    return function(min(dict.fromkeys(options), key=price))


def _filled(on: int, care: int, n: int, order: list[int], shallow: bool = False) -> int:
    """Return a simple truth table of n variables that agrees with `on` wherever `care` is 1.

    A constant is taken if one fits. Otherwise we drop the first variable in `order` that the
    function can do without. If there is none, we split on the first variable and fill each half,
    or, if `shallow` is set, leave the remaining free rows at 0.
    """
    if not on & care:
        return 0
    if not ~on & care:
        return ones(n)
    for v in order:
        # Pair each row with the one that differs in v. If no pair has two rows that matter and
        # disagree, each row can take its partner's value, and v no longer counts.
        partner_on, partner_care = (tables.flipped(t, n, v) for t in (on & care, care))
        if not care & partner_care & (on ^ partner_on):
            others = [u for u in order if u != v]
            return _filled(on & care | partner_on, care | partner_care, n, others, shallow)
    if shallow:
        return on & care
    # f = f0 ^ v·g: complete the half where v is 0, then the difference that the other half needs.
    v, rest = order[0], order[1:]
    high = tables.product(n, 1 << v)  # the rows where v is 1

    def half(table: int, where: int) -> int:
        """Return one half of a table copied over the other, so that it does not depend on v."""
        return table & where | tables.flipped(table & where, n, v)

    low = _filled(half(on, ~high), half(care, ~high), n, rest)
    return low ^ (high & _filled(half(on, high) ^ low, half(care, high), n, rest))
