"""The commands `groverkit experiment`, `sweep` and `break-even`.

They call `three_qubit_experiment`, `sweep` and `break_even` of `groverkit.experiments`. Each first
checks the files that it is to write, so that a bad name does not waste a long run. Then it makes
the call, prints the result and draws it if asked. `@grouped` spreads parameters such as `problem`
and `running` into the options that their dataclasses declare.
"""

from __future__ import annotations

import re
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, InvalidStateError, ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import asdict
from multiprocessing import get_context
from typing import Annotated, Any

import typer

from groverkit.cli.groups import grouped
from groverkit.cli.jobs import report_job
from groverkit.cli.options import Ancillas, Json, Problem, Seed, Synthesis, option
from groverkit.cli.output import report, tell
from groverkit.cli.pictures import Against, Plot, PlotWidth, check_plot, write_plot
from groverkit.cli.results import present
from groverkit.cli.running_options import (
    NOISE_HELP,
    Backend,
    DryRun,
    Goal,
    ProfileName,
    Running,
    Save,
    Searching,
    Separate,
    Shots,
    Tune,
    check_save,
    parse_noise,
    separated,
)
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError


def register(app: typer.Typer) -> None:
    app.command()(experiment)
    app.command()(sweep)
    app.command("break-even")(break_even)


@grouped
def experiment(
    running: Running,
    qubits: Annotated[int, option("--qubits", "N", "The number of inputs.")] = 3,
    states: Annotated[
        int | None, option("--states", "K", "Run a seeded sample of K marked states, not all.")
    ] = None,
    tune: Tune = False,
    goal: Goal = None,
    separate: Separate = False,
    shots: Shots = 1024,
    seed: Seed = None,
    no_wait: Annotated[bool, option("--no-wait", None, "Submit, and retrieve it later.")] = False,
    dry_run: DryRun = False,
    save: Save = None,
    plot: Plot = None,
    plot_width: PlotWidth = None,
    as_json: Json = False,
) -> None:
    """Run the 72 three-qubit searches, or one for each marked state of more qubits, as one job."""
    from groverkit import execution, experiments
    from groverkit.execution.executor import Executor as SearchExecutor
    from groverkit.experiments.three_qubit import MOST_QUBITS, searches_for

    where, keywords = running.backend, running.keywords()
    check_save(save, dry_run=dry_run, plot=plot)
    check_plot(plot, running.profile, save, width=plot_width)
    if no_wait and (save is not None or plot is not None):
        raise GroverkitError(
            "There is no result yet. Give --save or --plot to 'groverkit retrieve'."
        )
    if separate:
        where, keywords = separated(where, keywords, whole_number("qubits", qubits, 2, MOST_QUBITS))
    options = {"backend": where, "shots": shots, **keywords}
    size: dict[str, Any] = {"qubits": qubits, "states": states, "tune": tune, "goal": goal}
    if dry_run:
        searches = searches_for(SearchExecutor(where, seed=seed, **keywords), **size)
        forecast = execution.dry_run(searches, **options)
        report(as_json, forecast.to_dict(), forecast)
    elif no_wait:
        report_job(
            experiments.three_qubit_experiment(seed=seed, wait=False, **size, **options), as_json
        )
    else:
        outcome = experiments.three_qubit_experiment(seed=seed, **size, **options)
        present(outcome, as_json, save)
        write_plot(plot, outcome, width=plot_width)


@grouped
def sweep(
    problem: Problem,
    sizes: Annotated[
        str | None, option("--sizes", "LIST", "In place of a problem: one marked state, as 3-6.")
    ] = None,
    noise: Annotated[
        list[str] | None,
        option(
            "--noise", "LIST", "Two-qubit errors such as 0,0.01; or rates, once for each value."
        ),
    ] = None,
    iterations: Annotated[str | None, option("--iterations", "LIST", "Such as 0-4 or 1,3.")] = None,
    kind: Annotated[str, option("--kind", "LIST", "phase, boolean or both.")] = "phase",
    method: Annotated[str | None, option("--method", "LIST", "Such as esop,parity.")] = None,
    profile: Annotated[str | None, option("--profile", "LIST", "Names or TOML files.")] = None,
    backend: Annotated[str, option("--backend", "LIST", "aer, or fakes such as fake_fez.")] = "aer",
    repeats: Annotated[int, option("--repeats", "N", "Independent runs of each setting.")] = 1,
    shots: Shots = 4096,
    seed: Seed = None,
    ancillas: Ancillas = None,
    structural: Annotated[bool, option("--structural", None, "Never solve the formula.")] = False,
    effort: Annotated[str, option("--effort", "fast|default|max", "Of synthesis.")] = "default",
    save: Annotated[
        str | None, option("--save", "FILE", "A .csv or .json file; the same command resumes it.")
    ] = None,
    plot: Plot = None,
    plot_width: PlotWidth = None,
    against: Against = None,
    workers: Annotated[int | None, option("--workers", "N", "Run in N processes.")] = None,
    dask: Annotated[str | None, option("--dask", "ADDRESS", "Run on this Dask scheduler.")] = None,
    as_json: Json = False,
) -> None:
    """Run every combination of noise, iterations, size, oracle, profile and backend."""
    from groverkit import experiments

    sizes_alone = sizes is not None and problem == Problem()  # no option of a problem was given
    function, given = (None, None) if sizes_alone else problem.read()
    source = None if function is None else function.source
    check_save(save, source)
    check_plot(plot, source, save, *_words(profile or ""), against=against, width=plot_width)
    if workers is not None and dask is not None:
        raise GroverkitError("Give --workers or --dask, not both.")
    # "0,0.01" is two values of the noise, but "two_qubit=0.01,readout=0.02" is one.
    rates = [part for text in noise or () for part in ([text] if "=" in text else _words(text))]
    with nullcontext(dask) if workers is None else _processes(workers) as pool:
        table = experiments.sweep(
            given,
            sizes=_numbers("--sizes", sizes),
            noise=[parse_noise(text) for text in rates] or None,
            iterations=_numbers("--iterations", iterations),
            kind=_words(kind.replace("both", "phase,boolean")),
            method=method and _words(method),
            profile=profile and _words(profile),
            backend=_words(backend),
            repeats=repeats,
            shots=shots,
            seed=seed or 0,
            ancillas=ancillas,
            structural=structural,
            effort=effort,
            save=save,
            executor=pool,
        )
    report(as_json, table.model_dump(), table)
    if save is not None:
        tell(f"Saved {save}")
    write_plot(plot, table, against, width=plot_width)


@grouped
def break_even(
    problem: Problem,
    searching: Searching,
    synthesis: Synthesis,
    noise: Annotated[str, option("--noise", "RATES", f"What to scale. {NOISE_HELP}")] = "0.01",
    backend: Backend = "aer",
    profile: ProfileName = None,
    iterations: Annotated[int | None, option("--iterations", "K", "By default the best.")] = None,
    plot: Plot = None,
    plot_width: PlotWidth = None,
    as_json: Json = False,
) -> None:
    """Find the error rate at which classical search wins."""
    from groverkit import experiments

    function, given = problem.read(synthesis.kind, searching.solutions)
    rates = parse_noise(noise)
    check_plot(plot, function.source, profile, width=plot_width)
    search = searching.search(synthesis.oracle_on(given, backend, profile))
    found = experiments.break_even(search, backend, noise=rates, profile=profile)
    record = found.plan.model_dump(include={"iterations", "ideal", "classical", "two_qubit_gates"})
    record |= {"error_rate": found.error_rate, "scale": found.scale, "curve": found.curve}
    report(as_json, record | {"noise": found.noise and asdict(found.noise)}, found, function)
    write_plot(plot, found, width=plot_width)


@contextmanager
def _processes(workers: int) -> Iterator[Executor]:
    """Yield a pool of freshly started worker processes, for `--workers`."""
    from groverkit.experiments.sweep_worker import be_quiet

    count, usual = whole_number("--workers", workers, 1, 1024), threading.excepthook
    # Before Python 3.12, a pool whose workers end at Ctrl-C trips over the cancelled runs.
    # Its thread then raises InvalidStateError, whose traceback this hook keeps off the screen.
    threading.excepthook = lambda fault: fault.exc_type is InvalidStateError or usual(fault)
    try:
        with ProcessPoolExecutor(count, get_context("spawn"), be_quiet) as pool:
            yield pool
    finally:
        threading.excepthook = usual


def _words(text: str) -> list[str]:
    """Split a list at its commas."""
    return [word.strip() for word in text.split(",") if word.strip()]


def _numbers(flag: str, text: str | None) -> list[int] | None:
    """Read the numbers and ranges that `flag` was given.

    >>> _numbers("--sizes", "1,3-5,8..9")
    [1, 3, 4, 5, 8, 9]
    """
    if text is None:
        return None
    numbers: list[int] = []
    for word in _words(text):
        span = re.fullmatch(r"(\d{1,6})(?:(?:-|\.\.)(\d{1,6}))?", word)
        if span is None or int(span[2] or span[1]) < int(span[1]):
            raise GroverkitError(f"{flag} takes numbers such as 1,3 or 0-4, not {shown(word)}.")
        numbers += range(int(span[1]), int(span[2] or span[1]) + 1)
    return numbers
