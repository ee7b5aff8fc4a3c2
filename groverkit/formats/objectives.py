"""What users give as something to minimise or maximise, and the conditions that go with it.

The search for a minimum or maximum, in `algorithms/extrema.py`, takes either a list of values or an
*objective*: a term over unknown integers. It asks `is_objective` which it has. `as_goal` then turns
any form of an objective, with the conditions in the user's `where=`, into one `Goal`.

>>> goal = as_goal("x in 0..7; x > 2; maximise 3 * x", None)
>>> goal.maximise, goal.objective.high
(True, 21)
"""

from __future__ import annotations

import os
import re
from typing import Any, NamedTuple

from groverkit.formats import load, problem
from groverkit.formats.language.problem_text import parse_term
from groverkit.formats.programs import is_program, program_objective
from groverkit.formats.python_objects import comes_from
from groverkit.formats.readers.document import Document
from groverkit.formats.ready_made import catalogue_files
from groverkit.logic import BooleanFunction, Problem, Term
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

_RANGE = re.compile(r"\sin\s[^\n;]*\.\.")  # as in the declaration `x in 0..7`


class Goal(NamedTuple):
    """The term to optimise, and the problem whose solutions are the inputs that are allowed.

    `feasible` has all the objective's integers, even those that no condition mentions. `maximise`
    is None if the objective came without a direction.
    """

    objective: Term
    feasible: Problem
    maximise: bool | None = None


def names_problem(given: object) -> bool:
    """Say whether this is the name of a file or a catalogue entry with a problem over integers."""
    if not isinstance(given, str | os.PathLike):
        return False
    name = os.fspath(given)
    if not os.path.isfile(name):
        name = str(catalogue_files().get(name, name))
    return Document(name, "").suffix in (".problem", ".opb")


def is_objective(given: object) -> bool:
    """Tell an objective from a table of values."""
    program = comes_from(given, "qiskit_optimization")
    stated = names_problem(given) or _states_problem(given)
    return isinstance(given, Term | Problem) or program or stated


def _states_problem(given: object) -> bool:
    """Say whether this is the text of a whole problem, which declares its integers."""
    return isinstance(given, str) and not os.path.isfile(given) and bool(_RANGE.search(given))


def as_goal(given: object, where: Any) -> Goal:
    """Return the goal of a term or its text, a problem with an objective, or a QuadraticProgram."""
    conditions = [] if where is None else [where]
    if isinstance(given, str | os.PathLike) and names_problem(given):
        given = load(given)
    elif _states_problem(given):
        given = problem(given)
    if isinstance(given, Term):
        # `given == given` always holds. It is there to bring the term's integers into the problem.
        return Goal(given, problem(*conditions, given == given))
    if isinstance(given, str):
        feasible = problem(*conditions)
        return Goal(parse_term(given, feasible.integers), feasible)
    if isinstance(given, Problem) and given.objective is not None:
        term, maximise = given.objective
        return Goal(term, problem(given, *conditions), maximise)
    if isinstance(given, BooleanFunction):
        raise GroverkitError(
            "This problem has conditions but no objective. Give the objective first and the "
            "problem as where= (--objective), or add a line such as 'maximise 3*p + q' to its text."
        )
    if is_program(given):
        term, maximise = program_objective(given)
        return Goal(term, problem(given, *conditions), maximise)
    raise GroverkitError(
        f"Expected an objective such as 3 * p + q, or a QuadraticProgram, not {shown(given)}. "
        "A list of values takes no where=."
    )
