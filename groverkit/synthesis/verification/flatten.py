"""Any unitary Qiskit circuit as matrices on one qubit, CX and CZ."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from qiskit import QuantumCircuit, transpile
from qiskit.exceptions import QiskitError

from groverkit.support.errors import GroverkitError
from groverkit.synthesis.circuits.emit import IDENTITY, Matrix, matrix
from groverkit.synthesis.circuits.gates import Gate


class Step(NamedTuple):
    """CX or CZ from `control` to `target`, or, without a control, `matrix` on `target`."""

    name: str
    target: int
    control: int
    matrix: Matrix


def lowered(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return the same unitary in one-qubit gates, CX and CZ, borrowing no qubit as |0>."""
    if circuit.parameters:
        raise GroverkitError("The circuit has unbound parameters. Assign them first.")
    plain = _gates_only(circuit)
    if all(
        item.is_standard_gate() and (len(item.qubits) == 1 or item.name in ("cx", "cz"))
        for item in plain.data
    ):
        return plain
    try:
        basis = ["u", "p", "x", "h", "cx", "cz"]
        done = transpile(
            plain, basis_gates=basis, optimization_level=0, qubits_initially_zero=False
        )
    except QiskitError as error:
        raise GroverkitError(
            f"Cannot expand the circuit into one- and two-qubit gates: {error.message}"
        ) from error
    return _gates_only(done)  # expanding may have brought out what an instruction held


def _gates_only(circuit: QuantumCircuit) -> QuantumCircuit:
    plain = circuit.copy_empty_like()
    for item in circuit.data:
        if item.clbits or item.name in ("reset", "initialize") or item.is_control_flow():
            raise GroverkitError(
                f"An oracle must be unitary, but this has a {item.name}. Remove it."
            )
        if item.name not in ("barrier", "delay"):
            plain._append(item)
    return plain


def from_gates(gates: Iterable[Gate]) -> list[Step]:
    """Return the steps of a list of gates, less its global phase."""
    return [
        Step(*gate[:3], matrix(gate.name, gate.angle)) for gate in gates if gate.name != "phase"
    ]


def steps(circuit: QuantumCircuit) -> list[Step]:
    """Return the steps of a lowered circuit, less its global phase."""
    index = {qubit: i for i, qubit in enumerate(circuit.qubits)}
    matrices: dict[tuple[object, ...], Matrix] = {}
    result = []
    for item in circuit.data:
        name, qubits = item.name, item.qubits
        if len(qubits) == 2:
            result.append(Step(name, index[qubits[1]], index[qubits[0]], IDENTITY))
            continue
        key = (name, *item.params)
        if key not in matrices:
            matrices[key] = tuple(item.matrix.ravel().tolist())
        result.append(Step(name, index[qubits[0]], -1, matrices[key]))
    return result
