"""Both stages as AND trees, for an oracle that is one multi-controlled Z in some frame."""

from __future__ import annotations

import math
from collections.abc import Iterator

from groverkit.compiler.and_gates import Product
from groverkit.compiler.and_layout import Layout, good_layouts
from groverkit.compiler.frames import identity, independent
from groverkit.compiler.plan import Draft, Plan

_MOST_ANCILLAS = 3  # more save at most two gates a stage, and make noisy simulation slow


def drafts(plan: Plan, bound: int) -> Iterator[Draft]:
    """Yield the search as trees, if its oracle has that form."""
    if plan.product is None or plan.wires < 4 or (plan.phased and not plan.frames):
        return
    conditions, negated = plan.product
    if plan.frames or all(parity.bit_count() == 1 for parity, _ in conditions):
        # Where the output rests in |0>, it is the ancilla at the top of the oracle's tree.
        ancillas = min(plan.ancillas, _MOST_ANCILLAS) + plan.phased
        for layout in good_layouts(plan.device, plan.wires - plan.phased, ancillas):
            yield from _draft(plan, layout, conditions, negated)


def _draft(
    plan: Plan, layout: Layout, conditions: list[tuple[int, int]], negated: bool
) -> Iterator[Draft]:
    n, device = plan.search.num_vars, plan.device
    output = None
    if plan.phased:
        onto = {q: Product.on(device, layout, q) for q, role in layout.items() if role == "clean"}
        output = min(onto, key=lambda q: _cost(onto[q]), default=None)
    elif plan.boolean:
        output = _least_missed(plan, layout, None)
    if plan.boolean and output is None:
        return
    roles: Layout = layout if output is None or plan.phased else {**layout, output: "idle"}
    amplify = Product.on(device, roles)
    inputs = [q for q, role in roles.items() if role == "input"]
    for _ in range(n - len(conditions)):
        idle = _least_missed(plan, layout, output)
        layout = {**layout, idle: "idle"}
        inputs.append(inputs.pop(inputs.index(idle)))
    oracle = Product.on(device, layout, output if plan.phased else None)
    if oracle is None or amplify is None:
        return

    flipped = [qubit for qubit, (_, value) in zip(inputs, conditions) if not value]
    circuit = plan.start(inputs, None if plan.phased else output)
    for step in plan.steps or ():
        oracle.append(circuit, -step.oracle_angle if negated else step.oracle_angle, flipped)
        if negated and plan.boolean and not plan.phased:
            circuit.z(output)
        plan.end_stage(circuit)
        amplify.reflect(circuit, step.diffusion_angle)
        plan.end_stage(circuit)
    frame = independent([*(parity for parity, _ in conditions), *identity(n)], n)
    yield Draft.measuring(circuit, inputs, frame, "AND trees")


def _least_missed(plan: Plan, layout: Layout, output: int | None) -> int:
    """Return the input without which the AND of the others is cheapest."""
    onto = output if plan.phased else None
    inputs = [q for q, role in layout.items() if role == "input" and q != output]
    return min(inputs, key=lambda q: _cost(Product.on(plan.device, {**layout, q: "idle"}, onto)))


def _cost(product: Product | None) -> float:
    return product.cost if product else math.inf
