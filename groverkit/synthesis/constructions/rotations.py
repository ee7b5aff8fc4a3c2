"""Gates on one target, controlled by a product of wires: toggles and rotations.

A *toggle* flips its target where all its controls are 1. It may leave phases that depend on the
basis state, which cancel when the caller undoes it (relative-phase Toffoli gates: Maslov,
arXiv:1508.03273). A *rotation* turns its target about Z where all its controls are 1. Angles are in
units of π. `clean` wires are |0> and `dirty` wires hold anything. The methods reach these gates
through `products.py`.

Each is built from the other with fewer controls, after splitting the controls in two groups:

- A rotation is a *commutator*: half the angle under the inner group, a toggle by the outer group,
  and both undone (Barenco et al., arXiv:quant-ph/9503016). A flip reverses a Z rotation, so the
  halves add up where the toggle acts, and cancel elsewhere.
- A toggle is a rotation by π under the inner group, between a `tilt` by the outer group and its
  inverse. The tilt changes the axis from Z to one that flips the target.

The inner gate matters only where the outer controls are 1. So after an X, one of those can serve it
as a clean wire (conditionally clean ancillas: Khattar and Gidney, arXiv:2407.17966).

On every basis state of its controls a toggle is a Pauli gate, and Pauli gates commute up to a sign.
So what stands inside a commutator may be left unfinished, which gives rotations of three grades:

- An *open* one leaves a Pauli gate on its target, and a phase, that depend on the controls.
- A *loose* one leaves only the phase. It is a commutator with open halves.
- An exact one leaves nothing. It is a commutator with loose halves.

Each function takes wires and returns gates, in the form that `cheapest_forms` has found best. A
toggle with two, three or four controls takes 3, 6 or 10 two-qubit gates:

>>> from groverkit.gates.gate_list import cost
>>> [cost(toggle(range(k), target=k)) for k in (2, 3, 4)]
[3, 6, 10]
"""

from __future__ import annotations

from collections.abc import Sequence

from groverkit.gates.gate_list import (
    Gates,
    conjugated,
    cx,
    cz,
    h,
    inverse,
    p,
    phase,
    ry,
    x,
)
from groverkit.synthesis.constructions import cheapest_forms

Wires = Sequence[int]


def and_into(first: int, second: int, target: int) -> Gates:
    """Return `target ^= first & second` up to phases, in 3 gates."""
    return toggle([first, second], target)


def toggle(controls: Wires, target: int, scratch: Wires = ()) -> Gates:
    """Return `target ^= AND(controls)` up to phases. `scratch` wires may be left changed.

    Scratch wires may hold anything at the start. The inverse of the toggle restores them.
    """
    if len(controls) < 2:
        return [cx(controls[0], target) if controls else x(target)]
    # The gates before the central Z or rotation, which are undone after it. In the form "ladder"
    # the inner controls toggle a scratch wire, so the loop goes round again with that as the
    # target.
    opening: Gates = []
    while True:
        _, form, split = cheapest_forms.toggle_plan(len(controls), min(len(scratch), len(controls)))
        outer, inner = controls[:split], controls[split:]
        opening += tilt(outer, target)
        if form != "ladder":
            break
        opening.append(cz(scratch[0], target))  # twice, around a toggle of that scratch wire
        controls, target, scratch = inner, scratch[0], scratch[1:]
    if len(inner) == 1:
        return conjugated(opening, [cz(inner[0], target)])
    return conjugated(
        opening, _loose_where_set(outer if form == "nested" else (), inner, target, 1)
    )


def literal_toggle(literals: Sequence[tuple[int, int]], target: int) -> Gates:
    """Return `toggle` for controls given as (wire, negated).

    Toggles of one target that start with the same literal cancel in part where they meet.
    """
    wires = [wire for wire, _ in literals]
    negated_at = [negated for _, negated in literals]
    if len(literals) == 1:
        return [cx(wires[0], target), x(target)] if negated_at[0] else [cx(wires[0], target)]
    if len(literals) == 2:
        outer = ([x(wires[0])] if negated_at[0] else []) + tilt(wires[:1], target)
        inner = [cz(wires[1], target)]
        if negated_at[1]:  # a CZ and a Z are a Z where the control is 0
            inner.append(p(target, 1))
        return conjugated(outer, inner)
    return conjugated([x(wire) for wire, negated in literals if negated], toggle(wires, target))


def tilt(controls: Wires, target: int) -> Gates:
    """Return gates that turn a Z on `target` into a flip of it where all controls are 1.

    Apply these gates, then the Z, then their inverse. Where some control is 0, the three together
    only change a phase. With one control, they act as a controlled Hadamard would.
    """
    if len(controls) > 2:  # a quarter turn about Y
        return conjugated([p(target, -0.5), h(target)], _open_rotation(controls, target, 0.5))
    # Small turns of alternating sign, between CZ gates in the order of a Gray code. They add up to
    # a quarter turn where all controls are 1, and cancel elsewhere.
    size = 1 << len(controls)
    gates = [ry(target, 0.5 / size)]
    for step in range(1, size):
        gates += [cz(controls[_lowest_bit(step)], target), ry(target, (-1) ** step * 0.5 / size)]
    return gates


def rotation(
    controls: Wires, target: int, angle: float, clean: Wires = (), dirty: Wires = ()
) -> Gates:
    """Return Rz(π angle) on `target` where all controls are 1, exactly."""
    k = len(controls)
    _, form, split = cheapest_forms.rotation_plan(k, bool(clean), min(len(dirty), k))
    if form == "gray":
        # CX gates in the order of a Gray code take the target through its XOR with every subset of
        # the controls, and back. It gets an equal share of the angle at each, with alternating
        # signs.
        share = angle / (1 << k)
        gates = []
        for step in range(1, (1 << k) + 1):
            gates.append(p(target, share if step & 1 else -share))
            gates += (
                [cx(controls[min(_lowest_bit(step), k - 1)], target)] if k else [phase(-angle / 2)]
            )
        return gates
    if form == "gather":  # reduce the controls to three, with the help of a clean wire
        gather, few = gathered(controls, clean[0], 3)
        return conjugated(gather, rotation(few, target, angle))
    outer, inner = controls[:split], controls[split:]
    half = _loose_where_set(outer if form == "nested" else (), inner, target, angle / 2)
    return half + conjugated(toggle(outer, target, dirty), inverse(half))


def loose_rotation(controls: Wires, target: int, angle: float, clean: Wires = ()) -> Gates:
    """Return `rotation` up to a phase that depends on the controls, but not on the angle."""
    _, form, split = cheapest_forms.loose_plan(len(controls), bool(clean))
    if form == "exact":
        return rotation(controls, target, angle, clean)
    if form == "gather":
        gather, few = gathered(controls, clean[0], cheapest_forms.LOOSE_UP_TO)
        return conjugated(gather, loose_rotation(few, target, angle))
    half = _open_rotation(controls[split:], target, angle / 2)
    return half + conjugated(toggle(controls[:split], target), inverse(half))


def gathered(wires: Wires, clean: int, count: int) -> tuple[Gates, list[int]]:
    """Return gates, and at most `count` wires whose AND after those gates is the AND of `wires`.

    `count` must be 2 or more, and `clean` is a wire that holds 0. The gates change some of `wires`
    and leave phases, so the caller has to undo them.

    One clean wire is enough. It takes the AND of two wires, and the rest matters only where that
    AND is 1. There both wires are known to be 1, so an X gate makes them clean for further ANDs.
    """
    kept, rest = list(wires[: count - 2]), list(wires[count - 2 :])
    if len(rest) <= 2:
        return [], list(wires)
    gates = and_into(rest[0], rest[1], clean)
    # Forwards: of each two wires that have just been ANDed, one becomes the `holder` of the next
    # two wires' AND, and the other is kept as a `spare`.
    pending = []
    while len(rest) > 3:
        (holder, spare), rest = rest[:2], rest[2:]
        gates += [x(holder), *and_into(rest[0], rest[1], holder)]
        pending.append((holder, spare))
    # Backwards: AND the holders together, each time into a spare, so that `last` has them all.
    last = rest[2] if len(rest) == 3 else pending.pop()[0]
    for holder, spare in reversed(pending):
        gates += [x(spare), *and_into(holder, last, spare)]
        last = spare
    return gates, [*kept, clean, last]


def _open_rotation(controls: Wires, target: int, angle: float) -> Gates:
    """Return `rotation` up to a Pauli gate on the target and a phase."""
    if not controls:
        return [p(target, angle)]
    split = cheapest_forms.open_plan(len(controls)).split
    half = _open_rotation(controls[split:], target, angle / 2)
    return conjugated(half, toggle(controls[:split], target))


def _loose_where_set(known: Wires, controls: Wires, target: int, angle: float) -> Gates:
    """Return a loose rotation that need only be right where the wires `known` are 1.

    After an X, one of those is then |0>, and serves as a clean wire.
    """
    spare = known[:1]
    return conjugated([x(wire) for wire in spare], loose_rotation(controls, target, angle, spare))


def _lowest_bit(number: int) -> int:
    """Return the position of the lowest one. At step `number`, a Gray code changes that bit."""
    return (number & -number).bit_length() - 1
