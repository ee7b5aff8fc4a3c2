"""Oracle and amplify stage as AND trees, for an oracle that is one multi-controlled Z.

That covers one marked state, and any function that is one AND of conditions on parities, such as (a
XOR b) AND c. The wires are then simply taken to hold those parities, and the decoder gives the
variables back. That takes no gate, since the even start and diffusion look alike in every frame.

An *AND tree* gathers the AND along the couplers, flips the sign and undoes its work. For each
layout of qubits from `networks/and_layout.py`, this method yields the search built of such trees.

A *layout* gives some qubits of the device a role: an input of the AND, a clean ancilla, or idle. A
`Product` (`networks/and_gates.py`) is the tree for a layout, and writes its gates. The portfolio
calls `drafts`.

A Boolean oracle's output is written with X and Z exchanged, as if between Hadamards. Its flip is
then a sign flip, so the output is just one more input of the AND. The exception is where
`task.phased` is set, which says that solutions are marked with an angle other than π. `task.frames`
says that the profile lets wires hold XORs of variables between stages. The *even start* is |+…+>.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from groverkit.compiler.draft import Draft
from groverkit.compiler.networks.and_gates import Product
from groverkit.compiler.networks.and_layout import MOST_ANCILLAS, Layout, good_layouts
from groverkit.compiler.networks.frames import identity, independent
from groverkit.compiler.task import CompileTask


def drafts(task: CompileTask, bound: int) -> Iterator[Draft]:
    """Yield the search as trees, if its oracle has that form."""
    if (
        not task.steps
        or task.product is None
        or task.wires < 4
        or (task.phased and not task.frames)
    ):
        return
    conditions, negated = task.product
    # A wire may hold an XOR of several variables only if the profile allows frames.
    if task.frames or all(parity.bit_count() == 1 for parity, _ in conditions):
        # A phased task marks with an angle other than π. Its output rests in |0>, so it is no input
        # of the AND, but the clean qubit onto which the oracle's tree computes it.
        ancillas = min(task.ancillas, MOST_ANCILLAS) + task.phased
        for layout in good_layouts(task.device, task.wires - task.phased, ancillas):
            yield from _draft(task, layout, conditions, negated)


def _draft(
    task: CompileTask, layout: Layout, conditions: list[tuple[int, int]], negated: bool
) -> Iterator[Draft]:
    """Yield the search on one layout, or nothing if its trees cannot be built there.

    Each of `conditions` is a mask of variables and the value that their XOR must have. The oracle's
    function is their AND, or its negation if `negated`.
    """
    n, device = task.search.num_vars, task.device
    # Choose the qubit of the oracle's output, if it has one.
    output = None
    if task.phased:
        onto = {q: Product.on(device, layout, q) for q, role in layout.items() if role == "clean"}
        output = min(onto, key=lambda q: _cost(onto[q]), default=None)
    elif task.boolean:
        output = _least_missed(task, layout, output=None)
    if task.boolean and output is None:
        return
    # The diffusion is a tree on all inputs, which leaves the output alone.
    roles: Layout = layout if output is None or task.phased else {**layout, output: "idle"}
    amplify = Product.on(device, roles)
    inputs = [q for q, role in roles.items() if role == "input"]
    # With fewer conditions than variables, some inputs stay out of the oracle's tree. They go to
    # the end of `inputs`, so that `inputs[i]` is the qubit of condition i.
    for _ in range(n - len(conditions)):
        idle = _least_missed(task, layout, output)
        layout = {**layout, idle: "idle"}
        inputs.append(inputs.pop(inputs.index(idle)))
    oracle = Product.on(device, layout, output if task.phased else None)
    if oracle is None or amplify is None:
        return

    flipped = [qubit for qubit, (_, value) in zip(inputs, conditions) if not value]
    circuit = task.start(inputs, None if task.phased else output)
    for step in task.steps or ():
        oracle.append(circuit, -step.oracle_angle if negated else step.oracle_angle, flipped)
        if negated and task.boolean and not task.phased:
            circuit.z(output)  # stands for an X on the output, which negates the function
        task.end_stage(circuit)
        amplify.reflect(circuit, step.diffusion_angle)
        task.end_stage(circuit)
    # The inputs hold the conditions' parities, and then single variables that complete the basis.
    frame = independent([*(parity for parity, _ in conditions), *identity(n)], n)
    yield Draft.measuring(circuit, inputs, frame, "AND trees", rebuilt=True)


def _least_missed(task: CompileTask, layout: Layout, output: int | None) -> int:
    """Return the input qubit, other than `output`, without which the layout's AND is cheapest."""
    onto = output if task.phased else None
    inputs = [q for q, role in layout.items() if role == "input" and q != output]
    return min(inputs, key=lambda q: _cost(Product.on(task.device, {**layout, q: "idle"}, onto)))


def _cost(product: Product | None) -> float:
    return product.cost if product else math.inf
