"""Toggles in place, chosen on the truth table, until what is left is cheap for another method."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from groverkit.synthesis.algebra import tables
from groverkit.synthesis.circuits.gates import Gates
from groverkit.synthesis.circuits.rewrites import chain
from groverkit.synthesis.methods import esop, factoring, parity
from groverkit.synthesis.task import Task

if TYPE_CHECKING:
    from groverkit.synthesis.algebra.rewrite_search import Stop

_MAX_VARS = 13
_LEAST_WORK = 0.05
_LONGEST = 400  # two-qubit gates in a chain
_PATIENCE = 20
_BUDGET = 5e6
_SIGNS = (0, 0, 1, 5, 12)  # gates that a sign flip on so many wires adds, among its neighbours
# A heavy weight on differences aims at the longest products, which is what thins a dense spectrum.
_SPARSE_WEIGHTS = ((3, 5), (1, 1), (1, 3), (1, 2), (2, 3), (1, 6))
_DENSE_WEIGHTS = ((1, 12), (3, 5), (1, 3), (1, 6), (1, 2), (1, 1))
_QUICK = 0.03  # the work of an estimate


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the best rewritings found, around the portfolio's circuit for the rest."""
    if task.table is None or not _promising(task, task.table):
        return
    n = task.num_vars
    chosen = _best(task, _stops(task, task.table), task.tries(4 if n < 8 else 2))
    for stop in chosen:
        forward, back = chain(stop.steps, (1 << task.size) - (1 << n))
        # The search is worth another run once there are fewer variables to search among.
        smaller = (
            tables.has_fixed_variable(stop.table, n) or len(tables.on_support(stop.table, n)[1]) < n
        )
        skip = [] if smaller else ["rewriting"]
        rest = task.solve(stop.table, range(n), share=0.6 / len(chosen), skip=skip)
        yield forward + rest + back


def _promising(task: Task, table: int) -> bool:
    n = task.num_vars
    if task.work < _LEAST_WORK or not 4 <= n <= _MAX_VARS or task.size < 5:
        return False
    if task.bound == math.inf:
        return True
    if task.bound <= max(8, task.least_likely):
        return False
    if n > parity.THIN_UP_TO and task.bound > 1 << n >> 1:
        return False  # too dense to gain from
    if task.controls == 1 and n > 8 and task.clean >= n - 3 and task.bound > 1 << n:
        return False  # gating halves the cost, and runs this search inside
    # In these cases the same search has run already, on a smaller task.
    gathered = task.controls > 2 and task.clean > 2 and "controls" not in task.skip
    return not gathered and not tables.has_fixed_variable(table, n)


def _is_dense(table: int, n: int) -> bool:
    return 9 * len(esop.from_table(table, n) or ()) > 1 << n


def _stops(task: Task, table: int) -> list[Stop]:
    """Return places along each search where another method might take over."""
    from groverkit.synthesis.algebra import rewrite_search
    from groverkit.synthesis.algebra.simplicity import Weights

    n, bound = task.num_vars, int(min(task.bound, 1 << task.size, _LONGEST))
    runs = (_DENSE_WEIGHTS if _is_dense(table, n) else _SPARSE_WEIGHTS)[
        : task.tries(3 if n < 9 else 2)
    ]
    states = _BUDGET / (math.comb(n, 3) * (4 + 3 ** max(n - 7, 0)) * len(runs))
    width = task.scaled(min(states / min(bound, 150), 3 * bound))
    bound = min(bound, task.scaled(3 * states))
    signs = [_SIGNS[min(degree + task.controls, 4)] for degree in range(4)]
    count = task.tries(min(16, 1600 / bound + 2))
    stops: dict[int, Stop] = {}
    for weights in map(Weights._make, runs):
        gains = rewrite_search.search(table, n, signs, width, bound, _PATIENCE, weights)
        for stop in gains[:: -max(1, round(len(gains) / count))]:
            if stop.table not in stops or stop.cost < stops[stop.table].cost:
                stops[stop.table] = stop
    return sorted(stops.values(), key=lambda stop: -stop.cost)


def _best(task: Task, stops: list[Stop], count: int) -> list[Stop]:
    """Return the stops that look cheapest. The estimates err differently, so each gets a say."""
    scores = []
    least = task.bound
    for index, stop in enumerate(stops):
        gathering, rest = _remainder(task, stop.table)
        spent = stop.cost + gathering
        for kind, estimate in enumerate((factoring.estimate, parity.estimate)):
            total = spent + estimate(replace(rest, work=_QUICK, bound=least - spent))
            scores.append((total, index, kind))
            least = min(least, total)
    ranked = [score for score in sorted(scores) if score[0] <= 1.15 * least + 4]
    leaders = [next((s for s in ranked if s[2] == kind), None) for kind in (0, 1)]
    order = dict.fromkeys(score[1] for score in (*ranked[:1], *leaders, *ranked) if score)
    return [stops[index] for index in order][:count]


def _remainder(task: Task, table: int) -> tuple[int, Task]:
    """Return the cost of gathering the controls and the variables that all solutions share, if
    there is room to, and the task that is left.
    """
    n = task.num_vars
    fixed = tables.fixed_variables(table, n)
    controls = [*fixed, *task.control_wires]
    if len(controls) < 2 or task.clean < 3 or len(fixed) > n - 2:
        return 0, task.part(table, range(n))[0]
    free = [i for i in range(n) if i not in fixed]
    table = tables.restricted(table, n, free, table.bit_length() - 1)
    return 6 * (len(controls) - 1), task.part(table, free, controls=controls[:1])[0]
