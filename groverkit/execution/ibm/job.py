"""A submitted job, in this process or in any other.

A `Job` has two sides: its local record (`records.py`), and the object that IBM's client has for it,
which is looked up only when needed (`remote.py`). `Job.result` polls the status at growing
intervals, downloads the tickets and raw counts into the record, and decodes them. Once the record
has counts, IBM is not asked again. A simulated job has them from the start.

Every request takes a `Patience`, which holds the time limit and repeats a request that failed. If a
server error made groverkit send a job twice, IBM may hold a *copy* of it, which is looked for and
cancelled along the way (`copies.py`).
"""

from __future__ import annotations

from pkgutil import resolve_name
from typing import Any

from groverkit.execution.counts_to_results import Ticket, read_counts
from groverkit.execution.ibm import copies, records, remote
from groverkit.execution.ibm.records import FINAL, LOCAL, JobRecord, Status
from groverkit.hardware.ibm_requests import Patience, announce, rest
from groverkit.support.checks import real_number
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import plural

_LONGEST_PAUSE = 10.0  # seconds between two polls
# The class that holds a job's results, by the `shape` on its tickets. `experiments` comes after
# this package and cannot be imported by it, so the class is looked up by its public name.
_HOLDERS = {"experiment": "groverkit:Experiment"}


class Job(Summarised):
    """A job by its id. `Job(id)` works in any process, and on any machine with the account."""

    def __init__(self, job_id: str) -> None:
        self.id = records.checked_id(job_id)
        self._remote: Any = None  # the client's object for the job, once it is needed
        self._copies: set[str] = set()  # the ids of the copies that have been dealt with
        self._record = records.load(self.id)
        if self._record is None and self.id.startswith(LOCAL):
            raise GroverkitError(
                f"There is no record of job {self.id} in {records.folder()}. A simulated job "
                "exists only on the machine that ran it; 'groverkit jobs' lists those."
            )

    @classmethod
    def _known(cls, record: JobRecord, at_ibm: Any = None) -> Job:
        """Return the job of a record that is at hand. `at_ibm` is the client's object for it."""
        job = cls.__new__(cls)
        job.id, job._record, job._remote, job._copies = record.id, record, at_ibm, set()
        return job

    @property
    def record(self) -> JobRecord:
        """The job as last seen: `backend`, `submitted`, `description`, `status` and `batch`."""
        if self._record is None:
            self._record = remote.record_of(self._connect(Patience()))
        return self._record

    def status(self) -> Status:
        """Ask whether it is "queued", "running", "done", "failed" or "cancelled"."""
        return self._status(Patience())

    def cancel(self) -> None:
        """Cancel the job if it has not ended."""
        patience = Patience()
        if (status := self._status(patience)) in ("done", "failed"):
            ended = "is done, so retrieve it" if status == "done" else "has failed already"
            raise GroverkitError(f"Job {self.id} cannot be cancelled: it {ended}.")
        if status != "cancelled":
            remedy = f"See how it stands with: groverkit status {self.id}"
            patience.ask(f"cancel job {self.id}", self._connect(patience).cancel, remedy)
            self._update(status="cancelled")

    def result(self, timeout: float | None = None) -> Any:
        """Wait, then return what was submitted for: a `Result`, a list of them, an `Experiment`.

        After `timeout` seconds it raises, and the job goes on.
        """
        outcomes = self.outcomes(timeout)
        return shaped(self.record.tickets, outcomes)

    def outcomes(self, timeout: float | None = None) -> list[Any]:
        """Wait, then return the outcome of each circuit in a list."""
        if timeout is not None:
            timeout = real_number("timeout", timeout, 0, 1e9)
        if self._record is None or not self._record.counts:
            patience = Patience(timeout)
            try:
                self._wait(patience)
                self._download(patience)
            except KeyboardInterrupt:
                announce(f"Job {self.id} goes on. {remote.later(self.id)}")
                raise
        record = self.record
        return read_counts(record.tickets, record.counts, seed=record.seed, job_id=self.id)

    def _status(self, patience: Patience) -> Status:
        """Return the status. Unless the job is known to have ended, ask IBM and record it."""
        if self._record is None or self._record.status not in FINAL:
            status = remote.status_of(self._connect(patience), patience)
            if status != self.record.status:
                self._update(status=status)
            if status in ("queued", "running"):
                self._cancel_copies(patience)
        return self.record.status

    def _cancel_copies(self, patience: Patience, *, sent_here: bool = False) -> None:
        """Cancel duplicates at IBM. `sent_here` says that the user was given this job's id."""
        sent_here = sent_here or self.record.repeated
        copies.cancel_copies(self._remote, self._copies, patience, sent_here=sent_here)

    def _wait(self, patience: Patience) -> None:
        """Poll until the job has ended, or raise when the time is up."""
        if self._record is None:
            self._connect(patience)
        pause = 0.2
        with progress(f"Waiting for job {self.id} on {self.record.backend}"):
            while (status := self._status(patience)) not in FINAL:
                if not patience.left:
                    raise GroverkitError(
                        f"Job {self.id} is still {status}. {remote.later(self.id)}"
                    )
                patience.under_way = True  # from here on, ride out a longer outage
                rest(min(pause, patience.left))
                pause = min(_LONGEST_PAUSE, 1.5 * pause)

    def _download(self, patience: Patience) -> None:
        """Store the tickets and counts of a job that has ended, or raise with why it has none."""
        if (status := self.record.status) != "done":
            # Asking for the status makes the client fetch the reason. That a job was cancelled is
            # worth saying even where IBM cannot be asked why.
            try:
                remote.status_of(self._connect(patience), patience)
            except GroverkitError:
                if status != "cancelled":
                    raise
            raise remote.ending(self.id, status, self._remote)
        tickets, counts = remote.download(self._connect(patience), patience)
        description = self.record.description or describe(tickets)
        self._update(tickets=tickets, counts=counts, description=description)
        self._cancel_copies(patience)

    def _connect(self, patience: Patience) -> Any:
        """Return the client's object for this job, which is looked up the first time."""
        if self._remote is None:
            self._remote = remote.look_up(self.id, patience)
        return self._remote

    def _update(self, **changes: Any) -> None:
        """Change fields of the record, here and on disk."""
        self._record = self.record.model_copy(update=changes)
        records.store(self._record)

    def summary(self) -> Summary:
        record = self.record
        facts = (
            ("Backend", record.backend),
            ("Submitted", record.submitted),
            ("Holds", record.description),
            ("Batch", record.batch or ""),
            ("Status", record.status + " when last asked" * (record.status not in FINAL)),
        )
        ended = {"cancelled": (), "failed": (f"For the reason: groverkit retrieve {self.id}",)}
        notes = ended.get(record.status, (remote.later(self.id),))
        return Summary(f"Job {self.id}", tuple(fact for fact in facts if fact[1]), notes=notes)

    def __repr__(self) -> str:
        return f"Job({self.id!r})"


def shaped(tickets: tuple[Ticket, ...] | list[Ticket], outcomes: list[Any]) -> Any:
    """Return outcomes in the form that was asked for when they were submitted."""
    if holder := _HOLDERS.get(tickets[0].shape):
        return resolve_name(holder)(results=tuple(outcomes))
    return outcomes[0] if tickets[0].shape == "one" else outcomes


def describe(tickets: tuple[Ticket, ...] | list[Ticket]) -> str:
    """Say in a few words what a job holds."""
    plan = tickets[0].plan
    count = sum(ticket.prepared is None for ticket in tickets)  # without readout calibrations
    if tickets[0].shape == "experiment":
        # The whole experiment has 8 single marked states and 28 pairs, with both kinds of oracle.
        if plan is None or (len(plan.variables), count) == (3, 72):
            return "the three-qubit experiment"
        return f"the {len(plan.variables)}-qubit experiment, {count} marked states"
    if plan is None or count > 1:
        return plural(count, "circuit") if plan is None else f"{count} searches"
    size = plural(len(plan.variables), "variable")
    return f"a search of {size}, {plural(plan.iterations, 'iteration')}"
