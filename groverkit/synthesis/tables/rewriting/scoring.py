"""The kernel that scores every move on three wires of every state in a beam, and keeps the best.

The search spends most of its time here. A *lane* is one choice of three slots in one state. Lanes
are worked on side by side, so that the processor takes many at each step:

1. `_split` puts the 8 cofactors of the three slots in the lane.
2. `_measure` finds the quantities that `moves` asks for: measures of XORs of those cofactors.
3. `_offer_lanes` adds up each move's terms, and offers the move if it is among the best so far.

A *state* is a truth table on its way to being simplified, and its variables are called *slots* (see
`states.py`). A *move* is a toggle or a sign flip, and its score is the *measure* of the table that
it leads to: lower is simpler (see `simplicity.py`). The *cofactors* of three slots are the 8
smaller tables that fixing them leaves. To *offer* a move is to put it in the heap for its cost.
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
MIN_VARS = WORD_VARS + 3  # a cofactor is at least a word: smaller tables are padded
LARGEST = 1 << 30  # no measure may reach this, since lanes add in 32 bits
ROWS = moves.ALL_ROW + 1
_TOTAL, _ALLOWED, _SUM = -1, -2, -3  # the last rows of `values`, after the quantities


@helper
def _split(table: Ints, size: int, tag: int, plan: Ints, words: Words16, lane: int) -> None:
    """Put the cofactors of a tag's three rising slots in a lane. Each has `size` words."""
    for i in range(2, -1, -1):  # exchange each slot with one of the three highest variables
        slot, far, k = slot_of(tag, i), size << i, 0
        near, shift = (0, 1 << slot) if slot < WORD_VARS else (1 << (slot - WORD_VARS), 0)
        zeros = variable(slot, 0) ^ simplicity.WORD
        while k < 8 * size and near != far:
            low, high = np.uint64(k | near), np.uint64(k | far)
            change = (table[low] >> shift ^ table[high]) & zeros
            table[low] ^= change << shift
            table[high] ^= change
            k = ((k | far | near) + 1) & ~(far | near)
    for k in range(size):
        rows, every = words[np.uint64(plan[k, simplicity.PLACE])], 0
        for row in range(8):
            rows[row, np.uint64(lane)] = word = table[np.uint64(row * size + k)]
            every ^= word
        rows[moves.ALL_ROW, np.uint64(lane)] = every


@helper
def _ones(a: Words32, b: Words32, c: Words32, d: Words32, at: int) -> int:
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
    """Find each quantity in each lane, going through the `count` entries of the cofactors' words.

    `rows` takes one such entry of each cofactor: the lanes of order 0, then of orders 1, 2 and 3.
    """
    for q in range(len(quantities)):
        for lane in range(LANES):
            values[q, lane] = 0
    for e in range(count):
        first, second, order = plan[e, 0], plan[e, 1], plan[e, simplicity.ORDER]
        for r in range(ROWS):
            word, row = words[e, r], rows[r]
            if order:
                low, high = words[first, r], words[second, r]
                for lane in range(LANES):
                    word[lane] = low[lane] ^ high[lane]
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
            if not own[moves.NEGATES]:
                for lane in range(LANES):
                    ones = _ones(a, b, c, d, lane)
                    total = w0 * ones + w4 * (ones & 1) + w1 * _ones(a, b, c, d, LANES + lane)
                    total += w2 * _ones(a, b, c, d, 2 * LANES + lane)
                    value[lane] += total + w3 * _ones(a, b, c, d, 3 * LANES + lane)
            elif not order:  # negating a function changes no derivative
                for lane in range(LANES):
                    value[lane] += w0 * (16 - 2 * _ones(a, b, c, d, lane))


@helper
def _add_terms(values: Sums, terms: Sums, move: Ints, sums: Sums) -> None:
    """Set the sum of each lane to the effect of a move."""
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
    table: Ints, terms: Sums, values: Sums, m: int, lane: int, cost: int
) -> tuple[int, int]:
    """Return the best of the moves that are the toggle m with extras, among those of one cost.

    What the extras add to the measure is returned too. If there is no such move, return m itself.
    """
    best, least = m, LARGEST
    for move in range(m + 1, table[m, moves.NEXT]):
        if table[move, moves.COST] == cost:
            change = 0
            for k in range(np.uint64(table[move, moves.START]), np.uint64(table[move, moves.END])):
                change += values[np.uint64(terms[k, 0]), lane]
            if change < least:
                best, least = move, change
    return best, least


@helper
def _offer_lanes(
    beam: Ints,
    tags: Ints,
    m: int,
    table: Ints,
    terms: Sums,
    values: Sums,
    heaps: Ints,
    seen: Ints,
    spent: int,
    scale: int,
) -> None:
    """Offer move m and its best extras in each lane. A lane's measure times `scale` is a score."""
    move, total, allowed, sums = table[m], values[_TOTAL], values[_ALLOWED], values[_SUM]
    target, cost, support = move[moves.TARGET], move[moves.COST], move[moves.SUPPORT]
    used = np.int32(1 << (support if target == SIGN else support | 1 << target))
    _add_terms(values, terms, move, sums)
    for lane in range(LANES):
        useful = (allowed[lane] & used != 0) & (sums[lane] != 0)
        sums[lane] = sums[lane] + total[lane] if useful else LARGEST
    # A Toffoli gate may share gates on the way out and on the way back, and a fill on the way out.
    is_toffoli = move[moves.KIND] == moves.PLAIN and target != SIGN and weight(support) == 2
    is_fill = move[moves.KIND] == moves.FILL
    limit = 0  # no lane with this measure or more gets into any heap that it could go to
    for ways in range(1 + 2 * is_toffoli + is_fill):
        limit = max(limit, heaps[(spent + cost - states.SHARING * ways) % RING, 0, 0])
    limit = min(limit // scale + 1, LARGEST)
    for lane in range(LANES):
        if sums[lane] >= limit:
            continue
        tag, shared = tags[lane], 0  # `shared` is laid out as the column OPEN
        if is_toffoli or is_fill:
            state = beam[tag >> states.STATE_AT]
            ready = state[states.SPARE if is_fill else states.OPEN + slot_of(tag, target)]
            shared = ready & states.wires_of(state, tag, support) * states.BOTH_WAYS
        saved_out = states.SHARING * (shared & states.ONE_WAY != 0)
        paid = spent + cost - states.SHARING * (shared >> states.MAX_WIRES != 0)
        plain = sums[lane] + 0  # in 64 bits
        # Extras seldom redeem a toggle that is poor without them, and those of a toggle that was
        # offered before have been offered too. With extras, nothing is shared on the way out.
        is_kept = offer(heaps, seen, paid - saved_out, plain * scale, tag | m)
        if is_kept and plain * scale <= heaps[paid % RING, 0, 0]:
            least = LARGEST if saved_out else plain  # what extras must beat at the cost `paid`
            for extra_cost in (0, moves.TRIPLE_COST):
                best, change = _best_extras(table, terms, values, m, lane, cost + extra_cost)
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
        return 0xFF if c == 2 else 0xF0
    return 0xC0 if a == 0 else 0x80


@kernel
def offer_moves(
    beam: Ints,
    chosen: Ints,
    n: int,
    scale: int,
    first: int,
    end: int,
    quantities: Ints,
    table: Ints,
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

    The moves are the rows of `table` from `first` up to `end`. `quantities` and `terms` give the
    formulas for their effects, as `moves.py` builds them. `weights`, `plan` and `spread` are the
    arrays that `simplicity.measure` takes, and `seen` is the hash table of `states.offer`. `room`,
    `words`, `rows` and `values` are scratch space.
    """
    size, count, lane = size_of(n) >> 3, 3 ** (n - MIN_VARS), 0
    fills = table[first, moves.KIND] == moves.FILL
    scale <<= simplicity.MAX_VARS - n
    tags, copy = room[:LANES], room[LANES:]
    for s in chosen:
        state = beam[s]
        live, wrap = state[states.LIVE], size_of(state[states.LIVE]) - 1
        a, b, c = 0, 1, live if fills else 2
        while c < live + fills:
            for k in range(8 * size):
                copy[k] = state[np.uint64(states.TABLE + (k & wrap))]
            tags[lane] = states.tagged(s, a, b, c)
            _split(copy, size, tags[lane], plan, words, lane)
            values[_TOTAL, lane] = state[states.MEASURE] >> (simplicity.MAX_VARS - n)
            values[_ALLOWED, lane] = _own_subsets(a, b, c)
            lane += 1
            a, b, c = (a + 1, b, c) if a + 1 < b else (0, b + 1, c) if b + 1 < c else (0, 1, c + 1)
            if lane == LANES or (c == live + fills and s == chosen[-1]):
                for unused in range(lane, LANES):
                    values[_ALLOWED, unused] = 0
                _measure(count, quantities, weights, plan, spread, copy, words, rows, values)
                m, lane, spent = first, 0, state[states.SPENT]
                while m < end:
                    _offer_lanes(beam, tags, m, table, terms, values, heaps, seen, spent, scale)
                    m = table[m, moves.NEXT]
