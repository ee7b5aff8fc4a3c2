"""Beam search for CX and Toffoli gates, and sign flips between them, that simplify a truth table.

States are kept in one beam for each number of two-qubit gates spent. A Toffoli gate is a CZ inside
a pair of controlled Hadamards, so a second one with the same target and a control in common costs
only a CZ, as long as nothing has read the target or changed that control.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from groverkit.synthesis.algebra import rewrite_moves as rm
from groverkit.synthesis.algebra import simplicity
from groverkit.synthesis.algebra.jit import Ints, helper, kernel, mix
from groverkit.synthesis.algebra.simplicity import LEAF, Weights, measure_cofactors, variable
from groverkit.synthesis.algebra.steps import SIGN, Step

_RING = 9  # more than any move costs
_PARENT, _MOVE, _OPEN = range(3)  # a state's columns, then each wire's open controls, and the table
_SPARE = 2  # candidates kept for each place in a beam, since some were reached before
_EMPTY = 1 << 62


class Stop(NamedTuple):
    """A table, the steps that lead to it, about what they cost made and undone, and its measure."""

    table: int
    steps: list[Step]
    cost: int
    measure: int


def search(
    table: int,
    n: int,
    signs: Sequence[int],
    width: int,
    bound: int,
    patience: int,
    weights: Weights,
) -> list[Stop]:
    """Return ever simpler tables, each the simplest found at its cost, which is below `bound`.

    A sign flip of degree d costs `signs[d]`. The search ends after `patience` gates without gain.
    """
    steps, moves, terms, xors = rm.moves(tuple(signs), weights)
    start, triples, first = simplicity.words(table, n), _triples(n), _OPEN + n
    upper = max(n - simplicity.MIN_VARS, 0)
    plan = np.array([entry[1:] for entry in simplicity.entries(upper, weights)], np.int64)
    states = np.empty((bound * width + 1, first + len(start)), np.int64)
    states[0] = [0, -1, *[0] * n, *start]
    heaps = np.zeros((_RING, 2, _SPARE * width + 1), np.int64)
    heaps[:, 0] = _EMPTY
    seen, offered = np.zeros((2, 1 << (16 * len(states)).bit_length()), np.int64)
    scratch = (
        start.copy(),
        np.zeros((len(plan), len(xors)), np.int64),
        np.zeros(2 * len(xors), np.int64),
    )
    tables = triples, moves, terms, plan, xors, simplicity.leaves(weights)
    stops: list[Stop] = []
    low, high, least, gained = 0, 1, _EMPTY, 0
    for cost in range(1, bound):
        _score(states, low, high, *tables, *scratch, heaps, offered, cost - 1)
        heap = heaps[cost % _RING]
        picks = np.ascontiguousarray(heap[:, np.lexsort(heap[::-1])])
        heap[0] = _EMPTY
        low, high = high, _advance(states, high, width, n, triples, moves, picks, seen)
        if high > low and picks[0, 0] < least:
            least, gained = int(picks[0, 0]), cost
            path, at = [], low
            while at:
                triple, move = divmod(int(states[at, _MOVE]), 256)
                path.append(_placed(steps[move], triples[triple].tolist()))
                at = states[at, _PARENT]
            stops.append(Stop(simplicity.table_of(states[low, first:], n), path[::-1], cost, least))
        if not least or cost - gained > patience:
            break
    return stops


def _placed(step: Step, wires: list[int]) -> Step:
    return Step(
        SIGN if step.target == SIGN else wires[step.target], step.cube.renamed(wires), step.extras
    )


@cache
def _triples(n: int) -> Ints:
    """Return three wires to a row, then the subsets of them that no earlier row holds."""
    rows, taken = [], set()
    for wires in combinations(range(n), 3):
        subsets = [frozenset(w for i, w in enumerate(wires) if k >> i & 1) for k in range(8)]
        rows.append(
            (*wires, sum(1 << k for k, subset in enumerate(subsets) if subset not in taken))
        )
        taken.update(subsets)
    return np.array(rows, np.int64)


@helper
def _spread(mask: int, wires: Ints) -> int:
    return (mask & 1) << wires[0] | (mask >> 1 & 1) << wires[1] | (mask >> 2) << wires[2]  # type: ignore[no-any-return]


@helper
def _word(local: int, wires: Ints, k: int) -> int:
    """Return word k of a function of three wires."""
    a, b, c, word = variable(wires[0], k), variable(wires[1], k), variable(wires[2], k), 0
    for x in range(8):
        word |= -(local >> x & 1) & (a ^ (x & 1) - 1) & (b ^ (x >> 1 & 1) - 1) & (c ^ (x >> 2) - 1)
    return word & 0xFFFF


@helper
def _offer(heap: Ints, score: int, tag: int) -> None:
    """Replace the worst of a heap of scores and their tags."""
    at = 0
    while 2 * at + 2 < heap.shape[1]:
        child = 2 * at + 1 + (heap[0, 2 * at + 2] > heap[0, 2 * at + 1])
        if heap[0, child] <= score:
            break
        heap[0, at], heap[1, at] = heap[0, child], heap[1, child]
        at = child
    heap[0, at], heap[1, at] = score, tag


@kernel
def _score(
    states: Ints,
    low: int,
    high: int,
    triples: Ints,
    moves: Ints,
    terms: Ints,
    plan: Ints,
    xors: Ints,
    leaf: Ints,
    table: Ints,
    work: Ints,
    values: Ints,
    heaps: Ints,
    offered: Ints,
    spent: int,
) -> None:
    """Offer each move of each state to the heap of its cost. Equal scores are mostly the same
    function with its wires renamed, so a heap takes only one of each.
    """
    first, whole = states.shape[1] - len(table), plan[0, 2] * leaf[0xFFFF] * (len(table) >> 3)
    total = plain = 0
    for s in range(low, high):
        for t in range(len(triples)):
            wires = triples[t]
            for k in range(len(table)):
                table[k] = states[s, first + k]
            measure_cofactors(table, wires, plan, xors, leaf, work, values)
            for m in range(t > 0, len(moves)):
                target, cost, support = moves[m, rm.TARGET], moves[m, rm.COST], moves[m, rm.SUPPORT]
                if not wires[3] >> (support if target == SIGN else support | 1 << target) & 1:
                    continue
                changes = values[moves[m, rm.GUARD]] | values[moves[m, rm.GUARD_TOO]]
                if target != SIGN and not changes:
                    continue
                score = plain if moves[m, rm.EXTRAS] else total
                if not moves[m, rm.EXTRAS] and target != SIGN and cost == 6:
                    cost -= 4 * (states[s, _OPEN + wires[target]] & _spread(support, wires) != 0)
                ring = (spent + cost) % _RING
                if m == 0:
                    score = 0
                elif (
                    moves[m, rm.EXTRAS]
                    and score - whole * moves[m, rm.REACH] // 2 >= heaps[ring, 0, 0]
                ):
                    continue
                for k in range(moves[m, rm.START], moves[m, rm.END]):
                    score += values[terms[k, 0]] * terms[k, 1]
                if m == 0:
                    total = score
                    continue
                if not moves[m, rm.EXTRAS]:
                    plain = score
                if score < heaps[ring, 0, 0]:
                    key = mix(score << 12 | spent + cost)
                    if offered[key & (len(offered) - 1)] != key:
                        offered[key & (len(offered) - 1)] = key
                        _offer(heaps[ring], score, s << 24 | t << 8 | m)


@kernel
def _advance(
    states: Ints, end: int, width: int, n: int, triples: Ints, moves: Ints, picks: Ints, seen: Ints
) -> int:
    """Add up to `width` new states after `end`, and return the new end. They lead `picks`."""
    count, first = 0, _OPEN + n
    for i in range(picks.shape[1]):
        score, tag = picks[0, i], picks[1, i]
        if score == _EMPTY or count == width:
            break
        parent, child = states[tag >> 24], states[end + count]
        wires, move = triples[tag >> 8 & 0xFFFF], moves[tag & 255]
        target = SIGN if move[rm.TARGET] == SIGN else wires[move[rm.TARGET]]
        key = 1
        for k in range(len(child) - first):
            word = other = parent[first + k] ^ _word(move[rm.FLIP], wires, k)
            if target >= LEAF:
                j = k ^ 1 << (target - LEAF)
                other = parent[first + j] ^ _word(move[rm.FLIP], wires, j)
            elif target != SIGN:
                ones = variable(target, k)
                other = (word & ones) >> (1 << target) | (word & ~ones) << (1 << target)
            child[first + k] = word ^ (_word(move[rm.WHERE], wires, k) & (word ^ other))
            key = mix(key + child[first + k])
        if seen[key & (len(seen) - 1)] == key:
            continue
        seen[key & (len(seen) - 1)] = key
        support = _spread(move[rm.SUPPORT], wires)
        for wire in range(n):
            controls = parent[_OPEN + wire]
            if support >> wire & 1 or (wire == target and move[rm.EXTRAS]):
                controls = 0
            elif wire == target and move[rm.COST] > 2:
                controls = controls & support or support
            child[_OPEN + wire] = controls if target == SIGN else controls & ~(1 << target)
        child[_PARENT], child[_MOVE], picks[0, count] = tag >> 24, tag & 0xFFFFFF, score
        count += 1
    return end + count
