"""Integers as weighted sums of bits, and of products of two bits.

A bit is a `Parity`, which is an XOR of signals. A `Polynomial` maps each product of bits to its
weight, so 5 + 2a - ab is `{(): 5, (a,): 2, (a, b): -1}`. Sums and products of a problem's integers
stay in this form, which takes no gates, until their binary digits are needed.

The functions here are the algebra on that form, for `translation.py`, which turns a problem's
integers into polynomials, and for `sums.py`, which adds them up. A parity is a set of signal
numbers, of which 0 is the constant 1. `ONE` is the set {0}, so `bit ^ ONE` is a negation, and
`ZERO` is the empty set.

>>> a = frozenset({1})
>>> collected([([a], 3), ([a ^ ONE], 1)]) == {(a,): 2, (): 1}  # 3a + NOT a is 2a + 1
True
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Parity

Monomial = tuple[Parity, ...]
Polynomial = dict[Monomial, int]
"""The weight of each product. The constant is that of `()`, and a single bit is never negated."""


def factors_of(bits: Iterable[Parity]) -> Monomial | None:
    """Return the distinct factors of an AND in a fixed order, or None if it is always 0."""
    factors = set(bits) - {ONE}
    if ZERO in factors or any(bit ^ ONE in factors for bit in factors):
        return None
    return tuple(sorted(factors, key=sorted))


def add(polynomial: Polynomial, bits: Iterable[Parity], weight: int) -> None:
    """Add a multiple of a product to a polynomial."""
    monomial = factors_of(bits)
    if monomial is None:
        return
    if len(monomial) == 1 and 0 in monomial[0]:  # NOT a is stored as 1 - a
        add(polynomial, (), weight)
        monomial, weight = (monomial[0] ^ ONE,), -weight
    polynomial[monomial] = polynomial.get(monomial, 0) + weight
    if not polynomial[monomial]:
        del polynomial[monomial]


def collected(terms: Iterable[tuple[Iterable[Parity], int]]) -> Polynomial:
    """Return the sum of some products, each with its weight."""
    polynomial: Polynomial = {}
    for bits, weight in terms:
        add(polynomial, bits, weight)
    return polynomial


def combined(constant: int, *parts: tuple[int, Polynomial]) -> Polynomial:
    """Return a constant plus multiples of some polynomials."""
    terms = [(bits, factor * w) for factor, part in parts for bits, w in part.items()]
    return collected([((), constant), *terms])


def substituted(polynomial: Polynomial, image: Callable[[Parity], Parity]) -> Polynomial:
    """Return a polynomial with each bit replaced."""
    return collected((map(image, bits), weight) for bits, weight in polynomial.items())


def doubled_linear(polynomial: Polynomial) -> Polynomial:
    """Return twice a polynomial with no products left, by 2ab = a + b - (a XOR b)."""
    result: Polynomial = {}
    for bits, weight in polynomial.items():
        if len(bits) < 2:
            add(result, bits, 2 * weight)
        else:
            for bit, sign in ((bits[0], 1), (bits[1], 1), (bits[0] ^ bits[1], -1)):
                add(result, [bit], sign * weight)
    return result


def extremes(polynomial: Polynomial) -> tuple[int, int]:
    """Return a lower and an upper bound on the value, from each product being 0 or 1."""
    constant, weights = polynomial.get((), 0), [w for bits, w in polynomial.items() if bits]
    return constant + sum(w for w in weights if w < 0), constant + sum(w for w in weights if w > 0)


def centred(weight: int, modulus: int) -> int:
    """Return the number nearest to 0 that is congruent to a weight."""
    weight %= modulus
    return weight - modulus if 2 * weight > modulus else weight


def digit_count(polynomial: Polynomial) -> int:
    """Return the number of bits to add up, when the weights are written with digits 0, 1 and -1.

    For example, 7 is 8 - 1 and counts as two. The fewest such digits of w are as many as the ones
    in 3w XOR w.
    """
    return sum((3 * abs(w) ^ abs(w)).bit_count() for bits, w in polynomial.items() if bits)
