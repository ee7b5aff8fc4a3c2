"""Trapped ions: the one-qubit gates between XX gates as pulses R(θ, φ) of a small total angle.

An X rotation passes through XX, and a Z rotation by π only turns its sign (Maslov,
arXiv:1603.07678). So one pulse between two XX gates is enough, if the X rotation that it leaves
over is handed on. A beam search along each ion picks what to hand on. Z rotations at the start and
before a measurement are dropped.

A rotation by θ about the unit vector n is held as the quaternion (w, x, y, z), with w = cos(θ/2)
and (x, y, z) = n sin(θ/2). A pulse has its axis in the XY plane, so the pulses are just the
quaternions with z = 0. In a product p * q, the rotation q comes first.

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


class _Option(NamedTuple):
    """A way to reach a stop: the `pulses` to apply, and the rotation still `owed` after them.

    `flipped` says that `owed` includes a Z rotation by π, which turns the sign of the XX gate.
    """

    pulses: tuple[Pulse, ...]
    owed: Quaternion
    flipped: bool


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
    # Each path starts by owing another Z rotation, of the angle 2t.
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


def _options(due: Quaternion, stop: str) -> Iterator[_Option]:
    """Yield ways to carry out enough of the rotation `due` before the instruction named `stop`.

    Each way writes `due` as owed * pulses, where what is owed must be able to pass the stop. For a
    barrier or a measurement, that is a Z rotation. For an XX gate, it is an X rotation, with or
    without a Z rotation by π. A rotation about X, for example, can be handed on whole:

    >>> option = next(_options(_pulse(0.4, 0), "rxx"))
    >>> option.pulses, round(2 * math.acos(option.owed[0]), 9)
    ((), 0.4)
    """
    if stop != "rxx":
        # Undoing the Z rotation (c, 0, 0, s) leaves the z part cz - sw. For a pulse to be left that
        # must be 0, so (c, s) is (w, z) scaled to length 1. If both are 0, `due` is a pulse.
        w, _, _, z = due
        norm = math.hypot(w, z)
        owed = (w / norm, 0.0, 0.0, z / norm) if norm > _TINY else _IDENTITY
        yield _Option(_as_pulses(_times(_inverse(owed), due)), owed, False)
        return
    for flipped in (False, True):
        flip = _Z_BY_PI if flipped else _IDENTITY
        rest = _times(_inverse(flip), due)
        for pulses, x_turn in _one_pulse_then_x(rest):
            yield _Option(pulses, _times(flip, x_turn), flipped)
            # The X rotation may also be applied at once, which can spare more at the next stop.
            yield _Option(pulses + _as_pulses(x_turn), flip, flipped)
        for pulses, x_turn in _two_pulses_then_x(rest):
            yield _Option(pulses, _times(flip, x_turn), flipped)


def _one_pulse_then_x(rotation: Quaternion) -> Iterator[tuple[tuple[Pulse, ...], Quaternion]]:
    """Yield ways to write a rotation as at most one pulse and then an X rotation.

    Undoing RX(2h) leaves the z part z cos h - y sin h. What is left is a pulse if that is 0, so
    tan h = z / y. If y and z are both 0, the rotation is about X and any h will do. We then try the
    two extremes: all of it in the X rotation, or all of it in the pulse.
    """
    w, x, y, z = rotation
    half_angles = [math.atan2(z, y)] if math.hypot(y, z) > _TINY else [math.atan2(x, w), 0.0]
    for half_angle in half_angles:
        x_turn = _pulse(2 * half_angle, 0)
        yield _as_pulses(_times(_inverse(x_turn), rotation)), x_turn


def _two_pulses_then_x(rotation: Quaternion) -> Iterator[tuple[tuple[Pulse, ...], Quaternion]]:
    """Yield ways to write a rotation as a pulse about X, a pulse about Y and then an X rotation.

    These are Euler angles. Multiplied out, RX(a + b) * RY(2t) * RX(a - b) is the quaternion

        (cos t cos a, cos t sin a, sin t cos b, sin t sin b),

    from which a and b can be read. Moving π from the first X rotation to the last only negates t,
    which gives a second way. Two pulses can have less angle than one: a small Z rotation takes a
    single pulse of π, but here only π/2 about X and the small angle about Y.
    """
    w, x, y, z = rotation
    a, b = math.atan2(x, w), math.atan2(z, y)
    for shift in (0, math.pi):
        first, x_turn = _pulse(a - b - shift, 0), _pulse(a + b + shift, 0)
        about_y = _times(_times(_inverse(x_turn), rotation), _inverse(first))
        yield _as_pulses(first) + _as_pulses(about_y), x_turn


def _pulse(theta: float, phi: float) -> Quaternion:
    """Return the pulse R(θ, φ) as a quaternion. With φ = 0, it is a rotation about X."""
    sine = math.sin(theta / 2)
    return math.cos(theta / 2), sine * math.cos(phi), sine * math.sin(phi), 0.0


def _as_pulses(rotation: Quaternion) -> tuple[Pulse, ...]:
    """Return a rotation about an axis in the XY plane as one pulse, or none if it is nothing."""
    w, x, y, _ = rotation
    # q and -q are one rotation. Take the one with w >= 0, whose angle is at most π.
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
