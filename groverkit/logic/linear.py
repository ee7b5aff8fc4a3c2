"""Elimination over GF(2), the field in which adding is XOR. Vectors are held as integers.

A `Span` keeps at most one vector for each highest bit, its *pivot*. A new vector is XORed with the
kept one of the same pivot until it has a pivot of its own, or until nothing is left of it. In the
second case it was an XOR of earlier vectors, and the span says of which:

>>> span = Span([0b011, 0b110])
>>> 0b101 in span, 0b100 in span
(True, False)
>>> bin(span.sources(0b101))  # vectors number 0 and 1
'0b11'

Synthesis, the compiler and the proofs all use this to ask whether a parity is an XOR of parities
that they have already. `AffineBasis` gives coordinates in such a set, and `dependencies` lists the
XORs that come to zero.
"""

from __future__ import annotations

from collections.abc import Iterable


class Span:
    """All XORs of some vectors, which are called its *members*.

    A vector may carry a *tag*, an integer that is XORed along with it during elimination. `add`
    tags vector k with bit k, so that a member's tag says which vectors it is made of. `insert`
    takes any tag.
    """

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._rows: dict[int, tuple[int, int]] = {}  # by bit length: a vector and its tag
        self._pivots = 0  # a mask of the highest bits of the rows
        self._count = 0  # the calls of `add` so far
        for value in vectors:
            self.add(value)

    @property
    def rank(self) -> int:
        """The number of independent vectors."""
        return len(self._rows)

    def __contains__(self, value: int) -> bool:
        return not self.reduced(value)[0]

    def reduced(self, value: int, tag: int = 0) -> tuple[int, int]:
        """XOR kept vectors into `value` until its highest bit is no pivot, and return the rest.

        The rest is 0 for a member. It comes with `tag` XOR the tags of the vectors that were used.
        """
        rows = self._rows
        while row := rows.get(value.bit_length()):
            value, tag = value ^ row[0], tag ^ row[1]
        return value, tag

    def canonical(self, value: int) -> int:
        """Return a vector with every pivot bit eliminated, not just the highest.

        Two vectors give the same result exactly if their XOR is a member.
        """
        while length := (value & self._pivots).bit_length():
            value ^= self._rows[length][0]
        return value

    def insert(self, value: int, tag: int = 0) -> tuple[int, int]:
        """Add a vector with a tag, and return both `reduced`. The first is 0 if nothing is new."""
        rest, tag = self.reduced(value, tag)
        if rest:
            self._rows[rest.bit_length()] = rest, tag
            self._pivots |= 1 << (rest.bit_length() - 1)
        return rest, tag

    def add(self, value: int, number: int | None = None) -> int:
        """Add a vector whose tag is the bit of its number, by default its place in the order.

        Return 0 if it is independent, and else the mask of a set of vectors that XOR to zero.
        """
        rest, members = self.insert(value, 1 << (self._count if number is None else number))
        self._count += 1
        return 0 if rest else members

    def sources(self, value: int) -> int:
        """Return the tag of a member: after `add`, the mask of the vectors that XOR to it."""
        return self.reduced(value)[1]


class AffineBasis:
    """Independent vectors, picked as they come. Bit 0 stands for a constant and is left out.

    >>> basis = AffineBasis()
    >>> [basis.coordinates(vector) for vector in (0b010, 0b111, 0b100)], basis.members
    ([1, 2, 3], [2, 6])

    `members` lists the vectors picked. Above, the third vector is the XOR of members 0 and 1, apart
    from the constant, so its coordinates are 0b11.
    """

    def __init__(self) -> None:
        self.members: list[int] = []
        self._span = Span()

    def coordinates(self, vector: int) -> int:
        """Return the mask of the members that XOR to a vector. If none do, it becomes a member."""
        own = 1 << len(self.members)
        rest, others = self._span.insert(vector & ~1, own)
        if not rest:
            return others ^ own
        self.members.append(vector & ~1)
        return own


def dependencies(vectors: Iterable[tuple[int, int]]) -> list[int]:
    """Return a basis of the sets of numbered vectors that XOR to zero, as masks of their numbers.

    Each set is one vector, and independent ones from before it.
    """
    span = Span()
    return [members for number, value in vectors if (members := span.add(value, number))]
