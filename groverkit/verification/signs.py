"""Which inputs a circuit marks, where it comes without a function.

In goes a user's circuit. Out comes a truth table or a formula of the marked inputs, or an input on
which the circuit is no oracle. As in `check.py`, we try a quick simulation, then a reading on
symbols, and last a slow simulation. A sample can show a misfit, but never yields the signs.

The package `search` calls `signs`. That simulates input 0 to get the phase which all inputs
share, and takes it off. After that, an oracle must give each input back with the amplitude 1 or -1,
and `_flipped` finds out which.

>>> circuit = QuantumCircuit(2)
>>> _ = circuit.cz(0, 1)
>>> bin(signs(circuit, n=2, boolean=False).flipped)  # only input 3
'0b1000'
"""

from __future__ import annotations

import cmath
from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit

from groverkit.logic import bits
from groverkit.logic.formula import Formula
from groverkit.verification.check import is_exhaustive
from groverkit.verification.equivalence import proof
from groverkit.verification.samples import random_inputs
from groverkit.verification.simulation.entangled_states import MAX_DENSE_QUBITS
from groverkit.verification.simulation.product_states import MAX_STATES
from groverkit.verification.simulation.simulator import SLOW_WORK, TOLERANCE, Simulator, astray
from groverkit.verification.symbolic import reading as symbolic
from groverkit.verification.trial import (
    FEW_STATES,
    FEW_TERMS,
    Batch,
    every_input,
    with_output,
)

TABLE_INPUTS = 22  # up to which the marked inputs come as a truth table
_SLOW_SIMULATION_WORK = 1 << 36  # inputs times gates, up to which the slow simulation is tried


class Signs(NamedTuple):
    """Each input is multiplied by `factor`, and by -1 where a table or a formula is true.

    A phase oracle's factor is that of input 0.
    """

    factor: complex
    flipped: int | Formula


class Misfit(NamedTuple):
    """An input on which the circuit does more than an oracle may."""

    x: int


def signs(circuit: QuantumCircuit, n: int, boolean: bool) -> Signs | Misfit | None:
    """Return which values of its first n qubits a circuit marks, or None if that is out of reach.

    The circuit must be *lowered*: it has only one-qubit gates, CX and CZ. With `boolean`, it marks
    an input by flipping qubit n, and otherwise by flipping the sign. If it is found to be no such
    oracle, the result is a `Misfit` with an input that shows this.
    """
    simulator = Simulator(circuit, [n] if boolean else [])
    factor = complex(simulator.attempt([0] * n, 1, work=SLOW_WORK)[0])
    if cmath.isnan(factor):  # the simulator gave up
        return None
    if abs(abs(factor) - 1) > TOLERANCE:
        return Misfit(0)
    relative = copy(simulator)
    relative.phase -= cmath.phase(factor)
    found = _flipped(circuit, relative, n, boolean)
    return found if found is None or isinstance(found, Misfit) else Signs(factor, found)


def _flipped(
    circuit: QuantumCircuit, simulator: Simulator, n: int, boolean: bool
) -> int | Formula | Misfit | None:
    """Return the marked inputs as a table or a formula, a misfit, or None if all three ways fail.

    `simulator` runs `circuit` with the shared phase taken off.
    """

    def simulated(batches: Iterable[Batch], quickly: bool) -> int | Misfit | None:
        """Return the mask of the inputs that get -1, a misfit, or None if the budget runs out.

        A batch is some inputs and their number. Bit r of `inputs[i]` is variable i of input r.
        """
        work = FEW_TERMS * len(simulator.steps) if quickly else SLOW_WORK
        most = FEW_STATES if quickly else MAX_STATES
        flipped = []
        for inputs, size in batches:
            # A Boolean oracle runs each input twice, with its output in |+> and then in |->. Only
            # the last `size` rows may be flipped.
            columns, rows = with_output(inputs, size) if boolean else (inputs, size)
            found = simulator.attempt(columns, rows, work=work, most_states=most)
            flipped.append(found[-size:].real < 0)
            found[-size:] *= np.where(flipped[-1], -1, 1)
            if (wrong := abs(found - 1) > TOLERANCE).any():
                # Prefer an input that does not come back at all to one with a wrong phase.
                row = int((astray(found) if astray(found).any() else wrong).argmax()) % size
                return Misfit(sum((column >> row & 1) << i for i, column in enumerate(inputs)))
            if np.isnan(found).any():
                return None
        return bits.from_array(np.concatenate(flipped))

    # First, a quick simulation: of every input if they are few, and else of a sample.
    exhaustive, sample = is_exhaustive(circuit, n), random_inputs(n)
    batches = every_input(n) if exhaustive else [(bits.transposed(sample, n), len(sample))]
    first = simulated(batches, quickly=True)
    if isinstance(first, Misfit) or (exhaustive and first is not None):
        return first
    # Second, run the gates on symbols. That gives a formula for the marked inputs, and formulas for
    # the faults. An input that a SAT solver finds for a fault counts only once it is simulated.
    if reading := symbolic.read(simulator, n, boolean):
        if proof.is_faultless(reading):
            table = proof.table_of(reading.marks) if n <= TABLE_INPUTS else None
            return reading.marks if table is None else table
        for x in proof.solved_differences(reading, None)[0]:
            if isinstance(found := simulated([(bits.transposed([x], n), 1)], False), Misfit):
                return found
    # Last, a slow simulation of every input: in one batch, if it takes a full state vector.
    if n > TABLE_INPUTS or not is_exhaustive(circuit, n, _SLOW_SIMULATION_WORK):
        return None
    vector = circuit.num_qubits <= MAX_DENSE_QUBITS and first is None
    return simulated(every_input(n, n) if vector else every_input(n), False)
