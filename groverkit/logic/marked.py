"""Functions given by a list of their solutions, which a search calls the *marked states*.

For example, `Marked(("a", "b"), frozenset({3}))` is a AND b. Evaluating and counting need only the
set, so they work at any width. The table and the formula are built if something asks for them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groverkit.logic import bits
from groverkit.logic.formula import Formula, FormulaBuilder
from groverkit.logic.function import BooleanFunction
from groverkit.support.checks import whole_number


def minterms(states: Iterable[int], num_vars: int) -> Formula:
    """Return the formula that is true on some distinct states, as an XOR of one AND for each."""
    builder = FormulaBuilder(num_vars)
    cubes = ([i + 1 if x >> i & 1 else -i - 1 for i in range(num_vars)] for x in states)
    return builder.build(builder.add("xor", [builder.add("and", cube) for cube in cubes]))


@dataclass(frozen=True, repr=False)
class Marked(BooleanFunction):
    """True on `states` and nowhere else."""

    states: frozenset[int]

    form = "Marked"

    def __post_init__(self) -> None:
        super().__post_init__()
        top = (1 << self.num_vars) - 1
        for state in (min(self.states), max(self.states)) if self.states else ():
            whole_number(f"A marked state of {self.num_vars} variables", state, 0, top)

    def __call__(self, x: int | str) -> bool:
        return self._input(x) in self.states

    def evaluate(self, columns: Sequence[int], ones: int) -> int:
        # Bit r of `columns[i]` is variable i of input r. Rebuild each input, and look it up.
        inputs = bits.transposed(columns, ones.bit_length())
        return bits.from_array(np.array([x in self.states for x in inputs], np.bool_))

    def count(self) -> int:
        return len(self.states)

    def solutions(self, limit: int = 1_000_000) -> list[int]:
        return sorted(self.states)[: whole_number("limit", limit)]

    @cached_property
    def _table(self) -> int:
        values = np.zeros(1 << self.num_vars, np.bool_)
        values[list(self.states)] = True
        return bits.from_array(values)

    def _build_formula(self) -> Formula:
        return minterms(sorted(self.states), self.num_vars)

    def _size(self) -> str:
        """Return the text for summaries: the states as bit strings if they are few, or a count."""
        if not 0 < len(self.states) * self.num_vars <= 128:
            return f"{len(self.states):,} states"
        return ", ".join(f"{x:0{self.num_vars}b}" for x in sorted(self.states))
