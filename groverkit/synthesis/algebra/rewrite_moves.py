"""The steps of a rewriting on three wires, and tables of what each does to the measure."""

from __future__ import annotations

from collections import Counter
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from groverkit.logic.bits import set_bits
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.algebra.jit import Ints
from groverkit.synthesis.algebra.simplicity import Weights, entries
from groverkit.synthesis.algebra.steps import BOTH, CROSS, SIGN, TRIPLE, Step

# The columns of a move. Its effect is the sum of the terms from START to END. A move with extras
# adds that to the effect of the last one without, and cannot gain more than REACH whole cofactors.
TARGET, SUPPORT, WHERE, FLIP, COST, EXTRAS, START, END, REACH, GUARD, GUARD_TOO = range(11)


class Moves(NamedTuple):
    """Steps with a row of `table` each, their `terms` (index, factor), and the XORs to measure."""

    steps: list[Step]
    table: Ints
    terms: Ints
    xors: Ints


@cache
def moves(signs: tuple[int, ...], weights: Weights) -> Moves:
    """Return all moves, where a sign flip of degree d costs `signs[d]`. The first does nothing."""
    parts = {members: size for members, _, _, size in entries(3, weights)}
    steps = _steps(signs)
    images = [{members: _permuted(members, step) for members in parts} for step in steps]
    order = sorted(
        {m for image in images for m in image.values()}, key=lambda m: (m.bit_count(), m)
    )
    index = {members: k for k, members in enumerate(order)}
    xors = [(k, k) for k in range(8)]
    xors += [
        next((index[a], index[a ^ m]) for a in order if a & m == a and a ^ m in index)
        for m in order[8:]
    ]
    rows: list[tuple[int, ...]] = []
    terms = [(index[members], size) for members, size in parts.items()]
    for step, image in zip(steps, images):
        flip, effect = _flip(step), Counter[int]()
        for members, size in parts.items():
            effect[len(order) + index[image[members]]] += size * (
                (image[members] & flip).bit_count() & 1
            )
            if not step.extras:
                effect[index[image[members]]] += size
                effect[index[members]] -= size
        start = len(terms) if rows else 0
        terms += [(k, factor) for k, factor in effect.items() if factor]
        where = tables.product(3, *step.cube) * (step.target != SIGN)
        edges = [index[1 << x | 1 << (x ^ 1 << step.target)] for x in set_bits(where)] or [-1]
        cost = (0, 2, 6)[step.cube.degree] if where else max(1, signs[step.cube.degree])
        cost += 2 * bool(step.extras & TRIPLE)
        reach = sum(factor for k, factor in effect.items() if k >= len(order))
        guards = min(edges), max(edges)
        rows.append(
            (
                step.target,
                step.cube.support,
                where,
                flip,
                cost,
                step.extras,
                start,
                len(terms),
                reach,
                *guards,
            )
        )
    return Moves(steps, *(np.array(rows, np.int64) for rows in (rows, terms, xors)))


def _steps(signs: tuple[int, ...]) -> list[Step]:
    steps = [Step(SIGN, Cube(0, 0), BOTH)]
    for degree in range(4):
        for chosen in combinations((1, 2, 4), degree):
            for negated in map(sum, product(*((0, bit) for bit in chosen))):
                cube = Cube(sum(chosen) ^ negated, negated)
                steps += [Step(SIGN, cube)] * (signs[degree] <= 6)
                if degree == 2 or (degree == 1 and not negated):
                    extras = range(8 if degree == 2 and signs[2] == 1 else 1)
                    steps += [Step(t, cube, e) for t in set_bits(7 ^ cube.support) for e in extras]
    return steps


def _permuted(members: int, step: Step) -> int:
    if step.target == SIGN:
        return members
    return tables.toggled(members, 3, step.target, tables.product(3, *step.cube))


def _flip(step: Step) -> int:
    """Return the table of the sign that a step applies, before it toggles."""
    cube = tables.product(3, *step.cube)
    if step.target == SIGN:
        return 0 if step.extras else cube
    target = tables.product(3, 1 << step.target)
    apart = 0
    for wire in step.cube.wires:
        apart ^= tables.product(3, step.cube.positive & 1 << wire, step.cube.negative & 1 << wire)
    choices = {BOTH: cube, CROSS: target & apart, TRIPLE: target & cube}
    flip = 0
    for extra, table in choices.items():
        flip ^= table * bool(step.extras & extra)
    return flip
