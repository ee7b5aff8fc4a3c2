"""The method "clauses": each clause's failure is added onto an ancilla, and all must stay 0.

In goes a task with a formula, as a rule a CNF. Out comes one candidate: the clauses computed, a
sign flip, and all undone. A formula that is an XOR gets one such program for each of its operands.
A clause's *failure* is the product that is true where the clause is false.

In (a | b) & (~a | c) & (b | d) & (~c | ~d), the first clause fails only where a is 0 and the second
only where a is 1. They never fail together, so they share an ancilla, in 4 gates. The last two
share another. With one CZ between computing and undoing, that makes 2 (4 + 4) + 1 gates:

>>> import groverkit as gk
>>> oracle = gk.phase_oracle(gk.cnf([[1, 2], [-1, 3], [2, 4], [-3, -4]]), method="clauses")
>>> oracle.two_qubit_gates, oracle.ancillas
(17, 2)

| Step | Files |
|---|---|
| Drop needless clauses, and recognise families | `patterns`, `limits`, `implications` |
| Choose which clauses share an ancilla | `grouping`, `ladder` |
| Join the groups on few ancillas | `conjunction` |
| Compute conditions that are no clauses | `subformulas` |
| Pick the cheapest program under the cap | `planner` |
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from groverkit.gates.gate_list import Gates
from groverkit.logic.formula import Formula
from groverkit.synthesis.algebra.cubes import Cube, from_literals
from groverkit.synthesis.formulas.clauses.planner import planned
from groverkit.synthesis.formulas.clauses.subformulas import as_product, summands
from groverkit.synthesis.formulas.lowering import on_task
from groverkit.synthesis.formulas.program import Program
from groverkit.synthesis.formulas.scope import drawn_unless_esop, left_to_arithmetic
from groverkit.synthesis.method import Candidate, Method
from groverkit.synthesis.task import Task

_LEAST_PER_CLAUSE = 4  # the fewest two-qubit gates that a clause takes in practice


class ClauseCircuit(NamedTuple):
    """The formula as the XOR of cubes and programs, which together need `ancillas`."""

    cubes: list[Cube]
    programs: list[Program]
    ancillas: int


def synthesise(task: Task) -> Iterator[Candidate]:
    """Yield the circuit of the formula, if it fits the task's ancillas."""
    if task.formula is None or left_to_arithmetic(task) or not _promising(task, task.formula):
        return
    found = plan(task)
    as_written = not found.programs and task.table is None and tuple(found.cubes) == task.cubes
    if as_written and task.bound < math.inf:
        return  # the formula is an ESOP, and the other methods have had it
    if found.ancillas <= task.clean:
        gates = _of_cubes(found.cubes, task) + on_task(found.programs, task)
        programs = [Program.of_cubes(found.cubes, task.clean_wires.start), *found.programs]
        yield Candidate(gates, drawn_unless_esop(task, programs))


def _of_cubes(cubes: list[Cube], task: Task) -> Gates:
    """Return gates that flip the sign by the XOR of cubes.

    Products of several literals are handed to the other methods, by `task.solve`. Single literals
    take only one gate each, and are written here.
    """
    if any(cube.degree > 1 for cube in cubes):
        return task.solve(None, task.names, cubes=cubes)
    signs = tuple(tuple(cube.literals) for cube in cubes)
    return on_task([Program((), signs, task.clean_wires.start)], task)


def _promising(task: Task, formula: Formula) -> bool:
    """Say whether a rough count of the gates is below `task.bound`, the best circuit so far."""
    if task.bound == math.inf:
        return True
    if all(node.operator != "xor" for node in formula.nodes):
        return task.clean > 0 and _LEAST_PER_CLAUSE * (len(formula.nodes) - 1) < task.bound
    return len(formula.nodes) < task.bound


def plan(task: Task) -> ClauseCircuit:
    """Return the cheapest plan that fits the task's ancillas, or else the one that needs fewest.

    The formula is split into the operands of its top XOR. Each that is a plain product of variables
    becomes a cube, and `planner.py` makes a program for each of the others.
    """
    task = replace(task, bound=0)
    formula, first = task.formula, task.clean_wires.start
    assert formula is not None
    names, negated = summands(formula, formula.root)
    products, chosen = [], []
    for name in names:
        factors, inverted = as_product(formula, name)
        negated ^= inverted
        if all(abs(lit) <= formula.num_vars for lit in factors):
            products.append(factors)
            continue
        chosen.append(planned(task, -name if inverted else name))
    cubes = from_literals([*products, *[[]] * negated])  # the empty cube is 1, and negates the XOR
    return ClauseCircuit(
        cubes, chosen, max((program.wires - first for program in chosen), default=0)
    )


METHOD = Method("clauses", synthesise, evaluates=False, polished=False)
