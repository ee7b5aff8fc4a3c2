"""What a circuit computes, as ANDs of parities, without its wires and without its undoing.

`exposure.py` judges from this outline whether a circuit gives its answers away. Every bit is held
as a `Parity`: the set of the numbers of the signals whose XOR it is. Signal 0 is the constant 1, so
`bit ^ ONE` is a negation. Variable i is signal i + 1, and each AND gets the next free number.

`Outline.of` makes the outline of a reversible program, by following the parity on each wire. Here
wire 3 takes NOT a AND NOT b, and the sign flips where that wire is 0 and c is 1:

>>> from groverkit.synthesis.formulas.program import Step
>>> outline = Outline.of([Program((Step(3, ((-1, -2),)),), ((3, -4),), wires=4)], num_vars=3)
>>> {number: [sorted(bit) for bit in factors] for number, factors in outline.ands.items()}
{4: [[0, 1], [0, 2]], 5: [[0, 4], [3]]}

So signal 4 is (1 XOR a)(1 XOR b), and signal 5, which is the sign, is (1 XOR signal 4) c. An
*opaque* signal stands for a bit whose logic is left out. Only the variables it reads are known.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Parity, signal, xor
from groverkit.synthesis.formulas.arithmetic.polynomials import Monomial, factors_of
from groverkit.synthesis.formulas.program import Program, Sum

_LONGEST = 256  # computed signals in a parity; a longer one becomes opaque, which bounds the work


class Outline:
    """The sign flips where the parity `sign` is 1. `ands` has the factors of each AND's signal."""

    def __init__(self, num_vars: int) -> None:
        self.num_vars = num_vars
        self.sign = ZERO
        self.ands: dict[int, Monomial] = {}
        # For each signal, a mask of the variables from which it is computed.
        self._supports = [0, *(1 << v for v in range(num_vars))]
        self._signals: dict[Monomial, int] = {}  # the inverse of `ands`

    @classmethod
    def of(cls, programs: Iterable[Program], num_vars: int) -> Outline:
        """Return the outline of some programs whose signs add up."""
        outline = cls(num_vars)
        for program in programs:
            wires: dict[int, Parity] = defaultdict(lambda: ZERO)
            wires |= {v: signal(v + 1) for v in range(num_vars)}
            for step in program.steps:
                value = wires[step.target] ^ outline._sum(step.products, wires)
                wires[step.target] = outline.bounded(value)
            outline.sign ^= outline._sum(program.signs, wires)
        return outline

    def all(self, bits: Iterable[Parity]) -> Parity:
        """Return the AND of some bits. It gets a new signal, unless it is trivial or has one."""
        factors = factors_of(bits)
        if factors is None:
            return ZERO
        if len(factors) < 2:
            return factors[0] if factors else ONE
        if factors not in self._signals:
            (self._signals[factors],) = self.opaque(factors)
            self.ands[self._signals[factors]] = factors
        return signal(self._signals[factors])

    def opaque(self, bits: Iterable[Parity]) -> Parity:
        """Return a new signal, of which it is only known that it is computed from some bits."""
        self._supports.append(self.support(ZERO.union(*bits)))
        return signal(len(self._supports) - 1)

    def bounded(self, bit: Parity) -> Parity:
        """Return a bit as it is, or as an opaque signal if it is very long."""
        return self.opaque([bit]) if len(bit) > _LONGEST + self.num_vars else bit

    def support(self, bit: Parity) -> int:
        """Return the mask of the variables from which a bit is computed."""
        mask = 0
        for number in bit:
            mask |= self._supports[number]
        return mask

    def _sum(self, products: Sum, wires: Mapping[int, Parity]) -> Parity:
        """Return the XOR of some products of wire literals, given the parity on each wire."""
        return xor(
            self.all(wires[k - 1] if k > 0 else wires[-k - 1] ^ ONE for k in product)
            for product in products
        )
