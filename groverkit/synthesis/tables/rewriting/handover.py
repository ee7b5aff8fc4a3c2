"""Where along a chain of toggles the other synthesis methods should take over.

The rewriting method searches for a *chain* of toggles and sign flips that simplifies a truth table.
A *stop* is a point along it: the steps so far, and the table that they leave. The search finishes a
circuit by itself only if it gets down to four wires, and without ancillas it often cannot. But its
stops have simpler tables than the start, so another method may build one of them cheaply.

In go a task and the stops of some searches. Out come circuits, each of a stop's steps, another
method's circuit for its table, and the toggles undone. `circuits` takes three steps:

1. `_sampled` picks stops that are spread along each search.
2. `_best` adds to the cost of each stop two quick estimates for its table: of a factored ESOP, and
   of a parity network. Say that three stops cost 6, 12 and 18 gates, and their tables look like 50,
   38 and 36. Then the second is the most promising, with 50 in all.
3. `_completed` has all methods work on the tables of the best few.

`networks` does the same for the stops of `degrees.py`, where only a parity network is likely to do.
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

_ESTIMATORS = (factoring.estimate, parity.estimate)
_ESTIMATE_WORK = 0.03  # the work that one estimate gets
_SHARE = 0.6  # of the task's work, for all chosen stops together

# How many stops are estimated, at default effort
_SEARCHES = 3  # the next numbers hold for each of so many searches. More searches share the total.
_MOST_SAMPLES = 16
_BASE_SAMPLES, _SAMPLED_GATES = 3, 1400  # so many, and further ones that have so many gates in all

# How many stops are completed, at default effort
_COMPLETED, _COMPLETED_LARGE = 4, 2
_LARGE_FROM = 8  # variables
_SLACK_FACTOR, _SLACK_GATES = 1.15, 4  # how far above the lowest estimate that of a stop may lie

_GATES_PER_CONTROL = 6  # to AND one more control onto an ancilla, and undo that
_ROOM_TO_MERGE = 3  # clean wires that must be left for the controls to be merged in that way


class _Estimate(NamedTuple):
    """The `total` gates of a stop's whole circuit, by one of `_ESTIMATORS`. Both go by index."""

    total: float
    stop: int
    estimator: int


def circuits(task: Task, searches: list[list[Stop]]) -> Iterator[Gates]:
    """Yield a circuit for each of the most promising stops. `searches` has each search's stops."""
    count = task.tries(_COMPLETED if task.num_vars < _LARGE_FROM else _COMPLETED_LARGE)
    return _completed(task, _best(task, _sampled(task, searches), count))


def networks(task: Task, stops: list[Stop]) -> Iterator[Gates]:
    """Yield the circuits of those stops of a dense table whose parity networks look cheapest.

    A quick estimate of so large a network is far too high, so it is not compared with the bound.
    """

    def total(stop: Stop) -> float:
        _, rest = _remainder(task, stop)
        return stop.cost + parity.estimate(replace(rest, work=_ESTIMATE_WORK))

    return _completed(task, sorted(stops, key=total)[: task.tries(_COMPLETED_LARGE)])


def _completed(task: Task, chosen: list[Stop]) -> Iterator[Gates]:
    """Yield for each stop its steps, the best circuit for its table, and the toggles undone."""
    assert task.table is not None
    variables_before = _variables(task.table, task.num_vars)
    for stop in chosen:
        _, wires, taken = placed(task, stop)  # the table's wires, and the ancillas that are in use
        # The rewriting method is worth another run only on a table with fewer variables.
        has_shrunk = _variables(stop.table, len(stop.wires)) < variables_before
        skip = [] if has_shrunk else ["rewriting"]
        share = _SHARE / len(chosen)
        rest = task.solve(stop.table, wires, taken=taken, share=share, skip=skip, spent=stop.cost)
        yield around(task, stop, rest)


def _variables(table: int, n: int) -> int:
    """Count the variables that matter, less one if some variable can become a control."""
    _, used = tables.on_support(table, n)
    return len(used) - 1 if tables.has_fixed_variable(table, n) else len(used)


def _sampled(task: Task, searches: list[list[Stop]]) -> list[Stop]:
    """Return stops that are spread evenly along each search, those with the most gates first.

    Of stops with the same table, only the cheapest is kept. Stops with at most four wires are left
    out, since the search has finished those itself.
    """
    likely_gates = min(1 << task.size, task.bound)  # a larger circuit takes longer to estimate
    samples = task.tries(min(_MOST_SAMPLES, _SAMPLED_GATES / likely_gates + _BASE_SAMPLES))
    per_search = max(2, _SEARCHES * samples // max(len(searches), _SEARCHES))
    cheapest: dict[tuple[int, int], Stop] = {}  # by the table and its number of variables
    for stops in searches:
        usable = [stop for stop in stops if stop.steps and stop.cost < task.bound]
        stride = max(1, round(len(usable) / per_search))
        for stop in usable[::-stride]:  # backwards, so that the last stop is among them
            if len(stop.wires) + task.controls <= minimal.WIRES:
                continue
            key = stop.table, len(stop.wires)
            if key not in cheapest or stop.cost < cheapest[key].cost:
                cheapest[key] = stop
    return sorted(cheapest.values(), key=lambda stop: -stop.cost)


def _best(task: Task, stops: list[Stop], count: int) -> list[Stop]:
    """Return up to `count` stops whose whole circuits look cheapest.

    The two estimators err in different ways. So the favourite of each comes first, as long as it is
    close to the lowest estimate, and the other stops follow in order of their estimates.
    """
    estimates, least = [], task.bound
    for index, stop in enumerate(stops):
        merging_gates, rest = _remainder(task, stop)
        spent = stop.cost + merging_gates
        for number, estimator in enumerate(_ESTIMATORS):
            total = spent + estimator(replace(rest, work=_ESTIMATE_WORK, bound=least - spent))
            estimates.append(_Estimate(total, index, number))
            least = min(least, total)
    most = _SLACK_FACTOR * least + _SLACK_GATES
    ranked = [estimate for estimate in sorted(estimates) if estimate.total <= most]
    favourites: dict[int, _Estimate] = {}  # by estimator
    for estimate in ranked:
        favourites.setdefault(estimate.estimator, estimate)
    distinct = dict.fromkeys(estimate.stop for estimate in (*favourites.values(), *ranked))
    return [stops[index] for index in distinct][:count]


def _remainder(task: Task, stop: Stop) -> tuple[int, Task]:
    """Return a number of gates and a task, which together stand for a stop's table in an estimate.

    A variable on which all solutions agree acts as one more control. If there are several controls
    and enough ancillas, other methods would merge them into one. The gates are then the price of
    that, and the task has one control and only the other variables. Otherwise the gates are 0.
    """
    _, wires, taken = placed(task, stop)
    table, n = stop.table, len(stop.wires)
    fixed = tables.fixed_variables(table, n)
    free = [i for i in range(n) if i not in fixed]
    controls = [*(wires[i] for i in fixed), *task.control_wires]
    if len(controls) < 2 or task.clean - len(taken) < _ROOM_TO_MERGE or len(free) < 2:
        rest, _ = task.part(table, wires, taken=taken)
        return 0, rest
    solution = table.bit_length() - 1  # any one will do, to read off the fixed values
    table = tables.restricted(table, n, free, solution)
    rest, _ = task.part(table, [wires[i] for i in free], controls=controls[:1], taken=taken)
    return _GATES_PER_CONTROL * (len(controls) - 1), rest
