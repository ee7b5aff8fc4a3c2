"""The order in which to take factors out of cubes, so that their OR or XOR takes few ANDs.

In go cubes, each a tuple of signed literals. Out come the same cubes with their literals reordered,
for `verification.measured.formulas.factored`, which factors them from the left. All cubes that
start with x or NOT x become one *choice* there, "P if x, else Q", which takes one AND. The same is
then done inside P and Q. The AND of two variables also serves every cube that ends in them,
whatever their signs. So the order of the literals decides how many ANDs are shared.

`cuts.py` and `planning.py` call `ordered`. A formula in CNF is the negated OR of its negated
clauses, so it is ordered here too.

The search first puts the commonest variables in front (`_commonest_first`). It then anneals: it
moves single literals at random, and keeps each move that costs nothing and now and then one that
costs an AND. A `_Tree` counts the ANDs on the way. Here both cubes come to start with variable 3:

>>> ordered([(1, 2, 3), (-3, 4, 5)], exclusive=False, work=0, seed=0)
((3, 1, 2), (-3, 4, 5))
"""

from __future__ import annotations

import random
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from groverkit.verification.measured.formulas import Cube

_MOVES_PER_CUBE = 400  # at default effort
_WORK = 270_000  # a limit on the moves times the literals of the longest cube, at default effort
_LONGEST = 32  # there is no annealing if a cube has more literals
_SETBACK = 0.04  # the chance of taking a move that costs one more AND. It falls to 0.
_DEEPEST = 100  # literals of a cube, past which `factored` takes out no more factors


def ordered(cubes: Sequence[Cube], exclusive: bool, work: float, seed: int) -> tuple[Cube, ...]:
    """Return each cube with its literals in a good order.

    The cubes are to be joined by XOR if `exclusive` is set, and otherwise by OR. `work` scales the
    number of random moves, and `seed` fixes them.
    """
    greedy = _commonest_first(cubes)
    longest = max(map(len, cubes))
    if not 2 <= longest <= _LONGEST:
        return tuple(greedy)
    moves = int(work * min(_MOVES_PER_CUBE * (len(cubes) - 2), _WORK / longest))
    tree, rng, current = _Tree(exclusive), random.Random(seed), list(greedy)
    greedy_cost = cost = sum(tree.change(cube, 1) for cube in current)
    for move in range(moves):
        place = int(rng.random() * len(current))
        old = current[place]
        source, destination = (int(rng.random() * len(old)) for _ in range(2))
        if source == destination:
            continue
        rest = old[:source] + old[source + 1 :]
        new = (*rest[:destination], old[source], *rest[destination:])
        extra_ands = tree.change(old, -1) + tree.change(new, 1)
        if extra_ands <= 0 or (extra_ands == 1 and rng.random() < _SETBACK * (1 - move / moves)):
            current[place], cost = new, cost + extra_ands
        else:
            tree.change(new, -1)
            tree.change(old, 1)
    return tuple(current if cost < greedy_cost else greedy)


def _commonest_first(cubes: Sequence[Cube]) -> list[Cube]:
    """Return the cubes ordered greedily, so that many start with the same variables.

    The commonest variable goes to the front of every cube that has it, and so on among the cubes
    that are left. Cubes that now start with the same literal form a group, in which the next place
    is filled in the same way.
    """
    result = list(cubes)
    # Each entry is a group of cubes, by their places, and how many first literals they share.
    waiting = [(list(range(len(cubes))), 0)]
    while waiting:
        places, depth = waiting.pop()
        if len(places) < 2 or depth > _DEEPEST:
            continue
        having: dict[int, set[int]] = defaultdict(set)  # for each variable, the cubes that have it
        for place in places:
            for literal in result[place][depth:]:
                having[abs(literal)].add(place)
        while having:
            commonest = max(having, key=lambda variable: len(having[variable]))
            parts: dict[int, list[int]] = defaultdict(list)
            for place in sorted(having.pop(commonest)):
                head, tail = result[place][:depth], result[place][depth:]
                tail = tuple(sorted(tail, key=lambda literal: abs(literal) != commonest))
                result[place] = head + tail
                parts[tail[0]].append(place)
                for other in {*map(abs, tail)} - {commonest}:
                    having[other].remove(place)
                    if not having[other]:
                        del having[other]
            waiting += [(part, depth + 1) for part in parts.values()]
    return result


class _Tree:
    """Counts the ANDs that some ordered cubes take once factored, as cubes come and go.

    A *choice* is named by its *head*, the literals before it, and by its variable. It takes an AND
    unless its cubes all end there. In an OR, joining the choices under one head takes an AND for
    each but the first. In an XOR that is free.
    """

    def __init__(self, exclusive: bool) -> None:
        self._join_cost = 0 if exclusive else 1
        # For each choice, the rest of each cube that goes through it.
        self._tails: dict[tuple[Cube, int], list[Cube]] = defaultdict(list)
        self._choices: Counter[Cube] = Counter()  # how many choices each head has
        self._ands: Counter[Hashable] = Counter()  # how many choices use each AND: see `_product`

    def change(self, cube: Cube, step: int) -> int:
        """Add a cube or, with a step of -1, take it out. Return how many more ANDs there are."""
        more = 0
        # What a count stands at just after its first member has come, or its last one has gone.
        edge = 1 if step > 0 else 0
        for place, literal in enumerate(cube):
            head, tail = cube[:place], cube[place + 1 :]
            choice = head, abs(literal)
            tails = self._tails[choice]
            before = _product(choice, tails)
            if step > 0:
                tails.append(tail)
            else:
                tails.remove(tail)
            if len(tails) == edge:  # the choice has just come or gone
                self._choices[head] += step
                if self._choices[head] > edge:  # and there is another one to join it with
                    more += self._join_cost * step
            if (after := _product(choice, tails)) != before:
                self._ands[before] -= 1
                self._ands[after] += 1
                if before is not None and not self._ands[before]:
                    more -= 1  # that AND has lost its last user
                if after is not None and self._ands[after] == 1:
                    more += 1  # this one is new
        return more


def _product(choice: tuple[Cube, int], tails: list[Cube]) -> Hashable:
    """Return a key for the AND that a choice takes, or None if it takes none.

    `tails` has, for each cube of the choice, the literals after the choice's variable. Choices that
    need only the AND of the same two variables get the same key, so that AND is counted once.
    """
    if len(tails) == 1 and len(tails[0]) == 1:
        return frozenset((choice[1], abs(tails[0][0])))
    return choice if any(tails) else None
