"""Gives the operations of a cipher their wires and their gates.

In go *moves*, in order. A move is a *cell* (an XOR, an S-box or an addition on numbered bits, the
*values*) together with the values that its outputs overwrite. Where a cell holds literals, a
literal is twice a value, plus 1 for its negation, and 0 and 1 are the constants. Out comes a
`Placed`: the steps, and the wires on which `method.py` then builds the sign flip.

Variable i starts on wire i. A move's outputs take over the wires of the values that it overwrites,
or take a clean ancilla where it names `FRESH`. A move that is being undone gives such ancillas
back. At the end, X gates turn each bit that must be 0 into one that must be 1.

The steps come in *blocks*, which the proof checks one at a time. A block is a whole S-box, or else
a single step that XORs a function of some wires onto another.

For x ^ (a & b) == 0, one block XORs a AND b onto wire 0, the wire of x. A second negates that wire,
and wire 0 is the only one tested. No ancilla is used.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from groverkit.synthesis.formulas.program import Program, Step, undone
from groverkit.synthesis.formulas.rounds.boxes import BoxSteps
from groverkit.synthesis.formulas.rounds.cells import TRUE, Add, Box, Xor
from groverkit.synthesis.formulas.rounds.moves import FRESH, Move
from groverkit.synthesis.formulas.rounds.steps import (
    addition,
    addition_keeping_carries,
    flip_step,
    renamed,
    toggle,
)
from groverkit.synthesis.formulas.rounds.translation import Cipher

Block = Sequence[Step]


class Placed(NamedTuple):
    """After the `blocks`, the wires `tested` are all 1 exactly on a solution.

    Wires are numbered as in a `Program`, and are below `wires`. Those in `clean` end in |0>.
    """

    blocks: list[Block]
    tested: list[int]
    wires: int
    clean: list[int]

    def program(self) -> Program:
        """Return the same as a reversible program."""
        steps = tuple(step for block in self.blocks for step in block)
        return Program(steps, (tuple(wire + 1 for wire in self.tested),), self.wires)


def placed(
    cipher: Cipher,
    moves: Sequence[Move],
    first_ancilla: int,
    steps_of: Callable[[tuple[int, ...]], BoxSteps],
    spare: int,
) -> Placed:
    """Return the steps that carry out a cipher's moves, with a wire chosen for every value.

    Ancillas are numbered from `first_ancilla` on. `steps_of` gives the steps of an S-box from its
    permutation.

    An addition takes fewer gates if it leaves its carries on wires. The first additions do so, on
    up to `spare` further ancillas. `spare` must be 0 or less if any move is undone.
    """
    wires = _Wires(cipher.num_vars, first_ancilla, steps_of, spare)
    blocks = [block for move in moves for block in wires.blocks(move)]
    blocks += wires.negations(cipher.required, [wires.of[bit >> 1] for bit in cipher.required])
    tested = sorted(wires.of[literal >> 1] for literal in cipher.required)
    return Placed(blocks, tested, wires.count, sorted(wires.clean))


def ancillas(moves: Sequence[Move]) -> int:
    """Return how many ancillas `placed` uses for some moves if it has none to spare.

    That is the most at any one time: those that hold values, and those that an addition borrows.
    """
    busy = most = 0
    for move in moves:
        fresh = move.overwritten.count(FRESH)
        busy += 0 if move.undoing else fresh
        most = max(most, busy + (_borrowed(move.cell) if isinstance(move.cell, Add) else 0))
        busy -= fresh if move.undoing else 0
    return most


def _borrowed(cell: Add) -> int:
    """Return how many clean wires an addition borrows while it runs.

    It takes one for each constant bit of the addend and, from three bits on, one for a carry.
    """
    return sum(bit <= TRUE for bit in cell.addends) + (len(cell.addends) > 2)


class _Wires:
    """Gives values their wires, one move after another.

    `of` maps each value to its wire. `clean` is a heap of the ancillas that were used and hold 0
    again, and `count` is the number of wires so far.
    """

    def __init__(
        self,
        num_vars: int,
        first_ancilla: int,
        steps_of: Callable[[tuple[int, ...]], BoxSteps],
        spare: int,
    ) -> None:
        self.of = {wire + 1: wire for wire in range(num_vars)}
        self.count, self._steps_of, self._spare = first_ancilla, steps_of, spare
        self.clean: list[int] = []
        self._targets: dict[int, list[int]] = {}  # the wires that each move wrote, to undo it

    def blocks(self, move: Move) -> list[Block]:
        """Return the blocks of a move, or of its undoing."""
        cell = move.cell
        name = cell.outputs[0]  # which identifies the move
        if not move.undoing:
            self._targets[name] = [
                self.of[v] if v != FRESH else self._take() for v in move.overwritten
            ]
        targets = self._targets[name]
        if isinstance(cell, Xor):
            blocks, outputs = self._xor(cell, targets[0]), targets
        elif isinstance(cell, Box):
            steps, order = self._steps_of(cell.permutation)
            blocks = [*self.negations(cell.inputs, targets), [renamed(s, targets) for s in steps]]
            outputs = [targets[k] for k in order]
        else:
            blocks, outputs = self._add(cell, targets), targets
        self.of.update(zip(cell.outputs, outputs))
        if not move.undoing:
            return blocks
        self._release([wire for wire, old in zip(targets, move.overwritten) if old == FRESH])
        return [undone(block) for block in reversed(blocks)]

    def negations(self, literals: Sequence[int], wires: Sequence[int]) -> list[Block]:
        """Return the X gates that turn the values on some wires into these literals."""
        return [[toggle(wire)] for literal, wire in zip(literals, wires) if literal & 1]

    def _xor(self, cell: Xor, target: int) -> list[Block]:
        """Return a block for each term of an XOR, which XORs that term onto the wire `target`."""
        terms = ((table, [self.of[value] for value in values]) for table, values in cell.terms)
        return [[flip_step(table, wires, target)] for table, wires in terms]

    def _add(self, cell: Add, targets: Sequence[int]) -> list[Block]:
        """Return the blocks that add a cell's addends onto the wires `targets`.

        While spare ancillas last, the cheaper adder is used, which leaves its carries on them. A
        constant addend bit is put on a borrowed wire. X gates bring the addends' wires to the
        literals that are wanted, and restore them afterwards.
        """
        inner = max(0, len(targets) - 2)  # carries that are not added to the top bit
        self._spare -= inner
        carries = [self._take() for _ in range(inner)] if self._spare >= 0 else []
        scratch = [self._take() for _ in range(_borrowed(cell) - bool(carries))]
        self._release(scratch)  # they are clean again before the next move
        addends = [self.of[bit >> 1] if bit > TRUE else scratch.pop() for bit in cell.addends]
        addend_negations = self.negations(cell.addends, addends)
        add = addition_keeping_carries if carries else addition
        adder: list[Block] = [[step] for step in add(targets, addends, carries or scratch)]
        return [*self.negations(cell.inputs, targets), *addend_negations, *adder, *addend_negations]

    def _take(self) -> int:
        """Return the lowest clean ancilla, or a new one if all are in use."""
        if self.clean:
            return heappop(self.clean)
        self.count += 1
        return self.count - 1

    def _release(self, wires: Sequence[int]) -> None:
        for wire in wires:
            heappush(self.clean, wire)
