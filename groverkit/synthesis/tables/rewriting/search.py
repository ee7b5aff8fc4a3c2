"""A beam search for toggles, and sign flips between them, that make a truth table simple.

In goes a `Stop`: a table, and the steps that led to it, if any. Out come further stops, with more
steps and simpler tables. Those with at most four wires left are *endings*, since a stored circuit
finishes them. For (a ⊕ bc)·d·e, for example, one Toffoli gate adds bc onto a. That costs 6 gates,
made and undone, and leaves a·d·e, whose stored circuit has 6 more. `restarts.py` runs many such
searches for the rewriting method.

There is one *beam* for each number of two-qubit gates spent. It holds the simplest tables that were
reached at that cost, by the *measure* of `simplicity.py`, where lower is simpler. Each such table
is a *state*: a row of the array `Beams.rows`, known by its index. For each cost in turn:

1. `Beams.advance` makes the best moves that lead to this cost, which gives the beam.
2. Its simplest state is noted if it beats all earlier ones, and so are its cheapest endings.
3. `Beams.offer_moves` scores every move from the beam, and queues the best for their higher costs.

The search stops when no cheaper ending can follow, or the tables have long got no simpler.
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

_PATIENCE = 12  # the search stops after so many gates without a simpler table
_ENDINGS = 20  # the most that a search returns. Polishing saves more on some than on others.
_PER_BEAM = 10  # the most endings that are taken from one beam
# The search counts a Z gate as 1, though it is free. So it goes on for this many gates past its
# best ending, in case a later one turns out cheaper.
_FREE_SIGNS = 2


class Ending(NamedTuple):
    """A stop, and about the `total` gates of its steps and of the stored circuit for its table."""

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
    beams = Beams(start, limits, weights)
    bound = limits.bound - start.cost  # costs here count from the start of this search
    simplest: list[int] = []  # each state that was simpler than all before it
    ended: list[tuple[int, int]] = []  # for each ending, its total cost and its state
    for cost in range(max(bound, 1)):
        beam = beams.advance(cost)  # a range of states, best first
        rows = beams.rows[beam.start : beam.stop]
        if beam and (not simplest or rows[0, MEASURE] < beams.rows[simplest[-1], MEASURE]):
            simplest.append(beam.start)
        # The column LIVE counts a table's wires. With up to four, all of it is in the column TABLE.
        small = np.flatnonzero(rows[:, LIVE] + limits.controls <= minimal.WIRES)
        if len(small):
            totals = cost + _stored_costs(rows[small, TABLE], limits.controls)
            ended += [(int(totals[k]), beam[small[k]]) for k in lowest(totals, _PER_BEAM)]
            bound = min(bound, int(totals.min()) + _FREE_SIGNS)
        gates_without_gain = cost - beams.rows[simplest[-1], SPENT]
        if cost + 1 >= bound or gates_without_gain > _PATIENCE:
            break
        beams.offer_moves(beam)
    # A stop has the true cost of its signs, so twice as many endings as needed are ranked again.
    shortlist = [state for _, state in sorted(ended)[: 2 * _ENDINGS]]
    endings = {state: _ending(beams.stop(state), limits.controls) for state in shortlist}
    best = sorted(endings, key=lambda state: endings[state].total)[:_ENDINGS]
    route = _route(beams, first=simplest[0], last=best[0] if best else simplest[-1])
    stops = [beams.stop(state) for state in simplest]
    return Found(stops, [endings[state] for state in best], route)


def _route(beams: Beams, first: int, last: int) -> list[Stop]:
    """Return the stops on the way from the state `first` to the state `last`."""
    backwards = [last]
    while backwards[-1] != first:
        # The high bits of the column TAG name the state that this one was made from.
        backwards.append(int(beams.rows[backwards[-1], TAG]) >> STATE_AT)
    return [beams.stop(state) for state in reversed(backwards)]


def _ending(stop: Stop, controls: int) -> Ending:
    """Return a stop of at most four wires, with the cost of its whole circuit."""
    table = tables.padded(stop.table, len(stop.wires), minimal.WIRES)
    return Ending(stop.cost + int(_stored_costs(np.array([table]), controls)[0]), stop)


def _stored_costs(small_tables: Ints, controls: int) -> Ints:
    """Return the two-qubit gates of the stored circuit for each of some tables of 16 bits.

    A search keeps at least three variables, so there is at most one control. It becomes the fourth
    variable, by clearing the half of the table in which that is 0.
    """
    return minimal.costs().take(small_tables & (0xFF00 if controls else 0xFFFF))
