"""The error and the warning that users see."""

from __future__ import annotations

import warnings


class GroverkitError(Exception):
    """Something that the user can mend. The message names the cause and the remedy."""


class GroverkitWarning(UserWarning):
    """The work went on, but the user should know about this."""


def warn(message: str) -> None:
    """Issue a `GroverkitWarning`."""
    warnings.warn(message, GroverkitWarning, stacklevel=3)
