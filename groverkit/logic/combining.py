"""`f & g`, `f | g` and `f ^ g`. The result keeps the form of its operands where it can.

Variables are matched by name. The AND of two CNFs is a CNF, the XOR of two ESOPs is an ESOP, and
anything joined with integers is a `Problem`. A table or a list of marked states stays one while it
is small enough. All else becomes an `Expression`.

The operators of `BooleanFunction` call `combined`, which deals with don't-cares: the inputs on
which the user does not mind the value. `_joined` chooses the form of the result.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from groverkit.logic import bits
from groverkit.logic.arithmetic_forms import included, joint_integers
from groverkit.logic.cnf import Cnf
from groverkit.logic.esop import Esop
from groverkit.logic.expression import Expression
from groverkit.logic.formula import FormulaBuilder, Operator
from groverkit.logic.function import MAX_TABLE_VARS, BooleanFunction
from groverkit.logic.marked import Marked
from groverkit.logic.problem import Problem
from groverkit.logic.term import Term
from groverkit.logic.term_builder import TermBuilder
from groverkit.logic.term_graph import BITWISE
from groverkit.logic.term_walks import graph_of, integers_in
from groverkit.logic.truth_table import TruthTable
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError


def combined(operator: Operator, f: BooleanFunction, other: object) -> BooleanFunction:
    """Return a connective of a function and another, a condition or a truth value.

    An input is a don't-care of the result if the value there depends on a don't-care of an operand.
    """
    g = _as_function(other, f)
    result = _joined(operator, f, g)
    if f.dont_cares is None and g.dont_cares is None:
        return result
    # `free_f` and `free_g` are true on the don't-cares. `result` must be true where the value is 1
    # however those are filled in, and `possible` where some filling makes it 1. Their difference is
    # the new don't-cares. A function is false on its own don't-cares, so for AND and OR `result` is
    # right already. An XOR is open wherever either operand is, so those inputs are taken out of it.
    free_f, free_g = (h.dont_cares or _as_function(False, h) for h in (f, g))
    if operator == "xor":
        possible = _joined("or", result, _joined("or", free_f, free_g))
        result = _without(result, _joined("or", free_f, free_g))
    else:
        possible = _joined(operator, _joined("or", f, free_f), _joined("or", g, free_g))
    return replace(result, dont_cares=_without(possible, result))


def _without(f: BooleanFunction, g: BooleanFunction) -> BooleanFunction:
    """Return f AND NOT g."""
    return _joined("xor", f, _joined("and", f, g))


def _as_function(other: object, like: BooleanFunction) -> BooleanFunction:
    """Return the second operand as a function. True or False gets the variables of `like`."""
    if isinstance(other, BooleanFunction):
        return other
    if isinstance(other, Term):
        return Problem.of(graph_of([other != 0], integers_in([other])))
    if isinstance(other, bool | np.bool_):
        return Esop(like.variables, ((),) if other else ())  # an empty cube is always true
    raise GroverkitError(
        f"& | and ^ join a function with another function or a condition, not with "
        f"{shown(other)}. Make one with gk.expression or gk.problem."
    )


def _joined(operator: Operator, f: BooleanFunction, g: BooleanFunction) -> BooleanFunction:
    """Return f `operator` g in the most specific form that fits, ignoring don't-cares."""
    has_table = isinstance(f, Marked | TruthTable) or isinstance(g, Marked | TruthTable)
    if f.integers or g.integers:
        problem = _problem(operator, f, g)
        if has_table and problem.num_vars <= MAX_TABLE_VARS:  # a table stays known as one
            return TruthTable(problem.variables, problem.table(), integers=problem.integers)
        return problem
    names = tuple(dict.fromkeys((*f.variables, *g.variables)))
    numbers = {name: number for number, name in enumerate(names, 1)}
    g_literals = [numbers[name] for name in g.variables]

    def renamed(groups: Iterable[tuple[int, ...]]) -> tuple[tuple[int, ...], ...]:
        """Renumber the literals in g's clauses or cubes, for the joint list of variables."""
        return tuple(
            tuple(g_literals[k - 1] if k > 0 else -g_literals[-k - 1] for k in c) for c in groups
        )

    if operator == "and" and isinstance(f, Cnf) and isinstance(g, Cnf):
        return Cnf(names, f.clauses + renamed(g.clauses), f.xors + renamed(g.xors))
    if operator == "xor" and isinstance(f, Esop) and isinstance(g, Esop):
        return Esop(names, f.cubes + renamed(g.cubes))
    if isinstance(f, Marked) and isinstance(g, Marked) and f.variables == g.variables:
        return Marked(names, BITWISE[operator](f.states, g.states))
    if has_table and len(names) <= MAX_TABLE_VARS:
        return TruthTable(names, BITWISE[operator](_table(f, names), _table(g, names)))
    builder = FormulaBuilder(len(names))
    roots = [builder.include(f.formula, range(1, f.num_vars + 1))]
    if operator == "xor" and isinstance(g, Esop) and g.cubes == ((),):  # f ^ True, which is ~f
        return Expression(names, builder.build(-roots[0]))
    roots.append(builder.include(g.formula, g_literals))
    return Expression(names, builder.build(builder.add(operator, roots)))


def _problem(operator: Operator, f: BooleanFunction, g: BooleanFunction) -> Problem:
    """Join two functions as a problem over integers. An objective is kept unless they clash."""
    builder = TermBuilder(joint_integers(f, g))
    sides = included(builder, f), included(builder, g)  # the conditions of each
    roots = [*sides[0], *sides[1]]
    if operator != "and":
        wholes = [builder.add("and", [*side, builder.constant(1)]) for side in sides]
        roots = [builder.add(operator, wholes)]
    goals = {h.goal for h in (f, g) if isinstance(h, Problem) and h.goal}
    return Problem.of(builder.build(roots), goals.pop() if len(goals) == 1 else None)


def _table(f: BooleanFunction, names: tuple[str, ...]) -> int:
    """Return the table of a function over more variables, in another order."""
    order = [*f.variables, *(name for name in names if name not in f.variables)]
    # Repeat the table for the new variables, and give each variable an axis. NumPy's first axis is
    # the highest bit, hence the reversed lists.
    values = np.tile(f.values(), 1 << (len(names) - f.num_vars)).reshape([2] * len(names))
    return bits.from_array(values.transpose([order[::-1].index(n) for n in names[::-1]]).ravel())
