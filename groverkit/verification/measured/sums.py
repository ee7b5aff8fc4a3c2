"""The digits of a weighted sum of bits, computed by a planner's adders and checked on the way.

In go the terms of a sum and a planner's columns. Out come the bits of the sum, or `Unproved` is
raised. The check is bookkeeping: we note the weight of every bit, and no step may change the total.

The planner is that of `synthesis/formulas/toffolis/`. It chooses the adders, and this file is why
it need not be trusted. A *bit* is a symbolic function of the inputs (see `algebra.py`), and a
*gadget* is a small network of ANDs and XORs with a known truth table. `require` raises `Unproved`
unless its first argument is true.

Bits are numbered: 1 is the constant 1, the terms of the sum come next, and each `Exchange` adds its
outputs. A literal is such a number, or its negative for NOT. An exchange trades some weighted bits
for others of the same total, which is checked on every row of its gadget. Each `Column` then takes
a digit out. The digits are the sum if no weight is left in the end.

Take a + b, where a and b are the literals 2 and 3. A half adder takes them with the weights 1 and
1, and gives the literals 4 and 5 with the weights 1 and 2. Those are the two digits:

>>> algebra = Algebra(2)
>>> a, b = algebra.inputs
>>> half = Gadget.of(algebra, [a ^ b, algebra.product(a, b)])
>>> adding = Exchange(half, inputs=(2, 3), before=(1, 1), after=(1, 2))
>>> columns = [Column(exchanges=(adding,), plus=(4,)), Column(exchanges=(), plus=(5,))]
>>> digits(algebra, 0, [((a,), 1), ((b,), 1)], columns) == [a ^ b, algebra.product(a, b)]
True
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from groverkit.verification.measured.algebra import ONE, Algebra, Bit, require, xor_of
from groverkit.verification.measured.gadgets import Gadget

TRUE = 1
"""The literal of the constant 1. So `-TRUE`, its negation, is that of the constant 0."""

Term = tuple[tuple[Bit, ...], int]
"""The AND of some bits, and its weight."""


class Exchange(NamedTuple):
    """One step of a sum, which replaces some weighted bits by others with the same total.

    The literals `inputs` are fed to `gadget`, a small network such as a full adder. They are taken
    out of the sum with the weights `before`, and the gadget's outputs are put in with the weights
    `after`. The two totals may differ by a constant, which goes to the sum's constant term.
    """

    gadget: Gadget
    inputs: tuple[int, ...]
    before: tuple[int, ...]
    after: tuple[int, ...]


class Column(NamedTuple):
    """The steps that give one binary digit of a sum.

    The `exchanges` are made first. The digit is then the literal in `plus` minus the literal
    `minus`, which by default is the constant 0. Any other `minus` allows the digit -1, which only
    `is_zero` takes. `plus` must hold exactly one literal, except in the highest column. There it
    may hold any number, since carries are dropped and only their XOR counts.
    """

    exchanges: tuple[Exchange, ...]
    plus: tuple[int, ...]
    minus: int = -TRUE  # NOT 1, so nothing is subtracted


def digits(
    algebra: Algebra, constant: int, terms: Sequence[Term], columns: Sequence[Column]
) -> list[Bit]:
    """Return the bits of `constant` plus the `terms`, modulo 2^len(columns), lowest first.

    A term adds its weight where all its bits are 1. `columns` are the planner's steps, one for each
    digit. `Unproved` is raised if they are not shown to compute this sum.
    """
    require(all(column.minus == -TRUE for column in columns), "each digit is 0 or 1")
    return list(_nonzero_digits(_WeightedBits(algebra, constant, terms), columns))


def is_zero(
    algebra: Algebra, constant: int, terms: Sequence[Term], columns: Sequence[Column]
) -> Bit:
    """Return the bit that says that `constant` plus the `terms` is 0 modulo 2^len(columns).

    A term adds its weight where all its bits are 1, and `columns` are the planner's steps, one for
    each digit. A digit may be -1, 0 or 1 here. The sum is still 0 only if every digit is 0, because
    higher digits cannot cancel the lowest one that is not.
    """
    return algebra.any(_nonzero_digits(_WeightedBits(algebra, constant, terms), columns)) ^ ONE


def _nonzero_digits(books: _WeightedBits, columns: Sequence[Column]) -> Iterator[Bit]:
    """Yield for each column the bit that says that its digit is not 0.

    Each digit is subtracted from the weights in `books`. At the end, every weight must be 0 modulo
    2^len(columns), which proves that the digits make up the whole sum.
    """
    for place, (exchanges, plus, minus) in enumerate(columns):
        for exchange in exchanges:
            books.exchange(exchange)
        require(len(plus) == 1 or place == len(columns) - 1, "a column is added up")
        for literal in plus:
            books.add(literal, -1 << place)
        books.add(minus, 1 << place)
        yield xor_of(map(books.bit, (*plus, minus)))
    modulus = 1 << len(columns)
    require(not any(weight % modulus for weight in books.weights.values()), "nothing is left over")


class _WeightedBits:
    """The part of the sum that no digit has taken yet, as a weight for each numbered bit.

    A term stays a tuple of factors until its bit is first needed, so that its AND is not made
    early.
    """

    def __init__(self, algebra: Algebra, constant: int, terms: Sequence[Term]) -> None:
        self._algebra = algebra
        self._bits: list[Bit | tuple[Bit, ...]] = [ONE, *(factors for factors, _ in terms)]
        self.weights = defaultdict(int, enumerate([constant, *(w for _, w in terms)], TRUE))

    def bit(self, literal: int) -> Bit:
        """Return the symbolic bit of a literal."""
        require(0 < abs(literal) <= len(self._bits), "a literal is known")
        bit = self._bits[abs(literal) - 1]
        if isinstance(bit, tuple):
            bit = self._bits[abs(literal) - 1] = self._algebra.all(bit)
        return bit ^ (literal < 0)

    def add(self, literal: int, weight: int) -> None:
        """Add `weight` times a literal to the sum."""
        if literal < 0:  # NOT x is 1 - x
            self.weights[TRUE] += weight
        self.weights[abs(literal)] += weight if literal > 0 else -weight

    def exchange(self, exchange: Exchange) -> None:
        """Replace a gadget's inputs by its outputs, which get the next numbers."""
        gadget, inputs, before, after = exchange
        self.add(TRUE, _difference(gadget, before, after))
        outputs = gadget.applied(self._algebra, [self.bit(literal) for literal in inputs])
        for literal, weight in zip(inputs, before):
            self.add(literal, -weight)
        for bit, weight in zip(outputs, after):
            self._bits.append(bit)
            self.add(len(self._bits), weight)


@lru_cache(maxsize=1024)
def _difference(gadget: Gadget, before: tuple[int, ...], after: tuple[int, ...]) -> int:
    """Return the weighted sum of a gadget's inputs, less that of its outputs.

    `Unproved` is raised unless this is the same on every row of the gadget's truth table.
    """
    tables = gadget.tables()
    require((len(before), len(after)) == (gadget.num_inputs, len(tables)), "each bit has a weight")
    differences = {
        sum(weight for k, weight in enumerate(before) if row >> k & 1)
        - sum(weight for table, weight in zip(tables, after) if table >> row & 1)
        for row in range(1 << gadget.num_inputs)
    }
    require(len(differences) == 1, "an exchange keeps the total")
    return differences.pop()
