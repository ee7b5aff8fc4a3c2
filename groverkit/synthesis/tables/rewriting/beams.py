"""The arrays of one search, and the way from a row of them back to a table and its steps.

`search.py` looks for toggles and sign flips that make a truth table simple. Its *beam* at some cost
is the simplest tables reached for that many gates, each as a row of integers (see `states.py`).
`Beams` owns these arrays and calls the two kernels in turn: `offer_moves` scores the moves of a
beam, and `advance` makes the best moves into the next. `stop` follows a row's parents back to the
start, and returns a `Stop`: the table, with the steps that lead to it.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from groverkit.synthesis.constructions.products import sign_cost
from groverkit.synthesis.tables.rewriting import moves, scoring, simplicity, states
from groverkit.synthesis.tables.rewriting.advancing import advance
from groverkit.synthesis.tables.rewriting.scoring import LANES, MIN_VARS
from groverkit.synthesis.tables.rewriting.simplicity import MAX_VARS, Weights
from groverkit.synthesis.tables.rewriting.states import LIVE, SPENT, TABLE, TAG, WIRE
from groverkit.synthesis.tables.rewriting.steps import SIGN, Rewrite

_MIN_WIDTH = 64  # states that a beam has room for, once enough wires have dropped out
_WAITING = 2  # moves in a heap for each place in its beam
_FAR_FROM_END = 8  # live slots
_UNIT = 64  # the scale of a score without crowding
_CACHE_LINE = 64  # bytes
_Number = TypeVar("_Number", bound=np.generic)


class Stop(NamedTuple):
    """A point that the search has reached: some steps, and the truth table that they leave.

    `cost` is about how many two-qubit gates it takes to make and undo the steps. `columns` is the
    state's row without its table (see `states.py`), from which another search can go on. For a
    function of n variables, the clean wires that took products are numbered from n up, with gaps.
    """

    table: int
    steps: tuple[Rewrite, ...]
    cost: int
    columns: tuple[int, ...]

    @classmethod
    def first(cls, table: int, n: int) -> Stop:
        """Return the stop without steps, for a table of three or more variables."""
        columns = [0] * TABLE
        columns[LIVE] = columns[states.FRESH] = n
        columns[WIRE : WIRE + n] = range(n)
        return cls(table, (), 0, tuple(columns))

    @property
    def wires(self) -> tuple[int, ...]:
        """The wire of each of the table's variables."""
        return self.columns[WIRE:][: self.columns[LIVE]]


class Limits(NamedTuple):
    """What one search is given, and how large it may grow.

    `controls` is the number of further wires that must be 1 for the sign to flip. At most `clean`
    clean wires may take products, and a table may depend on at most `slots` wires at a time. A beam
    holds at most `width` states, and `effort` limits the work of scoring their moves, in the units
    of the function `effort`. Chains must cost fewer than `bound` two-qubit gates.
    """

    controls: int
    clean: int
    slots: int
    width: int
    effort: int
    bound: int


def effort(live: int) -> int:
    """Return the work of scoring the moves of a state with so many slots. A unit is about 2 ns."""
    return 1000 + math.comb(live, 3) * 40 * (3 + int(3 ** max(live - MIN_VARS, 0)))


class Beams:
    """The arrays of one search. `rows` holds the start, and then the states of all beams."""

    def __init__(self, start: Stop, limits: Limits, weights: Weights) -> None:
        self._limits, self._moves = limits, moves.moves(limits.controls)
        self._kinship = _kinship(limits.controls)
        live = len(start.wires)  # a search with more slots may have made the start
        slots = max(limits.slots, live, MIN_VARS)
        width = min(max(2 * limits.effort // effort(live), _MIN_WIDTH), limits.width)
        least = -(-limits.effort // width)  # so that no beam grows wider
        sizes = range(slots + 1)
        self._efforts = np.array(
            [max(effort(min(k + bool(limits.clean), limits.slots)), least) for k in sizes]
        )
        self._scales = np.array([_UNIT * (100 + weights.crowding) ** k // 100**k for k in sizes])

        count = width * max(limits.bound - start.cost, 1) + 1
        self.rows = np.empty((count, TABLE + (1 << slots >> simplicity.WORD_VARS)), np.int64)
        first = [*start.columns, *simplicity.words(start.table, live)]
        self.rows[0, : len(first)] = first
        self._end, self._stops = 1, {0: start}

        # Many moves lead to tables seen before, so a heap is larger than a beam. Its size is odd.
        self._heaps = np.zeros((states.RING, 2, _WAITING * width + 1 | 1), np.int64)
        self._heaps[:, 0] = states.EMPTY
        self._heaps[0, 0, -1] = 0  # the score of the first move, which is STAY on the start
        seen = np.zeros(1 << (8 * count).bit_length(), np.int64)
        room = _aligned((3 ** (slots - simplicity.WORD_VARS) + 2 * LANES,), np.int64)
        measuring = _fitted(weights, slots), simplicity.plan(), simplicity.spread_words()
        self._shared = *measuring, self._heaps, seen, room
        self._lanes = (
            _aligned((3 ** (slots - MIN_VARS), scoring.ROWS, LANES), np.uint16),
            _aligned((scoring.ROWS, 4 * LANES), np.uint32),
            _aligned((len(self._moves.plain.quantities) + 3, LANES), np.int32),
        )
        self._trial = np.empty(self.rows.shape[1], np.int64), np.empty(2 * slots**3, np.int64)

    def advance(self, cost: int) -> range:
        """Make the states of a cost, best first, and return their places."""
        heap, first = self._heaps[cost % states.RING], self._end
        picks = heap.take(np.lexsort(heap[::-1]), axis=1)
        heap[0] = states.EMPTY
        prices = self._limits.effort, self._efforts, self._scales, self._moves.table, self._kinship
        arguments = self.rows, first, cost, picks, *prices, *self._shared, *self._trial
        self._end = advance(*arguments)
        return range(first, self._end)

    def offer_moves(self, beam: range) -> None:
        """Offer the moves of some states. Tables of one size go to the kernel together."""
        rows, places = self.rows[beam.start : beam.stop], np.arange(beam.start, beam.stop)
        live = rows[:, LIVE]
        batches = [(self._moves.plain, places, live)]
        if self._limits.clean:
            can_fill = rows[:, states.FILLED] < self._limits.clean
            can_fill &= (live < self._limits.slots) & (rows[:, states.FRESH] < states.MAX_WIRES)
            batches.append((self._moves.fills, places[can_fill], live[can_fill] + 1))
        shared = self._moves.table, self._moves.terms, *self._shared, *self._lanes
        for batch, chosen, sizes in batches:
            for n in sorted(set(sizes.tolist())):
                sized = chosen[sizes == n], max(n, MIN_VARS), self._scales[n]
                arguments = self.rows, *sized, batch.first, batch.end, batch.quantities, *shared
                scoring.offer_moves(*arguments)

    def stop(self, state: int) -> Stop:
        """Return a state, with the steps that led to it."""
        if state not in self._stops:
            row = self.rows[state]
            tag = int(row[TAG])
            parent, move = tag >> states.STATE_AT, tag & states.MOVE_MASK
            before = self.stop(parent)
            steps, cost = before.steps, before.cost
            if move != moves.STAY:
                names = [*before.wires, before.columns[states.FRESH]]
                slots = [states.slot_of.py_func(tag, i) for i in range(3)]  # type: ignore[attr-defined]
                step = self._moves.steps[move].renamed([names[slot] for slot in slots])
                steps = _followed(steps, step, self._moves.table[move, moves.KIND], names[slots[0]])
                if step.target == SIGN:
                    cost += sign_cost(step.cube.degree + self._limits.controls)
                else:
                    cost += int(row[SPENT] - self.rows[parent, SPENT])
            table = simplicity.table_of(row[TABLE:], int(row[LIVE]))
            self._stops[state] = Stop(table, steps, cost, tuple(row[:TABLE].tolist()))
        return self._stops[state]


def _followed(
    steps: tuple[Rewrite, ...], step: Rewrite, kind: int, holder: int
) -> tuple[Rewrite, ...]:
    """Return `steps` with `step` added, which comes from a move of the given `kind`.

    If that is a nested move, the earlier step that put a product on the wire `holder` is removed,
    and its product becomes the `unless` of the new step.
    """
    if kind in (moves.PLAIN, moves.FILL):
        return *steps, step
    at = max(k for k, earlier in enumerate(steps) if earlier.target == holder)
    literal = step.cube._replace(negative=step.cube.negative ^ 1 << holder)
    return *steps[:at], *steps[at + 1 :], step._replace(cube=literal, unless=steps[at].cube)


def _aligned(shape: tuple[int, ...], kind: type[_Number]) -> NDArray[_Number]:
    """Return zeros that start on a line of the processor's cache, which makes lanes faster."""
    size = math.prod(shape)
    whole = np.zeros(size + _CACHE_LINE, kind)
    return whole[-whole.ctypes.data % _CACHE_LINE // whole.itemsize :][:size].reshape(shape)


@lru_cache(maxsize=8)
def _kinship(controls: int) -> simplicity.Sums:
    """Return, by live slots, weights under which tables that differ by cheap signs measure alike.

    One good table has hundreds of such relatives, which score nearly as well and would fill the
    beam. So a beam keeps only the best of them. Z gates always count as cheap, and CZ gates while
    the end is far off. The weights are arbitrary, so that other tables seldom measure alike.
    """
    weights = np.array([[3 ** (k + 20) % 1_000_003 for k in range(MAX_VARS + 1)]] * (MAX_VARS + 1))
    weights[:, : max(2 - controls, 0)] = 0
    weights[_FAR_FROM_END:, : max(3 - controls, 0)] = 0
    return weights.astype(np.int32)


@lru_cache(maxsize=64)
def _fitted(weights: Weights, n: int) -> simplicity.Sums:
    """Return a weight for every order, the last repeated, scaled down if a lane could overflow."""
    every = [*weights.orders, *[weights.orders[-1]] * MAX_VARS][: n + 1]
    largest = sum(math.comb(n, k) * 2 ** (n - k) * every[k] for k in range(n + 1))
    divisor = largest // (scoring.LARGEST // 2) + 1
    return np.array([-(-weight // divisor) for weight in every] + [0] * (MAX_VARS - n), np.int32)
