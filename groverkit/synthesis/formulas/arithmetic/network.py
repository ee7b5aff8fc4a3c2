"""A network of cells, each of which computes a new signal from parities of earlier ones.

`cell_builder.py` and `sums.py` build it, by asking for majorities and ANDs. A bit is a `Parity`: a
set of signals that are XORed, of which 0 is the constant 1. `ZERO` is the empty set and `ONE` is
{0}. So, as set operations, `bit ^ ONE` is a negation, `bit - ONE` drops one, and `bit <= ONE` says
that a bit is constant. The inputs are the signals from 1 on.

XORs cost nothing here; `cx_schedule` pays for them. An AND of two bits is their majority with 0.
The network also holds *facts*: conditions that are tested anyway, so that later cells need only be
right where those hold. Once a is a fact, the AND of a and b is just b, and takes no cell:

>>> network, a, b = Network(2, triples=False), signal(1), signal(2)
>>> _ = network.assume(a)
>>> network.all([a, b]).result == b, network.cells
(True, {})
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from groverkit.logic.conjuncts import conjuncts
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Facts, Parity, signal, xor


class Cell(NamedTuple):
    """What computes one `signal`: the majority or the AND of three operands, or a rotation sum.

    A rotation sum turns a qubit by π times its operands' weighted sum over `scale`. Its signal is
    that quotient modulo 2 where the quotient is whole, and may be either value elsewhere. It takes
    fewer gates if its `shortcuts` are brought onto wires first, in that order.
    """

    signal: int
    kind: Literal["majority", "and", "rotation"]
    operands: tuple[Parity, ...]
    weights: tuple[int, ...] = ()
    scale: int = 1
    shortcuts: tuple[Parity, ...] = ()

    @property
    def reads(self) -> Parity:
        """The signals in the operands."""
        return ZERO.union(*self.operands) - ONE

    def combination(self, mask: int) -> Parity:
        """Return the XOR of the operands in a mask."""
        return xor(bit for k, bit in enumerate(self.operands) if mask >> k & 1)


class Inference(NamedTuple):
    """A step for the proof to check: `result` is the majority or the AND of the `operands`.

    `reason` is the signal of the cell that computes it. It is None if no cell is needed, because
    two operands are known to be equal or opposite.
    """

    operands: tuple[Parity, ...]
    result: Parity
    reason: int | None


class Conjunction(NamedTuple):
    """A record for the proof that `result` is the AND of the `bits`.

    Each of the `steps` replaces two or three of the bits by their AND, until only one is left.
    """

    bits: list[Parity]
    steps: list[Inference]
    result: Parity


class Network:
    """Cells by their signals. A new one is simplified by the `facts`, and is held only once.

    The ANDs of a and b, negated or not, differ by parities and so share a cell. That would turn
    x != 0, x != 1 and x != 2 into the equation x == 3, so in a `verbatim` network they do not.

    `triples` allows cells that are the AND of three bits.
    """

    def __init__(self, num_inputs: int, triples: bool, verbatim: bool = False) -> None:
        self.num_inputs, self.triples, self._verbatim = num_inputs, triples, verbatim
        self.cells: dict[int, Cell] = {}
        self.facts = Facts()
        self._known: dict[object, Cell] = {}

    def add(self, cell: Cell, key: object = None) -> Parity:
        """Add a cell, give it the next signal number, and return that signal.

        If a cell was already added under the same `key`, return that cell's signal instead. By
        default the key is all of the cell except its number.
        """
        key = key or cell[1:]
        if key not in self._known:
            number = self.num_inputs + 1 + len(self.cells)
            self._known[key] = self.cells[number] = cell._replace(signal=number)
        return signal(self._known[key].signal)

    def majority(self, *operands: Parity) -> tuple[Parity, int | None]:
        """Return the majority of three bits, and the signal of the cell that it rests on.

        If two operands are known to be equal, they are the result. If they are opposite, the third
        is. No cell is needed then, and the signal is None.
        """
        a, b, c = (self.facts.lightest(operand) for operand in operands)
        for first, second, third in ((a, b, c), (a, c, b), (b, c, a)):
            if (difference := self.facts.reduced(first ^ second)) <= ONE:
                return third if difference else min(first, second, key=len), None
        # The majority is a ^ (a ^ b)(a ^ c). So two majorities whose operands have the same three
        # differences, negated or not, differ only by a parity, and can share one cell.
        differences = (a ^ b) - ONE, (a ^ c) - ONE, (b ^ c) - ONE
        key = frozenset((a, b, c) if self._verbatim else differences)
        cell_bit = self.add(Cell(0, "majority", (a, b, c)), key)
        cell = self._known[key]
        x, y, z = cell.operands  # these are not a, b and c if the cell was there already
        correction = _linear_part(a ^ b, a ^ c, base=(x ^ y, x ^ z))
        return cell_bit ^ x ^ correction ^ a, cell.signal

    def all(self, bits: Iterable[Parity]) -> Conjunction:
        """Return the AND of some bits, without those that the facts and the others imply."""
        lightened = [self.facts.lightest(bit) for bit in bits]
        with self.facts.for_now():
            kept = [bit for bit in lightened if self.facts.add(bit)]
            kept = [ZERO] if self.facts.contradictory else kept or [ONE]
        # Take two or three bits from the front of a queue, and put their AND at the back.
        waiting, steps = deque(kept), []
        while len(waiting) > 1:
            operands = tuple(waiting.popleft() for _ in range(min(len(waiting), 2 + self.triples)))
            if len(operands) == 3:
                result = self.add(Cell(0, "and", operands))
                steps.append(Inference(operands, result, max(result)))
            else:
                steps.append(Inference(operands, *self.majority(*operands, ZERO)))
            waiting.append(steps[-1].result)
        return Conjunction(kept, steps, waiting[0])

    def factors(self, bit: Parity) -> Sequence[Parity]:
        """Return two or three bits whose AND equals `bit`, or nothing if none are found.

        Only the cell of the highest-numbered signal in `bit` is examined.
        """
        cell = self.cells.get(max(bit | ONE))
        if cell is None or cell.kind == "rotation":
            return ()
        shift = bit ^ signal(cell.signal)
        if cell.kind == "and":
            return () if shift else cell.operands
        # Any three of these four have the same majority, and an XOR passes through a majority. So
        # if one of them is 0, the bit is the AND of any two others.
        a, b, c = cell.operands
        corners = [corner ^ shift for corner in (a, b, c, a ^ b ^ c ^ ONE)]
        return [corner for corner in corners if corner][:2] if ZERO in corners else ()

    def conjuncts(self, bit: Parity) -> list[Parity]:
        """Return bits whose AND is this one, and which have no factors themselves."""
        return conjuncts([bit], lambda part: self.factors(part) or None)

    def assume(self, bit: Parity) -> list[Parity]:
        """Add a bit to the facts, and return those of its conjuncts that were not known to be 1."""
        news = []
        for part in self.conjuncts(bit):
            lightened = self.facts.lightest(part)
            if self.facts.add(part):
                news.append(lightened)
        return news


def _linear_part(first: Parity, second: Parity, base: tuple[Parity, Parity]) -> Parity:
    """Return the parity by which `first` AND `second` differs from u AND v, for `base` = (u, v).

    The two factors must be different ones of u, v and u XOR v, each negated or not. The parity is
    read off the three points at which u AND v is 0.
    """
    at_origin, at_u, at_v = (
        _at(first, base, point) & _at(second, base, point) for point in ((0, 0), (1, 0), (0, 1))
    )
    u, v = base
    parts = (ONE, at_origin), (u, at_u ^ at_origin), (v, at_v ^ at_origin)
    return xor(part for part, present in parts if present)


def _at(bit: Parity, base: tuple[Parity, Parity], point: tuple[int, int]) -> int:
    """Return the value of `bit` where the two parities of `base` have the values in `point`.

    `bit` must be one of those two, or their XOR, or the negation of one of these three.
    """
    u, v = base
    known = {u: point[0], v: point[1], u ^ v: point[0] ^ point[1]}
    return known[bit] if bit in known else 1 - known[bit ^ ONE]
