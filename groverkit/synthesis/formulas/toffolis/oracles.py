"""From a request with `cost="toffoli"` to the proved oracle with the fewest Toffolis.

`build.py` calls `synthesise`, which takes these steps:

1. Each allowed method of `method.py` plans the oracle within the cap on ancillas. Its candidate has
   reversible programs, and a `Derivation` that knows their cost and can prove a circuit right.
2. The cheapest candidate is written as the *measured* circuit, which erases its ANDs by measurement
   and so needs no Toffoli for that.
3. That circuit is proved, and goes into an `Oracle` together with a lower bound on the Toffolis.

The unitary form of the same oracle is large, so it is written and proved only when it is first
asked for. If no method has a plan, `_refusal` says why, and names a cap that would work.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qiskit import QuantumCircuit

from groverkit.gates.clifford_t import toffolis_among
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.support.words import plural
from groverkit.synthesis.algebra.tables import degree
from groverkit.synthesis.checking import revealed
from groverkit.synthesis.formulas.program import Program
from groverkit.synthesis.formulas.toffolis import lowering, planning
from groverkit.synthesis.formulas.toffolis.method import (
    METHODS,
    Derivation,
    Job,
    working_cap,
)
from groverkit.synthesis.formulas.toffolis.verifying import PROVED
from groverkit.synthesis.method import Candidate
from groverkit.synthesis.oracle import Optimality, Oracle
from groverkit.synthesis.request import Request
from groverkit.synthesis.selection import NotApplicable
from groverkit.synthesis.task import EFFORTS
from groverkit.verification.measured.algebra import Unproved

_AMONG = "networks of ANDs and XORs"  # the circuits for which the lower bound holds


class CapTooLow(NotApplicable):
    """No plan fits the requested cap on ancillas. `working` is a higher cap that one fits."""

    def __init__(self, message: str, working: int = 0) -> None:
        super().__init__(message)
        self.working = working


def synthesise(request: Request) -> Oracle:
    """Run the methods, and return the circuit with the fewest Toffolis once it is proved."""
    function, n, outputs = request.function, request.function.num_vars, request.outputs
    options = planning.Options(
        request.kind, EFFORTS[request.effort], request.seed, request.verbatim
    )
    job, names = Job(function, options, request.ancillas), _method_names(request)
    # The progress has a step for each method, and then for the programs, the circuit and its proof.
    with progress("Synthesising the oracle", len(names) + 3) as advance:
        found = []
        for name in names:
            try:
                found += [(candidate, name) for candidate in METHODS[name].candidates(job)]
            except Unproved as error:
                raise _fault(f"it could not be shown that {error}") from error
            advance()
        if not found:
            raise _refusal(job, names)
        best, name = min(found, key=lambda pair: _derivation(pair[0]).cost)
        assert best.logical is not None
        programs, derivation = best.logical(), _derivation(best)
        exposure = revealed(request, best)  # whether the answers can be read off the circuit
        del found, best  # they hold the networks, which are large
        advance()
        measured = lowering.measured(programs, n, outputs)
        advance()
        _proved(measured, derivation)
    evaluated = request.enumerated and n <= planning.MAX_TABLE_VARS
    # A function of degree d needs at least d - 1 ANDs. In a phase oracle the last of them is a CZ
    # and takes no Toffoli. The degree is known only if the function may be evaluated.
    least = max(0, degree(function.table(), n) - 2 + outputs) if evaluated else 0
    return Oracle(
        function=function,
        kind=request.kind,
        method=name,
        structural=request.structural,
        enumerated=request.enumerated,
        verification=PROVED,
        optimality=Optimality(toffolis_among(measured.count_ops()) == least, least, _AMONG),
        _circuit=partial(_unitary, programs, derivation),
        _make_logical=partial(lowering.reversible, programs, n, outputs),
        ancilla_cap=request.ancillas,
        method_given=True,  # so that the compiler runs this very circuit
        exposure=exposure,
        _measured=measured,
    )


def _method_names(request: Request) -> list[str]:
    """Return the methods to run. A structural request leaves out any that evaluate the function."""
    names = list(METHODS) if request.method is None else [request.method]
    return [name for name in names if not (request.structural and METHODS[name].evaluates)]


def _derivation(candidate: Candidate) -> Derivation:
    assert isinstance(candidate.evidence, Derivation)
    return candidate.evidence


def _unitary(programs: Sequence[Program], derivation: Derivation) -> QuantumCircuit:
    """Return the oracle without measurements, in Clifford and T gates, once it is proved."""
    n, outputs = derivation.function.num_vars, int(derivation.kind == "boolean")
    with progress("Writing the unitary oracle"):
        return _proved(lowering.reversible(programs, n, outputs, spelt=True), derivation)


def _proved(circuit: QuantumCircuit, derivation: Derivation) -> QuantumCircuit:
    if not derivation.proves(circuit):
        raise _fault("its proof does not hold")
    return circuit


def _fault(why: str) -> GroverkitError:
    return GroverkitError(
        f"cost='toffoli' built a wrong oracle ({why}). This is a fault in groverkit: please "
        "report it. Another seed or effort may avoid it."
    )


def _refusal(job: Job, names: Sequence[str]) -> NotApplicable:
    """Return the error for a job for which none of the named methods has a plan."""
    if cap := working_cap(job, names):
        return CapTooLow(
            f"No plan for few Toffolis fits {plural(job.ancillas or 0, 'ancilla')}, even by "
            f"computing again. Allow {cap}, or leave the cap out for fewer Toffolis.",
            cap,
        )
    if len(names) < len(METHODS):
        return NotApplicable(
            "That method does not apply to this problem with these options. Leave the method out, "
            "or see which ones apply with compare_methods (--compare)."
        )
    return NotApplicable(
        f"This function of {job.function.num_vars} variables has too many solutions and no pattern "
        f"to use: for few Toffolis, the limit is a table of {planning.MAX_DENSE_VARS} variables or "
        f"{planning.MAX_STATES:,} marked states. Give the problem as a CNF, an ESOP or an "
        "expression."
    )
