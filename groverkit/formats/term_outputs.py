"""Functions with several outputs that are given as integer terms, or as their text.

`synthesis/outputs/` builds oracles that compute a number, such as x + 1, into qubits. `terms_in`
turns the user's terms into a `TermGraph`, with one *root* node for each term. `bit_outputs` then
makes a Boolean function of each binary digit of each root.

>>> graph = terms_in("x in 0..3; x + 1", None)
>>> [output.solutions() for output in bit_outputs(graph).outputs]
[[0, 2], [1, 2], [3]]
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from groverkit.formats.integer_tables import MAX_OUTPUTS
from groverkit.formats.language.problem_text import parse_terms
from groverkit.formats.limits import within
from groverkit.formats.names import natural_order
from groverkit.logic import MultiOutput, Problem, Term
from groverkit.logic.integers import laid_out
from groverkit.logic.term import as_term
from groverkit.logic.term_builder import TermBuilder
from groverkit.logic.term_graph import TermGraph
from groverkit.logic.term_walks import graph_of, integers_in
from groverkit.support.errors import GroverkitError

Terms: TypeAlias = Term | Sequence[Term] | str


def terms_in(source: object, num_vars: int | None) -> TermGraph | None:
    """Return the graph of a term, a list of terms or their text. Anything else gives None."""
    if isinstance(source, str) and ".." in source and not os.path.isfile(source):
        graph = parse_terms(source)
    else:
        listed = isinstance(source, list | tuple | np.ndarray) and getattr(source, "ndim", 1) == 1
        items = list(source) if listed else [source]  # type: ignore[call-overload]
        if not any(isinstance(item, Term) for item in items):
            return None
        terms = [as_term(item) for item in items]
        found = {field.name: (field.name, field.low, field.high) for field in integers_in(terms)}
        graph = graph_of(terms, laid_out(found[name] for name in natural_order(found)))
    n = sum(integer.width for integer in graph.integers)
    if num_vars not in (None, n):
        raise GroverkitError(f"The integers take {n} qubits, not {num_vars}. Leave num_vars out.")
    return graph


def bit_outputs(graph: TermGraph, widths: Sequence[int] | None = None) -> MultiOutput:
    """Return a Boolean function for each bit of each root in turn, lowest bit first.

    `widths` says how many bits to take of each root; by default, all that its range needs. Every
    bit is 0 on an input that puts an integer outside its range.
    """
    builder = TermBuilder(graph.integers)
    roots = builder.include(graph)
    if (least := min(builder.nodes[root].low for root in roots)) < 0:
        raise GroverkitError(
            f"The term may be as low as {least}, but outputs are bits of a number that is not "
            "negative. Add a constant, or for two's complement in k bits give term % 2**k."
        )
    widths = widths or [max(1, builder.nodes[root].width) for root in roots]
    within(sum(widths), MAX_OUTPUTS, "bits in the outputs")
    bits = [builder.digit(root, k) for root, width in zip(roots, widths) for k in range(width)]
    outputs = tuple(Problem.of(builder.build([bit])) for bit in bits)
    return MultiOutput(tuple(f"y{j}" for j in range(len(outputs))), outputs)
