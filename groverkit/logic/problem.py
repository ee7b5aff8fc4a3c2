"""`Problem`: a Boolean function that was stated as conditions on integers.

`gk.problem` makes one from text or from terms. It stores the conditions as a `TermGraph`, and its
variables are the bits of the integers. The synthesis methods for integers read that graph. For all
else, such as evaluating and counting, `blasted` turns it into a formula of gates on first use.

A problem may also carry something to minimise or maximise. Users see that as an `Objective`, which
holds a term. It is kept as a `StoredObjective`, because `==` on terms makes a condition, and
problems must be comparable.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from groverkit.logic.blasting import additions, blasted
from groverkit.logic.formula import Formula
from groverkit.logic.function import BooleanFunction
from groverkit.logic.integers import IntegerField, listed
from groverkit.logic.term import Term, as_term, terms_of
from groverkit.logic.term_graph import TermGraph, check_additions
from groverkit.logic.term_rules import over, ratio
from groverkit.logic.term_walks import graph_of
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.summary import Summary
from groverkit.support.words import plural


class Objective(NamedTuple):
    """What the text of a problem asks to minimise or maximise."""

    term: Term
    maximise: bool


class StoredObjective(NamedTuple):
    """An objective as a value that can be compared: the root of `graph` over `denominator`."""

    graph: TermGraph
    maximise: bool
    denominator: int = 1

    @classmethod
    def of(cls, objective: Objective, integers: Sequence[IntegerField]) -> StoredObjective:
        """Return an objective whose integers are among `integers`."""
        whole, denominator = ratio(objective.term)
        return cls(graph_of([whole], integers), objective.maximise, denominator)


@dataclass(frozen=True, repr=False)
class Problem(BooleanFunction):
    """True where all integers are in their ranges and all roots of `graph` are 1.

    The roots are the conditions, and each is 0 or 1. `goal` is the objective, which has no
    bearing on the function's value.
    """

    graph: TermGraph
    goal: StoredObjective | None = field(default=None, kw_only=True)

    form = "Conditions"

    @classmethod
    def of(cls, graph: TermGraph, goal: StoredObjective | None = None) -> Problem:
        """Return the problem over a graph's integers."""
        variables = tuple(name for integer in graph.integers for name in integer.variables)
        if not variables:
            raise GroverkitError(
                "The problem has no integer with more than one value, so there is nothing to "
                "search. Add one, such as gk.integer('x', 0, 7) or the line 'x in 0..7'."
            )
        # Estimate the one-bit additions that the conditions take, and raise if they are too many.
        check_additions(additions(graph))
        return cls(variables, graph, integers=graph.integers, goal=goal)

    def __bool__(self) -> bool:
        """Return True, with a warning for a user who may have written `f and g` for `f & g`.

        Callers inside groverkit get no warning, since they only test whether a function is None.
        """
        if not sys._getframe(1).f_globals.get("__name__", "").startswith("groverkit."):
            warn(
                "To `and`, `or`, `not` and `if`, a problem is always true, so `f and g` is just g. "
                "Join problems with & | ~, or ask whether f.count() > 0."
            )
        return True

    @property
    def conditions(self) -> list[Term]:
        """The conditions, simplified. `gk.problem` takes them."""
        return [root == 1 for root in terms_of(self.graph)]

    @property
    def objective(self) -> Objective | None:
        """The term on the text's line `minimise …` or `maximise …`, if it has one."""
        if self.goal is None:
            return None
        graph, maximise, denominator = self.goal
        return Objective(as_term(over(terms_of(graph)[0], denominator)), maximise)

    def summary(self) -> Summary:
        facts = [
            ("Integers", listed(self.integers)),
            ("Variables", f"{self.num_vars:,}"),
            (self.form, f"{len(self.graph.roots):,}"),
        ]
        if self.goal:
            sense = "maximised" if self.goal.maximise else "minimised"
            facts.append(("Objective", f"to be {sense}"))
        return Summary("Problem over integers", tuple(facts))

    def _build_formula(self) -> Formula:
        return blasted(self.graph)

    def _size(self) -> str:
        return f"{plural(len(self.graph.roots), 'condition')} on {listed(self.integers)}"
