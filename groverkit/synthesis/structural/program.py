"""A structural oracle as reversible logic: steps, a sign flip, and the steps undone."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from groverkit.synthesis.circuits import products
from groverkit.synthesis.circuits.gates import Gates, conjugated, inverse, x
from groverkit.synthesis.circuits.products import literal_toggle

Product = tuple[int, ...]
"""Signed literals of wires: k is wire k - 1, and -k its negation."""


class Step(NamedTuple):
    """`target ^= the XOR of products`, and gates that do so up to phases."""

    target: int
    products: tuple[Product, ...]
    gates: Gates

    def undone(self) -> Step:
        """Return the inverse step."""
        return self._replace(gates=inverse(self.gates))


def flip(target: int, product: Sequence[int]) -> Step:
    """Return the step `target ^= product`."""
    literals = [(abs(lit) - 1, lit < 0) for lit in product]
    return Step(target, (tuple(product),), literal_toggle(literals, target))


def simplified(product: Iterable[int]) -> Product | None:
    """Return a product in order and without repeats, or None if it is never true."""
    literals = set(product)
    return None if any(-lit in literals for lit in literals) else tuple(sorted(literals, key=abs))


@dataclass(frozen=True)
class Program:
    """After `steps`, the product `top` is true exactly where the formula's literal `root` is.

    `top` is None if the literal is plainly never true. Ancillas are the wires up to `wires`.
    """

    root: int
    steps: tuple[Step, ...]
    top: Product | None
    wires: int

    def gates(self, controls: Sequence[int], clean: Sequence[int]) -> Gates:
        """Return the sign flip under `controls`. Of `clean`, the unused wires may help."""
        if self.top is None:
            return []
        top = [*(abs(lit) - 1 for lit in self.top), *controls]
        dirty = [w for w in range(min(self.wires, 2 * len(top))) if w not in top]
        spare = [w for w in clean[-1:] if w >= self.wires]
        flips = [x(-lit - 1) for lit in self.top if lit < 0]
        compute = [gate for step in self.steps for gate in step.gates]
        return conjugated(compute + flips, products.controlled_phase(top, 1, spare, dirty))
