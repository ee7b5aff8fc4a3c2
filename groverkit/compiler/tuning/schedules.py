"""The order of diffusions that succeeds most often, given what each of them costs.

Only the number of solutions is known here. One solution gives the same success wherever it is.
Several do not, so a schedule is judged by the worst of a range of arrangements.

In: the sizes of the groups, and the moves with their errors. Out: the best schedule of each length.
With two groups of four values, of which the first is cheap to diffuse, it takes most of the steps:

>>> cheap, dear = Move((0,), errors=0.01, refund=0), Move((1,), errors=0.1, refund=0)
>>> best = best_schedules(Space((4, 4), solutions=1), [cheap, dear], errors=0)[0]
>>> best.moves, round(best.ideal, 9)
((0, 0, 1, 0), 1.0)

The inputs are split into *groups*. A *move* is a query and then the diffusion of some groups, and a
*schedule* is a sequence of moves. An *arrangement* is one guess at where the solutions lie.

`proposals.py` calls `best_schedules`, a beam search that adds one move at a time and simulates each
schedule without noise. That takes few amplitudes, since all values of a group that occur in no
solution behave alike. They form one *class*, and each value that does occur is a class of its own.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from groverkit.search.block_amplitudes import Floats, classes, product_state

MOST_AMPLITUDES = 1 << 15  # of one schedule's state, over all arrangements
_WORK = 30_000  # amplitudes in a beam
_NARROWEST, _WIDEST = 8, 1000  # schedules in a beam
_MOST_STEPS = 48
_FIXED_ARRANGEMENTS = 6  # an upper bound on the arrangements that are not random
_RANDOM_ARRANGEMENTS = 6
_DECIMALS = 10  # that a score keeps, so that ties fall alike on every machine


class Move(NamedTuple):
    """A query, and then the diffusion of the `groups` with these indices.

    `errors` is the number of errors that it is expected to add. If it is the last move of a
    schedule, `refund` is subtracted from that, since held work is treated differently at the end.
    The refund may be negative.
    """

    groups: tuple[int, ...]
    errors: float
    refund: float


class Schedule(NamedTuple):
    """Moves by their number, with the least ideal success and the errors expected."""

    moves: tuple[int, ...]
    ideal: float
    errors: float


@dataclass(frozen=True)
class Space:
    """Groups of inputs that take `sizes` values, with some number of `solutions` among them."""

    sizes: tuple[int, ...]
    solutions: int

    @property
    def amplitudes(self) -> int:
        """The most numbers that one schedule's state needs."""
        each = math.prod(min(size, self.solutions + 1) for size in self.sizes)
        return each if self.solutions == 1 else each * (_RANDOM_ARRANGEMENTS + _FIXED_ARRANGEMENTS)

    def _arrangements(self) -> list[list[tuple[int, ...]]]:
        """Return the arrangements to try, each as a list of solutions: one value for each group.

        With several solutions there must be two groups. Picture the items as a grid, with a column
        for each value of the first group and a row for each value of the second.
        """
        count, sizes = self.solutions, self.sizes
        if count == 1:
            return [[(0,) * len(sizes)]]
        columns, rows = sizes
        # Crowded: fill a rectangle row by row, at its narrowest, its widest and two widths between.
        narrowest, widest = -(-count // rows), min(columns, count)
        between = (min(widest, max(narrowest, w)) for w in (columns // 2, math.isqrt(count)))
        widths = sorted({narrowest, widest, *between})
        found: list[list[tuple[int, ...]]]
        found = [[(i % width, i // width) for i in range(count)] for width in widths]
        # Spread out: go along a diagonal, and step aside whenever it comes back to its start.
        cycle = math.lcm(columns, rows)
        found.append([((i + i // cycle) % columns, i % rows) for i in range(count)])
        rng = random.Random(0)
        for _ in range(_RANDOM_ARRANGEMENTS if count > 2 else 0):
            drawn = set[tuple[int, ...]]()
            while len(drawn) < count:
                drawn.add((int(rng.random() * columns), int(rng.random() * rows)))
            found.append(sorted(drawn))
        return found

    @cached_property
    def _stacked(self) -> tuple[list[list[Floats]], Floats]:
        """For each arrangement, the even state of each group over its classes, and the signs.

        Arrangements differ in their numbers of classes. They are padded to one shape with classes
        of amplitude 0, so that all can be simulated in one array.
        """
        found = [classes(self.sizes, solutions) for solutions in self._arrangements()]
        shape = np.max([signs.shape for _, signs in found], axis=0)
        evens = [[np.pad(v, (0, k - len(v))) for v, k in zip(even, shape)] for even, _ in found]
        filled = (
            np.pad(signs, [(0, k) for k in shape - signs.shape], constant_values=1)
            for _, signs in found
        )
        return evens, np.array([*filled])

    @property
    def signs(self) -> Floats:
        """The oracle's sign, by arrangement and by each group's class."""
        return self._stacked[1]

    def even(self, groups: Sequence[int]) -> Floats:
        """Return the even state of some groups, by arrangement."""
        return np.array([product_state(even, groups) for even in self._stacked[0]])


def best_schedules(space: Space, moves: Sequence[Move], errors: float) -> list[Schedule]:
    """Return the best schedule of each length by a beam search, the most successful first.

    `errors` are those that every schedule meets. Diffusing group 0 is cheap and can be left to the
    end, so the beam keeps the states in which the other groups are most often right.
    """
    signs, chance = space.signs, space.solutions / math.prod(space.sizes)
    width = min(_WIDEST, max(_NARROWEST, _WORK // signs.size))
    marked = signs < 0
    promising = marked.any(axis=1, keepdims=True)  # right in every group but perhaps the first
    evens = [space.even(move.groups) for move in moves]
    prices, refunds = np.array([(move.errors, move.refund) for move in moves]).T

    # The beam: each schedule's moves, errors and amplitudes. The axes of `states` are the schedule,
    # the arrangement, and then one for each group.
    paths: list[tuple[int, ...]] = [()]
    states, spent = space.even(range(len(space.sizes)))[None], np.array([errors])
    group_axes = tuple(range(2, 1 + signs.ndim))
    found: list[tuple[float, Schedule]] = []
    while len(found) < _MOST_STEPS:
        # Extend every schedule by every move.
        queried = states * signs
        states = np.concatenate(
            [_diffused(queried, move.groups, even) for move, even in zip(moves, evens)]
        )
        paths = [(*path, i) for i, path in product(range(len(moves)), paths)]
        final = np.add.outer(prices - refunds, spent).ravel()  # the errors, if it ends here
        spent = np.add.outer(prices, spent).ravel()

        # Both probabilities are those of the worst arrangement.
        ideal, near = (
            (states**2 * mask).sum(group_axes).min(axis=1) for mask in (marked, promising)
        )
        gains = np.round((ideal - chance) * np.exp(-final), _DECIMALS)  # the noisy lead over chance
        best = int(np.argmax(gains))
        found.append((gains[best], Schedule(paths[best], float(ideal[best]), float(final[best]))))
        if math.exp(-final.min()) <= max(gain for gain, _ in found):
            break  # too few shots are free of errors for a longer schedule to gain more
        kept = np.argsort(-np.round(near * np.exp(-spent), _DECIMALS), kind="stable")[:width]
        states, spent, paths = states[kept], spent[kept], [paths[i] for i in kept]
    return [schedule for _, schedule in sorted(found, key=lambda entry: -entry[0])]


def _diffused(states: Floats, groups: Sequence[int], even: Floats) -> Floats:
    """Reflect each of the beam's `states` about `even`, the even state of some `groups`."""
    overlap = (even * states).sum(tuple(group + 2 for group in groups), keepdims=True)
    reflected: Floats = 2 * even * overlap - states
    return reflected
