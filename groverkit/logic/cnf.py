"""A Boolean function in conjunctive normal form (CNF): an AND of clauses, as in a DIMACS file.

For example, `Cnf(("a", "b"), ((1, -2), (2,)))` is (a OR NOT b) AND b. The class only checks and
stores the clauses. Its base class evaluates and counts through the `Formula` that is built here.
"""

from __future__ import annotations

from dataclasses import dataclass

from groverkit.logic.formula import Formula, FormulaBuilder
from groverkit.logic.function import BooleanFunction
from groverkit.support.words import plural


@dataclass(frozen=True, repr=False)
class Cnf(BooleanFunction):
    """True where each clause has a true literal and each of `xors` an odd number of them.

    Literal k is variable k - 1, and -k its negation.
    """

    clauses: tuple[tuple[int, ...], ...]
    xors: tuple[tuple[int, ...], ...] = ()

    form = "CNF"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_literals(self.clauses, "Clause")
        self._check_literals(self.xors, "XOR clause")

    def _build_formula(self) -> Formula:
        builder = FormulaBuilder(self.num_vars)
        terms = [builder.add("or", clause) for clause in self.clauses]
        terms += [builder.add("xor", clause) for clause in self.xors]
        return builder.build(builder.add("and", terms))

    def _size(self) -> str:
        xors = f" and {len(self.xors):,} XOR clauses" if self.xors else ""
        return f"{plural(len(self.clauses), 'clause')}{xors}"
