"""Limits on a count, which a CNF spells as one clause for each way of passing them.

"At most one of these eight" is 28 clauses, one for each pair. A counter checks the same in fewer
gates. In go the clauses, each as its *failure*: the product that is true where the clause is false.
`limits` greedily grows sets of literals of which every choice of k is a failure, and returns each
as a `Limit`, with the failures that are left over. `planner.py` then asks each limit for the steps
of its counter, by `Limit.stages`.

>>> limits(list(combinations(range(1, 9), 2)))
([Limit(literals=(1, 2, 3, 4, 5, 6, 7, 8), bound=2)], [])
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from groverkit.synthesis.formulas.program import Product, Step, Sum, flip

_CLAUSES_PER_LITERAL = 3  # with fewer, the clauses themselves are as cheap as a counter
_MAX_LITERALS = 256  # no limit is sought among more candidate literals than this
_MAX_COUNTED = 14  # literals of a counter with several bits: a wider one is slow to prove


class Limit(NamedTuple):
    """Fewer than `bound` of the literals are true."""

    literals: Product
    bound: int

    @property
    def wires(self) -> int:
        """The bits of its counter."""
        return 1 if self.bound == 2 else (self._start + len(self.literals)).bit_length()

    @property
    def _start(self) -> int:
        """Where the counter starts, so that it comes to a power of two at the bound."""
        return (1 << (self.bound - 1).bit_length()) - self.bound

    def stages(self, wires: Sequence[int]) -> Iterator[tuple[list[Step], Sum]]:
        """Return the stages of a counter on the clean `wires`, as steps and an XOR of products.

        The stages run in order. The limit holds exactly where every stage's XOR is 0 after that
        stage's steps.
        """
        if self.bound == 2:
            return self._at_most_one(wires[0])
        return self._binary_counter(wires)

    def _at_most_one(self, wire: int) -> Iterator[tuple[list[Step], Sum]]:
        """Take the literals two at a time, with the XOR of all earlier ones on `wire`.

        Until a second literal is true, that XOR is their count. Of up to three bits, two or more
        are true exactly where the XOR of their pairwise products is 1.
        """
        previous: Product = ()
        for k in range(0, len(self.literals), 2):
            current = self.literals[k : k + 2]
            bits = (*current, wire + 1) if previous else current
            yield [flip(wire, (lit,)) for lit in previous], tuple(combinations(bits, 2))
            previous = current

    def _binary_counter(self, wires: Sequence[int]) -> Iterator[tuple[list[Step], Sum]]:
        """Add each literal to a counter in one stage. The limit is passed if a high bit is set."""
        bits = [wire + 1 for wire in wires]
        steps = [flip(wire, ()) for k, wire in enumerate(wires) if self._start >> k & 1]
        for highest, lit in enumerate(self.literals, self._start + 1):
            # From the top down, a bit flips where the literal and all lower bits are 1.
            steps += [flip(wires[k], (lit, *bits[:k])) for k in range(highest.bit_length())][::-1]
        high_bits_clear = tuple(-bit for bit in bits[(self.bound - 1).bit_length() :])
        yield steps, (high_bits_clear, ())  # the empty product is 1, and negates the other


def limits(failures: Sequence[Product]) -> tuple[list[Limit], list[Product]]:
    """Return the limits that are worth a counter, and the failures that they leave.

    The failures are sorted by their *head*, which is all literals but the last. A set starts as a
    head, and takes in each of that head's last literals, its *tails*, that makes a failure with
    every choice of k - 1 literals in the set.
    """
    known = set(failures)
    rest = dict.fromkeys(failures)
    completions: dict[Product, list[int]] = defaultdict(list)
    for failure in failures:
        completions[failure[:-1]].append(failure[-1])
    found = []
    for head, tails in sorted(completions.items(), key=lambda item: -len(item[1])):
        open_tails = sorted((lit for lit in tails if (*head, lit) in rest), key=abs)
        while 2 < len(open_tails) <= _MAX_LITERALS:
            literals = list(head)
            for lit in open_tails:
                if len(head) > 1 and len(literals) >= max(_MAX_COUNTED, len(head) + 1):
                    break
                if all((*part, lit) in known for part in combinations(literals, len(head))):
                    literals.append(lit)
            open_tails = [lit for lit in open_tails if lit not in literals]
            bound, worth = len(head) + 1, _CLAUSES_PER_LITERAL * len(literals)
            covered = [failure for failure in combinations(literals, bound) if failure in rest]
            if len(covered) > worth:
                found.append(Limit(tuple(literals), bound))
                for failure in covered:
                    del rest[failure]
    return found, list(rest)
