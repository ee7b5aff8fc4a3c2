"""All that is known of a search before it runs, as plain data that can travel with a job.

`preparing.py` makes a `Plan` for each search, from `search_fields` and from what the compiler
reports. The plan goes into the circuit's ticket. A dry run shows it as it is, and a `Result` is a
plan with counts added. It holds the function too, so it can check outcomes in a process that never
saw the search.

An *item* is an input that the search ranges over. The noiseless distribution of the outcomes
usually has *two levels*: one probability for every solution, and another for every other item. It
then follows from the ideal success, and is not stored. Any other distribution is stored in full, up
to `MOST_STORED_VARS` variables.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from groverkit.execution import expected_queries
from groverkit.execution.statistics import exact
from groverkit.execution.stored import Count, Positive, Record, Share, pack, unpack
from groverkit.execution.stored_function import StoredFunction
from groverkit.logic import BooleanFunction, bits
from groverkit.logic.domain import Domain
from groverkit.search import Search, theory
from groverkit.search.wording import origin
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural

# The kinds of backend, which `_SOURCES` puts in words.
Source = Literal["noiseless", "noise model", "device", "backend"]
Simulator = Literal["aer", "sparse"]
MOST_STORED_VARS = 20

_REBUILT = "; rebuilt by the compiler for this backend"
_SOURCES = {
    "noiseless": "simulated without noise",
    "noise model": "simulated under a noise model, not run on a device",
    "device": "IBM Quantum",
    "backend": "run by the backend given",
}


class Choice(Record):
    """A number of iterations that was considered, and its predicted success under noise."""

    iterations: Count
    predicted: Share


class Plan(Record):
    """The problem, the circuit's cost, where it runs, and the rates to compare with."""

    # The search.
    items: Positive
    solution_count: Count
    iterations: Count
    queries: Count
    ideal: Share  # the chance of measuring a solution without noise
    classical: Share  # the chance that classical search finds one with as many queries
    # Its oracle.
    kind: Literal["phase", "boolean"]
    method: str  # the synthesis method that built it
    verified: str | None = None  # how it was checked, in words
    enumerated: bool  # it was built by evaluating the function, not from the formula alone
    counted_classically: bool  # the number of solutions was found by a classical count
    # Where it runs.
    backend: str
    source: Source
    noise: str | None = None  # a description of noise that the user put in place of the backend's
    profile: str | None = None
    shortcut: bool = False  # no circuit ran: the oracle was applied as one diagonal matrix
    # The circuit, and what is expected of it.
    qubits: Count
    two_qubit_gates: Count
    depth: Count | None = None
    predicted: Share | None = None  # the chance of measuring a solution under the noise
    choices: tuple[Choice, ...] = ()  # the iteration counts compared, if one was chosen for noise
    notes: tuple[str, ...] = ()
    # What is needed to judge the counts.
    problem: StoredFunction
    two_levels: bool = True  # whether the noiseless distribution has two levels
    distribution: str | None = None  # without two levels: the probabilities, as packed float32
    doubt: str | None = None  # why a lead over classical search would prove nothing
    rebuilt: bool = False  # the compiler made the oracle anew, so that of `method` did not run
    shares_work: bool = False  # a query left what it had computed in place for the next
    informed_queries: float | None = None  # `classical_queries`, given the user's own start

    @model_validator(mode="before")
    @classmethod
    def _from_older_notes(cls, data: Any) -> Any:
        """Older records tell of shared work only in a note."""
        if isinstance(data, dict) and "The queries share work" in str(data.get("notes")):
            return {**data, "shares_work": True}
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Plan:
        """Refuse a damaged record when it is read, not later when it is used."""
        if not self.solution_count <= self.items <= 1 << len(self.variables):
            raise ValueError("the numbers of solutions, items and variables do not fit together")
        _ = self._distribution  # unpacking it raises if it is damaged
        return self

    @property
    def function(self) -> BooleanFunction:
        """The function that was searched."""
        return self.problem.function

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables. Variable 0 is the rightmost bit of an outcome."""
        return self.problem.variables

    @property
    def classical_queries(self) -> float | None:
        """The queries that classical search expects to need for a solution: 8.5 for one of 16.

        It is None for an older record of a search with a start of its own, which did not keep it.
        """
        if self.informed_queries is not None:
            return self.informed_queries
        blind = theory.classical_success(self.items, self.solution_count, self.queries)
        if not math.isclose(blind, self.classical, rel_tol=1e-6):
            return None
        return theory.classical_queries(self.items, self.solution_count)

    @cached_property
    def domain(self) -> Domain:
        """Which inputs the items are."""
        return Domain.of(self.function, len(self.variables), self.items)

    def are_solutions(self, outcomes: Iterable[str]) -> list[bool]:
        """Check bit strings against the function, all at once."""
        inputs = [int(outcome, 2) for outcome in outcomes]
        if not inputs:
            return []
        # The function evaluates many inputs at once. It takes one integer for each variable, whose
        # bit i is that variable in input i, and answers with an integer of the same form.
        columns = bits.transposed(inputs, len(self.variables))
        marked = bits.to_array(self.function.evaluate(columns, (1 << len(inputs)) - 1), len(inputs))
        return [bool(accepted) and x in self.domain for x, accepted in zip(inputs, marked)]

    def ideal_probabilities(self, outcomes: Iterable[str]) -> list[float] | None:
        """Return the probability of each bit string without noise; None if that was not kept."""
        outcomes = list(outcomes)
        if self._distribution is not None:
            return [float(self._distribution[int(outcome, 2)]) for outcome in outcomes]
        if not self.two_levels:
            return None
        good, bad = _levels(self.ideal, self.solution_count, self.items)
        # An outcome that is no item at all cannot appear without noise.
        return [
            good if accepted else bad * (int(outcome, 2) in self.domain)
            for outcome, accepted in zip(outcomes, self.are_solutions(outcomes))
        ]

    @cached_property
    def _distribution(self) -> NDArray[np.float32] | None:
        """The stored probability of each outcome, unpacked; None if none is stored."""
        if self.distribution is None:
            return None
        size = 4 << min(len(self.variables), MOST_STORED_VARS)  # 4 bytes for each outcome
        return np.frombuffer(unpack(self.distribution, size), "<f4")

    def facts(self, expected: str | None = None) -> list[tuple[str, str]]:
        """Return the few labelled lines that results and dry runs share.

        `expected` is the measured or predicted number of queries for a solution, if there is one.
        """
        solutions, items = plural(self.solution_count, "solution"), plural(self.items, "item")
        gates = plural(self.two_qubit_gates, "two-qubit gate")
        size = f"{gates} on {plural(self.qubits, 'qubit')}"
        facts = [
            ("Ideal", exact(self.ideal)),
            ("Classical", f"{exact(self.classical)} with as many queries"),
            ("Search", f"{solutions} among {items}, {plural(self.iterations, 'iteration')}"),
            ("Circuit", size),
            ("Backend", self.where()),
        ]
        if expected is not None and self.solution_count:
            facts.insert(2, expected_queries.beside_classical(expected, self.classical_queries))
        doubtful = ("Verified", self.verified if self._sampled else None)
        return facts + [(k, v) for k, v in (("Noise", self.noise), doubtful) if v]

    def further_facts(self) -> list[tuple[str, str]]:
        """Return the lines that only the fuller view has."""
        tried = ", ".join(f"{c.iterations}: {c.predicted:.1%}" for c in self.choices)
        facts = (
            ("Queries", plural(self.queries, f"{self.kind} oracle query")),
            ("Chosen for noise", tried and f"by predicted success ({tried})"),
            ("Depth", None if self.depth is None else f"{self.depth:,}"),
            ("Oracle", origin(self.method, self.enumerated) + _REBUILT * self.rebuilt),
            ("Verified", None if self._sampled else self.verified),
            ("Profile", self.profile),
        )
        return [(label, value) for label, value in facts if value]

    @property
    def _sampled(self) -> bool:
        """Whether the oracle was checked on only some inputs, which even the short view says."""
        return "sample" in (self.verified or "")

    def where(self) -> str:
        """Say what the circuit ran on, and whether that is a device."""
        return where(self.backend, self.source)


def where(backend: str, source: Source) -> str:
    """Return a backend's name with what kind of thing it is."""
    return f"{backend} ({_SOURCES[source]})"


def search_fields(search: Search) -> dict[str, Any]:
    """Return the fields of a `Plan` that come from the search. This counts classically."""
    if search.function is None or search.source is None:
        raise GroverkitError(
            "The outcomes cannot be checked, because this oracle circuit is too wide to read its "
            "function from. Give it as gk.Grover(circuit, function=...)."
        )
    return {
        "problem": StoredFunction.of(search.function),
        "items": search.items,
        "solution_count": search.solutions,
        "iterations": search.iterations,
        "queries": search.queries,
        "ideal": min(1.0, search.ideal_success),
        "classical": search.classical_success,
        "informed_queries": expected_queries.knowing_the_start(search),
        "doubt": search.doubt,
        "kind": search.kind,
        "method": search.source.method,
        "verified": str(search.source.verification),
        "enumerated": search.source.enumerated,
        "counted_classically": search.counted_classically,
        **_ideal_fields(search, search.function),
    }


def _ideal_fields(search: Search, function: BooleanFunction) -> dict[str, Any]:
    """Return the fields that keep the noiseless distribution; none if it has two levels."""
    if search.uniform:
        return {}
    if function.num_vars > MOST_STORED_VARS:
        return {"two_levels": False}
    packed = pack(search.ideal_probabilities().astype("<f4").tobytes())
    return {"two_levels": False, "distribution": packed}


def _levels(ideal: float, solutions: int, items: int) -> tuple[float, float]:
    """Return the noiseless probability of each solution, and that of each other item."""
    good = Fraction(ideal)
    return float(good / max(solutions, 1)), float((1 - good) / max(items - solutions, 1))
