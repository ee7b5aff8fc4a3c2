"""Toggles in place or onto ancillas, chosen on the truth table, until what is left is cheap.

In goes a task with a table. Out come circuits of three parts: a chain of toggles with sign flips
between them, a circuit for the sign that is then left, and the toggles undone. For (a ⊕ bc)·d, the
chain is the Toffoli gate a ^= b·c, and what is left is a·d. That makes 3 + 1 + 3 gates.

- `restarts` runs the searches for chains. `search` is one of them.
- If a chain leaves at most four wires, a stored circuit does the rest.
- Otherwise `handover` picks the places along it where the other methods take over.
- For a table without pattern, `degrees` finds a short chain for a parity network to finish.
- `lowering` turns a chain into gates.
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

_MIN_WIRES, _MAX_VARS = 4, 13
_DENSE_UP_TO = 11  # variables of a table without pattern
_FILLING_UP_TO = 10  # variables for which a search under a low cap fills ancillas
_JOINED_UP_TO = 7  # wires up to which controls count as variables
_ALSO_JOINED_UP_TO, _JOINED_SHARE = 9, 0.3  # a further search in which they do, and its work
_ROWS_PER_CUBE = 7  # in the ESOP of a table without pattern, at most
_ENDED_UP_TO = 8  # variables of a function for which a search with ancillas finds the end itself
_LOWERED = range(8, 11)  # variables of a table without pattern whose degree is worth lowering
_MANY = 3  # ancillas
_LEAST_WORK = 0.05
_OUTERMOST_WORK = 0.85  # a task with less is a part that the affine method has handed on
_ENDINGS = 24
_MARGIN = 2  # gates by which an ending may miss the best one, and still win once it is polished
_HOPELESS = 1.12  # an ending that misses the bound by this factor is not built


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the best rewritings found, around a circuit for the rest."""
    if (table := task.table) is None:
        return
    if _may_lower_degree(task, table):
        from groverkit.synthesis.tables.rewriting.degrees import lowered

        found = list(handover.networks(task, lowered(table, task.num_vars, task.work)))
        yield from found
        task = replace(task, bound=min([task.bound, *map(cost, found)]))
    if not _promising(task, table):
        return
    # With a fixed variable, the affine method has handed the others to a search of their own.
    fixed = tables.has_fixed_variable(table, task.num_vars) and task.bound < math.inf
    # At full work this is the user's own function, so the lower caps have had their searches.
    lowest = int(_needs_ancilla(task, table))
    if task.work < 1 or fixed or task.num_vars > _FILLING_UP_TO:
        lowest = _MANY
    # As variables, the controls can join products on ancillas. But they make the table larger.
    if task.size <= _JOINED_UP_TO:
        yield from _circuits(_joined(task), lowest, hand_over=not fixed)
        return
    yield from _circuits(task, lowest, hand_over=not fixed)
    if task.controls and task.size <= _ALSO_JOINED_UP_TO and task.clean >= _MANY:
        joined = replace(_joined(task), work=task.work * _JOINED_SHARE)
        yield from _circuits(joined, _MANY, hand_over=False)


def _joined(task: Task) -> Task:
    """Return a task with its controls as variables."""
    return replace(task, num_vars=task.size, table=task.signs, controls=0)


def _circuits(task: Task, lowest: int, hand_over: bool) -> Iterator[Gates]:
    """Search for chains of steps, and yield the circuits that complete them.

    A chain that leaves at most four wires is completed by a stored circuit. If `hand_over` is set,
    other methods may also complete a chain from some point along it. The searches build on those
    that use fewer ancillas, starting from `lowest` ancillas.
    """
    from groverkit.synthesis.tables.rewriting.restarts import Problem, pool

    assert task.table is not None
    n = task.num_vars
    clean = min(task.clean, n) if task.clean >= _MANY or n <= _FILLING_UP_TO else 0
    found = pool(Problem(task.table, n, task.controls), clean, task.work, lowest)
    most = min(_HOPELESS * task.bound + 1, found.total + _MARGIN)
    close = _distinct(own for own in found.endings if own.total <= most)
    finished = [_finished(task, own) for own in close[: task.scaled(_ENDINGS) + 1]]
    yield from finished
    task = replace(task, bound=min([task.bound, *(cost(gates) + 1 for gates in finished)]))
    if hand_over and _needs_handover(task, found):
        yield from handover.circuits(task, found.stops)


def _distinct(endings: Iterable[Ending]) -> list[Ending]:
    """Return the first of each group of endings that differ only in CZ gates and free signs.

    Polishing chooses those afresh, so it would make the same circuit of them all.
    """
    first: dict[tuple[Rewrite, ...], Ending] = {}
    for ending in endings:
        lasting = (s for s in ending.stop.steps if s.target != SIGN or s.cube.degree > 2)
        key = tuple(sorted(step._replace(extras=step.extras & TRIPLE) for step in lasting))
        first.setdefault(key, ending)
    return list(first.values())


def _promising(task: Task, table: int) -> bool:
    """Say whether a search may beat what is known, and has not been made on a smaller task."""
    n = task.num_vars
    variables = task.size if task.size <= _JOINED_UP_TO else n
    if task.work < _LEAST_WORK or not _MIN_WIRES <= variables <= _MAX_VARS:
        return False
    if task.size + task.clean <= minimal.WIRES:
        return False
    if task.bound == math.inf:
        return True
    if task.settled or task.bound <= max(8, task.least_likely):
        return False
    if n > _DENSE_UP_TO and task.bound > 1 << n >> 1:
        return False  # too dense to gain from
    doubled = task.controls > 0 and task.clean < n - 3  # too few ancillas for gating
    if n > 9 and task.bound > 0.7 * (1 << n + doubled) and _is_dense(table, n):
        return False
    if not task.clean and _needs_ancilla(task, table):
        return False
    gated = task.controls == 1 and n > 7 and task.clean >= n - 3
    if gated and (task.bound > 1 << n or (task.bound > 0.7 * (1 << n) and _is_dense(table, n))):
        return False  # gating does better, and runs this search inside
    # In these cases the controls method, or the affine one, has run the search already.
    gathered = task.controls > 2 and task.clean > 2 and "controls" not in task.skip
    outermost = task.clean >= _MANY and task.work >= _OUTERMOST_WORK
    return not gathered and (outermost or not tables.has_fixed_variable(table, n))


def _may_lower_degree(task: Task, table: int) -> bool:
    """Say whether a parity network is likely the best circuit, and toggles can make it shorter."""
    if task.num_vars not in _LOWERED or task.work < _LEAST_WORK or task.controls > 1:
        return False
    # Only an odd table has a use for an ancilla. So at full work, a lower cap has found the same.
    if task.clean > table.bit_count() & 1 and (task.work >= 1 or task.controls):
        return False
    return task.bound > 1 << task.size >> 1 and _is_dense(table, task.num_vars)


def _needs_ancilla(task: Task, table: int) -> bool:
    """Say whether this method needs an ancilla to have a chance against the other methods.

    A function with an odd number of solutions contains the product of all its variables, and
    toggles among those variables cannot remove that product.
    """
    is_odd = bool(table.bit_count() & 1) and not task.dirty and task.controls < 2
    return is_odd and (task.size <= peeling.WIRES or _is_dense(table, task.num_vars))


def _is_dense(table: int, n: int) -> bool:
    """Say whether a table has no pattern that shortens its ESOP."""
    cubes = esop.from_table(table, n)
    return cubes is None or _ROWS_PER_CUBE * len(cubes) > 1 << n


def _finished(task: Task, ending: Ending) -> Gates:
    """Return the steps of an ending around the stored circuit for its table."""
    _, wires, taken = placed(task, ending.stop)
    rest, names = task.part(ending.stop.table, wires, taken=taken)
    return cancelled(
        around(task, ending.stop, moved(minimal.circuit(rest.signs, rest.size), names))
    )


def _needs_handover(task: Task, pool: Pool) -> bool:
    """Say whether other methods may end a chain better than the search did.

    With ancillas they do so only where it got stuck, or the function is wide or nearly dense.
    """
    stuck = len(pool.route[-1].wires) + task.controls > minimal.WIRES
    if not task.clean or stuck or task.num_vars > _ENDED_UP_TO:
        return True
    return pool.total > (1 << task.size) * (0.5 if task.num_vars > 6 else 0.7)


METHOD = Method("rewriting", gates_only(synthesise))
