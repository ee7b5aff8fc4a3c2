"""Rows that sum up a list of values, and would pass for its greatest entry.

A row with a label such as "Total" is left out if its value is the sum of the rows above it or of
all others, or if it comes after all plain rows. Any other such row is kept, and so is a last row
without a label that only happens to be the sum. The first few of these choices each get a warning.

`value_lists.py` calls `without_totals` on the table (`Grid`) that it has found, in which a row is a
line number and a list of cells. The warnings are added to the grid's `doubts`.
"""

from __future__ import annotations

import re
from decimal import Decimal

from groverkit.formats.readers.document import Document
from groverkit.formats.readers.tables.cells import Row, cell_at, filled
from groverkit.formats.readers.tables.grid import Grid
from groverkit.formats.readers.values.number_cells import decimal_mark, real
from groverkit.support.checks import shown

_WORDS = (
    "(?:grand|sub)?[- ]?(?:totals?|totaal|totale|sum|summe|somme|suma|gesamt|итого|合計|合计)"
    "|average|avg|mean|median|mittelwert|moyenne"
)
# A cell that is just such a word, and a cell that has one in it, as "Total for May" does.
_SUMMARY = re.compile(rf"\W*(?:{_WORDS})\W*", re.I)
_LIKE_A_SUMMARY = re.compile(rf"\b(?:{_WORDS})\b|^all$", re.I)
_MOST_DOUBTS = 5


def without_totals(document: Document, grid: Grid, index: int) -> list[Row]:
    """Return the rows of a table without its totals. The values are in the column at `index`."""
    rows = grid.rows
    column = [cell_at(cells, index) for _, cells in rows]
    mark = decimal_mark(column)
    values = [real(cell, mark) or 0 for cell in column]
    labels = [next(filter(_LIKE_A_SUMMARY.search, cells), None) for _, cells in rows]
    plain = [i for i, label in enumerate(labels) if label is None]  # rows with no such label
    if len(plain) == len(rows) > 2:
        _doubt_last_row(document, grid, values)
    if len(plain) in (0, len(rows)):
        return rows
    # `run` is the sum since the last total, which a subtotal would equal.
    kept, run, everything = [], Decimal(0), sum(values[i] for i in plain)
    for i, (row, value, label) in enumerate(zip(rows, values, labels)):
        if label and (value in (run, everything) or (i > plain[-1] and _SUMMARY.fullmatch(label))):
            doubt = "is left out as a summary of the others. To keep it, change its label."
            run = Decimal(0)
        else:
            doubt = "is read as an entry. If it sums up the others, delete it."
            run += value
            kept.append(row)
        if label and len(grid.doubts) < _MOST_DOUBTS:
            grid.doubts.append(f"Line {row[0]}, {shown(label)}, {doubt}")
    return kept


def _doubt_last_row(document: Document, grid: Grid, values: list[int | Decimal]) -> None:
    """Add a warning if the last row may be a total, though no label says so.

    It may be if it is the sum of the others. But a short list such as 1, 2, 3, 6 adds up by chance,
    so that takes a second sign: the row stands apart, or has fewer cells, or the values are many.
    In a table of several columns, standing apart is enough.
    """
    (first, top), (last, cells) = grid.rows[0], grid.rows[-1]
    # Whether each line between the first row and the last is empty. The last row stands apart if
    # there are empty lines right above it, and nowhere else.
    empty = [not line.strip(" ,;\t") for line in document.text.split("\n", last)[first : last - 1]]
    apart = empty[-1] and empty == sorted(empty)
    bare = len(filled(cells)) < min(len(filled(row)) for _, row in grid.rows[:-1])
    adds_up = 2 * values[-1] == sum(values) and (apart or bare or len(set(values)) > 4)
    if adds_up or (apart and len(filled(top)) > 1):
        why = "is the sum of the others" if adds_up else "stands apart from the others"
        grid.doubts.append(f"Line {last} {why}. It is read, so delete it if it is no entry.")
