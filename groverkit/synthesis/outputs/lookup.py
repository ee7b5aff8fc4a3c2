"""A table as a circuit: |i, 0> -> |i, table[i]> up to phases, which cancel when it is undone.

The oracle that searches a table loads the value at the index, tests it, and unloads it. Only the
test depends on what is sought, so a `Lookup` builds and checks its loading circuit once:

>>> from groverkit.synthesis.outputs.conditions import as_condition
>>> Lookup([5, 2, 7, 2], ancillas=None).oracle(as_condition("< 3")).function.solutions()
[1, 3]

`algorithms/tables.py` searches a list of integers with these oracles. `Lookup.circuit` treats each
bit of the value as a Boolean function of the index. It loads them by `rotations.loading`, or by the
decision tree of `tree.py` if that takes fewer two-qubit gates. The test comes from a `Condition`.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from qiskit import QuantumCircuit

from groverkit.formats.integer_tables import MAX_OUTPUTS, from_tables, index_bits
from groverkit.formats.limits import MAX_SEARCHED_VALUES, within
from groverkit.gates import emit
from groverkit.gates.emit import emitted
from groverkit.gates.gate_list import Gates, conjugated, cost, h
from groverkit.logic import TruthTable, bits
from groverkit.logic.function import default_names
from groverkit.support.progress import progress
from groverkit.synthesis.optimality import ALL
from groverkit.synthesis.oracle import Optimality, Oracle
from groverkit.synthesis.outputs import rotations, tree
from groverkit.synthesis.outputs.conditions import Coding, Condition
from groverkit.synthesis.outputs.request import MultiRequest
from groverkit.verification.check import passed
from groverkit.verification.outputs import check_loading
from groverkit.verification.simulation.simulator import Simulator, wrong_rows
from groverkit.verification.verdict import Verification

MAX_ENTRIES = MAX_SEARCHED_VALUES
MAX_TABLE_BITS = 1 << 18  # the bits of a value times the rows, filled up to a power of two


class Lookup:
    """A verified lookup circuit. It is built once, and knows nothing of what will be sought.

    Its qubits are the index, the value, then at most `ancillas` more.

    `ancillas` is None for no cap. `coding` says how a value is written in bits, and `index_bits` is
    the number of qubits of the index.
    """

    def __init__(self, values: Sequence[int], ancillas: int | None) -> None:
        self.values, self.coding, self._cap = tuple(values), Coding.of(values), ancillas
        self.index_bits = index_bits(
            within(len(values), MAX_ENTRIES, "entries", "Split the table.")
        )
        within(self.coding.width, MAX_OUTPUTS, "bits in a value", "Give smaller values.")
        size = self.coding.width << self.index_bits
        within(size, MAX_TABLE_BITS, "bits in the table, filled to a power of two", "Split it.")
        # Fill the table up to a power of two. The added rows are not searched, so each copies the
        # row half a table before it. That keeps any pattern that makes the circuit cheap.
        half = 1 << (self.index_bits - 1)
        self._rows = (*values, *values[len(values) - half : half])
        self._codes = [self.coding.code(value) for value in self._rows]

    @cached_property
    def circuit(self) -> QuantumCircuit:
        """The circuit that loads a value: a rotation for each bit, or a tree if that is cheaper."""
        n, width = self.index_bits, self.coding.width
        with progress("Building the lookup circuit"):
            columns = bits.transposed(self._codes, width)  # a truth table for each bit of the value
            name = "rotations"
            gates = Gates()
            for wire, column in enumerate(columns, n):
                gates += rotations.loading(column, n, wire)
            if self._cap is None or self._cap > n:  # with fewer, a tree would borrow qubits
                request = MultiRequest(
                    from_tables(columns, n), self._cap, effort="fast", seed=0, bound=cost(gates)
                )
                for found in tree.synthesise(request):
                    if cost(found) < cost(gates):
                        # The tree gives signs, which Hadamards on the value turn into flips.
                        name, gates = "tree", conjugated([*map(h, request.output_wires)], found)
            circuit = emitted(gates, n, width)
            passed(check_loading(circuit, n, columns), name)
        return circuit

    @cached_property
    def _inverse(self) -> QuantumCircuit:
        return self.circuit.inverse()

    def oracle(self, condition: Condition) -> Oracle:
        """Return the phase oracle of the index that loads a value, tests it and unloads it."""
        n = self.index_bits
        test = condition.circuit(self.coding, self._cap)
        verification = passed(self._check(test, condition), "comparator")
        circuit = emit.blank(n, 0, max(self.circuit.num_qubits - n, test.num_qubits))
        # The test starts at qubit n, where the value is, and shares the ancillas of the lookup.
        for part, first in ((self.circuit, 0), (test, n), (self._inverse, 0)):
            circuit.compose(part, range(first, first + part.num_qubits), inplace=True, copy=False)
        # The truth table serves to check candidates and to simulate. The circuit does not hold it.
        function = TruthTable(default_names(n), _marks(condition, self._rows))
        return Oracle(
            function=function,
            kind="phase",
            method="lookup",
            structural=False,
            enumerated=False,
            verification=verification,
            optimality=Optimality(False, 0, ALL),
            _circuit=circuit,
            _make_logical=circuit.copy,
        )

    def _check(self, test: QuantumCircuit, condition: Condition) -> Verification:
        """Simulate the test on each value in the table, and compare its sign with the condition.

        The lookup has been checked at every index, so no other value can reach the test.
        """
        stored, size = sorted(set(self._rows)), len(self._rows)
        columns = bits.transposed(map(self.coding.code, stored), self.coding.width)
        wrong = wrong_rows(
            Simulator(test).amplitudes(columns, len(stored)), _marks(condition, stored)
        )
        if wrong.size:
            return Verification(False, "exhaustive", size, f"wrong at the value {stored[wrong[0]]}")
        return Verification(True, "exhaustive", size, f"lookup and test, on all {size:,} indices")


def _marks(condition: Condition, values: Sequence[int]) -> int:
    """Return an integer whose bit i says whether `values[i]` meets the condition."""
    return bits.from_array(np.array([condition.holds(value) for value in values]))
