"""Beam search for a short circuit of CX and CZ gates that brings given parities onto wires.

`parity_networks.improved` calls `search`, and then adds a phase gate where each parity appears.

In go the parities, and what each wire must hold at the end, as masks of wires. Out come CX and CZ
gates, fewer than a bound, or nothing.

A state writes each parity still to come, and each final value of a wire, as a mask over the wires
as they are now. A parity is reached when its mask is one wire. For a ⊕ b ⊕ c, a CX from a onto b
shrinks the mask to the wires b and c, and a CX from b onto c to the wire c. Each round scores every
gate on every state by the sizes of the masks that it leaves, and keeps the best.

The states that are kept are the *beam*. In each round `_score` rates the gates, and `_advance`
applies the best of them. A CX from c onto t changes every mask in the same way: if the mask holds
t, then its bit c flips. The search ends at a score of 0, when every parity has been reached and the
mask of each wire's final value is that wire alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from groverkit.support.jit import Ints, helper, kernel, lowest, mix, weight

MAX_WIRES = 60  # a mask and its flag must fit in a signed integer of 64 bits
_SOFT = 1 << 61  # marks a parity whose angle is a multiple of π/2, so that one CZ can serve it
_WIRES = _SOFT - 1  # the bits of a mask that stand for wires
_PENDING = 16  # the least penalty for a parity that is still to come
_BARRED = 1 << 31  # the score of a gate that is not allowed: a CX on one wire, or a useless CZ
_SPARE = 4  # moves picked for each place in the beam, since many lead to states seen before


class Move(NamedTuple):
    """A CX or a CZ gate."""

    control: int
    target: int
    is_cz: bool


def search(
    hard: Sequence[int],
    soft: Sequence[int],
    goal: Sequence[int],
    bound: int,
    width: int,
    slopes: tuple[int, int],
) -> list[Move] | None:
    """Return a list of fewer than `bound` gates that reaches all the parities, or None.

    Parities are masks of wires. Each one in `hard` must appear on a wire at some moment. Each one
    in `soft` has an angle that is a multiple of π/2, so a CZ between two wires that XOR to it will
    also do. At the end, wire i must hold the parity `goal[i]`. `width` is the number of states that
    are kept after each gate.

    `slopes` tunes the score of a state, in which lower is better. Its first number sets how fast
    the penalty for an unreached parity grows with the number of wires in its mask. Its second is
    the penalty for each bit by which the wires still differ from `goal`.
    """
    n = len(goal)
    beam = np.array([[*goal, *hard, *(mask | _SOFT for mask in soft)]], np.int64)
    # The penalty of a parity by its number of wires w. It is 0 once reached, and levels off.
    curve = [0, 0, *(_PENDING + slopes[0] * 4 * (w - 2) // (w + 1) for w in range(2, n + 2))]
    prices = np.array([*curve, slopes[1]], np.int64)
    scores = np.empty((width, 2, n, n), np.int64)
    # A hash table of the states met so far, and for each round the picks that made its states.
    seen = np.zeros(1 << (8 * width * bound).bit_length(), np.int64)
    history = []
    for left in range(bound - 2, -1, -1):  # the gates that may still follow this one
        _score(beam, n, prices, scores)
        flat = scores[: len(beam)].ravel()
        picks = lowest(flat, _SPARE * width)
        picks = picks[flat[picks] < _BARRED // 2]
        parents, beam = beam, np.empty((width, beam.shape[1]), np.int64)
        count = _advance(parents, n, picks, left, seen, beam)
        if not count:
            return None
        history.append(picks)
        beam = beam[:count]
        if flat[picks[0]] == 0:
            # The best state is finished. Follow each pick back to the state that it came from.
            moves, index = [], 0
            for step in reversed(history):
                index, is_cz, target, control = map(
                    int, np.unravel_index(step[index], scores.shape)
                )
                moves.append(Move(control, target, bool(is_cz)))
            return moves[::-1]
    return None


@helper
def _lowest_wire(mask: int) -> int:
    """Return the position of the lowest one in a mask."""
    return weight((mask & -mask) - 1)


@kernel
def _score(beam: Ints, n: int, prices: Ints, scores: Ints) -> None:
    """Fill `scores[state, is_cz, target, control]` with the score that each gate would lead to.

    Each row of `beam` is a state on `n` wires: n masks for the goal, then those of the parities.
    `prices[k]` is the penalty for an unreached parity of k wires, and `prices[-1]` is that for each
    wrong bit in the goal's masks.
    """
    wrong = prices[-1]
    for s in range(len(beam)):
        state, by_cx, by_cz = beam[s], scores[s, 0], scores[s, 1]
        # `total` is the state's own score. The two tables first collect each gate's change to it.
        total = 0
        for t in range(n):
            for c in range(n):
                by_cx[t, c], by_cz[t, c] = 0, _BARRED
        for k in range(len(state)):
            mask = state[k] & _WIRES
            size = weight(mask)
            # `marks` has the bits that should go. A gate that clears one changes the score by
            # `down`, and a gate that flips any other bit changes it by `up`.
            if k < n:
                marks, up, down = mask ^ 1 << k, wrong, -wrong
                total += wrong * weight(marks)
            elif mask:
                marks, up = mask, prices[size + 1] - prices[size]
                down = prices[size - 1] - prices[size]
                total += prices[size]
                if size == 2 and state[k] & _SOFT:
                    by_cz[_lowest_wire(mask), _lowest_wire(mask & (mask - 1))] = down
            # Only a CX whose target is in the mask changes it, by flipping the bit of its control.
            while mask:
                row = by_cx[_lowest_wire(mask)]
                mask &= mask - 1
                for c in range(n):
                    row[c] += up + (down - up) * (marks >> c & 1)
        for t in range(n):
            for c in range(n):
                by_cx[t, c] += total + (t == c) * _BARRED
                by_cz[t, c] += total


@kernel
def _advance(parents: Ints, n: int, picks: Ints, left: int, seen: Ints, beam: Ints) -> int:
    """Apply the gates in `picks` to states in `parents`, and write the new states into `beam`.

    Each pick is a flat index into the array that `_score` fills. A new state is dropped if its hash
    is in `seen`, or if it cannot finish within `left` more gates. Return the number of states
    written. The picks that made them are moved to the front of `picks`.
    """
    count = 0
    for pick in picks:
        c, t, is_cz = pick % n, pick // n % n, pick // (n * n) % 2
        parent, child = parents[pick // (2 * n * n)], beam[count]
        # `key` hashes the new state. `pending` counts its unreached parities, and `astray` its
        # wires that do not hold their final value. A gate can lower each count by one at most.
        key = pending = astray = 0
        for k in range(len(parent)):
            mask = parent[k]
            if not is_cz:
                mask ^= (mask >> t & 1) << c
            if k < n:
                astray += mask != 1 << k
            elif weight(mask & _WIRES) < 2 or (is_cz and mask == _SOFT | 1 << t | 1 << c):
                mask = 0  # the parity has been reached
            else:
                pending += 1
            child[k] = mask
            key = key * 0x2545F4914F6CDD1D + mask + (key >> 40)
        key = mix(key) | 1  # not 0, which marks an empty slot
        slot = (key >> 1) & (len(seen) - 1)
        if max(pending, astray) <= left and seen[slot] != key:
            seen[slot] = key
            picks[count] = pick
            count += 1
            if count == len(beam):
                break
    return count
