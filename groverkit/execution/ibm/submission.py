"""Sending jobs to IBM so that none is lost, and none is paid for twice.

`send` takes compiled parcels, in a group for each job, and returns the `Job` objects without
waiting for them to run. It checks all groups against IBM's limits before it sends the first. Then
`_send` takes these steps for each:

1. It puts each ticket into its circuit's metadata. IBM returns that with the counts, so any machine
   can decode them.
2. It tags the job with a *receipt*, a random tag by which the job can be found if the reply is
   lost.
3. It has `pacing.create_once` create the job, which tries again only where that seems safe.
4. It prints the job's id and writes its local record. After Ctrl-C it first looks for the receipt,
   in case the job arrived all the same.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from groverkit.execution.backend_kinds import Platform
from groverkit.execution.counts_to_results import Parcel
from groverkit.execution.ibm import copies, pacing, records
from groverkit.execution.ibm.job import Job, describe
from groverkit.execution.ibm.limits import check_job, overrun, qpu_seconds
from groverkit.execution.ibm.records import JobRecord, timestamp
from groverkit.execution.ibm.remote import TAG
from groverkit.execution.ibm.sampler import sampler_options, shots_run, suppression_errors
from groverkit.execution.ibm.sent import handing_back, note_sent
from groverkit.execution.settings import Settings
from groverkit.hardware.ibm_failures import ServiceError
from groverkit.hardware.ibm_requests import Patience, announce
from groverkit.support.errors import warn

_PARTING_SECONDS = 0.7  # for each of the two requests that may follow Ctrl-C


def send(
    groups: list[list[Parcel]], on: Platform, settings: Settings, shots: int, batch: bool = False
) -> list[Job]:
    """Check every group of parcels, then submit each as a job; in one Batch if `batch`."""
    longest, run = 0.0, shots_run(settings, shots)
    for parcels in groups:
        circuits = [parcel.circuit for parcel in parcels]
        check_job(circuits, on.backend, run, shots)
        longest = max(longest, qpu_seconds(circuits, on.backend, run) or 0.0)
    if warning := overrun(longest, settings.max_seconds):
        warn(warning)
    with handing_back(), _mode(on, batch) as mode:
        return [_send(parcels, mode, on, settings, shots) for parcels in groups]


@contextmanager
def _mode(on: Platform, batch: bool) -> Iterator[Any]:
    """Yield what IBM's Sampler calls its mode: the backend itself, or a new Batch on it.

    A Batch is closed on leaving. After Ctrl-C, that gets only one short try.
    """
    from qiskit_ibm_runtime import Batch

    if not batch:
        yield on.backend
        return
    opened = Patience().ask(f"open a batch on {on.name}", lambda: Batch(on.backend))
    timeout, grace = None, None
    try:
        yield opened
    except KeyboardInterrupt:
        timeout, grace = 0.0, _PARTING_SECONDS
        raise
    finally:
        try:
            remedy = "Its jobs are not affected."
            Patience(timeout).ask("close the batch", opened.close, remedy, grace=grace)
        except ServiceError as error:
            warn(str(error))


def _send(parcels: list[Parcel], mode: Any, on: Platform, settings: Settings, shots: int) -> Job:
    """Submit the parcels as one job, to the backend or Batch `mode`, and record it."""
    from qiskit_ibm_runtime import Sampler

    circuits = []
    for parcel in parcels:
        assert parcel.circuit is not None
        circuits.append(parcel.circuit.copy())
        # One string, because the client does not keep the types of nested numbers.
        circuits[-1].metadata = {TAG: parcel.ticket.model_dump_json()}
    receipt = copies.new_receipt()
    options = sampler_options(settings, circuits, shots)
    # What is known if Ctrl-C comes: how many tries were begun, whether the last may have reached
    # IBM, and whether it followed a try that may have reached IBM too.
    tries, in_flight, repeated = 0, False, False

    def create(in_doubt: bool) -> Any:
        """Make one try. `in_doubt` says that an earlier try may have created the job."""
        nonlocal tries, in_flight, repeated
        tries, in_flight, repeated = tries + 1, True, in_doubt
        tags = [TAG, receipt, copies.REPEATED] if in_doubt else [TAG, receipt]
        options["environment"] = {"job_tags": tags}
        try:
            with suppression_errors(settings):
                return Sampler(mode=mode, options=options).run(circuits, shots=shots)
        except Exception:
            in_flight = False
            raise

    try:
        remote = pacing.create_once(create, on.backend, receipt)
    except KeyboardInterrupt:
        found = []
        with suppress(ServiceError):
            if tries:
                found = pacing.arrived(on.backend, receipt, Patience(0), _PARTING_SECONDS)
        if found:
            _recorded(found[0], parcels, mode, on, repeated)
        elif in_flight:
            announce(f"Interrupted while submitting. {pacing.UNSURE}")
        raise
    job = _recorded(remote, parcels, mode, on, repeated)
    if repeated:
        copies.warn_of_repeating(job.id)
    job._cancel_copies(Patience(), sent_here=True)
    return job


def _recorded(remote: Any, parcels: list[Parcel], mode: Any, on: Platform, repeated: bool) -> Job:
    """Print a new job's id, write its record, and note it for `handing_back`.

    `remote` is the object that IBM's client has for the job.
    """
    announce(f"Submitted job {remote.job_id()} to {on.name}.")
    record = JobRecord(
        id=remote.job_id(),
        backend=on.name,
        submitted=timestamp(),
        description=describe([parcel.ticket for parcel in parcels]),
        batch=getattr(mode, "session_id", None),
        repeated=repeated,
    )
    job = Job._known(record, remote)
    note_sent(job)
    records.store(record)
    return job
