"""The cost of one query: counted from an oracle, or as a user gave it in numbers.

This is the first step of `gk.estimate`. It calls `counted` if the user gave an oracle or a
function, and `described` if the user gave only numbers such as `oracle_gates=`. Both return a
`Query`.

There are two measures of cost. Without error correction, two-qubit gates count. With it, Toffolis
count, and only an oracle that was made with cost="toffoli" knows those. `Needs` says which measures
the user's question calls for, and an oracle that lacks one is refused.
"""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

from qiskit import QuantumCircuit

from groverkit.logic import BooleanFunction
from groverkit.search import theory
from groverkit.search.estimates.stage_costs import StageCost
from groverkit.search.marker import Marker, Problem, synthesise, unsolved
from groverkit.support.checks import whole_number
from groverkit.support.errors import GroverkitError
from groverkit.synthesis import Oracle

MAX_QUBITS = 1_000_000  # ancillas of an oracle that is given by its numbers


class Needs(NamedTuple):
    """Which counts an estimate cannot do without: two-qubit `gates`, `toffolis`, or both."""

    gates: bool
    toffolis: bool


class Query(NamedTuple):
    """One call of the oracle.

    `marker` gives its kind and its qubits. Its circuit may be empty, since the gates are counted in
    `cost`. `by_toffolis` says that `cost` includes Toffolis.
    """

    marker: Marker
    cost: StageCost
    by_toffolis: bool


def counted(oracle: Problem, needs: Needs, **options: Any) -> Query:
    """Return the query of an oracle, with the gates counted from its circuit.

    A function is synthesised first. `options` are those of `marker.unsolved`, which by default
    gives a formula a structural oracle, so that even a very wide one can be built.
    """
    marker = unsolved(_without_gates(oracle), build=partial(_built, needs), **options)
    if marker.source is not None and marker.source.cost == "toffoli":
        return Query(marker, StageCost.with_toffolis(marker.source, needs.gates), by_toffolis=True)
    if needs.toffolis:
        raise GroverkitError(
            "error_rate and max_depth need the oracle's Toffolis, but this one was not made to "
            'count them. Give its function, or an oracle made with cost="toffoli" '
            "(--cost toffoli), or else num_vars= and oracle_toffolis=."
        )
    return Query(marker, StageCost.of(marker.circuit), by_toffolis=False)


def described(
    num_vars: int,
    ancillas: int | None,
    gates: int | None,
    toffolis: int | None,
    depth: int | None,
    needs: Needs,
) -> Query:
    """Return the query of a phase oracle that is known only by its numbers.

    Exactly one of `gates` (two-qubit gates) and `toffolis` is given. `depth` is the number of
    layers that they form; by default they run one after another.
    """
    n = whole_number("num_vars", num_vars, 1, theory.MAX_BITS)
    extra = 0 if ancillas is None else whole_number("ancillas", ancillas, 0, MAX_QUBITS)
    if gates is not None and toffolis is not None:
        raise GroverkitError("Give either oracle_gates or oracle_toffolis, not both.")
    if toffolis is None and needs.toffolis:
        raise GroverkitError(
            "error_rate and max_depth need the oracle's Toffolis. Give oracle_toffolis= "
            "(--oracle-toffolis) in place of oracle_gates=."
        )
    if toffolis is not None and needs.gates:
        raise GroverkitError(
            "Toffolis have a run time only under error correction. Give error_rate= "
            "(--error-rate) too, such as 1e-3."
        )
    name, given = ("oracle_gates", gates) if toffolis is None else ("oracle_toffolis", toffolis)
    count = whole_number(name, given)
    layers = count if depth is None else whole_number("oracle_depth", depth, min(1, count), count)
    marker = Marker(QuantumCircuit(n + extra), "phase", n, None)
    if toffolis is None:
        return Query(marker, StageCost(count, layers), by_toffolis=False)
    return Query(
        marker,
        StageCost(toffolis=count, toffoli_depth=layers, measurements=count),
        by_toffolis=True,
    )


def _built(needs: Needs, function: BooleanFunction, kind: str, **options: Any) -> Any:
    """Synthesise a function's oracle, by default for the fewest Toffolis if those are needed."""
    default = {"cost": "toffoli"} if needs.toffolis else {}
    return _without_gates(synthesise(function, kind, **default | options))


def _without_gates(oracle: Problem) -> Problem:
    """Replace an oracle made with cost="toffoli" by a marker with an empty circuit as wide.

    Such an oracle knows its Toffolis already, and writing out its gates can take long. Anything
    else is returned as it is.
    """
    if not isinstance(oracle, Oracle) or oracle.cost != "toffoli":
        return oracle
    blank = QuantumCircuit(oracle.num_qubits)
    return Marker(blank, oracle.kind, oracle.num_vars, oracle, oracle.notes)
