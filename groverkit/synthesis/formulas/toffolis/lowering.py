"""From reversible programs to circuits that are counted in Toffolis.

A program has steps `target ^= an XOR of products`, then a sign flip, then the steps undone. A
product is a tuple of literals. A literal may stand for an XOR of several wires, which CX gates
bring onto one wire just for that gate (`_gathered`). `oracles.py` asks for two circuits:

- `reversible` is unitary, and undoes each Toffoli with another.
- `measured` clears an ancilla without a Toffoli, by measuring it in the X basis. On outcome 1 that
  has flipped the sign wherever the wire was 1, so CZ gates on the AND's operands flip it back, and
  an X gate resets the wire. This is right because a step with an AND always fills a clean wire,
  unless it is marked `InPlace`.

Both take the steps in *runs* (`_runs`), in which an AND that goes onto several wires takes only one
Toffoli. Here wire 3 takes the AND of the wires 0 and 1, and the sign flips by wires 2 and 3:

>>> program = Program((Step(3, ((1, 2),)),), ((3, 4),), 4)
>>> [item.name for item in measured([program], 3, 0).data]
['ccx', 'cz', 'h', 'measure', 'if_else']
>>> [item.name for item in reversible([program], 3, 0).data]
['ccx', 'cz', 'ccx']
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import CircuitInstruction, Clbit, IfElseOp, Measure
from qiskit.circuit.library import get_standard_gate_name_mapping

from groverkit.gates.clifford_t import Operation, spelt_out
from groverkit.gates.emit import blank
from groverkit.synthesis.formulas.program import InPlace, Product, Program, Step, Sum, undone

_PHASE = Operation("phase", ())  # the sign of every state is flipped


def measured(programs: Sequence[Program], inputs: int, outputs: int) -> QuantumCircuit:
    """Return the oracle that runs some programs in turn, and erases their ANDs by measurement.

    `inputs` is the number of input qubits. `outputs` is 1 for a Boolean oracle, whose output qubit
    follows the inputs, and 0 for a phase oracle.
    """
    writer = _Writer(_blank(programs, inputs, outputs))
    erased = {step.target for program in programs for step in program.steps if _fills(step)}
    if erased:
        writer.circuit.add_register(ClassicalRegister(len(erased), "erased"))
    clbits = dict(zip(sorted(erased), writer.circuit.clbits))

    def take(program: Program, steps: Sequence[Step]) -> None:
        """Write some steps, with a measurement for each that takes an AND off its wire."""
        for run in _runs(program, steps):
            if not (run[0].undoing and _fills(run[0])):
                writer.add(_added(program, run))
                continue
            for step in run:
                correction = [*_flips(program, step.products, None), Operation("x", (step.target,))]
                writer.erase(step.target, clbits[step.target], correction)

    for program in programs:
        take(program, program.steps)
        writer.add(_flips(program, program.signs, inputs if outputs else None))
        take(program, undone(program.steps))
    return writer.circuit


def reversible(
    programs: Sequence[Program], inputs: int, outputs: int, spelt: bool = False
) -> QuantumCircuit:
    """Return the unitary oracle that runs some programs in turn.

    `inputs` is the number of input qubits, and `outputs` is 1 for a Boolean oracle and 0 for a
    phase oracle. If `spelt` is set, the Toffolis are written out in Clifford and T gates. A step is
    undone gate by gate, so its Toffolis need then be right only up to phases.
    """
    writer = _Writer(_blank(programs, inputs, outputs))
    for program in programs:
        runs = _runs(program, program.steps)
        steps = [gate for run in runs for gate in _added(program, run, "rccx" if spelt else "ccx")]
        signs = _flips(program, program.signs, inputs if outputs else None)
        gates = [*steps, *signs, *reversed(steps)]
        writer.add((part for gate in gates for part in spelt_out(gate)) if spelt else gates)
    return writer.circuit


def _blank(programs: Sequence[Program], inputs: int, outputs: int) -> QuantumCircuit:
    wires = max([inputs + outputs, *(program.wires for program in programs)])
    return blank(inputs, outputs, wires - inputs - outputs)


def _fills(step: Step) -> bool:
    """Say whether a step puts an AND on a clean wire, or is the undoing of one that does."""
    return not isinstance(step, InPlace) and any(len(product) > 1 for product in step.products)


def _runs(program: Program, steps: Sequence[Step]) -> Iterator[list[Step]]:
    """Yield the steps, in order, in runs whose gates can be written together.

    A step that fills no wire with an AND is a run by itself. Other steps stay in one run as long as
    an AND of that run is still to come again, and none of them touches a wire that another writes.
    """
    for (fills, _), group in groupby(steps, lambda step: (_fills(step), step.undoing)):
        alike = list(group)
        if not fills:
            yield from ([step] for step in alike)
            continue
        last_use = {
            product: place
            for place, step in enumerate(alike)
            for product in step.products
            if len(product) > 1
        }
        run: list[Step] = []
        # The wires that the run uses and those it writes, and the last place of any of its ANDs.
        touched, written, reach = set[int](), set[int](), 0
        for place, step in enumerate(alike):
            reads = {w for product in step.products for k in product for w in program.wires_of(k)}
            if place > reach or step.target in touched or reads & written:
                yield run
                run, touched, written, reach = [], set(), set(), place
            run.append(step)
            written.add(step.target)
            touched |= reads | {step.target}
            reach = max(reach, *(last_use.get(product, 0) for product in step.products))
        yield run


def _added(program: Program, run: Sequence[Step], toffoli: str = "ccx") -> Iterator[Operation]:
    """Yield the gates of a run of steps. `toffoli` names the gate that computes an AND.

    An AND that goes onto several wires takes one Toffoli onto the first. CX gates from that wire to
    the others, before and after it, pass the change on.

    The XORs come first. Their wires, which others read too, then wait for no Toffoli.
    """
    targets: dict[Product, list[int]] = {}
    for step in run:
        for product in step.products:
            targets.setdefault(product, []).append(step.target)
    for product, (first, *others) in sorted(targets.items(), key=lambda item: len(item[0])):
        if len(product) == 1 and 0 < product[0] <= program.wires:  # most gates are these
            for target in (first, *others):
                yield Operation("cx", (product[0] - 1, target))
        elif len(product) < 2:
            for target in (first, *others):
                yield from _flips(program, (product,), target)
        else:
            spread = [Operation("cx", (first, other)) for other in others]
            yield from (*spread, *_flips(program, (product,), first, toffoli), *spread)


def _flips(
    program: Program, products: Sum, target: int | None, toffoli: str = "ccx"
) -> Iterator[Operation]:
    """Yield the gates that flip the wire `target` by the XOR of some products.

    If `target` is None, they flip the sign instead.
    """
    for product in products:
        gathering, wires = _gathered(program, product)
        if target is None:
            flip = Operation("c" * (len(wires) - 1) + "z", wires) if wires else _PHASE
        else:
            flip = Operation(("x", "cx", toffoli)[len(wires)], (*wires, target))
        yield from (*gathering, flip, *reversed(gathering))


def _gathered(program: Program, product: Product) -> tuple[list[Operation], tuple[int, ...]]:
    """Return gates that bring each factor of a product onto one wire, and those wires.

    Each factor is an XOR of wires, perhaps negated. It is collected on one of its own wires, if
    possible one that no later factor has. The caller undoes the gates afterwards.
    """
    factors = [set(program.wires_of(literal)) for literal in product]
    gates: list[Operation] = []
    wires: list[int] = []
    for place, factor in enumerate(factors):
        later = factors[place + 1 :]
        wires.append(max(factor.difference(wires, *later) or factor.difference(wires)))
        others = factor - {wires[-1]}
        gates += [Operation("cx", (other, wires[-1])) for other in sorted(others)]
        # That wire now holds the whole XOR, so any later factor that has it is rewritten.
        for other in later:
            if wires[-1] in other:
                other ^= others
    gates += [Operation("x", (wire,)) for wire, literal in zip(wires, product) if literal < 0]
    return gates, tuple(wires)


class _Writer:
    """Appends gates by Qiskit's quick way, since a circuit may have millions."""

    def __init__(self, circuit: QuantumCircuit) -> None:
        self.circuit, self._qubit = circuit, list(circuit.qubits).__getitem__

    def add(self, gates: Iterable[Operation], circuit: QuantumCircuit | None = None) -> None:
        """Append gates to the circuit, or to another one on some of its qubits."""
        circuit = self.circuit if circuit is None else circuit
        append, made, standard = circuit._data.append, CircuitInstruction.from_standard, _standard()
        for gate in gates:
            if gate is _PHASE:
                circuit.global_phase = math.pi - circuit.global_phase
            else:
                append(made(standard[gate.name], tuple(map(self._qubit, gate.wires)), ()))

    def erase(self, wire: int, clbit: Clbit, correction: Sequence[Operation]) -> None:
        """Clear a wire by measuring it in the X basis into `clbit`.

        On outcome 1, the gates `correction` are applied. A global sign among them is left out.
        """
        self.add([Operation("h", (wire,))])
        self.circuit._append(CircuitInstruction(Measure(), (self._qubit(wire),), (clbit,)))
        qubits = [
            self._qubit(own) for own in sorted({w for gate in correction for w in gate.wires})
        ]
        body = QuantumCircuit([*qubits, clbit])
        self.add((gate for gate in correction if gate is not _PHASE), body)
        self.circuit._append(CircuitInstruction(IfElseOp((clbit, 1), body), qubits, (clbit,)))


@cache
def _standard() -> dict[str, Any]:
    """Return Qiskit's internal tag of each standard gate, by name, which the quick way takes."""
    gates = get_standard_gate_name_mapping().items()
    return {name: getattr(gate, "_standard_gate", None) for name, gate in gates}
