"""A table as few ANDs of the bits of its index.

`translation.py` calls this file for a lookup such as `[3, 1, 4, 1][a]`. In go the entries, and out
comes a `TableCircuit`: a list of ANDs of two parities, and the entry as a weighted sum of bits.
Signal 0 is the constant 1, the bits of the index are the signals from 1 on, and the ANDs follow. A
parity is a set of signals that are XORed. `ONE` is the set {0}, so the set difference `bit - ONE`
drops any negation.

Each bit of the entry is an XOR of *monomials*, which are ANDs of some bits of the index, and are
known by the mask of those bits. We split the index into a low and a high part, and write the
monomials that need both parts as a matrix, with a row for each monomial of the high part. A matrix
of rank r is the XOR of r products of a high parity and a low parity, and so takes r ANDs. Whatever
is an XOR of earlier signals takes none.

The table 0, 1, 1, 2 counts the ones of its index. Its low bit is the XOR of the signals 1 and 2,
and its high bit is their AND, signal 3:

>>> ands, value = table_circuit((0, 1, 1, 2))
>>> [[sorted(bit) for bit in pair] for pair in ands]
[[[2], [1]]]
>>> [(sorted(bit), weight) for (bit,), weight in value.items()]
[([1, 2], 1), ([3], 2)]
"""

from __future__ import annotations

from functools import lru_cache

from groverkit.logic.bits import set_bits
from groverkit.logic.linear import Span
from groverkit.logic.term_graph import width_of
from groverkit.synthesis.formulas.arithmetic.claims import TableCircuit
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity
from groverkit.synthesis.formulas.arithmetic.polynomials import collected
from groverkit.synthesis.formulas.arithmetic.words import spelt

_AND_GATES = 3  # the two-qubit gates of an AND
_XOR_GATES = 0.5  # about those for each further signal of a parity, since parities share many CXs


@lru_cache(maxsize=64)
def table_circuit(entries: tuple[int, ...]) -> TableCircuit:
    """Return a circuit that computes each bit of the entry, by the best split of the index."""
    n, width = (len(entries) - 1).bit_length(), width_of(min(entries), max(entries))
    weights = _monomial_weights(entries, modulo_2=True)
    # For each bit k of the entry, an integer in which bit m is set if that bit's XOR has monomial
    # m.
    outputs = [sum((w >> k & 1) << m for m, w in enumerate(weights)) for k in range(width)]

    def split_at(low_bits: int) -> TableCircuit:
        builder = _Builder(n, low_bits)
        bits = [builder.parity(output) for output in outputs]
        return TableCircuit(builder.ands, spelt(bits, min(entries) < 0))

    return min(map(split_at, range(n // 2, n + 1)), key=_gates)


@lru_cache(maxsize=64)
def table_sum(entries: tuple[int, ...]) -> TableCircuit:
    """Return the entry as a weighted sum of products, which a larger sum can take in as it is."""
    n = (len(entries) - 1).bit_length()
    builder, low = _Builder(n, n // 2), (1 << n // 2) - 1
    # Each monomial is the product of its low part and its high part.
    terms = [
        ((builder.parity(1 << (m & low)), builder.parity(1 << (m & ~low))), weight)
        for m, weight in enumerate(_monomial_weights(entries, modulo_2=False))
        if weight
    ]
    return TableCircuit(builder.ands, collected(terms))


def _monomial_weights(entries: tuple[int, ...], modulo_2: bool) -> list[int]:
    """Return the weight of each monomial, by its mask (the Möbius transform of the entries).

    An entry is the sum of the weights of the monomials that are 1 at its index. With `modulo_2`, it
    is their bitwise XOR.
    """
    weights = list(entries)
    for bit in (1 << k for k in range(len(entries).bit_length())):
        for m in range(len(entries)):
            if m & bit:
                without = weights[m ^ bit]
                weights[m] = weights[m] ^ without if modulo_2 else weights[m] - without
    return weights


def _gates(circuit: TableCircuit) -> float:
    """Estimate the two-qubit gates of a circuit, to compare the splits of the index."""
    parities = [bit for bits in (*circuit.ands, *circuit.value) for bit in bits]
    return _AND_GATES * len(circuit.ands) + _XOR_GATES * sum(len(b - ONE) - 1 for b in parities)


class _Builder:
    """Collects ANDs. A function of the index is an integer with a bit for each of its monomials."""

    def __init__(self, index_bits: int, low_bits: int) -> None:
        self.ands: list[tuple[Parity, Parity]] = []
        self._row_length = 1 << low_bits
        # The functions of the signals so far, in order: the constant, and each bit of the index.
        self._known = Span([1, *(1 << (1 << k) for k in range(index_bits))])

    def parity(self, function: int) -> Parity:
        """Return the signals whose XOR is a function, adding ANDs until there are such signals."""
        rest = function
        while rest not in self._known:
            first, second = self._factors(rest)
            product = sum(second << m for m in set_bits(first))  # they share no variable
            if product not in self._known:
                self.ands.append((self.parity(first), self.parity(second)))
                self._known.add(product)
            rest ^= product
        return frozenset(set_bits(self._known.sources(function)))

    def _factors(self, function: int) -> tuple[int, int]:
        """Return two functions whose product has this one's highest monomial, and maybe others."""
        last, length = function.bit_length() - 1, self._row_length
        row, column = last - last % length, last % length
        if not row or not column:  # within one part, each monomial is built from a shorter one
            bit = last & -last
            return 1 << (last ^ bit), 1 << bit
        # One step of elimination on the matrix: the last monomial's column, times its row.
        high = sum(1 << r for r in range(length, row + 1, length) if function >> r + column & 1)
        return high, function >> row & ~1
