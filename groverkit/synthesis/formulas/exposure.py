"""How much of the answer can be read off a circuit, with no search.

An oracle that merely lists its solutions makes a search pointless, so `synthesis/checking.py` asks
`exposure` about what was built. In goes its `Outline`: the circuit's logic, as ANDs of parities. A
parity is a set of signal numbers that are XORed. Signal 0 is the constant 1 (`ONE`), signal i + 1
is variable i, and each AND has a later signal. Out comes an `Exposure`.

The class `_Reader` imitates a person who inspects the circuit. It starts from "the sign is
flipped", and takes three kinds of step.

1. Where an AND is 1, so is each of its operands.
2. Linear equations, which are those of XORs alone, are solved by elimination.
3. Where an OR or an XOR is 1, so is one of its operands. Each is followed as a *branch*.

It never works out an AND from its operands, and it never tries the branches of one condition
against those of another that shares a variable, or is tied to it by a linear equation. That would
be solving the problem.

Every solution lies in some branch. So if each branch fixes nearly all variables, the branches are a
list of the answers. The circuit for a AND NOT b AND c is such a list, and that for a clause is not:

>>> outline, (a, b, c) = Outline(3), map(signal, (1, 2, 3))
>>> outline.sign = outline.all([a, b ^ ONE, c])
>>> exposure(outline).shows_answers
True
>>> outline.sign = outline.all([a, b ^ ONE, c]) ^ ONE
>>> exposure(outline).shows_answers
False
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from groverkit.logic.bits import set_bits
from groverkit.logic.conjuncts import conjuncts
from groverkit.logic.integers import IntegerField
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Facts, Parity, signal
from groverkit.synthesis.formulas.outline import Outline

NEARLY_ALL = 0.75  # of the variables that a circuit reads; a branch must fix more than this share
_LEAST_INTEGER_BITS = 3  # a narrower integer is too easily fixed to count
_BRANCHES = 2000  # the reader follows this many branches, and one more for each AND of the outline
_DEEPEST = 64  # the most levels of branches within branches that it follows


class Exposure(NamedTuple):
    """What can be read off a circuit.

    Attributes:
        shows_answers: The circuit amounts to a list of the answers.
        integers: How many of the problem's integers can be read off in full, with no branching.
        exceptions: The circuit amounts to a list of the integers' values that are no answers.
        stated: The formula itself is a list of the answers, so there is no computation to keep.
    """

    shows_answers: bool = False
    integers: int = 0
    exceptions: bool = False
    stated: bool = False


def exposure(outline: Outline, integers: Sequence[IntegerField] = ()) -> Exposure:
    """Return what can be read off a circuit. One that flips every sign or none shows nothing."""
    found = _exposure_of(outline, outline.sign, integers)
    if not integers:
        return found
    # The oracle of the opposite is the same circuit, but for its global phase.
    return found._replace(exceptions=_exposure_of(outline, outline.sign ^ ONE, ()).shows_answers)


def _exposure_of(outline: Outline, bit: Parity, integers: Sequence[IntegerField]) -> Exposure:
    """Return what can be read off about the inputs on which a bit is 1."""
    variables_read = outline.support(bit).bit_count()
    reader = _Reader(outline)
    choices = reader.assume(bit)
    if not variables_read or reader.facts.contradictory:
        return Exposure()
    # An integer is fixed if each of its bits reduces to a constant, which `<= ONE` tests.
    fixed_integers = sum(
        all(reader.facts.reduced(signal(field.first + k + 1)) <= ONE for k in range(field.width))
        for field in integers
        if field.width >= _LEAST_INTEGER_BITS
    )
    fixed_variables = reader.fixed_by(choices, 0)
    return Exposure(NEARLY_ALL * variables_read < fixed_variables < math.inf, fixed_integers)


class _Reader:
    """Draws the easy conclusions from a bit being 1.

    `facts` are the parities known to be 1 in the branch at hand. `rank` counts the independent
    equations among them that involve only variables. Each such equation fixes one variable, either
    outright or in terms of others.
    """

    def __init__(self, outline: Outline) -> None:
        self.outline, self.facts, self.rank = outline, Facts(), 0
        self._budget = _BRANCHES + len(outline.ands)

    def assume(self, bit: Parity) -> list[Parity]:
        """Take a bit to be 1, and with it the operands of its ANDs, all the way down.

        Return the *choices*: the bits met on the way that must be 1, and are ORs or XORs of further
        ANDs. These can hold in several ways, which `fixed_by` follows.
        """
        choices, waiting = [], [bit]
        while waiting and not self.facts.contradictory:
            bit = waiting.pop()
            reduced = self.facts.reduced(bit)
            if not self.facts.add(bit):
                continue
            if max(reduced | ONE) <= self.outline.num_vars:  # a new equation on variables alone
                self.rank += 1
            if factors := self._factors(bit) or self._factors(reduced):
                waiting += factors[::-1]
            elif not self.outline.ands.keys().isdisjoint(reduced):
                choices.append(reduced)
        return choices

    def fixed_by(self, choices: Sequence[Parity], depth: int) -> float:
        """Return how many variables are fixed in every branch of the `choices`.

        That is `rank`, plus the gains of choices that have no variable in common. They are picked
        greedily, the largest gain first. The result is infinite if no branch is possible. `depth`
        counts the branches that enclose this one.
        """
        gains = [(self._gain(bit, depth), self.outline.support(bit)) for bit in choices]
        total: float = self.rank
        taken = 0  # a mask of the variables of the choices that have been counted
        for gain, support in sorted(gains, reverse=True):
            if gain and not support & taken and not (tied := self._tied(support)) & taken:
                total, taken = total + gain, taken | tied
        return total

    def _tied(self, variables: int) -> int:
        """Return the mask `variables`, with those added to which the facts tie them."""
        forms = (self.facts.reduced(signal(v + 1)) for v in set_bits(variables))
        return variables | self.outline.support(ZERO.union(*forms))

    def _gain(self, choice: Parity, depth: int) -> float:
        """Return how many more variables a condition fixes, whichever of its branches holds."""
        before, least = self.rank, math.inf
        for branch in self._branches(choice):
            self._budget -= 1
            if self._budget < 0 or depth > _DEEPEST:
                return 0
            with self.facts.for_now():
                inner = self.assume(branch)
                if not self.facts.contradictory:
                    least = min(least, self.fixed_by(inner, depth + 1) - before)
            self.rank = before
            if not least:
                break
        return least

    def _branches(self, bit: Parity) -> list[Parity]:
        """Return bits of which one at least is 1 wherever this one is."""
        # The negation of an AND is an OR, and its branches are the negated operands.
        if self._factors(bit ^ ONE):
            factors = conjuncts([bit ^ ONE], lambda own: self._factors(own) or None)
            return [factor ^ ONE for factor in factors]
        # Otherwise it is an XOR. Each of its ANDs is a branch, and so is the XOR of all the rest.
        ands = sorted(number for number in bit if number in self.outline.ands)
        rest, branches = bit.difference(ands), [signal(number) for number in ands]
        if rest == ONE:
            return [branches[0] ^ ONE, *branches[1:]]
        return [rest, *branches] if rest else branches

    def _factors(self, bit: Parity) -> Sequence[Parity]:
        """Return the bits whose AND this one is, or nothing if it is no AND.

        If the newest signal of `bit` is the AND of u and v, the ANDs of their negations are
        recognised too. For example, uv XOR u is the AND of u and NOT v.
        """
        newest = max(bit | ONE)
        factors, rest = self.outline.ands.get(newest, ()), bit ^ signal(newest)
        if len(factors) != 2:
            return () if rest else factors
        u, v = factors
        ways = {ZERO: (u, v), u: (u, v ^ ONE), v: (u ^ ONE, v), u ^ v ^ ONE: (u ^ ONE, v ^ ONE)}
        return ways.get(rest, ())
