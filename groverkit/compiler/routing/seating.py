"""Where a search's qubits start, for the methods that route its own gates.

In: a task, the axes of its oracle's rotations, and a function that prices a seating by routing it
quickly. Out: seatings, the cheapest first. A seating need not put one variable on each qubit.
Diffusion commutes with CX gates among the inputs that it treats alike, so a qubit may as well hold
a parity of them, and that can shorten the oracle's axes for nothing.

The first seatings are random ones, improved until no exchange brings the axes closer together. The
rest of the work goes into small changes of the best so far.

A `Seating` is thus a group of the device's qubits, and the XOR of the search's qubits that each of
them starts with. An *axis* is the Pauli string about which one of the oracle's rotations turns, and
it is cheap to route if it lies on few wires that are close together. `methods/mirrors.py` calls
`best_seatings`. `methods/swaps.py` uses the same record, with a search of its own.

`task.reflections` has a `Reflection` for each amplify stage, whose mask `aside` holds the qubits
that the stage must leave alone. A `Product` is an AND tree on the couplers, which can carry one
out. `task.frames` says that the profile lets wires hold XORs of several qubits between stages.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from groverkit.compiler.networks.and_gates import Product
from groverkit.compiler.networks.and_tree import Role
from groverkit.compiler.networks.frames import Frame, after, identity
from groverkit.compiler.networks.shapes import Shape, gather_costs, regions
from groverkit.compiler.routing.paulis import Pauli
from groverkit.compiler.task import CompileTask, Reflection
from groverkit.hardware.device import Device
from groverkit.search.block_amplitudes import groups_of

MAX_WIRES = 20  # the router's table of costs has a row for every set of wires
_SHAPES = 4  # of the device's regions, that are tried
_TRIES_A_START = 5  # one try in so many is a fresh start
_LEADERS = 8  # best seatings that are varied at first; in the end only the very best is
_COUPLED_SHARE = 0.6  # of the changes, that are between coupled wires
_CX_SHARE = 0.5  # of the changes, that add a CX where one is free
_Masks = NDArray[np.int64]


@dataclass(frozen=True)
class Seating:
    """Where the search's qubits are on the device, at the start and between stages.

    Wire i is the device's qubit `qubits[i]`, and `shape` has the couplers among the wires. It holds
    the XOR of the search's qubits in the bit mask `frame[i]`.
    """

    shape: Shape
    qubits: tuple[int, ...]
    frame: Frame

    def wires(self, task: CompileTask, role: Role, aside: int = 0) -> list[int]:
        """Return the wires of the inputs, of the clean ancillas, or of the output ("idle").

        The search's qubits in the mask `aside` are idle too.
        """
        return [wire for wire, has in enumerate(self._roles(task, aside)) if has == role]

    def _roles(self, task: CompileTask, aside: int) -> list[Role]:
        """Return each wire's role in a diffusion that leaves out the qubits in the mask `aside`.

        A wire is an "input" if its XOR has a diffused input. Otherwise it is "idle" if it has the
        output or a qubit that is left out, and "clean" if it has only ancillas in |0>.
        """
        n = task.search.num_vars
        inputs = ((1 << n) - 1) & ~aside
        idle = (1 << n if task.boolean else 0) | aside
        return ["input" if p & inputs else "idle" if p & idle else "clean" for p in self.frame]

    def some_wires(self, rng: random.Random) -> list[int]:
        """Return two wires at random, more often than not coupled ones."""
        coupled = rng.random() < _COUPLED_SHARE
        return rng.sample(rng.choice(self.shape.edges) if coupled else range(self.shape.size), 2)

    def exchanged(self, a: int, b: int) -> Seating:
        """Return the seating in which two wires hold each other's parity."""
        frame = list(self.frame)
        frame[a], frame[b] = frame[b], frame[a]
        return replace(self, frame=tuple(frame))

    def tree(self, task: CompileTask, reflection: Reflection | None) -> Product | None:
        """Return an AND tree that carries out `reflection` on this seating's qubits.

        Return None if `reflection` is None, or if no such tree can be built on these qubits.
        """
        if reflection is None:
            return None
        return _tree(task.device, tuple(zip(self.qubits, self._roles(task, reflection.aside))))

    def start(self, task: CompileTask) -> QuantumCircuit:
        """Return the init stage of a search that starts from |+…+>."""
        inputs, outputs = (
            [self.qubits[w] for w in self.wires(task, role)] for role in ("input", "idle")
        )
        circuit = task.start(inputs, outputs[0] if outputs else None)
        # `task.start` also serves methods that build the oracle as a diagonal gate, so it prepares
        # the output with X and Z exchanged: |1> for |->. The oracle's own gates flip the output, so
        # a Hadamard takes it back to the usual basis.
        for output in outputs:
            circuit.h(output)
        return circuit


@lru_cache(maxsize=4096)
def _tree(device: Device, roles: tuple[tuple[int, Role], ...]) -> Product | None:
    return Product.on(device, dict(roles))


def routed_width(task: CompileTask) -> int | None:
    """Return the number of qubits to route on, or None if it is below 3 or above `MAX_WIRES`.

    That is the width of the task's stages. A Grover search on more than three variables whose
    oracle has no ancilla gets one more qubit, if the task allows it, for the amplify stage to use.
    """
    search = task.search
    spare = bool(task.steps and search.num_vars > 3 and search.num_qubits == task.wires)
    width = task.stages[0].circuit.num_qubits + min(spare, task.ancillas)
    return width if 2 < width <= MAX_WIRES else None


def best_seatings(
    task: CompileTask, width: int, axes: Sequence[Pauli], cost: Callable[[Seating], int], tries: int
) -> list[Seating]:
    """Return seatings on `width` qubits, sorted by the function `cost`, the lowest first.

    About `tries` seatings are priced. The first are chosen so that each of `axes`, the axes of the
    oracle's rotations, lies on wires that are close together. The rest are small changes of the
    best so far.
    """
    rng, places = random.Random(task.seed), regions(task.device, width)[:_SHAPES]
    x, z = np.array([axis[:2] for axis in axes] or [(0, 0)], np.int64).T
    # Two frames to start from, each with the qubits that every axis acts on in it: the plain one,
    # and one whose free CX gates shorten the axes. The second is chosen twice as often.
    bases = {identity(width): x | z}
    gates, supports = _lightened(x, z, _free_gates(task))
    bases[after(identity(width), gates)] = supports
    scores: dict[Seating, int] = {}
    for attempt in range(max(len(places), tries // _TRIES_A_START)):
        (shape, qubits), base = places[attempt % len(places)], rng.choice([*bases, [*bases][-1]])
        place = _compact(shape, bases[base], rng)
        seating = Seating(shape, qubits, tuple(base[place.index(w)] for w in range(width)))
        scores[seating] = scores.get(seating) or cost(seating)
    # Vary one of the best seatings, chosen from fewer and fewer of them as the tries run out.
    for attempt in range(tries - len(scores)):
        ranked = sorted(scores, key=scores.__getitem__, reverse=True)[::-1]  # new equals first
        leaders = ranked[: 1 + _LEADERS * (tries - attempt) // tries]
        seating = _varied(task, rng.choice(leaders), rng)
        scores[seating] = scores.get(seating) or cost(seating)
    return sorted(scores, key=scores.__getitem__)


def _free_gates(task: CompileTask) -> list[tuple[int, int]]:
    """Return the CX gates, as control and target, that a seating may apply at no cost.

    They join inputs that are always diffused together, so they commute with every amplify stage.
    """
    groups = (
        groups_of(task.blocks, task.search.num_vars) if task.reflections and task.frames else []
    )
    return [gate for group in groups for gate in permutations(group, 2)]


def _varied(task: CompileTask, seating: Seating, rng: random.Random) -> Seating:
    """Return the seating with two random wires exchanged, or with a CX between them added.

    A CX is allowed only where it changes no stage: from a clean wire, or between two inputs that
    are always diffused together.
    """
    a, b = seating.some_wires(rng)
    asides = {reflection.aside for reflection in task.reflections}
    blocks = [seating.wires(task, "input", aside) for aside in asides]
    inputs, clean = seating.wires(task, "input"), seating.wires(task, "clean") if task.steps else []
    together = {a, b} <= {*inputs} and all((a in block) == (b in block) for block in blocks)
    if blocks and task.frames and rng.random() < _CX_SHARE and (a in clean or together):
        return replace(seating, frame=after(seating.frame, [(a, b)]))
    return seating.exchanged(a, b)


def _lightened(
    x: _Masks, z: _Masks, gates: list[tuple[int, int]]
) -> tuple[list[tuple[int, int]], _Masks]:
    """Choose greedily from the CX `gates`, so that some Pauli strings act on fewer qubits in all.

    `x` and `z` hold the strings' masks. Return the chosen gates in order, and for each string the
    mask of the qubits that it acts on after them.
    """
    chosen: list[tuple[int, int]] = []
    while True:
        # Option 0 is to stop. A CX copies X from its control to its target, and Z the other way.
        tried = [(x, z), *((x ^ (x >> c & 1) << t, z ^ (z >> t & 1) << c) for c, t in gates)]
        best = int(np.argmin([np.bitwise_count(a | b).sum() for a, b in tried]))
        if not best:
            return chosen, x | z
        x, z = tried[best]
        chosen.append(gates[best - 1])


def _compact(shape: Shape, supports: _Masks, rng: random.Random) -> list[int]:
    """Return a wire of `shape` for each qubit, so that qubits that act together sit close.

    Each of `supports` is the mask of the qubits of one Pauli string. From a random start, pairs of
    qubits are exchanged for as long as that lowers the cost of gathering all the strings.
    """
    sets, counts = np.unique(supports, return_counts=True)
    members, costs = sets[:, None] >> np.arange(shape.size) & 1, gather_costs(shape)
    # Each row is a permutation of the qubits: row 0 changes nothing, and the others swap one pair.
    exchanges = np.tile(np.arange(shape.size), (1 + shape.size * (shape.size - 1) // 2, 1))
    for row, (a, b) in enumerate(combinations(range(shape.size), 2), 1):
        exchanges[row, [a, b]] = b, a
    place = np.array(rng.sample(range(shape.size), shape.size))
    while True:
        wire_masks = members @ (1 << place[exchanges]).T  # for each string, after each exchange
        best = int(np.argmin(counts @ costs[wire_masks]))
        if best == 0:
            break
        place = place[exchanges[best]]
    return [int(wire) for wire in place]
