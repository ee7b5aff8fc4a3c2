"""A step of a rewriting: a toggle of one wire by a product of others, or a sign flip."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from groverkit.synthesis.algebra.cubes import Cube

SIGN = -1
"""The target of a step that flips the sign and changes no wire."""

# A toggle is made on the way out and undone on the way back. If the two take different forms, their
# stray phases do not cancel but leave a sign. These *extras* name such signs for t ^= a·b.
BOTH = 1  # a·b, for no gate. For a CX, t ^= a, it is a·t.
CROSS = 2  # t·(a ⊕ b), for no gate
TRIPLE = 4  # t·a·b, for two gates
OWN = 8  # t, which is a Z gate

EMPTYING = 16
"""In place of extras, this marks a step that undoes all toggles of its target so far."""

NOWHERE = Cube(0, 0)
"""The `unless` of a step that has no exception."""


class Rewrite(NamedTuple):
    """One step: the toggle `target ^= cube`, or a sign flip on the cube if `target` is SIGN.

    `extras` is a mask of BOTH, CROSS, TRIPLE and OWN, which name sign flips that apply just before
    the toggle.

    A step whose `unless` is not empty is a *nested* toggle. Its cube has one literal, and it does
    nothing where both literals of `unless` are true. So it XORs a function of the form a·(b OR c)
    onto the target, which takes 5 two-qubit gates.
    """

    target: int
    cube: Cube
    extras: int = 0
    unless: Cube = NOWHERE

    @property
    def reads(self) -> int:
        """The mask of the wires that decide whether the step does anything."""
        return self.cube.support | self.unless.support

    @property
    def selectors(self) -> int:
        """The mask of the wires that can control a toggle's first and last gate, or 0 for a CX.

        Toggles of one target that agree on such a wire share those gates (see `lowering.py`).
        """
        return self.unless.support or (self.cube.support if self.cube.degree == 2 else 0)

    def renamed(self, names: Sequence[int] | Mapping[int, int]) -> Rewrite:
        """Return the step with wire i called `names[i]`."""
        target = SIGN if self.target == SIGN else names[self.target]
        return Rewrite(target, self.cube.renamed(names), self.extras, self.unless.renamed(names))
