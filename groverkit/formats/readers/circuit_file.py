"""Reading a quantum circuit from a file in OpenQASM 2, OpenQASM 3 or QPY, Qiskit's binary format.

Users may give such a file as their own oracle. The `search` package asks `is_circuit_file` whether
a path is one, gets its circuit from `read_circuit`, and works out which states that marks.

`read_circuit` unpacks the file if it is compressed, and hands it to the format's module in
`circuits/`, which checks its size and has Qiskit build it. Whatever Qiskit raises becomes a
`GroverkitError`. A file that groverkit exported lists its inputs' names in comments, and this
`Legend` is put back into the circuit's metadata.
"""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from groverkit.formats.legend import Legend
from groverkit.formats.limits import MAX_BYTES, within
from groverkit.formats.readers.circuits import qpy_file
from groverkit.formats.readers.circuits.qasm_text import (
    stated_version,
    statements,
    version_of,
    without_comments,
)
from groverkit.formats.readers.document import COMPRESSED_SUFFIXES, Document, decode, unpacked
from groverkit.support.errors import GroverkitError, GroverkitWarning
from groverkit.support.files import as_path

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_SUFFIXES = tuple(
    suffix + packed
    for suffix in (".qasm", ".qasm2", ".qasm3", ".qpy")
    for packed in ("", *COMPRESSED_SUFFIXES)
)
_HEAD = 1 << 16  # bytes, enough for a licence above the first statement


def is_circuit_file(path: object) -> bool:
    """Say whether this names a file of a circuit, by its extension or by how it starts."""
    if not isinstance(path, str | os.PathLike):
        return False
    if str(path).lower().endswith(_SUFFIXES):
        return True
    try:
        if not os.path.isfile(os.path.expanduser(path)):  # a pipe can be read only once
            return False
        with open(os.path.expanduser(path), "rb") as file:
            head = file.read(_HEAD)
    except (OSError, ValueError):
        return False
    # Dropping the zero bytes makes the ASCII letters of UTF-16 readable too.
    code = without_comments(head.decode("utf-8-sig", "ignore").replace("\0", ""))
    return qpy_file.is_qpy(head) or stated_version(code) is not None


def read_circuit(path: str | os.PathLike[str]) -> QuantumCircuit:
    """Return the circuit in a file, with the names of its inputs if groverkit wrote it."""
    file = as_path(path)
    try:
        with file.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise GroverkitError(f"Cannot read {file}: {error.strerror}. Check the name.") from None
    try:
        data = unpacked(data)
        within(len(data), MAX_BYTES, "bytes", "Give a smaller circuit.")
        if qpy_file.is_qpy(data) or file.suffix.lower() == ".qpy":
            return _from_qpy(data)
        return _from_qasm(decode(file.name, data), file.parent)
    except GroverkitError as error:
        raise GroverkitError(f"{file.name}: {error}") from None


def _from_qpy(data: bytes) -> QuantumCircuit:
    try:
        return qpy_file.read(data)
    except GroverkitError:
        raise
    except Exception as error:  # a damaged file can fail in any way
        raise GroverkitError(
            f"Qiskit cannot read this as QPY ({_reason(error)}). Write it again with qpy.dump."
        ) from None


def _from_qasm(document: Document, folder: Path) -> QuantumCircuit:
    """Return the circuit in OpenQASM of either version. Files that it includes lie in `folder`."""
    code = without_comments(document.text)
    if not code.strip():
        raise GroverkitError("It holds only comments. Give a file with a circuit.")
    version = version_of(code)
    try:
        if version == 2:
            from groverkit.formats.readers.circuits import qasm2_file

            circuit = qasm2_file.read(code, folder)
        else:
            from groverkit.formats.readers.circuits import qasm3_file

            circuit = qasm3_file.read(code, document.warn)
    except (GroverkitError, GroverkitWarning):
        raise
    except Exception as error:  # each parser has errors of its own
        raise GroverkitError(
            f"Qiskit cannot read this as OpenQASM {version} ({_reason(error)}). Correct the file, "
            "or write the circuit as QPY."
        ) from None
    if not circuit.data and any(text.startswith("gate ") for text, _ in statements(code)):
        document.warn(
            "It defines gates but applies none, so it marks nothing. Declare the qubits and call "
            "the oracle's gate on them, as in 'qreg q[2]; oracle q[0], q[1];'."
        )
    if legend := Legend.from_comments(document.text):
        circuit.metadata = legend.metadata()
    return circuit


def _reason(error: BaseException) -> str:
    """Return a short message for an error from one of Qiskit's parsers, with the line first.

    The parser of OpenQASM 3 keeps the token at fault in one of the chained exceptions. Other errors
    start with a place such as `<input>:3,7:` or `L3:C7:`, which becomes "line 3:".
    """
    cause: BaseException | None = error
    while cause is not None:
        for source in (cause, *cause.args):
            if token := getattr(source, "offendingToken", None):
                return f"line {token.line}: {token.text!r} is not expected here"
        cause = cause.__cause__ or cause.__context__
    text = str(getattr(error, "message", error)).strip("'\".") or type(error).__name__
    return re.sub(r"^(?:<input>:)?L?(\d+)[,:]C?\d+:", r"line \1:", text)[:200]
