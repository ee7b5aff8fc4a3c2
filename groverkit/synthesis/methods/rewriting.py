"""Toggles in place, chosen on the truth table, until what is left is cheap for another method."""

from __future__ import annotations

from collections.abc import Iterator

from groverkit.synthesis.circuits.gates import Gates, conjugated, cost
from groverkit.synthesis.circuits.trees import toggle_gates
from groverkit.synthesis.task import Task
import os
MEASURES=eval(os.environ.get("MEASURES","(0,1)"))
_MAX_VARS = 12


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the best rewriting found, around the portfolio's circuit for the rest."""
    n = task.num_vars
    if task.table is None or not task.work or not 4 <= n <= _MAX_VARS or task.size < 5:
        return
    from groverkit.synthesis.algebra import rewrite_search

    width = task.scaled(min(24, 2.5e6 / (n**3 * 3 ** (n - 4))))
    stops = []
    for measure in MEASURES:
        found = rewrite_search.search(task.table, n, width, 7, measure)
        stops += found[:: -max(1, len(found) // 5)]

    def around(stop, share):
        outer = [gate for target, cube in stop[1] for gate in toggle_gates(target, cube)]
        return conjugated(outer, task.solve(stop[0], range(n), share=share, skip=["rewriting"]))

    stops.sort(key=lambda stop: cost(around(stop, 0.02)))
    for stop in stops[:2]:
        yield around(stop, 0.3)
