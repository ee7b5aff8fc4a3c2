"""The check of a lookup circuit, on every index at once.

A multiplexed rotation puts its target in another state for almost every index, which is the slow
case of `verification.product_states`. So here each wire holds an array: one state for each index.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from groverkit.logic import bits
from groverkit.synthesis.oracle import Verification
from groverkit.synthesis.verification.flatten import steps

_NOISE = 1e-9


def check_loading(circuit: QuantumCircuit, n: int, columns: Sequence[int]) -> Verification:
    """Check that each index of n bits gets its row of `columns`, and the ancillas return to 0."""
    size, index = 1 << n, bits.variable_tables(n)
    padding = [0] * circuit.num_qubits
    wires = [_basis(column, size) for column in [*index, *padding][: len(padding)]]
    known: dict[tuple[int, str], NDArray[np.bool_] | None] = {}

    def minus_one(wire: int, axis: str) -> NDArray[np.bool_] | None:
        """Return where a wire is the -1 eigenstate of a Pauli; None if it is not always one."""
        if (wire, axis) not in known:
            zero, one = wires[wire]
            plus, minus = map(abs, (zero, one) if axis == "z" else (zero + one, zero - one))
            known[wire, axis] = minus > plus if np.minimum(plus, minus).max() < _NOISE else None
        return known[wire, axis]

    for name, target, control, matrix in steps(circuit):
        if control < 0:
            wires[target] = np.array(matrix).reshape(2, 2) @ wires[target]
        else:
            axis, where = name[1], minus_one(control, "z")
            if where is None:
                target, axis, where = control, "z", minus_one(target, axis)
            if where is None:
                return Verification(False, "exhaustive", size, "it entangles the value's qubits")
            if axis == "x":
                wires[target] = np.where(where, wires[target][::-1], wires[target])
            else:
                wires[target][1] *= 1 - 2 * where.view(np.int8)
        known.pop((target, "z"), None)
        known.pop((target, "x"), None)
    for wire, column in zip(wires, [*index, *columns, *padding]):
        wrong = np.flatnonzero(~(abs(wire * _basis(column, size)[::-1]).sum(axis=0) < _NOISE))
        if wrong.size:
            return Verification(False, "exhaustive", size, f"wrong at index {wrong[0]}")
    return Verification(True, "exhaustive", size, f"on all {size:,} indices")


def _basis(column: int, size: int) -> NDArray[np.complex128]:
    ones = bits.to_array(column, size)
    return np.array([~ones, ones], np.complex128)
