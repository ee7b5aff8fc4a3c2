"""Which form of a toggle or a rotation is cheapest, found by counting two-qubit gates.

In go the numbers of controls and of spare wires. Out comes the `Choice` by which `rotations` builds
the gate. Most forms split the controls in an outer and an inner group, and recur on each:

>>> toggle_plan(4, scratch=0)
Choice(gates=10, form='direct', split=1)

A *toggle* flips its target where all controls are 1, up to phases, and a *rotation* turns it there.
A *loose* rotation may leave a phase on the controls, and an *open* one a Pauli gate on the target
too. Those are cheaper, and will do wherever they are undone later. *Scratch* wires may hold
anything, and may be left changed.

Each `..._plan` function prices every form and every split from the plans for fewer controls, and
caches the cheapest (dynamic programming). In them, k is the number of controls, `clean` says
whether a wire in |0> is at hand, and `dirty` counts the wires that may be borrowed in any state.
"""

from __future__ import annotations

from functools import cache
from typing import Literal, NamedTuple

GRAY_UP_TO = 3  # controls up to which a rotation takes the form "gray"
# Up to this many controls, one more adds less to a loose rotation than the 6 gates of gathering it.
LOOSE_UP_TO = 5
_SPLITS = 12  # bounds the size of one group in the splits that are tried; larger ones do not pay

Form = Literal["direct", "nested", "ladder", "toggle", "gray", "gather", "open", "exact"]
"""How a gate is built.

- "direct", for an exact rotation, is half the angle as a loose rotation under the inner group, a
  toggle by the outer group, and both undone. For a toggle, it is a loose rotation by π under the
  inner group, inside a change of axis (a *tilt*) that is an open rotation under the outer group.
- "open" builds a loose rotation like an exact one, but from halves that are open rotations.
- "toggle" builds an open rotation: an open half, a toggle by the outer group, and the half undone.
- "nested" is "direct", with one outer control serving the inner group as a clean wire.
- "ladder" hands the inner group's product on through a scratch wire.
- "gray" takes the target through every parity of the k controls, in 2^k CX gates.
- "gather" first puts the product of most controls on a clean wire, at 6 gates for each.
- "exact" is an exact rotation where a loose one would do.
"""


class Choice(NamedTuple):
    """A form, its two-qubit gates, and how many controls lie on the outer side of its split."""

    gates: int
    form: Form
    split: int = 0


def toggle_cost(controls: int, scratch: int = 0) -> int:
    """Count the two-qubit gates of `rotations.toggle`, given its numbers of wires of each kind."""
    return toggle_plan(controls, min(scratch, controls)).gates


def rotation_cost(controls: int, clean: int = 0, dirty: int = 0) -> int:
    """Count the two-qubit gates of `rotations.rotation`, given its numbers of wires."""
    return rotation_plan(controls, clean > 0, min(dirty, controls)).gates


def loose_cost(controls: int, clean: int = 0) -> int:
    """Count the two-qubit gates of `rotations.loose_rotation`, given its numbers of wires."""
    return loose_plan(controls, clean > 0).gates


@cache
def toggle_plan(k: int, scratch: int) -> Choice:
    """Return the best toggle with k controls."""
    if k < 2:
        return Choice(k, "direct")
    plans = []
    for split in range(1, min(k, _SPLITS)):
        tilts, inner = 2 * open_plan(split).gates, k - split
        plans.append(Choice(tilts + (loose_cost(inner) if inner > 1 else 1), "direct", split))
        if inner > LOOSE_UP_TO:
            plans.append(Choice(tilts + loose_cost(inner, 1), "nested", split))
    # Each rung of a ladder uses one scratch wire, and takes `split` controls off at 4 gates each.
    # The controls that remain, at least four, make a toggle without scratch wires.
    for split in (1, 2) if scratch and k > 5 else ():
        rungs = min(scratch, (k - 4) // split)
        plans.append(Choice(rungs * 4 * split + toggle_cost(k - rungs * split), "ladder", split))
    return min(plans)


@cache
def open_plan(k: int) -> Choice:
    """Return the best open rotation with k controls."""
    if k < 2:
        return Choice(k, "toggle", k)
    return min(
        Choice(toggle_cost(a) + 2 * open_plan(k - a).gates, "toggle", a) for a in range(1, k)
    )


@cache
def loose_plan(k: int, clean: bool) -> Choice:
    """Return the best loose rotation with k controls."""
    exact = rotation_plan(k, clean, 0)._replace(form="exact")
    if k <= GRAY_UP_TO:
        return exact
    plans = [exact]
    if clean and k > LOOSE_UP_TO:
        plans.append(Choice(loose_cost(LOOSE_UP_TO) + 6 * (k - LOOSE_UP_TO), "gather"))
    for split in range(1, k) if k <= _SPLITS else ():
        plans.append(Choice(2 * toggle_cost(split) + 2 * open_plan(k - split).gates, "open", split))
    return min(plans)


@cache
def rotation_plan(k: int, clean: bool, dirty: int) -> Choice:
    """Return the best exact rotation with k controls."""
    if k <= GRAY_UP_TO:
        return Choice((1 << k) * (k > 0), "gray")
    if clean:
        # 8 gates for "gray" on three controls, and 6 to gather each of the others.
        return Choice(6 * k - 10, "gather")
    plans = []
    for split in range(2, k - 1):
        if split > _SPLITS and not (dirty and k - split <= _SPLITS):
            continue
        toggles = 2 * toggle_cost(split, dirty)
        plans.append(Choice(toggles + 2 * loose_cost(k - split, 1), "nested", split))
        if k - split <= _SPLITS:
            plans.append(Choice(toggles + 2 * loose_cost(k - split), "direct", split))
    # In a tie, take the larger outer group. The two halves then have few controls, so they are
    # plain CX and phase gates, which can merge with the gates around them.
    return min(plans, key=lambda plan: (plan.gates, -plan.split, plan.form))
