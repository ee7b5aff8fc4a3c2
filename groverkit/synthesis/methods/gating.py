"""A control moved onto a few inputs, so that the function itself needs none.

Let x' be x with some literals ANDed with the control y. Then y·f(x) = f(x') ⊕ ¬y·g(x), where g is
f with those literals false. If g is simple, a Boolean oracle costs little more than a phase oracle.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from groverkit.logic.bits import set_bits, variable_tables
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube, merged
from groverkit.synthesis.circuits import products
from groverkit.synthesis.circuits.gates import Gates, conjugated, cost, x
from groverkit.synthesis.methods import parity
from groverkit.synthesis.task import Task

_PER_LITERAL = 6
_MAX_LITERALS = 4000
_MOST = 0.35  # the share of a known circuit's cost that gating may take and still hope to win
_Form = tuple[int | None, list[Cube] | None]  # a function as a table, or as cubes


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the portfolio's circuit for the function without its control, on gated inputs."""
    if task.controls != 1 or not task.clean or task.num_vars < 5:
        return
    most = int(min(task.clean, _MOST * task.bound / _PER_LITERAL, task.num_vars))
    if task.table is not None and task.num_vars <= parity.MAX_VARS:
        if task.bound < math.inf and tables.has_fixed_variable(task.table, task.num_vars):
            return  # that variable joins the control at the same price
        choices = _on_table(task, task.table, most)
    elif task.cubes and sum(cube.degree for cube in task.cubes) <= _MAX_LITERALS:
        choices = _on_cubes(task.cubes, most)
    else:
        return
    best: tuple[int, Cube, Gates] | None = None
    for held, (table, cubes) in choices[::-1][:4]:
        rest = task.solve(table, range(task.num_vars), cubes=cubes, share=0.02, skip=["gating"])
        extra = _PER_LITERAL * held.degree + cost(rest)
        if best is None or extra < best[0]:
            best = extra, held, rest
        if extra > 2 * best[0]:
            break
    if best is not None and best[0] <= _MOST * task.bound:
        yield conjugated([x(task.num_vars)], best[2]) + _gated(task, best[1])


def _gated(task: Task, held: Cube) -> Gates:
    """Return the sign of the function with the literals `held` true wherever the control is 0."""
    wires = list(range(task.num_vars))
    taken = task.clean_wires[: held.degree]
    gates: Gates = []
    for wire, copy in zip(held.wires, taken):
        value = held.positive >> wire & 1
        gates += (
            products.literal_toggle([(task.num_vars, 0), (wire, value)], copy) + [x(copy)] * value
        )
        wires[wire] = copy
    inner = task.solve(task.table, wires, cubes=task.cubes, controls=[], taken=taken, share=0.7)
    return conjugated(gates, inner)


def _on_table(task: Task, table: int, most: int) -> list[tuple[Cube, _Form]]:
    """Return, for 1, 2, … literals, those that leave the fewest products when they are held."""
    n = task.num_vars
    width = task.scaled(min(200, (2 << 18 >> n) / n))
    linear = 1 | sum(1 << (1 << i) for i in range(n))
    beam, found = [Cube(0, 0)], list[tuple[Cube, _Form]]()
    left = {beam[0]: table}
    for _ in range(most):
        after: dict[Cube, int] = {}
        for cube in beam:
            for i in set_bits(~cube.support & (1 << n) - 1):
                change = tables.derivative(left[cube], n, i)
                low = left[cube] ^ (change & variable_tables(n)[i])
                after[Cube(cube.positive, cube.negative | 1 << i)] = low
                after[Cube(cube.positive | 1 << i, cube.negative)] = low ^ change
        forms = {cube: tables.anf(rest, n) for cube, rest in after.items()}
        scores = {
            c: 4 * (form & ~linear).bit_count() + (form >> 1).bit_count()
            for c, form in forms.items()
        }
        beam, left = sorted(scores, key=scores.__getitem__)[:width], after
        found.append((beam[0], (left[beam[0]], None)))
        if scores[beam[0]] < _PER_LITERAL:
            break
    return found


def _on_cubes(cubes: Sequence[Cube], most: int) -> list[tuple[Cube, _Form]]:
    """Hold, one by one, the literal that removes the most cubes."""
    held, found = Cube(0, 0), list[tuple[Cube, _Form]]()
    for _ in range(most):
        uses = Counter[tuple[int, int]]()
        for cube in cubes:
            for wire in cube.wires if cube.degree > 1 else ():
                uses[wire, cube.negative >> wire & 1] += cube.degree
        if not uses:
            break
        wire, value = max(uses, key=uses.__getitem__)
        held = Cube(held.positive | value << wire, held.negative | (1 - value) << wire)
        alive = (c for c in cubes if not c.positive & held.negative | c.negative & held.positive)
        cubes = merged(Cube(c.positive & ~held.support, c.negative & ~held.support) for c in alive)
        found = [*found[-3:], (held, (None, cubes))]
    return found
