"""`.truth` files, as in the IWLS contests: a line for each output, with f(0) rightmost.

IWLS is the International Workshop on Logic and Synthesis. A line is a whole truth table, in binary
or after 0x in hexadecimal, so `1000` and `0x8` are both the AND of two variables. `read` checks
that the lines are equally long, and returns each output's name with a callable that builds it.
"""

from __future__ import annotations

import re
from functools import partial

from groverkit.formats.limits import MAX_OUTPUTS, within
from groverkit.formats.names import output_names
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.formats.values import table_of_symbols, table_of_values
from groverkit.logic import BooleanFunction
from groverkit.support.errors import GroverkitError


def read(document: Document) -> Outputs:
    """Return the outputs. A line is binary unless it starts with 0x."""
    rows: list[tuple[int, str]] = []
    for number, line in document.lines(comment="#"):
        # A title starts with a letter, and has one that is neither a hexadecimal digit nor x.
        if not rows and re.match(r"[^\W\d]", line) and re.search(r"[g-wyzG-WYZ]", line):
            document.skip_title(number, line)
        else:
            rows.append((number, "".join(line.split()).lower()))
            within(len(rows), MAX_OUTPUTS, "outputs", "Write each output's table on one line.")
    if not rows:
        raise GroverkitError(
            "There is no truth table. Write one such as 1000, with f(0) rightmost."
        )
    sizes = [4 * (len(text) - 2) if text.startswith("0x") else len(text) for _, text in rows]
    for (number, _), size in zip(rows, sizes):
        if size != sizes[0]:
            cause = (
                f"this table has {size:,} values, but that on line {rows[0][0]} has {sizes[0]:,}."
            )
            raise at_line(number, f"{cause} Write each output's whole table on one line.")
    _function(*rows[0])  # raises at once if the first line is no truth table
    return [(name, partial(_function, *row)) for name, row in zip(output_names(len(rows)), rows)]


def _function(number: int, text: str) -> BooleanFunction:
    """Return the function of the table on line `number`."""
    try:
        if text.startswith("0x"):
            return table_of_values(text, None)
        return table_of_symbols(text[::-1], None)
    except GroverkitError as error:
        raise at_line(number, str(error)) from None
