"""Writing functions and circuits to files.

`export` checks that the path may be written (`check_target`), chooses the format (`format_for`),
builds the whole content in memory, and only then writes it. The content comes from `writers/`:
`_function_text` asks for a function's and `_circuit_file` for a circuit's. Both warn where the file
cannot say all that the object does.

The *item* to export may be a function, an oracle, a search, a compiled search or a Qiskit circuit.
Most of those classes belong to later packages, which this one may not import. So an item is known
only by its attributes `search`, `function` and `circuit`.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from groverkit.formats.limits import MAX_BYTES, within
from groverkit.formats.python_objects import as_function, comes_from
from groverkit.formats.readout import Readout
from groverkit.formats.writers.function_files import as_csv, as_dimacs, as_pla, as_truth
from groverkit.formats.writers.normal_forms import to_cnf, to_esop
from groverkit.logic import BooleanFunction, MultiOutput
from groverkit.support.checks import one_of, shown
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.files import as_path, write_atomically
from groverkit.support.progress import progress

FUNCTION_FORMATS: dict[str, Callable[[BooleanFunction], str]] = {
    "pla": lambda function: as_pla(to_esop(function)),
    "dimacs": lambda function: as_dimacs(to_cnf(function)),
    "truth": as_truth,
    "csv": as_csv,
    "tsv": lambda function: as_csv(function, "\t"),
}
TEXT_FORMATS = ("qasm2", "qasm3", *FUNCTION_FORMATS)
# The formats of circuits, other than pictures.
RUNNABLE_FORMATS = ("qasm2", "qasm3", "qpy")
FORMATS = (*TEXT_FORMATS, "qpy", "png", "svg", "pdf")
_SYNONYMS = {"qasm": "qasm2", "cnf": "dimacs", "esop": "pla"}


def export(item: Any, path: str | os.PathLike[str], *, format: str | None = None) -> Path:
    """Write a function, an oracle, a search or a circuit to a file, and return its path.

    The extension gives the format unless `format` does. Circuits go to .qasm (OpenQASM 2), .qasm3,
    .qpy, .png, .svg or .pdf, and functions to .pla (an ESOP), .cnf, .truth, .csv or .tsv. The file
    that the function was loaded from is never overwritten. A compiled search is written with its
    decoder, and with a warning if its measured bits need that.
    """
    function = _function_of(item)
    target = check_target(path, function.source if function else None)
    format = format_for(target, format)
    with progress(f"Writing {format}"):
        return write_atomically(target, _content(item, format))


def export_text(item: Any, format: str) -> str:
    """Return what `export` would write as "qasm2", "qasm3", "pla", "dimacs", "truth" or "csv"."""
    return str(_content(item, one_of("text format", _canonical(format), TEXT_FORMATS)))


def format_for(path: str | os.PathLike[str], format: str | None = None) -> str:
    """Return the format to write: the one given, or else that of the extension."""
    if format is not None:
        return one_of("format", _canonical(format), FORMATS)
    found = _canonical(as_path(path).suffix[1:])
    if found not in FORMATS:
        raise GroverkitError(
            f"The name {shown(str(path))} does not say which format to write. End it with .qasm, "
            ".qasm3, .qpy or .png for a circuit, or .pla, .cnf, .truth or .csv for a function."
        )
    return found


def check_target(path: str | os.PathLike[str], source: str | None) -> Path:
    """Return `path` as a `Path`, or raise if no file should be written there.

    That is so if it is a folder, if its folder is missing, or if it is the input file `source`,
    even by way of a link.
    """
    target = as_path(path)
    real = os.path.realpath(target)
    exists = source is not None and os.path.exists(source) and os.path.exists(real)
    if source is not None and exists and os.path.samefile(real, source):
        raise GroverkitError(
            f"{target} is the input file, and is left as it is. Give another name."
        )
    if os.path.isdir(real):
        raise GroverkitError(f"Cannot write {target}: it is a folder. Give a file name.")
    if not os.path.isdir(os.path.dirname(real)):
        raise GroverkitError(f"Cannot write {target}: its folder does not exist. Make it first.")
    return target


def _canonical(format: str) -> str:
    """Return the standard name of a format, such as "dimacs" for "CNF"."""
    return _SYNONYMS.get(str(format).lower(), str(format).lower())


def _function_of(item: Any) -> BooleanFunction | None:
    """Return the function that an item is or holds, or None if it has none."""
    holder = getattr(item, "search", item)  # a compiled search has it inside its search
    found = getattr(holder, "function", item)
    if isinstance(found, MultiOutput):
        found = found.outputs[0]  # any output tells the source file and the variables' names
    return found if isinstance(found, BooleanFunction) else None


def _content(item: Any, format: str) -> str | bytes:
    return (
        _function_text(item, format) if format in FUNCTION_FORMATS else _circuit_file(item, format)
    )


def _function_text(item: Any, format: str) -> str:
    """Return an item's function as text in one of `FUNCTION_FORMATS`, and warn of what is lost."""
    if isinstance(getattr(item, "function", item), MultiOutput):
        raise GroverkitError(f"{format} is written for one output. Export one of .outputs.")
    function = _function_of(item) or as_function(item)
    text = FUNCTION_FORMATS[format](function)
    within(len(text), MAX_BYTES, "characters to read back", "Choose another format.")
    if function.dont_cares and format not in ("csv", "tsv"):
        warn(f"Don't-care rows are written to {format} as unmarked. CSV keeps them.")
    if any(integer.low for integer in function.integers) or getattr(function, "goal", None):
        warn(
            f"{format} holds the integers as bits, without their ranges or an objective. "
            "Each integer is the low end of its range plus the binary number in its bits."
        )
    return text


def _circuit_file(item: Any, format: str) -> str | bytes:
    """Return an item's circuit as OpenQASM text, or as the bytes of a QPY file or a picture."""
    from qiskit import QiskitError

    from groverkit.formats.writers import circuit_files

    circuit, function = getattr(item, "circuit", item), _function_of(item)
    if not (comes_from(circuit, "qiskit") and hasattr(circuit, "qregs")):
        raise GroverkitError(
            f"The format {format} holds a circuit, not a {type(item).__name__}. "
            "Make an oracle first, with gk.phase_oracle or 'groverkit synth'."
        )
    if circuit.num_parameters and format.startswith("qasm"):
        raise GroverkitError("The circuit has unbound parameters. Assign them, or write QPY.")
    variables = function.variables if function else ()
    try:
        if format not in RUNNABLE_FORMATS:
            return circuit_files.as_picture(circuit, format)
        as_qasm = circuit_files.as_qasm2 if format == "qasm2" else circuit_files.as_qasm3
        content = circuit_files.as_qpy(circuit) if format == "qpy" else as_qasm(circuit, variables)
    except QiskitError as error:
        raise GroverkitError(f"The circuit does not fit {format}: {error}. Write QPY.") from error
    _warn_of_decoding(Readout.from_metadata(circuit.metadata), format)
    return content


def _warn_of_decoding(readout: Readout | None, format: str) -> None:
    """Warn if a compiled circuit's measured bits have to be decoded to give the variables."""
    if readout is not None and readout.needs_decoding:
        place = "circuit's metadata" if format == "qpy" else "comments at the top"
        warn(
            "The bits that this circuit measures are not the variables, but XORs of them. The "
            f"decoder is in the {place}. For a circuit that needs none, and may have more gates, "
            "compile with profile=compiled.profile.replace(frames=False) (--separate)."
        )
