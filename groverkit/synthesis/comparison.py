"""Oracles of one function side by side: by method, and by the cap on ancillas.

`compare_methods` builds an oracle with each method in turn. `ancilla_tradeoff` builds one under
lower and lower caps, until none fits or no ancilla is used. Both return a `Comparison`, which is a
printable table with a `Cost` for each row. Only the counts are kept, and not the circuits.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from groverkit.logic import BooleanFunction
from groverkit.support.progress import progress
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import plural
from groverkit.synthesis import portfolio
from groverkit.synthesis.build import oracle_for
from groverkit.synthesis.formulas.toffolis import method as toffolis
from groverkit.synthesis.formulas.toffolis.oracles import CapTooLow
from groverkit.synthesis.oracle import CostModel, Oracle
from groverkit.synthesis.request import Request
from groverkit.synthesis.selection import NotApplicable

_CAP_STEP = 6  # each cap is lower than the last oracle's ancillas by one part in this many


@dataclass(frozen=True)
class Cost:
    """One verified oracle's cost. The counts are None where there is none, and `note` says why.

    An oracle made for few Toffolis has the last three counts, in place of the gates and the depth.
    """

    method: str
    ancillas: int | None = None
    qubits: int | None = None
    two_qubit_gates: int | None = None
    one_qubit_gates: int | None = None
    depth: int | None = None
    note: str = ""
    toffolis: int | None = None
    t_gates: int | None = None
    toffoli_depth: int | None = None


_COLUMNS = {
    "two-qubit": {
        "two_qubit_gates": "Two-qubit gates",
        "one_qubit_gates": "One-qubit gates",
        "depth": "Depth",
    },
    "toffoli": {"toffolis": "Toffolis", "t_gates": "T gates", "toffoli_depth": "Toffoli depth"},
}
"""For each cost model, the counts that a row has and their headings. The first is the cost."""


def _counts(row: Cost, cost: CostModel) -> list[int]:
    """Return the counts that a row has under a cost model, in the order of `_COLUMNS`."""
    return [getattr(row, name) for name in _COLUMNS[cost]]


@dataclass(frozen=True, repr=False)
class Comparison(Summarised):
    """A table of costs. `cost` says what its oracles were made to have few of."""

    title: str
    rows: tuple[Cost, ...]
    cost: CostModel = "two-qubit"

    @property
    def unit(self) -> str:
        """The name of the cost: "Two-qubit gates" or "Toffolis"."""
        return next(iter(_COLUMNS[self.cost].values()))

    def cost_of(self, row: Cost) -> int:
        """Return the two-qubit gates or the Toffolis of a row that has an oracle."""
        return _counts(row, self.cost)[0]

    def __repr__(self) -> str:
        return f"<{self.title}: {plural(len(self.rows), 'row')}>"

    def summary(self) -> Summary:
        header = ("Method", *_COLUMNS[self.cost].values(), "Ancillas", "Qubits", "Note")
        rows = []
        for row in self.rows:
            counts = (*_counts(row, self.cost), row.ancillas, row.qubits)
            rows.append((row.method, *("–" if c is None else f"{c:,}" for c in counts), row.note))
        return Summary(self.title, header=header, rows=tuple(rows))


def compare_methods(
    function: BooleanFunction,
    *,
    kind: str = "phase",
    ancillas: int | None = None,
    structural: bool = False,
    effort: str = "default",
    method: str | None = None,
    seed: int = 0,
    dont_cares: bool = False,
    cost: str = "two-qubit",
) -> Comparison:
    """Return the cost of every method's oracle, cheapest first.

    Args:
        function: The Boolean function f.
        kind: "phase" or "boolean".
        ancillas: A hard cap on the scratch qubits.
        structural: Build from the formula alone, without solving it.
        effort: How hard to look for a cheap circuit: "fast", "default" or "max".
        method: Adds a method that runs only if named, such as "tweedledum".
        seed: The same seed gives the same circuit.
        dont_cares: Mark don't-care rows where that is cheaper.
        cost: "toffoli" asks for the fewest Toffolis, in place of two-qubit gates.
    """
    request = Request.checked(function, kind, ancillas, structural, effort, method, seed, cost)
    usual = toffolis.METHODS if request.cost == "toffoli" else portfolio.METHODS
    names = list(dict.fromkeys([*usual, *filter(None, [method])]))
    rows = []
    with progress("Comparing methods", len(names)) as advance:
        for name in names:
            try:
                rows.append(_cost(oracle_for(replace(request, method=name), dont_cares)))
            except NotApplicable:
                rows.append(Cost(name, note="does not apply"))
            advance()
    rows.sort(key=lambda row: (row.qubits is None, _counts(row, request.cost)))  # failures go last
    return Comparison(f"{kind.capitalize()} oracle by each method", tuple(rows), request.cost)


def ancilla_tradeoff(
    function: BooleanFunction,
    *,
    kind: str = "phase",
    ancillas: int | None = None,
    structural: bool = False,
    effort: str = "default",
    method: str | None = None,
    seed: int = 0,
    dont_cares: bool = False,
    cost: str = "two-qubit",
) -> Comparison:
    """Return the oracles that no other beats on both ancillas and cost.

    Caps are tried from `ancillas` (or none) downwards, and the rows have rising ancillas.

    Args:
        function: The Boolean function f.
        kind: "phase" or "boolean".
        ancillas: The highest cap to try; by default none.
        structural: Build from the formula alone, without solving it.
        effort: How hard to look for a cheap circuit: "fast", "default" or "max".
        method: One synthesis method by name, in place of the best of all.
        seed: The same seed gives the same circuit.
        dont_cares: Mark don't-care rows where that is cheaper.
        cost: "toffoli" asks for the fewest Toffolis, in place of two-qubit gates.
    """
    request = Request.checked(function, kind, ancillas, structural, effort, method, seed, cost)
    found: list[Cost] = []
    with progress("Trying caps on ancillas"):
        try:
            while True:
                found.append(_cost(oracle := oracle_for(request, dont_cares)))
                if not (used := oracle.ancillas):
                    break
                request = replace(request, ancillas=used - max(1, used // _CAP_STEP))
        except NotApplicable as refusal:
            if not found:
                raise
            # The last step down may have jumped over a cap that works, which the refusal names.
            if isinstance(refusal, CapTooLow) and refusal.working < used:
                found.append(
                    _cost(oracle_for(replace(request, ancillas=refusal.working), dont_cares))
                )
    # From the fewest ancillas up, keep each oracle that is cheaper than all before it.
    rows: list[Cost] = []
    for row in reversed(found):
        if not rows or _counts(row, request.cost)[0] < _counts(rows[-1], request.cost)[0]:
            rows.append(row)
    gates = "Toffolis" if request.cost == "toffoli" else "gates"
    title = f"{kind.capitalize()} oracle: ancillas against {gates}"
    return Comparison(title, tuple(rows), request.cost)


def _cost(oracle: Oracle) -> Cost:
    """Return an oracle's row of the table, with a note on how much it may reveal."""
    counts = {name: getattr(oracle, name) for name in _COLUMNS[oracle.cost]}
    note = "shows the answers" if oracle.shows_answers else "from the formula alone"
    note = "enumerated" if oracle.enumerated else note
    return Cost(oracle.method, oracle.ancillas, oracle.num_qubits, note=note, **counts)
