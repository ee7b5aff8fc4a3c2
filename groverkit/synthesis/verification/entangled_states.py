"""Simulation of basis inputs through circuits that entangle them on the way."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from groverkit.logic.bits import transposed
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.verification.flatten import Step

MAX_DENSE_QUBITS = 22
_MAX_TERMS = 1 << 14


def amplitudes(steps: Sequence[Step], columns: Sequence[int], size: int) -> NDArray[np.complex128]:
    """Return <s|circuit|s> for each state s if the circuit is diagonal on them all.

    If it is not, the values of the states that it moves have a modulus other than 1.
    """
    states = transposed(columns, size)
    if len(columns) > MAX_DENSE_QUBITS:
        return np.array([_sparse(steps, state) for state in states])
    # One run on a superposition with unequal random weights stands for a run on each of its terms.
    rng = np.random.default_rng(0)
    vector = np.zeros(1 << len(columns), complex)
    vector[states] = (1 + rng.random(size)) * np.exp(2j * np.pi * rng.random(size))
    weights = vector[states]
    return _dense(steps, vector, len(columns))[states] / weights


def _dense(steps: Sequence[Step], vector: NDArray[np.complex128], n: int) -> NDArray[np.complex128]:
    tensor = vector.reshape([2] * n + [1])
    for name, target, control, matrix in steps:
        index: list[int | slice] = [slice(None)] * n
        if control >= 0:
            index[n - 1 - control] = 1
            matrix = (0, 1, 1, 0) if name == "cx" else (1, 0, 0, -1)
        index[n - 1 - target] = 0
        zero = tensor[tuple(index)]
        index[n - 1 - target] = 1
        one = tensor[tuple(index)]
        zero[...], one[...] = matrix[0] * zero + matrix[1] * one, matrix[2] * zero + matrix[3] * one
    return vector


def _sparse(steps: Sequence[Step], state: int) -> complex:
    terms = {state: 1 + 0j}
    for name, target, control, matrix in steps:
        bit = 1 << target
        if name == "cx":
            terms = {s ^ bit if s >> control & 1 else s: a for s, a in terms.items()}
        elif name == "cz":
            terms = {s: -a if s & bit and s >> control & 1 else a for s, a in terms.items()}
        else:
            sums: dict[int, complex] = defaultdict(complex)
            for s, a in terms.items():
                column = s >> target & 1
                sums[s & ~bit] += matrix[column] * a
                sums[s | bit] += matrix[2 + column] * a
            terms = {s: a for s, a in sums.items() if abs(a) > 1e-12}
            if len(terms) > _MAX_TERMS:
                raise GroverkitError(
                    f"Cannot check this circuit: it has over {MAX_DENSE_QUBITS} qubits and spreads "
                    f"one input over more than {_MAX_TERMS:,} states. Check a smaller instance."
                )
    return terms.get(state, 0j)
