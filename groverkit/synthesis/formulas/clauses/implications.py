"""What a few neighbouring clauses rule out.

A clause appears as its failure: the product of its negated literals. An argument here has at most
three clauses, and no new clause is ever derived, so a formula is not solved.

The question is always whether some literals can be true together without failing a clause. Given
the failures a·b and (NOT b)·c, the product a·c cannot: one of the two fails, whatever b is. Those
two clauses are the *reason*, and a few rounds of unit propagation find it. `needed` uses this to
drop clauses that others imply, and `Exclusions` to tell `grouping.py` which may share a wire.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence

from groverkit.synthesis.formulas.program import Product

MAX_LITERALS = 5  # a longer clause takes no part
_MAX_CLAUSES = 3  # the most clauses in one reason
_MAX_NEIGHBOURS = 40  # the most clauses that are looked at for each literal
_MAX_REASONS = 12  # the most reasons that are returned for one product

Reason = tuple[int, ...]
"""The numbers of some clauses, of which one at least must fail."""


class Neighbours:
    """The short failures that hold each literal. `work` counts those that were looked at."""

    def __init__(self, failures: Sequence[Product]) -> None:
        self.failures = [frozenset(failure) for failure in failures]
        self.holding: dict[int, list[int]] = defaultdict(list)
        self.work = 0
        for i, failure in enumerate(failures):
            for lit in failure if len(failure) <= MAX_LITERALS else ():
                self.holding[lit].append(i)

    def reasons(self, literals: Iterable[int], without: Container[int]) -> list[Reason]:
        """Return sets of clauses, none of them in `without`, that rule out a product.

        This is unit propagation from the product's `literals`. If all literals of a failure but one
        are true, the last must be false, or that clause fails. If all are true, the clause does
        fail, and it makes a reason together with the clauses that forced those literals.
        """
        # Each literal that has been derived, with the clauses that force it unless one fails.
        known: dict[int, Reason] = dict.fromkeys(literals, ())
        found: list[Reason] = []
        recent = known.copy()  # those that the last round derived
        for _ in range(_MAX_CLAUSES):
            near = {i for lit in recent for i in self.holding[lit][:_MAX_NEIGHBOURS]}
            self.work += len(near)
            true, recent = set(known), {}
            for i in sorted(i for i in near if len(self.failures[i] - true) < 2):
                reason = {i, *(k for lit in self.failures[i] for k in known.get(lit, ()))}
                if i in without or len(reason) > _MAX_CLAUSES:
                    continue
                if self.failures[i] <= true:
                    found.append(tuple(sorted(reason)))
                elif (forced := -min(self.failures[i] - true)) not in true:
                    recent.setdefault(forced, tuple(reason))
            known |= recent
        return sorted(found, key=len)[:_MAX_REASONS]


def needed(failures: Sequence[Product], settled: Sequence[Product]) -> list[Product]:
    """Return the failures without those that a few others, or `settled` ones, rule out."""
    neighbours = Neighbours([*failures, *settled])
    dropped: set[int] = set()
    # The longest clauses are tried first, each against all that have not been dropped.
    for i in sorted(range(len(failures)), key=lambda i: -len(failures[i])):
        dropped.add(i)
        if not neighbours.reasons(failures[i], dropped):
            dropped.remove(i)
    return [failure for i, failure in enumerate(failures) if i not in dropped]


class Exclusions(Neighbours):
    """Decides which two failures may share a wire.

    `rank[i]` is the place of clause i's group in the order of groups, and the caller keeps it up to
    date. `settled` has the failures that are ruled out before any group. `relying[k]` has the
    clauses that may be sharing a wire only because clause k is checked earlier. Their groups must
    be checked again when k moves to a later group.
    """

    def __init__(
        self, failures: Sequence[Product], settled: Sequence[Product], rank: Sequence[int]
    ) -> None:
        super().__init__([*failures, *settled])
        self.rank = rank
        self.relying: dict[int, set[int]] = defaultdict(set)
        self._reasons: dict[tuple[int, int], list[Reason]] = {}

    def holds(self, i: int, j: int, rank: int) -> bool:
        """Say whether clauses `i` and `j` may share the wire of the group at `rank`.

        They may if they cannot both fail, unless a clause of an earlier group fails too.
        """
        key = (i, j) if i < j else (j, i)
        if key not in self._reasons:
            self._reasons[key] = self._found(i, j)
        for reason in self._reasons[key]:
            for k in reason:
                if self.rank[k] >= rank:
                    break
            else:
                return True
        return False

    def _found(self, i: int, j: int) -> list[Reason]:
        """Return the reasons that rule out both clauses failing. An empty one needs no clause."""
        first, second = self.failures[i], self.failures[j]
        if max(len(first), len(second)) > MAX_LITERALS:
            return []
        if any(-lit in second for lit in first):
            return [()]
        found = self.reasons(first | second, (i, j))
        # The settled clauses come last and have no rank. They hold anyway, so they are left out.
        found = [tuple(k for k in reason if k < len(self.rank)) for reason in found]
        for reason in found:
            for k in reason:
                self.relying[k].add(i)
        return found
