"""Running a circuit on symbols, to find the sign that it gives or the bit that it puts out.

Each wire holds a `Bit`. Measuring a bit v after a Hadamard leaves the sign (-1)^v if the outcome is
1, and no sign if it is 0. So v is *owed* under that outcome, and the gates inside `if_test` must
pay it back exactly. If each debt is paid, no outcome matters, and one reading covers them all.

>>> circuit = QuantumCircuit(4, 1)
>>> _ = circuit.ccx(0, 1, 3), circuit.cz(2, 3), circuit.h(3), circuit.measure(3, 0)
>>> with circuit.if_test((circuit.clbits[0], 1)):
...     _ = circuit.cz(0, 1), circuit.x(3)
>>> algebra = Algebra(3)
>>> marked(algebra, circuit, "phase") == algebra.all(algebra.inputs)
True

The unitary form of such an oracle is read too. Its Toffolis are spelt out in Clifford and T gates,
and must be those of `gates.clifford_t`, gate for gate.

An oracle for `cost="toffoli"` clears an ancilla by measuring it, which saves a Toffoli. Above, wire
3 gets the AND of wires 0 and 1, is used, and is measured. The CZ on wires 0 and 1 pays the debt,
and the X resets wire 3.

A `Bit` is a symbolic function of the inputs, for which `^` is XOR and `algebra.product` is AND.
`marked` runs a `_Reader` over the gates, and then checks that every wire is restored. Each
`require` names a property that must hold, and raises `Unproved` if it does not.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Measure

from groverkit.gates.clifford_t import SPELLINGS
from groverkit.verification.measured.algebra import ONE, ZERO, Algebra, Bit, Unproved, require
from groverkit.verification.verdict import Kind

_REVERSIBLE = {"x", "cx", "ccx", "z", "cz", "ccz"}
# The kinds of Toffoli are told apart by how many Clifford and T gates spell them.
_TOFFOLI_BY_LENGTH = {len(spelling): name for name, spelling in SPELLINGS.items()}
_LONGEST = max(_TOFFOLI_BY_LENGTH)


def marked(algebra: Algebra, circuit: QuantumCircuit, kind: Kind) -> Bit:
    """Return the bit that a circuit is the oracle of, or raise `Unproved` if it is none."""
    n = len(algebra.inputs)
    output = n if kind == "boolean" else None
    require(circuit.num_qubits >= n + (output is not None), "the circuit has its qubits")
    start = [*algebra.inputs, *[ZERO] * (circuit.num_qubits - n)]
    reader = _Reader(algebra, start, output)
    reader.read(circuit)
    require(circuit.global_phase in (0, math.pi), "the global phase is a sign")
    sign = reader.sign ^ bool(circuit.global_phase == math.pi)
    if output is not None:
        require(algebra.vanishes(sign), "a Boolean oracle leaves no sign")
        sign, reader.wires[output] = reader.wires[output], ZERO
    require(reader.wires == start, "the inputs are kept and the ancillas end in |0>")
    return sign


class _Reader:
    """Follows a circuit gate by gate: the bit on each wire, and the `sign` so far.

    The output of a Boolean oracle is never read, so its wire holds just what is added to it.
    """

    def __init__(self, algebra: Algebra, wires: Sequence[Bit], output: int | None) -> None:
        self.algebra, self.wires, self.sign = algebra, list(wires), ZERO
        self._output = output
        self._measured: dict[int, int] = {}  # wires that hold an outcome, and its classical bit
        self._after_hadamard: set[int] = set()  # wires that have had a Hadamard
        self._owed: dict[int, Bit] = {}  # the sign still to be corrected, by classical bit
        self._open_phases: list[tuple[Bit, Bit, Bit]] = []  # see `_spelt_toffoli`

    def read(self, circuit: QuantumCircuit) -> None:
        """Run a whole circuit, and require that it leaves nothing unsettled."""
        gates = _operations(circuit, range(circuit.num_qubits))
        clbits = {clbit: index for index, clbit in enumerate(circuit.clbits)}
        spelt = "t" in circuit.count_ops()  # whether this is the unitary form
        begun: list[tuple[str, tuple[int, ...]]] = []  # the gates so far of a spelt Toffoli
        for name, wires, item in gates:
            if begun or (spelt and name not in _REVERSIBLE):
                begun.append((name, wires))
                if len(begun) in _TOFFOLI_BY_LENGTH and self._spelt_toffoli(begun):
                    begun = []
                require(len(begun) < _LONGEST, "each H and T gate is part of a Toffoli")
            elif name in _REVERSIBLE:
                self._gate(name, wires)
            elif name == "h":
                require(wires[0] not in (self._output, *self._measured), "H acts on a known bit")
                self._after_hadamard ^= {*wires}
            elif name == "measure":
                self._measure(wires[0], clbits[item.clbits[0]])
            else:
                require(name == "if_else", "each gate is one that groverkit writes")
                self._correct(item, wires, clbits)
        require(not begun and not self._after_hadamard, "the last Toffoli or erasure is whole")
        for clbit in list(self._owed):
            self._settle(clbit)
        require(not self._open_phases, "the phases of the Toffolis cancel")

    def _gate(self, name: str, wires: Sequence[int]) -> None:
        """Apply an X or a Z gate with up to two controls."""
        # Between Hadamards, flipping a wire is flipping the sign: OpenQASM writes a CCZ so.
        x_acts_as_z = name[-1] == "x" and wires[-1] in self._after_hadamard
        flips = name[-1] == "x" and not x_acts_as_z
        if self._after_hadamard and not self._after_hadamard.isdisjoint(
            wires[:-1] if x_acts_as_z else wires
        ):
            raise Unproved("no gate reads a wire between its Hadamard and its measurement")
        read = wires[:-1] if flips else wires
        if self._output in read or not self._measured.keys().isdisjoint(wires):
            raise Unproved("no gate reads the output, or touches an outcome")
        bit = self.wires[read[0]] if read else ONE
        for wire in read[1:]:
            bit = self.algebra.product(bit, self.wires[wire])
        if flips:
            self.wires[wires[-1]] ^= bit
        else:
            self.sign ^= bit

    def _measure(self, wire: int, clbit: int) -> None:
        """Measure a wire in the X basis. Its bit is then owed under that outcome."""
        require(wire in self._after_hadamard, "a Hadamard comes before each measurement")
        self._after_hadamard.remove(wire)
        self._settle(clbit)
        self._owed[clbit], self._measured[wire] = self.wires[wire], clbit

    def _settle(self, clbit: int) -> None:
        """Require that nothing depends any more on the outcome in the classical bit `clbit`.

        The measured wire must be back in |0>, and the sign that the measurement left must have been
        corrected. A sign that is the same for all inputs may remain.
        """
        require(clbit not in self._measured.values(), "a measured qubit is put back to |0>")
        owed = self._owed.pop(clbit, ZERO) & ~ONE
        require(self.algebra.vanishes(owed), "each measurement is corrected")

    def _correct(
        self, item: CircuitInstruction, wires: Sequence[int], clbits: dict[object, int]
    ) -> None:
        """Run the gates that apply where an outcome is 1, and take their signs off what is owed.

        They must leave every wire as the outcome 0 would have left it.
        """
        condition, blocks = item.operation.condition, item.operation.blocks
        plain = isinstance(condition, tuple) and condition[1] == 1 and len(blocks) == 1
        require(plain and clbits.get(condition[0]) in self._owed, "a correction has its outcome")
        clbit, sign = clbits[condition[0]], self.sign
        # These hold the outcome, which is 1 here, and must end at 0.
        cleared = [wire for wire in wires if self._measured.get(wire) == clbit]
        wanted = [ZERO if wire in cleared else self.wires[wire] for wire in wires]
        for wire in cleared:
            self.wires[wire] = ONE
            del self._measured[wire]
        self.sign = self._owed[clbit]  # so that `_gate` adds its signs to the debt
        for name, own, _ in _operations(blocks[0], wires):
            require(name in _REVERSIBLE, "a correction has reversible gates alone")
            self._gate(name, own)
        require([self.wires[wire] for wire in wires] == wanted, "a correction only flips signs")
        self._owed[clbit], self.sign = self.sign, sign

    def _spelt_toffoli(self, gates: Sequence[tuple[str, tuple[int, ...]]]) -> bool:
        """Run some gates if they spell a Toffoli, and say whether they do.

        An "rccx" is a Toffoli up to a phase that depends on its three bits. Those bits are kept in
        `_open_phases` until a later "rccx" takes the phase back.
        """
        name = _TOFFOLI_BY_LENGTH[len(gates)]
        spelling = SPELLINGS[name]
        # A spelling numbers its wires 0, 1 and 2. Find the circuit's wire in each of these roles.
        roles = {
            role: wire
            for (_, roles), (_, wires) in zip(spelling, gates)
            for role, wire in zip(roles, wires)
        }
        a, b, target = wires = [roles.get(role, -1) for role in range(3)]
        if gates != [(gate, tuple(wires[role] for role in own)) for gate, own in spelling]:
            return False
        before = self.wires[a], self.wires[b], self.wires[target]
        self._gate(name.removeprefix("r"), wires)
        if name == "rccx":
            require(target != self._output, "the output is flipped exactly")
            # The gate is its own inverse, so it takes back the phase of an opposite one.
            if self._open_phases[-1:] == [(*before[:2], self.wires[target])]:
                self._open_phases.pop()
            else:
                self._open_phases.append(before)
        return True


def _operations(
    circuit: QuantumCircuit, wires: Sequence[int]
) -> Iterator[tuple[str, tuple[int, ...], CircuitInstruction]]:
    """Yield each gate's name, its wires and the instruction itself. Qubit q is on `wires[q]`.

    A gate that the user defined gets the name "", so that it cannot pass for a standard one.
    """
    wire_of = dict(zip(circuit.qubits, wires)).__getitem__
    for item in circuit.data:
        known = item.is_standard_gate() or item.is_control_flow() or item.operation == Measure()
        yield item.name if known else "", tuple(map(wire_of, item.qubits)), item
