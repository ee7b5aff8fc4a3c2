"""Which format a file has.

The surest sign decides: first a header that only one format has, such as `p cnf`; then the
extension; and last the look of the lines, which `looks.py` judges.

`loading.py` calls `detect` when the user names no format. On the way, `refuse_foreign` raises for a
format that is known but not read, such as Verilog, and says how to convert it.

>>> from groverkit.formats.readers.document import Document
>>> detect(Document("a.txt", "p cnf 2 1\\n1 -2 0")), detect(Document("a.txt", "a & ~b"))
('dimacs', 'expression')
"""

from __future__ import annotations

import re
from dataclasses import replace

from groverkit.formats.readers.document import Document
from groverkit.formats.readers.foreign import refuse_foreign
from groverkit.formats.readers.looks import format_by_look
from groverkit.formats.readers.netlists import aiger, blif, bristol
from groverkit.formats.readers.problems import dimacs, graph, opb
from groverkit.formats.readers.tables import pla

# For each format, the pattern of a line that only it has.
_BY_HEADER = {
    "aiger": aiger.HEADER,
    "graph": graph.HEADER,
    "dimacs": dimacs.HEADER,
    "opb": opb.HEADER,
    "pla": pla.HEADER,
    "blif": blif.HEADER,
}
# After this, a file of that format may hold any text. AIGER's names and comments follow its header.
_ENDS = {
    "aiger": aiger.HEADER,
    "dimacs": re.compile(r"^[^\S\n]*%", re.M),
    **dict.fromkeys(["pla", "blif"], re.compile(r"^[^\S\n]*\.(?:e|end)\b", re.I | re.M)),
}
_BY_SUFFIX = {
    ".cnf": "dimacs",
    ".dimacs": "dimacs",
    ".pla": "pla",
    ".aig": "aiger",
    ".aag": "aiger",
    ".blif": "blif",
    ".bristol": "bristol",
    ".problem": "problem",
    ".opb": "opb",
    ".wbo": "opb",
    ".col": "graph",
    ".truth": "truth",
    ".expr": "expression",
    ".marked": "marked",
    ".states": "marked",
}
# Names and headings in these files are free text, which may look like any other format.
_FREE_TEXT = (".csv", ".tsv", ".expr", ".problem")


def detect(document: Document) -> str:
    """Return the name of a document's format, or raise if it could be either of two."""
    headed = format_by_header(document)
    if document.suffix not in _FREE_TEXT:
        refuse_foreign(_up_to_its_end(document, headed), by_suffix=False)
    if found := headed or _BY_SUFFIX.get(document.suffix):
        return found
    refuse_foreign(document, by_suffix=True)
    return "bristol" if bristol.recognises(document) else format_by_look(document)


def format_by_header(document: Document) -> str | None:
    """Return the format whose header comes first. A later one may be quoted in a comment."""
    found = ((header.search(document.text), name) for name, header in _BY_HEADER.items())
    places = [(match.start(), name) for match, name in found if match]
    return min(places)[1] if places else None


def _up_to_its_end(document: Document, format: str | None) -> Document:
    """Return a document without the free text that its format allows at the end."""
    if format is None or format not in _ENDS:
        return document
    header = _BY_HEADER[format].search(document.text)
    end = header and _ENDS[format].search(document.text, header.start())
    return replace(document, text=document.text[: end.start()]) if end else document
