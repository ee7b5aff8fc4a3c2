"""The parity method: a sign flip built from phases on XORs of wires.

Any sign on n wires is a product of phases on their 2^n − 1 parities, and the Walsh transform of the
table gives the angles. Such a list of angles is a (phase) *polynomial*. A *parity network* is a
circuit of CX gates that brings each parity whose angle is not 0 onto some wire, where a phase gate
applies the angle. That takes about one CX or more for each parity. The sign of abc has ±π/4 on all
seven parities, and takes 6 gates:

>>> import groverkit as gk
>>> gk.phase_oracle(gk.marked(["111"]), method="parity", effort="fast").two_qubit_gates
6

Phases count only modulo 2π, so many polynomials give the same sign. To *thin* a polynomial is to
search among them for one in which more angles are 0. The steps are:

1. `_splits` may take one input out of the table, if that allows fewer angles for the rest.
2. `_polynomials` thins the table's polynomial several times, from different seeds. Some attempts
   get *holds* from `_holds`: products that are XORed onto a wire for part of the circuit, so that
   angles can also go on parities that include them (see `holds.py`).
3. `synthesise` turns the polynomials with the fewest angles into networks.

Throughout, n counts the variables and the controls. The limits on n are heuristic: a table doubles
with each wire, so wider tables get fewer attempts.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from groverkit.gates.gate_list import Gates, cost, moved
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube, minterms
from groverkit.synthesis.algebra.phase_polynomial import from_units
from groverkit.synthesis.constructions.long_cubes import long_cubes
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.tables.parity.holds import Hold, Polynomial, thin_polynomial
from groverkit.synthesis.task import Task

MAX_VARS = 18  # the most variables of a table that this method takes
THIN_UP_TO = 12  # the most wires on which a polynomial is thinned
_WIDE_FROM = 11  # from so many wires on, slow steps are taken only if they are likely to pay
_MAX_STEPS = 16_000  # of the annealing that thins one binary digit of the angles
_TRIES = 48  # thinnings on up to six wires at default effort
_SEED_STRIDE = 64  # between the seeds of one thinning and the next
_EARLY_TRIES = 3  # thinnings after which a poor result is still forgiven
_HOPE = 1.2  # a polynomial may exceed the bound by this factor, since polishing may save as much
_SLACK = 4  # and by so many gates more
_WORTHWHILE = 0.995  # a wide polynomial that is not thinned must be within this share of the bound

# A polynomial's network, cached because different steps may ask for the same one
_circuit = lru_cache(maxsize=64)(Polynomial.gates)


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the networks of the best polynomials, for each way to split the sign flip."""
    names = [*range(task.size), *task.clean_wires]  # a polynomial's wire n is the first clean one
    finalists = min(task.tries(2), 3) if task.size < 7 else 1
    build = _circuit if task.size <= THIN_UP_TO else Polynomial.gates  # too large for the cache
    for split_off, table in _splits(task):
        ranked = _polynomials(table, task, task.bound - cost(split_off))
        # Rank them by the real cost of a quick network, and search longer only for the best.
        if (count := len(ranked)) > 1:
            ranked.sort(key=lambda found: cost(_circuit(found, task.work / count, task.seed)))
        for found in ranked[:finalists]:
            yield split_off + moved(build(found, 2 * task.work, task.seed), names)


def estimate(task: Task) -> float:
    """Guess the two-qubit gates of this method's circuit, without building a network.

    The rewriting method uses this to choose which of its partial results to finish. The guess is
    infinite if the method does not apply, or cannot come near the task's bound.
    """
    least = math.inf
    for split_off, table in _splits(task):
        for found in _polynomials(table, task, task.bound - cost(split_off))[:1]:
            least = min(least, cost(split_off) + _likely(found, task.size))
    return least


def _likely(found: Polynomial, n: int) -> float:
    """Guess the two-qubit gates of a polynomial's circuit on n wires.

    If all parities have an angle, one CX leads from each to the next. Sparse ones lie further
    apart, and take up to 1.5 each.
    """
    density = found.parities / (1 << n)
    return found.toggles + found.parities * (1 + (1 - density) / 2)


def _splits(task: Task) -> Iterator[tuple[Gates, int]]:
    """Yield ways to split the sign flip into some gates and a table for a parity network.

    One way is always no gates and the whole table. With an odd number of solutions, another may
    first flip the sign of a single input, which leaves a table with an even number. Nothing is
    yielded if the task has no table, or is too large.
    """
    if task.table is None or task.num_vars > MAX_VARS or task.size > MAX_VARS + 1:
        return
    is_odd = task.table.bit_count() % 2 == 1
    has_ancilla = task.clean + task.dirty > 0  # which makes the sign of a single input cheap
    if task.work and is_odd and has_ancilla and 4 < task.size < _WIDE_FROM:
        # With an odd number of solutions, every parity has an angle. Flipping any one input cures
        # that. The input that is the XOR of all solutions is best, because it also removes every
        # product of n - 1 variables (see `sum_of_solutions`).
        cube = minterms([sum_of_solutions(task.signs, task.size)], task.size)
        rest = task.signs ^ tables.product(task.size, *cube[0])
        yield long_cubes(cube, task.clean_wires.stop, task.clean_wires), rest
    yield [], task.signs


def sum_of_solutions(table: int, n: int) -> int:
    """Return the XOR of all inputs on which the table of n variables is 1.

    Write the function as an XOR of products without negations. If the number of solutions is even,
    bit i of the result says whether the product of all variables except variable i is among them.
    """
    return int(np.bitwise_xor.reduce(tables.members(table, n), initial=0))


def _polynomials(table: int, task: Task, bound: float) -> list[Polynomial]:
    """Return a few polynomials for the sign of `table`, the most promising first.

    Those that are unlikely to come below `bound` two-qubit gates are left out.
    """
    n, is_odd = task.size, table.bit_count() % 2 == 1
    thin = bool(task.work) and _is_worth_thinning(n, is_odd, bound)
    most_gates = _HOPE * bound + _SLACK if thin or n < _WIDE_FROM else _WORTHWHILE * bound
    units = -tables.spectrum(table, n)  # the angle on each parity, in units of 2π / 2^n
    if thin:
        # A product of d variables takes at least all parities of two or more of those d. An odd
        # table has the product of all n, which a hold may shorten.
        degree = tables.degree(table, n) - (1 if is_odd else 0)
        fewest_parities = (1 << degree) - degree - 1
    else:
        fewest_parities = int(np.count_nonzero(units % (1 << n))) - n  # single wires are free
    if fewest_parities > most_gates:
        return []
    options = [Polynomial(from_units(units, table & 1))]
    if thin:
        tries = _thinning_tries(n)
        steps = _thinning_steps(task, tries, bound)
        for attempt in range(task.scaled(tries)):
            # Without a hold, an odd table keeps all its angles. An even one is tried both ways.
            with_holds = is_odd or attempt >= tries // 2
            holds = _holds(table, n, task.clean > 0, attempt) if with_holds else ()
            seed = task.seed + _SEED_STRIDE * attempt
            options.append(thin_polynomial(table, n, holds, steps, seed))
            hopeless_above = most_gates * (_HOPE if attempt < _EARLY_TRIES else 1)
            if min(found.parities for found in options) > hopeless_above:
                break
    distinct = {(frozenset(found.terms), found.toggles): found for found in options}
    ranked = sorted(distinct.values(), key=lambda found: _likely(found, n))
    ranked = ranked[: task.tries(6 if n < 8 else 2)]  # each will be built as a quick network
    return [found for found in ranked if found.parities + found.toggles <= most_gates]


def _is_worth_thinning(n: int, is_odd: bool, bound: float) -> bool:
    """Say whether to thin a table on n wires. `is_odd` is about its number of solutions."""
    fewest_wires = 5 if is_odd else 3
    # On many wires thinning is slow, and unlikely to beat a gate for every eight parities.
    may_win = n < _WIDE_FROM or bound > (1 << n) // 8
    return fewest_wires <= n <= THIN_UP_TO and may_win


def _thinning_tries(n: int) -> int:
    """Return how many times a table on n wires is thinned at default effort."""
    if n < 10:
        return _TRIES >> max(0, n - 6)  # half as many for each wire past six
    return 2 if n < THIN_UP_TO else 1


def _thinning_steps(task: Task, tries: int, bound: float) -> int:
    """Return the length of the annealing in one of `tries` thinnings."""
    parities = 1 << task.size
    usual = (3 if task.size < 8 else 16) * parities
    affordable = task.scaled(tries * 40 * parities)  # what the task's work allows in all
    steps = min(usual, affordable, _MAX_STEPS)
    # A circuit with under a gate for every four parities is hard to beat, so little is spent on it.
    return steps // 8 if bound < parities // 4 else steps


def _holds(table: int, n: int, clean: bool, attempt: int) -> tuple[Hold, ...]:
    """Return holds that can shorten the function's longest products, or none if they will not pay.

    The longest products force the most angles. With an odd number of solutions, the longest has all
    n variables. With an even number, there may be some that lack just one.

    `clean` says whether a clean wire may be the target. `attempt` seeds the random choice of wires.
    """
    is_odd, point = table.bit_count() % 2 == 1, sum_of_solutions(table, n)
    # An even table needs products of n - 1 variables, and enough wires to repay the hold's gates.
    if not is_odd and (not point or n < (8 if clean else 9)):
        return ()
    order = random.Random(attempt).sample(range(n), n)
    if not is_odd:
        # Each product of n - 1 variables lacks one of the wires in `point`. So prefer the other
        # wires, which occur in all of them.
        order.sort(key=lambda wire: point >> wire & 1)
    num_literals = 2 if n <= 5 else 3 if n <= 9 else 4
    held = sum(1 << wire for wire in order[:num_literals])
    cube = Cube(held & point, held & ~point)  # with the literals that are true on `point`
    if clean:
        targets = [n]
    else:  # the next variable in the order, or the next two for a large odd table
        num_targets = 2 if is_odd and n > 7 else 1
        targets = order[num_literals : num_literals + num_targets]
    others = ((1 << n) - 1) & ~held  # the wires that may join a target in a parity
    holds = []
    for target in targets:
        others &= ~(1 << target)
        holds.append(Hold(cube, target, others))
    return tuple(holds)


METHOD = Method("parity", gates_only(synthesise), most_ancillas=1)
