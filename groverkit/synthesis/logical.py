"""An oracle as a textbook draws it: X and multi-controlled gates alone.

This is the circuit behind `Oracle.logical`. It is for reading, and is made only when asked for.

In goes a candidate's reversible program, or an ESOP if it has none. Each product becomes one
multi-controlled gate, with X gates around the controls that must be 0. An X stays in place until a
later gate needs the wire the other way, so a AND NOT b, then NOT b AND c, share one pair of them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import XGate, ZGate

from groverkit.gates.emit import blank
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.formulas.program import Program
from groverkit.synthesis.request import Request
from groverkit.synthesis.tables.esop import method as esop
from groverkit.synthesis.task import Task


def logical_circuit(
    request: Request, logical: Callable[[], Sequence[Program]] | None, ancillas: int
) -> QuantumCircuit:
    """Return the drawing of a candidate's `logical` form, or else that of an ESOP.

    `logical` makes the candidate's programs, and `ancillas` is how many the oracle's real circuit
    has. The drawing has the same qubits, and more if it needs them.
    """
    programs = logical() if logical else _plainest(request.task)
    n, outputs = request.function.num_vars, request.outputs
    needed = max([ancillas, *(program.wires - n - outputs for program in programs)])
    writer = _Writer(blank(n, outputs, needed))
    for program in programs:
        if program.signs:
            writer.draw(program, n if outputs else None)
    return writer.finished()


def _plainest(task: Task) -> Sequence[Program]:
    """Return a program that is one ESOP of a function whose table or cubes are at hand.

    That is a minimised ESOP if one is found, and otherwise the algebraic normal form.
    """
    cubes = esop.minimised(replace(task, clean=1), task.seed)
    if cubes is None:
        assert task.table is not None
        form = tables.anf(task.table, task.num_vars)
        cubes = [Cube(mask, 0) for mask in tables.members(form, task.num_vars).tolist()]
    # The task has its own order of wires, and the drawing has variable v on qubit v.
    variable = {wire: v for v, wire in enumerate(task.names)}
    return [Program.of_cubes((cube.renamed(variable) for cube in cubes), len(task.names))]


class _Writer:
    """Appends controlled gates, and puts off undoing an X until a control needs its wire plain.

    `_negated` has the wires on which an X is still in place. A target may be among them, since X
    gates commute with a flip of their wire.
    """

    def __init__(self, circuit: QuantumCircuit) -> None:
        self.circuit = circuit
        self._negated: set[int] = set()

    def negate(self, wires: Iterable[int], wanted: Sequence[int]) -> None:
        """Add X gates so that, of some wires, just those in `wanted` are negated."""
        for wire in wires:
            if (wire in self._negated) != (wire in wanted):
                self.circuit.x(wire)
                self._negated ^= {wire}

    def draw(self, program: Program, output: int | None) -> None:
        """Take a program's steps, flip the output or else the sign, and step back."""
        steps = [(product, step.target) for step in program.steps for product in step.products]
        signs = [(product, output) for product in program.signs]
        for product, target in (*steps, *signs, *reversed(steps)):
            self.flip(product, target)

    def finished(self) -> QuantumCircuit:
        """Return the circuit, with no X left in place."""
        self.negate(range(self.circuit.num_qubits), ())
        return self.circuit

    def flip(self, product: Sequence[int], target: int | None) -> None:
        """Flip a target, or the sign if there is none, where all literals are true."""
        wires = [abs(lit) - 1 for lit in product]
        self.negate(wires, [-lit - 1 for lit in product if lit < 0])
        if target is not None:
            self.circuit.append(_controlled(XGate, len(wires)), [*wires, target])
        elif wires:
            self.circuit.append(_controlled(ZGate, len(wires) - 1), wires)
        else:
            self.circuit.global_phase += math.pi


@cache
def _controlled(gate: type[Gate], controls: int) -> Gate:
    return gate().control(controls, annotated=False) if controls else gate()
