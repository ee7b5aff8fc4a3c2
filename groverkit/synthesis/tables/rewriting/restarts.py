"""Many searches for one table: which weights they take, where they start, and how wide they are.

No measure of simplicity is right for every table, and a search that has gone astray stays so. So
a few searches start afresh, each with its own weights. Others then start part of the way along the
best route so far, and try to end it better. With ancillas, that route may be the one that was found
with fewer, so the work for a lower cap is not lost.

In goes a `Problem`, which is a truth table, and out comes a `Pool` of what all searches found. The
*weights* set the measure in `simplicity.py`. A *stop* is some steps and the table that they leave,
and a *route* is the stops of one chain, in order. An *ending* is a stop with at most four wires
left, which a stored circuit can finish.
"""

from __future__ import annotations

import math
from functools import lru_cache, partial
from itertools import cycle, islice, pairwise
from typing import NamedTuple

from groverkit.support.threads import side_by_side
from groverkit.synthesis.constructions.products import sign_cost
from groverkit.synthesis.tables.esop.method import from_table
from groverkit.synthesis.tables.rewriting.beams import Limits, Stop, effort
from groverkit.synthesis.tables.rewriting.search import Ending, Found, search
from groverkit.synthesis.tables.rewriting.simplicity import MAX_VARS, Weights

MANY = 3  # ancillas, from which a search fills as many as it likes
_LONGEST = 400  # two-qubit gates in a chain of steps
_TINY, _LARGE, _WIDE = 4, 8, 11  # variables, at which the way to search a table changes
# The rounds of searches with many ancillas, by the number of variables. Small tables need few,
# since their searches agree. Larger ones gain from every further round, but each takes ever longer.
_ROUNDS = {5: 4, 6: 4, 7: 4, 8: 7, 9: 7, 10: 7, 11: 4, 12: 3, 13: 2}
_FEWEST_ROUNDS = 2
_CLOSE = 3  # gates by which an ending may miss the best, and still win once it is polished
# The effort of a beam grows with the length of the chain, since long ones have more to gain, and
# with the size of the table. These bound it.
_SHORT, _LONG = 60, 110  # two-qubit gates
_USUAL_VARS, _LARGER = 7, 2.0
_MOST_EFFORT = 2.2e8  # of all beams of a search


def _growing(percent: int, crowding: int, lowest: int = 0) -> Weights:
    """Return weights in which each order counts `percent` percent of the order before it.

    An *order* is the number of variables by which the table is differentiated (see
    `simplicity.py`). Orders below `lowest` get the weight 0. With `lowest=2`, Z gates do not change
    the measure, which suits a table without pattern. `crowding` is the percentage by which a score
    grows for each wire that the table depends on.
    """
    orders = (101 * percent**k // 100**k * (k >= lowest) for k in range(12))
    return Weights(tuple(orders), crowding)


# Under these weights, one product measures about as much as its sign costs.
_AS_GATES = Weights((0, 23, 101, 283, 401, 503, 617, 751, 877, 1009, 1103, 1213), 4)
_CHEAP_PAIRS = Weights((41, 41, 53, 211, 281, 353, 431, 509, 601, 701), 6)
_FILLING = (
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
_FILLING_SPARSE = (
    _growing(120, 5),
    _AS_GATES,
    _CHEAP_PAIRS,
    _growing(101, 5),
    _growing(120, 5),
    _growing(150, 10),
    _growing(150, 10),
    _CHEAP_PAIRS,
)
_IN_PLACE = (_growing(167, 0), _growing(101, 0), _growing(300, 0), *_FILLING[1:])
# A steep rise aims at the longest products, and it is those that fill a spectrum.
_IN_PLACE_DENSE = (_growing(1200, 0), _growing(167, 0), _growing(300, 0), *_FILLING[1:])


class _Schedule(NamedTuple):
    """The searches under one cap, in rounds whose members run side by side.

    Each starts at a percentage of the best route, and 0 is afresh. `effort` is that of a beam, for
    a short chain and a table of the usual size.
    """

    rounds: tuple[tuple[int, ...], ...]
    effort: int


class Problem(NamedTuple):
    """A table of n variables, whose sign applies under some controls."""

    table: int
    n: int
    controls: int


class Pool(NamedTuple):
    """What the searches for a problem found.

    `endings` are in order of cost, and `stops` are those of each search. `route` leads to the best
    ending or, failing that, to the stop whose ESOP is cheapest. `total` is the cost that way.
    """

    endings: list[Ending]
    stops: list[list[Stop]]
    route: list[Stop]
    total: int


_SCHEDULES = (  # by the number of ancillas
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
    level, first = min(clean, MANY), Stop.first(table, n)
    if level > lowest:
        found = pool(problem, level - 1, work, lowest)._replace(endings=[], stops=[])
    else:
        found = Pool([], [], [first], _as_esop(first, controls))
    dense = 9 * len(from_table(table, n) or ()) > 1 << n
    filling = _FILLING_SPARSE if n > _LARGE and not dense else _FILLING
    choices = filling if clean else _IN_PLACE_DENSE if dense else _IN_PLACE
    weights = islice(cycle(choices), 2 * level * (level < MANY), None)
    rounds, usual = _SCHEDULES[level]
    count = max(1, round(_rounds(problem, level, dense) * math.sqrt(work)))
    width = max(1, round(work * (1 << min(n, 7)) * (3.5 if level == MANY else 2)))
    for k, percents in enumerate(islice(cycle(rounds), count)):
        bound = min(found.total + _CLOSE, 1 << n + controls, _LONGEST)
        # One spare slot is quicker, but a search with two gets stuck less often.
        slots = min(n + min(clean, 1 + (k % 2 and n < _WIDE)), MAX_VARS)
        limits = Limits(controls, clean, slots, width, _effort(usual, n, bound, work), bound)
        places = [_place(found.route, percent) for percent in percents]
        heads, starts = [found.route[:at] for at in places], [found.route[at] for at in places]
        jobs = [partial(search, stop, limits, _under(controls, next(weights))) for stop in starts]
        for head, run in zip(heads, side_by_side(jobs)):
            found = _joined(found, head, run, controls)
    return found


def _rounds(problem: Problem, level: int, dense: bool) -> float:
    """Return the rounds of searches at default effort. `level` is the ancillas, up to MANY."""
    table, n, controls = problem
    # All searches agree on a tiny table, and a parity network will likely win on a large dense one.
    gains_little = n <= _TINY or (n >= _LARGE and dense)
    if level < MANY:
        return 1 if level or gains_little or n >= _WIDE else _FEWEST_ROUNDS
    if gains_little:
        return _FEWEST_ROUNDS
    # The gating method searches such a table again without its control, so the two share the time.
    is_gated = n >= _LARGE and controls == 1 and table.bit_count() > 2 * n
    return _ROUNDS[n] / 2 if is_gated else _ROUNDS[n]


def _effort(usual: int, n: int, bound: int, work: float) -> int:
    """Return the effort of each beam in a search for a chain that costs up to `bound`."""
    larger = min(math.sqrt(effort(max(n, _USUAL_VARS)) / effort(_USUAL_VARS)), _LARGER)
    wanted = min(usual * larger * min(bound, _LONG) / _SHORT, _MOST_EFFORT / min(bound, 2 * _LONG))
    return round(max(wanted, effort(n)) * math.sqrt(work))


def _as_esop(stop: Stop, controls: int) -> int:
    """Return about what the steps of a stop cost with a plain ESOP of its table."""
    cubes = from_table(stop.table, len(stop.wires))
    if cubes is None:
        return stop.cost + _LONGEST
    return stop.cost + sum(sign_cost(cube.degree + controls, 1) for cube in cubes)


def _under(controls: int, weights: Weights) -> Weights:
    """Return the weights that measure a table as `weights` would, were the controls variables."""
    for _ in range(min(controls, 3)):  # under more, no sign flip is a move
        weights = weights._replace(orders=tuple(map(sum, pairwise(weights.orders))))
    return weights


def _place(route: list[Stop], percent: int) -> int:
    """Return the index of the first stop that lies so far along a route."""
    return next(k for k, stop in enumerate(route) if 100 * stop.cost >= percent * route[-1].cost)


def _joined(found: Pool, head: list[Stop], run: Found, controls: int) -> Pool:
    """Return a pool with one more search, which started after the stops in `head`."""
    endings = sorted([*run.endings, *found.endings], key=lambda ending: ending.total)
    found = found._replace(endings=endings, stops=[*found.stops, run.stops])
    total = run.endings[0].total if run.endings else _as_esop(run.route[-1], controls)
    return found._replace(route=head + run.route, total=total) if total <= found.total else found
