"""The commands `groverkit search`, which waits for its result, and `submit`, which does not.

Both take the same steps: read the problem, check the options, synthesise an oracle that fits the
backend, and build the search, tuned if that is asked for. With `--dry-run` they then print its cost
and predicted success. Otherwise `search` runs it and prints the result, and `submit` sends it to
IBM and prints the job.

`@grouped` spreads `problem`, `searching`, `running` and `synthesis` into the options that their
dataclasses declare.
"""

from __future__ import annotations

from typing import Annotated

import typer

from groverkit.cli.groups import grouped
from groverkit.cli.options import Json, Problem, Synthesis, option
from groverkit.cli.output import report
from groverkit.cli.pictures import Plot, PlotWidth, check_plot, write_plot
from groverkit.cli.results import present, tuning_table
from groverkit.cli.running_options import (
    DryRun,
    Goal,
    Running,
    Save,
    Searching,
    Separate,
    Shots,
    Tune,
    check_save,
    separated,
)


def register(app: typer.Typer) -> None:
    app.command()(search)
    app.command()(submit)


@grouped
def search(
    problem: Problem,
    searching: Searching,
    running: Running,
    synthesis: Synthesis,
    tune: Tune = False,
    goal: Goal = None,
    separate: Separate = False,
    shots: Shots = 4096,
    dry_run: DryRun = False,
    save: Save = None,
    plot: Plot = None,
    plot_width: PlotWidth = None,
    as_json: Json = False,
) -> None:
    """Run Grover's search on a problem, and compare it with classical search."""
    from groverkit import execution
    from groverkit.execution.settings import checked_shots

    function, given = problem.read(synthesis.kind, searching.solutions)
    options, shots = running.keywords(), checked_shots(shots)
    check_save(save, function.source, dry_run=dry_run, plot=plot)
    check_plot(plot, function.source, running.profile, save, width=plot_width)
    # Given the shots, `oracle_on` first refuses a run that is too large to simulate.
    run = {} if dry_run else {"shots": shots, "noise": options["noise"]}
    oracle = synthesis.oracle_on(
        given, running.backend, running.profile, iterations=searching.iterations, **run
    )
    backend = running.backend
    if separate:
        backend, options = separated(backend, options, oracle.num_qubits)
    grover, backend = searching.on(oracle, backend, tune, goal, **options)
    if dry_run:
        forecast = execution.dry_run(grover, backend, shots=shots, **options)
        report(as_json, forecast.to_dict(), forecast, *tuning_table(grover), function)
    else:
        result = execution.run(grover, backend, shots=shots, seed=synthesis.seed, **options)
        present(result, as_json, save, *tuning_table(grover), function)
        write_plot(plot, result, width=plot_width)


@grouped
def submit(
    problem: Problem,
    searching: Searching,
    running: Running,
    synthesis: Synthesis,
    backend: Annotated[
        str, option("--backend", "NAME", "Required: ibm_…, least_busy, or a fake to rehearse on.")
    ],
    tune: Tune = False,
    goal: Goal = None,
    separate: Separate = False,
    shots: Shots = 4096,
    dry_run: DryRun = False,
    as_json: Json = False,
) -> None:
    """Send a search to IBM Quantum and return at once with the job's id."""
    from groverkit import execution
    from groverkit.cli.jobs import report_job

    function, given = problem.read(synthesis.kind, searching.solutions)
    options = running.keywords()
    oracle = synthesis.oracle_on(given, backend, running.profile)
    if separate:
        backend, options = separated(backend, options, oracle.num_qubits)
    grover, backend = searching.on(oracle, backend, tune, goal, **options)
    if dry_run:
        forecast = execution.dry_run(grover, backend, shots=shots, **options)
        report(as_json, forecast.to_dict(), forecast, *tuning_table(grover), function)
    else:
        job = execution.submit(grover, backend, shots=shots, seed=synthesis.seed, **options)
        report_job(job, as_json)
