"""A smooth measure of how simple a truth table is. Tables are arrays of 16-bit words.

Split on each variable into the two cofactors and their difference, and count the ones of the 3^n
entries that are left, with a weight for each kind of branch. A short ESOP makes most of them zero,
and a step toward one lowers the count before any ESOP gets shorter.

A gate on three wires only permutes the eight cofactors of those wires. So the measures of some 60
XORs of these cofactors give the effect of every such gate at once.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from groverkit.logic.bits import ones
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.jit import Ints, helper, weight

LEAF = 4  # variables to a word
MIN_VARS = LEAF + 3  # smaller tables are padded with variables that do not matter
_ZERO_HALVES = 0x00FF0F0F33335555  # for each variable of a word, the bits where it is 0


class Weights(NamedTuple):
    """What a one counts in a cofactor, and in the difference of the two."""

    half: int
    change: int


def words(table: int, n: int) -> Ints:
    """Return a table as words."""
    data = tables.padded(table, n, MIN_VARS).to_bytes(1 << max(n, MIN_VARS) >> 3, "little")
    return np.frombuffer(data, "<u2").astype(np.int64)


def table_of(row: Ints, n: int) -> int:
    """Return words as a table."""
    return int.from_bytes(row.astype("<u2").tobytes(), "little") & ones(n)


@cache
def leaves(weights: Weights) -> Ints:
    """Return the measure of every word."""
    values = np.array([0, 1], np.int64)
    for _ in range(LEAF):
        high, low = np.divmod(np.arange(len(values) ** 2), len(values))
        values = weights.half * (values[low] + values[high]) + weights.change * values[low ^ high]
    return values.astype(np.uint16)


@cache
def entries(n: int, weights: Weights) -> list[tuple[int, int, int, int]]:
    """List the 3^n entries over n variables, the 2^n cofactors first.

    Each is the set of cofactors that it XORs, two earlier entries that XOR to it, and its weight.
    """
    found = [(1 << x, x, x, weights.half**n) for x in range(1 << n)]
    for i in range(n):
        index = {entry[0]: k for k, entry in enumerate(found)}
        for k, (members, _, _, size) in enumerate(found[:]):
            if not (members.bit_length() - 1) >> i & 1:
                other = members << (1 << i)
                found.append(
                    (members | other, k, index[other], size // weights.half * weights.change)
                )
    return found


@helper
def variable(i: int, k: int) -> int:
    """Return word k of the table of variable i."""
    return ~(_ZERO_HALVES >> 16 * i) & 0xFFFF if i < LEAF else (k >> (i - LEAF) & 1) * 0xFFFF


@helper
def _swap(table: Ints, i: int, j: int) -> None:
    """Exchange variable i with a variable j that is not below it, and not inside a word."""
    far = 1 << (j - LEAF)
    near, shift = (0, 1 << i) if i < LEAF else (1 << (i - LEAF), 0)
    for k in range(len(table)):
        if not k & (far | near) and i != j:
            change = (table[k | near] >> shift ^ table[k | far]) & ~variable(i, k) & 0xFFFF
            table[k | near] ^= change << shift
            table[k | far] ^= change


@helper
def measure_cofactors(
    table: Ints, wires: Ints, plan: Ints, xors: Ints, leaf: Ints, work: Ints, values: Ints
) -> None:
    """Measure XORs of the cofactors of three rising `wires`. This reorders `table`.

    `plan` is the `entries` of the words of one cofactor. Past the eighth, `xors[k]` names two
    earlier XORs that make XOR k. `values` gets each one's measure, then what negating it would add.
    """
    size, count = len(table) >> 3, len(xors)
    top = LEAF + weight(size - 1)
    for i in range(2, -1, -1):
        _swap(table, wires[i], top + i)
    unit = plan[0, 2] * leaf[0xFFFF] >> LEAF
    for k in range(count):
        values[k], values[count + k] = 0, unit * size << LEAF
    for p in range(len(plan)):
        row, occupied = work[p], 0
        for k in range(8):
            row[k] = table[k * size + p] if p < size else work[plan[p, 0], k] ^ work[plan[p, 1], k]
            occupied |= row[k]
        if not occupied:
            continue
        for k in range(8, count):
            row[k] = row[xors[k, 0]] ^ row[xors[k, 1]]
        for k in range(count):
            values[k] += plan[p, 2] * leaf[row[k]]
        if p < size:
            for k in range(count):
                values[count + k] -= 2 * unit * weight(row[k])
