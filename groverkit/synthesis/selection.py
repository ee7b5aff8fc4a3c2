"""From a request to the cheapest verified oracle.

The methods run under each of a few caps on the ancillas, the *rungs*, from 0 up to the user's cap.
The best circuits of each rung are polished, and become finalists. The cheapest finalist is turned
into a Qiskit circuit, and verified.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import Gate, cost
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.synthesis import portfolio
from groverkit.synthesis.checking import revealed, verified
from groverkit.synthesis.logical import logical_circuit
from groverkit.synthesis.method import Candidate, Method
from groverkit.synthesis.optimality import optimality
from groverkit.synthesis.oracle import Oracle
from groverkit.synthesis.polishing.signs import absorbed
from groverkit.synthesis.polishing.stretches import resynthesised
from groverkit.synthesis.refusal import refusal
from groverkit.synthesis.request import Request
from groverkit.synthesis.task import Task

_POLISH_UP_TO = 3000  # two-qubit gates
_CLOSE = 1.12  # circuits within this factor of the best are polished too
_POLISH_OVERHEAD = 120  # what polishing a circuit takes beyond its size, counted in gates
_BETWEEN = 0.3  # where work is short, the part of it that the caps 1 and 2 get


class NotApplicable(GroverkitError):
    """No circuit meets the request."""


class _Entry(NamedTuple):
    """A candidate, the method that built it, and the request under whose cap it was built."""

    request: Request
    method: Method[Task]
    candidate: Candidate

    @property
    def cost(self) -> int:
        return cost(self.candidate.gates)


class _Rung(NamedTuple):
    """A request under a cap, and the methods that have a use for so many ancillas."""

    request: Request
    methods: list[Method[Task]]


def synthesise(request: Request, share: float = 1) -> Oracle:
    """Run the methods, and return the cheapest circuit once it is verified.

    With less than their whole `share` of the work, they still run under every rung.
    """
    rungs = _rungs(request)
    steps = sum(len(methods) for _, methods in rungs) + 1
    # On a bare formula one method does nearly all the work, so steps say nothing of the time left.
    counted = request.task.table is not None or request.task.cubes is not None
    with progress("Synthesising the oracle", steps if counted else None) as advance:
        finalists = _finalists(rungs, share, advance if counted else lambda: None)
        if not finalists:
            raise NotApplicable(refusal(request))
        (capped, method, candidate), circuit = _best(finalists)
        verification = verified(circuit, request.function, request.kind, candidate.evidence)
    if not verification:
        raise GroverkitError(
            f"The method {method.name!r} built a wrong oracle ({verification}). This is a fault "
            "in groverkit: please report it. Another seed or method may avoid it."
        )
    ancillas = circuit.num_qubits - request.function.num_vars - request.outputs
    return Oracle(
        function=request.function,
        kind=request.kind,
        method=method.name,
        structural=request.structural,
        enumerated=request.enumerated,
        verification=verification,
        optimality=optimality(request.task, circuit.num_nonlocal_gates()),
        _circuit=circuit,
        _make_logical=partial(logical_circuit, capped, candidate.logical, ancillas),
        ancilla_cap=request.ancillas,
        method_given=request.method is not None,
        exposure=revealed(request, candidate),
    )


def _rungs(request: Request) -> list[_Rung]:
    """Return the caps to work under, lowest first, and the methods for each.

    A search can be unlucky with more ancillas. So a request first does all that the lower caps
    among 0, 1, 2 and n would do, and can never cost more than those. The methods for formulas see
    to that themselves, and only they have a use for more than n.
    """
    task, n = request.task, request.function.num_vars
    methods = portfolio.entrants(task, request.methods)
    if task.table is None and task.cubes is None:
        return [_Rung(request, methods)]

    def most_ancillas(method: Method[Task]) -> int:
        usual = max(n, 2) if method.evaluates else task.clean
        return usual if method.most_ancillas is None else method.most_ancillas

    caps = sorted({*(min(cap, task.clean) for cap in (0, 1, 2, n)), task.clean})
    return [
        _Rung(request.capped(cap), [own for own in methods if cap <= most_ancillas(own)])
        for cap in caps
    ]


def _finalists(rungs: Sequence[_Rung], whole: float, advance: Callable[[], None]) -> list[_Entry]:
    """Return the best circuits of every rung, polished. A rung must beat those below it.

    What a rung gets of the `whole` share depends on its own cap alone, not on the rungs above it.
    """
    finalists: list[_Entry] = []
    seen: set[tuple[Gate, ...]] = set()
    least = math.inf
    for request, methods in rungs:
        found = []
        share = whole * _BETWEEN if whole < 1 and request.task.clean in (1, 2) else whole
        task = replace(request.task, work=request.task.work * share, bound=least)
        for method, candidates in portfolio.attempts(task, methods):
            for candidate in candidates:
                if tuple(candidate.gates) not in seen:
                    seen.add(tuple(candidate.gates))
                    found.append((cost(candidate.gates), _Entry(request, method, candidate)))
            advance()
        least = min([least, *(gates for gates, _ in found)])
        found.sort(key=lambda item: item[0])
        polish = task.work and least <= _POLISH_UP_TO
        most = share * _POLISH_UP_TO // (least + _POLISH_OVERHEAD) if polish else -1
        for rank, (count, entry) in enumerate(found):
            if rank <= most and count <= _CLOSE * least + 1:
                finalists.append(_polished(entry))
            elif count == least:
                finalists.append(entry)
    return finalists


def _best(finalists: Sequence[_Entry]) -> tuple[_Entry, QuantumCircuit]:
    """Pick by two-qubit gates, then one-qubit gates, then depth, then qubits."""
    least = min(entry.cost for entry in finalists)
    tied = [(e, e.request.circuit(e.candidate.gates)) for e in finalists if e.cost == least]
    if len(tied) > 1:
        tied.sort(key=lambda item: (len(item[1].data), item[1].depth(), item[1].num_qubits))
    return tied[0]


def _polished(entry: _Entry) -> _Entry:
    """Return an entry after the passes of `polishing/`."""
    if not entry.method.polished:
        return entry
    task, gates = entry.request.task, entry.candidate.gates
    gates = min(gates, cancelled(resynthesised(gates, task.work / 2)), key=cost)
    if task.table is not None:  # this step evaluates the circuit on every input
        gates = cancelled(absorbed(gates, task.size + task.dirty, task.work, task.seed))
    return entry._replace(candidate=entry.candidate._replace(gates=gates))
