"""A search for a bit string with few ones, among those that XORs with given rows can reach.

In go a word and some rows, all as integers. Out comes the word XOR some of the rows, with as few
ones as could be found. For the word 0b0111 and the rows 0b0011 and 0b1100, that is 0b0100 or
0b1000.

In coding theory the rows span a *code*, and this is called decoding. `lifts` and `polishing/signs`
use it to save gates: there a one stands for a gate, and a row for a change that keeps the circuit's
effect.

Each step tries adding one row, and sometimes accepts more ones (simulated annealing). Now and then
it also *pivots*: it picks a one of that row, and clears that position from all other rows by adding
the row to them. The rows span the same code afterwards, but they stay sparse, and other words are
one step away.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from groverkit.support.jit import (
    Ints,
    draw,
    generator,
    helper,
    kernel,
    random_bit,
    tolerates,
    weight,
)

_UNIT = 8  # the loss that one more one in the word counts as, in the units of the temperature
_HOTTEST = 10  # the temperature falls from about this much to 1
_PIVOT_EVERY = 8  # steps, on average
_PIVOT_TRIES = 4  # to find a position at which the word is 0


def lightest(word: int, code: Sequence[int], counted: int, steps: int, seed: int) -> int:
    """Return `word` XOR some of `code`, with few ones among the positions in the mask `counted`.

    `code` lists the rows. `steps` is the number of moves to try, and `seed` fixes their random
    choice.
    """
    # The kernel takes each integer as an array of `size` pieces of 64 bits. The second copy of
    # `word` receives the result.
    size = max(number.bit_length() for number in (word, counted, *code)) // 64 + 1
    data = b"".join(number.to_bytes(8 * size, "little") for number in (counted, word, word, *code))
    rows = np.frombuffer(data, "<i8").astype(np.int64).reshape(-1, size)
    _anneal(rows[0], rows[1], rows[2], rows[3:], steps, generator(seed))
    return int.from_bytes(rows[2].astype("<i8").tobytes(), "little")


@helper
def _random_position(row: Ints, counted: Ints, state: Ints) -> tuple[int, int]:
    """Pick a random one of a row, among the counted positions.

    Return the index of its 64-bit piece and its mask within that piece, or (0, 0) if there is none.
    """
    start = draw(state, len(row))
    for step in range(len(row)):
        at = (start + step) % len(row)
        if row[at] & counted[at]:
            return at, random_bit(state, row[at] & counted[at])
    return 0, 0


@kernel
def _anneal(counted: Ints, word: Ints, best: Ints, code: Ints, steps: int, state: Ints) -> None:
    """Add rows of `code` to `word`, and keep in `best` the word with the fewest counted ones.

    `word` and `code` are changed in place. `state` is that of the random number generator.
    """
    rank, size = len(code), len(word)
    now = least = 0  # the counted ones of `word` and `best`, less those at the start
    for step in range(-rank, steps * (rank > 0)):
        # The negative steps pivot on every row in turn, which is Gaussian elimination. The later
        # steps take a random row, and pivot only now and then. Without rows there are no steps.
        chosen = step + rank if step < 0 else draw(state, rank)
        row = code[chosen]
        change = 0
        for k in range(size):
            change += weight((word[k] ^ row[k]) & counted[k]) - weight(word[k] & counted[k])
        if tolerates(state, _UNIT * change, 1 + _HOTTEST * (steps - step) // (steps + rank)):
            for k in range(size):
                word[k] ^= row[k]
            now += change
            if now <= least:
                least = now
                for k in range(size):
                    best[k] = word[k]
        if step >= 0 and draw(state, _PIVOT_EVERY):
            continue
        # Pivot on this row, if possible at a position where the word is 0.
        for _ in range(_PIVOT_TRIES):
            at, bit = _random_position(row, counted, state)
            if not word[at] & bit:
                break
        for other in range(rank):
            if other != chosen and code[other, at] & bit:
                for k in range(size):
                    code[other, k] ^= row[k]
