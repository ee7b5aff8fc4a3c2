"""The commands for jobs on IBM Quantum: `groverkit retrieve`, `jobs`, `status` and `cancel`.

`groverkit submit` sends a search and prints the job's id. These commands take it from there, each
by one call to `groverkit.execution`, and print the answer as a table or as JSON.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from groverkit.cli.options import Json, option
from groverkit.cli.output import report
from groverkit.cli.pictures import Plot, PlotWidth, check_plot, write_plot
from groverkit.cli.results import present
from groverkit.cli.running_options import Save, check_save

if TYPE_CHECKING:
    from groverkit.execution import Job

JobId = Annotated[str, typer.Argument(metavar="JOB", help="The id that was shown on submitting.")]


def register(app: typer.Typer) -> None:
    for command in (retrieve, jobs, status, cancel):
        app.command()(command)


def retrieve(
    job_id: JobId,
    timeout: Annotated[
        float | None, option("--timeout", "SECONDS", "Stop waiting after this long.")
    ] = None,
    save: Save = None,
    plot: Plot = None,
    plot_width: PlotWidth = None,
    as_json: Json = False,
) -> None:
    """Wait for a job and show its result, on any machine with the same account."""
    from groverkit import execution

    check_save(save)
    check_plot(plot, save, width=plot_width)
    outcome = execution.retrieve(job_id, timeout=timeout)
    present(outcome, as_json, save)
    write_plot(plot, outcome, width=plot_width)


def jobs(
    limit: Annotated[int, option("--limit", "N", "Show the newest N.")] = 20,
    offline: Annotated[bool, option("--offline", None, "Show the local records only.")] = False,
    as_json: Json = False,
) -> None:
    """List your jobs and their status."""
    from groverkit import execution

    found = execution.jobs(limit=limit, offline=offline)
    report(as_json, {"jobs": [_record(job) for job in found]}, found)


def status(job_id: JobId, as_json: Json = False) -> None:
    """Show whether a job is queued, running, done, failed or cancelled."""
    from groverkit.execution import Job

    job = Job(job_id)
    job.status()  # refreshes the job's record, which is what gets printed
    report_job(job, as_json)


def cancel(job_id: JobId, as_json: Json = False) -> None:
    """Cancel a job that has not ended."""
    from groverkit.execution import Job

    job = Job(job_id)
    job.cancel()
    report_job(job, as_json)


def report_job(job: Job, as_json: bool) -> None:
    """Print a job as last seen."""
    report(as_json, _record(job), job)


def _record(job: Job) -> dict[str, Any]:
    """Return what `--json` prints of a job: its stored record, without the bulky parts."""
    return job.record.model_dump(exclude={"format", "version", "tickets", "counts"})
