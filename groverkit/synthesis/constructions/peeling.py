"""Diagonal gates on five to seven wires, taken apart one wire at a time.

In goes the angle of each basis state, and out come gates. The highest wire is toggled by three
products of the others, so that it passes through its XOR with each subset of them, and it takes a
phase at each. That gives it any rotation that depends on those three products alone. What is left,
with the sign that the toggles leave, is a diagonal gate on the other wires. On four wires any
diagonal gate takes 14 two-qubit gates, so a sign that is left on the first four costs nothing.

For the sign of abcde, the wire e is toggled by d, c and a·b, in 12 gates:

>>> from groverkit.gates.gate_list import cost
>>> walk, rest = peeled(np.arange(32) // 31 * 1.0)
>>> cost(walk), len(rest)
(12, 16)

`peeled` removes one wire, and `chain` repeats that down to four. They serve `cascades.py` and the
peeling method in `tables/`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from groverkit.gates.gate_list import Gates, inverse, p
from groverkit.synthesis.algebra.phase_polynomial import Terms
from groverkit.synthesis.constructions.parity_networks import network
from groverkit.synthesis.constructions.rotations import toggle

Phases = NDArray[np.float64]
"""The angle of each basis state, in units of π."""

CHAIN_COSTS = {5: 26, 6: 42, 7: 64}  # the two-qubit gates of `chain`, by the number of wires
# By the number of wires: the three products, as tuples of wires, that toggle the highest one.
# Peeling the seventh wire leaves the sign x0·x1·x4·(x2 ⊕ x3), which peeling the fifth takes up.
_PRODUCTS = {
    5: ((3,), (2,), (0, 1)),
    6: ((4,), (2, 3), (0, 1)),
    7: ((5,), (3, 4), (2, 0, 1)),
}
_WALK = (0, 1, 0, 2, 0, 1, 0, 2)  # the product that each step toggles by: a Gray code


def chain(phases: Phases) -> Gates:
    """Return the diagonal gate with the angles `phases`, on five to seven wires.

    The gate must be made of phases on the products of the first k wires, for any values of k. Wires
    are peeled off until four are left, and a parity network does the rest.
    """
    gates: Gates = []
    while len(phases) > 16:  # more than four wires
        walk, phases = peeled(phases)
        gates += walk
    return gates + network(terms_of(phases))


def peeled(phases: Phases) -> tuple[Gates, Phases]:
    """Return the gates that act on the highest wire, and the phases left for the other wires.

    Those gates are called the wire's *walk*: it is toggled eight times, by the three products that
    `_PRODUCTS` lists, and takes a phase before each toggle. This only works if the change in
    `phases` from flipping that wire depends, modulo 2, on nothing but those three products.
    """
    target = len(phases).bit_length() - 2
    # `low` and `high` are the phases where the target is 0 and 1, for each state of the other
    # wires.
    products, (low, high) = _PRODUCTS[target + 1], phases.reshape(2, -1)
    rows = np.arange(len(low))
    masks = [sum(1 << wire for wire in product) for product in products]
    # For each such state, the values of the three products as a number from 0 to 7.
    values = sum((rows & mask == mask) << i for i, mask in enumerate(masks))
    # The phase that the target must add for each of those numbers. Its Walsh transform gives the
    # angle to apply while the target holds its XOR with each subset of the products.
    effect = np.zeros(8)
    effect[values] = high - low
    angles = _signs(8) @ effect / 8
    gates: Gates = []
    held = 0  # the subset of the products that is XORed onto the target, as a mask
    for index in _WALK:
        step = toggle(products[index], target)
        gates += [p(target, float(angles[held])), *(inverse(step) if held >> index & 1 else step)]
        held ^= 1 << index
    # A toggle is an X where all its controls are 1, and a Z where all but the first are. X and Z
    # anticommute, so the walk leaves a sign where one of the last two toggles is an X and the
    # other a Z. The toggle by the first product is a plain CX, and leaves none.
    acts_as_x = [rows & mask == mask for mask in masks[1:]]
    acts_as_z = [
        (rows & m == m ^ 1 << c[0]) & (len(c) > 1) for m, c in zip(masks[1:], products[1:])
    ]
    sign = acts_as_x[0] & acts_as_z[1] ^ acts_as_x[1] & acts_as_z[0]
    # Take off what the walk has applied where the target is 0: that sign, and the angle of each
    # subset whose XOR is 1.
    return gates, low - (_signs(8)[values] < 0) @ angles - sign


def terms_of(phases: Phases) -> Terms:
    """Return a diagonal gate as angles on parities, by the Walsh transform of its phases."""
    angles = _signs(len(phases)) @ phases * -2 / len(phases)
    return dict(enumerate(angles.tolist())) | {0: float(phases[0])}


def _signs(size: int) -> Phases:
    """Return the matrix of the Walsh transform: -1 where row & column has odd parity, else 1."""
    rows = np.arange(size)
    signs: Phases = 1 - 2.0 * (np.bitwise_count(rows[:, None] & rows) & 1)
    return signs
