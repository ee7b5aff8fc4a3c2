"""A parity network on the Walsh spectrum, thinned by the freedom of phases modulo 2π."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import minterms
from groverkit.synthesis.algebra.phase_polynomial import Terms, from_units
from groverkit.synthesis.circuits.gates import Gates, cost
from groverkit.synthesis.circuits.long_cubes import long_cubes
from groverkit.synthesis.circuits.networks import network
from groverkit.synthesis.methods.esop import controlled
from groverkit.synthesis.task import Task

MAX_WIRES = 19
_THIN_UP_TO = 11


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield networks for the whole function, and for it with one input's sign set apart."""
    if task.table is None or task.size > MAX_WIRES:
        return
    n = task.num_vars
    yield from _networks(task.signs, task)
    if task.work and task.table.bit_count() & 1 and task.clean + task.dirty and 4 < task.size <= _THIN_UP_TO:
        # An odd number of solutions fills the spectrum. Flipping the XOR of them all also removes
        # every product of n - 1 variables.
        odd = sum(((task.table & column).bit_count() & 1) << i for i, column in enumerate(tables.variable_tables(n)))
        cube = controlled(task, minterms([odd], n))
        apart = long_cubes(cube, task.clean_wires.stop, task.clean_wires)
        for gates in _networks(task.signs ^ tables.product(task.size, *cube[0]), task):
            yield apart + gates


def _networks(table: int, task: Task) -> Iterator[Gates]:
    n = task.size
    units = -tables.spectrum(table, n)
    if np.count_nonzero(units) > (1.2 * task.bound + 8) * (8 if task.work and n <= _THIN_UP_TO else 1) + n:
        return
    options = [from_units(units, table & 1)]
    if task.work and 2 < n <= _THIN_UP_TO and not table.bit_count() & 1:
        from groverkit.synthesis.algebra.lifts import sparse_terms

        tries = max(1, 24 >> max(0, n - 5))
        steps = min(20 << n, 4000 << 11 >> n, task.scaled(tries * 20 << n))
        tries = task.scaled(tries)
        options += [sparse_terms(table, n, steps, task.seed + 64 * k) for k in range(tries)]
    distinct = {frozenset(terms): terms for terms in options}
    ranked = sorted(distinct.values(), key=_parities)[: task.tries(6 if n < 8 else 1)]
    if _parities(ranked[0]) > 1.2 * task.bound + 8:
        return
    if (count := len(ranked)) > 1:
        ranked.sort(key=lambda terms: cost(network(terms, task.work / count, task.seed)))
    for terms in ranked[: min(task.tries(2), 3) if n < 7 else 1]:
        yield network(terms, 2 * task.work, task.seed)


def _parities(terms: Terms) -> int:
    return sum(mask.bit_count() > 1 for mask in terms)
