"""Any search from its own gates: each stage is routed up to its middle, and then mirrored.

The mirror image returns every qubit to its place, so one routing serves all iterations. Nothing is
known of the oracle but its circuit, so this suits structural oracles and users' own.

An oracle is mostly U, a sign flip and U undone. `routing/folding.py` finds U and the middle as
Pauli rotations, and `routing/pauli_beam.py` finds the *moves*: two-qubit gates on the couplers that
bring each rotation onto one qubit. The second half is those moves in reverse. Many *seatings*,
which say where the qubits start, are compared by a quick routing, and the best few get a slow one.

`drafts`, which the portfolio calls, cuts the search into *sections*: as a rule, one for each stage.
It gets the seatings from `seatings`, and routes each distinct section with a `_SectionRouter`. A
diffusion is not routed if it can be built directly on the seating's qubits, as a tree of ANDs.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from qiskit import QuantumCircuit

from groverkit.compiler.draft import Draft
from groverkit.compiler.routing.folding import Folded, fold
from groverkit.compiler.routing.pauli_replay import LinkMove, Replay
from groverkit.compiler.routing.seating import Seating, best_seatings, routed_width
from groverkit.compiler.routing.sections import Section, assembled, sections_of, worth_routing
from groverkit.compiler.task import CompileTask

if TYPE_CHECKING:
    from groverkit.compiler.routing.pauli_beam import Beam

MAX_STAGE_GATES = 4000  # two-qubit gates in one stage, above which this method is not tried
# Work is counted in rotations, times couplers, times the beam's width.
_SEATING_WORK = 250_000  # for comparing seatings
_FINAL_WORK = 150_000  # for the slow routing of one seating
_QUICK, _WIDEST = 3, 256  # the beam's width while seatings are compared, and at most
_FINALISTS = 5  # seatings that are routed with a wide beam


class _SectionRouter:
    """One section of the search (see `routing/sections.py`) as Pauli rotations on `width` qubits.

    Only the rotations up to its middle are routed, since the rest is their mirror image.
    """

    def __init__(self, section: Section, width: int) -> None:
        self.section, self.width = section, width

    @cached_property
    def folded(self) -> Folded:
        """The rotations up to the section's middle. The first `outer` of them are undone later."""
        return fold(self.section.circuits, self.width)

    @cached_property
    def beam(self) -> Beam:
        """The beam search for moves that bring the axes of those rotations onto single qubits."""
        from groverkit.compiler.routing.pauli_beam import Beam  # loads Numba

        return Beam([item.axis for item in self.folded.items], self.width)

    def route(self, seating: Seating, beam_width: int) -> list[LinkMove] | None:
        """Return the moves of the first half, or None if the beam search gives up."""
        return self.beam.run(seating.shape, seating.frame, beam_width, self.limit)

    @property
    def limit(self) -> int:
        """The moves after which a search is given up."""
        return (len(self.folded.items) + 2) * self.width

    def written(self, task: CompileTask, seating: Seating, moves: list[LinkMove]) -> QuantumCircuit:
        """Return the whole section: the first half, then its moves and outer rotations undone."""
        replay, items = Replay(task.blank(), seating.qubits, seating.frame), self.folded.items
        order = replay.rotations(items, moves)
        replay.flip(self.folded.flip)
        # `order` lists the rotations written before the first move and after each. Go back through
        # it, undoing those of U but not those of the middle. Each move is its own inverse.
        for move, done in zip((*moves[::-1], None), order[::-1]):
            for i in done[::-1]:
                if i < self.folded.outer:
                    replay.rotate(items[i].axis, -items[i].angle)
            if move:
                replay.link(move)
        return replay.circuit


def drafts(task: CompileTask, bound: int) -> Iterator[Draft]:
    """Yield the search routed from its most promising seatings."""
    width = routed_width(task)
    if width is None or not worth_routing(task, bound, MAX_STAGE_GATES):
        return
    task = task.whole
    sections = sections_of(task)
    routers = [_SectionRouter(section, width) for section in dict.fromkeys(sections)]
    for seating in seatings(task, width)[: 1 if task.device.complete else _FINALISTS]:
        needed = [r for r in routers if not seating.tree(task, r.section.reflection)]
        size = sum(len(router.folded.items) for router in needed) * len(seating.shape.edges)
        wide = min(_WIDEST, max(_QUICK, _FINAL_WORK // (size + 1)))
        written = {}
        for router in needed:
            # A wider beam does not always do better, so the quick routing competes too.
            attempts = (router.route(seating, beam_width) for beam_width in (_QUICK, wide))
            if found := [moves for moves in attempts if moves is not None]:
                written[router.section] = router.written(task, seating, min(found, key=len))
        if len(written) == len(needed):
            yield assembled(task, seating, sections, written, "mirrored rotations")


@dataclass(frozen=True)
class _SeatingKey:
    """A task as a key for the cache of seatings. Only `width` and `stages` are compared.

    `stages` identifies the first iteration, so searches that differ only in length share seatings.
    """

    task: CompileTask = field(compare=False)
    width: int
    stages: Hashable


def seatings(task: CompileTask, width: int) -> list[Seating]:
    """Return seatings by what a quick routing of the first iteration costs from them."""
    search = task.search
    first_angles = [(s.oracle_angle, s.diffusion_angle) for s in search._steps if s.repeat][:1]
    stages = search.kit, *first_angles, task.blocks, task.device, task.seed
    return _seatings(_SeatingKey(task.whole, width, stages))


@lru_cache(maxsize=2)
def _seatings(key: _SeatingKey) -> list[Seating]:
    task, width = key.task, key.width
    sections = sections_of(task)
    # The first iteration is all sections up to and including the first amplify stage.
    count = 1 + next((i for i, section in enumerate(sections) if section.amplifies), len(sections))
    # The steps of a block search differ, so each of its diffusions is probed.
    later = [section for section in sections[count:] if task.blocks and section.amplifies]
    routers = [
        _SectionRouter(section, width) for section in dict.fromkeys([*sections[:count], *later])
    ]
    oracle_routers = [router for router in routers if not router.section.reflection]
    axes = [item.axis for router in oracle_routers for item in router.folded.items]

    def cost(seating: Seating) -> int:
        """Return the two-qubit gates of these sections. Mirroring takes each move twice."""
        gates = 0
        for router in routers:
            if tree := seating.tree(task, router.section.reflection):
                gates += tree.cost
            else:
                moves = router.route(seating, _QUICK)
                gates += 2 * (router.limit if moves is None else len(moves))
        return gates

    # Price as many seatings as the work allows, but no more than a few for each pair of wires.
    tries = min(8 * width**2, _SEATING_WORK * 3 // (_QUICK * width * (len(axes) + 10)))
    return best_seatings(task, width, axes, cost, 3 if task.device.complete else tries)
