"""A *block* computes some conditions, flips the sign where they hold, and undoes its work.

In go a `Statement`, which is a problem at the level of bits, and a `Job`, which names the
conditions to test and the wires to use. Out comes the cheapest `Block` that `best_block` finds.
`planning.py` asks for one block for a whole problem, or for several if ancillas are short.

For each of several strategies, the search builds the *cells*, which are the majorities and ANDs
that add up the sums (`cell_builder.py`). It chooses how to flip the sign (`sign_flip.py`), and
greedily finds a *move* for each step: the CX gates that bring its operands onto wires
(`cx_schedule.py`). The best few blocks are then scheduled again by a beam search, which keeps
several partial schedules at once.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from groverkit.gates.gate_list import Gates, conjugated, inverse, moved, x
from groverkit.synthesis.constructions import products
from groverkit.synthesis.formulas.arithmetic import cx_schedule, lowering
from groverkit.synthesis.formulas.arithmetic.cell_builder import Built, Strategy, built
from groverkit.synthesis.formulas.arithmetic.cx_schedule import GREEDY, Tuning
from groverkit.synthesis.formulas.arithmetic.parities import Parity
from groverkit.synthesis.formulas.arithmetic.rotation_sums import MAX_WIDTH
from groverkit.synthesis.formulas.arithmetic.sign_flip import SignFlip, cheapest_flip
from groverkit.synthesis.formulas.arithmetic.statement import Statement
from groverkit.synthesis.formulas.arithmetic.wire_demands import Move

# The work of a search at default effort: steps scheduled, times the partial schedules kept.
_STEPS = 10_000
_WIDEST_BEAM = 24  # about the most partial schedules that are kept at default effort
_BORROWING_UP_TO = 12  # a sign flip on up to this many wires may do without a clean wire
# The strategies that every effort tries: whichever looks cheaper for each sum, only adders, only
# rotation sums, and rotation sums for the top two bits.
_FIRST = (Strategy(None), Strategy(0), Strategy(MAX_WIDTH), Strategy(2))
_FORESIGHTS = (0.1, 0.3, 0.6)  # the values of `Tuning.foresight` that the beam search tries
_THRIFTY = Tuning(beam=2, foresight=0.3, ancilla=5)  # for a block that has too many ancillas
_LEADERS = 3  # the most blocks that get the beam search
_CLOSE = 1.1  # they get it only if their cost is within this factor of the best
_SHUFFLES = 12  # further orders of the adders that are tried at default effort


class Job(NamedTuple):
    """What a block must do: flip the sign where all `required` bits and all `controls` are 1.

    `required` are bits of the statement, and `controls` are wires. `held` lists the signals of the
    statement that are already on wires, so the block need not compute them. `wires` has the wire of
    each of the statement's inputs, then that of each held signal. `clean` are the wires that hold 0
    and may be used as ancillas.
    """

    required: tuple[Parity, ...]
    held: tuple[int, ...]
    wires: tuple[int, ...]
    controls: tuple[int, ...]
    clean: tuple[int, ...]


@dataclass(frozen=True)
class Block:
    """One way to do a job: the cells that were `built` for it, and the sign `flip` on them.

    `moves` is the schedule of the first half, before the sign flip. That half takes `outer`
    two-qubit gates, and `ancillas` clean wires. All three are filled in by `searched`.
    """

    job: Job
    built: Built
    flip: SignFlip
    moves: Sequence[Move] = ()
    outer: float = 0
    ancillas: int = 0

    @property
    def wires(self) -> list[int]:
        """The real wire for each number that the schedule uses: inputs first, then ancillas."""
        return [*self.job.wires, *self.job.clean]

    @property
    def fits(self) -> bool:
        """Whether the job has enough clean wires."""
        return self.clean_needed(len(self.job.controls)) <= len(self.job.clean)

    @property
    def cost(self) -> float:
        """The two-qubit gates of both halves, and of the sign flip between them."""
        size = len(self.flip.tests) + len(self.job.controls)
        has_spare_wire = self.ancillas < len(self.job.clean)
        return 2 * self.outer + products.sign_cost(size, int(has_spare_wire), 1)

    def clean_needed(self, controls: int) -> int:
        """Return the fewest clean wires that the block needs, given its number of `controls`.

        That is its ancillas, and one more if the sign flip tests over `_BORROWING_UP_TO` wires.
        """
        return self.ancillas + (len(self.flip.tests) + controls > _BORROWING_UP_TO)

    @cached_property
    def forward(self) -> lowering.Forward:
        """The gates of the first half, on the schedule's own numbering of the wires."""
        return lowering.lowered(lowering.instructions(self.flip), self.moves)

    @cached_property
    def middle(self) -> list[tuple[list[int], Gates]]:
        """The multi-controlled Z gates between the two halves, each as its wires and its gates.

        There are none if the sign is made of phases within the first half. A negated sign flip
        takes two: one on the tests and the controls, and one on the controls alone.
        """
        job, wires = self.job, self.wires
        if self.flip.phases is not None or (self.flip.negated and not self.flip.tests):
            return []
        tested = [*(wires[wire] for wire, _ in self.forward.tests), *job.controls]
        spare = job.clean[self.ancillas :][:1]
        # Without a clean wire to spare, the Z may borrow the block's other wires.
        others = (
            [] if spare else [w for w in wires[: len(job.wires) + self.ancillas] if w not in tested]
        )
        groups = [tested, list(job.controls)] if self.flip.negated else [tested]
        return [(group, products.controlled_phase(group, 1, spare, others)) for group in groups]

    def gates(self) -> Gates:
        """Return the circuit on the job's wires."""
        wires, forward = self.wires, self.forward
        first = moved(forward.gates, wires)
        negations = [x(wires[wire]) for wire, negated in forward.tests if negated]
        sign = conjugated(negations, [gate for _, gates in self.middle for gate in gates])
        # The gates that make up the sign itself are not undone.
        undone = inverse([gate for k, gate in enumerate(first) if k not in forward.phases])
        return [*first, *sign, *undone]

    def searched(self, tuning: Tuning) -> Block:
        """Return the block with its CX gates scheduled, by a search with these settings."""
        demands = [own.demand for own in lowering.instructions(self.flip)]
        moves, outer, wires = cx_schedule.scheduled(demands, len(self.job.wires), tuning)
        return replace(self, moves=moves, outer=outer, ancillas=wires - len(self.job.wires))


def best_block(statement: Statement, job: Job, work: float, seed: int) -> Block:
    """Return the block with the fewest two-qubit gates that a search finds for a job.

    If no block fits on the job's clean wires, return the one that needs the fewest. `work` scales
    how much is tried, and `seed` chooses the shuffled orders of the adders.
    """
    found: list[Block] = []
    steps = 0
    for strategy in _strategies(work, seed):
        best = min(found, key=_rank, default=None)
        # Stop once a third of the work is spent, but try all of `_FIRST` while nothing fits.
        if best and steps > _STEPS * (work + 0.2) / 3 and (best.fits or strategy not in _FIRST):
            break
        made = built(statement, job.required, job.held, strategy, work)
        block = Block(job, made, cheapest_flip(made.network, made.conditions, bool(job.controls)))
        size = len(lowering.instructions(block.flip))
        steps += size + 1
        # Skip a network with far more steps than the best has gates, and one that was met before.
        hopeless = best and best.fits and size > 2 * best.outer + 20
        if not hopeless and all(block.flip.cells != other.flip.cells for other in found):
            found.append(block.searched(GREEDY))
            if not found[-1].fits and size < _STEPS / 10:
                found[-1] = min(found[-1], block.searched(_THRIFTY), key=_rank)
    found.sort(key=_rank)
    leaders = [
        block for block in found[:_LEADERS] if block.fits and block.cost < _CLOSE * found[0].cost
    ]
    for block in leaders:
        # The work is shared equally among the searches, and that sets the width of the beam.
        beam = int(_STEPS * work / (len(_FORESIGHTS) * len(leaders) * (len(block.moves) + 1)))
        beam = min(beam, int(_WIDEST_BEAM * work**0.5) + 1)
        found += [
            block.searched(Tuning(beam, sight, GREEDY.ancilla)) for sight in _FORESIGHTS if beam
        ]
    return min(found, key=_rank)


def _rank(block: Block) -> tuple[bool, float, int]:
    """Order the blocks that fit by their gates, and after them the others by their ancillas."""
    needed = block.clean_needed(len(block.job.controls))
    return not block.fits, block.cost if block.fits else needed, needed


def _strategies(work: float, seed: int) -> Iterator[Strategy]:
    """Yield the strategies to try, the most promising first."""
    yield from _FIRST
    if work:
        yield from (Strategy(None, triples=False), Strategy(3), Strategy(None, order=1))
        for k in range(int(_SHUFFLES * work)):
            # Orders from 2 on are shuffles. Every third also takes two bits from rotation sums.
            yield Strategy(2 if k % 3 == 2 else 0, order=2 + k + 1000 * seed)
