"""Readout mitigation by mthree (Nation et al., PRX Quantum 2, 040326, 2021).

Two calibration circuits measure how often each qubit is misread: one sets all qubits to 0, and one
sets them to 1. mthree undoes those errors on the counts. That gives *quasi-probabilities*, which
add up to 1 but may be slightly negative.

The calibration circuits ride in the job that they correct. They see the same readout as the
search, need no second wait in the queue, and are there for whoever retrieves the job.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from importlib.util import find_spec

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit

from groverkit.support.errors import GroverkitError, warn

_MISSING = 'Readout mitigation needs mthree. Install the extra: pip install ".[mitigation]".'
_MOST_EXACT_BITS = 10  # up to which mthree is told to allow for any number of misread bits


def check_installed() -> None:
    """Raise unless mthree is there, so that no QPU time is spent on calibrations in vain."""
    if find_spec("mthree") is None:
        raise GroverkitError(_MISSING)


def calibration_circuit(
    like: QuantumCircuit, qubits: Sequence[int], value: int, flip: QuantumCircuit
) -> QuantumCircuit:
    """Return a circuit that sets `qubits` all to `value`, 0 or 1, and measures them in order.

    `like` is the circuit to be corrected, whose quantum registers are used. `flip` is an X gate on
    one qubit, written in the backend's native gates.
    """
    circuit = QuantumCircuit(like.qubits, *like.qregs, ClassicalRegister(len(qubits), "meas"))
    for qubit in dict.fromkeys(qubits) if value else ():
        circuit.compose(flip, [qubit], inplace=True)
    circuit.measure(qubits, circuit.clbits)
    return circuit


def corrected(
    counts: Mapping[str, int], zeros: Mapping[str, int], ones: Mapping[str, int]
) -> dict[str, float] | None:
    """Return quasi-probabilities of the raw bit strings, or warn and return None.

    `zeros` and `ones` are the counts of the two calibration circuits.
    """
    if find_spec("mthree") is None:
        warn(f"Only the raw figures are given. {_MISSING}")
        return None
    from mthree import M3Mitigation

    # read_one[bit, value] is the chance that this bit reads 1 when its qubit was set to the value.
    read_one = np.array([_share_of_ones(zeros), _share_of_ones(ones)]).T
    if np.any(read_one[:, 1] <= read_one[:, 0]):
        warn("Only the raw figures are given: a qubit's readout does not tell 0 from 1.")
        return None
    mitigator, width = M3Mitigation(), len(read_one)
    mitigator.cals_from_matrices([np.array([1 - row, row], np.float32) for row in read_one])
    distance = width if width <= _MOST_EXACT_BITS else None
    quasi = mitigator.apply_correction(dict(counts), list(range(width)), distance=distance)
    return {bits: float(share) for bits, share in quasi.items()}


def _share_of_ones(counts: Mapping[str, int]) -> list[float]:
    """Return for each bit the share of shots in which it was 1, starting with the rightmost bit."""
    total, width = sum(counts.values()), len(next(iter(counts)))
    return [sum(n for bits, n in counts.items() if bits[~i] == "1") / total for i in range(width)]
