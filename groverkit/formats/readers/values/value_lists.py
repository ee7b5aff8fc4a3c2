"""Lists of numbers or Booleans: typed out, or as a line or a column of a table.

`typed` reads words such as `7,3,9`, and `read` reads a file. That finds the table with `grid.py`,
picks the column, leaves out rows of totals (`totals.py`), and reads each cell (`number_cells.py`).

`gk.load_values` calls `read`, and the command line calls `typed`. The table is a `Grid`: a header,
if there is one, and rows, each a line number and a list of cells. Its `doubts` collect warnings
about guesses, which are given only if the whole list could be read.

>>> read(Document("prices.csv", "item,price\\npen,3\\nink,4.5"), "price"), typed(["7,3", "9"])
([3, 4.5], [7, 3, 9])
"""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Any

from groverkit.formats.limits import MAX_VALUES, few_enough_values
from groverkit.formats.names import folded
from groverkit.formats.readers.document import Document, at_line
from groverkit.formats.readers.tables.cells import DIVIDERS, cell_at, filled
from groverkit.formats.readers.tables.grid import REMARKS, Grid, counts_rows, find_grid
from groverkit.formats.readers.values.number_cells import (
    decimal_mark,
    doubts,
    is_numeric,
    real,
    refusal,
    truth,
)
from groverkit.formats.readers.values.totals import without_totals
from groverkit.formats.readers.values.value_headings import Numbers
from groverkit.support.checks import one_of, shown, whole_number
from groverkit.support.errors import GroverkitError, warn

# A whole file that is one list as Python prints it: [7, 3], x = (7, 3) or array([7, 3]).
_BRACKETED = re.compile(r"\s*(?:\w+ *= *)?(?:(?:np\.)?array\()?[\[({]([^][(){}#]*)[])}]\)?\s*")
_SERIES_FOOTER = re.compile(r"^(?:Name: .*, )?dtype: \w+$", re.M)  # as pandas prints it
_MISSING_ENTRY = re.compile(r'^""\n(?="?[-+\w])', re.M)  # an empty cell in a CSV of one column
_R_POSITION = re.compile(r"^ *\[[0-9]+\] +(?=\S)", re.M)  # the [1] with which R starts a line


def read(document: Document, column: str | int | None) -> list[Any]:
    """Return the only line, the only column or the column wanted, less headings and totals."""
    # Refuse a vast file before any slow work. 100 lines are allowed for headings and notes.
    lines = re.finditer(r"^[^\w\n#]*\w", document.text, re.M)
    few_enough_values(sum(1 for _ in islice(lines, 2 * MAX_VALUES)) - 100)
    if column is None and (bracketed := _BRACKETED.fullmatch(document.text)):
        return typed([bracketed[1]])
    if column is None and document.text.lstrip().startswith("[1] "):
        return typed([_R_POSITION.sub("", document.text)])
    document = replace(document, text=_SERIES_FOOTER.sub("", document.text))
    grid = find_grid(document, Numbers(column if isinstance(column, str) else None))
    if grid is None:
        raise GroverkitError("There are no values. Give at least one integer or Boolean.")
    if len(grid.rows) == 1 and column is None and grid.header is None:
        cells = _one_line(grid)
    else:
        index = _pick(grid, column)
        _check_widths(grid)
        cells = [(line, cell_at(row, index)) for line, row in without_totals(document, grid, index)]
    few_enough_values(len(cells))
    if gap := _MISSING_ENTRY.search(document.text):
        line = document.text.count("\n", 0, gap.start()) + 1
        grid.doubts.append(
            f"Line {line} is an empty cell and is skipped, so later entries move up."
        )
    texts = [cell for _, cell in cells]
    mark = decimal_mark(texts)
    values = [_value(line, cell, mark) for line, cell in cells]
    for doubt in [*grid.doubts, *doubts(texts, mark)]:
        document.warn(doubt)
    return values


def typed(words: list[str]) -> list[Any]:
    """Return the numbers and Booleans in some words."""
    text = " ".join(words)
    cells = [found[0] for found in islice(re.finditer(r"[^\s,;\[\]]+", text), MAX_VALUES + 1)]
    few_enough_values(len(cells))
    values, mark = [], decimal_mark(cells)
    for cell in cells:
        if (value := real(cell, mark)) is None:
            if is_numeric(cell):
                raise GroverkitError(refusal(cell))
            kind = "option" if re.match(r"--?[a-z]", cell) else "number, Boolean or file"
            raise GroverkitError(f"{shown(cell)} is no {kind}. See --help.")
        values.append(_plain(value))
    if not values:
        raise GroverkitError("Give the table: values such as 7,3,9, or a file of them.")
    for doubt in list(doubts(cells, mark)) or _split_thousands(text):
        warn(doubt)
    return values


def _split_thousands(text: str) -> list[str]:
    """Return a warning if a comma between values may be meant for thousands, as in 1,000 2,500.

    The signs are a leading zero after the comma, or three digits and a blank. The second counts
    only if no other comma in the text is plainly a separator.
    """
    found = re.search(r"\b[1-9][0-9]{0,2},(?:0[0-9]{2}\b|[0-9]{3},? )", text)
    spaced = found and (found[0][-1] != " " or not re.search(r"[0-9]{4},|,[0-9]{1,2}\b", text))
    if not found or not spaced:
        return []
    return [f"{found[0].rstrip(', ')} is read as two values. For one, leave out the comma."]


def _one_line(grid: Grid) -> list[tuple[int, str]]:
    """Return the values that stand side by side, after a label if there is one."""
    line, cells = grid.rows[0]
    if grid.separator in (",", " "):
        few_enough_values(len(cells) - 1)
        grid.doubts += _split_thousands(grid.separator.join(cells))
        cells = [word for cell in cells for word in re.split(r"[\s;]+", cell)]
    cells = filled(cells)
    labelled = len(cells) > 2 and cells[0][0].isalpha() and not Numbers(None).is_value(cells[0])
    return [(line, cell) for cell in (cells[1:] if labelled else cells)]


def _pick(grid: Grid, column: str | int | None) -> int:
    """Return the index, among a row's cells, of the column that is wanted.

    `column` is a heading, or an index as a number or as text. Without it there must be just one
    column, not counting remarks and unheaded row labels. Markdown's outer bars make no columns.
    """
    names = (grid.header or grid.rows[0])[1]
    used = [  # the columns that hold anything
        index
        for index in range(len(names))
        if names[index] not in DIVIDERS or any(cell_at(row, index) for _, row in grid.rows)
    ]
    if column is None:
        used = [i for i in used if not REMARKS.fullmatch(names[i])] or used
        labels = [cell_at(row, used[0]) for _, row in grid.rows]
        labelled = counts_rows("", labels, headed=True) or not any(map(is_numeric, labels))
        if len(used) == 2 and labelled and not names[used[0]]:
            return used[1]
        if len(used) > 1:
            raise GroverkitError(
                f"There are several columns, which start with {shown([names[i] for i in used])}. "
                "Pick one with --column (column= in gk.load_values), by name or by index from 0."
            )
        return used[0]
    # The columns that the user's index counts. In CSV an empty column counts, as in a spreadsheet.
    places = used if grid.separator in ("|", " ") else list(range(len(names)))
    if not isinstance(column, str):
        return places[whole_number("The index of a column", column, 0, len(places) - 1)]
    indices = {str(index): place for index, place in enumerate(places)}
    headings = {i: names[i] for i in used if grid.header and names[i]}
    named = [i for i, name in headings.items() if name == column]
    named = named or [i for i, name in headings.items() if folded(name) == folded(column)]
    if len(named) > 1:
        raise GroverkitError(f"Several columns are headed {shown(column)}. Give an index from 0.")
    if named and indices.get(column, named[0]) != named[0]:
        grid.doubts.append(
            f"{column} is taken as a heading, which is at index {named[0]}. For the column at "
            f"index {column}, give its heading, or in Python the integer {column}."
        )
    if named:
        return named[0]
    return indices[one_of("column", column, [*indices, *headings.values()])]


def _check_widths(grid: Grid) -> None:
    """Raise for a row with a cell too many or too few, which would shift the column's values."""
    first, names = grid.header or grid.rows[0]
    for line, cells in grid.rows:
        short = len(cells) < len(names) and (grid.separator == " " or grid.header is None)
        if filled(cells[len(names) :]) or (short and filled(names[len(cells) :])):
            raise GroverkitError(
                f"Line {line} has {len(cells)} cells, but line {first} has {len(names)}. "
                "Give each row one cell for each column, and quote a cell that holds the separator."
            )


def _value(line: int, cell: str, mark: str) -> float:
    """Return the number or Boolean in a cell on `line`, where `mark` is the decimal mark."""
    value = real(cell, mark)
    if value is None and (value := truth(cell)) is None:
        raise at_line(line, refusal(cell))
    return _plain(value)


def _plain(value: int | Decimal) -> float:
    """Return a number as an int if it is whole, and else as a float."""
    if isinstance(value, int):
        return value
    return int(value) if value == int(value) else float(value)
