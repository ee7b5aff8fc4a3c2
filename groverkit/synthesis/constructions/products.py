"""Gates with many controls: the one module from which the synthesis methods import them.

This file defines `controlled_phase`, a phase where all of some wires are 1, and `sign_cost`, its
number of two-qubit gates. It passes on the controlled flips and rotations of `rotations.py`, their
costs from `cheapest_forms.py`, and the phases without ancillas of `cascades.py`.

`clean` wires are |0> and `dirty` wires hold anything. Both are left as they were. The sign of five
wires takes 18 two-qubit gates with a clean wire, and 26 with none:

>>> from groverkit.gates.gate_list import cost
>>> cost(controlled_phase(range(5), clean=[5])), cost(controlled_phase(range(5)))
(18, 26)
"""

from __future__ import annotations

from functools import cache

from groverkit.gates.gate_list import Gates, conjugated, cz
from groverkit.synthesis.constructions.cascades import cascade, cascade_cost
from groverkit.synthesis.constructions.cheapest_forms import loose_cost, rotation_cost, toggle_cost
from groverkit.synthesis.constructions.rotations import (
    Wires,
    and_into,
    gathered,
    literal_toggle,
    loose_rotation,
    rotation,
    tilt,
    toggle,
)

__all__ = [
    "Wires",
    "and_into",
    "cascade",
    "controlled_phase",
    "gathered",
    "literal_toggle",
    "loose_cost",
    "loose_rotation",
    "rotation",
    "rotation_cost",
    "sign_cost",
    "tilt",
    "toggle",
    "toggle_cost",
]


def controlled_phase(wires: Wires, angle: float = 1, clean: Wires = (), dirty: Wires = ()) -> Gates:
    """Return the phase exp(iπ angle) where all `wires` are 1, exactly.

    `clean` and `dirty` list spare wires that may make the circuit shorter. Clean wires must hold 0,
    dirty ones may hold anything, and both are given back unchanged.
    """
    if len(wires) == 2 and angle % 2 == 1:
        return [cz(*wires)]
    if len(wires) > 3 and clean:
        # Compute ANDs until three wires stand for all, apply the phase to those, and undo the ANDs.
        gather, few = gathered(wires, clean[0], 3)
        return conjugated(gather, controlled_phase(few, angle))
    if len(wires) > 4 and dirty and angle % 2 == 1:
        # A rotation by 2π is the factor -1, whatever its target holds.
        return rotation(wires, dirty[0], 2, dirty=dirty[1:])
    return cascade(wires, [0.0] * len(wires) + [angle], dirty)


@cache
def sign_cost(wires: int, clean: int = 0, dirty: int = 0) -> int:
    """Count the two-qubit gates of `controlled_phase` with the angle π.

    The arguments are the numbers of wires in the product, of clean wires and of dirty wires.
    """
    if wires <= 3:
        return (0, 0, 1, 6)[wires]
    if clean:
        # 6 for the sign of three wires, and for each further wire an AND of 3 gates and its
        # inverse.
        return 6 * wires - 12
    if wires > 4 and dirty:
        return rotation_cost(wires, 0, dirty - 1)
    return cascade_cost(wires, dirty)
