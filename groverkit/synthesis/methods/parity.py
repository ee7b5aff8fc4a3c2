"""A parity network on the Walsh spectrum, thinned by the freedom of phases modulo 2π."""

from __future__ import annotations

import math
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

MAX_VARS = 18
THIN_UP_TO = 11


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield networks for the whole function, and for it with one input's sign set apart."""
    for apart, table in _splits(task):
        ranked = _polynomials(table, task, task.bound - cost(apart))
        if (count := len(ranked)) > 1:
            ranked.sort(key=lambda terms: cost(network(terms, task.work / count, task.seed)))
        for terms in ranked[: min(task.tries(2), 3) if task.size < 7 else 1]:
            yield apart + network(terms, 2 * task.work, task.seed)


def estimate(task: Task) -> float:
    """Return about what this method's circuit costs, from its number of parities."""
    least = math.inf
    for apart, table in _splits(task):
        for terms in _polynomials(table, task, task.bound - cost(apart))[:1]:
            count = _parities(terms)  # the sparser they are, the further apart
            least = min(least, cost(apart) + count * (1 + (1 - count / 2**task.size) / 2))
    return least


def _splits(task: Task) -> Iterator[tuple[Gates, int]]:
    """Yield gates, and the table of the signs that they leave to a network."""
    if task.table is None or task.num_vars > MAX_VARS or task.size > MAX_VARS + 1:
        return
    helpers = task.clean + task.dirty
    if task.work and task.table.bit_count() & 1 and helpers and 4 < task.size <= THIN_UP_TO:
        # An odd number of solutions fills the spectrum. Flipping the XOR of them all also removes
        # every product of n - 1 variables.
        odd = int(np.bitwise_xor.reduce(tables.members(task.table, task.num_vars)))
        cube = controlled(task, minterms([odd], task.num_vars))
        rest = task.signs ^ tables.product(task.size, *cube[0])
        yield long_cubes(cube, task.clean_wires.stop, task.clean_wires), rest
    yield [], task.signs


def _polynomials(table: int, task: Task, bound: float) -> list[Terms]:
    """Return the sparsest phase polynomials found, if they may come below `bound`."""
    n, room = task.size, 1.2 * bound + 4
    thin = task.work and 2 < n <= THIN_UP_TO and not table.bit_count() & 1
    units = -tables.spectrum(table, n)
    if thin:  # a product of d variables takes at least the parities of those d
        degree = tables.degree(table, n)
        least = (1 << degree) - degree - 1
    else:
        least = int(np.count_nonzero(units % (1 << n))) - n
    if least > room:
        return []
    options = [from_units(units, table & 1)]
    if thin:
        from groverkit.synthesis.algebra.lifts import sparse_terms

        tries = max(2, 48 >> max(0, n - 6)) if n < 10 else 1
        steps = min(20 << n, 4000 << 11 >> n, task.scaled(tries * 40 << n))
        for k in range(task.scaled(tries)):
            options.append(sparse_terms(table, n, steps, task.seed + 64 * k))
            if min(map(_parities, options)) > 1.2 * room:
                break
    distinct = {frozenset(terms): terms for terms in options}
    ranked = sorted(distinct.values(), key=_parities)[: task.tries(6 if n < 8 else 2)]
    return [terms for terms in ranked if _parities(terms) <= room]


def _parities(terms: Terms) -> int:
    return sum(mask.bit_count() > 1 for mask in terms)
