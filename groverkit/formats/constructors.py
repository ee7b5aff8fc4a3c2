"""The public calls, such as `gk.marked`, that make a Boolean function from Python values.

Each call settles the names of the variables, looks at the type of its argument, and hands it to the
module that converts that type: `values` for lists and strings of bits, `language/` for text,
`predicates` for Python functions, and `python_objects` for the objects of other libraries.

Each takes `variables=`, the names in qubit order; a declared variable keeps its qubit if unused.
`names.declared` turns that and `num_vars=` into a tuple of names, or None if neither is given, and
raises if the two disagree. Variables without names are called x0, x1 and so on. With `first=1` they
start at x1, so that for lists of DIMACS literals, the literal k is the variable xk.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from groverkit.formats import predicates, python_objects, values
from groverkit.formats.language.expressions import parse_esop, parse_expression
from groverkit.formats.names import Names, declared, given_names, numbered
from groverkit.logic import BooleanFunction, Cnf, Esop, Expression, Marked, Term, TruthTable
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError


def marked(
    states: Iterable[str | int] | str | int, num_vars: int | None = None, *, variables: Names = None
) -> Marked:
    """Return the function that is true on `states` alone.

    A state is a bit string with variable 0 rightmost, or an integer, which needs `num_vars`.
    """
    return values.marked_states(states, declared(num_vars, variables))


def truth_table(table: Any, num_vars: int | None = None, *, variables: Names = None) -> TruthTable:
    """Return the function with the given value at every input.

    A string, sequence or array has f(x) at position x, and `-` for don't care. An integer or a
    `0x…` string has f(x) at bit x. A predicate is called on every input, as by `function`.
    """
    names = declared(num_vars, variables)
    if isinstance(table, BooleanFunction) and names in (None, table.variables):
        return TruthTable(table.variables, table.table(), dont_cares=table.dont_cares)
    if callable(table):
        return predicates.from_predicate(table, names, named=variables is not None)
    return values.table_of_values(table, names)


def esop(
    cubes: str | Iterable[Iterable[int]], num_vars: int | None = None, *, variables: Names = None
) -> Esop:
    """Return an XOR of products, from text or from cubes of literals numbered as in DIMACS.

    In the text `+` is XOR, and `ab` is a product unless the text has AND signs or declares `ab`.
    """
    if isinstance(cubes, str):
        parsed = parse_esop(cubes, given_names(variables))
        if variables is None and num_vars is not None and not any(parsed.cubes):
            # The text is a constant and names no variable, so `num_vars` alone gives them.
            return Esop(declared(num_vars, None) or (), parsed.cubes)
        declared(num_vars, parsed.variables)  # raises if their number is not num_vars
        return parsed
    groups = values.literal_groups(cubes, "cube")
    names = declared(num_vars, variables, first=1)
    return Esop(names or numbered(values.highest_variable(groups), first=1), groups)


def cnf(
    clauses: Any,
    num_vars: int | None = None,
    *,
    xors: Iterable[Iterable[int]] = (),
    variables: Names = None,
) -> Cnf:
    """Return the AND of clauses, from lists of literals numbered as in DIMACS or a PySAT `CNF`.

    Each of `xors` asks for an odd number of its literals to be true.
    """
    stated_count = 0  # PySAT may count variables that no clause uses
    if python_objects.comes_from(clauses, "pysat"):
        clauses, stated_count = python_objects.pysat_clauses(clauses)
    or_clauses = values.literal_groups(clauses, "clause")
    xor_clauses = values.literal_groups(xors, "XOR clause")
    names = declared(num_vars, variables, first=1)
    if not names:
        highest = values.highest_variable(or_clauses + xor_clauses)
        names = numbered(max(stated_count, highest), first=1)
    return Cnf(names, or_clauses, xor_clauses)


def expression(text: Any, *, variables: Names = None) -> Expression:
    """Return the function of an expression in Python, C or textbook spelling, or from SymPy.

    NOT binds tightest, then AND, XOR, OR, implication and equivalence. `+` is OR and `ab` is one
    name. Print the result to see how it was read. Variables are in natural order: a, b, x2, x10.
    """
    if python_objects.comes_from(text, "sympy"):
        return python_objects.from_sympy(text, given_names(variables))
    if not isinstance(text, str):
        raise GroverkitError(f"Expected an expression such as 'a & ~b', not {shown(text)}.")
    return parse_expression(text, given_names(variables))


def function(
    source: Any, num_vars: int | None = None, *, variables: Names = None
) -> BooleanFunction:
    """Return the function of a predicate, array, SymPy expression, PySAT CNF or Qiskit oracle gate.

    A predicate of one argument gets the integer x and needs `num_vars` or `variables`. One of
    several arguments gets a bool for each, and they name the variables. It is called on every
    input, so the result is a truth table.
    """
    if python_objects.comes_from(source, "pysat"):
        return cnf(source, num_vars, variables=variables)
    if python_objects.comes_from(source, "sympy"):
        result: BooleanFunction = expression(source, variables=variables)
    elif isinstance(source, BooleanFunction) or any(
        python_objects.comes_from(source, package) for package in ("qiskit", "qiskit_optimization")
    ):
        result = python_objects.as_function(source)
        if given_names(variables) not in (None, result.variables):
            raise GroverkitError("This object names its own variables. Leave variables out.")
    elif isinstance(source, str | Term):
        raise python_objects.not_a_function(source)
    else:
        return truth_table(source, num_vars, variables=variables)
    declared(num_vars, result.variables)  # raises if their number is not num_vars
    return result
