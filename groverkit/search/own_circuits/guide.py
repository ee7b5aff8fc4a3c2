"""Which other layouts to try when one fails, and when to warn that a layout was a guess.

A *layout* says which qubits of a user's circuit are the inputs, and which is the output. In one
that fails, the qubits that the circuit changed suggest the next. If a supposed phase oracle changes
just one qubit, for example, it is tried again with that qubit as the output of a Boolean oracle.

A layout with no output is a phase oracle's. Its `left_minus` is an ancilla that the circuit puts in
|-> for phase kickback, and leaves there. These are tried next:

| The layout that failed | Next tries |
|---|---|
| A phase oracle that changed one qubit | That qubit as the output, then as `left_minus` |
| A Boolean oracle, kind not stated | The output as an ancilla, as `left_minus`, then as an input |
| A Boolean oracle, kind stated | Each of the first two qubits that changed as the output |

A lone Toffoli changes its target. Each layout is shown here as (inputs, output, left_minus):

>>> circuit, first = QuantumCircuit(3), Layout(inputs=(0, 1, 2))
>>> _ = circuit.ccx(0, 1, 2)
>>> guide = Guide(circuit, first, kind=None, inputs_known=False, output_named=False)
>>> [layout[:3] for layout in guide.alternatives(first, changed=[2])]
[((0, 1), 2, None), ((0, 1), None, 2)]

`circuit_oracles.py` makes one `Guide` for a circuit. It asks `alternatives` after a layout has
failed, and `is_empty` and `doubt` after one has fitted. Nothing that the user stated about the
number of inputs or the kind of oracle is overruled.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.logic import TruthTable
from groverkit.search.own_circuits.layout_trial import Fit
from groverkit.search.own_circuits.layouts import Layout
from groverkit.synthesis import roles
from groverkit.verification.signs import TABLE_INPUTS


class Guide(NamedTuple):
    """What the user said about the roles of the qubits of `circuit`.

    `first` is the layout to try first. `kind` is "phase" or "boolean" if the user said which.
    `inputs_known` says that the inputs were named or that their number is known, and `output_named`
    that the output was named.
    """

    circuit: QuantumCircuit
    first: Layout
    kind: str | None
    inputs_known: bool
    output_named: bool

    def is_readable(self, layout: Layout) -> bool:
        """Say whether to simulate the circuit in this layout.

        A circuit that is too wide for a truth table is simulated only if something says which of
        its qubits are inputs: the user did, or some qubits are known to have other roles.
        """
        n = len(layout.inputs)
        return self.inputs_known or n <= TABLE_INPUTS or n < self.circuit.num_qubits

    def alternatives(self, layout: Layout, changed: Sequence[int]) -> list[Layout]:
        """Return what else the circuit may be, given the qubits that it changed in this layout."""
        if layout.output is None:
            return self._with_an_output(layout, changed[0]) if len(changed) == 1 else []
        if self.kind is None:
            return self._as_phase_oracle(layout.inputs, layout.output)
        return [] if self.output_named else self._other_outputs(layout, changed[:2])

    def _with_an_output(self, layout: Layout, qubit: int) -> list[Layout]:
        """Return layouts for a supposed phase oracle that changed one `qubit`.

        That qubit may be the output of a Boolean oracle, or an ancilla that is left in |->.
        """
        rest = layout.without([qubit])  # if the qubit was an input, it becomes an ancilla
        was_input = rest != layout
        if not rest.inputs or (self.inputs_known and was_input):
            return []
        # A declared ancilla is taken for the output only if it is the first of the ancillas, which
        # is the output's place in the usual order of inputs, output and ancillas.
        declared_ancilla = self.circuit.qubits[qubit] in self.circuit.ancillas
        is_first_ancilla = [qubit] == layout.ancillas(self.circuit.num_qubits)[:1]
        may_be_output = self.kind is None and (not declared_ancilla or is_first_ancilla)
        as_output = [rest._replace(output=qubit)] if may_be_output else []
        return [*as_output, rest._replace(left_minus=qubit)]

    def _as_phase_oracle(self, inputs: tuple[int, ...], output: int) -> list[Layout]:
        """Return layouts in which the supposed output is an ancilla, or one more input."""
        found = [Layout(inputs), Layout(inputs, left_minus=output)]
        if not (self.inputs_known or self.output_named):
            found.append(Layout(tuple(sorted([*inputs, output]))))
        return found

    def _other_outputs(self, layout: Layout, changed: Sequence[int]) -> list[Layout]:
        """Return layouts of a Boolean oracle whose output is one of the qubits that changed.

        If that qubit was taken for an input, it swaps roles with the supposed output.
        """
        assert layout.output is not None
        found = []
        for qubit in changed:
            if qubit not in (*layout.inputs, layout.output):  # it was taken for an ancilla
                found.append(Layout(layout.inputs, qubit))
            elif qubit != layout.output and not self.inputs_known:
                swapped_inputs = sorted({*layout.inputs, layout.output} - {qubit})
                found.append(Layout(tuple(swapped_inputs), qubit))
        return found

    def is_empty(self, layout: Layout, found: Fit) -> bool:
        """Say whether a guessed layout fits only as a phase oracle that marks nothing.

        That happens when a qubit that matters is taken for an ancilla, so such a fit is passed
        over. `found` is what the simulation in that layout gave.
        """
        function = found.oracle.function
        guessed_phase = layout != self.first and layout.output is None
        return guessed_phase and isinstance(function, TruthTable) and not function.table()

    def doubt(self, layout: Layout, scratch: Sequence[int]) -> str:
        """Return a warning if the user may have meant other roles than `layout` gives, or else "".

        `scratch` are the qubits that the circuit seems to use as ancillas, though nothing declares
        them so. Each warning quotes the arguments that would settle the matter.
        """
        return (
            self._scratch_doubt(layout, scratch)
            or self._output_doubt(layout)
            or self._phase_doubt(layout)
        )

    def _scratch_doubt(self, layout: Layout, scratch: Sequence[int]) -> str:
        """Return the warning that the `scratch` qubits could be ancillas or inputs, or else ""."""
        circuit, as_ancillas = self.circuit, layout.without(scratch)
        all_inputs = tuple(q for q in self.first.inputs if q != layout.output)
        as_inputs = layout._replace(inputs=all_inputs)
        names = roles.labels(circuit, [q for q in scratch if q != layout.output], most=8)
        if as_ancillas == as_inputs or not as_ancillas.inputs or not names:
            return ""
        taken = "taken as ancillas" if layout == as_ancillas else "searched as inputs"
        return (
            f"The circuit uses {names} like scratch qubits, and nothing says that they are. They "
            f"are {taken}. If they start in |0>, give {as_ancillas.arguments(circuit)}; to search "
            f"them too, give {as_inputs.arguments(circuit)} (--inputs and --output in a command)."
        )

    def _output_doubt(self, layout: Layout) -> str:
        """Return the warning that a supposed input turned out to be the output, or else "".

        There is none if that qubit has a register of its own, which suggests a role of its own.
        """
        if layout.output is None or layout.output not in self.first.inputs:
            return ""
        label = roles.label(self.circuit, layout.output)
        if "[" not in label:  # only a qubit that shares its register has an index, as in q[2]
            return ""
        return (
            f"The circuit flips {label}, so it is read as {layout.words()} with that qubit as its "
            f"output. To say so, give {layout.arguments(self.circuit)}. To search that qubit too, "
            "flip a sign instead: put a Hadamard gate on it before and after."
        )

    def _phase_doubt(self, layout: Layout) -> str:
        """Return the warning that a phase oracle gives a qubit an unexpected role, or else ""."""
        input_left_in_minus = layout.left_minus in self.first.inputs
        lost_output = self.first.output is not None and layout.output is None
        if input_left_in_minus or (lost_output and not self.output_named):
            return (
                f"The circuit does not simply flip an output, so it is read as {layout.words()}. "
                f"To say so, give {layout.arguments(self.circuit)}, kind='phase'."
            )
        return ""
