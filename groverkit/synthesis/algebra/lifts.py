"""Ways to write a diagonal gate with angles on fewer parities.

In go the angles that the Walsh transform gives, one for each parity. Out come other angles for the
same diagonal gate, with more of them 0, so that a network has fewer parities to visit.

A phase counts only modulo 2π, so 2π times any product of variables may be added. Take abc ⊕ abd.
With the angle π on both products, the parities a, b and a ⊕ b each get ±π/2. Adding −2π·abd turns
the second angle to −π, and those three terms cancel.

Each such choice of real angles for the same phases is called a *lift*. The parity method of
synthesis and the compiler's parity networks both look for a good one here.

Angles are held as integers, in units of π / 2^(n-1) for n variables. Adding 2π times a product of d
variables changes the angle of every parity within that product by ±2^(n+1-d) units. So it flips bit
n + 1 − d of those angles, and leaves their lower bits alone. The patterns of flips that can be made
in one bit form a Reed-Muller code (Amy and Mosca, arXiv:1601.07363).

`thinned` therefore works from the lowest bit up. `decoding.lightest` chooses the products that
clear the lowest bit of as many angles as it can, then the next bit among the angles that may still
become 0, and so on.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from groverkit.logic.bits import from_array, set_bits, to_array
from groverkit.support.jit import Ints
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.decoding import lightest
from groverkit.synthesis.algebra.phase_polynomial import Terms, from_units


def sparse_terms(table: int, n: int, steps: int, seed: int) -> Terms:
    """Return angles on few parities for the sign (-1)^f, given the table of f on n variables.

    `steps` is the length of each random search, and `seed` fixes its choices.
    """
    return from_units(thinned(-tables.spectrum(table, n), steps, seed)[0], table & 1)


def thinned(units: Ints, steps: int, seed: int, rows: Sequence[Ints] = ()) -> tuple[Ints, Ints]:
    """Return the angles of the same diagonal gate, with more of them 0.

    `units[mask]` is the angle on the parity of the variables in `mask`, in units of π / 2^(n-1).
    `steps` and `seed` are for the search on each bit.

    Each of the optional `rows` is another array of angles, of which any multiple may be added. The
    caller takes that back with a gate of its own, so a row that is used counts as one more angle.
    The second result holds the multiple of each row.
    """
    size, n = len(units), len(units).bit_length() - 1
    degrees = np.bitwise_count(np.arange(size)).astype(np.int64)
    # An angle is alive while it is worth clearing and can still be cleared: its parity has two or
    # more variables, so it takes a two-qubit gate, and all its bits so far are 0.
    units, alive, multiples = units.copy(), degrees > 1, np.zeros(len(rows), np.int64)
    # A row's own bit, after those of the angles, shows whether the decoder has used it.
    tagged_rows = [from_array(row & 1 == 1) | 1 << (size + k) for k, row in enumerate(rows)]
    for bit in range(n - 1):
        # `word` has this bit of every angle, and `code` the ways in which it may be changed.
        word, code = from_array(units >> bit & 1 == 1), [*tagged_rows, *_reed_muller(n, bit)]
        if code and word & from_array(alive):
            counted = from_array(np.concatenate([alive, multiples == 0]))
            change = word ^ lightest(word, code, counted, steps, seed + bit)
            # Add the rows that the decoder has used, and take their share out of `change`.
            for k in set_bits(change >> size):
                change ^= tagged_rows[k]
                units += rows[k] << bit
                multiples[k] += 1 << bit
            # The rest of `change` comes from products. Find which, and add their angles in full: a
            # parity gets one share from each chosen product that holds it, with a sign that
            # alternates with its number of variables.
            chosen = _superset_sums(to_array(change, size).astype(np.int64)) & 1
            units += _superset_sums(chosen) * (1 - 2 * (degrees & 1)) << bit
        alive &= units >> bit & 1 == 0
    return units, multiples


@cache
def _reed_muller(n: int, bit: int) -> tuple[int, ...]:
    """For each product that can flip this bit of some angles, return the set of those angles.

    They belong to the parities within the product. A set is an integer with a bit for each parity.
    """
    masks = (mask for mask in range(1 << n) if mask.bit_count() > n - bit)
    return tuple(tables.product(n, 0, ~mask) for mask in masks)


def _superset_sums(values: Ints) -> Ints:
    """Add to the value of each mask, in place, those of all masks that hold it."""
    half = 1
    while half < len(values):
        pairs = values.reshape(-1, 2, half)
        pairs[:, 0] += pairs[:, 1]
        half *= 2
    return values
