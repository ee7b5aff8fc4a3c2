"""A search in sections, for the methods that route each section once and put its qubits back.

`sections_of` cuts a search into sections: as a rule, one for each stage. Stages that repeat are the
same `Section`, so a method routes the oracle once however many queries there are. `assembled` takes
the routed sections and joins them into a measured draft.

`methods/mirrors.py` and `methods/swaps.py` work in this way, and first ask `worth_routing` whether
to try at all. Every routed section starts and ends in the same *seating*, which says where on the
device the search's qubits are (`seating.py`). That is why one routing of a section can be repeated.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from qiskit import QuantumCircuit

from groverkit.compiler.draft import Draft
from groverkit.compiler.networks.and_gates import Product
from groverkit.compiler.networks.and_tree import Role
from groverkit.compiler.networks.block_seating import tree_seatings
from groverkit.compiler.routing.seating import Seating
from groverkit.compiler.sharing import Diffusion, Split, held_stages
from groverkit.compiler.task import CompileTask, Reflection
from groverkit.compiler.used_qubits import active_qubits
from groverkit.search.stages import Stage

_LEAST_SHARE = 0.9  # of a search's own gates, that is left after routing at the very best


@dataclass(frozen=True, eq=False)
class Section:
    """Stages that are routed as one: a single stage, or two queries and the phase between them.

    `circuits` has the circuit of each stage. `amplifies` says that this is an amplify stage. If
    that reflects about |+…+>, its `reflection` describes it, so that it can be built anew instead.
    """

    circuits: tuple[QuantumCircuit, ...]
    amplifies: bool
    reflection: Reflection | None


def sections_of(task: CompileTask) -> list[Section]:
    """Return the search's sections in the order in which they run.

    For a Grover-like search the init stage is left out, since `Seating.start` writes it anew. If
    the profile allows frames, a "phase" stage joins the queries before and after it in one section.
    Such a stage occurs where solutions are marked by an angle other than π: a query computes the
    output qubit, the "phase" stage turns it, and a second query undoes the first.
    """
    runs: list[list[Stage]] = []
    for stage in task.stages[1:] if task.steps else task.stages:
        if task.frames and runs and "phase" in (stage.name, runs[-1][-1].name):
            runs[-1].append(stage)
        else:
            runs.append([stage])
    # Stages that repeat share their circuit objects, so the circuits' ids identify a section.
    known: dict[tuple[int, ...], Section] = {}
    sections, reflections = [], iter(task.reflections)
    for run in runs:
        circuits, amplifies = tuple(stage.circuit for stage in run), run[0].name == "amplify"
        section = Section(circuits, amplifies, next(reflections, None) if amplifies else None)
        sections.append(known.setdefault(tuple(map(id, circuits)), section))
    return sections


def worth_routing(task: CompileTask, bound: int, most: int) -> bool:
    """Say whether routing the search's own gates could take fewer two-qubit gates than `bound`.

    The answer is also no if some stage has more than `most` two-qubit gates, or if the search is of
    a kind that parity networks or AND trees already serve well.
    """
    stages = (stage for run, _ in task.search.repeats for stage in run)
    if max(stage.circuit.num_nonlocal_gates() for stage in stages) > most:
        return False
    # `task.steps` is set only for a Grover-like search, which starts in |+…+> and diffuses all
    # inputs each time. `task.table` is set if the oracle may be rebuilt from its truth table, and
    # `task.product` if its function is a single AND of conditions, or the negation of one.
    # `task.wires` counts the inputs and the output, and `task.ancillas` the other usable qubits.
    tabled = task.frames and task.steps and task.table is not None
    if tabled and (task.wires <= 4 or (task.product and task.ancillas)):
        return False  # parity networks and trees leave nothing to gain here
    # A block search for one marked state is left to `methods/held_trees.py`, if its AND tree can be
    # placed on the device. That method *holds* ANDs on ancillas from one query to the next.
    held = task.fits_block_trees and task.ancillas
    if held and tree_seatings(task.device, task.blocks, task.wires, task.ancillas):
        return False
    return bound > 0 and bound >= _LEAST_SHARE * task.gates


def assembled(
    task: CompileTask,
    seating: Seating,
    sections: Sequence[Section],
    written: Mapping[Section, QuantumCircuit],
    method: str,
) -> Draft:
    """Join the routed `sections` into a measured draft, labelled with the name `method`.

    `written` has the routed circuit of each section, which starts and ends in `seating`. An amplify
    stage that is missing from it is built as an AND tree on the seating's qubits. The queries of a
    block search must be given in full. If the profile allows frames, the work that they can share
    is removed here, after routing (see `sharing.py`).
    """
    circuit, known = seating.start(task) if task.steps else task.blank(), dict(written)
    for section in sections:
        if section not in known and section.reflection:
            known[section] = _reflected(task, seating, section.reflection)
    inputs, n = seating.wires(task, "input"), task.search.num_vars
    measured = [seating.qubits[wire] for wire in inputs]
    stages = [known[section] for section in sections]
    shares = False
    if task.blocks and task.frames:
        # A block search's sections are the init stage, and then a query and a diffusion in turn.
        split, diffusions = Split.of(stages[1]), sections[2::2]
        steps = {d: _step(task, seating, split, d, known[d]) for d in dict.fromkeys(diffusions)}
        shortened = held_stages(split, [steps[d] for d in diffusions], measured, circuit.num_qubits)
        stages[1:] = [stage.circuit for stage in shortened]
        shares = any(step.held for step in steps.values())
    for stage in stages:
        circuit.compose(stage, inplace=True)
        task.end_stage(circuit)
    # Drop the ancillas from each wire's XOR, since they are 0.
    frame = [seating.frame[wire] % (1 << n) for wire in inputs]
    return replace(Draft.measuring(circuit, measured, frame, method), shares=shares)


def _reflected(task: CompileTask, seating: Seating, reflection: Reflection) -> QuantumCircuit:
    """Return a diffusion as an AND tree on the seating's qubits, where one is known to fit."""
    circuit, tree = task.blank(), seating.tree(task, reflection)
    assert tree is not None
    tree.reflect(circuit, reflection.angle)
    return circuit


def _step(
    task: CompileTask, seating: Seating, split: Split, section: Section, whole: QuantumCircuit
) -> Diffusion:
    """Return the cheaper of two ways to do the diffusion `section` of a block search.

    `split` is the routed oracle, whose outer gates may be *held*: left done across a diffusion that
    does not touch their qubits. One way is the circuit `whole`, which may use any ancilla. The
    other is an AND tree that keeps off the ancillas with held work, so that the queries become
    shorter.
    """
    options = [split.step(whole, split.held(active_qubits(whole)))]
    if section.reflection:
        inputs, clean = (
            {seating.qubits[wire] for wire in seating.wires(task, role, section.reflection.aside)}
            for role in ("input", "clean")
        )
        held = split.held(inputs)
        roles: dict[int, Role] = dict.fromkeys(seating.qubits, "idle")
        roles |= {
            q: "input" if q in inputs else "clean"
            for q in sorted(inputs | clean - split.wires(held))
        }
        if tree := Product.on(task.device, roles):
            circuit = task.blank()
            tree.reflect(circuit, section.reflection.angle)
            options.append(split.step(circuit, held))
    return min(options, key=lambda option: option.gates)
