"""The error and the warning that users see."""

from __future__ import annotations

import sys
import warnings

_OURS = ("groverkit", "functools", "contextlib")  # packages whose stack frames are not the user's


class GroverkitError(Exception):
    """Something that the user can mend. The message names the cause and the remedy."""


class GroverkitWarning(UserWarning):
    """The work went on, but the user should know about this."""


def warn(message: str) -> None:
    """Issue a `GroverkitWarning` that points to the user's own line."""
    # Climb the call stack to the first frame outside those packages.
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, GroverkitWarning, stacklevel=level)
