"""The proof that some bits are a number's digits, or say that it is below 0, or that it is 0.

In go the claims that the translation left (see `claims.py`), one at a time. A check raises
`Unproved`, or else notes the claim for `terms.py` to rely on. Numbers are held as *forms*, which
are weighted sums of parities (see `forms.py`). A *word* is a number's binary digits.

A definition in the statement only knows its sum modulo a power of 2. So each check has two halves:
that the number is congruent to that sum, and that its bounds leave no room for wrapping around. For
example, a + b - 5 lies in -5..1 if a and b are in 0..3. The only multiple of 8 in that range is 0,
so a test of its lowest three bits is a test for 0.

A bit is a `Parity`: a set of signals that are XORed, of which 0 is the constant 1. `ONE` is the set
{0}, so `bit ^ ONE` is a negation, and `max(bit | ONE)` is a bit's highest signal, or 0 for a
constant. `require` raises `Unproved` unless its first argument is true.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from groverkit.synthesis.formulas.arithmetic.claims import (
    Divided,
    Negative,
    Subtraction,
    Word,
    Zero,
)
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Facts, Parity, signal
from groverkit.synthesis.formulas.arithmetic.proof.forms import (
    Bounds,
    Form,
    Key,
    Knowledge,
    congruent,
    form_of,
    form_of_word,
    key_of,
    total,
)
from groverkit.synthesis.formulas.arithmetic.proof.local import Unproved, add, require
from groverkit.synthesis.formulas.arithmetic.statement import Definition, Kind, Statement


class BitChecker:
    """Checks claims about bits, against the definitions of a statement.

    `words`, `negatives` and `zeros` hold the claims that have passed, each as the key of a number
    and the bits that are its digits, its sign, or its test for 0. `known` has the bounds and
    equations that are proved so far. Below, `total(c, (k, x))` is the form of c + k·x.
    """

    def __init__(self, statement: Statement) -> None:
        self.statement, self.known = statement, Knowledge()
        self.words: set[tuple[Key, tuple[Parity, ...]]] = set()
        self.negatives: set[tuple[Key, Parity]] = set()
        self.zeros: set[tuple[Key, Parity]] = set()

    def defined(self, bits: Sequence[Parity], kind: Kind) -> Definition:
        """Return the definition of this `kind` that has exactly these bits, or raise `Unproved`."""
        found = self.statement.definitions.get(max(bits[0] | ONE)) if bits else None
        if not found or found.kind != kind or [*map(signal, found.signals)] != [*bits]:
            raise Unproved(f"some bits are defined as {kind!r}")
        return found

    def require_and(self, bit: Parity, operands: Iterable[Parity]) -> None:
        """Check that a bit is the AND of some others."""
        factors = set(operands) - {ONE}
        if bit == ZERO:
            never = ZERO in factors or any(factor ^ ONE in factors for factor in factors)
            require(never, "an AND is never true")
        elif factors != {bit} - {ONE}:  # the AND of one factor, or of none, needs no definition
            require({*self.defined([bit], "all").terms[0][0]} == factors, "a bit is an AND")

    def require_word(self, number: Form, bits: Sequence[Parity]) -> None:
        """Check that some bits were shown to be the lowest of a number."""
        require((key_of(number), tuple(bits)) in self.words, "the bits are those of the number")

    def check_word(self, claim: Word) -> None:
        """Check that the claim's bits are the lowest binary digits of its number.

        If the number's bounds show that it fits in those digits, also record that it equals the
        number which they spell.
        """
        number, width, signed = self.known.read(claim.number.items()), claim.width, claim.signed
        own, extension = claim.bits[:width], claim.bits[width:]
        if claim.columns is None:
            summed = form_of(self.defined(own, "bits").terms)
        else:
            # Each digit is claimed to be one product p, or its negation 1 - p. Add those up.
            terms: list[tuple[Sequence[Parity], int]] = []
            for k, (bit, (product, negated)) in enumerate(zip(own, claim.columns, strict=True)):
                self.require_and(bit ^ ONE if negated else bit, product)
                terms += [((), 1 << k), (product, -1 << k)] if negated else [(product, 1 << k)]
            summed = form_of(terms)
        require(len(own) == width and congruent(number, summed, 1 << width), "a sum is the number")
        if self.known.bounds(number).fit(width, signed):
            require({*extension} <= {own[-1] if signed else ZERO}, "a word is extended by its sign")
            self.known.equate(number, form_of_word(own, signed))
        else:
            require(not extension, "a number fits the bits that are extended")
        self.words.add((key_of(number), tuple(claim.bits)))

    def check_negative(self, claim: Negative) -> None:
        """Check a test for being below 0. Dividing and rounding down keeps the sign."""
        number = self.known.read(claim.number.items())
        if claim.tested is None:
            low, high = self.known.bounds(number)
            settled = ONE if high < 0 else ZERO if low >= 0 else None
            require(claim.bit == settled, "the bounds give the sign")
        else:
            quotient, _ = self._divided(number, claim.tested)
            width = claim.tested.width
            require(self.known.bounds(quotient).fit(width, signed=True), "the top bit is the sign")
            if claim.word is None:
                self._require_sum(self.defined([claim.bit], "sign"), quotient, width)
            else:
                self.require_word(quotient, claim.word)
                require([*claim.word[width - 1 :]] == [claim.bit], "the sign is the top bit")
        self.negatives.add((key_of(number), claim.bit))

    def check_zero(self, claim: Zero) -> None:
        """Check a test for being 0."""
        number = self.known.read(claim.number.items())
        if claim.tested is None:
            low, high = self.known.bounds(number)
            settled = ONE if low == high == 0 else ZERO if low > 0 or high < 0 else None
            require(claim.bit == settled, "the bounds say whether a number is 0")
        else:
            quotient, rest = self._divided(number, claim.tested)
            if rest:
                require(claim.bit == ZERO, "a number that leaves a remainder is not 0")
            else:
                self._check_vanishing(claim, quotient, claim.tested.width)
        self.zeros.add((key_of(number), claim.bit))

    def check_subtraction(self, claim: Subtraction) -> None:
        """Check a step of long division, and note the bounds of what it leaves."""
        rest, step = self.known.read(claim.rest.items()), claim.step
        require(self.known.bounds(rest).within(0, 2 * step - 1), "a digit is 0 or 1")
        less = key_of(total(-step, (1, rest)))
        require((less, claim.digit ^ ONE) in self.negatives, "the digit says that the step fits")
        left = total(0, (1, rest), (-step, form_of_word([claim.digit])))
        self.known.bound(left, Bounds(0, step - 1))

    def _divided(self, number: Form, tested: Divided) -> tuple[Form, int]:
        """Return the quotient of a number, and the remainder, which must be a constant."""
        quotient = self.known.read(tested.quotient.items())
        rest = total(0, (1, number), (-tested.factor, quotient))
        remainder = rest.get(ONE, 0) // 2
        require(rest == total(remainder) and 0 <= remainder < tested.factor, "a factor is common")
        return quotient, remainder

    def _require_sum(self, definition: Definition, number: Form, width: int) -> None:
        """Check that a definition has this `width`, and that its sum is `number` modulo 2^width."""
        same = congruent(form_of(definition.terms), number, 1 << width)
        require(same and definition.width == width, "a definition tests the number")

    def _check_vanishing(self, claim: Zero, number: Form, width: int) -> None:
        """Check that the claim's bit is 1 exactly where `number` is 0.

        The bit tests only the lowest `width` digits. That is enough if the bounds show that the
        number can be no multiple of 2^`width` other than 0.
        """
        most = (1 << width) - 1
        require(self.known.bounds(number).within(-most, most), "no other multiple is in reach")
        if claim.matches is None:
            self._require_sum(self.defined([claim.bit], "zero"), number, width)
            return
        require(len(claim.matches) == width, "each column has a match")
        facts = Facts()
        # Where all earlier matches hold, match k must say that digit k is 0. So taking NOT match
        # off at that digit must leave a multiple of 2^(k + 1).
        for k, match in enumerate(claim.matches):
            difference = total(0, (1, number), (-1 << k, form_of_word([match ^ ONE])))
            left: Form = {}
            for bit, weight in difference.items():
                if weight % (4 << k):  # a form is doubled, so other weights do not count
                    add(left, facts.reduced(bit), weight)
            require(congruent(left, {}, 2 << k), "a match says that a bit is 0")
            if facts.add(match) and facts.contradictory:
                break
        factors = claim.matches
        if claim.sum_test is not None:
            factors = [*self._untested(claim.matches, claim.sum_test), claim.sum_test]
        self.require_and(claim.bit, factors)

    def _untested(self, matches: Sequence[Parity], test: Parity) -> list[Parity]:
        """Check that `test` can replace some of the `matches`, and return the other matches.

        The replaced ones are those that read the digits of the most recently defined sum. Each says
        what one digit must be, so `test` must say that the sum minus those wanted digits is 0.
        """
        newest = self.statement.definitions[max(ONE.union(*matches))]
        own = frozenset(newest.signals)
        fixing = sorted((match for match in matches if match & own), key=max)
        require(newest.kind == "bits" and len(fixing) <= newest.width, "the matches fix a sum")
        wanted = [match ^ signal(number) ^ ONE for number, match in zip(newest.signals, fixing)]
        difference = total(0, (1, form_of(newest.terms)), (-1, form_of_word(wanted)))
        self._require_sum(self.defined([test], "zero"), difference, len(fixing))
        return [match for match in matches if not match & own]
