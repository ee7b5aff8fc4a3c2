"""The commands for an unknown number of solutions: `find` and `count`.

Each reads the problem, builds its oracle with `unsolved_oracle`, calls the function of the same
name in `groverkit.algorithms`, and prints what that returns. `@grouped` spreads parameters such as
`problem` and `running` into the options that their dataclasses declare.
"""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from groverkit.cli.groups import grouped
from groverkit.cli.options import Json, Problem, Synthesis, option
from groverkit.cli.output import report
from groverkit.cli.running_options import Running
from groverkit.support.checks import one_of
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from groverkit.cli.options import Given
    from groverkit.synthesis import Oracle

Structural = Annotated[
    bool | None,
    option(
        "--structural/--no-structural",
        None,
        "Build the oracle without solving the problem. The default for a formula.",
    ),
]
Items = Annotated[int | None, option("--items", "N", "Search only the inputs 0 to N - 1.")]
# The algorithms cannot mitigate readout errors. A command that declares `mitigate` with this type
# hides the flag of `Running` from its help. If it is given anyway, the library explains the
# refusal.
HiddenMitigate = Annotated[bool, typer.Option("--mitigate", hidden=True)]


def register(app: typer.Typer) -> None:
    app.command()(find)
    app.command()(count)


def unsolved_oracle(
    given: Given,
    synthesis: Synthesis,
    structural: bool | None,
    running: Running | None = None,
) -> Oracle:
    """Return the oracle for a command that should not know the solutions beforehand.

    A *structural* oracle is built from the formula without solving it. `structural` is the user's
    flag, or None if none was given. A formula then gets a structural oracle, unless a method or
    don't-cares were asked for. With `running`, the oracle is also made to fit that backend.
    """
    from groverkit.logic import BooleanFunction
    from groverkit.search.marker import is_formula
    from groverkit.synthesis.promise import unasked

    asked = structural is not None
    if structural is None:
        formula = isinstance(given, BooleanFunction) and is_formula(given)
        structural = formula and synthesis.method is None and not synthesis.dont_cares
    synthesis = replace(synthesis, structural=structural)
    # `unasked` silences the warnings that are meant for a user who asked for a structural oracle.
    with nullcontext() if asked else unasked():
        if running is None:
            return synthesis.oracle(given)
        noise = running.keywords()["noise"]
        # Refuse early if even one shot of one iteration would be too much to simulate.
        return synthesis.oracle_on(
            given, running.backend, running.profile, shots=1, noise=noise, iterations=1
        )


@grouped
def find(
    problem: Problem,
    synthesis: Synthesis,
    running: Running,
    structural: Structural = None,
    every: Annotated[bool, option("--all", None, "Find all solutions.")] = False,
    limit: Annotated[int | None, option("--limit", "N", "Find up to N solutions.")] = None,
    schedule: Annotated[
        str, option("--schedule", "growing|single|repeated", "How the iterations are drawn.")
    ] = "growing",
    confidence: Annotated[
        float, option("--confidence", "P", "How sure to be before giving up.")
    ] = 0.999,
    max_queries: Annotated[
        int | None, option("--max-queries", "Q", "Give up rather than use more queries.")
    ] = None,
    items: Items = None,
    mitigate: HiddenMitigate = False,
    as_json: Json = False,
) -> None:
    """Find a solution, or all of them, without knowing how many there are."""
    from groverkit import algorithms
    from groverkit.algorithms.schedule import METHODS

    many = every or limit is not None
    if many and schedule != "growing":
        raise GroverkitError("--all and --limit use the growing schedule. Leave --schedule out.")
    one_of("schedule", schedule, METHODS)
    options = running.keywords()
    options.update(confidence=confidence, max_queries=max_queries, items=items, seed=synthesis.seed)
    function, given = problem.read(synthesis.kind)
    oracle = unsolved_oracle(given, synthesis, structural, running)
    result: algorithms.Found | algorithms.FoundAll
    if many:
        result = algorithms.find_all(oracle, running.backend, limit=limit, **options)
    else:
        result = algorithms.find(oracle, running.backend, method=schedule, **options)
    report(as_json, {"variables": function.variables, **result.to_dict()}, result, function)


@grouped
def count(
    problem: Problem,
    synthesis: Synthesis,
    running: Running,
    structural: Structural = None,
    kind: Annotated[
        str | None,
        option("--kind", "phase|boolean", "The kind of oracle. By default, what suits the method."),
    ] = None,
    iterative: Annotated[
        bool, option("--iterative", None, "Use plain Grover circuits, not phase estimation.")
    ] = False,
    precision: Annotated[
        int | None, option("--precision", "BITS", "One more halves the interval.")
    ] = None,
    confidence: Annotated[
        float, option("--confidence", "P", "How surely the interval holds the count.")
    ] = 0.95,
    items: Items = None,
    mitigate: HiddenMitigate = False,
    as_json: Json = False,
) -> None:
    """Estimate the number of solutions by quantum counting."""
    from groverkit import algorithms

    options = running.keywords()
    function, given = problem.read(kind or "phase")
    synthesis = replace(synthesis, kind=kind or ("phase" if iterative else "boolean"))
    result = algorithms.count(
        unsolved_oracle(given, synthesis, structural, running),
        running.backend,
        method="iterative" if iterative else "phase",
        precision=precision,
        confidence=confidence,
        items=items,
        seed=synthesis.seed,
        **options,
    )
    report(as_json, result.to_dict(), result, function)
