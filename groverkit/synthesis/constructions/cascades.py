"""A phase on the product of all wires, when no ancilla is at hand.

`products.controlled_phase` comes here when it has no clean wire. `cascade` takes wires and angles,
and returns gates. The number of two-qubit gates grows only linearly:

>>> [cascade_cost(wires) for wires in (4, 8, 16)]
[14, 94, 288]

A phase θ where k wires are all 1 equals a Z rotation by θ of the last wire, controlled by the
others, and the phase θ/2 where those others are all 1. Repeating that gives a *cascade* of
rotations with ever fewer controls. It is built in stages, each of which removes the last wires in
one of three forms:

- "single" builds the rotation of the last wire alone.
- "together" builds the rotations of several wires as one *commutator*. `_halves` turns each target
  by half its angle, under the first few wires, which all these rotations share as controls.
  `_increment` toggles each target by the rest of its controls. Then both are undone. The halves add
  up where a toggle acted, and cancel elsewhere.
- "peeled" hands the last five to seven wires to `peeling.chain`.

In "together", each wire is toggled by the product of those before it, which is what adding 1 to a
binary number does, as in Gidney's "Using quantum gates instead of ancilla bits" (2015). That
increment matters only where the shared controls are 1, so those can hold its carries.

`_plan` counts the gates of each way to cut the cascade into stages, and picks the cheapest.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from groverkit.gates.gate_list import Gates, conjugated, cx, inverse, moved, p, phase, x
from groverkit.synthesis.constructions import peeling
from groverkit.synthesis.constructions.cheapest_forms import rotation_cost, toggle_cost
from groverkit.synthesis.constructions.rotations import Wires, rotation, toggle

_FEW = 16  # wires up to which every plan is counted


class _Plan(NamedTuple):
    """How to build the first stage of a cascade. `gates` counts the two-qubit gates of all stages.

    `form` is "single" for one rotation, "together" for several rotations that share one commutator,
    and "peeled" if `peeling.chain` builds all that remains. The first `left` wires go on to the
    next stage. In the form "together", the first `shared` of them control the halves of the
    commutator.
    """

    gates: int
    form: Literal["single", "together", "peeled"]
    left: int = 0
    shared: int = 0


def cascade(wires: Wires, angles: Sequence[float], dirty: Wires = ()) -> Gates:
    """Return the phase `angles[k]` where the first k wires are 1, for every k, with no ancilla.

    `angles` is in units of π, and has one entry more than `wires`: `angles[0]` is a global phase.
    `dirty` lists further wires that may be borrowed in any state, and are given back unchanged.
    """
    gates: Gates = []
    angles, k = list(angles), len(wires)
    while k:
        spare = [*wires[k:], *dirty]
        _, form, left, shared = _plan(k, min(len(spare), k))
        if form == "peeled":
            # The angle of each basis state. `~rows % (1 << j) == 0` where its first j bits are 1.
            rows = np.arange(1 << k)
            phases = sum(a * (~rows % (1 << j) == 0) for j, a in enumerate(angles[: k + 1]))
            return gates + moved(peeling.chain(np.asarray(phases, float)), wires)
        # The rotation of each wire leaves half its angle to the product of the wires before it.
        for j in range(k, left, -1):
            angles[j - 1] += angles[j] / 2
        if form == "single":
            gates += rotation(wires[:left], wires[left], angles[k], dirty=spare)
        else:
            half = _halves(wires[:shared], wires[left:k], angles[left + 1 : k + 1], spare)
            increment = _increment(wires[shared:k], wires[:shared])
            if left == shared:  # the first target has no further control, so it always flips
                increment.append(x(wires[left]))
            gates += half + conjugated(increment, inverse(half))
        k = left
    return [*gates, phase(angles[0])]


def cascade_cost(wires: int, dirty: int = 0) -> int:
    """Count the two-qubit gates of `cascade`, given how many wires and dirty wires it gets."""
    return _plan(wires, min(dirty, wires)).gates


@cache
def _plan(k: int, dirty: int) -> _Plan:
    """Return the cheapest first stage for k wires, with `dirty` more that may be borrowed.

    The wires that a stage removes can be borrowed by the later stages.
    """
    if not k:
        return _Plan(0, "single")
    plans = [_Plan(peeling.CHAIN_COSTS[k], "peeled")] if k in peeling.CHAIN_COSTS else []
    if k <= _FEW:
        gates = rotation_cost(k - 1, 0, dirty) + cascade_cost(k - 1, dirty + 1)
        plans.append(_Plan(gates, "single", k - 1))
    # With many wires, only try sharing a third, a quarter, and so on down to an eighth of them.
    for shared in range(2, k // 2 + 1) if k <= _FEW else {max(2, k // d) for d in range(3, 9)}:
        increment = _increment_cost(_carry_groups(k - shared - 1, shared))
        for left in (shared, shared + 1) if shared + 2 < k else ():
            # The cost of `_halves`: 4 gates for each target. With more than two controls, the first
            # target takes two toggles in place of its 4.
            half = 4 * (k - left) + (2 * toggle_cost(shared, dirty) - 4) * (shared > 2)
            rest = cascade_cost(left, dirty + k - left)
            plans.append(_Plan(2 * (half + increment) + rest, "together", left, shared))
    return min(plans)


def _halves(controls: Wires, targets: Wires, angles: Sequence[float], dirty: Wires) -> Gates:
    """Return half of each angle as a rotation of its target, where all controls are 1."""
    if len(controls) == 2:
        return [g for t, a in zip(targets, angles) for g in rotation(controls, t, a / 2)]
    # A commutator again: turn by a quarter, flip all targets, and undo both. One toggle flips them
    # all, because the CX gates around it copy the flip of the first target to the others.
    fan = [cx(targets[0], target) for target in targets[1:]]
    quarters = [p(target, angle / 4) for target, angle in zip(targets, angles)]
    flip_all = fan + toggle(controls, targets[0], dirty) + fan
    return quarters + conjugated(flip_all, inverse(quarters))


def _increment(wires: Wires, ones: Wires) -> Gates:
    """Toggle each wire after the first by the product of all wires before it, up to phases.

    The result is only right where all the wires in `ones` are 1. There an X gate makes them clean,
    so they can hold partial products, the *carries*, for a while.
    """
    # `up` computes the carries, from the low wires to the high ones. `down` has a list of gates for
    # each group, which erases its carry and toggles its wires. Those run from high to low, so that
    # every toggle still sees its controls unchanged.
    up = [x(wire) for wire in ones]
    down = [up[:]]
    carry, rest = wires[0], list(wires[1:])
    for index, size in enumerate(_carry_groups(len(rest), len(ones))):
        group, rest = [carry, *rest[:size]], rest[size:]
        own = [g for j in range(size, 0, -1) for g in toggle(group[:j], group[j])]
        if rest:
            carry = ones[index]
            up += toggle(group, carry)
            own = inverse(toggle(group, carry)) + own
        down.append(own)
    return up + [gate for own in reversed(down) for gate in own]


def _carry_groups(targets: int, carries: int) -> list[int]:
    """Split the `targets` wires of `_increment` into consecutive groups, and return their sizes.

    Each group but the last computes a carry: the product of all wires so far, which the next group
    uses as one control. `carries` is the number of wires that are available to hold these.
    """

    def added(size: int) -> int:
        """Count the gates that one more target adds to a group of `size` that has a carry."""
        return toggle_cost(size + 1) + 2 * (
            toggle_cost(size + 2) - toggle_cost(size + 1) * (size > 0)
        )

    # Put each target where it adds fewer gates: in the last group, or in the groups with a carry,
    # which are filled evenly.
    carried = last = 0
    for _ in range(targets):
        if toggle_cost(last + 1) <= added(carried // carries):
            last += 1
        else:
            carried += 1
    sizes = [(carried + i) // carries for i in range(carries)]
    return [*filter(None, sizes), last]


def _increment_cost(groups: list[int]) -> int:
    """Count the two-qubit gates of `_increment`, given the sizes of its groups."""
    carries = sum(2 * toggle_cost(size + 1) for size in groups[:-1])
    return carries + sum(toggle_cost(j + 1) for size in groups for j in range(size))
