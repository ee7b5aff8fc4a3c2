"""Chooses the widths of a table's columns, so that it fits the terminal with no word broken.

`output.py` calls `fit` and then draws the table. Each column starts at the least width that it can
take (`_least`), and `_widened` shares out what is left of the line. If even the least widths are
too much, `fit` splits the table into several that are printed below each other. All widths are in
characters on the screen.

>>> fit([("Name", "a long description"), ("Total cost", "12")], width=80)
([[(('Name', 'a long description'), 18), (('Total cost', '12'), 10)]], 2)
"""

from __future__ import annotations

from rich.cells import cell_len

GAP = 2  # spaces before each column
_UNBROKEN = 20  # a cell up to this long stays on one line

Column = tuple[str, ...]
"""A heading, then the cells."""


def fit(columns: list[Column], width: int) -> tuple[list[list[tuple[Column, int]]], int]:
    """Return tables of columns with their widths, and the gap to leave before each column.

    Headings and long cells wrap at spaces, and then the gap narrows. A table that is still too wide
    becomes several, with numbered rows.
    """
    if len(columns) <= 2 or _needed(columns) <= width:
        return [_widened(columns, width)], GAP
    if _needed(columns) <= width + len(columns):  # it fits with one space less in each gap
        return [_widened(columns, width + len(columns))], GAP - 1
    numbers = ("Row", *map(str, range(1, len(columns[0]))))
    tables = [[numbers, columns[0]]]
    for column in columns[1:]:
        if _needed([*tables[-1], column]) > width:
            tables.append([numbers])
        tables[-1].append(column)
    return [_widened(table, width) for table in tables], GAP


def _least(column: Column) -> int:
    """Return a column's least width: its longest word, or a longer cell up to `_UNBROKEN`."""
    words = (cell_len(word) for cell in column for word in cell.split())
    return max(1, *words, *(min(cell_len(cell), _UNBROKEN) for cell in column[1:]))


def _needed(columns: list[Column]) -> int:
    """Return the least width of a table, with its gaps."""
    return sum(GAP + _least(column) for column in columns)


def _widened(columns: list[Column], width: int) -> list[tuple[Column, int]]:
    """Return each column with its width, once the spare room of the line is shared out.

    Columns first grow until their cells need no wrapping, and then until their headings need none.
    In both rounds, the column that lacks the least is served first.
    """
    widths, spare = [_least(column) for column in columns], width - _needed(columns)
    if spare < 0:  # one word is longer than the line
        widest = widths.index(max(widths))
        widths[widest], spare = max(1, widths[widest] + spare), 0
    for start in (1, 0):  # without the heading, then with it
        wanted = [max(map(cell_len, column[start:])) - w for column, w in zip(columns, widths)]
        for index in sorted(range(len(columns)), key=wanted.__getitem__):
            extra = max(0, min(wanted[index], spare))
            widths[index] += extra
            spare -= extra
    return list(zip(columns, widths))
