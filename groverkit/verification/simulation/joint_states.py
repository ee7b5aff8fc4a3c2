"""A few wires that a circuit entangles for a while, inside the simulation of product states.

Qiskit's multi-controlled gates do that. As on a single wire, each distinct state comes with the
mask of the inputs that lead to it, and has its phase taken off.

`product_states.py` keeps a state for each wire, and makes a `Group` when a two-qubit gate finds
both of its wires in superposition. The group holds a small state vector over its wires for each set
of inputs, and applies gates to those vectors. Once a wire's state factors out again on every input,
`release` hands it back.

Many basis inputs are simulated at once, and a *mask* has bit r set for input number r. So
`{(1, 0, 0, 0): 0b01, (0, 0, 0, 1): 0b10}` says that two wires are |00> on input 0, and |11> on
input 1. A `Matrix` is a one-qubit gate as four numbers, row by row.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from groverkit.gates.emit import Matrix

Amplitudes = tuple[complex, ...]  # wire k of the group is bit k of the index
_NOISE = 1e-11  # how far from a product a state may be through rounding alone
_DIGITS = 14  # states are rounded, so that equal ones meet in a dictionary
# The share of the norm above which an amplitude may fix a state's phase. Some amplitude of up to
# six wires is above it.
_LARGE = 1 / 9


@dataclass
class Group:
    """Some wires, and a map from each of their joint states to the mask of its inputs.

    States are stored without their overall phase. Each phase that is taken off is reported by
    calling `turn(mask, angle)`, so that the caller can add it up for those inputs.
    """

    wires: list[int]
    states: dict[Amplitudes, int]
    turn: Callable[[int, float], None]

    def joined(self, other: Group) -> Group:
        """Return the two groups as one, whose state on each input is the tensor product."""
        states: dict[Amplitudes, int] = {}
        for first, mask in self.states.items():
            for second, other_mask in other.states.items():
                if both := mask & other_mask:
                    state = tuple(a * b for b in second for a in first)
                    states[state] = states.get(state, 0) | both
        return Group(self.wires + other.wires, states, self.turn)

    def apply(self, target: int, matrix: Matrix, where: int | None, control: int = -1) -> None:
        """Apply a one-qubit gate to `target`, on the inputs in the mask `where`, or all if None.

        `control` is another wire of the group that must be 1, or -1 for none.
        """
        bit = 1 << self.wires.index(target)
        needed = 1 << self.wires.index(control) if control >= 0 else 0
        after: dict[Amplitudes, int] = {}
        for state, mask in self.states.items():
            hit = mask if where is None else mask & where
            if hit != mask:
                after[state] = after.get(state, 0) | (mask ^ hit)
            if hit:
                image, angle = _image(state, matrix, bit, needed)
                after[image] = after.get(image, 0) | hit
                self.turn(hit, angle)
        self.states = after

    def entangled(self, wire: int) -> int:
        """Return the inputs on which a wire has no state of its own."""
        bit = 1 << self.wires.index(wire)
        return sum(mask for state, mask in self.states.items() if _factors(state, bit) is None)

    def release(self, wire: int) -> list[tuple[Amplitudes, int]]:
        """Take out a wire, and return its states. Inputs on which it is entangled are dropped."""
        bit, own = 1 << self.wires.index(wire), []
        others: dict[Amplitudes, int] = {}
        for state, mask in self.states.items():
            if parts := _factors(state, bit):
                own.append((parts[0], mask))
                others[parts[1]] = others.get(parts[1], 0) | mask
        self.wires.remove(wire)
        self.states = others
        return own


@lru_cache(maxsize=1 << 14)
def _image(state: Amplitudes, m: Matrix, bit: int, needed: int) -> tuple[Amplitudes, float]:
    """Return the state after the gate `m`, without its overall phase, and that phase.

    `bit` is the target's bit in the index of an amplitude. `needed` is the control's, or 0.
    """
    after = list(state)
    for low in (i for i in range(len(state)) if not i & bit and i & needed == needed):
        zero, one = state[low], state[low | bit]
        after[low], after[low | bit] = m[0] * zero + m[1] * one, m[2] * zero + m[3] * one
    return _normal(after)


@lru_cache(maxsize=1 << 14)
def _factors(state: Amplitudes, bit: int) -> tuple[Amplitudes, Amplitudes] | None:
    """Split a state into that of the wire with the index bit `bit` and that of the others.

    Return None if the wire is entangled with them. The state is a product if its two halves, with
    the wire at 0 and at 1, are multiples of one vector. That vector is the others' state, and the
    two multipliers are the wire's amplitudes, which keep the overall phase.
    """
    halves = [[a for i, a in enumerate(state) if i & bit == value] for value in (0, bit)]
    others, _ = _normal(max(halves, key=lambda half: sum(map(abs, half))))
    own = tuple(sum(a * b.conjugate() for a, b in zip(half, others)) for half in halves)
    errors = (a - weight * b for half, weight in zip(halves, own) for a, b in zip(half, others))
    return (own, others) if max(map(abs, errors)) < _NOISE else None


def _normal(state: list[complex]) -> tuple[Amplitudes, float]:
    """Return a state with norm 1 whose first large amplitude is real, and the phase taken off."""
    norm = sum(abs(a) ** 2 for a in state) ** 0.5
    first = next(a for a in state if abs(a) > norm * _LARGE)
    scaled = (a * abs(first) / (first * norm) for a in state)
    rounded = tuple(complex(round(a.real, _DIGITS), round(a.imag, _DIGITS)) for a in scaled)
    return rounded, cmath.phase(first)
