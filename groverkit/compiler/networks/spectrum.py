"""An oracle's sign flip, in the two forms that can be laid on a device directly.

In goes a truth table, with f(x) at bit x. A *parity* is an XOR of variables, given as a bit mask.
Both forms are read from the table's Walsh spectrum, which has one coefficient for each parity.

`sign_phases` writes the sign as angles on parities, for a parity network (`parity.py`).
`state_phases` does the same for a phase on one basis state, as a diffusion needs. `single_product`
writes the function as one AND of conditions on parities, for an AND tree, if it is one. The table
of a XOR b is the one condition that the parity with the mask 3 has the value 1:

>>> single_product(0b0110, 2)
[(3, 1)]
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.phase_polynomial import from_units

Phases = dict[int, float]
"""The angle, in radians, where each parity of variables is 1."""


@lru_cache(maxsize=256)
def sign_phases(table: int, size: int) -> list[Phases]:
    """Return ways to write (-1)^table[x] as angles on few parities, up to a global phase.

    `size` is the number of variables. The spectrum gives one way. Phases count only modulo 2π, so
    there are others, and a random search at several seeds looks for those with fewer parities. The
    best three are returned, the shortest first, or only the best for more than six variables.
    """
    ways = [from_units(-tables.spectrum(table, size), 0)]
    if size > 2 and table and table.bit_count() % 2 == 0:  # an odd weight needs every parity
        from groverkit.synthesis.algebra.lifts import sparse_terms

        steps = min(5 << size, 1000)
        ways += [sparse_terms(table, size, steps, 64 * k) for k in range(max(1, 10 - size))]
    # A way maps parities to angles in units of π. Parity 0 is the global phase.
    distinct = {frozenset(way) - {0}: way for way in ways}
    fewest = sorted(distinct, key=len)[: 3 if size <= 6 else 1]
    return [{s: math.pi * distinct[key][s] for s in sorted(key)} for key in fewest]


def state_phases(size: int, state: int, angle: float) -> Phases:
    """Return the phase exp(i angle) on one basis state of `size` wires, up to a global phase.

    Write s(x) for the value of the parity s on the input x. The mean over all s of
    (-1)^s(state) (-1)^s(x) is 1 if x is `state`, and 0 otherwise. Since (-1)^s(x) = 1 - 2 s(x),
    each parity gets the angle -2 (-1)^s(state) angle / 2^size. For a CZ, in units of π:

    >>> {s: turn / math.pi for s, turn in state_phases(2, 0b11, math.pi).items()}
    {1: 0.5, 2: 0.5, 3: -0.5}
    """
    turn = angle / (1 << size - 1)
    return {s: turn if (s & state).bit_count() % 2 else -turn for s in range(1, 1 << size)}


def single_product(table: int, size: int) -> list[tuple[int, int]] | None:
    """Write a table of `size` variables as one AND of conditions, or return None if it is none.

    Each condition is a parity and the value that it must have. Such an AND exists exactly if the
    spectrum has one magnitude on a subspace of parities, and is zero elsewhere. The conditions are
    a basis of that subspace, and the signs of their coefficients give the values.

    The reason is that the condition "parity s is v" equals (1 + (-1)^v (-1)^s) / 2. A product of k
    independent ones multiplies out to 2^k terms of one magnitude, one for each XOR of the parities.
    """
    if table.bit_count().bit_count() != 1:  # the number of solutions must be a power of two
        return None
    spectrum = tables.spectrum(table, size)
    support = np.flatnonzero(spectrum)
    if np.any(np.abs(spectrum[support]) != spectrum[0]):
        return None
    # In a sorted subspace, the members at the positions 1, 2, 4, … are a basis.
    basis = [int(support[1 << i]) for i in range(len(support).bit_length() - 1)]
    return [(parity, int(spectrum[parity] < 0)) for parity in basis]
