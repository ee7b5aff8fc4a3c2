"""The kernel that makes the best waiting moves, which gives the states of the next beam.

It also offers the nested moves, which depend on how a state came about and so cannot be scored in
lanes. Say that a wire u was filled with a·b, and that after t ^= ¬u·c it no longer matters. The
two steps then become one nested toggle, t ^= c·¬(a·b), which saves two gates and the wire.

In go the best moves at one cost, each as a *tag* that names a state, three of its variables, or
*slots*, and the move (see `states.py`). For each, `advance` copies the state, applies the move to
its truth table, and drops any variable that no longer matters. A table seen before is passed over.
To *fill* a clean wire is to put a product on it, and *lanes* are the batches of `scoring.py`.
"""

from __future__ import annotations

from groverkit.support.jit import Ints, helper, kernel, mix, weight
from groverkit.synthesis.tables.rewriting import moves, states
from groverkit.synthesis.tables.rewriting.simplicity import (
    WORD,
    WORD_VARS,
    Sums,
    measure,
    variable,
)
from groverkit.synthesis.tables.rewriting.states import (
    GUARD,
    LIVE,
    OPEN,
    SPARE,
    TABLE,
    UNREAD,
    WIRE,
    offer,
    size_of,
    slot_of,
    tagged,
)
from groverkit.synthesis.tables.rewriting.steps import OWN, SIGN

_MIN_LIVE = 3  # slots, since every move names three


@helper
def _word(local: int, tag: int, k: int) -> int:
    """Return word k of a function of a tag's slots, which is given as a table of 8 bits."""
    a, b = variable(slot_of(tag, 0), k), variable(slot_of(tag, 1), k)
    c, word = variable(slot_of(tag, 2), k), 0
    for x in range(8):
        word |= -(local >> x & 1) & (a ^ (x & 1) - 1) & (b ^ (x >> 1 & 1) - 1) & (c ^ (x >> 2) - 1)
    return word & WORD


@helper
def _derivative(state: Ints, k: int, slots: int) -> int:
    """Return word k of the table's derivative by one or two slots, which are given as a mask."""
    far, word = slots >> WORD_VARS, 0
    wrap, j = size_of(state[LIVE]) - 1, far
    for _ in range(4 if far & (far - 1) else 2 if far else 1):
        word ^= state[TABLE + ((k ^ j) & wrap)]
        j = (j - 1) & far
    for i in range(WORD_VARS):
        if slots >> i & 1:
            half = (word ^ word >> (1 << i)) & ~variable(i, 0)
            word = half | half << (1 << i)
    return word


@helper
def _write_table(state: Ints, tag: int, move: Ints, result: Ints) -> None:
    """Write the table that a move leads to."""
    kind, wrap = move[moves.KIND], size_of(state[LIVE]) - 1
    target = slot_of(tag, max(move[moves.TARGET], 0))
    pair = 1 << slot_of(tag, 0) | 1 << slot_of(tag, 1)
    flip = move[moves.FLIP]
    if move[moves.TARGET] != SIGN:  # the sign comes before the toggle, so it is toggled too
        apart = 1 << move[moves.TARGET]
        half = (flip ^ flip >> apart) & ~variable(move[moves.TARGET], 0)
        flip ^= move[moves.WHERE] & (half | half << apart)
    for k in range(size_of(state[LIVE] + (kind == moves.FILL))):
        word, where = state[TABLE + (k & wrap)] ^ _word(flip, tag, k), 0
        if move[moves.TARGET] != SIGN:
            where = _word(move[moves.WHERE], tag, k)
        if kind == moves.FILL or kind == moves.REFILL:
            word ^= (where ^ variable(target, k)) & _derivative(state, k, pair)
        elif where:
            word ^= where & _derivative(state, k, 1 << target)
        result[k] = word


@helper
def _record(parent: Ints, tag: int, move: Ints, child: Ints) -> None:
    """Update the bookkeeping columns of `child`, which start as a copy of those of `parent`.

    `move` is the row that describes the move, and `tag` names its slots. The columns say which
    wires are in use, which later Toffoli gates could share gates with earlier ones (OPEN), which
    products nothing has touched since they were computed (UNREAD), and which filled wires could
    still be emptied early (GUARD).
    """
    kind, is_sign = move[moves.KIND], move[moves.TARGET] == SIGN
    target = slot_of(tag, max(move[moves.TARGET], 0))
    read = selectors = states.wires_of(parent, tag, move[moves.SUPPORT])
    refills = parent[SPARE] & read != 0
    if kind == moves.FILL:
        child[WIRE + target] = parent[states.FRESH]
        child[LIVE] += 1
        child[states.FRESH] += 1
        child[GUARD + target] = read
        if refills:
            child[SPARE] = 0
            selectors &= parent[SPARE]
        child[OPEN + target] = selectors * states.BOTH_WAYS
    elif kind == moves.NEST or kind == moves.REFILL:
        selectors = parent[UNREAD + slot_of(tag, 0)]
        read |= selectors
    child[states.FILLED] += (kind == moves.FILL) - (kind == moves.NEST)
    changed = 0 if is_sign else 1 << child[WIRE + target]
    for slot in range(child[LIVE]):
        out, back = child[OPEN + slot] & states.ONE_WAY, child[OPEN + slot] >> states.MAX_WIRES
        wire = 1 << child[WIRE + slot]
        goes_on = True  # whether the wire's toggles are still one bundle
        if wire == changed and weight(move[moves.SUPPORT]) == 2:
            goes_on = back & selectors != 0
            back = back & selectors or selectors
            out = back * (move[moves.EXTRAS] | OWN == OWN)
        elif wire == changed:  # a CX may lie inside a bundle
            out = back = out * (not move[moves.EXTRAS])
        elif wire & read:
            out, back = 0, back * is_sign
        child[OPEN + slot] = (out & ~changed) | (back & ~changed) << states.MAX_WIRES
        guard = child[GUARD + slot]
        if wire == changed:
            guard |= read & ~wire if guard else 0
        child[GUARD + slot] = guard if goes_on and back and not guard & changed else 0
        if wire & (read | changed) or child[UNREAD + slot] & changed:
            child[UNREAD + slot] = 0
    child[SPARE] &= ~changed
    if kind == moves.FILL and not refills:
        child[UNREAD + target] = read


@helper
def _retire(state: Ints, slot: int) -> None:
    """If the wire in a slot no longer matters, give the slot to the last wire that does.

    A filled wire is then emptied if it can be, which makes room for another product.
    """
    last, size = state[LIVE] - 1, size_of(state[LIVE])
    for k in range(size):
        if _derivative(state, k, 1 << slot):
            return
    for k in range(size):
        state[TABLE + k] ^= _derivative(state, k, 1 << last) & (
            variable(slot, k) ^ variable(last, k)
        )
    guard = state[GUARD + slot]
    if guard:  # a lone Toffoli gate can be undone with either of its wires as the selector
        state[SPARE] |= guard if weight(guard) == 2 else state[OPEN + slot] >> states.MAX_WIRES
        state[states.FILLED] -= 1
    for column in range(WIRE, TABLE, OPEN - WIRE):
        state[column + slot] = state[column + last]
    state[LIVE] = last


@helper
def _nests(state: Ints, holder: int, literal: int, target: int) -> int:
    """Return the move after which the slot `holder` no longer matters, or 0 if there is none.

    The move toggles `target` by the holder's negation and a literal, which is twice a slot, plus 1
    if it is negated. If the target is the holder itself, that product replaces what it holds.
    """
    plain, with_sign = True, target != holder
    for k in range(size_of(state[LIVE])):
        where = variable(literal >> 1, k) ^ WORD * (literal & 1)
        rest = _derivative(state, k, 1 << holder) ^ where & _derivative(state, k, 1 << target)
        plain, with_sign = plain and rest == 0, with_sign and rest == where
        if not (plain or with_sign):
            return 0
    first = moves.FIRST_REFILL if target == holder else moves.FIRST_NEST + 2 * (not plain)
    return first + (literal & 1)


@helper
def _nested_moves(state: Ints, index: int, tags: Ints) -> int:
    """List the tags of the nested moves of the state at an index, and return their number."""
    count, live = 0, state[LIVE]
    for holder in range(live):
        for literal in range(2 * live if state[UNREAD + holder] and live > _MIN_LIVE else 0):
            if literal >> 1 == holder or not _nests(state, holder, literal, holder):
                continue
            controls = state[UNREAD + holder] | 1 << state[WIRE + (literal >> 1)]
            for target in range(live):
                move = _nests(state, holder, literal, target)
                if move and not controls >> state[WIRE + target] & 1:
                    tags[count] = tagged(index, holder, literal >> 1, target) + move
                    count += 1
    return count


@kernel
def advance(
    beam: Ints,
    end: int,
    cost: int,
    picks: Ints,
    budget: int,
    efforts: Ints,
    scales: Ints,
    table: Ints,
    kinship: Sums,
    weights: Sums,
    plan: Ints,
    spread: Ints,
    heaps: Ints,
    seen: Ints,
    room: Ints,
    trial: Ints,
    tags: Ints,
) -> int:
    """Make the moves in `picks`, write the new states from `beam[end]` on, and return the new end.

    `picks` has a row of scores and a row of tags, best first. `cost` is the total cost of each new
    state, and `table` is `Moves.table`, which describes the moves. The nested moves of each new
    state are put in `heaps`.

    A truth table that is already noted in the hash table `seen` is skipped. So is one that has the
    same measure as a better one of this beam under the weights in `kinship`, which ignore cheap
    sign flips. Each new state takes its entry of `efforts` from `budget`, and the kernel stops when
    that is used up. A score is a measure times an entry of `scales`. `kinship`, `efforts` and
    `scales` are indexed by the number of slots in use.

    `weights`, `plan` and `spread` are passed on to `simplicity.measure`. `room`, `trial` and `tags`
    are scratch space.
    """
    for i in range(picks.shape[1]):
        score, tag = picks[0, i], picks[1, i]
        if score == states.EMPTY or budget <= 0:
            break
        parent, child = beam[tag >> states.STATE_AT], beam[end]
        for column in range(TABLE):
            child[column] = parent[column]
        _write_table(parent, tag, table[tag & states.MOVE_MASK], child[TABLE:])
        _record(parent, tag, table[tag & states.MOVE_MASK], child)
        scale = scales[child[LIVE]]
        for k in range(
            -1, parent[LIVE] + 1
        ):  # first the slot that a nested toggle has done away with
            slot = slot_of(tag, 0) if k < 0 else parent[LIVE] - k
            if child[LIVE] > max(slot, _MIN_LIVE):
                _retire(child, slot)
        live = child[LIVE]
        key = 2 * live + (child[SPARE] != 0)  # a known table is new if its next fill is cheaper
        for k in range(size_of(live)):
            key = mix(key + child[TABLE + k])
        kin = measure(child[TABLE:], live, kinship[live], plan, spread, room)
        if kin and not states.is_new(seen, mix(kin) + (cost << states.SLOT_BITS | live)):
            continue
        if not states.is_new(seen, key):
            continue
        child[states.TAG], child[states.SPENT] = tag, cost
        child[states.MEASURE] = score // scale
        if not cost:  # the start has no score yet
            child[states.MEASURE] = measure(child[TABLE:], live, weights, plan, spread, room)
        for k in range(_nested_moves(child, end, tags)):
            move = table[tags[k] & states.MOVE_MASK]
            if move[moves.COST] == moves.BARRED:
                continue
            _write_table(child, tags[k], move, trial)
            score = measure(trial, live, weights, plan, spread, room) * scales[live]
            selectors = child[UNREAD + slot_of(tags[k], 0)] * states.BOTH_WAYS
            shared = child[OPEN + slot_of(tags[k], 2)] & selectors
            if move[moves.KIND] == moves.REFILL:  # the open bundle is the product that it replaces
                shared = 0
            ways = (shared != 0) + (shared & states.ONE_WAY != 0 and not move[moves.EXTRAS])
            paid = max(move[moves.COST] - states.SHARING * ways, 1)
            offer(heaps, seen, cost + paid, score, tags[k])
        budget -= efforts[live]
        end += 1
    return end
