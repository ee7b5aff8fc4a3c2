"""What the two versions of OpenQASM share: comments, statements and the line that names them.

These helpers work on the plain text, without a parser. The readers use them to tell which version a
file has, and to go through its statements before Qiskit is given it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

# Quoted text is matched too, so that a // inside it starts no comment.
_QUOTED_OR_COMMENT = re.compile(r'"[^"\n]*"|//[^\n]*|/\*.*?(?:\*/|\Z)', re.S)
_VERSION = re.compile(r"\s*OPENQASM\s+([23])")
INCLUDE = re.compile(r'include\s*"([^"]*)"')
_FIRST_STATEMENTS = 20  # among which an include is looked for


def without_comments(text: str) -> str:
    """Return the text with a blank for each comment. Lines keep their numbers.

    >>> without_comments('include "a//b.inc"; /* x q; */ h q; // gate cp')
    'include "a//b.inc";   h q;  '
    """

    def blanked(match: re.Match[str]) -> str:
        found = match[0]
        never_closed = found.startswith("/*") and not found[2:].endswith("*/")
        return found if found[0] == '"' or never_closed else " " + "\n" * found.count("\n")

    return _QUOTED_OR_COMMENT.sub(blanked, text)


def statements(code: str) -> Iterator[tuple[str, str]]:
    """Yield each statement of a text without comments, and the `;`, `{` or `}` that ends it."""
    start = 0
    for end in re.finditer("[;{}]", code):
        yield code[start : end.start()].strip(), end[0]
        start = end.end()


def stated_version(code: str) -> int | None:
    """Return the version that the first statement of a text without comments names, if it does."""
    stated = _VERSION.match(code)
    return int(stated[1]) if stated else None


def version_of(code: str) -> int:
    """Return the stated version. Without one, only the library `qelib1.inc` points to 2."""
    first = islice(statements(code), _FIRST_STATEMENTS)
    libraries = [found[1] for text, _ in first if (found := INCLUDE.fullmatch(text))]
    return stated_version(code) or (2 if "qelib1.inc" in libraries else 3)
