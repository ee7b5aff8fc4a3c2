"""Taking in circuits that users wrote."""

from __future__ import annotations

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Instruction
from qiskit.exceptions import QiskitError

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

_BASIS = ["u", "h", "x", "z", "p", "ry", "rz", "cx", "cz"]


def lowered(circuit: object, role: str) -> QuantumCircuit:
    """Return a circuit or gate in one-qubit gates, CX and CZ; raise unless it is unitary."""
    if isinstance(circuit, Instruction):
        holder = QuantumCircuit(circuit.num_qubits, circuit.num_clbits)
        holder.append(circuit, holder.qubits, holder.clbits)
        circuit = holder
    if not isinstance(circuit, QuantumCircuit):
        raise GroverkitError(f"{role} must be a QuantumCircuit, not {shown(circuit)}.")
    if circuit.parameters:
        raise GroverkitError(f"{role} has unbound parameters. Call assign_parameters first.")
    remedy = "Use gates alone: no measurement, reset or initialize (prepare_state will do)."
    try:
        flat = transpile(
            circuit, basis_gates=_BASIS, optimization_level=0, qubits_initially_zero=False
        )
    except QiskitError as error:
        raise GroverkitError(f"{role} cannot be broken into gates: {error} {remedy}") from error
    result = QuantumCircuit(flat.qubits, *flat.qregs, global_phase=flat.global_phase)
    for instruction in flat.data:
        if instruction.name in _BASIS:
            result._append(instruction)
        elif instruction.name not in ("barrier", "delay"):
            raise GroverkitError(f"{role} holds a {instruction.name!r} instruction. {remedy}")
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
