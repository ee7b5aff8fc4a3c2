"""Circuits as OpenQASM, QPY and pictures.

Qiskit's OpenQASM writers drop the global phase, which an oracle needs once it is controlled, and
its OpenQASM 2 writer uses gates that its reader does not know. Both are mended here.

`exporting.py` calls one of the four `as_…` functions. For OpenQASM, `_lowered` first rewrites the
circuit in the gates of the language's standard library, and Qiskit writes that. `_with_lines` then
adds comments at the top, which name the variables (a `Legend`) or say how the measured bits give
them (a `Readout`).
"""

from __future__ import annotations

import io
import math
from collections.abc import Sequence

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, qpy, transpile
from qiskit.circuit import Clbit, IfElseOp
from qiskit.circuit.library import U3Gate
from qiskit.transpiler.passes import HLSConfig

from groverkit.formats.legend import Legend
from groverkit.formats.limits import MAX_DRAWN_CELLS, within
from groverkit.formats.own_gates import by_their_bodies
from groverkit.formats.readout import Readout
from groverkit.formats.writers import native_gates

_DIRECTIVES = {"measure", "barrier", "reset", "if_else"}  # not gates, and allowed in any file
# The gates that are written: in OpenQASM 2, in OpenQASM 3, and there for a circuit that measures.
_QELIB = {"u3", "u1", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "rx", "ry", "cx", "cz", "ccx"}
_STDGATES = _QELIB - {"u3", "u1"} | {"u", "p", "rz", "sx", "swap"}
_NATIVE = _STDGATES | {"ecr", "r", "rxx", "rzz", "delay"}
_ORACLE_REGISTERS = {"q", "out", "anc"}  # another name may be a keyword or a gate of OpenQASM


def as_qasm2(circuit: QuantumCircuit, variables: Sequence[str] = ()) -> str:
    """Return OpenQASM 2 in the gates of the original `qelib1.inc`.

    A measured circuit keeps the native gates that it was compiled to, which the file defines.
    """
    used = circuit.count_ops()
    native = native_gates.DEFINITIONS.keys() & used if "measure" in used else set()
    lowered = _one_gate_to_a_condition(_lowered(circuit, _QELIB | native))
    if phase := _phase(lowered):
        for _ in range(2):  # the square of this gate is the phase times the identity
            lowered.append(U3Gate(math.pi, phase, math.pi), [0])
    text = native_gates.with_definitions(qasm2.dumps(lowered), native)
    return _with_lines(text, _legend(circuit, variables))


def as_qasm3(circuit: QuantumCircuit, variables: Sequence[str] = ()) -> str:
    """Return OpenQASM 3. A measured circuit keeps the native gates that it was compiled to."""
    lowered = _lowered(circuit, _NATIVE if circuit.num_clbits else _STDGATES)
    phase = _phase(lowered)
    lowered.global_phase = 0
    # Without disable_constants, an angle within 1e-9 of a fraction of pi is rounded to it.
    text = qasm3.dumps(lowered, disable_constants=True)
    phase_lines = [f"gphase({phase!r});"] if phase else []
    return _with_lines(text, _legend(circuit, variables) + phase_lines)


def as_qpy(circuit: QuantumCircuit) -> bytes:
    """Return Qiskit's own format, which keeps everything."""
    buffer = io.BytesIO()
    qpy.dump(circuit, buffer)
    return buffer.getvalue()


def as_picture(circuit: QuantumCircuit, format: str) -> bytes:
    """Return a drawing in one of Matplotlib's formats."""
    cells = max(circuit.num_qubits * circuit.depth(), len(circuit.data))
    within(cells, MAX_DRAWN_CELLS, "cells (qubits times depth) to draw", "Write OpenQASM or QPY.")
    from matplotlib import pyplot

    figure = circuit.draw("mpl", fold=max(25, math.isqrt(cells)), idle_wires=circuit.layout is None)
    buffer = io.BytesIO()
    try:
        figure.savefig(buffer, format=format, dpi=100, bbox_inches="tight")
    finally:
        pyplot.close(figure)
    return buffer.getvalue()


def _lowered(circuit: QuantumCircuit, gates: set[str]) -> QuantumCircuit:
    """Return a copy in `gates`, with registers that give the same qubit order in both languages."""
    in_order = [qubit for register in circuit.qregs for qubit in register] == circuit.qubits
    if in_order and all(register.name in _ORACLE_REGISTERS for register in circuit.qregs):
        registers = circuit.qregs
    else:
        registers = [QuantumRegister(circuit.num_qubits, "qubits")]
    copy = QuantumCircuit(*registers, circuit.clbits, *circuit.cregs)
    copy.compose(by_their_bodies(circuit), inplace=True)
    if _names(copy) <= gates | _DIRECTIVES:
        return copy
    return transpile(
        copy,
        basis_gates=sorted(gates - {"delay"} | {"if_else"}),
        optimization_level=0,
        qubits_initially_zero=False,
        hls_config=HLSConfig(mcx=["1_dirty_kg24", "default"]),  # a form that can be read back
    )


def _names(circuit: QuantumCircuit) -> set[str]:
    """Return the names of all instructions, including those inside an `if`."""
    names = set(circuit.count_ops())
    for branch in circuit.get_instructions("if_else") if "if_else" in names else ():
        names.update(*map(_names, branch.operation.blocks))
    return names


def _one_gate_to_a_condition(circuit: QuantumCircuit) -> QuantumCircuit:
    """Give each bit a register, and each gate under a condition on a bit an `if` of its own.

    OpenQASM 2 has only `if (register == value) gate;`. Other conditions are left for Qiskit.
    """
    branches = circuit.get_instructions("if_else")
    if not branches or not all(_is_plain_branch(branch.operation) for branch in branches):
        return circuit
    registers = {
        bit: ClassicalRegister(name=f"c{k}", bits=[bit]) for k, bit in enumerate(circuit.clbits)
    }
    result = QuantumCircuit(*circuit.qregs, *registers.values())
    for item in circuit.data:
        if item.name != "if_else":
            result.append(item)
            continue
        (bit, value), body = item.operation.condition, item.operation.blocks[0]
        outer = dict(zip(body.qubits, item.qubits))
        for gate in body.data:
            with result.if_test((registers[bit], int(value))):
                result.append(gate.operation, [outer[qubit] for qubit in gate.qubits])
    return result


def _is_plain_branch(branch: IfElseOp) -> bool:
    """Say whether a branch tests one bit, holds only gates, and has no `else`."""
    on_a_bit = isinstance(branch.condition, tuple) and isinstance(branch.condition[0], Clbit)
    body, *otherwise = branch.blocks
    return on_a_bit and not otherwise and not any(gate.clbits for gate in body.data)


def _phase(circuit: QuantumCircuit) -> float:
    """Return the global phase, or 0 where a measurement makes it meaningless."""
    phase = math.remainder(float(circuit.global_phase), math.tau)
    measured = "measure" in circuit.count_ops()
    return 0.0 if measured or abs(phase) < 1e-13 or not circuit.num_qubits else phase


def _legend(circuit: QuantumCircuit, variables: Sequence[str]) -> list[str]:
    """Return the comments for the top of a file: the readout, or else the variables' names."""
    if readout := Readout.from_metadata(circuit.metadata):
        return readout.comments()
    legend = Legend.from_metadata(circuit.metadata)
    return (legend or Legend(tuple(variables))).comments() if legend or variables else []


def _with_lines(text: str, lines: list[str]) -> str:
    """Return OpenQASM with some lines put in after its version and its include."""
    version, include, *body = text.rstrip("\n").split("\n")
    return "\n".join([version, include, *lines, *body]) + "\n"
