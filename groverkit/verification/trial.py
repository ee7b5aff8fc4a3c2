"""Simulating an oracle on chosen inputs, and saying what is wrong at the first that fails.

Each input must come back as it was, with the amplitude -1 if it is a solution and 1 if not. For a
Boolean oracle, the `Simulator` that is passed in has already put a Hadamard before and after the
circuit on its output, which turns a flip of the output into a sign. Each input is then run twice:
once with the output at 0, where no sign may flip, and once at 1. Inputs come in batches of
*columns*: bit r of column i is variable i of input r. An input that gets too entangled for the work
allowed leaves the `Outcome` incomplete.

`check.py` makes one `Trial` for each circuit, and calls it with different inputs and budgets. The
simulator returns one amplitude for each input, or NaN where it gave up. It begins with a *quick
simulation*, which follows each wire's state by itself, and so works only while the wires stay
unentangled.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groverkit.logic import BooleanFunction, bits
from groverkit.verification.simulation.product_states import MAX_STATES
from groverkit.verification.simulation.simulator import (
    TOLERANCE,
    Amplitudes,
    Simulator,
    unsigned,
    wrong_rows,
)
from groverkit.verification.verdict import Kind

FEW_STATES = 96  # distinct states that one wire may take, in a quick first attempt
FEW_TERMS = 32  # amplitudes of entangled inputs that such an attempt may follow through each gate
_CHUNK_VARS = 16  # a batch has up to 2^16 inputs

Batch = tuple[Sequence[int], int]
"""Inputs as columns, and their number."""


class Outcome(NamedTuple):
    """The result of simulating a circuit on some inputs.

    `tried` counts the inputs that were simulated, and `solutions` those of them on which the
    function is 1. `complete` says that every input asked for was simulated and passed. If one
    failed, `fault` holds that input and a description of what is wrong.
    """

    tried: int
    solutions: int
    complete: bool
    fault: tuple[int, str] | None = None


def every_input(n: int, together: int = _CHUNK_VARS) -> Iterator[Batch]:
    """Yield all inputs, in batches that differ in `together` variables."""
    low = min(n, together)
    for columns in bits.chunks(n, low):
        yield columns, 1 << low


def with_output(inputs: Sequence[int], size: int) -> Batch:
    """Return a batch with one more qubit at 0, followed by the batch with it at 1."""
    return [*(column | column << size for column in inputs), ((1 << size) - 1) << size], 2 * size


@dataclass(frozen=True)
class Trial:
    """A circuit, and the function that it should be the oracle of."""

    simulator: Simulator
    function: BooleanFunction
    kind: Kind

    def on(self, inputs: Sequence[int], work: int, most_states: int = MAX_STATES) -> Outcome:
        """Simulate the circuit on some distinct inputs, and compare it with the function.

        Bit i of an input is variable i. `work` and `most_states` are the limits described in `run`.
        """
        batch = bits.transposed(inputs, self.function.num_vars), len(inputs)
        return self.run([batch], work, most_states)

    def run(self, batches: Iterable[Batch], work: int, most_states: int = MAX_STATES) -> Outcome:
        """Simulate batches of inputs, until an input fails or a batch cannot be finished.

        `work` is each batch's budget for inputs that get entangled, counted as gates times nonzero
        amplitudes. `most_states` is the number of distinct states that one wire may take in the
        quick simulation. Inputs beyond that number are treated like entangled ones.
        """
        tried = solutions = 0
        for inputs, size in batches:
            ones = (1 << size) - 1
            signs = values = self.function.evaluate(inputs, ones)
            columns, rows = inputs, size
            if self.kind == "boolean":
                # The rows are doubled, and only the second half, with the output at 1, gets signs.
                (columns, rows), signs = with_output(inputs, size), values << size
            found = self.simulator.attempt(columns, rows, work=work, most_states=most_states)
            found = unsigned(found, signs)  # a right amplitude is 1 from here on
            unknown = bits.from_array(np.isnan(found))
            reached = ones & ~(unknown | unknown >> size)  # the inputs with no row given up
            tried += reached.bit_count()
            solutions += (reached & values).bit_count()
            if (wrong := wrong_rows(found)).size:
                row = int(wrong[0])
                x = sum((column >> row % size & 1) << i for i, column in enumerate(inputs))
                what = self._diagnosis(found, row, x, signed=self.kind == "phase" or row >= size)
                return Outcome(max(tried, 1), solutions, complete=False, fault=(x, what))
            if reached != ones:
                return Outcome(tried, solutions, complete=False)
        return Outcome(tried, solutions, complete=True)

    def _diagnosis(self, found: Amplitudes, row: int, x: int, signed: bool) -> str:
        """Say in words what is wrong with the amplitude `found[row]`, which belongs to the input x.

        `found` has the expected signs taken off. `signed` says that this row is one in which a
        solution gets -1.
        """
        turn = cmath.phase(found[row]) / math.pi
        if abs(abs(found[row]) - 1) > TOLERANCE:
            output = ", or the output is not simply flipped or kept"
            return f"an input or an ancilla is not restored{'' if self.kind == 'phase' else output}"
        rows_per_input = 1 if self.kind == "phase" else 2
        if len(found) > rows_per_input and abs(found - found[row]).max() < TOLERANCE:
            return f"the phase is off by {turn:.4g}π, as on the other inputs: set global_phase"
        if abs(found[row] + 1) < TOLERANCE and signed:
            return f"the circuit acts as if f were {int(not self.function(x))}"
        return f"a phase of {turn:.4g}π is left over"
