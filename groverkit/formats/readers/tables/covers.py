"""Rows of 0, 1 and `-`, as PLA files and tables list them, turned into a function.

A row's inputs are a *pattern*, such as `1-0`, which matches every input with x0 = 1 and x2 = 0. A
`Cover` sorts the patterns by the output's value: *on* for 1, *off* for 0, and *free* for don't
care. It raises if two rows disagree on an input. The function is the OR of the patterns that are
on, or a truth table where the rows are single inputs and a table is asked for.

`csv_table.py` and `pla.py` fill a `Cover` for each output, and call its `function`. A don't-care
input is false in the result, and is listed in the result's `dont_cares`.

>>> Cover(("a", "b"), "f", on={"1-": 1}, off={"00": 2}).function(tabulate=False).solutions()
[1, 3]
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from groverkit.logic import BooleanFunction, Expression, Marked, TruthTable, bits, solver
from groverkit.logic.formula import FormulaBuilder
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

_DENSE_VARS = 20  # with more variables, the solutions are listed in place of a whole truth table
_CONFLICTS = 10_000  # the work that the SAT solver may spend on looking for a missing row

# Each pattern, with variable 0 leftmost, and the first line that has it.
Patterns = dict[str, int]


@dataclass
class Cover:
    """The rows of one output, which is called `output`, sorted into `on`, `off` and `free`.

    `rest` is the output on the inputs that no row matches. `remedy` ends the error about two rows
    that conflict.
    """

    variables: tuple[str, ...]
    output: str
    rest: Literal["on", "off", "free"] = "off"
    remedy: str = "Correct one of them."
    on: Patterns = field(default_factory=dict)
    off: Patterns = field(default_factory=dict)
    free: Patterns = field(default_factory=dict)

    def function(self, *, tabulate: bool) -> BooleanFunction:
        """Return the function. With `tabulate`, rows that are single inputs give no formula."""
        self.refuse_overlap(self.on, self.off, "both 0 and 1")
        listed = [*self.on, *self.off, *self.free]
        rest = self.rest
        if rest == "free" and uncovered(listed, len(self.variables)) is None:
            rest = "off"
        if tabulate and rest == "off" and not any("-" in pattern for pattern in listed):
            free = self._table(list(self.free), None) if self.free else None
            return self._table([p for p in self.on if p not in self.free], free)
        return self._expression(rest, listed)

    def refuse_overlap(self, first: Patterns, second: Patterns, meaning: str) -> None:
        """Raise if a row of each set covers the same input."""
        if clash := overlap(first, second):
            earlier, later = sorted((first[clash[0]], second[clash[1]]))
            # An input that both match. "-" sorts before the digits, so `max` takes the digit.
            shared = "".join(max(pair).replace("-", "0") for pair in zip(*clash))
            raise GroverkitError(
                f"Line {earlier} and line {later} conflict: they make {shown(self.output)} "
                f"{meaning} at {assignment(self.variables, shared)}. {self.remedy}"
            )

    def _table(self, patterns: list[str], free: BooleanFunction | None) -> BooleanFunction:
        """Return the function that is true on some patterns, which have no dashes."""
        states = [int(pattern[::-1], 2) for pattern in patterns]
        if len(self.variables) > _DENSE_VARS:
            return Marked(self.variables, frozenset(states), dont_cares=free)
        values = np.zeros(1 << len(self.variables), np.bool_)
        values[states] = True
        return TruthTable(self.variables, bits.from_array(values), dont_cares=free)

    def _expression(self, rest: str, listed: list[str]) -> Expression:
        """Return the function as a formula. `listed` has the patterns of all three sets."""
        free = None
        if self.free or rest == "free":
            builder = FormulaBuilder(len(self.variables))
            parts = [_union(builder, list(self.free))] if self.free else []
            parts += [-_union(builder, listed)] if rest == "free" else []
            free = Expression(self.variables, builder.build(builder.add("or", parts)))
        builder = FormulaBuilder(len(self.variables))
        if rest == "on":
            root = -_union(builder, [*self.off, *self.free])
        else:
            root = _union(builder, list(self.on))
            if overlap(self.on, self.free):
                root = builder.add("and", [root, -_union(builder, list(self.free))])
        return Expression(self.variables, builder.build(root), dont_cares=free)


def literals(pattern: str) -> tuple[int, ...]:
    """Return a pattern as a cube of literals."""
    return tuple(i if s == "1" else -i for i, s in enumerate(pattern, 1) if s != "-")


def assignment(variables: Sequence[str], pattern: str) -> str:
    """Return one input by name, cut short if it is long."""
    pairs = [f"{name}={symbol}" for name, symbol in zip(variables[:24], pattern)]
    return " ".join(pairs) + " …" * (len(variables) > 24)


def overlap(first: Patterns, second: Patterns) -> tuple[str, str] | None:
    """Return a pattern from each that share an input, if there are any."""
    if not first or not second:
        return None
    for pattern in first:
        if pattern in second:
            return pattern, pattern
    # Two different patterns can share an input only if one of them has a dash.
    wide, exact = ([p for p in first if ("-" in p) == kind] for kind in (True, False))
    if found := _meeting(wide, list(second)):
        return found
    found = _meeting([p for p in second if "-" in p], exact)
    return (found[1], found[0]) if found else None


def uncovered(patterns: Sequence[str], num_vars: int) -> str | None:
    """Return an input that matches no pattern, None if there is none, or "" if that is unknown.

    Patterns with dashes take a SAT solver, which may give up.
    """
    if not any("-" in pattern for pattern in patterns):
        present = set(patterns)
        # Among one more input than there are patterns, one must be missing.
        candidates = range(min(len(present) + 1, 1 << num_vars))
        return next((p for x in candidates if (p := f"{x:0{num_vars}b}") not in present), None)
    builder = FormulaBuilder(num_vars)
    found, complete = solver.solve(builder.build(-_union(builder, patterns)), 1, _CONFLICTS)
    if found:
        return f"{found[0]:0{num_vars}b}"[::-1]
    return None if complete else ""


def _union(builder: FormulaBuilder, patterns: Sequence[str]) -> int:
    """Add the OR of some patterns to a formula, and return its literal."""
    return builder.add("or", [builder.add("and", literals(pattern)) for pattern in patterns])


def _meeting(probes: list[str], targets: list[str]) -> tuple[str, str] | None:
    """Return a pattern from `probes` and one from `targets` that share an input, or None.

    A set of targets is held as an integer, with a bit for each. `allowing[symbol][i]` is the set
    whose variable i may be `symbol`. The AND of those sets over a probe's digits leaves the targets
    that it meets, so each probe is tested against all targets at once.
    """
    if not probes or not targets:
        return None
    columns = np.frombuffer("".join(targets).encode(), np.uint8).reshape(len(targets), -1).T
    allowing = {}
    for symbol, opposite in (("0", "1"), ("1", "0")):
        packed = np.packbits(columns != ord(opposite), axis=1, bitorder="little")
        allowing[symbol] = [int.from_bytes(row.tobytes(), "little") for row in packed]
    everyone = (1 << len(targets)) - 1
    for probe in probes:
        matching = everyone
        for index, symbol in enumerate(probe):
            if symbol != "-" and not (matching := matching & allowing[symbol][index]):
                break
        else:
            return probe, targets[next(bits.set_bits(matching))]
    return None
