"""Functions given by their value at every input.

The whole table is one integer, so `TruthTable(("a", "b"), 0b1000)` is a AND b. Evaluation looks the
input up. A formula is built only if something asks for one, with one product for each solution.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from groverkit.logic.bits import from_array, to_array
from groverkit.logic.formula import Formula
from groverkit.logic.function import MAX_TABLE_VARS, BooleanFunction
from groverkit.logic.marked import minterms
from groverkit.support.errors import GroverkitError


@dataclass(frozen=True, repr=False)
class TruthTable(BooleanFunction):
    """f(x) is bit x of `bits`."""

    bits: int

    form = "Truth table"

    def __post_init__(self) -> None:
        super().__post_init__()
        n = self.num_vars
        if n > MAX_TABLE_VARS:
            raise GroverkitError(
                f"A truth table may have at most {MAX_TABLE_VARS} variables, not {n}. "
                "Give the problem as a formula or as marked states."
            )
        if self.bits < 0 or self.bits.bit_length() > 1 << n:
            raise GroverkitError(
                f"The truth table does not fit the {1 << n:,} rows of {n} variables. "
                "Give a number that is not negative, or a larger num_vars."
            )

    def __call__(self, x: int | str) -> bool:
        return bool(self.bits >> self._input(x) & 1)

    def evaluate(self, columns: Sequence[int], ones: int) -> int:
        # Bit r of `columns[i]` is variable i of input r. Rebuild each input, and look it up.
        length = ones.bit_length()
        inputs = np.zeros(length, np.int64)
        for i, column in enumerate(columns):
            inputs |= to_array(column, length).astype(np.int64) << i
        return from_array(self.values()[inputs])

    def table(self) -> int:
        return self.bits

    def _build_formula(self) -> Formula:
        return minterms(self.solutions(1 << self.num_vars), self.num_vars)

    def _size(self) -> str:
        """Return the text for summaries: a short table in full, with f(0) first, or a count."""
        rows = 1 << self.num_vars
        if rows <= 64:
            return f"{self.bits:0{rows}b}"[::-1]
        return f"{self.bits.bit_count():,} of {rows:,} rows true"
