"""Operations on polynomials that need their bits: the bits themselves, the sign, a test for 0.

A *polynomial* is a number, written as a weighted sum of bits and of their products, and its *word*
is its binary digits. `translation.py` calls `bits_of`, `negative` and `zero`. Each adds definitions
to a `Statement`, the problem at the level of bits, and a *claim* by which the proof can check it.
A bit is a set of signals that are XORed, so `bit ^ ONE` is its negation. The polynomial maps each
tuple of bits to the weight of their product, and the empty tuple to the constant.

An adder is dear, so each first looks for a way without one. The number's bounds may settle the
answer. A *column* is the terms that count for one power of two, and if no column has more than one,
those are the bits already: the bits of a + 2b are a and b. An equation between two such numbers
compares them bit by bit. Only what is left is defined as a sum, for the planners to add up.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from groverkit.logic.term_graph import width_of
from groverkit.synthesis.formulas.arithmetic import polynomials
from groverkit.synthesis.formulas.arithmetic.claims import Column, Divided, Negative, Word, Zero
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Parity, xor
from groverkit.synthesis.formulas.arithmetic.polynomials import (
    Polynomial,
    collected,
    combined,
)
from groverkit.synthesis.formulas.arithmetic.statement import Statement


class Number(NamedTuple):
    """A polynomial, with bounds that hold where all integers are within their ranges."""

    polynomial: Polynomial
    low: int
    high: int

    @classmethod
    def of(cls, polynomial: Polynomial, bounds: tuple[int, int] | None = None) -> Number:
        """Return a number with the tighter of its own bounds and the given ones."""
        low, high = polynomials.extremes(polynomial)
        least, most = bounds or (low, high)
        return cls(polynomial, max(low, least), min(high, most))

    @property
    def width(self) -> int:
        """The bits of the value, in two's complement if it can be negative."""
        return width_of(self.low, self.high)

    def scaled(self, factor: int, constant: int = 0) -> Number:
        """Return a multiple of the number, plus a constant."""
        ends = sorted((factor * self.low + constant, factor * self.high + constant))
        return Number(combined(constant, (factor, self.polynomial)), *ends)


def spelt(bits: Sequence[Parity], signed: bool = False) -> Polynomial:
    """Return the number whose binary digits are `bits`, lowest first.

    If `signed`, they are read in two's complement, so the last has a negative weight.
    """
    top = len(bits) - 1 if signed else -1
    return collected(([bit], -(1 << k) if k == top else 1 << k) for k, bit in enumerate(bits))


def bits_of(statement: Statement, number: Number, count: int) -> list[Parity]:
    """Return the lowest bits of a number in two's complement."""
    width, signed = min(count, number.width), number.low < 0
    columns = _columns(number.polynomial, width)
    if columns is None:
        bits = statement.define("bits", _lightest(number.polynomial), width)
    else:
        bits = [statement.all(own.product) ^ (ONE if own.negated else ZERO) for own in columns]
    bits += [bits[-1] if signed else ZERO for _ in range(count - width)]
    statement.claims.append(Word(number.polynomial, tuple(bits), width, signed, columns))
    return bits


def added_up(statement: Statement, number: Number) -> Number:
    """Return a number as a sum of its own bits."""
    bits = bits_of(statement, number, number.width)
    return number._replace(polynomial=spelt(bits, number.low < 0))


def negative(statement: Statement, number: Number) -> Parity:
    """Return the bit that says that a number is below 0."""
    if number.low >= 0 or number.high < 0:
        claim = Negative(number.polynomial, ONE if number.high < 0 else ZERO)
    else:
        quotient, factor = _divided(number)
        tested = Divided(quotient.polynomial, factor, quotient.width)
        if _columns(tested.quotient, tested.width) is None:
            (bit,) = statement.define("sign", tested.quotient, tested.width)
            claim = Negative(number.polynomial, bit, tested)
        else:
            word = bits_of(statement, quotient, tested.width)
            claim = Negative(number.polynomial, word[-1], tested, word)
    statement.claims.append(claim)
    return claim.bit


def zero(statement: Statement, number: Number) -> Parity:
    """Return the bit that says that a number is 0."""
    claim = _zero(statement, number)
    statement.claims.append(claim)
    return claim.bit


def needs_adding(number: Number) -> bool:
    """Say whether a test for 0 does more than compare two numbers bit by bit."""
    return _matches(number.polynomial, _deciding_bits(number)) is None


def _zero(statement: Statement, number: Number) -> Zero:
    """Return the claim for a test for 0, made in the cheapest of four ways.

    The bounds may settle it. A factor that divides all weights but not the constant rules 0 out.
    The number may be compared digit by digit. Failing those, it is defined as a sum to be tested.
    """
    if number.low > 0 or number.high < 0 or number.low == number.high:
        return Zero(number.polynomial, ONE if number.low == number.high == 0 else ZERO)
    quotient, factor = _divided(number)
    tested = Divided(quotient.polynomial, factor, _deciding_bits(quotient))
    if _lightest(number.polynomial).get((), 0) % factor:
        return Zero(number.polynomial, ZERO, tested)
    matches = _matches(tested.quotient, tested.width)
    if matches is None:
        (bit,) = statement.define("zero", tested.quotient, tested.width)
        return Zero(number.polynomial, bit, tested)
    others, test = (matches, None) if statement.verbatim else _sum_test(statement, matches)
    bit = statement.all(others if test is None else [*others, test])
    return Zero(number.polynomial, bit, tested, matches, test)


def _deciding_bits(number: Number) -> int:
    """Return how many of a number's lowest bits show whether it is 0."""
    return max(-number.low, number.high).bit_length()


def _sum_test(statement: Statement, bits: list[Parity]) -> tuple[list[Parity], Parity | None]:
    """Replace conditions on the single bits of a sum by one test of the sum, where possible.

    `bits` must all be 1. If some of them say what each of the lowest bits of one sum must be, they
    can be replaced by a test that the sum minus those wanted bits is 0. That is cheaper, because a
    test for 0 may assume its lower bits, which simplifies the carries.

    Return the bits that were not replaced, and the new test, or None if there is none.
    """
    newest = statement.definitions.get(max(ONE.union(*bits)))
    if newest is None or newest.kind != "bits":
        return bits, None
    own = frozenset(newest.signals)
    fixing = sorted((bit for bit in bits if bit & own), key=max)
    # Those conditions must read the sum's bits 0, 1, 2 and so on, one each.
    if any(bit & own != {number} for number, bit in enumerate(fixing, newest.first)):
        return bits, None
    wanted = spelt([(bit - own) ^ ONE for bit in fixing])
    difference = combined(0, (1, dict(newest.terms)), (-1, wanted))
    (test,) = statement.define("zero", difference, len(fixing))
    return [bit for bit in bits if not bit & own], test


def _matches(polynomial: Polynomial, width: int) -> list[Parity] | None:
    """Return bits that are all 1 just where a sum is 0, if it compares two numbers bit by bit.

    Return None if that would take an adder. Each weight must be plus or minus a power of 2, and -x
    is written as (NOT x) - 1, whose -1 joins the constant. Then take the columns in turn.
    Where the constant has a 0, the column may have one bit, which must be 0. Where it has a 1, the
    column may have two, of which exactly one must be 1, and the carry is then known to be 1.
    """
    by_weight: dict[int, list[Parity]] = defaultdict(list)
    rest = polynomial.get((), 0)
    for bits, weight in polynomial.items():
        if len(bits) > 1 or (bits and (weight.bit_count() > 1 or abs(weight) >> width)):
            return None
        if bits:
            by_weight[abs(weight)].append(bits[0] if weight > 0 else bits[0] ^ ONE)
            rest += min(weight, 0)
    matches = []
    for weight in (1 << k for k in range(width)):
        column, odd = by_weight[weight], bool(rest & weight)
        if len(column) > 1 + odd:
            return None
        matches.append(xor(column) if odd else xor(column) ^ ONE)
        rest += weight * odd
    return matches


def _columns(polynomial: Polynomial, width: int) -> list[Column] | None:
    """Return the one product in each column of a sum, or None if there is anything to add.

    A product with a negative weight is written as its negation minus 1. The empty product is 1, so
    `Column((), False)` is the constant 1, and `Column((), True)` is 0.
    """
    columns: list[list[Column]] = [[] for _ in range(width)]
    constant = polynomial.get((), 0)
    for bits, weight in polynomial.items():
        if bits and (weight := polynomials.centred(weight, 1 << width)):
            if weight.bit_count() > 1:
                return None
            columns[weight.bit_length() - 1].append(Column(bits, negated=weight < 0))
            constant += min(weight, 0)
    for k, column in enumerate(columns):
        if constant >> k & 1:
            if column and k == width - 1:  # nothing is carried out of the top column
                column[0] = Column(column[0].product, negated=not column[0].negated)
            else:
                column.append(Column((), negated=False))
    if any(len(column) > 1 for column in columns):
        return None
    return [column[0] if column else Column((), negated=True) for column in columns]


def _lightest(polynomial: Polynomial) -> Polynomial:
    """Return an equal polynomial without products, if that leaves no more bits to add.

    It uses 2ab = a + b - (a XOR b), so a + b - 2ab becomes the single bit a XOR b. That needs every
    product to have an even weight.
    """
    if any(weight % 2 for bits, weight in polynomial.items() if len(bits) > 1):
        return polynomial
    linear = {bits: w // 2 for bits, w in polynomials.doubled_linear(polynomial).items()}
    return (
        linear
        if polynomials.digit_count(linear) <= polynomials.digit_count(polynomial)
        else polynomial
    )


def _divided(number: Number) -> tuple[Number, int]:
    """Return a number divided by the common factor of its weights, rounded down, and the factor."""
    polynomial = _lightest(number.polynomial)
    factor = math.gcd(*(weight for bits, weight in polynomial.items() if bits)) or 1
    divided = collected((bits, weight // factor) for bits, weight in polynomial.items())
    return Number(divided, number.low // factor, number.high // factor), factor
