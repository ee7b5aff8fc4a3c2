"""The roles that the qubits of a user's circuit may have.

groverkit wants an oracle's qubits in the order inputs, output, ancillas. A user's circuit may have
them in any order. A `Layout` is one guess at which qubit is which, and `Layout.arranged` rewrites
the circuit into the standard order under that guess.

`declared` makes the first guess, without looking at the gates. The user's arguments count first,
then registers with names such as "anc" and "out". `circuit_oracles.py` tests that guess by
simulation, and tries other layouts if it fails. All qubit numbers here are the user's.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural
from groverkit.synthesis import roles
from groverkit.verification.verdict import Kind

# The names of registers that are taken to hold ancillas, and the output.
_ANCILLAS = re.compile(r"(anc|ancillas?|aux|scratch)_?\d*", re.I)
_OUTPUT = re.compile(r"out(put)?", re.I)


class Layout(NamedTuple):
    """The inputs and the output, which is None for a phase oracle. All other qubits are ancillas.

    Two kinds of ancilla do not start and end in |0>. `left_minus` is one that the circuit puts in
    |->, to flip signs by phase kickback, and leaves there. `loaded` are those that the user's first
    stage sets to |1>, as data that the circuit reads.
    """

    inputs: tuple[int, ...]
    output: int | None = None
    left_minus: int | None = None
    loaded: tuple[int, ...] = ()

    @property
    def kind(self) -> Kind:
        return "phase" if self.output is None else "boolean"

    def order(self, width: int) -> list[int]:
        """Return the user's `width` qubits in the standard order: inputs, output, ancillas."""
        return roles.order(width, self.inputs, self.output)

    def ancillas(self, width: int) -> list[int]:
        """Return the user's qubits that are neither inputs nor the output."""
        return self.order(width)[len(self.inputs) + (self.output is not None) :]

    def arranged(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Return the circuit in the standard order, with ancillas that start and end in |0>.

        To that end, X gates set the `loaded` ancillas before the circuit and clear them after it,
        and H and X take `left_minus` from |-> back to |0>.
        """
        result = roles.arranged(circuit, self.inputs, self.output)
        order, ones = self.order(circuit.num_qubits), set(self.loaded)
        if self.loaded:
            loading = result.copy_empty_like()
            loading.global_phase = 0
            loading.x([order.index(qubit) for qubit in self.loaded])
            result = loading.compose(result)
        if self.left_minus is not None:
            result.h(order.index(self.left_minus))
            ones.add(self.left_minus)
        for qubit in sorted(ones):
            result.x(order.index(qubit))
        return result

    def without(self, qubits: Sequence[int]) -> Layout:
        """Return this layout with `qubits` taken out of the inputs, which makes them ancillas."""
        return self._replace(inputs=tuple(q for q in self.inputs if q not in qubits))

    def words(self) -> str:
        """Say what sort of oracle this is."""
        return f"a {self.kind} oracle of {plural(len(self.inputs), 'input')}"

    def arguments(self, circuit: QuantumCircuit) -> str:
        """Return the text, such as "inputs=…, output=…", with which a user asks for this layout."""
        output = "" if self.output is None else f", output={roles.written(circuit, [self.output])}"
        return f"inputs={roles.written(circuit, self.inputs)}{output}"


def declared(
    circuit: QuantumCircuit,
    inputs: Sequence[int] | None,
    output: int | None,
    kind: str | None,
    num_vars: int | None,
) -> Layout:
    """Return the layout that the arguments, and the types and names of the registers, point to.

    Without any sign of them, all qubits are inputs. A Boolean oracle's output is then the last.

    >>> from qiskit import QuantumRegister as Register
    >>> circuit = QuantumCircuit(Register(2, "v"), Register(1, "anc"), Register(1, "out"))
    >>> declared(circuit, None, None, None, None)[:2]
    ((0, 1), 3)
    """
    named_ancillas, named_outputs = _by_register(circuit, inputs or ())
    # A register named as the output is taken for that, if it leaves enough qubits for the inputs.
    if (
        output is None
        and kind != "phase"
        and named_outputs
        and circuit.num_qubits > (num_vars or 1)
    ):
        output = named_outputs[0]
    needs_output = kind == "boolean" and output is None
    others = [qubit for qubit in range(circuit.num_qubits) if qubit != output]
    if inputs is None:
        unassigned = [
            qubit for qubit in others if qubit not in named_ancillas and qubit not in named_outputs
        ]
        inputs = _likely_inputs(
            unassigned, others, num_vars, last_is_output=needs_output and not named_ancillas
        )
    elif num_vars not in (None, len(inputs)):
        raise roles.mismatch(len(inputs), num_vars)
    if needs_output:
        output = next((qubit for qubit in others if qubit not in inputs), None)
    layout = Layout(tuple(inputs), output)
    _check_width(circuit, layout, kind, num_vars)
    return layout


def _by_register(circuit: QuantumCircuit, inputs: Sequence[int]) -> tuple[set[int], list[int]]:
    """Return the qubits that their registers call ancillas, and those that they call outputs."""
    named_ancillas = {circuit.find_bit(qubit).index for qubit in circuit.ancillas}
    outputs = []
    for register in circuit.qregs:
        own = [circuit.find_bit(qubit).index for qubit in register]
        if _OUTPUT.fullmatch(register.name) and len(own) == 1:
            outputs += [] if own[0] in inputs else own
        elif _ANCILLAS.fullmatch(register.name):
            named_ancillas.update(own)
    return named_ancillas, outputs


def _likely_inputs(
    unassigned: list[int], others: list[int], num_vars: int | None, *, last_is_output: bool
) -> list[int]:
    """Guess the inputs where the user did not list them.

    They are the `unassigned` qubits, whose registers give them no other role, or the first
    `num_vars` of those. If those are too few, they are the first of `others`, which are all qubits
    but the output. `last_is_output` keeps the last qubit back for an output yet to be found.
    """
    if num_vars is None:
        return unassigned[:-1] if last_is_output else unassigned
    return (unassigned if len(unassigned) >= num_vars else others)[:num_vars]


def _check_width(
    circuit: QuantumCircuit, layout: Layout, kind: str | None, num_vars: int | None
) -> None:
    """Raise if the circuit had too few qubits for the inputs and the output that were asked for."""
    if len(layout.inputs) < (num_vars or 1) or (kind == "boolean" and layout.output is None):
        raise GroverkitError(
            f"The oracle has {plural(circuit.num_qubits, 'qubit')}, too few for "
            f"{num_vars or 'any'} inputs{' and an output' * (kind == 'boolean')}. Check its width."
        )
