"""The record that `multi_oracle` and `permutation_oracle` return.

A `MultiOracle` holds a finished circuit, the function that it computes, and how it was built and
checked. It builds nothing itself. Its base class `Costed` gives it the circuit and its gate counts,
and this file adds its sizes and its forms as a dictionary and as text.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from qiskit import QuantumCircuit

from groverkit.logic import MultiOutput
from groverkit.support.summary import Summary
from groverkit.support.words import plural
from groverkit.synthesis.costed import Costed
from groverkit.verification.verdict import Verification

Form = Literal["boolean", "phase", "in-place"]
_EVALUATED = "Synthesis evaluated the function classically, so this circuit holds its values."
_ACTIONS = {
    "boolean": "|x, b> -> |x, b XOR f(x)>",
    "phase": "|x, b> -> (-1)^(b·f(x)) |x, b>",
    "in-place": "|x> -> |f(x)>",
}


@dataclass(frozen=True, eq=False, repr=False)
class MultiOracle(Costed):
    """A verified oracle. Its qubits are the inputs, the outputs unless in place, then ancillas.

    `kind` says how it acts: "boolean" XORs f(x) onto the output qubits b, "phase" applies the sign
    (-1)^(b·f(x)), and "in-place" replaces x by f(x). `method` names the method that built the
    circuit, and `verification` says how it was checked against `function`.

    `separate_gates` is the two-qubit count of one Boolean oracle for each output, if built.
    Where many outputs divide the search (see `multi_oracle`), it may exceed the sum of the counts
    that `boolean_oracle` gives.
    """

    function: MultiOutput
    kind: Form
    method: str
    verification: Verification
    separate_gates: int | None
    _circuit: QuantumCircuit

    @property
    def num_vars(self) -> int:
        """The number of inputs."""
        return self.function.num_vars

    @property
    def num_outputs(self) -> int:
        """The number of bits of f(x)."""
        return len(self.function.outputs)

    @property
    def ancillas(self) -> int:
        """The number of qubits that start and end in |0>."""
        output_qubits = 0 if self.kind == "in-place" else self.num_outputs
        return self.num_qubits - self.num_vars - output_qubits

    def to_dict(self) -> dict[str, Any]:
        """Return the facts as plain values, ready for JSON."""
        names = "kind num_vars ancillas two_qubit_gates one_qubit_gates depth separate_gates method"
        return {
            "variables": self.function.variables,
            "outputs": self.function.names,
            "qubits": self.num_qubits,
            **{name: getattr(self, name) for name in names.split()},
            "verification": dict(vars(self.verification)),
        }

    def summary(self) -> Summary:
        outputs = "" if self.kind == "in-place" else f", {plural(self.num_outputs, 'output')}"
        apart = self.separate_gates
        beside = "" if apart is None else f" (one oracle for each output: {apart:,})"
        facts = (
            ("Action", _ACTIONS[self.kind]),
            *self._cost_facts(f"{plural(self.num_vars, 'input')}{outputs}", beside),
            ("Verified", str(self.verification)),
        )
        # These three methods follow the formula. All others build the circuit from its values.
        notes = [] if self.method in ("arithmetic", "ripple", "fourier") else [_EVALUATED]
        if any(output.dont_cares for output in self.function.outputs):
            notes.append("Don't-care outputs are 0.")
        return Summary(f"{self.kind.capitalize()} oracle of all outputs", facts, notes=tuple(notes))

    def __repr__(self) -> str:
        size = f"{plural(self.num_vars, 'input')} and {plural(self.num_outputs, 'output')}"
        return f"<{self.kind} oracle of {size}: {self.two_qubit_gates} two-qubit gates>"
