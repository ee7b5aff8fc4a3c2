"""Adding up weighted bits with few ANDs.

In go the weights of some bits, from `planning.py`. Out comes a plan for the digits of their sum, in
the form that `verification/measured/sums.py` checks. A *column* holds the bits that count for one
power of two. An *exchange* trades some weighted bits for others with the same total, by a *gadget*:
a small network of ANDs and XORs, such as a full adder. Each AND costs a Toffoli, and XORs are free.

A full adder takes three bits of a column, leaves their XOR, and carries their majority, which is
one AND. So a sum costs about one AND for each bit in its columns. Four things keep those bits few:

- A weight is written with the digits 0, 1 and -1, since -x is (NOT x) - 1.
- Three bits that meet in several columns share one majority, whatever their signs (`shared`).
- For long weights, the sum of about five bits is looked up from their products (`grouped`).
- In an equation, the last two bits of a column must agree, so their carry is one of them.

`planned` tries the sum as it stands, after `grouped`, and after `shared`. It finishes each with
full adders (`added_up`), and keeps the plan with the fewest ANDs.

Take "exactly two of four bits are 1". Bits are numbered, and -k stands for NOT bit k. Bit 1 is the
constant 1, so -1 is the constant 0, and the four bits have the numbers 2 to 5. Their sum minus 2
must be 0 modulo 4. Each column ends with a digit, which is the bits `plus` less the bit `minus`,
and in an equation every digit must be 0.

One adder on the first three bits gives their XOR, bit 6, and their carry, bit 7. In the low column,
bit 5 must then equal bit 6, which makes bit 6 a carry too. In the top column, those two carries and
the constant 1 must XOR to 0. Nothing is subtracted there, so its `minus` is -1, the constant 0:

>>> plan = planned((1, 1, 1, 1), -2, width=2, equation=True, work=0, seed=0)
>>> plan.ands, [(column.plus, column.minus) for column in plan.columns]
(1, [((5,), 6), ((7, 6, 1), -1)])
"""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations
from typing import NamedTuple

from groverkit.logic.bits import set_bits, transposed
from groverkit.synthesis.formulas.toffolis import signed_digits
from groverkit.synthesis.formulas.toffolis.tables import by_halves
from groverkit.verification.measured.algebra import ONE, Algebra
from groverkit.verification.measured.gadgets import Gadget
from groverkit.verification.measured.sums import TRUE, Column, Exchange

_GROUPS = range(4, 8)  # the sizes that are tried for a group of bits whose sum is looked up
_HEAVY = 8  # a bit joins such a group if its weight has at least so many nonzero digits
_BATCH = 32  # bits among which shared majorities are sought at one time
# One random try at sharing majorities among n bits takes about n^3 steps. At default effort, the
# tries get this many steps in all, and there are at most `_TRIES_PER_BIT` * n of them.
_SHARING_WORK = 640_000
_TRIES_PER_BIT = 4


class SumPlan(NamedTuple):
    """The columns of a sum, and the ANDs in them."""

    ands: int
    columns: tuple[Column, ...]


@lru_cache(maxsize=64)  # a cipher has the same sum in every round
def planned(
    weights: tuple[int, ...], constant: int, width: int, equation: bool, work: float, seed: int
) -> SumPlan:
    """Return a plan with few ANDs for `constant` plus some weighted bits, modulo 2^width.

    The bit that has the weight `weights[k]` is number k + 2 in the plan. If `equation` is set, the
    plan need only tell whether the sum is 0, and otherwise it gives the sum's binary digits. `work`
    scales the number of random tries at sharing majorities, and `seed` fixes them.
    """

    def plans() -> Iterator[SumPlan]:
        start = _Sum(weights, constant, width)
        several, heavy = len(start.with_digits(2)), len(start.with_digits(_HEAVY))
        yield start.added_up(equation)
        if heavy >= _GROUPS[0]:
            for size in _GROUPS:
                yield _Sum(weights, constant, width).grouped(size).added_up(equation)
        if several >= 3:
            tries = int(work * min(_SHARING_WORK / (several + 1) ** 3, several * _TRIES_PER_BIT))
            rng = random.Random(seed)
            for _ in range(1 + tries):
                yield _Sum(weights, constant, width).shared(rng).added_up(equation)

    return min(plans(), key=lambda plan: plan.ands)


class _Sum:
    """A sum that is being rewritten: `constant` plus each numbered bit times its weight.

    `_count` is the highest number of a bit so far. `_ands` counts the ANDs of all exchanges, and
    `_exchanges` has those that no column has taken yet.
    """

    def __init__(self, weights: Sequence[int], constant: int, width: int) -> None:
        self.weights = dict(enumerate(weights, TRUE + 1))
        self.constant, self.width = constant, width
        self._count, self._ands = len(weights) + 1, 0
        self._exchanges: list[Exchange] = []

    def with_digits(self, least: int) -> list[int]:
        """Return the bits whose weights have at least `least` signed digits that are not 0."""
        return [
            bit
            for bit, w in self.weights.items()
            if signed_digits.nonzero(w, self.width).bit_count() >= least
        ]

    def grouped(self, size: int) -> _Sum:
        """Look up the sums of the bits with long weights, about `size` at a time."""
        heavy = sorted(self.with_digits(_HEAVY), key=lambda bit: abs(self.weights[bit]))
        count = -(-len(heavy) // size)  # of groups, rounded up
        for k in range(count):
            group = heavy[k * len(heavy) // count : (k + 1) * len(heavy) // count]
            weights = [self.weights.pop(bit) for bit in group]
            # Make the weights positive, by -w x = w (NOT x) - w.
            self.constant += sum(weight for weight in weights if weight < 0)
            literals = [bit if weight > 0 else -bit for bit, weight in zip(group, weights)]
            before = tuple(map(abs, weights))
            gadget, after, offset = _lookup(before)
            self.constant += offset
            self.weights.update(zip(self._exchange(gadget, literals, before, after), after))
        return self

    def shared(self, rng: random.Random) -> _Sum:
        """Add up groups of three bits whose weights have digits in the same columns.

        One AND serves all the columns that a group shares, so within each batch of bits the group
        that shares the most goes first. `rng` settles ties. This sum is changed and returned.
        """
        waiting = self.with_digits(2)
        places = {
            bit: signed_digits.possible_places(self.weights[bit], self.width) for bit in waiting
        }
        batch: list[int] = []
        while waiting:
            batch, waiting = batch[-_BATCH // 2 :] + waiting[:_BATCH], waiting[_BATCH:]
            while three := _most_in_common(batch, places, rng):
                new = self._add_three(three, places[three[0]] & places[three[1]] & places[three[2]])
                places |= {
                    bit: signed_digits.possible_places(self.weights[bit], self.width)
                    for bit in (*three, *new)
                }
                batch = [bit for bit in (*batch, *new) if places[bit].bit_count() > 1]
        return self

    def _add_three(self, bits: Sequence[int], places: int) -> range:
        """Add three bits in each column of the mask `places` where all have a digit, for one AND.

        It returns the numbers of the five new bits, which are the outputs of `_majorities`.
        """
        # The weights that the three bits give up, and those that the five outputs get.
        before, after = [0, 0, 0], [0] * 5
        for place in set_bits(places):
            signs = [signed_digits.digit_at(self.weights[bit], place, self.width) for bit in bits]
            if not all(signs):
                continue
            for k, (bit, sign) in enumerate(zip(bits, signs)):
                self.weights[bit] -= sign << place
                before[k] += sign << place
            # With all three negated if most are, a + b - c = 2 maj(a, b, NOT c) - (a ^ b ^ c).
            most = 1 if sum(signs) > 0 else -1
            odd_one = signs.index(-most) + 1 if -most in signs else 0
            # `odd_one` is 0 if the signs agree, and otherwise 1 to 3 for the bit that differs.
            after[0] += (-most if odd_one else most) << place
            after[1 + odd_one] += 2 * most << place
        new = self._exchange(_majorities(), bits, tuple(before), tuple(after))
        self.weights.update(zip(new, after))
        return new

    def added_up(self, equation: bool) -> SumPlan:
        """Return the plan that finishes the sum with adders, from the lowest column up.

        Each column adds its oldest bits first, which keeps the depth low. It stops at one bit, or
        at two if `equation` is set, since those two need only be compared. The top column takes no
        adders, because its carries would be dropped.
        """
        columns: list[deque[int]] = [deque() for _ in range(self.width + 1)]
        for bit, weight in self.weights.items():
            for place, sign in signed_digits.spelt(weight, self.width):
                columns[place].append(sign * bit)
                self.constant += min(0, sign << place)  # -x is (NOT x) - 1
        done = []
        bits_left = 2 if equation else 1
        for place, column in enumerate(columns[: self.width - 1]):
            constant_bit, minus = bool(self.constant >> place & 1), -TRUE
            if constant_bit and not equation:
                column.append(TRUE)
            while len(column) > bits_left:
                three = [column.popleft() if column else -TRUE for _ in range(3)]
                if TRUE in three and -TRUE in three:  # the majority of x, 1 and 0 is just x
                    self._ands -= 1
                unit = 1 << place
                low, carry = self._exchange(_full_adder(), three, (unit,) * 3, (unit, 2 * unit))
                column.append(low)
                columns[place + 1].append(carry)
            if equation and constant_bit:  # a + b + 1 = (a - NOT b) + 2
                minus = -column.pop() if column else TRUE
                self.constant += 1 << place
            elif len(column) == 2:  # a + b = (a - b) + 2b
                minus = column.pop()
                columns[place + 1].append(minus)
            done.append(Column(self._taken(), (column.pop() if column else -TRUE,), minus))
        top = list(columns[self.width - 1])
        if self.constant >> (self.width - 1) & 1:
            top.append(TRUE)
        return SumPlan(self._ands, (*done, Column(self._taken(), tuple(top))))

    def _exchange(
        self, gadget: Gadget, inputs: Sequence[int], before: tuple[int, ...], after: tuple[int, ...]
    ) -> range:
        """Note that a gadget replaces some bits, and return the numbers of its output bits.

        `before` has the weights that are taken from the `inputs`, and `after` has the weights that
        the outputs get.
        """
        self._exchanges.append(Exchange(gadget, tuple(inputs), before, after))
        self._count, self._ands = self._count + len(after), self._ands + len(gadget.ands)
        return range(self._count - len(after) + 1, self._count + 1)

    def _taken(self) -> tuple[Exchange, ...]:
        """Return the exchanges that were noted since the last call."""
        taken, self._exchanges = tuple(self._exchanges), []
        return taken


def _most_in_common(bits: list[int], places: dict[int, int], rng: random.Random) -> list[int]:
    """Return the three bits that share the most columns, or [] if no three share two or more.

    `places` maps each bit to the mask of columns in which its weight can have a digit. `rng`
    settles ties.
    """
    bits = rng.sample(bits, len(bits))
    best, most = [], 1
    for (_, a), (k, b) in combinations(enumerate(bits), 2):
        if (both := places[a] & places[b]).bit_count() > most:
            for c in bits[k + 1 :]:
                if (count := (both & places[c]).bit_count()) > most:
                    best, most = [a, b, c], count
    return best


@cache
def _full_adder() -> Gadget:
    """Return the gadget whose outputs are the XOR and the majority of three bits."""
    return _majorities()._replace(outputs=_majorities().outputs[:2])


@cache
def _majorities() -> Gadget:
    """Return a gadget of three bits that has five outputs and only one AND.

    The outputs are their XOR, their majority, and their majority with each bit in turn negated.
    """
    algebra = Algebra(3)
    a, b, c = algebra.inputs
    threes = ((a, b, c), (a ^ ONE, b, c), (a, b ^ ONE, c), (a, b, c ^ ONE))
    return Gadget.of(
        algebra, [a ^ b ^ c, *(algebra.product(x ^ z, y ^ z) ^ z for x, y, z in threes)]
    )


def _lookup(weights: tuple[int, ...]) -> tuple[Gadget, tuple[int, ...], int]:
    """Return a gadget for a weighted sum of its inputs, its outputs' weights, and a constant.

    The weighted outputs and the constant together equal the sum.

    Negating all inputs mirrors the sum about its middle. We add an offset that moves the middle to
    2^k - 1/2, so that the mirroring negates every bit of the sum. The bits can then be looked up by
    how the other inputs differ from the first, and XORed with the first. That table has half the
    rows.
    """
    total, rest = sum(weights), weights[1:]
    places = total.bit_length()
    # The middle can be a half only if the total is odd. If it is even, the first input keeps a
    # weight of 1 outside the table.
    kept = 1 - total % 2
    offset = ((1 << places) - 1 + kept - total) // 2
    rows = [offset + sum(rest[k] for k in set_bits(row)) for row in range(1 << len(rest))]
    table = by_halves(transposed(rows, places), len(rest), len(rest))
    algebra = Algebra(len(weights))
    first, *others = algebra.inputs
    bits = [bit ^ first for bit in table.applied(algebra, [bit ^ first for bit in others])]
    return Gadget.of(algebra, [*bits, first]), (*(1 << k for k in range(places)), kept), -offset
