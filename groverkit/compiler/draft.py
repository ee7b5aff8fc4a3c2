"""`Draft`, the record that a compiler method returns for each circuit that it finds.

`portfolio.py` compares drafts by their `cost`, and has the best ones written in native gates. A
method usually builds its circuit without measurements, and ends with `Draft.measuring`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from qiskit import ClassicalRegister, QuantumCircuit

from groverkit.compiler.decoder import Decoder
from groverkit.compiler.networks.frames import decoder_of


@dataclass(frozen=True)
class Draft:
    """A measured circuit on a device's qubits and couplers, in any gates.

    Attributes:
        circuit: The whole search. Each two-qubit gate is on a coupler.
        decoder: Turns the measured bits into the values of the variables.
        method: The name of the method, as the user sees it.
        rebuilt: Whether the queries were made from the oracle's function, not from its gates.
        shares: Whether something that one query computes stays in place for the next.
        unlowered: Once `circuit` is in native gates, the same circuit on the same qubits in the
            gates that its method wrote.
    """

    circuit: QuantumCircuit
    decoder: Decoder
    method: str
    rebuilt: bool = False
    shares: bool = False
    unlowered: QuantumCircuit | None = None

    @cached_property
    def cost(self) -> int:
        """The number of two-qubit gates."""
        return int(self.circuit.num_nonlocal_gates())

    @classmethod
    def measuring(
        cls,
        circuit: QuantumCircuit,
        qubits: Sequence[int],
        frame: Sequence[int],
        method: str,
        *,
        rebuilt: bool = False,
    ) -> Draft:
        """Add measurements of `qubits` to `circuit`, and return it as a draft with its decoder.

        At the end of the circuit, `qubits[i]` holds the XOR of the variables in the bit mask
        `frame[i]`. The classical bits are sorted by that mask. So if each qubit holds a single
        variable, bit i is variable i and the decoder has nothing to do.
        """
        order = sorted(range(len(frame)), key=lambda i: frame[i])
        circuit.add_register(ClassicalRegister(len(qubits), "meas"))
        circuit.measure([qubits[i] for i in order], range(len(qubits)))
        return cls(circuit, decoder_of([frame[i] for i in order]), method, rebuilt)
