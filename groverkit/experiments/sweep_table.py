"""`Sweep`, the table that `gk.sweep` returns, with a row for each run.

It prints itself (`summary`), saves and loads itself as JSON or CSV, and estimates the two-qubit
error at which classical search starts to win (`crossings`). For that, rows that differ only in
their gate errors make a *series*, and `_crossing` interpolates between the two rows of a series
that lie on either side of the classical rate.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Any

from pydantic import Field

from groverkit.execution.plan import where
from groverkit.execution.statistics import exact, measured, measured_range
from groverkit.execution.stored import (
    FileName,
    Versioned,
    read,
)
from groverkit.experiments.sweep_csv import Remarks, as_csv, from_csv
from groverkit.experiments.sweep_row import VERSION, Row
from groverkit.hardware.noise_rates import Noise
from groverkit.search.wording import SHARED_WORK
from groverkit.support.errors import GroverkitError
from groverkit.support.files import as_path, write_atomically
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import amount, plural

_MOST_ROWS = 60  # that a summary prints


@dataclass(frozen=True)
class Crossing:
    """The two-qubit error at which one series of `rows` falls to the classical rate."""

    two_qubit_error: float
    rows: tuple[Row, ...]


class Sweep(Summarised, Versioned):
    """Tidy rows, one for each run, in the order of the grid.

    `remarks` holds, by a row's key, the cells of any columns that the user added to the file.
    """

    format: str = "groverkit.sweep"
    version: int = VERSION
    rows: tuple[Row, ...]
    remarks: Remarks = Field(default_factory=dict)

    def records(self) -> list[dict[str, Any]]:
        """Return the rows as dictionaries, as `pandas.DataFrame` takes them."""
        return [row.model_dump() | self.remarks.get(row.key, {}) for row in self.rows]

    def crossings(self) -> list[Crossing]:
        """Interpolate, in each series over the two-qubit error, where classical search wins."""
        series = defaultdict(list)
        for row in self.rows:
            if row.two_qubit_error is not None:
                asked = row.iterations if row.iterations_given else None
                others = (row.backend, row.profile, row.readout_error, row.t1, row.t2, _method(row))
                series[row.problem, row.size, row.kind, asked, others].append(row)
        found = ((_crossing(rows), rows) for rows in series.values())
        return [Crossing(rate, tuple(rows)) for rate, rows in found if rate is not None]

    def save(self, path: FileName) -> Path:
        """Write the rows as CSV or JSON, by the file's extension."""
        if not _is_csv(path):
            return write_atomically(path, self.model_dump_json(indent=1) + "\n")
        return write_atomically(path, as_csv(self.rows, self.remarks))

    @classmethod
    def load(cls, path: FileName) -> Sweep:
        """Read what `save` wrote."""
        if not _is_csv(path):
            return read(cls, path)
        rows, remarks = from_csv(path)
        return cls(rows=rows, remarks=remarks)

    def summary(self) -> Summary:
        columns = {
            "Problem": [row.problem for row in self.rows],
            "Size": [str(row.size) for row in self.rows],
            "Oracle": [row.kind for row in self.rows],
            "Method": [row.method or "not recorded" for row in self.rows],
            "Enumerated": ["yes" if row.enumerated else "no" for row in self.rows],
            "Backend": [where(row.backend, row.source) for row in self.rows],
            "Profile": [row.profile or "none" for row in self.rows],
            "Noise": [row.noise or "the backend's" for row in self.rows],
            "Iterations": [str(row.iterations) for row in self.rows],
        }
        if any(row.simulator == "sparse" for row in self.rows):
            columns["Simulator"] = [row.simulator or "-" for row in self.rows]
        # A setting that all rows share is stated once, above the table. The others are columns.
        facts = tuple((name, cells[0]) for name, cells in columns.items() if len(set(cells)) == 1)
        if checks := dict.fromkeys(filter(None, (row.verified for row in self.rows))):
            whole = len(checks) > 1 and all(check.startswith("on all ") for check in checks)
            facts += (("Verified", "on all inputs" if whole else "; ".join(checks)),)
        columns = {name: cells for name, cells in columns.items() if len(set(cells)) > 1}
        columns |= {
            "2q gates": [f"{row.two_qubit_gates:,}" for row in self.rows],
            "Success": [measured(row.success) for row in self.rows],
            "95% interval": [measured_range((row.low, row.high)) for row in self.rows],
            "Ideal": [exact(row.ideal) for row in self.rows],
            "Classical": [exact(row.classical) for row in self.rows],
            "Expected queries": [_queries_text(row) for row in self.rows],
            "Winner": [row.winner for row in self.rows],
        }
        notes = [f"The first {_MOST_ROWS} rows."] if len(self.rows) > _MOST_ROWS else []
        won = Counter(row.winner for row in self.rows)
        notes.append(
            f"Against classical search with as many queries: {won['grover']:,} ahead, "
            f"{won['classical']:,} behind, {won['undecided']:,} undecided."
        )
        if sharing := dict.fromkeys(row.problem for row in self.rows if row.shares_work):
            notes.append(f"{SHARED_WORK[:-1]}, in runs of: {', '.join(sharing)}.")
        notes += map(_crossing_note, self.crossings()[:_MOST_ROWS])
        rows = tuple(zip(*columns.values()))[:_MOST_ROWS]
        title = f"Sweep of {plural(len(self.rows), 'run')}"
        return Summary(title, facts, tuple(columns), rows, tuple(notes))

    def __repr__(self) -> str:
        return f"<Sweep of {plural(len(self.rows), 'run')}>"


def _is_csv(path: FileName) -> bool:
    suffix = as_path(path).suffix.lower()
    if suffix not in (".csv", ".json"):
        raise GroverkitError(f"A sweep is kept as CSV or JSON. Let {path} end in .csv or .json.")
    return suffix == ".csv"


def _queries_text(row: Row) -> str:
    if row.expected_queries is None or row.classical_queries is None:
        return "-"
    return f"{amount(row.expected_queries)} against {amount(row.classical_queries)}"


def _method(row: Row) -> str | None:
    """Return the synthesis method if the user chose it, since only then is it a setting."""
    return row.method if row.method_given else None


def _crossing(rows: list[Row]) -> float | None:
    """Return the two-qubit error at which a series first falls to the classical rate, if it does.

    Each row's lead over a random guess is divided by the lead of classical search, so the crossing
    is where that ratio passes 1. Noise shrinks the lead exponentially, so the logarithm of the
    ratio is interpolated: ratios of 2 and 1/2 put the crossing halfway. A ratio that is not
    positive has no logarithm, and is interpolated as it is.
    """
    ratios = defaultdict(list)
    for row in rows:
        guess = row.solution_count / 2**row.size
        if row.ideal > row.classical > guess:
            lead = (row.success - guess) / (row.classical - guess)
            ratios[row.two_qubit_error or 0.0].append(lead)
    points = sorted((rate, fmean(values)) for rate, values in ratios.items())
    for (low, ahead), (high, behind) in pairwise(points):
        if ahead > 1 >= behind:
            above, below = (math.log(r) if behind > 0 else r - 1 for r in (ahead, behind))
            return low + (high - low) * above / (above - below)
    return None


def _crossing_note(crossing: Crossing) -> str:
    """Return the sentence that reports a crossing, with the settings of its series."""
    row = crossing.rows[0]
    iterations = plural(row.iterations, "iteration") if row.iterations_given else "best iterations"
    device = row.backend if row.backend != "aer" else None
    fixed = Noise(readout=row.readout_error or 0.0, t1=row.t1, t2=row.t2)
    names = (
        row.problem,
        f"size {row.size}",
        row.kind,
        _method(row),
        device,
        row.profile,
        iterations,
    )
    series = ", ".join(filter(None, (*names, fixed.describe() if fixed != Noise() else None)))
    found, tried = crossing.two_qubit_error, [r.two_qubit_error or 0.0 for r in crossing.rows]
    below = max((rate for rate in tried if rate < found), default=found)
    above = min((rate for rate in tried if rate >= found), default=found)
    return (
        f"By interpolation between {100 * below:.3g}% and {100 * above:.3g}%, classical search "
        f"wins from a two-qubit error of {100 * found:.2g}% ({series})."
    )
