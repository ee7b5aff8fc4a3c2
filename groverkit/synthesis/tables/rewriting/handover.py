"""Where along a chain of steps the other methods should take over.

A search ends by itself only if it gets down to four wires, and without ancillas it often cannot.
But its stops have simpler tables than the start, so a parity network or a factored ESOP of one may
be cheap. This file estimates both for some of the stops, and has the portfolio solve the best few.

A *chain* is the toggles and sign flips that `search.py` finds to simplify a truth table. A *stop*
is a point along it: the steps so far, and the table that they leave. Each circuit here is a stop's
steps, another method's circuit for its table, and the toggles undone.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from groverkit.gates.gate_list import Gates
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.tables import minimal
from groverkit.synthesis.tables.factoring import method as factoring
from groverkit.synthesis.tables.parity import method as parity
from groverkit.synthesis.tables.rewriting.lowering import around, placed
from groverkit.synthesis.task import Task

if TYPE_CHECKING:
    from groverkit.synthesis.tables.rewriting.beams import Stop

_ESTIMATES = (factoring.estimate, parity.estimate)
_ESTIMATED = 16  # stops of each of three searches, at most
_ESTIMATED_GATES = 1400  # and fewer, if their circuits would have more gates than this in all
_QUICK = 0.03  # the work of an estimate
_SHARE = 0.6  # of the work, for all chosen stops together
_GATHERING = 6  # gates that put one more control on an ancilla, and take it off


class _Score(NamedTuple):
    """What the circuit of a stop would cost, by one of the estimates."""

    total: float
    stop: int
    estimate: int


def circuits(task: Task, searches: list[list[Stop]]) -> Iterator[Gates]:
    """Yield the steps of the most promising stops, each around the portfolio's circuit."""
    chosen = _best(task, _sampled(task, searches), task.tries(4 if task.num_vars < 8 else 2))
    return _completed(task, chosen)


def networks(task: Task, stops: list[Stop]) -> Iterator[Gates]:
    """Yield the circuits of those stops of a dense table whose parity networks look cheapest.

    A quick estimate of so large a network is far too high, so it is not compared with the bound.
    """

    def total(stop: Stop) -> float:
        return stop.cost + parity.estimate(replace(_remainder(task, stop)[1], work=_QUICK))

    return _completed(task, sorted(stops, key=total)[: task.tries(2)])


def _completed(task: Task, chosen: list[Stop]) -> Iterator[Gates]:
    """Yield the steps of each stop around the portfolio's circuit for its table."""
    assert task.table is not None
    before = _variables(task.table, task.num_vars)
    for stop in chosen:
        table, n = stop.table, len(stop.wires)
        _, wires, taken = placed(task, stop)
        # Among fewer variables, the search is worth another run.
        skip = [] if _variables(table, n) < before else ["rewriting"]
        share = _SHARE / len(chosen)
        rest = task.solve(table, wires, taken=taken, share=share, skip=skip, spent=stop.cost)
        yield around(task, stop, rest)


def _variables(table: int, n: int) -> int:
    """Count the variables that matter, less one if some variable can become a control."""
    return len(tables.on_support(table, n)[1]) - tables.has_fixed_variable(table, n)


def _sampled(task: Task, searches: list[list[Stop]]) -> list[Stop]:
    """Return stops spread along each search, the dearest first."""
    count = task.tries(min(_ESTIMATED, _ESTIMATED_GATES / min(1 << task.size, task.bound) + 3))
    count = max(2, 3 * count // max(len(searches), 3))
    stops: dict[tuple[int, int], Stop] = {}
    for own in searches:
        gains = [stop for stop in own if stop.steps and stop.cost < task.bound]
        for stop in gains[:: -max(1, round(len(gains) / count))]:
            key = stop.table, len(stop.wires)
            is_ending = len(stop.wires) + task.controls <= minimal.WIRES
            if not is_ending and (key not in stops or stop.cost < stops[key].cost):
                stops[key] = stop
    return sorted(stops.values(), key=lambda stop: -stop.cost)


def _best(task: Task, stops: list[Stop], count: int) -> list[Stop]:
    """Return the stops that look cheapest. The estimates err differently, so each gets a say."""
    scores, least = [], task.bound
    for index, stop in enumerate(stops):
        gathering, rest = _remainder(task, stop)
        spent = stop.cost + gathering
        for kind, estimate in enumerate(_ESTIMATES):
            total = spent + estimate(replace(rest, work=_QUICK, bound=least - spent))
            scores.append(_Score(total, index, kind))
            least = min(least, total)
    ranked = [score for score in sorted(scores) if score.total <= 1.15 * least + 4]
    leaders = {score.estimate: score for score in reversed(ranked)}
    order = dict.fromkeys(score.stop for score in (*sorted(leaders.values()), *ranked))
    return [stops[index] for index in order][:count]


def _remainder(task: Task, stop: Stop) -> tuple[int, Task]:
    """Return the task that a stop leaves, after the cost of gathering its controls.

    The variables that all solutions share count as controls. They are gathered if there is room.
    """
    (_, wires, taken), table, n = placed(task, stop), stop.table, len(stop.wires)
    fixed = tables.fixed_variables(table, n)
    controls = [*(wires[i] for i in fixed), *task.control_wires]
    if len(controls) < 2 or task.clean < 3 + len(taken) or len(fixed) > n - 2:
        return 0, task.part(table, wires, taken=taken)[0]
    free = [i for i in range(n) if i not in fixed]
    table = tables.restricted(table, n, free, table.bit_length() - 1)
    rest = task.part(table, [wires[i] for i in free], controls=controls[:1], taken=taken)[0]
    return _GATHERING * (len(controls) - 1), rest
