"""Small circuits of ANDs and XORs that give a wanted table from the signals of a window.

A *window* is a small part of a netlist, in which each signal is known by its truth table. In go a
wanted table and those signals, and out come *forms*: small trees of new gates on them. The cheap
ones are tried first: a signal as it is, an XOR of two, an AND of two, and an XOR with such an AND.
Then a random signal splits the problem, and the rest is solved in the same way on fewer rows.

With the signals a, b and c, the table of a ^ (b & c) is found by taking a as the *pivot*. What is
left of the table is then the AND of b and c.

`simplifying.py` calls `forms` for each gate that it tries to rewrite, and compares the results by
`price`. A gate's *weight* is its rough cost in two-qubit gates. A `Signal` has its truth `table`,
and a mask `keeps` of the old gates that could be deleted but for this signal, with one bit for each
unit of their weight.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from groverkit.synthesis.formulas.netlists.graph import AND_WEIGHT, XOR_WEIGHT
from groverkit.synthesis.formulas.netlists.windows import Signal

_MAX_FACTORS = 10  # the most factors among which all pairs are tried as an AND
_PIVOTS = 12  # signals that are tried as the other side of an XOR with such an AND


class Form(NamedTuple):
    """A new gate: the XOR, or else the AND, of `first` and `second`, negated if `sign` is -1.

    `weight` is that of all new gates in the tree. `table` and `keeps` are as for a `Signal`.
    """

    sign: int
    xor: bool
    first: Form | Signal
    second: Form | Signal
    table: int
    keeps: int
    weight: int


def price(form: Form | Signal) -> int:
    """Return the weight of a form's new gates and of the old ones that it keeps."""
    return form.weight + form.keeps.bit_count()


def _xor(a: Form | Signal, b: Form | Signal) -> Form:
    weight = XOR_WEIGHT + a.weight + b.weight
    return Form(1, True, a, b, a.table ^ b.table, a.keeps | b.keeps, weight)


def _and(sign: int, a: Form | Signal, b: Form | Signal) -> Form:
    table = a.table & b.table if sign > 0 else ~(a.table & b.table)
    return Form(sign, False, a, b, table, a.keeps | b.keeps, AND_WEIGHT + a.weight + b.weight)


def forms(
    table: int, care: int, signals: list[Signal], limit: float, depth: int, rng: random.Random
) -> Iterator[Form | Signal]:
    """Yield ways to build the truth table `table` from `signals` and a few new gates.

    `care` is a mask of the rows on which the result must be right. Forms whose `price` is `limit`
    or more are not sought, though some may be yielded. Up to `depth` times in a row, a signal
    chosen at random settles some rows, and the search recurses on the others.
    """
    table &= care
    # Look signals and their negations up by their tables. Of equal ones, prefer one that keeps
    # less.
    by_table: dict[int, Signal] = {}
    for s in signals:
        own = s.table & care
        if own in (0, care) or s.keeps.bit_count() >= limit:
            continue
        if own not in by_table or s.keeps < by_table[own].keeps:
            by_table[own], by_table[own ^ care] = s, s.negated()
    if same := by_table.get(table):
        yield same
        if not same.keeps:
            return
    signals = list(by_table.values())[::2]  # one for each table, without the negations
    for a in signals:
        if b := by_table.get((table ^ a.table) & care):
            yield _xor(a, b)
    if limit <= AND_WEIGHT:
        return
    yield from _products(table, care, signals, None)
    if limit > AND_WEIGHT + XOR_WEIGHT:
        for a in rng.sample(signals, min(len(signals), _PIVOTS)):
            yield from (_xor(a, b) for b in _products((table ^ a.table) & care, care, signals, a))
    if not depth:
        return
    # A signal that is 1 wherever the table is, or wherever its negation is, can be one operand of
    # an AND. The other operand then only has to be right on the rows where that signal is 1.
    factors = [
        (sign, s)
        for sign, ones in ((1, table), (-1, table ^ care))
        for own, s in by_table.items()
        if own & ones == ones != own
    ]
    for sign, s in rng.sample(factors, min(len(factors), 1 + (depth > 2))):
        room = limit - AND_WEIGHT - price(s)
        rest = forms(table if sign > 0 else ~table, care & s.table, signals, room, depth - 1, rng)
        yield from (_and(sign, s, form) for form in rest)
    if depth > 1 and limit > 2 * AND_WEIGHT and signals:
        yield from _multiplexers(
            table, care, signals, limit - AND_WEIGHT - XOR_WEIGHT, depth - 1, rng
        )


def _multiplexers(
    table: int, care: int, signals: list[Signal], room: float, depth: int, rng: random.Random
) -> Iterator[Form]:
    """Split the table on a random signal s, and yield forms `g ^ (s & h)`.

    The form g is right where s is false, and h mends the rest. `room` is the price that g and h
    should stay below together. The other arguments are as for `forms`.
    """
    s = rng.choice(rng.choice((signals, signals[:8])))  # favour the first, the window's inputs
    s = rng.choice((s, s.negated()))
    g = min(forms(table, care & ~s.table, signals, room, depth, rng), key=price, default=None)
    if g is None or price(g) >= room:
        return
    room -= price(g)
    for h in forms(table ^ g.table, care & s.table, signals, room, depth, rng):
        yield _xor(g, _and(1, s, h))
    # Also try `g ^ (s & (g ^ h))`, which is h where s is true and g elsewhere.
    again = g._replace(weight=0)  # the same gates serve twice
    for h in forms(table, care & s.table, signals, room - XOR_WEIGHT, depth, rng):
        yield _xor(g, _and(1, s, _xor(again, h)))


def _products(table: int, care: int, signals: list[Signal], pivot: Signal | None) -> Iterator[Form]:
    """Yield ANDs of two factors, negated or not, that equal `table` on the rows in `care`.

    A factor is one of `signals`, or its XOR with the signal `pivot`, if that is given.
    """
    for sign, ones in ((1, table), (-1, table ^ care)):
        # Each factor must be 1 on all the rows `ones` where the AND is. So on those rows a signal
        # has to be constant, or equal or opposite to the pivot, in which case their XOR is.
        hit = pivot.table & ones if pivot else 0
        fitting = (0, ones, hit, hit ^ ones)
        found = [s for s in signals if s.table & ones in fitting]
        if len(found) < 2 + bool(pivot):  # the pivot is always among them
            continue
        factors: list[Form | Signal] = []
        for s in found:
            own = s.table & ones
            if own in (0, ones):
                factors.append(s if own else s.negated())
            if pivot and s is not pivot and own in fitting[2:]:
                factors.append(_xor(pivot, s.negated() if own == hit else s))
        if len(factors) > _MAX_FACTORS:  # those that are true on the fewest rows
            factors = sorted(factors, key=lambda f: (f.table & care).bit_count())[:_MAX_FACTORS]
        for a, b in combinations(factors, 2):
            if a.table & b.table & care == ones:
                yield _and(sign, a, b)
