"""Recipes: ways to write a function in ANDs and XORs, for an oracle with few Toffolis.

A recipe holds the choices that `planning.py` made for one function. Its method `sign` follows them,
and builds the function in an `Algebra`, which records each AND that is taken. The result is a
`Bit`: an XOR of inputs and ANDs, held as a mask, on which `^` is XOR and `^ ONE` is NOT. A `Gadget`
is a small ready-made network of ANDs and XORs, which can be applied to any bits. The method is
called `sign` because the oracle flips the sign where that bit is 1.

`sign` checks every choice against the function, so it returns the function's own bit or raises
`Unproved`. The planner calls it to count the ANDs, and the proof of the final circuit calls it
afresh. `statements.py` has one more recipe, for integer problems.

A `Gadget` takes its number of inputs, the two operands of each AND, and its outputs. In these
masks, bit 0 is the constant 1, and the inputs and then the ANDs follow. So the gadget below has two
inputs, no AND, and the one output a XOR b. It is offered for a AND b, and is refused:

>>> from groverkit.logic import TruthTable
>>> algebra, both = Algebra(2), TruthTable(("a", "b"), 0b1000)
>>> ByTable(Gadget(2, (), (0b110,))).sign(algebra, both, algebra.inputs)
Traceback (most recent call last):
groverkit.verification.measured.algebra.Unproved: the gadget has the function's table
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from groverkit.logic import BooleanFunction, Marked
from groverkit.logic.bits import transposed
from groverkit.logic.function import default_names
from groverkit.synthesis.algebra.tables import on_support
from groverkit.verification.measured.algebra import ONE, Algebra, Bit, require
from groverkit.verification.measured.formulas import Rewrites, bits_of
from groverkit.verification.measured.gadgets import Gadget


class Recipe(Protocol):
    """A planner's choices for one function."""

    def sign(self, algebra: Algebra, function: BooleanFunction, inputs: Sequence[Bit]) -> Bit:
        """Return the function's value, given the bits of its variables."""


class ByFormula(NamedTuple):
    """The function's own formula. `rewrites` maps some nodes to cheaper ways to compute them."""

    rewrites: Rewrites

    def sign(self, algebra: Algebra, function: BooleanFunction, inputs: Sequence[Bit]) -> Bit:
        """Return the function's value, given the bits of its variables."""
        formula = function.formula
        return bits_of(algebra, formula, [formula.root], inputs, self.rewrites)[0]


class ByTable(NamedTuple):
    """One gadget for the whole truth table, on the variables that the function depends on."""

    gadget: Gadget

    def sign(self, algebra: Algebra, function: BooleanFunction, inputs: Sequence[Bit]) -> Bit:
        """Return the function's value, given the bits of its variables."""
        table, used = on_support(function.table(), function.num_vars)
        require(self.gadget.tables() == [table], "the gadget has the function's table")
        return self.gadget.applied(algebra, [inputs[variable] for variable in used])[0]


class ByStates(NamedTuple):
    """A recipe that recognises the solutions by a few of their variables, the `keys`.

    No two solutions agree on all the keys, so the gadget `others` can compute a solution's
    remaining variables from them. An input is a solution if its keys have the values of some
    solution's, which the recipe `inner` tests, and its remaining variables equal the gadget's
    outputs.
    """

    keys: tuple[int, ...]
    others: Gadget
    inner: Recipe

    def sign(self, algebra: Algebra, function: BooleanFunction, inputs: Sequence[Bit]) -> Bit:
        """Return the function's value, given the bits of its variables."""
        states = function.solutions(function.count())
        # Check the gadget on all solutions at once: bit r of a column belongs to solution r.
        columns = transposed(states, function.num_vars)
        rest = sorted({*range(function.num_vars)} - {*self.keys})
        found = self.others.evaluate([columns[k] for k in self.keys], (1 << len(states)) - 1)
        require(found == [columns[v] for v in rest], "the keys give the rest of each solution")
        keys = [inputs[k] for k in self.keys]
        known = self.inner.sign(algebra, key_function(states, self.keys), keys)
        wanted = self.others.applied(algebra, keys)
        return algebra.all([known, *(inputs[v] ^ bit ^ ONE for v, bit in zip(rest, wanted))])


def key_function(states: Sequence[int], keys: Sequence[int]) -> Marked:
    """Return the function of the variables `keys` that is true where they match some state."""
    values = (sum((state >> k & 1) << place for place, k in enumerate(keys)) for state in states)
    return Marked(default_names(len(keys)), frozenset(values))
