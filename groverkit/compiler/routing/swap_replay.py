"""From a routing of links to gates.

In: the moves that `swap_beam` found. Out: gates on the couplers, appended to a circuit. The search
keeps only its moves, so they are first played again to learn when each link was done. That gives a
list of events, which a writer turns into gates. To mirror a stage, the writer goes through the
events once more, backwards, with each link's twin.

A *link* is a CZ with a change of basis on each of its qubits (`links.py`). Its *twin* is the link
on the same two qubits that undoes it later in the stage. A *bridge* does a link across the wire
between its qubits. The *window* is the next `WINDOW` links, which may be done out of turn.

`methods/swaps.py` calls `write_routing`. Here the second CX is between the ends of a line, and a
swap that is merged with the first CX costs one more gate:

>>> circuit, line = QuantumCircuit(3), Shape(3, ((0, 1), (1, 2)))
>>> _ = circuit.cx(0, 1), circuit.cx(2, 0)
>>> router, routed = Router(Links.of([circuit], 3), clean=range(0)), QuantumCircuit(3)
>>> write_routing(routed, range(3), line, router, router.run(line, [0, 1, 2], 4, 10), mirror=False)
>>> routed.num_nonlocal_gates()
3
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from qiskit import QuantumCircuit

from groverkit.compiler.networks.shapes import Shape
from groverkit.compiler.routing.links import Link, Links, Matrix, turn
from groverkit.compiler.routing.swap_beam import WINDOW, Bridge, Router, Routing


@dataclass
class _Event:
    """One thing to write: a link, a swap, or both at once.

    `wires` has the two wires, and for a bridge also the wire between them. `number` is the index of
    the link, or None for a swap alone. `swap` says whether the two wires exchange their qubits.
    """

    wires: tuple[int, ...]
    number: int | None
    swap: bool


def write_routing(
    circuit: QuantumCircuit,
    qubits: Sequence[int],
    shape: Shape,
    router: Router,
    routing: Routing,
    *,
    mirror: bool,
) -> None:
    """Append to `circuit` the links of `router`, with the swaps and bridges of `routing`.

    Wire i of `shape` is the circuit's qubit `qubits[i]`. With `mirror`, the moves are then undone
    in reverse while the links' twins are written, so every qubit returns to its start. In that
    case, the circuit that was routed must leave the router's clean qubits in |0>.
    """
    links, events = router.links, _events(shape, router, routing)
    writer = _Writer(circuit, qubits, routing.start, links, router.clean, mirror)
    # On the way back, a link without a twin is left out, but a swap that was merged with it is not.
    passes = [(events, links.forward), (events[::-1], links.twins)]
    for order, numbered in passes[: 1 + mirror]:
        for event in order:
            if event.number is not None and event.number < len(numbered):
                writer.link(numbered[event.number], event)
            elif event.swap:
                writer.swap(*event.wires)
    if any(writer.left.values()):
        raise AssertionError("The routing misses a link.")
    for qubit, last in enumerate(links.last):
        writer.turn(qubit, last)


def _events(shape: Shape, router: Router, routing: Routing) -> list[_Event]:
    """Repeat the search's moves, doing each link as soon as the search did."""
    pairs, blocks, place = router.pairs.tolist(), router.blocks.tolist(), list(routing.start)
    # `place` has each qubit's wire. `waiting` has the links of the window that are not done, and
    # `coming` those from `end` on, which are beyond it. `latest` has the last event on each wire.
    waiting, coming, end = list[int](), iter(range(len(pairs))), 0
    events, latest = list[_Event](), dict[int, _Event]()

    def add(event: _Event) -> None:
        events.append(event)
        latest.update(dict.fromkeys(event.wires, event))

    for move in (None, *routing.moves):
        if isinstance(move, Bridge):
            a, b = (place[qubit] for qubit in pairs[move.link])
            middle = min({*shape.neighbours[a]} & {*shape.neighbours[b]})
            add(_Event((a, b, middle), move.link, swap=False))
            waiting.remove(move.link)
        elif move:
            a, b = move
            # A swap right after a plain link on the same two wires is merged with that link.
            before = latest.get(a)
            if before and before is latest.get(b) and len(before.wires) == 2 and not before.swap:
                before.swap = True
            else:
                add(_Event(move, None, swap=True))
            place = [b if wire == a else a if wire == b else wire for wire in place]
        # Do every link of the window that is on a coupler and waits for no other. The window starts
        # at the link `base`, and bit k of `blocked` says that link base + k must wait.
        i = blocked = 0
        while True:
            if i == 0:
                base = waiting[0] if waiting else end
                waiting += islice(coming, base + WINDOW - end)
                end = base + WINDOW
            if i == len(waiting):
                break
            number = waiting[i]
            a, b = (place[qubit] for qubit in pairs[number])
            if b in shape.neighbours[a] and not blocked >> number - base & 1:
                add(_Event((a, b), waiting.pop(i), swap=False))
            else:
                blocked |= blocks[number] << number - base
                i += 1
    return events


class _Writer:
    """Writes links and swaps as gates. Wire i is the circuit's qubit `qubits[i]`.

    For each routed qubit, `place` has its wire, `bases` the change of basis that it is in, and
    `left` the number of its links still to be written. `zero` has the qubits that are in |0> now,
    which make swaps and bridges cheaper. Those in `restored` are in |0> again after their last
    link.
    """

    def __init__(
        self,
        circuit: QuantumCircuit,
        qubits: Sequence[int],
        start: Sequence[int],
        links: Links,
        clean: range,
        restored: bool,
    ) -> None:
        self.circuit, self.qubits, self.place, self.last = circuit, qubits, list(start), links.last
        self.bases = [np.eye(2, dtype=np.complex128)] * len(start)
        self.left = Counter(q for link in (*links.forward, *links.twins) for q in link.qubits)
        self.zero, self.restored = set(clean), clean if restored else range(0)

    def turn(self, qubit: int, basis: Matrix) -> None:
        """Bring a qubit into a basis, on the wire where it is now."""
        turn(self.circuit, self.qubits[self.place[qubit]], self.bases[qubit], basis)
        self.bases[qubit] = basis

    def link(self, link: Link, event: _Event) -> None:
        """Write a link: across a wire between its qubits, joined with a swap, or as it is."""
        circuit, (a, b, *between) = self.circuit, (self.qubits[wire] for wire in event.wires)
        for qubit, basis in zip(link.qubits, link.bases):
            self.turn(qubit, basis)
            self.zero.discard(qubit)
        if between:
            # A bridge is CX, CZ, CX, CZ. The last CZ cancels the effect of the middle wire's own
            # value, so it is not needed if that wire is in |0>.
            for _ in range(2):
                circuit.cx(a, *between)
                circuit.cz(*between, b)
                if self.place.index(event.wires[2]) in self.zero:
                    circuit.cx(a, *between)
                    break
        elif event.swap:
            # A CZ and a swap together take only two CX gates.
            circuit.h(b)
            circuit.cx([b, a], [a, b])
            circuit.h(a)
            self._exchange(*link.qubits)
        else:
            circuit.cz(a, b)
        for qubit in link.qubits:
            self.left[qubit] -= 1
            if not self.left[qubit] and qubit in self.restored:
                self.turn(qubit, self.last[qubit])
                self.zero.add(qubit)

    def swap(self, *wires: int) -> None:
        """Write a swap: three CX gates, two if one qubit is in |0>, and none if both are."""
        # If just one of the two qubits is in |0>, it is `other`.
        one, other = sorted(map(self.place.index, wires), key=self.zero.__contains__)
        a, b = self.qubits[self.place[one]], self.qubits[self.place[other]]
        if one not in self.zero:
            self.circuit.cx([a, b], [b, a])
        if other not in self.zero:
            self.circuit.cx(a, b)
        self._exchange(one, other)

    def _exchange(self, one: int, other: int) -> None:
        self.place[one], self.place[other] = self.place[other], self.place[one]
