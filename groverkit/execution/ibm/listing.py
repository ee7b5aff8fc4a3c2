"""The user's jobs: those recorded here, and those that IBM holds under groverkit's tag.

`jobs` serves `gk.jobs` and `groverkit jobs`. It reads the local records, adds the newest jobs of
each *instance* (an IBM account can have several, each with its own jobs), and sorts them by time.
If IBM cannot be reached, it warns and lists the local records alone.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from groverkit.execution.ibm import records
from groverkit.execution.ibm.job import Job
from groverkit.execution.ibm.remote import TAG, record_of
from groverkit.hardware.ibm_account import has_account, ibm_service, instances
from groverkit.hardware.ibm_requests import Patience
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.summary import Summarised, Summary


@dataclass(frozen=True)
class JobList(Summarised):
    """A sequence of jobs, the newest first, that prints as a table."""

    jobs: tuple[Job, ...]

    def __iter__(self) -> Iterator[Job]:
        return iter(self.jobs)

    def __len__(self) -> int:
        return len(self.jobs)

    def __getitem__(self, index: int) -> Job:
        return self.jobs[index]

    def summary(self) -> Summary:
        found = (job.record for job in self)
        rows = tuple((r.id, r.status, r.backend, r.submitted, r.description) for r in found)
        header = ("Job", "Status", "Backend", "Submitted", "Holds")
        return Summary("Jobs", (), header, rows, () if rows else ("There are none yet.",))


def jobs(*, limit: int = 20, offline: bool = False) -> JobList:
    """Return the newest jobs of all the account's instances; if `offline`, as last recorded."""
    limit = whole_number("limit", limit, 1)
    known = {record.id: Job._known(record) for record in records.load_all()}
    try:
        if not offline and has_account():
            _add_from_ibm(known, limit)
    except GroverkitError as error:
        warn(f"{error} These are the local records.")
    newest = sorted(known.values(), key=lambda job: (job.record.submitted, job.id), reverse=True)
    return JobList(tuple(newest[:limit]))


def _add_from_ibm(known: dict[str, Job], limit: int) -> None:
    """Add IBM's newest `limit` jobs of each instance to `known`, with their present status."""
    service, patience = ibm_service(), Patience()
    for instance, name in instances(service, patience).items():
        newest = partial(service.jobs, limit=limit, job_tags=[TAG], instance=instance)
        try:
            for remote in patience.ask(f"list the jobs of the instance {shown(name)}", newest):
                recorded = known.get(remote.job_id())
                job = Job._known(recorded.record if recorded else record_of(remote), remote)
                known[job.id] = job
                job.status()  # this also updates the job's record
        except GroverkitError as error:
            warn(f"{error} For that instance, these are the local records.")
