"""Simulation of many basis inputs at once, for circuits that hardly entangle them.

In go the gates, the inputs, and the basis state that each input should end in. Out comes one
amplitude for each input, which is 1 or -1 for an oracle. Inputs are given as columns: bit r of a
wire's column is that wire's bit in input number r. Here is a CZ on all four inputs of two wires:

>>> from groverkit.gates.gate_list import cx, h
>>> from groverkit.verification.simulation.flatten import from_gates
>>> steps, columns = from_gates([h(1), cx(0, 1), h(1)]), [0b1010, 0b1100]
>>> amplitudes(steps, columns, images=columns, size=4).real.round().tolist()
[1.0, 1.0, 1.0, -1.0]

On one input, each wire of an oracle nearly always has a state of its own. Over all inputs it takes
only a few distinct states, so we keep each with the mask of the inputs that lead to it
(`qubit_states.py`), and a gate costs about the same for a thousand inputs as for one. Above, wire 1
is |+> on the inputs 0b0011 and |-> on 0b1100 when the CX comes. Its control is 1 on 0b1010, and X
gives |-> the phase π, which so goes to the inputs 0b1100 & 0b1010 (`phases.py`).

A two-qubit gate with no definite end entangles its wires. A few such wires are followed as a group
(`joint_states.py`). An input that needs more is given up, and its amplitude is NaN.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from groverkit.gates.emit import Matrix
from groverkit.logic.bits import to_array
from groverkit.verification.simulation import qubit_states
from groverkit.verification.simulation.flatten import FlatGate
from groverkit.verification.simulation.joint_states import Group
from groverkit.verification.simulation.phases import Phases
from groverkit.verification.simulation.qubit_states import ONE, ZERO, WireStates, definite, image

MAX_STATES = 4096  # distinct states of one wire
_MAX_GROUP = 4  # wires that are followed together
_MAX_JOINT_STATES = 256  # distinct states of such a group
_PAULIS: dict[str, Matrix] = {"z": (1, 0, 0, -1), "x": (0, 1, 1, 0)}  # row by row


class Entangled(Exception):
    """The circuit takes some input out of the reach of this simulation."""


def amplitudes(
    steps: Iterable[FlatGate],
    columns: Sequence[int],
    images: Sequence[int],
    size: int,
    most_states: int = MAX_STATES,
) -> NDArray[np.complex128]:
    """Run gates on many basis inputs, and return each one's amplitude on its expected output.

    `steps` are the circuit's gates, and `size` is the number of inputs. `columns` and `images` have
    one integer for each wire. Bit r of `columns[q]` is the bit that wire q starts with in input
    number r, and bit r of `images[q]` is the bit that it should end with.

    For each wire that ends with amplitude ε on the wrong bit, the result is also multiplied by 1 -
    |ε|, so that a small error is not lost in rounding. The result is NaN for an input that is given
    up, because it gets too entangled or because a wire has over `most_states` distinct states.
    """
    run = _Run(columns, size, most_states)
    for step in steps:
        run.step(step)
        if run.lost == run.every:
            return np.full(size, np.nan, complex)
    run.dissolve(list(run.groups))
    result: NDArray[np.complex128] = np.exp(1j * run.phases.angles())
    # An input's amplitude is its phase, times each wire's amplitude on the expected bit.
    for wire, column in zip(run.wires, images):
        for state, mask in wire.items():
            for bit, inputs in enumerate((mask & ~column, mask & column)):
                if inputs and state != (ZERO, ONE)[bit]:
                    # The second factor makes a small leak into the other bit show in full.
                    result[to_array(inputs, size)] *= state[bit] * (1 - abs(state[1 - bit]))
    result[to_array(run.lost, size)] = np.nan
    return result


def trace(steps: Sequence[FlatGate], columns: Sequence[int], size: int) -> list[list[WireStates]]:
    """Return, for each gate, the states of all wires just after it.

    The polishing of oracles uses this to learn what each wire computes. `Entangled` is raised if a
    gate entangles any input.
    """
    run, states = _Run(columns, size, MAX_STATES), []
    for step in steps:
        run.step(step)
        if run.lost or run.groups:
            raise Entangled
        run.phases.pending.clear()  # the phases are not wanted
        states.append(list(run.wires))
    return states


class _Run:
    """The state on all inputs, part of the way through a circuit.

    A wire is either in `groups` or has its states in `wires`. The masks `every` and `lost` hold all
    inputs, and those that have been given up.
    """

    def __init__(self, columns: Sequence[int], size: int, most_states: int) -> None:
        self.every, self.lost, self._most = (1 << size) - 1, 0, most_states
        self.wires = [qubit_states.of_column(column, self.every) for column in columns]
        self.groups: dict[int, Group] = {}
        self.phases = Phases(size)

    def step(self, step: FlatGate) -> None:
        """Apply a gate on all inputs.

        One end of a CX or CZ is *definite* if, on every input, it is an eigenstate of the gate's
        Pauli there: X for the target of a CX, and otherwise Z. The gate then only applies the other
        end's Pauli, on the inputs where the eigenvalue is -1. If neither end is definite, the two
        wires are followed together as a group.
        """
        name, target, control, matrix = step
        wires, groups = self.wires, self.groups
        axis = "x" if name == "cx" else "z"
        if control < 0:
            self._apply(target, matrix, None)
        elif control not in groups and (where := definite(wires[control], "z")) is not None:
            self._apply(target, _PAULIS[axis], where)
        elif target not in groups and (where := definite(wires[target], axis)) is not None:
            self._apply(control, _PAULIS["z"], where)
        else:
            self._jointly(target, control, _PAULIS[axis])

    def dissolve(self, wires: Iterable[int]) -> None:
        """Take wires out of their groups, and give up the inputs on which they are entangled."""
        for wire in wires:
            group = self.groups[wire]
            self._give_up(group.entangled(wire))
            own: WireStates = {}
            for (zero, one), mask in group.release(wire):
                # A matrix with this first column makes the state from |0>; `image` splits off its
                # phase.
                state, angle = image((zero, 0, one, 0), ZERO)  # which takes the phase off
                qubit_states.add(own, state, mask)
                self.phases.add(mask, angle)
            self.wires[wire] = own
            del self.groups[wire]

    def _apply(self, target: int, matrix: Matrix, where: int | None) -> None:
        """Apply a one-qubit gate on the inputs `where`, or on all."""
        after: WireStates = {}
        if target in self.groups:
            self.groups[target].apply(target, matrix, where)
            after = self.groups[target].states
        else:
            for state, mask in self.wires[target].items():
                hit = mask if where is None else mask & where
                if hit != mask:
                    after[state] = after.get(state, 0) | (mask ^ hit)
                if hit:
                    turned, angle = image(matrix, state)
                    qubit_states.add(after, turned, hit)
                    if angle:
                        self.phases.add(hit, angle)
            self.wires[target] = after
        if len(after) > self._most:
            self._keep_only(self._most // 2, after)

    def _jointly(self, target: int, control: int, pauli: Matrix) -> None:
        """Apply a gate of which neither end is definite on all inputs."""
        first, second = self._group(target), self._group(control)
        if first is not second and len(first.wires) + len(second.wires) > _MAX_GROUP:
            self.dissolve([wire for wire in first.wires + second.wires if wire in self.groups])
            first, second = self._group(target), self._group(control)
        group = first if first is second else first.joined(second)
        self.groups.update(dict.fromkeys(group.wires, group))
        self._keep_only(min(self._most, _MAX_JOINT_STATES), group.states)
        group.apply(target, pauli, None, control)
        self.dissolve([wire for wire in group.wires if not group.entangled(wire)])

    def _group(self, wire: int) -> Group:
        """Return a wire's group, or a new group of that wire alone."""
        return self.groups.get(wire) or Group([wire], self.wires[wire], self.phases.add)

    def _keep_only(self, count: int, states: WireStates) -> None:
        """Give up the inputs that lead to any but the first `count` of some states."""
        self._give_up(sum(list(states.values())[count:]))

    def _give_up(self, inputs: int) -> None:
        """Add the mask `inputs` to `lost`, and drop those inputs from every wire and group."""

        def without(states: WireStates) -> WireStates:
            return {state: rest for state, mask in states.items() if (rest := mask & ~inputs)}

        if inputs:
            self.lost |= inputs
            self.wires[:] = map(without, self.wires)
            for group in self.groups.values():
                group.states = without(group.states)
