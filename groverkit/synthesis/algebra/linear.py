"""Linear algebra over GF(2), with vectors held as integers."""

from __future__ import annotations

from collections.abc import Iterable


def dependencies(vectors: Iterable[tuple[int, int]]) -> list[int]:
    """Return a basis of the sets of numbered vectors that XOR to zero, as masks of their numbers.

    Each set is one vector, and independent ones from before it.
    """
    basis: dict[int, tuple[int, int]] = {}
    found = []
    for number, value in vectors:
        members = 1 << number
        while value.bit_length() in basis:
            other, sources = basis[value.bit_length()]
            value, members = value ^ other, members ^ sources
        if value:
            basis[value.bit_length()] = value, members
        else:
            found.append(members)
    return found
