"""A netlist as plain data: words go in, gates of AND and XOR compute, and words come out.

A *word* is a number of a fixed width in bits. This is what a user's circuit file is read into.
`Netlist` wraps it for users, and a term graph refers to it wherever a problem calls the circuit.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from groverkit.logic.formula import Formula, Node


class Port(NamedTuple):
    """An input or output word of `width` bits."""

    name: str
    width: int


@dataclass(frozen=True, repr=False)
class GateNetwork:
    """Gates on signed literals, which are numbered as in a `Formula`.

    The variables are the bits of the inputs, word after word and each word's lowest bit first.
    `roots` has the literal of each output bit, in the same order. A gate is an "and" or an "xor".

    >>> gates = Node("xor", (1, 2)), Node("and", (1, 2))
    >>> half_adder = GateNetwork((Port("a", 1), Port("b", 1)), (Port("sum", 2),), gates, (3, 4))
    >>> half_adder.evaluate([1, 1])
    2
    """

    inputs: tuple[Port, ...]
    outputs: tuple[Port, ...]
    gates: tuple[Node, ...]
    roots: tuple[int, ...]

    def __hash__(self) -> int:
        return hash((len(self.gates), self.roots))  # graphs are hashed often, and gates are many

    @property
    def num_inputs(self) -> int:
        """The number of input bits."""
        return sum(port.width for port in self.inputs)

    def evaluate(self, words: Sequence[int]) -> int:
        """Return the output words side by side, with the first in the lowest bits."""
        bits = [word >> k & 1 for word, port in zip(words, self.inputs) for k in range(port.width)]
        # Run the gates as a formula on this one input. Its root is not used.
        values = Formula(len(bits), self.gates, 0).values(bits, 1)
        return sum((values[abs(root)] ^ (root < 0)) << k for k, root in enumerate(self.roots))
