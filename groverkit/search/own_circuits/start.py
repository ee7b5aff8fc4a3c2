"""What a user's first stage, `init=` or `prepare=`, leaves on the qubits that are not searched.

A key search often loads a plaintext once, and its oracle reads that register in every query. The
oracle then marks another key than it would with the register in |0>, so it has to be read with the
data in place:

    start     h(key); x(pt[0])
    oracle    cx(key, pt); mcx(pt, out); cx(key, pt)        marks key 110, not 111

Keys are written with qubit 0 on the right. The oracle marks the key for which key XOR pt is 111,
and the start has made pt 001.

Everything else in groverkit relies on ancillas being |0> between the stages. So the X gates move
from the start to both sides of the oracle, which leaves every measurement as it was.

This file finds that data. `Start.value` tells whether the stage leaves a qubit in a definite bit,
by simulating only the qubits that gates connect to it. `shared_qubits` matches the stage's qubits
with the oracle's, and `Start.loaded` combines the two. `circuit_oracles.py` then reads the oracle
with those bits set, and `own_stages.py` takes them out of the stage.

In the code, a `place` is a qubit's number in a second circuit: the oracle, or a part cut out of a
circuit by `part_on`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from groverkit.search.circuits import lowered

_MOST_SIMULATED = 20  # qubits in one connected group; the values in a larger one stay unknown
_CERTAIN = 1e-9  # a probability this close to 0 or 1 counts as a definite bit


class Start:
    """A first stage, and the value that it leaves on each qubit, worked out when asked for.

    `name` is the argument that it was given as, "init" or "prepare", and `stage` is its circuit
    in one-qubit gates, CX and CZ.

    >>> stage = QuantumCircuit(3)
    >>> _ = stage.h(0), stage.x(1)
    >>> start = Start(stage, "init")
    >>> [start.value(qubit) for qubit in range(3)]
    [None, 1, 0]
    """

    def __init__(self, given: object, name: str) -> None:
        self.name, self.stage = name, lowered(given, name)
        self._groups = joined_groups(self.stage)
        self._values: dict[int, int | None] = {}

    def value(self, qubit: int) -> int | None:
        """Return 0 or 1 if the stage certainly leaves one of its qubits so, and else None."""
        if qubit not in self._values:
            group = self._groups[qubit]
            self._values |= dict.fromkeys(group)
            if len(group) <= _MOST_SIMULATED:
                state = Statevector(part_on(self.stage, group))
                for place, member in enumerate(group):
                    one = float(state.probabilities([place])[1])
                    self._values[member] = round(one) if min(one, 1 - one) < _CERTAIN else None
        return self._values[qubit]

    def loaded(self, oracle: QuantumCircuit, ancillas: Iterable[int]) -> tuple[int, ...]:
        """Return those of the oracle's `ancillas` that the stage leaves in |1>."""
        stage_qubit = {place: qubit for qubit, place in shared_qubits(self.stage, oracle).items()}
        return tuple(
            place
            for place in ancillas
            if place in stage_qubit and self.value(stage_qubit[place]) == 1
        )

    def fixed_registers(self, oracle: QuantumCircuit) -> list[int]:
        """Return the oracle's qubits in registers that the stage leaves wholly in definite bits.

        Such a register probably holds data. An oracle with only one register has none.
        """
        stage_qubit = {place: qubit for qubit, place in shared_qubits(self.stage, oracle).items()}
        registers = [register_qubits(oracle, register.name) for register in oracle.qregs]
        return [
            place
            for places in (registers if len(registers) > 1 else ())
            if all(
                place in stage_qubit and self.value(stage_qubit[place]) is not None
                for place in places
            )
            for place in places
        ]


def shared_qubits(stage: QuantumCircuit, oracle: QuantumCircuit) -> dict[int, int]:
    """Map qubits of a stage to the qubits of the oracle that they stand for, where that is clear.

    Registers of the same name and size are matched, if there are several or the two circuits are
    equally wide. In a stage as wide as the oracle, all other qubits match in order.
    """
    twins = same_registers(stage, oracle)
    same_width = stage.num_qubits == oracle.num_qubits
    places: dict[int, int] = {}
    for name in twins if same_width or len(twins) > 1 else ():
        places |= zip(register_qubits(stage, name), register_qubits(oracle, name))
    if same_width:
        unmatched = [qubit for qubit in range(stage.num_qubits) if qubit not in places]
        places |= zip(unmatched, sorted(set(range(oracle.num_qubits)) - set(places.values())))
    return places


def same_registers(stage: QuantumCircuit, oracle: QuantumCircuit) -> list[str]:
    """Return the names of the registers that both circuits have, with the same size."""
    sizes = {register.name: register.size for register in oracle.qregs}
    return [register.name for register in stage.qregs if sizes.get(register.name) == register.size]


def register_qubits(circuit: QuantumCircuit, name: str) -> list[int]:
    """Return the numbers of the qubits in one of a circuit's registers."""
    register = next(register for register in circuit.qregs if register.name == name)
    return [circuit.find_bit(qubit).index for qubit in register]


def joined_groups(circuit: QuantumCircuit) -> list[list[int]]:
    """Return, for each qubit, all the qubits that gates join it to, directly or through others."""
    groups = [[qubit] for qubit in range(circuit.num_qubits)]
    for gate in circuit.data:
        qubits = [] if gate.is_directive() else [circuit.find_bit(q).index for q in gate.qubits]
        for first, second in pairwise(qubits):
            if groups[first] is not groups[second]:
                merged = sorted(groups[first] + groups[second])
                for qubit in merged:
                    groups[qubit] = merged
    return groups


def part_on(circuit: QuantumCircuit, qubits: Sequence[int | None]) -> QuantumCircuit:
    """Return a new circuit whose qubit i is `qubits[i]`, with the gates that lie within those.

    All other gates are dropped. An entry None gives an idle qubit.
    """
    places = {circuit.qubits[q]: place for place, q in enumerate(qubits) if q is not None}
    part = QuantumCircuit(len(qubits), global_phase=circuit.global_phase)
    for gate in circuit.data:
        if all(qubit in places for qubit in gate.qubits):
            part.append(gate.operation, [places[qubit] for qubit in gate.qubits], copy=False)
    return part
