"""Where a list of values begins. A heading such as 2023 can look just like a value.

`grid.py` finds the table in a text, and asks `Numbers` what a list of values looks like.
`Numbers.separator` chooses the mark between cells, and `Numbers.locate` then takes these steps:

1. Find the first row that holds values (`_holds_values`).
2. If the user named a column, the row or comment with that name is the header (`_named_header`).
3. Otherwise it is the nearest row above the values that has enough cells (`_could_head`).
4. If there is none, the first row of values may be a header of numbers (`_weigh_first_row`).

A choice that could be wrong adds a warning to the grid's `doubts`. Here step 4 takes two years for
headings, because the numbers below them are not years:

>>> rows = [(1, ["2023", "2024"]), (2, ["5", "7"]), (3, ["6", "9"])]
>>> grid = Numbers(wanted=None).locate(Sheet(",", rows, comments=[]))
>>> grid.header, len(grid.rows), len(grid.doubts)
((1, ['2023', '2024']), 2, 1)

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
_LONGEST_LINE = 4096  # characters of a line that count in choosing the separator
_YEAR = re.compile(r"(19|20)[0-9]{2}")


@dataclass(frozen=True)
class Numbers:
    """Tells `grid.find_grid` what a list of values looks like. It is a `grid.Contents`.

    `wanted` is the name of the column that the user asked for, which helps to find the header.
    """

    wanted: str | None

    def separator(self, sample: list[str]) -> str:
        """Return the first separator that splits most lines with digits, or "" if none does."""
        lines = [line[:_LONGEST_LINE] for line in sample]
        if _is_one_headed_column(lines):
            return ""
        body = [line for line in lines if re.search("[0-9]", line)] or lines
        for mark in "\t;|, ":
            is_split = [len(split(line, mark)) > 1 for line in body]
            splits_most = 2 * sum(is_split) > len(body)
            splits_last = bool(is_split) and is_split[-1]
            if splits_most or (splits_last and self._splits_last_lines(lines, mark)):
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
        possible_headers = [i for i in range(start) if _could_head(sheet, i, width)]
        if possible_headers:
            at = possible_headers[-1]
            grid, titles = Grid(rows[at], rows[at + 1 :], sheet.separator), rows[:at]
        else:
            grid, titles = Grid(None, rows[start:], sheet.separator), rows[:start]
            if len(grid.rows) > 1:
                _weigh_first_row(grid)
        _doubt_titles(grid, titles, width)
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
        wanted, (first_line, first_cells) = self.wanted, sheet.rows[start]
        if wanted is None or wanted in map(str, range(len(first_cells))):
            return None
        comments_above = [
            (line, _uncommented(cells))
            for line, cells in sheet.comments[:_TOP]
            if line < first_line
        ]
        # A name such as 2023 may be a value further down, so look no further than the first values.
        rows = sheet.rows[: start + 1 if is_numeric(wanted) else _TOP]
        # The first comment is also tried as written, since its # may be the heading of a column.
        for row in [*rows, *sheet.comments[:1], *reversed(comments_above)]:
            line, cells = row
            # A comment must have about as many cells as the values. A row below the first values
            # must be free of numbers.
            fits = len(cells) >= len(first_cells) - 1 or row in rows
            heads = line <= first_line or not any(map(is_numeric, cells))
            if fits and heads and folded(wanted) in map(folded, cells):  # loosely compared
                return row
        return None


def _is_one_headed_column(lines: list[str]) -> bool:
    """Say whether the lines are some text, and from there on one whole number in each.

    The comma in 7,0 or the blank in 1 200 is then no separator. That does not hold if the line just
    above the numbers has a separator itself, as in a,b above 7,0.
    """
    is_number = [whole(line.strip()) is not None for line in lines]
    first = is_number.index(True) if any(is_number) else 0
    return first > 0 and all(is_number[first:]) and not re.search(r"[,;\t|]", lines[first - 1])


def _uncommented(cells: list[str]) -> list[str]:
    """Return a comment's cells without the # in front. NumPy writes its header as a comment."""
    first = cells[0].lstrip("#/ ") if cells else ""
    return [first, *cells[1:]] if first else cells[1:]


def _holds_values(sheet: Sheet, index: int, width: int) -> bool:
    """Say whether the sheet's row at `index` looks like a row of values."""
    cells = filled(sheet.rows[index][1])
    if len(cells) < min(width, 2):
        return False
    # Blanks also split a title such as "Sales in 2023 by month", so a number alone proves nothing.
    if sheet.separator == " " and len(cells) != width and not is_numeric(cells[-1]):
        return False
    if any(map(is_numeric, cells)):
        return True
    # A word such as "high" or "y" is a value only above others of its kind, such as "low" or "n".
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
    # Pair each cell of the first row, as a possible name, with the cells below it.
    columns = list(zip(names, zip(*below)))
    numeric = [(name, cells) for name, cells in columns if all(map(is_numeric, cells))]
    years = [name for name, cells in numeric if _YEAR.fullmatch(name) and not _mostly_years(cells)]
    counting = names == [str(i) for i in range(len(names))]  # as pandas heads unnamed columns
    certain = any(
        not is_numeric(name) and (bool(name) or counts_rows(name, cells, headed=True))
        for name, cells in numeric
    )
    likely = len(set(years)) > 1 or (counting and len(names) > 2)
    # The weaker signs are a single year, just 0, 1, and numbers beside columns of other cells.
    possible = years or (counting and len(names) > 1) or 0 < len(numeric) < len(filled(names))
    if certain or likely:
        grid.header = grid.rows.pop(0)
        if not certain:
            grid.doubts.append(
                f"Line {line}, {shown(names)}, is read as headings. "
                "If it holds values, put a row of headings above it."
            )
    elif possible:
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
    top_line, top_cells = grid.header or grid.rows[0]
    for line, cells in titles:
        fits = line + 1 == top_line and (len(filled(cells)) == width or grid.header is None)
        if any(map(is_numeric, cells)) or (fits and len(grid.rows) > 1):
            grid.doubts.append(
                f"Line {line}, {shown(' '.join(filled(cells)))}, is taken for a title and skipped. "
                "If it is the header, pick the column by name (--column)."
            )
    if grid.header and width == 1 and re.match(r"\W*[0-9]", name := filled(top_cells)[0]):
        grid.doubts.append(
            f"Line {top_line}, {shown(name)}, is read as a heading. If it is a value, write the "
            "number alone."
        )
