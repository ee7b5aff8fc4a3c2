"""Searches for one marked state all get the same two-qubit gates, on the same qubits.

The compiler's choices depend on small things, such as whether two rotations add up or cancel. So
two marked states would get circuits of different lengths, and a comparison of their results would
be unfair. Instead, every such search is compiled as the search for 1…1, and then given its state.

The real oracle is that of 1…1 between X gates on the inputs where the state has a 0. Diffusion and
the even start do not notice such gates, so the real search is the one for 1…1 between them too.
`lowering/flips.py` moves them through the circuit until they cancel. They leave behind the signs of
the oracle's rotations, and that is where the state shows. It is not written in at the end, so noise
cannot leak it into the outcome.

`portfolio.py` takes both steps: `for_all_ones` before it tries the methods, and `for_state` on the
draft that wins.
"""

from __future__ import annotations

import copy
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from qiskit import QuantumCircuit

from groverkit.compiler.draft import Draft
from groverkit.compiler.lowering.flips import ON_TOFFOLI_TARGETS, between_flips
from groverkit.compiler.lowering.transpiler import lowerings, with_fused_turns
from groverkit.compiler.methods import level_three
from groverkit.compiler.networks.frames import inverse
from groverkit.compiler.networks.shapes import mask_of
from groverkit.compiler.prediction import PlacedGate, steps_of
from groverkit.compiler.task import CompileTask
from groverkit.compiler.used_qubits import measured_qubits
from groverkit.logic import Marked
from groverkit.logic.function import default_names
from groverkit.search.marker import Marker, synthesise


def for_all_ones(task: CompileTask) -> CompileTask:
    """Return the task of the same search with 1…1 as its marked state."""
    search, kit = copy.copy(task.search), task.search._plain_kit
    source = kit.marker.source
    assert source is not None
    marker = _all_ones(search.num_vars, source.kind, source.ancillas, source.ancilla_cap)
    search._plain_kit = type(kit)(marker, kit.items)
    # Plan the copy's iterations again, now that its kit has the new oracle.
    search._set_iterations(search._given)
    return replace(task, search=search)


@lru_cache(maxsize=64)
def _all_ones(num_vars: int, kind: str, ancillas: int, cap: int | None) -> Marker:
    """Return the oracle that marks 1…1, of the same kind and ancilla limits as the real one."""
    function = Marked(default_names(num_vars), frozenset([(1 << num_vars) - 1]))
    oracle = synthesise(function, kind, ancillas=ancillas, effort="fast")
    return Marker.of(replace(oracle, ancilla_cap=cap))


def for_state(draft: Draft, task: CompileTask, state: int) -> Draft:
    """Turn `draft`, a native circuit of the search for 1…1, into the search for `state`.

    X gates are best absorbed at the targets of Toffoli gates, and those can be recognised only in
    the gates that the method wrote (`draft.unlowered`). So if there are any, the X gates are put
    into that circuit, and it is lowered to native gates again. The result is used only if it has
    the same two-qubit gates as the draft. In all other cases the X gates are put into the native
    circuit.
    """
    if draft.unlowered is not None and draft.unlowered.count_ops().keys() & ON_TOFFOLI_TARGETS:
        for lowered in lowerings(_flipped(draft.unlowered, draft, task, state), task.device):
            circuit = _with_cz_as_in(draft.circuit, lowered)
            if _skeleton(circuit) == _skeleton(draft.circuit):
                return replace(draft, circuit=circuit, rebuilt=True)
    circuit = with_fused_turns(_flipped(draft.circuit, draft, task, state), task.device)
    return replace(draft, circuit=circuit, rebuilt=True)


def _with_cz_as_in(model: QuantumCircuit, circuit: QuantumCircuit) -> QuantumCircuit:
    """Return `circuit` with the qubits of its i-th CZ in the same order as in that of `model`.

    A CZ is symmetric, so this changes nothing but lets the two circuits be compared gate by gate.
    """
    result, twins = circuit.copy_empty_like(), (gate for gate in model.data if gate.name == "cz")
    for gate in circuit.data:
        twin = next(twins, gate) if gate.name == "cz" else gate
        result._append(twin if twin.qubits == gate.qubits[::-1] else gate)
    return result


def _skeleton(circuit: QuantumCircuit) -> list[PlacedGate]:
    """Return the name and qubits of each instruction that acts on more than one qubit."""
    return [(name, qubits) for name, qubits in steps_of(circuit) if qubits[1:]]


def _flipped(
    circuit: QuantumCircuit, draft: Draft, task: CompileTask, state: int
) -> QuantumCircuit:
    """Return `circuit`, one of the draft's two, with the X gates that make it find `state`.

    As a rule, X gates are added before the measurements and moved to the start, where the even
    state absorbs them. A measured qubit holds an XOR of variables, and gets an X if that XOR
    differs between 1…1 and `state`. But if the profile keeps the stages apart, each stage returns
    its qubits to their places. The X gates then go around each oracle stage, and the other stages
    stay as they are. Qiskit's circuits do not return their qubits, so they take the first way.
    """
    differing = state ^ ((1 << task.search.num_vars) - 1)  # the variables that are 0 in the state
    parities = inverse([mask_of(row) for row in draft.decoder.rows])  # held by each measured qubit
    qubits = [
        circuit.qubits[qubit]
        for qubit, parity in zip(measured_qubits(circuit), parities)
        if (parity & differing).bit_count() % 2
    ]
    if task.frames or draft.method == level_three.NAME:
        gates = between_flips(circuit.data, (), qubits)
    else:
        # A barrier ends each stage, so the barriers tell which gates belong to an oracle.
        barriers = (i + 1 for i, gate in enumerate(circuit.data) if gate.name == "barrier")
        names, gates = (*(stage.name for stage in task.stages), "measurement"), []
        for name, (start, end) in zip(names, pairwise((0, *barriers, None)), strict=True):
            around = qubits if name == "oracle" else ()
            gates += between_flips(circuit.data[start:end], around, around)
    result = circuit.copy_empty_like()
    for gate in gates:
        result._append(gate)
    return result
