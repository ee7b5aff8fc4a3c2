"""The options that say how a problem becomes the oracle of a search.

Every search takes them as `**options`. The two `TypedDict` classes list their names and types, for
type checkers and for `check_options`, which `marker.as_marker` calls before it builds or reads an
oracle. For example, `effort=` is refused for a ready-made circuit, and `inputs=` for a formula.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypedDict

from qiskit import QuantumCircuit
from qiskit.circuit import Instruction

from groverkit.logic import BooleanFunction
from groverkit.support.checks import one_of
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.roles import Qubits


class SynthesisOptions(TypedDict, total=False):
    """The options of `phase_oracle`, for a problem that is given as a function."""

    ancillas: int | None
    structural: bool
    effort: str
    method: str | None
    seed: int
    dont_cares: bool
    cost: str


class OracleOptions(SynthesisOptions, total=False):
    """Those options, and the roles of the qubits for a problem that is given as a circuit."""

    inputs: Qubits | None
    output: Qubits | None


SYNTHESIS_OPTIONS = tuple(SynthesisOptions.__annotations__)


def check_options(problem: object, options: Mapping[str, object]) -> None:
    """Raise for an option that is unknown, or that does not apply to this sort of problem."""
    for name, value in options.items():
        one_of("option", name, OracleOptions.__annotations__)
        if value is None:
            continue
        if name in SYNTHESIS_OPTIONS and not isinstance(problem, BooleanFunction):
            raise GroverkitError(
                f"{name}= says how to synthesise an oracle, and this one is already built. "
                f"Leave {name} out, or give the function in place of the oracle."
            )
        if name not in SYNTHESIS_OPTIONS and not isinstance(problem, QuantumCircuit | Instruction):
            raise GroverkitError(
                f"{name}= names qubits of your own circuit, and this is no circuit. Leave it out."
            )
