"""Checks of circuits with several outputs: values, phases (the global one too) and ancillas.

`check_outputs` is for an oracle with the inputs x and the output qubits b. Between Hadamards on b
it must be the sign (-1)^(b·f(x)), and a simulation compares the two. `check_permutation` is for a
circuit that turns x into f(x) in place, and `check_loading` for one that loads a table's entry.

All three serve `synthesis/outputs/`. They hand the simulator many basis states at once as
*columns*: bit r of column q is qubit q in state number r. It returns each state's amplitude on the
state that it should end in, and `wrong_rows` lists those where that is not the expected 1 or -1.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import reduce
from operator import and_, xor

import numpy as np
from qiskit import QuantumCircuit

from groverkit.formats.integer_tables import MAX_INDEX_BITS
from groverkit.logic import MultiOutput, bits
from groverkit.logic.function import describe
from groverkit.support.words import plural
from groverkit.verification.check import is_exhaustive
from groverkit.verification.samples import telling_inputs
from groverkit.verification.simulation.product_states import Entangled
from groverkit.verification.simulation.simulator import Simulator, wrong_rows
from groverkit.verification.verdict import Coverage, Verification

_RANDOM_OUTPUTS = 6  # values of b in a sample, beside none, all and each single output
_CHUNK_BITS = 16  # about 2^16 pairs of x and b are simulated together


def check_outputs(circuit: QuantumCircuit, function: MultiOutput, kind: str) -> Verification:
    """Check an oracle with several outputs, on every x and b if that is within reach.

    The "boolean" `kind` XORs f(x) into b, and the "phase" kind gives the sign (-1)^(b·f(x)). If
    there are too many pairs, only some values of b are tried, and past `MAX_INDEX_BITS` variables
    only some values of x.
    """
    n, m = function.num_vars, len(function.outputs)
    simulator = Simulator(circuit, range(n, n + m) if kind == "boolean" else ())
    if n <= MAX_INDEX_BITS:
        inputs: Sequence[int] = range(1 << n)
    else:
        inputs = sorted({x for output in function.outputs for x in telling_inputs(output)})
    exhaustive = is_exhaustive(circuit, n + m) and n <= MAX_INDEX_BITS
    rng = random.Random(m)
    drawn = (rng.getrandbits(m) for _ in range(_RANDOM_OUTPUTS))
    some = sorted({0, (1 << m) - 1, *(1 << j for j in range(m)), *drawn})
    outputs = range(1 << m) if exhaustive else some
    method: Coverage = "exhaustive" if exhaustive else "sample"
    tried = len(inputs) * len(outputs)
    if fault := _first_fault(simulator, function, inputs, outputs):
        x, b = fault
        message = f"wrong at {describe(function.variables, x)} with b={b:0{m}b}"
        return Verification(
            ok=False, method=method, inputs=tried, message=message, counterexample=f"{x:0{n}b}"
        )
    which = "all" if n <= MAX_INDEX_BITS else "a sample of"
    each = f"{'all ' if exhaustive else ''}{len(outputs):,} values of b"
    message = f"on {which} {len(inputs):,} values of x, with {each}"
    if n > MAX_INDEX_BITS:
        message += _unvaried(function, inputs)
    return Verification(ok=True, method=method, inputs=tried, message=message)


def _unvaried(function: MultiOutput, inputs: Sequence[int]) -> str:
    """Return a remark if some outputs have the same value on the whole sample, or else nothing."""
    columns, every = bits.transposed(inputs, function.num_vars), (1 << len(inputs)) - 1
    values = [output.evaluate(columns, every) for output in function.outputs]
    remarks = [
        f"{plural(count, 'output')} to {missing}"
        for missing, count in ((1, values.count(0)), (0, values.count(every)))
        if count
    ]
    return f" (no x was found that sets {', or '.join(remarks)})" if remarks else ""


def _first_fault(
    simulator: Simulator, function: MultiOutput, inputs: Sequence[int], outputs: Sequence[int]
) -> tuple[int, int] | None:
    """Return an x and a b on which the circuit is not the sign (-1)^(b·f(x)), or None.

    `inputs` are the values of x to try, and `outputs` those of b. Each batch pairs all the inputs
    with a `group` of values of b, so its row r has the input r % size and the b number r // size.
    """
    size, columns = len(inputs), bits.transposed(inputs, function.num_vars)
    columns += [output.evaluate(columns, (1 << size) - 1) for output in function.outputs]
    step = max(1, (1 << _CHUNK_BITS) // size)
    for start in range(0, len(outputs), step):
        group = outputs[start : start + step]
        # The columns of x and of f(x), once for each b; then those of b, each bit `size` times.
        tiled = [bits.from_array(np.tile(bits.to_array(c, size), len(group))) for c in columns]
        b = [
            bits.from_array(bits.to_array(column, len(group)).repeat(size))
            for column in bits.transposed(group, len(function.outputs))
        ]
        signs = reduce(xor, map(and_, b, tiled[function.num_vars :]))  # b·f(x) modulo 2
        found = simulator.amplitudes(tiled[: function.num_vars] + b, size * len(group))
        wrong = wrong_rows(found, signs)
        if wrong.size:
            return inputs[wrong[0] % size], group[wrong[0] // size]
    return None


def check_permutation(circuit: QuantumCircuit, values: Sequence[int]) -> Verification:
    """Check that a circuit takes each |x> to |`values[x]`>, with no phase."""
    size, n = len(values), len(values).bit_length() - 1
    images = bits.transposed(values, n)
    wrong = wrong_rows(Simulator(circuit).amplitudes(bits.variable_tables(n), size, images))
    if wrong.size:
        x = f"{wrong[0]:0{size.bit_length() - 1}b}"
        return Verification(
            ok=False,
            method="exhaustive",
            inputs=size,
            message=f"wrong at x={wrong[0]}",
            counterexample=x,
        )
    return Verification(
        ok=True, method="exhaustive", inputs=size, message=f"on all {size:,} inputs"
    )


def check_loading(circuit: QuantumCircuit, n: int, columns: Sequence[int]) -> Verification:
    """Check that a circuit takes each |x>|0> to |x>|entry x>, up to a phase that may vary with x.

    The index x has n bits. Bit x of `columns[j]` is bit j of entry x.
    """
    size, index = 1 << n, bits.variable_tables(n)
    try:
        simulator = Simulator(circuit, varied=True)
        found = simulator.amplitudes(index, size, [*index, *columns], only_quickly=True)
    except Entangled:
        return Verification(
            ok=False, method="exhaustive", inputs=size, message="it entangles the value's qubits"
        )
    if (wrong := wrong_rows(abs(found).astype(complex))).size:
        return Verification(
            ok=False, method="exhaustive", inputs=size, message=f"wrong at index {wrong[0]}"
        )
    return Verification(
        ok=True, method="exhaustive", inputs=size, message=f"on all {size:,} indices"
    )
