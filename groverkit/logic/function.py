"""`BooleanFunction`, the base class of every kind of function that can be searched.

A subclass, such as `Cnf` or `Problem`, stores the function as the user gave it, and supplies
`_build_formula` and `_size`. Everything else here works from that `Formula`, and is computed on
first use and then cached. Up to `MAX_TABLE_VARS` variables, solutions are found and counted in the
truth table. Wider functions go to a SAT solver (`solver.py`).
"""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NoReturn

import numpy as np
from numpy.typing import NDArray

from groverkit.logic import bits, solver
from groverkit.logic.formula import Formula, Operator
from groverkit.logic.integers import IntegerField, listed
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import plural

MAX_TABLE_VARS = 26
_DONT_CARE_NOTE = (
    "Don't-care rows count as unmarked. With dont_cares=True (--dont-cares) an oracle may mark "
    "some, and a search with it counts those as solutions."
)
_CHUNK_VARS = 16  # tables are evaluated in pieces that fit the processor's cache


def default_names(num_vars: int) -> tuple[str, ...]:
    """Return the names x0, x1, … of variables that have none."""
    return tuple(f"x{i}" for i in range(num_vars))


def named(values: Mapping[str, int]) -> str:
    """Return values with their names, as in `p=7 q=13`."""
    return " ".join(f"{name}={value}" for name, value in values.items())


def describe(variables: Sequence[str], x: int) -> str:
    """Return an assignment by name, as in `a=1 b=0 c=1`."""
    return " ".join(f"{name}={x >> i & 1}" for i, name in enumerate(variables))


@dataclass(frozen=True, repr=False)
class BooleanFunction(Summarised):
    """An immutable function of named bits. Variable i is bit i of the input x.

    `dont_cares` is true on the inputs where the user does not mind the value. The function itself
    is false there. `source` is the file that it was read from. `integers` are the numbers that the
    variables spell, if the problem was stated over integers: they cover all variables, in order.

    `f & g`, `f | g`, `f ^ g` and `~f` match variables by name: those of f come first.
    """

    variables: tuple[str, ...]
    dont_cares: BooleanFunction | None = field(default=None, kw_only=True)
    source: str | None = field(default=None, kw_only=True, compare=False)
    integers: tuple[IntegerField, ...] = field(default=(), kw_only=True)

    form: ClassVar[str]  # the label under which a summary shows the text of `_size`

    def __post_init__(self) -> None:
        if not self.variables:
            raise GroverkitError("A function needs at least one variable. Give num_vars=1 or more.")
        if len(set(self.variables)) < len(self.variables):
            name = Counter(self.variables).most_common(1)[0][0]
            raise GroverkitError(f"Two variables are named {shown(name)}. Rename one of them.")

    @property
    def num_vars(self) -> int:
        """The number of variables, used or not."""
        return len(self.variables)

    @abstractmethod
    def _build_formula(self) -> Formula: ...

    @abstractmethod
    def _size(self) -> str:
        """Say how large the description is, without solving anything."""

    @cached_property
    def formula(self) -> Formula:
        """The function as a graph of AND, OR and XOR nodes, as it was written."""
        return self._build_formula()

    def __call__(self, x: int | str) -> bool:
        """Return f(x), for an integer or a bit string with variable 0 rightmost."""
        x = self._input(x)
        return bool(self.evaluate([x >> i & 1 for i in range(self.num_vars)], 1))

    def evaluate(self, columns: Sequence[int], ones: int) -> int:
        """Evaluate many inputs at once. Bit r of `columns[i]` is variable i of input r.

        `ones` has a 1 for each input, and so has the result where f is true.
        """
        return self.formula.evaluate(columns, ones)

    def table(self) -> int:
        """Return the truth table, with f(x) at bit x."""
        if self.num_vars > MAX_TABLE_VARS:
            raise GroverkitError(
                f"A truth table of {self.num_vars} variables is too large: the limit is "
                f"{MAX_TABLE_VARS}. Keep the problem as a formula."
            )
        return self._table

    @cached_property
    def _table(self) -> int:
        """The truth table, evaluated in chunks in which only the `low` variables vary."""
        low = min(self.num_vars, _CHUNK_VARS)
        high = self.num_vars - low
        ones = bits.ones(low)
        size, chunks = (ones.bit_length() + 7) // 8, []
        label = "Evaluating the function on every input"
        with progress(label, 1 << high) if high else nullcontext() as advance:
            for columns in bits.chunks(self.num_vars, low):
                chunks.append(self.evaluate(columns, ones).to_bytes(size, "little"))
                if advance:
                    advance()
        return int.from_bytes(b"".join(chunks), "little")

    def values(self) -> NDArray[np.bool_]:
        """Return the truth table as an array, with f(x) at index x."""
        return bits.to_array(self.table(), 1 << self.num_vars)

    def count(self) -> int:
        """Return the number of solutions, found classically. A hard formula can take long."""
        return self._count

    @cached_property
    def _count(self) -> int:
        if self.num_vars <= MAX_TABLE_VARS:
            return self.table().bit_count()
        return solver.count(self.formula)

    def solutions(self, limit: int = 1_000_000) -> list[int]:
        """Return up to `limit` solutions in rising order, found classically."""
        limit = whole_number("limit", limit)
        if self.num_vars <= MAX_TABLE_VARS:
            return [int(x) for x in np.flatnonzero(self.values())[:limit]]
        return sorted(solver.solve(self.formula, limit)[0])

    def decode(self, x: int | str) -> dict[str, int]:
        """Return the value of each integer in an input, or of each variable if there are none."""
        x = self._input(x)
        if self.integers:
            return {integer.name: integer.value(x) for integer in self.integers}
        return {name: x >> i & 1 for i, name in enumerate(self.variables)}

    def describe(self, x: int | str) -> str:
        """Return an input by name, as in `a=1 b=0 c=1` or `p=7 q=13`."""
        return named(self.decode(x))

    def __and__(self, other: object) -> BooleanFunction:
        return _combined("and", self, other)

    def __or__(self, other: object) -> BooleanFunction:
        return _combined("or", self, other)

    def __xor__(self, other: object) -> BooleanFunction:
        return _combined("xor", self, other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> BooleanFunction:
        return self ^ True

    def to_instruction(self) -> NoReturn:
        """Raise: Qiskit calls this in `qc.append(function, qubits)`, which needs an oracle."""
        raise GroverkitError(
            "A function is no gate. Append gk.phase_oracle(f) or gk.boolean_oracle(f) instead."
        )

    def summary(self) -> Summary:
        names = self.variables
        some = names if len(names) <= 16 else (*names[:8], "…", *names[-2:])
        facts = [("Variables", f"{len(names)}: {', '.join(some)}"), (self.form, self._size())]
        if self.integers:
            facts[0] = "Integers", f"{listed(self.integers)} ({plural(len(names), 'variable')})"
        notes = (_DONT_CARE_NOTE,) if self.dont_cares else ()
        return Summary("Boolean function", tuple(facts), notes=notes)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {plural(self.num_vars, 'variable')}: {self._size()}>"

    def _input(self, x: int | str) -> int:
        """Check an input that is an integer or a bit string, and return it as an integer."""
        if not isinstance(x, str):
            return whole_number("The input", x, 0, (1 << self.num_vars) - 1)
        if len(x) != self.num_vars or x.strip("01"):
            raise GroverkitError(f"Expected a string of {self.num_vars} bits, not {shown(x)}.")
        return int(x, 2)

    def _check_literals(self, groups: Iterable[tuple[int, ...]], noun: str) -> None:
        """Raise if a clause or cube names no variable. `noun` is what the error calls it."""
        n = self.num_vars
        for number, group in enumerate(groups, 1):
            for lit in group:
                if not 0 < abs(lit) <= n:
                    raise GroverkitError(
                        f"{noun} {number} has the literal {shown(lit)}. With {n} variables, "
                        f"literals are 1 to {n} or their negatives."
                    )


def _combined(operator: Operator, first: BooleanFunction, second: object) -> BooleanFunction:
    # This import circle must stay. Python looks for `&` on this base class, while the result is
    # one of its subclasses, chosen by both operands. Only a hidden registry could replace it.
    from groverkit.logic.combining import combined

    return combined(operator, first, second)
