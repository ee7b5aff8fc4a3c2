"""A one-qubit gate as the fewest turns about X, Y and Z, and then a Clifford gate.

In: the four entries of the gate's matrix. Out: turns of at most 45°, and what the Clifford gate
does to the three axes. The gate is read as a rotation of the Bloch sphere, a 3 × 3 matrix. A
Clifford gate only permutes the axes, so its matrix has six zeros, and each turn is chosen to bring
the most zeros.

`paulis.py` calls `split` on every one-qubit gate, since a router must place the turns but can carry
a Clifford gate along for nothing. A small RZ and then H is one turn about Z, and a Clifford gate
that exchanges X and Z:

>>> from qiskit.circuit.library import HGate, RZGate
>>> turns, images = split(tuple((HGate().to_matrix() @ RZGate(0.3).to_matrix()).ravel()))
>>> [("XYZ"[turn.axis], round(turn.angle, 9)) for turn in turns]
[('Z', 0.3)]
>>> ["-" * image.negated + "XYZ"[image.axis] for image in images]
['Z', '-Y', 'X']
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from groverkit.hardware.device import Floats

_TINY = 1e-9
_PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])

_CLIFFORD_ZEROS = 6
_SIMPLE_ANGLE = math.pi / 256  # the angles that oracles are built from are multiples of this


class Turn(NamedTuple):
    """A rotation by `angle` about an `axis`: 0, 1 or 2 for X, Y or Z."""

    axis: int
    angle: float


class AxisImage(NamedTuple):
    """What a Pauli gate after a Clifford gate equals before it: an `axis`, perhaps `negated`."""

    axis: int
    negated: bool


@lru_cache(maxsize=4096)
def split(matrix: tuple[complex, ...]) -> tuple[list[Turn], list[AxisImage]]:
    """Return the turns in order of time, and the images of X, Y and Z under the Clifford gate.

    Fused gates come apart again: two eighth turns give those two, not three odd Euler angles.
    """
    unitary = np.reshape(matrix, (2, 2))
    # The Bloch rotation has the entries Tr(P_i U P_j U†) / 2. Turns are taken off its start until
    # what is left, `rest`, is a Clifford gate.
    rest = np.einsum("iab,bc,jcd,ad->ij", _PAULIS, unitary, _PAULIS, unitary.conj()).real / 2
    turns: list[Turn] = []
    while _zeros(rest) < _CLIFFORD_ZEROS:
        options = [Turn(axis, angle) for axis in (2, 1, 0) for angle in _angles(rest, axis)]
        turns.append(max(options, key=lambda turn: _merit(rest @ _undo(*turn), turn.angle)))
        rest = rest @ _undo(*turns[-1])
    axes = np.abs(rest).argmax(axis=1).tolist()
    return turns, [AxisImage(axis, bool(rest[i, axis] < 0)) for i, axis in enumerate(axes)]


def _angles(rotation: Floats, axis: int) -> list[float]:
    """Return the small first turns about an axis that would clear an entry of the rotation.

    Taking off such a turn rotates, in each row, the two entries (a, b) that belong to the other two
    axes. The angle -atan2(b, a) makes b zero, and each further 90° makes the other one zero. So one
    of these angles is within 45°. At exactly 45° there are two, and both are returned.
    """
    angles = []
    for row in rotation:
        a, b = row[(axis + 1) % 3], row[(axis + 2) % 3]
        if min(abs(a), abs(b)) > _TINY / 2:
            angle = -math.remainder(math.atan2(b, a), math.pi / 2)
            angles += [math.pi / 4, -math.pi / 4] if abs(angle) > math.pi / 4 - 1e-12 else [angle]
    return angles


def _merit(rest: Floats, angle: float) -> tuple[float, ...]:
    """Rank a turn: by the zeros that it leaves, by a simple angle, and by a small remainder."""
    simple = abs(math.remainder(angle, _SIMPLE_ANGLE)) < _TINY
    return _zeros(rest), simple, round(float(np.trace(rest)), 6)


def _zeros(rotation: Floats) -> int:
    return int(np.count_nonzero(np.abs(rotation) < _TINY))


def _undo(axis: int, angle: float) -> Floats:
    """Return the 3 × 3 matrix of the rotation by minus `angle` about an axis."""
    matrix, a, b = np.eye(3), (axis + 1) % 3, (axis + 2) % 3
    matrix[a, a] = matrix[b, b] = math.cos(angle)
    matrix[a, b], matrix[b, a] = math.sin(angle), -math.sin(angle)
    return matrix
