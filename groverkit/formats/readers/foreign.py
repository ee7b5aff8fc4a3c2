"""Formats that are recognised but not read, each with a way to convert it.

`detect.py` calls `refuse_foreign`, so that a file in Verilog, say, gets an error that names its
format and a tool that converts it, and not a puzzling one from the wrong reader.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from groverkit.formats.readers.document import AS_ORACLE, Document
from groverkit.support.errors import GroverkitError

BY_YOSYS = 'with Yosys: yosys -p "synth -flatten -auto-top; write_blif out.blif" FILE.'
_SAMPLE = 1 << 16  # characters at the top of a file that are searched
_BY_ABC = 'Convert it with ABC: abc -c "read_{} FILE; strash; write_aiger -s out.aig".'
_AS_PROBLEM = "Write it as a .problem file, with lines such as 'x, y in 0..15' and 'x * y == 15'."
_AS_CIRCUIT = (
    "Load the .pla file of the same function, which RevLib publishes beside its circuits, or "
    "rebuild the gates with QuantumCircuit.mcx and give that to gk.Grover."
)


class _Format(NamedTuple):
    """A format's `name` and `remedy` for the error, and the two ways to recognise it.

    `suffixes` are its extensions, between blanks. `look` is a regular expression for the start of a
    line that only this format has.
    """

    name: str
    suffixes: str
    look: str
    remedy: str


_FORMATS = (
    _Format("a circuit in OpenQASM", ".qasm .qasm2 .qasm3", r"OPENQASM +[23][.0-9]* *;", AS_ORACLE),
    _Format(
        "Verilog",
        ".v .sv",
        r"endmodule\b|module +[\w\\$]+ *#?\(.*[,;(]$",
        f"Convert it {BY_YOSYS}",
    ),
    _Format(
        "VHDL",
        ".vhd .vhdl",
        r"entity +\w+ +is\b|library +ieee *;",
        "Convert it to Verilog with GHDL, and that to BLIF with Yosys.",
    ),
    _Format("RevLib's .real format", ".real", r"\.numvars +[0-9]", _AS_CIRCUIT),
    _Format(
        "a reversible circuit in the .tfc or .qc format",
        ".tfc .qc",
        r"\.v +\w",
        "Rebuild the gates with QuantumCircuit.mcx, and give that to gk.Grover.",
    ),
    _Format("an ISCAS .bench netlist", ".bench", r"INPUT\([^()]+\)$", _BY_ABC.format("bench")),
    _Format("ABC's .eqn format", ".eqn", r"INORDER *=", _BY_ABC.format("eqn")),
    _Format("SMT-LIB", ".smt2 .smt", r"\((?:set-logic|declare-fun|declare-const) ", _AS_PROBLEM),
    _Format("MiniZinc", ".mzn .fzn", r"solve +(?:satisfy|m..imize .*) *;", _AS_PROBLEM),
    _Format(
        "a linear program in the LP or MPS format",
        ".lp .mps",
        r"(?:subject to|such that|s\.t\.):?$|ENDATA$",
        "If all its variables are binary, convert it with PySCIPOpt: m = Model(); "
        f"m.readProblem(FILE); m.writeProblem('out.opb'). Otherwise w{_AS_PROBLEM[1:]}",
    ),
    _Format(
        "a CNF with a weight on each clause (MaxSAT)",
        ".wcnf",
        r"p +wcnf\b|h(?: +-?[0-9]+)+ +0$",
        "To satisfy every clause, delete the weights and save it as .cnf, whose header must read "
        "'p cnf VARIABLES CLAUSES'. To weigh the clauses, write it as OPB: the clause '3 1 -2 0' "
        "is the term '+3 ~x1 x2' of the objective 'min: … ;'.",
    ),
    _Format(
        "a quantified formula (QDIMACS)",
        ".qdimacs",
        r"a(?: +[1-9][0-9]*)+ +0$",
        "To search over all its variables, delete the lines that start with a or e, and save it "
        "as .cnf.",
    ),
)
_LOOKS = [re.compile(rf"^[^\S\n]*(?:{known.look})", re.I | re.M) for known in _FORMATS]


def refuse_foreign(document: Document, *, by_suffix: bool) -> None:
    """Raise if a document is in a format that is not read.

    With `by_suffix` only its extension is tested, and without it only its lines.
    """
    sample = "\n".join(line.strip()[:500] for line in document.text[:_SAMPLE].split("\n"))
    for known, look in zip(_FORMATS, _LOOKS):
        if document.suffix in known.suffixes.split() if by_suffix else look.search(sample):
            raise GroverkitError(
                f"This is {known.name}, which is not read as a function. {known.remedy}"
            )
