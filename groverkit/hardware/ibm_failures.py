"""The failures of IBM's client, in plain words and without the user's key.

The client raises exceptions of several libraries, often one wrapped in another. Every request to
IBM is made inside `ibm_errors`, which turns them all into one `ServiceError`. It follows the chain
of causes (`_chain`), finds the HTTP status in it (`_status`), and picks a sentence for the user
(`_cause`). It also records whether the failure may pass, from which callers decide whether to try
again. Any text from the client or the server goes through `quoted`, which blanks out API keys.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from groverkit.support.errors import GroverkitError

ACCOUNT_HELP = (
    "Set QISKIT_IBM_TOKEN (and QISKIT_IBM_INSTANCE), or save an account with "
    "QiskitRuntimeService.save_account(token=..., instance=...)."
)
# What the client raises on a malformed reply or account file, since it does not check them.
MISREAD = (ValueError, LookupError, TypeError, AttributeError)
TOO_MANY_REQUESTS = 429  # an HTTP status
_keys: set[str] = set()  # held only to keep them out of messages


class ServiceError(GroverkitError):
    """A request to IBM that failed.

    `status` is the HTTP status, or 0 without a reply. A `passing` failure may be gone at the next
    try, and `retry_after` is the pause in seconds that IBM asked for. `posted` says that the
    request was the one that creates a job.
    """

    status = 0
    passing = False
    retry_after: float | None = None
    posted = False


@contextmanager
def ibm_errors(doing: str, remedy: str = "") -> Iterator[None]:
    """Turn the client's failures into a `ServiceError`: "Could not <doing>: <cause> <remedy>"."""
    from ibm_cloud_sdk_core import ApiException
    from qiskit.exceptions import QiskitError
    from requests import RequestException

    try:
        yield
    except (QiskitError, ApiException, RequestException, TimeoutError, *MISREAD) as error:
        chain = _chain(error)
        status = next(filter(None, map(_status, chain)), 0)
        cause, passing = _cause(chain, status)
        failure = ServiceError(f"Could not {doing}: {cause} {remedy}".strip())
        failure.status, failure.passing = status, passing
        failure.retry_after = next(filter(None, map(_retry_after, chain)), None)
        failure.posted = any(map(_creates_a_job, chain))
        # The client's exceptions can quote the server's reply, so they stay out of tracebacks.
        raise failure from None


def hide(key: str) -> None:
    """Keep an API key out of every message from now on."""
    _keys.add(key)


def quoted(report: object) -> str:
    """Return what the client or the server said as one short printable sentence, without keys."""
    text = str(getattr(report, "message", None) or report)
    for key in filter(None, {*_keys, os.environ.get("QISKIT_IBM_TOKEN", "")}):
        text = text.replace(key, "[hidden]")
    text = re.sub(r"\s+", " ", "".join(c if c.isprintable() else " " for c in text)).strip(" .")
    return text[:400] + ("…" if len(text) > 400 else ".")


def _chain(error: BaseException) -> list[BaseException]:
    """Return an exception and those that led to it, as far back as the client's own go."""
    chain = [error]
    while (earlier := chain[-1].__cause__ or chain[-1].__context__) and earlier not in chain:
        if isinstance(earlier, GroverkitError):
            break
        chain.append(earlier)
    return chain


def _cause(chain: list[BaseException], status: int) -> tuple[str, bool]:
    """Return what went wrong, and whether it may pass."""
    from qiskit_ibm_runtime.accounts import AccountNotFoundError, InvalidAccountError
    from qiskit_ibm_runtime.exceptions import IBMInputValueError, IBMNotAuthorizedError
    from requests import exceptions

    def among(*kinds: type) -> bool:
        return any(isinstance(link, kinds) for link in chain)

    error = chain[0]
    if among(AccountNotFoundError):
        missing = f"no IBM Quantum account was found. {ACCOUNT_HELP} 'fake_fez' needs no account."
        return missing, False
    if status == TOO_MANY_REQUESTS:
        return "IBM is refusing requests for coming too fast. Try again in a few minutes.", True
    if among(exceptions.ConnectionError, exceptions.ChunkedEncodingError):
        return "the connection to IBM failed or was dropped. Check the network and try again.", True
    if among(exceptions.Timeout, TimeoutError):
        return "IBM did not answer in time. Check the network and try again.", True
    if among(exceptions.RetryError) or status >= 500:
        return "IBM's service is answering with errors. Try again later.", True
    if among(InvalidAccountError, IBMNotAuthorizedError):
        refused = "IBM did not accept the API key, which may be mistyped or expired."
        return f"{refused} {ACCOUNT_HELP}", False
    if isinstance(error, MISREAD) and not isinstance(error, IBMInputValueError):
        what = quoted(repr(error)).rstrip(".")
        return f"IBM's client met data that cannot be read ({what}).", False
    return quoted(error), False


def _status(error: BaseException) -> int:
    """Return the HTTP status that an exception carries, or 0 if it has none."""
    from urllib3.exceptions import ResponseError

    # If the client has asked again itself and given up, the status is only in this text.
    reason = getattr(error, "reason", None)
    if isinstance(reason, ResponseError) and (found := re.search(r"\b\d{3}\b", str(reason))):
        return int(found[0])
    holders = (getattr(error, "response", None), error)
    return max(0, *(int(getattr(holder, "status_code", None) or 0) for holder in holders))


def _retry_after(error: BaseException) -> float | None:
    """Return the seconds to wait that the reply's Retry-After header asks for, if any."""
    headers = getattr(getattr(error, "response", None), "headers", {})
    seconds = re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", headers.get("Retry-After", "").strip())
    return float(seconds[0]) if seconds else None


def _creates_a_job(error: BaseException) -> bool:
    """Say whether the request that failed was the one that submits a job."""
    request: Any = getattr(error, "request", None)
    return getattr(request, "method", None) == "POST" and str(request.url).endswith("/jobs")
