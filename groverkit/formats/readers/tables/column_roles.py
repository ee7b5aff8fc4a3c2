"""Which columns of a truth table are inputs and which are outputs, where no divider says so.

`csv_table.py` calls `divide`. A `Column` has a `name`, the `heading` and index (`place`) of the
table's column that it comes from, and its `symbols`: a 0, 1 or - (don't care) for each row. A
*pattern* is the symbols of one row in some columns, such as `1-0`. Columns are *complete* if each
possible input matches exactly one of their patterns, which is the best sign that they are the
inputs.

1. The first guess is that the inputs are the leading columns that are complete or count in binary
   (`_counting_columns`), or else all but the last.
2. An output that the user names, or a heading such as "output", overrules that (`_around`).
3. So do last columns that count in binary, where the guess repeats a row (`_with_outputs_first`).

In a half adder, the first two columns list each input once, so the other two are outputs:

>>> bits = {"a": "0011", "b": "0101", "sum": "0110", "carry": "0001"}
>>> columns = [Column(name, bits[name], name, place) for place, name in enumerate(bits)]
>>> [listed(part) for part in divide(columns, None, print)]
['a, b', 'sum, carry']
"""

from __future__ import annotations

import re
from collections.abc import Callable

from groverkit.formats.names import folded
from groverkit.formats.readers.tables import covers
from groverkit.formats.readers.tables.bit_columns import Column
from groverkit.support.words import plural

DIVIDER_REMEDY = "put the inputs first, and an empty column or a | before the outputs"
# Headings that surely mark an output, such as "output 2" or "f(a, b)", and those that probably do.
_OUTPUT = re.compile(r"outputs?[ _]?[0-9]*|[fgy] ?\(.+\)", re.I)
_LIKELY_OUTPUT = re.compile(r"(out|result|marked)[ _]?[0-9]*", re.I)

Roles = tuple[list[Column], list[Column]]  # the inputs and the outputs


def divide(columns: list[Column], output: str | int | None, warn: Callable[[str], None]) -> Roles:
    """Return the inputs and the outputs.

    The outputs follow the columns that count through the inputs, or else are the last column. A
    column further left is the output if it is asked for by name, or is headed as one.
    """
    # The table's last column may hold several bits. `last` is the first of them, and `first` is the
    # first output.
    last = next(i for i, column in enumerate(columns) if column.place == columns[-1].place)
    first = _counting_columns(columns) or last or len(columns) - 1
    inputs, outputs = columns[:first], columns[first:]
    if isinstance(output, str):
        named = [c for c in columns if c.name == output]
        named = named or [c for c in columns if folded(c.name) == folded(output)]
        if len(named) == 1 and named[0] in inputs:
            return _around(columns, named, warn)
        if named:
            return inputs, outputs
    if all(map(_headed_as_output, outputs)) and _complete(patterns(inputs)):
        return inputs, outputs
    if headed := _outputs_by_heading(inputs, outputs, warn):
        return _around(columns, headed, warn)
    return _with_outputs_first(inputs, outputs, warn) or (inputs, outputs)


def _outputs_by_heading(
    inputs: list[Column], outputs: list[Column], warn: Callable[[str], None]
) -> list[Column]:
    """Return all columns that are headed as outputs, if one of them was taken for an input."""
    headed = [column for column in inputs if _OUTPUT.fullmatch(column.heading)]
    if not headed and not any(map(_headed_as_output, outputs)):
        headed = [column for column in inputs if _LIKELY_OUTPUT.fullmatch(column.heading)]
        if headed:
            warn(f"{listed(headed)} is read as the output. For another, name it with --output.")
    if not headed or all(map(_headed_as_output, inputs + outputs)):
        return []
    return [column for column in inputs + outputs if _headed_as_output(column)]


def _with_outputs_first(
    inputs: list[Column], outputs: list[Column], warn: Callable[[str], None]
) -> Roles | None:
    """Take the last columns for the inputs, if they count in binary and the first ones conflict."""
    columns, rows = inputs + outputs, len(outputs[0].symbols)
    counted = rows.bit_length() - 1
    if not (1 < counted < len(columns) and _in_order(columns[-counted:])) or _in_order(inputs):
        return None
    if len(set(patterns(inputs))) < rows:
        warn(f"{listed(columns[-counted:])} count in binary, so they are read as the inputs.")
        return columns[-counted:], columns[:-counted]
    warn(
        f"The inputs are taken to be {listed(inputs)}, but it is the last "
        f"{plural(counted, 'column')} that count in binary. If the output comes first, "
        "name it with output= (--output)."
    )
    return None


def listed(columns: list[Column]) -> str:
    """Return the names of some columns, cut short if they are many."""
    names = [column.name or f"column {column.place + 1}" for column in columns]
    return ", ".join(dict.fromkeys(names if len(names) < 13 else [*names[:6], "…", *names[-4:]]))


def patterns(columns: list[Column]) -> list[str]:
    """Return the symbols of some columns, row by row."""
    return ["".join(row) for row in zip(*(column.symbols for column in columns))]


def _headed_as_output(column: Column) -> bool:
    return bool(_OUTPUT.fullmatch(column.heading) or _LIKELY_OUTPUT.fullmatch(column.heading))


def _around(columns: list[Column], outputs: list[Column], warn: Callable[[str], None]) -> Roles:
    """Return the roles of all columns, given that some of them are known to be `outputs`.

    The columns left of the first output are inputs. The others are further outputs if the left ones
    alone tell the rows apart, unless it takes them all to make the inputs complete.
    """
    first = columns.index(outputs[0])
    left, others = columns[:first], [c for c in columns[first:] if c not in outputs]
    if not others or not left or len(set(patterns(left))) < len(columns[0].symbols):
        return left + others, outputs
    if len(left) == 1 or not _complete(patterns(left)):
        if _complete(patterns(left + others)):
            return left + others, outputs
        warn(f"{listed(others)} is read as another output. For an input, {DIVIDER_REMEDY}.")
    return left, columns[first:]


def _counting_columns(columns: list[Column]) -> int:
    """Return how many leading columns list each input once, or count up from 0; or else 0."""
    if "0" not in columns[-1].symbols:
        return 0
    rows = len(columns[0].symbols)
    least = (rows - 1).bit_length()
    if 1 < least < len(columns):
        leading = patterns(columns[:least])
        plain = not any("-" in pattern for pattern in leading)
        if plain and (_complete(leading) or (rows > 4 and _in_order(columns[:least]))):
            return least
    # Rows with don't-cares: all columns up to the last that has one are inputs.
    first = max((i + 1 for i, column in enumerate(columns) if "-" in column.symbols), default=0)
    dashes = [0] * rows  # of each row, in the first `count` columns
    for count, column in enumerate(columns[:-2] if first else (), 1):
        dashes = [total + (symbol == "-") for total, symbol in zip(dashes, column.symbols)]
        if count >= max(first, 2):
            # A row with k dashes matches 2**k inputs. Once the rows match no more inputs than there
            # are, these columns are complete, or else no number of them is taken.
            covered = sum(1 << total for total in dashes)
            if covered <= 1 << count:
                return count if _complete(patterns(columns[:count])) else 0
    return 0


def _complete(rows: list[str]) -> bool:
    """Say whether each input matches exactly one row."""
    width = len(rows[0])
    covered = sum(1 << row.count("-") for row in rows)
    return covered == 1 << width and covers.uncovered(rows, width) is None


def _in_order(columns: list[Column]) -> bool:
    """Say whether some columns count up from 0 in binary, with the low bit at either end."""
    rows, width = patterns(columns), len(columns)
    return any(
        all(row[::step] == f"{x:0{width}b}" for x, row in enumerate(rows)) for step in (1, -1)
    )
