"""Puts the ANDs of a cipher in order, round by round and S-box by S-box.

In goes a `Network`, from `method.py`: a list of ANDs, each of which is a numbered signal and
multiplies two XORs of earlier signals. Such an XOR is a `Bit`, held as a mask of signals. Out comes
the same network with its ANDs renumbered, and with the start of each round marked.

A netlist lists its gates in any order that works. But later stages free wires by erasing runs of
consecutive ANDs, which pays best if those of each S-box stand together. And if the S-boxes of a
round do, they can run side by side.

Neither is marked in the netlist, so `_rounds` finds them by shape. The *level* of an AND is the
length of the longest chain of ANDs that ends in it. The ANDs are taken level by level, and those
that read one another form a *box*. A round ends where the next level would join the boxes into one
that is too large for an S-box.

A network that is too small to be a cipher is left alone:

>>> algebra = Algebra(2)
>>> in_rounds(Network.of(algebra, [tuple(algebra.inputs)])) is None
True
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import groupby

from groverkit.logic.bits import set_bits
from groverkit.synthesis.formulas.toffolis.network import Network
from groverkit.verification.measured.algebra import ONE, Algebra, Bit, xor_of

_LARGEST_BOX = 64  # the most ANDs that still count as one S-box
_LEAST = 4  # a cipher has at least so many rounds, boxes per round, and ANDs per box
_WORK = 1 << 22  # a network with more signals than this in all its operands is left alone


def in_rounds(network: Network) -> Network | None:
    """Return a network in that order, with its `rounds` marked, or None if it has no such shape."""
    old = network.algebra
    read = {signal: old.operands[signal][0] | old.operands[signal][1] for signal in network.ands}
    if sum(mask.bit_count() for mask in read.values()) > _WORK:
        return None
    rounds = _rounds({k: [j for j in set_bits(mask) if j in read] for k, mask in read.items()})
    boxes = sum(len({*box_of.values()}) for box_of in rounds)
    if len(rounds) < _LEAST or boxes < _LEAST * len(rounds) or len(read) < _LEAST * boxes:
        return None
    # Make the ANDs again in a new algebra, in their new order. `images` has each old signal's bit.
    new = Algebra(len(old.inputs))
    images = dict(enumerate([ONE, *new.inputs]))

    def image(bits: Iterable[Bit]) -> tuple[Bit, ...]:
        return tuple(xor_of(images[signal] for signal in set_bits(bit)) for bit in bits)

    starts = []
    for box_of in rounds:
        starts.append(new.first_and + len(new.operands))
        for _, signal in sorted((box, signal) for signal, box in box_of.items()):
            images[signal] = new.product(*image(old.operands[signal]))
    # Carry over the landmarks (hints on which bits to keep on wires) whose signals are all here.
    unused = ~sum(1 << signal for signal in images)
    new.landmarks += image(bit for bit in old.landmarks if not bit & unused)
    return Network.of(new, [image(term) for term in network.terms])._replace(rounds=starts)


def _rounds(reads: Mapping[int, list[int]]) -> list[dict[int, int]]:
    """Return, for each round, the box of each of its ANDs. A box is named by its first AND.

    `reads` maps each AND to the ANDs in its operands.
    """
    levels: dict[int, int] = {}
    for signal, earlier in reads.items():
        levels[signal] = 1 + max(map(levels.__getitem__, earlier), default=0)
    rounds: list[dict[int, int]] = [{}]
    for _, group in groupby(sorted(levels, key=levels.__getitem__), levels.__getitem__):
        level = list(group)
        joined = _joined(rounds[-1], {signal: reads[signal] for signal in level})
        if max(Counter(joined.values()).values()) <= _LARGEST_BOX:
            rounds[-1] = joined
        else:
            rounds.append({signal: signal for signal in level})
    return rounds


def _joined(box_of: Mapping[int, int], reads: Mapping[int, list[int]]) -> dict[int, int]:
    """Return the boxes with more ANDs added, each of which joins the boxes that it reads.

    `box_of` has the box of each AND in the round so far, and `reads` has the new ANDs with those
    that they read. The boxes are merged by union-find.
    """
    parent = {**box_of, **{signal: signal for signal in reads}}

    def box(signal: int) -> int:
        while parent[signal] != signal:
            parent[signal] = signal = parent[parent[signal]]
        return signal

    for signal, earlier in reads.items():
        met = {signal, *(box(read) for read in earlier if read in box_of)}
        parent |= dict.fromkeys(met, min(met))
    return {signal: box(signal) for signal in parent}
