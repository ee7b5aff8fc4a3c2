"""Local rewriting of clauses: subsumption, and parity and exactly-one constraints.

Each rule looks at a few clauses and applies once. Nothing is propagated, so a formula is never
solved here. A clause appears as its failure: the product of its negated literals. `planner.py`
calls `recognise` before it puts the remaining clauses in groups.

A clause is *subsumed*, and dropped, if a part of it is a clause too. A family of clauses that
spells a parity, or "exactly one of these", becomes a few *sums*: XORs of products that must be 0.
The failures a·b and (NOT a)·(NOT b) become the sum a XOR b XOR 1, where the empty product is 1:

>>> recognise([(1, 2), (-1, -2)]).sums
[[(1,), (2,), ()]]
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from groverkit.synthesis.formulas.program import Product

_SUBSETS_UP_TO = 6  # a longer clause is only checked for being subsumed by a single literal
_ONE_HOT_UP_TO = 24  # the most literals in an "exactly one" that is recognised


class Recognised(NamedTuple):
    """The formula holds where each of `sums` is 0 and no product of `rest` is true.

    `settled` are the failures that the sums rule out.
    """

    sums: list[list[Product]]
    settled: list[Product]
    rest: list[Product]


def recognise(failures: Iterable[Product]) -> Recognised:
    """Drop subsumed clauses, and replace each known family of clauses by a few sums."""
    known = dict.fromkeys(failures)
    kept = [f for f in known if not any(part in known for part in _parts(f))]
    sums: list[list[Product]] = []
    settled: dict[Product, None] = {}
    # A parity of n variables is spelt by 2^(n - 1) failures: all assignments with an odd number of
    # ones, or all with an even number. So sort the failures by their variables and by that oddness.
    families: dict[tuple[Product, int], list[Product]] = defaultdict(list)
    for failure in kept:
        families[tuple(map(abs, failure)), sum(lit > 0 for lit in failure) & 1].append(failure)
    for (variables, odd), family in families.items():
        if len(variables) > 1 and len(family) == 1 << (len(variables) - 1):
            sums.append([*((v,) for v in variables), *[()] * (not odd)])
            settled.update(dict.fromkeys(family))
    # "Exactly one" is spelt by a clause "at least one", and a clause "not both" for each two.
    for failure in kept:
        if 2 < len(failure) <= _ONE_HOT_UP_TO and failure not in settled:
            literals = [-lit for lit in failure]
            if all(pair in known for pair in combinations(literals, 2)):
                sums += _exactly_one(literals)
                settled.update(dict.fromkeys([failure, *combinations(literals, 2)]))
    return Recognised(sums, list(settled), [f for f in kept if f not in settled])


def _parts(failure: Product) -> Iterable[Product]:
    """Return the shorter products within a failure that are looked up to see if it is subsumed."""
    largest = len(failure) - 1 if len(failure) <= _SUBSETS_UP_TO else 1
    return (part for size in range(largest + 1) for part in combinations(failure, size))


def _exactly_one(literals: list[int]) -> list[list[Product]]:
    """Return sums that are all 0 just where exactly one of the literals is true.

    They say that an odd number are true, and that no two in the same half of the list are. That
    rules out three or more, since two of those would share a half.
    """
    if len(literals) == 3:  # a XOR b XOR c XOR abc is 1 just where exactly one is true
        return [[*((lit,) for lit in literals), tuple(literals), ()]]
    middle = len(literals) // 2
    halves = literals[:middle], literals[middle:]
    sums: list[list[Product]] = [
        [(a, half[k]) for a in half[:k]] for half in halves for k in range(1, len(half))
    ]
    if len(literals) == 4:  # an odd number leaves no room for both pairs
        sums = [sums[0] + sums[1]]
    return [*sums, [*((lit,) for lit in literals), ()]]
