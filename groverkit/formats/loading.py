"""Loading a problem from a file or from the catalogue.

`load` takes these steps:

1. `_locate` finds the file. The *catalogue* is the set of example files that ship with groverkit.
2. `read_bytes` decodes its bytes into a `Document`, detects the format unless that is given, and
   calls the format's reader from `READERS`.
3. The reader returns `Outputs`: for each function in the file, its name and a callable that builds
   it. `_pick` chooses one, and only that one is built.

`load_outputs` builds them all, and `load_values` reads a list of numbers instead. An error that is
raised on the way gets the file's name in front, from `_naming`.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from groverkit.formats.limits import MAX_BYTES, MAX_OUTPUTS, MAX_VALUES, within
from groverkit.formats.names import folded
from groverkit.formats.readers.detect import detect, format_by_header
from groverkit.formats.readers.document import Document, Outputs, decode
from groverkit.formats.readers.netlists import aiger, blif, bristol
from groverkit.formats.readers.problems import dimacs, expression_file, graph, opb, problem_file
from groverkit.formats.readers.tables import csv_table, pla, state_list, truth
from groverkit.formats.readers.values import value_lists
from groverkit.formats.ready_made import catalogue_files
from groverkit.logic import BooleanFunction, MultiOutput, bits
from groverkit.support.checks import one_of, shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.files import as_path

READERS: dict[str, Callable[[Document], Outputs]] = {
    "dimacs": dimacs.read,
    "pla": pla.read,
    "truth": truth.read,
    "csv": csv_table.read,
    "expression": expression_file.read,
    "marked": state_list.read,
    "aiger": aiger.read,
    "blif": blif.read,
    "bristol": bristol.read,
    "problem": problem_file.read,
    "opb": opb.read,
    "graph": graph.read,
}
_SYNONYMS = {"cnf": "dimacs", "tsv": "csv", "expr": "expression", "aig": "aiger", "aag": "aiger"}
_SYNONYMS |= {"col": "graph"}
# Files that hold functions and not numbers, so that `load_values` evaluates them on every input.
_TABULATED = (".pla", ".truth", ".aig", ".aag", ".blif", ".bristol")
_MOST_LISTED = 40  # names of outputs in one message


def load(
    path: str | os.PathLike[str],
    *,
    output: str | int | None = None,
    format: str | None = None,
    encoding: str | None = None,
    colours: int | None = None,
) -> BooleanFunction:
    """Return the function in a file, or the catalogue's entry of that name.

    `output` picks one of several outputs, by name or by index from 0. `format` is "dimacs", "pla",
    "truth", "csv", "expression", "marked", "aiger", "blif", "bristol", "problem", "opb" or "graph",
    and is recognised if left out. `encoding` names the code page of a file that is neither UTF-8
    nor UTF-16. A DIMACS graph needs `colours`, and becomes the problem of colouring it with those.
    """
    file = _locate(path)
    with _naming(file):
        outputs = read_bytes(file.name, _content(file), output, format, encoding, colours)
        _, build = outputs[_pick([name for name, _ in outputs], output)]
        return replace(build(), source=_source(file))


def load_outputs(
    path: str | os.PathLike[str], *, format: str | None = None, encoding: str | None = None
) -> MultiOutput:
    """Return all outputs of a file. The options are those of `load`."""
    file = _locate(path)
    with _naming(file):
        outputs = read_bytes(file.name, _content(file), None, format, encoding)
        within(len(outputs), MAX_OUTPUTS, "outputs", "Load one at a time with gk.load.")
        functions = tuple(replace(build(), source=_source(file)) for _, build in outputs)
        return MultiOutput(tuple(name for name, _ in outputs), functions)


def load_values(
    path: str | os.PathLike[str], *, column: str | int | None = None, encoding: str | None = None
) -> list[Any]:
    """Return the numbers or Booleans in a file, for `search_table`, `minimum` and the like.

    `column` picks a column of a table, by name or by index from 0. A PLA, .truth or netlist
    file gives its outputs at each input, as a number.
    """
    with opened(path, encoding) as document:
        if document.suffix not in _TABULATED and not bristol.recognises(document):
            return value_lists.read(document, column)
    if column is not None:
        raise GroverkitError("--column picks a column of a text or CSV file. Leave it out.")
    return values_of(load_outputs(path, encoding=encoding))


def values_of(function: MultiOutput) -> list[int]:
    """Return the outputs at each input in turn, as a number with output 0 its lowest bit."""
    n = within(function.num_vars, MAX_VALUES.bit_length() - 1, "variables for a table")
    return bits.transposed([output.table() for output in function.outputs], 1 << n)


@contextmanager
def opened(path: str | os.PathLike[str], encoding: str | None = None) -> Iterator[Document]:
    """Give a file's decoded content. An error that is raised inside gets the file's name."""
    file = _locate(path)
    with _naming(file):
        yield decode(file.name, _content(file), encoding)


def read_bytes(
    name: str,
    data: bytes,
    output: str | int | None = None,
    format: str | None = None,
    encoding: str | None = None,
    colours: int | None = None,
) -> Outputs:
    """Return the outputs in the content of a file called `name`."""
    document = replace(decode(name, data, encoding), output=output, colours=colours)
    if isinstance(format, str):
        format = _SYNONYMS.get(format.lower(), format.lower())
    format = detect(document) if format is None else one_of("format", format, READERS)
    if format == "dimacs" and format_by_header(document) == "graph":
        format = "graph"
    if document.binary and format != "aiger":
        raise GroverkitError(f"This is binary AIGER, not {format}. Leave the format out.")
    if colours is not None and format != "graph":
        raise GroverkitError(
            "colours= (--colours) is for a DIMACS graph, which starts with 'p edge V E'. "
            "Leave it out."
        )
    return READERS[format](document)


def _locate(path: str | os.PathLike[str]) -> Path:
    """Return the file at `path`, or else the catalogue's file of that name. Raise if neither is."""
    file = as_path(path)
    if os.path.exists(file) and not os.path.isdir(file):
        return file
    entries = catalogue_files()
    for name, entry in entries.items():
        if str(path).lower() in (name, entry.name):
            return entry
    if os.path.isdir(file):
        raise GroverkitError(f"{file} is a folder. Give a file in it.")
    if near := get_close_matches(str(path)[:100], entries, n=1):
        remedy = f"Did you mean {near[0]!r}?"
    elif re.search(r"[&|^]|^[01,]+$", str(path)):
        remedy = "A problem itself goes to --expr, --marked or --table (in Python, gk.expression)."
    else:
        remedy = f"The catalogue has {', '.join(entries)}."
    raise GroverkitError(f"There is no file or catalogue entry {shown(str(path), 200)}. {remedy}")


def _content(file: Path) -> bytes:
    """Return a file's bytes. One byte past the limit is enough to show that it is too large."""
    try:
        with open(file, "rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise GroverkitError(f"Cannot read it: {error.strerror}. Check its permissions.") from None


def _source(file: Path) -> str:
    """Return the path that a function keeps as its origin, which `export` will not overwrite."""
    return os.path.realpath(file)


@contextmanager
def _naming(file: Path) -> Iterator[None]:
    """Put the file's name in front of any error that is raised inside the `with` block."""
    try:
        yield
    except GroverkitError as error:
        raise GroverkitError(f"{file.name}: {error}") from None


def _pick(names: list[str], output: str | int | None) -> int:
    """Return the index of the output that was asked for, which may be left out if there is one.

    A string is tried as an exact name, then as a name in any case, and last as an index.
    """
    listed = ", ".join(names[:_MOST_LISTED]) + (", …" if len(names) > _MOST_LISTED else "")
    if output is None:
        if len(names) == 1:
            return 0
        hint = ""
        if sum(name.endswith("]") for name in names) > 1:  # bits of a number, such as out[0]
            hint = " For a netlist, fix inputs and state outputs with gk.netlist (--fix, --equals)."
        raise GroverkitError(
            f"There are {len(names)} outputs: {listed}. "
            f"Pick one with output= (--output), by name or by index from 0.{hint}"
        )
    if isinstance(output, str):
        found = [i for i, name in enumerate(names) if name == output]
        found = found or [i for i, name in enumerate(names) if folded(name) == folded(output)]
        if len(found) == 1:
            return found[0]
        if found or not re.fullmatch(r"[0-9]{1,9}", output):
            hint = " To write a file, use -o." if re.search(r"\.\w{3,5}$", output) else ""
            raise GroverkitError(
                f"{'Several outputs are' if found else 'No output is'} named {shown(output)}. "
                f"Pick from {listed}, or give an index from 0.{hint}"
            )
        output = int(output)
    return whole_number(f"The index of an output ({listed})", output, 0, len(names) - 1)
