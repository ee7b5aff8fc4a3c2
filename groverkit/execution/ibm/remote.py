"""What IBM knows of one job: where it is, how it stands, why it ended, and its counts.

These are the requests behind `Job`, in the order in which it needs them: `look_up` finds a job by
its id, `status_of` polls it, and `download` fetches its counts together with the tickets that
travelled in its circuits' metadata. `ending` explains a job that has no result.

`remote` is always the object that IBM's client has for the job. Each request goes through a
`Patience`, which limits its time and repeats it after a failure that may pass. An account can have
several *instances*, each with its own jobs.
"""

from __future__ import annotations

import re
from contextlib import suppress
from functools import partial
from typing import Any

from groverkit.execution.counts_to_results import Ticket
from groverkit.execution.ibm.records import JobRecord, Status, timestamp
from groverkit.execution.ibm.sampler import raw_counts
from groverkit.execution.stored import parse
from groverkit.hardware.ibm_account import ibm_service, instances
from groverkit.hardware.ibm_failures import ServiceError, quoted
from groverkit.hardware.ibm_requests import Patience, rest
from groverkit.support.errors import GroverkitError

TAG = "groverkit"  # the tag on all our jobs, and the metadata key of a circuit's ticket
# The client's names for a job's status. Any other counts as "queued".
_STATES: dict[str, Status] = {
    "RUNNING": "running",
    "DONE": "done",
    "ERROR": "failed",
    "CANCELLED": "cancelled",
}
_GONE = (404, 410)  # the HTTP statuses of something that IBM does not have
_OUT_OF_TIME = re.compile(r"Error code 1305;")
_DOWNLOAD_SECONDS = 600.0
_STORING_SECONDS = 2.0  # a result may be stored a moment after its job is done


def later(job_id: str) -> str:
    """Say how to come back to a job."""
    return f"Get its result later with: groverkit retrieve {job_id}"


def unaffected(job_id: str) -> str:
    """Return the remedy for a request about a job that failed."""
    return f"The job is not affected. {later(job_id)}"


def look_up(job_id: str, patience: Patience) -> Any:
    """Return the client's object for a job, from whichever of the account's instances has it."""
    from qiskit_ibm_runtime.exceptions import RuntimeJobNotFound

    service = ibm_service(patience)

    def on(instance: str) -> Any:
        """Return the job if this instance has it, and otherwise None."""
        if instance != service.active_instance():
            service.jobs(limit=1, instance=instance)  # the client's way to turn to an instance
        with suppress(RuntimeJobNotFound):
            return service.job(job_id)

    first, failure = service.active_instance(), None
    # Try the active instance first. One that fails matters only if no other has the job.
    for instance in dict.fromkeys([first, *instances(service, patience)]):
        try:
            found = patience.ask(f"find job {job_id}", partial(on, instance), unaffected(job_id))
        except ServiceError as error:
            failure = failure or error
            continue
        if found is not None:
            return found
    raise failure or GroverkitError(
        f"IBM has no job {job_id} on any instance of this account. It may have been deleted. "
        "Check the id; 'groverkit jobs' lists yours."
    )


def record_of(remote: Any) -> JobRecord:
    """Return a first record of a job that only IBM knows."""
    backend, created = Patience().ask(
        f"read job {remote.job_id()}", lambda: (remote.backend(timeout=0), remote.creation_date)
    )
    return JobRecord(id=remote.job_id(), backend=backend.name, submitted=timestamp(created))


def status_of(remote: Any, patience: Patience) -> Status:
    """Ask how a job stands."""
    job_id = remote.job_id()
    ask = partial(patience.ask, f"check job {job_id}", remote.status, unaffected(job_id))
    try:
        state = ask()
    except ServiceError as error:
        if error.status not in _GONE:
            raise
        try:  # Once a job has failed, the client also fetches its output, which may be gone.
            state = ask()
        except ServiceError:
            raise GroverkitError(f"IBM no longer has job {job_id}. Submit it again.") from None
    return _STATES.get(state, "queued")


def ending(job_id: str, status: Status, remote: Any) -> GroverkitError:
    """Return the error of a failed or cancelled job. `remote` has been asked for its status."""
    # The client has no public way to the reason for cancelling.
    reason = getattr(remote, "_reason", None)
    if status == "cancelled":
        why = f" IBM's reason: {quoted(reason)}" if reason else ""
        return GroverkitError(
            f"Job {job_id} was cancelled and has no result.{why} Submit it again."
        )
    reason = str(reason or (remote.error_message() or "").partition("\n")[2] or "none was given")
    remedy = "Submit it again, perhaps to another backend."
    if _OUT_OF_TIME.match(reason):
        reason, remedy = "it ran out of QPU time", "Raise max_seconds, or use fewer shots."
    return GroverkitError(f"Job {job_id} failed. IBM's reason: {quoted(reason)} {remedy}")


def download(
    remote: Any, patience: Patience
) -> tuple[tuple[Ticket, ...], tuple[dict[str, int], ...]]:
    """Return the tickets and the raw counts of a job that is done."""
    job_id = remote.job_id()
    if (results := _results(remote, patience)) is None:
        rest(min(_STORING_SECONDS, patience.left))
        results = _results(remote, patience)
    if results is None:
        raise GroverkitError(
            f"IBM holds no data for job {job_id}: it is done, but its result has expired or been "
            "deleted. Submit it again, or retrieve it on a machine that has done so before."
        )
    texts = [_ticket_text(result) for result in results]
    if not texts or not all(isinstance(text, str) for text in texts):
        raise GroverkitError(
            f"Job {job_id} was not submitted by groverkit, so it cannot be decoded. Read it "
            "with QiskitRuntimeService().job(id)."
        )
    tickets = tuple(parse(Ticket, str(text), f"The metadata of job {job_id}") for text in texts)
    return tickets, tuple(map(raw_counts, results))


def _ticket_text(result: Any) -> object:
    """Return the JSON of the ticket that came back with one circuit's result, or None."""
    metadata = getattr(result, "metadata", None)
    return metadata.get("circuit_metadata", {}).get(TAG) if isinstance(metadata, dict) else None


def _results(remote: Any, patience: Patience) -> Any:
    """Download the result of each circuit, or return None if IBM holds none."""
    doing, remedy = f"download job {remote.job_id()}", unaffected(remote.job_id())
    try:
        return patience.ask(doing, remote.result, remedy, seconds=_DOWNLOAD_SECONDS)
    except ServiceError as error:
        if error.status not in _GONE:
            raise
    return None
