"""Trying one layout of a user's circuit: is it then an oracle, and of which function?

Without a given function, the circuit is run on all inputs, or on symbols, and the signs or flips
that come out are the function. With one, it is verified against that. The outcome is a `Fit`, or a
`Fault` that names an input and the qubits that were left changed there.

A *layout* says which qubits are the inputs and which is the output; the rest are ancillas.
`circuit_oracles.py` makes one `Subject` of the circuit, and calls its `tried` for each layout. For
example, `ccx(0, 1, 2)` with three inputs gives a `Fault`, since it changes qubit 2. With qubit 2 as
the output it gives a `Fit`, whose function is `x0 & x1`.
"""

from __future__ import annotations

import cmath
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit

from groverkit.formats.legend import Legend
from groverkit.logic import BooleanFunction, bits
from groverkit.logic.function import default_names, describe
from groverkit.search.own_circuits.layouts import Layout
from groverkit.search.own_circuits.sign_choice import chosen_sign, function_of
from groverkit.synthesis import Oracle, Verification, roles
from groverkit.synthesis.checking import checked
from groverkit.synthesis.custom import for_checking, wrapped
from groverkit.verification.check import verdict
from groverkit.verification.samples import random_inputs
from groverkit.verification.signs import Misfit, signs
from groverkit.verification.simulation.simulator import SLOW_WORK, Simulator, astray, unsigned
from groverkit.verification.trial import Outcome

_VOTERS = 31  # inputs that decide which global phase fits a given function
_VOTING_WORK = SLOW_WORK // 16  # the budget for simulating them
_SAME_PHASE = 1e-6  # phase factors that differ by less are equal


class Fit(NamedTuple):
    """The oracle that was read, with a `remark` for its note and a `doubt` to warn of, or "".

    Both concern the choice of which of the two signs marks the solutions.
    """

    oracle: Oracle
    remark: str = ""
    doubt: str = ""


class Fault(NamedTuple):
    """Why the circuit is no oracle in this layout, and which qubits it was seen to change."""

    words: str
    changed: list[int]


@dataclass(frozen=True)
class Subject:
    """The circuit under test, and what else the user said about it.

    Attributes:
        written: The circuit in the user's own gates.
        plain: The same circuit in one-qubit gates, CX and CZ.
        function: What it should compute, if the user said.
        legend: The names of its variables, if groverkit exported it and stored them there.
        solutions: The number of solutions, if the user gave it.
        labelled: Whether the variables are to be named after their qubits.
    """

    written: QuantumCircuit
    plain: QuantumCircuit
    function: BooleanFunction | None
    legend: Legend | None
    solutions: int | None
    labelled: bool

    def tried(self, layout: Layout) -> Fit | Fault | None:
        """Return the oracle, or what is wrong; None if the circuit is too wide to be read.

        A global phase makes no difference to a search, so it is taken off.
        """
        n = len(layout.inputs)
        circuit = layout.arranged(for_checking(self.written, self.plain, n))
        if self.function is not None:
            return self._compared(circuit, layout, self.function)
        found = signs(circuit, n, layout.output is not None)
        if found is None:
            return None
        if isinstance(found, Misfit):
            return self._fault(circuit, layout, found.x, None)
        # Every input gets the phase `found.factor`, and those in `found.flipped` a further -1.
        # `negated` says that the solutions are the inputs that are not flipped.
        negated, remark, doubt = False, "", ""
        if layout.output is None:
            negated, remark, doubt = chosen_sign(found, self.solutions, n)
        if self.legend and abs(found.factor.imag) < _SAME_PHASE and self.solutions is None:
            remark = doubt = ""  # groverkit's own circuits have the right global phase
        phase = cmath.phase(-found.factor if negated else found.factor)
        function = function_of(found.flipped, negated, self._legend(layout))
        is_table = isinstance(found.flipped, int)  # else it is a formula, found on symbols
        outcome = Outcome(tried=1 << n if is_table else 0, solutions=0, complete=True)
        how = verdict(function, "exhaustive" if is_table else "proof", outcome)
        return Fit(self._oracle(layout, phase, function, how), remark, doubt)

    def _compared(self, circuit: QuantumCircuit, layout: Layout, f: BooleanFunction) -> Fit | Fault:
        """Verify the arranged circuit against the user's function `f`, up to a global phase.

        The phase is found first. A few random inputs are simulated, the sign that `f` expects is
        taken off each amplitude, and the most common value that remains is the global phase. A vote
        keeps one wrong input from making all the right ones look wrong.
        """
        sample = random_inputs(f.num_vars)[:_VOTERS]
        columns = bits.transposed(sample, f.num_vars)
        found = _simulator(circuit, layout).attempt(columns, len(sample), work=_VOTING_WORK)
        if layout.output is None:
            found = unsigned(found, f.evaluate(columns, (1 << len(sample)) - 1))
        phase = 0.0
        # Only inputs vote that were simulated to the end, and came back as the same basis state.
        votes = found[np.isfinite(found) & ~astray(found)]
        if votes.size:
            agreeing = (abs(votes - votes[:, None]) < _SAME_PHASE).sum(axis=0)
            phase = cmath.phase(votes[agreeing.argmax()])
        circuit.global_phase -= phase
        how = checked(circuit, f, layout.kind)
        if how.counterexample is not None:
            return self._fault(circuit, layout, int(how.counterexample, 2), how)
        return Fit(self._oracle(layout, phase, f, how))

    def _oracle(
        self, layout: Layout, phase: float, f: BooleanFunction, how: Verification
    ) -> Oracle:
        """Return the circuit as an `Oracle` of `f`, with the global `phase` taken off."""
        circuit, logical = layout.arranged(self.plain), layout.arranged(self.written)
        circuit.global_phase -= phase
        logical.global_phase -= phase
        return wrapped(circuit, logical, f, layout.kind, how)

    def _legend(self, layout: Layout) -> Legend:
        """Return names for the inputs: the stored ones, those of their qubits, or x0, x1, …."""
        n = len(layout.inputs)
        if self.legend and layout.inputs == tuple(range(len(self.legend.variables))):
            return self.legend
        labels = tuple(roles.label(self.written, qubit) for qubit in layout.inputs)
        chosen = self.labelled and len(self.written.qregs) > 1 and len(set(labels)) == n
        return Legend(labels if chosen else default_names(n))

    def _fault(
        self, circuit: QuantumCircuit, layout: Layout, x: int, how: Verification | None
    ) -> Fault:
        """Describe what goes wrong at the input `x`, by simulating it to see which qubits change.

        `how` is the failed verification, if the circuit was compared with a given function.
        """
        simulator, n = _simulator(circuit, layout), len(layout.inputs)
        # Qubit n is the output, which is tried with both values. `mask` has a bit for each qubit
        # that is changed, in the first of these states that changes any.
        states = [x, x | 1 << n] if layout.output is not None else [x]
        mask = next(filter(None, map(simulator.changed, states)), 0)
        order = layout.order(circuit.num_qubits)
        changed = [order[place] for place in bits.set_bits(mask)]
        names = self.function.variables if self.function else self._legend(layout).variables
        at = f"at {describe(names, x)}"
        if how is not None and not changed:
            words = f"it is {how}"
        elif dirty := [q for q in changed if q not in (*layout.inputs, layout.output)]:
            words = f"{at} it leaves an ancilla out of |0> ({roles.labels(self.written, dirty)})"
        elif moved := [q for q in changed if q != layout.output]:
            words = f"{at} it moves an input ({roles.labels(self.written, moved)})"
        elif changed:
            words = f"{at} it does more to the output than flip it"
        else:
            allowed = "a sign" if layout.output is None else "at the other inputs"
            words = f"{at} it leaves another phase than {allowed}"
        return Fault(f"As {layout.words()}, {words}.", changed)


def _simulator(circuit: QuantumCircuit, layout: Layout) -> Simulator:
    """Return a simulator of an arranged circuit, whose output, if any, follows the inputs."""
    return Simulator(circuit, [] if layout.output is None else [len(layout.inputs)])
