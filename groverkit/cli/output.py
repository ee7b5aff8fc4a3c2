"""What the commands print. Results go to standard output, and all else to standard error.

A command ends with `report`, which prints either one JSON object (`show_json`) or text for people
(`show`). The text is made of `Summary` objects, each with a title, an answer, facts as pairs of
label and value, a table, and notes. `show` lays those out with the Rich library. Names come from
users' files, so all text goes through `plain`, which disarms terminal escape codes.
"""

from __future__ import annotations

import json
import math
import re
import sys
from collections.abc import Mapping, Sequence
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from groverkit.cli.columns import GAP, fit
from groverkit.support.summary import WIDTH, Summarised, Summary, wrapped

if TYPE_CHECKING:
    from rich.table import Table

# Control characters but the newline, and Unicode's line separators and changes of text direction.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
# A cell that may stand in a right-aligned column: a number, a percentage, a dash or nothing.
_NUMBER = re.compile(r"[-+]?[\d,.]+(e[-+]?\d+)?%?|[-–]?")
_PIPE_WIDTH = 160  # characters in a line, where the output goes to a file or a pipe
DETAILS = ContextVar("details", default=False)  # whether --details was given


def plain(text: str) -> str:
    """Return text with the characters that would steer a terminal spelt out."""
    return _CONTROLS.sub(lambda match: repr(match[0])[1:-1], text)


def tell(message: str) -> None:
    """Print a remark on standard error, where it does not disturb `--json`."""
    print(plain(message), file=sys.stderr, flush=True)


def show(*items: Summarised | Summary | str) -> None:
    """Print summaries as tables and strings as they are, with an empty line between them."""
    from rich.console import Console
    from rich.text import Text

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _PIPE_WIDTH
    for number, item in enumerate(items):
        if number:
            print()
        if isinstance(item, str):
            print(plain(item))
            continue
        summary = item if isinstance(item, Summary) else item.summary()
        summary = summary.in_full() if DETAILS.get() else summary
        width = min(console.width, WIDTH)
        with console.capture() as captured:
            console.print(Text(plain(summary.title), style="bold"))
            for part in summary.answer:
                console.print("\n".join(wrapped(plain(part), "", width)), soft_wrap=True)
            if summary.facts:
                console.print(_facts(summary.facts))
            for index, table in enumerate(_tables(summary, console.width)):
                if index or summary.facts:
                    console.print()
                console.print(table)
            for note in summary.notes:
                console.print("\n".join(wrapped(plain(note), "- ", width)), soft_wrap=True)
        print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def show_json(record: Mapping[str, Any]) -> None:
    """Print one object of strict JSON. A number that is not finite becomes null."""
    print(json.dumps(_jsonable(record), indent=2, allow_nan=False))


def report(as_json: bool, record: Mapping[str, Any], *items: Summarised | Summary | str) -> None:
    """Print a command's result: the record for `--json`, else the items."""
    if as_json:
        show_json(record)
    else:
        show(*items)


def _facts(facts: tuple[tuple[str, str], ...]) -> Table:
    """Return a table of two columns, the labels and the values, without headings."""
    return _table([(("", *map(plain, cells)), None) for cells in zip(*facts)], GAP, headed=False)


def _tables(summary: Summary, width: int) -> list[Table]:
    """Return a summary's table, split into several if it is wider than `width` characters."""
    if not summary.rows:
        return []
    header = summary.header or ("",) * len(summary.rows[0])
    columns = [tuple(map(plain, column)) for column in zip(header, *summary.rows)]
    parts, gap = fit(columns, width)
    return [_table(part, gap, headed=bool(summary.header)) for part in parts]


def _table(
    columns: Sequence[tuple[tuple[str, ...], int | None]], gap: int, *, headed: bool
) -> Table:
    """Return a Rich table. Each column comes as its heading and cells, and its greatest width.

    `gap` is the spaces before each column, and `headed` says whether the headings are shown.
    """
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, show_header=headed, padding=(0, 0, 0, gap))
    for index, ((heading, *cells), width) in enumerate(columns):
        numeric = headed and all(map(_NUMBER.fullmatch, cells))
        table.add_column(
            Text(heading),
            justify="right" if numeric else "left",
            style="cyan" if index == 0 else "",
            overflow="fold",
            max_width=width,
        )
    for row in zip(*(column[1:] for column, _ in columns)):
        table.add_row(*map(Text, row))
    return table


def _jsonable(value: Any) -> Any:
    """Return a value in JSON's types. Arrays become lists, and unknown objects their `str`."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, str | int | float) else str(value)
