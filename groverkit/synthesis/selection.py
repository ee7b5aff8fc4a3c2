"""From a request to the cheapest verified oracle.

`build.py` calls `synthesise` with a user's checked `Request`, and gets the `Oracle`. The steps are:

1. `_rungs` lists a few caps on the ancillas, the *rungs*, from 0 up to the user's cap. For a table
   of 6 variables and a cap of 4, they are 0, 1, 2 and 4.
2. `_finalists` runs the methods under each rung in turn. It *polishes* the best circuits of each,
   which means running the passes of `polishing/` that take out further two-qubit gates.
3. `_best` picks the cheapest of those finalists, and turns it into a Qiskit circuit.
4. That circuit is verified against the function.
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

_POLISH_UP_TO = 3000  # two-qubit gates: of the best circuit, and of the others of a rung together
_CLOSE = 1.12  # circuits within this factor of the best are polished too
_POLISH_OVERHEAD = 120  # what polishing a circuit takes beyond its size, counted in gates
_LOW_CAP_SHARE = 0.3  # if a request has only a share of the work, the caps 1 and 2 get this of it


class NotApplicable(GroverkitError):
    """No circuit meets the request."""


class _Entry(NamedTuple):
    """A candidate, the method that built it, and the request under whose cap it was built."""

    request: Request
    method: Method[Task]
    candidate: Candidate

    @property
    def cost(self) -> int:
        """The number of two-qubit gates."""
        return cost(self.candidate.gates)


class _Rung(NamedTuple):
    """A request under a cap, and the methods that have a use for so many ancillas."""

    request: Request
    methods: list[Method[Task]]


def synthesise(request: Request, share: float = 1) -> Oracle:
    """Run the methods, and return the cheapest circuit once it is verified.

    `share` is the part of the usual work to spend. It is below 1 where this oracle is one of
    several outputs. The methods still run under every rung.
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

    A search can be unlucky with more ancillas. So a request for n variables first does all that the
    lower caps among 0, 1, 2 and n would do, and can never cost more than those. The methods for
    formulas see to that themselves, and only they have a use for more than n.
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


def _finalists(rungs: Sequence[_Rung], share: float, advance: Callable[[], None]) -> list[_Entry]:
    """Return the best circuits of every rung, polished. A rung must beat those below it.

    What a rung gets of the `share` of the work depends on its own cap alone, not on the rungs above
    it. `advance` is called after each method, to show progress.
    """
    finalists: list[_Entry] = []
    seen: set[tuple[Gate, ...]] = set()
    least = math.inf  # the fewest two-qubit gates under any rung so far, before polishing
    for request, methods in rungs:
        is_low_cap = request.task.clean in (1, 2)
        rung_share = share * _LOW_CAP_SHARE if share < 1 and is_low_cap else share
        task = replace(request.task, work=request.task.work * rung_share, bound=least)
        found = []  # each new circuit, after its number of two-qubit gates
        for method, candidates in portfolio.attempts(task, methods):
            for candidate in candidates:
                if tuple(candidate.gates) not in seen:
                    seen.add(tuple(candidate.gates))
                    found.append((cost(candidate.gates), _Entry(request, method, candidate)))
            advance()
        least = min([least, *(count for count, _ in found)])
        found.sort(key=lambda item: item[0])
        # The best circuit is polished, and as many more as the budget allows at this size.
        to_polish = 0.0
        if task.work and least <= _POLISH_UP_TO:
            to_polish = 1 + rung_share * _POLISH_UP_TO // (least + _POLISH_OVERHEAD)
        for rank, (count, entry) in enumerate(found):
            if rank < to_polish and count <= _CLOSE * least + 1:
                finalists.append(_polished(entry, task.work))
            elif count == least:
                finalists.append(entry)
    return finalists


def _best(finalists: Sequence[_Entry]) -> tuple[_Entry, QuantumCircuit]:
    """Return the best finalist, and its Qiskit circuit.

    The fewest two-qubit gates win. Ties go by one-qubit gates, then depth, then qubits.
    """
    least = min(entry.cost for entry in finalists)
    tied = [(e, e.request.circuit(e.candidate.gates)) for e in finalists if e.cost == least]
    if len(tied) > 1:
        tied.sort(key=lambda item: (len(item[1].data), item[1].depth(), item[1].num_qubits))
    return tied[0]


def _polished(entry: _Entry, work: float) -> _Entry:
    """Return an entry with its CX stretches rebuilt, and with CZ gates replaced by free phases."""
    if not entry.method.polished:
        return entry
    task, gates = entry.request.task, entry.candidate.gates
    gates = min(gates, cancelled(resynthesised(gates, work / 2)), key=cost)
    if task.table is not None:  # this step evaluates the circuit on every input
        gates = cancelled(absorbed(gates, task.size + task.dirty, work, task.seed))
    return entry._replace(candidate=entry.candidate._replace(gates=gates))
