"""Taking in circuits that users wrote."""

from __future__ import annotations

from qiskit import QuantumCircuit
from qiskit.circuit import Instruction

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.verification import flatten


def lowered(circuit: object, role: str) -> QuantumCircuit:
    """Return a circuit or gate in one-qubit gates, CX and CZ; raise unless it is unitary."""
    if isinstance(circuit, Instruction):
        holder = QuantumCircuit(circuit.num_qubits, circuit.num_clbits)
        holder.append(circuit, holder.qubits, holder.clbits)
        circuit = holder
    if not isinstance(circuit, QuantumCircuit):
        raise GroverkitError(f"{role} must be a QuantumCircuit, not {shown(circuit)}.")
    for name in sorted(circuit.count_ops().keys() & {"measure", "reset", "initialize"}):
        raise GroverkitError(
            f"{role} holds a {name!r} instruction. Use gates alone (prepare_state sets a state)."
        )
    try:
        flat = flatten.lowered(circuit)
    except GroverkitError as error:
        raise GroverkitError(f"{role} cannot be used. {error}") from error
    result = QuantumCircuit(flat.qubits, *flat.qregs, global_phase=flat.global_phase)
    for instruction in flat.data:  # without any classical bits
        result._append(instruction)
    return result


def narrowed(circuit: QuantumCircuit, width: int) -> QuantumCircuit:
    """Return a circuit on its first `width` qubits if it leaves the others idle, else as it is."""
    result = QuantumCircuit(width, global_phase=circuit.global_phase)
    for instruction in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        if max(qubits) >= width:
            return circuit
        result.append(instruction.operation, qubits)
    return result
