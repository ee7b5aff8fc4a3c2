"""The Pauli gates X, Y and Z as the numbers 2, 3 and 1, with 0 for the identity.

Up to a phase, the product of two Paulis is then the XOR of their numbers: X ^ Z is Y. Such a number
is called an `axis`. Synthesis uses this to add up the Paulis that act on one target. The angle of a
phase gate `p` is in units of π, so 0.5 gives S and 1 gives Z.
"""

from __future__ import annotations

from groverkit.gates.gate_list import Gates, conjugated, cx, cz, h, p, x

Z, X, Y = 1, 2, 3


def pauli(axis: int, target: int, control: int = -1) -> Gates:
    """Return the Pauli gate `axis` on `target`, or no gates for 0. A `control` of -1 is none.

    For the axis Y the gates are S, X and S† in that order, which make -Y. Under a control, that
    sign is a Z on the control.
    """
    if axis == Y:
        return conjugated([p(target, 0.5)], pauli(X, target, control))
    if axis == X:
        return [x(target) if control < 0 else cx(control, target)]
    if not axis:
        return []
    return [p(target, 1) if control < 0 else cz(control, target)]


def exchanging(axis: int, target: int) -> Gates:
    """Return a change of basis on `target` that swaps the Pauli `axis` with Y, up to signs.

    Apply these gates, then a Pauli gate, then their inverse. If that Pauli gate is `axis`, the
    whole acts as Y, and the other way round. The third Pauli gate keeps its axis.
    """
    return {X: [p(target, 0.5)], Y: [], Z: [h(target), p(target, 0.5), h(target)]}[axis]


def exchanged(value: int, axis: int) -> int:
    """Return the Pauli that `value` becomes under `exchanging(axis)`, ignoring its sign.

    >>> [exchanged(value, X) for value in (X, Y, Z)] == [Y, X, Z]
    True
    """
    return Y if value == axis else axis if value == Y else value
