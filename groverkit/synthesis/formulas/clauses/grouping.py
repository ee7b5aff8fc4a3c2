"""Groups of clauses that share one ancilla, and products of two literals that clauses share.

In go the clauses, each as its *failure*: the product that is true where the clause is false. Out
come groups of failures, in order. A group's failures are XORed onto one wire, which must stay 0.

Two failures on one wire would cancel. So two may share a group only if they hold opposite literals,
as a·b and (NOT a)·c do, or if together they would also fail a clause of an earlier group. The first
group with any failure then has exactly one. A group's place in the order is its *rank*.

A *pair* is a product of two literals that is computed once, on a wire of its own, for all the
clauses over those variables.

`ladder.py` makes a `Grouping`, in which each clause starts in a group of its own. It then calls
`settle` for a greedy start, and `anneal` for simulated annealing with a bounded amount of work. A
move either takes a clause to another group (`_regroup`), or makes or drops a pair (`toggle`).
`selectors.cost` prices each group, and `implications.Exclusions` says which clauses may share one.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

from groverkit.synthesis.formulas import selectors
from groverkit.synthesis.formulas.clauses.implications import MAX_LITERALS, Exclusions
from groverkit.synthesis.formulas.program import Product
from groverkit.synthesis.formulas.selected_products import Term

_AND_GATES = 3  # two-qubit gates that join one more group to the others, or that compute a pair
_MAX_GROUP = 6  # the most clauses in a group
_MAX_SUPPORT = 13  # the most variables in a group
_MAX_USERS = 64  # no pair is tried on two variables that more clauses than this share
_WIRE_PRICE = 0.3  # what the ancilla of a pair is taken to cost, in gates
_PAIR_MOVES = 0.1  # the share of moves that make or drop a pair
_FAR_MOVES = 0.03  # the share of a clause's moves that go to any group at all
_SWAPS = 0.25  # the share of a clause's moves that push out another which could have stayed
_TO_OPPOSITE = 0.85  # of a long clause's moves, the share towards one with an opposite literal
_LOOKS = 3  # groups that are tried as the new home of a clause that is pushed out
_CACHED_COSTS = 1 << 15  # groups whose cost is remembered
# The work that is charged for pricing a clause of each length, times the clauses in its group.
_EFFORT = {3: 2, 4: 3, 5: 7}

_Groups = dict[int, tuple[int, ...]]  # clauses, by the rank of their group


class Grouping:
    """The groups and pairs so far. At first, each failure is a group of its own.

    `settled` are failures that other checks rule out before all groups. The wires of pairs are
    numbered from `first`.

    A clause is known by its index in `failures`. `rank[i]` is the group of clause i, and `terms[i]`
    is its failure together with the pairs that it may read. `members[k]` has the clauses of group
    k, which may be none, and `costs[k]` its gates. `pairs` is an ordered set.
    """

    def __init__(self, failures: Sequence[Product], settled: Sequence[Product], first: int) -> None:
        self.failures, self.first = failures, first
        self.terms = [Term(failure) for failure in failures]
        self.pairs: dict[Product, None] = {}
        self._spent = 0
        self._cost_cache: dict[tuple[Term, ...], int] = {}
        self.rank = list(range(len(failures)))
        self.members: list[tuple[int, ...]] = [(i,) for i in self.rank]
        self.costs = [self._cost(group) for group in self.members]
        self._exclusions = Exclusions(failures, settled, self.rank)
        self._pair_numbers: dict[Product, int] = {}
        # The clauses that hold each literal, and each two variables. Only the `_short` clauses are
        # listed, since the longer ones stay in groups of their own.
        self._with_literal: dict[int, list[int]] = defaultdict(list)
        self._over_variables: dict[Product, list[int]] = defaultdict(list)
        self._short = [i for i, f in enumerate(failures) if len(f) <= MAX_LITERALS]
        for i in self._short:
            for lit in failures[i]:
                self._with_literal[lit].append(i)
            for a, b in combinations(failures[i], 2):
                self._over_variables[abs(a), abs(b)].append(i)

    @property
    def cost(self) -> int:
        """The two-qubit gates that compute and join the pairs and groups."""
        return sum(self.costs) + _AND_GATES * len(self.pairs)

    @property
    def work(self) -> int:
        """The work so far, in units of about one move that is refused at once."""
        return self._spent + self._exclusions.work // 8

    def groups(self) -> list[tuple[Term, ...]]:
        """Return the groups in order."""
        return [tuple(self.terms[i] for i in group) for group in self.members if group]

    def settle(self, rng: random.Random) -> None:
        """Give each clause a few chances to join a group where that costs no more."""
        for i in self._short * 3:
            self._regroup(i, 0, rng)

    def anneal(self, work: float, heat: float, max_pairs: int, rng: random.Random) -> None:
        """Improve the groups and pairs by random moves, until `work` more units are spent.

        At first, a move that adds `heat` gates is accepted about one time in four. That allowance
        falls to zero as the work is used up. No pair is made once there are `max_pairs`.
        """
        start, step = self.work, 0
        while self._short and (done := self.work - start) < work:
            # The random factor is from 0 to 4.5. It takes no exp, so all machines agree on it.
            slack = heat * (1 - done / work) * (1 / (rng.random() + 0.1) - 0.909) / 2
            i, step = self._short[step % len(self._short)], step + 1
            self._spent += 1
            if max_pairs and rng.random() < _PAIR_MOVES:
                pair = tuple(sorted(rng.sample(self.failures[i], 2), key=abs))
                users = len(self._over_variables[abs(pair[0]), abs(pair[1])])
                if 1 < users <= _MAX_USERS and (pair in self.pairs or len(self.pairs) < max_pairs):
                    self.toggle(pair, slack)
            else:
                self._regroup(i, slack, rng)

    def pairs_by_worth(self) -> list[Product]:
        """Return the pairs, first those that save the fewest gates."""
        return sorted(self.pairs, key=lambda pair: self.toggle(pair, -float("inf")))

    def toggle(self, pair: Product, slack: float = float("inf")) -> float:
        """Make a pair, or drop it if it exists, unless that adds more than `slack` gates.

        Return the gates that the change adds, whether or not it was made. The pair's wire is
        counted as a fraction of a gate.
        """
        (a, b), number = pair, self._pair_numbers.setdefault(pair, len(self._pair_numbers))
        before = {j: self.terms[j] for j in self._over_variables[abs(a), abs(b)]}
        # Add the pair to each clause over its variables, or remove it, and then price their groups.
        for j, (product, pairs) in before.items():
            self.terms[j] = Term(
                product, tuple(sorted({*pairs} ^ {(a, b, self.first + 1 + number)}))
            )
        costs, change = self._change({self.rank[j]: self.members[self.rank[j]] for j in before})
        added = change + (_AND_GATES + _WIRE_PRICE) * (-1 if pair in self.pairs else 1)
        if added > slack:
            for j, term in before.items():
                self.terms[j] = term
            return added
        for k, cost in costs.items():
            self.costs[k] = cost
        if pair in self.pairs:
            del self.pairs[pair]
        else:
            self.pairs[pair] = None
        return added

    def _cost(self, group: tuple[int, ...]) -> int:
        """Return the gates that compute a group of clauses and join it to the others."""
        terms = tuple([self.terms[i] for i in group])
        if terms not in self._cost_cache:
            if len(self._cost_cache) > _CACHED_COSTS:
                self._cost_cache.clear()
            self._cost_cache[terms] = selectors.cost(terms) + _AND_GATES * bool(terms)
            self._spent += len(terms) * sum(_EFFORT.get(len(t.product), 1) for t in terms)
        return self._cost_cache[terms]

    def _change(self, groups: _Groups) -> tuple[dict[int, int], int]:
        """Return the new cost of each changed group, and the gates that they add in all."""
        costs = {k: self._cost(group) for k, group in groups.items()}
        return costs, sum(cost - self.costs[k] for k, cost in costs.items())

    def _clashes(self, i: int, group: Iterable[int], rank: int) -> list[int]:
        """Return the clauses of `group` with which clause `i` may not share a wire at `rank`."""
        return [j for j in group if not self._exclusions.holds(i, j, rank)]

    def _near(self, i: int, rng: random.Random) -> int:
        """Return a group that may suit a clause: as a rule, one with an opposite literal."""
        lit, luck = rng.choice(self.failures[i]), rng.random()
        opposite = luck < (_TO_OPPOSITE if len(self.failures[i]) > 2 else 0.5)
        neighbours = self._with_literal[-lit if opposite else lit]
        if neighbours and luck > _FAR_MOVES:
            return self.rank[rng.choice(neighbours)]
        return rng.randrange(len(self.rank))

    def _proposal(self, i: int, rng: random.Random) -> _Groups:
        """Pick a move for clause `i`, and return the new members of each group that it changes.

        The clause may push one other out of its new group, which then needs a home too. The result
        is empty if the move cannot be made.
        """
        old, new = self.rank[i], self._near(i, rng)
        if new == old or len(clashing := self._clashes(i, self.members[new], new)) > 1:
            return {}
        if not clashing and self.members[new] and rng.random() < _SWAPS:
            clashing = [rng.choice(self.members[new])]
        changes = {old: tuple(j for j in self.members[old] if j != i)}
        changes[new] = tuple(sorted([i, *(j for j in self.members[new] if j not in clashing)]))
        for j in clashing:
            for home in (*(self._near(j, rng) for _ in range(_LOOKS)), old):
                group = changes.get(home, self.members[home])
                if home != new and not self._clashes(j, group, home):
                    return changes | {home: tuple(sorted([j, *group]))}
            return {}
        return changes

    def _regroup(self, i: int, slack: float, rng: random.Random) -> None:
        """Try to move clause `i`. Keep the move if it is sound and adds at most `slack` gates."""
        changes = self._proposal(i, rng)
        for group in changes.values():
            support = {abs(lit) for j in group for lit in self.failures[j]}
            if len(group) > _MAX_GROUP or (len(group) > 1 and len(support) > _MAX_SUPPORT):
                return
        costs, change = self._change(changes)
        if not changes or change > slack:
            return
        before = {k: self.members[k] for k in changes}
        # A clause that moves to a later group may have been what let two others share a wire. So
        # their groups are checked again, along with the changed ones.
        later = [j for k, group in changes.items() for j in group if self.rank[j] < k]
        self._assign(changes)
        affected = {self.rank[j] for moved in later for j in self._exclusions.relying[moved]}
        pairs = (pair for k in affected | set(changes) for pair in combinations(self.members[k], 2))
        self._spent += len(affected) // 4
        if all(self._exclusions.holds(a, b, self.rank[a]) for a, b in pairs):
            for k, cost in costs.items():
                self.costs[k] = cost
        else:
            self._assign(before)

    def _assign(self, groups: _Groups) -> None:
        for k, group in groups.items():
            self.members[k] = group
            for i in group:
                self.rank[i] = k
