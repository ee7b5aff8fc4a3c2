"""A search in blocks, for the methods that route each block once and put its qubits back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from qiskit import QuantumCircuit

from groverkit.compiler.plan import Draft, Plan
from groverkit.compiler.seating import Seating
from groverkit.search.stages import Stage


@dataclass(frozen=True, eq=False)
class Block:
    """Stages that are routed as one: a single stage, or two queries and the phase between them."""

    circuits: tuple[QuantumCircuit, ...]
    amplifies: bool


def blocks_of(plan: Plan) -> list[Block]:
    """Return the blocks in sequence, without an init stage that a seating replaces."""
    runs: list[list[Stage]] = []
    for stage in plan.search.stages[bool(plan.steps) :]:
        if plan.frames and runs and "phase" in (stage.name, runs[-1][-1].name):
            runs[-1].append(stage)
        else:
            runs.append([stage])
    known: dict[tuple[int, ...], Block] = {}
    blocks = (Block(tuple(s.circuit for s in run), run[0].name == "amplify") for run in runs)
    return [known.setdefault(tuple(map(id, block.circuits)), block) for block in blocks]


def worth_routing(plan: Plan, bound: int, most: int) -> bool:
    """Say whether the search's own gates, at `most` so many a stage, could beat `bound`."""
    stages = (stage for run, _ in plan.search.repeats for stage in run)
    if max(stage.circuit.num_nonlocal_gates() for stage in stages) > most:
        return False
    if plan.table is not None and plan.frames and (plan.wires <= 4 or plan.product):
        return False  # parity networks and trees leave nothing to gain here
    return bound > 0 and bound >= 0.9 * plan.search.two_qubit_gates


def assembled(
    plan: Plan,
    seating: Seating,
    blocks: Sequence[Block],
    written: Mapping[Block, QuantumCircuit],
    method: str,
) -> Draft:
    """Return the measured search. An amplify stage that is not `written` is the seating's tree."""
    tree, steps = seating.tree(plan), iter(plan.steps or ())
    circuit = seating.start(plan) if plan.steps else plan.blank()
    for block in blocks:
        if tree and block.amplifies:
            tree.reflect(circuit, next(steps).diffusion_angle)
        else:
            circuit.compose(written[block], inplace=True)
        plan.end_stage(circuit)
    inputs, n = seating.wires(plan, "input"), plan.search.num_vars
    frame = [seating.frame[wire] % (1 << n) for wire in inputs]
    return Draft.measuring(circuit, [seating.qubits[w] for w in inputs], frame, method)
