"""From a list of gates to a Qiskit circuit with few one-qubit gates.

The one-qubit gates of each wire wait as one 2x2 matrix, which is written out only when a two-qubit
gate cannot pass it. Here the Hadamards around a CZ meet, and leave a CX:

>>> from groverkit.gates.gate_list import cz
>>> [item.name for item in emitted([h(1), cz(0, 1), h(1)], 2, 0).data]
['cx']

`emitted` makes the circuit of a whole oracle. It calls `append`, which does the fusing, and
`_operation` picks the Qiskit gate for each matrix. `from_circuit` goes the other way. The angles of
a `Gate` are in units of π, and those of Qiskit and of the private functions are in radians.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import CircuitInstruction, Instruction, library

from groverkit.gates.gate_list import Gate, Gates, h, moved, width

Matrix = tuple[complex, complex, complex, complex]  # row by row
IDENTITY: Matrix = (1, 0, 0, 1)
HADAMARD: Matrix = (math.sqrt(0.5), math.sqrt(0.5), math.sqrt(0.5), -math.sqrt(0.5))
_TINY = 1e-13  # rounding noise in an entry or an angle
_FINEST = 2**20  # an angle within that noise of π times k over this is taken to be exactly so
_NAMED_PHASES = {  # by eighths of a turn
    1: library.TGate,
    2: library.SGate,
    4: library.ZGate,
    6: library.SdgGate,
    7: library.TdgGate,
}


def blank(inputs: int, outputs: int, ancillas: int) -> QuantumCircuit:
    """Return an oracle without gates, with the registers "q", "out" and "anc" of these sizes.

    The last two are `AncillaRegister`s, which Qiskit's `grover_operator` leaves out of its
    reflection. They are omitted if they would be empty.
    """
    others = [AncillaRegister(n, name) for n, name in ((outputs, "out"), (ancillas, "anc")) if n]
    return QuantumCircuit(QuantumRegister(inputs, "q"), *others, name="oracle")


def emitted(gates: Gates, inputs: int, outputs: int) -> QuantumCircuit:
    """Return the Qiskit circuit, with only those ancillas that the gates use.

    The first `inputs` wires are the inputs, and the next `outputs` wires the outputs. Higher wires
    are ancillas, and are renumbered to close any gaps.
    """
    first = inputs + outputs
    used = sorted({wire for g in gates for wire in (g.target, g.control) if wire >= first})
    place = {wire: qubit for qubit, wire in enumerate(used, first)}
    qubits = [place.get(wire, wire) for wire in range(width(gates))]
    return append(blank(inputs, outputs, len(used)), moved(gates, qubits))


def product(a: Matrix, b: Matrix) -> Matrix:
    """Return the matrix of `b` followed by `a`."""
    return (
        a[0] * b[0] + a[1] * b[2],
        a[0] * b[1] + a[1] * b[3],
        a[2] * b[0] + a[3] * b[2],
        a[2] * b[1] + a[3] * b[3],
    )


@lru_cache(maxsize=4096)
def matrix(name: str, angle: float) -> Matrix:
    """Return the matrix of the gate "p", "ry", "h" or "x". The angle is in units of π."""
    if name == "p":
        return (1, 0, 0, cmath.exp(1j * math.pi * angle))
    if name == "ry":
        cos, sin = math.cos(math.pi * angle / 2), math.sin(math.pi * angle / 2)
        return (cos, -sin, sin, cos)
    return HADAMARD if name == "h" else (0, 1, 1, 0)


def append(circuit: QuantumCircuit, gates: Iterable[Gate]) -> QuantumCircuit:
    """Append `gates` to `circuit`, fusing one-qubit gates, and return it.

    A waiting gate passes a CX or CZ that it commutes with, and a waiting Hadamard turns one into
    the other, so that it can fuse with what comes later.

    A Hadamard *waits* on a wire if its matrix is W = H·C, where C commutes with the gate that the
    Hadamard would turn this one into. For example, CZ·H·C = H·CX·C = H·C·CX. Since H is its own
    inverse, `product(HADAMARD, W)` is C, and that is what `_commutes` is asked about.
    """
    qubits = circuit.qubits
    waiting = [IDENTITY] * len(qubits)
    global_phase = 0.0
    two_qubit = {"cx": library.CXGate(), "cz": library.CZGate()}

    def flush(wire: int) -> None:
        """Write a wire's waiting matrix into the circuit, as at most one gate."""
        nonlocal global_phase
        operation, angle = _operation(waiting[wire])
        global_phase = (global_phase + angle) % math.tau
        waiting[wire] = IDENTITY
        if operation is not None:
            circuit._append(CircuitInstruction(operation, (qubits[wire],)))

    for name, target, control, angle in gates:
        if name == "phase":
            global_phase += math.pi * (angle % 2)
        elif control < 0:
            waiting[target] = product(matrix(name, angle), waiting[target])
        else:
            # A CZ is symmetric. If a Hadamard waits on its control, make that wire the target.
            if name == "cz" and _commutes(product(HADAMARD, waiting[control]), "cx"):
                target, control = control, target
            if not _commutes(waiting[control], "cz"):
                flush(control)
            # If the target's matrix is a Hadamard after something that commutes with the other kind
            # of gate, write that kind. The whole matrix can then go on waiting behind it.
            other_name: Literal["cx", "cz"] = "cx" if name == "cz" else "cz"
            if _commutes(product(HADAMARD, waiting[target]), other_name):
                name = other_name
            elif not _commutes(waiting[target], name):
                flush(target)
            circuit._append(CircuitInstruction(two_qubit[name], (qubits[control], qubits[target])))
    for wire in range(len(qubits)):
        flush(wire)
    circuit.global_phase += (
        0.0 if abs(math.remainder(global_phase, math.tau)) < _TINY else global_phase
    )
    return circuit


def from_circuit(circuit: QuantumCircuit) -> list[Gate]:
    """Return the gates of a Qiskit circuit of one-qubit gates, CX and CZ."""
    gates = [Gate("phase", -1, -1, float(circuit.global_phase) / math.pi)]
    index = {qubit: i for i, qubit in enumerate(circuit.qubits)}
    for item in circuit.data:
        wires = [index[qubit] for qubit in item.qubits]
        if item.name in ("cx", "cz"):
            gates.append(Gate(item.name, wires[1], wires[0]))
        elif item.name == "h":
            gates.append(h(wires[0]))
        else:
            # Any other gate is P(λ), then RY(θ), then P(φ), with a global phase.
            theta, phi, lam, angle = (a / math.pi for a in _euler(tuple(item.matrix.flat)))
            steps = (Gate("p", wires[0], -1, lam), Gate("ry", wires[0], -1, theta))
            gates += [*steps, Gate("p", wires[0], -1, phi), Gate("phase", -1, -1, angle)]
    return gates


def _commutes(m: Matrix, name: str) -> bool:
    """Say whether a one-qubit unitary commutes with a "cz" or "cx" when it is on the target.

    For "cz" it must be diagonal, which is also the test for the control of either gate. For "cx" it
    must commute with X.
    """
    if name == "cz":
        return abs(m[1]) < _TINY
    return abs(m[0] - m[3]) < _TINY and abs(m[1] - m[2]) < _TINY


def _euler(m: Matrix) -> tuple[float, float, float, float]:
    """Return the Euler angles θ, φ, λ and the phase α with m = exp(iα) U(θ, φ, λ), Qiskit's U."""
    theta = 2 * math.atan2(abs(m[2]), abs(m[0]))
    if abs(m[2]) < _TINY:
        return 0.0, 0.0, cmath.phase(m[3] / m[0]), cmath.phase(m[0])
    angle = cmath.phase(m[2] if abs(m[0]) < _TINY else m[0])
    # The four entries have the phases α, α + λ + π, α + φ and α + φ + λ, so λ follows from either
    # row. The phase of a tiny entry is mostly noise, which must not reach the large ones. So take
    # the formula that gets the larger of m[3] and m[1] right: for m[3], any noise from m[2] cancels
    # in φ + λ.
    lam = cmath.phase(m[3] / m[2]) if abs(m[2]) < abs(m[0]) else cmath.phase(-m[1]) - angle
    return theta, cmath.phase(m[2]) - angle, lam, angle


def _snapped(angle: float) -> float:
    """Remove rounding noise from a simple fraction of π, which differs between machines."""
    angle = math.remainder(angle, math.tau)
    nearest = round(angle / math.pi * _FINEST) / _FINEST
    if abs(angle - nearest * math.pi) < _TINY:
        return math.pi if nearest == -1 else nearest * math.pi  # -π and π are one angle
    return angle


@lru_cache(maxsize=4096)
def _operation(m: Matrix) -> tuple[Instruction | None, float]:
    """Return the plainest Qiskit gate for a matrix (None for the identity), and the phase left."""
    theta, phi, lam, angle = map(_snapped, _euler(m))
    if theta == 0:
        eighths = lam / math.pi * 4 % 8
        if eighths in _NAMED_PHASES:
            return _NAMED_PHASES[int(eighths)](), angle
        return (library.PhaseGate(lam) if lam else None), angle
    if phi == 0 and lam == math.pi and theta in (math.pi, math.pi / 2):
        return (library.XGate() if theta == math.pi else library.HGate()), angle
    if phi == lam and lam in (0, math.pi):
        return library.RYGate(-theta if lam else theta), angle
    return library.UGate(theta, phi, lam), angle
