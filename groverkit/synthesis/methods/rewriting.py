"""Toggles in place, chosen on the truth table, until what is left is cheap for another method."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from groverkit.synthesis.circuits.cancel import cancelled
from groverkit.synthesis.circuits.gates import Gates, cost
from groverkit.synthesis.circuits.rewrites import chain
from groverkit.synthesis.task import OutOfReach, Task

if TYPE_CHECKING:
    from groverkit.synthesis.algebra.rewrite_search import Stop
import os
_MAX_VARS = 13
_LEAST_WORK = 0.05
_LONGEST = 400  # two-qubit gates in a chain
_PATIENCE = 20
_WEIGHTS = eval(os.environ.get("W","((3, 5), (1, 3), (1, 1), (1, 2), (2, 3))"))
_SIGNS = (0, 0, 1, 5, 12)  # gates that a sign flip on so many wires adds, with its neighbours
WIDTH=float(os.environ.get("WIDTH",1))
NS=float(os.environ.get("NS",1))

def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the best rewritings found, around the portfolio's circuit for the rest."""
    if task.table is None or task.work < _LEAST_WORK or task.bound < 8:
        return
    if not 4 <= task.num_vars <= _MAX_VARS or task.size < 5:
        return
    if task.controls > 2 and task.clean > 2 and "controls" not in task.skip:
        return  # the same search runs once the controls are gathered
    drafts: list[tuple[int, int, Stop]] = []
    for stop in _stops(task):
        bound = 1.25 * min([task.bound, *(draft[0] for draft in drafts)]) + 4
        with suppress(OutOfReach):
            drafts.append((cost(_around(task, stop, 0.01 / task.work, bound)), len(drafts), stop))
    count = task.tries(3 if task.num_vars < 9 else 1)
    for _, _, stop in sorted(drafts)[:count]:
        yield _around(task, stop, 0.6 / count, math.inf)


def _stops(task: Task) -> list[Stop]:
    """Return a few places along each search where another method might take over."""
    from groverkit.synthesis.algebra import rewrite_search
    from groverkit.synthesis.algebra.simplicity import Weights

    n, bound = task.num_vars, int(min(task.bound, 1 << task.size, _LONGEST))
    assert task.table is not None
    runs = _WEIGHTS[: task.tries(3 if n < 9 else 2 if n < 11 else 1)]
    effort = math.comb(n, 3) * (4 + 3 ** max(n - 7, 0)) * min(bound, 150) * len(runs)
    width = task.scaled(WIDTH * min(5e6 / effort, 3 * bound))
    signs = [_SIGNS[min(degree + task.controls, 4)] for degree in range(4)]
    stops: dict[int, Stop] = {}
    for weights in runs:
        found = rewrite_search.search(task.table, n, signs, width, bound, _PATIENCE, Weights(*weights))
        gains = [s for i, s in enumerate(found) if all(s.measure < t.measure for t in found[:i])]
        count = round(NS*min(task.tries(8), 3 * task.tries(8) * 64 // max(bound,64)))
        for stop in gains[:: -max(1, round(len(gains) / max(count,1)))]:
            if stop.table not in stops or stop.cost < stops[stop.table].cost:
                stops[stop.table] = stop
    return sorted(stops.values(), key=lambda stop: -stop.cost)


def _around(task: Task, stop: Stop, share: float, bound: float) -> Gates:
    forward, back = chain(stop.steps, (1 << task.size) - (1 << task.num_vars))
    wires = range(task.num_vars)
    rest = task.solve(stop.table, wires, share=share, skip=["rewriting"], bound=bound - stop.cost)
    return cancelled(forward + rest + back)
