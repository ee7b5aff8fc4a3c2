"""A `QuadraticProgram` of qiskit-optimization as a problem. That package is never imported.

Such a *program* is an optimisation model, and has nothing to do with the reversible programs of
synthesis. It has bounded variables, linear and quadratic constraints, and an objective. Each
variable becomes an unknown integer (`_unknowns`), each weighted sum a `Term` (`_sides`), and each
constraint a comparison of that sum with its right-hand side. `gk.problem` and `gk.minimum` accept
programs this way.
"""

from __future__ import annotations

import math
import operator
from typing import Any

from groverkit.formats.language.conditions import declared
from groverkit.logic import Problem, Term
from groverkit.logic.integers import laid_out
from groverkit.logic.problem import Objective, StoredObjective
from groverkit.logic.term import as_term
from groverkit.logic.term_walks import graph_of
from groverkit.support.checks import is_a, shown
from groverkit.support.errors import GroverkitError

_SENSES = {"LE": operator.le, "GE": operator.ge, "EQ": operator.eq}
_INFINITY = 1e20  # as a program writes a missing bound


def is_program(given: object) -> bool:
    """Say whether this is a `QuadraticProgram`."""
    return is_a(given, "QuadraticProgram")


def program_problem(program: Any) -> Problem:
    """Return the problem of a program's constraints, with its objective unless that is constant."""
    unknowns = _unknowns(program)
    conditions = [
        _SENSES[rule.sense.name](
            *_sides(rule, unknowns, rule.rhs, f"the constraint {shown(rule.name)}")
        )
        for rule in (*program.linear_constraints, *program.quadratic_constraints)
    ]
    integers = laid_out((unknown.name, unknown.low, unknown.high) for unknown in unknowns)
    goal = StoredObjective.of(program_objective(program), integers)
    varies = any(node.operator == "integer" for node in goal.graph.nodes)
    return Problem.of(graph_of(conditions, integers), goal if varies else None)


def program_objective(program: Any) -> Objective:
    """Return what a program asks to minimise or maximise."""
    aim = program.objective
    total, constant = _sides(aim, _unknowns(program), aim.constant, "the objective")
    return Objective(total + constant, aim.sense.name == "MAXIMIZE")


def _unknowns(program: Any) -> list[Term]:
    """Return an integer for each of a program's variables, with its bounds rounded inwards."""
    unknowns = []
    for variable in program.variables:
        what = f"the variable {shown(variable.name)}"
        if variable.vartype.name == "CONTINUOUS":
            raise GroverkitError(
                f"A search needs whole numbers, and {what} is continuous. Make it an integer that "
                "counts steps, and multiply it by the size of a step."
            )
        if not (abs(variable.lowerbound) < _INFINITY and abs(variable.upperbound) < _INFINITY):
            raise GroverkitError(f"A search needs a range for {what}. Give it both bounds.")
        ends = math.ceil(variable.lowerbound), math.floor(variable.upperbound)
        unknowns.append(declared(variable.name, *map(as_term, ends)))
    return unknowns


def _sides(part: Any, unknowns: list[Term], number: float, what: str) -> tuple[Term, Term]:
    """Return the weighted sum in a constraint or an objective, and `number`, both as terms.

    `number` is the constraint's right-hand side or the objective's constant. `what` names the
    `part` in an error.
    """
    pairs = part.quadratic.to_dict() if hasattr(part, "quadratic") else {}
    try:
        terms = [as_term(c) * unknowns[i] for i, c in part.linear.to_dict().items()]
        terms += [as_term(c) * (unknowns[i] * unknowns[j]) for (i, j), c in pairs.items()]
        return as_term(sum(terms)), as_term(number)
    except GroverkitError as error:
        raise GroverkitError(f"In {what}: {error}") from None
