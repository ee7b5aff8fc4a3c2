"""The factoring method: an XOR of cubes (an ESOP) whose common factors are computed only once.

For abcd ⊕ abef, a Toffoli gate puts a·b on a clean wire t, the sign is flipped for tcd ⊕ tef, and
the Toffoli gate is undone. That makes 3 + 12 + 3 two-qubit gates in place of 24. Such toggles may
nest, and may also target the variables themselves, so a circuit is described by a `ToggleTree`. The
method works on cubes and needs no table, so it serves functions that are too wide for `rewriting`.

1. `esop.minimised` gives a cheap ESOP. If that is too large for one search, `_in_parts` splits it
   into groups of cubes, and solves each group as a task of its own.
2. `_trees` runs the beam search of `search.py` several times, each from an ESOP of its own.
3. `_drafts` turns each good tree into gates quickly, to learn its real cost.
4. The best drafts are turned into gates once more, with a search for short parity networks.

The margins by which the steps drop poor trees are heuristic. They leave room for what the later
steps and polishing may still save.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from groverkit.gates.gate_list import Gates, cost, moved
from groverkit.logic.bits import set_bits
from groverkit.synthesis.algebra.cubes import Cube, support
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.tables.esop import method as esop
from groverkit.synthesis.tables.esop.toggle_tree import ToggleTree, prices
from groverkit.synthesis.tables.esop.tree_gates import lowered, short_degree
from groverkit.synthesis.task import Task

# What one search can take
_WIRES = 31  # in all, with ancillas: so many fit in a packed cube (see `esop/exorlink.py`)
_MAX_SIZE = 28  # variables and controls
_MAX_DIRTY = 2  # dirty ancillas
_MAX_CUBES = 100
_MAX_SPLIT = 3000  # an ESOP with more cubes than this is not even split into groups

# How much is tried at default effort
_RUNS = 6  # of the search
_TREES_PER_RUN = 4
_DRAFTED_TREES = 12
_FINAL_DRAFTS = 4
_BUDGET = 3e5  # limits the width of all beams together × the work for one state
_WIDTH_PER_CUBE = 10  # limits the width of all beams together, for a short ESOP

# The runs take these in turn. Each says, in sixteenths, how much of its cost a cube counts for
# while later toggles may still make it cheaper.
_HOPES = (16, 13, 11)

# A tree is dropped if its estimated gates exceed either product by more than `_SLACK` gates:
_OVER_BEST = 1.1  # this times the estimate of the best tree,
_OVER_BOUND = 1.2  # or this times the task's bound.
_SLACK = 4
_HOPELESS = 1.15  # no further tree is drafted while the best draft is this far above the bound
# Nor is one after `_FAIR_TRIAL` trees without a draft below the bound, if that is at most `_SHORT`
# gates. The draft of so short a circuit is about as good as its final form.
_FAIR_TRIAL, _SHORT = 3, 100


class _Draft(NamedTuple):
    """A tree, and its two-qubit gates if cubes of up to `short` literals go in parity networks."""

    gates: int
    tree: ToggleTree
    short: int


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the circuits of the best trees of toggles that the search finds."""
    if not task.work or task.settled:  # no search is allowed, or the affine method does as well
        return
    if task.table is not None and task.bound <= task.least_likely:
        return
    runs = task.tries(_RUNS)
    cubes = esop.minimised(task, task.seed, 1 / runs)
    # Expect at least 3 gates for each cube, except that about size² cubes may come for free.
    if cubes is None or 3 * (len(cubes) - task.size**2) > task.bound:
        return
    if task.size > _MAX_SIZE or len(cubes) > _MAX_CUBES:
        if _is_worth_splitting(task, cubes):
            yield _in_parts(task, cubes)
        return
    wires, clean = _room(task)
    names = [*range(wires), *task.clean_wires[:clean]]
    count = task.tries(_FINAL_DRAFTS)
    # A draft may exceed the bound by 30%, or by a smaller fraction if the bound is large.
    most_gates = min(1.3 * task.bound + 4, 1.1 * task.bound + 16)
    for gates, tree, short in _drafts(task, _trees(task, cubes, runs))[:count]:
        if gates <= most_gates:
            yield moved(lowered(tree, wires, clean, short, task.work / count), names)


def estimate(task: Task) -> float:
    """Guess the two-qubit gates of this method's circuit from one search, or return infinity.

    The rewriting method uses this to choose which of its partial results to finish.
    """
    cubes = esop.minimised(task, task.seed)
    if cubes is None or len(cubes) > _MAX_CUBES or task.size > _MAX_SIZE:
        return math.inf
    return _trees(task, cubes, 1)[0].estimate


def _room(task: Task) -> tuple[int, int]:
    """Return how many wires that are not clean, and how many clean ones, a circuit may use."""
    wires = task.size + min(task.dirty, _MAX_DIRTY)
    return wires, min(task.clean, _WIRES - wires + 1)  # + 1: the reserve is not part of the search


def _trees(task: Task, cubes: list[Cube], runs: int) -> list[ToggleTree]:
    """Return the best trees of up to `runs` searches, by rising estimate of their gates.

    The first search starts from `cubes`, and each later one from an ESOP minimised anew.
    """
    # Imported late, so that Numba is loaded only if it is needed
    from groverkit.synthesis.tables.factoring.search import search

    wires, clean = _room(task)
    trees: list[ToggleTree] = []
    for run in range(runs):
        seed = task.seed + run
        start = (esop.minimised(task, seed, 1 / runs) or cubes) if run else cubes
        # One clean wire is kept in reserve, since it makes the signs of long cubes cheaper. If
        # clean wires are scarce, every second run lets the search fill them all instead.
        fills_all = clean <= 2 and run % 2 == 1
        reserve = clean > 0 and not fills_all
        fillable = min(clean - 1 if reserve else clean, _WIRES - wires)
        work_per_state = (len(start) + 4) ** 2.5  # roughly: pairs of cubes suggest the moves
        width = task.scaled(min(_BUDGET / work_per_state, _WIDTH_PER_CUBE * len(start)) / runs)
        hope = _HOPES[run % len(_HOPES)]
        price_list = prices(wires, fillable, reserve)
        trees += search(esop.controlled(task, start), price_list, width, hope, seed, _TREES_PER_RUN)
        if min(tree.estimate for tree in trees) > _OVER_BOUND * task.bound + _SLACK:
            break
    return sorted(trees, key=lambda tree: tree.estimate)[: task.tries(_DRAFTED_TREES)]


def _drafts(task: Task, trees: list[ToggleTree]) -> list[_Draft]:
    """Build the promising ones of the sorted `trees` without any search, and rank them by gates."""
    wires, clean = _room(task)
    drafts = []
    for count, tree in enumerate(trees, 1):
        if tree.estimate <= min(trees[0].estimate * _OVER_BEST, task.bound * _OVER_BOUND) + _SLACK:
            # Cubes of 4 or 5 literals may share enough parities to pay, so those are tried too.
            degrees = {cube.degree for _, cube in tree.cubes}
            for short in sorted({short_degree(clean)} | (degrees & {4, 5})):
                drafts.append(_Draft(cost(lowered(tree, wires, clean, short, work=0)), tree, short))
            least = min(draft.gates for draft in drafts)
            is_hopeless = least > _HOPELESS * task.bound + _SLACK
            if is_hopeless or (count >= _FAIR_TRIAL and task.bound <= min(least, _SHORT)):
                break
    return sorted(drafts, key=lambda draft: draft.gates)


def _is_worth_splitting(task: Task, cubes: list[Cube]) -> bool:
    """Say whether an ESOP that is too large for one search should be solved in groups."""
    # Splitting is unlikely to win if a circuit of under two gates for each row of the table is
    # known, and the cubes on their own take more than a quarter of a gate for each row.
    rows = 1 << task.size
    dense = task.bound < 2 * rows and 4 * esop.price(task, cubes) > rows
    # At least two cubes have to be short enough to fit in one search together.
    fitting = [cube for cube in cubes if 2 * cube.degree <= _MAX_SIZE or task.size <= _MAX_SIZE]
    return len(fitting) > 1 and len(cubes) <= _MAX_SPLIT and not dense


def _in_parts(task: Task, cubes: list[Cube]) -> Gates:
    """Split the cubes into groups that fit one search, and join the best circuit of each group.

    A group starts from the longest cube that is left. It then grows by the cube that shares the
    most literals with one of its members, as long as the wires still fit. `task.solve` tries all
    methods on it, including this one.
    """
    gates: Gates = []
    rest = sorted(cubes, key=lambda cube: cube.degree)
    while rest:
        group = [rest.pop()]
        likeness = dict.fromkeys(rest, 0)  # the most literals that each shares with a member
        while likeness and len(group) < _MAX_CUBES // 2:
            last, used = group[-1], support(group)
            for cube in list(likeness):
                shared = (cube.positive & last.positive | cube.negative & last.negative).bit_count()
                likeness[cube] = max(likeness[cube], shared)
                if (used | cube.support).bit_count() + task.controls > _MAX_SIZE:
                    del likeness[cube]
            if likeness:
                group.append(max(likeness, key=likeness.__getitem__))
                del likeness[group[-1]]
        rest = [cube for cube in rest if cube not in group]
        wires = list(set_bits(support(group)))
        local = [cube.renamed({wire: i for i, wire in enumerate(wires)}) for cube in group]
        gates += task.solve(
            None, wires, cubes=local, share=len(group) / len(cubes), skip=["affine"]
        )
    return gates


METHOD = Method("factoring", gates_only(synthesise))
