"""Which gates of a circuit must come before which, and new gates put in where that allows.

Two gates can change places unless one of them *moves* a wire that the other touches. To move a wire
is to change its basis state: a CX moves its target, and a CZ or a phase gate moves nothing. So a
circuit is one of many orders of its gates, which all give the same unitary.

`signs.py` uses this freedom. It wants to put a CZ between two *stays*, which are stretches in which
a wire holds one function. They need not overlap as the circuit is written, if they do in another
order. Here wire 1 holds a ⊕ b, and only later does wire 3 hold c ⊕ d, but the two pairs of gates
have no wire in common:

>>> from groverkit.gates.gate_list import cx, cz
>>> from groverkit.synthesis.polishing.survey import surveyed
>>> gates = [cx(0, 1), cx(0, 1), cx(2, 3), cx(2, 3)]
>>> first, second = (stay for stay in surveyed(gates, 4).stays if stay.start in (0, 2))
>>> Order([[gate] for gate in gates]).can_meet(first, second)
True
>>> found = Order([[gate] for gate in gates]).with_added([Addition([cz(1, 3)], (first, second))])
>>> found == [cx(0, 1), cx(2, 3), cz(1, 3), cx(0, 1), cx(2, 3)]
True
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from groverkit.gates.gate_list import Gates
from groverkit.synthesis.polishing.survey import Stay, moves


class Addition(NamedTuple):
    """Diagonal gates that have to be applied while all of some stays last."""

    gates: Gates
    stays: tuple[Stay, ...]


class Order:
    """The constraints on the order of a circuit's `pieces`, each a few gates that stay together.

    Piece k stands where the surveyed circuit has its gate k. So a stay's `start` and `end` are the
    indices of the pieces that begin and end it, or else -1 and the number of pieces.

    A piece must follow the last one that moved any of its wires. If it moves a wire itself, it must
    also follow all that have touched that wire since.
    """

    def __init__(self, pieces: Sequence[Gates]) -> None:
        self._pieces = pieces
        self._needs: list[set[int]] = []  # for each piece, some that it must directly follow
        self._earlier: list[int] = []  # and a mask of itself and all that it must follow
        last_move: dict[int, int] = {}  # by wire
        readers: dict[int, list[int]] = defaultdict(list)  # the pieces on a wire since that move
        for at, piece in enumerate(pieces):
            touched = {wire for gate in piece for wire in (gate.target, gate.control) if wire >= 0}
            moved = {gate.target for gate in piece if moves(gate, gate.target)}
            needs = {last_move[wire] for wire in touched if wire in last_move}
            for wire in touched:
                if wire in moved:
                    needs.update(readers.pop(wire, ()))
                    last_move[wire] = at
                else:
                    readers[wire].append(at)
            earlier = 1 << at
            for other in needs:
                earlier |= self._earlier[other]
            self._needs.append(needs)
            self._earlier.append(earlier)

    def can_meet(self, first: Stay, second: Stay) -> bool:
        """Say whether two stays overlap in some order of the pieces."""
        return not (self._precedes(first, second) or self._precedes(second, first))

    def _precedes(self, first: Stay, second: Stay) -> bool:
        """Say whether one stay has to end before another can start."""
        return second.start >= 0 and bool(self._earlier[second.start] >> first.end & 1)

    def with_added(self, additions: Sequence[Addition]) -> Gates:
        """Return the circuit with each addition inside its stays, as near its own order as may be.

        Additions that are each possible may still ask for opposite orders. Then
        `graphlib.CycleError` is raised.
        """
        count = len(self._pieces)
        pieces = [*self._pieces, *(addition.gates for addition in additions)]
        places = list(range(count))  # where each piece would go if nothing held it back
        sorter = TopologicalSorter(dict(enumerate(self._needs)))
        # An addition follows the pieces that begin its stays, and precedes those that end them.
        for at, (_, stays) in enumerate(additions, count):
            places.append(max(stay.start for stay in stays))
            sorter.add(at, *(stay.start for stay in stays if stay.start >= 0))
            for stay in stays:
                if stay.end < count:
                    sorter.add(stay.end, at)
        sorter.prepare()
        result: Gates = []
        ready: list[tuple[int, int]] = []  # a heap of places and pieces
        while sorter.is_active():
            for at in sorter.get_ready():
                heapq.heappush(ready, (places[at], at))
            _, at = heapq.heappop(ready)
            result += pieces[at]
            sorter.done(at)
        return result
