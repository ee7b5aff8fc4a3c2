"""Removal of gates that meet their inverse.

Synthesis joins circuits from parts, and one part often ends with gates that the next one undoes.
`cancelled` removes those in one pass over the list.

Each new gate looks back along its wires, past the gates that it commutes with, for a gate of its
own name. Two such gates cancel, or join if they are rotations. Here a phase on the control does
not stand between two CX gates:

>>> from groverkit.gates.gate_list import cx, p
>>> cancelled([cx(0, 1), p(0, 0.25), cx(0, 1), p(0, 0.25)]) == [p(0, 0.5)]
True
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from groverkit.gates.gate_list import Gate, Gates, cz, phase

_REACH = 24  # how many commuting gates a gate may pass on each wire
# The axis about which each gate turns its target. A control has the axis "z". Two gates commute if
# they have the same axis on each wire that they share.
_TARGET_AXES = {"cz": "z", "p": "z", "cx": "x", "x": "x", "h": "h", "ry": "y"}

_Identity = tuple[str, int, int]  # a gate's name, target and control


def cancelled(gates: Iterable[Gate]) -> Gates:
    """Return the same unitary, with inverse pairs gone and rotations about one axis joined.

    Global phases are added up into one gate at the end. Angles are in units of π.
    """
    kept: list[Gate | None] = []  # None marks the place of a gate that has cancelled
    # For each wire, the axis, identity and place in `kept` of each of its gates
    on_wire: dict[int, list[tuple[str, _Identity, int]]] = defaultdict(list)
    global_phase = 0.0
    for gate in gates:
        name, target, control, angle = gate
        if name == "phase":
            global_phase += angle
            continue
        if name == "cz" and target < control:  # put its two wires in a fixed order
            gate = cz(target, control)
            target, control = control, target
        identity, axis, own = (name, target, control), _TARGET_AXES[name], on_wire[target]
        # Most gates follow one of another axis, and so need no search.
        index = _partner(own, axis, identity) if own and own[-1][0] == axis else None
        if index is not None and control >= 0:
            index = _partner(on_wire[control], "z", identity)
        if index is None:
            # No partner is in reach on all its wires. Keep the gate, unless it is a phase of 0.
            if name != "p" or angle % 2:
                own.append((axis, identity, len(kept)))
                if control >= 0:
                    on_wire[control].append(("z", identity, len(kept)))
                kept.append(gate)
            continue
        # The pair is the identity if its angles add up to a period: 2π for "p", and 4π for "ry".
        # The other gates have the angle 0 and are their own inverses, so they cancel here too.
        angle += (kept[index] or gate).angle
        if angle % (2 if name == "p" else 4):
            kept[index] = Gate(name, target, control, angle)
        else:
            kept[index] = None
            for entries in (own, on_wire[control]) if control >= 0 else (own,):
                entries[-_REACH:] = [entry for entry in entries[-_REACH:] if entry[2] != index]
    return [gate for gate in kept if gate] + ([phase(global_phase % 2)] if global_phase % 2 else [])


def _partner(
    entries: list[tuple[str, _Identity, int]], axis: str, identity: _Identity
) -> int | None:
    """Return the place of the latest gate with this identity on a wire, if it can be reached.

    It can be reached if all the gates that came after it on that wire have the same `axis`.
    """
    for other_axis, other, index in reversed(entries[-_REACH:]):
        if other == identity:
            return index
        if other_axis != axis:
            break
    return None
