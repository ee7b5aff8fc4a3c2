"""A function as the ANDs that need a wire, and the products that flip the sign.

Everything here is written in an `Algebra`. Its *signals* are numbered: the constant 1, the inputs,
then each AND, whose two factors are its `operands`. A `Bit` is an XOR of signals, held as an
integer with bit k set for signal k. So `^` is XOR and `^ ONE` is NOT. The comments write XOR as +
and AND as a product.

In goes the bit that is 1 on the solutions, and out comes a `Network`. Each of its ANDs costs a
Toffoli and a wire, so `sign_terms` moves the last ANDs into the sign flip itself:

- An AND that only the sign reads is a CZ gate, or in a Boolean oracle a Toffoli onto the output.
- An AND that only such a CZ reads needs no wire either: the two are one CCZ.

The AND of four inputs takes three ANDs, but two of them become a CCZ, so one is left on a wire:

>>> algebra = Algebra(4)
>>> network = Network.of(algebra, sign_terms(algebra, algebra.all(algebra.inputs), "phase"))
>>> len(network.ands), [len(term) for term in network.terms]
(1, [3])

`method.py` splits a network with `apart`, `term_by_term` and `unshared`, so that it needs fewer
wires at one time. `outlined` serves the check of whether a circuit gives its answers away.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from groverkit.logic.bits import set_bits
from groverkit.logic.linear import Span
from groverkit.synthesis.formulas.arithmetic import parities
from groverkit.synthesis.formulas.outline import Outline
from groverkit.verification.measured.algebra import ONE, ZERO, Algebra, Bit, xor_of
from groverkit.verification.verdict import Kind

SignTerm = tuple[Bit, ...]
"""The AND of one to three bits."""

_OUTLINED = 64  # an XOR of more ANDs than this is not spelt out in an outline


class Network(NamedTuple):
    """The XOR of some `terms`, and in order the signals of the ANDs that they depend on.

    `rounds` has the first signal of each round, if the network is known to have rounds.
    """

    algebra: Algebra
    ands: list[int]
    terms: Sequence[SignTerm]
    rounds: Sequence[int] = ()

    @classmethod
    def of(cls, algebra: Algebra, terms: Sequence[SignTerm]) -> Network:
        """Return the network of some terms."""
        return cls(algebra, algebra.cone(bit for term in terms for bit in term), terms)

    def toffolis(self, kind: Kind) -> int:
        """Return the Toffolis that it takes with no cap on the wires."""
        return len(self.ands) + toffolis_in(self.terms, kind)


def toffolis_in(terms: Iterable[SignTerm], kind: Kind) -> int:
    """Return the Toffolis that the terms take, apart from the ANDs that they read.

    A term of three factors takes one. In a Boolean oracle, the output wire counts as a factor.
    """
    return sum(len(term) + (kind == "boolean") == 3 for term in terms)


def sign_terms(algebra: Algebra, sign: Bit, kind: Kind) -> list[SignTerm]:
    """Return terms whose XOR is the bit `sign`, and which leave few ANDs on wires.

    Each AND that no other AND reads is taken out of `sign`, and becomes a term. What is left of
    `sign` in the end is a term of one factor.
    """
    cone = algebra.cone([sign])
    read = read_twice = ZERO  # masks of the signals that at least one AND reads, and at least two
    for signal in cone:
        x, y = algebra.operands[signal]
        read_twice |= read & (x | y)
        read |= x | y
    terms: list[SignTerm] = []
    for signal in (signal for signal in cone if not read >> signal & 1):
        x, y = algebra.operands[signal]
        sign ^= 1 << signal
        # This is the newest signal in the operands that no other AND reads.
        private = ((x | y) & ~read_twice).bit_length() - 1
        if kind == "phase" and private >= algebra.first_and:
            with_ccz = _with_ccz(algebra, x, y, private)
            if with_ccz and sign >> private & 1:  # the sign reads that AND too, which takes a CZ
                with_ccz.append(algebra.operands[private])
                sign ^= 1 << private
            terms += with_ccz or [(x, y)]
        else:
            terms.append((x, y))
    return [term for term in (*terms, (sign,)) if all(term)]  # without those that have a factor 0


def _with_ccz(algebra: Algebra, x: Bit, y: Bit, private: int) -> list[SignTerm]:
    """Return terms for x AND y, with the AND `private` replaced by its two operands.

    One of the terms then has three factors, and is a CCZ. The list is empty if those three are not
    independent.
    """
    if y >> private & x >> private & 1:  # both hold that AND, so take it out of y
        y ^= x ^ ONE  # where x is 1, this is y
    holder, other = (x, y) if x >> private & 1 else (y, x)
    a, b = algebra.operands[private]
    if Span([ONE, a, b, other]).rank < 4:
        return []
    # The holder is ab + rest, which in general takes a CCZ and a CZ. But (a + 1) b = ab + b, so
    # negating a or b may take up the rest. `left` is what remains of it then. If that times `other`
    # is just 0 or `other`, the CZ is not needed.
    rest = holder ^ 1 << private
    for a_not, b_not in ((0, 0), (0, 1), (1, 0), (1, 1)):
        left = rest ^ b * a_not ^ a * b_not ^ a_not * b_not
        if left in (ZERO, ONE, other, other ^ ONE):
            ccz = a ^ a_not, b ^ b_not, other
            return [ccz, (other,)] if left in (ONE, other) else [ccz]
    return [(a, b, other), (other, rest)]


def apart(network: Network) -> list[Network]:
    """Return the parts of a network that share no AND. They can take turns on the same wires."""
    algebra = network.algebra
    parts: list[tuple[Bit, list[SignTerm]]] = []  # the mask of each part's ANDs, and its terms
    for term in network.terms:
        cone = sum(1 << signal for signal in algebra.cone(term))
        # The term joins every part with which it shares an AND. Terms without ANDs form one part.
        met = [part for part in parts if part[0] & cone or part[0] == cone]
        parts = [part for part in parts if not (part[0] & cone or part[0] == cone)]
        terms = [*(own for _, others in met for own in others), term]
        parts.append((reduce(or_, (mask for mask, _ in met), cone), terms))
    return [Network(algebra, list(set_bits(mask)), terms) for mask, terms in parts]


def term_by_term(network: Network) -> list[Network]:
    """Return a network for each term. What they share is computed again for each."""
    return [Network.of(network.algebra, [term]) for term in network.terms]


def unshared(network: Network) -> Network:
    """Return a network that computes an AND of inputs anew just before each AND that reads it.

    Clauses that lie far apart may share such an AND. Computed only once, it would occupy a wire
    from the first of them to the last.
    """
    old, new = network.algebra, Algebra(len(network.algebra.inputs))
    # The bit in the new algebra of each old signal. ANDs of inputs get none, so that `image` makes
    # them anew for each reader.
    images = dict(enumerate([ONE, *new.inputs]))

    def image(bits: Sequence[Bit]) -> SignTerm:
        new.forget()
        return tuple(
            xor_of(
                images[k] if k in images else new.product(*old.operands[k]) for k in set_bits(bit)
            )
            for bit in bits
        )

    for signal in network.ands:
        if max(old.operands[signal]) >> old.first_and:  # it reads another AND
            images[signal] = new.product(*image(old.operands[signal]))
    return Network.of(new, [image(term) for term in network.terms])


def outlined(network: Network) -> Outline:
    """Return a network as an `Outline`, from which `exposure.py` judges what it reveals.

    An outline holds the same ANDs of XORs in a form of its own. A very long XOR becomes an *opaque*
    signal there, of which it is only known that it depends on the inputs.
    """
    algebra, outline = network.algebra, Outline(len(network.algebra.inputs))
    images = {k: parities.signal(k) for k in range(algebra.first_and)}
    anything = outline.opaque(images.values())

    def image(bit: Bit) -> parities.Parity:
        if (bit >> algebra.first_and).bit_count() > _OUTLINED:
            return outline.opaque([anything])
        return parities.xor(images[k] for k in set_bits(bit))

    for signal in network.ands:
        images[signal] = outline.all(map(image, algebra.operands[signal]))
    outline.sign = parities.xor(outline.all(map(image, term)) for term in network.terms)
    return outline
