"""Finding and cancelling the copies of a job, each of which would cost its QPU time again.

A copy arises if IBM takes a job but answers with an error, and does not list the job before it is
sent again. Every try carries the same *receipt*, a random tag from `new_receipt`, so any process
can find the copies later by listing the jobs with that tag. A try that follows such an error has
the tag `REPEATED` as well.

A `Job` calls `cancel_copies` after it is submitted, while it is waited for, and when its result is
downloaded, since a copy may take a while to show in IBM's list.
"""

from __future__ import annotations

import uuid
from contextlib import suppress
from typing import Any

from groverkit.hardware.ibm_failures import ServiceError
from groverkit.hardware.ibm_requests import Patience
from groverkit.support.errors import warn

REPEATED = "groverkit:repeated"  # the tag of a job that was sent again in doubt
_RECEIPT = "groverkit-"  # how a receipt starts
_LOOKING_SECONDS = 10.0  # the time limit on listing the copies


def new_receipt() -> str:
    """Return a tag that no other job has."""
    return _RECEIPT + uuid.uuid4().hex


def warn_of_repeating(job_id: str) -> None:
    """Say that a job was sent again in doubt."""
    warn(
        f"IBM answered with an error and did not list the job, so it was sent again, as {job_id}. "
        "If IBM took it twice, the copy is cancelled when it shows, while you wait for this job or "
        f"retrieve it. Otherwise look in a minute with: groverkit status {job_id}"
    )


def cancel_copies(job: Any, told: set[str], patience: Patience, *, sent_here: bool) -> None:
    """Cancel the copies of `job` that IBM lists by now, and warn of each.

    `job` is the object of IBM's client. `told` has the ids of copies that were dealt with before.
    They are skipped, and new ones are added to it.

    Two processes that each hold one of the copies must not cancel each other's. `sent_here` says
    that `job` is the one whose id the user was given, which may cancel any other. Without that,
    only a job tagged `REPEATED` may cancel, and only the first try, which lacks the tag.
    """
    tags = job.tags or ()
    receipts = [tag for tag in tags if tag.startswith(_RECEIPT)]
    if not receipts or not (sent_here or REPEATED in tags):
        return

    def listed() -> list[Any]:
        return list(job.backend(timeout=0).service.jobs(job_tags=receipts))

    found, once = [], Patience(patience.left, retry=False)
    with suppress(ServiceError):  # the next look may succeed
        found = once.ask("look for copies", listed, seconds=_LOOKING_SECONDS)
    for copy in found:
        if copy.job_id() not in (job.job_id(), *told):
            told.add(copy.job_id())
            may_cancel = sent_here or REPEATED not in copy.tags
            if outcome := _cancelled(copy, patience, may_cancel):
                twice = f"IBM took job {job.job_id()} more than once"
                warn(f"{twice}: {copy.job_id()} is a copy. {outcome}")


def _cancelled(copy: Any, patience: Patience, allowed: bool) -> str:
    """Cancel a copy if that is allowed, and say what became of it; "" if it costs nothing."""
    by_hand = f"Cancel it with: groverkit cancel {copy.job_id()}"
    try:
        state = patience.ask("check it", copy.status, by_hand)
        if state in ("CANCELLED", "ERROR"):
            return ""
        if state == "DONE":
            return "It has already run, and used QPU time."
        if not allowed:
            return by_hand
        patience.ask("cancel it", copy.cancel, by_hand)
    except ServiceError as error:
        return str(error)
    return "It has been cancelled."
