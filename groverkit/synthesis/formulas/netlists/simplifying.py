"""From a formula to its cheapest cells, in a bounded number of passes over its network.

In a pass, each gate in turn is written anew from the signals around it, which is known as
resubstitution. The forms tried recover XORs, multiplexers and majorities, and turn an OR into an
XOR where its operands exclude each other. Changes that gain nothing are taken too, and some that
add an AND, so the network wanders out of local minima. Only windows are evaluated, never the whole.

`netlists/method.py` calls `simplified`, which takes these steps.

1. `Graph.of` writes the formula as two-input ANDs and XORs. Their *weight* is a rough count of
   two-qubit gates.
2. `improved` makes one pass. For each gate it cuts out a *window*, a few gates around it with their
   truth tables over some *leaves*, and picks one of the *forms*, small trees of new gates, that
   give the same table.
3. `_cheapest` repeats that, and allows ever less growth. It merges the gates of the lightest
   networks into *cells*, short XORs of products that take a wire each, and keeps the cheapest.

A *puzzle* is a formula with few solutions. Simplifying it freely could solve it, and leave an
oracle that just lists the answers. So the conditions of a puzzle are simplified apart from each
other, and a `verbatim` task is not simplified at all.
"""

from __future__ import annotations

import random
from functools import lru_cache
from typing import NamedTuple

from groverkit.logic.formula import Formula
from groverkit.synthesis.formulas.netlists.cells import Cells, covered, signs_cost
from groverkit.synthesis.formulas.netlists.forms import Form, forms, price
from groverkit.synthesis.formulas.netlists.graph import AND_WEIGHT, Graph
from groverkit.synthesis.formulas.netlists.placement import placed, steps_cost
from groverkit.synthesis.formulas.netlists.windows import Signal, window
from groverkit.synthesis.task import Task

MAX_LEAVES = 8  # the most leaves of a window
_LEAST_LEAVES = 3  # a window may have this many, however small the formula is
_DEPTH = 3  # how deep the search for forms recurses
_VISITS = 4000  # at default effort, all passes together rewrite about this many gates
_LEAST_PASSES, _MAX_PASSES = 2, 80  # but their number stays within these limits
_HEAT = 0.2  # about the share of gates that may grow in the first pass
_RARE = 0.15  # a formula is a puzzle if its estimated share of solutions is below this
_MINORITY = 0.5  # or below this, if it has puzzles within it
_MANY_CONDITIONS = 6  # a puzzle within a formula joins this many conditions, besides variables
_COVERED = 6  # the most networks that are merged into cells and compared
# A network is given up if its weight is above these multiples of the gates to beat.
_HOPELESS_AS_WRITTEN, _HOPELESS_AFTER_A_PASS = 3.0, 1.5


class Simplified(NamedTuple):
    """A network, and the cells that cover it."""

    graph: Graph
    cells: Cells


def simplified(formula: Formula, task: Task) -> Simplified | None:
    """Return the cells with the fewest gates, or None if they cannot beat the task's bound."""
    if _as_written(formula).weight > _HOPELESS_AS_WRITTEN * task.bound:
        return None
    if task.verbatim:
        return Simplified(_as_written(formula), covered(_as_written(formula), task.controls))
    if _after_a_pass(formula, task.seed).weight > _HOPELESS_AFTER_A_PASS * task.bound:
        return None
    return _cheapest(formula, task.controls, task.work, task.seed)


# Several caps may be tried on one formula. Nothing changes the graphs that these caches hold.
_as_written = lru_cache(maxsize=1)(Graph.of)


def _holds_a_puzzle(formula: Formula) -> bool:
    """Say whether simplifying without care would go a long way towards solving the formula.

    This is only a precaution, which spares most puzzles a second, verbatim build. Whether an oracle
    shows its answers is decided from the finished circuit, in `synthesis/promise.py`.
    """
    graph = _as_written(formula)
    chance = graph.chances()(graph.root)
    return chance < _RARE or (chance < _MINORITY and bool(_inner_puzzles(graph)))


def _inner_puzzles(graph: Graph) -> set[int]:
    """Return the gates that join many conditions which seldom all hold, and the gates above."""
    chance, found = graph.chances(), set[int]()
    # An AND that another AND reads unnegated is not the top of its tree.
    continued = {lit for gate in graph.gates.values() if not gate.xor for lit in gate[1:]}
    for name, gate in graph.gates.items():
        if abs(gate.first) in found or abs(gate.second) in found:
            found.add(name)
        if name not in continued and chance(name) < _RARE:
            tree = graph.conjunction(name)
            operands = {abs(lit) for own in tree for lit in graph.gates[own][1:]} - tree
            if sum(operand in graph.gates for operand in operands) >= _MANY_CONDITIONS:
                found |= tree
    return found


@lru_cache(maxsize=1)
def _after_a_pass(formula: Formula, seed: int) -> Graph:
    """Return the network after one pass without growth, which shows whether more are worthwhile."""
    return improved(_as_written(formula), 0, _holds_a_puzzle(formula), random.Random(seed))


@lru_cache(maxsize=2)
def _cheapest(formula: Formula, controls: int, work: float, seed: int) -> Simplified:
    """Make the remaining passes, and return the best result for a sign flip with `controls`."""
    graph = _after_a_pass(formula, seed)
    rng, apart = random.Random(seed + 1), _holds_a_puzzle(formula)
    size = len(graph.gates) + 1
    passes = round(work * max(_LEAST_PASSES, min(_MAX_PASSES, 2 * size, _VISITS / size)))
    lightest, most = [graph], min(_COVERED, 1 + passes // 3)
    for left in reversed(range(passes)):
        graph = improved(graph, _HEAT * (left - 2) / passes, apart, rng)  # the last 3 have no heat
        lightest = sorted([graph, *lightest], key=lambda g: g.weight)[:most]
    n = formula.num_vars

    def gates_and_wires(found: Simplified) -> tuple[int, int]:
        cells = found.cells
        result = placed(cells.sums, cells.sign, {v: v for v in range(1, n + 1)}, n)
        return 2 * steps_cost(result) + signs_cost(cells.sign, controls), result.wires

    return min(
        (Simplified(graph, covered(graph, controls)) for graph in lightest), key=gates_and_wires
    )


def improved(graph: Graph, heat: float, apart: bool, rng: random.Random) -> Graph:
    """Return the network after one attempt to rewrite each gate.

    `heat` is the chance that a gate may be replaced by a heavier form. With `apart`, each operand
    of the tree of ANDs at the root, or of a tree that `_inner_puzzles` finds, keeps its exact
    function. Otherwise one such condition may be simplified on the assumption that the others hold.
    If the solutions are few, that can reduce the formula to a list of them.
    """
    graph = graph.tidied()
    fixed = graph.conjunction(graph.root) | _inner_puzzles(graph) if apart else set()
    # A window leaves out two inputs at least, so that it is never the whole of a problem.
    size = max(_LEAST_LEAVES, min(MAX_LEAVES, graph.support - 2))
    for name in list(graph.gates):
        if name not in graph.gates or name in fixed:
            continue
        table, care, weight, signals = window(graph, name, size, fixed, rng)
        if not table & care or not ~table & care:  # it is constant wherever it matters
            graph.replace(name, graph.true if table & care else -graph.true)
            continue
        growth = AND_WEIGHT * (rng.random() < heat)
        found = forms(table, care, signals, weight + growth + 1, _DEPTH, rng)
        options = [(price(form) - weight, form) for form in found]
        least = min((change for change, _ in options), default=0)
        # If growth is allowed and nothing gains, take a heavier form. Otherwise take a lightest
        # one.
        if growth and least >= 0:
            best = [form for change, form in options if 0 < change <= growth]
        else:
            best = [form for change, form in options if change == least <= 0]
        if best:
            first_new = len(graph.readers)
            if literal := _built(graph, rng.choice(best), name):
                graph.replace(name, literal)
            graph.drop_unread(range(first_new, len(graph.readers)))
    return graph.tidied()


def _built(graph: Graph, form: Form | Signal, old: int) -> int:
    """Add a form's gates and return its literal, or 0 if it turns out to hold the gate `old`."""
    if isinstance(form, Signal):
        return form.literal
    first, second = _built(graph, form.first, old), _built(graph, form.second, old)
    literal = first and second and form.sign * graph.add(form.xor, first, second)
    return 0 if abs(literal) == old else literal
