"""One step of the rewriting method: a toggle of one wire by a product of others, or a sign flip.

The method simplifies a truth table by a list of such steps. Its circuit makes them in order (the
*way out*), flips the sign by the table that is left, and undoes the toggles (the *way back*). The
search returns steps as `Rewrite` records, and `lowering.py` turns those into gates.

A `Cube` is a product of literals, given as a mask of plain wires and a mask of negated ones. With
a, b and t on the wires 0, 1 and 2, these are the toggle t ^= a·¬b and a CZ between a and t:

>>> toggle, sign = Rewrite(2, Cube(0b001, 0b010)), Rewrite(SIGN, Cube(0b101, 0))
>>> f"{toggle.reads:03b}", f"{sign.reads:03b}"
('011', '101')
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from groverkit.synthesis.algebra.cubes import Cube

SIGN = -1
"""The target of a step that flips the sign and changes no wire."""

# The cheap circuits for a toggle also leave stray phases, which cancel when the same circuit is
# undone. If the way out uses another circuit than the way back, a sign is left over, often for no
# further gate. These *extras* are bits that name such signs, for the toggle t ^= a·b.
BOTH = 1  # the sign of a·b, for no gate. For a CX, t ^= a, it is the sign of a·t.
CROSS = 2  # the sign of t·(a ⊕ b), for no gate
TRIPLE = 4  # the sign of t·a·b, for two gates
OWN = 8  # the sign of t, which is a Z gate

EMPTYING = 16
"""In place of extras, this marks a step that undoes all toggles of its target so far.

The target is an ancilla, which so returns to 0 on the way out already (see `reuse.py`).
"""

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

        A Toffoli gate t ^= a·b takes three two-qubit gates, controlled by a, b, a or by b, a, b.
        The outer control is its *selector*. Toggles of one target with the same selector share
        their outer gates (see `lowering.py`). A nested toggle takes its selector from `unless`.
        """
        return self.unless.support or (self.cube.support if self.cube.degree == 2 else 0)

    def renamed(self, names: Sequence[int] | Mapping[int, int]) -> Rewrite:
        """Return the step with wire i called `names[i]`."""
        target = SIGN if self.target == SIGN else names[self.target]
        return Rewrite(target, self.cube.renamed(names), self.extras, self.unless.renamed(names))
