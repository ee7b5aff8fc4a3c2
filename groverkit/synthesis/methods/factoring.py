"""An ESOP whose cubes share their work, through toggles in place and products on ancillas."""

from __future__ import annotations

from collections.abc import Iterator

from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.algebra.toggle_tree import ToggleTree, prices
from groverkit.synthesis.circuits.gates import Gates, cost, moved
from groverkit.synthesis.circuits.trees import lowered
from groverkit.synthesis.methods import esop
from groverkit.synthesis.task import Task

_WIRES = 31
import os
HOPES=eval(os.environ.get("HOPES","(16,13,11)"))
RUNS=int(os.environ.get("RUNS",6))
BUDGET=float(os.environ.get("BUDGET",3e5))

def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the circuits of the best trees of toggles that the search finds."""
    if not task.work or task.size > 28:
        return
    dirty = min(task.dirty, 2)
    wires = task.size + dirty
    clean = min(task.clean, _WIRES - wires + 1)
    names = [*range(wires), *task.clean_wires[:clean]]
    trees = search(task, wires, clean)
    drafts = []
    for tree in trees:
        if tree.estimate <= trees[0].estimate * 1.1 + 4:
            degrees = {cube.degree for _, cube in tree.cubes}
            for short in {3 if clean else 4, *(d for d in (4, 5) if d in degrees)}:
                drafts.append((cost(lowered(tree, wires, clean, short, 0)), len(drafts), tree, short))
    for _, _, tree, short in sorted(drafts)[: task.scaled(4)]:
        yield moved(lowered(tree, wires, clean, short, task.work / 4), names)


def search(task: Task, wires: int, clean: int) -> list[ToggleTree]:
    from groverkit.synthesis.algebra import factor_search

    trees: list[ToggleTree] = []
    runs = max(1, round(RUNS * task.work**0.5))
    for run in range(runs):
        cubes = esop.minimised(task, task.seed + run, 1 / runs)
        if cubes is None or len(cubes) > 150:
            return []
        reserve = clean > 0 and not (clean <= 2 and run % 2)
        table = prices(wires, clean - reserve, reserve)
        width = min(task.scaled(BUDGET / runs / (len(cubes) + 4) ** 2.5), task.scaled(10 * len(cubes)/runs))
        trees += factor_search.search(esop.controlled(task, cubes), table, width, HOPES[run % len(HOPES)], task.seed + run, 4)
    return sorted(trees, key=lambda tree: tree.estimate)[: task.scaled(12)]
