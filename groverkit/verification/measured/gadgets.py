"""Small networks of ANDs and XORs, which are known by their truth tables and used many times.

A planner builds a *gadget* once, in a small algebra of its own. The proof checks its `tables`, and
can then trust it wherever it is `applied`. The majority of three bits is a gadget with one AND:

>>> algebra = Algebra(3)
>>> a, b, c = algebra.inputs
>>> majority = Gadget.of(algebra, [algebra.product(a ^ c, b ^ c) ^ c])
>>> len(majority.ands), f"{majority.tables()[0]:08b}"
(1, '11101000')

A `Bit` is an XOR of signals, held as a mask. Signal 0 is the constant 1, the inputs come next, and
then the ANDs in order. An `Algebra` hands out those signals, and its `product` is AND.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import and_
from typing import NamedTuple

from groverkit.logic.bits import ones, set_bits, variable_tables
from groverkit.verification.measured.algebra import ONE, Algebra, Bit, require, xor_of


class Gadget(NamedTuple):
    """The operands of each AND, and the outputs, as bits of an algebra of the gadget's own."""

    num_inputs: int
    ands: tuple[tuple[Bit, Bit], ...]
    outputs: tuple[Bit, ...]

    @classmethod
    def of(cls, algebra: Algebra, outputs: Sequence[Bit]) -> Gadget:
        """Return the gadget of some bits, without the ANDs that they do not need."""
        cone = algebra.cone(outputs)
        # Renumber the signals, so that the ANDs that are kept follow the inputs without gaps.
        new = {old: 1 << place for place, old in enumerate([*range(algebra.first_and), *cone])}

        def renamed(bits: Iterable[Bit]) -> tuple[Bit, ...]:
            return tuple(xor_of(new[signal] for signal in set_bits(bit)) for bit in bits)

        pairs = (renamed(algebra.operands[signal]) for signal in cone)
        return cls(len(algebra.inputs), tuple((x, y) for x, y in pairs), renamed(outputs))

    def applied(self, algebra: Algebra, inputs: Sequence[Bit]) -> list[Bit]:
        """Return the outputs for some input bits."""
        require(len(inputs) == self.num_inputs, "a gadget gets all its inputs")
        return self._run([ONE, *inputs], algebra.product)

    def tables(self) -> list[int]:
        """Return the truth table of each output."""
        return self.evaluate(variable_tables(self.num_inputs), ones(self.num_inputs))

    def evaluate(self, columns: Sequence[int], ones: int) -> list[int]:
        """Return each output's values on many inputs at once, with input number r at bit r.

        Bit r of `columns[i]` is variable i of input number r. `ones` has a 1 for every input.
        """
        require(len(columns) == self.num_inputs, "a gadget gets all its inputs")
        return self._run([ones, *columns], and_)

    def _run(self, values: list[int], product: Callable[[int, int], int]) -> list[int]:
        """Return the outputs, given the `values` of the constant 1 and of the inputs.

        `product` takes the AND of two values. So the same loop serves symbolic bits and truth
        tables.
        """

        def value(bit: Bit) -> int:
            return xor_of(values[signal] for signal in set_bits(bit))

        for x, y in self.ands:
            values.append(product(value(x), value(y)))
        return [value(bit) for bit in self.outputs]
