"""The arrays of one rewriting search, and the way from a row of them back to a table and its steps.

`search.py` looks for *moves*, which are toggles and sign flips, that make a truth table simple. Its
*beam* at some cost is the simplest tables reached for that many two-qubit gates. Each such table is
a *state*: a row of integers, whose columns `states.py` defines. The variables of a state's table
are its *slots*, and those in use are *live*. To *fill* a clean wire is to put a product on it.

`Beams` owns the arrays, and the search calls its methods:

1. `offer_moves` has one kernel score all moves of a beam. The best wait in a heap for their total
   cost, each as a score and a *tag*: an integer that names the state, three slots and the move.
2. `advance` has the other kernel make the moves in one heap, which gives the next beam.
3. `stop` follows a state's tags back to the start, and returns a `Stop`: its table as an integer,
   with the steps that lead to it.

Kernels allocate nothing, so their scratch space is made here too.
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

_MIN_WIDTH = 64  # room in a beam even if the first table is large, since later ones are smaller
_WAITING = 2  # moves in a heap for each place in its beam, since many lead to tables seen before
_HASHES_PER_STATE = 8  # places in the hash table of what has been seen, at least
_FAR_FROM_END = 8  # from so many live slots on, tables that differ by CZ gates count as alike
_UNIT = 64  # a score is a measure times this, and times the penalty for the table's wires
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
    """Return the work of scoring the moves of a state with so many slots. A unit is about 2 ns.

    Every choice of three slots is scored, and past MIN_VARS each further slot triples that work.
    """
    return 1000 + math.comb(live, 3) * 40 * (3 + int(3 ** max(live - MIN_VARS, 0)))


class Beams:
    """The arrays of one search. `rows` holds the start, and then the states of all beams."""

    def __init__(self, start: Stop, limits: Limits, weights: Weights) -> None:
        self._limits, self._moves = limits, moves.moves(limits.controls)
        self._kinship = _kinship(limits.controls)
        live = len(start.wires)  # a search with more slots may have made the start
        slots = max(limits.slots, live, MIN_VARS)
        # There is room for twice the states that the effort pays for at first, since tables shrink.
        width = min(max(2 * limits.effort // effort(live), _MIN_WIDTH), limits.width)

        # By the number of live slots: what a state takes from its beam's effort, and the factor
        # from its measure to its score. No state takes so little that a beam outgrows its width.
        least_effort = -(-limits.effort // width)  # rounded up
        for_fill = 1 if limits.clean else 0  # a fill is scored on a table with one more slot
        sizes = range(slots + 1)
        self._efforts = np.array(
            [max(effort(min(k + for_fill, limits.slots)), least_effort) for k in sizes]
        )
        self._scales = np.array([_UNIT * (100 + weights.crowding) ** k // 100**k for k in sizes])

        most_states = width * max(limits.bound - start.cost, 1) + 1
        self.rows = np.empty((most_states, TABLE + (1 << slots >> simplicity.WORD_VARS)), np.int64)
        first = [*start.columns, *simplicity.words(start.table, live)]
        self.rows[0, : len(first)] = first
        self._end = 1  # the number of rows in use
        self._stops = {0: start}  # the results of `stop`, by state

        # Each heap has a row of scores and a row of tags. Its size has to be odd.
        self._heaps = np.zeros((states.RING, 2, _WAITING * width + 1), np.int64)
        self._heaps[:, 0] = states.EMPTY
        self._heaps[0, 0, -1] = 0  # the first move has the tag 0, which copies the start unchanged

        # The last arguments of the kernels, which their docstrings explain
        seen = np.zeros(1 << (_HASHES_PER_STATE * most_states).bit_length(), np.int64)
        room = _aligned((3 ** (slots - simplicity.WORD_VARS) + 2 * LANES,), np.int64)
        measuring = _fitted(weights, slots), simplicity.plan(), simplicity.spread_words()
        self._for_both = *measuring, self._heaps, seen, room
        words = _aligned((3 ** (slots - MIN_VARS), scoring.ROWS, LANES), np.uint16)
        by_order = _aligned((scoring.ROWS, 4 * LANES), np.uint32)
        values = _aligned((len(self._moves.plain.quantities) + 3, LANES), np.int32)
        self._for_scoring = words, by_order, values
        trial, tags = np.empty(self.rows.shape[1], np.int64), np.empty(2 * slots**3, np.int64)
        self._for_advancing = trial, tags

    def advance(self, cost: int) -> range:
        """Make the moves that wait for a total cost, and return the new states, best first."""
        heap, first = self._heaps[cost % states.RING], self._end
        picks = heap.take(np.lexsort(heap[::-1]), axis=1)  # sorted by score, and then by tag
        heap[0] = states.EMPTY
        self._end = advance(
            self.rows,
            first,
            cost,
            picks,
            self._limits.effort,
            self._efforts,
            self._scales,
            self._moves.table,
            self._kinship,
            *self._for_both,
            *self._for_advancing,
        )
        return range(first, self._end)

    def offer_moves(self, beam: range) -> None:
        """Score the moves of the states in `beam`, and put the best in the heaps."""
        rows, indices = self.rows[beam.start : beam.stop], np.arange(beam.start, beam.stop)
        live = rows[:, LIVE]
        # Each job is some moves, the states to try them on, and the slots of each table afterwards.
        jobs = [(self._moves.plain, indices, live)]
        if self._limits.clean:
            can_fill = rows[:, states.FILLED] < self._limits.clean
            can_fill &= (live < self._limits.slots) & (rows[:, states.FRESH] < states.MAX_WIRES)
            jobs.append((self._moves.fills, indices[can_fill], live[can_fill] + 1))
        for batch, chosen, sizes in jobs:
            for size in sorted(set(sizes.tolist())):  # the kernel takes tables of one size
                scoring.offer_moves(
                    self.rows,
                    chosen[sizes == size],
                    max(size, MIN_VARS),
                    self._scales[size],
                    batch.first,
                    batch.end,
                    batch.quantities,
                    self._moves.table,
                    self._moves.terms,
                    *self._for_both,
                    *self._for_scoring,
                )

    def stop(self, state: int) -> Stop:
        """Return the table in the row `state`, with the steps that led to it and their cost."""
        if state not in self._stops:
            row = self.rows[state]
            tag = int(row[TAG])
            parent, move = tag >> states.STATE_AT, tag & states.MOVE_MASK
            before = self.stop(parent)
            steps, cost = before.steps, before.cost
            if move != moves.STAY:
                # A move is written on the wires 0, 1 and 2, which stand for the slots of its tag.
                # The slot after the live ones is that of the wire which a fill takes.
                wire_of_slot = [*before.wires, before.columns[states.FRESH]]
                slots = [states.slot_of.py_func(tag, i) for i in range(3)]  # type: ignore[attr-defined]
                wires = [wire_of_slot[slot] for slot in slots]
                step = self._moves.steps[move].renamed(wires)
                steps = _followed(steps, step, self._moves.table[move, moves.KIND], wires[0])
                if step.target == SIGN:  # the search counts a free sign as 1, but a stop does not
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

    A *nested* move merges with the earlier step that filled the wire `holder`. With u for that
    wire, u ^= a·b and t ^= ¬u·c become the one step t ^= c·¬(a·b). So the earlier step is removed,
    ¬u is dropped from the new one, and a·b becomes its `unless`.
    """
    if kind in (moves.PLAIN, moves.FILL):
        return *steps, step
    at = max(k for k, earlier in enumerate(steps) if earlier.target == holder)
    literal = step.cube._replace(negative=step.cube.negative ^ 1 << holder)
    return *steps[:at], *steps[at + 1 :], step._replace(cube=literal, unless=steps[at].cube)


def _aligned(shape: tuple[int, ...], kind: type[_Number]) -> NDArray[_Number]:
    """Return zeros that start on a line of the processor's cache, which makes scoring faster."""
    size = math.prod(shape)
    whole = np.zeros(size + _CACHE_LINE, kind)
    skipped = (-whole.ctypes.data % _CACHE_LINE) // whole.itemsize
    return whole[skipped : skipped + size].reshape(shape)


@lru_cache(maxsize=8)
def _kinship(controls: int) -> simplicity.Sums:
    """Return, by live slots, weights under which tables that differ by cheap signs measure alike.

    One good table has hundreds of such relatives, which score nearly as well and would fill the
    beam. So a beam keeps only the best of them. Z gates always count as cheap, and CZ gates while
    the end is far off. The weights are arbitrary, so that other tables seldom measure alike.

    Weight k is for the table's derivatives by k variables. A sign on d wires changes only those
    with k ≤ d, so these get the weight 0. Each control is one of the sign's wires.
    """
    weights = np.array([[3 ** (k + 20) % 1_000_003 for k in range(MAX_VARS + 1)]] * (MAX_VARS + 1))
    weights[:, : max(2 - controls, 0)] = 0
    weights[_FAR_FROM_END:, : max(3 - controls, 0)] = 0
    return weights.astype(np.int32)


@lru_cache(maxsize=64)
def _fitted(weights: Weights, n: int) -> simplicity.Sums:
    """Return the weights as the kernels take them, for tables of up to n variables.

    The last weight is repeated up to order n. All are then divided, rounding up, so that even the
    `largest` measure fits the 32-bit sums of the scoring kernel.
    """
    every = [*weights.orders, *[weights.orders[-1]] * MAX_VARS][: n + 1]
    largest = sum(math.comb(n, k) * 2 ** (n - k) * every[k] for k in range(n + 1))
    divisor = largest // (scoring.LARGEST // 2) + 1
    return np.array([-(-weight // divisor) for weight in every] + [0] * (MAX_VARS - n), np.int32)
