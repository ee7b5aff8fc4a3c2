"""Showing that two lists of conditions have the same AND, a few neighbours at a time.

Synthesis merges and reorders a formula's clauses, so the circuit tests other conditions than the
formula has. Each condition on either side must follow from the other side. Linear algebra settles
most. For the rest we ask a cut about the conditions that read the same few inputs. Here the clauses
(a OR b) and (a OR NOT b) have been merged into a:

>>> network = Network(num_vars=2, fair=0, work=1000)
>>> a, b = network.inputs
>>> clauses = [network.all_of([a ^ 1, b ^ 1]) ^ 1, network.all_of([a ^ 1, b]) ^ 1]
>>> same_conjunction(network, [a], clauses), same_conjunction(network, [a, b], clauses)
(True, False)

A *cut* decides a small claim from the few ANDs just beneath it, by a truth table or a SAT solver
(see `cuts.py`). Conditions are signals of a `Network`, for which `^ 1` is negation.

An *atom* is an input or an AND, a signal is an XOR of atoms, and its *support* is the mask of the
inputs that it depends on. `same_conjunction` takes three steps, each for what the last one left:

1. `_unsettled` treats the premises as linear equations over the atoms.
2. For each of our conditions, one small cut covers the conditions within its support.
3. `_Index.follow` tries the premises that share an input with a claim, and then all of them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from groverkit.logic.bits import set_bits
from groverkit.logic.linear import Span
from groverkit.verification.equivalence.cuts import cuts
from groverkit.verification.equivalence.network import Network
from groverkit.verification.symbolic.signals import factors

_LOCAL = 400  # atoms in a cut beneath one condition and its neighbours
_WIDE = 4000  # atoms in the last cut, beneath all conditions that are left
_WIDER_BY = 8  # further atoms in that cut for each premise
_NEIGHBOURS = 400  # the most premises of a local cut
_PASSES = 4  # the most passes over the network in `_unsettled`


def same_conjunction(network: Network, ours: Sequence[int], theirs: Sequence[int]) -> bool:
    """Return True if the AND of the signals `ours` is shown to equal the AND of `theirs`.

    False means only that no proof was found. Both directions must be shown. Each condition of
    `theirs` is called a *goal*, and joins the set `reached` once it is shown to follow from `ours`.
    Each condition of `ours` must follow from the goals; `doubtful` holds those for which linear
    algebra alone did not show that.
    """
    conditions, goals = network.conjuncts(ours), network.conjuncts(theirs)
    wanted, reached = set(goals), set(goals) & set(conditions)
    if len(reached) == len(goals) == len(conditions):
        return True
    doubtful = set(_unsettled(network, goals, [c for c in conditions if c not in wanted]))
    missing = _unsettled(network, conditions, [goal for goal in goals if goal not in reached])
    if not doubtful and not missing:
        return True
    reached = wanted - set(missing)
    index = _Index(network, [*goals, *conditions])
    unexplained = []  # doubtful conditions that no local cut derives from the goals
    for condition in conditions:
        reached.add(condition)
        near = [other for other in index.within(condition) if other in wanted or other in reached]
        # Skip a condition that needs no proof itself, and is no help with a goal.
        if condition not in doubtful and (condition in wanted or reached.issuperset(near)):
            continue
        for cut in cuts(network, near, _LOCAL):
            # One direction: the goals nearby, from what is known to follow from ours.
            claims = [goal for goal in near if goal not in reached]
            shown = cut.implied([other for other in near if other in reached], claims)
            reached.update([goal for goal, holds in zip(claims, shown) if holds])
            # The other direction: this condition, from the goals nearby.
            given = [goal for goal in near if goal in wanted]
            if condition not in doubtful or all(cut.implied(given, [condition])):
                break
        else:
            if condition in doubtful:
                unexplained.append(condition)
    missing = [goal for goal in goals if goal not in reached]
    return index.follow(wanted, unexplained) and index.follow(reached, missing)


def follows(network: Network, premises: Sequence[int], claims: Sequence[int], most: int) -> bool:
    """Return True if some cut of up to about `most` atoms shows all claims from the premises."""
    tried = cuts(network, [*claims, *premises], most)
    return any(all(cut.implied(premises, claims)) for cut in tried)


class _Index:
    """Finds the conditions that read the same inputs as a given one.

    `_using` lists each condition under all of its inputs. `_by_rarest` lists it only under its
    least used input, or under 0 if it has none, so that `within` has few to go through.
    """

    def __init__(self, network: Network, signals: Sequence[int]) -> None:
        self._network = network
        self._supports = {signal: network.support(signal) for signal in signals}
        self._using: dict[int, list[int]] = defaultdict(list)
        for signal, support in self._supports.items():
            for variable in set_bits(support):
                self._using[variable].append(signal)
        self._by_rarest: dict[int, list[int]] = defaultdict(list)
        for signal, support in self._supports.items():
            rarest = min(set_bits(support), key=lambda v: len(self._using[v]), default=0)
            self._by_rarest[rarest].append(signal)

    def within(self, signal: int) -> list[int]:
        """Return the conditions that depend on no other inputs than this one, itself too."""
        support = self._supports[signal]
        near = (other for v in set_bits(support | 1) for other in self._by_rarest[v])
        return [other for other in near if self._supports[other] | support == support]

    def follow(self, premises: set[int], claims: Sequence[int]) -> bool:
        """Show claims from the premises that share an input with them, or else from all."""
        known, left = set(premises), []
        for claim in claims:
            sharing = (other for v in set_bits(self._supports[claim]) for other in self._using[v])
            near = list(dict.fromkeys(other for other in sharing if other in known))
            if len(near) <= _NEIGHBOURS and follows(self._network, near, [claim], _LOCAL):
                known.add(claim)
            else:
                left.append(claim)
        everything = [signal for signal in self._supports if signal in known]
        most = _WIDE + _WIDER_BY * len(known)
        return not left or follows(self._network, everything, left, most)


def _unsettled(network: Network, premises: Iterable[int], claims: Sequence[int]) -> list[int]:
    """Return the claims that are not found to be 1 wherever all premises are.

    This uses linear algebra and ANDs with known operands. It guesses nothing, so it is quick.
    """
    # The span holds signals that are known to be 0.
    equations, left = Span(), list(claims)
    for premise in premises:
        equations.insert(premise ^ 1)
    for _ in range(_PASSES if left else 0):
        count = equations.rank
        _propagate(network, equations)
        # A claim is shown once the equations reduce its negation to 0.
        left = [claim for claim in left if equations.canonical(claim ^ 1)]
        if not left or equations.rank == count:
            break
    return left


def _propagate(network: Network, equations: Span) -> None:
    """Add to `equations`, which spans the signals known to be 0, what follows from each AND.

    An AND that the equations reduce to a constant or to one operand equals that. If an AND is known
    to be 1, so are its operands. Two ANDs whose operands reduce to the same set are equal.
    """
    first = network.num_vars + 1  # the number of the first atom that is an AND
    seen: dict[frozenset[int], int] = {}
    for number, operands in enumerate(network.operands[first:], first):
        atom = 1 << number
        reduced = factors(map(equations.canonical, operands))  # None if the AND must be 0
        if reduced is None or len(reduced) < 2:
            equations.insert(atom ^ (0 if reduced is None else min(reduced, default=1)))
        elif equations.canonical(atom) == 1:
            for operand in reduced:
                equations.insert(operand ^ 1)
        else:
            equations.insert(atom ^ seen.setdefault(reduced, atom))
