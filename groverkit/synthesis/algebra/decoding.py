"""A search for a bit string with few ones, among those that XORs with given rows can reach.

In go a word and some rows, all as integers. Out comes the word XOR some of the rows, with as few
ones as could be found. For the word 0b0111 and the rows 0b0011 and 0b1100, that is 0b0100 or
0b1000.

In coding theory the rows span a *code*, and this is called decoding. `lifts` and `polishing/signs`
use it to save gates: there a one stands for a gate, and a row for a change that keeps the circuit's
effect.

Each step takes a random row, and finds the second row that gives the fewest ones when both are
added to the word. That costs little, since the processor looks at several rows at once. The step
adds the pair, or the row alone if that is better, unless the word gains ones; and sometimes even
then (simulated annealing). Many steps also *pivot*: they pick a one of their row, and clear that
position from all other rows by adding the row to them. The rows span the same code afterwards, but
other words are one step away. The search begins by pivoting every row, so each has a position of
its own at which all the others are 0, and later pivots keep that so. A row is thus 0 at all those
positions but one, which keeps it sparse.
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
_HOTTEST = 4  # the temperature falls from about this much to 1
# A step that changes the word always pivots. Of the other steps, one in this many does, at random.
_PIVOT_EVERY = 3
_PIVOT_TRIES = 4  # to find a position at which the word is 0
_INDEX_BITS = 20  # enough to number the rows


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
    if code:
        scratch = np.empty(len(code), np.int64)
        _anneal(rows[0], rows[1], rows[2], rows[3:].T.copy(), scratch, steps, generator(seed))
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


@helper
def _pivot(code: Ints, chosen: int, word: Ints, counted: Ints, selected: Ints, state: Ints) -> bool:
    """Clear one position of the row `chosen` from the others, and say whether it had a counted one.

    A position where the word is 0 is preferred. `selected` is scratch, with a place for each row.
    """
    for _ in range(_PIVOT_TRIES):
        at, bit = _random_position(code[:, chosen], counted, state)
        if not word[at] & bit:
            break
    if not bit:
        return False
    piece = code[at]
    for row in range(len(selected)):  # all ones for a row that has the position, and else 0
        selected[row] = -np.int64(piece[row] & bit != 0)
    selected[chosen] = 0
    for k in range(len(code)):
        piece, added = code[k], code[k, chosen]
        for row in range(len(selected) if added else 0):
            piece[row] ^= added & selected[row]
    return True


@helper
def _best_partner(
    code: Ints, chosen: int, word: Ints, counted: Ints, ones: Ints, state: Ints
) -> int:
    """Return the row to add to the word along with the row `chosen`, or `chosen` itself for none.

    `ones` receives, for each such choice, the number of counted ones that the word would then have.
    """
    alone = 0
    for row in range(len(ones)):
        ones[row] = 0
    for k in range(len(code)):
        piece, mask, trial = code[k], counted[k], word[k] ^ code[k, chosen]
        alone += weight(trial & mask)
        for row in range(len(ones) if mask else 0):
            ones[row] += weight((trial ^ piece[row]) & mask)
    ones[chosen] = alone
    # The least key has the fewest ones. Its low bits are the row, scrambled to break ties.
    scramble, least = draw(state, 1 << _INDEX_BITS), 1 << 62
    for row in range(len(ones)):
        least = min(least, ones[row] << _INDEX_BITS | row ^ scramble)
    return least % (1 << _INDEX_BITS) ^ scramble


@kernel
def _anneal(
    counted: Ints, word: Ints, best: Ints, code: Ints, scratch: Ints, steps: int, state: Ints
) -> None:
    """Add rows of `code` to `word`, and keep in `best` the word with the fewest counted ones.

    `code[k, row]` is piece k of a row, so that one piece of all rows lies together. `word` and
    `code` are changed in place. `scratch` has a place for each row, and `state` is that of the
    random number generator.
    """
    size, rank = len(code), 0
    # Gaussian elimination. The rows that it leaves without a counted one are of no use, so the
    # others are moved to the front.
    for row in range(len(scratch)):
        if _pivot(code, row, word, counted, scratch, state):
            for k in range(size):
                code[k, rank] = code[k, row]
            rank += 1
    scratch = scratch[:rank]
    now = 0  # the counted ones of `word`
    for k in range(size):
        now += weight(word[k] & counted[k])
    least = now
    for step in range(steps):
        if not (rank and least):
            break
        chosen = draw(state, rank)
        partner = _best_partner(code, chosen, word, counted, scratch, state)
        heat = 1 + _HOTTEST * (steps - step) // steps
        accepted = tolerates(state, _UNIT * (scratch[partner] - now), heat)
        if accepted:
            now = scratch[partner]
            for k in range(size):
                word[k] ^= code[k, chosen] ^ (code[k, partner] if partner != chosen else 0)
        if accepted and now <= least:
            least = now
            for k in range(size):
                best[k] = word[k]
        if accepted or not draw(state, _PIVOT_EVERY):
            _pivot(code, chosen, word, counted, scratch, state)
