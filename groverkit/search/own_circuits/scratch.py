"""Which qubits of a user's circuit look like *scratch*: ancillas that were not declared as such.

`circuit_oracles.py` calls `scratch_qubits`, so as not to search them as inputs by mistake. An input
is read before anything is written to it. Scratch is written first, by gates with other qubits as
controls, and read later:

>>> circuit = QuantumCircuit(4)
>>> _ = circuit.ccx(0, 1, 3), circuit.cz(3, 2), circuit.ccx(0, 1, 3)
>>> scratch_qubits(circuit, range(4))
[3]

`_uses` goes through the gates once, and keeps a `_Use` record for each qubit. Above, qubit 3 is
written by a gate with two controls before the CZ reads it, and the others are only read. Whether a
gate on several qubits reads or writes one of them depends on its basis, as Hadamards swap X and Z:

| The qubit is | In the usual basis | In superposition, as between two Hadamards |
|---|---|---|
| A control, or in a diagonal gate | Read | Written |
| The target of a CX | Written | Perhaps written, as in a decomposed Toffoli |
| The target of an X with more controls | Written | Read, as in phase kickback |

`scratch_qubits` then judges single qubits and whole registers by those records. This is only a
guess. It decides no more than a warning, and which roles of the qubits are tried if the declared
ones do not fit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from qiskit import QuantumCircuit
from qiskit.circuit import ControlledGate, Instruction
from qiskit.circuit.library import DiagonalGate, PhaseOracleGate

from groverkit.gates.emit import IDENTITY, Matrix, product
from groverkit.verification.simulation.flatten import lowered
from groverkit.verification.simulation.links import NOISE, flips

_TOGGLES = {"x", "rccx", "rcccx"}  # gates that flip their last qubit, under the others' control


@dataclass
class _Use:
    """What the gates so far have done with one qubit.

    Attributes:
        basis: The product of its one-qubit gates, as a 2×2 matrix row by row. If that mixes |0> and
            |1>, the qubit is in superposition.
        read: Whether its value has been used, as a control or by a phase gate after a write.
        kicked: Whether that first use was as the target of a flip while in |->: a phase kickback.
        plain_controls: How many controls, in all, the X gates had that targeted it before it was
            read. One CX makes 1, and a Toffoli or two CX gates make 2.
        superposed_controls: The same count for gates that may have written to it while it was in
            superposition, as the CX gates inside a decomposed Toffoli do.
        writes: The number of gates that wrote to it, before or after it was read.
    """

    basis: Matrix = IDENTITY
    read: bool = False
    kicked: bool = False
    plain_controls: int = 0
    superposed_controls: int = 0
    writes: int = 0

    def note_single(self, gate: Matrix) -> None:
        """Note a gate on this qubit alone. After a write, any but a bit flip counts as a read."""
        self.basis = product(gate, self.basis)
        # `flips` gives True for a gate that swaps |0> and |1>, False for one that keeps them, and
        # None for one that mixes them. Both of the last two count here.
        self.read |= bool(self.plain_controls) and flips(gate) is not True

    def note_joint(self, others: int, target: bool) -> None:
        """Note a gate on this qubit and `others` more. `target` says that it is an X on this one.

        This follows the table at the top of the file. After the first read, only `writes` grows.
        """
        in_superposition = flips(self.basis) is None  # neither keeps nor swaps |0> and |1>
        is_write = target != in_superposition
        is_cx_target = target and others == 1  # in superposition, perhaps a part of a Toffoli
        if is_write:
            self.writes += 1
        if self.read:
            return
        if not (is_write or is_cx_target):
            in_minus = abs(self.basis[0] + self.basis[2]) < NOISE  # `basis` takes |0> to |->
            self.read, self.kicked = True, target and in_minus
        elif in_superposition:
            self.superposed_controls += others
        else:
            self.plain_controls += others

    @property
    def is_worked_on(self) -> bool:
        """Whether it is written more often than by one gate and its inverse."""
        return self.writes > 2


def scratch_qubits(circuit: QuantumCircuit, inputs: Sequence[int]) -> list[int]:
    """Return those of the supposed `inputs` that look like scratch, but always leave some input.

    A true input may be changed in place too, but seldom by more than one CX and its inverse. So
    there are three grades of evidence:

    - `surely`: X gates with two or more controls in all target the qubit before it is read, or its
      whole register looks like scratch.
    - `perhaps`: some qubit of its register is written often.
    - `likely`: the qubit itself is written often or like the target of a decomposed Toffoli, and
      some qubit surely is scratch.

    The result is the sure ones together with the second grade, or else with the third, or else
    alone: whichever first leaves an input.
    """
    uses = _uses(circuit)
    surely: set[int] = set()
    if not _ancillas_seem_declared(circuit, inputs):
        surely = {q for q in inputs if uses[q].plain_controls > 1}
    perhaps = set()
    for register in circuit.qregs:
        qubits = [circuit.find_bit(qubit).index for qubit in register]
        own = [uses[qubit] for qubit in qubits]
        if _is_scratch_register(own):
            if len(qubits) < len(inputs):  # a larger register might leave no input
                surely.update(qubits)
        elif any(use.is_worked_on for use in own):
            perhaps.update(qubits)
    surely.intersection_update(inputs)  # declared ancillas cast no doubt on the inputs
    # Once some qubit surely is scratch, weaker signs count too: many writes, as on the bits of a
    # sum, or the pattern of CX gates on the target of a decomposed Toffoli.
    likely = {
        q for q in inputs if surely and (uses[q].is_worked_on or uses[q].superposed_controls > 1)
    }
    for found in (surely | perhaps, surely | likely, surely):
        if not found.issuperset(inputs):
            return [qubit for qubit in inputs if qubit in found]
    return []


def _uses(circuit: QuantumCircuit) -> list[_Use]:
    """Return the record of each qubit, after one pass over the gates."""
    uses = [_Use() for _ in circuit.qubits]
    for gate, qubits in _gates(circuit, range(circuit.num_qubits)):
        if len(qubits) == 1:
            uses[qubits[0]].note_single(tuple(gate.to_matrix().ravel().tolist()))
            continue
        toggle = (gate.base_gate if isinstance(gate, ControlledGate) else gate).name in _TOGGLES
        for qubit in qubits:
            uses[qubit].note_joint(others=len(qubits) - 1, target=toggle and qubit == qubits[-1])
    return uses


def _is_scratch_register(uses: list[_Use]) -> bool:
    """Say whether a register looks like scratch, given the records of its qubits.

    It does if no qubit is read before it is written, or if it is one qubit for phase kickback.
    """
    controls = [use.plain_controls + use.superposed_controls for use in uses]
    written_first = all(count or not use.read for count, use in zip(controls, uses))
    only_copies = max(controls, default=0) == 1  # as when a register of inputs is XORed in place
    return (written_first and not only_copies) or (len(uses) == 1 and uses[0].kicked)


def _ancillas_seem_declared(circuit: QuantumCircuit, inputs: Sequence[int]) -> bool:
    """Say whether scratch is unlikely to share a register with the inputs.

    That is so if some qubits are already known not to be inputs, since the user then took care to
    declare them. A lone output register is weaker evidence. It counts only if no gate has three or
    more qubits, which suggests that a tool wrote the circuit.
    """
    non_inputs = circuit.num_qubits - len(inputs)
    synthesised = all(len(item.qubits) < 3 for item in circuit.data)
    only_output = non_inputs == 1 and any(
        register.name.startswith("out") for register in circuit.qregs
    )
    return non_inputs > 0 and (synthesised or not only_output)


def _gates(
    circuit: QuantumCircuit, place: Sequence[int]
) -> Iterator[tuple[Instruction, list[int]]]:
    """Yield each gate with its qubit numbers, replacing a composite gate by the gates inside it.

    `place` gives the number, in the outermost circuit, of each qubit of this one.
    """
    for item in circuit.data:
        gate, qubits = item.operation, [place[circuit.find_bit(q).index] for q in item.qubits]
        if item.is_directive() or item.name == "delay" or not qubits:
            continue
        controlled = isinstance(gate, ControlledGate) and gate.num_ctrl_qubits + 1 == len(qubits)
        diagonal = isinstance(gate, DiagonalGate | PhaseOracleGate) and len(qubits) > 1
        if controlled or diagonal or item.is_standard_gate():
            yield gate, qubits
            continue
        inside = getattr(gate, "definition", None)
        if inside is None:
            holder = QuantumCircuit(len(qubits))
            holder.append(gate, holder.qubits)
            inside = lowered(holder)
        yield from _gates(inside, qubits)
