"""Combinational netlists in the Berkeley Logic Interchange Format (BLIF).

After `.inputs` and `.outputs`, each `.names` line defines one gate: its last name is the output,
and the rows under it list where that is 1, with `-` for either value. So `.names a b f` above the
rows `1- 1` and `-1 1` says that f is a OR b. *Combinational* means that there are no latches, which
hold a state. The gates go into a `Wiring`, which turns them into formulas.

`_statements` groups the lines into commands with their rows, and `_parsed` collects those in a
`_Model`. `read` then gives a function for each output, for `gk.load`. `network` gives the whole
circuit, with bits grouped into integers (*words*), for `gk.netlist`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from groverkit.formats.limits import MAX_VARS, within
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.formats.readers.foreign import BY_YOSYS
from groverkit.formats.readers.netlists.wiring import SEQUENTIAL, Gate, Wiring
from groverkit.logic import Expression
from groverkit.logic.formula import FormulaBuilder
from groverkit.logic.gate_network import GateNetwork
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

HEADER = re.compile(r"^[^\S\n]*\.(?:inputs|outputs|names)\b", re.I | re.M)
_FLATTEN = f"Flatten the design {BY_YOSYS}"
_REFUSED = {
    **dict.fromkeys((".latch", ".mlatch"), f"is a latch, {SEQUENTIAL}"),
    **dict.fromkeys((".subckt", ".search"), f"brings in another model. {_FLATTEN}"),
    ".start_kiss": "begins a state machine. Give a circuit without a state.",
    ".blackbox": "is a model whose logic is not given. Write it with .names.",
    ".gate": "is a cell of a library, whose logic is not in this file. Unmap it with ABC: "
    'abc -c "read_library LIBRARY; read FILE; strash; write_blif out.blif".',
}
# Timing, area and Yosys's annotations, none of which changes the function.
_IGNORED = re.compile(
    r"\.(area|delay|wire\w*|(default_|max_)*(in|out)put_\w+|clock\w*|cycle|cname|attr|param)"
)

# A command's line number and words, and then the line number and words of each row under it.
Statement = tuple[int, list[str], list[tuple[int, list[str]]]]


@dataclass
class _Model:
    """What a file's first model holds.

    `care` has its inputs and gates. `free` has the gates after `.exdc`, if any: where an output of
    those is 1, the real output of the same name is a don't-care. `outputs` maps each output's name
    to the line that declares it.
    """

    care: Wiring = field(default_factory=Wiring)
    free: Wiring = field(default_factory=Wiring)
    outputs: dict[str, int] = field(default_factory=dict)

    def function(self, variables: tuple[str, ...], name: str) -> Expression:
        """Return one output as a function, which is false on its don't-cares."""
        output = Gate(self.outputs[name], [name], ["1"])  # a gate that just copies the signal
        if name not in self.free.gates:
            return self.care.function(variables, output)
        free = Wiring(self.care.inputs, self.free.gates).function(variables, output)
        builder = FormulaBuilder(len(variables))
        parts = [self.care.include(builder, output), -builder.include(free.graph)]
        return Expression(variables, builder.build(builder.add("and", parts)), dont_cares=free)


def read(document: Document) -> Outputs:
    """Return the outputs of the file's first model."""
    model = _parsed(document)
    variables = tuple(map(str, model.care.inputs))
    return [(name, partial(model.function, variables, name)) for name in model.outputs]


def network(document: Document) -> GateNetwork:
    """Return the file's first model as a function of words."""
    model = _parsed(document)
    if model.free.gates:
        document.warn("The don't-cares under .exdc are left out. To use them, call gk.load.")
    outputs = [(name, Gate(line, [name], ["1"])) for name, line in model.outputs.items()]
    return model.care.network(document, [*map(str, model.care.inputs)], outputs)


def _parsed(document: Document) -> _Model:
    """Return the file's first model, and warn if anything follows it."""
    model = _Model()
    wiring = model.care
    statements = _statements(document)
    for number, (command, *words), rows in statements:
        command = command.lower()
        if command == ".end" or (command == ".model" and (wiring.inputs or wiring.gates)):
            if command == ".model" or next(statements, None):
                document.warn(f"The first model ends on line {number}; what follows is not read.")
            break
        if command in _REFUSED:
            raise at_line(number, f"{command} {_REFUSED[command]}")
        if command == ".names" and words:
            wiring.add_gate(words[-1], _gate(number, words[:-1], rows))
        elif rows:
            cause = f"{shown(' '.join(rows[0][1]))} stands under no .names."
            raise at_line(rows[0][0], f"{cause} To continue a line, end it with a backslash.")
        elif command in (".conn", ".barbuf") and len(words) == 2:  # a plain connection
            wiring.add_gate(words[1], Gate(number, words[:1], ["1"]))
        elif command == ".exdc":
            wiring = model.free
        elif command == ".inputs":
            for word in words:
                wiring.add_input(word, number)
        elif command == ".outputs":
            model.outputs |= dict.fromkeys(words if wiring is model.care else (), number)
        elif command != ".model" and not _IGNORED.fullmatch(command):
            cause = f"{shown(' '.join([command, *words]))} is not understood."
            raise at_line(number, f"{cause} Use .model, .inputs, .outputs, .names and .end.")
    else:
        document.warn("There is no .end, so the file may be cut short.")
    if not model.care.inputs or not model.outputs:
        raise GroverkitError("The model needs the lines .inputs and .outputs. Add them.")
    within(len(model.care.inputs), MAX_VARS, "inputs")
    return model


def _statements(document: Document) -> Iterator[Statement]:
    """Yield each command's line and words, with the rows under it."""
    statement: Statement | None = None
    for number, words in _joined_lines(document):
        if words[0].startswith("."):
            if statement:
                yield statement
            statement = (number, words, [])
        elif statement:
            statement[2].append((number, words))
        else:
            document.skip_title(number, " ".join(words))
    if statement:
        yield statement


def _joined_lines(document: Document) -> Iterator[tuple[int, list[str]]]:
    """Yield each line's number and words. A line that ends with a backslash takes in the next."""
    words: list[str] = []
    for number, line in document.lines(comment="#"):
        if not words:
            began = number
        words += line.removesuffix("\\").split()
        if words and not line.endswith("\\"):
            yield began, words
            words = []
    if words:
        yield began, words


def _gate(line: int, operands: list[str], rows: list[tuple[int, list[str]]]) -> Gate:
    """Rows that end in 1 list where the gate is on, and rows that end in 0 where it is off."""
    cubes = ["".join(words) for _, words in rows]
    for (number, words), cube in zip(rows, cubes):
        if len(cube) != len(operands) + 1 or cube.strip("01-") or cube[-1] == "-":
            raise at_line(
                number,
                f"{shown(' '.join(words))} does not fit the .names on line {line}. Write a 0, 1 "
                f"or - for each of its {len(operands)} inputs, and then 0 or 1.",
            )
        if cube[-1] != cubes[0][-1]:
            raise at_line(number, "the rows of one .names must all end in 1, or all in 0.")
    inverted = bool(cubes) and cubes[0][-1] == "0"
    return Gate(line, operands, [cube[:-1] for cube in cubes], inverted)
