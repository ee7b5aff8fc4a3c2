"""Adding up a polynomial, column by column. Out come its bits, and the working for the proof.

`cell_builder.py` runs an `Adder` for each sum of a problem. The *polynomial* maps each product of
up to two bits to its weight. *Column* k has the bits that count 2^k. XORs are free, and each
majority is a *cell* that is added to the `Network`. The *working* is the record of those steps.

A bit is a `Parity`: the set of the numbers of some signals, which are XORed. Signal 0 is the
constant 1, so `ONE` is the set {0}, and `ZERO` is the empty set. Operators on bits are thus set
operations: `bit ^ ONE` is the negation, `bit - ONE` drops any negation, and `bit <= ONE` says that
the bit is constant.

A full adder replaces three bits of a column by their XOR, and carries their majority to the next
column. So a + b + c takes one cell, signal 4, and its bits are a XOR b XOR c and that signal:

>>> from groverkit.synthesis.formulas.arithmetic.parities import signal
>>> polynomial = {(signal(k),): 1 for k in (1, 2, 3)}
>>> adder = Adder(Network(3, triples=True), polynomial, width=2, assuming=False)
>>> [sorted(bit) for bit in adder.run("bits", added=2, order=0, work=0).bits]
[[1, 2, 3], [4]]

Weights are written with the digits 0, 1 and -1. High columns may instead be read off a qubit that
each term turns, as in Draper's adder (arXiv:quant-ph/0008033): see `rotation_sums`. In a test for 0
each lower bit is known to be 0, which simplifies the carries.
"""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from groverkit.synthesis.formulas.arithmetic import polynomials
from groverkit.synthesis.formulas.arithmetic.network import Inference, Network
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Parity, xor
from groverkit.synthesis.formulas.arithmetic.polynomials import Polynomial, add, centred
from groverkit.synthesis.formulas.arithmetic.rotation_sums import RotationSummer
from groverkit.synthesis.formulas.arithmetic.statement import Kind

_MATCHED_UP_TO = 24  # an adder looks among this many bits for operands that share signals


class Rest(NamedTuple):
    """The part of a sum that was left over when adding stopped early.

    Its value is `sign` times the sum of `constant` and the `terms`. The sign is 1 or -1, and each
    term is a bit with a positive weight.
    """

    sign: int
    constant: int
    terms: list[tuple[Parity, int]]


@dataclass
class Working:
    """How a sum was found, for the proof to follow.

    `bits` are the sum's bits so far, lowest first. `carries[k]` has the majorities that were
    computed before `bits[k]`, each with the weight at which it enters the sum.

    Adding stops early if the outcome depends only on whether all bits that are left are 0. Those
    are the `rest`, and the last list of carries comes before it.

    `assuming` says that each bit, once found, is taken to be 0. A test for 0 holds where all
    `tests` are 1 and all bits of the rest are 0.
    """

    assuming: bool
    bits: list[Parity] = field(default_factory=list)
    carries: list[list[tuple[Inference, int]]] = field(default_factory=lambda: [[]])
    tests: list[Parity] = field(default_factory=list)
    rest: Rest | None = None


class Adder:
    """Adds up a polynomial modulo 2^`width`. `left` is the part that has yet to be added.

    With `assuming`, each bit that is found is taken to be 0 from then on, as a test for 0 may.
    """

    def __init__(
        self, network: Network, polynomial: Polynomial, width: int, assuming: bool
    ) -> None:
        self.network, self.left, self.width = network, dict(polynomial), width
        self.working = Working(assuming)

    def run(self, kind: Kind, added: int, order: int, work: float) -> Working:
        """Add up the polynomial, and return its bits with the record of how they were found.

        The lowest `added` bits come from adders, and the others from rotation sums, whose search
        for routes is sized by `work`. `kind` says what is wanted: all "bits", the "sign", or a test
        for "zero". For the last two, adding may stop early, as `Working` describes.

        If `order` is even, the adders of a column form a tree, and if it is odd, a chain. From
        order 2 on, each column is shuffled first.
        """
        for position in range(self.width):
            if self.network.facts.contradictory:
                break
            if position <= added and kind != "bits" and self._can_stop(kind, position):
                break
            if position < added:
                self._column(position, order)
                continue
            if position == added:
                summer = RotationSummer(self.network, self.left, self.width, work)
            self._record_bit(summer.bit(position, self.working.assuming))
        return self.working

    def _record_bit(self, bit: Parity) -> None:
        """Note the next bit of the sum. If it is assumed to be 0, tell the network so."""
        self.working.bits.append(bit)
        self.working.carries.append([])
        if not self.working.assuming:
            self.working.tests.append(bit ^ ONE)
        else:
            news = self.network.assume(bit ^ ONE)
            self.working.tests += news
            if any(len(fact - ONE) < 3 for fact in news):  # a signal is fixed, or tied to another
                self.left = polynomials.substituted(self.left, self.network.facts.lightest)

    def _column(self, position: int, order: int) -> None:
        """Find one bit of the sum: the XOR of the bits in its column. Their carries join `left`."""
        unit = 1 << position
        self._multiply(2 * unit)
        bits: list[Parity] = []
        for monomial, weight in list(self.left.items()):
            if monomial and weight & unit:
                weight = centred(weight, 1 << self.width) >> position
                # The digit is -1 where the weight ends in binary 11, so 7 is 8 - 1. But 3 stays 2 +
                # 1, and -3 stays -2 - 1. For a digit of -1 the negated bit enters, since -x is NOT
                # x - 1.
                borrows = (weight % 4 == 3) != (abs(weight) == 3)
                bits.append(monomial[0] ^ ONE if borrows else monomial[0])
                add(self.left, bits[-1:], -unit)
        if self.left.get((), 0) & unit:
            bits.append(ONE)
            add(self.left, (), -unit)
        self._record_bit(xor(bits))
        if position + 1 < self.width and not self.network.facts.contradictory:
            self._carry(bits, unit, order)

    def _multiply(self, modulus: int) -> None:
        """Replace each product of two bits in `left` by their AND, which a cell computes.

        Products whose weights are multiples of `modulus` do not matter yet, and are left alone.
        """
        for monomial, weight in list(self.left.items()):
            if len(monomial) > 1 and weight % modulus:
                del self.left[monomial]
                add(self.left, [self._majority((*monomial, ZERO), weight)], weight)

    def _carry(self, bits: list[Parity], unit: int, order: int) -> None:
        """Reduce a column's `bits` to one by adders, and add their carries to `left`.

        `unit` is the column's weight, and `order` is as for `run`. A constant 1 is kept for the
        last adder, which is a half adder if only two bits are left.
        """
        last = [bits.pop()] if bits[-1:] == [ONE] else []
        if order > 1:
            random.Random(order + unit).shuffle(bits)
        waiting = deque(bits)
        while len(waiting) > 2:
            operands = _take_alike(waiting)
            add(self.left, [self._majority(operands, 2 * unit)], 2 * unit)
            waiting.insert(0 if order % 2 else len(waiting), xor(operands))
        if len(waiting) + len(last) > 1:
            add(self.left, [self._majority([*waiting, *last, ZERO][:3], 2 * unit)], 2 * unit)

    def _majority(self, operands: Sequence[Parity], weight_in_sum: int) -> Parity:
        """Return the majority of three bits, and record it with the weight at which it enters."""
        a, b, c = operands
        # `c - ONE` is empty if c is constant, and the cell is then an AND or an OR already.
        if c - ONE and (total := self.network.facts.reduced(a ^ b ^ c)) <= ONE:
            # With a known sum, the carry is the OR or the AND of any two operands.
            result, reason = self.network.majority(*sorted(operands, key=_burden)[:2], total ^ ONE)
        else:
            result, reason = self.network.majority(a, b, c)
        self.working.carries[-1].append((Inference((a, b, c), result, reason), weight_in_sum))
        return result

    def _can_stop(self, kind: Kind, position: int) -> bool:
        """Say whether adding can stop at column `position`, and if so record the `Rest`.

        It can stop if the outcome depends only on whether all bits that are left are 0.
        """
        modulus = 1 << self.width
        if self._rest(kind, position) is None:
            return False
        self._multiply(modulus)
        self.working.rest = self._rest(kind, position)
        return self.working.rest is not None

    def _rest(self, kind: Kind, position: int) -> Rest | None:
        """Return what is left to add, if any one of its bits being 1 would change the outcome.

        What is left is written as a constant, from which each bit moves the value in one direction,
        that of `sign`. For a test for 0, the constant must be 0. For a "sign", the top bit changes
        at each multiple of `room`, and the least move must cross one. So a falling value must start
        on such a multiple. A rising one must start below it by `gap`, the weight of column
        `position`, of which all weights that are left are multiples. In both cases the bits
        together must stay within `room`, so that they cannot change the outcome back.
        """
        modulus = 1 << self.width
        room, gap = (modulus - 1, 0) if kind == "zero" else (modulus // 2, 1 << position)
        weights = [(m, centred(w, modulus)) for m, w in self.left.items() if m and w % modulus]
        if sum(abs(weight) for _, weight in weights) > room:
            return None
        for sign in (1, -1):
            constant = sign * self.left.get((), 0) + sum(min(0, sign * w) for _, w in weights)
            if (constant + (gap if sign > 0 else 0)) % (modulus if kind == "zero" else room) == 0:
                terms = [(m[0] if sign * w > 0 else m[0] ^ ONE, abs(w)) for m, w in weights]
                return Rest(sign, constant, terms)
        return None


def _burden(bit: Parity) -> tuple[int, int]:
    """Rank operands: those with fewer signals first, and then those with older ones."""
    return len(bit - ONE), max(bit | ONE)  # the union keeps `max` from meeting an empty set


def _take_alike(waiting: deque[Parity]) -> list[Parity]:
    """Remove and return the first waiting bit, and two that share the most signals with it.

    Shared signals cancel in the XORs that the adder reads, which saves CX gates.
    """
    taken = [waiting.popleft()]
    for _ in range(2):
        near = range(min(len(waiting), _MATCHED_UP_TO))
        best = max(near, key=lambda k: sum(len(waiting[k] & (bit - ONE)) for bit in taken))
        taken.append(waiting[best])
        del waiting[best]
    return taken
