"""The promise of `structural=True`: the answers cannot be read off the oracle, or the user is told.

A structural oracle is built from the formula without solving it. But simplifying can solve it by
accident: x + 3 == 8 becomes a test of x == 5, whose gates spell the answer.

Every method keeps the promise in the same way, through `kept`. The oracle is first built with all
simplifications, and `formulas/exposure.py` reads the result. Its finding is the oracle's
`Exposure`, which is empty if nothing is revealed, and compares as less the less is. If anything is
revealed, the request is repeated as *verbatim*: a method may then take no condition as known, and
must compute forwards and compare at the end. If even that circuit shows the answers, the conditions
themselves do, and the user is warned.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

from groverkit.support.errors import warn
from groverkit.synthesis.formulas.exposure import Exposure
from groverkit.synthesis.oracle import Oracle
from groverkit.synthesis.request import Request
from groverkit.synthesis.selection import NotApplicable

_SHOWN = "The answers can be read off this structural oracle"
_NO_EVIDENCE = "A search with it is no evidence that Grover's algorithm solved anything."
_WARNS = ContextVar("warns", default=True)


@contextmanager
def unasked() -> Iterator[None]:
    """Mark the oracles built within as structural by groverkit's choice, and not by the user's.

    They are built alike and carry the same note. But nobody was promised anything, so none warns.
    """
    token = _WARNS.set(False)
    try:
        yield
    finally:
        _WARNS.reset(token)


def kept(build: Callable[[Request], Oracle], request: Request) -> Oracle:
    """Return the oracle that `build` makes of a request, with the promise kept if it is structural.

    That is the simplified oracle or the verbatim one, whichever reveals less.
    """
    simplified = build(request)
    if not request.structural or simplified.exposure == Exposure():
        return simplified
    try:
        # If the formula is itself a list of the answers, building it again would not help.
        stated = simplified.exposure.stated
        verbatim = simplified if stated else build(replace(request, verbatim=True))
    except NotApplicable as refusal:  # the verbatim circuit may need more ancillas than the cap
        if simplified.shows_answers and _WARNS.get():
            warn(f"{_SHOWN}, because the computation could not be kept. {refusal} {_NO_EVIDENCE}")
        return simplified
    if verbatim.shows_answers and _WARNS.get():
        warn(
            f"{_SHOWN}, because the conditions state them, or are little more than linear "
            f"equations. {_NO_EVIDENCE} State a problem that takes more computing, or give "
            "structural=False."
        )
    # Of two that reveal as much, take the simplified one, which is cheaper. But if that one shows
    # the answers, take the verbatim one in any case.
    better = verbatim.exposure < simplified.exposure
    return verbatim if better or simplified.shows_answers else simplified
