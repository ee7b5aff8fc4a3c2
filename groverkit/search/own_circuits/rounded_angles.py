"""Angles as people print them: `cu1(3.141593)` is meant as a turn by π.

A circuit from a file often has such rounded angles, and is then not quite an oracle. When
`circuit_oracles.py` cannot read a circuit, it calls `with_exact_angles` and tries once more. That
replaces each angle that lies within 0.1% of a simple fraction kπ/2^m by the fraction.
"""

from __future__ import annotations

import math

from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit.circuit.library import MCPhaseGate, get_standard_gate_name_mapping

from groverkit.formats.own_gates import rewritten

_ROUNDING = 1e-3  # relative, so that 3.14 and 0.393 are within it
_FINEST = 20  # the largest m in kπ/2^m
_EXACT = 1e-12  # an angle this close to such a fraction is left as it is
# Qiskit builds these gates from their parameters when needed, so a parameter may be changed.
_ADJUSTABLE_GATES = (
    MCPhaseGate,
    *(gate.base_class for gate in get_standard_gate_name_mapping().values()),
)


def unrounded(angle: float) -> float:
    """Return the simplest kπ/2^m that an angle may have been rounded from, or else the angle.

    >>> unrounded(0.785) == math.pi / 4, unrounded(3.1) == math.pi
    (True, False)
    """
    finest = math.pi / (1 << _FINEST)
    if abs(math.remainder(angle, finest)) < _EXACT:
        return angle
    for halvings in range(_FINEST + 1):
        step = math.pi / (1 << halvings)
        multiple = round(angle / step)
        if abs(multiple) * _ROUNDING > 0.1:
            break  # the tolerance is over a tenth of a step, so a match could well be chance
        if abs(angle - multiple * step) <= _ROUNDING * abs(angle):
            return multiple * step
    return angle


def with_exact_angles(circuit: QuantumCircuit) -> tuple[QuantumCircuit, str]:
    """Return the circuit with exact angles, and the text of a warning about that.

    The warning quotes the angle that moved most. It is "" if no angle was changed.
    """
    changes: dict[float, float] = {}

    def exact(gate: Instruction) -> Instruction:
        if not isinstance(gate, _ADJUSTABLE_GATES) or gate.name == "delay":
            return gate
        angles = [unrounded(float(angle)) for angle in gate.params]
        found = {float(old): new for old, new in zip(gate.params, angles) if old != new}
        if not found:
            return gate
        changes.update(found)
        gate = gate.to_mutable()
        gate.params, gate.definition = angles, None
        return gate

    result = rewritten(circuit, exact)
    if not changes:
        return circuit, ""
    old = max(changes, key=lambda angle: abs(changes[angle] - angle))
    return result, (
        f"The circuit is an oracle only if its angles are rounded ones, such as {old:.10g} for "
        f"{_in_terms_of_pi(changes[old])}. It is read and run with the exact angles. To be rid of "
        "this, write them so."
    )


def _in_terms_of_pi(angle: float) -> str:
    """Return an angle kπ/2^m as OpenQASM spells it, such as "3*pi/4"."""
    numerator, denominator = (
        round(angle / math.pi * (1 << _FINEST)) / (1 << _FINEST)
    ).as_integer_ratio()
    times = {1: "", -1: "-"}.get(numerator, f"{numerator}*")
    return f"{times}pi" + f"/{denominator}" * (denominator > 1)
