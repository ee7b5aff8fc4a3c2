"""Fitting a table to the terminal without breaking a word or a number."""

from __future__ import annotations

from rich.cells import cell_len

GAP = 2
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
    if _needed(columns) <= width + len(columns):
        return [_widened(columns, width + len(columns))], GAP - 1
    numbers = ("Row", *map(str, range(1, len(columns[0]))))
    tables = [[numbers, columns[0]]]
    for column in columns[1:]:
        if _needed([*tables[-1], column]) > width:
            tables.append([numbers])
        tables[-1].append(column)
    return [_widened(table, width) for table in tables], GAP


def _least(column: Column) -> int:
    words = (cell_len(word) for cell in column for word in cell.split())
    return max(1, *words, *(min(cell_len(cell), _UNBROKEN) for cell in column[1:]))


def _needed(columns: list[Column]) -> int:
    return sum(GAP + _least(column) for column in columns)


def _widened(columns: list[Column], width: int) -> list[tuple[Column, int]]:
    """Give the spare room to cells first and then to headings, the nearest to fitting first."""
    widths, spare = [_least(column) for column in columns], width - _needed(columns)
    if spare < 0:  # one word is longer than the line
        widest = widths.index(max(widths))
        widths[widest], spare = max(1, widths[widest] + spare), 0
    for start in (1, 0):
        wanted = [max(map(cell_len, column[start:])) - w for column, w in zip(columns, widths)]
        for index in sorted(range(len(columns)), key=wanted.__getitem__):
            extra = max(0, min(wanted[index], spare))
            widths[index] += extra
            spare -= extra
    return list(zip(columns, widths))
