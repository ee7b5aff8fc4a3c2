"""Trapped ions: the one-qubit gates between XX gates as pulses R(θ, φ) of a small total angle.

An X rotation passes through XX, and a Z rotation by π only turns its sign (Maslov,
arXiv:1603.07678). So one pulse between two XX gates is enough, if the X rotation that it leaves
over is handed on. A beam search along each ion picks what to hand on. Z rotations at the start and
before a measurement are dropped. A rotation is a unit quaternion (w, x, y, z).

In goes a circuit of R and RXX gates, and out comes one with the same outcomes and as many RXX. An
ion's *stops* are its XX gates, barriers and measurement. A *slot* is the rotation that the given
circuit applies between two stops, and what the pulses have not yet carried out is *owed*.

`portfolio.py` calls `fewest_pulses`. It cuts each ion's gates into slots, lets `_along` choose that
ion's pulses from the `_options` at each stop, and writes the circuit again. Two pulses about one
axis become a single one:

>>> circuit = QuantumCircuit(1, 1)
>>> _ = circuit.r(0.5, 0, 0), circuit.r(-0.2, 0, 0), circuit.measure(0, 0)
>>> [round(gate.params[0], 9) for gate in fewest_pulses(circuit).data if gate.name == "r"]
[0.3]
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

from qiskit import QuantumCircuit

Quaternion = tuple[float, float, float, float]
Pulse = tuple[float, float]  # the angle θ, and the direction φ of the axis in the XY plane
_IDENTITY: Quaternion = (1.0, 0.0, 0.0, 0.0)
_Z_BY_PI: Quaternion = (0.0, 0.0, 0.0, 1.0)
_TINY = 1e-9
_WIDTH, _NARROW_WIDTH = 24, 3  # paths that the beam search keeps, and for a long circuit
_LONG_CIRCUIT = 2000  # gates
_START_ANGLES = 16  # Z rotations that are tried at the start, where they do nothing to |0>
_PULSE_PRICE = 1e-3  # added to each pulse's angle, so that fewer pulses win a tie


class _Path(NamedTuple):
    """One ion's choices up to a stop: the `pulses` just before it, and the path `before` those.

    `angle` is the total so far. `flipped` says that the rotation `owed` turns the sign of the XX.
    """

    angle: float
    owed: Quaternion
    flipped: bool
    pulses: tuple[Pulse, ...]
    before: _Path | None


def fewest_pulses(circuit: QuantumCircuit) -> QuantumCircuit:
    """Rewrite a circuit of R, RXX, barriers and final measurements. Its outcomes stay the same."""
    slots = {qubit: [_IDENTITY] for qubit in circuit.qubits}
    stops: dict[object, list[str]] = {qubit: [] for qubit in circuit.qubits}
    for gate in circuit.data:
        if gate.name == "r":
            slot = slots[gate.qubits[0]]
            slot[-1] = _times(_pulse(*gate.params), slot[-1])
            continue
        for qubit in gate.qubits:
            stops[qubit].append(gate.name)
            # RXX angles are brought into [-π/2, π/2] below. Each π taken off is an X on both ions.
            wraps = gate.name == "rxx" and round(gate.params[0] / math.pi) % 2
            slots[qubit].append(_pulse(math.pi, 0) if wraps else _IDENTITY)
    width = _WIDTH if len(circuit.data) < _LONG_CIRCUIT else _NARROW_WIDTH
    paths = {qubit: iter(_along(slots[qubit], stops[qubit], width)) for qubit in circuit.qubits}
    result = circuit.copy_empty_like()
    for gate in circuit.data:
        if gate.name == "r":
            continue
        sign = 1
        for qubit in gate.qubits:
            step = next(paths[qubit])
            sign *= -1 if step.flipped else 1
            for pulse in step.pulses:
                result.r(*pulse, qubit)
        if gate.name == "rxx":
            result.rxx(
                sign * (gate.params[0] - math.pi * round(gate.params[0] / math.pi)), *gate.qubits
            )
        else:
            result._append(gate)
    return result


def _along(slots: list[Quaternion], stops: list[str], width: int) -> list[_Path]:
    """Return the choice of pulses before each of one ion's stops, for a small total angle.

    `stops` has the name of each stop's instruction, and `slots` the rotation that comes before it.
    `width` is the number of paths that the beam search keeps after each stop.
    """
    turns = (math.pi * k / _START_ANGLES for k in range(_START_ANGLES))
    paths = [_Path(0.0, (math.cos(t), 0.0, 0.0, math.sin(t)), False, (), None) for t in turns]
    for slot, stop in zip(slots, stops):
        longer: dict[tuple[float, ...], _Path] = {}
        options = [
            (path.angle + angle, owed, flipped, pulses, path)
            for path in paths
            for angle, owed, flipped, pulses in _priced(_times(slot, path.owed), stop)
        ]
        # Keep the cheapest paths, but only one for each rotation that is left owed.
        for option in sorted(options, key=lambda option: round(option[0], 7)):
            longer.setdefault(_rotation_key(option[1]), _Path(*option))
            if len(longer) == width:
                break
        paths = list(longer.values())
    chosen, path = [], paths[0]
    while path.before is not None:
        chosen.append(path)
        path = path.before
    return chosen[::-1]


@lru_cache(maxsize=1 << 13)
def _rotation_key(rotation: Quaternion) -> tuple[float, ...]:
    """Return what is the same for q and -q, and for rotations that differ only by rounding."""
    return tuple(round(a * b, 6) for a, b in combinations_with_replacement(rotation, 2))


@lru_cache(maxsize=1 << 13)
def _priced(due: Quaternion, stop: str) -> list[tuple[float, Quaternion, bool, tuple[Pulse, ...]]]:
    """Return each of the `_options` as (total angle, rotation owed, sign flipped, pulses).

    The result is cached, since the same rotations fall due again and again.
    """
    return [
        (sum(theta + _PULSE_PRICE for theta, _ in pulses), owed, flipped, pulses)
        for pulses, owed, flipped in _options(due, stop)
    ]


def _options(due: Quaternion, stop: str) -> Iterator[tuple[tuple[Pulse, ...], Quaternion, bool]]:
    """Yield ways to carry out enough of the rotation `due` before the instruction named `stop`.

    Each is the pulses to apply, the rotation still owed after them, and whether that turns the sign
    of the XX gate. What is owed must be able to pass the stop. For a barrier or a measurement, that
    is a Z rotation. For an XX gate, it is an X rotation, with or without a Z rotation by π. The X
    rotation may also be applied at once, as a pulse of its own.
    """
    if stop != "rxx":  # due = RZ(angle) * pulse; the Z rotation may cross a barrier
        w, _, _, z = due
        norm = math.hypot(w, z)
        owed = (w / norm, 0.0, 0.0, z / norm) if norm > _TINY else _IDENTITY
        yield _as_pulses(_times(_inverse(owed), due)), owed, False
        return
    for flipped in (False, True):
        flip = _Z_BY_PI if flipped else _IDENTITY
        w, x, y, z = rest = _times(_inverse(flip), due)
        halves = [math.atan2(z, y)] if math.hypot(y, z) > _TINY else [math.atan2(x, w), 0.0]
        for half in halves:  # rest = RX(2 half) * pulse
            turn = _pulse(2 * half, 0)
            pulses = _as_pulses(_times(_inverse(turn), rest))
            yield pulses, _times(flip, turn), flipped
            yield pulses + _as_pulses(turn), flip, flipped
        # rest = RX(a + b) * RY(tilt) * RX(a - b), where the first X rotation is a pulse of its own
        a, b = math.atan2(x, w), math.atan2(z, y)
        for shift in (0, math.pi):
            first, turn = _pulse(a - b - shift, 0), _pulse(a + b + shift, 0)
            middle = _times(_times(_inverse(turn), rest), _inverse(first))
            yield _as_pulses(first) + _as_pulses(middle), _times(flip, turn), flipped


def _pulse(theta: float, phi: float) -> Quaternion:
    """Return the pulse R(θ, φ) as a quaternion. With φ = 0, it is a rotation about X."""
    sine = math.sin(theta / 2)
    return math.cos(theta / 2), sine * math.cos(phi), sine * math.sin(phi), 0.0


def _as_pulses(rotation: Quaternion) -> tuple[Pulse, ...]:
    """Return a rotation about an axis in the XY plane as one pulse, or none if it is nothing."""
    w, x, y, _ = rotation
    size, phi = cmath.polar(complex(x, y) * math.copysign(1, w))
    return ((2 * math.atan2(size, abs(w)), phi),) if size > _TINY else ()


def _times(p: Quaternion, q: Quaternion) -> Quaternion:
    """Return q followed by p."""
    return (
        p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3],
        p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2],
        p[0] * q[2] - p[1] * q[3] + p[2] * q[0] + p[3] * q[1],
        p[0] * q[3] + p[1] * q[2] - p[2] * q[1] + p[3] * q[0],
    )


def _inverse(q: Quaternion) -> Quaternion:
    return q[0], -q[1], -q[2], -q[3]
