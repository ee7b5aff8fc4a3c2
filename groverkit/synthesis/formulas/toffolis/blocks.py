"""Fits a network of ANDs under a cap on ancillas, by erasing ANDs early and computing them again.

In goes a `Network`: numbered ANDs in order, each of two XORs of inputs and earlier ANDs. Out comes,
from `Schedule.within`, a list of `Block`s, which `placement.py` turns into steps on wires.
Computing an AND takes a Toffoli. Erasing it by measurement takes none, but its operands must be on
wires.

A *block* is a run of consecutive ANDs. Later ANDs read only a few XORs of a block's own: of the 32
ANDs in an S-box of AES, 8 XORs. A block puts those *outputs* on wires and erases the rest at once.
To erase the outputs in the end, their operands are needed again. So the ANDs that are read inside
their block cost a second Toffoli, and the others, the block's *last* ones, do not.

Take (ab XOR cd) e f. The first two ANDs are only read as their XOR, so they share a wire for free:

>>> from groverkit.verification.measured.algebra import Algebra
>>> algebra = Algebra(6)
>>> a, b, c, d, e, f = algebra.inputs
>>> either = algebra.product(a, b) ^ algebra.product(c, d)
>>> Schedule(Network.of(algebra, [(either, e, f)])).within(None)
[Block(inner=[], last=[7, 8], outputs=[8])]

The inputs are the signals 1 to 6, so ab is signal 7 and cd is signal 8. The one output, ab XOR cd,
is named by the newer of the two.

`_priced` finds where to cut between blocks by dynamic programming, with a price in Toffolis on each
wire that a block keeps. A higher price gives fewer wires and more Toffolis, so `_cheapest` looks
for the lowest at which the blocks fit. If they fit at no price, `_fitted` makes about the first
half of the ANDs one block with blocks inside it, and treats both halves in the same way.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.synthesis.formulas.toffolis.lifetimes import Lifetimes
from groverkit.synthesis.formulas.toffolis.network import Network

MAX_TOFFOLIS = 150_000  # of a plan under a cap, whose circuit takes a gigabyte or two
_FREE = 2.0**-14  # a price of a wire so low that no Toffoli is spent to save wires
_DEAREST = 2.0**14  # and one so high that almost only the wires count
_PRICES = (_FREE, 0.3125, 0.625, 1.125, 2.125, 4.125, 8.125, _DEAREST)  # floats add these exactly
_IN_PLACE = -1  # in place of the start of a block, for one AND that is XORed onto a wire in use
_FINENESS = 32  # the place where the price steps down is sought to one part in so many
_LONGEST_FREE = 64  # the most ANDs in a block at the price `_FREE`


class Block(NamedTuple):
    """Computes the blocks `inner`, then the `outputs` with the ANDs `last`, and undoes `inner`.

    Each output is named by its newest signal. A block with no outputs is one AND that is added in
    place, onto a wire whose old value is not needed any more. Undoing that takes a Toffoli too.
    """

    inner: Sequence[Block]
    last: Sequence[int]
    outputs: Sequence[int]


def toffolis_of(blocks: Sequence[Block]) -> int:
    """Return the Toffolis that it takes to compute some blocks and to undo them.

    Each last AND takes one, and one more if it is in place. Inner blocks are computed twice: once
    to make the outputs, and once to erase them.
    """
    return sum(
        len(block.last) + (0 if block.outputs else 1) + 2 * toffolis_of(block.inner)
        for block in blocks
    )


def wires_of(blocks: Sequence[Block]) -> int:
    """Return the most wires that some blocks hold at one time."""
    held = most = 0
    for block in blocks:
        held += len(block.outputs)
        most = max(most, held + wires_of(block.inner))
    return most


def _affordable(blocks: list[Block] | None) -> list[Block] | None:
    return blocks if blocks and toffolis_of(blocks) <= MAX_TOFFOLIS else None


class Schedule:
    """Finds the blocks of one network, under any cap.

    `start`, `stop` and other *places* are indices into `ands`, and `stop` is not included. For each
    place, `times` has the place of the first AND that reads it (`first_read`), the place until
    which it needs a wire (`last_needed`), and whether it can be XORed onto a wire in use
    (`in_place`).
    """

    def __init__(self, network: Network) -> None:
        self.network, self.ands, self.times = network, network.ands, Lifetimes(network)
        # The blocks that save what wires they can without any further Toffoli.
        self._free = self._priced(0, len(self.ands), [_FREE] * len(self.ands), _LONGEST_FREE) or []

    def within(self, cap: int | None) -> list[Block] | None:
        """Return cheap blocks that hold at most `cap` wires, if there are any."""
        if cap is None or wires_of(self._free) <= cap:
            return self._free
        return _affordable(self._fitted(0, len(self.ands), cap, cheap=True))

    def fits(self, cap: int) -> bool:
        """Say whether `within` finds blocks. This is quicker, as it need not find cheap ones."""
        return wires_of(self._free) <= cap or bool(
            _affordable(self._fitted(0, len(self.ands), cap, cheap=False))
        )

    def _fitted(self, start: int, stop: int, cap: int, cheap: bool) -> list[Block] | None:
        """Return blocks for the ANDs from `start` to `stop` on at most `cap` wires, or None.

        Unless `cheap` is set, the first blocks that fit will do.
        """
        if stop - start <= cap:  # each AND can have a wire
            return [self._block(place, place + 1) for place in range(start, stop)]
        alive = self._alive(start, stop)
        if (alive - self.times.in_place[start:stop].cumsum()).max() > cap:
            return None  # at some point, what has to be kept is over the cap by itself
        if tightest := self._priced(start, cap, [_DEAREST] * (stop - start), 2 * cap):
            return self._cheapest(start, stop, cap, tightest) if cheap else tightest
        if stop - start < 2:
            return None
        # Nest the first part in one block. Cut in the middle third, where the least has to be kept.
        third = (stop - start) // 3
        middles = range(max(1, third), stop - start - third)
        cut = start + min(middles, key=lambda k: (alive[k - 1], abs(2 * k - stop + start)))
        # The ANDs just before the cut that nothing before it reads become that block's last ones.
        first_last = cut
        while first_last > start and self.times.first_read[first_last - 1] >= cut:
            first_last -= 1
        outputs = self._outputs(start, cut)
        rest = self._fitted(cut, stop, cap - len(outputs), cheap)
        inner = rest and self._fitted(start, first_last, cap - len(outputs), cheap)
        if rest is None or inner is None:
            return None
        return [Block(inner, self.ands[first_last:cut], outputs), *rest]

    def _cheapest(self, start: int, stop: int, cap: int, tightest: list[Block]) -> list[Block]:
        """Return blocks for the ANDs from `start` to `stop` that fit `cap` with few Toffolis.

        `tightest` is the blocks found at the highest price of a wire. We lower the price step by
        step, as long as the blocks fit and take no more Toffolis. We then bisect for how many of
        the final ANDs can be given the next lower price.
        """
        size, best, level = stop - start, tightest, len(_PRICES) - 1

        def improves(prices: list[float]) -> bool:
            """Try a price for each AND, and keep the blocks if they fit and are no dearer."""
            nonlocal best
            found = self._priced(start, cap, prices, 2 * cap)
            if found is None or toffolis_of(found) > toffolis_of(best):
                return False
            best = found or best
            return True

        while level and improves([_PRICES[level - 1]] * size):
            level -= 1
        low, high = 0, size if level else 0
        while high - low > 1 + size // _FINENESS:
            middle = (low + high) // 2
            fits = improves([_PRICES[level]] * (size - middle) + [_PRICES[level - 1]] * middle)
            low, high = (middle, high) if fits else (low, middle)
        return best

    def _priced(
        self, start: int, cap: int, prices: Sequence[float], longest: int
    ) -> list[Block] | None:
        """Return the cheapest blocks that fit on `cap` wires, or None if none are found.

        The blocks cover one AND for each entry of `prices`, from the place `start` on, and none has
        more than `longest` ANDs. Their cost is the Toffolis spent on computing ANDs again, plus the
        price of each AND whose wire is kept after its block.
        """
        stop = start + len(prices)
        # For the ANDs before each place, `score` is the least cost and `held` is the wires that
        # they keep. `begins` says where the last of their blocks begins.
        score, held = np.zeros(stop + 1), np.zeros(stop + 1, np.int64)
        price = np.concatenate([np.zeros(start), prices])
        begins = [start] * (stop + 1)
        for end in range(start + 1, stop + 1):
            # Try all blocks that stop at `end` at once. Entry k of each array is for the block of
            # the k + 1 ANDs before `end`. `outputs` marks the ANDs whose wires are kept. `again`
            # counts those that are read inside the block, each of which takes a second Toffoli and
            # borrows a wire. `total` is the wires that are held after the block.
            back = slice(max(start, end - max(1, longest)), end)
            outputs = self.times.last_needed[back][::-1] >= end
            again = (self.times.first_read[back][::-1] < end).cumsum()
            total = held[back][::-1] + outputs.cumsum()
            scores = score[back][::-1] + again + (outputs * price[back][::-1]).cumsum()
            scores[total + again > cap] = np.inf
            best = int(scores.argmin())  # the shortest, on a tie
            score[end], held[end], begins[end] = scores[best], total[best], end - best - 1
            # Or else the newest AND goes in place, for one more Toffoli and no wire.
            if self.times.in_place[end - 1] and score[end - 1] + 1 <= score[end]:
                score[end], held[end], begins[end] = score[end - 1] + 1, held[end - 1], _IN_PLACE
        if score[stop] == np.inf:
            return None
        blocks = []  # read off backwards
        while stop > start:
            if begins[stop] == _IN_PLACE:
                stop -= 1
                blocks.append(Block([], [self.ands[stop]], []))
            else:
                blocks.append(self._block(begins[stop], stop))
                stop = begins[stop]
        return blocks[::-1]

    def _block(self, start: int, stop: int) -> Block:
        """Return the one block of the ANDs from `start` to `stop`.

        Each AND that is read within the block becomes an inner block of its own.
        """
        if stop == start + 1:
            return Block([], self.ands[start:stop], self._outputs(start, stop))
        inside = [k for k in range(start, stop) if self.times.first_read[k] < stop]
        last = [self.ands[k] for k in range(start, stop) if self.times.first_read[k] >= stop]
        return Block([self._block(k, k + 1) for k in inside], last, self._outputs(start, stop))

    def _outputs(self, start: int, stop: int) -> list[int]:
        """Return the signals from `start` to `stop` that are still needed after `stop`."""
        return [self.ands[k] for k in range(start, stop) if self.times.last_needed[k] >= stop]

    def _alive(self, start: int, stop: int) -> NDArray[np.int64]:
        """Return how many XORs of the ANDs from `start` on are still needed after each of them."""
        ends = np.minimum(self.times.last_needed[start:stop], stop) - start
        return (1 - np.bincount(ends, minlength=stop - start + 1)[:-1]).cumsum()
