"""`Experiment`, the result of `three_qubit_experiment`: its statistics, tables and file.

An experiment runs one search for each *problem*, a choice of marked states, and keeps each
`Result`. A *family* is all problems with one kind of oracle and one number of marked states. The
complete three-qubit experiment has four families, of 8, 8, 28 and 28 problems. Any other has one:
phase oracles with one marked state.

`_pooled` adds up the shots of a family, and tests their success against that of classical search
with as many queries. The verdict and the summary are made from those `Family` records. SSO is the
squared statistical overlap of the measured distribution with the ideal one, where 1 is a perfect
match.
"""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from pydantic import model_validator

from groverkit.execution import statistics
from groverkit.execution.expected_queries import of_search
from groverkit.execution.result import Result
from groverkit.execution.statistics import exact, measured, measured_range
from groverkit.execution.stored import FileName, Versioned, read
from groverkit.search import theory
from groverkit.search.wording import SHARED_WORK
from groverkit.support.files import write_atomically
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import plural

# Each family's kind of oracle and number of solutions.
FAMILIES = (("boolean", 1), ("phase", 1), ("boolean", 2), ("phase", 2))


@dataclass(frozen=True)
class Family:
    """The problems with one kind of oracle and one number of solutions, their shots pooled.

    `success` is the share of all `shots` that gave a solution, `interval` its 95% interval, and
    `mitigated` the mean success after readout correction, if that was asked for. `ideal` is the
    success without noise, and `classical` that of classical search with as many `queries`.

    `sso` is the mean squared statistical overlap over the problems, and `sso_spread` its standard
    deviation. `p_value` is the chance of at least so many hits at the classical rate, and
    `significant` says that it is below 2.5%. `ahead` counts the problems that beat classical search
    on their own. `classical_queries` is what classical search expects to need for a solution.
    """

    kind: str
    solutions: int
    problems: int
    shots: int
    success: float
    interval: tuple[float, float]
    mitigated: float | None
    sso: float
    sso_spread: float
    ideal: float
    classical: float
    p_value: float
    significant: bool
    ahead: int
    queries: int
    classical_queries: float

    @property
    def expected_queries(self) -> float:
        """The queries for a checked solution, at the pooled success."""
        return of_search(self.queries, self.success)


class Experiment(Summarised, Versioned):
    """A `Result` for each circuit, with its counts.

    The complete three-qubit experiment is version 1 of the format. Version 2 may instead hold
    phase oracles of one marked state, at any size.
    """

    format: str = "groverkit.experiment"
    version: int = 2
    results: tuple[Result, ...]

    @model_validator(mode="after")
    def _complete(self) -> Experiment:
        """Check that the results make one of the two kinds of experiment, and set the version."""
        sizes = [len(self.of(*family)) for family in FAMILIES]
        alike = len({(len(r.variables), r.queries) for r in self.results}) == 1
        if alike and sizes == [8, 8, 28, 28]:
            object.__setattr__(self, "version", 1)  # so that earlier releases still open it
        elif self.version == 1:
            raise ValueError("an experiment has 8 and 28 problems for each kind of oracle")
        elif not alike or sizes != [0, len(self.results), 0, 0]:
            raise ValueError("an experiment runs one search for each of some marked states")
        return self

    @property
    def qubits(self) -> int:
        """The number of inputs of each problem."""
        return len(self.results[0].variables)

    def of(self, kind: str, solutions: int) -> dict[tuple[str, ...], Result]:
        """Return the results of a family by their marked states, such as ("011", "101")."""
        chosen = (r for r in self.results if (r.kind, r.solution_count) == (kind, solutions))
        return {marked_states(result): result for result in chosen}

    @property
    def families(self) -> tuple[Family, ...]:
        """Boolean and phase with one solution, then with two; at another size, one family."""
        found = (list(self.of(*family).values()) for family in FAMILIES)
        return tuple(_pooled(results) for results in found if results)

    @property
    def significant(self) -> bool:
        """Whether every family's lead over classical search is significant."""
        return all(family.significant for family in self.families)

    @property
    def verdict(self) -> str:
        """The comparison with classical search, in a sentence."""
        families = self.families
        ahead = sum(family.significant for family in families)
        where = {0: "no family", 4: "all four families"}.get(ahead, f"{ahead} of the four families")
        lead = f"significant in {where}, and in"
        if len(families) == 1:
            lead = "significant over all shots, and in"
            lead = lead if ahead else "not significant over all shots. It is in"
        won = ahead or any(family.ahead for family in families)
        shared = f" {SHARED_WORK}" if won and any(r.shares_work for r in self.results) else ""
        return (
            f"The lead over classical search is {lead} "
            f"{sum(family.ahead for family in families)} of the {len(self.results)} problems on "
            f"their own (exact binomial test at 2.5%).{shared} This compares queries, not run time."
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the verdict, the families and every result as plain JSON data."""
        first = self.results[0]
        return {
            "format": self.format,
            "version": self.version,
            "backend": first.backend,
            "source": first.source,
            "job_id": first.job_id,
            "significant": self.significant,
            "verdict": self.verdict,
            "families": [_record(family) for family in self.families],
            "results": [{"marked": marked_states(r), **r.to_dict()} for r in self.results],
        }

    def save(self, path: FileName) -> Path:
        """Write the experiment as versioned JSON."""
        return write_atomically(path, json.dumps(self.to_dict()) + "\n")

    @classmethod
    def load(cls, path: FileName) -> Experiment:
        """Read an experiment that `save` wrote."""
        return read(cls, path)

    def summary(self) -> Summary:
        first, complete = self.results[0], len(self.families) > 1
        length = "one iteration" if complete else plural(first.queries, "query")
        worst = min(self.results, key=lambda result: result.success)
        facts = (
            ("Backend", first.where()),
            ("Noise", first.noise),
            ("Profile", first.profile),
            ("Circuits", f"{len(self.results)} of {plural(first.shots, 'shot')}, {length} each"),
            (
                "Worst state",
                None if complete else f"{marked_states(worst)[0]}, at {measured(worst.success)}",
            ),
            ("Expected queries", _expected_queries(self.families)),
            ("Job", first.job_id),
        )
        rows = [
            (f.kind, str(f.solutions), *_rates(f), "yes" if f.significant else "no")
            for f in self.families
        ]
        header, table = self._table(("Oracle", "Solutions"), rows)
        known = tuple((label, value) for label, value in facts if value)
        shared = (note for note in first.notes if all(note in r.notes for r in self.results))
        notes = () if complete else tuple(shared)
        return Summary(f"The {self._name}", known, header, table, notes, (self.verdict,))

    @property
    def _name(self) -> str:
        return f"{'three' if self.qubits == 3 else self.qubits}-qubit experiment"

    def problems(self) -> Summary:
        """Return the table of all the problems."""
        rows = [
            (
                r.kind,
                " ".join(marked_states(r)),
                *_rates(r),
                "yes" if r.winner == "grover" else "no",
            )
            for r in self.results
        ]
        return Summary("Each problem", (), *self._table(("Oracle", "Marked"), rows))

    def _table(
        self, first: tuple[str, str], rows: list[tuple[str, ...]]
    ) -> tuple[tuple[str, ...], tuple[tuple[str, ...], ...]]:
        """Return a table's header and rows, without the column "Mitigated" if it is not needed.

        `first` holds the first two headings. Each row is two such cells, then `_rates`, then
        whether the lead is significant.
        """
        rates = ("Success", "95% interval", "Mitigated", "SSO", "Ideal", "Classical")
        header: tuple[str, ...] = (*first, *rates, "Significant")
        if self.results[0].mitigated is not None:
            return header, tuple(rows)
        drop = header.index("Mitigated")
        header, *kept = (row[:drop] + row[drop + 1 :] for row in (header, *rows))
        return header, tuple(kept)

    def __repr__(self) -> str:
        rates = ", ".join(measured(family.success) for family in self.families)
        return f"<{self._name} on {self.results[0].backend}: success {rates}>"


def marked_states(result: Result) -> tuple[str, ...]:
    """Return all solutions of a small problem as bit strings, measured or not."""
    return tuple(f"{x:0{len(result.variables)}b}" for x in result.function.solutions())


def _pooled(results: list[Result]) -> Family:
    """Return the statistics of a family, from the results of its problems."""
    first, overlaps = results[0], [result.sso or 0.0 for result in results]
    hits, shots = sum(r.hits for r in results), sum(r.shots for r in results)
    mitigated = [r.mitigated for r in results if r.mitigated is not None]
    return Family(
        kind=first.kind,
        solutions=first.solution_count,
        problems=len(results),
        shots=shots,
        success=hits / shots,
        interval=statistics.wilson_interval(hits, shots),
        mitigated=fmean(mitigated) if len(mitigated) == len(results) else None,
        sso=fmean(overlaps),
        sso_spread=stdev(overlaps) if len(overlaps) > 1 else 0.0,
        ideal=first.ideal,
        classical=first.classical,
        p_value=statistics.lead_p_value(hits, shots, first.classical),
        significant=statistics.contest(hits, shots, first.classical) == "grover",
        ahead=sum(result.winner == "grover" for result in results),
        queries=first.queries,
        classical_queries=theory.classical_queries(first.items, first.solution_count),
    )


def _record(family: Family) -> dict[str, Any]:
    """Return a family as JSON data. JSON has no infinity, so no hit gives null queries."""
    return asdict(family) | {
        "expected_queries": family.expected_queries if family.success else None
    }


def _expected_queries(families: tuple[Family, ...]) -> str:
    ours = ", ".join(f"{f.expected_queries:,.1f}" if f.success else "no hit" for f in families)
    theirs = ", ".join(f"{family.classical_queries:,.1f}" for family in families)
    by_family = ", by family" if len(families) > 1 else ""
    return f"{ours} for a checked solution{by_family}; classical search needs {theirs}"


def _rates(of: Family | Result) -> tuple[str, ...]:
    """Return the cells for success, its interval, mitigated success, SSO, ideal and classical."""
    mitigated = "-" if of.mitigated is None else measured(of.mitigated)
    seen = (measured(of.success), measured_range(of.interval), mitigated, measured(of.sso or 0.0))
    return (*seen, exact(of.ideal), exact(of.classical))
