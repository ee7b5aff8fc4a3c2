"""Atomic writes: a file holds its old content or the new, never a part.

Results, job records and other saved files go through `write_atomically`. It writes a temporary file
in the same folder, flushes that to the disk, and renames it over the target in one step. So a crash
or a full disk cannot leave half a file.
"""

from __future__ import annotations

import os
import uuid
from pathlib import Path

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError


def as_path(path: object) -> Path:
    """Return what a user gave as a file name as a `Path`, with `~` expanded."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or not str(path):
        raise GroverkitError(f"Expected a file name, not {shown(path)}.")
    return Path(os.path.expanduser(path))


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Write `content` (text as UTF-8) to `path` through a temporary file beside it."""
    target = as_path(path)
    real = Path(os.path.realpath(target))  # write through a symbolic link, and keep the link
    if real.exists() and not real.is_file():
        raise GroverkitError(f"Cannot write {target}: it is not a regular file. Give a file name.")
    temporary = real.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        try:
            with open(temporary, "xb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(temporary, real)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise GroverkitError(
            f"Cannot write {target}: {error.strerror}. "
            "Check that its folder exists and is writable."
        ) from error
    return target
