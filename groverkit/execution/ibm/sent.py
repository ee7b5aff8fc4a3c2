"""Handing back the jobs that were sent when the work ends early, by an error or by Ctrl-C.

A call such as a batch or an algorithm sends several jobs. If it fails half way, those already sent
still use QPU time, and the user needs their ids to retrieve or cancel them. So the call runs inside
`with handing_back():`, and `submission.py` reports each new job to `note_sent`. On a failure, the
exception gets the jobs as its attribute `jobs`, and the user is told their ids.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from groverkit.execution.ibm.job import Job
from groverkit.hardware.ibm_requests import announce
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural

# The jobs sent so far within the outermost `handing_back`; None outside of any.
_sent: ContextVar[list[Job] | None] = ContextVar("sent", default=None)


def note_sent(job: Job) -> None:
    """Add a job to those that `handing_back` knows."""
    if (jobs := _sent.get()) is not None:
        jobs.append(job)


@contextmanager
def handing_back() -> Iterator[None]:
    """Name the jobs sent within if that fails, and attach them to the exception as `jobs`.

    Of nested uses the outermost acts, so that it tells of all the jobs.
    """
    if _sent.get() is not None:
        yield
        return
    jobs: list[Job] = []
    outside = _sent.set(jobs)
    try:
        yield
    except (GroverkitError, KeyboardInterrupt) as stop:
        vars(stop)["jobs"] = tuple(jobs)
        if any(job.id not in str(stop) for job in jobs):
            ids = ", ".join(job.id for job in jobs)
            add_remark(stop, f"IBM already has {plural(len(jobs), 'job')} of this call: {ids}.")
        raise
    finally:
        _sent.reset(outside)


def add_remark(stop: GroverkitError | KeyboardInterrupt, remark: str) -> None:
    """Put a sentence on a line of an error's message. Ctrl-C has none, so there it is printed."""
    if isinstance(stop, KeyboardInterrupt):
        announce(remark)
    else:
        stop.args = (f"{stop}\n{remark}",)
