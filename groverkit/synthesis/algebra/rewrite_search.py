"""Beam search for CX and Toffoli gates after which a truth table looks simple.

Unlike a search on cubes, this sees the function itself. Its measure of simplicity is smooth, so it
finds its way across steps that gain nothing on their own.
"""

from __future__ import annotations

from functools import cache
from itertools import combinations, product

import numpy as np

from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.algebra.jit import Ints, helper, kernel, lowest

Step = tuple[int, Cube]  # a target, and the cube that toggles it
MIN_VARS = 4
_LEAF = 4  # variables to a word
_COSTS = (1, 3)  # of a toggle with one and with two controls


def search(table: int, n: int, width: int, patience: int, measure: int) -> list[tuple[int, list[Step]]]:
    """Return tables with the steps that lead to them: the simplest found for each rising cost."""
    steps, where = _steps(n)
    targets = np.array([target for target, _ in steps], np.int64)
    linear = n * (n - 1)
    leaves = _leaves(measure)
    scratch = np.zeros(4 << (n - _LEAF), np.int64)
    start = _words(table, n)[None]
    beams: list[tuple[Ints, list[list[Step]], Ints]] = []
    seen, found = {start.tobytes()}, []
    least, stale = 1 << 62, 0
    beam, paths = start, [list[Step]()]
    while stale < patience:
        scores = np.empty((len(beam), len(steps)), np.int64)
        _score(beam, targets, where, leaves, measure, scratch, scores)
        beams.append((beam, paths, scores))
        sources = [(beams[-1], 0, linear)] + [(old, linear, len(steps)) for old in beams[-3:-2]]
        options = []
        for (states, routes, marks), low, high in sources:
            part = marks[:, low:high].ravel()
            for pick in lowest(part, 6 * width).tolist():
                state, move = divmod(pick, high - low)
                options.append((int(part[pick]), low + move, state, states, routes))
        options.sort(key=lambda option: option[:3])
        rows, paths = [], []
        for score, move, state, states, routes in options:
            child = np.empty_like(states[state])
            _toggle(states[state], targets[move], where[move], child)
            if child.tobytes() not in seen:
                seen.add(child.tobytes())
                rows.append(child)
                paths.append([*routes[state], steps[move]])
                if score < least:
                    least, stale = score, -1
                    found.append((int.from_bytes(child.astype("<u2").tobytes(), "little"), paths[-1]))
                if len(rows) == width:
                    break
        beam = np.array(rows, np.int64).reshape(-1, start.shape[1])
        stale += 1
    return found


def _words(table: int, n: int) -> Ints:
    return np.frombuffer(table.to_bytes(1 << n >> 3, "little"), "<u2").astype(np.int64)


@cache
def _steps(n: int) -> tuple[list[Step], Ints]:
    steps = [(t, Cube(1 << c, 0)) for t in range(n) for c in range(n) if c != t]
    for t, (a, b) in product(range(n), combinations(range(n), 2)):
        both = 1 << a | 1 << b
        if t not in (a, b):
            steps += [(t, Cube(both ^ negative, negative)) for negative in (0, 1 << a, 1 << b, both)]
    words = {cube: _words(tables.product(n, *cube), n) for cube in {cube for _, cube in steps}}
    return steps, np.array([words[cube] for _, cube in steps])


@cache
def _leaves(measure: int) -> Ints:
    """Return the measure of every table of four variables."""
    values = np.array([0, 256], np.int64)
    for k in range(_LEAF):
        high, low = np.divmod(np.arange(len(values) ** 2), len(values))
        a, b, c = values[low], values[high], values[low ^ high]
        values = _combine.py_func(a, b, c, measure)
    return values.astype(np.int32)


@helper
def _combine(low: int, high: int, change: int, measure: int) -> int:
    """Measure a function from its two halves and their difference."""
    if measure == 0:
        return (3 * (low + high) + 5 * change) >> 3
    if measure == 1:
        return np.minimum(np.minimum(low, high) * 8 + change * 11, (low + high) * 11) >> 3
    return (2 * (low + high) + 2 * np.minimum(low, high) + 7 * change) >> 3


@kernel
def _toggle(table: Ints, target: int, where: Ints, into: Ints) -> None:
    if target < _LEAF:
        shift = 1 << target
        low = 0xFFFF // ((1 << shift) + 1)
        for k in range(len(table)):
            change = (table[k] ^ table[k] >> shift) & low
            into[k] = table[k] ^ (where[k] & (change | change << shift))
    else:
        for k in range(len(table)):
            into[k] = table[k] ^ (where[k] & (table[k] ^ table[k ^ 1 << (target - _LEAF)]))


@helper
def _measure(words: Ints, at: int, size: int, free: int, leaves: Ints, measure: int) -> int:
    if size == 1:
        return np.int64(leaves[words[at]])
    if size == 2:
        a, b = words[at], words[at + 1]
        return _combine(np.int64(leaves[a]), np.int64(leaves[b]), np.int64(leaves[a ^ b]), measure)
    if size == 4:
        a, b, c, d = words[at], words[at + 1], words[at + 2], words[at + 3]
        low = _combine(np.int64(leaves[a]), np.int64(leaves[b]), np.int64(leaves[a ^ b]), measure)
        high = _combine(np.int64(leaves[c]), np.int64(leaves[d]), np.int64(leaves[c ^ d]), measure)
        a, b = a ^ c, b ^ d
        change = _combine(np.int64(leaves[a]), np.int64(leaves[b]), np.int64(leaves[a ^ b]), measure)
        return _combine(low, high, change, measure)
    half = size >> 1
    any_low = any_high = any_change = 0
    for k in range(half):
        any_low |= words[at + k]
        any_high |= words[at + half + k]
        words[free + k] = words[at + k] ^ words[at + half + k]
        any_change |= words[free + k]
    low = _measure(words, at, half, free + half, leaves, measure) if any_low else 0
    if not any_change:
        return _combine(low, low, 0, measure)
    if not any_high:
        return _combine(low, 0, low, measure)
    high = _measure(words, at + half, half, free + half, leaves, measure)
    change = _measure(words, free, half, free + half, leaves, measure) if any_low else high
    return _combine(low, high, change, measure)


@kernel
def _score(beam: Ints, targets: Ints, where: Ints, leaves: Ints, measure: int, words: Ints, scores: Ints) -> None:
    size = beam.shape[1]
    for s in range(len(beam)):
        for m in range(len(targets)):
            _toggle(beam[s], targets[m], where[m], words)
            scores[s, m] = _measure(words, size - size, size, size, leaves, measure)
