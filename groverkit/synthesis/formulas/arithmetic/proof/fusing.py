"""The proof that the final Qiskit circuit is the same unitary as the planned list of gates.

The rest of the proof is about that list. On the way to Qiskit, its one-qubit gates are moved and
multiplied together, or *fused*, and a CX may become a CZ. The two-qubit gates keep their order and
their qubits, so the two circuits can be compared in one pass, with a 2×2 matrix for each qubit.

Say that the circuit so far equals the planned gates so far, followed by D, a product of one-qubit
matrices. A CX or CZ is (1 + P + Q - PQ) / 2, for a Pauli P on its control and Q on its target. So
if D turns the two Paulis of the next planned gate into those of the circuit's next gate, it turns
the one gate into the other, and the same D holds after them. For example, let the plan have a CX
where the circuit has H, CZ, H. After the first H, D is H on the target, which turns the X of the CX
into the Z of the CZ. The second H brings D back to the identity.

The methods that bring their own proof call `check_same` as its last step. A matrix is a tuple of
its four entries, row by row. Below, *ours* are the planned gates and *theirs* the circuit's.

`require` raises `Unproved` unless its first argument is true.

`flatten` turns both circuits into lists of `FlatGate`: a name, a target, a control and a matrix.
The control is -1 for a one-qubit gate, and only then does the matrix count. A planned gate named
"phase" is a global phase, with its angle in units of π, whereas Qiskit's is in radians.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator

from qiskit import QuantumCircuit

from groverkit.gates.emit import IDENTITY, Matrix, product
from groverkit.gates.gate_list import Gates
from groverkit.synthesis.formulas.arithmetic.proof.local import require
from groverkit.verification.simulation import flatten
from groverkit.verification.simulation.flatten import FlatGate

_X: Matrix = (0, 1, 1, 0)
_Z: Matrix = (1, 0, 0, -1)
_NOISE = 1e-10  # the rounding error that is allowed in an entry of a matrix


def check_same(circuit: QuantumCircuit, gates: Gates) -> None:
    """Raise `Unproved` unless a circuit equals some gates, global phase included.

    We walk through both, from one two-qubit gate to the next. `between` has, for each qubit, the
    matrix by which the circuit so far differs from the gates so far. A CX or CZ is defined by a
    Pauli at each end: Z on the control, and X or Z on the target. The difference passes a pair of
    such gates unchanged if it turns the Paulis of one into those of the other. In the end it must
    be the identity.
    """
    require(all(len(i.qubits) == 1 or i.name in ("cx", "cz") for i in circuit.data), "plain gates")
    between: dict[int, Matrix] = defaultdict(lambda: IDENTITY)

    def pairs(steps: list[FlatGate], ours: bool) -> Iterator[dict[int, Matrix]]:
        """Yield the Paulis of each two-qubit gate by qubit, and an empty dict at the end.

        On the way, each one-qubit gate is multiplied into `between`: one of theirs from the left,
        and the inverse of one of ours from the right.
        """
        for name, target, control, m in steps:
            if control >= 0:
                yield {control: _Z, target: _X if name == "cx" else _Z}
            elif ours:
                a, b, c, d = (complex(entry).conjugate() for entry in m)
                between[target] = product(between[target], (a, c, b, d))
            else:
                between[target] = product(m, between[target])
        yield {}

    # Both generators change `between` as they advance. So when `zip` hands over two gates,
    # `between` includes all one-qubit gates before them, on both sides, and none after. If one side
    # has fewer two-qubit gates, its empty dict meets a gate of the other, and is refused.
    for ours, theirs in zip(
        pairs(flatten.from_gates(gates), True), pairs(flatten.steps(circuit), False)
    ):
        require(ours.keys() == theirs.keys(), "the two-qubit gates are on the same qubits")
        for qubit, pauli in ours.items():
            sides = product(between[qubit], pauli), product(theirs[qubit], between[qubit])
            require(max(abs(a - b) for a, b in zip(*sides)) < _NOISE, "a gate is the same")
    # Each difference that is left must be a multiple of the identity, and all the phases must
    # cancel.
    turned = math.pi * sum(gate.angle for gate in gates if gate.name == "phase")
    phase = cmath.exp(1j * (float(circuit.global_phase) - turned))
    for a, b, _, d in between.values():
        require(abs(b) + abs(a - d) < _NOISE, "the last gates on a qubit are the same")
        phase *= a
    require(abs(phase - 1) < 1e-7, "the global phase is the same")
