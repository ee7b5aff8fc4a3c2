"""Which qubits a circuit uses, and the same circuit on other qubits.

A circuit for a device has all of the device's qubits, and most of them are idle. The compiler and
the simulators use these helpers to find the few that matter, and to renumber them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qiskit import QuantumCircuit, QuantumRegister


def active_qubits(circuit: QuantumCircuit) -> tuple[int, ...]:
    """Return the qubits that a gate or a measurement acts on."""
    waits = ("barrier", "delay")
    used = {qubit for gate in circuit.data if gate.name not in waits for qubit in gate.qubits}
    return tuple(i for i, qubit in enumerate(circuit.qubits) if qubit in used)


def measured_qubits(circuit: QuantumCircuit) -> tuple[int, ...]:
    """Return the qubit that is measured into each classical bit."""
    read = {gate.clbits[0]: gate.qubits[0] for gate in circuit.data if gate.name == "measure"}
    return tuple(circuit.find_bit(read[bit]).index for bit in circuit.clbits if bit in read)


def readout_of(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return the circuit's measurements alone."""
    readout = circuit.copy_empty_like()
    readout.data = [gate for gate in circuit.data if gate.name == "measure"]
    return readout


def moved(circuit: QuantumCircuit, places: Mapping[int, int], width: int) -> QuantumCircuit:
    """Return the circuit on `width` qubits, with its qubit q renumbered as `places[q]`.

    Qubits that are missing from `places` must be idle. A barrier across them is narrowed to the
    rest.
    """
    result = QuantumCircuit(QuantumRegister(width, "q"), circuit.clbits, *circuit.cregs)
    result.name, result.global_phase = circuit.name, circuit.global_phase
    result.metadata = dict(circuit.metadata)
    new = {circuit.qubits[old]: result.qubits[place] for old, place in places.items()}
    for gate in circuit.data:
        qubits = [new[qubit] for qubit in gate.qubits if qubit in new]
        if len(qubits) == len(gate.qubits):
            result._append(gate.replace(qubits=qubits))
        elif qubits:
            result.barrier(qubits)
    return result


def compacted(circuit: QuantumCircuit) -> tuple[QuantumCircuit, Sequence[int]]:
    """Return the circuit without its idle qubits, and where the others were."""
    used = active_qubits(circuit)
    return moved(circuit, {q: i for i, q in enumerate(used)}, len(used)), used
