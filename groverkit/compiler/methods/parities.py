"""The oracle as a parity network on the couplers, with linear frames carried across the stages.

The amplify stage commutes with every permutation of the inputs' basis states, and so with CX gates
among them. No network has to undo its CX gates, and the even starting state suits any frame.

In goes a task whose oracle has a small truth table. Its sign is written as phases on XORs of the
inputs, and a *parity network* is a circuit of CX gates that brings each such XOR onto a wire, where
it takes its phase (`networks/parity.py`). The *frame* is the XORs that the wires hold afterwards.
If a query ends with a and a XOR b on two wires, the amplify stage runs on them as they are, and the
next query starts from there. The decoder undoes the last frame.

`drafts`, which the portfolio calls, tries a few ways to write the phases, each on a few *shapes*:
the graphs of couplers among some connected qubits. For each of those:

1. `_amplify_stages` finds the cheapest amplify stages, as parity networks or as a tree of ANDs.
2. `_first_frames` chooses frames to start in, and `_rounds` finds the networks of each iteration.
3. `_draft` writes the gates.

The output qubit of a Boolean oracle counts as one more variable, the last. A task is *phased* if it
marks with an angle other than π, by a query, a rotation of the output, and the query undone.

A `Goal` says in which frames a network may end, and `append_network` writes a network's CX gates
with their phases. A `Product` is a tree of ANDs.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from groverkit.compiler.draft import Draft
from groverkit.compiler.networks.and_gates import Product
from groverkit.compiler.networks.and_tree import Role
from groverkit.compiler.networks.frames import Frame, after, identity
from groverkit.compiler.networks.parity import (
    Goal,
    Network,
    append_network,
    cx_gates,
    find_networks,
    parity_costs,
    parity_table,
    seen_from,
)
from groverkit.compiler.networks.shapes import Shape, regions
from groverkit.compiler.networks.spectrum import Phases, sign_phases, state_phases
from groverkit.compiler.task import CompileTask
from groverkit.hardware.device import Device

MAX_WIRES = 12  # inputs and output, above which this method is not tried
_MOST_REFLECTED = 7  # inputs of an amplify stage that is a parity network
_MOST_REFLECTED_WITH_ANCILLA = 5  # the same, where an AND tree can use an ancilla instead
_AMPLIFY_BEAM = 1000  # states that the search for such a network keeps
_ANCILLA_PLACES = 8  # qubits beside the inputs that are tried as that ancilla
_SHAPES, _MOST_WIRES_FOR_SHAPES = 3, 7  # shapes that are tried; with more wires, only one is
_FRAMES = 96  # the most frames that are carried from one iteration to the next
_WORK = 6_000_000  # parities, times sets of wires, times rounds, times the beam's width


@dataclass(frozen=True)
class _Amplify:
    """A way to carry out the amplify stage, whose inputs are on these `wires` of a shape.

    If there is a `tree`, that AND tree does it, and `networks` holds just the empty network.
    Otherwise any one of the `networks` does it. They are equally long, but end in different frames.
    """

    wires: tuple[int, ...]
    networks: tuple[Network, ...]
    tree: Product | None

    @property
    def cost(self) -> int:
        return self.tree.cost if self.tree else len(self.networks[0])

    def moved(self, frame: Frame, network: Network) -> Frame:
        """Return what `frame` becomes when this stage is carried out by `network`.

        The network stands between Hadamard gates, so each CX has its control and target exchanged.
        """
        return after(frame, [(self.wires[t], self.wires[c]) for c, t in cx_gates(network)])


class _Iteration(NamedTuple):
    """The networks of one iteration.

    The oracle is the network `query`, which begins in the frame `start`. The amplify `stage` is
    then carried out by `diffusion`, one of its networks.
    """

    start: Frame
    query: Network
    stage: _Amplify
    diffusion: Network


def drafts(task: CompileTask, bound: int) -> Iterator[Draft]:
    """Yield the search on each promising shape of qubits."""
    size, n, rounds = task.wires, task.search.num_vars, len(task.steps or ())
    if not rounds or task.table is None or size > MAX_WIRES:
        return
    # With an output, the sign flips where the function and the output are both 1. That is the upper
    # half of a table of twice the length.
    table = task.table << (1 << n) if task.boolean else task.table
    shapes = _SHAPES if size <= _MOST_WIRES_FOR_SHAPES else 1
    for phases in sign_phases(table, size):
        if task.phased and task.frames:  # the two queries undo each other's phases on the inputs
            phases = {parity: angle for parity, angle in phases.items() if parity >> n}
        # Each parity that is not on a wire at the start of a query takes at least one gate.
        if (len(phases) - size) * rounds <= bound:
            for shape, qubits in regions(task.device, size)[:shapes]:
                stages = _amplify_stages(
                    task.device, shape, qubits, task.boolean, task.ancillas > 0
                )
                if stages and (found := _rounds(task, shape, phases, stages)):
                    yield _draft(task, qubits, phases, found)


@lru_cache(maxsize=256)
def _amplify_stages(
    device: Device, shape: Shape, qubits: tuple[int, ...], boolean: bool, ancilla: bool
) -> dict[int | None, _Amplify]:
    """Return the cheapest amplify stages on `shape`, whose wire i is the device's `qubits[i]`.

    A `boolean` oracle's output takes one wire, and the stage acts on the others. The result is
    keyed by that wire, or by None if there is no output. `ancilla` says whether a tree may use one
    more qubit. If a tree is cheapest, it is the only entry. Otherwise all the cheapest networks are
    kept.
    """
    options: list[tuple[int | None, _Amplify]] = []
    outputs: Sequence[int | None] = (
        range(1 if device.complete else shape.size) if boolean else [None]
    )
    for output in outputs:
        part, wires = (shape, range(shape.size)) if output is None else shape.without(output)
        if not part.connected:
            continue
        if part.size <= (_MOST_REFLECTED_WITH_ANCILLA if ancilla else _MOST_REFLECTED):
            # The angle 1.0 stands for any angle: the search only needs to know the parities.
            phases = state_phases(part.size, 0, 1.0)
            table = parity_table(phases, part.size, device.profile.any_angle)
            goal = Goal("open" if device.profile.frames else "closed")
            start = identity(part.size)
            found = [net for _, net in find_networks(part, table, [start], goal, _AMPLIFY_BEAM)]
            if found:
                both_ways = dict.fromkeys([*found, *(network[::-1] for network in found)])
                options.append((output, _Amplify(tuple(wires), tuple(both_ways), None)))
        if part.size > 3:
            trees = _amplify_trees(device, qubits, wires, ancilla)
            options += [(output, _Amplify(tuple(wires), ((),), tree)) for tree in trees]
    options.sort(key=lambda option: (option[1].cost, option[1].tree is not None))
    if not options or options[0][1].tree:
        return dict(options[:1])
    return {wire: s for wire, s in options if s.cost == options[0][1].cost and not s.tree}


def _amplify_trees(
    device: Device, qubits: tuple[int, ...], wires: Sequence[int], ancilla: bool
) -> list[Product]:
    """Return AND trees for the inputs on `wires`, one for each place of an ancilla beside them.

    If no ancilla is to be had, a tree without one is tried, but only where all qubits are coupled.
    """
    roles: dict[int, Role] = {qubits[wire]: "input" for wire in wires}
    beside = sorted({r for q in roles for r in device.neighbours[q]}.difference(qubits))
    places = beside[: 1 if device.complete else _ANCILLA_PLACES] if ancilla else []
    layouts: list[dict[int, Role]] = [{**roles, qubit: "clean"} for qubit in places]
    if not layouts and device.complete:
        layouts = [roles]
    return [tree for layout in layouts if (tree := Product.on(device, layout))]


def _rounds(
    task: CompileTask, shape: Shape, phases: Phases, stages: dict[int | None, _Amplify]
) -> list[_Iteration] | None:
    """Return the networks of each iteration, or None if none are found.

    `phases` is the oracle, as an angle for each parity, and `stages` comes from `_amplify_stages`.
    Each iteration can end in several frames. Many of them are kept, and the next query is sought
    from all of them at once.
    """
    table = parity_table(phases, shape.size, task.device.profile.any_angle)
    count = len(task.steps or ())
    if not task.frames:  # each query must put every wire back
        goal = Goal("closed")
    elif task.phased:  # the output is about to be rotated, so just one wire may depend on it
        goal = Goal("isolated")
    elif task.boolean:  # the output must end alone, on a wire that some amplify stage leaves out
        goal = Goal("output", tuple(wire for wire in stages if wire is not None))
    else:
        goal = Goal("open")
    # If the frame comes back unchanged, one network serves every iteration, forwards or backwards.
    once = goal.kind == "closed" or any(stage.tree for stage in stages.values())
    work = _WORK // ((len(phases) + 8) * (len(table) + 100) * (1 if once else count))
    # The beam is as wide as the work allows, between 4 and 600, but narrower on few wires.
    width = min(max(work, 4), 24 << shape.size - 2 * (shape.size > 1), 600)
    # For each frame that has been reached, the iterations that lead to it.
    paths: dict[Frame, list[_Iteration]] = {
        f: [] for f in _first_frames(task, shape, table, stages)
    }
    for _ in range(1 if once else count):
        longer: dict[Frame, list[_Iteration]] = {}
        for start, network in find_networks(shape, table, list(paths), goal, width):
            end = start if goal.kind == "isolated" else after(start, cx_gates(network))
            stage = stages[end.index(1 << (shape.size - 1)) if task.boolean else None]
            for diffusion in stage.networks:
                if len(longer) < _FRAMES:
                    path = [*paths[start], _Iteration(start, network, stage, diffusion)]
                    longer.setdefault(stage.moved(end, diffusion), path)
        if not longer:
            return None
        paths = longer
    path = next(iter(paths.values()))
    return path if not once else path * count


def _first_frames(
    task: CompileTask, shape: Shape, table: NDArray[np.int8], stages: dict[int | None, _Amplify]
) -> list[Frame]:
    """Return frames in which the search may start.

    They are the plain frame of each amplify stage and, where frames can help, random ones. Each is
    then improved one CX at a time, for as long as that makes the oracle's parities in `table`
    cheaper to gather onto a wire. Every frame on the way is returned too.
    """
    n, costs, rng = task.search.num_vars, parity_costs(shape), random.Random(task.seed)
    frames = []
    for stage in stages.values():
        # The inputs in order on the stage's wires, and the output, variable n, on the other wire.
        plain = tuple(
            1 << (stage.wires.index(w) if w in stage.wires else n) for w in range(shape.size)
        )
        frames.append(plain)
        gates = list(permutations(stage.wires, 2))
        # If every parity takes a phase, all frames are alike.
        if not task.frames or not gates or table[1:].all():
            continue
        # 16 attempts, halved for each input past five. All but the first start at random.
        for attempt in range(max(2, 16 >> max(0, n - 5))):
            frame = after(plain, rng.choices(gates, k=3 * n * bool(attempt)))
            while True:
                frames.append(frame)
                near = [frame, *(after(frame, [gate]) for gate in gates)]
                frame = near[int(np.argmin((seen_from(table, near) > 0) @ costs))]
                if frame == near[0]:
                    break
    return list(dict.fromkeys(frames))


def _draft(
    task: CompileTask, qubits: tuple[int, ...], phases: Phases, rounds: list[_Iteration]
) -> Draft:
    """Write the gates of these iterations on the device's `qubits`, and measure the inputs."""
    frame, output = rounds[0].start, 1 << task.search.num_vars
    inputs = [q for q, parity in zip(qubits, frame) if parity != output]
    circuit = task.start(inputs, qubits[frame.index(output)] if task.boolean else None)
    for step, (start, network, stage, diffusion) in zip(task.steps or (), rounds):
        if task.phased:
            middle = append_network(circuit, qubits, frame, network, phases)
            task.end_stage(circuit)
            # The output has X and Z exchanged, so the phase gate on it is a rotation about X.
            circuit.rx(step.oracle_angle, next(q for q, p in zip(qubits, middle) if p & output))
            task.end_stage(circuit)
            append_network(
                circuit, qubits, middle, network[::-1], {s: -a for s, a in phases.items()}
            )
        else:
            # Where one network serves all iterations, it runs backwards from the frame it ends in.
            way = network if frame == start else network[::-1]
            frame = append_network(circuit, qubits, frame, way, phases)
        task.end_stage(circuit)
        inputs = [qubits[wire] for wire in stage.wires]
        _reflect(circuit, inputs, stage, diffusion, step.diffusion_angle)
        frame = stage.moved(frame, diffusion)
        task.end_stage(circuit)
    held = [frame[wire] for wire in stage.wires]
    for qubit, parity in zip(inputs, held):
        if parity & output:  # the output is |1> in this basis, whatever the oracle
            circuit.x(qubit)
    return Draft.measuring(
        circuit, inputs, [parity & ~output for parity in held], "parity networks", rebuilt=True
    )


def _reflect(
    circuit: QuantumCircuit, inputs: list[int], stage: _Amplify, diffusion: Network, angle: float
) -> None:
    """Append the amplify stage: its tree, or a phase on |0…0> between Hadamard gates."""
    if stage.tree:
        stage.tree.reflect(circuit, angle)
        return
    circuit.h(inputs)
    frame = identity(len(inputs))
    append_network(circuit, inputs, frame, diffusion, state_phases(len(inputs), 0, angle))
    circuit.h(inputs)
