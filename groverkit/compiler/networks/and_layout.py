"""Where on a device to put the inputs and ancillas of an AND tree.

In: a device, and the numbers of inputs and of ancillas. Out: a few layouts, each of which gives
some qubits a role. Layouts are grown from one input in the middle of the device, an input at a
time. `and_tree` prices each, and only the best few of each size are grown further.

A role is "input" or "clean", which is an ancilla in |0>. A layout's *ladder* is the cheapest list
of Toffoli and CX steps that gathers the AND of its inputs along the couplers. `methods/trees.py`
calls `good_layouts`. `block_tree.py` calls `ranked`, which does the growing, and `varied`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from groverkit.compiler.networks.and_tree import Ladder, Role, cheapest_ladder, depth_of
from groverkit.compiler.networks.shapes import central_qubits
from groverkit.compiler.networks.waiting import effort, waiting_cost
from groverkit.hardware.device import Device

Layout = dict[int, Role]
MOST_ANCILLAS = 3  # more save at most two gates a stage, and make noisy simulation slow
_GROWN = 3  # layouts grown further, for each number of ancillas
_OFFERED = 4  # layouts that `good_layouts` takes from each ranking
_SEEDS = 4  # central qubits from which it grows them
_FREE_NEIGHBOURS = 3  # of one qubit, that are tried for a new input


@dataclass(frozen=True)
class Ground:
    """The setting in which layouts are grown: the couplers, where to start, and how to price waits.

    `neighbours` lists the qubits coupled to each qubit. Each layout grows from one of the qubits
    `seeds`. `waiting` is the error of a qubit that is idle during one two-qubit gate, relative to
    that gate's error. With `onto`, the only seed is a clean qubit on which the whole AND must end.
    """

    neighbours: tuple[tuple[int, ...], ...]
    seeds: tuple[int, ...]
    waiting: float = 0.0
    onto: bool = False

    def price(self, layout: Layout, ladder: Ladder) -> float:
        """Return the error of a tree's gates and waits, in units of the error of one gate.

        With `onto`, only computing the AND counts. Otherwise the whole multi-controlled Z does,
        less the gates that it can share with the next stage.
        """
        if self.onto:
            return effort(ladder.cost, depth_of(ladder.steps), len(layout), self.waiting)
        return effort(ladder.total - ladder.openings, ladder.depth, len(layout), self.waiting)


def good_layouts(device: Device, inputs: int, ancillas: int) -> list[Layout]:
    """Return qubits on which the AND of `inputs` is cheap, with at most `ancillas` clean ones.

    Each has another tree, since one of a few more gates may be shallower or fit better qubits.
    """
    if device.complete:
        size = min(device.num_qubits, inputs + ancillas)
        return [{q: "input" if q < inputs else "clean" for q in range(size)}]
    distinct: dict[object, Layout] = {}
    # Rank once by gates alone, and once by gates and waits.
    for waiting in dict.fromkeys((0.0, waiting_cost(device))):
        ground = Ground(device.neighbours, tuple(central_qubits(device, _SEEDS)), waiting)
        for layout, ladder in varied(ranked(ground, inputs, ancillas))[:_OFFERED]:
            distinct.setdefault(_kind(layout, ladder), layout)
    return list(distinct.values())


def varied(trees: Iterable[tuple[Layout, Ladder]]) -> list[tuple[Layout, Ladder]]:
    """Return the trees in order, without those that are of the same `_kind` as an earlier one."""
    distinct: dict[object, tuple[Layout, Ladder]] = {}
    for tree in trees:
        distinct.setdefault(_kind(*tree), tree)
    return list(distinct.values())


def _kind(layout: Layout, ladder: Ladder) -> object:
    """Return a key that trees share if they have the same size, depth and kinds of steps."""
    return len(layout), ladder.depth, *sorted(name for name, _ in ladder.steps)


@lru_cache(maxsize=512)
def ranked(ground: Ground, inputs: int, ancillas: int) -> list[tuple[Layout, Ladder]]:
    """Return layouts with `inputs` inputs and at most `ancillas` ancillas, each with its ladder.

    They are made by adding an input to the best layouts that have one input fewer. They are sorted
    by `Ground.price`, and then by their number of qubits.
    """
    near, onto = ground.neighbours, ground.seeds[0] if ground.onto else None
    layouts: list[Layout] = []
    if inputs == 1 and onto is not None:
        return [({onto: "input"}, Ladder(0, (), (onto,)))]
    if inputs == 1:
        layouts = [{qubit: "input"} for qubit in ground.seeds]
    else:
        # Of each size, grow only the best few, and skip a mere copy of one that was grown.
        most = 2 * _GROWN if ground.onto else _GROWN
        forms: dict[int, set[object]] = {}
        for smaller, _ in ranked(ground, inputs - 1, ancillas):
            seen, form = forms.setdefault(len(smaller), set()), _form(near, smaller)
            if len(seen) < most and form not in seen:
                seen.add(form)
                layouts += _grown(near, smaller)
    distinct = {frozenset(new.items()): new for new in layouts if len(new) <= inputs + ancillas}
    ladders = ((new, cheapest_ladder(near, new, onto=onto)) for new in distinct.values())
    found = [(layout, ladder) for layout, ladder in ladders if ladder]
    return sorted(found, key=lambda entry: (ground.price(*entry), len(entry[0])))


def _form(neighbours: Sequence[Sequence[int]], layout: Mapping[int, Role]) -> object:
    """Return a fingerprint of a layout, which its copies elsewhere on the device share.

    Each qubit is described by its role and its number of couplers, and by the same of its
    neighbours in the layout. Few layouts that really differ have the same fingerprint.
    """
    colour = {q: (role, len(neighbours[q])) for q, role in layout.items()}
    return tuple(
        sorted(
            (colour[q], *sorted(colour[r] for r in neighbours[q] if r in layout)) for q in layout
        )
    )


def _grown(neighbours: Sequence[Sequence[int]], layout: Layout) -> Iterator[Layout]:
    """Yield layouts with one more input, made in three ways.

    A new input is put beside any qubit. Or an input becomes an ancilla, with two new inputs below
    it. Or it becomes an ancilla that leads to a second new ancilla, which has the two new inputs.
    """

    def free(qubit: int, taken: Mapping[int, Role]) -> list[int]:
        """Return the neighbours that can be added without closing a ring."""
        unused = (other for other in neighbours[qubit] if other not in taken)
        touching_once = [q for q in unused if sum(r in taken for r in neighbours[q]) == 1]
        return touching_once[:_FREE_NEIGHBOURS]

    def forks(qubit: int, base: Layout) -> Iterator[Layout]:
        """Make `qubit` clean, and add two inputs: both beside it, or one behind the other."""
        for first in free(qubit, base):
            taken: Layout = {**base, qubit: "clean", first: "input"}
            for second in (*(q for q in free(qubit, taken) if q > first), *free(first, taken)):
                yield {**taken, second: "input"}

    for qubit, role in layout.items():
        for other in free(qubit, layout):
            yield {**layout, other: "input"}
        if role == "input":
            yield from forks(qubit, layout)
            for other in free(qubit, layout):
                yield from forks(other, {**layout, qubit: "clean", other: "clean"})
