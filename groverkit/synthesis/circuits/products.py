"""Gates controlled by a product of wires: toggles, rotations and phases.

Each construction picks the cheapest of a few recursive forms by counting its two-qubit gates first.
`clean` wires are |0> and `dirty` wires hold anything.

The forms combine relative-phase Toffoli gates (Maslov, arXiv:1508.03273), rotations as commutators
(Barenco et al., arXiv:quant-ph/9503016) and conditionally clean ancillas (Khattar and Gidney,
arXiv:2407.17966).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from groverkit.synthesis.circuits.gates import (
    Gates,
    conjugated,
    cx,
    cz,
    inverse,
    p,
    phase,
    ry,
    x,
)

Wires = Sequence[int]
_Plan = tuple[int, str, int]  # two-qubit gates, the form, and where it splits the controls
_GRAY_UP_TO = 3
_SPLITS = 12  # no best split puts more controls than this on its repeated side


def and_into(first: int, second: int, target: int) -> Gates:
    """Return `target ^= first & second` up to phases, in 3 gates."""
    return toggle([first, second], target)


def toggle(controls: Wires, target: int, scratch: Wires = ()) -> Gates:
    """Return `target ^= AND(controls)` up to phases. `scratch` wires may be left changed."""
    if len(controls) < 2:
        return [cx(controls[0], target) if controls else x(target)]
    _, form, split = _toggle_plan(len(controls), min(len(scratch), len(controls)))
    outer, inner = controls[:split], controls[split:]
    if form == "ladder":
        probe = cz(scratch[0], target)
        middle = [probe, *toggle(inner, scratch[0], scratch[1:]), probe]
    else:
        middle = _reflection(inner, target)
    return conjugated(tilt(outer, target), middle)


def literal_toggle(literals: Sequence[tuple[int, int]], target: int) -> Gates:
    """Return `toggle` for controls given as (wire, negated).

    Toggles of one target that start with the same literal cancel in part where they meet.
    """
    wires = [wire for wire, _ in literals]
    if len(literals) == 1:
        return [cx(wires[0], target), *[x(target)] * literals[0][1]]
    if len(literals) == 2:
        outer = [x(wires[0])] * literals[0][1] + tilt(wires[:1], target)
        return conjugated(outer, [cz(wires[1], target), *[p(target, 1)] * literals[1][1]])
    return conjugated([x(wire) for wire, negated in literals if negated], toggle(wires, target))


def tilt(controls: Wires, target: int) -> Gates:
    """Return a gate after which a Z on `target` acts as a flip where all controls are 1."""
    if len(controls) > _GRAY_UP_TO:
        return [ry(target, -0.25), *_reflection(controls, target), ry(target, 0.25)]
    size = 1 << len(controls)
    gates = [ry(target, 0.5 / size)]
    for step in range(1, size):
        gates += [cz(controls[_lowest(step)], target), ry(target, (-1) ** step * 0.5 / size)]
    return gates


def rotation(
    controls: Wires, target: int, angle: float, clean: Wires = (), dirty: Wires = ()
) -> Gates:
    """Return Rz(π angle) on `target` where all controls are 1, exactly."""
    k = len(controls)
    _, form, split = _rotation_plan(k, bool(clean), min(len(dirty), k))
    if form == "gray":
        share = angle / (1 << k)
        gates = []
        for step in range(1, (1 << k) + 1):
            gates.append(p(target, share if step & 1 else -share))
            gates += [cx(controls[min(_lowest(step), k - 1)], target)] if k else [phase(-angle / 2)]
        return gates
    if form == "gather":
        gather, few = gathered(controls, clean[0], 3)
        return conjugated(gather, rotation(few, target, angle))
    outer, inner = controls[:split], controls[split:]
    # The halves cancel unless the outer controls are all 1, so they may take that for granted.
    half = conjugated([x(outer[0])], rotation(inner, target, angle / 2, outer[:1]))
    if form == "plain":
        half = rotation(inner, target, angle / 2)
    return half + conjugated(toggle(outer, target, dirty), inverse(half))


def controlled_phase(wires: Wires, angle: float = 1, clean: Wires = (), dirty: Wires = ()) -> Gates:
    """Return the phase exp(iπ angle) where all `wires` are 1, exactly."""
    if len(wires) == 2 and angle % 2 == 1:
        return [cz(*wires)]
    if len(wires) > 3 and clean:
        gather, few = gathered(wires, clean[0], 3)
        return conjugated(gather, controlled_phase(few, angle))
    if len(wires) > 4 and dirty and angle % 2 == 1:
        return rotation(wires, dirty[0], 2, dirty=dirty[1:])
    return cascade(wires, [0.0] * len(wires) + [angle], dirty)


def cascade(wires: Wires, angles: Sequence[float], dirty: Wires = ()) -> Gates:
    """Return the phase `angles[k]` where the first k wires are 1, for every k, with no ancilla."""
    gates: Gates = []
    angle = 0.0
    for k in range(len(wires), 0, -1):
        angle += angles[k]
        gates += rotation(wires[: k - 1], wires[k - 1], angle, dirty=[*wires[k:], *dirty])
        angle /= 2
    return [*gates, phase(angle + angles[0])]


def gathered(wires: Wires, clean: int, count: int) -> tuple[Gates, list[int]]:
    """Return gates, and `count` (2 or more) wires whose AND is then that of `wires`.

    One clean wire is enough: where an AND is 1 its inputs are known, and serve as ancillas.
    """
    kept, rest = list(wires[: count - 2]), list(wires[count - 2 :])
    if len(rest) <= 2:
        return [], list(wires)
    gates = and_into(rest[0], rest[1], clean)
    pending = []
    while len(rest) > 3:
        (holder, spare), rest = rest[:2], rest[2:]
        gates += [x(holder), *and_into(rest[0], rest[1], holder)]
        pending.append((holder, spare))
    last = rest[2] if len(rest) == 3 else pending.pop()[0]
    for holder, spare in reversed(pending):
        gates += [x(spare), *and_into(holder, last, spare)]
        last = spare
    return gates, [*kept, clean, last]


def toggle_cost(controls: int, scratch: int = 0) -> int:
    """Return the two-qubit gates of `toggle`."""
    return _toggle_plan(controls, min(scratch, controls))[0]


def rotation_cost(controls: int, clean: int = 0, dirty: int = 0) -> int:
    """Return the two-qubit gates of `rotation`."""
    return _rotation_plan(controls, clean > 0, min(dirty, controls))[0]


@cache
def sign_cost(wires: int, clean: int = 0, dirty: int = 0) -> int:
    """Return the two-qubit gates of `controlled_phase` with the angle π."""
    if wires <= 3:
        return (0, 0, 1, 6)[wires]
    if clean:
        return 6 * wires - 12
    if dirty:
        return rotation_cost(wires, 0, dirty - 1)
    return sum(rotation_cost(k, 0, wires - 1 - k) for k in range(wires))


def _reflection(controls: Wires, target: int) -> Gates:
    """Return Z on `target` where all controls are 1, up to a phase on the controls."""
    return [cz(controls[0], target)] if len(controls) == 1 else rotation(controls, target, 1)


def _reflection_cost(controls: int) -> int:
    return 1 if controls == 1 else rotation_cost(controls)


def _lowest(number: int) -> int:
    return (number & -number).bit_length() - 1


@cache
def _toggle_plan(k: int, scratch: int) -> _Plan:
    if k < 2:
        return k, "direct", 0
    plans = []
    for split in range(1, min(k, _SPLITS)):
        tilting = (1 << split) - 1 if split <= _GRAY_UP_TO else _reflection_cost(split)
        plans.append((2 * tilting + _reflection_cost(k - split), "direct", split))
    # A ladder of `rungs` toggles ends in one without scratch; counting it needs no deep recursion.
    for split in (1, 2) if scratch and k > 5 else ():
        rungs = min(scratch, (k - 4) // split)
        rest = _toggle_plan(k - rungs * split, 0)[0]
        plans.append((rungs * 4 * split + rest, "ladder", split))
    return min(plans)


@cache
def _rotation_plan(k: int, clean: bool, dirty: int) -> _Plan:
    if k <= _GRAY_UP_TO:
        return (1 << k) * (k > 0), "gray", 0
    if clean:
        return 6 * k - 10, "gather", 0
    plans = []
    for split in range(2, k - 1):
        if split > _SPLITS and not (dirty and k - split <= _SPLITS):
            continue
        toggles = 2 * toggle_cost(split, dirty)
        plans.append((toggles + 2 * rotation_cost(k - split, 1), "nested", split))
        if k - split <= _SPLITS:
            plans.append((toggles + 2 * rotation_cost(k - split), "plain", split))
    return min(plans)
