"""What a check of a circuit found."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Kind = Literal["phase", "boolean"]  # whether an oracle flips the sign, or an output qubit
Coverage = Literal["exhaustive", "sample", "proof"]


@dataclass(frozen=True)
class Verification:
    """The outcome of checking a circuit against a function; true if the circuit passed.

    `method` is "exhaustive" (every input), "sample" (`inputs` of them) or "proof". A circuit that
    fails comes with a `counterexample`, a bit string of the inputs.
    """

    ok: bool
    method: Coverage
    inputs: int
    message: str
    counterexample: str | None = None

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return self.message
