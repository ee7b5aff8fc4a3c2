"""The columns of a truth table as single bits.

In goes the grid of cells, and out comes a `Column` for each bit. A *bus* is a column with several
bits in each cell: `B[1..0]` above `10` becomes the columns B[1] and B[0]. Row numbers and columns
of remarks are left out. A *divider* is an empty column or one of `|`, and starts a new group of
columns, as between the inputs and the outputs.

A bus can be written in three ways:

| Heading | A row | Its bits are named | Read by |
|---|---|---|---|
| `B[1..0]`, `AB` or `x1 x0` | `10` | By the heading | `_bus_columns` |
| `input` or `state` | `10` | input[1], input[0], and so on | `_numbered_bits` |
| `B[1..0]`, then an empty one | `1,0` | By the first heading | `bit_columns` itself |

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
    """Return the columns of single bits, in the groups that dividers make.

    The grid's header and each of its rows are a line number and a list of cells.
    """
    lines = [number for number, _ in grid.rows]
    header_line, header = grid.header or (lines[0], [])
    width = max(len(cells) for _, cells in grid.rows)
    within(width * len(lines), MAX_BYTES, "cells")  # raises if the padded table is too large
    if any(header[width:]) and set(header[width:]) - {*DIVIDERS}:
        raise at_line(header_line, f"the header has more names than line {lines[0]} has values.")
    # Pad the header and all rows to one width, and turn the rows into columns.
    names = header + [""] * (width - len(header))
    table = zip(*(cells + [""] * (width - len(cells)) for _, cells in grid.rows))
    groups: list[list[Column]] = [[]]
    # A heading such as B[1..0] may span several columns of single bits, of which only the first has
    # it. These are the names that the last heading has yet to hand out, the next one at the end.
    names_left: list[str] = []
    for index, (heading, cells) in enumerate(zip(names, table)):
        name = _unescaped(heading)
        symbols = [value_of(cell) for cell in cells]  # None for a cell that is no single bit
        if set(cells) <= {*DIVIDERS} and name in DIVIDERS:
            if groups[-1]:
                groups.append([])
        elif not groups[0] and width > 2 and _numbers_rows(name, cells, bool(header)):
            continue  # row numbers, which can only stand left of all bits
        elif None in symbols:
            if not REMARKS.fullmatch(name):
                groups[-1] += _bus_columns(name, index, cells, lines)
        else:
            if name or not names_left:
                names_left = _bit_names(name, cells[0])[::-1]
            if header and not names_left[-1] and index >= len(header):
                cause = f"the header has no name for column {index + 1}."
                raise at_line(header_line, f"{cause} Add it.")
            groups[-1].append(Column(names_left.pop(), "".join(filter(None, symbols)), name, index))
    return [group for group in groups if group]


def _unescaped(heading: str) -> str:
    """Return a heading without the apostrophe that kept a spreadsheet from evaluating it."""
    escaped = heading.startswith("'") and heading[1:].startswith(FORMULA_STARTS)
    return heading[1:] if escaped else heading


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
    if re.search("[, ]", name):  # a b c
        parts = name.replace(",", " ").split()
    elif name.isalpha():  # ABC
        parts = list(name)
    else:  # x2x1x0: each name is a letter and some digits
        parts = re.findall(r"[^\W\d_][0-9]+", name)
    one_for_each_bit = len(set(parts)) == len(parts) == len(first)
    return parts if one_for_each_bit and not STATE_HEADING.fullmatch(name) else [name]


def _bus_columns(name: str, place: int, cells: tuple[str, ...], lines: list[int]) -> list[Column]:
    """Return a `Column` for each bit of a column whose cells hold several, or raise if they do not.

    `name` is its heading, `place` its index, and `lines` the line number of each cell.
    """
    names = _bit_names(name, cells[0])
    if len(names) == 1:
        return _numbered_bits(name, place, cells, lines)
    words = [_word(cell, len(names), line) for line, cell in zip(lines, cells)]
    return [Column(bit, "".join(symbols), name, place) for bit, symbols in zip(names, zip(*words))]


def _numbered_bits(name: str, place: int, cells: tuple[str, ...], lines: list[int]) -> list[Column]:
    """Do as `_bus_columns` for a heading that does not name the bits. The first cell counts them.

    Unless most cells hold several bits, this is a column of single bits with a mistake in it.
    """
    first = _WORD.fullmatch(cells[0])
    single_bits = sum(bool(value_of(cell)) for cell in cells)
    if not first or 2 * single_bits >= len(cells):
        row = next(row for row, cell in enumerate(cells) if not value_of(cell))
        what = f"has {shown(cells[row])}" if cells[row] else "is empty"
        raise at_line(lines[row], f"column {shown(name or place + 1)} {what}. {_CELL_REMEDY}")
    plain, ket = first.groups()
    width = len(plain or ket)
    words = [_word(cell, width, line, hexadecimal=False) for line, cell in zip(lines, cells)]
    # A quantum state has variable 0 rightmost, whereas a table has it leftmost.
    is_state = bool(STATE_HEADING.fullmatch(name) or ket)
    columns = []
    for i, symbols in enumerate(zip(*words)):
        bit_name = f"{name}[{width - 1 - i}]" if name else ""
        columns.append(Column(bit_name, "".join(symbols), name, place, packed=not is_state))
    return columns[::-1] if is_state else columns


def _word(cell: str, width: int, line: int, *, hexadecimal: bool = True) -> str:
    """Return a cell as `width` symbols. It is in binary, or if that is allowed in hexadecimal.

    A hexadecimal digit stands for four bits, so x is four don't cares. Bits beyond `width` must
    not be 1.

    >>> _word("1x0", 3, line=1), _word("0x1A", 5, line=1)
    ('1-0', '11010')
    """
    word = cell.lower()
    if (binary := _WORD.fullmatch(word)) and len(binary[1] or binary[2]) == width:
        return (binary[1] or binary[2]).replace("x", "-")
    digits = word.removeprefix("0x")
    if hexadecimal and len(digits) == (width + 3) // 4 and re.fullmatch("[-0-9a-fx]*", digits):
        bits = "".join("----" if digit in "-x" else f"{int(digit, 16):04b}" for digit in digits)
        if "1" not in bits[:-width]:
            return bits[-width:]
    raise at_line(line, f"{shown(cell)} is not a word of {width} bits. Write all of them.")
