"""And-inverter graphs in the AIGER format, as text (`aag`) and binary (`aig`).

Such a file is a logic circuit of two-input ANDs, whose wires may be negated. See A. Biere, "The
AIGER And-Inverter Graph (AIG) Format", and its extension to version 1.9.

Each input and each AND is a numbered *variable*, and variable 0 is false. The file refers to them
by *literals*: 2v is variable v, and 2v + 1 its negation. Here each wire, or *signal*, is named by
its even literal. After the header come a line for each input, for each output and for each AND, and
then optional names:

    aag 3 2 0 1 1    the highest variable, and the numbers of inputs, latches, outputs and ANDs
    2                the first input is variable 1
    4                the second is variable 2
    7                the output is NOT variable 3
    6 2 5            variable 3 is variable 1 AND NOT variable 2
    i0 a             the first input is called a

The binary form leaves out the inputs' lines and packs the ANDs into bytes. `number` is always a
line's number, for the errors that `fault` makes, and is 0 in the binary form. `_parsed` reads
either form into a `Wiring`, which turns gates into formulas. `read` serves `gk.load`, and `network`
serves `gk.netlist`.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from groverkit.formats.limits import MAX_SUBTERMS, MAX_VARS, within
from groverkit.formats.names import numbered, output_names
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.formats.readers.netlists.wiring import SEQUENTIAL, Gate, Wiring, fault
from groverkit.logic.gate_network import GateNetwork
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural

HEADER = re.compile(r"^[^\S\n]*a[ai]g(?:[^\S\n]+[0-9]{1,18}){5,9}[^\S\n]*$", re.I | re.M)
_SYMBOL = re.compile(
    r"([iob])([0-9]{1,9})\s+(.+)", re.I
)  # names an input, output or "bad" property
_CUT_SHORT = "The file ends before all that its header declares. Fetch or write it again."

Lines = Iterator[tuple[int, str]]  # the number and text of each line that is still to be read


class _Counts(NamedTuple):
    """The header. `bad` counts the properties of version 1.9, which are read as outputs."""

    variables: int
    inputs: int
    latches: int
    outputs: int
    ands: int
    bad: int = 0
    constraints: int = 0
    justice: int = 0
    fairness: int = 0


def read(document: Document) -> Outputs:
    """Return a Boolean function for each output. A circuit with latches is refused."""
    wiring, variables, outputs = _parsed(document)
    return [(name, partial(wiring.function, variables, gate)) for name, gate in outputs]


def network(document: Document) -> GateNetwork:
    """Return the whole circuit, with bits such as k[0], k[1], … grouped into integers."""
    wiring, variables, outputs = _parsed(document)
    return wiring.network(document, variables, outputs)


def _parsed(document: Document) -> tuple[Wiring, tuple[str, ...], list[tuple[str, Gate]]]:
    """Return the gates, the names of the inputs, and each output after its name."""
    stream = io.BytesIO(document.binary)
    lines = _binary_lines(stream) if document.binary else document.lines()
    counts = _header(document, lines)
    # A `Gate` is an OR of its cubes, so with none it is false. That is signal 0, on no line.
    wiring = Wiring(gates={0: Gate(line=0, operands=(), cubes=())})
    for index in range(1, counts.inputs + 1):
        number, (literal,) = (0, [2 * index]) if document.binary else _literals(lines, 1)
        wiring.add_input(_defined(number, literal), number)
    roots = [_gate(*_literals(lines, 1)) for _ in range(counts.outputs + counts.bad)]
    for index in range(counts.inputs + 1, counts.inputs + counts.ands + 1):
        number, literals = _packed(stream, 2 * index) if document.binary else _literals(lines, 3)
        wiring.add_gate(_defined(number, literals[0]), _gate(number, literals[1:]))
    variables, names = _names(document, lines, counts)
    return wiring, variables, list(zip(names, roots))


def _binary_lines(stream: io.BytesIO) -> Lines:
    for line in iter(stream.readline, b""):
        yield 0, line.decode(errors="replace").strip()


def _header(document: Document, lines: Lines) -> _Counts:
    """Read up to the header and return its counts. Raise unless it declares a plain function."""
    for number, line in lines:
        if HEADER.fullmatch(line):
            break
        if not HEADER.search(document.text):
            raise fault(number, f"the header must read 'aag M I L O A', not {shown(line)}.")
        if not line.startswith("#"):
            document.skip_title(number, line)
    if line[:3].lower() == "aig" and not document.binary:
        cause = "this is binary AIGER, but the file was saved as text."
        raise at_line(number, f"{cause} Give the original, or write 'aag' for the text form.")
    counts = _Counts(*map(int, line.split()[1:]))
    if counts.latches:
        latches = "a latch" if counts.latches == 1 else f"{counts.latches:,} latches"
        raise fault(number, f"the header declares {latches}, {SEQUENTIAL}")
    kinds = ("invariant constraints", "justice properties", "fairness constraints")
    for count, kind in zip(counts[-3:], kinds):
        if count:
            cause = f"the header declares {kind}, which only model checkers use."
            raise fault(number, f"{cause} Write the condition that you want as an output.")
    if not counts.inputs or not counts.outputs + counts.bad:
        raise fault(number, "the circuit needs at least one input and one output. Add them.")
    within(counts.inputs, MAX_VARS, "inputs")
    within(counts.ands + counts.outputs + counts.bad, MAX_SUBTERMS, "gates and outputs")
    return counts


def _literals(lines: Lines, count: int) -> tuple[int, list[int]]:
    """Return the next line's number and its literals, of which there must be `count`."""
    number, line = next(lines, (0, None))
    if line is None:
        raise GroverkitError(_CUT_SHORT)
    words = line.split()
    if len(words) != count or not all(re.fullmatch(r"[0-9]{1,18}", word) for word in words):
        cause = f"the header's counts call for {plural(count, 'literal')} here, not {shown(line)}."
        raise fault(number, f"{cause} Correct it or them.")
    return number, [int(word) for word in words]


def _packed(stream: io.BytesIO, literal: int) -> tuple[int, list[int]]:
    """Read the binary AND that defines `literal`, and return it as `_literals` would its line.

    Each operand is stored as its difference from the literal before it. A difference takes 7 bits
    of each byte, lowest first, and the top bit of a byte says that another follows.
    """
    literals = [literal]
    for _ in range(2):
        difference = 0
        for shift in range(0, 64, 7):
            if not (byte := stream.read(1)):
                raise GroverkitError(_CUT_SHORT)
            difference |= (byte[0] & 0x7F) << shift
            if byte[0] < 0x80:
                break
        literals.append(literals[-1] - difference)
    if literals[1] == literal or literals[2] < 0:
        raise GroverkitError(f"The binary gate {literal} is damaged. Fetch or write it again.")
    return 0, literals


def _defined(number: int, literal: int) -> int:
    """Return the literal that an input or an AND defines. It may not be negated or constant."""
    if literal & 1 or not literal:
        raise at_line(number, f"an input or a gate needs an even literal from 2, not {literal}.")
    return literal


def _gate(number: int, literals: list[int]) -> Gate:
    """Return the AND of some literals. Its cube has 1 for a plain operand and 0 for a negated."""
    cube = "".join("10"[literal & 1] for literal in literals)
    return Gate(line=number, operands=[literal & ~1 for literal in literals], cubes=[cube])


def _names(document: Document, lines: Lines, counts: _Counts) -> tuple[tuple[str, ...], list[str]]:
    """Return the names of the inputs and of the outputs, from the table of symbols."""
    outputs = list(output_names(counts.outputs + counts.bad))
    names = {
        "i": list(numbered(counts.inputs)),
        "o": outputs[: counts.outputs],
        "b": outputs[counts.outputs :],
    }
    for number, line in lines:
        if re.match(r"[cC](?![0-9])", line):  # the rest is comments
            break
        symbol = _SYMBOL.fullmatch(line)
        if symbol and int(symbol[2]) < len(names[symbol[1].lower()]):
            names[symbol[1].lower()][int(symbol[2])] = symbol[3]
        elif line and not line.startswith("#"):
            cause = f"{shown(line)} follows the gates, and names no input or output."
            raise fault(number, f"{cause} Check the header's counts; comments follow a line 'c'.")
    variables = tuple(names["i"])
    if len(set(variables)) < len(variables):
        document.warn("Two inputs have one name, so the inputs are called x0, x1 and so on.")
        variables = numbered(counts.inputs)
    return variables, names["o"] + names["b"]
