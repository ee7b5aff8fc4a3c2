"""Turns a plan for few Toffolis into a reversible program, by choosing which XOR each wire holds.

In go the *blocks* of a network of ANDs, from `blocks.py`. A block computes its `inner` blocks on
borrowed wires, puts its `outputs` on wires of their own with the help of its `last` ANDs, and
undoes the inner blocks. Out comes a `Program`. The Toffolis are settled by then, so this file only
saves CX gates and depth.

Signals are numbered: the constant 1, the inputs, then the ANDs. A `Bit` is an XOR of signals, held
as a mask of them, and the *operands* of an AND are two bits. Each wire that an operand is spread
over costs CX gates. Two things keep those few:

- If every wire held its plain AND, the operands of SHA-256 would be spread over thousands. So a
  wire holds its AND XORed with older signals, chosen so that it is a *landmark*: a bit that the
  problem itself uses, such as a bit of a sum (`_output_bits`).
- The blocks are taken a *stretch* at a time: a round of a cipher, or else a few dozen ANDs. The
  operands of a stretch are first *gathered*, each onto one wire, by CX gates. In a round, that
  gives each S-box wires which no other touches, so they run side by side.

For abcd, one step puts ab on wire 4. The sign is the AND of that wire, c and d:

>>> from groverkit.synthesis.formulas.toffolis.network import Network
>>> from groverkit.verification.measured.algebra import Algebra
>>> algebra = Algebra(4)
>>> a, b, c, d = algebra.inputs
>>> schedule = Schedule(Network.of(algebra, [(algebra.product(a, b), c, d)]))
>>> program = placed(schedule, schedule.within(None), 4)
>>> [step[:2] for step in program.steps], program.signs
([(4, ((1, 2),))], ((5, 3, 4),))
"""

from __future__ import annotations

from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from groverkit.logic.linear import Span
from groverkit.synthesis.formulas.program import Program, undone
from groverkit.synthesis.formulas.toffolis.blocks import Block, Schedule, wires_of
from groverkit.synthesis.formulas.toffolis.wires import Form, Wires
from groverkit.verification.measured.algebra import ZERO, Bit

_LONG = 6  # outside rounds, an operand is gathered only if it is spread over more wires than this
_STRETCH = 32  # ANDs whose operands are gathered at one time, where there are no rounds
_LARGE = 64  # ANDs, above which a block gathers its operands itself
_RIVALS = 8  # the most landmarks that are tried for one wire


def placed(schedule: Schedule, blocks: Sequence[Block], first_ancilla: int) -> Program:
    """Return the program that computes some blocks and flips the sign by the network's terms.

    The `blocks` come from `schedule.within`. Their results go on the wires from `first_ancilla` on.
    """
    wires = Wires(schedule.network.algebra, first_ancilla + wires_of(blocks))
    _Placer(schedule, wires).compute(blocks, first_ancilla, ZERO)
    signs = [
        product
        for term in schedule.network.terms
        for product in wires.products([wires.form(bit) for bit in term])
    ]
    parities = {literal: xored for xored, literal in wires.parities.items()}
    return Program(tuple(wires.steps), tuple(signs), wires.count, parities)


class _Placer:
    """Writes the steps of blocks into `wires`."""

    def __init__(self, schedule: Schedule, wires: Wires) -> None:
        self.schedule, self.algebra, self.wires = schedule, schedule.network.algebra, wires
        # The landmarks, by their newest signal, which is the one with the highest number.
        self._landmarks: dict[int, list[Bit]] = defaultdict(list)
        for bit in self.algebra.landmarks:
            self._landmarks[bit.bit_length() - 1].append(bit)

    def compute(self, blocks: Sequence[Block], wire: int, absent: Bit, gather: bool = True) -> None:
        """Write the steps that put the outputs of some blocks on the wires from `wire` on.

        `absent` is a mask of the ANDs that are on no wire, since an enclosing block computes them
        only after these blocks. If `gather` is set, operands that are spread over several wires are
        first XORed onto one (`Wires.gather`).
        """
        limit = self.wires.count
        for stretch in self._stretches(blocks):
            if gather and all(block.outputs for block in stretch):
                self._gather([block for block in stretch if len(_ands(block)) <= _LARGE])
            # Each block borrows wires of its own if there is room, so that none waits for another.
            spare = past_outputs = wire + sum(len(block.outputs) for block in stretch)
            for block in stretch:
                room = wires_of(block.inner)
                spare = spare if spare + room <= limit else min(past_outputs, limit - room)
                if block.outputs:
                    self._block(block, wire, spare, absent)
                else:  # one AND, which is XORed onto a wire that is in use
                    (signal,) = block.last
                    self.wires.add_in_place(signal, self.schedule.times.carriers(signal))
                wire, spare = wire + len(block.outputs), spare + room

    def _block(self, block: Block, wire: int, spare: int, absent: Bit) -> None:
        """Write the steps of one block: its inner blocks, its outputs, and the inner ones undone.

        The outputs go on the wires from `wire` on, and the inner blocks borrow the wires from
        `spare` on. `absent` is a mask of the ANDs that an enclosing block has yet to compute.
        """
        last = sum(1 << signal for signal in block.last)
        # Note the state of the wires, to which undoing the inner blocks will bring them back.
        begin, gathered = len(self.wires.steps), list(self.wires.gathered)
        held = dict(self.wires.held) if block.inner else self.wires.held
        if block.inner:
            large = len(_ands(block)) > _LARGE
            self.compute(block.inner, spare, absent | last, large)
            if large:
                self._gather([block._replace(inner=())])
        preparation = self.wires.steps[begin:]
        bits = self._output_bits(block, last, absent)
        steps = [
            self.wires.filling(wire + k, bit, last, len(bits) == 1) for k, bit in enumerate(bits)
        ]
        # Steps with an AND go first, so that they stand together and can share Toffolis.
        self.wires.steps += sorted(steps, key=lambda step: max(map(len, step.products)) < 2)
        self.wires.steps += undone(preparation)
        self.wires.gathered, self.wires.held = gathered, held
        self.wires.held |= {
            k: (bit, wire + n) for n, (k, bit) in enumerate(zip(block.outputs, bits))
        }

    def _stretches(self, blocks: Sequence[Block]) -> list[list[Block]]:
        """Return the blocks round by round, or else a few at a time."""
        rounds = self.schedule.network.rounds

        def stretch(block: Block) -> tuple[int, int]:
            ends = min(_ands(block)), max(_ands(block))
            first, final = (bisect(rounds, k) if rounds else k // _STRETCH for k in ends)
            return first, final

        return [list(group) for _, group in groupby(blocks, stretch)]

    def _gather(self, blocks: Sequence[Block]) -> None:
        """Gather the operands of all ANDs in some blocks."""
        signals = (signal for block in blocks for signal in _ands(block))
        operands = (bit for signal in signals for bit in self.algebra.operands[signal])
        self.wires.gather(operands, 0 if self.schedule.network.rounds else _LONG)

    def _output_bits(self, block: Block, last: Bit, absent: Bit) -> list[Bit]:
        """Return the XOR that each output wire of a block is to hold, a landmark where possible.

        There is a choice, because an output may be XORed with anything that is on older wires:
        later steps can XOR that off again. Say that a block has the ANDs p and q, that x and y are
        older and on wires, and that p XOR q XOR x is needed later. Then p XOR q would serve too,
        and so would p XOR q XOR y. If the last is a landmark, later operands are likely to be made
        of it, and so it is the one to hold.

        `last` is the mask of the block's own last ANDs, and `absent` is the mask of the ANDs that
        an enclosing block has yet to compute.
        """
        if len(block.last) == 1 and not block.inner:
            return [self._single_output(block.last[0])]
        # Shifting a bit right by `oldest` drops the signals from before the block, and leaves its
        # *new part*. The outputs will do if their new parts span those of the needed XORs.
        oldest = min(_ands(block))
        needed = [self.schedule.times.needed[k] & ~absent for k in block.outputs]
        needed_parts = Span(bit >> oldest for bit in needed)
        landmarks = (bit for signal in block.outputs for bit in self._landmarks.get(signal, []))
        useful_landmarks = [bit for bit in landmarks if bit >> oldest in needed_parts]
        candidates = (
            *sorted(useful_landmarks, key=int.bit_count),  # the best choice, the shortest first
            *(bit >> oldest << oldest for bit in needed),  # p XOR q in the example
            *needed,  # for when the wires hold an inner AND only together with older signals
        )
        # Take each candidate whose new part is independent of those taken, if the wires can make
        # all of it but the last ANDs, which are about to be computed.
        taken_parts, bits = Span(), []
        for bit in candidates:
            if bit >> oldest not in taken_parts and self.wires.home(bit & ~last) is not None:
                # No two wires may have the same newest signal. So `insert` XORs earlier outputs
                # onto the new part, and onto the whole bit with it, until it has one of its own.
                _, reduced_bit = taken_parts.insert(bit >> oldest, bit)
                bits.append(reduced_bit)
        return sorted(bits)

    def _single_output(self, signal: int) -> Bit:
        """Return the XOR that the wire of a block with just the one AND `signal` is to hold.

        Any landmark whose newest signal is that AND will do, if the wires can make the rest of it.
        `Wires.home` gives the wires for that, or None. Failing all, the wire holds the plain AND.
        """
        plain = 1 << signal
        rivals = self._landmarks.get(signal, [])[-_RIVALS:]
        homes = {bit: home for bit in rivals if (home := self.wires.home(bit ^ plain)) is not None}
        return _most_central(homes) or plain


def _most_central(rivals: dict[Bit, Form]) -> Bit | None:
    """Return the bit from which the others differ by the fewest wires in all, or None if empty.

    `rivals` maps each candidate bit to the wires that would be XORed to make it, apart from the new
    AND. The last candidate wins a tie.
    """
    return min(
        reversed(rivals),
        key=lambda bit: sum(len(rivals[bit] ^ other) for other in rivals.values()),
        default=None,
    )


def _ands(block: Block) -> list[int]:
    """Return the signals of all ANDs in a block, those of its inner blocks included."""
    return [*(signal for inner in block.inner for signal in _ands(inner)), *block.last]
