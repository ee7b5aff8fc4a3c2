"""A beam search for toggles, and sign flips between them, that make a truth table simple.

In goes a `Stop`: a table, and the steps that led to it, if any. Out come further stops, with more
steps and simpler tables. Those with at most four wires left are *endings*, since a stored circuit
finishes them. For (a ⊕ bc)·d·e, for example, one Toffoli gate adds bc onto a. That costs 6 gates,
made and undone, and leaves a·d·e, whose stored circuit has 6 more.

There is one beam for each number of two-qubit gates spent. It holds the simplest tables that were
reached at that cost, by the measure in `simplicity`. The beams are taken in order of cost:
`scoring` offers each move of each state to the heap of its total cost, and `advancing` turns the
next heap into a beam.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from groverkit.support.jit import Ints, lowest
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.tables import minimal
from groverkit.synthesis.tables.rewriting.beams import Beams, Limits, Stop
from groverkit.synthesis.tables.rewriting.simplicity import Weights
from groverkit.synthesis.tables.rewriting.states import LIVE, MEASURE, SPENT, STATE_AT, TABLE, TAG

_PATIENCE = 12  # gates without gain that end a search
_ENDINGS = 20  # that a search returns. Polishing saves more on some than on others.
_PER_BEAM = 10  # endings that are taken from one beam
_FREE_SIGNS = 2  # how many a later ending may hold, and so still turn out cheaper


class Ending(NamedTuple):
    """A stop, and about what it costs together with the stored circuit for its table."""

    total: int
    stop: Stop


class Found(NamedTuple):
    """What a search returns.

    `stops` are ever simpler, each the best at its cost. `endings` are the cheapest, in order.
    `route` is every stop on the way to the first ending, or else to the last stop.
    """

    stops: list[Stop]
    endings: list[Ending]
    route: list[Stop]


def search(start: Stop, limits: Limits, weights: Weights) -> Found:
    """Search for steps that simplify the table of `start`, and return the best stops found.

    `limits` bounds the size of the search, and `weights` sets its measure of simplicity.
    """
    beams, bound = Beams(start, limits, weights), limits.bound - start.cost
    simplest: list[int] = []
    ended: list[tuple[int, int]] = []  # a total, and the state
    for cost in range(max(bound, 1)):
        beam = beams.advance(cost)
        rows = beams.rows[beam.start : beam.stop]
        if beam and (not simplest or rows[0, MEASURE] < beams.rows[simplest[-1], MEASURE]):
            simplest.append(beam.start)
        if len(small := np.flatnonzero(rows[:, LIVE] + limits.controls <= minimal.WIRES)):
            totals = cost + _stored_costs(rows[small, TABLE], limits.controls)
            ended += [(int(totals[k]), beam[small[k]]) for k in lowest(totals, _PER_BEAM)]
            bound = min(bound, int(totals.min()) + _FREE_SIGNS)
        if cost + 1 >= bound or cost - beams.rows[simplest[-1], SPENT] > _PATIENCE:
            break
        beams.offer_moves(beam)
    endings = {k: _ending(beams.stop(k), limits.controls) for _, k in sorted(ended)[: 2 * _ENDINGS]}
    best = sorted(endings, key=lambda state: endings[state].total)[:_ENDINGS]
    route = best[:1] or simplest[-1:]
    while route[-1] != simplest[0]:
        route.append(int(beams.rows[route[-1], TAG]) >> STATE_AT)
    stops = [*map(beams.stop, simplest)]
    return Found(stops, [endings[state] for state in best], [*map(beams.stop, reversed(route))])


def _ending(stop: Stop, controls: int) -> Ending:
    word = tables.padded(stop.table, len(stop.wires), minimal.WIRES)
    return Ending(stop.cost + int(_stored_costs(np.array([word]), controls)[0]), stop)


def _stored_costs(words: Ints, controls: int) -> Ints:
    """Return the gates of the stored circuits of some tables. A control is the fourth variable."""
    return minimal.costs().take(words & (0xFF00 if controls else 0xFFFF))
