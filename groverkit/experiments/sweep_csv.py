"""Writes the rows of a sweep as CSV and reads them back, for `Sweep.save` and `Sweep.load`.

The file has a column for each field of `Row`, then "version". Users open it in a spreadsheet and
save it again, and the sweep must still resume from it. So `from_csv` accepts other encodings and
separators (`_table`), and decimal commas and words for true and false (`_plain`). Columns that the
user added are kept as *remarks*, which `as_csv` writes back.

A user's columns may share a name or have none. To serve as keys of a dictionary, such names are
made distinct with trailing NUL characters (`_distinct`), which are dropped again on writing.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Mapping, Sequence

from groverkit.execution.stored import FileName, check_version, read_bytes, validated
from groverkit.experiments.sweep_row import LATER_FIELDS, VERSION, Row, seed_of
from groverkit.formats.readers.document import decode
from groverkit.formats.readers.tables.bit_cells import value_of
from groverkit.support.errors import GroverkitError

Remarks = dict[str, dict[str, str]]
"""The cells of the columns that a user added, by the key of their row."""

_COLUMNS = (*Row.model_fields, "version")
_HEADER_START = 27  # letters by which a header that was cut short is recognised
# A spreadsheet may take a cell that starts so for a formula. `_guarded` puts an apostrophe before
# it, so an apostrophe of the text's own has to be guarded too.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_TEXT_COLUMNS = {
    "problem",
    "kind",
    "backend",
    "source",
    "profile",
    "noise",
    "method",
    "verified",
    "key",
}


def as_csv(rows: Sequence[Row], remarks: Mapping[str, Mapping[str, str]]) -> str:
    """Return the rows, with the user's own columns last and just as they were."""
    user_columns = list(dict.fromkeys(name for cells in remarks.values() for name in cells))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*_COLUMNS, *(name.rstrip("\0") for name in user_columns)])
    for row in rows:
        added = remarks.get(row.key, {})
        cells = map(_guarded, row.model_dump().values())
        writer.writerow([*cells, VERSION, *(added.get(name) for name in user_columns)])
    return text.getvalue()


def from_csv(path: FileName) -> tuple[tuple[Row, ...], Remarks]:
    """Return the rows of a file, and what its user added."""
    header, lines = _table(path)
    rows, remarks = [], {}
    columns = set(_COLUMNS)  # those that groverkit wrote
    if not set(LATER_FIELDS) <= set(header):  # in an older file, such a column is the user's own
        columns -= set(LATER_FIELDS)
    for number, line in lines:
        where = f"{path}, line {number},"
        last_of_ours = max(header.index(name) for name in header if name in columns)
        if len(line) <= last_of_ours:
            raise GroverkitError(
                f"{where} is damaged: it is cut short. Delete that line, and the run is repeated."
            )
        cells = dict(zip(_distinct(header, len(line)), line))
        ours = {k: _plain(k, v) for k, v in cells.items() if k in columns and v.strip()}
        version = ours.get("version", "")
        check_version(int(version) if version.isdecimal() else version, VERSION, where)
        if re.fullmatch(r"[a-z][0-9a-f]{20}", ours.get("key", "")):
            # A spreadsheet rounds a number as long as the seed, so compute it from the key again.
            ours["seed"] = str(seed_of(ours["key"]))
        rows.append(validated(Row, ours, where))
        # Keep the user's cells, except for empty ones in columns without a name.
        if added := {k: v for k, v in cells.items() if k not in columns and (k.strip("\0") or v)}:
            remarks[rows[-1].key] = {_own_name(name): cell for name, cell in added.items()}
    return tuple(rows), remarks


def _table(path: FileName) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """Return the header, and each line below it that is not empty, with its line number.

    Commas, semicolons and tabs are tried in turn, until one gives a header with our columns.
    """
    data = read_bytes(path)
    try:
        text = data.decode("utf-8-sig")
    except UnicodeError:
        text = None
    if text is None or "\0" in text:  # another encoding, such as UTF-16 or a Windows code page
        try:
            text = decode(str(path), data).text
        except GroverkitError as error:
            raise GroverkitError(
                f"{path} is damaged, or no groverkit.sweep file. {error}"
            ) from None
    for separator in ",;\t":
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        try:
            lines = [(reader.line_num, line) for line in reader if any(map(str.strip, line))]
        except csv.Error:
            continue
        if lines and lines[0][1][0].lower().startswith("sep="):
            del lines[0]  # Excel's way to name the separator, above the header
        header = [name.strip() for name in lines[0][1]] if lines else []
        if {"key", "version", "success"} <= set(header):
            return header, lines[1:]
    if ",".join(_COLUMNS[:3]).startswith(text[:_HEADER_START]):
        raise GroverkitError(f"{path} is damaged: it is cut short in its first line. Delete it.")
    raise GroverkitError(f"{path} is not a groverkit.sweep file. Check the file name.")


def _distinct(header: list[str], width: int) -> list[str]:
    """Name every cell of a line. Columns of one name, or of none, differ by trailing nulls."""
    names: list[str] = []
    for name in header + [""] * (width - len(header)):
        while name in names:
            name += "\0"
        names.append(name)
    return names


def _own_name(name: str) -> str:
    """Return the name under which a user's column is kept among the remarks.

    If the user's column is called like one of the `LATER_FIELDS`, it comes second in a file that
    has both, and `_distinct` has added a NUL to it. That is taken off again.
    """
    return name.removesuffix("\0") if name.removesuffix("\0") in LATER_FIELDS else name


def _plain(column: str, cell: str) -> str:
    """Undo what a spreadsheet does to numbers and truth values, and our guard on text."""
    if column in _TEXT_COLUMNS:
        return cell.removeprefix("'")
    # A decimal comma becomes a point. Then `value_of` turns the likes of TRUE into "1" or "0".
    cell = re.sub(r"^(-?[0-9]+),(?=[0-9])", r"\1.", cell.strip())
    return value_of(cell) or cell


def _guarded(value: object) -> object:
    """Keep text from being read as a formula by a spreadsheet."""
    return "'" + value if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value
