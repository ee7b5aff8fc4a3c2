"""Qiskit's level 3: the circuit to beat, and the router of searches too wide for the others."""

from __future__ import annotations

from collections.abc import Iterator

from qiskit import QuantumCircuit

from groverkit.compiler.decoder import Decoder
from groverkit.compiler.native import level_three
from groverkit.compiler.plan import Draft, Plan

_WORK = 12_000  # two-qubit gates routed in all further attempts
_MOST_SEEDS = 24


def baseline(plan: Plan) -> Draft:
    """Return Qiskit's circuit for the search, at the plan's seed."""
    return _draft(plan, level_three(_circuit(plan), plan.device, plan.seed))


def further_drafts(plan: Plan, bound: int) -> Iterator[Draft]:
    """Yield Qiskit's circuits at other seeds, while one of them could still win."""
    circuit, logical = _circuit(plan), plan.search.two_qubit_gates
    if plan.device.complete or bound <= logical:
        return
    seeds = min(_MOST_SEEDS, _WORK // bound)
    for seed in range(plan.seed + 1, plan.seed + 1 + seeds):
        draft = _draft(plan, level_three(circuit, plan.device, seed))
        yield draft
        if draft.cost > 1.3 * bound:
            return


def _circuit(plan: Plan) -> QuantumCircuit:
    search = plan.search
    if plan.frames:
        return search.circuit
    circuit = search.circuit.copy_empty_like()
    for stage in search.stages:
        circuit.compose(stage.circuit, inplace=True)
        circuit.barrier()
    circuit.measure(range(search.num_vars), range(search.num_vars))
    return circuit


def _draft(plan: Plan, circuit: QuantumCircuit) -> Draft:
    return Draft(circuit, Decoder.identity(plan.search.num_vars), "Qiskit's level 3")
