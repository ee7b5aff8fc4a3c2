"""The affine method: CX gates that remove variables, so that a smaller table is left.

`task.solve` asks all methods for the sign flip of that smaller table, and the CX gates are then
undone. There are two ways to remove a variable.

`_on_hull` serves functions with few solutions. These lie in a small affine subspace, their *hull*:
on them, most variables are XORs of the others. `_eliminated` finds CX gates that make each such
variable constant on the solutions. It is then a mere *control*, a wire that has to be 1 for the
sign to flip. For the solutions abc = 000 and 111, a CX from a onto b and onto c leaves b = c = 0 on
both. One CZ then marks them, which makes 2 + 1 + 2 gates. Polishing gets that to 3.

`_without_symmetry` looks for a set of variables such that flipping them all at once never changes
f, or always does. If f depends on a and b only through a ⊕ b, for example, then after a CX from a
onto b it does not depend on a.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from groverkit.gates.gate_list import Gates, conjugated, cost, cx, p, x
from groverkit.logic import bits
from groverkit.logic.linear import dependencies
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import minterms
from groverkit.synthesis.constructions.products import controlled_phase
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.task import Task

_SYMMETRY_UP_TO = 18  # the most variables on which `_without_symmetry` is tried
_MAX_POINTS = 1 << 15  # the most solutions of a table whose hull is computed
_TABLE_UP_TO = 20  # with more variables left, the solutions are handed on as cubes, not as a table
_ELIMINATIONS = 40  # random orders of elimination that are tried at default effort
_ALL_ELIMINATIONS_UP_TO = 10  # past so many variables, that number falls as 1 / variables²
_SMALL_HULL = 5  # with at most so many variables left, several choices of them are solved
_SMALL_HULL_TRIES = 4  # how many, at default effort
_COMBINED = 24  # dependencies whose XORs in pairs are tried too, in case they are shorter


class _Elimination(NamedTuple):
    """CX gates after which only the wires `kept` differ between solutions. Those are unchanged."""

    gates: Gates
    kept: list[int]


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield circuits from the hull of the solutions or of the other inputs, and from symmetries."""
    n = task.num_vars
    if task.table is None:
        if task.cubes and all(cube.degree == n for cube in task.cubes):  # each is one solution
            yield from _on_hull(task, [cube.positive for cube in task.cubes])
        return
    half_of_inputs = (1 << n) // 2  # more points than this lie in no smaller subspace
    for rows, complement in ((task.table, False), (task.table ^ bits.ones(n), True)):
        if 0 < rows.bit_count() <= min(half_of_inputs, _MAX_POINTS) and n:
            for gates in _on_hull(task, tables.members(rows, n).tolist()):
                # The sign of f is that of its complement times that of the constant 1.
                yield gates + (task.solve(1, []) if complement else [])
    if 1 < n <= _SYMMETRY_UP_TO:
        yield from _without_symmetry(task, task.table)


def _share(task: Task, change: Gates) -> float:
    """Return the share of the work for the problem that is left after the CX gates `change`.

    The share is lower for a small function at default effort or more, because the rewriting method
    then tries such changes of basis by itself. The sizes and shares are heuristic.
    """
    if change:
        small_up_to, usual_share = 9, 0.6
    else:
        small_up_to, usual_share = 7, 0.8
    return 0.3 if task.num_vars <= small_up_to and task.work >= 1 else usual_share


def _on_hull(task: Task, points: list[int]) -> Iterator[Gates]:
    """Yield circuits that flip the sign of the inputs in `points`, using their affine hull.

    On these inputs, some variables may be constants or XORs of the others. CX and X gates make each
    such variable 1 on all of them, so it becomes a control of a smaller problem on the remaining
    variables. Nothing is yielded if there is no such variable.
    """
    n = task.num_vars
    # Bit j of a variable's column says whether it differs between point j and the first point.
    all_points = (1 << len(points)) - 1
    columns = [c ^ all_points if c & 1 else c for c in bits.transposed(points, n)]
    if not dependencies(enumerate(columns)):
        return
    chosen = _best_eliminations(task, columns)
    for gates, kept in chosen:
        # The wires that are not kept are the same on all points, so one point shows their values.
        first = _after(gates, points[0])
        fixed = [wire for wire in range(n) if wire not in kept]
        flips = [x(wire) for wire in fixed if not first >> wire & 1]
        small_points = [_on_wires(point, kept) for point in points]
        table, cubes = None, None
        if len(kept) <= _TABLE_UP_TO:
            values = np.zeros(1 << len(kept), np.bool_)
            values[small_points] = True
            table = bits.from_array(values)
        else:
            cubes = minterms(small_points, len(kept))
        rest = task.solve(
            table,
            kept,
            cubes=cubes,
            controls=[*fixed, *task.control_wires],
            share=_share(task, gates) / len(chosen),
            spent=2 * len(gates),
        )
        yield conjugated(gates + flips, rest)
        if len(points) == 2 and gates:
            yield from _of_two(task, gates, flips, points[0], kept[0])


def _best_eliminations(task: Task, columns: list[int]) -> list[_Elimination]:
    """Run `_eliminated` in several random orders, and return the results with the fewest gates."""
    rng = random.Random(task.seed)
    count = min(_ELIMINATIONS, _ALL_ELIMINATIONS_UP_TO**2 * _ELIMINATIONS / task.num_vars**2)
    found = [_eliminated(columns, rng) for _ in range(task.scaled(count))]
    found.sort(key=lambda option: cost(option.gates))
    # Options that keep the same columns leave the same problem. The cheapest is written last.
    distinct = {tuple(sorted(columns[w] for w in option.kept)): option for option in found[::-1]}
    ranked = sorted(distinct.values(), key=lambda option: cost(option.gates))
    is_small = len(found[0].kept) <= _SMALL_HULL
    return ranked[: task.tries(_SMALL_HULL_TRIES) if is_small else 1]


def _after(gates: Gates, point: int) -> int:
    """Return the basis state that some CX gates make of `point`."""
    for gate in gates:
        point ^= (point >> gate.control & 1) << gate.target
    return point


def _on_wires(point: int, wires: list[int]) -> int:
    """Return the number whose bit i is the value of `wires[i]` in the basis state `point`."""
    return sum((point >> wire & 1) << i for i, wire in enumerate(wires))


def _of_two(task: Task, gates: Gates, flips: Gates, point: int, free: int) -> Iterator[Gates]:
    """Yield circuits for two solutions, in which the last CX gates merge with the sign.

    `gates` are the CX gates of the change of basis, and `flips` are the X gates that follow them.
    After both, the solutions are the two states in which every wire but `free` is 1. `point` is one
    of the solutions before any of these gates.
    """
    if not task.clean:
        # Flip the sign where all those wires are 1. The targets of the last CX gates are listed
        # last, so that the gates of the sign may cancel with them.
        others = (wire for wire in range(task.size) if wire != free)
        latest_first = [*dict.fromkeys([*(gate.target for gate in reversed(gates)), *others])]
        dirty = [free, *range(task.size, task.clean_wires.start)]
        yield conjugated(gates + flips, controlled_phase(latest_first[::-1], 1, (), dirty))
    elif len(gates) > 1:
        # Leave out the last two CX gates. The solutions then still differ on three wires, where
        # they are opposite. With the AND of all other wires on a clean one, that is a problem of
        # four wires, for which a minimal circuit is stored.
        three = sorted({wire for gate in gates[-2:] for wire in (gate.control, gate.target)})
        row = _on_wires(_after(gates[:-2], point), three)
        table = 1 << row | 1 << (row ^ 0b111)
        controls = [wire for wire in range(task.size) if wire not in three]
        inner = task.solve(table, three, controls=controls, skip=["affine"])
        yield conjugated(gates[:-2] + [flip for flip in flips if flip.target not in three], inner)


def _eliminated(columns: list[int], rng: random.Random) -> _Elimination:
    """Return few CX gates that zero all dependent columns, and the wires of the others.

    Bit j of `columns[w]` says whether wire w differs between solution j and the first solution. So
    a wire whose column has become 0 is constant on all solutions. A *dependency* is a set of wires,
    as a mask, whose columns XOR to 0. Each round takes a smallest one that it finds, and zeroes one
    of its wires by a CX from each of the others.
    """
    left = {wire: column for wire, column in enumerate(columns) if column}
    gates: Gates = []
    while True:
        order = list(left)
        rng.shuffle(order)
        found = dependencies((wire, left[wire]) for wire in order)
        if not found:
            return _Elimination(gates, sorted(left))
        found += [a ^ b for i, a in enumerate(found[:_COMBINED]) for b in found[:i]]
        wires = list(bits.set_bits(min(found, key=int.bit_count)))
        target = wires.pop(rng.randrange(len(wires)))
        gates += [cx(wire, target) for wire in wires]
        del left[target]


def _without_symmetry(task: Task, table: int) -> Iterator[Gates]:
    """Yield a circuit that drops one variable for each symmetry of the table, if it has any.

    A *symmetry* is a mask s of variables such that f(x ⊕ s) is f(x) for all x, or ¬f(x) for all x.
    After CX gates from one variable of s onto the others, flipping that one alone does the same. So
    it does not matter any more, or it is just XORed onto f, which takes a Z gate.
    """
    n = task.num_vars
    outer: Gates = []
    wires = list(range(n))  # the wire of each variable that `table` still has
    while len(wires) > 1:
        k = len(wires)
        signs = 1 - 2 * bits.to_array(table, 1 << k).astype(np.int64)
        # Entry s is the sum over x of signs[x]·signs[x ⊕ s]. It is 2^k if flipping s keeps f, and
        # -2^k if it inverts f. Under controls the second kind is left out, as a plain Z won't do.
        correlation = tables.walsh(tables.walsh(signs) ** 2) >> k
        is_symmetry = (correlation if task.controls else abs(correlation)) == 1 << k
        shifts = np.flatnonzero(is_symmetry)[1:]  # without s = 0
        if not shifts.size:
            break
        shift = int(shifts[np.bitwise_count(shifts).argmin()])  # the one with the fewest CX gates
        source, *targets = bits.set_bits(shift)
        outer += [cx(wires[source], wires[target]) for target in targets]
        if correlation[shift] < 0:
            outer.append(p(wires[source], 1))
        table = tables.restricted(table, k, [i for i in range(k) if i != source])
        del wires[source]
    if len(wires) < n:
        undo = [gate for gate in reversed(outer) if gate.name == "cx"]
        yield outer + task.solve(table, wires, share=_share(task, undo), spent=2 * len(undo)) + undo


METHOD = Method("affine", gates_only(synthesise))
