"""Toggles that remove the longest products of a table without pattern.

No short chain of toggles makes such a truth table simple, so a parity network (CX gates with phases
between them) has to finish it. Write the table as an XOR of products without negations, and call
the length of the longest its *degree*. The network shrinks by about a seventh with each step down
in degree. For eight variables, some 12 gates remove all products of seven, and 20 more those of
six. For example, abcd ⊕ ae is a·(e ⊕ bcd), so toggling e by bcd lowers its degree from 4 to 2.

The rewriting method calls `lowered` with a table, and gets back *stops*: each is some toggles and
the table that they leave. `lowered` runs the method's beam search once, with a measure that looks
at the longest products alone. That search flips no signs, so it is short and can be wide. The stops
at which the degree has just fallen are returned.

An odd number of solutions means a product of all variables, which no toggle removes. One row is
then flipped for the search, and `_replayed` makes the toggles again on the true table. The parity
method deals with such a single row.
"""

from __future__ import annotations

import math
from functools import lru_cache

from groverkit.synthesis.algebra import tables
from groverkit.synthesis.tables.parity.method import sum_of_solutions
from groverkit.synthesis.tables.rewriting.beams import Limits, Stop
from groverkit.synthesis.tables.rewriting.search import search
from groverkit.synthesis.tables.rewriting.simplicity import Weights

# The search's measure counts the ones in the table's derivatives by k variables, which are all 0
# once the degree is below k. These are the weights for k from n - 4 to n. Lower ones get 0.
_HIGHEST_ORDERS = (1, 40, 4000, 8000, 8000)
_NO_SIGNS = 4  # the search is told of so many controls, under which it flips no signs
_WIDTH = 500  # the most tables that the search keeps for each number of gates
_EFFORT = 6_000_000  # the work that it may spend on those, in the units of `beams.effort`
_FOLLOWING = 4  # gates after a fall in degree within which further stops are returned


@lru_cache(maxsize=16)
def lowered(table: int, n: int, work: float) -> list[Stop]:
    """Return the stops at which the degree of a table of n variables falls, and those just after.

    `work` scales the search, and is 1 at default effort.
    """
    weights = Weights((0,) * (n + 1 - len(_HIGHEST_ORDERS)) + _HIGHEST_ORDERS)
    limits = Limits(
        controls=_NO_SIGNS,
        clean=0,
        slots=n,
        width=_WIDTH,
        effort=round(_EFFORT * math.sqrt(work)),
        bound=n * (n - 2),  # two-qubit gates, which is enough for two falls
    )
    even = table
    if table.bit_count() % 2:
        # Flipping the row that is the XOR of all solutions removes the products of n - 1 too.
        even ^= 1 << sum_of_solutions(table, n)
    found = []
    least_degree, wanted_up_to = tables.degree(even, n), -1  # the second is a number of gates
    for stop in search(Stop.first(even, n), limits, weights).stops:
        if (degree := tables.degree(stop.table, len(stop.wires))) < least_degree:
            least_degree, wanted_up_to = degree, stop.cost + _FOLLOWING
        if stop.cost <= wanted_up_to:
            found.append(stop if even == table else _replayed(table, n, stop))
    return found


def _replayed(table: int, n: int, stop: Stop) -> Stop:
    """Return a stop with the toggles of `stop`, and the table that they make of `table`."""
    for step in stop.steps:
        table = tables.toggled(table, n, step.target, tables.product(n, *step.cube))
    return Stop.first(table, n)._replace(steps=stop.steps, cost=stop.cost)
