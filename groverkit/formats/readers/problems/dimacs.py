"""DIMACS CNF, with CryptoMiniSat's XOR clauses and `c var 1 name` comments.

The header `p cnf 3 2` declares three variables and two clauses. A clause lists its literals and
ends with 0, so `1 -2 0` is x1 OR NOT x2. One that starts with x is the XOR of its literals, and a
line that starts with c is a comment.

`read` sorts the lines into comments, the header and clauses, and feeds the clauses to a `_Body`.
Published files often have wrong counts or stray lines, so these get a warning (`_compare`) where
the clauses themselves are clear.

>>> [(name, build)] = read(Document("a.cnf", "p cnf 2 2\\n1 -2 0\\nx1 2 0"))
>>> build().clauses, build().xors
(((1, -2),), ((1, 2),))
"""

from __future__ import annotations

import re
from typing import NamedTuple

from groverkit.formats.limits import MAX_VARS
from groverkit.formats.names import numbered
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.logic import Cnf
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

HEADER = re.compile(r"^[^\S\n]*p[^\S\n]+(?:\w?[cd]nf|sat\w*)\b", re.I | re.M)
_COUNTS = re.compile(r"p\s+cnf\s+([0-9]{1,30})(?:\s+([0-9]{1,30}))?(?:\s+[c#].*)?", re.I)
_LITERAL = re.compile(r"[-+]?[0-9]{1,30}")
_NAME = re.compile(r"c\s+var\s+([0-9]{1,7})\s+(\S+)", re.I)
# A comment that asks a model counter to count over only some of the variables.
_PROJECTION = re.compile(r"c\s+(?:ind|p\s+show)\s+[0-9]", re.I)
_STRAY_REMEDY = "Write numbers such as 3 and -3, end each clause with 0, and start comments with c."


class _Header(NamedTuple):
    """What the `p cnf` on a line declares."""

    line: int
    variables: int
    clauses: int | None


class _Body:
    """The clauses so far. Only 0 ends a clause, wherever the lines break.

    The line numbers are kept for messages, and are 0 where there is no such line yet.
    """

    def __init__(self) -> None:
        self.clauses: list[tuple[int, ...]] = []
        self.xors: list[tuple[int, ...]] = []
        self.pending: list[int] = []  # the literals of the open clause, whose 0 is still to come
        self.is_xor = False  # whether the open clause started with x
        self.began = 0  # the line on which it started, or 0 if no clause is open
        self.last = 0  # the last line that was fed
        self.top = self.top_line = 0  # the highest variable, and the first line that has it
        self.empty_line = 0  # the first line with an empty clause

    def feed(self, number: int, line: str) -> None:
        """Read a line of literals, which may hold several clauses or a part of one."""
        self.last = number
        for word in line.split():
            if not _LITERAL.fullmatch(word) or word == "-0":
                # Between clauses, there may be a comment or the x of an XOR, as in `x1 2 0`.
                if not self.began and (word in ("c", "C") or word.startswith(("#", "//"))):
                    return
                if self.began or not re.fullmatch(r"[xX](-?[1-9][0-9]{0,29})?", word):
                    raise at_line(number, f"{shown(word)} is not a literal. {_STRAY_REMEDY}")
                self.is_xor, self.began, word = True, number, word[1:]
                if not word:
                    continue
            if literal := int(word):
                self.began = self.began or number
                self.pending.append(literal)
                if abs(literal) > self.top:
                    self.top, self.top_line = _few_enough(abs(literal), number), number
            else:
                self.empty_line = self.empty_line or (0 if self.pending else number)
                self.close()

    def close(self) -> None:
        """End the open clause."""
        (self.xors if self.is_xor else self.clauses).append(tuple(self.pending))
        self.pending, self.is_xor, self.began = [], False, 0


def read(document: Document) -> Outputs:
    """Return the formula. Where the header and the body disagree, the body is trusted."""
    body = _Body()
    header: _Header | None = None
    names: dict[int, str] = {}
    projected = False
    header_ahead = bool(HEADER.search(document.text))
    lines = document.lines()
    for number, line in lines:
        if line[0] in "cC#":
            projected = projected or bool(_PROJECTION.match(line))
            if named := _NAME.fullmatch(line):
                names[int(named[1])] = named[2]
        elif line[0] in "pP" and HEADER.match(line):
            if header:
                raise at_line(number, "a second header. Keep one formula in a file.")
            header, header_ahead = _header(number, line), False
        elif header_ahead and not re.match(r"[-+xX\s0-9]+$", line):
            document.skip_title(number, line)
        elif line[0] == "%":  # some benchmark files end with a line % and a line 0
            if any(rest != "0" and rest[0] not in "cC#%" for _, rest in lines):
                document.warn(f"The % on line {number} ends the formula; what follows is not read.")
            break
        else:
            body.feed(number, line)

    if body.began:
        _close_last_clause(document, header, body)
    count = max(body.top, header.variables if header else 0)
    if not count:
        raise GroverkitError("The formula has no variables. Start it with a line 'p cnf V C'.")
    _compare(document, header, body)
    if projected:
        document.warn("The projection ('c ind') is ignored: search counts over all variables.")
    variables = tuple(names.get(i, name) for i, name in enumerate(numbered(count, first=1), 1))
    if len(set(variables)) < count:
        variables = numbered(count, first=1)
    return [("f", lambda: Cnf(variables, tuple(body.clauses), tuple(body.xors)))]


def _close_last_clause(document: Document, header: _Header | None, body: _Body) -> None:
    """Keep a last clause that lacks its 0, unless the file seems to have no such zeros at all."""
    single = body.last == body.began or (header is not None and header.clauses == 1)
    if not (body.clauses or body.xors or single):
        raise at_line(body.began, "no clause ends with 0. Put a 0 after each.")
    document.warn(
        f"The last clause, from line {body.began}, does not end with 0. "
        "It is kept, but the file may be cut short."
    )
    body.close()


def _header(number: int, line: str) -> _Header:
    counts = _COUNTS.fullmatch(line)
    if not counts:
        raise at_line(number, f"the header must read 'p cnf VARIABLES CLAUSES', not {shown(line)}.")
    clauses = int(counts[2]) if counts[2] else None
    return _Header(number, _few_enough(int(counts[1]), number), clauses)


def _few_enough(count: int, number: int) -> int:
    if count > MAX_VARS:
        cause = f"{count:,} variables are above the limit of {MAX_VARS:,}. Number them from 1."
        raise at_line(number, cause)
    return count


def _compare(document: Document, header: _Header | None, body: _Body) -> None:
    """Warn where the header is missing, or its counts are not those of the clauses."""
    found = len(body.clauses) + len(body.xors)
    if body.empty_line and (header is None or header.clauses != found):
        document.warn(f"Line {body.empty_line} has an empty clause, so there is no solution.")
    if header is None:
        document.warn(f"There is no 'p cnf' header, so {body.top:,} variables are assumed.")
        return
    number, variables, clauses = header
    if body.top > variables:
        document.warn(
            f"The header on line {number} declares {variables:,} variables, but line "
            f"{body.top_line} uses variable {body.top:,}. The body is trusted."
        )
    if clauses not in (None, found):
        document.warn(
            f"The header on line {number} declares {clauses:,} clauses, but there are {found:,}. "
            "The body is trusted."
        )
