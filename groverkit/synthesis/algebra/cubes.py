"""Products of literals, which are called cubes, and quick ways to an XOR of few of them (an ESOP).

The table of a OR b has three rows that are true, but two cubes are enough: a·¬b ⊕ b.

>>> sorted(cube.literals for cube in merged(minterms([0b01, 0b10, 0b11], 2)))
[(1, -2), (2,)]

The methods that build one controlled gate for each cube start from here. `merged` shortens a list
of cubes by joining neighbours, and `pseudo_kronecker` finds a short list from a truth table. A
*mask* is a set of variables held as an integer, with bit i for variable i.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from groverkit.logic.bits import ones, set_bits


class Cube(NamedTuple):
    """The product of the variables in the mask `positive` and the negations of `negative`."""

    positive: int
    negative: int

    @property
    def support(self) -> int:
        """The mask of the variables that occur."""
        return self.positive | self.negative

    @property
    def degree(self) -> int:
        """The number of literals."""
        return self.support.bit_count()

    @property
    def wires(self) -> list[int]:
        """The variables that occur."""
        return list(set_bits(self.support))

    @property
    def literals(self) -> tuple[int, ...]:
        """The literals as numbers: k + 1 for variable k, and -(k + 1) for its negation."""
        return tuple(w + 1 if self.positive >> w & 1 else -w - 1 for w in self.wires)

    def renamed(self, names: Sequence[int] | Mapping[int, int]) -> Cube:
        """Return the cube with variable i called `names[i]`."""
        return Cube(*(sum(1 << names[i] for i in set_bits(mask)) for mask in self))


def from_literals(cubes: Iterable[Iterable[int]]) -> list[Cube]:
    """Return the cubes of an ESOP whose products are lists of numbers, as in `Cube.literals`.

    A product with both a variable and its negation is 0, and is dropped. So are pairs of equal
    products, which cancel in an XOR.
    """
    counts = Counter[Cube]()
    for cube in cubes:
        literals = set(cube)
        positive = sum(1 << (literal - 1) for literal in literals if literal > 0)
        negative = sum(1 << (-literal - 1) for literal in literals if literal < 0)
        if not positive & negative:
            counts[Cube(positive, negative)] += 1
    return [cube for cube, count in counts.items() if count & 1]


def minterms(states: Iterable[int], n: int) -> list[Cube]:
    """Return, for each input in `states`, the cube of all n variables that is 1 only there."""
    return [Cube(state, state ^ ((1 << n) - 1)) for state in states]


def support(cubes: Iterable[Cube]) -> int:
    """Return the mask of the variables that occur in any cube."""
    mask = 0
    for cube in cubes:
        mask |= cube.support
    return mask


def merged(cubes: Iterable[Cube]) -> list[Cube]:
    """Return the same ESOP, with equal cubes cancelled and those one literal apart joined.

    For any cube c and variable x, the XOR of two of c·x, c·¬x and c is the third. A joined cube
    goes back into the queue, since it may join again.
    """
    kept: dict[tuple[int, int], None] = {}  # a set that keeps its order
    # The queue is taken from its end, short cubes first. A long cube then finds a short partner
    # by dropping one of its own literals.
    queue = sorted(cubes, key=lambda cube: -cube.degree)
    while queue:
        positive, negative = queue.pop()
        if (positive, negative) in kept:
            del kept[positive, negative]
            continue
        for i in set_bits(positive | negative):
            bit = 1 << i
            # The same cube with this literal negated, and without this literal.
            opposite, absent = (positive ^ bit, negative ^ bit), (positive & ~bit, negative & ~bit)
            if opposite in kept or absent in kept:
                other, joined = (opposite, absent) if opposite in kept else (absent, opposite)
                del kept[other]
                queue.append(Cube(*joined))
                break
        else:
            kept[positive, negative] = None
    return [Cube(*cube) for cube in kept]


class _TooLarge(Exception):
    """`pseudo_kronecker` has used up its budget."""


class _Size(NamedTuple):
    """The numbers of cubes and literals in a subfunction's best ESOP, and how to expand it.

    As tuples, sizes compare by cubes first and then by literals.
    """

    cubes: int
    literals: int
    expansion: int


_POSITIVE_DAVIO, _NEGATIVE_DAVIO, _SHANNON = range(3)
_DEAR_BITS = 14  # a subtable counts once more toward the budget for each 2^14 bits


def pseudo_kronecker(table: int, n: int, budget: int) -> list[Cube] | None:
    """Return the best ESOP that expands the variables in order, or None past `budget` subtables.

    With f0 and f1 for the halves where x is 0 and 1, and d for their XOR, f is f0 ⊕ x·d, or
    f1 ⊕ ¬x·d, or ¬x·f0 ⊕ x·f1. Each subfunction takes the cheapest of these Davio and Shannon
    expansions (Drechsler, IEEE Trans. Computers 48(9), 1999).

    `table` is the truth table of f on n variables, and x is the highest of them. `best` finds the
    size of each subfunction by recursion with a cache, and `expand` then follows its choices.
    """
    memo = [{0: _Size(0, 0, 0)} for _ in range(n + 1)]  # by the number of variables
    memo[0][1] = _Size(1, 0, 0)  # the constant 1 is one cube without literals

    def halves(subtable: int, k: int) -> tuple[int, int]:
        """Return f0 and f1 for a table of k variables."""
        return subtable & ones(k - 1), subtable >> (1 << (k - 1))

    def best(subtable: int, k: int) -> _Size:
        """Return the size of the best ESOP for a table of k variables."""
        nonlocal budget
        if (known := memo[k].get(subtable)) is not None:
            return known
        budget -= 1 + (1 << k >> _DEAR_BITS)
        if budget < 0:
            raise _TooLarge
        low, high = halves(subtable, k)
        (cubes0, literals0, _), (cubes1, literals1, _) = best(low, k - 1), best(high, k - 1)
        cubes_d, literals_d, _ = best(low ^ high, k - 1)
        # A half that is multiplied by x or ¬x gains one literal in each of its cubes.
        memo[k][subtable] = _Size._make(
            min(
                (cubes0 + cubes_d, literals0 + literals_d + cubes_d, _POSITIVE_DAVIO),
                (cubes1 + cubes_d, literals1 + literals_d + cubes_d, _NEGATIVE_DAVIO),
                (cubes0 + cubes1, literals0 + literals1 + cubes0 + cubes1, _SHANNON),
            )
        )
        return memo[k][subtable]

    def expand(subtable: int, k: int, positive: int, negative: int) -> list[Cube]:
        """Return the cubes of a table of k variables, each times the literals in the two masks."""
        if not subtable or not k:
            return [Cube(positive, negative)] if subtable else []
        (low, high), bit = halves(subtable, k), 1 << (k - 1)
        # For each expansion, its two subtables, each with the positive and negative mask it adds.
        branches = (
            ((low, 0, 0), (low ^ high, bit, 0)),
            ((high, 0, 0), (low ^ high, 0, bit)),
            ((low, 0, bit), (high, bit, 0)),
        )[memo[k][subtable].expansion]
        cubes = []
        for half, as_positive, as_negative in branches:
            cubes += expand(half, k - 1, positive | as_positive, negative | as_negative)
        return cubes

    try:
        best(table, n)
    except _TooLarge:
        return None
    return expand(table, n, 0, 0)
