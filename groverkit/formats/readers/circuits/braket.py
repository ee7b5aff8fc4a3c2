"""Amazon Braket's dialect of OpenQASM 3, which includes no library and has gates of its own.

`qasm3_file.py` asks here for definitions of the gates that a file calls but never defines, such as
`cnot`, and puts them at the top of the program. Qiskit can then read it as plain OpenQASM 3.

Braket also writes lines that start with `#pragma braket`. `is_idle_pragma` picks out those that can
be dropped, such as a request for a result, and refuses any other.
"""

from __future__ import annotations

import re
from collections.abc import Collection

import openqasm3
from openqasm3 import ast

from groverkit.formats.readers.circuits.qasm3_loops import line_of
from groverkit.formats.readers.document import at_line
from groverkit.support.errors import GroverkitError

# Each gate's parameters and qubits, and its body in the gates of `stdgates.inc`.
_GATES = {
    "i": " a { }",
    "si": " a { sdg a; }",
    "ti": " a { tdg a; }",
    "v": " a { sx a; }",
    "vi": " a { inv @ sx a; }",
    "phaseshift": "(angle_) a { p(angle_) a; }",
    "cnot": " a, b { cx a, b; }",
    "cv": " a, b { h b; cp(pi / 2) a, b; h b; }",
    "ccnot": " a, b, c { ccx a, b, c; }",
    "iswap": " a, b { s a; s b; cz a, b; swap a, b; }",
    "ecr": " a, b { s a; rx(pi / 2) b; cx a, b; x a; }",
    "cphaseshift": "(angle_) a, b { cp(angle_) a, b; }",
    "cphaseshift00": "(angle_) a, b { x a; x b; cp(angle_) a, b; x a; x b; }",
    "cphaseshift01": "(angle_) a, b { x a; cp(angle_) a, b; x a; }",
    "cphaseshift10": "(angle_) a, b { x b; cp(angle_) a, b; x b; }",
    "zz": "(angle_) a, b { cx a, b; rz(angle_) b; cx a, b; }",
    "xx": "(angle_) a, b { cx a, b; rx(angle_) a; cx a, b; }",
    "yy": "(angle_) a, b { sdg a; cy a, b; rx(angle_) a; cy a, b; s a; }",
}
_UNREAD = ("xy", "pswap", "prx", "gpi", "gpi2", "ms")  # Braket's gates that have no definition here


def definitions(undefined: Collection[str]) -> list[ast.Statement]:
    """Return a `gate` statement for each of the `undefined` gate names that is Braket's."""
    for name in _UNREAD:
        if name in undefined:
            raise GroverkitError(
                f"{name!r} is a gate of Amazon Braket that is not read. Define it in the file, or "
                "write the oracle in gates such as h, cnot, ccnot and cphaseshift."
            )
    text = "".join(f"gate {name}{rest}\n" for name, rest in _GATES.items() if name in undefined)
    return list(openqasm3.parse(text).statements) if text else []


def is_idle_pragma(statement: ast.Statement | ast.Pragma) -> bool:
    """Say whether a statement is a `#pragma braket` that leaves the qubits alone.

    Those only ask for a result or forbid compilation, and can be dropped. Braket's other pragmas,
    such as those for noise or a unitary, change the state, so they raise.
    """
    words = re.findall(r"\w+", statement.command) if isinstance(statement, ast.Pragma) else []
    if len(words) < 2 or words[0] != "braket":
        return False
    if words[1] not in ("result", "verbatim"):
        cause = f"Amazon Braket's '#pragma braket {words[1]}' is not read."
        raise at_line(line_of(statement), f"{cause} Write the oracle in gates alone.")
    return True
