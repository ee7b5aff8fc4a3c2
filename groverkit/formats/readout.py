"""What the measured bits of a compiled search mean. It travels with the circuit and its files.

The compiler may leave out the last CNOT gates of a search, so that each variable is an XOR of
measured bits and not a single one. A `Readout` lists those XORs. It is the compiler's `Decoder` as
plain data, for this package, which may not import the compiler. A compiled circuit carries it in
its `metadata`, and the OpenQASM writer copies it into comments.
"""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from groverkit.formats.names import single_words

_KEY = "groverkit decoder"
_VERSION = 1  # that of the compiler's `Decoder`, which reads the same JSON


class Readout(NamedTuple):
    """Variable i is the XOR of the bits of the register `meas` that `rows[i]` lists.

    >>> print(*Readout(("a", "b"), ((0, 1), (1,))).comments()[:3], sep="\\n")
    // Each variable is this XOR of the measured bits:
    //   a = meas[0] ^ meas[1]
    //   b = meas[1]
    """

    variables: tuple[str, ...]
    rows: tuple[tuple[int, ...], ...]

    @classmethod
    def from_metadata(cls, metadata: Any) -> Readout | None:
        """Return the readout in a circuit's metadata, or None if it holds none."""
        try:
            entry = metadata[_KEY]
            rows = tuple(tuple(map(int, row)) for row in entry["rows"])
            return cls(tuple(map(str, entry["variables"])), rows)
        except (KeyError, TypeError, ValueError):
            return None

    @property
    def needs_decoding(self) -> bool:
        """Whether the measured bits are anything but the variables in their order."""
        return any(row != (bit,) for bit, row in enumerate(self.rows))

    def metadata(self) -> dict[str, Any]:
        """Return the readout as a circuit's metadata."""
        rows = [list(row) for row in self.rows]
        return {_KEY: {"version": _VERSION, "rows": rows, "variables": list(self.variables)}}

    def sums(self) -> list[str]:
        """Return each variable's XOR as text."""
        return [" ^ ".join(f"meas[{bit}]" for bit in row) for row in self.rows]

    def comments(self) -> list[str]:
        """Return the readout as lines of OpenQASM: some for people, and the last for programs."""
        names = (name.encode("ascii", "backslashreplace") for name in single_words(self.variables))
        return [
            "// Each variable is this XOR of the measured bits:",
            *(f"//   {name.decode()} = {total}" for name, total in zip(names, self.sums())),
            f"// {_KEY}: {json.dumps(self.metadata()[_KEY])}",
        ]
