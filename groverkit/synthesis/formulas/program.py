"""The reversible program: compute, flip the sign, undo.

The methods that follow a formula plan in this one type. `lowering.py` turns it into few two-qubit
gates, `toffolis/lowering.py` into few Toffolis, and `synthesis/logical.py` draws it.

Take (a OR b) AND c, with a, b and c on the wires 0, 1 and 2. One step puts NOT a AND NOT b on the
ancilla, which is wire 3. The sign flips where that wire is 0 and c is 1. Then the step is undone.
In a product, k stands for wire k - 1 and -k for its negation, so (3, -4) is c AND NOT wire 3.

>>> program = Program(steps=(Step(3, ((-1, -2),)),), signs=((3, -4),), wires=4)
>>> [x for x in range(8) if program.flips(x)]
[5, 6, 7]
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from groverkit.gates.gate_list import Gates, inverse
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.constructions.products import literal_toggle

Product = tuple[int, ...]
"""The AND of literals of wires: k is wire k - 1, and -k its negation. The empty product is 1."""

Sum = tuple[Product, ...]
"""The XOR of some products."""


class Step(NamedTuple):
    """`target ^= the XOR of products`.

    A planner may choose the `gates`, which need be right only up to phases, or leave them to the
    lowering. `undoing` says that the step takes back an earlier one, and so its phases too.
    """

    target: int
    products: Sum
    gates: Gates | None = None
    undoing: bool = False

    def undone(self) -> Step:
        """Return the inverse step."""
        gates = None if self.gates is None else inverse(self.gates)
        return self._replace(gates=gates, undoing=not self.undoing)


class InPlace(Step):
    """A step whose target holds a value already.

    It acts as any step does. The class only marks it for `toffolis/lowering.py`, since a plan for
    few Toffolis puts its other ANDs on clean wires.
    """


@dataclass(frozen=True)
class Program:
    """After `steps`, the XOR of the products `signs` is true exactly where the sign is to flip.

    The wires are the function's variables, then the output of a Boolean oracle, then ancillas up
    to `wires`. A Boolean oracle flips its output in place of the sign.

    Where XORs cost nothing, they need no wire: a literal that is a key of `parities` stands for
    the XOR of some wires, as they are when it is read. Only plans for few Toffolis have these.
    """

    steps: tuple[Step, ...]
    signs: Sum
    wires: int
    parities: Mapping[int, tuple[int, ...]] = field(default_factory=dict, hash=False)

    @classmethod
    def of_cubes(cls, cubes: Iterable[Cube], wires: int) -> Program:
        """Return the program of an ESOP, in an order that needs few X gates when it is drawn."""
        ordered = sorted(cubes, key=lambda cube: (cube.negative, cube.positive))
        return cls((), tuple(tuple(cube.literals) for cube in ordered), wires)

    def wires_of(self, literal: int) -> tuple[int, ...]:
        """Return the wires whose XOR a literal of either sign refers to."""
        return self.parities.get(abs(literal), (abs(literal) - 1,))

    def flips(self, x: int) -> bool:
        """Run the program on the input `x`, with wire k at bit k, and say if the sign flips."""

        def holds(literal: int) -> bool:
            return sum(x >> wire & 1 for wire in self.wires_of(literal)) % 2 == (literal > 0)

        def value(products: Sum) -> int:
            return sum(all(map(holds, product)) for product in products) % 2

        for step in self.steps:
            x ^= value(step.products) << step.target
        return bool(value(self.signs))


def flip(target: int, product: Sequence[int]) -> Step:
    """Return the step `target ^= product`, with its gates."""
    literals = [(abs(lit) - 1, lit < 0) for lit in product]
    return Step(target, (tuple(product),), literal_toggle(literals, target))


def undone(steps: Sequence[Step]) -> list[Step]:
    """Return the steps that take some steps back."""
    return [step.undone() for step in reversed(steps)]


def simplified(product: Iterable[int]) -> Product | None:
    """Return a product in order and without repeats, or None if it is never true."""
    literals = set(product)
    return None if any(-lit in literals for lit in literals) else tuple(sorted(literals, key=abs))
