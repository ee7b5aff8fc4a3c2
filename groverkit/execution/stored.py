"""Reading saved JSON records, with errors that tell a user what is wrong with the file.

Results, job records, tickets and the files of algorithms and sweeps are pydantic models built on
`Record`. One that stands alone is `Versioned`: it names its format and version, so that a wrong
file, or one from a later release, is recognised as such. `read` and `parse` check in turn that the
text is JSON, that it has the expected format, that this release knows its version, and that each
field is valid.

`pack` and `unpack` keep binary data, such as a truth table, in a JSON string:

>>> unpack(pack(b"abc"), size=3)
b'abc'
"""

from __future__ import annotations

import base64
import json
import os
import zlib
from typing import Annotated, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.support.files import as_path

FileName = str | os.PathLike[str]
Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=0)]
Positive = Annotated[int, Field(ge=1)]


class Record(BaseModel):
    """An immutable value that turns into JSON. Unknown fields are ignored, so formats can grow."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Versioned(Record):
    """A record that stands alone. A subclass gives both fields its own defaults."""

    format: str
    version: int


_Document = TypeVar("_Document", bound=Versioned)


def parse(kind: type[_Document], text: str | bytes, source: str) -> _Document:
    """Return JSON text as a record of the class `kind`. Errors call the text `source`."""
    name, newest = (kind.model_fields[field].default for field in ("format", "version"))
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise GroverkitError(
            f"{source} is not JSON ({error}): it is damaged or cut short, or no {name} file."
        ) from None
    found = data.get("format") if isinstance(data, dict) else None
    if found != name:
        holds = f": it holds {shown(found)}" if found else ""
        raise GroverkitError(f"{source} is not a {name} file{holds}. Check the file name.")
    check_version(data.get("version"), newest, source)
    return validated(kind, data, source)


def check_version(found: object, newest: int, source: str) -> None:
    """Raise unless this release reads that version of a format."""
    if not isinstance(found, int | float) or found < 1:
        raise GroverkitError(f"{source} is damaged: its format version is {shown(found)}.")
    if found not in range(1, newest + 1):
        raise GroverkitError(
            f"{source} has format version {shown(found)}, and this groverkit reads up to "
            f"version {newest}. Upgrade groverkit."
        )


_Record = TypeVar("_Record", bound=Record)


def validated(kind: type[_Record], data: object, source: str) -> _Record:
    """Return `data` as a record, or name the first field of `source` that is wrong."""
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        field = shown(".".join(map(str, first["loc"]))) + ": " if first["loc"] else ""
        fault = field + first["msg"].removeprefix("Value error, ")
    except GroverkitError as error:
        fault = str(error).rstrip(".")
    raise GroverkitError(f"{source} is damaged ({fault}). Save it again.")


def read_bytes(path: FileName) -> bytes:
    """Return a file's content, or say why it cannot be read."""
    try:
        return as_path(path).read_bytes()
    except OSError as error:
        raise GroverkitError(f"Cannot read {path}: {error.strerror}. Check its name.") from None


def read(kind: type[_Document], path: FileName) -> _Document:
    """Return the record of the class `kind` that a file holds."""
    return parse(kind, read_bytes(path), str(path))


def pack(data: bytes) -> str:
    """Return bytes as compressed text."""
    return base64.b64encode(zlib.compress(data)).decode()


def unpack(text: str, size: int) -> bytes:
    """Undo `pack`. Raise `ValueError` unless that gives exactly `size` bytes."""
    try:
        # Stop one byte past the size, so that a damaged file cannot fill the memory.
        data = zlib.decompressobj().decompress(base64.b64decode(text, validate=True), size + 1)
    except zlib.error as error:
        raise ValueError("packed data does not unpack") from error
    if len(data) != size:
        raise ValueError(f"packed data should hold {size} bytes")
    return data
