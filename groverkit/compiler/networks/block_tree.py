"""AND trees for a block search, and what each step of the search costs on them.

In a *block search*, each step is a query and then the diffusion of only some inputs, its block. For
one marked state, the query is a *ladder* of Toffoli and CX gates that gathers the AND of the inputs
(`and_tree.py`), a sign flip on the wires where it ends, and the ladder undone. A gate of the ladder
that the diffusion does not touch is *held*: it is left done for the next query.

The inputs that are diffused most often may stay out of the ladder, as the *inner* block. The AND of
all the others then waits on a qubit beside them, the *holder*. With the inner block a, b and the
other inputs c, d, the holder keeps t = c·d. A query between two diffusions of a, b is then only the
sign flip of a·b·t.

`block_seating.py` calls `block_trees`, which finds places for the inner block (`_seats`) and grows
a ladder for the other inputs beside each. `BlockTree.diffusion` then prices a step by its *effort*:
the expected error of gates and waits, counted in two-qubit gates (`waiting.py`).
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from qiskit.transpiler import CouplingMap

from groverkit.compiler.networks.and_gates import Product
from groverkit.compiler.networks.and_layout import Ground, Layout, ranked, varied
from groverkit.compiler.networks.and_tree import Ladder, Role, depth_of, gates_of
from groverkit.compiler.networks.shapes import Shape, central_qubits
from groverkit.compiler.networks.waiting import effort, waiting_cost
from groverkit.hardware.device import Device, adjacency

INNER_SIZES = (2, 3)  # the numbers of inputs that an inner block may have
# About the gates of a sign flip, and of an inner block's diffusion, by the number of wires.
_FLIP_GATES = {1: 0, 2: 1, 3: 5, 4: 11}
_CLOSING_GATES = 3  # more for a flip on three wires that must leave each wire as it was
_KINDS = 6  # trees kept for each place of the inner block
_LATTICE_SIDE = 15  # of the square grid that stands in for a fully coupled device


@dataclass(frozen=True)
class TreeStep:
    """One step of a block search on a tree: a query, and then the diffusion of a block.

    `product` builds that diffusion. It is None for the inner block, whose diffusion comes from
    `inner_block.py`. `held` has the indices of the ladder's steps that stay done meanwhile.
    `effort` is that of the whole step. It includes `undoing` twice, which is the effort of undoing,
    or of redoing, the ladder's steps that are not held.
    """

    product: Product | None
    held: frozenset[int]
    effort: float
    undoing: float


@dataclass(frozen=True, eq=False)
class BlockTree:
    """A `ladder` on the qubits of `layout`, which says of each whether it is an input or clean.

    `inner` has the qubits of the inner block, if there is one. They are the first of
    `ladder.wires`.
    """

    device: Device
    layout: Layout
    ladder: Ladder
    inner: tuple[int, ...] = ()
    _diffusions: dict[frozenset[int], TreeStep | None] = field(default_factory=dict)

    @cached_property
    def outer(self) -> tuple[int, ...]:
        """The other inputs' qubits, in the order in which the ladder takes them."""
        in_steps = (q for _, qubits in self.ladder.steps for q in qubits)
        wires = dict.fromkeys((*in_steps, *self.ladder.wires))
        return tuple(q for q in wires if self.layout[q] == "input" and q not in self.inner)

    @cached_property
    def computing(self) -> float:
        """The effort of the whole ladder."""
        return self._effort(gates_of(self.ladder.steps), depth_of(self.ladder.steps))

    def diffusion(self, block: frozenset[int]) -> TreeStep | None:
        """Return the cheapest step that diffuses these qubits; None if ancillas are lacking."""
        if block not in self._diffusions:
            ancillas = [q for q, role in self.layout.items() if role == "clean"]
            # An ancilla helps the diffusion only if no work is held on it. So try freeing none of
            # the ancillas, each one alone, and all of them.
            freed = [[], *([ancilla] for ancilla in ancillas), ancillas]
            holds = (self._held({*block, *busy}) for busy in freed)
            found = filter(None, (self._step(block, held) for held in dict.fromkeys(holds)))
            self._diffusions[block] = min(found, key=lambda step: step.effort, default=None)
        return self._diffusions[block]

    def _held(self, busy: set[int]) -> frozenset[int]:
        """Return the indices of the ladder's steps that can stay done while `busy` qubits are used.

        A step must be undone if it touches a busy qubit, and its own qubits are then added to
        `busy`. Nothing is held if the profile keeps the stages apart.
        """
        held = []
        for i, (_, wires) in enumerate(self.ladder.steps if self.device.profile.frames else ()):
            if busy.isdisjoint(wires):
                held.append(i)
            else:
                busy.update(wires)
        return frozenset(held)

    def _step(self, block: frozenset[int], held: frozenset[int]) -> TreeStep | None:
        """Price the step that diffuses the qubits `block` while the gates `held` stay done."""
        steps, size = self.ladder.steps, len(self.ladder.wires)
        # The diffusion: a parity network for the inner block, and an AND tree for any other.
        product, gates = None, _FLIP_GATES.get(len(block), 0)
        depth = gates
        if block != {*self.inner}:
            if (product := Product.on(self.device, self._roles(block, held))) is None:
                return None
            # Leave out the gates that the tree can share with a neighbouring stage.
            gates = product.cost - (product.ladder.openings if product.ladder else product.pairs)
            depth = product.ladder.depth if product.ladder else gates
        # The query: the sign flip, and twice the part of the ladder that is not held.
        moving = [step for i, step in enumerate(steps) if i not in held]
        undoing = self._effort(gates_of(moving), depth_of(moving))
        flip = _FLIP_GATES[size] + _CLOSING_GATES * (size == 3 and not self.inner)
        return TreeStep(
            product, held, self._effort(flip + gates, flip + depth) + 2 * undoing, undoing
        )

    def _roles(self, block: Collection[int], held: Collection[int]) -> dict[int, Role]:
        """Return each qubit's role in diffusing `block`. Ancillas with held work are idle."""
        taken = {q for i in held for q in self.ladder.steps[i][1]}
        clean = {q for q, role in self.layout.items() if role == "clean"} - taken
        return {
            q: "input" if q in block else "clean" if q in clean else "idle" for q in self.layout
        }

    def _effort(self, gates: int, depth: int) -> float:
        return effort(gates, depth, len(self.layout), waiting_cost(self.device))


@lru_cache(maxsize=64)
def block_trees(device: Device, inputs: int, inner: int, ancillas: int) -> list[BlockTree]:
    """Return trees for the AND of `inputs`, with `inner` of them in the inner block.

    Where all qubits are coupled, the trees are grown on a square lattice and then renumbered.
    """
    near, centres = (
        _lattice() if device.complete else (device.neighbours, central_qubits(device, 8))
    )
    waiting, trees = waiting_cost(device), []
    for seat in _seats(near, centres, inner) if inner else [()]:
        # The ladder keeps off the inner block, and grows from the holder if there is one.
        block, holder = seat[:-1], seat[-1:]
        left = tuple(tuple(q for q in row if q not in block) for row in near)
        ground = Ground(left, holder or tuple(centres[:4]), waiting, onto=bool(seat))
        for layout, ladder in varied(ranked(ground, inputs - inner, ancillas))[:_KINDS]:
            whole: Layout = {**dict.fromkeys(block, "input"), **layout}
            place = {q: i if device.complete else q for i, q in enumerate(whole)}
            steps = tuple((name, tuple(place[q] for q in wires)) for name, wires in ladder.steps)
            wires = tuple(place[q] for q in (*block, *ladder.wires))
            roles = {place[q]: role for q, role in whole.items()}
            trees.append(BlockTree(device, roles, Ladder(ladder.cost, steps, wires), wires[:inner]))
    return trees


def _seats(
    near: tuple[tuple[int, ...], ...], centres: list[int], inner: int
) -> list[tuple[int, ...]]:
    """Return up to two places near the qubits `centres` for an inner block of `inner` qubits.

    Each place lists the block's qubits, and last the qubit that holds the other inputs' AND. `near`
    has the neighbours of every qubit.
    """

    def paths(first: int, holder: int) -> Iterator[tuple[int, ...]]:
        """Yield the connected places in which the block's qubit `first` is beside `holder`."""
        for second in (q for q in near[first] if q != holder):
            thirds = {*near[first], *near[second]} - {holder, first, second}
            rests = [()] if inner == 2 else zip(sorted(thirds))
            yield from ((first, second, *rest, holder) for rest in rests)

    # Keep one place for each pattern of couplers and each number of the holder's neighbours.
    seats: dict[object, tuple[int, ...]] = {}
    for holder in dict.fromkeys(q for centre in centres for q in (centre, *near[centre])):
        for seat in (seat for first in near[holder] for seat in paths(first, holder)):
            edges = Shape.of(near, seat).edges
            if len(edges) == inner:  # the couplers form no ring
                seats.setdefault((edges, len(near[holder])), seat)
    # Prefer the place whose holder has the most neighbours, and then those in which one qubit is
    # coupled to all the others.
    stars = [seat for seat in seats.values() if {*seat[1:]} <= {*near[seat[0]]}]
    roomy = sorted(seats.values(), key=lambda seat: -len(near[seat[-1]]))
    return list(dict.fromkeys([*roomy[:1], *sorted(stars, key=roomy.index)]))[:2]


@lru_cache(maxsize=1)
def _lattice() -> tuple[tuple[tuple[int, ...], ...], list[int]]:
    """Return the neighbours of each qubit of a square grid, and a list of its middle qubit."""
    size = _LATTICE_SIDE**2
    edges = CouplingMap.from_grid(_LATTICE_SIDE, _LATTICE_SIDE, bidirectional=False).get_edges()
    return adjacency(size, tuple(edges)), [size // 2]
