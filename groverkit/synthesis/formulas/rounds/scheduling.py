"""The order of a cipher's cells, chosen so that most of them can work in place.

In go the *cells*, which here are XORs, S-boxes and additions on numbered bits, the *values*. Out
come *moves*: each is a cell that puts its outputs on the wires of values which nothing else will
read, or else on fresh wires, which are clean ancillas. This file picks the next cell, and a `Mover`
picks what it overwrites.

A *Feistel round* XORs a function of one half of the state onto the other half. In this one x is not
needed again, so its wire takes the new half, and the AND gets no wire of its own. It is a `Term`, a
function of some values, whose truth table 8 = 0b1000 is true only where both are 1:

>>> import groverkit as gk
>>> from groverkit.synthesis.formulas.rounds.translation import translated
>>> f = gk.problem("x, a, b in 0..1\\nx ^ (a & b) == 1")
>>> [move] = scheduled(translated(f.graph), Policy(late=True, eager=False))
>>> move.overwritten, move.cell.terms  # x, a and b are the values 1, 2 and 3
((1,), (Term(table=8, values=(2, 3)),))

A cell can overwrite a value only once all its other readers are done, so the order decides how many
wires are needed. No one order suits every cipher, and each `Policy` gives another.

`scheduled` keeps the cells whose inputs are ready in a priority queue. A cell that would need a
fresh wire is put back behind its peers, since one of them may be the other reader that is in its
way. It moves forward again when it becomes the last reader of one of its inputs.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

from groverkit.synthesis.formulas.rounds.moves import Move, Mover
from groverkit.synthesis.formulas.rounds.translation import Cipher


class Policy(NamedTuple):
    """How to order the cells.

    Cells run in order of *depth*, a number that is greater for a cell than for those whose outputs
    it reads. If `late` is set, each cell gets the greatest depth that its readers allow, and
    otherwise the least that its inputs allow. If `eager` is set, any cell that is ready and needs
    no fresh wire goes first, whatever its depth.
    """

    late: bool
    eager: bool


POLICIES = (
    Policy(late=True, eager=False),
    Policy(late=False, eager=False),
    Policy(late=True, eager=True),
)


class _Turn(NamedTuple):
    """A cell in the queue. Turns are compared field by field, and the least comes first."""

    stage: int  # the depth, or 0 for all cells under an eager policy
    stuck: bool  # whether the cell was found to need a fresh wire
    depth: int
    recency: int  # minus the cells done when it was queued, so that the latest wins a tie
    cell: int  # its index


def scheduled(cipher: Cipher, policy: Policy) -> list[Move]:
    """Return moves that leave every required value on a wire."""
    cells = cipher.cells
    maker = {value: k for k, cell in enumerate(cells) for value in cell.outputs}
    # For each cell, `before` has the cells that it still waits for, and `after` those that read it.
    before = [{maker[value] for value in cell.reads if value in maker} for cell in cells]
    after: list[list[int]] = [[] for _ in cells]
    for k, makers in enumerate(before):
        for other in makers:
            after[other].append(k)
    depths = [0] * len(cells)
    if policy.late:
        for k in reversed(range(len(cells))):
            depths[k] = min((depths[j] - 1 for j in after[k]), default=0)
    else:
        for k in range(len(cells)):
            depths[k] = max((depths[j] + 1 for j in before[k]), default=0)

    mover, queue, done = Mover(cipher), list[_Turn](), set[int]()

    def offer(k: int, stuck: bool = False) -> None:
        """Queue a cell, if all that it reads has been made."""
        if not before[k]:
            stage = 0 if policy.eager else depths[k]
            heappush(queue, _Turn(stage, stuck, depths[k], -len(done), k))

    for k in range(len(cells)):
        offer(k)
    while queue:
        _, stuck, _, _, k = heappop(queue)
        if k in done:  # a cell may have been queued more than once
            continue
        if not stuck and mover.needs_a_wire(k):
            offer(k, stuck=True)
            continue
        done.add(k)
        last_readers = mover.run(k)
        for other in after[k]:
            before[other].remove(k)
        for other in (*last_readers, *after[k]):
            offer(other)
    return mover.moves
