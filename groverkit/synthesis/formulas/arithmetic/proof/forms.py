"""The proof's own integers, and what it has shown of them.

A *form* is a weighted sum of parities. It is twice the number that it stands for, so that a product
can be written as 2ab = a + b - (a XOR b). Two forms are equal on all values of the signals only if
they have the same weights. So a + b - 2ab and a XOR b are seen to be one number:

>>> a, b = frozenset({1}), frozenset({2})
>>> form_of([((a,), 1), ((b,), 1), ((a, b), -2)]) == form_of([((a ^ b,), 1)])
True

A parity is a set of signals that are XORed, and the weight of `ONE` is the constant. The checks in
`bits.py` and `terms.py` do their algebra in forms, so that they share none with the planner. They
collect what they have proved in a `Knowledge`: bounds on numbers, and linear equations among them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity
from groverkit.synthesis.formulas.arithmetic.proof.local import add, require, vanishes

Form = dict[Parity, int]
Terms = Iterable[tuple[Sequence[Parity], int]]  # products of up to two bits, each with its weight
Key = frozenset[tuple[Parity, int]]  # a form that can be hashed


class Bounds(NamedTuple):
    """The least and the most that a number can be."""

    low: int
    high: int

    def within(self, low: int, high: int) -> bool:
        """Say whether these bounds lie within others."""
        return low <= self.low and self.high <= high

    def fit(self, width: int, signed: bool) -> bool:
        """Say whether the number is what its lowest bits spell, with or without a sign bit."""
        low = -(1 << width - 1) if signed else 0
        return self.within(low, low + (1 << width) - 1)


def form_of(terms: Terms) -> Form:
    """Return the form of a weighted sum of products."""
    form: Form = {}
    for bits, weight in terms:
        require(len(bits) < 3, "a term has at most two factors")
        if len(bits) < 2:
            add(form, bits[0] if bits else ONE, 2 * weight)
        else:
            for bit, sign in ((bits[0], 1), (bits[1], 1), (bits[0] ^ bits[1], -1)):
                add(form, bit, sign * weight)
    return form


def form_of_word(bits: Sequence[Parity], signed: bool = False) -> Form:
    """Return the form of the number with these bits, lowest first."""
    weights = [1 << k for k in range(len(bits))]
    if signed:
        weights[-1] *= -1
    return form_of(([bit], weight) for bit, weight in zip(bits, weights))


def total(constant: int, *parts: tuple[int, Form]) -> Form:
    """Return the form of a constant plus multiples of some numbers."""
    form: Form = {ONE: 2 * constant}
    for factor, part in parts:
        for bit, weight in part.items():
            form[bit] = form.get(bit, 0) + factor * weight
    return {bit: weight for bit, weight in form.items() if weight}


def congruent(first: Form, second: Form, modulus: int) -> bool:
    """Say whether two numbers differ by a multiple of a modulus, whatever the signals are."""
    return vanishes(total(0, (1, first), (-1, second)), 2 * modulus)


def key_of(form: Form) -> Key:
    """Return a form in a shape that a set can hold."""
    return frozenset(form.items())


class Knowledge:
    """The bounds and the equations that are proved so far."""

    def __init__(self) -> None:
        self._bounds: dict[Key, Bounds] = {}  # of `_Shape.key`, so that multiples share them
        self._zeros: dict[Parity, Form] = {}  # forms that are 0, by their leading parities

    def read(self, terms: Terms) -> Form:
        """Return the form of a weighted sum of products, and record bounds on its value.

        The bounds follow from each product being either 0 or 1.
        """
        terms = list(terms)
        low = sum(weight for bits, weight in terms if weight < 0 or not bits)
        high = sum(weight for bits, weight in terms if weight > 0 or not bits)
        form = form_of(terms)
        self.bound(form, Bounds(low, high))
        return form

    def bound(self, form: Form, bounds: Bounds) -> None:
        """Note bounds that are proved of a number. Its multiples and shifts gain them too."""
        key, factor, constant = _Shape.of(form)
        # Twice the number is factor·key + constant. Solve that for the key, and round inwards.
        least, most = sorted(_sign(factor) * (2 * end - constant) for end in bounds)
        low, high = -(-least // abs(factor)), most // abs(factor)
        known = self._bounds.get(key, Bounds(low, high))
        self._bounds[key] = Bounds(max(low, known.low), min(high, known.high))

    def bounds(self, form: Form) -> Bounds:
        """Return the tightest bounds that are known of a number."""
        key, factor, constant = _Shape.of(form)
        weights = [weight for _, weight in key]
        # Bound the key by each parity being 0 or 1, and by what was noted. Then undo the scaling.
        plain = Bounds(sum(w for w in weights if w < 0), sum(w for w in weights if w > 0))
        low, high = self._bounds.get(key, plain)
        ends = max(low, plain.low), min(high, plain.high)
        least, most = sorted(factor * end + constant for end in ends)
        return Bounds(-(-least // 2), most // 2)

    def equate(self, first: Form, second: Form) -> None:
        """Note that two numbers are proved to be equal."""
        self.bound(second, self.bounds(first))
        if rest := self._reduced(total(0, (1, first), (-1, second))):
            self._zeros[_leading(rest)] = rest

    def equal(self, first: Form, second: Form) -> bool:
        """Say whether two numbers are equal by a linear combination of the known equations."""
        return first == second or not self._reduced(total(0, (1, first), (-1, second)))

    def _reduced(self, form: Form) -> Form:
        """Subtract known equations from a form, as long as one has the same leading parity.

        This is Gaussian elimination in whole numbers, so the result may be scaled. If it is empty,
        the form is 0.
        """
        while form and (row := self._zeros.get(lead := _leading(form))):
            common = math.gcd(row[lead], form[lead])
            form = total(0, (row[lead] // common, form), (-form[lead] // common, row))
        return form


class _Shape(NamedTuple):
    """A form as `factor` times the sum `key`, plus a `constant`. Its multiples share the key."""

    key: Key
    factor: int
    constant: int

    @classmethod
    def of(cls, form: Form) -> _Shape:
        varied = {bit: weight for bit, weight in form.items() if bit != ONE}
        factor = math.gcd(*varied.values()) * _sign(varied[_leading(varied)]) if varied else 1
        key = frozenset((bit, weight // factor) for bit, weight in varied.items())
        return cls(key, factor, form.get(ONE, 0))


def _leading(form: Form) -> Parity:
    """Return the parity with the newest signals."""
    newest = max(map(max, form))
    return max((bit for bit in form if newest in bit), key=sorted)


def _sign(number: int) -> int:
    return 1 if number > 0 else -1
