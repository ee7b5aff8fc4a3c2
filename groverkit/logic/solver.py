"""Solving and counting formulas that are too wide for a truth table.

`tseitin` turns a formula into clauses, with a new variable for each node. `solve` asks a SAT solver
for a solution, forbids that one, and asks again. `count` lists the solutions in that way if they
are few, and otherwise hands over to `model_counting.py`. A *conflict* is a dead end of the solver's
search, and serves as a measure of work that is the same on every machine.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import Any

from groverkit.logic import model_counting
from groverkit.logic.formula import Formula

_FEW = 64  # the most solutions that `count` lists one by one, before it calls the counter Ganak
_MANY = 2048  # the same, where Ganak is not installed and only slow counters are at hand
_EVALUATIONS = 1 << 39  # inputs times operands, up to which trying every input takes only seconds
# `decide` runs the solver in slices, so that Ctrl-C is seen between them. A slice ends after this
# many propagations (values deduced from a clause), which take a fraction of a second. The same
# number caps its conflicts, since PySAT needs a finite budget where the caller gave none.
_SLICE = 1_000_000


def tseitin(formula: Formula) -> tuple[list[list[int]], int]:
    """Return clauses with exactly one model for each solution, and their number of variables.

    The first clause asserts the root; the others define the nodes. For x1 AND x2, which is node 3:

    >>> from groverkit.logic.formula import Node
    >>> tseitin(Formula(2, (Node("and", (1, 2)),), 3))
    ([[3], [-3, 1], [-3, 2], [3, -1, -2]], 3)
    """
    first = formula.num_vars + 1
    top = formula.num_vars + len(formula.nodes)  # the highest variable so far
    clauses = [[formula.root]]
    for name, (operator, operands) in enumerate(formula.nodes, first):
        if operator == "xor" and operands:
            # A long XOR is a chain of XORs of two, each with a further variable.
            total = operands[0]
            for lit in operands[1:]:
                top += 1
                clauses += [[-top, total, lit], [-top, -total, -lit]]
                clauses += [[top, -total, lit], [top, total, -lit]]
                total = top
            clauses += [[name, -total], [-name, total]]
        else:
            # An OR has the clauses of an AND, with every literal negated.
            sign = 1 if operator == "and" else -1
            clauses += [[-sign * name, sign * lit] for lit in operands]
            clauses.append([sign * name, *(-sign * lit for lit in operands)])
    return clauses, top


def solve(formula: Formula, limit: int, conflicts: int | None = None) -> tuple[list[int], bool]:
    """Return up to `limit` solutions, and whether they are known to be all there are.

    `conflicts` bounds the solver's total work; without it the solver runs as long as it takes.
    """
    found: list[int] = []
    for x in _solutions(formula, conflicts, math.inf):
        if x is None or len(found) == limit:
            return found, False
        found.append(x)
    return found, True


def count(formula: Formula, seconds: float = math.inf) -> int:
    """Return the exact number of solutions, or raise `Uncounted` after about that many seconds.

    The last few counts are remembered, so that searches of one function share the work.
    """
    return _count(_Question(formula, seconds))


@dataclass(frozen=True)
class _Question:
    """The arguments of `count`, as a cache key in which the time limit plays no part."""

    formula: Formula
    seconds: float = field(compare=False)  # a count holds however long it was given


@lru_cache(maxsize=8)
def _count(question: _Question) -> int:
    """List the solutions if they are few, and else count them with the best counter at hand."""
    formula, seconds = question.formula, question.seconds
    deadline = time.monotonic() + seconds
    ganak = model_counting.has_ganak()
    most = _FEW if ganak else _MANY
    found = list(islice(_solutions(formula, None, deadline), most + 1))
    if None in found:
        raise model_counting.out_of_time(seconds)
    if len(found) <= most:
        return len(found)
    counter = model_counting.by_ganak if ganak else model_counting.by_components
    operands = sum(len(node.operands) for node in formula.nodes)
    try:
        if not ganak and operands << formula.num_vars <= _EVALUATIONS:
            return model_counting.by_evaluation(formula, deadline)
        return counter(*tseitin(formula), deadline)
    except TimeoutError:
        raise model_counting.out_of_time(seconds) from None


def decide(solver: Any, conflicts: float = math.inf, deadline: float = math.inf) -> bool | None:
    """Run a PySAT solver until it has had that many `conflicts` in all; None if it is undecided.

    Python sees Ctrl-C only between calls, so the solver works in short slices.
    """
    while True:
        left = conflicts - solver.accum_stats()["conflicts"]
        solver.conf_budget(int(max(1, min(left, _SLICE))))
        solver.prop_budget(_SLICE)
        verdict: bool | None = solver.solve_limited(expect_interrupt=True)
        spent = solver.accum_stats()["conflicts"] >= conflicts or time.monotonic() > deadline
        if verdict is not None or spent:
            return verdict


def _solutions(formula: Formula, conflicts: int | None, deadline: float) -> Iterator[int | None]:
    """Yield the solutions, and None at the end if the solver gave up."""
    from pysat.solvers import Solver

    n, budget = formula.num_vars, math.inf if conflicts is None else conflicts
    with Solver(name="glucose4", bootstrap_with=tseitin(formula)[0]) as solver:
        while verdict := decide(solver, budget, deadline):
            x = sum(1 << (lit - 1) for lit in solver.get_model()[:n] if lit > 0)
            yield x
            # Forbid this solution: some variable must differ from it.
            solver.add_clause([-(i + 1) if x >> i & 1 else i + 1 for i in range(n)])
        if verdict is None:
            yield None
