"""The format of a file that has neither a header nor a telling extension, from its first lines.

Each test below knows one look, and they are asked in turn, the most distinctive first:

    p, q in 2..17    a problem            011          marked states, or truth tables
    +1 x1 >= 1 ;     OPB                  1 -2 0       DIMACS clauses, or the cubes of a PLA
    e 1 2            a graph              a,b,f        a table

What fits none is a list of states if it starts with decimal numbers, and else an expression.

`detect.py` calls `format_by_look` as its last resort. Bit strings are the hard case, which
`_bit_strings` takes: `0110` could be one marked state of four variables, or the truth table of two.
Where both readings are plausible there is a warning, or an error that asks for the format. A
*title* is a line of prose above the data. In this file, `lines` are pairs of a line's number and
its text, and `rows` are the words of each line.
"""

from __future__ import annotations

import re
from itertools import islice

from groverkit.formats.readers.document import Document, at_line
from groverkit.formats.readers.problems import graph, opb, problem_file
from groverkit.formats.readers.tables import state_list
from groverkit.formats.readers.tables.bit_cells import Bits, value_of
from groverkit.formats.readers.tables.grid import find_grid

_SAMPLE = 2_000  # lines, or words
_SAMPLE_CHARS = 20_000
_WIDEST_STATE = 32  # a longer bit string whose length is a power of two is a truth table
_CLAUSE = re.compile(r"[xX]?[-+0-9\s]+|%")  # numbers, after any x for XOR, or DIMACS's end mark
_CUBE = re.compile(r"[-01]{2,}\s+[-01]+")  # the inputs and outputs of a PLA's row, as in `1-0 1`
_HEXADECIMAL = re.compile(r"0[xX][0-9a-fA-F]+")
_OPERATOR = re.compile(r"[&^~!¬∧∨⊕()=]|\+(?!0)|\b(?:and|or|not|xor)\b", re.I)


def format_by_look(document: Document) -> str:
    """Return the name of the format that a document looks like."""
    if problem_file.recognises(document):
        return "problem"
    for name, look in (("opb", opb.LOOK), ("graph", graph.LOOK)):
        if look.search(document.text, 0, _SAMPLE_CHARS):
            return name
    lines = list(islice(document.lines(comment="#"), _SAMPLE))
    if found := _bit_strings(document, lines):
        return found
    if document.suffix in (".csv", ".tsv"):
        return "csv"
    body = [line for _, line in lines if not re.match(r"[cC](\s|$)", line)]  # no c comments
    if found := _clauses_or_cubes(body):
        return found
    if _is_table(document):
        return "csv"
    decimal = body and re.fullmatch(r"[0-9,\s]+", body[0]) and re.search("[2-9]", body[0])
    return "marked" if decimal else "expression"


def _clauses_or_cubes(body: list[str]) -> str | None:
    """Recognise a PLA or a DIMACS file that has lost its header."""
    if not body or not all(map(_CLAUSE.fullmatch, body)):
        return None
    if all(map(_CUBE.fullmatch, body)) and any(line.endswith("1") for line in body):
        return "pla"
    # Clauses end with 0. But so may the rows of a truth table, with or without row numbers.
    words = {word for line in body for word in line.split()}
    only_bits = words <= {"0", "1", "-", "x", "X"}
    numbered_rows = all(line.split()[0] == str(row) for row, line in enumerate(body))
    return "dimacs" if "0" in words and not only_bits and not numbered_rows else None


def _is_table(document: Document) -> bool:
    """Say whether there are rows of bits, which do not begin like an expression."""
    grid = find_grid(document, Bits())
    if grid is None or not (grid.header or len(grid.rows) > 1):
        return False
    return not any(_OPERATOR.search(cell) for _, cells in grid.rows[:2] for cell in cells)


def _bit_strings(document: Document, lines: list[tuple[int, str]]) -> str | None:
    """Return the format of a file that holds nothing but bit strings below any title."""
    start = next((i for i, (_, line) in enumerate(lines) if not state_list.is_title(line)), 0)
    rows = [state_list.WORD.findall(line) for _, line in lines[start:]]
    words = [word for row in rows for word in row]
    if not words:
        return None
    if all(len(row) < 2 for row in rows):
        return _one_to_a_line(document, words, lines[start][0])
    if found := _in_columns(lines[start - 1][1] if start else "", rows):
        return found
    if not _start_with_a_state(words) or any(len(word) == 1 for word in words[:_SAMPLE]):
        return None
    if len(rows) > 1 and all(len(row) == 2 for row in rows):
        document.warn("Read as marked states. For rows of inputs and outputs, give format 'csv'.")
    return "marked"


def _start_with_a_state(words: list[str]) -> bool:
    """Say whether the first word is a bit string, and the words hold no logical operator."""
    first_is_state = state_list.STATE.fullmatch(words[0]) is not None
    return first_is_state and not any(map(_OPERATOR.search, words[:_SAMPLE]))


def _one_to_a_line(document: Document, words: list[str], first_line: int) -> str | None:
    """Tell marked states from truth tables. Only a length that is a power of two could be both."""
    if all(map(_HEXADECIMAL.fullmatch, words)):
        return "truth"
    if not _start_with_a_state(words):
        return None
    width = len(words[0])
    if width == 1:
        if len(words) == 1 or not set(words) <= {"0", "1"}:
            return None
        cause = "a lone column of bits has no inputs. Add a column for each input."
        raise at_line(first_line, cause)
    power_of_two, decorated = width.bit_count() == 1, words[0].strip("01")  # as |01> and 0b01 are
    if not power_of_two or decorated:
        return "marked"
    if width > _WIDEST_STATE:
        document.warn("Read as truth tables with f(0) rightmost. For states, give format 'marked'.")
        return "truth"
    if len(words) == 1:
        raise at_line(
            first_line,
            f"{words[0]} could be one marked state or a truth table. Give the format (--format) "
            "as 'marked' or as 'truth', which has f(0) rightmost.",
        )
    if document.suffix not in (".txt", ".csv", ".tsv"):
        document.warn("Read as marked states. For truth tables, give format 'truth'.")
    return "marked"


def _in_columns(title: str, rows: list[list[str]]) -> str | None:
    """Return the format of lines with several bit strings each, or None if they form no table.

    `title` is the line above them. If it heads one column as the states, the file is a truth table
    where the last column holds bits, and else a list of marked states. Otherwise the lines must be
    alike, and it takes headings, a first column with every input, or columns of different widths to
    make them a truth table.
    """
    names = state_list.WORD.findall(title)
    if state_list.state_column(names, rows) is not None:
        return "csv" if all(value_of(row[-1]) for row in rows) else "marked"
    if len(rows) < 2 or len({tuple(map(len, row)) for row in rows}) > 1 or len(rows[0]) < 2:
        return None
    if not all(len(word) > 1 and not word.strip("01") for row in rows for word in row):
        return None
    headed = len(names) == len(rows[0]) and re.search(r"[,;\t]|\b(in|out)put", title, re.I)
    lists_every_input = len({row[0] for row in rows}) == len(rows) == 1 << len(rows[0][0])
    uneven = len(set(map(len, rows[0]))) > 1
    return "csv" if headed or lists_every_input or uneven else None
