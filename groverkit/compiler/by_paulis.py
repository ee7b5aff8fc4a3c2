"""Any search from its own gates, as Pauli rotations under one Clifford frame that is never undone.

Swaps, bridges and the CX gates of neighbouring stages all merge in that frame. Nothing is known
of the oracle but its circuit, so this suits structural oracles and users' own.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations
from typing import TYPE_CHECKING

import numpy as np
from qiskit import QuantumCircuit

from groverkit.compiler.and_gates import Product
from groverkit.compiler.and_tree import Role
from groverkit.compiler.native import moved
from groverkit.compiler.pauli_replay import Link, Replay, links
from groverkit.compiler.paulis import Pauli, Rotations, X, Z
from groverkit.compiler.plan import Draft, Plan
from groverkit.compiler.shapes import Shape, gather_costs, regions
from groverkit.logic.bits import set_bits

if TYPE_CHECKING:
    from groverkit.compiler.pauli_beam import Beam

MAX_WIRES = 20
MAX_GATES = 20_000
_LAYOUT_WORK = 60_000_000  # each is in moves tried times rotations seen
_FINAL_WORK = 200_000_000
_MOST_PARITIES = 5  # inputs of an amplify stage that is tried as a parity network


@dataclass(frozen=True)
class _Region:
    shape: Shape
    qubits: tuple[int, ...]

    @cached_property
    def links(self) -> list[Link]:
        return links(self.shape)

    @cached_property
    def tables(self) -> tuple[np.ndarray, np.ndarray]:
        scale = np.array([0, *(round(16 * g**POWER) for g in range(1, 64))], np.int16)
        return np.array(self.links, np.int64), scale[gather_costs(self.shape)]

    def moves(self, beam: Beam, place: Sequence[int], width: int, limit: int) -> list[Link] | None:
        found = beam.run(list(place), *self.tables, width, limit)
        return None if found is None else [self.links[move] for move in found]


POWER = 1.0


def drafts(plan: Plan, bound: int) -> Iterator[Draft]:
    """Yield the search routed from its most promising layouts."""
    search = plan.search
    if not plan.frames or not 0 < bound <= MAX_GATES or bound < 0.8 * search.two_qubit_gates:
        return
    spare = bool(plan.steps and search.num_vars > 4 and search.num_qubits == plan.wires)
    width = search.num_qubits + min(spare, plan.ancillas)
    if not 2 < width <= MAX_WIRES or (plan.table is not None and width <= 4):
        return
    change = _first_frame(plan, width)
    per_try = _FINAL_WORK // (bound * 40)
    for region, place in _layouts(plan, width, change):
        for amplify in _amplify_forms(plan, region, place):
            program = _program(plan, width, change, amplify)
            read = [program.clifford.image(q, Z) for q in range(search.num_vars)]
            beam = _beam(program, [], read)
            moves = region.moves(
                beam, place, min(200, max(1, per_try // len(region.links) // 3)), bound
            )
            if moves is not None:
                replay = Replay(plan.blank(), region.qubits, place)
                replay.rotations(program, moves)
                if draft := replay.measure(region.shape, read + _known(plan, program), len(read)):
                    bound = min(bound, draft.cost)
                    yield draft


def _beam(program: Rotations, also: list[Pauli], advice: list[Pauli]) -> Beam:
    from groverkit.compiler.pauli_beam import Beam

    axes = [*(rotation.axis for rotation in program.items), *also]
    return Beam([(axis.x, axis.z) for axis in axes + advice], len(axes), program.width)


def _known(plan: Plan, program: Rotations) -> list[Pauli]:
    """Return operators whose value at the end is 1 for every oracle: ancillas, and the output."""
    if not plan.steps:
        return []
    known = [program.clifford.image(q, Z) for q in range(plan.search.num_vars, program.width)]
    if plan.boolean and not plan.phased:
        known[0] = program.clifford.image(plan.search.num_vars, X).times(Pauli(0, 0), 2)
    return known


def _first_frame(plan: Plan, width: int) -> QuantumCircuit:
    """Return CX gates on the inputs that make the oracle's rotations lighter.

    They leave |+…+> as it is and commute with the amplify stage, so they only change the decoder.
    """
    change, probe = QuantumCircuit(width), Rotations(width)
    probe.add(plan.search.oracle)
    if not plan.steps or not probe.items:
        return change
    x, z = np.array([rotation.axis[:2] for rotation in probe.items], np.int64).T
    gates = list(permutations(range(plan.search.num_vars), 2))
    while gates:
        tried = [(x, z), *((x ^ (x >> c & 1) << t, z ^ (z >> t & 1) << c) for c, t in gates)]
        best = int(np.argmin([np.bitwise_count(a | b).sum() for a, b in tried]))
        if not best:
            break
        x, z = tried[best]
        change.cx(*gates[best - 1])
    return change


def _program(plan: Plan, width: int, change: QuantumCircuit, amplify: _Form) -> Rotations:
    program, steps, undo = Rotations(width), iter(plan.steps or ()), change.inverse()
    for stage in plan.search.stages:
        if stage.name == "amplify" and amplify is not None:
            _reflect(plan, program, amplify, next(steps).diffusion_angle)
        elif stage.name == "oracle":
            for part in (undo, stage.circuit, change):
                program.add(part)
        else:
            program.add(stage.circuit)
    program.add(undo)
    return program


@dataclass(frozen=True)
class _Tree:
    product: Product
    logical: dict[int, int]


_Form = _Tree | str | None
"""The amplify stage as a tree on the first layout, as "parities", or as the search has it."""


def _amplify_forms(plan: Plan, region: _Region, place: Sequence[int]) -> list[_Form]:
    if not plan.steps:
        return [None]
    n, tree = plan.search.num_vars, _tree(plan, region, place)
    if n <= 4 or (n <= _MOST_PARITIES and tree is None):
        return ["parities"]
    return [tree]


def _tree(plan: Plan, region: _Region, place: Sequence[int]) -> _Tree | None:
    n, logical = plan.search.num_vars, {region.qubits[w]: q for q, w in enumerate(place)}
    roles: dict[int, Role] = {
        qubit: "input" if q < n else "clean" if q >= plan.wires or plan.phased else "idle"
        for qubit, q in logical.items()
    }
    product = Product.on(plan.device, roles)
    return product and _Tree(product, logical)


def _reflect(plan: Plan, program: Rotations, amplify: _Form, angle: float) -> None:
    n = plan.search.num_vars
    if isinstance(amplify, _Tree):
        circuit = plan.blank()
        amplify.product.reflect(circuit, angle)
        program.add(moved(circuit, amplify.logical, program.width))
        return
    for parity in sorted(range(1, 1 << n), key=int.bit_count):
        axis = Pauli(0, 0)
        for q in set_bits(parity):
            axis = axis.times(program.clifford.image(q, X))
        program.rotate(axis, -angle / (1 << n - 1))


def _layouts(plan: Plan, width: int, change: QuantumCircuit) -> list[tuple[_Region, list[int]]]:
    """Rank layouts by a quick search through one iteration, and improve the best by exchanges."""
    probe, rng = Rotations(width), random.Random(plan.seed)
    n, run = plan.search.num_vars, plan.search.repeats[-1][0]
    probe.add(change.inverse())
    for stage in run[:-1] if plan.steps else run:
        probe.add(stage.circuit)
    probe.add(change)
    beam = _beam(probe, [probe.clifford.image(q, X) for q in range(n)], [])
    places = [_Region(*region) for region in regions(plan.device, width)[:4]]
    if plan.device.complete:
        return [(places[0], list(range(width)))]
    limit = 4 * beam.real + 10 * width
    scores: dict[tuple[int, tuple[int, ...]], int] = {}
    work = 0

    def rate(index: int, place: Sequence[int]) -> None:
        nonlocal work
        if (index, tuple(place)) not in scores:
            moves = places[index].moves(beam, place, 2, limit)
            cost = limit if moves is None else len(moves)
            work += (cost + 20) * 2 * 40 * len(places[index].links)
            if plan.steps and n > 4:
                tree = _tree(plan, places[index], place)
                cost += tree.product.cost if tree else 18 * n
            scores[index, tuple(place)] = cost

    supports = np.array([r.axis.x | r.axis.z for r in probe.items] or [0], np.int64)
    for attempt in range(60):
        index = attempt % len(places)
        if attempt < len(places) or work < _LAYOUT_WORK // 3:
            rate(index, _compact(places[index].shape, supports, rng))
    for _ in range(400):
        if work >= _LAYOUT_WORK:
            break
        index, old = rng.choice(sorted(scores, key=scores.__getitem__)[:3])
        a, b = (
            rng.choice(places[index].shape.edges)
            if rng.random() < 0.5
            else rng.sample(range(width), 2)
        )
        rate(index, [{a: b, b: a}.get(wire, wire) for wire in old])
    return [(places[i], list(place)) for i, place in sorted(scores, key=scores.__getitem__)[:3]]


def _compact(shape: Shape, supports: np.ndarray, rng: random.Random) -> list[int]:
    """Return a layout in which no exchange of two qubits brings the supports closer together."""
    sets, counts = np.unique(supports, return_counts=True)
    members, costs = sets[:, None] >> np.arange(shape.size) & 1, gather_costs(shape)
    exchanges = np.tile(np.arange(shape.size), (1 + shape.size * (shape.size - 1) // 2, 1))
    for row, (a, b) in enumerate(combinations(range(shape.size), 2), 1):
        exchanges[row, [a, b]] = b, a
    place = np.array(rng.sample(range(shape.size), shape.size))
    while best := int(np.argmin(counts @ costs[members @ (1 << place[exchanges]).T])):
        place = place[exchanges[best]]
    return [int(wire) for wire in place]
