"""Bristol circuits, in which ciphers and hashes are published: Bristol Fashion and the older form.

    3 5            gates and wires
    2 1 1          two input words of 1 bit each    (the older form has `1 1 2` for these two
    1 2            one output word of 2 bits         lines: two inputs and one output)
    2 1 0 1 2 XOR  a gate of two inputs and one output: wire 2 is wire 0 XOR wire 1

The first wires are the inputs and the last ones the outputs, each word with its lowest bit first.

A *word* is a group of bits that is read as one integer. Besides XOR and AND there are INV or NOT,
EQW, which copies a wire, EQ, which sets one to the constant 0 or 1, and MAND, which is several ANDs
in one line. `network` reads the header, and then gives each gate's line to `_Wires`. `read` cuts
the result into one function for each output bit.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from groverkit.formats.limits import MAX_SUBTERMS, MAX_TITLE_LINES, MAX_VARS, within
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.logic import Expression
from groverkit.logic.formula import Formula, Node, Operator
from groverkit.logic.gate_network import GateNetwork, Port
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural

_NUMBERS = re.compile(r"[0-9]{1,18}(?:\s+[0-9]{1,18})*")
_GATE = re.compile(r"[0-9]+(?:\s+[0-9]+){3,}\s+(?:XOR|M?AND|INV|NOT|EQW?)", re.I)
_OPERANDS = {"XOR": 2, "AND": 2, "INV": 1, "NOT": 1, "EQ": 1, "EQW": 1}  # how many each reads
_AGAIN = "The file is damaged: fetch or write it again."

Lines = Iterator[tuple[int, str]]


class _Header(NamedTuple):
    """The numbers of gates and wires, and the name and width of each input and output word."""

    gates: int
    wires: int
    inputs: tuple[Port, ...]
    outputs: tuple[Port, ...]


def recognises(document: Document) -> bool:
    """Say whether a line near the top is a gate, under two lines of numbers."""
    top = document.text[:20_000].split("\n")
    lines = [text for line in top if (text := line.partition("#")[0].strip())]
    return any(
        _GATE.fullmatch(gate) and _NUMBERS.fullmatch(a) and _NUMBERS.fullmatch(b)
        for a, b, gate in islice(zip(lines, lines[1:], lines[2:]), MAX_TITLE_LINES)
    )


def read(document: Document) -> Outputs:
    """Return each output bit as a function of all input bits."""
    whole = network(document)
    variables, names = (
        tuple(f"{name}[{k}]" for name, width in ports for k in range(width))
        for ports in (whole.inputs, whole.outputs)
    )

    def function(root: int) -> Expression:
        return Expression(variables, Formula(len(variables), whole.gates, root).pruned())

    return [(name, partial(function, root)) for name, root in zip(names, whole.roots)]


def network(document: Document) -> GateNetwork:
    """Return the circuit, whose words are named in0, in1, … and out0, out1, …."""
    header, lines = _header(document)
    wires = _Wires(header)
    count = 0
    for count, (number, line) in enumerate(lines, 1):  # noqa: B007
        wires.add_gate(number, line)
    if count != header.gates:
        raise GroverkitError(
            f"The header declares {plural(header.gates, 'gate')}, but there are {count:,}. {_AGAIN}"
        )
    first = header.wires - sum(port.width for port in header.outputs)
    if (unset := next((w for w in range(first, header.wires) if w not in wires.literals), -1)) >= 0:
        raise GroverkitError(f"Wire {unset} is an output, but no gate sets it. {_AGAIN}")
    roots = tuple(wires.literals[wire] for wire in range(first, header.wires))
    return GateNetwork(header.inputs, header.outputs, tuple(wires.gates), roots)


def _header(document: Document) -> tuple[_Header, Lines]:
    """Return the header and the lines after it."""
    lines = document.lines(comment="#")
    rows: list[tuple[int, list[int]]] = []
    for number, line in lines:
        if len(rows) < 3 and _NUMBERS.fullmatch(line):
            rows.append((number, [int(word) for word in line.split()]))
        elif rows:
            lines = chain([(number, line)], lines)
            break
        else:
            document.skip_title(number, line)
    if len(rows) < 2 or len(rows[0][1]) != 2:
        cause = "a Bristol circuit starts with its numbers of gates and wires, then its widths."
        raise at_line(rows[0][0] if rows else 1, f"{cause} {_AGAIN}")
    (top, (gates, wires)), (second, widths) = rows[:2]
    if len(rows) == 3:
        inputs, outputs = (_counted(*row) for row in rows[1:])
    elif len(widths) == 3:
        inputs, outputs = widths[:2], widths[2:]
    else:
        cause = "give the widths of two inputs and the output, or else a line for the outputs."
        raise at_line(second, f"{cause} {_AGAIN}")
    within(gates, MAX_SUBTERMS, "gates")
    within(max(sum(inputs), sum(outputs)), MAX_VARS, "input or output bits")
    if not 0 < sum(inputs) <= wires or not 0 < sum(outputs) <= wires:
        cause = f"{sum(inputs):,} bits in and {sum(outputs):,} bits out do not fit {wires:,} wires."
        raise at_line(top, f"{cause} {_AGAIN}")
    return _Header(gates, wires, _ports("in", inputs), _ports("out", outputs)), lines


def _counted(number: int, row: list[int]) -> list[int]:
    """Return the widths in a header's line, after checking the count that it starts with."""
    if row[0] != len(row) - 1:
        cause = f"this line declares {plural(row[0], 'word')}, but has {len(row) - 1} widths."
        raise at_line(number, f"{cause} {_AGAIN}")
    return row[1:]


def _ports(prefix: str, widths: Sequence[int]) -> tuple[Port, ...]:
    """Return a named word for each width that is not 0."""
    return tuple(Port(f"{prefix}{k}", width) for k, width in enumerate(filter(None, widths)))


class _Wires:
    """The gates read so far, and in `literals` the value of each wire that has been set.

    A literal is numbered as in a `Formula`: from 1 the input bits, and after them the `gates`. Its
    negative is its negation, so INV and EQW need no gate.
    """

    def __init__(self, header: _Header) -> None:
        self._wires, self._inputs = header.wires, sum(port.width for port in header.inputs)
        self.literals = {wire: wire + 1 for wire in range(self._inputs)}
        self.gates: list[Node] = []

    def add_gate(self, number: int, line: str) -> None:
        """Read the gate on line `number`, and set the wires that it writes."""
        name, sources, targets = _gate(number, line)
        if name == "EQ":  # its source is the constant itself, and an AND of nothing is true
            results = [self._added("and", ()) * (1 if sources[0] else -1)]
        else:
            try:
                given = [self.literals[wire] for wire in sources]
            except KeyError as unset:
                cause = f"wire {unset} is read before any gate sets it."
                raise at_line(number, f"{cause} {_AGAIN}") from None
            if len(given) == 1:
                results = [given[0] if name == "EQW" else -given[0]]
            else:  # MAND pairs each wire of the first half with one of the second
                pairs = zip(given, given[len(targets) :])
                results = [self._added("xor" if name == "XOR" else "and", pair) for pair in pairs]
        for wire, literal in zip(targets, results):
            if wire in self.literals or wire >= self._wires:
                fault = "is set twice" if wire < self._wires else "is past the last one"
                raise at_line(number, f"wire {wire} {fault}. {_AGAIN}")
            self.literals[wire] = literal

    def _added(self, operator: Operator, operands: tuple[int, ...]) -> int:
        """Add a gate, and return its literal."""
        self.gates.append(Node(operator, operands))
        return self._inputs + within(len(self.gates), MAX_SUBTERMS, "gates")


def _gate(number: int, line: str) -> tuple[str, list[int], list[int]]:
    """Return a gate's name, the wires that it reads and those that it sets."""
    *words, name = line.upper().split()
    if name not in _OPERANDS and name != "MAND":
        cause = f"{shown(line)} ends in none of the gates XOR, AND, INV, EQ, EQW and MAND."
        raise at_line(number, f"{cause} {_AGAIN}")
    if len(words) >= 4 and _NUMBERS.fullmatch(line[: -len(name)].rstrip()):
        reads, sets, *wires = map(int, words)
        shape = (2 * sets, sets) if name == "MAND" else (_OPERANDS[name], 1)
        if (reads, sets) == shape and len(wires) == reads + sets and (name != "EQ" or wires[0] < 2):
            return name, wires[:reads], wires[reads:]
    raise at_line(number, f"{shown(line)} is not a gate such as '2 1 0 1 2 XOR'. {_AGAIN}")
