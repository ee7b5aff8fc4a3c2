"""The rewriting method: change what the wires hold until the sign flip becomes cheap.

In goes a task with a truth table. Out come circuits of three parts: a *chain* of toggles with sign
flips between them, a circuit for the sign that is then left, and the toggles undone. For
(a ⊕ bc)·d, the chain is the Toffoli gate a ^= b·c, and what is left is a·d. That makes 3 + 1 + 3
two-qubit gates. A toggle may also *fill* a clean ancilla with a product.

A *stop* is a point along a chain: the steps so far, and the table that they leave. An *ending* is a
stop whose table has at most four wires, for which `minimal` has a stored circuit. A table is
*dense* if it has no pattern that gives it a short ESOP. A parity network (CX gates with phases
between them) builds any table in about one gate for each row, so costs here are often compared with
the number of rows.

`synthesise` takes these steps:

1. For a dense table, `degrees.lowered` finds a short chain that removes only the longest products,
   and a parity network finishes it.
2. `_promising` decides whether the main search is worth its time.
3. `_circuits` has `restarts.pool` search for chains, and completes the best endings.
4. If other methods may finish a chain better, `handover.circuits` hands them some stops.

The thresholds below are heuristic. They trade time against gates, and every circuit is exact.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import Gates, cost, moved
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.tables import minimal, peeling
from groverkit.synthesis.tables.esop import method as esop
from groverkit.synthesis.tables.rewriting import handover
from groverkit.synthesis.tables.rewriting.lowering import around, placed
from groverkit.synthesis.tables.rewriting.steps import SIGN, TRIPLE, Rewrite
from groverkit.synthesis.task import Task

if TYPE_CHECKING:
    from groverkit.synthesis.tables.rewriting.restarts import Pool
    from groverkit.synthesis.tables.rewriting.search import Ending

_MIN_VARS, _MAX_VARS = 4, 13  # the sizes of table that are searched
_LEAST_WORK = 0.05  # a task with less work gets no search
_MANY_ANCILLAS = 3  # as in `restarts`: all caps from this one up get the same, full set of searches
_FEW_ANCILLAS_UP_TO = 10  # with more variables, one or two ancillas are left unused
_ROWS_PER_CUBE = 7  # a table is dense if its ESOP has more than one cube for so many rows
_DEGREE_LOWERED_ON = range(8, 11)  # the numbers of variables for which step 1 is taken

# A search can treat the task's controls as further variables, which is called *joining* them. They
# can then be part of products on ancillas, but each one doubles the table.
_JOINED_UP_TO = 7  # up to so many wires, the controls are always joined
_ALSO_JOINED_UP_TO = 9  # up to so many, a second search joins them
_JOINED_SHARE = 0.3  # the share of the work for that second search

# When a search is not worth running. The fractions are gates of the best known circuit per row.
_CHEAP_ENOUGH = 8  # a known circuit with at most so many gates is not challenged
_SPARSE_ONLY_FROM, _SPARSE_FRACTION = 12, 0.5  # so many variables need at most this fraction
_DENSE_SKIPPED_FROM, _DENSE_FRACTION = 10, 0.7  # and so many at most this one, if they are dense
_GATING_FROM = 8  # variables from which the gating method may be the better way to add a control
_UNGATED = 3  # gating is taken to need an ancilla for all variables but so many
_OUTERMOST_WORK = 0.85  # a task with less work is a part that another method has handed on

# Which endings become circuits
_ENDINGS = 24  # how many besides the best, at default effort
_MARGIN = 2  # gates by which an ending may miss the best one, and still win once it is polished
_HOPELESS = 1.12  # an ending that misses the task's bound by this factor is not built

# When other methods are asked to finish a chain, although the search had ancillas and an ending
_HANDOVER_FROM = 9  # always, from so many variables
_SMALL_UP_TO = 6  # variables of a table that counts as small in the next line
_POOR_SMALL, _POOR_LARGE = 0.7, 0.5  # or if the ending takes more gates than this for each row


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield circuits for a task, or none if it has no table or a search is unlikely to win."""
    if (table := task.table) is None:
        return
    if _may_lower_degree(task, table):
        # The searches are imported late, so that Numba is loaded only if one of them runs.
        from groverkit.synthesis.tables.rewriting.degrees import lowered

        found = list(handover.networks(task, lowered(table, task.num_vars, task.work)))
        yield from found
        task = replace(task, bound=min([task.bound, *map(cost, found)]))
    if not _promising(task, table):
        return
    # If all solutions agree on a variable, the affine method has made it a control, and has handed
    # the rest to all methods. Only a plain search is then added here.
    is_reduced = tables.has_fixed_variable(table, task.num_vars) and task.bound < math.inf
    # A search can go on from what was found with fewer ancillas. At full work this is the user's
    # own function, so those searches have been run for the lower caps, and are in the cache.
    if task.work < 1 or is_reduced or task.num_vars > _FEW_ANCILLAS_UP_TO:
        lowest_cap = _MANY_ANCILLAS
    else:
        lowest_cap = 1 if _needs_ancilla(task, table) else 0
    if task.size <= _JOINED_UP_TO:
        yield from _circuits(_joined(task), lowest_cap, hand_over=not is_reduced)
        return
    yield from _circuits(task, lowest_cap, hand_over=not is_reduced)
    if task.controls and task.size <= _ALSO_JOINED_UP_TO and task.clean >= _MANY_ANCILLAS:
        joined = replace(_joined(task), work=task.work * _JOINED_SHARE)
        yield from _circuits(joined, _MANY_ANCILLAS, hand_over=False)


def _joined(task: Task) -> Task:
    """Return the same task with its controls as further variables of the table."""
    return replace(task, num_vars=task.size, table=task.signs, controls=0)


def _circuits(task: Task, lowest_cap: int, hand_over: bool) -> Iterator[Gates]:
    """Search for chains, and yield the circuits that complete them.

    Endings are completed by stored circuits. If `hand_over` is set, other methods may also complete
    a chain from one of its stops. The searches build on those with fewer ancillas, down to
    `lowest_cap` ancillas.
    """
    from groverkit.synthesis.tables.rewriting.restarts import Problem, pool

    assert task.table is not None
    n = task.num_vars
    uses_ancillas = task.clean >= _MANY_ANCILLAS or n <= _FEW_ANCILLAS_UP_TO
    clean = min(task.clean, n) if uses_ancillas else 0
    found = pool(Problem(task.table, n, task.controls), clean, task.work, lowest_cap)
    most_gates = min(_HOPELESS * task.bound + 1, found.total + _MARGIN)
    close = _distinct(ending for ending in found.endings if ending.total <= most_gates)
    finished = [_finished(task, ending) for ending in close[: task.scaled(_ENDINGS) + 1]]
    yield from finished
    # The other methods have to match the best of these circuits, but need not beat it.
    task = replace(task, bound=min([task.bound, *(cost(gates) + 1 for gates in finished)]))
    if hand_over and _needs_handover(task, found):
        yield from handover.circuits(task, found.stops)


def _distinct(endings: Iterable[Ending]) -> list[Ending]:
    """Return the first of each group of endings that differ only in signs of one or two wires.

    Polishing chooses such signs afresh, so it would make the same circuit of them all. Endings are
    therefore compared by their toggles and their signs of three wires alone, in any order. Of the
    signs that come with a toggle, its `extras`, only TRIPLE is on three wires.
    """
    first: dict[tuple[Rewrite, ...], Ending] = {}
    for ending in endings:
        lasting = [
            step._replace(extras=step.extras & TRIPLE)
            for step in ending.stop.steps
            if step.target != SIGN or step.cube.degree > 2
        ]
        first.setdefault(tuple(sorted(lasting)), ending)
    return list(first.values())


def _promising(task: Task, table: int) -> bool:
    """Say whether the main search may beat `task.bound`, the best circuit that is known."""
    variables = task.size if task.size <= _JOINED_UP_TO else task.num_vars
    if task.work < _LEAST_WORK or not _MIN_VARS <= variables <= _MAX_VARS:
        return False
    if task.size + task.clean <= minimal.WIRES:
        return False  # on so few wires, the stored circuit is the best
    if task.bound == math.inf:
        return True  # any circuit is better than none
    if task.settled or task.bound <= max(_CHEAP_ENOUGH, task.least_likely):
        return False  # the known circuit is about as short as one can be
    if not task.clean and _needs_ancilla(task, table):
        return False
    return not (
        _is_too_dense(task, table)
        or _is_left_to_gating(task, table)
        or _was_searched_as_part(task, table)
    )


def _is_too_dense(task: Task, table: int) -> bool:
    """Say whether a large table has so little pattern that no chain will beat a parity network.

    The sign of that is a known circuit which is nearly as long as a parity network would be.
    """
    n = task.num_vars
    rows = 1 << n
    if n >= _SPARSE_ONLY_FROM and task.bound > _SPARSE_FRACTION * rows:
        return True
    if task.controls and not _has_room_for_gating(task):
        rows *= 2  # the network has to take a control as one more variable
    return n >= _DENSE_SKIPPED_FROM and task.bound > _DENSE_FRACTION * rows and _is_dense(table, n)


def _has_room_for_gating(task: Task) -> bool:
    """Say whether the gating method has the ancillas to move a control onto copies of inputs."""
    return task.clean >= task.num_vars - _UNGATED


def _is_left_to_gating(task: Task, table: int) -> bool:
    """Say whether the gating method will do better on a costly table with one control.

    That method removes the control, and then hands the table back to this one.
    """
    n = task.num_vars
    if task.controls != 1 or n < _GATING_FROM or not _has_room_for_gating(task):
        return False
    rows = 1 << n
    return task.bound > rows or (task.bound > _DENSE_FRACTION * rows and _is_dense(table, n))


def _was_searched_as_part(task: Task, table: int) -> bool:
    """Say whether an earlier method has reduced the task, and had this one search what was left."""
    # The controls method puts the AND of three or more controls on an ancilla.
    if task.controls > 2 and task.clean > 2 and "controls" not in task.skip:
        return True
    # The affine method takes out a variable on which all solutions agree. The user's own function
    # is still searched whole, if it has many ancillas.
    is_searched_whole = task.clean >= _MANY_ANCILLAS and task.work >= _OUTERMOST_WORK
    return not is_searched_whole and tables.has_fixed_variable(table, task.num_vars)


def _may_lower_degree(task: Task, table: int) -> bool:
    """Say whether a parity network is likely the best circuit, and toggles can make it shorter."""
    if task.num_vars not in _DEGREE_LOWERED_ON or task.work < _LEAST_WORK or task.controls > 1:
        return False
    # The network has a use for one ancilla if the number of solutions is odd, and else for none.
    # With more than that, the user's own function has got the same circuit under a lower cap. A
    # task with a control is skipped then too.
    useful_ancillas = table.bit_count() % 2
    if task.clean > useful_ancillas and (task.work >= 1 or task.controls):
        return False
    rows = 1 << task.size
    return task.bound > _SPARSE_FRACTION * rows and _is_dense(table, task.num_vars)


def _needs_ancilla(task: Task, table: int) -> bool:
    """Say whether this method needs an ancilla to have a chance against the other methods.

    A function with an odd number of solutions contains the product of all its variables, and
    toggles among those variables cannot remove that product. With no other wire to borrow, the
    peeling method then does better on a small table, and a parity network on a dense one.
    """
    is_stuck = table.bit_count() % 2 == 1 and not task.dirty and task.controls < 2
    return is_stuck and (task.size <= peeling.WIRES or _is_dense(table, task.num_vars))


def _is_dense(table: int, n: int) -> bool:
    """Say whether a table of n variables has no pattern that shortens its ESOP."""
    cubes = esop.from_table(table, n)
    return cubes is None or _ROWS_PER_CUBE * len(cubes) > 1 << n


def _finished(task: Task, ending: Ending) -> Gates:
    """Return an ending's steps, then the stored circuit for its table, then the toggles undone."""
    _, wires, taken = placed(task, ending.stop)
    rest, rest_wires = task.part(ending.stop.table, wires, taken=taken)
    stored = moved(minimal.circuit(rest.signs, rest.size), rest_wires)
    return cancelled(around(task, ending.stop, stored))


def _needs_handover(task: Task, pool: Pool) -> bool:
    """Say whether other methods may finish a chain better than the searches in `pool` did.

    They may if the searches had no ancilla, if the best chain has no ending, if the table is large,
    or if the best circuit is not much shorter than a parity network.
    """
    has_ending = len(pool.route[-1].wires) + task.controls <= minimal.WIRES
    if not task.clean or not has_ending or task.num_vars >= _HANDOVER_FROM:
        return True
    poor_fraction = _POOR_SMALL if task.num_vars <= _SMALL_UP_TO else _POOR_LARGE
    return pool.total > poor_fraction * (1 << task.size)


METHOD = Method("rewriting", gates_only(synthesise))
