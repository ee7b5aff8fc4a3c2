"""Graphs in the DIMACS format, as the problem of colouring their vertices.

The header `p edge 3 2` declares three vertices and two edges, and `e 1 2` is an edge. Each vertex
becomes an integer, its colour, and each edge the condition that two colours differ.
"""

from __future__ import annotations

import re

from groverkit.formats.limits import MAX_EDGES, MAX_INTEGERS, within
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.logic import Problem, Term
from groverkit.logic.integers import laid_out
from groverkit.logic.term_walks import graph_of
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError

HEADER = re.compile(r"^[^\S\n]*p[^\S\n]+(?:edges?|col)\b", re.I | re.M)
LOOK = re.compile(r"^ *e +[0-9]+ +[0-9]+ *$", re.M)
_COUNTS = re.compile(r"p\s+\w+\s+([0-9]{1,18})(?:\s+([0-9]{1,18}))?", re.I)
_EDGE = re.compile(r"e\s+([0-9]{1,18})\s+([0-9]{1,18})(\s+[-0-9.]+)?", re.I)  # may have a weight
# The format's optional lines: a vertex's place, the space that it lies in, and a parameter.
_DESCRIPTOR = re.compile(r"v\s+-?[0-9.]|d\s+[0-9]|x\s+\w+\s+\S+$", re.I)


def read(document: Document) -> Outputs:
    """Return the problem whose integer v1, v2, … is each vertex's colour, counted from 0."""
    if document.colours is None:
        raise GroverkitError(
            "This is a graph. To search for its colourings, give the number of colours with "
            "colours= (--colours)."
        )
    colours = whole_number("colours", document.colours, 2, MAX_INTEGERS)
    count, edges = _graph(document)
    names = [f"v{number}" for number in range(1, count + 1)]

    def build() -> Problem:
        colour = [Term("integer", [], [0, colours - 1], name=name) for name in names]
        fields = laid_out([(name, 0, colours - 1) for name in names])
        return Problem.of(graph_of([colour[u - 1] != colour[v - 1] for u, v in edges], fields))

    return [("f", build)]


def _graph(document: Document) -> tuple[int, list[tuple[int, int]]]:
    """Return the number of vertices, and each edge once."""
    header = None
    edges: dict[tuple[int, int], int] = {}  # each edge, and the first line that has it
    listed = 0  # the number of edge lines, repeats included
    weighted = described = 0  # the first line with a weight, and the first `_DESCRIPTOR`
    for number, line in document.lines(comment="#"):
        if edge := _EDGE.fullmatch(line):
            u, v = sorted((int(edge[1]), int(edge[2])))
            if not u:
                raise at_line(number, "vertices are numbered from 1. Add 1 to every number.")
            edges.setdefault((u, v), number)
            within(len(edges), MAX_EDGES, "edges")
            listed += 1
            weighted = weighted or (number if edge[3] else 0)
        elif HEADER.match(line) and not header and (header := _COUNTS.fullmatch(line)):
            continue
        elif re.match(r"n\s+[0-9]", line, re.I):  # a vertex's weight
            weighted = weighted or number
        elif _DESCRIPTOR.match(line):
            described = described or number
        elif line[0] in "cC%":
            continue
        elif not header and not edges and not re.match(r"[pe]\s", line, re.I):
            document.skip_title(number, line)
        else:
            cause = f"{shown(line)} is not an edge."
            raise at_line(number, f"{cause} Write one 'p edge V E', then lines such as 'e 1 2'.")
    count = _vertices(document, header, list(edges), listed)
    if described:
        document.warn(
            f"The v, d and x lines, as on line {described}, only describe the graph, and are "
            "skipped. They fix no vertex's colour."
        )
    if weighted:
        document.warn(f"The weights, as on line {weighted}, play no part in a colouring.")
    if loop := next((line for (u, v), line in edges.items() if u == v), None):
        document.warn(f"Line {loop} joins a vertex to itself, so there is no colouring. Delete it.")
    return count, list(edges)


def _vertices(
    document: Document, header: re.Match[str] | None, edges: list[tuple[int, int]], listed: int
) -> int:
    """Return the number of vertices, and warn if the header's counts are wrong.

    The header may count the `listed` edge lines, the distinct edges, or each edge in both
    directions.
    """
    declared = int(header[1]) if header else 0
    count = within(max([declared, *(v for _, v in edges)]), MAX_INTEGERS, "vertices")
    if not count:
        raise GroverkitError("The graph has no vertices. Start it with a line 'p edge V E'.")
    if header is None:
        document.warn(f"There is no 'p edge' header, so {count:,} vertices are assumed.")
    elif count > declared or int(header[2] or listed) not in (listed, len(edges), 2 * len(edges)):
        document.warn(
            f"The header is {shown(header[0])}, but there are {count:,} vertices and "
            f"{len(edges):,} edges. The body is trusted."
        )
    return count
