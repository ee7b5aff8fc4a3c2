"""Where a list of values begins. A heading such as 2023 can look just like a value.

`grid.py` finds the table in a text, and asks `Numbers` what a list of values looks like. The header
is the row with the column name that the user asked for, or else the nearest row above the first
values that has enough cells. A first row of numbers is taken for the header if it holds several
years above other numbers, or counts 0, 1, 2. A choice that could be wrong adds a warning to the
grid's `doubts`.

A `Sheet` has the text's `rows` and `comments`, each a pair of a line number and a list of cells.
`filled` drops the empty cells, and `width` is the usual number of filled ones in a row. The
separator " " stands for any run of blanks, and "" for a single column. A *title* is a line above
the table that is not its header.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from groverkit.formats.names import folded
from groverkit.formats.readers.tables.bit_cells import akin
from groverkit.formats.readers.tables.cells import Row, Sheet, filled, split, usual
from groverkit.formats.readers.tables.grid import Grid, counts_rows
from groverkit.formats.readers.values.number_cells import is_numeric, truth, whole
from groverkit.support.checks import shown

_TOP = 25  # a header is looked for among this many rows
_SAMPLE = 200  # rows from which a table's width and the kinds of its columns are judged
_ROWS_COMPARED = 16  # below a word that may be a heading or a Boolean
_YEAR = re.compile(r"(19|20)[0-9]{2}")


@dataclass(frozen=True)
class Numbers:
    """Tells `grid.find_grid` what a list of values looks like. It is a `grid.Contents`.

    `wanted` is the name of the column that the user asked for, which helps to find the header.
    """

    wanted: str | None

    def separator(self, sample: list[str]) -> str:
        """Return the first separator that splits most lines with digits, or "" if none does."""
        lines = [line[:4096] for line in sample]
        body = [line for line in lines if re.search("[0-9]", line)] or lines
        numbers = [whole(line.strip()) is not None for line in lines]
        first = numbers.index(True) if any(numbers) else 0
        if first and all(numbers[first:]) and not re.search(r"[,;\t|]", lines[first - 1]):
            return ""  # one heading above cells such as 7,0 or 1 200
        for mark in "\t;|, ":
            parted = [len(split(line, mark)) > 1 for line in body]
            if 2 * sum(parted) > len(body) or (
                parted[-1:] == [True] and self._splits_last_lines(lines, mark)
            ):
                return mark
        return ""

    def is_value(self, cell: str) -> bool:
        """Say whether a cell is meant as a number or a Boolean."""
        return is_numeric(cell) or truth(cell) is not None

    def locate(self, sheet: Sheet) -> Grid | None:
        """Return the table's header and rows, or None if no row near the top holds values."""
        rows = sheet.rows
        width = usual(len(filled(cells)) for _, cells in rows[:_SAMPLE])
        top = range(min(len(rows), _TOP))
        start = next((i for i in top if _holds_values(sheet, i, width)), None)
        if start is None:
            return None
        if named := self._named_header(sheet, start):
            return Grid(named, [row for row in rows if row[0] > named[0]], sheet.separator)
        above = [i for i in range(start) if _could_head(sheet, i, width)]
        first = above[-1] + 1 if above else start
        grid = Grid(rows[first - 1] if above else None, rows[first:], sheet.separator)
        if len(grid.rows) > 1 and grid.header is None:
            _weigh_first_row(grid)
        _doubt_titles(grid, rows[: first - bool(above)], width)
        return grid

    def _splits_last_lines(self, lines: list[str], mark: str) -> bool:
        """Say whether a separator cuts the last two lines into equally many cells.

        That finds a short table under a long title, where most lines do not have the separator.
        """
        return mark != " " and len({len(split(line, mark)) for line in lines[-2:]}) == 1

    def _named_header(self, sheet: Sheet, start: int) -> Row | None:
        """Return the row or comment that has the wanted name as a cell, or None.

        `start` is the index of the first row of values. A name such as "1" that could be a column's
        index is not looked for.
        """
        wanted, first = self.wanted, sheet.rows[start]
        if wanted is None or wanted in map(str, range(len(first[1]))):
            return None
        comments = [(n, _uncommented(cells)) for n, cells in sheet.comments[:_TOP] if n < first[0]]
        rows = sheet.rows[: start + 1 if is_numeric(wanted) else _TOP]
        for row in [*rows, *sheet.comments[:1], *reversed(comments)]:
            # A comment must have about as many cells as the values. A row below the first values
            # must be free of numbers.
            fits = len(row[1]) >= len(first[1]) - 1 or row in rows
            heads = row[0] <= first[0] or not any(map(is_numeric, row[1]))
            if fits and heads and folded(wanted) in map(folded, row[1]):
                return row
        return None


def _uncommented(cells: list[str]) -> list[str]:
    """Return a comment's cells without the # in front. NumPy writes its header as a comment."""
    first = cells[0].lstrip("#/ ") if cells else ""
    return [first, *cells[1:]] if first else cells[1:]


def _holds_values(sheet: Sheet, index: int, width: int) -> bool:
    """Say whether the sheet's row at `index` looks like a row of values."""
    cells = filled(sheet.rows[index][1])
    if len(cells) < min(width, 2):
        return False
    if sheet.separator == " " and len(cells) != width and not is_numeric(cells[-1]):
        return False
    if any(map(is_numeric, cells)):
        return True
    # A word such as "high" or "y" is a value only above others of its kind.
    below = [row for _, row in sheet.rows[index + 1 : index + 1 + _ROWS_COMPARED]]
    return any(
        truth(cell) is not None and all(akin(cell, other) for other in others)
        for cell, *others in zip(sheet.rows[index][1], *below)
    )


def _could_head(sheet: Sheet, index: int, width: int) -> bool:
    """Tell a header from a title, by its number of cells. Row labels may have no heading."""
    cells = sheet.rows[index][1]
    if sheet.separator == " ":
        return len(filled(cells)) in (width, width - 1) and len(sheet.rows) > index + 2
    return len(filled(cells)) >= min(width, 2) or (not cells[0] and len(cells) == width)


def _weigh_first_row(grid: Grid) -> None:
    """In a grid without a header, make the first row the header if the rest shows that it is one.

    That is certain if a word stands above a column of numbers, or an empty cell above row numbers.
    It is likely, and gets a warning, for several years or for 0, 1, 2. With weaker signs the row
    stays a row of values, and gets a warning too.
    """
    (line, names), below = grid.rows[0], [cells for _, cells in grid.rows[1 : 1 + _SAMPLE]]
    columns = list(zip(names, zip(*below)))
    numeric = [(name, cells) for name, cells in columns if all(map(is_numeric, cells))]
    years = [name for name, cells in numeric if _YEAR.fullmatch(name) and not _mostly_years(cells)]
    certain = any(
        not is_numeric(name) and (bool(name) or counts_rows(name, cells, headed=True))
        for name, cells in numeric
    )
    counting = names == [str(i) for i in range(len(names))]
    if certain or len(set(years)) > 1 or (counting and len(names) > 2):
        grid.header = grid.rows.pop(0)
        if not certain:
            grid.doubts.append(
                f"Line {line}, {shown(names)}, is read as headings. "
                "If it holds values, put a row of headings above it."
            )
    elif years or (counting and len(names) > 1) or 0 < len(numeric) < len(filled(names)):
        example = (years or [name for name, _ in numeric] or names)[-1]
        grid.doubts.append(
            f"Line {line}, {shown(names)}, is read as values. If {example} is a heading, "
            "start it with a letter, or pick the column by that name (--column)."
        )


def _mostly_years(cells: tuple[str, ...]) -> bool:
    return 2 * sum(bool(_YEAR.fullmatch(cell)) for cell in cells) > len(cells)


def _doubt_titles(grid: Grid, titles: list[Row], width: int) -> None:
    """Add a warning for each skipped title that may belong to the table.

    One may if it has a number, or lies right above the table and fits it. A lone heading that
    starts with a digit gets a warning too.
    """
    top = grid.header or grid.rows[0]
    for line, cells in titles:
        fits = line + 1 == top[0] and (len(filled(cells)) == width or grid.header is None)
        if any(map(is_numeric, cells)) or (fits and len(grid.rows) > 1):
            grid.doubts.append(
                f"Line {line}, {shown(' '.join(filled(cells)))}, is taken for a title and skipped. "
                "If it is the header, pick the column by name (--column)."
            )
    if grid.header and width == 1 and re.match(r"\W*[0-9]", name := filled(top[1])[0]):
        grid.doubts.append(
            f"Line {top[0]}, {shown(name)}, is read as a heading. If it is a value, write the "
            "number alone."
        )
