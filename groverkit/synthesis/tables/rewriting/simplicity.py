"""A smooth measure of how simple a truth table is. It guides the search for a rewriting.

That search tries toggles and sign flips on a table, and keeps the results that measure lowest.

Split a table on a variable into three: the half where the variable is 0, the half where it is 1,
and their XOR, which is the derivative. Doing so for all n variables leaves 3^n single bits, the
*entries*. An entry's *order* is the number of derivatives that led to it. The measure counts the
entries that are 1, with a weight for each order. A function with few, short products has few such
entries, and a step toward one lowers the count before any product is gone.

The product a·b has one entry of order 0 (its solution), two of order 1 and one of order 2:

>>> np.bincount(orders(2), weights=entries(np.array([0, 0, 0, 1]))).tolist()
[1.0, 2.0, 1.0]

With the weights 1, 10 and 100 for those orders, its measure is 121.

`entries` is the plain definition, and `measure` is the fast form for kernels. They hold a table as
16-bit *words*, each the table of the four lowest variables. `measure` splits on the other variables
by XORing whole words, as `plan` lists it. The 81 entries of each resulting word are then looked up
in `spread_words`, and counted.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.logic.bits import ones
from groverkit.support.jit import Ints, helper, weight
from groverkit.synthesis.algebra import tables

Sums = NDArray[np.int32]  # weights, and measures that are added up from them

WORD_VARS = 4  # the variables within a word
WORD = 0xFFFF  # a word of ones
MAX_VARS = 13  # of a table
FIRST, SECOND, ORDER, PLACE = range(4)  # the columns of `plan`
ORDER_2_AT, ORDER_3_AT = 32, 56  # the bits of a spread word at which those orders start
ORDER_2_BITS = (1 << (ORDER_3_AT - ORDER_2_AT)) - 1  # the mask of order 2, once shifted down
_ZERO_HALVES = 0x00FF0F0F33335555  # 16 bits for each variable of a word: where it is 0


class Weights(NamedTuple):
    """What a search counts: `orders[k]` for each entry of order k that is 1.

    When it compares tables, it adds `crowding` percent for each wire that a table depends on.
    """

    orders: tuple[int, ...]
    crowding: int = 0


def entries(values: Ints) -> Ints:
    """Return the 3^n entries of a table whose 2^n values lie along the last axis.

    The values are only XORed, so they may be masks as well as bits.
    """
    if values.shape[-1] == 1:
        return values
    low, high = map(entries, np.split(values, 2, axis=-1))
    return np.concatenate([low, high, low ^ high], axis=-1)


def orders(n: int) -> Ints:
    """Return the order of each of the `entries` of n variables."""
    return plan()[: 3**n, ORDER]


@cache
def plan() -> Ints:
    """Return instructions for computing the `entries` of an array of words, one row per entry.

    The column ORDER holds the entry's order. An entry of order 0 is the word whose index is in the
    column FIRST. Any other is the XOR of the two earlier entries whose indices are in FIRST and
    SECOND. Row k of the column PLACE says which entry is word k itself. An array of fewer words
    needs only the first rows.
    """
    rows = np.zeros((1, 4), np.int64)
    for i in range(MAX_VARS - WORD_VARS):  # each further variable triples the rows
        low, high, index = rows, rows.copy(), np.arange(3**i)
        # The upper half repeats the lower, but its words are 2^i further on and its entries 3^i.
        high[:, :ORDER] += np.where(low[:, ORDER] > 0, 3**i, 2**i)[:, None]
        derivative = np.stack([index, index + 3**i, low[:, ORDER] + 1, index], axis=1)
        rows = np.concatenate([low, high, derivative])
    places = np.flatnonzero(rows[:, ORDER] == 0)
    rows[: len(places), PLACE] = places
    return rows


@cache
def spread_words() -> Ints:
    """Return for each word 64 bits: its 32 entries of order 1, 24 of order 2 and 8 of order 3.

    Those of order 0 are the word itself, and the one of order 4 is its parity.
    """
    by_order = np.argsort(orders(WORD_VARS), kind="stable")[16:-1]  # without the orders 0 and 4
    spread = np.zeros(1, np.int64)
    # The entries of a word are the XOR of those of its single bits. Each bit doubles the list.
    for single in entries(np.eye(16, dtype=np.int64))[:, by_order]:
        bits = np.packbits(single, bitorder="little").view("<i8")
        spread = np.concatenate([spread, spread ^ bits])
    return spread


def words(table: int, n: int) -> Ints:
    """Return a table of n variables as words. One of fewer than four is repeated to fill a word."""
    bits = 1 << max(n, WORD_VARS)
    data = tables.padded(table, n, WORD_VARS).to_bytes(bits // 8, "little")
    return np.frombuffer(data, "<u2").astype(np.int64)


def table_of(row: Ints, n: int) -> int:
    """Return the table of n variables that starts an array of words."""
    size = 1 << max(n - WORD_VARS, 0)
    return int.from_bytes(row[:size].astype("<u2").tobytes(), "little") & ones(n)


@helper
def variable(i: int, k: int) -> int:
    """Return word k of the table of variable i."""
    if i < WORD_VARS:
        return ~(_ZERO_HALVES >> 16 * i) & WORD
    return (k >> (i - WORD_VARS) & 1) * WORD


@helper
def measure(table: Ints, n: int, weights: Sums, plan: Ints, spread: Ints, room: Ints) -> int:
    """Return the measure of a table of n variables, which is given as words.

    The result is scaled as if the table had MAX_VARS variables, so that tables of different sizes
    can be compared. `weights[k]` is the weight of order k. `plan` and `spread` are the arrays from
    `plan()` and `spread_words()`, and `room` is scratch space.
    """
    count, total = 1, 0  # `count` becomes the number of words, with their derivatives
    for _ in range(WORD_VARS, n):
        count *= 3
    for e in range(count):
        first, second, order = np.uint64(plan[e, FIRST]), np.uint64(plan[e, SECOND]), plan[e, ORDER]
        word = room[e] = room[first] ^ room[second] if order else table[first]
        if word:  # `weight` counts ones, and the orders within the word add to the word's own
            own, higher = weight(word), spread[word]
            total += weights[order] * own + weights[order + 4] * (own & 1)
            total += weights[order + 1] * weight(higher & (1 << ORDER_2_AT) - 1)
            total += weights[order + 2] * weight(higher >> ORDER_2_AT & ORDER_2_BITS)
            total += weights[order + 3] * weight(higher >> ORDER_3_AT & 0xFF)
    # A variable that does not matter doubles every count.
    return total << (MAX_VARS - max(n, WORD_VARS))
