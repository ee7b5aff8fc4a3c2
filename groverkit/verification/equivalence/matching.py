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
2. `_settle_locally` makes, for each of our conditions, small cuts of those within its support.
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

    False means only that no proof was found. Both lists are first opened into their smallest
    conjuncts. Ours are called the *conditions*, and theirs the *goals*. Two things must be shown:

    - Each goal follows from the conditions. Those that are not yet shown to are the `open_goals`.
    - Each condition follows from the goals. Those not yet shown to are the `open_conditions`.

    Each of the three steps shortens these two lists, and the proof is complete when both are empty.
    """
    conditions, goals = network.conjuncts(ours), network.conjuncts(theirs)
    all_goals = set(goals)
    shared = all_goals & set(conditions)  # on both sides, so there is nothing to show
    if len(shared) == len(goals) == len(conditions):
        return True

    open_conditions = _unsettled(network, goals, [c for c in conditions if c not in shared])
    open_goals = _unsettled(network, conditions, [goal for goal in goals if goal not in shared])
    if not open_conditions and not open_goals:
        return True

    index = _Index(network, [*goals, *conditions])
    from_ours = all_goals - set(open_goals)
    open_conditions = _settle_locally(
        network, index, conditions, all_goals, set(open_conditions), from_ours
    )
    open_goals = [goal for goal in goals if goal not in from_ours]

    return index.follow(all_goals, open_conditions) and index.follow(from_ours, open_goals)


def _settle_locally(
    network: Network,
    index: _Index,
    conditions: Sequence[int],
    goals: set[int],
    open_conditions: set[int],
    from_ours: set[int],
) -> list[int]:
    """Compare each condition with the goals that read only its inputs; return those still open.

    A condition that was merged from some clauses reads all their inputs, so they are among those
    goals. One cut then serves both directions: the clauses follow from the condition, and it
    follows from them.

    `open_conditions` are those not yet shown to follow from `goals`. `from_ours` holds the signals
    that are known to follow from `conditions`. It is changed in place: it gains each condition in
    turn, and each goal that is shown.
    """
    still_open = []
    for condition in conditions:
        from_ours.add(condition)
        near = [other for other in index.within(condition) if other in goals or other in from_ours]
        is_open = condition in open_conditions
        # Skip a condition that needs no proof, if it is a goal itself or has no open goal near it.
        if not is_open and (condition in goals or from_ours.issuperset(near)):
            continue
        for cut in cuts(network, near, _LOCAL):  # ever deeper, until the condition is settled
            # One direction: the open goals nearby, from what is known to follow from ours.
            claims = [goal for goal in near if goal not in from_ours]
            shown = cut.implied([other for other in near if other in from_ours], claims)
            from_ours.update([goal for goal, holds in zip(claims, shown) if holds])
            # The other direction: this condition, from the goals nearby.
            near_goals = [goal for goal in near if goal in goals]
            if not is_open or all(cut.implied(near_goals, [condition])):
                break
        else:
            if is_open:
                still_open.append(condition)
    return still_open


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
        # Input 0 is always looked under, since the conditions without inputs are listed there.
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

    A premise p is the linear equation p XOR 1 = 0 over the atoms, and any XOR of such equations
    holds too. So the premises a and a XOR b give NOT b by elimination alone. `_propagate` adds the
    equations that follow from the ANDs. Nothing is guessed, so this is quick.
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
