"""A block search for the state 1…1, as an AND tree whose untouched branches stay computed.

In a *block search*, each step diffuses only some of the inputs. An *AND tree* gathers the AND of
all inputs along the couplers, by a list of Toffoli and CX gates called its *ladder*, and flips the
sign on the few wires where it ends. If a tree takes a·b first, and a step diffuses only c and d,
then a·b can stay on its ancilla for the next query. Such a gate is *held*. The two or three inputs
that are diffused most often may stay out of the ladder, as its *inner block*.

This is one of the portfolio's methods, and `one_state.py` makes it serve other marked states:

1. `networks/block_seating.py` offers *seatings*, which put each input on a qubit of some tree, and
   say which gates of the ladder each step can hold.
2. `_rounds` finds the CX gates of each sign flip, and of each diffusion of the inner block.
3. `_written` writes each query as the ladder's missing gates, the sign flip, and the undoing of the
   gates that cannot be held. If the profile keeps the stages apart, none can be.
4. `_polished` routes the best short circuits once more, which gives a second draft of each.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from qiskit import QuantumCircuit

from groverkit.compiler.draft import Draft
from groverkit.compiler.methods.pauli_rotations import routed
from groverkit.compiler.networks.and_gates import append_step
from groverkit.compiler.networks.and_tree import TreeGate
from groverkit.compiler.networks.block_seating import TreeSeating, tree_seatings
from groverkit.compiler.networks.frames import identity, inverse
from groverkit.compiler.networks.inner_block import Round, closed_rounds, inner_rounds
from groverkit.compiler.networks.parity import append_network
from groverkit.compiler.networks.shapes import Shape, mask_of
from groverkit.compiler.networks.spectrum import state_phases
from groverkit.compiler.routing.paulis import Pauli, Rotations
from groverkit.compiler.task import CompileTask
from groverkit.compiler.used_qubits import moved
from groverkit.logic.bits import set_bits

_OFFERED = 6  # the most trees that become drafts
_POLISHED = 2  # trees that are also routed afresh as Pauli rotations
_MOST_POLISHED_GATES = 140  # on longer circuits, that router loses the tree's parallel gates
_POLISHING_WORK = 200_000  # gates, times couplers, times the beam's width
_WIDEST = 512  # the most states that that router's beam search keeps


def drafts(task: CompileTask, bound: int) -> Iterator[Draft]:
    """Yield the search on the trees that promise the least error."""
    if not task.fits_block_trees:
        return
    seatings = tree_seatings(task.device, task.blocks, task.wires, task.ancillas)
    for rank, seating in enumerate(seatings[:_OFFERED]):
        parts, frame = _written(task, seating)
        circuit, inputs = task.blank(), seating.qubits[: len(frame)]
        for part in parts:
            circuit.compose(part, inplace=True)
        found = [Draft.measuring(circuit, inputs, frame, "AND trees")]
        if rank < _POLISHED and found[0].cost <= _MOST_POLISHED_GATES and not task.always_fenced:
            found += _polished(task, seating, parts, frame, found[0].cost)
        shares = any(step.held for step in seating.steps)
        yield from (replace(d, method="AND trees", rebuilt=True, shares=shares) for d in found)


def _written(task: CompileTask, seating: TreeSeating) -> tuple[list[QuantumCircuit], list[int]]:
    """Return the search as circuits in sequence, and the frame in which it ends.

    The circuits are the init stage and then one for each step. The frame has, for the qubit of each
    input, the mask of the variables whose XOR it holds at the end.
    """
    tree, n = seating.tree, task.search.num_vars
    inputs, wires = seating.qubits[:n], tree.ladder.wires
    sign_flip = state_phases(len(wires), (1 << len(wires)) - 1, math.pi)
    ladder, rounds = _HeldLadder(tree.ladder.steps), _rounds(task, seating)

    def end_stage() -> None:
        if task.always_fenced:
            parts[-1].barrier()

    parts = [task.blank()]
    parts[0].h(inputs)
    for output in seating.qubits[n:]:  # in the basis where the oracle is diagonal
        parts[0].x(output)
    end_stage()
    for step, networks in zip(seating.steps, rounds):
        parts.append(circuit := task.blank())
        # The query: complete the ladder, flip the sign, and undo what this step cannot hold.
        ladder.hold(circuit, range(len(ladder.steps)))
        append_network(circuit, wires, networks.start, networks.query, sign_flip)
        ladder.hold(circuit, step.held)
        end_stage()
        # The diffusion: an AND tree of its own, or for the inner block a parity network.
        if step.product:
            step.product.reflect(circuit, math.pi)
        else:
            size = len(tree.inner)
            zero_flip = state_phases(size, state=0, angle=math.pi)
            circuit.h(tree.inner)
            append_network(circuit, tree.inner, identity(size), networks.diffusion, zero_flip)
            circuit.h(tree.inner)
        end_stage()
    ladder.hold(parts[-1], ladder.may_stay_done(inputs))

    # Only the inner block ends as XORs. Its masks count the ladder's wires; make them count inputs.
    frame = dict(zip(inputs, identity(n)))
    for qubit, parity in zip(tree.inner, rounds[-1].end):
        frame[qubit] = mask_of(inputs.index(wires[i]) for i in set_bits(parity))
    return parts, list(frame.values())


def _rounds(task: CompileTask, seating: TreeSeating) -> list[Round]:
    """Return, for each step, the CX networks on the wires where the ladder ends."""
    shape = Shape.of(task.device.neighbours, seating.tree.ladder.wires)
    any_angle = task.device.profile.any_angle
    if seating.tree.inner:
        return inner_rounds(shape, [step.product is None for step in seating.steps], any_angle)
    return closed_rounds(shape, len(task.blocks), any_angle)


def _polished(
    task: CompileTask,
    seating: TreeSeating,
    parts: Sequence[QuantumCircuit],
    frame: Sequence[int],
    gates: int,
) -> list[Draft]:
    """Route the circuits `parts` afresh as Pauli rotations, and return that draft if there is one.

    This merges the CX gates of neighbouring stages. `parts` and `frame` come from `_written`, and
    `gates` is their number of two-qubit gates, at about which the router gives up.
    """
    qubits = tuple(seating.tree.layout)
    wires, shape = {q: w for w, q in enumerate(qubits)}, Shape.of(task.device.neighbours, qubits)
    program = Rotations(len(qubits))
    for part in parts:
        program.fence()
        program.add(moved(part, wires, len(qubits)))
    # Each variable is the XOR of some wires at the end, so it is read by a product of their Zs.
    variables = (mask_of(wires[seating.qubits[i]] for i in set_bits(row)) for row in inverse(frame))
    read = [program.clifford.before(Pauli(0, variable)) for variable in variables]
    breadth = min(_WIDEST, _POLISHING_WORK // (gates * len(shape.edges)))
    draft = routed(task, shape, qubits, program, read, breadth, gates)
    return [draft] if draft else []


class _HeldLadder:
    """Writes a ladder's gates, forwards or undone, so that just the wanted ones are done.

    `done` has the indices of the `steps` that are done now. `_written` caches, for a set of
    indices, the circuit that does those steps and the circuit that undoes them.
    """

    def __init__(self, steps: Sequence[TreeGate]) -> None:
        self.steps, self.done = steps, frozenset[int]()
        self._written: dict[frozenset[int], tuple[QuantumCircuit, QuantumCircuit]] = {}

    def hold(self, circuit: QuantumCircuit, wanted: Collection[int]) -> None:
        """Append gates to `circuit` after which just the steps with the indices `wanted` are done.

        `wanted` must either include all steps that are done now, or be a subset of them.
        """
        if changed := self.done.symmetric_difference(wanted):
            if changed not in self._written:
                forward = QuantumCircuit(circuit.qubits)
                for i in sorted(changed):
                    append_step(forward, *self.steps[i])
                self._written[changed] = forward, forward.inverse()
            doing, undoing = self._written[changed]
            circuit.compose(undoing if changed <= self.done else doing, inplace=True, copy=False)
        self.done = frozenset(wanted)

    def may_stay_done(self, measured: Collection[int]) -> list[int]:
        """Return the indices of the steps that may stay done when these qubits are measured.

        A step must be undone if its target is measured, or if it shares a qubit with an earlier
        step that must be undone.
        """
        changed: set[int] = set()
        found = []
        for i in sorted(self.done):
            _, wires = self.steps[i]
            if wires[-1] in measured or not changed.isdisjoint(wires):
                changed.update(wires)
            else:
                found.append(i)
        return found
