"""The least and the greatest value, of a table or of an objective.

`minimum` and `maximum` use the method of Dürr and Høyer, in `descend`. It starts from a random
item, runs a Grover search for any item with a better value, moves to that one, and repeats until a
search finds nothing. In the list 7, 2, 9, 4, the minimum might be reached as 7, 4, 2. This file
checks the arguments and chooses between two kinds of oracle:

- For a list of numbers, `_of_table` uses a circuit that looks up the entry at an index and compares
  it with the best value so far.
- For an objective such as `3 * p + q`, `objectives.optimum` uses one that computes the value.
"""

from __future__ import annotations

from numbers import Real
from typing import TYPE_CHECKING, Any

from qiskit.providers import BackendV2

from groverkit.algorithms.descent import descend
from groverkit.algorithms.entries import Extremum
from groverkit.algorithms.objectives import Optimum, optimum
from groverkit.algorithms.table_values import ordered
from groverkit.algorithms.tables import RunOptions, TableSearcher
from groverkit.execution.ibm.sent import handing_back
from groverkit.execution.settings import Options
from groverkit.formats.objectives import as_goal, is_objective
from groverkit.logic import Problem, Term
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.synthesis.outputs.conditions import comparison

if TYPE_CHECKING:
    from collections.abc import Iterable

    from typing_extensions import Unpack


def minimum(
    values: Iterable[float] | Term | Problem | str,
    backend: str | BackendV2 = "aer",
    *,
    where: Any = None,
    confidence: float = 0.99,
    max_queries: int | None = None,
    ancillas: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Any:
    """Find the least value, with probability at least `confidence` where there is no noise.

    Of equal values, any may be returned. After `max_queries`, the best so far is.

    Args:
        values: A list of numbers, which gives an `Extremum`. Or an objective, which gives an
            `Optimum` and is computed in the circuit with no table: a term such as `3 * p + q`, its
            text, a problem that has an objective, or a `QuadraticProgram`.
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        where: The conditions on an objective's integers: anything that `problem` takes.
        confidence: How surely the answer is the best, where there is no noise.
        max_queries: Return the best so far rather than use more queries.
        ancillas: A hard cap on the scratch qubits of each oracle.
        seed: Makes the random choices and a simulation repeatable.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`.
    """
    _refuse_several_terms("minimum", values, backend)
    run = RunOptions(backend, confidence, max_queries, ancillas, seed, options)
    return _extremum("minimum", values, where, run)


def maximum(
    values: Iterable[float] | Term | Problem | str,
    backend: str | BackendV2 = "aer",
    *,
    where: Any = None,
    confidence: float = 0.99,
    max_queries: int | None = None,
    ancillas: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Any:
    """Find the greatest value of a list or an objective.

    Args:
        values: A list of numbers, which gives an `Extremum`, or an objective such as `3 * p + q`,
            which gives an `Optimum`. `minimum` lists the forms of an objective.
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        where: The conditions on an objective's integers: anything that `problem` takes.
        confidence: How surely the answer is the best, where there is no noise.
        max_queries: Return the best so far rather than use more queries.
        ancillas: A hard cap on the scratch qubits of each oracle.
        seed: Makes the random choices and a simulation repeatable.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`.
    """
    _refuse_several_terms("maximum", values, backend)
    run = RunOptions(backend, confidence, max_queries, ancillas, seed, options)
    return _extremum("maximum", values, where, run)


def _refuse_several_terms(kind: str, values: object, backend: object) -> None:
    """Raise for `minimum(a, b)` or `minimum([a, b])` on terms, where `minimum_of` was meant."""
    listed = values if isinstance(values, list | tuple) else ()
    if isinstance(backend, Term | Real) or any(isinstance(value, Term) for value in listed):
        raise GroverkitError(
            f"gk.{kind} runs a search, of one list of numbers or one objective. For the {kind} of "
            f"several terms, as a term, write gk.{kind}_of(a, b)."
        )


def _extremum(kind: str, values: object, where: Any, run: RunOptions) -> Extremum | Optimum:
    """Find the "minimum" or "maximum", as `kind` says, of a table or of an objective."""
    # If the search fails or is interrupted, `handing_back` names in the error the jobs that were
    # already sent to IBM, so that the user can still fetch them.
    with handing_back(), progress(f"Searching for the {kind}"):
        if where is None and not is_objective(values):
            return _of_table(kind, TableSearcher(ordered(values), run))
        goal = as_goal(values, where)
        return optimum(goal, kind, run.runner, run.error, run.budget, run.ancillas)


def _of_table(kind: str, table: TableSearcher) -> Extremum:
    """Find the best entry of a table, starting from a random index.

    The circuit holds each entry as a whole number, its *code*, and codes are in the same order as
    the entries. So the search compares codes, and they are turned back into entries at the end.
    `coding` gives the least and the greatest code that the value's qubits can hold.
    """
    run, values, coding = table.run, table.values, table.lookup.coding
    operator, unbeatable = ("<", coding.least) if kind == "minimum" else (">", coding.most)
    run.runner.checks += 1  # reading the entry to start from counts as a query
    found = descend(
        run.runner,
        run.runner.random.randrange(len(values)),
        table.lookup.values.__getitem__,
        lambda value: table.search(comparison(operator, value)),
        unbeatable=unbeatable,
        error=run.error,
        budget=run.budget,
    )
    by_code = dict(zip(table.lookup.values, values))
    return Extremum(
        **table.work(found.search, found.miss),
        kind=kind,
        index=found.best,
        value=values[found.best],
        thresholds=tuple(by_code[code] for code in found.thresholds),
        threshold_queries=found.queries,
    )
