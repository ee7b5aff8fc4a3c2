"""Fewer angles for the parity method, by XORing a product onto one wire for part of the circuit.

A parity network makes a diagonal gate by putting an angle on each of some XORs of wires, and costs
about one CX for each. The angles of a sign flip are the function's *spectrum*. With an odd number
of solutions none of them is 0, so the network has to visit every parity.

A *hold* XORs a product onto one wire for a while. An angle on a parity with that wire then does the
work of several angles on plain parities, which may leave many of those at 0.

For example, a·b·c has an angle on all its seven parities. With a·b held on a clean wire t, it is
t·c, whose only angles are on t, c and t ⊕ c.

`parity/method.py` proposes some holds, and calls `thin_polynomial`. To *thin* is to find other
angles for the same gate, of which more are 0. The result is a `Polynomial`, whose circuit is one
network on the plain wires, and then one more for each hold, between making and undoing it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from groverkit.gates.gate_list import Gates, conjugated
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.algebra.phase_polynomial import Terms, from_units
from groverkit.synthesis.constructions.parity_networks import network
from groverkit.synthesis.constructions.products import toggle_cost
from groverkit.synthesis.tables.esop.tree_gates import toggle_gates


class Hold(NamedTuple):
    """A product that is XORed onto a wire for a while, and the parities that then get angles.

    `cube` is XORed onto `target`, which is a variable or the first clean wire. While it is there,
    angles may go on the XOR of the target with any subset of the wires in the mask `others`.
    """

    cube: Cube
    target: int
    others: int


@dataclass(frozen=True, eq=False)
class Polynomial:
    """A diagonal gate as angles on parities, which is called a phase polynomial.

    `terms` maps each parity of the plain wires, as a mask, to its angle in units of π. `held` pairs
    each hold with the terms that are applied while it is in place.
    """

    terms: Terms
    held: tuple[tuple[Hold, Terms], ...] = ()

    @cached_property
    def parities(self) -> int:
        """The number of terms on two or more wires. Each takes at least about one CX."""
        parts = (self.terms, *(terms for _, terms in self.held))
        return sum(mask.bit_count() > 1 for terms in parts for mask in terms)

    @property
    def toggles(self) -> int:
        """The two-qubit gates that make and undo the holds."""
        return sum(2 * toggle_cost(hold.cube.degree) for hold, _ in self.held)

    def gates(self, work: float, seed: int) -> Gates:
        """Return the circuit. `work` scales the search for its networks."""
        gates = network(self.terms, work, seed)
        for hold, terms in self.held:
            gates += conjugated(toggle_gates(hold.target, hold.cube), network(terms, work, seed))
        return gates


@lru_cache(maxsize=512)
def thin_polynomial(
    table: int, n: int, holds: tuple[Hold, ...], steps: int, seed: int
) -> Polynomial:
    """Return the sign (-1)^f with few terms, under those of the holds that help.

    `table` is the truth table of f on n variables. `steps` and `seed` are for the search in
    `lifts.py`.
    """
    from groverkit.synthesis.algebra.lifts import thinned

    # A *place* is a hold and a parity that includes its target. One angle in a place is equal to
    # several angles on plain parities, which the place's *row* lists, indexed by mask.
    masks = np.arange(1 << n)  # all inputs, and also all plain parities
    rows, places = [], []
    for hold in holds:
        cube_is_true = (masks & hold.cube.support) == hold.cube.positive
        # `tables.walsh` is the Walsh transform of any array, here of (-1)^cube. Call it W. An angle
        # θ on the cube equals the angle θ·W[s] / 2^n on each parity s. For a cube of d literals,
        # W[s] is a multiple of 2^(n+1-d), and that factor is divided out.
        spectrum = tables.walsh(1 - 2 * cube_is_true) >> (n + 1 - hold.cube.degree)
        subsets = masks[(masks & hold.others) == masks]
        for subset in subsets.tolist():
            parity = subset | 1 << hold.target
            places.append((hold, parity))
            # XORing a parity onto the cube shifts its spectrum by that parity's mask. The clean
            # wire, number n, is left out, since it holds nothing but the cube.
            plain_parity = parity & ((1 << n) - 1)
            rows.append(spectrum[masks ^ plain_parity])
    # Add to the plain angles those multiples of the rows that make many of them 0. `units` are the
    # angles that result, in units of 2π / 2^n.
    # `tables.spectrum` is the Walsh transform F of the table's zeros and ones. Since
    # f(x) = f(0) - 2/2^n · Σ F[s]·(parity s of x), the phase π·f has -F[s] such units on s.
    units, multiples = thinned(-tables.spectrum(table, n), steps, seed, rows)
    constant = float(table & 1)  # the global phase: the angle that the input 0 has to get
    held: dict[Hold, Terms] = {}
    # The opposite angle in each row's place takes back what was added.
    for k in np.flatnonzero(multiples).tolist():
        hold, parity = places[k]
        # m times the row, in units of 2π / 2^n, is θ·W / 2^n for θ = π·m / 2^(n-d).
        angle = int(multiples[k]) / (1 << (n - hold.cube.degree))
        held.setdefault(hold, {})[parity] = -angle
        if not hold.cube.positive:  # the cube is true on the input 0, which so gets -angle too
            constant += angle
    return Polynomial(from_units(units, constant), tuple(held.items()))
