"""The outcome of a search, beside the ideal and the classical rates.

A `Result` is what `gk.run` returns: a `Plan` (see `plan.py`) with the decoded counts. Only those
are stored, and every other figure is worked out from them:

1. Each outcome is checked against the function. A shot that gave a solution is a *hit*, and
   `success` is the share of hits.
2. `winner` tests that share against `classical`, the success of a classical search with as many
   queries. A significant lead counts only if `_objection` finds no other explanation for it.
3. `verdict` says this in words, and `summary` lays out all that is printed.

The plan supplies `ideal`, the success without noise, and `predicted`, the one expected under it.
"""

from __future__ import annotations

import json
import math
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import model_validator

from groverkit.execution import expected_queries, statistics
from groverkit.execution.plan import Plan, Simulator
from groverkit.execution.statistics import Winner, exact, measured, measured_range
from groverkit.execution.stored import FileName, Positive, Versioned, read
from groverkit.search.wording import SHARED_WORK
from groverkit.support.files import write_atomically
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import amount, plural

MOST_LISTED = 8  # solutions that a summary names
# The p-value below which success counts as above the ideal. It is also how often an honest, nearly
# noiseless run may lose its win by chance.
_ABOVE_IDEAL = 0.001
_SIMULATORS = {"aer": "Aer", "sparse": "sparse trajectories"}
# The properties that `to_dict` writes beside the stored fields.
_DERIVED = ("variables", "solutions", "shots", "success", "interval", "sso", "winner", "verdict")


class Result(Summarised, Plan, Versioned):
    """Decoded counts, checked against the function. It needs nothing else to be shown or drawn."""

    format: str = "groverkit.result"
    version: int = 1
    counts: dict[str, Positive]  # shots by outcome, with variable 0 rightmost
    quasi_probabilities: dict[str, float] | None = None  # with readout error corrected
    seed: int | None = None
    job_id: str | None = None
    simulator: Simulator | None = None

    @model_validator(mode="after")
    def _has_outcomes(self) -> Result:
        outcomes = [*self.counts, *(self.quasi_probabilities or ())]
        if not self.counts or any(len(o) != len(self.variables) or o.strip("01") for o in outcomes):
            raise ValueError(f"the counts must be of strings of {len(self.variables)} bits")
        return self

    @property
    def shots(self) -> int:
        """The number of shots that were measured. Twirling may add to those asked for."""
        return sum(self.counts.values())

    @property
    def solutions(self) -> list[str]:
        """The measured assignments that the function accepts, most frequent first."""
        return list(self._hits)

    @property
    def assignments(self) -> list[dict[str, int]]:
        """The `solutions` by name: the value of each integer, or else of each variable."""
        return [self.function.decode(bits) for bits in self._hits]

    @cached_property
    def _hits(self) -> dict[str, int]:
        """The counts of the outcomes that are solutions, most frequent first."""
        ranked = by_frequency(self.counts)
        return {bits: ranked[bits] for bits, ok in zip(ranked, self.are_solutions(ranked)) if ok}

    @property
    def hits(self) -> int:
        """The number of shots that gave a solution."""
        return sum(self._hits.values())

    @property
    def success(self) -> float:
        """The measured share of solutions. Mitigation never changes it."""
        return self.hits / self.shots

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% Wilson interval of `success`."""
        return statistics.wilson_interval(self.hits, self.shots)

    @property
    def expected_queries(self) -> float:
        """The queries for a checked solution, (queries + 1) / success; infinite without a hit."""
        return expected_queries.of_search(self.queries, self.success)

    @property
    def mitigated(self) -> float | None:
        """Success with readout error corrected, if that was asked for. It can exceed 1."""
        quasi = self.quasi_probabilities
        if quasi is None:
            return None
        return float(sum(p for p, ok in zip(quasi.values(), self.are_solutions(quasi)) if ok))

    @property
    def sso(self) -> float | None:
        """The squared statistical overlap of the counts with the ideal distribution."""
        ideal, shots = self.ideal_probabilities(self.counts), self.shots
        if ideal is None:
            return None
        return statistics.squared_overlap(zip(ideal, (n / shots for n in self.counts.values())))

    @property
    def winner(self) -> Winner:
        """Who does significantly better: "grover", "classical" or "undecided"."""
        winner = statistics.contest(self.hits, self.shots, self.classical)
        return "undecided" if winner == "grover" and self._objection() else winner

    def _objection(self) -> str | None:
        """Return why a measured lead over classical search is not the search's doing, or None.

        The main suspect is relaxation. It drives qubits to 0, so if all zeros is a solution, a very
        noisy run can find it often without any help from the search.
        """
        if self.doubt is not None:
            return self.doubt
        if self.queries == 0:
            return "without a query, any lead comes from the start alone"
        hits, shots, noisy = self.hits, self.shots, self.source != "noiseless"
        if noisy and statistics.lead_p_value(hits, shots, self.ideal) < _ABOVE_IDEAL:
            return (
                f"success is above the {exact(self.ideal)} that the search has without noise, so "
                "noise must favour a solution, as relaxation favours all zeros"
            )
        if self.ideal <= self.classical + 1e-12:
            return f"even without noise the search reaches only {exact(self.ideal)}"
        # If no lead was predicted, test again with only the predicted number of all-zero shots.
        zeros = self._hits.get("0" * len(self.variables), 0)
        if zeros and self.predicted is not None and self.predicted <= self.classical:
            expected = round(shots * self.predicted / self.solution_count)
            if statistics.contest(hits - zeros + expected, shots, self.classical) != "grover":
                return "the lead is unpredicted and rests on all zeros, which relaxation favours"
        return None

    @property
    def verdict(self) -> str:
        """The comparison with classical search, in a sentence or two."""
        if self.solution_count == 0 and not (self.domain.whole or self.function.integers):
            return f"There is no solution among the inputs searched, 0 to {self.items - 1:,}."
        if self.solution_count == 0:
            return "There is no solution: no assignment satisfies this problem."
        rates = f"{measured(self.success)} against {exact(self.classical)}"
        if self.queries == 0 and math.isclose(self.ideal, self.classical, abs_tol=1e-12):
            return f"With no oracle query, both this and classical search guess at random: {rates}."
        rates += f" with {plural(self.queries, 'oracle query')}"
        if self.winner == "classical":
            return f"Loses to classical search: {rates}."
        # The counts show a lead, but there is an objection to it.
        if statistics.contest(self.hits, self.shots, self.classical) != self.winner:
            return f"No win can be claimed for {rates}: {self._objection()}."
        if self.winner == "undecided":
            return f"Not significantly different from classical search: {rates}."
        simulated = " in simulation" if self.source in ("noiseless", "noise model") else ""
        caveats = [SHARED_WORK] if self.shares_work else []
        caveats.append("This compares queries, not run time.")
        return " ".join([f"Beats classical search{simulated}: {rates}.", *caveats])

    def describe(self, bits: str) -> str:
        """Return an outcome by name, as in `a=1 b=0 c=1` or `p=7 q=13`.

        Noise can put an integer above its range, and the text then says so.
        """
        named = self.function.describe(bits)
        beyond = self.function.integers and self.function._input(bits) not in self.domain
        return f"{named} (out of range)" if beyond else named

    def to_dict(self) -> dict[str, Any]:
        """Return the stored fields, and the figures that follow from them, as plain JSON data."""
        derived = {name: getattr(self, name) for name in (*_DERIVED, "mitigated")}
        for name in ("expected_queries", "classical_queries"):  # JSON has no infinity
            derived[name] = None if getattr(self, name) == math.inf else getattr(self, name)
        if self.function.integers:
            derived["assignments"] = self.assignments
        header = {"format": self.format, "version": self.version}
        return {**header, **derived, **self.model_dump(mode="json")}

    def save(self, path: FileName) -> Path:
        """Write the result as versioned JSON."""
        return write_atomically(path, json.dumps(self.to_dict(), indent=1) + "\n")

    @classmethod
    def load(cls, path: FileName) -> Result:
        """Read a result that `save` wrote."""
        return read(cls, path)

    def summary(self) -> Summary:
        spread = f"95% interval {measured_range(self.interval)}, {plural(self.shots, 'shot')}"
        facts = [("Success", f"{measured(self.success)} ({spread})")]
        if self.mitigated is not None:
            facts.append(("Mitigated", f"{measured(self.mitigated)} with readout error corrected"))
        facts += self.facts(self._expected_text())
        if self.job_id is not None:
            facts.append(("Job", self.job_id))
        details = self.further_facts()
        if self.simulator is not None and self.source != "noiseless":
            details.append(("Simulator", _SIMULATORS[self.simulator]))
        if self.sso is not None:
            details.append(("Overlap (SSO)", f"{measured(self.sso)} with the ideal distribution"))
        if self.function.integers and (listed := self.solutions[:MOST_LISTED]):
            details.append(("Bits", ", ".join(listed)))
        verdict = self.verdict
        # One note starts with the sentence SHARED_WORK. Do not print that twice.
        notes = (
            note.removeprefix(f"{SHARED_WORK} ") if SHARED_WORK in verdict else note
            for note in self.notes
        )
        return Summary(
            "Search result",
            tuple(facts),
            notes=tuple(notes),
            answer=(*self._solution_lines(), verdict),
            details=tuple(details),
        )

    def _solution_lines(self) -> list[str]:
        """Name the most frequent solutions."""
        seen, listed = len(self._hits), self.solutions[:MOST_LISTED]
        lines = [self._named(bits) for bits in listed]
        if seen == 0:
            missed = "No shot gave a solution, though the problem has some."
            return [missed] if self.solution_count else []
        if seen == 1:
            return [f"Solution: {lines[0]}"]
        some = f"The {len(listed)} most frequent of " if len(listed) < seen else ""
        return [f"{some}{seen:,} solutions seen:", *lines]

    def _named(self, bits: str) -> str:
        """Return one solution with its count, as in `a=1 b=0 (bits 01, 12 shots)`."""
        spelt = "" if self.function.integers else f"bits {bits}, "
        return f"{self.describe(bits)} ({spelt}{plural(self.counts[bits], 'shot')})"

    def _expected_text(self) -> str:
        """Return the expected queries. With no hit, give the lower bound from the 95% interval."""
        if self.hits:
            return amount(self.expected_queries)
        return f"over {amount(expected_queries.of_search(self.queries, self.interval[1]))}"

    def __repr__(self) -> str:
        rates = f"ideal {exact(self.ideal)}, classical {exact(self.classical)}"
        return f"<Result on {self.backend}: success {measured(self.success)}, {rates}>"


def by_frequency(counts: dict[str, int]) -> dict[str, int]:
    """Return counts with the most frequent outcome first, and ties in the order of their bits."""
    return dict(sorted(counts.items(), key=lambda pair: (-pair[1], pair[0])))
