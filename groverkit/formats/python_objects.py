"""Boolean functions from the objects of SymPy, PySAT, Qiskit, qiskit-optimization and NumPy.

An object is recognised by its class's name or module, so no library has to be imported to find out.
An expression's tree is then walked from its leaves up, and each node added to a formula.

`as_function` is the way in, and is called wherever a user may pass a function. SymPy and Qiskit
both hold an expression as a tree. Each gets a small function `parts` that describes one node of it,
and they share the rest: `_bottom_up` orders the nodes, and `_formula` builds from them.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

import numpy as np

from groverkit.formats import values
from groverkit.formats.language.grammar import apply
from groverkit.formats.names import natural_order, numbered
from groverkit.formats.programs import is_program, program_problem
from groverkit.logic import BooleanFunction, Cnf, Expression, MultiOutput, Netlist, Term
from groverkit.logic.formula import Formula, FormulaBuilder
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

_SYMPY_NAMES = {"booleantrue": "true", "booleanfalse": "false"}
# The operators of Python's syntax tree, by the names that `grammar.apply` knows.
_PYTHON_NAMES = {
    ast.BitAnd: "and",
    ast.BitOr: "or",
    ast.BitXor: "xor",
    ast.And: "and",
    ast.Or: "or",
}

# One node of an expression's tree: a variable's name, or an operator's name and the child nodes.
_Parts = tuple[str, Any] | str


def as_function(source: object) -> BooleanFunction:
    """Return a function as it is, and convert an object that carries its own variables."""
    if isinstance(source, BooleanFunction):
        return source
    if is_program(source):
        return program_problem(source)
    if comes_from(source, "sympy"):
        return from_sympy(source, None)
    if comes_from(source, "pysat"):
        clauses, count = pysat_clauses(source)
        groups = values.literal_groups(clauses, "clause")
        return Cnf(numbered(max(count, values.highest_variable(groups)), first=1), groups)
    if comes_from(source, "qiskit") and hasattr(source, "boolean_expression"):
        return _from_qiskit(source.boolean_expression)
    if isinstance(source, np.ndarray):
        return values.table_of_values(source, None)
    raise not_a_function(source)


def not_a_function(source: object) -> GroverkitError:
    """Return the error for an object that is no function, with the call that would make it one."""
    remedy = (
        "Make one with gk.marked, gk.truth_table, gk.esop, gk.cnf, gk.expression, gk.problem or "
        "gk.load."
    )
    if isinstance(source, MultiOutput):
        remedy = "Pick one of its .outputs."
    elif isinstance(source, Term):
        remedy = "Wrap a condition as gk.problem(condition)."
    elif isinstance(source, Netlist):
        remedy = "Call it on unknowns and state its output, as in gk.problem(net(key, 5) == 9)."
    elif comes_from(source, "qiskit"):
        remedy = (
            "Of Qiskit's objects, PhaseOracleGate and BitFlipOracleGate hold one. That of an "
            "oracle's circuit or of a Statevector is gk.Grover(it).function."
        )
    elif callable(source):
        remedy = "Wrap a predicate as gk.function(predicate, num_vars=…)."
    what = shown(source) if isinstance(source, str | int | list) else f"a {type(source).__name__}"
    return GroverkitError(f"Expected a Boolean function, not {what}. {remedy}")


def comes_from(source: object, package: str) -> bool:
    """Say whether an object's class, or one of its bases, is defined in `package`."""
    return any(cls.__module__.split(".")[0] == package for cls in type(source).__mro__)


def pysat_clauses(formula: Any) -> tuple[Any, int]:
    """Return the clauses of a PySAT `CNF` and its number of variables."""
    if type(formula).__name__ not in ("CNF", "CNFPlus") or getattr(formula, "atmosts", None):
        raise GroverkitError(
            f"This PySAT {type(formula).__name__} is more than a list of clauses. Give a plain CNF."
        )
    return formula.clauses, formula.nv


def from_sympy(source: Any, names: tuple[str, ...] | None) -> Expression:
    """Return the function of a SymPy expression."""
    symbols: dict[str, Any] = {}

    def parts(node: Any) -> _Parts:
        if getattr(node, "is_Symbol", False):
            if symbols.setdefault(str(node), node) != node:
                raise GroverkitError(f"Two different symbols are named {node}. Rename one.")
            return str(node)
        if not type(node).__module__.endswith("boolalg"):
            raise GroverkitError(
                f"{shown(node)} is not Boolean. Build the expression from symbols, ~, &, ^ and |."
            )
        operator = type(node).__name__.lower()
        return _SYMPY_NAMES.get(operator, operator), node.args

    order = _bottom_up(source, parts)
    names = names or natural_order(symbols) or ("x0",)
    return Expression(names, _formula(order, names))


def _from_qiskit(source: Any) -> Expression:
    """Return the function of the Boolean expression inside one of Qiskit's oracle gates.

    Its syntax tree is read and not its text, since Qiskit's precedence is Python's and not ours.
    """

    def parts(node: Any) -> _Parts:
        if isinstance(node, ast.Name):
            return node.id
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not | ast.Invert):
            return "not", [node.operand]
        if not isinstance(node, ast.BinOp | ast.BoolOp) or type(node.op) not in _PYTHON_NAMES:
            raise GroverkitError(
                f"The gate's expression has {shown(ast.unparse(node))}. Use names, ~, &, ^ and |."
            )
        operands, sign = [], type(node.op)
        if isinstance(node, ast.BoolOp):
            return _PYTHON_NAMES[sign], node.values
        # Python nests a & b & c as (a & b) & c. Such a chain becomes one node.
        while isinstance(node, ast.BinOp) and isinstance(node.op, sign):
            operands.append(node.right)
            node = node.left
        return _PYTHON_NAMES[sign], [node, *reversed(operands)]

    body = source.expression_ast.body
    if len(body) != 1 or not isinstance(body[0], ast.Expr):
        raise GroverkitError("The gate does not hold a single expression. Give it one.")
    names = tuple(source.args)
    return Expression(names, _formula(_bottom_up(body[0].value, parts), names))


def _bottom_up(root: Any, parts: Callable[[Any], Any]) -> dict[int, Any]:
    """Map the id of each node of a tree to its `parts`, with children first and the root last.

    A node goes on the stack twice: with None, to have its children pushed, and then with its parts,
    to be recorded once they are done.
    """
    order: dict[int, Any] = {}
    waiting = [(root, None)]
    while waiting:
        node, found = waiting.pop()
        if found is not None:
            order[id(node)] = found
        elif id(node) not in order:
            found = parts(node)
            waiting.append((node, found))
            if not isinstance(found, str):
                waiting += [(operand, None) for operand in reversed(found[1])]
    return order


def _formula(order: dict[int, Any], names: tuple[str, ...]) -> Formula:
    """Return the formula of the nodes from `_bottom_up`, over the variables `names`."""
    builder = FormulaBuilder(len(names))
    numbers = {name: number for number, name in enumerate(names, 1)}
    literals: dict[int, int] = {}
    for key, found in order.items():
        if not isinstance(found, str):
            literals[key] = apply(builder, found[0], [literals[id(node)] for node in found[1]])
        elif found in numbers:
            literals[key] = numbers[found]
        else:
            raise GroverkitError(f"{shown(found)} is not among the declared variables. Add it.")
    return builder.build(literals[next(reversed(order))])
