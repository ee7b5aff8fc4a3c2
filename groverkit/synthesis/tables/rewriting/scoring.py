"""The kernel of the rewriting search that scores every move of some states, and keeps the best.

A *state* is a truth table on its way to being simplified, held in a row of integers (see
`states.py`). Its variables are called *slots*. A *move* is a toggle or a sign flip on three slots.
Its score comes from the *measure* of the table that it leads to, where lower is simpler. To *offer*
a move is to put its score and its *tag*, which names the state, the slots and the move, in the heap
for its total cost. The search spends most of its time here.

The measure is a weighted count of the ones in a table and in all its derivatives. The weight goes
by the *order*: the number of variables by which the table was differentiated (see `simplicity.py`).

No move is actually made. Fixing three slots in all ways leaves 8 smaller tables, the *cofactors*,
and a move on those slots only permutes or negates them. So `moves.py` can write its effect on the
measure as a short sum of *terms*. Each is a factor times a *quantity*: the measure of an XOR of
cofactors, or what negating that XOR would add. All moves on the three slots share the quantities.

A *lane* is one choice of three slots in one state. `offer_moves` fills LANES of them, and works on
them side by side, so that the processor takes many with each instruction:

1. `_split` puts the 8 cofactors in a lane.
2. `_measure` finds all quantities in all lanes.
3. `_offer_lanes` adds up a move's terms in all lanes, and offers it where it is among the best.

Indices are cast to `np.uint64` in hot loops, which spares Numba its check for negative ones.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from groverkit.support.jit import Ints, helper, kernel, weight
from groverkit.synthesis.tables.rewriting import moves, simplicity, states
from groverkit.synthesis.tables.rewriting.simplicity import WORD_VARS, Sums, variable
from groverkit.synthesis.tables.rewriting.states import RING, offer, size_of, slot_of
from groverkit.synthesis.tables.rewriting.steps import SIGN

Words16 = NDArray[np.uint16]
Words32 = NDArray[np.uint32]

LANES = 128
MIN_VARS = WORD_VARS + 3  # a cofactor is at least one 16-bit word, so smaller tables are padded
LARGEST = 1 << 30  # no measure may reach this, since lanes add in 32 bits
ROWS = moves.ALL_ROW + 1  # what a lane holds: the 8 cofactors, zeros, and the XOR of all 8

# The array `values` has a column for each lane. It has a row for each quantity, and then these:
_TOTAL = -1  # the measure of the lane's table before the move
_ALLOWED = -2  # which moves the lane scores (see `_own_subsets`)
_SUM = -3  # the result for the move at hand


@helper
def _split(table: Ints, size: int, tag: int, plan: Ints, words: Words16, lane: int) -> None:
    """Write the cofactors of a tag's three slots, which must be in rising order, to `words`.

    `table` is a copy of the state's table, and is overwritten. Each cofactor has `size` words.
    """
    # Exchange the slots with the three highest variables, so that the cofactors lie one after
    # another. That swaps the bits where the slot is 1 and the high variable 0 with their opposites.
    for i in range(2, -1, -1):
        slot, far, k = slot_of(tag, i), size << i, 0  # flipping the high variable moves `far` words
        # Flipping the slot moves `shift` bits within a word, or else `near` words.
        near, shift = (0, 1 << slot) if slot < WORD_VARS else (1 << (slot - WORD_VARS), 0)
        zeros = variable(slot, 0) ^ simplicity.WORD  # the bits of a word where the slot can be 0
        while k < 8 * size and near != far:
            low, high = np.uint64(k | near), np.uint64(k | far)
            change = (table[low] >> shift ^ table[high]) & zeros
            table[low] ^= change << shift
            table[high] ^= change
            k = ((k | far | near) + 1) & ~(far | near)  # the next index with neither bit
    for k in range(size):  # `_measure` will put derivatives in the places between these words
        rows, every = words[np.uint64(plan[k, simplicity.PLACE])], 0
        for row in range(8):
            rows[row, np.uint64(lane)] = word = table[np.uint64(row * size + k)]
            every ^= word
        rows[moves.ALL_ROW, np.uint64(lane)] = every


@helper
def _ones(a: Words32, b: Words32, c: Words32, d: Words32, at: int) -> int:
    """Count the ones in the XOR of four rows, in the column `at`."""
    return weight(np.uint32(a[at] ^ b[at] ^ c[at] ^ d[at]))  # type: ignore[arg-type]


@helper
def _measure(
    count: int,
    quantities: Ints,
    weights: Sums,
    plan: Ints,
    spread: Ints,
    room: Ints,
    words: Words16,
    rows: Words32,
    values: Sums,
) -> None:
    """Write each quantity of each lane to `values`.

    A cofactor's words and their derivatives by the variables that pick a word are `count` words in
    all, and `plan` says which two earlier ones XOR to each. They are taken one at a time. For each,
    `spread` looks up the derivatives by the four variables within the word. `rows` takes those, for
    each cofactor: first all lanes of the word itself, and then all of its orders 1, 2 and 3.
    Differentiating is linear, so the XOR of such rows belongs to the XOR of their cofactors.
    """
    for q in range(len(quantities)):
        for lane in range(LANES):
            values[q, lane] = 0
    for e in range(count):
        first, second, order = plan[e, 0], plan[e, 1], plan[e, simplicity.ORDER]
        for r in range(ROWS):
            word, row = words[e, r], rows[r]
            if order:  # `_split` has written the words of order 0
                low, high = words[first, r], words[second, r]
                for lane in range(LANES):
                    word[lane] = low[lane] ^ high[lane]
            # The row of zeros stays as it is. The XOR of all is only ever negated, so its
            # derivatives are not read, and need not be looked up.
            for lane in range(LANES if r < moves.ZERO_ROW else 0):
                room[lane] = spread[word[lane]]
            for lane in range(LANES if r != moves.ZERO_ROW else 0):
                row[lane], row[LANES + lane] = word[lane], room[lane]
                row[2 * LANES + lane] = (
                    room[lane] >> simplicity.ORDER_2_AT & simplicity.ORDER_2_BITS
                )
                row[3 * LANES + lane] = room[lane] >> simplicity.ORDER_3_AT & 0xFF
        for q in range(len(quantities)):
            own, value = quantities[q], values[q]
            a, b, c, d = rows[own[0]], rows[own[1]], rows[own[2]], rows[own[3]]
            by_order = weights[order + own[moves.ORDER] :]
            w0, w1, w2, w3, w4 = by_order[0], by_order[1], by_order[2], by_order[3], by_order[4]
            if not own[moves.NEGATES]:  # the one derivative of order 4 is the word's parity
                for lane in range(LANES):
                    ones = _ones(a, b, c, d, lane)
                    total = w0 * ones + w4 * (ones & 1) + w1 * _ones(a, b, c, d, LANES + lane)
                    total += w2 * _ones(a, b, c, d, 2 * LANES + lane)
                    value[lane] += total + w3 * _ones(a, b, c, d, 3 * LANES + lane)
            elif not order:  # negating swaps the ones and zeros of a word, and keeps derivatives
                for lane in range(LANES):
                    value[lane] += w0 * (16 - 2 * _ones(a, b, c, d, lane))


@helper
def _add_terms(values: Sums, terms: Sums, move: Ints, sums: Sums) -> None:
    """Write to `sums` what a move adds to the measure in each lane.

    A row of `terms` is the index of a quantity and its factor. They are taken four at a time.
    """
    for lane in range(LANES):
        sums[lane] = 0
    for k in range(move[moves.START], move[moves.END], moves.TERMS_AT_ONCE):
        a, b, c, d = terms[k, 0], terms[k + 1, 0], terms[k + 2, 0], terms[k + 3, 0]
        fa, fb, fc, fd = terms[k, 1], terms[k + 1, 1], terms[k + 2, 1], terms[k + 3, 1]
        for lane in range(LANES):
            pair = fa * values[a, lane] + fb * values[b, lane]
            sums[lane] += pair + fc * values[c, lane] + fd * values[d, lane]


@helper
def _best_extras(
    move_table: Ints, terms: Sums, values: Sums, m: int, lane: int, cost: int
) -> tuple[int, int]:
    """Return the best variant of the toggle m in a lane, among those that cost `cost`.

    A variant is the same toggle with *extras*: sign flips that it can bring for few gates or none.
    They follow move m in `move_table`, and all their terms have the factor 1. What the extras add
    to the measure is returned too. If there is no such variant, return m itself.
    """
    best, least = m, LARGEST
    for move in range(m + 1, move_table[m, moves.NEXT]):
        if move_table[move, moves.COST] == cost:
            change = 0
            start, end = move_table[move, moves.START], move_table[move, moves.END]
            for k in range(np.uint64(start), np.uint64(end)):
                change += values[np.uint64(terms[k, 0]), lane]
            if change < least:
                best, least = move, change
    return best, least


@helper
def _offer_lanes(
    beam: Ints,
    tags: Ints,
    m: int,
    move_table: Ints,
    terms: Sums,
    values: Sums,
    heaps: Ints,
    seen: Ints,
    spent: int,
    scale: int,
) -> None:
    """Offer move m, and its best variants with extras, in each lane.

    `tags` has the tag of each lane, which names a row of `beam`. Those states have cost `spent`
    gates so far. A lane's measure times `scale` is a score.

    A Toffoli gate is cheaper if it has a control in common with the last one on its target, since
    they share gates. It may do so where it is made (the way out) and where it is undone (the way
    back). A *fill*, which puts a product on a clean wire, may share gates on the way out only.
    """
    move, total, allowed, sums = move_table[m], values[_TOTAL], values[_ALLOWED], values[_SUM]
    target, cost, support = move[moves.TARGET], move[moves.COST], move[moves.SUPPORT]
    # Find the measure after the move. Rule out the lanes in which the move changes nothing, or is
    # left to another lane. `used` is the bit of `allowed` for the slots that the move touches.
    used = np.int32(1 << (support if target == SIGN else support | 1 << target))
    _add_terms(values, terms, move, sums)
    for lane in range(LANES):
        useful = (allowed[lane] & used != 0) & (sums[lane] != 0)
        sums[lane] = sums[lane] + total[lane] if useful else LARGEST
    is_toffoli = move[moves.KIND] == moves.PLAIN and target != SIGN and weight(support) == 2
    is_fill = move[moves.KIND] == moves.FILL
    limit = 0  # no lane with this measure or more gets into any heap that it could go to
    for ways in range(1 + 2 * is_toffoli + is_fill):  # on which it may share gates
        limit = max(limit, heaps[(spent + cost - states.SHARING * ways) % RING, 0, 0])
    limit = min(limit // scale + 1, LARGEST)
    for lane in range(LANES):
        if sums[lane] >= limit:
            continue
        tag, shared = tags[lane], 0  # the common controls: low bits way out, high bits way back
        if is_toffoli or is_fill:
            state = beam[tag >> states.STATE_AT]
            ready = state[states.SPARE if is_fill else states.OPEN + slot_of(tag, target)]
            shared = ready & states.wires_of(state, tag, support) * states.BOTH_WAYS
        saved_out = states.SHARING * (shared & states.ONE_WAY != 0)
        paid = spent + cost - states.SHARING * (shared >> states.MAX_WIRES != 0)
        plain = sums[lane] + 0  # the measure without extras. Adding 0 widens it to 64 bits.
        # Extras seldom redeem a toggle that is poor without them, and those of a toggle that was
        # offered before have been offered too. With extras, nothing is shared on the way out.
        is_kept = offer(heaps, seen, paid - saved_out, plain * scale, tag | m)
        if is_kept and plain * scale <= heaps[paid % RING, 0, 0]:
            least = LARGEST if saved_out else plain  # what extras must beat at the cost `paid`
            for extra_cost in (0, moves.TRIPLE_COST):
                best, change = _best_extras(move_table, terms, values, m, lane, cost + extra_cost)
                if best != m and plain + change < least:
                    least = plain + change
                    offer(heaps, seen, paid + extra_cost, least * scale, tag | best)
                least = min(least, plain)


@helper
def _own_subsets(a: int, b: int, c: int) -> int:
    """Say which subsets of the slots a < b < c should have their moves scored with this triple.

    Bit m of the result stands for the subset with the mask m, in which a is 1, b is 2 and c is 4. A
    move on fewer than three slots fits many triples, and is scored only with the first of them.
    """
    if a == 0 and b == 1:
        return 0xFF if c == 2 else 0xF0  # all subsets, or those with c
    return 0xC0 if a == 0 else 0x80  # those with b and c, or only that of all three


@kernel
def offer_moves(
    beam: Ints,
    chosen: Ints,
    n: int,
    scale: int,
    first: int,
    end: int,
    quantities: Ints,
    move_table: Ints,
    terms: Sums,
    weights: Sums,
    plan: Ints,
    spread: Ints,
    heaps: Ints,
    seen: Ints,
    room: Ints,
    words: Words16,
    rows: Words32,
    values: Sums,
) -> None:
    """Score the moves of the states `beam[chosen]`, and put the best of them in `heaps`.

    Those states must have the same cost and the same number of slots in use. Their truth tables are
    padded to n variables, and a measure times `scale` is a score.

    The moves are the rows of `move_table` from `first` up to `end`. `quantities` and `terms` give
    the formulas for their effects, as `moves.py` builds them. `weights`, `plan` and `spread` are
    the arrays that `simplicity.measure` takes, and `seen` is the hash table of `states.offer`.
    `room`, `words`, `rows` and `values` are scratch space.
    """
    size = size_of(n) >> 3  # the words of a cofactor
    count = 3 ** (n - MIN_VARS)  # those words and their derivatives
    lane = 0  # the next to be filled
    fills = move_table[first, moves.KIND] == moves.FILL
    # A state's measure is scaled as if it had MAX_VARS variables, but a lane's is not.
    scale <<= simplicity.MAX_VARS - n
    tags, copy = room[:LANES], room[LANES:]
    for s in chosen:
        state = beam[s]
        live, wrap = state[states.LIVE], size_of(state[states.LIVE]) - 1
        # Go through all slots a < b < c. For a fill, c is the new slot after the live ones.
        a, b, c = 0, 1, live if fills else 2
        while c < live + fills:
            for k in range(8 * size):  # repeating a table pads it to n variables
                copy[k] = state[np.uint64(states.TABLE + (k & wrap))]
            tags[lane] = states.tagged(s, a, b, c)
            _split(copy, size, tags[lane], plan, words, lane)
            values[_TOTAL, lane] = state[states.MEASURE] >> (simplicity.MAX_VARS - n)
            values[_ALLOWED, lane] = _own_subsets(a, b, c)
            lane += 1
            a, b, c = (a + 1, b, c) if a + 1 < b else (0, b + 1, c) if b + 1 < c else (0, 1, c + 1)
            # Score the lanes once they are full, or the last state has had its last triple.
            if lane == LANES or (c == live + fills and s == chosen[-1]):
                for unused in range(lane, LANES):
                    values[_ALLOWED, unused] = 0
                _measure(count, quantities, weights, plan, spread, copy, words, rows, values)
                m, lane, spent = first, 0, state[states.SPENT]
                while m < end:
                    _offer_lanes(
                        beam, tags, m, move_table, terms, values, heaps, seen, spent, scale
                    )
                    m = move_table[m, moves.NEXT]  # past the variants with extras
