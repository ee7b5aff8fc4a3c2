"""Any search from its own gates: each stage is routed up to its middle, and then mirrored.

The mirror image returns every qubit to its place, so one routing serves all iterations. Nothing is
known of the oracle but its circuit, so this suits structural oracles and users' own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING

from qiskit import QuantumCircuit

from groverkit.compiler.folding import fold
from groverkit.compiler.pauli_replay import Link, Replay
from groverkit.compiler.plan import Draft, Plan
from groverkit.compiler.seating import Seating, beam_of, best_seatings, routed_width
from groverkit.search.stages import Stage

if TYPE_CHECKING:
    from groverkit.compiler.pauli_beam import Beam

MAX_STAGE_GATES = 4000
_SEATING_WORK = 250_000  # each is in rotations, times couplers, times the beam's width
_FINAL_WORK = 150_000
_QUICK = 3
_FINALISTS = 5


class _Block:
    """Stages that are folded as one."""

    def __init__(self, stages: Sequence[Stage], width: int) -> None:
        self.stages, self.width = stages, width
        self.amplifies = stages[0].name == "amplify"

    @cached_property
    def folded(self):
        return fold((stage.circuit for stage in self.stages), self.width)

    @cached_property
    def beam(self) -> Beam:
        return beam_of([item.axis for item in self.folded.items], self.width)

    def route(self, seating: Seating, width: int) -> list[Link] | None:
        return seating.route(self.beam, width, self.limit)

    @property
    def limit(self) -> int:
        return (len(self.folded.items) + 2) * self.width

    def written(self, plan: Plan, seating: Seating, moves: list[Link]) -> QuantumCircuit:
        replay, items = Replay(plan.blank(), seating.qubits, seating.frame), self.folded.items
        order = replay.rotations(items, moves)
        replay.flip(self.folded.flip)
        for move, done in zip((*moves[::-1], None), order[::-1]):
            for i in done[::-1]:
                if i < self.folded.outer:
                    replay.rotate(items[i].axis, -items[i].angle)
            if move:
                replay.link(move)
        return replay.circuit


def drafts(plan: Plan, bound: int) -> Iterator[Draft]:
    """Yield the search routed from its most promising seatings."""
    width = routed_width(plan)
    if width is None or not worth_routing(plan, bound):
        return
    blocks = _blocks(plan, width)
    finalists = seatings(plan, width)[: 1 if plan.device.complete else _FINALISTS]
    for seating in finalists:
        tree, steps = seating.tree(plan), iter(plan.steps or ())
        circuit = seating.start(plan) if plan.steps else plan.blank()
        routed = [block for block in dict.fromkeys(blocks) if not (tree and block.amplifies)]
        size = sum(len(block.folded.items) for block in routed) * len(seating.shape.edges)
        beam = min(256, max(_QUICK, _FINAL_WORK // (size + 1)))
        written = {}
        for block in routed:
            found = [m for w in (_QUICK, beam) if (m := block.route(seating, w)) is not None]
            if found:
                written[block] = block.written(plan, seating, min(found, key=len))
        if len(written) < len(routed):
            continue
        for block in blocks:
            if tree and block.amplifies:
                tree.reflect(circuit, next(steps).diffusion_angle)
            else:
                circuit.compose(written[block], inplace=True)
            plan.end_stage(circuit)
        inputs, n = seating.wires(plan, "input"), plan.search.num_vars
        frame = [seating.frame[wire] % (1 << n) for wire in inputs]
        yield Draft.measuring(
            circuit, [seating.qubits[w] for w in inputs], frame, "mirrored stages"
        )


def worth_routing(plan: Plan, bound: int) -> bool:
    """Say whether routing the search's own gates could beat `bound`, in reasonable time."""
    stages = (stage for run, _ in plan.search.repeats for stage in run)
    if max(stage.circuit.num_nonlocal_gates() for stage in stages) > MAX_STAGE_GATES:
        return False
    if plan.table is not None and plan.wires <= 4 and plan.frames:
        return False  # parity networks leave nothing to gain here
    return bound > 0 and bound >= 0.9 * plan.search.two_qubit_gates


def _blocks(plan: Plan, width: int) -> list[_Block]:
    """Return the search in blocks, without an init stage that the seating replaces."""
    known: dict[tuple[int, ...], _Block] = {}
    stages = list(enumerate(plan.search.stages))[bool(plan.steps) :]
    blocks = []
    for _, group in groupby(
        stages, lambda s: (plan.frames and s[1].name in ("oracle", "phase")) or -1 - s[0]
    ):
        run = [stage for _, stage in group]
        blocks.append(known.setdefault(tuple(id(s.circuit) for s in run), _Block(run, width)))
    return blocks


def seatings(plan: Plan, width: int) -> list[Seating]:
    """Return seatings by what a quick routing of the first iteration costs from them."""
    if "seatings" not in plan.memo:
        blocks = _blocks(plan, width)
        first = blocks[: 1 + next((i for i, b in enumerate(blocks) if b.amplifies), len(blocks))]
        probed = [block for block in first if not (plan.steps and block.amplifies)]
        axes = [item.axis for block in probed for item in block.folded.items]

        def cost(seating: Seating) -> int:
            tree = seating.tree(plan)
            routes = ((b, b.route(seating, _QUICK)) for b in (probed if tree else first))
            return sum(2 * (b.limit if m is None else len(m)) for b, m in routes) + (
                tree.cost if tree else 0
            )

        tries = min(8 * width**2, _SEATING_WORK * 3 // (_QUICK * width * (len(axes) + 10)))
        plan.memo["seatings"] = best_seatings(
            plan, width, axes, cost, 3 if plan.device.complete else tries
        )
    return plan.memo["seatings"]
