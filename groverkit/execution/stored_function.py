"""A Boolean function as JSON, so that outcomes can be checked in another process.

A plan carries its function as a `StoredFunction`. `StoredFunction.of` writes one, and its
`function` reads it back. A function that was given by its solutions or its truth table is stored as
a list of solutions if they are few, and otherwise as a compressed table. Any other is stored as a
formula, so that storing it never has to solve it.

>>> stored = StoredFunction.of(Marked(("a", "b", "c"), frozenset({3})))
>>> stored.marked, stored.function.count()
(('011',), 1)
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

from pydantic import model_validator

from groverkit.execution.stored import Record, pack, unpack
from groverkit.logic import BooleanFunction, Expression, Marked, TruthTable
from groverkit.logic.formula import Formula, Node, Operator
from groverkit.logic.function import MAX_TABLE_VARS
from groverkit.logic.integers import laid_out

_MOST_STATES = 64  # with more solutions than this, a truth table is stored


class StoredFunction(Record):
    """Variable names and one of: marked bit strings, a packed truth table, a formula's nodes."""

    variables: tuple[str, ...]
    marked: tuple[str, ...] | None = None  # the solutions, with variable 0 rightmost
    table: str | None = None  # the bytes of the truth table, compressed by `pack`
    # The gates of a formula, each an operator and its operands, and the literal that is its value.
    # Literals count from 1, through the variables and then the gates. A negative one is negated.
    nodes: tuple[tuple[Operator, tuple[int, ...]], ...] | None = None
    root: int | None = None
    integers: tuple[tuple[str, int, int], ...] = ()  # name, low and high, in the variables' order

    @classmethod
    def of(cls, function: BooleanFunction) -> StoredFunction:
        """Store a function in the form that it has. Nothing is solved."""
        integers = tuple(integer[:3] for integer in function.integers)
        return cls(**cls._boolean_fields(function), integers=integers)

    @staticmethod
    def _boolean_fields(function: BooleanFunction) -> dict[str, Any]:
        """Return the variables, and whichever of `marked`, `table` or `nodes` suits."""
        names, n = function.variables, function.num_vars
        if isinstance(function, Marked | TruthTable):
            if function.count() <= _MOST_STATES or n > MAX_TABLE_VARS:
                states = function.solutions(function.count())
                return {"variables": names, "marked": tuple(f"{x:0{n}b}" for x in states)}
            return {
                "variables": names,
                "table": pack(function.table().to_bytes(_table_bytes(n), "little")),
            }
        formula = function.formula
        return {"variables": names, "nodes": formula.nodes, "root": formula.root}

    @cached_property
    def function(self) -> BooleanFunction:
        """The function itself."""
        # The integers, if there are any, must have distinct names and use up all the variables.
        fields = laid_out(self.integers)
        fits = max(1, sum(field.width for field in fields)) == len(self.variables)
        distinct = len(fields) == len(self.integers)
        if fields and not (fits and distinct and min(field.size for field in fields) >= 1):
            raise ValueError("the ranges of the integers do not fit the variables")
        function = self._boolean_function()
        return replace(function, integers=fields) if fields else function

    def _boolean_function(self) -> BooleanFunction:
        """Rebuild the function without its integers. Raise `ValueError` if the data is damaged."""
        n = len(self.variables)
        if self.marked is not None:
            return Marked(self.variables, frozenset(int(bits, 2) for bits in self.marked))
        if self.table is not None and n <= MAX_TABLE_VARS:
            table = int.from_bytes(unpack(self.table, _table_bytes(n)), "little")
            return TruthTable(self.variables, table)
        if self.nodes is None or self.root is None:
            raise ValueError("the function is missing")
        # Each gate, and at last the root, may refer only to the variables and to earlier gates.
        references = [*(operands for _, operands in self.nodes), (self.root,)]
        for known, literals in enumerate(references, start=n):
            if not all(0 < abs(literal) <= known for literal in literals):
                raise ValueError("the formula refers to a node that does not come before")
        nodes = tuple(Node(*node) for node in self.nodes)
        return Expression(self.variables, Formula(n, nodes, self.root))

    @model_validator(mode="after")
    def _can_be_built(self) -> StoredFunction:
        """Refuse a damaged record when it is read, not later when it is used."""
        _ = self.function
        return self


def _table_bytes(num_vars: int) -> int:
    return ((1 << num_vars) + 7) // 8
