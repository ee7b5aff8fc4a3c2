"""The size of an OpenQASM 3 program, from its syntax tree once the loops are written out.

A short file can stand for a vast circuit. So its qubits, bits and gates are counted here, with each
call of a defined gate at its full size, and a file past the limits of `size.py` is refused before
Qiskit builds it.

`qasm3_file.py` calls `check_size`, which adds each statement to the running totals of a `Size`. An
`Expansion` says how many gates one call stands for, and its `depth` is 0 for a gate that the file
does not define. The counts for controls and powers are only estimates.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from openqasm3 import ast

from groverkit.formats.readers.circuits.qasm3_loops import line_of
from groverkit.formats.readers.circuits.size import Expansion, Size, defined_by, few_enough_bits
from groverkit.formats.readers.document import at_line

_GATES_FOR_A_CONTROL = 10  # about what each gate of a definition becomes under one control
_WIDEST_COUNTED = 32  # qubits of a matrix; one of far fewer is already above the limit


def nodes(parent: Any) -> Iterator[ast.QASMNode]:
    """Yield every node of a tree, or of a list of trees, each before those inside it."""
    waiting = [parent]
    while waiting:
        item = waiting.pop()
        if isinstance(item, ast.QASMNode):
            yield item
            waiting += reversed(vars(item).values())
        elif isinstance(item, list):
            waiting += reversed(item)


def check_size(program: ast.Program) -> None:
    """Raise if the program has too many qubits, bits or gates."""
    size = Size()
    for statement in program.statements:
        if isinstance(statement, ast.QuantumGateDefinition):
            calls = (node for node in nodes(statement.body) if isinstance(node, ast.QuantumGate))
            size.own[statement.name.name] = defined_by(_expansion(call, size) for call in calls)
        else:
            for node in nodes(statement):
                _count(node, size)
    size.check_idle()


def _count(node: ast.QASMNode, size: Size) -> None:
    """Add what one node of the tree declares or applies to the totals."""
    if isinstance(node, ast.QubitDeclaration):
        size.add_qubits(node.qubit.name, number(node.size))
    elif isinstance(node, ast.BitType):
        size.add_bits(number(node.size))
    elif isinstance(node, ast.Identifier) and node.name.startswith("$"):
        # A device's qubit $n brings all those below it.
        size.qubits = few_enough_bits(max(size.qubits, int(node.name[1:]) + 1))
    elif isinstance(node, ast.QuantumGate):
        # A gate on whole registers is applied once for each of their qubits.
        widest = max((_width(operand, size) for operand in node.qubits), default=1)
        size.add_gates(_expansion(node, size).gates * widest)
    elif isinstance(node, ast.QuantumPhase):
        size.add_gates(sum(number(modifier.argument) for modifier in _controls(node)))


def _expansion(call: ast.QuantumGate, size: Size) -> Expansion:
    """Return what a call stands for, with its modifiers `ctrl`, `negctrl` and `pow`."""
    found = size.expansion(call.name.name)
    controls = sum(number(modifier.argument) for modifier in _controls(call))
    if any(modifier.modifier is ast.GateModifierName.pow for modifier in call.modifiers):
        # Qiskit takes a power by way of the gate's matrix, which has 4**k entries on k qubits.
        qubits = len(call.qubits) - (controls if _power_is_inner(call) else 0)
        matrix = 4 ** min(qubits, _WIDEST_COUNTED)
        found = found._replace(gates=found.gates + int(matrix))
    if controls:
        found = found.times(controls * (_GATES_FOR_A_CONTROL if found.depth else 1))
    return found


def _controls(call: ast.QuantumGate | ast.QuantumPhase) -> list[ast.QuantumGateModifier]:
    return [modifier for modifier in call.modifiers if modifier.modifier.name.endswith("ctrl")]


def _power_is_inner(call: ast.QuantumGate) -> bool:
    """Say whether every control stands left of every `pow`, which then takes a smaller matrix."""
    names = [modifier.modifier.name for modifier in call.modifiers]
    return not any(name.endswith("ctrl") for name in names[names.index("pow") :])


def _width(operand: ast.Identifier | ast.IndexedIdentifier, size: Size) -> int:
    """Return at most how many qubits an operand stands for. An alias may be all of them."""
    if isinstance(operand, ast.Identifier):
        return 1 if operand.name.startswith("$") else size.registers.get(operand.name, size.qubits)
    several = any(isinstance(n, ast.RangeDefinition | ast.DiscreteSet) for n in nodes(operand))
    return _width(operand.name, size) if several else 1


def number(node: ast.Expression | None) -> int:
    """Return a size or a number of controls, which is 1 where it is left out."""
    if node is None:
        return 1
    if isinstance(node, ast.IntegerLiteral):
        return max(0, node.value)
    cause = "a size or a number of controls is read only as a whole number."
    raise at_line(line_of(node), f"{cause} Write it as one.")
