"""The local record of each job: one JSON file, written atomically.

A record is written when a job is submitted, and again when its status changes or its counts are
downloaded. It lets `groverkit jobs` list jobs offline, and lets a result be read again without
asking IBM. A job that was submitted to a simulator has an id that starts with `LOCAL`, and exists
only as its record.
"""

from __future__ import annotations

import os
import re
from datetime import datetime, timezone
from pathlib import Path
from typing import Literal

from groverkit.execution.counts_to_results import Ticket
from groverkit.execution.stored import Positive, Versioned, read
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.files import as_path, write_atomically

Status = Literal["queued", "running", "done", "failed", "cancelled"]
FINAL = ("done", "failed", "cancelled")  # statuses that do not change any more
LOCAL = "local-"


class JobRecord(Versioned):
    """A job as last seen. Once it is done, its tickets and raw counts are kept here too."""

    format: str = "groverkit.job"
    version: int = 1
    id: str
    backend: str
    submitted: str  # as `timestamp` writes it
    description: str = ""
    status: Status = "queued"
    batch: str | None = None  # the id of the IBM Batch that it belongs to
    seed: int | None = None  # of a simulated job
    repeated: bool = False  # it was sent again after a server error, so IBM may hold a copy
    tickets: tuple[Ticket, ...] = ()
    counts: tuple[dict[str, Positive], ...] = ()  # one for each ticket


def folder() -> Path:
    """Return where records are kept: in `GROVERKIT_HOME`, or else in ~/.groverkit."""
    return as_path(os.environ.get("GROVERKIT_HOME") or "~/.groverkit") / "jobs"


def timestamp(moment: datetime | None = None) -> str:
    """Return a moment, by default now, as UTC text that sorts in order of time."""
    return (moment or datetime.now()).astimezone(timezone.utc).strftime("%Y-%m-%d %H:%M:%S UTC")


def checked_id(job_id: object) -> str:
    """Return a job's id, which is safe as part of a file name and of an address."""
    if isinstance(job_id, str) and re.fullmatch(
        r"[A-Za-z0-9][\w-]{0,99}", job_id.strip(), re.ASCII
    ):
        return job_id.strip()
    raise GroverkitError(f"{shown(job_id)} is not a job id. 'groverkit jobs' lists yours.")


def store(record: JobRecord) -> None:
    """Write a record. A failure is only a warning, so that the caller still gets its job."""
    try:
        folder().mkdir(parents=True, exist_ok=True)
        write_atomically(folder() / f"{checked_id(record.id)}.json", record.model_dump_json())
    except (OSError, GroverkitError) as error:
        warn(
            f"Job {record.id} could not be recorded ({error}). Note its id, and set GROVERKIT_HOME "
            "to a writable folder."
        )


def load(job_id: str) -> JobRecord | None:
    """Return a job's record. A damaged one is passed over, since IBM has all that is needed."""
    path = folder() / f"{job_id}.json"
    try:
        return read(JobRecord, path) if os.path.exists(path) else None
    except GroverkitError as error:
        warn(f"A job record is ignored: {error}")
        return None


def load_all() -> list[JobRecord]:
    """Return every readable record."""
    records = (load(path.stem) for path in sorted(folder().glob("*.json")))
    return [record for record in records if record is not None]
