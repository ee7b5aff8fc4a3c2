"""Diagonal gates as angles on parities of wires. A parity is the XOR of some wires.

A *phase polynomial* gives each parity an angle, and multiplies a basis state by exp(iπ angle) for
each parity that is 1 on it. Any diagonal gate can be written so, and `parity_networks` builds a
circuit from that form. A parity is held as a mask, with bit i for wire i.

Since 2ab = a + b − (a ⊕ b), a CZ is the angle π/2 on a and on b, and −π/2 on a ⊕ b:

>>> sorted(reduced(dict(cube_terms(Cube(0b11, 0)))).items())
[(1, 0.5), (2, 0.5), (3, 1.5)]
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from groverkit.synthesis.algebra.cubes import Cube

Terms = dict[int, float]
"""Maps a mask of wires to the angle, in units of π, applied where their parity is 1.

Mask 0 holds the global phase.
"""


def cube_terms(cube: Cube, angle: float = 1) -> Iterator[tuple[int, float]]:
    """Yield the (mask, angle) pairs that apply the phase exp(iπ angle) where a cube is 1.

    For a cube of d literals, the parity of each nonempty subset of its wires gets ±angle / 2^(d-1).
    The sign is plus if the subset holds an odd number of positive literals.
    """
    support = cube.support
    share = 2 * angle / (1 << support.bit_count())
    yield 0, 0 if cube.positive else angle  # the phase of the state in which all wires are 0
    mask = support
    while mask:
        yield mask, share if (mask & cube.positive).bit_count() & 1 else -share
        mask = (mask - 1) & support  # the next lower subset


def from_units(units: NDArray[np.int64], constant: float) -> Terms:
    """Return the terms for an array of integer angles, and the global phase π `constant`.

    `units[mask]` is the angle on that parity, in units of 2π / len(units). `units[0]` is ignored.
    """
    masks = np.flatnonzero(units % len(units))
    angles = units[masks] * 2 / len(units)
    return reduced({**dict(zip(masks.tolist(), angles.tolist())), 0: constant})


def reduced(terms: Terms) -> Terms:
    """Return the same diagonal gate, with every angle between 0 and 2 and none that is 0.

    The angle π on a parity is a Z on each of its wires. It is written so, which needs no CX gate.
    """
    result: Terms = defaultdict(float)
    for mask, angle in terms.items():
        if angle % 2 == 1:
            # Split off the lowest wire, `mask & -mask`, until only one is left.
            while mask & (mask - 1):
                result[mask & -mask] += 1
                mask &= mask - 1
        result[mask] += angle
    # The remainder of a tiny negative angle rounds to 2.
    return {mask: angle % 2 for mask, angle in result.items() if 0 < angle % 2 < 2}


def is_clifford(angle: float) -> bool:
    """Say whether this angle on the parity of two wires is a CZ and one-qubit gates."""
    return angle % 0.5 == 0
