"""The method "arithmetic" for several outputs, which computes what they share only once.

It applies where every output is a `Problem`, a condition on integers, such as one bit of a * b.
`build.py` tries it first, since it needs no truth table.

With the output wires b, the oracle is the sign of b0·f0(x) XOR b1·f1(x) XOR …. This file writes
that as one problem, with a new integer of one bit for each output, and hands it to the method
"arithmetic". The bits of a * b then all come from a single multiplication. An input with an integer
above its range gets no sign.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from groverkit.logic import MultiOutput, Problem
from groverkit.logic.integers import laid_out
from groverkit.logic.term_builder import TermBuilder
from groverkit.synthesis.formulas.arithmetic import method as arithmetic
from groverkit.synthesis.method import Candidate, Method
from groverkit.synthesis.outputs.request import MultiRequest
from groverkit.synthesis.task import Task


def applies(function: MultiOutput) -> bool:
    """Say whether all outputs are problems over the same integers."""
    integers = function.outputs[0].integers
    return all(isinstance(f, Problem) and f.integers == integers for f in function.outputs)


def synthesise(request: MultiRequest) -> Iterator[Candidate]:
    """Yield the arithmetic method's circuit for the sign (-1)^(b·f(x))."""
    if applies(request.function):
        yield from arithmetic.synthesise(_task(request))


def _task(request: MultiRequest) -> Task:
    """Return the task for b·f(x), as a problem in which each integer may take all its values.

    An integer whose range does not fill its bits is widened until it does. Its true range becomes
    the condition `valid`, so that the sign is defined on every basis state.
    """
    integers, outputs = request.function.outputs[0].integers, request.function.outputs
    widened = [
        (name, low, low + (1 << (high - low).bit_length()) - 1) for name, low, high, _ in integers
    ]
    # Add an integer of one bit for each output wire. Its name is longer than all the given names,
    # so it cannot clash with one.
    longest = max((name for name, *_ in integers), key=len)
    builder = TermBuilder(
        laid_out([*widened, *((f"{longest} {j}", 0, 1) for j in range(len(outputs)))])
    )
    # value - high - 1 is negative just where an integer is within its range.
    gaps = [builder.sum(-i.high - 1, [(1, builder.integer(k))]) for k, i in enumerate(integers)]
    valid = builder.add("and", [builder.add("negative", [gap]) for gap in gaps])
    # For each output, the AND of its wire and its conditions.
    products = []
    for j, output in enumerate(outputs, len(integers)):
        assert isinstance(output, Problem)
        # A condition is 0 or 1 on valid inputs only, so just its lowest bit is taken.
        bits = [builder.digit(root, 0) for root in builder.include(output.graph)]
        products.append(builder.add("and", [builder.integer(j), *bits]))
    function = Problem.of(builder.build([valid, builder.add("xor", products)]))
    # Without a cap, offer a clean wire for each variable and each operand of the formula.
    plenty = function.num_vars + sum(len(node.operands) for node in function.formula.nodes)
    clean = plenty if request.ancillas is None else min(plenty, request.ancillas)
    return replace(request.task, clean=clean, function=function, names=(*range(function.num_vars),))


METHOD = Method(
    "arithmetic", synthesise, evaluates=False, as_built=True, polished=False, has_evidence=True
)
