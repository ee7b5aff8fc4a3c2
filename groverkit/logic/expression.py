"""`Expression`, the Boolean function that is any formula, and the printing of formulas.

An expression such as `a & ~(b | c)` is parsed elsewhere. This class only wraps the resulting
`Formula`, which its base class evaluates. `formula_text` writes a formula out for summaries.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from groverkit.logic.formula import Formula
from groverkit.logic.function import BooleanFunction

_SIGNS = {"and": " & ", "or": " | ", "xor": " ^ "}


def formula_text(formula: Formula, names: Sequence[str], limit: int) -> str | None:
    """Return a formula with all its brackets, or None if that takes over `limit` characters."""
    # The text of each variable and node, at the index of its literal; None if it is too long.
    texts: list[str | None] = [None, *names]

    def literal(lit: int) -> str | None:
        text = texts[abs(lit)]
        return text if text is None or lit > 0 else "~" + text

    for operator, operands in formula.nodes:
        parts = [text for text in map(literal, operands) if text is not None]
        if len(parts) < len(operands) or sum(len(part) + 3 for part in parts) > limit:
            texts.append(None)
        elif parts:
            texts.append(f"({_SIGNS[operator].join(parts)})")
        else:
            texts.append("1" if operator == "and" else "0")
    text = literal(formula.root)
    # Drop the outermost brackets.
    return text[1:-1] if text and formula.root > formula.num_vars and text[0] == "(" else text


@dataclass(frozen=True, repr=False)
class Expression(BooleanFunction):
    """Any formula of AND, OR, XOR and NOT."""

    graph: Formula

    form = "Read as"  # the label of the formula in a summary

    def _build_formula(self) -> Formula:
        return self.graph

    def _size(self) -> str:
        text = formula_text(self.graph, self.variables, 200)
        return text or f"an expression of {len(self.graph.nodes):,} subterms"
