"""Reducing any unitary Qiskit circuit to the plain gates that the simulators here run.

There are two steps. `lowered` has Qiskit rewrite the circuit in one-qubit gates, CX and CZ, and
refuses one that is not unitary. `steps` then lists those as `FlatGate` tuples, with a matrix for
each one-qubit gate. `from_gates` makes the same list from groverkit's own gates.

`unfolded` takes the place of `lowered` for a user's circuit that is too wide to simulate on every
input. It spells gates with many controls in a way that the proof on symbols can follow.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import ControlledGate, Gate, Instruction, Qubit
from qiskit.circuit.library import RCCXGate, XGate
from qiskit.exceptions import QiskitError

from groverkit.gates import gate_list
from groverkit.gates.emit import IDENTITY, Matrix, matrix
from groverkit.support.errors import GroverkitError

_PLAIN_BASES = {"x", "z", "p"}  # the gates whose versions with many controls `unfolded` spells


class FlatGate(NamedTuple):
    """CX or CZ from `control` to `target`, or, without a control, `matrix` on `target`.

    `control` is -1 where there is none. The matrix is four numbers, row by row.
    """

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


def unfolded(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return the circuit lowered for a proof, on further ancillas if it has controlled gates.

    A gate with several controls becomes their AND on an ancilla, the gate under that one control,
    and the AND undone. Qiskit's forms are cheaper, but borrow qubits and are hard to follow.
    """
    result = QuantumCircuit(circuit.num_qubits)
    width = circuit.num_qubits

    def add(part: QuantumCircuit, place: Sequence[int]) -> None:
        """Append `part` to the result, with its qubit q on `place[q]`."""
        result.global_phase += part.global_phase
        for item in _gates_only(part).data:
            gate, qubits = item.operation, [place[part.find_bit(q).index] for q in item.qubits]
            controls = gate.num_ctrl_qubits if isinstance(gate, ControlledGate) else 0
            if controls > 1 and controls + 1 == len(qubits) and gate.base_gate.name in _PLAIN_BASES:
                spare = range(width, width + controls - 1)
                result.add_bits([Qubit() for _ in range(spare.stop - result.num_qubits)])
                # Negate the controls that must be 0. Then a chain of Toffolis ANDs one more control
                # into each spare qubit. Their relative phases cancel when the chain is undone.
                compute_and = [
                    (XGate(), [q])
                    for k, q in enumerate(qubits[:-1])
                    if not gate.ctrl_state >> k & 1
                ]
                compute_and += [
                    (RCCXGate(), list(rung)) for rung in zip([qubits[0], *spare], qubits[1:], spare)
                ]
                middle = gate.base_gate.control(1, annotated=False), [spare[-1], qubits[-1]]
                for operation, own in (*compute_and, middle, *reversed(compute_and)):
                    result.append(operation, own, copy=False)
            elif type(gate) in (Gate, Instruction) and gate.definition is not None:
                add(gate.definition, qubits)  # a user's own gate, which may hold controlled ones
            else:
                result.append(gate, qubits, copy=False)

    add(circuit, range(width))
    return lowered(result)


def _gates_only(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return a circuit without its barriers and delays, and raise if it is not unitary."""
    plain = circuit.copy_empty_like()
    for item in circuit.data:
        if item.clbits or item.name in ("reset", "initialize") or item.is_control_flow():
            raise GroverkitError(
                f"An oracle must be unitary, but this has a {item.name}. Remove it."
            )
        if item.name not in ("barrier", "delay"):
            plain._append(item)
    return plain


def from_gates(gates: Iterable[gate_list.Gate]) -> list[FlatGate]:
    """Return the steps of a list of gates, less its global phase."""
    return [
        FlatGate(*gate[:3], matrix(gate.name, gate.angle)) for gate in gates if gate.name != "phase"
    ]


def steps(circuit: QuantumCircuit) -> list[FlatGate]:
    """Return the steps of a lowered circuit, less its global phase."""
    index = {qubit: i for i, qubit in enumerate(circuit.qubits)}
    matrices: dict[tuple[object, ...], Matrix] = {}
    result = []
    for item in circuit.data:
        name, qubits = item.name, item.qubits
        if len(qubits) == 2:
            result.append(FlatGate(name, index[qubits[1]], index[qubits[0]], IDENTITY))
            continue
        key = (name, *item.params)
        if key not in matrices:
            matrices[key] = tuple(item.matrix.ravel().tolist())
        result.append(FlatGate(name, index[qubits[0]], -1, matrices[key]))
    return result
