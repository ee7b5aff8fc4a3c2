"""Finds the table in a text: its header and its rows, less titles, comments and footnotes.

Truth tables and lists of values both come through here. They differ only in their `Contents`.

`find_grid` has `cells.py` cut the text into a `Sheet` of rows, each a line number and a list of
cells. It asks the `Contents` where the header and the values begin. Then it tidies up: it takes
back rows that only looked like comments, drops a header that is repeated further down, drops the
notes below the table, and lines the header up with any row labels.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from groverkit.formats.readers.document import Document
from groverkit.formats.readers.tables.cells import Row, Sheet, filled, split_rows, usual
from groverkit.support.checks import shown

REMARKS = re.compile(r"(note|comment|remark|description)s?", re.I)  # heads a column of free text
_SAMPLE = 200  # rows from which the usual number of cells is judged
_FOOTNOTE_LINES = 20  # the most that are dropped below a table


@dataclass
class Grid:
    """The rows of a table with their line numbers, under a header if it has one.

    `doubts` say where another reading was plausible. Whoever uses the table warns of them.
    """

    header: Row | None
    rows: list[Row]
    separator: str
    doubts: list[str] = field(default_factory=list)


class Contents(Protocol):
    """What the cells of one kind of table look like."""

    def separator(self, sample: list[str]) -> str:
        """Return the separator that suits some lines."""

    def is_value(self, cell: str) -> bool:
        """Say whether a cell is a value, as opposed to a name."""

    def locate(self, sheet: Sheet) -> Grid | None:
        """Return the header and all rows below it, or None if no row holds values."""


def find_grid(document: Document, contents: Contents) -> Grid | None:
    """Return the table in a document, or None if no line looks like a row of one."""
    sheet = split_rows(document, contents.separator)
    labelled = _labelled_rows(sheet, contents)
    rows = sorted(sheet.rows + labelled) if labelled else sheet.rows
    grid = contents.locate(Sheet(sheet.separator, rows, sheet.comments))
    if grid is None or not grid.rows:
        return None
    for number, cells in labelled[:1]:
        grid.doubts.append(
            f"Line {number} starts with {shown(cells[0])} and is read as a row. "
            "To make it a comment, put a blank after the #."
        )
    # Drop repeats of the header, unless it is all numbers and so could be a real row too.
    if grid.header and not all(map(str.isdigit, filled(grid.header[1]))):
        grid.rows[1:] = [row for row in grid.rows[1:] if row[1] != grid.header[1]]
    _drop_footnotes(grid, contents)
    _head_row_labels(grid, contents)
    return grid


def counts_rows(name: str, cells: Sequence[str], headed: bool) -> bool:
    """Say whether a column, headed `name`, holds row numbers, as spreadsheets and pandas write.

    They are distinct whole numbers, or minterms such as m3. Either the table has a header
    (`headed`) and the name is a usual one, or they run without a gap from 0 or 1.
    """
    if not all(re.fullmatch(r"m?[0-9]{1,9}", cell) for cell in cells):
        return False
    numbers = {int(cell.lstrip("m")) for cell in cells}
    if len(numbers) < len(cells):
        return False
    if headed and name.lower() in ("", "#", "row", "index", "minterm", "decimal", "unnamed: 0"):
        return True
    return len(cells) > 2 and min(numbers) < 2 and max(numbers) - min(numbers) == len(cells) - 1


def _labelled_rows(sheet: Sheet, contents: Contents) -> list[Row]:
    """Return the lines such as `#10 screw,2`, where the # belongs to the row's label."""
    body = [cells for _, cells in sheet.rows[-_SAMPLE:] if any(map(contents.is_value, cells))]
    if any(contents.is_value(cells[0]) for cells in body[1:] or body):
        return []  # the rows start with values, so they have no labels
    width = usual(len(cells) for cells in body or [cells for _, cells in sheet.rows[-1:]])
    return [
        (number, cells)
        for number, cells in sheet.comments
        if len(cells) == (width or len(cells))
        and any(map(contents.is_value, cells[1:]))
        and re.match(r"#\w", cells[0])
    ]


def _drop_footnotes(grid: Grid, contents: Contents) -> None:
    """Leave out the sentences below a table: silently if an empty line sets them apart."""
    rows, end = grid.rows, len(grid.rows)
    width = usual(len(cells) for _, cells in rows[:_SAMPLE])
    while end > max(1, len(rows) - _FOOTNOTE_LINES):
        cells = filled(rows[end - 1][1])
        words = re.findall(r"[^\W\d_]{2,}", " ".join(cells))
        if grid.separator == " ":
            like_a_row = len(rows[end - 1][1]) == width and contents.is_value(cells[-1])
        else:
            like_a_row = any(map(contents.is_value, cells[1:]))
        if like_a_row or contents.is_value(cells[0]) or len(words) < 2:
            break
        end -= 1
    if end < len(rows) and rows[end][0] == rows[end - 1][0] + 1:
        number, text = rows[end][0], " ".join(filled(rows[end][1]))
        grid.doubts.append(
            f"Line {number}, {shown(text)}, is taken for a note below the table and skipped. "
            "If it is a row, fill in its values."
        )
    del rows[end:]


def _head_row_labels(grid: Grid, contents: Contents) -> None:
    """Give the header an empty first cell if each row starts with a label that has no heading.

    pandas and R print tables so.
    """
    if grid.header is None or grid.separator not in (" ", "\t"):
        return
    number, names = grid.header
    if all(len(cells) == len(names) + 1 for _, cells in grid.rows):
        labels = [cells[0] for _, cells in grid.rows]
        if counts_rows("", labels, headed=True) or not any(map(contents.is_value, labels)):
            grid.header = (number, ["", *names])
