"""Bits as XORs of signals, where a signal is the constant 1, an input or the AND of two bits.

A bit is an integer whose ones say which signals are XORed, so `^` is XOR and `^ ONE` is NOT. An AND
gets a new signal, unless it differs by XORs alone from one that is known. The signals past the
inputs are therefore the Toffoli gates that it takes to compute some bits.

>>> algebra = Algebra(2)
>>> a, b = algebra.inputs
>>> either = algebra.product(a ^ ONE, b ^ ONE) ^ ONE
>>> either == a ^ b ^ algebra.product(a, b), len(algebra.operands)
(True, 1)

Equal integers are equal functions of the inputs. The reverse need not hold, so a comparison can
fail to prove a right circuit but cannot pass a wrong one.

The planner for `cost="toffoli"` and the proof of its circuits both compute in an `Algebra`. The
comments write XOR as + and AND as a product.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import xor

from groverkit.logic.bits import set_bits
from groverkit.logic.linear import Span
from groverkit.support.errors import GroverkitError

Bit = int
ZERO: Bit = 0
ONE: Bit = 1
MAX_ANDS = 70_000  # a bit has a place for each, so memory grows as the square of their number
_MULTIPLIED_OUT = 1 << 21  # factors that `vanishes` may multiply out before it gives up


class Unproved(Exception):
    """A step of a proof does not hold. The message says what was required."""


class TooLarge(GroverkitError):
    """An oracle is past a limit on its size."""


def require(holds: object, what: str) -> None:
    """Raise `Unproved` unless something holds."""
    if not holds:
        raise Unproved(what)


def xor_of(bits: Iterable[Bit]) -> Bit:
    """Return the XOR of some bits."""
    return reduce(xor, bits, ZERO)


class Algebra:
    """Signal 0 is the constant, 1 to n are the inputs, and `operands` has the ANDs that follow.

    `landmarks` are bits that several others are built from. They play no part in a proof, but a
    planner does well to keep them on wires.
    """

    def __init__(self, num_inputs: int) -> None:
        self.first_and = num_inputs + 1
        self.inputs = [1 << signal for signal in range(1, self.first_and)]
        self.operands: dict[int, tuple[Bit, Bit]] = {}
        self.landmarks: list[Bit] = []
        # The product of each known pair; see `product`.
        self._products: dict[tuple[int, Bit, Bit], Bit] = {}

    def product(self, a: Bit, b: Bit) -> Bit:
        """Return the AND of two bits.

        Many ANDs differ only by XORs, such as ab, (a + 1) b and a (a + b). So the product is first
        written as a standard one plus a `rest` of XORs, and only a new standard one gets a signal.
        """
        # (a + 1) b = ab + b, so the product is that of two bits without constants, plus a rest.
        x, y = a & ~ONE, b & ~ONE
        rest = (y if a & ONE else ZERO) ^ (a if b & ONE else ZERO)
        if not x or not y or x == y:
            return rest ^ (x & y)
        # x (x + y) = xy + x, so any two of x, y and x + y will do. The lowest two are the key.
        low, middle, high = sorted((x, y, x ^ y))
        if high in (x, y):
            rest ^= min(x, y)
        # Python hashes integers modulo 2^61 - 1, so large powers of 2 would collide without the
        # length in the key.
        key = middle.bit_length(), low, middle
        if (known := self._products.get(key)) is None:
            if len(self.operands) == MAX_ANDS:
                raise TooLarge(
                    f"The problem has over {MAX_ANDS:,} ANDs, the limit for cost='toffoli'. "
                    "Cost a smaller instance, or its parts one by one."
                )
            signal = self.first_and + len(self.operands)
            self.operands[signal] = a, b
            known = self._products[key] = rest ^ (1 << signal)
        return known ^ rest

    def forget(self) -> None:
        """Give later ANDs new signals, even where they equal earlier ones."""
        self._products.clear()

    def all(self, bits: Iterable[Bit]) -> Bit:
        """Return the AND of any number of bits."""
        conjunction = Conjunction(self)
        for bit in bits:
            conjunction.add(bit)
        return conjunction.value()

    def any(self, bits: Iterable[Bit]) -> Bit:
        """Return the OR of any number of bits."""
        return self.all(bit ^ ONE for bit in bits) ^ ONE

    def cone(self, bits: Iterable[Bit]) -> list[int]:
        """Return in order the signals of the ANDs that some bits depend on."""
        found, waiting = [], ZERO
        for bit in bits:
            waiting |= bit
        while (signal := waiting.bit_length() - 1) >= self.first_and:
            x, y = self.operands[signal]
            # Replace the newest AND by the signals of its operands.
            waiting = (waiting ^ (1 << signal)) | x | y
            found.append(signal)
        return found[::-1]

    def vanishes(self, bit: Bit) -> bool:
        """Say whether a bit is shown to be 0 by multiplying out, as ab + ac + a(b + c) is.

        Each AND in the bit is multiplied out once, into products of two signals. The bit is 0 if
        all of those cancel and nothing else is left. False means only that this did not show it.
        """
        partners: dict[int, Bit] = defaultdict(int)  # what each signal is multiplied by
        work = 0
        while work < _MULTIPLIED_OUT:
            if (signal := bit.bit_length() - 1) < self.first_and:
                return not bit and not any(partners.values())
            x, y = self.operands[signal]
            # Take the newest AND out of the bit, and put in its products with the constant 1.
            bit ^= (1 << signal) ^ (y if x & ONE else ZERO) ^ (x & ~ONE if y & ONE else ZERO)
            x, y = x & ~ONE, y & ~ONE
            bit ^= x & y  # a signal times itself is that signal
            work += x.bit_count() + y.bit_count()
            # A product st is noted under both s and t, so st + ts cancels, and so does ss.
            for own, other in ((x, y), (y, x)):
                for factor in set_bits(own):
                    partners[factor] ^= other
        return False


class Conjunction:
    """The AND of bits that come one by one, as a balanced tree that is built as they come.

    A bit that is an XOR of earlier ones is known wherever those are 1, so it takes no AND.
    """

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._zeros = Span()  # the XORs that are 0 wherever all bits so far are 1
        self._trees: list[tuple[Bit, int]] = []  # each with its height, the tallest first

    def add(self, bit: Bit) -> None:
        """Require one more bit to be 1."""
        if not self._zeros.insert(bit ^ ONE)[0]:  # it follows from the earlier bits
            return
        height = 0
        while self._trees and self._trees[-1][1] == height:
            bit, height = self._algebra.product(self._trees.pop()[0], bit), height + 1
        self._trees.append((bit, height))

    def value(self) -> Bit:
        """Return the AND of all the bits."""
        if ONE in self._zeros:  # the bits contradict each other
            return ZERO
        return reduce(self._algebra.product, (bit for bit, _ in reversed(self._trees)), ONE)
