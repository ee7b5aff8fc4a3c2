"""The commands that need no run: `theory` and `estimate`.

`theory` evaluates the closed formulas of Grover's search for some number of items and solutions,
and prints the amplitudes and the success along the way. `estimate` passes an oracle, or just its
gate counts, to `search.estimate`, which works out the qubits, gates and time of the whole search.
Sizes may be far beyond any simulation, so `_number` reads forms such as 2^128 exactly.
"""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Annotated

import typer

from groverkit.cli.algorithms import Structural, unsolved_oracle
from groverkit.cli.groups import grouped
from groverkit.cli.options import Json, Problem, Synthesis, option
from groverkit.cli.output import report
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Summary

Iterations = Annotated[int | None, option("--iterations", "K", "By default the best number.")]
Solutions = Annotated[str, option("--solutions", "T", "The number of solutions.")]
_STEPS = 16  # the table of `theory` goes from 0 to the last iteration in at most so many steps


def register(app: typer.Typer) -> None:
    app.command()(theory)
    app.command()(estimate)


def theory(
    items: Annotated[
        str, typer.Argument(metavar="ITEMS", help="How many items, such as 128, 1e6 or 2^128.")
    ],
    solutions: Solutions = "1",
    iterations: Iterations = None,
    as_json: Json = False,
) -> None:
    """Show the success and amplitudes of a search of any size, without circuits."""
    from groverkit.search import theory as formulas
    from groverkit.search.wording import percent
    from groverkit.support.words import amount

    # As in the textbooks: n items, t solutions and k iterations.
    n, t = _number("ITEMS", items), _number("--solutions", solutions)
    best = formulas.best_iterations(n, t)
    k = best if iterations is None else whole_number("--iterations", iterations)
    steps = [
        {
            "iterations": step,
            **formulas.amplitudes(n, t, step)._asdict(),
            "success": formulas.success(n, t, step),
            "classical": formulas.classical_success(n, t, step),
        }
        for step in sorted({k * i // _STEPS for i in range(_STEPS + 1)})
    ]
    failure, tries = formulas.failure(n, t, k), formulas.classical_queries(n, t)
    facts = (
        ("Items", amount(n)),
        ("Solutions", amount(t)),
        ("Best iterations", f"{best:,}"),
        ("Success", f"{percent(steps[-1]['success'])} after {amount(k)} (failure {failure:.3g})"),
        ("Classical success", f"{percent(steps[-1]['classical'])} with as many queries"),
        ("Classical queries", f"{amount(tries)} expected"),
    )
    header = ("Iterations", "Marked amplitude", "Unmarked amplitude", "Success", "Classical")
    rows = tuple(
        (
            amount(step["iterations"]),
            *(f"{step[name]:.6g}" for name in ("marked", "unmarked")),
            *(percent(step[name]) for name in ("success", "classical")),
        )
        for step in steps
    )
    notes = () if t else ("There is no solution, so no search can find one.",)
    record = {"items": n, "solutions": t, "best_iterations": best, **steps[-1]}
    record |= {"failure": failure, "classical_queries": tries}
    summary = Summary("Grover search in theory", facts, header, rows, notes)
    report(as_json, {**record, "steps": steps}, summary)


@grouped
def estimate(
    problem: Problem,
    synthesis: Synthesis,
    structural: Structural = None,
    solutions: Solutions = "1",
    iterations: Iterations = None,
    gate_time: Annotated[
        float, option("--gate-time", "SECONDS", "The time of a layer of two-qubit gates.")
    ] = 1e-7,
    oracle_gates: Annotated[
        int | None,
        option("--oracle-gates", "G", "In place of a problem: two-qubit gates, with --num-vars."),
    ] = None,
    oracle_toffolis: Annotated[
        int | None,
        option("--oracle-toffolis", "T", "In place of a problem: Toffolis, with --num-vars."),
    ] = None,
    oracle_depth: Annotated[
        int | None, option("--oracle-depth", "D", "The layers of those gates.")
    ] = None,
    error_rate: Annotated[
        float | None,
        option("--error-rate", "P", "Run on a surface code whose physical gates have this error."),
    ] = None,
    cycle_time: Annotated[
        float | None, option("--cycle-time", "SECONDS", "A cycle of that code; by default 4e-7.")
    ] = None,
    error_budget: Annotated[
        float | None, option("--error-budget", "P", "How often a run may fail; by default 0.01.")
    ] = None,
    max_depth: Annotated[
        str | None,
        option("--max-depth", "D", "The most layers of Toffolis on one machine, such as 2^64."),
    ] = None,
    classical_rate: Annotated[
        float | None,
        option("--classical-rate", "R", "Race a classical machine that tries R items a second."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Estimate the qubits, gates and time of a search that is too large to run."""
    from groverkit import search

    cost = partial(
        search.estimate,
        solutions=_number("--solutions", solutions),
        iterations=iterations,
        gate_time=gate_time,
        error_rate=error_rate,
        cycle_time=cycle_time,
        error_budget=error_budget,
        max_depth=None if max_depth is None else _number("--max-depth", max_depth),
        classical_rate=classical_rate,
    )
    # The oracle is either synthesised from a problem, or described by its counts alone.
    counted = oracle_gates is not None or oracle_toffolis is not None
    only_num_vars = problem.num_vars is not None and replace(problem, num_vars=None) == Problem()
    if not counted and oracle_depth is None:
        if error_rate is not None or max_depth is not None:
            # These two options are about error-corrected machines, whose cost is in Toffolis.
            synthesis = replace(synthesis, cost="toffoli")
        result = cost(unsolved_oracle(problem.read(synthesis.kind)[1], synthesis, structural))
    elif not (counted and only_num_vars):
        raise GroverkitError(
            "Give either a problem, or --num-vars with --oracle-gates or --oracle-toffolis."
        )
    else:
        result = cost(
            num_vars=problem.num_vars,
            oracle_gates=oracle_gates,
            oracle_toffolis=oracle_toffolis,
            oracle_depth=oracle_depth,
            ancillas=synthesis.ancillas,
        )
    report(as_json, result.to_dict(), result)


def _number(name: str, text: str) -> int:
    """Read a whole number such as 1000, 1,000, 1e3 or 10^3. `name` is its option, for errors."""
    plain = re.sub(r"(?<=[0-9])[,_](?=[0-9]{3})", "", text.strip()).replace("**", "^")
    if power := re.fullmatch(r"([0-9]{1,9})\^([0-9]{1,5})", plain):
        return int(int(power[1]) ** int(power[2]))
    if re.fullmatch(r"[0-9]{1,4000}(\.[0-9]{1,99})?([eE]\+?[0-9]{1,4})?", plain):
        value = Fraction(plain)
        if value.denominator == 1:
            return value.numerator
    raise GroverkitError(
        f"{name} must be a whole number such as 128, 1e6 or 2^128, not {shown(text)}."
    )
