"""From measured bits to the assignment that they stand for.

The compiler saves gates by leaving out the last CX gates of a circuit, so a measured bit may be an
XOR of several variables. A `Decoder` applies those gates to the measured bits instead. It is stored
as JSON with each job, so that counts can be read later.

Here variable 0 is measured bit 0, and variable 1 is the XOR of the bits 0 and 1:

>>> Decoder(((0,), (0, 1)))("01")
'11'
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

VERSION = 1


@dataclass(frozen=True)
class Decoder:
    """An invertible linear map: variable i is the XOR of the measured bits listed in `rows[i]`."""

    rows: tuple[tuple[int, ...], ...]

    @classmethod
    def identity(cls, num_vars: int) -> Decoder:
        """Return the decoder that leaves the bits as they are."""
        return cls(tuple((i,) for i in range(num_vars)))

    @property
    def is_identity(self) -> bool:
        """Whether measured bit i is variable i."""
        return self == Decoder.identity(len(self.rows))

    def __call__(self, bits: str) -> str:
        """Decode one bit string. Both strings have bit 0 rightmost."""
        if not isinstance(bits, str) or len(bits) != len(self.rows) or bits.strip("01"):
            raise GroverkitError(
                f"Expected a measured string of {len(self.rows)} bits, not {shown(bits)}."
            )
        measured = [int(bit) for bit in reversed(bits)]
        variables = [sum(measured[j] for j in row) % 2 for row in self.rows]
        return "".join(map(str, reversed(variables)))

    def counts(self, measured: Mapping[str, int]) -> dict[str, int]:
        """Decode the keys of a dictionary of counts."""
        decoded: Counter[str] = Counter()
        for bits, count in measured.items():
            decoded[self(bits)] += count
        return dict(decoded)

    def to_json(self) -> dict[str, Any]:
        """Return the decoder as plain JSON data."""
        return {"version": VERSION, "rows": [list(row) for row in self.rows]}

    @classmethod
    def from_json(cls, data: Any) -> Decoder:
        """Return the decoder that `to_json` described."""
        rows = data.get("rows") if isinstance(data, Mapping) else None
        if not (
            isinstance(rows, list)
            and data.get("version") == VERSION
            and all(isinstance(row, list) and row for row in rows)
            and all(type(j) is int and 0 <= j < len(rows) for row in rows for j in row)
        ):
            raise GroverkitError(
                f"{shown(data)} is not a decoder of version {VERSION}. The record is damaged, or "
                "it needs a newer groverkit."
            )
        return cls(tuple(map(tuple, rows)))
