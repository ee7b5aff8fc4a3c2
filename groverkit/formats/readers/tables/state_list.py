"""Text files that list marked states as bit strings, variable 0 rightmost.

`_words` skips any title, and finds the states in one of three layouts: anywhere on the lines, in
the one column of a table that is headed "state" or the like, or one to a line with blanks between
its bits. `read` checks that they are equally long. `looks.py` uses the same patterns to recognise
such a file.

>>> [(name, build)] = read(Document("a.marked", "011, |110>"))
>>> build().solutions()
[3, 6]
"""

from __future__ import annotations

import re

from groverkit.formats.names import numbered
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.logic import Marked
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

STATE = re.compile(r"\|?(?:0[bB])?([01]+)[>⟩]?")  # 011, 0b011 or |011>
WORD = re.compile(r"""[^\s,;"'\[\]{}]+""")  # what stands between blanks, commas, quotes or brackets
STATE_HEADING = re.compile(r"(basis[ _])?state|bit[ _]?string|outcome|solution", re.I)

Words = list[tuple[int, list[str]]]  # each line's number and its words


def read(document: Document) -> Outputs:
    """Return the function that is true on the listed states."""
    states: set[int] = set()
    width = first = 0
    for number, words in _words(document):
        for word in words:
            state = STATE.fullmatch(word)
            if not state:
                raise at_line(number, f"{shown(word)} is not a state. Write bits such as 011.")
            if not states:
                width, first = len(state[1]), number
            if len(state[1]) != width:
                raise at_line(
                    number,
                    f"{shown(word)} has {len(state[1])} bits, but the state on line {first} has "
                    f"{width}. Write all bits; spreadsheets drop leading zeros.",
                )
            states.add(int(state[1], 2))
    if not states:
        raise GroverkitError("There are no states. List bit strings such as 011.")
    return [("f", lambda: Marked(numbered(width), frozenset(states)))]


def state_column(names: list[str], rows: list[list[str]]) -> int | None:
    """Return the index of the one column that is headed as the states, or None.

    `names` are the words of the line above the `rows`. They count as headings only if there are
    several, and each row has as many words.
    """
    found = [index for index, name in enumerate(names) if STATE_HEADING.fullmatch(name)]
    fits = len(names) > 1 and len(found) == 1 and all(len(row) == len(names) for row in rows)
    return found[0] if fits else None


def _words(document: Document) -> Words:
    """Return the words of each line that stand for states."""
    lines = list(document.lines(comment="#"))
    start = next((i for i, (_, line) in enumerate(lines) if not is_title(line)), len(lines))
    rows = [(number, WORD.findall(line)) for number, line in lines[start:]]
    names = WORD.findall(lines[start - 1][1]) if start else []
    column = state_column(names, [words for _, words in rows])
    titles = lines[:start] if column is None else lines[: start - 1]  # a header is no title
    for number, line in titles:
        document.skip_title(number, line)
    if column is not None:
        document.warn(
            f"Every state under {shown(names.pop(column))} is marked, whatever stands under "
            f"{shown(', '.join(names))}. Delete the rows of those that are no solutions."
        )
        return [(number, [words[column]]) for number, words in rows]
    if all(len(words) > 1 and set(words) <= {"0", "1"} for _, words in rows) and rows:
        document.warn(
            "Each line is read as one state, with variable 0 rightmost. "
            "For states of one bit, put each on a line of its own."
        )
        return [(number, ["".join(words)]) for number, words in rows]
    return rows


def is_title(line: str) -> bool:
    """Say whether a line is words, with nothing in it that could be a state of several bits."""
    words = WORD.findall(line)
    return bool(re.search(r"[^\W\d_]{3}", line)) and not any(
        len(word) > 1 and STATE.fullmatch(word) for word in words
    )
