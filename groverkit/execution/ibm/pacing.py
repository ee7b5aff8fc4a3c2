"""Creating a job exactly once, at no more than the rate that IBM allows.

Most requests can simply be repeated after a failure. The one that creates a job cannot: IBM may
have taken the job although the reply was an error, and a second job would cost QPU time again. So
`submission.py` gives each job a *receipt*, a tag that no other job has, and calls `create_once`.
That switches off the client's own retries (`_single_tries`). After a failure it looks for the
receipt in IBM's list of jobs (`_taken_despite`), and only then decides whether to try again. `Pace`
spaces the jobs out once IBM has refused one for coming too fast.

A failure is a `ServiceError`. Its `status` is the HTTP status, or 0 without a reply. `posted` says
that the failed request was the one that creates the job, and `passing` that a later try may work.
"""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from groverkit.hardware.ibm_failures import TOO_MANY_REQUESTS, ServiceError, ibm_errors
from groverkit.hardware.ibm_requests import REPLY_SECONDS, Patience, now, rest
from groverkit.support.errors import GroverkitError

UNSURE = "Before you submit again, see with 'groverkit jobs' whether the job arrived."
_JOBS_A_MINUTE = 5
_MINUTE = 61.0  # with a second to spare, since IBM's clock starts later than ours
_LIMIT = f"IBM takes {_JOBS_A_MINUTE} new jobs a minute"
_LISTING_SECONDS = 2.0  # for a new job to show in IBM's list


class Pace:
    """The times of this process's last jobs.

    Nothing is held back until IBM refuses a job, since the limit is IBM's to change. From then on
    jobs keep to the published rate, until a minute passes without one.
    """

    def __init__(self) -> None:
        self._sent: deque[float] = deque(maxlen=_JOBS_A_MINUTE)
        self.enforced = False

    def wait(self) -> float:
        """Return the seconds until the next job may go."""
        if not self.enforced or len(self._sent) < _JOBS_A_MINUTE:
            return 0.0
        # Stop pacing if the latest job is a minute old. Wait until the oldest of the five is.
        self.enforced = now() - self._sent[-1] < _MINUTE
        return max(0.0, self._sent[0] + _MINUTE - now())

    def count_job(self) -> None:
        """Note that a job has been created."""
        self._sent.append(now())


pace = Pace()
_one_at_a_time = threading.Lock()


def create_once(create: Callable[[bool], Any], backend: Any, receipt: str) -> Any:
    """Return the job that `create` sends with the tag `receipt`, which no other job has.

    It is sent again only when IBM seems not to have it: the request was refused or never made,
    or it met a server error and IBM's list does not show it. After a lost connection the request
    may still be on its way, so then it is looked for but never sent again. The list may lag, so
    `create` is told whether an earlier try met a server error, and may have arrived after all.
    """
    patience, failures, pause, in_doubt = Patience(), 0, 0.0, False
    with _one_at_a_time:
        while True:
            if wait := max(pause, pace.wait()):
                rest(wait, _LIMIT if pace.enforced else f"Could not submit to {backend.name} yet")
            try:
                with ibm_errors(f"submit to {backend.name}"), _single_tries(backend):
                    job = create(in_doubt)
                break
            except ServiceError as error:
                if job := _taken_despite(error, backend, receipt):
                    break
                in_doubt |= error.posted and not _is_refusal(error)
                if (again := patience.pause_after(error, failures)) is None:
                    if in_doubt:
                        error.args = (f"{error} {UNSURE}",)
                    raise
                # If IBM says "too many" without saying how long to wait, keep to its rate.
                refused = error.posted and error.status == TOO_MANY_REQUESTS
                pace.enforced |= refused and error.retry_after is None
                pause, failures = again, failures + 1
        pace.count_job()
    return job


def arrived(
    backend: Any, receipt: str, patience: Patience, grace: float | None = None
) -> list[Any]:
    """Return the jobs that IBM holds with this tag, the oldest first.

    `grace` is the time that the request gets even if `patience` has run out.
    """
    return patience.ask(
        "look for the job",
        lambda: list(backend.service.jobs(job_tags=[receipt], descending=False)),
        grace=grace,
    )


def _is_refusal(error: ServiceError) -> bool:
    """Say whether IBM answered with a 4xx status, which means that it created no job."""
    return 400 <= error.status < 500


def _taken_despite(error: ServiceError, backend: Any, receipt: str) -> Any:
    """Return the job if IBM has it after all, and None if not. Raise if that cannot be known."""
    if _is_refusal(error) or (error.passing and not error.posted):
        return None
    with suppress(ServiceError):
        for pause in (0.0, _LISTING_SECONDS):
            rest(pause)
            if found := arrived(backend, receipt, Patience()):
                return found[0]
        # It is not listed. That settles it, unless the request went out and got no reply.
        if error.status or not error.posted:
            return None
    raise GroverkitError(f"{error} {UNSURE}") from None


@contextmanager
def _single_tries(backend: Any) -> Iterator[None]:
    """Make each of the client's requests once, with a time limit.

    Left alone, it sends a job again after a server error, and waits for ever for a reply. It has
    no option for either, so its session is set directly, and put back afterwards.
    """
    from urllib3.util import Retry

    settings: list[tuple[Any, str, Any]] = []  # an object, its attribute, and the value to set
    with suppress(AttributeError):  # a client that is built otherwise keeps its own ways
        session = backend._api_client._session
        settings.append((session, "_timeout", (session._timeout[0], REPLY_SECONDS)))
        settings += [(a, "max_retries", Retry(0, read=False)) for a in session.adapters.values()]
    before = [(holder, name, getattr(holder, name)) for holder, name, _ in settings]
    try:
        for holder, name, value in settings:
            setattr(holder, name, value)
        yield
    finally:
        for holder, name, value in before:
            setattr(holder, name, value)
