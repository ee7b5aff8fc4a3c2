"""QPY, Qiskit's binary format. Its headers give a circuit's size, so that is checked first.

A few damaged bytes could make Qiskit allocate a vast circuit. So `read` unpacks the counts from the
file's header and the circuit's, and adds them to a `Size`, which raises at a limit. Only then does
it call Qiskit's loader. The layout is that of the chapter "QPY Format" in the documentation of
`qiskit.qpy`.
"""

from __future__ import annotations

import io
import struct
from typing import TYPE_CHECKING

from groverkit.formats.readers.circuits.size import Size
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_FILE_HEADER = struct.Struct("!6xB3xQ")  # the format's version, and the number of circuits
_CIRCUIT_HEADER = struct.Struct("!5xII12xQ")  # the numbers of qubits, bits and instructions
_OFFSET = struct.Struct("!Q")
# The versions from which a byte follows the file's header, a second one, and then the offsets.
_WITH_TYPE, _WITH_ENCODING, _WITH_OFFSETS = 5, 10, 16
_SIZED = range(2, 19)  # the versions whose headers are known to be these


def is_qpy(data: bytes) -> bool:
    """Say whether a file starts as QPY does."""
    return data.startswith(b"QISKIT") and b"\0" in data[:40]


def read(data: bytes) -> QuantumCircuit:
    """Return the one circuit in a file."""
    from qiskit import qpy

    if is_qpy(data):
        _check_headers(data)
    return qpy.load(io.BytesIO(data))[0]


def _check_headers(data: bytes) -> None:
    """Raise unless the file holds one circuit, of a size within the limits."""
    version, circuits = _FILE_HEADER.unpack_from(data)
    if circuits != 1:
        raise GroverkitError(f"It holds {circuits} circuits. Write the oracle alone.")
    if version not in _SIZED:
        return
    # Find the circuit's header. Each comparison that holds adds one byte to skip.
    place = _FILE_HEADER.size + (version >= _WITH_TYPE) + (version >= _WITH_ENCODING)
    if version >= _WITH_OFFSETS:
        (place,) = _OFFSET.unpack_from(data, place)
    qubits, bits, gates = _CIRCUIT_HEADER.unpack_from(data, place)
    size = Size()
    size.add_qubits("", qubits)
    size.add_bits(bits)
    size.add_gates(gates)
    size.check_idle()
