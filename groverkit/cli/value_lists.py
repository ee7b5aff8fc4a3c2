"""A table as the command line gives it: values typed out, or a file of them."""

from __future__ import annotations

import csv
import os
import re
from dataclasses import dataclass
from typing import Annotated

from typer import Argument

from groverkit.cli.options import option
from groverkit.support.checks import one_of, shown
from groverkit.support.errors import GroverkitError

# With this, Typer leaves -3 among the values instead of taking it for an option.
NEGATIVE_VALUES = {"ignore_unknown_options": True}
_FUNCTION_FILES = re.compile(r"\.(pla|truth)(\.(gz|bz2|xz))?$", re.I)
_HEADING = re.compile(r"(?!(nan|n/?a|inf|null|none)$)[^\W\d]", re.I)
_Row = tuple[int, list[str]]  # a line's number and its cells


@dataclass(frozen=True)
class Values:
    """Integers or Booleans."""

    words: Annotated[
        list[str] | None,
        Argument(metavar="VALUES", help="Values such as 7,-3,9, or a text, CSV or PLA file."),
    ] = None
    column: Annotated[
        str | None, option("--column", "NAME", "Which column of the file, by name or index from 0.")
    ] = None
    encoding: Annotated[
        str | None, option("--encoding", "NAME", "The file's code page, such as cp1251.")
    ] = None

    @property
    def file(self) -> str | None:
        """The file that holds the values, if one does."""
        words = self.words or []
        return words[0] if len(words) == 1 and os.path.isfile(words[0]) else None

    def read(self) -> list[int]:
        """Return the values. A PLA or .truth file gives its outputs at each input, as a number."""
        from groverkit.formats import load_outputs
        from groverkit.synthesis.multi.values import tabulated

        listing = self.file is not None and not _FUNCTION_FILES.search(self.file)
        if self.column is not None and not listing:
            raise GroverkitError("--column picks a column of a text or CSV file. Leave it out.")
        if self.file is None:
            return _typed(self.words or [])
        if not listing:
            return tabulated(load_outputs(self.file, encoding=self.encoding), None)
        try:
            return _column(_rows(self.file, self.encoding), self.column)
        except GroverkitError as error:
            raise GroverkitError(f"{os.path.basename(self.file)}: {error}") from None


def _typed(words: list[str]) -> list[int]:
    from groverkit.synthesis.multi.conditions import number

    values = []
    for word in re.findall(r"[^\s,;\[\]]+", " ".join(words)):
        if (value := number(word)) is None:
            kind = "option" if re.match(r"--?[a-z]", word) else "integer, Boolean or file"
            raise GroverkitError(f"{shown(word)} is no {kind}. See --help.")
        values.append(value)
    if not values:
        raise GroverkitError("Give the table: values such as 7,3,9, or a file of them.")
    return values


def _rows(path: str, encoding: str | None) -> list[_Row]:
    from groverkit.formats.document import decode
    from groverkit.formats.limits import MAX_BYTES

    try:
        with open(path, "rb") as stream:
            text = decode(path, stream.read(MAX_BYTES + 1), encoding).text
        numbered = enumerate(text.split("\n"), 1)
        lines = [(k, line.strip(" ")) for k, line in numbered if line.strip()[:1] not in "#"]
        ends = [line for _, line in (*lines[:1], *lines[-1:])]
        mark = next((mark for mark in "\t;, " if all(mark in line for line in ends)), "\t")
        cells = (
            next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for _, line in lines
        )
        return [(number, row) for (number, _), row in zip(lines, cells)]
    except (OSError, csv.Error) as error:
        raise GroverkitError(f"Cannot read it: {error}. Give a text or CSV file.") from None


def _column(rows: list[_Row], wanted: str | None) -> list[int]:
    """Return the only line, the only column or the column wanted, less any heading."""
    from groverkit.synthesis.multi.conditions import number

    if len(rows) == 1 and wanted is None:
        return _typed(rows[0][1])
    if not rows:
        raise GroverkitError("There are no values. Give at least one.")
    names = [cell.strip() for cell in rows[0][1]]
    if wanted is None and len(names) > 1:
        raise GroverkitError(
            f"There are several columns, which start with {shown(names)}. Pick one with --column, "
            "by name or by index from 0."
        )
    choices = {str(i): i for i in range(len(names))} | {
        n: i for i, n in enumerate(names) if number(n) is None
    }
    index = choices[one_of("column", wanted or "0", choices)]
    headed = number(names[index]) is None and _HEADING.match(names[index])
    values = []
    for line, cells in rows[bool(headed) :]:
        if len(cells) != len(names):
            raise GroverkitError(
                f"Line {line} has {len(cells)} cells, but the first has {len(names)}."
            )
        if (value := number(cells[index])) is None:
            raise GroverkitError(f"Line {line}: {shown(cells[index])} is no integer or Boolean.")
        values.append(value)
    return values
