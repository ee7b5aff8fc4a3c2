"""The base class of `Oracle` and `MultiOracle`: access to the circuit, and its gate counts.

A subclass supplies `_circuit`, `method` and `ancillas`. The circuit is cached, and users get copies
of it, so that their edits do not reach the verified one. `_cost_facts` gives the rows that a
subclass prints in its summary.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import ClassVar

from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from groverkit.support.summary import Summarised
from groverkit.support.words import plural


class Costed(Summarised):
    """A circuit of one-qubit gates, CX and CZ, and its cost.

    `_circuit` may be a function that makes it, where it is large and not always wanted.
    """

    _circuit: QuantumCircuit | Callable[[], QuantumCircuit]
    method: str
    num_clbits: ClassVar[int] = 0  # Qiskit's `compose` asks for it

    @property
    @abstractmethod
    def ancillas(self) -> int:
        """The number of qubits that start and end in |0>."""

    @cached_property
    def _unitary(self) -> QuantumCircuit:
        """The oracle's own circuit, which is made on first use and must not be changed."""
        return self._labelled(self._circuit() if callable(self._circuit) else self._circuit)

    def _labelled(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Return the circuit as users are to see it. A subclass may attach metadata here."""
        return circuit

    @property
    def circuit(self) -> QuantumCircuit:
        """The oracle in one-qubit gates, CX and CZ. Each call returns a copy."""
        return self._unitary.copy()

    def to_instruction(self) -> Gate:
        """Return `circuit` as one gate. Qiskit calls this in `qc.append(oracle, qubits)`."""
        circuit = self.circuit
        circuit.name = "oracle"
        return circuit.to_gate()

    @property
    def num_qubits(self) -> int:
        """The number of qubits in all."""
        return int(self._unitary.num_qubits)

    @property
    def two_qubit_gates(self) -> int:
        """The number of CX and CZ gates."""
        return int(self._unitary.num_nonlocal_gates())

    @property
    def one_qubit_gates(self) -> int:
        """The number of one-qubit gates."""
        return len(self._unitary.data) - self.two_qubit_gates

    @property
    def depth(self) -> int:
        """The depth, counting all gates."""
        return int(self._unitary.depth())

    def _cost_facts(self, registers: str, remark: str = "") -> tuple[tuple[str, str], ...]:
        """Return the summary's rows on cost, as pairs of a heading and a text.

        `registers` describes the qubits that are not ancillas, as in "3 inputs, 1 output". `remark`
        is put after the count of two-qubit gates.
        """
        return (
            ("Two-qubit gates", f"{self.two_qubit_gates:,}{remark}"),
            ("One-qubit gates", f"{self.one_qubit_gates:,}"),
            ("Depth", f"{self.depth:,}"),
            *self._other_facts(registers),
        )

    def _other_facts(self, registers: str) -> tuple[tuple[str, str], ...]:
        """Return the summary's rows on the qubits and the method, which any cost model has."""
        ancillas = plural(self.ancillas, "ancilla")
        return ("Qubits", f"{self.num_qubits} ({registers}, {ancillas})"), ("Method", self.method)
