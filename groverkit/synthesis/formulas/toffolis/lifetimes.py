"""When each AND of a network is first read, and until when it is needed.

In goes a network, and out come two times for each AND, which `blocks.py` plans with. Time k is the
moment at which the network's AND number k is computed, counting from 0. The sign flip comes last,
so its time is the number of ANDs. A *signal* is the constant 1, an input or one AND, and signals
are numbered in that order. A `Bit` is an XOR of signals, held as a mask of them, and the *operands*
of an AND are the two bits that it multiplies.

Later ANDs seldom read an earlier one by itself. They read XORs of earlier signals, and it is enough
to keep a *basis* of those: a few XORs from which CX gates can make all the others. We build that
basis backwards in time, first from the bits that the sign reads, and then from the operands of each
AND.

The *newest signal* of an XOR is the one with the highest number, and no two XORs in the basis have
the same one. If a new XOR has the same newest signal as one in the basis, we XOR the two, and try
again with the result. So each XOR in the basis can be named by its newest signal. An AND is *last
needed* at the time at which the XOR named by it entered the basis. Since we go backwards, that is
the latest use of this XOR. A run of consecutive ANDs must leave one wire behind for each of its
ANDs that is still needed after the run.

Here ab is computed at time 0 and cd at time 1, and the sign reads only their XOR, at time 2. That
XOR is named by cd, so cd is last needed at time 2. The AND ab is needed by itself only until time
1, when cd is XORed with it:

>>> from groverkit.verification.measured.algebra import Algebra
>>> algebra = Algebra(6)
>>> a, b, c, d, e, f = algebra.inputs
>>> either = algebra.product(a, b) ^ algebra.product(c, d)
>>> Lifetimes(Network.of(algebra, [(either, e, f)])).last_needed.tolist()
[1, 2]
"""

from __future__ import annotations

import numpy as np

from groverkit.logic.bits import set_bits
from groverkit.synthesis.formulas.toffolis.network import Network
from groverkit.verification.measured.algebra import Bit


class Lifetimes:
    """The times at which the ANDs of a network are read and needed.

    The three arrays have one entry for each AND, in the order of `network.ands`:

    - `first_read` is the time of the first AND that has it in an operand, or else the time of the
      sign flip.
    - `last_needed` is the time until which a wire must be kept for it.
    - `in_place` says whether it can be XORed onto the wire of an older bit, and so needs no wire of
      its own. That is so if later ANDs and the sign need only the XOR of the two, and no longer the
      older bit. A cipher that XORs a function of one half of its state onto the other has such
      bits.

    The dictionary `needed` maps a signal to the XOR in the basis whose newest signal it is.
    """

    def __init__(self, network: Network) -> None:
        self._algebra, self._ands = network.algebra, network.ands
        self.needed: dict[int, Bit] = {}
        self._until: dict[int, int] = {}  # the time at which each XOR in `needed` is last used
        # For each AND that can go in place, the newest signal of the older bit that it overwrites.
        self._replaced: dict[int, int] = {}
        self._go_back([bit for term in network.terms for bit in term])
        self.last_needed = np.array([self._until[signal] for signal in self._ands], np.int64)
        self.in_place = np.array([signal in self._replaced for signal in self._ands], np.bool_)
        first, seen = {}, 0  # when each signal is first read, and the mask of those read so far
        for time, signal in enumerate(self._ands):
            x, y = self._algebra.operands[signal]
            for new in set_bits((x | y) & ~seen):
                first[new], seen = time, seen | 1 << new
        self.first_read = np.array([first.get(k, len(self._ands)) for k in self._ands], np.int64)

    def carriers(self, signal: int) -> int:
        """Return a mask that says onto which wires an in-place AND must be XORed.

        `signal` is the number of an AND for which `in_place` is true. A wire gets the AND if its
        bit shares an odd number of signals with the mask. `Wires.add_in_place` applies that test.

        The AND overwrites one XOR of the basis, and the others that are still needed must stay as
        they are. But the wires need not hold the basis itself. Each holds some XOR of its members,
        and must get the AND just if the overwritten member is among them. The test is linear, so
        it tells exactly that if it is odd on the overwritten member and even on the others.

        Say that the sign reads a XOR cd, and a XOR b. Then cd overwrites a. If the wires hold a and
        b, both must get cd, so that their XOR is still a XOR b. A wire that held a XOR b would be
        left alone. So the mask has the signals a and b:

        >>> from groverkit.verification.measured.algebra import Algebra
        >>> algebra = Algebra(4)
        >>> a, b, c, d = algebra.inputs
        >>> network = Network.of(algebra, [(a ^ algebra.product(c, d), a ^ b)])
        >>> Lifetimes(network).carriers(network.ands[0]) == a | b
        True
        """
        replaced = self._replaced[signal]
        time = self._until[replaced]  # the overwritten XOR is last used by this very AND
        # This mask is odd on the overwritten XOR, and even on older ones, which lack that signal.
        mask = 1 << replaced
        # Go through the newer ones, oldest first. Where the mask is odd on one, adding that one's
        # newest signal makes it even. Those before it lack that signal, so they stay right.
        for other in range(replaced + 1, signal):
            still_needed = self._until.get(other, -1) >= time
            if still_needed and (self.needed[other] & mask).bit_count() % 2:
                mask |= 1 << other
        return mask

    def _go_back(self, final: list[Bit]) -> None:
        """Build the basis backwards in time, starting from the bits `final` that the sign reads.

        At each AND we add its two operands. We also add the rest of the XOR that the AND names,
        which must exist just before the AND is computed. If the basis could not make that rest
        already, nothing later needs it, and so the AND can overwrite it.
        """
        for bit in final:
            self._need(bit, len(self._ands))
        for time, signal in reversed(list(enumerate(self._ands))):
            for bit in self._algebra.operands[signal]:
                self._need(bit, time)
            if replaced := self._need(self.needed[signal] ^ 1 << signal, time):
                self._replaced[signal] = replaced

    def _need(self, bit: Bit, time: int) -> int:
        """Note that `bit` is read at `time`, and extend the basis if it cannot make that bit yet.

        Return the newest signal of the XOR that was added to the basis, or 0 if none was.
        """
        while (newest := bit.bit_length() - 1) in self.needed:
            bit ^= self.needed[newest]
        if newest <= 0:
            return 0
        self.needed[newest], self._until[newest] = bit, time
        return newest
