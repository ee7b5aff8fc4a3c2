"""The few distinct states that one wire takes over many inputs.

A `WireStates` maps each state to the mask of the inputs that lead to it. After a Hadamard on a wire
that was 1 on inputs 1 and 3 of four, it is `{PLUS: 0b0101, MINUS: 0b1010}`. States are held without
their phase, so that inputs which differ only in phase share one entry.

These are the helpers of `product_states.py`, which simulates many basis inputs at once. A mask, or
*column*, has bit r set for input number r. `of_column` starts a wire, `image` applies a gate to one
state, and `definite` says whether a wire can act as a classical control.
"""

from __future__ import annotations

import cmath
import math
from functools import lru_cache

from groverkit.gates.emit import Matrix

State = tuple[complex, ...]
"""The amplitudes of |0> and |1>. The first is real and not negative, and if it is 0 the other is 1.

This is a plain tuple because simulation spends most of its time looking states up.
"""
WireStates = dict[State, int]

ZERO: State = (1.0, 0j)
ONE: State = (0.0, 1 + 0j)
PLUS: State = (math.sqrt(0.5), math.sqrt(0.5) + 0j)
MINUS: State = (math.sqrt(0.5), -math.sqrt(0.5) + 0j)
_EIGENSTATES = {"z": (ZERO, ONE), "x": (PLUS, MINUS)}  # with eigenvalues +1 and -1
_NOISE = 1e-11  # states closer than this differ only by rounding
_COMPARED_UP_TO = 16  # states on a wire, among which a new one is sought despite rounding


def of_column(column: int, every: int) -> WireStates:
    """Return a wire that is |1> on the inputs in `column`, and |0> on the rest of `every`."""
    return {state: mask for state, mask in ((ZERO, every ^ column), (ONE, column)) if mask}


def add(wire: WireStates, state: State, inputs: int) -> None:
    """Record that the mask `inputs` leads to a state, or to a listed one that equals it nearly."""
    if state not in wire and len(wire) < _COMPARED_UP_TO:
        state = next((other for other in wire if _close(state, other)), state)
    wire[state] = wire[state] | inputs if state in wire else inputs


def definite(wire: WireStates, axis: str) -> int | None:
    """Return the inputs on which a wire is |1> (for the axis "z") or |-> (for "x").

    Return None unless the wire is in the opposite state, |0> or |+>, on all other inputs.
    """
    plus, minus = _EIGENSTATES[axis]
    return wire.get(minus, 0) if len(wire) == (plus in wire) + (minus in wire) else None


@lru_cache(maxsize=1 << 16)
def image(m: Matrix, state: State) -> tuple[State, float]:
    """Return the state that a gate makes of another, and the phase that was taken off it.

    The gate `m` is four numbers, row by row. A result within rounding of |0>, |1>, |+> or |-> is
    made exactly that, so that dictionaries find it.
    """
    zero, one = m[0] * state[0] + m[1] * state[1], m[2] * state[0] + m[3] * state[1]
    if abs(zero) < _NOISE:
        return ONE, cmath.phase(one)
    found = (abs(zero), one * abs(zero) / zero)
    return next((s for s in (ZERO, PLUS, MINUS) if _close(found, s)), found), cmath.phase(zero)


def _close(a: State, b: State) -> bool:
    return abs(a[0] - b[0]) + abs(a[1] - b[1]) < _NOISE
