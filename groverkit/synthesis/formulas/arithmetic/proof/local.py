"""What the parts of the proof share: truth tables of a few parities, and sums that vanish.

Parities may depend on each other. Of a, b and a XOR b, only two are free, so `tables` gives them
four rows, however many signals each holds. A sum *vanishes* if it is a multiple of some modulus on
every input, as 2a + 2b + 2(a XOR b) is of 4.

A parity is a set of signals that are XORed, of which 0 is the constant 1. `ONE` is the set {0}, so
the set difference `bit - ONE` drops any negation. A truth table is an integer with a bit for each
row. Every check of the proof fails by raising `Unproved`, mostly through `require`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from groverkit.logic import bits
from groverkit.logic.linear import AffineBasis
from groverkit.synthesis.formulas.arithmetic.network import Cell
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity, xor


class Unproved(Exception):
    """A step of the proof does not hold."""


def require(holds: object, claim: str) -> None:
    """Raise `Unproved` unless `holds` is true. `claim` says in words what should have held."""
    if not holds:
        raise Unproved(claim)


def tables(parities: Sequence[Parity]) -> tuple[list[int], int]:
    """Return a truth table for each of some parities, and the table that is 1 in every row.

    There is one row for each combination of values that the parities can take together.
    """
    places = {0: 0}  # the bit that stands for each signal
    basis = AffineBasis()
    # Pick independent parities as a basis, and write each parity as a mask of those that it XORs.
    forms = [
        basis.coordinates(sum(1 << places.setdefault(number, len(places)) for number in parity))
        for parity in parities
    ]
    one, columns = bits.ones(len(basis.members)), bits.variable_tables(len(basis.members))
    found = [one if 0 in parity else 0 for parity in parities]
    for index, form in enumerate(forms):
        for k in bits.set_bits(form):
            found[index] ^= columns[k]
    return found, one


def majority(a: int, b: int, c: int) -> int:
    """Return the table of the majority of three."""
    return a & b | a & c | b & c


def value(cell: Cell, operands: Sequence[int]) -> int:
    """Return the table of a cell that is no rotation sum, from those of its operands."""
    require(cell.kind != "rotation", "a rotation sum has no truth table")
    a, b, c = operands
    return majority(a, b, c) if cell.kind == "majority" else a & b & c


def vanishes(weights: Mapping[Parity, int], modulus: int) -> bool:
    """Say whether a sum of bits is always a multiple of an even modulus.

    Each weight must be a multiple of half the modulus, and the odd multiples must XOR to 0.
    """
    counting = {bit: weight % modulus for bit, weight in weights.items() if weight % modulus}
    return all(2 * weight == modulus for weight in counting.values()) and not xor(counting)


def add(weights: dict[Parity, int], bit: Parity, weight: int) -> None:
    """Add `weight` times `bit` to the weighted sum `weights`, in place.

    The sum holds no negated bits: NOT a is stored as 1 - a. Its constant is the weight of `ONE`.
    """
    parts = ((ONE, weight), (bit - ONE, -weight)) if 0 in bit else ((bit, weight),)
    for key, share in parts:
        if key and (total := weights.pop(key, 0) + share):  # a bit or a weight of 0 is left out
            weights[key] = total
