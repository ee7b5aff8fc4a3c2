"""Cutting an OPB file into its statements, so that no word of a comment becomes a variable.

OPB is a format for constraints on weighted sums of bits. A *statement* is a constraint such as
`+2 x1 -1 ~x2 >= 1 ;`, or an objective such as `min: +1 x1 ;`. It ends at a semicolon, and may run
over several lines. `opb.py` parses the statements that `statements` yields, in these steps:

1. `_without_comments` drops the comments. One starts with `*` at the start of a line or after a
   semicolon, or with `#` or `//` anywhere.
2. `_without_titles` drops lines of prose above the first statement, with a warning.
3. Each line is cut at its semicolons. What follows the last one is kept for the next line, unless
   it looks finished: people leave semicolons out, which gets a warning too.
4. `_check_opening` looks at what is kept. Any word is a valid name of a variable, so the remark in
   `+1 x1 >= 1 ; 2 apples` would otherwise become the first term of the statement below it.

Each statement comes with the number of its first line:

>>> text = "min: +1 x1 ; * cheap\\n+1 x1\\n+1 x2 >= 1 ; # either"
>>> list(statements(Document("a.opb", text)))
[(1, 'min: +1 x1'), (2, '+1 x1 +1 x2 >= 1')]
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from groverkit.formats.readers.document import Document, at_line
from groverkit.support.checks import shown

GOAL = re.compile(r"(min|max) ?:(.*)", re.I)
REMEDY = "Write a constraint as in '+2 x1 -1 ~x2 >= 1 ;', with whole numbers."
_COMMENT = re.compile(r"(?:^|(?<=;))\s*\*|#|//")
# The end of a whole constraint, such as `>= 1`.
_BOUND = re.compile(r"[<>=] ?[-+]? ?[0-9]+$")
# A line of prose: it starts with three letters, and has none of the signs of a statement.
_TITLE = re.compile(r"[^\W\d]{3}[^;<>=+~]*")
# How a statement that goes on in the next line begins: with `min:`, `max:` or `soft:`, a weight in
# brackets, a signed number, or a term such as `2 x1`. Anything else is taken for stray words.
_OPENING = re.compile(r"(?:min|max|soft) ?:|\[|[-+] ?[0-9]|[0-9]+ ~?x[0-9]", re.I)
# What may also begin one at the start of a line: a variable such as `x1`, a lone number, or text
# with an operator.
_OPENING_OF_A_LINE = re.compile(r"~?x[0-9]|[0-9]+$|.*(?:[+<>=*]| - )", re.I)
_TERM_OR_REMARK = re.compile(r"[0-9]+ ~?[^\W\d]\w*")  # as in "2 apple", or "2 constraints"


def statements(document: Document) -> Iterator[tuple[int, str]]:
    """Yield the number of each statement's first line, and its words joined by single blanks."""
    lines = _without_titles(document, list(_without_comments(document)))
    # In a file with an objective and no semicolon, only the line's end shows where the objective
    # ends. So there, every line is a statement.
    one_to_a_line = all(";" not in s for _, s in lines) and any(GOAL.match(s) for _, s in lines)
    pending: list[str] = []  # the pieces of the statement that is not yet finished
    began = 0  # the line on which that started
    unterminated = 0  # the first line of the first statement that lacks its semicolon
    for index, (number, line) in enumerate(lines):
        # Each part of `ended` has a semicolon after it, and `rest` is what follows the last.
        *ended, rest = (part.strip() for part in line.split(";"))
        for part in ended:
            if pending:
                yield began, " ".join([*pending, part]).strip()
                pending = []
            elif part:
                yield number, part
        if not rest:
            continue
        if not pending:
            _check_opening(document, number, rest, after_another=bool(ended))
            began = number
        pending.append(rest)
        # The statement ends here without a semicolon if the file does, or if it has its bound and
        # the next line does not start with the semicolon.
        next_line = lines[index + 1][1] if index + 1 < len(lines) else ""
        if not next_line or one_to_a_line or (_BOUND.search(rest) and next_line[0] != ";"):
            yield began, " ".join(pending)
            pending, unterminated = [], unterminated or began
    if unterminated:
        document.warn(
            f"Line {unterminated} does not end with ';', so its statement is taken to end with the "
            "line. If the file was cut short, fetch it again."
        )


def _without_comments(document: Document) -> Iterator[tuple[int, str]]:
    """Yield each line that has more than a comment, with its number, in single blanks."""
    for number, line in document.lines():
        if words := _COMMENT.split(line, maxsplit=1)[0].split():
            yield number, " ".join(words).replace("≥", ">=").replace("≤", "<=")


def _without_titles(document: Document, lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Return the lines from the first statement on, and warn of each line of prose above it."""
    for index, (number, line) in enumerate(lines):
        if not _TITLE.fullmatch(line) or GOAL.match(line):
            return lines[index:]
        document.skip_title(number, line)
    return []


def _check_opening(document: Document, number: int, text: str, *, after_another: bool) -> None:
    """Raise for words that would become the first term of the statement below them.

    `text` starts a statement that has no semicolon on its line. `after_another` says that it
    follows a semicolon, which is where remarks tend to stand, so less is accepted there. At the
    start of a line, `2 apples` could be a term or a remark, and is read as a term with a warning.
    """
    if _OPENING.match(text):
        return
    if after_another and _BOUND.search(text):  # a whole constraint, which only lacks its semicolon
        return
    if not after_another and _OPENING_OF_A_LINE.match(text):
        return
    remedy = "Start a comment with *, and a statement with a signed number."
    if after_another or not _TERM_OR_REMARK.fullmatch(text):
        raise at_line(number, f"{shown(text)} is not a constraint. {remedy}")
    document.warn(f"Line {number}, {shown(text)}, is read as a statement's first term. {remedy}")
