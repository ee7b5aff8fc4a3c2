"""Simulation of basis inputs that stay unentangled, each in a state of its own.

A multiplexed rotation puts its target in another state for almost every input, which is the slow
case of `product_states`. So here each wire holds an array: one state for each input.

The array has two rows, the amplitudes of |0> and of |1>, and an entry in each row for every input.
A CX or CZ can be followed only if it entangles nothing. That is so if its control is |0> or |1> on
every input, or if its target is on every input an eigenstate of the gate's X or Z. In the second
case the gate acts as a Z on the control, on the inputs where the eigenvalue is -1.

`simulator.py` uses this for circuits that load a table's entry by rotations. A multiplexed rotation
is one whose angle depends on the value of its control qubits.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from groverkit.logic import bits
from groverkit.verification.simulation.flatten import FlatGate
from groverkit.verification.simulation.product_states import Entangled

_NOISE = 1e-9


def amplitudes(
    steps: Sequence[FlatGate], columns: Sequence[int], images: Sequence[int], size: int
) -> NDArray[np.complex128]:
    """Run gates on many basis inputs, and return each one's amplitude on its expected output.

    `steps` are the circuit's gates, and `size` is the number of inputs. `columns` and `images` have
    one integer for each wire. Bit r of `columns[q]` is the bit that wire q starts with in input
    number r, and bit r of `images[q]` is the bit that it should end with.

    The amplitude is reported as 0 if any wire ends with more than rounding noise on the wrong bit.
    `Entangled` is raised at a CX or CZ that cannot be followed, as described at the top of the
    file.
    """
    wires = [_basis(column, size) for column in columns]
    known: dict[tuple[int, str], NDArray[np.bool_] | None] = {}

    def minus_one(wire: int, axis: str) -> NDArray[np.bool_] | None:
        """Return, for each input, whether a wire is |1> (for `axis` "z") or |-> (for "x").

        Return None if on some input the wire is neither that state nor the one orthogonal to it.
        Phases are ignored. The answer is kept until a gate changes the wire.
        """
        if (wire, axis) not in known:
            zero, one = wires[wire]
            plus, minus = map(abs, (zero, one) if axis == "z" else (zero + one, zero - one))
            known[wire, axis] = minus > plus if np.minimum(plus, minus).max() < _NOISE else None
        return known[wire, axis]

    for name, target, control, matrix in steps:
        if control < 0:
            wires[target] = np.array(matrix).reshape(2, 2) @ wires[target]
        else:
            # `axis` is the Pauli of "cx" or "cz", and `where` says on which inputs it applies.
            axis, where = name[1], minus_one(control, "z")
            if where is None:
                # The second case: a Z on the control.
                target, axis, where = control, "z", minus_one(target, axis)
            if where is None:
                raise Entangled
            if axis == "x":
                wires[target] = np.where(where, wires[target][::-1], wires[target])
            else:
                wires[target][1] *= 1 - 2 * where.view(np.int8)  # -1 where it applies, and else 1
        known.pop((target, "z"), None)
        known.pop((target, "x"), None)
    result = np.ones(size, np.complex128)
    for wire, image in zip(wires, images):
        result *= (wire * _basis(image, size)).sum(axis=0)
        result[abs(wire * _basis(image, size)[::-1]).sum(axis=0) > _NOISE] = 0
    return result


def _basis(column: int, size: int) -> NDArray[np.complex128]:
    """Return the array of a wire that is |1> on the inputs set in `column`, and otherwise |0>."""
    ones = bits.to_array(column, size)
    return np.array([~ones, ones], np.complex128)
