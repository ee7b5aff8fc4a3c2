"""Cuts text into rows of cells: separators, quotes, comments, rules and Markdown.

This is the first step in reading any table. Out comes a `Sheet`: each line's number and cells, with
comments set apart, and *rules*, which are lines such as `---+---`, left out. Which rows are the
header and the body is left to `grid.py`.

A *cell* is the text between two separators, as in a spreadsheet. `split_rows` gets the lines that
matter from `_content`, has its caller choose the separator from a sample of them, and cuts each
with `split`.

>>> split_rows(Document("t.csv", "a,f\\n---\\n0,1 # odd"), lambda sample: ",").rows
[(1, ['a', 'f']), (3, ['0', '1'])]
"""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from groverkit.formats.readers.document import Document, at_line

Row = tuple[int, list[str]]  # a line's number and its cells

DIVIDERS = ("", "|", "||")  # cells that hold nothing, and at most set columns apart
_SAMPLE = 200  # lines from which the separator is chosen
_WRAPPED_LINES = 20  # the most that one quoted cell may run over
_RULE = re.compile(r"[-~=_+:|,;\s\u2500-\u257f]*")  # the range is Unicode's box-drawing signs
_DECLARATION = re.compile(r'"?sep=(.?)', re.I)  # Excel's first line, which names the separator
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t] *)"[^"]*$')  # a quoted cell that its line does not close
_MARKUP = re.compile(r"(\*\*|`|\$)(.+)\1")  # Markdown's bold, code or mathematics around a cell


@dataclass(frozen=True)
class Sheet:
    """The lines of a text as cells. `comments` are the lines that start with # or //."""

    separator: str
    rows: list[Row]
    comments: list[Row]


def split_rows(document: Document, choose: Callable[[list[str]], str]) -> Sheet:
    """Return the cells of each line that has any. `choose` picks the separator from some lines.

    The separator " " stands for any run of blanks, and "" for none.
    """
    lines = list(_content(document))
    plain = list(islice((line for _, line in lines if not _is_comment(line)), _SAMPLE))
    separator = choose(plain if len(plain) > 1 else plain or [s for _, s in lines[:_SAMPLE]])
    declared = _DECLARATION.match(document.text.lstrip())
    if declared and declared[1] and any(declared[1] in line for line in plain):
        separator = declared[1]
    sheet = Sheet(separator, [], [])
    width = usual(len(split(line, " ")) for line in plain) if separator == " " else 0
    for number, line in lines:
        cells = split(line, separator)
        # In aligned text, a cell may have a blank in it. A line with more cells than usual is cut
        # at its wider gaps instead, if that gives the usual number.
        if 1 < width < len(cells) and len(aligned := re.split(r"\s{2,}", line.strip())) == width:
            cells = aligned
        if _is_comment(line):
            sheet.comments.append((number, cells))
        elif not cells and line.strip('"'):
            raise at_line(number, "the cells of this line cannot be read. Check its quotes.")
        elif filled(cells):
            sheet.rows.append((number, cells))
    return sheet


def split(line: str, separator: str) -> list[str]:
    """Return the cells of a line, or none if its quotes cannot be read."""
    if separator == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\|+|[^\s|]+', line)]
    if not separator:
        return [line.strip().strip('"').strip()]
    if separator == "|" and '"' not in line:
        cells = [cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line)]
        return [marked[2] if (marked := _MARKUP.fullmatch(cell)) else cell for cell in cells]
    try:
        quoted = '"' in line
        reader = csv.reader([line], delimiter=separator, skipinitialspace=True)
        return [cell.strip() for cell in (next(reader) if quoted else line.split(separator))]
    except (csv.Error, ValueError):
        return []


def filled(cells: list[str]) -> list[str]:
    """Return the cells that hold something."""
    return [cell for cell in cells if cell not in DIVIDERS]


def cell_at(cells: list[str], index: int) -> str:
    """Return what a row holds in one column, which is "" past its end."""
    return cells[index] if index < len(cells) and cells[index] not in DIVIDERS else ""


def usual(counts: Iterable[int]) -> int:
    """Return the most frequent count, the later one in a tie, or 0 if there is none."""
    return next(iter(Counter(reversed(list(counts))).most_common(1)), (0, 0))[0]


def _content(document: Document) -> Iterator[tuple[int, str]]:
    """Yield the lines but for rules and Excel's `sep=`. Tabs at either end are kept."""
    lines = document.text.replace("│", "|").split("\n")
    for index, line in enumerate(lines):
        if '"' in line and not _is_comment(line):
            line = _unwrapped(lines, index)
        text = line.strip()
        rule = len(text) > 1 and _RULE.fullmatch(text) and re.search(r"[-~=_\u2500-\u257f]", text)
        if text and not (rule or _DECLARATION.match(text)):
            yield index + 1, _without_remark(line)


def _unwrapped(lines: list[str], index: int) -> str:
    """Join a quoted cell that has line breaks in it, and empty the lines that it ran over."""
    line = lines[index]
    if line.count('"') % 2 and _OPEN_QUOTE.search(line.replace('""', "")):
        for end in range(index + 1, min(index + _WRAPPED_LINES, len(lines))):
            line += " " + lines[end]
            if line.count('"') % 2 == 0:
                lines[index + 1 : end + 1] = [""] * (end - index)
                return line
    return lines[index]


def _is_comment(line: str) -> bool:
    """Say whether a line starts with # or //. A # that is a whole cell heads row numbers."""
    text = line.lstrip()
    return text.startswith(("#", "//")) and not re.match(r"#\s*[,;\t|]", text)


def _without_remark(line: str) -> str:
    """Cut a comment off a row of values, but leave a heading such as `Input #1` whole."""
    head, mark, remark = line.partition(" #")
    if not mark or not head.strip():
        return line
    after_number = head.rstrip()[-1].isdigit() and remark.startswith(" ")
    return head if after_number or not re.search(r"[^-0-9.xX|,;\s]", head) else line
