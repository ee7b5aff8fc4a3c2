"""A multi-controlled phase on chosen qubits of a device, gate by gate.

`Product.on` takes the qubits, each with its role, and asks `and_tree.py` for the cheapest *ladder*:
Toffoli and CX steps that gather the AND of all inputs onto at most three wires. `Product.append`
writes those steps, the phase on those wires, and the steps undone. `append_step` has the gates of
each kind of step.

The compiler's methods use a `Product` for the oracle of one marked state, and `Product.reflect` for
a diffusion. Its name comes from the product, or AND, of its inputs.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from qiskit import QuantumCircuit

from groverkit.compiler.networks.and_tree import Ladder, Role, cheapest_ladder
from groverkit.compiler.networks.frames import identity
from groverkit.compiler.networks.parity import Goal, append_network, find_networks, parity_table
from groverkit.compiler.networks.shapes import Shape
from groverkit.compiler.networks.spectrum import state_phases
from groverkit.hardware.device import Device
from groverkit.synthesis.controlled_phase import controlled_phase

_MOST_PAIRED = 8  # inputs; with more, the gates saved are not worth the qubits
_PAIR_GATES = 6  # two-qubit gates that compute the AND of a pair and undo it
_PHASE_BEAM = 64  # states kept by the search for the phase's CX gates, on at most three wires


@dataclass(frozen=True)
class Product:
    """A phase on the state where all `inputs` are 1, for about `cost` two-qubit gates.

    `clean` lists the ancillas in |0> that it may use. Where all qubits are coupled there is as a
    rule no `ladder`. The first `pairs` pairs of inputs then have their ANDs computed onto ancillas,
    and `synthesis.controlled_phase` does the rest. Such an AND is undone at the end of one stage
    and done again at the start of the next, so the two copies can share a gate.
    """

    device: Device
    inputs: tuple[int, ...]
    clean: tuple[int, ...]
    ladder: Ladder | None
    cost: int
    pairs: int = 0

    @classmethod
    def on(
        cls, device: Device, roles: Mapping[int, Role], onto: int | None = None
    ) -> Product | None:
        """Return the cheapest such phase on the qubits in `roles`, or None if none can be built.

        `roles` says which qubits of the device are inputs, clean ancillas or idle (see
        `and_tree.Role`). If `onto` is given, the whole AND is computed onto that clean qubit.
        """
        inputs = tuple(q for q, role in roles.items() if role == "input")
        clean = tuple(q for q, role in roles.items() if role == "clean")
        if device.complete and onto is None:
            cost, pairs = _paired(len(inputs), len(clean))
            return cls(device, inputs, clean, None, cost, pairs)
        ladder = cheapest_ladder(device.neighbours, roles, onto=onto)
        return ladder and cls(device, inputs, clean, ladder, ladder.total)

    def append(self, circuit: QuantumCircuit, angle: float, flipped: Sequence[int] = ()) -> None:
        """Append the phase exp(i angle), with the `flipped` inputs required to be 0 instead."""
        part = QuantumCircuit(circuit.qubits)
        if self.ladder is None:
            self._append_paired(part, angle)
        else:
            _append_ladder(part, self.device, self.ladder, angle)
        _append_flipped(circuit, part, flipped)

    def _append_paired(self, circuit: QuantumCircuit, angle: float) -> None:
        """Append the pairs' ANDs, a controlled phase on what remains, and the ANDs undone."""
        compute, pairs = QuantumCircuit(circuit.qubits), self.pairs
        for i in range(pairs):
            append_step(compute, "and", (*self.inputs[2 * i : 2 * i + 2], self.clean[i]))
        wires = (*self.inputs[2 * pairs :], *self.clean)
        phase = controlled_phase(len(self.inputs) - pairs, angle, clean=len(self.clean) - pairs)
        circuit.compose(compute, inplace=True)
        circuit.compose(phase, wires[: phase.num_qubits], inplace=True)
        circuit.compose(compute.inverse(), inplace=True)

    def reflect(self, circuit: QuantumCircuit, angle: float) -> None:
        """Append a diffusion of the inputs, which gives the phase `angle` to their state |+…+>."""
        circuit.h(self.inputs)
        self.append(circuit, angle, self.inputs)
        circuit.h(self.inputs)


@lru_cache(maxsize=256)
def _paired(inputs: int, clean: int) -> tuple[int, int]:
    """Return the fewest two-qubit gates for the phase where all qubits are coupled, and its pairs.

    `inputs` and `clean` are numbers of qubits. The second result is how many pairs of inputs have
    their AND computed first. Among equally cheap choices, it is the largest.
    """
    most = min(clean, inputs // 2) if inputs <= _MOST_PAIRED else 0
    costs = {
        pairs: _PAIR_GATES * pairs
        + controlled_phase(inputs - pairs, clean=clean - pairs).num_nonlocal_gates()
        for pairs in range(most, -1, -1)
    }
    best = min(costs, key=costs.__getitem__)
    return costs[best], best


def _append_ladder(circuit: QuantumCircuit, device: Device, ladder: Ladder, angle: float) -> None:
    """Append the ladder's steps, the phase `angle` where its `wires` are all 1, and the undoing."""
    compute = QuantumCircuit(circuit.qubits)
    for name, wires in ladder.steps:
        append_step(compute, name, wires)
    size = len(ladder.wires)
    phases = state_phases(size, (1 << size) - 1, angle)
    table, frame = parity_table(phases, size, device.profile.any_angle), identity(size)
    shape = Shape.of(device.neighbours, ladder.wires)
    _, network = find_networks(shape, table, [frame], Goal("closed"), _PHASE_BEAM)[0]
    circuit.compose(compute, inplace=True)
    append_network(circuit, ladder.wires, frame, network, phases)
    circuit.compose(compute.inverse(), inplace=True)


def _append_flipped(
    circuit: QuantumCircuit, part: QuantumCircuit, flipped: Collection[int]
) -> None:
    """Append `part` as if X gates stood before and after it on the `flipped` qubits.

    The X gates are put around each single gate instead. For a CX, a flipped control comes to one X
    on its target, and a flipped target to nothing. So between gates, each input holds the bit that
    it stands for. Otherwise the marked state would wait as 1…1, and decay would always work against
    it.
    """
    turned = {part.qubits[qubit] for qubit in flipped}
    circuit.global_phase += part.global_phase
    for gate in part.data:
        before = after = [qubit for qubit in gate.qubits if qubit in turned]
        if gate.name == "cx":
            control, target = gate.qubits
            before, after = [], [target] if control in turned else []
        for qubit in before:
            circuit.x(qubit)
        circuit._append(gate)
        for qubit in after:
            circuit.x(qubit)


def append_step(circuit: QuantumCircuit, name: str, wires: tuple[int, ...]) -> None:
    """Flip the last wire where the others are all 1, up to relative phases.

    `name` is "x" for no control, "cx" for one, "and" or "far" for two, and "and3" or "far3" for
    three. In "far" and "far3", the last control is not coupled to the target, but only to the
    control before it. So that nearer wire is made to hold the XNOR of the two for a while, which
    equals the last control wherever the nearer one is 1.
    """
    *controls, target = wires

    def switch() -> None:
        """In a far step, switch the nearer wire between its own value and the XNOR, or back."""
        if name.startswith("far"):
            circuit.cx(controls[-1], controls[-2])
            circuit.x(controls[-2])

    near = controls[:-1] if name.startswith("far") else controls
    if name == "x":
        circuit.x(target)
    elif name == "cx":
        circuit.cx(*wires)
    elif len(controls) == 2:
        # A Toffoli up to phases: four RY by ±π/4, with a CX from the controls 1, 2, 1 between them.
        # An X reverses the RY that it passes. So the RY cancel unless the second control is 1. If
        # only that one is, they turn its X into a Z, a mere phase. If both are, an X remains.
        circuit.ry(math.pi / 4, target)
        for i, (control, sign) in enumerate(zip((near[0], near[-1], near[0]), (1, -1, -1))):
            if i:
                switch()
            circuit.cx(control, target)
            circuit.ry(sign * math.pi / 4, target)
    else:
        _three_control_end(circuit, near[-1], target)
        switch()
        # Four CX from the two controls in turn, each followed by an RZ by ±π/4. The RZ cancel
        # unless both controls are 1, and then add up to a Z, which the two ends may make a flip.
        for control, sign in zip(near[:2] * 2, (1, -1, 1, -1)):
            circuit.cx(control, target)
            circuit.rz(sign * math.pi / 4, target)
        switch()
        _three_control_end(circuit, near[-1], target)


def _three_control_end(circuit: QuantumCircuit, control: int, target: int) -> None:
    """Append the gates with which a three-control Toffoli, up to phases, both begins and ends.

    Where `control` is 0 they do nothing. Where it is 1, they are a half turn about an axis midway
    between Y and Z. Two of those cancel, but a Z between them becomes ±Y, which flips the target.
    """
    circuit.h(target)
    circuit.t(target)
    circuit.cx(control, target)
    circuit.tdg(target)
    circuit.h(target)
