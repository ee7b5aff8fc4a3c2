"""How the cells of a truth table spell 0, 1 and don't care, and where its rows begin.

`grid.py` finds the table in a text, and asks `Bits` what a truth table looks like. The separator is
the one that yields the most cells such as 1, `true` or `x`. The body starts at the first row of
such values, and the row above it is the header if it has several cells.

A *cell* is the text between two separators, as in a spreadsheet. A `Row` is a pair of a line's
number and its cells, so `rows[i][1]` is a list of cells, and `filled` keeps those that hold
something. `value_of` reads one as "0", "1" or "-", for don't care. The hard part, in
`_starts_body`, is that headings such as `x`, `f` and `y` spell values too: don't care, false and
yes.
"""

from __future__ import annotations

import re
from functools import lru_cache

from groverkit.formats.readers.tables.cells import Row, Sheet, filled, split
from groverkit.formats.readers.tables.grid import Grid

# The words for 0 and 1, in several notations and languages.
_PAIRS = (
    "0/1 false/true f/t f/v f/w no/yes n/y off/on low/high l/h falsch/wahr faux/vrai "
    "falso/verdadero falso/vero falso/verdadeiro onwaar/waar ложь/истина nein/ja non/oui"
)
_WORDS = {word: str(bit) for pair in _PAIRS.split() for bit, word in enumerate(pair.split("/"))}
_WORDS |= dict.fromkeys(["x", "-", "*", "?", "d", "dc"], "-")
_DECIMAL = re.compile(r"\+?([01])(?:[.,]0*)?(?:e[-+]?0+)?")  # such as 1, 1.0 or 0,00e+00
# Several bits in one cell, such as 01x, 0xF or 0b10.
_BITS = re.compile(r"(?!x[01]+$)[-01x]+|0x[0-9a-f]+|0b[-01x]+", re.I)  # x0 and x1 are names
_ROWS_COMPARED = 16  # below a row that may be the header


class Bits:
    """Tells `grid.find_grid` what a truth table looks like. It is a `grid.Contents`."""

    def separator(self, sample: list[str]) -> str:
        """Return the separator that cuts the most values out of some lines."""

        def values_found(separator: str) -> int:
            return sum(_score(split(line[:4096], separator)) for line in sample)

        return max(",;\t| ", key=values_found)

    def is_value(self, cell: str) -> bool:
        """Say whether a cell spells one bit or several."""
        return bool(value_of(cell) or _BITS.fullmatch(cell))

    def locate(self, sheet: Sheet) -> Grid | None:
        """Return the rows from the first row of values on, with the header above them if any."""
        rows = sheet.rows
        start = next((i for i in range(len(rows)) if _starts_body(rows, i)), None)
        if start is None:
            return None
        headed = start > 0 and len(filled(rows[start - 1][1])) > 1
        return Grid(rows[start - 1] if headed else None, rows[start:], sheet.separator)


@lru_cache(maxsize=256)
def value_of(cell: str) -> str | None:
    """Return "0", "1" or "-" for a cell that spells one of them."""
    word = cell.casefold().strip("'")
    decimal = _DECIMAL.fullmatch(word)
    return decimal[1] if decimal else _WORDS.get(word)


def _score(cells: list[str]) -> int:
    """Count the cells that are values, if they are most of the row."""
    cells = filled(cells)
    values = sum(map(Bits().is_value, cells))
    return values if len(cells) > 1 and 2 * values > len(cells) else 0


def _starts_body(rows: list[Row], index: int) -> bool:
    """Say whether `rows[index]` is a row of values, and not a title or a header.

    A header may look much like values, as `x,y,f` and `0,1,2` do.
    """
    cells = [cell.casefold() for cell in filled(rows[index][1])]
    if len(cells) < 2 or (len(cells) > 2 and cells == [str(i) for i in range(len(cells))]):
        return False
    # A row with a plain 0 or 1 is values if it matches the row above in length, or is mostly
    # values.
    if not cells[0].strip("01") or any(cell in ("0", "1", "true", "false") for cell in cells):
        under_header = index > 0 and len(filled(rows[index - 1][1])) == len(cells)
        return under_header or bool(_score(cells))
    if not _score(cells):
        return False
    # What is left is words such as T,F,T or x,y,f. Headings do not repeat, or start with a digit.
    written = rows[index][1]
    if len(set(filled(written))) < len(cells) or any(cell[0].isdigit() for cell in cells):
        return True
    # Failing that, they are values only if the rows below spell theirs in the same way.
    following = rows[index + 1 : index + 1 + _ROWS_COMPARED]
    below = {cell for _, row in following if row != written for cell in row}
    below = {cell for cell in below if cell.casefold() in _WORDS}
    values = [cell for cell in written if value_of(cell) in ("0", "1")]
    return bool(values) and all(any(akin(value, cell) for cell in below) for value in values)


def akin(first: str, second: str) -> bool:
    """Say whether two cells spell values in the same way, as T and F do."""
    words = {first.casefold(), second.casefold()}
    same_pair = any(words <= {*pair.split("/")} for pair in _PAIRS.split())
    return same_pair and first.isupper() == second.isupper()
