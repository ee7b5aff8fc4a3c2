"""Checks of circuits with several outputs: values, phases (the global one too) and ancillas."""

from __future__ import annotations

import cmath
import random
from collections.abc import Sequence
from functools import reduce
from operator import and_, xor
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from groverkit.logic import MultiOutput, bits
from groverkit.logic.function import describe
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.multi.values import MAX_INDEX_BITS
from groverkit.synthesis.oracle import Verification
from groverkit.synthesis.verification import entangled_states, product_states
from groverkit.synthesis.verification.check import TOLERANCE, is_exhaustive
from groverkit.synthesis.verification.flatten import steps
from groverkit.synthesis.verification.samples import telling_inputs

_RANDOM_OUTPUTS = 6
_CHUNK_BITS = 16


def passed(verification: Verification, method: str) -> Verification:
    """Return a check that succeeded, and raise for one that failed."""
    if not verification:
        raise GroverkitError(
            f"The method {method!r} built a wrong circuit ({verification}). This is a fault in "
            "groverkit: please report it."
        )
    return verification


def check_outputs(circuit: QuantumCircuit, function: MultiOutput, kind: str) -> Verification:
    """Check the Boolean or the phase form, on every x and b if that is within reach."""
    n, m = function.num_vars, len(function.outputs)
    if kind == "boolean":
        turn = circuit.copy_empty_like()
        turn.global_phase = 0
        turn.h(range(n, n + m))
        circuit = turn.compose(circuit).compose(turn)
    if n <= MAX_INDEX_BITS:
        inputs: Sequence[int] = range(1 << n)
    else:
        inputs = sorted({x for output in function.outputs for x in telling_inputs(output)})
    exhaustive, rng = is_exhaustive(circuit, n + m) and n <= MAX_INDEX_BITS, random.Random(m)
    drawn = (rng.getrandbits(m) for _ in range(_RANDOM_OUTPUTS))
    some = sorted({0, (1 << m) - 1, *(1 << j for j in range(m)), *drawn})
    outputs = range(1 << m) if exhaustive else some
    method: Literal["exhaustive", "sample"] = "exhaustive" if exhaustive else "sample"
    tried = len(inputs) * len(outputs)
    if fault := _first_fault(circuit, function, inputs, outputs):
        x, b = fault
        message = f"wrong at {describe(function.variables, x)} with b={b:0{m}b}"
        return Verification(False, method, tried, message, f"{x:0{n}b}")
    which = "all" if n <= MAX_INDEX_BITS else "a sample of"
    each = f"{'all ' * exhaustive}{len(outputs):,} values of b"
    return Verification(True, method, tried, f"on {which} {len(inputs):,} values of x, with {each}")


def _first_fault(
    circuit: QuantumCircuit, function: MultiOutput, inputs: Sequence[int], outputs: Sequence[int]
) -> tuple[int, int] | None:
    """Return an x and a b on which the circuit is not the sign (-1)^(b·f(x)), or None."""
    size, columns = len(inputs), bits.transposed(inputs, function.num_vars)
    columns += [output.evaluate(columns, (1 << size) - 1) for output in function.outputs]
    step = max(1, (1 << _CHUNK_BITS) // size)
    for start in range(0, len(outputs), step):
        group = outputs[start : start + step]
        tiled = [bits.from_array(np.tile(bits.to_array(c, size), len(group))) for c in columns]
        b = [
            bits.from_array(bits.to_array(column, len(group)).repeat(size))
            for column in bits.transposed(group, len(function.outputs))
        ]
        signs = reduce(xor, map(and_, b, tiled[function.num_vars :]))
        wrong = wrong_signs(circuit, tiled[: function.num_vars] + b, size * len(group), signs)
        if wrong.size:
            return inputs[wrong[0] % size], group[wrong[0] // size]
    return None


def wrong_signs(
    circuit: QuantumCircuit, columns: Sequence[int], size: int, signs: int
) -> NDArray[np.intp]:
    """Return which of some distinct basis states do not just get the sign in the mask `signs`."""
    arguments = steps(circuit), [*columns, *[0] * (circuit.num_qubits - len(columns))], size
    try:
        found = product_states.amplitudes(*arguments)
    except product_states.Entangled:
        found = entangled_states.amplitudes(*arguments)
    found = found * cmath.exp(1j * float(circuit.global_phase))
    return np.flatnonzero(~(abs(found - np.where(bits.to_array(signs, size), -1, 1)) < TOLERANCE))


def check_permutation(circuit: QuantumCircuit, values: Sequence[int]) -> Verification:
    """Check |x> -> |f(x)> by one run on all inputs, each with its own random weight."""
    rng, size = np.random.default_rng(0), len(values)
    weights = (1 + rng.random(size)) * np.exp(2j * np.pi * rng.random(size))
    start = np.zeros(1 << circuit.num_qubits, complex)
    start[:size] = weights
    found = Statevector(start).evolve(circuit).data[list(values)]
    wrong = np.flatnonzero(~(abs(found - weights) < TOLERANCE))
    if wrong.size:
        x = f"{wrong[0]:0{size.bit_length() - 1}b}"
        return Verification(False, "exhaustive", size, f"wrong at x={wrong[0]}", x)
    return Verification(True, "exhaustive", size, f"on all {size:,} inputs")
