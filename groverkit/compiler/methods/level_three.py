"""Qiskit's level 3: the circuit to beat, and the router of searches too wide for the others.

Qiskit's transpiler is run at optimisation level 3 on the whole search. The portfolio calls
`baseline` first, for the circuit that Qiskit gives as it is. It calls `further_drafts` last, which
tries to get more out of Qiskit: by other random seeds, by stages without the work that a block
search's queries share, or by a cheaper diffusion on spare qubits.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qiskit import ClassicalRegister, QuantumCircuit, transpile

from groverkit.compiler.decoder import Decoder
from groverkit.compiler.draft import Draft
from groverkit.compiler.lowering.transpiler import in_native_gates, level_three
from groverkit.compiler.networks.and_gates import Product
from groverkit.compiler.networks.and_tree import Role
from groverkit.compiler.networks.shapes import regions
from groverkit.compiler.task import CompileTask
from groverkit.compiler.used_qubits import active_qubits, moved
from groverkit.search.base import check_gates
from groverkit.search.stages import Stage

NAME = "Qiskit's level 3"
_WORK = 12_000  # two-qubit gates routed in all further attempts
_MOST_SEEDS = 24  # further attempts, however small the circuit is
_HOPELESS = 1.3  # times the fewest gates so far: no other seed will make up for that


def baseline(task: CompileTask) -> Draft:
    """Return Qiskit's circuit for the search, at the task's seed."""
    return _draft(task, _circuit(task, task.search.stages), task.seed)


def further_drafts(task: CompileTask, bound: int) -> Iterator[Draft]:
    """Yield more of Qiskit's circuits. `bound` is the fewest two-qubit gates found so far."""
    # Where all qubits are coupled there is nothing to route, but spare qubits help the diffusion.
    if task.device.complete and task.steps and task.search.num_vars > 3:
        if task.wires + task.ancillas > task.search.num_qubits and bound <= _WORK:
            yield _draft(task, _circuit(task, _with_trees(task)), task.seed)
        return
    if task.blocks:  # the stages differ from the baseline's, so one attempt is always due
        seeds = 1 if task.device.complete else max(1, min(_MOST_SEEDS, _WORK // (bound + 1)))
    elif task.device.complete or bound <= task.gates:
        return  # nothing to route, or the best draft already costs no more than the unrouted search
    else:
        seeds = min(_MOST_SEEDS, _WORK // bound)
    circuit = _circuit(task, task.stages)
    for seed in range(task.seed + 1, task.seed + 1 + seeds):
        draft = _draft(task, circuit, seed)
        yield draft
        if draft.cost > _HOPELESS * bound:
            return


def _with_trees(task: CompileTask) -> list[Stage]:
    """Return the stages with each diffusion built anew, as an AND tree that uses the spare qubits.

    All qubits of the device must be coupled. The other stages are only widened. Stages that shared
    one circuit object still do.
    """
    width, reflections = task.wires + task.ancillas, iter(task.reflections)
    roles: dict[int, Role] = dict.fromkeys(range(task.search.num_vars), "input")
    tree = Product.on(task.device, roles | dict.fromkeys(range(task.wires, width), "clean"))
    assert tree is not None
    known: dict[int, QuantumCircuit] = {}
    for name, own in task.stages:
        angle = next(reflections).angle if name == "amplify" else None
        if id(own) not in known:
            known[id(own)] = circuit = QuantumCircuit(width)
            if angle is None:
                circuit.compose(own, range(own.num_qubits), inplace=True)
            else:
                tree.reflect(circuit, angle)
    return [Stage(name, known[id(own)]) for name, own in task.stages]


def _circuit(task: CompileTask, stages: Sequence[Stage]) -> QuantumCircuit:
    """Join the stages into one measured circuit, with barriers between them where they are due."""
    check_gates(task.search.gates)
    circuit, n = stages[0].circuit.copy_empty_like("search"), task.search.num_vars
    for stage in stages:
        circuit.compose(stage.circuit, inplace=True, copy=False)
        task.end_stage(circuit)
    circuit.add_register(ClassicalRegister(n, "meas"))
    circuit.measure(range(n), range(n))
    return circuit


def _draft(task: CompileTask, circuit: QuantumCircuit, seed: int) -> Draft:
    """Transpile the circuit at one seed, within the number of qubits that the task allows."""
    native = level_three(circuit, task.device, seed)
    if len(active_qubits(native)) > task.most_qubits:
        native = _confined(task, circuit, seed)
    decoder = Decoder.identity(task.search.num_vars)
    # Even from whole queries, Qiskit cancels some of the work that they share.
    return Draft(native, decoder, NAME, shares=task.shares)


def _confined(task: CompileTask, circuit: QuantumCircuit, seed: int) -> QuantumCircuit:
    """Return Qiskit's circuit on no more qubits than the oracle's cap allows."""
    shape, qubits = regions(task.device, task.most_qubits)[0]
    routed = transpile(
        circuit,
        basis_gates=["u", "cx"],
        coupling_map=[list(way) for edge in shape.edges for way in (edge, edge[::-1])],
        optimization_level=3,
        seed_transpiler=seed,
    )
    placed = moved(routed, dict(enumerate(qubits)), task.device.num_qubits)
    return in_native_gates(placed, task.device)
