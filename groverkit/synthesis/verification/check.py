"""The one verifier. Every oracle passes through it before a user sees it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from qiskit import QuantumCircuit

from groverkit.logic import BooleanFunction, bits
from groverkit.synthesis.circuits.emit import HADAMARD
from groverkit.synthesis.oracle import Kind, Verification
from groverkit.synthesis.verification import entangled_states, product_states
from groverkit.synthesis.verification.flatten import Step, steps
from groverkit.synthesis.verification.samples import random_inputs, telling_inputs

TOLERANCE = 1e-7
_ALWAYS_EXHAUSTIVE = 16  # variables
_EXHAUSTIVE_WORK = 1 << 31  # inputs times gates
_CHUNK_VARS = 16
_SPARSE_EXHAUSTIVE = 10  # variables, for a circuit that is both wide and entangling


def is_exhaustive(circuit: QuantumCircuit, n: int) -> bool:
    """Say whether trying all values of n qubits is within reach."""
    return n <= _ALWAYS_EXHAUSTIVE or (len(circuit.data) + 64) << n <= _EXHAUSTIVE_WORK


def check(
    circuit: QuantumCircuit, function: BooleanFunction, kind: Kind, *, proved: bool = False
) -> Verification:
    """Check a lowered circuit: its values, its phases (the global one too) and its ancillas.

    `proved` says that the caller has proved the circuit's logic, so a sample needs no solution.
    """
    trial = _Trial(circuit, function, kind, steps(circuit))
    try:
        return trial.run(is_exhaustive(circuit, function.num_vars), proved)
    except product_states.Entangled:
        trial.entangled = True
        dense = circuit.num_qubits <= entangled_states.MAX_DENSE_QUBITS
        return trial.run(dense or function.num_vars <= _SPARSE_EXHAUSTIVE, proved)


@dataclass
class _Trial:
    circuit: QuantumCircuit
    function: BooleanFunction
    kind: Kind
    steps: list[Step]
    entangled: bool = False

    def run(self, exhaustive: bool, proved: bool) -> Verification:
        n = self.function.num_vars
        if exhaustive:
            batches = list(self._all_inputs())
        else:
            sample = random_inputs(n) if proved else telling_inputs(self.function)
            sample = sample[:512] if self.entangled else sample
            batches = [(bits.transposed(sample, n), len(sample))]
        tried = solutions = 0
        for columns, size in batches:
            values = self.function.evaluate(columns, (1 << size) - 1)
            tried += size
            solutions += values.bit_count()
            if fault := self._fault(columns, size, values):
                method = "exhaustive" if exhaustive else "sample"
                return Verification(False, method, tried, *fault)  # type: ignore[arg-type]
        if exhaustive:
            return Verification(True, "exhaustive", tried, f"on all {tried:,} inputs")
        if proved:
            message = f"by proof of its logic, and gate by gate on {tried:,} random inputs"
            return Verification(True, "proof", tried, message)
        among = f"{solutions:,} of them solutions" if solutions else "no solution was found to add"
        return Verification(True, "sample", tried, f"on a sample of {tried:,} inputs ({among})")

    def _all_inputs(self) -> Iterator[tuple[list[int], int]]:
        n = self.function.num_vars
        low = n if self.entangled else min(n, _CHUNK_VARS)
        for top in range(1 << (n - low)):
            high = [bits.ones(low) * (top >> i & 1) for i in range(n - low)]
            yield [*bits.variable_tables(low), *high], 1 << low

    def _fault(self, inputs: list[int], size: int, values: int) -> tuple[str, str] | None:
        """Return what is wrong and at which input, or None."""
        n, sequence, columns, rows = len(inputs), self.steps, inputs, size
        if self.kind == "boolean":
            # Between Hadamards on its output y, a Boolean oracle is the phase oracle of y & f(x).
            turn = Step("h", n, -1, HADAMARD)
            sequence, rows = [turn, *sequence, turn], 2 * size
            columns = [*(c | c << size for c in inputs), ((1 << size) - 1) << size]
            values <<= size
        columns = columns + [0] * (self.circuit.num_qubits - len(columns))
        simulate = (entangled_states if self.entangled else product_states).amplitudes
        found = simulate(sequence, columns, rows) * cmath.exp(1j * float(self.circuit.global_phase))
        found[bits.to_array(values, rows)] *= -1
        wrong = np.flatnonzero(~(abs(found - 1) < TOLERANCE))
        if not wrong.size:
            return None
        row = int(wrong[0])
        x = sum((column >> row % size & 1) << i for i, column in enumerate(inputs))
        if abs(abs(found[row]) - 1) > TOLERANCE:
            what = "an input or an ancilla is not restored"
            what += ", or the output is not simply flipped or kept" * (self.kind == "boolean")
        elif abs(found - found[row]).max() < TOLERANCE:
            turn_by = cmath.phase(found[row]) / math.pi
            what = f"the phase is off by {turn_by:.4g}π, as on the other inputs: set global_phase"
        elif abs(found[row] + 1) < TOLERANCE and (self.kind == "phase" or row >= size):
            what = f"the circuit acts as if f were {int(not self.function(x))}"
        else:
            what = f"a phase of {cmath.phase(found[row]) / math.pi:.4g}π is left over"
        return f"wrong at {self.function.describe(x)}: {what}", f"{x:0{n}b}"
