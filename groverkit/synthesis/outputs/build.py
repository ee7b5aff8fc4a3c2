"""`multi_oracle`, the call that makes oracles with several outputs.

Between Hadamards on the output wires b, XORing f(x) onto them is the sign (-1)^(b·f(x)). So every
method builds that sign, and the call takes these steps:

1. It checks the arguments, and reads the function into a `MultiRequest`. Its `share`
   (in `request.py`) shortens the search for each output if there are many.
2. `_attempts` runs the `METHODS` in order, and the circuit with the fewest two-qubit gates wins.
3. Two passes try to shorten it: `polished` rebuilds stretches of CX and phase gates, and `absorbed`
   replaces CZ gates by one-qubit gates where it can. Then a Boolean oracle gets its Hadamards.
4. `_verified` checks the finished Qiskit circuit.

A half adder has the two outputs a ⊕ b and a·b:

>>> multi_oracle([0, 1, 1, 2], effort="fast").two_qubit_gates
7
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import cast

from qiskit import QuantumCircuit

from groverkit.formats.integer_tables import Mapped, as_outputs
from groverkit.formats.term_outputs import Terms, bit_outputs, terms_in
from groverkit.gates.cancel import cancelled
from groverkit.gates.emit import emitted
from groverkit.gates.gate_list import Gates, conjugated, cost, h
from groverkit.support.checks import one_of, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.synthesis.method import Candidate, Evidence, Method, by_name
from groverkit.synthesis.outputs import formulas, rotations, single, tree
from groverkit.synthesis.outputs.oracle import Form, MultiOracle
from groverkit.synthesis.outputs.request import MultiRequest
from groverkit.synthesis.polishing.signs import absorbed
from groverkit.synthesis.polishing.stretches import resynthesised
from groverkit.synthesis.task import EFFORTS, OutOfReach
from groverkit.verification.check import passed
from groverkit.verification.outputs import check_outputs
from groverkit.verification.verdict import Verification

METHODS = by_name(
    formulas.METHOD,
    single.SEPARATE,
    tree.METHOD,
    rotations.METHOD,
    single.COMBINATIONS,
    single.JOINT,
)
_EXHAUSTIVE_UP_TO = 14  # inputs and outputs up to which a circuit is simulated, even with a proof
_TABLES_UP_TO = 10  # inputs of arithmetic for which the methods that evaluate it are tried too
_POLISH_UP_TO = 1000  # two-qubit gates in the largest circuit that is polished


def multi_oracle(
    function: Mapped | Terms,
    *,
    kind: str = "boolean",
    num_vars: int | None = None,
    ancillas: int | None = None,
    effort: str = "default",
    method: str | None = None,
    seed: int = 0,
) -> MultiOracle:
    """Return a verified oracle of all outputs, never dearer than one `boolean_oracle` for each.

    There are two exceptions. Arithmetic on more than 10 inputs is only computed, never tabulated.
    And at default effort, each output gets a shorter search if there are many: more than 16 outputs
    of 4 inputs, 8 of 5 inputs, 4 of 6, 3 of 7, or 2 of 8. The result then never exceeds
    `separate_gates`, but that may be more than `boolean_oracle` needs. `effort="max"` searches for
    each output in full.

    Args:
        function: What `load_outputs` returns, a list of Boolean functions, a list of integers with
            f(x) at position x, or a Python function of the integer x with `num_vars`. Or a term of
            `integer`, a list of terms, or their text, such as "a, b in 0..15; a * b".
        kind: "boolean" for |x, b> -> |x, b XOR f(x)>, or "phase" for the sign (-1)^(b·f(x)).
        num_vars: The bits of x, for a Python function.
        ancillas: A hard cap on the scratch qubits.
        effort: How hard to look for a cheap circuit: "fast", "default" or "max".
        method: One method by name, in place of the best of all.
        seed: The same seed gives the same circuit.
    """
    kind = one_of("kind", kind, ("boolean", "phase"))
    names = list(METHODS) if method is None else [one_of("method", method, METHODS)]
    options = checked_options(ancillas, effort, seed)
    graph = terms_in(function, num_vars)
    request = MultiRequest(
        bit_outputs(graph) if graph else as_outputs(function, num_vars), *options
    )
    with progress("Synthesising the oracle", len(names) + 1) as advance:
        found = _attempts(request, [METHODS[name] for name in names], advance)
        if not found:
            raise GroverkitError(
                f"The method {method!r} does not apply to this function. Leave the method out."
            )
        winner, candidate = min(found, key=lambda item: cost(item[1].gates))
        # `winner.polished` says that the method allows its circuits to be polished. At the effort
        # "fast", `work` is 0, and both passes are skipped.
        gates = polished(candidate.gates, request.task.work if winner.polished else 0)
        if request.task.work and winner.polished:
            gates = cancelled(
                absorbed(gates, request.output_wires.stop, request.task.work, request.seed)
            )
        hadamards = [h(wire) for wire in request.output_wires] if kind == "boolean" else []
        circuit = emitted(conjugated(hadamards, gates), request.num_vars, len(request.output_wires))
        verification = passed(_verified(request, candidate.evidence, circuit, kind), winner.name)
    separate = next((cost(own.gates) for by, own in found if by is single.SEPARATE), None)
    form = cast(Form, kind)
    return MultiOracle(request.function, form, winner.name, verification, separate, circuit)


def _attempts(
    request: MultiRequest, methods: Sequence[Method[MultiRequest]], advance: Callable[[], None]
) -> list[tuple[Method[MultiRequest], Candidate]]:
    """Run the methods, and return every circuit found as a pair of its method and candidate.

    Each method is told the fewest two-qubit gates so far, so that it can give up early. `advance`
    moves the progress bar on.
    """
    found = []
    for method in methods:
        with suppress(OutOfReach):
            for candidate in method.candidates(request):
                found.append((method, candidate))
                request = replace(request, bound=min(request.bound, cost(candidate.gates)))
        advance()
        # A wide function that has been built from its formula is not worth tabulating as well.
        if found and not method.evaluates and request.num_vars > _TABLES_UP_TO:
            break
    return found


def _verified(
    request: MultiRequest, evidence: Evidence | None, circuit: QuantumCircuit, kind: str
) -> Verification:
    """Check the circuit by `check_outputs`, or if it is wide by its method's own proof, if any."""
    if evidence is None or request.output_wires.stop <= _EXHAUSTIVE_UP_TO:
        return check_outputs(circuit, request.function, kind)
    hadamards = circuit.copy_empty_like()  # the evidence is that of the sign, without the Hadamards
    hadamards.global_phase = 0
    for wire in request.output_wires if kind == "boolean" else ():
        hadamards.h(wire)
    holds = evidence.proves(hadamards.compose(circuit).compose(hadamards))
    message = "for every x and b, by a proof that covers its gates"
    return Verification(holds, "proof", 0, message)


def checked_options(ancillas: int | None, effort: str, seed: int) -> tuple[int | None, str, int]:
    """Check and return the options that `multi_oracle` and `permutation_oracle` share."""
    cap = None if ancillas is None else whole_number("ancillas", ancillas)
    return cap, one_of("effort", effort, EFFORTS), whole_number("seed", seed)


def polished(gates: Gates, work: float) -> Gates:
    """Return the circuit with its stretches of CX and phase gates rebuilt, if that saves gates.

    It is left as it is if `work` is 0, or if it is too large.
    """
    if work and cost(gates) <= _POLISH_UP_TO:
        return min(gates, cancelled(resynthesised(gates, work / 4)), key=cost)
    return gates
