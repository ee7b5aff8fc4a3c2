"""Cutting an OPB file into its statements, so that no word of a comment becomes a variable.

A statement ends at a semicolon, and may run over several lines. A comment starts with `*` at the
start of a line or after a semicolon, or with `#` or `//` anywhere. People also leave semicolons
out, so a line that ends with a whole constraint ends that too.

OPB is a format for constraints on weighted sums of bits, and `opb.py` parses the statements that
are yielded here. Stray words must be caught first, since any word is a valid name of a variable.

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
# How a statement that goes on in the next line begins. Anything else is taken for stray words.
_OPENING = re.compile(r"(?:min|max|soft) ?:|\[|[-+] ?[0-9]|[0-9]+ ~?x[0-9]", re.I)
# What may also begin one at the start of a line: a variable, a lone number, or text with an
# operator.
_OPENING_OF_A_LINE = re.compile(r"~?x[0-9]|[0-9]+$|.*(?:[+<>=*]| - )", re.I)
_TERM_OR_REMARK = re.compile(r"[0-9]+ ~?[^\W\d]\w*")  # as in "2 apple", or "2 constraints"


def statements(document: Document) -> Iterator[tuple[int, str]]:
    """Yield each statement in single blanks, with the line that it starts on."""
    lines = list(_without_comments(document))
    # Without any semicolon, nothing else would show where an objective ends.
    one_to_a_line = all(";" not in s for _, s in lines) and any(GOAL.match(s) for _, s in lines)
    pending: list[str] = []  # the pieces of the statement that is not yet finished
    began = 0  # the line on which that started; it is 0 only above the first statement
    unterminated = 0  # the first line of the first statement that lacks its semicolon
    for index, (number, line) in enumerate(lines):
        if not began and _TITLE.fullmatch(line) and not GOAL.match(line):
            document.skip_title(number, line)
            continue
        *ended, rest = (part.strip() for part in line.split(";"))
        for part in ended:
            if pending or part:
                yield began if pending else number, " ".join([*pending, part]).strip()
            pending, began = [], began or number
        if not rest:
            continue
        if not pending:
            _check_opening(document, number, rest, after_another=bool(ended))
            began = number
        pending.append(rest)
        following = lines[index + 1][1] if index + 1 < len(lines) else ""
        if not following or one_to_a_line or (_BOUND.search(rest) and following[0] != ";"):
            yield began, " ".join(pending)
            pending, unterminated = [], unterminated or began
    if unterminated:
        document.warn(
            f"Line {unterminated} does not end with ';', so its statement is taken to end with the "
            "line. If the file was cut short, fetch it again."
        )


def _without_comments(document: Document) -> Iterator[tuple[int, str]]:
    for number, line in document.lines():
        if words := _COMMENT.split(line, maxsplit=1)[0].split():
            yield number, " ".join(words).replace("≥", ">=").replace("≤", "<=")


def _check_opening(document: Document, number: int, text: str, *, after_another: bool) -> None:
    """Raise for words that would become the first term of the statement below them.

    `text` starts a statement that has no semicolon on its line. `after_another` says that it
    follows a semicolon, which is where remarks tend to stand.
    """
    if _OPENING.match(text) or (
        _BOUND.search(text) if after_another else _OPENING_OF_A_LINE.match(text)
    ):
        return
    remedy = "Start a comment with *, and a statement with a signed number."
    if after_another or not _TERM_OR_REMARK.fullmatch(text):
        raise at_line(number, f"{shown(text)} is not a constraint. {remedy}")
    document.warn(f"Line {number}, {shown(text)}, is read as a statement's first term. {remedy}")
