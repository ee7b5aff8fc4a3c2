"""The bits of a sum, each read off one qubit that every term turns by its weight.

In goes a polynomial, and out come its bits, lowest first, as cells of the kind "rotation". Take
3a + 5b + 6c. Its lowest bit is a XOR b. With that bit taken off, the rest is even, so a qubit in
|+> that is turned by π/2 times the rest ends in |+> or |->. A Hadamard then shows the second bit.

A qubit that was flipped by a parity turns the other way where that parity is 1. So the circuit
follows a *route* from one parity to the next, with CX gates for each step and a turn at each stop.
It may start and end anywhere. The bits are laid in a *row*. If the wires hold the XORs of
neighbours in that row, which are the cell's *shortcuts*, a step to a neighbour is one CX.

`sums.py` makes a `RotationSummer` for the high bits of a sum, and asks for them in turn. This file
only plans each cell's route and angles, and `lowering.py` writes the gates. A polynomial maps each
product of up to two bits to its weight. A product ab takes three stops, since 2ab = a + b - (a XOR
b). A bit is a set of signals that are XORed, and `bit - ONE` is that bit without its negation.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, groupby, pairwise

from groverkit.synthesis.constructions.parity_networks import tour
from groverkit.synthesis.formulas.arithmetic import polynomials
from groverkit.synthesis.formulas.arithmetic.network import Cell, Network
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity, xor
from groverkit.synthesis.formulas.arithmetic.polynomials import Polynomial, add

MAX_WIDTH = 24  # bits; the angles of wider sums would drown in rounding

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
        # Bits that count only in high columns come last, so that low routes stop early.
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
        # The qubit turns by π times `left` / 2^position. Whole turns do not count, and the weights
        # are doubled to get rid of products. `lightest` simplifies a bit by the conditions known to
        # hold.
        scale, lightest = 2 << position, self.network.facts.lightest
        counting = {bits: w for bits, w in self.left.items() if w % scale}
        linear = polynomials.doubled_linear(polynomials.substituted(counting, lightest))
        weights = {
            xor(bits) or ONE: w % (2 * scale) for bits, w in linear.items() if w % (2 * scale)
        }
        if all(weight == scale for weight in weights.values()):
            # Each term turns by exactly π, so the bit is a plain XOR and needs no cell. A long one
            # is still copied onto a wire if several higher bits will have to step to it.
            bit = xor(weights)
            if not assuming and len(bit) > 3 and position + 2 < self.width:
                bit = self.network.add(Cell(0, "rotation", (ONE, bit), (0, 1)))
        else:
            if assuming and not self.lower and all(len(bits) < 2 for bits in self.left):
                # Place -1 is free, and moving the first operand there saves a shortcut.
                self.lower, self.row = self.row[:1], self.row[1:]
            stops = self._stops(counting)
            route = tuple(self._route({stops[bit]: bit for bit in {ONE, *weights}}))
            row = [lightest(bit) for bit in self.row]
            shortcuts = tuple((a ^ b) - ONE for a, b in pairwise(row))[::-1]
            turns = tuple(weights.get(bit, 0) for bit in route)
            bit = self.network.add(Cell(0, "rotation", route, turns, scale, shortcuts))
        add(self.left, [bit], -(1 << position))
        (self.assumed if assuming else self.lower).insert(0, bit - ONE)
        return bit

    def _stops(self, polynomial: Polynomial) -> dict[Parity, _Stop]:
        """Return the stop of each bit in a polynomial, and of the XOR of each product's factors."""
        places = dict(zip(self.lower + self.assumed, count(-1, -1))) | dict(zip(self.row, count(1)))
        stops = {ONE: (0, 0)}
        for bits in polynomial:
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
        two. One snakes through the stops, sorted by their first place. The other is a travelling
        salesman's `tour`, cut open at its longest step.
        """
        if all(0 in stop for stop in stops):
            return [stops[stop] for stop in sorted(stops, key=sum)]
        lines = [list(line) for _, line in groupby(sorted(stops), key=lambda stop: max(stop[0], 0))]
        routes = [[stop for k, line in enumerate(lines) for stop in line[:: (-1) ** k]]]
        masks = {self._mask(stop): stop for stop in stops}
        ring = [
            masks[mask] for mask in tour(masks, self.work / 4, 0, closed=False) if mask in masks
        ]
        cut = max(range(len(ring)), key=lambda k: self._length([ring[k - 1], ring[k]]))
        routes.append(ring[cut:] + ring[:cut])
        return [stops[stop] for stop in min(routes, key=self._length)]

    def _mask(self, stop: _Stop) -> int:
        """Return a mask of the gaps between a stop's two places. Each gap is one shortcut."""
        lowest = -len(self.lower + self.assumed)
        return (1 << stop[1] - lowest) - (1 << stop[0] - lowest)

    def _length(self, route: Sequence[_Stop]) -> int:
        """Return the CX gates of a route: one for each shortcut that a step adds or removes."""
        return sum((self._mask(a) ^ self._mask(b)).bit_count() for a, b in pairwise(route))
