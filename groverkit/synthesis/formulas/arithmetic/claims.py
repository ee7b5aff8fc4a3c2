"""What the translation claims as it goes. `proof/terms.py` believes none of it, and checks each.

`translation.py` turns a problem's integer terms into a `Statement` about bits. For each step it
leaves a *claim*: a record that is small enough to check by itself. This file has only those
records.

A `Parity` is a bit, written as an XOR of inputs and computed bits. A `Polynomial` is a number,
written as a weighted sum of such bits and their products. Names in quotes, such as "zero", are the
kinds of `statement.Definition`, which say how a computed bit comes about.

Take a + b == 5. Each of a and b leaves a `Value`, with its bits weighted by 1, 2, 4 and so on, and
a + b - 5 leaves another. The comparison leaves a `Zero`, which says that some bit is 1 exactly
where that number is 0, and then a `Value` of its own. A `Root` says that this bit is a condition of
the problem, and an `InRange` for each integer adds its upper bound.

Every claim is about the inputs on which all integers are within their ranges, except `InRange` and
those that come before it, which are about all inputs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from groverkit.synthesis.formulas.arithmetic.parities import Parity
from groverkit.synthesis.formulas.arithmetic.polynomials import Monomial, Polynomial


class Column(NamedTuple):
    """One binary digit of a number that needs no adder: the AND `product`, or its negation."""

    product: Monomial
    negated: bool


class Word(NamedTuple):
    """`bits` are the lowest bits of `number`.

    The first `width` come from the `columns`, or else from a "bits" definition. The others repeat
    the last of those if the number is `signed`, and are 0 if not.
    """

    number: Polynomial
    bits: Sequence[Parity]
    width: int
    signed: bool
    columns: Sequence[Column] | None


class Divided(NamedTuple):
    """What is tested in place of a number whose weights share a `factor`.

    It is the `quotient` by that factor, rounded down, of which the lowest `width` bits are tested.
    """

    quotient: Polynomial
    factor: int
    width: int


class Negative(NamedTuple):
    """`bit` is 1 exactly where `number` is below 0.

    If `tested` is None, the number's bounds settle that, and the bit is a constant. Otherwise the
    bit is the last of `word`, the binary digits of the tested quotient, or without that a "sign"
    definition.
    """

    number: Polynomial
    bit: Parity
    tested: Divided | None = None
    word: Sequence[Parity] | None = None


class Zero(NamedTuple):
    """`bit` is 1 exactly where `number` is 0.

    If `tested` is None, the number's bounds settle that, and the bit is a constant. If the number
    is a difference that can be compared digit by digit, `matches` has a bit for each digit that
    says that it agrees, and `bit` is their AND. The "zero" definition `sum_test` may then replace
    those matches that fix the digits of one sum. Without `matches`, the bit is a "zero" definition.
    """

    number: Polynomial
    bit: Parity
    tested: Divided | None = None
    matches: Sequence[Parity] | None = None
    sum_test: Parity | None = None


class Subtraction(NamedTuple):
    """A step of long division: `rest` - `step` · `digit` lies between 0 and `step` - 1."""

    rest: Polynomial
    step: int
    digit: Parity


class TableCircuit(NamedTuple):
    """ANDs of two parities, and a polynomial of their signals whose value is a table's entry.

    It numbers its own signals: first the bits of the index from 1, then the `ands` in order.
    """

    ands: Sequence[tuple[Parity, Parity]]
    value: Polynomial


class Value(NamedTuple):
    """The next node of the graph is `number`, given that its operands are `operands`.

    The nodes are claimed in order. `words` are lists of bits, lowest first, and `helpers` are
    numbers. They hold the intermediate results that the proof needs, which depend on the operator:

    | Operator | `words` | `helpers` |
    |---|---|---|
    | and, or, xor, call | Each operand's bits, then the result's | |
    | abs | The operand's bits, with a sign | |
    | negative | The result | |
    | zero | The result, or for abs(x) - k the tests of x - k and -x - k | x, for those |
    | remainder by a power of 2 | The result's bits | |
    | quotient, remainder | | Numbers with the same remainder, then quotient and remainder |
    | lookup | The index's bits, then the ANDs of `circuit` or else the result's bits | |
    """

    number: Polynomial
    operands: Sequence[Polynomial] = ()
    words: Sequence[Sequence[Parity]] = ()
    helpers: Sequence[Polynomial] = ()
    circuit: TableCircuit | None = None


class InRange(NamedTuple):
    """`bit` is 1 exactly where an integer is not above its range. They are claimed in order."""

    bit: Parity


class Root(NamedTuple):
    """A condition of the problem has the value `number`, which is 0 or 1 and equals `bit`.

    The conditions are the roots of the graph of terms, and are claimed in order.
    """

    number: Polynomial
    bit: Parity


Claim = Word | Negative | Zero | Subtraction | Value | InRange | Root
