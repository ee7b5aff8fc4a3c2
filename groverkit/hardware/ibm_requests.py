"""Asking IBM with a time limit, and asking again after a temporary failure.

IBM's client can wait for ever for a reply. So callers hand a request, as a function without
arguments, to `Patience.ask`. That runs it in a thread, and stops waiting at the time limit
(`_within`). After a failure such as a dropped connection or a server error, it pauses and asks
again, and the pauses double unless IBM names one (`pause_after`). One `Patience` can serve several
requests, which then share its timeout.
"""

from __future__ import annotations

import math
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from groverkit.hardware.ibm_failures import TOO_MANY_REQUESTS, ServiceError, ibm_errors

REPLY_SECONDS = 60.0  # the usual time limit on one try
GRACE_SECONDS = 2.0  # what a request is given even when the caller's time is up
_FEW_TRIES = 3  # pauses of 1, 2 and 4 s
_MANY_TRIES = 14  # pauses that double up to a minute: nine minutes in all
_LONGEST_PAUSE = 60.0
_LONGEST_RETRY_AFTER = 900.0  # give up if IBM asks for a pause as long as this
_SILENT_PAUSE = 5.0  # a longer pause is announced

T = TypeVar("T")


class Patience:
    """How long one piece of work waits for IBM: at most `timeout` seconds, if that is given.

    A failure that may be temporary (`error.passing`) is tried again a few times, unless `retry` is
    false. It is tried for many minutes if IBM asks for fewer requests, or if `under_way` is set.
    The caller sets that once it has begun to wait for a job, so that a short outage does not end a
    long wait.
    """

    def __init__(self, timeout: float | None = None, *, retry: bool = True) -> None:
        self._end = math.inf if timeout is None else now() + timeout
        self._retry = retry
        self.under_way = False

    @property
    def left(self) -> float:
        """The seconds that remain."""
        return max(0.0, self._end - now())

    def ask(
        self,
        doing: str,
        request: Callable[[], T],
        remedy: str = "",
        *,
        seconds: float | None = None,
        grace: float | None = None,
    ) -> T:
        """Return the answer to a request that is safe to repeat, or raise a `ServiceError`.

        The error reads "Could not <doing>: <cause> <remedy>". One try may take `seconds`, by
        default a minute. The timeout can shorten that, but not to less than `grace`.
        """
        failures = 0
        while True:
            limit = min(seconds or REPLY_SECONDS, max(self.left, grace or GRACE_SECONDS))
            try:
                with ibm_errors(doing, remedy):
                    return _within(limit, request)
            except ServiceError as error:
                if (pause := self.pause_after(error, failures)) is None:
                    raise
            rest(pause, f"Could not {doing} just now")
            failures += 1

    def pause_after(self, error: ServiceError, failures: int) -> float | None:
        """Return the seconds before the next try, given the earlier failures; None to give up."""
        long = self.under_way or error.status == TOO_MANY_REQUESTS
        if not (self._retry and error.passing) or failures >= (_MANY_TRIES if long else _FEW_TRIES):
            return None
        pause = error.retry_after or min(2.0**failures, _LONGEST_PAUSE)
        return pause if pause < min(self.left, _LONGEST_RETRY_AFTER) else None


def now() -> float:
    """Return the seconds on a clock that never goes back."""
    return time.monotonic()


def rest(seconds: float, reason: str = "") -> None:
    """Sleep, and say why if it is for long."""
    if reason and seconds > _SILENT_PAUSE:
        announce(f"{reason}. Waiting {seconds:.0f} s.")
    time.sleep(seconds)


def announce(message: str) -> None:
    """Show at once, on standard error, what must not be missed."""
    print(message, file=sys.stderr, flush=True)


def _within(seconds: float, request: Callable[[], T]) -> T:
    """Return `request()`, run in a thread, or raise `TimeoutError` if it takes over `seconds`.

    A late request is left to its thread, a daemon, which does not keep the process alive.
    """
    answer: Future[T] = Future()

    def work() -> None:
        try:
            answer.set_result(request())
        except BaseException as error:
            answer.set_exception(error)

    threading.Thread(target=work, name="groverkit-ibm", daemon=True).start()
    steps = math.ceil(seconds / 0.2)  # on Windows, one long wait would not see Ctrl-C
    if any(wait([answer], seconds / steps).done for _ in range(steps)):
        return answer.result()
    raise TimeoutError
