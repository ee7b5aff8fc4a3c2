"""The columns of a truth table as single bits.

In goes the grid of cells, and out comes a `Column` for each bit. A *bus* is a column with several
bits in each cell: `B[1..0]` above `10` becomes the columns B[1] and B[0]. Row numbers and columns
of remarks are left out. A *divider* is an empty column or one of `|`, and starts a new group of
columns, as between the inputs and the outputs.

`csv_table.py` calls `bit_columns`, and then decides which columns are inputs. A *cell* is one entry
of the table as text, and a *symbol* is what a bit holds in one row: 0, 1, or - for don't care.

>>> grid = Grid((1, ["B[1..0]", "f"]), [(2, ["10", "1"]), (3, ["0x", "0"])], ",")
>>> [(column.name, column.symbols) for column in bit_columns(grid)[0]]
[('B[1]', '10'), ('B[0]', '0-'), ('f', '10')]
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from groverkit.formats.limits import MAX_BYTES, within
from groverkit.formats.readers.document import at_line
from groverkit.formats.readers.tables.bit_cells import value_of
from groverkit.formats.readers.tables.cells import DIVIDERS
from groverkit.formats.readers.tables.grid import REMARKS, Grid, counts_rows
from groverkit.formats.readers.tables.state_list import STATE_HEADING
from groverkit.support.checks import shown

BUS = re.compile(r"(.+)\[([0-9]{1,3})(?:\.\.|:)([0-9]{1,3})\]")
# A spreadsheet gives these a meaning at the start of a cell. A heading that starts with one is
# written with an apostrophe in front, which is taken off here.
FORMULA_STARTS = ("=", "+", "-", "@", "'")
# A cell of several bits. The first group matches 01x or 0b01x, and the second the ket |01>.
_WORD = re.compile(r"(?:0b)?([-01x]{2,})|\|([01]{2,})[>⟩]", re.I)
_CELL_REMEDY = (
    "Write one 0, 1 or X (don't care) in each cell. "
    "Head a column of several bits like B[3..0], and one of remarks Notes."
)


@dataclass(eq=False)
class Column:
    """One bit of a truth table, in all rows.

    Attributes:
        name: The bit's name, such as B[1], which is empty if the table gives none.
        symbols: Its 0, 1 or - in each row, from the top.
        heading: The heading of the table's column that it comes from, such as B[1..0].
        place: That column's index in the table. The bits of a bus share it.
        packed: Whether it comes from a bit string whose heading does not give the bits' order.
    """

    name: str
    symbols: str
    heading: str
    place: int
    packed: bool = False


def bit_columns(grid: Grid) -> list[list[Column]]:
    """Return the columns of single bits, in the groups that dividers make."""
    lines = [number for number, _ in grid.rows]
    header_line, header = grid.header or (lines[0], [])
    width = max(len(cells) for _, cells in grid.rows)
    within(width * len(lines), MAX_BYTES, "cells")
    if any(header[width:]) and set(header[width:]) - {*DIVIDERS}:
        raise at_line(header_line, f"the header has more names than line {lines[0]} has values.")
    names = header + [""] * (width - len(header))
    table = zip(*(cells + [""] * (width - len(cells)) for _, cells in grid.rows))
    groups: list[list[Column]] = [[]]
    bus: list[str] = []  # the names that the last heading has left for further columns, reversed
    for index, (name, cells) in enumerate(zip(names, table)):
        name = name[1:] if name[:1] == "'" and name[1:].startswith(FORMULA_STARTS) else name
        symbols = [value_of(cell) for cell in cells]
        if set(cells) <= {*DIVIDERS} and name in DIVIDERS:  # a divider
            groups += [[]] if groups[-1] else []
        elif not groups[0] and width > 2 and _numbers_rows(name, cells, bool(header)):
            continue
        elif None in symbols:  # not all single bits, so remarks or a bus
            if not REMARKS.fullmatch(name):
                groups[-1] += _spread(name, index, cells, lines)
        else:
            # A heading such as B[1..0] may span several columns of single bits, of which only the
            # first has it.
            bus = _bit_names(name, cells[0])[::-1] if name or not bus else bus
            if header and not bus[-1] and index >= len(header):
                cause = f"the header has no name for column {index + 1}."
                raise at_line(header_line, f"{cause} Add it.")
            groups[-1].append(Column(bus.pop(), "".join(filter(None, symbols)), name, index))
    return [group for group in groups if group]


def _numbers_rows(name: str, cells: tuple[str, ...], headed: bool) -> bool:
    """Say whether a column holds row numbers. Bit strings such as 00, 01, 10 are not those."""
    bit_strings = all(len(cell) == len(cells[0]) and _WORD.fullmatch(cell) for cell in cells)
    return not bit_strings and counts_rows(name, cells, headed)


def _bit_names(name: str, first: str) -> list[str]:
    """Return the names of the bits that a column's heading stands for, given its `first` cell.

    `B[3..0]` gives four. `ABC`, `a b c` or `x2x1x0` gives three if the cell has three bits, as
    `011` does. Any other heading is returned alone.
    """
    if bus := BUS.fullmatch(name):
        high, low = int(bus[2]), int(bus[3])
        step = -1 if high > low else 1
        return [f"{bus[1]}[{i}]" for i in range(high, low + step, step)]
    if not _WORD.fullmatch(first) or re.fullmatch("in|inputs?|out|bits", name, re.I):
        return [name]
    parts = list(name) if name.isalpha() else re.findall(r"[^\W\d_][0-9]+", name)
    parts = name.replace(",", " ").split() if re.search("[, ]", name) else parts
    spelt = len(set(parts)) == len(parts) == len(first) and not STATE_HEADING.fullmatch(name)
    return parts if spelt else [name]


def _spread(name: str, place: int, cells: tuple[str, ...], lines: list[int]) -> list[Column]:
    """Return a `Column` for each bit of a column whose cells hold several, or raise if they do not.

    `name` is its heading, `place` its index, and `lines` the line number of each cell.
    """
    names = _bit_names(name, cells[0])
    if len(names) > 1:
        words = [_word(cell, len(names), line) for line, cell in zip(lines, cells)]
        return [Column(bit, "".join(s), name, place) for bit, s in zip(names, zip(*words))]
    # The heading does not name the bits. Unless most cells hold several, this is a column of single
    # bits with a mistake in it.
    first = _WORD.fullmatch(cells[0])
    if not first or sum(bool(value_of(cell)) for cell in cells) * 2 >= len(cells):
        row = next(row for row, cell in enumerate(cells) if not value_of(cell))
        what = f"has {shown(cells[row])}" if cells[row] else "is empty"
        raise at_line(lines[row], f"column {shown(name or place + 1)} {what}. {_CELL_REMEDY}")
    width = len(first[1] or first[2])
    words = [_word(cell, width, line, hexadecimal=False) for line, cell in zip(lines, cells)]
    # A quantum state has variable 0 rightmost, whereas a table has it leftmost.
    state = bool(STATE_HEADING.fullmatch(name) or first[2])
    columns = [
        Column(name and f"{name}[{width - 1 - i}]", "".join(symbols), name, place, not state)
        for i, symbols in enumerate(zip(*words))
    ]
    return columns[::-1] if state else columns


def _word(cell: str, width: int, line: int, *, hexadecimal: bool = True) -> str:
    """Return a cell as `width` symbols. It is in binary, or if that is allowed in hexadecimal."""
    word = cell.lower()
    if (binary := _WORD.fullmatch(word)) and len(binary[1] or binary[2]) == width:
        return (binary[1] or binary[2]).replace("x", "-")
    digits = word.removeprefix("0x")
    if hexadecimal and re.fullmatch(f"[-0-9a-fx]{{{(width + 3) // 4}}}", digits):
        bits = "".join("----" if digit in "-x" else f"{int(digit, 16):04b}" for digit in digits)
        if "1" not in bits[:-width]:
            return bits[-width:]
    raise at_line(line, f"{shown(cell)} is not a word of {width} bits. Write all of them.")
