"""The one place that runs the methods on a task and picks among their circuits.

`selection` calls `attempts` for the user's own task. A method that has reduced its task to a
smaller one calls `Task.solve`, which comes back to `cheapest`. So every method can finish what
another began.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from groverkit.gates.gate_list import Gates, cost
from groverkit.synthesis.formulas.arithmetic import method as arithmetic
from groverkit.synthesis.formulas.clauses import method as clauses
from groverkit.synthesis.formulas.netlists import method as network
from groverkit.synthesis.formulas.rounds import method as rounds
from groverkit.synthesis.method import Candidate, Method, by_name
from groverkit.synthesis.tables import (
    adders,
    affine,
    bilinear,
    controls,
    gating,
    minimal,
    peeling,
    tweedledum,
)
from groverkit.synthesis.tables.esop import method as esop
from groverkit.synthesis.tables.factoring import method as factoring
from groverkit.synthesis.tables.parity import method as parity
from groverkit.synthesis.tables.rewriting import method as rewriting
from groverkit.synthesis.task import OutOfReach, Task

# Quick and strong methods come first: the others stop early where they cannot beat them.
METHODS = by_name(
    minimal.METHOD,
    rounds.METHOD,
    arithmetic.METHOD,
    affine.METHOD,
    esop.METHOD,
    controls.METHOD,
    adders.METHOD,
    bilinear.METHOD,
    peeling.METHOD,
    rewriting.METHOD,
    parity.METHOD,
    factoring.METHOD,
    gating.METHOD,
    clauses.METHOD,
    network.METHOD,
)
OPTIONAL = by_name(*tweedledum.METHODS)
"""Methods that run only when asked for, so that results do not depend on what is installed."""

_CACHE_UP_TO = 10  # the circuits of tasks with at most so many variables are cached


def chosen(name: str | None) -> list[Method[Task]]:
    """Return the method that a user named, or else all that run by default."""
    return list(METHODS.values()) if name is None else [METHODS.get(name) or OPTIONAL[name]]


def entrants(task: Task, methods: Iterable[Method[Task]]) -> list[Method[Task]]:
    """Return those of `methods` that are worth running on a task.

    A method may *claim* a task as its speciality. The other methods that follow the formula are
    then left out, and only those that evaluate the function still compete with it.
    """
    methods = list(methods)
    owner = next((own for own in methods if own.claims and own.claims(task)), None)
    return [own for own in methods if owner is None or own is owner or own.evaluates]


def attempts(
    task: Task, methods: Iterable[Method[Task]]
) -> Iterator[tuple[Method[Task], list[Candidate]]]:
    """Run the methods in order, and yield each with its candidates, which may be none.

    Each method gets the fewest two-qubit gates found before it as `task.bound`. If it hands on a
    part that no method can build, it keeps the candidates that it had yielded until then.
    """
    for method in methods:
        found: list[Candidate] = []
        with suppress(OutOfReach):
            found.extend(method.candidates(task))
        task = replace(task, bound=min([task.bound, *(cost(own.gates) for own in found)]))
        yield method, found


def cheapest(task: Task) -> Gates:
    """Return the circuit with the fewest two-qubit gates that any method finds."""
    return (_remembered if task.num_vars <= _CACHE_UP_TO else _cheapest)(task)


def _cheapest(task: Task) -> Gates:
    """Do the work of `cheapest`, without the cache. Raise `OutOfReach` if no method applies."""
    methods = [method for method in METHODS.values() if method.name not in task.skip]
    if task.table is not None and task.size < minimal.WIRES:
        methods = [minimal.METHOD]  # on up to three wires, nothing beats the stored circuit
    found = [own.gates for _, candidates in attempts(task, methods) for own in candidates]
    if not found and task.bound < math.inf:  # all gave up, but the caller needs some circuit
        return _cheapest(replace(task, work=0, bound=math.inf))
    if not found:
        raise OutOfReach
    return min(found, key=lambda gates: (cost(gates), len(gates)))


_remembered = lru_cache(maxsize=256)(_cheapest)
