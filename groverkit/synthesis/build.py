"""The calls that make oracles: `phase_oracle` and `boolean_oracle`.

Both check their arguments into a `Request`, and pass it to `oracle_for`. That hands it to
`selection.synthesise` for few two-qubit gates, or to `formulas/toffolis/` for few Toffolis. Each of
those runs its methods and verifies the best circuit. `promise.kept` wraps the call, and builds a
structural oracle a second time if the first one gives its answers away.
"""

from __future__ import annotations

from dataclasses import replace

from groverkit.logic import BooleanFunction
from groverkit.synthesis.dont_cares import completed
from groverkit.synthesis.formulas.toffolis import oracles as toffolis
from groverkit.synthesis.oracle import Oracle
from groverkit.synthesis.promise import kept
from groverkit.synthesis.request import Request
from groverkit.synthesis.selection import synthesise


def phase_oracle(
    function: BooleanFunction,
    *,
    ancillas: int | None = None,
    structural: bool = False,
    effort: str = "default",
    method: str | None = None,
    seed: int = 0,
    dont_cares: bool = False,
    cost: str = "two-qubit",
) -> Oracle:
    """Return a verified oracle |x> -> (-1)^f(x) |x> with few gates.

    Args:
        function: The problem.
        ancillas: A hard cap on extra qubits. None lets the synthesizer choose.
        structural: Build from the formula alone, never evaluating or solving it.
        effort: "fast", "default" or "max".
        method: One synthesis method by name, in place of the best of all.
        seed: The same arguments and seed give the same circuit.
        dont_cares: Mark don't-care rows where that lowers the cost. `oracle.function` shows which.
        cost: "two-qubit" for today's machines. "toffoli" gives the fewest Toffolis and then the
            fewest qubits, for machines with error correction: see `oracle.measured`.

    Raises:
        GroverkitError: If an argument is wrong, the cap is too low or the problem is too large.
    """
    request = Request.checked(function, "phase", ancillas, structural, effort, method, seed, cost)
    return oracle_for(request, dont_cares)


def boolean_oracle(
    function: BooleanFunction,
    *,
    ancillas: int | None = None,
    structural: bool = False,
    effort: str = "default",
    method: str | None = None,
    seed: int = 0,
    dont_cares: bool = False,
    cost: str = "two-qubit",
) -> Oracle:
    """Return a verified oracle |x, y> -> |x, y ^ f(x)>.

    Args:
        function: The Boolean function f.
        ancillas: A hard cap on the scratch qubits.
        structural: Build from the formula alone, without solving it.
        effort: How hard to look for a cheap circuit: "fast", "default" or "max".
        method: One synthesis method by name, in place of the best of all.
        seed: The same seed gives the same circuit.
        dont_cares: Mark don't-care rows where that is cheaper.
        cost: "toffoli" asks for the fewest Toffolis, in place of two-qubit gates.
    """
    request = Request.checked(function, "boolean", ancillas, structural, effort, method, seed, cost)
    return oracle_for(request, dont_cares)


def oracle_for(request: Request, dont_cares: bool) -> Oracle:
    """Return the cheapest oracle of a request and of its variants.

    If `dont_cares` is set, one variant has don't-care rows marked where that seems to pay. At the
    effort "max", each is also built at default effort, so that the result is no worse than that.
    """
    requests = [request]
    if dont_cares and request.function.dont_cares is not None and request.methods_evaluate:
        filled = completed(request)
        if filled.table() != request.function.table():
            requests.append(replace(request, function=filled))
    if request.effort == "max":  # a wider search can be unlucky
        requests += [replace(other, effort="default") for other in requests]
    if request.cost == "toffoli":
        oracles = (kept(toffolis.synthesise, variant) for variant in requests)
        return min(oracles, key=lambda oracle: (oracle.toffolis, oracle.num_qubits))
    oracles = (kept(synthesise, variant) for variant in requests)
    return min(
        oracles, key=lambda oracle: (oracle.two_qubit_gates, oracle.one_qubit_gates, oracle.depth)
    )
