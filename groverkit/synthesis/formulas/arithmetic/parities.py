"""Bits as parities: XORs of signals. A signal is an input, or a bit that something computes.

A parity is the set of its signals' numbers, so `^` on the sets is XOR on the bits. With the
variables a and b as signals 1 and 2, {1, 2} is a XOR b, and {0, 1} is NOT a. Among sets, `parity <=
ONE` asks whether a bit is constant, and `parity - ONE` drops its negation.

The planner for arithmetic and its proof hold every bit in this way. `Facts` solves linear equations
among such bits, which lets them simplify a bit on the assumption that some conditions hold.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

Parity = frozenset[int]
"""The signals that are XORed. Signal 0 is the constant 1, and variable i is signal i + 1."""

ZERO: Parity = frozenset()
ONE: Parity = frozenset({0})


def signal(number: int) -> Parity:
    """Return one signal as a parity."""
    return frozenset({number})


def xor(parities: Iterable[Parity]) -> Parity:
    """Return the XOR of some parities."""
    total: set[int] = set()
    for parity in parities:
        total ^= parity
    return frozenset(total)


class Facts:
    """Parities that are taken to be 1, because nothing matters where they are not.

    This is `logic.linear.Span` on sets. A parity has a few of some 100,000 signals, so as an
    integer it would take thousands of times the room.

    Each fact is kept as an XOR that is 0, and the facts are combined by Gaussian elimination. Once
    a XOR b is a fact, b reduces to NOT a.
    """

    def __init__(self) -> None:
        # The XORs that are 0, each under its highest signal, which it serves to eliminate.
        self._zeros: dict[int, Parity] = {}

    @property
    def contradictory(self) -> bool:
        """Whether the facts cannot all hold."""
        return 0 in self._zeros

    def reduced(self, parity: Parity) -> Parity:
        """Return the canonical form of a parity under the facts.

        Two parities have the same canonical form exactly if the facts make them equal.
        """
        while known := [number for number in parity if number in self._zeros]:
            parity ^= self._zeros[max(known)]
        return parity

    def lightest(self, parity: Parity) -> Parity:
        """Return a parity or its reduced form, whichever has fewer signals."""
        return min(self.reduced(parity), parity, key=lambda form: len(form - ONE))

    def holds(self, parity: Parity) -> bool:
        """Say whether a parity is 1 by the facts."""
        return self.contradictory or not self.reduced(parity ^ ONE)

    def add(self, parity: Parity) -> bool:
        """Take a parity to be 1, and return True unless the earlier facts already implied that."""
        if zero := self.reduced(parity ^ ONE):
            self._zeros[max(zero)] = zero
        return bool(zero)

    @contextmanager
    def for_now(self) -> Iterator[None]:
        """Open a `with` block, at whose end the facts that were added inside it are forgotten."""
        count = len(self._zeros)
        yield
        while len(self._zeros) > count:
            self._zeros.popitem()
