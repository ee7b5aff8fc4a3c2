"""From a request to the cheapest verified oracle."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qiskit import QuantumCircuit

from groverkit.logic import Marked
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.synthesis import portfolio
from groverkit.synthesis.circuits.blocks import resynthesised
from groverkit.synthesis.circuits.cancel import cancelled
from groverkit.synthesis.circuits.gates import Gates, cost
from groverkit.synthesis.circuits.signs import absorbed
from groverkit.synthesis.logical import logical_circuit
from groverkit.synthesis.methods import clauses
from groverkit.synthesis.optimality import optimality
from groverkit.synthesis.oracle import Oracle, Verification
from groverkit.synthesis.request import MAX_DENSE_VARS, MAX_LISTED, Request
from groverkit.synthesis.task import Task
from groverkit.synthesis.verification.check import check, is_exhaustive
from groverkit.synthesis.verification.proof import proves

_POLISH_UP_TO = 3000  # two-qubit gates
_CLOSE = 1.12  # circuits within this factor of the best are polished too


class NotApplicable(GroverkitError):
    """No circuit meets the request."""


def synthesise(request: Request) -> Oracle:
    """Run the methods, and return the cheapest circuit once it is verified."""
    names = [request.method] if request.method else list(portfolio.METHODS)
    found = []
    with progress("Synthesising the oracle", len(names) + 1) as advance:
        for name, circuits in portfolio.attempts(request.task, names):
            found += [(name, gates) for gates in circuits]
            advance()
        if not found:
            raise NotApplicable(_refusal(request))
        name, circuit = _best(request, found)
        verification = _verified(request, name, circuit)
    if not verification:
        raise GroverkitError(
            f"The method {name!r} built a wrong oracle ({verification}). This is a fault in "
            "groverkit: please report it. Another seed or method may avoid it."
        )
    ancillas = circuit.num_qubits - request.function.num_vars - request.outputs
    return Oracle(
        function=request.function,
        kind=request.kind,
        method=name,
        structural=request.structural,
        enumerated=request.enumerated,
        verification=verification,
        optimality=optimality(request.task, circuit.num_nonlocal_gates()),
        _circuit=circuit,
        _make_logical=partial(logical_circuit, request, ancillas),
    )


def _best(request: Request, found: Sequence[tuple[str, Gates]]) -> tuple[str, QuantumCircuit]:
    """Pick by two-qubit gates, then one-qubit gates, then depth, then qubits."""
    least = min(cost(gates) for _, gates in found)
    close = [(name, gates) for name, gates in found if cost(gates) <= _CLOSE * least + 1]
    close = sorted(close, key=lambda item: cost(item[1]))[: 1 + _POLISH_UP_TO // (least + 250)]
    if request.task.work and least <= _POLISH_UP_TO:
        # A proof covers the clause circuit as planned, and other tools' circuits stay theirs.
        kept = {"clauses", *portfolio.OPTIONAL}
        close = [(n, g if n in kept else _polished(g, request.task)) for n, g in close]
    least = min(cost(gates) for _, gates in close)
    circuits = [(name, request.circuit(gates)) for name, gates in close if cost(gates) == least]
    if len(circuits) > 1:
        circuits.sort(key=lambda item: (len(item[1].data), item[1].depth(), item[1].num_qubits))
    return circuits[0]


def _polished(gates: Gates, task: Task) -> Gates:
    gates = min(gates, cancelled(resynthesised(gates, task.work / 2)), key=cost)
    if task.table is None:
        return gates  # the next step evaluates the circuit on every input
    return cancelled(absorbed(gates, task.size + task.dirty, task.scaled(2000), task.seed))


def _verified(request: Request, name: str, circuit: QuantumCircuit) -> Verification:
    f = request.function
    proved = False
    if name == "clauses" and not is_exhaustive(circuit, f.num_vars):
        plan = clauses.plan(request.task)
        only_constants = not any(cube.degree for cube in plan.cubes)
        proved = only_constants and all(proves(program, f.formula) for program in plan.programs)
    return check(circuit, f, request.kind, proved=proved)


def _refusal(request: Request) -> str:
    task, method = request.task, request.method
    if task.formula is not None and method in (None, "clauses"):
        least = clauses.plan(task).ancillas
        return (
            f"This formula needs at least {least} ancillas to be built clause by clause, and the "
            f"cap is {request.ancillas}. Allow {least}, or leave the cap out."
        )
    if method:
        return (
            f"The method {method!r} does not apply to this problem with these options. Leave the "
            "method out, or see which ones apply with compare_methods (--compare)."
        )
    listed = f", or up to {MAX_LISTED:,} marked states" * isinstance(request.function, Marked)
    return (
        f"This function of {task.num_vars} variables has too many solutions and no pattern to use: "
        f"the limit for such a table is {MAX_DENSE_VARS} variables{listed}. Give the problem as a "
        "CNF, an ESOP or an expression, with structural=True (--structural)."
    )
