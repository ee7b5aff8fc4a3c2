"""Many beam searches for one truth table: where each starts, what guides it, and how large it is.

One search (`search.py`) looks for a *chain* of toggles and sign flips that makes a table simple. It
is guided by a measure of simplicity, which its *weights* set. No weights are right for every table,
and a search that has gone astray stays so. So the rewriting method calls `pool`, which runs many.

A *stop* is a point along a chain: the steps so far, and the table that they leave. A *route* is the
stops of one chain, in order. An *ending* is a stop with at most four wires left, which a stored
circuit can finish. A search keeps one *beam* of tables for each number of gates spent. The beam's
*width* limits its tables, and its *effort* the work of scoring their moves.

In goes a `Problem`, and out comes a `Pool` of what all searches found. `pool` works like this:

1. It takes the best route that was found with one ancilla fewer, if that is asked for.
2. It runs rounds of two searches each, as a `_Schedule` lists them. The round (0, 30), for example,
   has one search that starts afresh, and one that starts 30% of the way along the best route and
   tries to end it better. Each search takes the next weights from a list.
3. `_with_search` adds each result to the pool, whose best route may so change for the next round.

All weights, schedules and sizes here are heuristic.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import cycle, islice, pairwise
from typing import NamedTuple

from groverkit.support.threads import side_by_side
from groverkit.synthesis.constructions.products import sign_cost
from groverkit.synthesis.tables.esop.method import from_table
from groverkit.synthesis.tables.rewriting.beams import Limits, Stop, effort
from groverkit.synthesis.tables.rewriting.search import Ending, Found, search
from groverkit.synthesis.tables.rewriting.simplicity import MAX_VARS, Weights

_MANY_ANCILLAS = 3  # all caps from this one up share one schedule
_LONGEST = 400  # the most two-qubit gates of a chain
_CLOSE = 3  # gates by which an ending may miss the best, and still win once it is polished
_ROWS_PER_CUBE = 9  # a table is *dense* if its ESOP has more than one cube for so many rows
_MOST_CONTROLS = 3  # with more controls than this, a search flips no signs

# The numbers of variables at which the way to search a table changes
_TINY, _LARGE, _WIDE = 4, 8, 11

# The rounds of searches with many ancillas, by the number of variables. Small tables need few,
# since their searches agree. Larger ones gain from every further round, but each takes ever longer.
_ROUNDS = {5: 4, 6: 4, 7: 4, 8: 7, 9: 7, 10: 7, 11: 4, 12: 3, 13: 2}
_FEWEST_ROUNDS = 2
# Shares of those rounds for a large table under a control, which other methods search as well
_SPARSE_SHARE = 0.5  # with few solutions: the affine method
_GATED_SHARE = 0.3  # with more: the gating method, which then mostly does better

# The size of a beam. Its width and effort are set for a table of `_USUAL_VARS` variables.
_USUAL_VARS = 7
_WIDTH_PER_ROW, _WIDTH_PER_ROW_MANY = 2, 3.5  # for each row of the table, with few or many ancillas
_MOST_GROWTH = 2.0  # the factor by which a larger table may raise the effort
_SHORT, _LONG = 60, 110  # gates of a chain that gets the usual effort, and of one that gets most
_MOST_EFFORT = 2.2e8  # of all beams of a search together


def _growing(percent: int, crowding: int, lowest: int = 0) -> Weights:
    """Return weights in which each order counts `percent` percent of the order before it.

    The measure counts the ones in a table and in all its derivatives. Their *order* is the number
    of variables by which the table was differentiated, so long products show in high orders.
    Orders below `lowest` get the weight 0. With `lowest=2`, Z gates do not change the measure,
    which suits a table without pattern. `crowding` is the percentage by which a score grows for
    each wire that the table depends on.
    """
    orders = (101 * percent**k // 100**k if k >= lowest else 0 for k in range(12))
    return Weights(tuple(orders), crowding)


# Under these weights, one product measures about as much as its sign costs.
_AS_GATES = Weights((0, 23, 101, 283, 401, 503, 617, 751, 877, 1009, 1103, 1213), 4)
# Under these, a product of two variables counts little more than a single variable.
_CHEAP_PAIRS = Weights((41, 41, 53, 211, 281, 353, 431, 509, 601, 701), 6)

# The lists of weights that the searches take in turn. This one is for searches with ancillas.
_WITH_ANCILLAS = (
    _CHEAP_PAIRS,
    _AS_GATES,
    _growing(150, 0),
    _growing(220, 6, lowest=2),
    _growing(120, 5),
    _growing(150, 10, lowest=2),
    _AS_GATES,
    _growing(150, 10),
)
# A larger table is only worth a search if it is sparse, and then the low orders tell the most.
_WITH_ANCILLAS_SPARSE = (
    _growing(120, 5),
    _AS_GATES,
    _CHEAP_PAIRS,
    _growing(101, 5),
    _growing(120, 5),
    _growing(150, 10),
    _growing(150, 10),
    _CHEAP_PAIRS,
)
# Without ancillas, every toggle changes one of the variables in place.
_IN_PLACE = (_growing(167, 0), _growing(101, 0), _growing(300, 0), *_WITH_ANCILLAS[1:])
# A parity network will finish a dense table. Long products make it dear, so these rise steeply.
_IN_PLACE_DENSE = (_growing(1200, 0), _growing(167, 0), _growing(300, 0), *_WITH_ANCILLAS[1:])


class _Schedule(NamedTuple):
    """The searches under one cap on the ancillas.

    Each entry of `rounds` lists searches that run side by side, by how far along the best route
    each starts: a percentage of its gates, where 0 is afresh. `effort` is that of one beam, for a
    short chain and a table of the usual size.
    """

    rounds: tuple[tuple[int, ...], ...]
    effort: int


class Problem(NamedTuple):
    """A table of n variables, whose sign applies only where `controls` further wires are 1."""

    table: int
    n: int
    controls: int


class Pool(NamedTuple):
    """What the searches for a problem found.

    `endings` has those of all searches, cheapest first. `stops` has a list for each search, with
    its ever simpler stops. `route` is the best chain: it leads to an ending, or to a stop that a
    plain ESOP can finish. `total` is about the two-qubit gates of the whole circuit that way.
    """

    endings: list[Ending]
    stops: list[list[Stop]]
    route: list[Stop]
    total: int


_SCHEDULES = (  # for 0, 1, 2 and many ancillas
    _Schedule(((0, 0), (0, 30)), 650_000),
    _Schedule(((0, 25),), 600_000),
    _Schedule(((0, 25),), 600_000),
    _Schedule(((0, 30), (0, 0), (10, 45), (0, 65), (10, 15), (20, 30), (45, 60)), 1_900_000),
)


@lru_cache(maxsize=64)
def pool(problem: Problem, clean: int, work: float, lowest: int) -> Pool:
    """Run the searches for `problem` that may use `clean` clean wires, and return what they found.

    If `clean` is above `lowest`, the searches with fewer clean wires run first, down to `lowest`,
    and these go on from their best route. `work` scales the number and width of the searches.

    The result does not depend on the best circuit that the caller knows, so it can be cached.
    """
    table, n, controls = problem
    level = min(clean, _MANY_ANCILLAS)  # the index of the schedule
    if level > lowest:
        # Only the route is taken over. The caller has had the rest under the lower cap.
        found = pool(problem, level - 1, work, lowest)._replace(endings=[], stops=[])
    else:
        first = Stop.first(table, n)
        found = Pool(endings=[], stops=[], route=[first], total=_as_esop(first, controls))
    dense = _ROWS_PER_CUBE * len(from_table(table, n) or ()) > 1 << n
    weights = _weights_in_turn(n, level, dense)
    schedule = _SCHEDULES[level]
    # More work is split evenly between more rounds and more effort in each, hence the root.
    round_count = max(1, round(_rounds(problem, level, dense) * math.sqrt(work)))
    width = _width(n, level, work)
    for number, percents in enumerate(islice(cycle(schedule.rounds), round_count)):
        # A chain must come close to the best one, and beat a parity network's one gate per row.
        bound = min(found.total + _CLOSE, 1 << (n + controls), _LONGEST)
        beam_effort = _effort(schedule.effort, n, bound, work)
        limits = Limits(controls, clean, _slots(n, clean, number), width, beam_effort, bound)
        route = found.route
        starts = [_index_along(route, percent) for percent in percents]
        jobs = [
            partial(search, route[at], limits, _under_controls(next(weights), controls))
            for at in starts
        ]
        for at, result in zip(starts, side_by_side(jobs)):
            found = _with_search(found, route[:at], result, controls)
    return found


def _weights_in_turn(n: int, level: int, dense: bool) -> Iterator[Weights]:
    """Return the weights for one search after another. `level` is the ancillas, counted up to 3."""
    if level == 0:
        return cycle(_IN_PLACE_DENSE if dense else _IN_PLACE)
    choices = _WITH_ANCILLAS_SPARSE if n > _LARGE and not dense else _WITH_ANCILLAS
    # The caps 1 and 2 have only two searches each. They start further on, so as not to repeat.
    skipped = 2 * level if level < _MANY_ANCILLAS else 0
    return islice(cycle(choices), skipped, None)


def _rounds(problem: Problem, level: int, dense: bool) -> float:
    """Return the number of rounds at default effort. `level` is the ancillas, counted up to 3."""
    table, n, controls = problem
    # All searches agree on a tiny table, and a parity network will likely win on a large dense one.
    gains_little = n <= _TINY or (n >= _LARGE and dense)
    if level == 0:
        return 1 if gains_little or n >= _WIDE else _FEWEST_ROUNDS
    if level < _MANY_ANCILLAS:
        return 1
    if gains_little:
        return _FEWEST_ROUNDS
    if n < _LARGE or not controls:
        return _ROUNDS[n]
    return _ROUNDS[n] * (_SPARSE_SHARE if table.bit_count() <= 2 * n else _GATED_SHARE)


def _slots(n: int, clean: int, round_number: int) -> int:
    """Return on how many wires a table may depend at a time: its n variables, and spare ones.

    A filled ancilla takes a spare place until some other wire no longer matters. One such place is
    quicker, but a search with two gets stuck less often. So the rounds alternate.
    """
    spare = 2 if round_number % 2 and n < _WIDE else 1
    return min(n + min(clean, spare), MAX_VARS)


def _width(n: int, level: int, work: float) -> int:
    """Return the most tables that a beam may hold."""
    rows = 1 << min(n, _USUAL_VARS)
    per_row = _WIDTH_PER_ROW_MANY if level == _MANY_ANCILLAS else _WIDTH_PER_ROW
    return max(1, round(work * rows * per_row))


def _effort(usual: int, n: int, bound: int, work: float) -> int:
    """Return the effort of each beam in a search for a chain of up to `bound` gates.

    The schedule's `usual` effort is raised for a large table, and for a long chain, which has more
    to gain. `effort(n)` is what a single table of n variables takes.
    """
    growth = min(math.sqrt(effort(max(n, _USUAL_VARS)) / effort(_USUAL_VARS)), _MOST_GROWTH)
    wanted = usual * growth * min(bound, _LONG) / _SHORT
    beams = min(bound, 2 * _LONG)  # one for each gate, but few searches go on for longer than this
    allowed = min(wanted, _MOST_EFFORT / beams)
    return round(max(allowed, effort(n)) * math.sqrt(work))


def _as_esop(stop: Stop, controls: int) -> int:
    """Estimate the gates of a stop's steps, plus those of a sign for each cube of its table."""
    cubes = from_table(stop.table, len(stop.wires))
    if cubes is None:
        return stop.cost + _LONGEST
    return stop.cost + sum(sign_cost(cube.degree + controls, 1) for cube in cubes)


def _under_controls(weights: Weights, controls: int) -> Weights:
    """Return the weights that measure a table as `weights` would, were the controls variables.

    With a control y, the table f shows up twice in y·f: as the half where y is 1, and as the
    derivative by y. So each order gets its own weight plus that of the next.
    """
    for _ in range(min(controls, _MOST_CONTROLS)):
        weights = weights._replace(orders=tuple(map(sum, pairwise(weights.orders))))
    return weights


def _index_along(route: list[Stop], percent: int) -> int:
    """Return the index of the first stop that has spent `percent` percent of a route's gates."""
    return next(k for k, stop in enumerate(route) if 100 * stop.cost >= percent * route[-1].cost)


def _with_search(found: Pool, head: list[Stop], result: Found, controls: int) -> Pool:
    """Return a pool with the result of one more search, which started after the stops in `head`.

    The search's route becomes the best one if it is at least as cheap.
    """
    endings = sorted([*result.endings, *found.endings], key=lambda ending: ending.total)
    found = found._replace(endings=endings, stops=[*found.stops, result.stops])
    total = result.endings[0].total if result.endings else _as_esop(result.route[-1], controls)
    return found._replace(route=head + result.route, total=total) if total <= found.total else found
