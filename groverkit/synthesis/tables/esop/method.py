"""The ESOP method: write the function as an XOR of cubes, and flip the sign for each cube.

The signs of the cubes, one after the other, give the sign of their XOR. So abc ⊕ cd takes 6 + 1
gates:

>>> import groverkit as gk
>>> gk.phase_oracle(gk.esop("abc ^ cd"), method="esop", effort="fast").two_qubit_gates
7

1. The starting ESOP is the task's own, or one that `from_table` reads off the truth table.
2. `minimised` makes it cheaper, by the annealing in `exorlink.py`.
3. `controlled` adds the task's control wires to every cube.
4. `tree_gates.lowered` turns the cubes into gates.

The factoring method and others start from `minimised` or `from_table` too. A cube's *degree* is its
number of literals.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from groverkit.gates.gate_list import Gates
from groverkit.logic.bits import ones
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube, merged, minterms, pseudo_kronecker
from groverkit.synthesis.constructions.products import sign_cost
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.tables.esop.toggle_tree import ToggleTree
from groverkit.synthesis.tables.esop.tree_gates import lowered, short_degree
from groverkit.synthesis.task import Task

_SUBTABLES = 60_000  # the most subfunctions that `pseudo_kronecker` may look at
# One cube for each true row is tried as a start if the table has at most so many true rows:
_ROWS_PER_CUBE = 4  # for each cube that `pseudo_kronecker` needs,
_FEW_ROWS = 4096  # or in all, if that gave up.
_STEPS = 200  # of the annealing at default effort, times the number of cubes to the power 1.5
_MAX_WORK = 1e7  # limits the steps × the cubes, since each step looks at every cube


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the circuit of the best ESOP found."""
    cubes = minimised(task, task.seed)
    # Cubes share gates in the circuit, so a price of up to twice the bound may still win.
    if cubes is not None and price(task, cubes) <= 2 * task.bound:
        tree = ToggleTree.flat(controlled(task, cubes))
        short = short_degree(task.clean)
        yield lowered(tree, task.size + task.dirty, min(task.clean, 1), short, work=0)


def controlled(task: Task, cubes: list[Cube]) -> list[Cube]:
    """Return the cubes with each of the task's control wires added as a positive literal."""
    controls = sum(1 << wire for wire in task.control_wires)
    return [Cube(cube.positive | controls, cube.negative) for cube in cubes]


def cube_costs(task: Task) -> list[int]:
    """Return the two-qubit gates of a cube of each degree, under the task's controls."""
    borrowable = task.num_vars + task.dirty  # a cube may borrow those of them that it does not use
    return [
        sign_cost(degree + task.controls, min(task.clean, 1), min(borrowable - degree, 1))
        for degree in range(task.num_vars + 1)
    ]


def price(task: Task, cubes: list[Cube]) -> int:
    """Return the two-qubit gates that the cubes take if each is built on its own."""
    costs = cube_costs(task)
    return sum(costs[cube.degree] for cube in cubes)


def minimised(task: Task, seed: int, share: float = 1) -> list[Cube] | None:
    """Return a cheap ESOP of the task's function, or None if any would be huge.

    `seed` fixes the random choices of the search, and `share` is the part of the task's work that
    it may use.
    """
    starts = [] if task.cubes is None else [merged(task.cubes)]
    if task.table is not None and (cubes := from_table(task.table, task.num_vars)) is not None:
        starts.append(cubes)
    if not starts:
        return None
    cubes = min(starts, key=lambda start: price(task, start))
    if task.work and len(cubes) > 1 and not task.settled:
        # Imported late, so that Numba is loaded only if it is needed
        from groverkit.synthesis.tables.esop import exorlink

        if task.num_vars <= exorlink.WIRES:
            steps = task.scaled(share * min(_STEPS * len(cubes) ** 1.5, _MAX_WORK / len(cubes)))
            cubes = exorlink.minimised(cubes, cube_costs(task), steps, seed)
    return cubes


@lru_cache(maxsize=64)
def from_table(table: int, n: int) -> list[Cube] | None:
    """Return an ESOP of a table of n variables, or None if it is wide, dense and without pattern.

    Of up to three, it is the one with the fewest literals: that of `pseudo_kronecker`, which splits
    the table on one variable after another; one cube for each true row; and one cube for each false
    row, XOR the constant 1. In each, `merged` joins the cubes that differ in only one variable.
    """
    cubes = pseudo_kronecker(table, n, _SUBTABLES)
    options = [] if cubes is None else [merged(cubes)]
    most_rows = _FEW_ROWS if cubes is None else _ROWS_PER_CUBE * len(cubes)
    for rows, constant in ((table, []), (table ^ ones(n), [Cube(0, 0)])):
        if rows.bit_count() <= most_rows:
            options.append(merged(minterms(tables.members(rows, n).tolist(), n) + constant))
    return min(options, key=lambda esop: sum(cube.degree for cube in esop), default=None)


METHOD = Method("esop", gates_only(synthesise), most_ancillas=1)
