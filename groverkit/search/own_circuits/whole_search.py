"""Telling that a circuit which was given as an oracle is a whole search.

It is a common mistake to hand over a complete Grover circuit where only its oracle is wanted.
`circuit_oracles.py` looks for two signs of that, so that its message can say what to do: the
circuit measures (`refuse_measured`), or it opens with a row of Hadamard gates or the like
(`starts_like_a_search`).
"""

from __future__ import annotations

from qiskit import QuantumCircuit

from groverkit.gates.emit import IDENTITY, Matrix, product
from groverkit.support.errors import GroverkitError

ORACLE_ALONE = (
    "Give the oracle alone, without the first Hadamard gates, the diffusion and the measurements: "
    "groverkit adds those."
)
_EVEN = 1e-3  # a probability this close to 1/2 counts as an even superposition


def refuse_measured(circuit: QuantumCircuit) -> None:
    """Raise if a circuit measures."""
    used = circuit.count_ops()
    if "measure" in used and "if_else" in used:
        raise GroverkitError(
            "The oracle holds a 'measure' instruction and gates that depend on it. A search takes "
            "gates alone, so undo each ancilla with gates, as oracle.circuit does."
        )
    if "measure" in used:
        raise GroverkitError(
            f"The oracle holds a 'measure' instruction, as a whole search does. {ORACLE_ALONE}"
        )


def starts_like_a_search(circuit: QuantumCircuit) -> bool:
    """Say whether a circuit opens by putting two or more qubits in an even superposition.

    Only the standard one-qubit gates at its very beginning are looked at.
    """
    turns: dict[object, Matrix] = {}  # for each qubit, the product of its gates so far
    for gate in circuit.data:
        if gate.is_directive():
            continue
        if len(gate.qubits) != 1 or not gate.is_standard_gate():
            break
        matrix: Matrix = tuple(gate.matrix.ravel().tolist())
        turns[gate.qubits[0]] = product(matrix, turns.get(gate.qubits[0], IDENTITY))
    chances_of_zero = [abs(turn[0]) ** 2 for turn in turns.values()]  # turn[0] is <0|U|0>
    return sum(abs(chance - 0.5) < _EVEN for chance in chances_of_zero) > 1
