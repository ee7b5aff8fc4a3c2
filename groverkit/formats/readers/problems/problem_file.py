"""`.problem` files: declarations of integers, and a condition on each line.

The language is parsed by `language/problem_text.py`. This file only fits it to the shape that all
readers have: a list of outputs, each a name and a callable that builds the function.
"""

from __future__ import annotations

import re

from groverkit.formats.language.problem_text import parse_problem
from groverkit.formats.readers.document import Document, Outputs

_DECLARATION = re.compile(r"^[\w\[\], \t]+[ \t]in[ \t][^#\n.]+\.\.[^.]", re.MULTILINE)


def read(document: Document) -> Outputs:
    """Return the problem as the one output."""
    return [("f", lambda: parse_problem(document.text))]


def recognises(document: Document) -> bool:
    """Say whether a line declares integers, as `p, q in 2..17` does."""
    lines = (line[:2000] for _, line in document.lines(comment="#") if ".." in line)
    return any(_DECLARATION.match(line) for line in lines)
