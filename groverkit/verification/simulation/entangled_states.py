"""Simulation of basis inputs through circuits that entangle them on the way.

These are the slow ways, for the inputs that `product_states.py` gives up. `sparse` follows one
input as a dictionary of its nonzero amplitudes, at any width. `dense` follows all inputs in one
state vector, up to `MAX_DENSE_QUBITS`.

Gates are CX, CZ, or a one-qubit `matrix` of four numbers, row by row. A state's *image* is the
basis state that it should end in.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from groverkit.verification.simulation.flatten import FlatGate
from groverkit.verification.simulation.links import adjoint

MAX_DENSE_QUBITS = 22
_NOISE = 1e-9  # what rounding may leave outside the images, after a whole circuit
_CANCELLED = 1e-12  # an amplitude below this is dropped


def sparse(
    steps: Sequence[FlatGate], state: int, budget: int
) -> tuple[dict[int, complex] | None, int]:
    """Run the gates `steps` on one basis state, and return the final state and the work used.

    Bit q of `state` is qubit q. The final state maps basis states to their nonzero amplitudes. Each
    gate costs one unit of work for each such amplitude. If the run is given up because the work
    exceeds `budget`, the final state is None.
    """
    terms, work = {state: 1 + 0j}, 0
    for name, target, control, matrix in steps:
        bit, work = 1 << target, work + len(terms)
        if name == "cx":
            terms = {s ^ bit if s >> control & 1 else s: a for s, a in terms.items()}
        elif name == "cz":
            terms = {s: -a if s & bit and s >> control & 1 else a for s, a in terms.items()}
        elif not matrix[1]:  # a diagonal gate
            terms = {s: a * matrix[3 if s & bit else 0] for s, a in terms.items()}
        else:
            sums: dict[int, complex] = defaultdict(complex)
            for s, a in terms.items():
                column = s >> target & 1
                sums[s & ~bit] += matrix[column] * a
                sums[s | bit] += matrix[2 + column] * a
            terms = {s: a for s, a in sums.items() if abs(a) > _CANCELLED}
            if work > budget:
                return None, work
    return terms, work


def overlap(terms: dict[int, complex], image: int) -> complex:
    """Return the amplitude of the basis state `image` in the state `terms`, stressing any error.

    `terms` maps basis states to amplitudes. If the part outside `image` has the norm ε, the result
    is multiplied by 1 - ε. Otherwise a small error would show only as ε².
    """
    astray = math.sqrt(sum(abs(a) ** 2 for state, a in terms.items() if state != image))
    return terms.get(image, 0j) * (1 - astray)


def dense(
    steps: Sequence[FlatGate], states: Sequence[int], images: Sequence[int], n: int
) -> NDArray[np.complex128]:
    """Run `steps` on n qubits, and return each basis state's amplitude on its expected output.

    `states[k]` should end as `images[k]`; in both, bit q is qubit q. All states are run at once, as
    one superposition with unequal random weights. The results are therefore true amplitudes only if
    every state ends as expected. Otherwise, those that do not get a modulus other than 1.
    """
    rng, size = np.random.default_rng(0), len(states)
    vector = np.zeros(1 << n, complex)
    vector[states] = weights = (1 + rng.random(size)) * np.exp(2j * np.pi * rng.random(size))
    found: NDArray[np.complex128] = _evolved(steps, vector, n)[images] / weights
    vector[images] = 0
    # Amplitude outside the images shows a fault. If `found` hardly shows it, run that part
    # backwards to see which states it came from, and lower their results.
    if (astray := float(abs(vector).max())) > _NOISE and abs(abs(found) - 1).max() < astray:
        undone = [step._replace(matrix=adjoint(step.matrix)) for step in reversed(steps)]
        found *= 1 - abs(_evolved(undone, vector, n)[states] / weights) ** 0.5
    return found


def _evolved(
    steps: Sequence[FlatGate], vector: NDArray[np.complex128], n: int
) -> NDArray[np.complex128]:
    """Apply gates to a state vector of n qubits in place, and return it.

    Qubit q is axis n - 1 - q of the tensor. `zero` and `one` are views of the amplitudes with the
    target at 0 and at 1, and with the control, if there is one, at 1.
    """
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
        if name == "cx":
            zero[...], one[...] = one, zero.copy()
        elif not matrix[1]:  # a diagonal gate
            zero *= matrix[0]
            one *= matrix[3]
        else:
            zero[...], one[...] = (
                matrix[0] * zero + matrix[1] * one,
                matrix[2] * zero + matrix[3] * one,
            )
    return vector
