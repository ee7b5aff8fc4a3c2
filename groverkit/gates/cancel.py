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


def cancelled(gates: Iterable[Gate]) -> Gates:
    """Return the same unitary, with inverse pairs gone and rotations about one axis joined.

    Global phases are added up into one gate at the end. Angles are in units of π.
    """
    kept: list[Gate | None] = []  # None marks the place of a gate that has cancelled
    on_wire: dict[int, list[int]] = defaultdict(list)  # the places in `kept` of each wire's gates
    global_phase = 0.0

    def partner(gate: Gate, wire: int) -> int | None:
        """Return the index of the latest gate of this name and wires, if it can be reached.

        It can be reached if `gate` commutes on `wire` with all the gates that came after it.
        """
        axis = _axis(gate, wire)
        for index in reversed(on_wire[wire][-_REACH:]):
            other = kept[index]
            assert other is not None
            if other[:3] == gate[:3]:  # all fields but the angle
                return index
            if axis != _axis(other, wire):
                break
        return None

    for gate in gates:
        if gate.name == "phase":
            global_phase += gate.angle
            continue
        if gate.name == "cz":
            gate = cz(gate.control, gate.target)  # puts the two wires in a fixed order
        wires = (gate.target,) if gate.control < 0 else (gate.target, gate.control)
        index = partner(gate, gate.target)
        if index is None or (gate.control >= 0 and partner(gate, gate.control) != index):
            # No partner is in reach on all its wires. Keep the gate, unless it is a phase of 0.
            if gate.name != "p" or gate.angle % 2:
                for wire in wires:
                    on_wire[wire].append(len(kept))
                kept.append(gate)
            continue
        # The pair is the identity if its angles add up to a period: 2π for "p", and 4π for "ry".
        # The other gates have the angle 0 and are their own inverses, so they cancel here too.
        angle = gate.angle + (kept[index] or gate).angle
        if angle % (2 if gate.name == "p" else 4):
            kept[index] = gate._replace(angle=angle)
        else:
            kept[index] = None
            for wire in wires:
                recent = on_wire[wire][-_REACH:]
                on_wire[wire][-_REACH:] = [i for i in recent if i != index]
    return [gate for gate in kept if gate] + ([phase(global_phase % 2)] if global_phase % 2 else [])


def _axis(gate: Gate, wire: int) -> str:
    """Return the axis about which a gate turns one of its wires: "z", "x", or else its name.

    Two gates commute if they have the same axis on each wire that they share.
    """
    if gate.name in ("cz", "p") or wire == gate.control:
        return "z"
    return "x" if gate.name == "cx" else gate.name
