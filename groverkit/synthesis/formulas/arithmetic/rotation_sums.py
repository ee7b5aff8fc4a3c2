"""The bits of a sum, each read off one qubit that every term turns by its weight.

In goes a *polynomial*, which maps each product of up to two bits to its weight. Out come the bits
of its value, lowest first, as cells of the kind "rotation". `sums.py` makes a `RotationSummer` for
the high bits of a sum, and asks for them in turn. This file only plans each cell, and `lowering.py`
writes the gates. A bit is a set of signals that are XORed. `ONE` is the constant 1, and `bit - ONE`
is a bit without its negation.

**The angles.** Once the lowest k bits are subtracted, the rest of the sum is a multiple of 2^k. A
qubit in |+> that is turned by π · rest / 2^k ends in |+> or |->, and a Hadamard then shows bit k.
A product is rewritten as parities first, by 2ab = a + b - (a XOR b).

**The route.** A qubit that CX gates have flipped by a parity turns the other way where that parity
is 1. So a plain phase gate on it turns it by an angle that depends on the parity. The circuit
follows a *route* that has a *stop* with such a gate at each parity of the sum. A step from p to q
flips the qubit by p XOR q, with one CX for each wire that this is spread over.

**The row.** To keep steps short, the bits are laid in a *row*, and the wires are made to hold the
XORs of neighbours, which are the cell's *shortcuts*. A step to a neighbour is then one CX.

Take 3a + 5b + 6c. Bit 0 is a XOR b, and needs no cell. The rest is 3a + 5b + 6c - (a XOR b), and
for bit 1 each unit of it turns the qubit by π/2. The cell counts in units of π/4, modulo 8:

>>> a, b, c = (frozenset({number}) for number in (1, 2, 3))
>>> network = Network(3, triples=False)
>>> summer = RotationSummer(network, {(a,): 3, (b,): 5, (c,): 6}, width=4, work=0)
>>> summer.bit(0, assuming=False) == a ^ b
True
>>> (signal,) = summer.bit(1, assuming=False)
>>> cell = network.cells[signal]
>>> cell.operands == (a ^ b, ONE, a, b, c), cell.weights, cell.shortcuts == (b ^ c, a ^ b)
(True, (6, 0, 6, 2, 4), True)

For a = 1 and b = c = 0, the turns add up to 6 + 6 units, or 3π. So bit 1 is set, as it is in 3.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count, groupby, pairwise

from groverkit.synthesis.constructions.parity_networks import tour
from groverkit.synthesis.formulas.arithmetic import polynomials
from groverkit.synthesis.formulas.arithmetic.network import Cell, Network
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity, xor
from groverkit.synthesis.formulas.arithmetic.polynomials import Polynomial, add

MAX_WIDTH = 24  # bits; the angles of wider sums would drown in rounding
_LONG_XOR = 3  # a bit that is an XOR of more signals than this may be worth a wire of its own

_Stop = tuple[int, int]
"""A stop of a route: the places in the row of the two bits whose XOR it is, the lower one first.

The sum's operands have the places from 1 up, and the bits found so far those from -1 down. Place 0
has no bit, so (0, 3) is the third operand alone, and (0, 0) is the constant.
"""


class RotationSummer:
    """Finds the bits of a polynomial in turn. Those below the first asked for must be 0.

    `left` is the polynomial minus the bits found so far. The sum has `width` bits, its cells are
    added to `network`, and `work` sizes the search for short routes.
    """

    def __init__(self, network: Network, polynomial: Polynomial, width: int, work: float) -> None:
        self.network, self.left, self.width, self.work = network, dict(polynomial), width, work
        # Sort by the lowest set bit of the weight. A term with the weight 8 has no part in the
        # bits 0 to 2, so with it at the far end of the row, their routes stop early.
        by_column = sorted(polynomial.items(), key=lambda term: term[1] & -term[1])
        row = dict.fromkeys(bit - ONE for bits, _ in by_column for bit in bits)
        self.row = list(row)
        self.lower: list[Parity] = []  # the bits found so far, the newest nearest to place 0
        self.assumed: list[Parity] = []  # found bits that are taken to be 0; they lie beyond those

    def bit(self, position: int, assuming: bool) -> Parity:
        """Return bit number `position` of the sum, and subtract it from what is left of the sum.

        Positions must be asked for in rising order. `assuming` says that the caller will take the
        bit to be 0 from now on, as a test for 0 does.
        """
        # The qubit turns by π · left / 2^position, so a weight of `scale` is a whole turn, and its
        # multiples do not count. `lightest` simplifies a bit by the conditions known to hold.
        scale, lightest = 2 << position, self.network.facts.lightest
        counting = {bits: w for bits, w in self.left.items() if w % scale}
        # Writing products as parities doubles all weights. From here on, `scale` is a turn by π.
        linear = polynomials.doubled_linear(polynomials.substituted(counting, lightest))
        weights = {
            xor(bits) or ONE: w % (2 * scale) for bits, w in linear.items() if w % (2 * scale)
        }
        if all(weight == scale for weight in weights.values()):
            # Each term turns by exactly π, so the bit is a plain XOR and needs no cell. A long one
            # is still copied onto a wire if several higher bits will have to step to it.
            bit = xor(weights)
            if not assuming and len(bit) > _LONG_XOR and position + 2 < self.width:
                bit = self.network.add(Cell(0, "rotation", (ONE, bit), (0, 1)))
        else:
            if assuming and not self.lower and all(len(bits) < 2 for bits in self.left):
                # Place -1 is free, and moving the first operand there saves a shortcut.
                self.lower, self.row = self.row[:1], self.row[1:]
            bit = self.network.add(self._cell(counting, weights, scale))
        add(self.left, [bit], -(1 << position))
        (self.assumed if assuming else self.lower).insert(0, bit - ONE)
        return bit

    def _cell(self, polynomial: Polynomial, weights: dict[Parity, int], scale: int) -> Cell:
        """Return the cell that turns its qubit by π · weight / `scale` for each parity that is 1.

        `polynomial` is the sum that the `weights` came from, and tells where each parity lies in
        the row. The cell's signal is left as 0, for the network to fill in.
        """
        stops = self._stops(polynomial)
        route = tuple(self._route({stops[bit]: bit for bit in {ONE, *weights}}))
        row = [self.network.facts.lightest(bit) for bit in self.row]
        shortcuts = tuple((a ^ b) - ONE for a, b in pairwise(row))[::-1]
        turns = tuple(weights.get(bit, 0) for bit in route)
        return Cell(0, "rotation", route, turns, scale, shortcuts)

    def _stops(self, polynomial: Polynomial) -> dict[Parity, _Stop]:
        """Return the stop of each bit in a polynomial, and of the XOR of each product's factors."""
        places = dict(zip(self.lower + self.assumed, count(-1, -1))) | dict(zip(self.row, count(1)))
        stops = {ONE: (0, 0)}
        for bits in polynomial:
            # The product's factors, at most two, with their places. Each is a stop, paired with
            # place 0, and their XOR is the stop that reaches from one to the other.
            ends = {self.network.facts.lightest(bit) - ONE: places[bit - ONE] for bit in bits}
            for end, place in ends.items():
                stops.setdefault(end, (min(0, place), max(0, place)))
            stops.setdefault(
                xor(ends), (min(ends.values(), default=0), max(ends.values(), default=0))
            )
        return stops

    def _route(self, stops: dict[_Stop, Parity]) -> list[Parity]:
        """Return the parities in an order with short steps.

        If each stop is a single bit, the route walks along the row. Otherwise it is the shorter of
        a fixed pattern (`_snake`) and a travelling salesman's route (`_open_tour`).
        """
        if all(0 in stop for stop in stops):
            return [stops[stop] for stop in sorted(stops, key=sum)]
        route = min(self._snake(stops), self._open_tour(stops), key=self._length)
        return [stops[stop] for stop in route]

    def _snake(self, stops: Iterable[_Stop]) -> list[_Stop]:
        """Return the stops in lines that share their first place, every other line backwards.

        For example: (0, 1), (0, 2), (0, 3), then (1, 3), (1, 2), then (2, 3). Stops whose first
        place is negative join the line of place 0.
        """
        lines = [list(line) for _, line in groupby(sorted(stops), key=lambda stop: max(stop[0], 0))]
        return [stop for k, line in enumerate(lines) for stop in (line[::-1] if k % 2 else line)]

    def _open_tour(self, stops: Iterable[_Stop]) -> list[_Stop]:
        """Return the stops along a short ring. A route need not close, so its longest step goes."""
        masks = {self._mask(stop): stop for stop in stops}
        ring = [
            masks[mask] for mask in tour(masks, self.work / 4, 0, closed=False) if mask in masks
        ]
        cut = max(range(len(ring)), key=lambda k: self._length([ring[k - 1], ring[k]]))
        return ring[cut:] + ring[:cut]

    def _mask(self, stop: _Stop) -> int:
        """Return a mask of the gaps between a stop's two places. Each gap is one shortcut.

        In the row a, b, c, the stop a XOR c has two gaps, since it is (a XOR b) XOR (b XOR c).
        """
        lowest = -len(self.lower + self.assumed)
        return (1 << stop[1] - lowest) - (1 << stop[0] - lowest)

    def _length(self, route: Sequence[_Stop]) -> int:
        """Return the CX gates of a route: one for each shortcut that a step adds or removes."""
        return sum((self._mask(a) ^ self._mask(b)).bit_count() for a, b in pairwise(route))
