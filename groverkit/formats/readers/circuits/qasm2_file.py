"""OpenQASM 2. One pass over the statements finds the size and the file's own gates; Qiskit builds.

Many files use gates such as `cp` and `swap` without defining them, as Qiskit writes them so. Those
are supplied, but never in place of a gate that the file defines.

`readers/circuit_file.py` calls `read`. A short file can describe a vast circuit, so `_measure`
first counts its qubits and gates into a `Size`, which raises at a limit. An `Expansion` is the
number of gates that one call stands for, once the definitions are written out.
"""

from __future__ import annotations

import re
from pathlib import Path

from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import IGate

from groverkit.formats.limits import MAX_BYTES, within
from groverkit.formats.readers.circuits.qasm_text import INCLUDE, statements, without_comments
from groverkit.formats.readers.circuits.size import Expansion, Size, defined_by

_MOST_INCLUDES = 50
_MOST_DIGITS = 100  # that are read of a register's size, which is then far past the limit anyway
_REGISTER = re.compile(r"([qc])reg\s+(\w+)\s*\[\s*0*([0-9]+)\s*\]")
_DEFINITION = re.compile(r"gate\s+(\w+)")
_CALL = re.compile(r"(?:if\s*\([^)]*\)\s*)?(\w+)")  # a gate's name, after any condition
_WHOLE_REGISTER = re.compile(r"\b(\w+)\s*(?:,|->|$)")  # an operand without an index
_SUPPLIED = (
    *(gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name != "u0"),
    # u0(n) only waits, and Qiskit would write it out as n gates.
    qasm2.CustomInstruction("u0", 1, 1, lambda _: IGate(), builtin=True),
)


def read(code: str, folder: Path) -> QuantumCircuit:
    """Return the circuit in a text without comments. Files that it includes lie in `folder`."""
    size = Size()
    _measure(code, folder, size, [])
    size.check_idle()
    supplied = [gate for gate in _SUPPLIED if gate.name not in size.own]
    return qasm2.loads(code, include_path=[folder], custom_instructions=supplied)


def _measure(code: str, folder: Path, size: Size, included: list[str]) -> None:
    """Add a text's registers, definitions and calls to `size`. Mistakes are left to Qiskit.

    `included` collects the names of the included files, so that a circle of includes comes to an
    end.
    """
    defining: str | None = None  # the gate whose body is being read
    body: list[Expansion] = []
    for text, end in statements(code):
        call = _CALL.match(text)
        if end == "{" and (definition := _DEFINITION.match(text)):
            defining, body = definition[1], []
        elif end == "}" and defining:
            size.own[defining], defining = defined_by(body), None
        elif call and defining:
            body.append(size.expansion(call[1]))
        elif register := _REGISTER.fullmatch(text):
            count = int(register[3][:_MOST_DIGITS])
            if register[1] == "q":
                size.add_qubits(register[2], count)
            else:
                size.add_bits(count)
        elif library := INCLUDE.fullmatch(text):
            included.append(library[1])
            within(len(included), _MOST_INCLUDES, "included files", "Put the gates in one file.")
            _measure(_included(folder, library[1]), folder, size, included)
        elif call:  # given a whole register, a gate acts on each of its qubits
            widths = (size.registers.get(name, 1) for name in _WHOLE_REGISTER.findall(text))
            size.add_gates(size.expansion(call[1]).gates * max(widths, default=1))


def _included(folder: Path, name: str) -> str:
    """Return the code of an included file. Qiskit knows `qelib1.inc`, and reports a missing one."""
    file = folder / name
    if name == "qelib1.inc" or not file.is_file():
        return ""
    within(file.stat().st_size, MAX_BYTES, f"bytes in {name}", "Give a smaller circuit.")
    return without_comments(file.read_text("utf-8", "replace"))
