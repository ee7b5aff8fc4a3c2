"""Which problems are ciphers, for which the other methods that follow a formula are not run.

Those methods give every intermediate bit a wire of its own. On a cipher they take minutes and
hundreds of qubits, and save few gates if any. So the method "rounds", which overwrites values in
place, *claims* such a task: it keeps them from running. Wherever that is in doubt, all methods
compete.

`is_cipher` decides this from the problem's *cells*, which here are its XORs, S-boxes and additions
on single bits. The terms of an `Xor` cell may be single bits, or functions of several such as
products. A cell is *nonlinear* unless it is a plain XOR of single bits. What counts is the number
of *layers*, which is the most nonlinear cells on any one path, and how many of the results need a
*fresh* wire because they cannot overwrite an earlier value.

`refuse_huge_netlist` is called when a request is checked. It stops a problem that calls netlists
(circuits read from files) with so many gates that no method should start on it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from groverkit.formats.limits import within
from groverkit.logic import BooleanFunction
from groverkit.logic.problem import Problem
from groverkit.logic.term_graph import TermGraph
from groverkit.synthesis.formulas.rounds.cells import Add, Box, Cell, Xor
from groverkit.synthesis.formulas.rounds.moves import FRESH
from groverkit.synthesis.formulas.rounds.scheduling import POLICIES, scheduled
from groverkit.synthesis.formulas.rounds.translation import translated

MAX_NETLIST_GATES = 50_000
_FRESH_SHARE = 1 / 3  # a computation counts as in place if at most this share of its bits is fresh
_MANY_ADDED = 128  # nonlinear bits. On additions with fewer, the other methods take only seconds.
_LARGE_NETLIST = 10_000  # gates. A smaller one is simplified by the method `network` in a minute.
# With this many nonlinear layers and bits, a problem is a cipher however many fresh wires it takes.
_LONG_LAYERS, _LONG_BITS = 16, 1024


@lru_cache(maxsize=2)
def is_cipher(graph: TermGraph) -> bool:
    """Say whether a problem should be left to this method alone among those for formulas.

    The problem must be one that can be translated into cells. If it calls netlists, it counts as a
    cipher only if they are large. Otherwise it needs at least two layers, and one of these:

    - Two S-boxes lie on one path.
    - It has very many layers and nonlinear bits.
    - Some order of its cells puts at most a third of the results on fresh wires. This does not
      count for a problem that has additions and only few nonlinear bits.
    """
    if gates := _called_gates(graph):
        return gates >= _LARGE_NETLIST and translated(graph) is not None
    cipher = translated(graph)
    if cipher is None or (layers := _layers(cipher.cells)) < 2:
        return False
    nonlinear = [cell for cell in cipher.cells if not _is_linear(cell)]
    bits = sum(len(cell.outputs) for cell in nonlinear)
    very_long = layers >= _LONG_LAYERS and bits >= _LONG_BITS
    if very_long or _layers(cipher.cells, boxes_only=True) >= 2:
        return True
    if bits < _MANY_ADDED and any(isinstance(cell, Add) for cell in nonlinear):
        return False
    for policy in POLICIES:  # each is another order of the cells
        # For each result, the value whose wire it takes over, or `FRESH` if it needs a clean one.
        overwritten = [value for move in scheduled(cipher, policy) for value in move.overwritten]
        if overwritten.count(FRESH) <= _FRESH_SHARE * len(overwritten):
            return True
    return False


def refuse_huge_netlist(function: BooleanFunction) -> None:
    """Raise if a problem calls netlists whose oracle would take minutes, and serve nobody."""
    if isinstance(function, Problem):
        remedy = (
            "No machine can run a circuit this long without error correction, where Toffoli gates "
            'are the cost. Ask for cost="toffoli" (--cost toffoli).'
        )
        what = "gates of netlists for an oracle with the fewest two-qubit gates"
        within(_called_gates(function.graph), MAX_NETLIST_GATES, what, remedy)


def _called_gates(graph: TermGraph) -> int:
    """Return the gates of all calls of netlists together."""
    calls = (node for node in graph.nodes if node.operator == "call")
    return sum(len(graph.networks[node.numbers[0]].gates) for node in calls)


def _layers(cells: Sequence[Cell], *, boxes_only: bool = False) -> int:
    """Return the most nonlinear cells on one path, or the most S-boxes if `boxes_only` is set."""
    depths: dict[int, int] = {}
    for cell in cells:
        counts = isinstance(cell, Box) if boxes_only else not _is_linear(cell)
        depth = int(counts) + max((depths.get(value, 0) for value in cell.reads), default=0)
        depths.update(dict.fromkeys(cell.outputs, depth))
    return max(depths.values(), default=0)


def _is_linear(cell: Cell) -> bool:
    """Say whether a cell is an XOR in which each term reads just one bit."""
    return isinstance(cell, Xor) and all(len(term.values) == 1 for term in cell.terms)
