"""Oracles of one function side by side: by method, and by the cap on ancillas."""

from __future__ import annotations

from dataclasses import dataclass, replace

from groverkit.logic import BooleanFunction
from groverkit.support.progress import progress
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import plural
from groverkit.synthesis import portfolio
from groverkit.synthesis.build import oracle_for
from groverkit.synthesis.request import Request
from groverkit.synthesis.selection import NotApplicable


@dataclass(frozen=True)
class Cost:
    """One verified oracle's cost. The counts are None where there is none, and `note` says why."""

    method: str
    ancillas: int | None = None
    qubits: int | None = None
    two_qubit_gates: int | None = None
    one_qubit_gates: int | None = None
    depth: int | None = None
    note: str = ""


@dataclass(frozen=True, repr=False)
class Comparison(Summarised):
    """A table of costs."""

    title: str
    rows: tuple[Cost, ...]

    def __repr__(self) -> str:
        return f"<{self.title}: {plural(len(self.rows), 'row')}>"

    def summary(self) -> Summary:
        header = (
            "Method",
            "Two-qubit gates",
            "One-qubit gates",
            "Depth",
            "Ancillas",
            "Qubits",
            "Note",
        )
        rows = []
        for row in self.rows:
            counts = (row.two_qubit_gates, row.one_qubit_gates, row.depth, row.ancillas, row.qubits)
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
) -> Comparison:
    """Return the cost of every method's oracle, cheapest first. `method` adds an optional one."""
    request = Request.checked(function, kind, ancillas, structural, effort, method, seed)
    names = list(dict.fromkeys([*portfolio.METHODS, *filter(None, [method])]))
    rows = []
    with progress("Comparing methods", len(names)) as advance:
        for name in names:
            rows.append(
                _cost(replace(request, method=name), dont_cares)
                or Cost(name, note="does not apply")
            )
            advance()
    rows.sort(key=lambda r: (r.depth is None, r.two_qubit_gates, r.one_qubit_gates, r.depth))
    return Comparison(f"{kind.capitalize()} oracle by each method", tuple(rows))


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
) -> Comparison:
    """Return the oracles that no other beats on both ancillas and two-qubit gates.

    Caps are tried from `ancillas` (or none) downwards, and the rows have rising ancillas.
    """
    request = Request.checked(function, kind, ancillas, structural, effort, method, seed)
    found: list[Cost] = []
    with progress("Trying caps on ancillas"):
        while row := _cost(request, dont_cares):
            found.append(row)
            if not row.ancillas:
                break
            request = replace(request, ancillas=row.ancillas - max(1, row.ancillas // 6))
    if not found:
        oracle_for(request, dont_cares)  # raises, with the reason
    rows: list[Cost] = []
    for row in reversed(found):
        if not rows or (row.two_qubit_gates or 0) < (rows[-1].two_qubit_gates or 0):
            rows.append(row)
    return Comparison(f"{kind.capitalize()} oracle: ancillas against gates", tuple(rows))


def _cost(request: Request, dont_cares: bool) -> Cost | None:
    try:
        oracle = oracle_for(request, dont_cares)
    except NotApplicable:
        return None
    counts = oracle.two_qubit_gates, oracle.one_qubit_gates, oracle.depth
    note = "enumerated" if oracle.enumerated else "from the formula alone"
    return Cost(oracle.method, oracle.ancillas, oracle.num_qubits, *counts, note)
