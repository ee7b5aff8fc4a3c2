"""The native gates of devices that OpenQASM 2's `qelib1.inc` lacks, defined in those that it has.

A file that defines them is read by a strict parser, and still names the gates that the device runs.
Each definition is right up to a global phase, so they serve only for measured circuits.

`circuit_files.py` has Qiskit write a compiled circuit, and passes the text to `with_definitions`.
"""

from __future__ import annotations

from collections.abc import Collection

DEFINITIONS = {
    "rz": "",  # qelib1.inc has it, but with another global phase than Qiskit's
    "sx": "gate sx a { sdg a; h a; sdg a; }",
    "r": "gate r(theta,phi) a { u3(theta,phi-pi/2,pi/2-phi) a; }",
    "ecr": "gate ecr a,b { s a; rx(pi/2) b; cx a,b; x a; }",
    "rxx": "gate rxx(theta) a,b { cx a,b; rx(theta) a; cx a,b; }",
    "rzz": "gate rzz(theta) a,b { cx a,b; u1(theta) b; cx a,b; }",
}


def with_definitions(text: str, gates: Collection[str]) -> str:
    """Return Qiskit's OpenQASM 2 with these definitions, in place of any that it wrote itself."""
    version, include, *body = text.split("\n")
    replaced = tuple(f"gate {name}{follows}" for name in gates for follows in (" ", "("))
    own = [line for name, line in DEFINITIONS.items() if line and name in gates]
    return "\n".join([version, include, *own, *(s for s in body if not s.startswith(replaced))])
