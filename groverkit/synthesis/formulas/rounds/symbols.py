"""Bits as symbols in one fixed form, so that two computations can be compared exactly.

The proof of a cipher's circuit (`proof.py`) evaluates both the circuit and the problem on the same
`Symbols`, and compares the results.

An *atom* is a bit that is treated as one symbol and never multiplied out: a variable, or an AND of
earlier signals. A *signal* is an XOR of atoms, and perhaps of the constant 1. It is held as an
integer, in which bit 0 stands for the constant, the next bits for the variables, and each further
bit for one AND. So `^` on the integers is XOR on the signals.

Two signals that are equal as integers are the same function of the variables, however many
variables there are. That is all that the proof rests on. The converse need not hold, but these two
ways to write a carry do agree:

>>> symbols = Symbols(num_vars=3)
>>> a, b, c = symbols.variables
>>> c ^ symbols.both(a ^ c, b ^ c) == a ^ symbols.both(a ^ b, a ^ c)
True
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from groverkit.logic.bits import set_bits


class Symbols:
    """Makes signals, and gives the same atom to an AND whenever it comes up again.

    `variables` has the signal of each variable. The signals 0 and 1 are the constants, and `^ 1`
    negates a signal.
    """

    def __init__(self, num_vars: int) -> None:
        self.variables = [2 << k for k in range(num_vars)]
        self._atoms: dict[frozenset[int], int] = {}  # the factors of each AND, and its atom

    def both(self, a: int, b: int) -> int:
        """Return the AND of two signals."""
        return self.entry((0, 0, 0, 1), [a, b], 1)[0]

    def entry(self, table: tuple[int, ...], index: Sequence[int], width: int) -> list[int]:
        """Return the lowest `width` bits of `table[index]` as signals, lowest first.

        `index` has a signal for each bit of the index, lowest first. An index past the end of the
        table gives 0. Each bit of the result is an XOR of products of the index's signals.
        """
        # The factors are the distinct signals of the index, with their constant (bit 0) cleared.
        # What is left of the index is which factor each bit is, and whether it is negated.
        factors = list(dict.fromkeys(signal & ~1 for signal in index if signal > 1))
        masks = [1 << factors.index(signal & ~1) if signal > 1 else 0 for signal in index]
        negated = sum((signal & 1) << k for k, signal in enumerate(index))
        found = [0] * width
        for members, outputs in _polynomials(table, tuple(masks), negated, width):
            product = self._product([factors[k] for k in set_bits(members)])
            for k in set_bits(outputs):
                found[k] ^= product
        return found

    def _product(self, factors: Sequence[int]) -> int:
        """Return the AND of distinct signals that hold no constant.

        The ANDs of any two of p, q and p XOR q differ only by XORs, since p(p XOR q) = p XOR pq. So
        all three share one atom, which stands for the AND of the two that are least as integers.
        """
        if len(factors) < 2:
            return factors[0] if factors else 1
        key, correction = frozenset(factors), 0
        if len(factors) == 2:
            *least, greatest = sorted([*factors, factors[0] ^ factors[1]])
            key = frozenset(least)
            correction = min(factors) if greatest in factors else 0
        unused_atom = 2 << (len(self.variables) + len(self._atoms))
        return self._atoms.setdefault(key, unused_atom) ^ correction


@lru_cache(maxsize=1024)
def _polynomials(
    table: tuple[int, ...], masks: tuple[int, ...], negated: int, width: int
) -> list[tuple[int, int]]:
    """Return the lowest `width` bits of a table's entry as XORs of products of some factors.

    The factors are the distinct signals in the index. Bit k of the index is factor j if `masks[k]`
    is 1 << j, and is the constant 0 if `masks[k]` is 0. It is then negated if bit k of `negated` is
    1. Each pair in the result is one product: the mask of its factors, and the mask of the output
    bits in whose XOR it occurs.
    """
    # First tabulate the entry for each value of the factors, of which bit j is factor j.
    size = 2 * max(masks, default=0) or 1
    rows = []
    for row in range(size):
        at = negated ^ sum(1 << k for k, mask in enumerate(masks) if row & mask)
        rows.append(table[at] % (1 << width) if at < len(table) else 0)
    # Then turn that table into the coefficients of its algebraic normal form, for all output bits
    # at once: for each factor, XOR the row where it is 0 onto the row where it is 1.
    for k in range(size.bit_length() - 1):
        rows = [y ^ rows[row ^ 1 << k] if row >> k & 1 else y for row, y in enumerate(rows)]
    return [(members, outputs) for members, outputs in enumerate(rows) if outputs]
