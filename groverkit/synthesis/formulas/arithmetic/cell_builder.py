"""From a statement to a network of cells, and the conditions on them that must all be 1.

A `Statement` says which sums and ANDs a problem needs, but not how to compute them. Here each of
its definitions becomes *cells*: majorities, ANDs and rotation sums (see `network.py`). A `Strategy`
says which bits of a sum come from adders (`sums.py`) and which from rotations (`rotation_sums.py`).
`blocks.py` calls `built` once for each strategy that it tries.

The statement and the network each number their own signals. A bit is a `Parity`, a set of signals
that are XORed, and `bit ^ ONE` is its negation. `ONE` is the set {0}, for the constant 1, so the
set difference `bit - ONE` drops any negation. The *image* of a bit of the statement is the same
bit, written in the network's signals.

The required bits are built one after another. Each then becomes a *fact*, which later cells take to
be 1, because where it fails the sign is not flipped, whatever they give. So after a == b, a later
sum may read a in place of b. A *verbatim* statement is built without such facts, so that its
circuit does not give the answer away.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from groverkit.synthesis.formulas.arithmetic import polynomials, rotation_sums
from groverkit.synthesis.formulas.arithmetic.network import Conjunction, Network
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Facts, Parity, signal, xor
from groverkit.synthesis.formulas.arithmetic.polynomials import Polynomial
from groverkit.synthesis.formulas.arithmetic.statement import Definition, Statement
from groverkit.synthesis.formulas.arithmetic.sums import Adder, Working


class Strategy(NamedTuple):
    """The choices with which a statement's sums and ANDs are turned into cells.

    `rotated` is how many of each sum's top bits come from rotation sums. The lower bits come from
    adders. If it is None, each sum uses only rotations or only adders, whichever is estimated to be
    cheaper. `triples` allows cells that are the AND of three bits. `order` decides which bits of a
    column share an adder: even orders make a tree and odd ones a chain, and from 2 on the bits are
    shuffled first.
    """

    rotated: int | None
    triples: bool = True
    order: int = 0


@dataclass
class Built:
    """A network, and the `conditions` on its signals that must all be 1.

    `images` gives each signal of the statement as an XOR of the network's signals. `workings` and
    `conjunctions` record for the proof how each sum and each AND was built, by the first signal of
    its definition.
    """

    network: Network
    images: dict[int, Parity]
    workings: dict[int, Working]
    conjunctions: dict[int, Conjunction]
    conditions: list[Parity]

    def image(self, bit: Parity) -> Parity:
        """Return a bit of the statement in the network's signals."""
        return xor(self.images[number] for number in bit)


def built(
    statement: Statement,
    required: Sequence[Parity],
    held: Sequence[int],
    strategy: Strategy,
    work: float,
) -> Built:
    """Return a network of cells that tests whether the `required` bits of a statement are all 1.

    The network's inputs are the statement's inputs, followed by the `held` signals, which are taken
    as given and not computed again. `work` sizes the search for the routes of rotation sums.
    """
    given = [*range(statement.num_inputs + 1), *held]
    network = Network(len(given) - 1, strategy.triples, statement.verbatim)
    result = Built(network, {number: signal(k) for k, number in enumerate(given)}, {}, {}, [])
    cone = statement.cone(required, set(held))
    used = ONE.union(*required, *(definition.reads for definition in cone))
    # The conditions so far. A verbatim network is not told of them, so they only weed out repeats.
    tested = Facts() if statement.verbatim else network.facts
    for bit in required:
        for definition in statement.cone([bit], result.images):
            if definition.kind == "bits":  # leave out the high bits that nothing reads
                width = max(used.intersection(definition.signals)) + 1 - definition.first
                definition = definition._replace(width=width)
            bits = _defined(result, definition, bit == signal(definition.first), strategy, work)
            for number, image in zip(definition.signals, bits):
                result.images.setdefault(number, image)
        if statement.verbatim:
            result.conditions += filter(tested.add, network.conjuncts(result.image(bit)))
        else:
            result.conditions += network.assume(result.image(bit))
        if tested.contradictory:
            result.conditions = [ZERO]
            break
    return result


def _defined(
    result: Built, definition: Definition, required: bool, strategy: Strategy, work: float
) -> list[Parity]:
    """Add the cells of a definition, and return the images of its signals.

    The definition is an AND ("all"), or it asks for the "bits" of a sum, for its "sign", or whether
    it is "zero". `required` says that its signal is itself a condition that must be 1.
    """
    network, (kind, terms, width, first, _) = result.network, definition

    def conjoined(bits: Iterable[Parity]) -> Parity:
        """Return the AND of some bits, and record its steps for the proof."""
        result.conjunctions[first] = network.all(bits)
        return result.conjunctions[first].result

    if kind == "all":
        return [conjoined(map(result.image, terms[0][0]))]
    polynomial = polynomials.substituted(
        dict(terms), lambda bit: network.facts.lightest(result.image(bit))
    )
    exact = not (kind == "zero" and required)
    rotated = strategy.rotated
    if rotated is None:
        rotated = width if _rotating_pays(polynomial, width, exact) else 0
    # This many of the lowest bits come from adders.
    added = width if width > rotation_sums.MAX_WIDTH or not rotated else max(0, width - rotated)
    # A test for 0 may assume that the bits found so far are 0. But where that is wrong, a rotation
    # sum leaves its qubit in superposition. So then only the sign flip may read the result.
    assuming = kind == "zero" and (required or added == width)
    with network.facts.for_now():
        adder = Adder(network, polynomial, width, assuming)
        working = result.workings[first] = adder.run(kind, added, strategy.order, work)
    # If adding stopped early, all that matters of the rest is whether its bits are all 0.
    clear = [bit ^ ONE for bit, _ in working.rest.terms] if working.rest else []
    if kind == "zero":
        return [conjoined([*working.tests, *clear])]
    if working.rest:
        # The top bit is that of the rest's constant where they are all 0, and else the opposite.
        sign, constant, _ = working.rest
        top_bit = (sign * constant >> (width - 1)) & 1
        return [conjoined(clear) ^ (ZERO if top_bit else ONE)]
    return working.bits if kind == "bits" else working.bits[-1:]


def _rotating_pays(polynomial: Polynomial, width: int, exact: bool) -> bool:
    """Say whether rotation sums would take fewer gates than adders, by rough counts.

    `exact` says that the lower bits are not assumed to be 0, so each higher one must subtract them.
    """
    bits = {bit - ONE for monomial in polynomial for bit in monomial}
    products = sum(len(monomial) > 1 for monomial in polynomial)
    # A term turns the qubit of every bit from the lowest 1 of its weight, `w & -w`, upwards.
    turns = sum(max(0, width + 1 - (w & -w).bit_length()) for m, w in polynomial.items() if m)
    turns += len(bits) * (1 + width * bool(products)) + exact * width * (width + 1) // 2
    # Adders take an AND for each product, and a full adder for each digit beyond the result's.
    return turns < 3 * products + 6 * (polynomials.digit_count(polynomial) - width)
