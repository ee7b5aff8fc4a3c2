"""Text files that hold an expression, or a line `name = expression` for each output.

The parsing is done by `language/expressions.py`. This reader adds what only a file needs. It
refuses a character whose meaning hangs on a guessed encoding. If the text does not parse and its
first line is prose, it tries again without that line, which it takes for a title. Each output is
returned as its name and a callable that builds it.
"""

from __future__ import annotations

import re
from functools import partial

from groverkit.formats.language.expressions import cubes_of, parse_outputs
from groverkit.formats.language.tokens import KINDS
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.logic import BooleanFunction, Esop, Expression
from groverkit.support.errors import GroverkitError

# Letters in Windows-1252 whose bytes are ¬, · or × in the DOS and Macintosh code pages.
_OPERATORS_ELSEWHERE = re.compile("[ªúùžÂá\ue000-\ue0ff]")
_PROSE = re.compile(r"[\w\s,.:-]+")


def read(document: Document) -> Outputs:
    """Return the outputs. A `.esop` file is read as `gk.esop` reads text."""
    if document.guessed:
        for number, line in document.lines(comment="#"):
            if _OPERATORS_ELSEWHERE.search(line):
                cause = "a byte here is an operator in some code pages and a letter in others."
                raise at_line(number, f"{cause} Give the encoding (--encoding), or save as UTF-8.")
    esop = document.suffix == ".esop"
    try:
        outputs = parse_outputs(document.text, esop=esop, wanted=document.output)
    except GroverkitError:
        lines = document.lines(comment="#")
        number, title = next(lines, (0, ""))
        if not _is_title(title) or next(lines, None) is None:
            raise
        outputs = parse_outputs(document.without(number).text, esop=esop, wanted=document.output)
        document.skip_title(number, title)
    return [(name, partial(_function, parsed, esop)) for name, parsed in outputs.items()]


def _is_title(line: str) -> bool:
    """Say whether a line is prose: words, none of which is an operator such as `and`."""
    words = re.findall(r"[^\W\d_]{2,}", line.lower())
    return bool(_PROSE.fullmatch(line) and words) and KINDS.keys().isdisjoint(words)


def _function(parsed: Expression, esop: bool) -> BooleanFunction:
    """Return an output of a `.esop` file as an `Esop` if it is one, and any other as it is."""
    cubes = cubes_of(parsed.graph) if esop else None
    return parsed if cubes is None else Esop(parsed.variables, cubes)
