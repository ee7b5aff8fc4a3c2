"""Three small helpers for taking in the Qiskit circuits and states that users wrote.

`lowered` checks a user's oracle or stage, and rewrites it in the few gates that the rest of
groverkit handles. `marked_states` turns a `Statevector` that was given as an oracle into a Boolean
function. `narrowed` drops idle qubits from a user's stage, so that fewer need to be simulated.
"""

from __future__ import annotations

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit.quantum_info import Statevector

from groverkit.logic import Marked
from groverkit.logic.function import default_names
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError, warn
from groverkit.synthesis.custom import as_circuit
from groverkit.verification.simulation import flatten

# Both are relative to the largest amplitude of a state.
_NEGLIGIBLE = 1e-9  # a smaller amplitude counts as 0
_UNEVEN = 1e-6  # amplitudes that differ in size by more get a warning


def lowered(circuit: object, role: str) -> QuantumCircuit:
    """Return a circuit or gate in one-qubit gates, CX and CZ; raise unless it is unitary.

    `role` names the circuit in error messages, such as "The oracle" or "init".
    """
    if not isinstance(circuit, QuantumCircuit | Instruction):
        raise GroverkitError(f"{role} must be a QuantumCircuit, not {shown(circuit)}.")
    given = as_circuit(circuit)
    for name in sorted(given.count_ops().keys() & {"measure", "reset", "initialize"}):
        raise GroverkitError(
            f"{role} holds a {name!r} instruction. Use gates alone (prepare_state sets a state)."
        )
    try:
        flat = flatten.lowered(given)
    except GroverkitError as error:
        raise GroverkitError(f"{role} cannot be used. {error}") from error
    result = QuantumCircuit(flat.qubits, *flat.qregs, global_phase=flat.global_phase)
    for instruction in flat.data:  # without any classical bits
        result._append(instruction)
    return result


def marked_states(state: Statevector) -> Marked:
    """Return the function that is true on the basis states that have an amplitude in `state`.

    Qiskit's own Grover class takes a `Statevector` as an oracle in this sense.
    """
    sizes = abs(state.data)
    if not state.num_qubits or not np.isfinite(sizes).all():
        raise GroverkitError("A Statevector of marked states must be finite, and on qubits.")
    present = np.flatnonzero(sizes > _NEGLIGIBLE * sizes.max())
    if present.size and np.ptp(sizes[present]) > _UNEVEN * sizes.max():
        warn(
            f"The Statevector's amplitudes differ in size. All {present.size:,} states that it "
            "holds are marked alike. To start from this state instead, prepare it in init=."
        )
    return Marked(default_names(state.num_qubits), frozenset(present.tolist()))


def narrowed(circuit: QuantumCircuit, width: int) -> QuantumCircuit:
    """Return a circuit on its first `width` qubits if it leaves the others idle, else as it is."""
    result = QuantumCircuit(width, global_phase=circuit.global_phase)
    for instruction in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        if max(qubits, default=0) >= width:
            return circuit
        result.append(instruction.operation, qubits)
    return result
