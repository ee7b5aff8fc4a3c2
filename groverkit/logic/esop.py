"""A Boolean function given as an exclusive sum of products (ESOP), that is, an XOR of ANDs.

For example, `Esop(("a", "b"), ((1, -2), (2,)))` is (a AND NOT b) XOR b. The class only checks and
stores the cubes. Its base class evaluates and counts through the `Formula` that is built here.
"""

from __future__ import annotations

from dataclasses import dataclass

from groverkit.logic.expression import formula_text
from groverkit.logic.formula import Formula, FormulaBuilder
from groverkit.logic.function import BooleanFunction


@dataclass(frozen=True, repr=False)
class Esop(BooleanFunction):
    """The XOR of cubes. A cube is the AND of its literals: k is variable k - 1, -k its negation."""

    cubes: tuple[tuple[int, ...], ...]

    form = "ESOP"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_literals(self.cubes, "Cube")

    def _build_formula(self) -> Formula:
        builder = FormulaBuilder(self.num_vars)
        return builder.build(builder.add("xor", [builder.add("and", c) for c in self.cubes]))

    def _size(self) -> str:
        """Return the text for summaries: the formula if it is short, or its number of cubes."""
        return formula_text(self.formula, self.variables, 200) or f"{len(self.cubes):,} cubes"
