"""The least or greatest value of an objective, which the oracle computes from the integers.

In goes a goal: an objective and its conditions. Out comes an `Optimum`. We draw an assignment at
random, and search for one that meets the conditions if it does not. `descent.py` then improves on
it, with a new oracle for each value to beat. To minimise a + b from a start that gives 5, the first
oracle marks the assignments that meet the conditions and have a + b < 5.
"""

from __future__ import annotations

from dataclasses import dataclass

from groverkit.algorithms.best import Best
from groverkit.algorithms.descent import Descent, descend
from groverkit.algorithms.outcome import costs
from groverkit.algorithms.runner import Runner
from groverkit.algorithms.schedule import seek
from groverkit.algorithms.stored_best import StoredOptimum
from groverkit.formats import problem
from groverkit.formats.objectives import Goal
from groverkit.logic import Problem
from groverkit.logic.decimals import in_units
from groverkit.logic.domain import Domain
from groverkit.logic.function import named
from groverkit.logic.term import as_term
from groverkit.logic.term_rules import ratio
from groverkit.search import Grover, Search
from groverkit.search.simulate import check_size
from groverkit.support.errors import warn
from groverkit.support.summary import Summary
from groverkit.support.words import amount, plural
from groverkit.synthesis.promise import unasked


@dataclass(frozen=True, repr=False)
class Optimum(Best):
    """The "minimum" or "maximum" `value` of an objective, and an `assignment` that has it.

    Both are None if none of the `items` was found to meet the conditions. `miss_probability` bounds
    the chance that something better exists. `thresholds` are the values that were the best so far,
    in turn, and `threshold_queries` say when each was found. Each has an oracle of its own:
    `search` holds the costliest, and `two_qubit_gates` is its cost. Values are integers, or floats
    if the objective has decimals.
    """

    assignment: dict[str, int] | None
    items: int

    _stored = StoredOptimum

    @property
    def classical_queries(self) -> float:
        """A classical search by queries tries every assignment."""
        return float(self.items)

    def __bool__(self) -> bool:
        return self.assignment is not None

    def _place(self) -> str:
        return named(self.assignment or {})

    def summary(self) -> Summary:
        facts = (
            *self._miss_fact(),
            *self.work_facts("trying every assignment"),
            ("One query", f"up to {self._query_cost()}"),
        )
        return Summary(
            f"{self.kind.capitalize()} of an objective",
            facts,
            answer=(self.headline(),),
            notes=self._shown_notes(),
            details=(*self._descent_fact(), ("Items", amount(self.items)), *self._work_details()),
        )

    def __repr__(self) -> str:
        answer = f"{self.value} at {self._place()}" if self else "none found"
        return f"<Optimum: {answer} in {plural(self.queries, 'query')}>"


def optimum(
    goal: Goal, kind: str, runner: Runner, error: float, budget: int | None, ancillas: int | None
) -> Optimum:
    """Find an assignment that meets the conditions, and then better and better ones.

    `minimum` and `maximum` call this, and `kind` says which. `runner` runs the circuits and counts
    the queries. `error` is the chance allowed for an answer that is not the best. `budget` limits
    the queries, and `ancillas` those of each oracle.
    """
    feasible = goal.feasible  # the conditions, as a Boolean function of the integers' bits
    whole, denominator = ratio(goal.objective)  # the search counts in steps of 1/denominator
    objective = as_term(whole)
    maximise = kind == "maximum"
    if goal.maximise not in (None, maximise):
        other = "minimum" if maximise else "maximum"
        warn(f"The problem asks for its {other}, but the {kind} is sought. Use {other} for that.")
    platform = runner.executor.platform(feasible.num_vars)
    if platform.simulator is not None:
        check_size(feasible.num_vars)
    # Each threshold needs an oracle, and without noise a few more gates change nothing.
    effort = "fast" if platform.source == "noiseless" and ancillas is None else "default"
    searches: list[Search] = []

    def search_for(function: Problem) -> Search:
        """Return the search for a function's solutions, and keep it in `searches`."""
        # Near the optimum so few assignments are left that even a structural oracle may reveal
        # them. `unasked` silences the warning about that, since the user did not ask for one.
        with unasked():
            oracle = runner.executor.oracle(
                function, structural=True, ancillas=ancillas, effort=effort
            )
        searches.append(Grover(oracle, 0))
        return searches[-1]

    def better_than(value: int) -> Search:
        return search_for(problem(feasible, objective > value if maximise else objective < value))

    def result(miss: float, found: Descent | None) -> Optimum:
        """Return the result. `found` is None if no assignment met the conditions."""
        values = tuple(in_units(steps, denominator) for steps in found.thresholds) if found else ()
        search = max(searches, key=lambda each: each.oracle.num_nonlocal_gates())
        return Optimum(
            **runner.work(search),
            **costs(search, miss),
            kind=kind,
            value=values[-1] if values else None,
            assignment=feasible.decode(found.best) if found else None,
            thresholds=values,
            threshold_queries=found.queries if found else (),
            items=search.items,
        )

    domain = Domain.of(feasible, feasible.num_vars)
    start = domain.item(runner.random.randrange(domain.size))
    runner.checks += 1  # evaluating the random start counts as a query
    allowed = error
    if not feasible(start):
        # The search for a feasible start and the descent may each fail, so each gets half the
        # error.
        search, allowed = search_for(feasible), error / 2
        attempt = seek(search, runner, miss=allowed, budget=budget)
        if attempt.solution is None:
            return result(attempt.miss, None)
        start = attempt.solution
    found = descend(
        runner,
        start,
        lambda x: int(objective.value(feasible.decode(x))),
        better_than,
        unbeatable=objective.high if maximise else objective.low,
        error=allowed,
        budget=budget,
    )
    # A descent that ended normally reports its own share, and the result states the whole error.
    miss = error if found.miss == allowed else found.miss
    return result(miss, found)
