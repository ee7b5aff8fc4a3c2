"""Pseudo-Boolean problems in the OPB format: sums of weighted bits, and an objective.

See O. Roussel and V. Manquinho, "Input/Output Format and Solver Requirements for the Competitions
of Pseudo-Boolean Solvers". Literals side by side are a product, and `~x` is 1 - x.

The constraint `+2 x1 +1 ~x2 >= 2 ;` says 2·x1 + (1 - x2) ≥ 2, and `min: +1 x1 ;` is an objective.
`opb_statements.py` cuts the file into such statements, and here they become a `Problem`.

`read` parses each statement into a `_Statement`, `_variables` collects the names, and `_problem`
makes each name an integer in 0..1 and each statement a weighted sum of their products.
"""

from __future__ import annotations

import operator
import re
from functools import reduce
from typing import NamedTuple

from groverkit.formats.limits import MAX_INTEGERS, MAX_SUBTERMS, within
from groverkit.formats.names import natural_order, numbered
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.formats.readers.problems.opb_statements import GOAL, REMEDY, statements
from groverkit.logic import Problem, Term
from groverkit.logic.integers import laid_out
from groverkit.logic.problem import StoredObjective
from groverkit.logic.term import as_term
from groverkit.logic.term_walks import graph_of
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

# The customary first comment, `* #variable= 5 #constraint= 4`.
HEADER = re.compile(r"^\*\s*#variable=\s*([0-9]{1,18})(?:\s+#constraint=\s*([0-9]{1,18}))?", re.M)
# A line that shows a file without that header to be OPB: an objective or a constraint.
LOOK = re.compile(
    r"^ *(?:(?:min|max): *[-+]?[0-9]|[-+]?[0-9]+ +~?x[0-9]+ (?:[^\n;#]*;|[^\n;#=]*= *-?[0-9]))",
    re.I | re.M,
)
_RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq, "==": operator.eq}
_RELATIONS |= {">": operator.gt, "<": operator.lt, "!=": operator.ne}
_NAME = r"[^\W\d][\w\[\]]*"
# One summand. The groups are its sign, its weight and its literals, any of which may be missing.
_TERM = re.compile(rf"\s*([-+]?)\s*([0-9]{{1,300}}\b)?((?:\s*(?:\*\s*)?~?{_NAME})*)")
_NUMBERED = re.compile(r"~?x[1-9][0-9]{0,17}")
# The groups are the sum, the relation and the number on the right.
_CONSTRAINT = re.compile(r"([^<>=!]*)([<>=!]=?) ?([-+]? ?[0-9]{1,300})")

# The summands of a sum, each a weight and its literals: `+2 x1 ~x2` is (2, ["x1", "~x2"]).
Products = list[tuple[int, list[str]]]


class _Statement(NamedTuple):
    """A constraint `products relation bound`. In the objective, `relation` is "min" or "max"."""

    products: Products
    relation: str
    bound: int = 0


def read(document: Document) -> Outputs:
    """Return the constraints as a problem over integers in 0..1, with the file's objective."""
    constraints: list[_Statement] = []
    goals: list[_Statement] = []
    size = 0
    for number, text in statements(document):
        if re.match(r"soft ?:|\[", text, re.I):
            cause = "this is a soft constraint of the WBO format, which is not read."
            raise at_line(number, f"{cause} Write its weight into an objective, 'min: … ;'.")
        if goal := GOAL.fullmatch(text):
            if goals:
                raise at_line(number, "this is a second objective. Keep one.")
            if re.search("[<>=]", text):
                raise at_line(number, "the objective runs into a constraint. End it with ';'.")
            goals.append(statement := _Statement(_products(number, goal[2]), goal[1].lower()))
        elif (found := _CONSTRAINT.fullmatch(text)) and found[2] in _RELATIONS:
            bound = int(found[3].replace(" ", ""))
            constraints.append(
                statement := _Statement(_products(number, found[1]), found[2], bound)
            )
        else:
            raise at_line(number, f"{shown(text)} is not a constraint. {REMEDY}")
        size = within(size + len(statement.products), MAX_SUBTERMS, "terms")
    names = _variables(document, constraints, goals)
    return [("f", lambda: _problem(names, constraints, goals))]


def _products(number: int, text: str) -> Products:
    """Return the summands in the text of a sum, which starts on line `number`."""
    products: Products = []
    position, text = 0, text.strip()
    while position < len(text):
        term = _TERM.match(text, position)
        # A summand needs a literal, or else is a constant, which needs a sign unless it comes
        # first.
        if not term or not (term[3] or (term[2] and (term[1] or not products))):
            raise at_line(number, f"{shown(text[position:].strip())} is not a term. {REMEDY}")
        if products and not products[-1][1] and not term[1]:
            cause = f"the number before {shown(term[0].strip())} stands alone."
            raise at_line(number, f"{cause} Write each number without blanks, as in 1000.")
        products.append((int(term[1] + (term[2] or "1")), re.findall(rf"~?{_NAME}", term[3])))
        position = term.end()
    return products


def _variables(
    document: Document, constraints: list[_Statement], goals: list[_Statement]
) -> tuple[str, ...]:
    """Return the names of the variables, and warn if the header's counts are wrong.

    If all names are like x1, x2, …, every number up to the highest is a variable, as in DIMACS.
    Otherwise the variables are the names that occur, in natural order.
    """
    products = [literals for s in constraints + goals for _, literals in s.products]
    names = natural_order(literal.lstrip("~") for literals in products for literal in literals)
    header = HEADER.search(document.text)
    count = int(header[1]) if header else 0
    _warn_of_remarks(document, products)
    if all(_NUMBERED.fullmatch(name) for name in names):
        last = int(names[-1][1:]) if names else 0
        names = numbered(within(max(count, last), MAX_INTEGERS, "variables"), first=1)
    if not names:
        raise GroverkitError(f"There are no variables. {REMEDY}")
    within(len(names), MAX_INTEGERS, "variables")
    stated = (count, int(header[2] or len(constraints))) if header else None
    if stated and stated != (len(names), len(constraints)):
        document.warn(
            f"The header declares {stated[0]:,} variables and {stated[1]:,} constraints, but there "
            f"are {len(names):,} and {len(constraints):,}. The body is trusted."
        )
    return names


def _warn_of_remarks(document: Document, products: list[list[str]]) -> None:
    """A remark within a statement, as in `+1 x1 * door`, reads as a product with new variables."""
    leading = {literals[0].lstrip("~") for literals in products if literals}
    later = (literal.lstrip("~") for literals in products for literal in literals[1:])
    words = [name for name in later if name not in leading and name.isalpha()]
    if words and all(_NUMBERED.fullmatch(name) for name in leading):
        document.warn(
            f"{shown(words[0])} is read as a variable, and multiplied with the one before it. If "
            "it is a comment, put it on a line of its own that starts with *."
        )


def _problem(
    names: tuple[str, ...], constraints: list[_Statement], goals: list[_Statement]
) -> Problem:
    bits = {name: Term("integer", [], [0, 1], name=name) for name in names}

    def value(literal: str) -> Term:
        return 1 - bits[literal[1:]] if literal[0] == "~" else bits[literal]

    def total(products: Products) -> Term:
        factors = [[value(literal) for literal in literals] for _, literals in products]
        terms = [reduce(operator.mul, product or [as_term(1)]) for product in factors]
        # The numbers of a "sum" are its constant, and then the weight of each term.
        return Term("sum", terms, [0, *(weight for weight, _ in products)])

    fields = laid_out([(name, 0, 1) for name in names])
    holding = [_RELATIONS[s.relation](total(s.products), s.bound) for s in constraints]
    wanted = [
        StoredObjective(graph_of([total(s.products)], fields), s.relation == "max") for s in goals
    ]
    return Problem.of(graph_of(holding, fields), wanted[0] if wanted else None)
