"""The proof that a network's conditions hold just where those of the statement do.

In go the statement, with its sums still whole, and the network of majorities and ANDs that was
built to add them up. `check_conditions` follows the builder's record of each sum, and raises
`Unproved` at the first step that is wrong. `whole.py` calls it for each block of a plan.

The statement *defines* bits as an AND ("all"), or as the "bits" of a sum, its "sign", or the test
that it is "zero". A bit is a set of signals that are XORed, and `bit ^ ONE` is its negation. `ONE`
is the set {0}, so `max(bit | ONE)` is a bit's highest signal, or 0 for a constant. The *image* of a
bit of the statement is the same bit in the network's signals.

A sum is held as a `Form`: a weighted sum of parities, at twice its real size so that products can
be written as 2ab = a + b - (a ^ b). For each carry we add a multiple of 2 carry + (a ^ b ^ c) - a -
b - c, which a truth table shows to be 0. So the value stays the same, while a + b + c turns into
(a ^ b ^ c) + 2 carry. A bit of the sum is right if, once it is taken off, what is left is always a
multiple of twice that bit's weight.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from groverkit.synthesis.formulas.arithmetic.cell_builder import Built
from groverkit.synthesis.formulas.arithmetic.network import Inference
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity, signal, xor
from groverkit.synthesis.formulas.arithmetic.proof.conjunctions import Reasoner
from groverkit.synthesis.formulas.arithmetic.proof.forms import Form, form_of
from groverkit.synthesis.formulas.arithmetic.proof.local import Unproved, add, require, vanishes
from groverkit.synthesis.formulas.arithmetic.statement import Definition, Statement
from groverkit.synthesis.formulas.arithmetic.sums import Rest


def check_conditions(
    statement: Statement, required: Sequence[Parity], held: Sequence[int], built: Built
) -> None:
    """Raise `Unproved` unless `built.conditions` all hold just where the `required` bits do.

    `held` lists the signals of the statement that the network takes as further inputs. The required
    bits are checked in order, and each is then assumed to be 1. That is sound because the sign is
    not flipped where an earlier one fails, whatever the later ones are.
    """
    given = [*range(statement.num_inputs + 1), *held]
    prover = _Prover(built, {number: signal(k) for k, number in enumerate(given)})
    wanted: list[Parity] = []
    for bit in required:
        for definition in statement.cone([bit], prover.images):
            for number, image in zip(definition.signals, prover.defined(definition)):
                prover.images.setdefault(number, image)
        wanted += prover.assumed(prover.image(bit))
        if prover.facts.contradictory:
            break
    Reasoner(built.network).check_same(wanted, built.conditions)


class _Prover(Reasoner):
    """Checks definitions in turn. `images` has the proved image of each signal so far."""

    def __init__(self, built: Built, images: dict[int, Parity]) -> None:
        super().__init__(built.network)
        self.built, self.images = built, images

    def image(self, bit: Parity) -> Parity:
        """Return a bit of the statement in the network's signals."""
        return xor(self.images[number] for number in bit)

    def assumed(self, bit: Parity) -> list[Parity]:
        """Take a bit to be 1 from here on, and return the bits whose AND it is."""
        leaves = self.leaves(bit)
        for leaf in leaves:
            self.facts.add(leaf)
        return leaves

    def defined(self, definition: Definition) -> list[Parity]:
        """Check the cells that were built for a definition, and return its signals' images."""
        kind, terms, width, first, source = definition
        require(source is None, "tables and calls are opened")
        if kind == "all":
            bits = [self.image(bit) for bit in terms[0][0]]
            return [self.conjoined(bits, self.built.conjunctions[first])]
        working = self.built.workings[first]
        with self.facts.for_now():
            tests = self._followed(definition)
        if kind == "zero":
            return [self.conjoined(tests, self.built.conjunctions[first])]
        require(not working.assuming, "only a test for 0 assumes its bits")
        if kind == "bits" or not working.rest:
            return working.bits[width - 1 if kind == "sign" else 0 :]
        # Adding stopped early. The sign is that of the rest's constant if its bits are all 0, and
        # else the opposite.
        clear = self.conjoined(tests[len(working.bits) :], self.built.conjunctions[first])
        is_set = working.rest.sign * working.rest.constant >> width - 1 & 1
        return [clear if is_set else clear ^ ONE]

    def _followed(self, definition: Definition) -> list[Parity]:
        """Check the recorded steps of a sum, and return the bits that a test for 0 needs.

        These are all 1 exactly where the sum's digits, and the bits of its `Rest`, are all 0.
        """
        working = self.built.workings[definition.first]
        terms = (([*map(self.image, bits)], weight) for bits, weight in definition.terms)
        left = self._add({}, form_of(terms).items())
        tests: list[Parity] = []
        for position, bit in enumerate(working.bits):
            self._carry(left, working.carries[position])
            self._check_bit(left, bit, 2 << position)
            self._add(left, [(bit, -2 << position)])
            if working.assuming:
                tests += self.assumed(bit ^ ONE)
                left = self._add({}, left.items())  # simplify it by the new facts
            else:
                tests.append(bit ^ ONE)
        if working.rest:
            self._carry(left, working.carries[-1])
            self._check_rest(left, working.rest, definition, 1 << len(working.bits))
            return tests + [bit ^ ONE for bit, _ in working.rest.terms]
        finished = len(working.bits) == definition.width or self.facts.contradictory
        require(finished or definition.kind == "bits", "a sum is carried to its end")
        return tests

    def _add(self, left: Form, terms: Iterable[tuple[Parity, int]]) -> Form:
        """Add weighted bits to `left` in place, each simplified by the facts, and return it."""
        for bit, weight in terms:
            add(left, self.facts.reduced(bit), weight)
        return left

    def _carry(self, left: Form, carries: Iterable[tuple[Inference, int]]) -> None:
        """Check each carry, and add its identity to `left`, which keeps its value."""
        for step, times in carries:
            self.check_step(step, is_majority=True)
            a, b, c = step.operands
            terms = [(step.result, 2), (a ^ b ^ c, 1), (a, -1), (b, -1), (c, -1)]
            self._add(left, [(bit, weight * times) for bit, weight in terms])

    def _check_bit(self, left: Form, bit: Parity, unit: int) -> None:
        """Check that `left`, a multiple of `unit`, is an odd one just where the bit is 1."""
        if vanishes(self._add(dict(left), [(bit, -unit)]), 2 * unit):
            return
        # The bit is no plain XOR of what is left, so it must be a rotation sum: a cell that reads
        # it off a qubit which has been turned by each operand's weight over `scale`.
        cell = self.network.cells.get(max(bit | ONE))
        if not cell or cell.kind != "rotation" or bit != signal(cell.signal) or unit % cell.scale:
            raise Unproved("a bit of a sum is right")
        turns = [
            (b, -weight * unit // cell.scale) for b, weight in zip(cell.operands, cell.weights)
        ]
        require(
            vanishes(self._add(dict(left), turns), 2 * unit), "a rotation sum turns by what is left"
        )

    def _check_rest(self, left: Form, rest: Rest, definition: Definition, unit: int) -> None:
        """Check that adding could stop early, with `rest` in place of the form `left`.

        The two must be equal modulo 2^`definition.width`. The definition's test must also give one
        answer if all bits of the rest are 0, and the other answer if any is 1. `unit` is the weight
        of the first column that was not added.
        """
        modulus, (sign, constant, terms) = 1 << definition.width, rest
        self._add(left, [(bit, -2 * sign * weight) for bit, weight in (*terms, (ONE, constant))])
        require(sign in (1, -1) and vanishes(left, 2 * modulus), "the rest is what is left")
        weights = [weight for _, weight in terms]
        require(unit < modulus and all(w >= unit for w in weights), "each bit of the rest counts")
        if definition.kind == "zero":
            require(constant % modulus == 0 and sum(weights) < modulus, "the rest cannot wrap")
        elif weights:
            # Count the changes of the top bit with no bit of the rest set, the least one, and all.
            ends = constant, constant + min(weights), constant + sum(weights)
            none, least, most = (sign * end // (modulus // 2) for end in ends)
            require(least == most == none + sign, "any bit of the rest changes the sign, once")
