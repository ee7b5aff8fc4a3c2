"""Put X gates around a circuit, by changing only the one-qubit gates inside it.

In: gates, and the qubits that get an X before them and after them. Out: gates that do the same as
all of that, with the same two-qubit gates. The X gates are moved from the end to the start. A
Clifford gate such as H turns one into another Pauli gate on the way, and a rotation that it passes
may go the other way afterwards. What arrives at the start, as a rule, cancels the X gates there.

Moving an X through a two-qubit gate can put a flip on the other qubit too. Usually that flip moves
on as well. On the target of a Toffoli gate, it is merged into a neighbouring rotation instead, at
no cost. Otherwise an idle ancilla would hold 1 in place of 0, and a qubit that holds 1 can decay.

>>> from qiskit import QuantumCircuit
>>> old = QuantumCircuit(1)
>>> _ = old.rz(0.3, 0)
>>> new = QuantumCircuit.from_instructions(between_flips(old.data, old.qubits, old.qubits))
>>> Operator(new).equiv(Operator(old.inverse()))
True
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from qiskit.circuit import CircuitInstruction, Qubit
from qiskit.circuit.library import UGate, XGate, ZGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Clifford, Operator, Pauli
from qiskit.synthesis import OneQubitEulerDecomposer

from groverkit.compiler.routing.euler import split
from groverkit.hardware.profile import FIXED_GATES

_TINY = 1e-9
_U_ANGLES = OneQubitEulerDecomposer("U").angles
# The gates by which the target of a Toffoli is recognised.
ON_TOFFOLI_TARGETS = ("ry", "t", "tdg")  # as `and_gates.append_step` writes them


class _Flip(NamedTuple):
    """A Pauli gate on one qubit, up to a phase."""

    x: bool = False
    z: bool = False


_BY_AXIS = (_Flip(x=True), _Flip(x=True, z=True), _Flip(z=True))  # X, Y and Z


def between_flips(
    gates: Sequence[CircuitInstruction], before: Collection[Qubit], after: Collection[Qubit]
) -> list[CircuitInstruction]:
    """Return gates for X on the qubits `before`, then `gates`, then X on the qubits `after`.

    A measurement must be the last gate on its qubit, and it follows the X. The one-qubit gates that
    are returned need not be native.
    """
    writer = _BackwardWriter(after)
    for gate in reversed(gates):
        writer.prepend(gate)
    return writer.finish(before)


class _BackwardWriter:
    """Rewrites a circuit from its last gate to its first, moving Pauli gates towards the start.

    `_flips` has, for each qubit, the Pauli gate that stands just before what has been written.
    `_own` has what that would be if no flip had crossed over from another qubit. `_runs` has each
    qubit's one-qubit gates that have been read but not yet written. Like `_written`, they are
    listed last gate first.
    """

    def __init__(self, flipped: Collection[Qubit]) -> None:
        self._flips = defaultdict[Qubit, _Flip](_Flip, dict.fromkeys(flipped, _Flip(x=True)))
        self._own = self._flips.copy()
        self._runs = defaultdict[Qubit, list[CircuitInstruction]](list)
        self._written: list[CircuitInstruction] = []

    def prepend(self, gate: CircuitInstruction) -> None:
        """Take the next earlier gate of the circuit, and move the flips to before it."""
        if len(gate.qubits) == 1 and gate.name not in ("barrier", "measure"):
            self._runs[gate.qubits[0]].append(gate)
            return
        for qubit in gate.qubits:
            self._end_run(qubit)
        flips = tuple(self._flips[qubit] for qubit in gate.qubits)
        # CZ, ECR and CX are Clifford gates, and so is a rotation by a quarter turn.
        if gate.name in FIXED_GATES or (gate.params and abs(math.cos(gate.params[0])) < _TINY):
            self._flips.update(zip(gate.qubits, _before_clifford(gate.name, flips)))
            self._written.append(gate)
        else:
            # The flips pass unchanged. If they anticommute with a rotation, they reverse it. Its
            # angle must stay as it is, so the reversal is written as the flips on both sides.
            odd_x, odd_z = (sum(part) % 2 for part in zip(*flips))
            reversed_by_flips = {"rxx": odd_z, "rzz": odd_x}.get(gate.name)
            around = self._paulis(gate.qubits) if reversed_by_flips else []
            self._written += [*around, gate, *around]

    def finish(self, flipped: Collection[Qubit]) -> list[CircuitInstruction]:
        """Write the flips that reached the start and an X on `flipped`, and return all gates."""
        for qubit in list(self._runs):
            self._end_run(qubit)
        self._written += self._paulis(list(self._flips))
        self._written += [CircuitInstruction(XGate(), [qubit]) for qubit in flipped]
        return self._written[::-1]

    def _end_run(self, qubit: Qubit) -> None:
        """Write a run of one-qubit gates, between the flips after it and those before it."""
        if run := self._runs.pop(qubit, []):
            after = self._flips[qubit]
            for gate in run:
                self._flips[qubit] = _before_turn(gate, self._flips[qubit])
                # `_own` is turned only by gates without an angle, such as H, and passes rotations
                # unchanged. The circuit is right either way: `_fused` makes up for whichever flip
                # is put before the run.
                if not gate.params:
                    self._own[qubit] = _before_turn(gate, self._own[qubit])
            # On a Toffoli's target, flips from other qubits go no further: the run absorbs them.
            if any(gate.name in ON_TOFFOLI_TARGETS for gate in run):
                self._flips[qubit] = self._own[qubit]
            self._written += _fused(qubit, after, run, self._flips[qubit])

    def _paulis(self, qubits: Sequence[Qubit]) -> list[CircuitInstruction]:
        return [gate for qubit in qubits for gate in _gates_of(self._flips[qubit], qubit)]


def _gates_of(flip: _Flip, qubit: Qubit) -> list[CircuitInstruction]:
    return [CircuitInstruction(gate(), [qubit]) for gate, on in zip((XGate, ZGate), flip) if on]


def _fused(
    qubit: Qubit, after: _Flip, run: list[CircuitInstruction], before: _Flip
) -> list[CircuitInstruction]:
    """Return gates for the flip `before`, then the one-qubit gates `run`, then the flip `after`.

    Both `run` and the result list the last gate first. If there is any flip, all are merged into
    one U gate, so that no later pass can separate a flip from its run.
    """
    if not any((*after, *before)):
        return run
    gates = (*_gates_of(after, qubit), *run, *_gates_of(before, qubit))
    angles = _U_ANGLES(reduce(np.matmul, (gate.matrix for gate in gates)))
    return [CircuitInstruction(UGate(*angles), [qubit])]


def _before_turn(gate: CircuitInstruction, flip: _Flip) -> _Flip:
    """Return the Pauli gate that `flip` becomes when it is moved from after `gate` to before it.

    A gate that is no Clifford gate is treated as the nearest one. `_fused` makes up the difference.
    """
    if not any(flip):
        return flip
    _, images = split(tuple(gate.matrix.ravel().tolist()))
    return _BY_AXIS[images[_BY_AXIS.index(flip)].axis]


@cache
def _before_clifford(name: str, flips: tuple[_Flip, ...]) -> list[_Flip]:
    """Return the flips before a two-qubit Clifford gate that do what these do after it."""
    gate = get_standard_gate_name_mapping()[name]
    gate = gate.base_class(math.pi / 2) if gate.params else gate
    x, z = zip(*flips)
    moved = Pauli((z, x)).evolve(Clifford.from_operator(Operator(gate)))
    return [_Flip(bool(x), bool(z)) for x, z in zip(moved.x, moved.z)]
