"""The last check of a compiled circuit: both it and its search are simulated, and compared.

`portfolio.py` calls `last_check` on the circuit that it is about to return. Both circuits are run
without noise on a small state-vector simulator, `_outcomes`. The check passes if each measured
string is as likely as the assignment that it decodes to is in the search's own circuit. Nothing
that the check computes goes into any circuit.
"""

from __future__ import annotations

from typing import Literal

import numpy as np
from qiskit import QuantumCircuit

from groverkit.compiler.decoder import Decoder
from groverkit.compiler.networks.frames import parities
from groverkit.compiler.used_qubits import active_qubits, measured_qubits
from groverkit.hardware.device import Floats

_WORK = 30_000_000  # the most that is simulated, in gates times amplitudes
_GATE_OVERHEAD = 2000  # a gate's fixed cost, in amplitudes
_TOLERANCE = 1e-4  # summed over all outcomes

Outcome = Literal["passed", "failed", "not done"]


def last_check(circuit: QuantumCircuit, decoder: Decoder, reference: QuantumCircuit) -> Outcome:
    """Compare the decoded outcomes of `circuit` with those of `reference`, the uncompiled search.

    Return "not done" if simulating the two would take too much work.
    """
    work = (
        len(c.data) * (_GATE_OVERHEAD + (1 << len(active_qubits(c)))) for c in (circuit, reference)
    )
    if sum(work) > _WORK:
        return "not done"
    # Decoding is linear. For each measured bit, find the mask of the variables that it enters.
    columns = [
        sum((j in row) << i for i, row in enumerate(decoder.rows)) for j in range(len(decoder.rows))
    ]
    assignments = parities([columns])[0]  # what each measured string decodes to
    expected = _outcomes(reference)[assignments]
    return "passed" if np.abs(_outcomes(circuit) - expected).sum() <= _TOLERANCE else "failed"


def _outcomes(circuit: QuantumCircuit) -> Floats:
    """Return the probability of each measured string, indexed by that string as a number.

    The state is an array with one axis of length 2 for each qubit that the circuit uses.
    """
    used = active_qubits(circuit)
    axis = {circuit.qubits[q]: i for i, q in enumerate(used)}
    state = np.zeros((2,) * len(used), np.complex128)
    state.flat[0] = 1
    for gate in circuit.data:
        if gate.name not in ("barrier", "measure"):
            # Bring the gate's axes to the front, multiply by its matrix, and put them back.
            first = [axis[qubit] for qubit in reversed(gate.qubits)]
            order = first + [i for i in range(len(used)) if i not in first]
            matrix = gate.matrix if gate.is_standard_gate() else gate.operation.to_matrix()
            turned = matrix @ state.transpose(order).reshape(len(matrix), -1)
            state = turned.reshape(state.shape).transpose(np.argsort(order))
    # Put the measured qubits first, the highest bit leading, and sum over all the others.
    read = [used.index(q) for q in reversed(measured_qubits(circuit))]
    probabilities = np.moveaxis(np.abs(state) ** 2, read, range(len(read)))
    return np.asarray(probabilities.reshape(1 << len(read), -1).sum(axis=1))
