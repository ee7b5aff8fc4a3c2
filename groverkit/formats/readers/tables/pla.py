"""Espresso's PLA format in all its types, and ABC's `.type esop`.

`.i 3` and `.o 1` give the numbers of inputs and outputs. Each further row is a *cube*: `1-0 1` says
that the output is 1 wherever x0 is 1 and x2 is 0. The letters of `.type` say which rows count: f
those with the output 1, r those with 0, and d those with `-`, for don't care. The default is fd.
Cubes are ORed, except in the type esop, where they are XORed.

PLA stands for programmable logic array, and Espresso and ABC are tools that minimise logic. `.ilb`
and `.ob` name the inputs and outputs, and `.p` counts the cubes. `_scan` sorts the lines into such
*directives* and rows, and `_cubes` cuts the rows into inputs and outputs. `_function` builds one
output, by filing the cubes in a `Cover` as on (1), off (0) or free (don't care).

>>> [(name, build)] = read(Document("a.pla", ".i 2\\n.o 1\\n1- 1\\n.e"))
>>> build().solutions()
[1, 3]
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import partial

from groverkit.formats.limits import MAX_OUTPUTS, MAX_VARS, within
from groverkit.formats.names import numbered, output_names
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.formats.readers.tables.covers import Cover, literals
from groverkit.logic import BooleanFunction, Esop
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

HEADER = re.compile(r"^[^\S\n]*\.(?:i|o|ilb|ob|type|mv)\b", re.I | re.M)
_TYPES = ("f", "fd", "fr", "fdr", "r", "dr", "esop")
_COUNTS = {".i": MAX_VARS, ".o": MAX_OUTPUTS, ".p": 10**30}  # the most that each may declare
# A row of symbols. 2 and x are other spellings of -, and 4 of 1. As an output, ~ says nothing, and
# neither does 3 in the types without r.
_SYMBOLS = re.compile(r"[-0-4~xX|\s]+")
_CANONICAL = str.maketrans("2xX4", "---1")
_FORMULA_ROWS = 256  # a longer list of single inputs is held as a table


@dataclass
class _File:
    """A file's lines, sorted but not yet checked.

    `directives` maps a directive such as ".i" to its line number and the words after it. `rows` has
    the line number of each row of symbols, and its *fields*: the runs of symbols between blanks.
    """

    directives: dict[str, tuple[int, list[str]]] = field(default_factory=dict)
    rows: list[tuple[int, list[str]]] = field(default_factory=list)

    def words(self, directive: str) -> list[str]:
        """Return the words after a directive, which are none if it is missing."""
        return self.directives.get(directive, (0, []))[1]

    def spacing(self) -> tuple[int, ...] | None:
        """Return the widths of the two fields, if every row has the same two."""
        shapes = {tuple(map(len, fields)) for _, fields in self.rows}
        return shape if len(shapes) == 1 and len(shape := shapes.pop()) == 2 else None

    def count(self, directive: str) -> int | None:
        """Return the number after `.i`, `.o` or `.p`, or None if that directive is missing."""
        if directive not in self.directives:
            return None
        number, words = self.directives[directive]
        least, most = int(directive != ".p"), _COUNTS[directive]
        text = " ".join(words)
        if not re.fullmatch(r"[0-9]{1,30}", text) or not least <= int(text) <= most:
            span = f" from 1 to the limit of {most:,}" if least else ""
            raise at_line(number, f"{directive} takes one number{span}, not {shown(text)}.")
        return int(text)


def read(document: Document) -> Outputs:
    """Return the outputs of a PLA file."""
    file = _scan(document)
    inputs, outputs = _widths(document, file)
    kind = " ".join(file.words(".type")).lower() or ("esop" if document.suffix == ".esop" else "fd")
    if kind not in _TYPES:
        cause = f"unknown .type {shown(kind)}. Choose from {', '.join(_TYPES)}."
        raise at_line(file.directives[".type"][0], cause)
    cubes = _cubes(document, file, inputs, outputs)
    if file.count(".p") not in (None, len(cubes)):
        document.warn(
            f"Line {file.directives['.p'][0]} declares {file.count('.p'):,} cubes, but there are "
            f"{len(cubes):,}. The body is trusted."
        )
    if re.search(r"^#\.phase [01]*0", document.text, re.M):
        document.warn(
            "'#.phase' says that some columns are complemented. They are read as written."
        )
    if kind != "esop" and document.text.startswith("# EXORCISM"):
        document.warn("The cubes are ORed. If they are an ESOP, add the line '.type esop'.")
    variables = _names(document, file, ".ilb", numbered(inputs))
    names = _names(document, file, ".ob", output_names(outputs))
    return [(n, partial(_function, cubes, kind, variables, n, j)) for j, n in enumerate(names)]


def _scan(document: Document) -> _File:
    """Sort the lines up to `.e` into directives and rows."""
    file, last = _File(), ""  # `last` is the latest directive, until a row follows it
    lines = document.lines(comment="#")
    for number, line in lines:
        if _SYMBOLS.fullmatch(line) and (file.directives or line.strip("-~| \t")):
            file.rows.append((number, line.replace("|", " ").split()))
            last = ""
        elif line[0] == ".":
            last, *words = line.split()
            last = last.lower()
            if last in (".e", ".end"):
                if following := next(lines, None):
                    document.warn(
                        f"Line {following[0]} and the rest follow {last} and are not read."
                    )
                break
            if last not in (*_COUNTS, ".ilb", ".ob", ".type", ".phase", ".model", ".name"):
                raise at_line(number, f"{shown(last)} is not supported. Give a two-valued PLA.")
            earlier, same = file.directives.setdefault(last, (number, words))
            if same != words:
                raise at_line(number, f"{last} disagrees with line {earlier}. Keep one of them.")
        elif last in (".ilb", ".ob") and len(file.words(last)) < (file.count(last[:2]) or 0):
            # The names go on over several lines, until there are as many as .i or .o declares.
            file.words(last).extend(line.split())
        elif not file.directives and not file.rows:
            document.skip_title(number, line)
        else:
            cause = f"{shown(line)} is not a cube. Use 0, 1 and -, or start a comment with #."
            raise at_line(number, cause)
    return file


def _widths(document: Document, file: _File) -> tuple[int, int]:
    """Return the numbers of inputs and outputs, from `.i` and `.o` or else from the rows."""
    inputs, outputs = file.count(".i"), file.count(".o")
    if inputs and outputs:
        return inputs, outputs
    if not (shape := file.spacing()):
        raise GroverkitError("The lines .i and .o are needed to read the cubes. Add them.")
    inputs, outputs = inputs or shape[0], within(outputs or shape[1], MAX_OUTPUTS, "outputs")
    document.warn(f"A line .i or .o is missing: {inputs} inputs and {outputs} outputs are assumed.")
    return inputs, outputs


def _cubes(
    document: Document, file: _File, inputs: int, outputs: int
) -> list[tuple[int, str, str]]:
    """Return the line, inputs and outputs of each cube. A cube may wrap, but must end its line."""
    cubes: list[tuple[int, str, str]] = []
    pending: list[str] = []
    size = began = 0
    for number, fields in file.rows:
        began = began if size else number
        pending += fields
        size += sum(map(len, fields))
        if size > inputs + outputs:
            break
        if size == inputs + outputs:
            symbols = "".join(pending)
            if wrong := re.search("[34~]", symbols[:inputs]):
                raise at_line(began, f"{wrong[0]!r} is not an input symbol. Use 0, 1 or -.")
            symbols = symbols.translate(_CANONICAL)
            cubes.append((began, symbols[:inputs], symbols[inputs:]))
            pending, size = [], 0
    if size:
        raise at_line(
            began,
            f"this cube does not have the {inputs} input and {outputs} output symbols that "
            ".i and .o declare. Correct it or them.",
        )
    if (shape := file.spacing()) and shape != (inputs, outputs):
        document.warn(
            f"The rows are spaced as {shape[0]} inputs and {shape[1]} outputs, but .i and .o "
            f"declare {inputs} and {outputs}. The declaration is trusted."
        )
    return cubes


def _names(
    document: Document, file: _File, directive: str, default: tuple[str, ...]
) -> tuple[str, ...]:
    """Return the names after `.ilb` or `.ob`, or `default` if they are missing or unfit."""
    names = tuple(file.words(directive))
    if names and not len(default) == len(names) == len(set(names)):
        document.warn(
            f"Line {file.directives[directive][0]}: {directive} should have {len(default)} "
            f"different names, not {shown(' '.join(names))}. They are not used."
        )
        return default
    return names or default


def _function(
    cubes: list[tuple[int, str, str]], kind: str, variables: tuple[str, ...], name: str, column: int
) -> BooleanFunction:
    """Return the output at index `column`, called `name`, of a file whose `.type` is `kind`."""
    ambiguous = "-" if kind == "esop" else "3" if "r" in kind else None
    for number, _, symbols in cubes:
        if symbols[column] == ambiguous:
            cause = f"the output {symbols[column]!r} has no agreed meaning in type {kind}."
            raise at_line(number, f"{cause} Write 0, 1 or ~.")
    if kind == "esop":
        return Esop(variables, tuple(literals(p) for _, p, out in cubes if out[column] == "1"))
    cover = Cover(variables, name, rest="off")  # the output on the inputs that no cube matches
    if "r" in kind:  # the zeros are listed, so the rest is 1 unless the ones are listed too
        cover.rest = "free" if "f" in kind else "on"
    meanings = (("1", "f", cover.on), ("-", "d", cover.free), ("0", "r", cover.off))
    sets = {symbol: patterns for symbol, letter, patterns in meanings if letter in kind}
    for number, pattern, symbols in cubes:
        if symbols[column] in sets:
            sets[symbols[column]].setdefault(pattern, number)
    return cover.function(tabulate=len(cubes) > _FORMULA_ROWS)
