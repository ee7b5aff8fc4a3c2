"""The stages of a search as a textbook draws them: in multi-controlled gates, not yet lowered.

A search's own stages consist of one-qubit gates, CX and CZ, which make an unreadable picture. So
`plots/stages.py` draws from a `Textbook` instead, which builds the same stages again:

- init is a row of Hadamard gates, or a box named A for a more involved preparation.
- oracle is the oracle's `logical` circuit, the form that synthesis keeps for drawing.
- amplify undoes the preparation, applies a multi-controlled Z between two rows of X gates, and
  prepares again.

Stages that the user wrote keep the user's gates. `Textbook.repeats` returns the result. A `block`
is the inputs that one diffusion of a block search acts on, and None stands for all qubits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import PhaseGate, ZGate

from groverkit.search.base import Search
from groverkit.search.block_amplitudes import Block
from groverkit.search.block_search import BlockSearch
from groverkit.search.marker import Marker
from groverkit.search.stages import Stage

_MOST_GATES = 2000  # two-qubit gates of an oracle; a larger one is never drawn gate by gate


class Textbook:
    """Makes each stage, equal to the search's own but for a global phase.

    The qubits are the search's, then any further ancillas that the oracle's textbook form needs. A
    *box* is one gate that stands for a whole circuit. `boxes` maps the name of each box that was
    used to a few words on its meaning, for the caption.
    """

    def __init__(self, search: Search) -> None:
        self._search, self._kit = search, search.kit
        self.boxes: dict[str, str] = {}
        marker, plain = self._kit.marker, search._plain_kit.marker
        oracle = _logical(marker)
        # The kinds differ if the search had to turn the phase oracle it was given into a Boolean
        # one.
        if marker.kind != plain.kind and (plain.source is None or plain.source.method == "custom"):
            oracle, self.boxes["Oracle"] = _under_control(plain), "your phase oracle"
        extra = max(0, oracle.num_qubits - marker.circuit.num_qubits)
        self.num_qubits = search.num_qubits + extra
        wires = [*range(marker.circuit.num_qubits), *range(search.num_qubits, self.num_qubits)]
        self._oracle = self._placed(oracle, wires)

    def repeats(self, count: int) -> list[tuple[list[Stage], int]]:
        """Return the first `count` entries of `Search.repeats`, with stages in textbook form.

        Each entry holds some stages and how often they repeat. The first is the init stage.
        """
        runs, done = [([Stage("init", self._init())], 1)], 0
        search = self._search
        for (stages, times), angle in zip(search.repeats[1:count], self._angles(count)):
            block = search.steps[done] if isinstance(search, BlockSearch) else None
            own = {"oracle": self._oracle, "amplify": self._amplify(angle, block)}
            runs.append(([Stage(s.name, own.get(s.name, s.circuit)) for s in stages], times))
            done += times
        return runs

    def _angles(self, count: int) -> list[float]:
        """Return the diffusion's angle for each entry of `Search.repeats` after the init stage."""
        if isinstance(self._search, BlockSearch):
            return [math.pi] * count
        return [step.diffusion_angle for step in self._search._steps if step.repeat]

    def _blank(self) -> QuantumCircuit:
        return QuantumCircuit(self.num_qubits)

    def _init(self) -> QuantumCircuit:
        kit, n, own = self._kit, self._search.num_vars, self._kit.own_init
        written_init = kit.written[0]
        circuit = self._prepared() if written_init is None else self._placed(written_init)
        # As in the search's own init stage, a Boolean oracle's output is put in |->.
        if kit.marker.kind == "boolean" and kit.kickback and (own is None or own.num_qubits == n):
            circuit.x(n)
            circuit.h(n)
        return circuit

    def _amplify(self, angle: float, block: Block | None) -> QuantumCircuit:
        """Return the user's own amplify stage if there is one, and else the diffusion."""
        if (own := self._kit.written[1]) is not None:
            return self._placed(own)
        qubits, prepared = list(block or self._kit.reflected_qubits), self._prepared(block)
        turn = ZGate() if angle == math.pi else PhaseGate(angle)
        circuit = self._prepared(block, undone=True)
        circuit.x(qubits)
        circuit.append(
            turn.control(len(qubits) - 1, annotated=True) if qubits[1:] else turn, qubits
        )
        circuit.x(qubits)
        return circuit.compose(prepared)

    def _prepared(self, block: Block | None = None, *, undone: bool = False) -> QuantumCircuit:
        """Return the preparation of the start, or its part on a block, or its inverse."""
        kit, circuit = self._kit, self._blank()
        if kit.prepare is not None:
            self._add(circuit, kit.prepare, kit.prepared_qubits, "your preparation", undone)
            return circuit
        # A span is a run of inputs from `first` on, which spell the numbers 0 to `size` - 1.
        for first, _, size in kit.domain.spans:
            span = range(first, first + (size - 1).bit_length())
            used = [q for q in span if not block or q in block]
            if size.bit_count() == 1 and used:  # a power of two
                circuit.h(used)
            elif used:
                part = _part(kit.preparation, used)
                meaning = "an even superposition of the valid values"
                self._add(circuit, part, used, meaning, undone)
        return circuit

    def _placed(self, part: QuantumCircuit, wires: Sequence[int] | None = None) -> QuantumCircuit:
        """Return a circuit on all qubits, without the classical bits that a user's may declare."""
        circuit, place = self._blank(), dict(zip(part.qubits, wires or range(part.num_qubits)))
        for gate in part.data:
            circuit.append(gate.operation, [place[qubit] for qubit in gate.qubits], copy=False)
        return circuit

    def _add(
        self,
        circuit: QuantumCircuit,
        part: QuantumCircuit,
        qubits: Sequence[int],
        meaning: str,
        undone: bool,
    ) -> None:
        """Append a preparation: as one box named A, unless its gates are on single qubits."""
        part = part.inverse() if undone else part
        if not part.num_nonlocal_gates():
            circuit.compose(part, qubits, inplace=True)
            return
        circuit.append(_boxed("A" + "†" * undone, part), qubits)
        self.boxes["A"] = meaning


def _logical(marker: Marker) -> QuantumCircuit:
    """Return the oracle in multi-controlled gates, if it has that form and is not too large."""
    small = marker.circuit.num_nonlocal_gates() <= _MOST_GATES
    return marker.source.logical if marker.source and small else marker.circuit


def _under_control(marker: Marker) -> QuantumCircuit:
    """Return the Boolean oracle that `as_boolean` makes of a user's phase oracle."""
    circuit, n = QuantumCircuit(marker.circuit.num_qubits + 1), marker.num_vars
    others = [q for q in range(circuit.num_qubits) if q != n]
    circuit.h(n)
    circuit.append(_boxed("Oracle", marker.circuit).control(1, annotated=True), [n, *others])
    circuit.h(n)
    return circuit


def _boxed(name: str, circuit: QuantumCircuit) -> Gate:
    """Return a circuit as one gate with a name."""
    box = Gate(name, circuit.num_qubits, [])
    box.definition = circuit
    return box


def _part(circuit: QuantumCircuit, qubits: list[int]) -> QuantumCircuit:
    """Return the gates on some qubits, which no gate joins to the others."""
    part = QuantumCircuit(len(qubits))
    for gate in circuit.data:
        wires = [circuit.find_bit(qubit).index for qubit in gate.qubits]
        if wires[0] in qubits:
            part.append(gate.operation, [qubits.index(wire) for wire in wires])
    return part
