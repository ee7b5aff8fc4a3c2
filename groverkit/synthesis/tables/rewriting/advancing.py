"""The kernel of the rewriting search that makes the best waiting moves, which gives the next beam.

The search simplifies a truth table by *moves*: toggles and sign flips on up to three wires. A
*state* is a row of integers with a table and some bookkeeping, whose columns `states.py` defines.
The variables of the table are its *slots*, and each stands for a wire. The table is stored as
16-bit *words*: the four lowest slots pick a bit in a word, and the others pick the word. Its
*derivative* by a slot is 1 where flipping that slot changes the value. To *fill* a clean wire is to
put a product on it, which then takes the place of that product in the table.

In go the best moves that lead to one total cost. Each is a *tag*: an integer that names a state,
three of its slots, and a row of the table of moves in `moves.py`. Out come the new states, which
are the *beam* at that cost. For each move, `advance` takes these steps:

1. `_write_table` applies the move to the table, and `_record` to the bookkeeping.
2. `_retire` frees each slot on which the table no longer depends.
3. The new state is dropped if its table, or a near copy, has been seen before.
4. `_nested_moves` lists its *nested* moves, which are scored and queued. `scoring.py` does that for
   all other moves, but these depend on how the state came about.

For a nested move, say that a wire u, the *holder*, was filled with a·b, and that after t ^= ¬u·c it
no longer matters. The two steps then become one, t ^= c·¬(a·b), which saves two gates and the wire.
That is a NEST. In a REFILL, c·¬(a·b) goes onto u itself, in place of a·b.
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
    FAMILY,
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

_MIN_LIVE = 3  # a table keeps at least so many slots, since every move names three

# A *family* is the states that only CX and CZ gates have changed since one dearer move. The
# children of one family can easily fill a beam, and a wrong turn is then never put right. So they
# get only a part of it.
_DEAR = 3  # the least cost of a move that starts a new family
_FAMILIES = 8  # a beam has room for at least so many
_FEWEST_RELATIVES = 2  # the children that a family may have even in the narrowest beam


@helper
def _word(local: int, tag: int, k: int) -> int:
    """Return word k of the full table of a function that depends only on a tag's three slots.

    `local` is that function's own table of 8 bits.
    """
    a, b = variable(slot_of(tag, 0), k), variable(slot_of(tag, 1), k)
    c, word = variable(slot_of(tag, 2), k), 0
    # OR together a product of a, b and c for each row x of `local` that is 1. A bit minus 1 is all
    # ones if the bit is 0, so XORing it negates the variables that are 0 in x.
    for x in range(8):
        word |= -(local >> x & 1) & (a ^ (x & 1) - 1) & (b ^ (x >> 1 & 1) - 1) & (c ^ (x >> 2) - 1)
    return word & WORD


@helper
def _derivative(state: Ints, k: int, slots: int) -> int:
    """Return word k of the table's derivative by one or two slots, which are given as a mask."""
    # Slots that pick the word: XOR the words that differ from k in any subset of those slots.
    far, word = slots >> WORD_VARS, 0
    wrap, subset = size_of(state[LIVE]) - 1, far  # past its last word, a table repeats
    for _ in range(4 if far & (far - 1) else 2 if far else 1):  # the subsets of 2, 1 or 0 slots
        word ^= state[TABLE + ((k ^ subset) & wrap)]
        subset = (subset - 1) & far
    # Slots that pick the bit: XOR each pair of bits that differ in the slot, and write it to both.
    for i in range(WORD_VARS):
        if slots >> i & 1:
            half = (word ^ word >> (1 << i)) & ~variable(i, 0)
            word = half | half << (1 << i)
    return word


@helper
def _write_table(state: Ints, tag: int, move: Ints, result: Ints) -> None:
    """Write to `result` the words of the table f of `state` after a move on the slots of `tag`.

    A sign flip is XORed onto f. A toggle of the slot t changes f where the toggle acts and the
    derivative by t is 1. A fill of t with a·b adds (a·b ⊕ t) times the derivative by a and b, which
    is 0 as long as t holds a·b, and puts t wherever f had that product.
    """
    kind, wrap = move[moves.KIND], size_of(state[LIVE]) - 1
    target = slot_of(tag, max(move[moves.TARGET], 0))
    pair = 1 << slot_of(tag, 0) | 1 << slot_of(tag, 1)
    flip = move[moves.FLIP]  # like WHERE, a table of 8 bits on the tag's slots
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
def _update_slot(
    state: Ints, slot: int, move: Ints, read: int, changed: int, selectors: int
) -> None:
    """Update what `state` notes about the wire in one slot, after a move.

    Three masks of wires describe the move: those that it has `read`, the one that it has `changed`
    (0 for a sign flip), and the `selectors` that it could use. The notes are three columns:

    - OPEN. A Toffoli gate begins and ends with a gate from one of its controls, its *selector*.
      Toffoli gates onto one wire with the same selector form a *bundle*, and share those gates.
      OPEN has the selectors with which another can still join, both where the toggles are made
      (`out`) and where they are undone (`back`).
    - GUARD. A filled wire can be emptied early while its toggles are one bundle, no toggle has read
      it, and the wires that went into it are unchanged. GUARD has those wires, or else is 0.
    - UNREAD. A filled wire can be a holder until it is touched, or one of its two wires changes.
    """
    wire = 1 << state[WIRE + slot]
    out, back = state[OPEN + slot] & states.ONE_WAY, state[OPEN + slot] >> states.MAX_WIRES
    is_one_bundle = True
    if wire == changed and weight(move[moves.SUPPORT]) == 2:  # it joins the bundle, or starts one
        is_one_bundle = back & selectors != 0
        back = back & selectors if is_one_bundle else selectors
        # Signs that come with the toggle, other than a Z before it, end the bundle on the way out.
        out = 0 if move[moves.EXTRAS] & ~OWN else back
    elif wire == changed:  # a CX may lie inside a bundle, unless it comes with a sign
        out = back = 0 if move[moves.EXTRAS] else out
    elif wire & read:  # reading a wire ends its bundle, but signs are absent from the way back
        out, back = 0, 0 if changed else back
    # A wire that has changed can no longer be the selector of an earlier gate.
    state[OPEN + slot] = (out & ~changed) | (back & ~changed) << states.MAX_WIRES

    guard = state[GUARD + slot]
    if guard and wire == changed:
        guard |= read & ~wire
    state[GUARD + slot] = guard if is_one_bundle and back and not guard & changed else 0

    if wire & (read | changed) or state[UNREAD + slot] & changed:
        state[UNREAD + slot] = 0


@helper
def _record(parent: Ints, tag: int, move: Ints, child: Ints) -> None:
    """Update the bookkeeping columns of `child`, which start as a copy of those of `parent`.

    `move` is the row that describes the move, and `tag` names its slots. `_update_slot` explains
    the columns that each slot has.
    """
    kind = move[moves.KIND]
    target = slot_of(tag, max(move[moves.TARGET], 0))  # unused for a sign flip
    read = selectors = states.wires_of(parent, tag, move[moves.SUPPORT])
    # A fill shares gates with the emptying of an earlier wire, if it has a selector in SPARE.
    follows_emptying = parent[SPARE] & read != 0
    if kind == moves.FILL:  # the target is a new slot, and gets the next wire
        child[WIRE + target] = parent[states.FRESH]
        child[LIVE] += 1
        child[states.FRESH] += 1
        child[states.FILLED] += 1
        child[GUARD + target] = read
        if follows_emptying:
            child[SPARE] = 0
            selectors &= parent[SPARE]
        child[OPEN + target] = selectors * states.BOTH_WAYS
    elif kind == moves.NEST or kind == moves.REFILL:  # it reads the two wires of the holder too
        selectors = parent[UNREAD + slot_of(tag, 0)]
        read |= selectors
        if kind == moves.NEST:  # the holder need not be filled after all
            child[states.FILLED] -= 1
    changed = 0 if move[moves.TARGET] == SIGN else 1 << child[WIRE + target]
    for slot in range(child[LIVE]):
        _update_slot(child, slot, move, read, changed, selectors)
    child[SPARE] &= ~changed
    if kind == moves.FILL and not follows_emptying:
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
    for k in range(size):  # substitute the variable `slot` for the variable `last`
        state[TABLE + k] ^= _derivative(state, k, 1 << last) & (
            variable(slot, k) ^ variable(last, k)
        )
    guard = state[GUARD + slot]
    if guard:  # the wire is emptied
        # A lone Toffoli gate can be undone with either of its wires as the selector.
        state[SPARE] |= guard if weight(guard) == 2 else state[OPEN + slot] >> states.MAX_WIRES
        state[states.FILLED] -= 1
    for column in range(WIRE, TABLE, OPEN - WIRE):  # WIRE, OPEN, UNREAD and GUARD
        state[column + slot] = state[column + last]
    state[LIVE] = last


@helper
def _nests(state: Ints, holder: int, literal: int, target: int) -> int:
    """Return the nested move after which the slot `holder` no longer matters, or 0 for none.

    The move toggles the slot `target` by the holder's negation and a literal. `literal` is twice a
    slot, plus 1 if it is negated. If the target is the holder itself, that product replaces what it
    holds.

    The holder drops out if flipping it does just what flipping the target does where the literal
    is true, and nothing elsewhere. The two may also differ by the literal itself, since the toggle
    can bring the sign that makes up for it.
    """
    exact, with_sign = True, target != holder
    for k in range(size_of(state[LIVE])):
        where = variable(literal >> 1, k) ^ WORD * (literal & 1)
        rest = _derivative(state, k, 1 << holder) ^ where & _derivative(state, k, 1 << target)
        exact, with_sign = exact and rest == 0, with_sign and rest == where
        if not (exact or with_sign):
            return 0
    # The moves come in pairs, for a plain and a negated literal. NEST has a second pair with signs.
    first = moves.FIRST_REFILL if target == holder else moves.FIRST_NEST + 2 * (not exact)
    return first + (literal & 1)


@helper
def _nested_moves(state: Ints, index: int, tags: Ints) -> int:
    """Write to `tags` the nested moves of `state`, whose row is `index`. Return their number."""
    count, live = 0, state[LIVE]
    for holder in range(live):
        if not state[UNREAD + holder] or live <= _MIN_LIVE:
            continue
        for literal in range(2 * live):
            # Whatever the target, the holder may matter only where the literal is true.
            if literal >> 1 == holder or not _nests(state, holder, literal, holder):
                continue
            controls = state[UNREAD + holder] | 1 << state[WIRE + (literal >> 1)]
            for target in range(live):
                move = _nests(state, holder, literal, target)
                if move and not controls >> state[WIRE + target] & 1:  # no wire controls itself
                    tags[count] = tagged(index, holder, literal >> 1, target) + move
                    count += 1
    return count


@helper
def _relatives(beam: Ints, first: int, end: int, family: int) -> int:
    """Count the states from `first` up to `end` whose parents are in a family."""
    count = 0
    for row in range(first, end):
        count += beam[beam[row, states.TAG] >> states.STATE_AT, FAMILY] == family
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
    move_table: Ints,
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
    state, and `move_table` has a row that describes each move. The nested moves of each new state
    are put in `heaps`, where moves wait until the search has reached their cost.

    A truth table that is already noted in the hash table `seen` is skipped. So is one that has the
    same measure as a better one of this beam under the weights in `kinship`, which ignore cheap
    sign flips. Each new state takes its entry of `efforts` from `budget`, and the kernel stops when
    that is used up. A table's *measure* is lower the simpler it is, and its score is that times an
    entry of `scales`. `kinship`, `efforts` and `scales` are indexed by the number of slots in use.

    `weights`, `plan` and `spread` are passed on to `simplicity.measure`. `room`, `trial` and `tags`
    are scratch space.
    """
    first, whole_budget = end, budget
    for i in range(picks.shape[1]):
        score, tag = picks[0, i], picks[1, i]
        if score == states.EMPTY or budget <= 0:
            break
        parent, child = beam[tag >> states.STATE_AT], beam[end]
        most = max(whole_budget // efforts[parent[LIVE]] // _FAMILIES, _FEWEST_RELATIVES)
        if cost and parent[FAMILY] and _relatives(beam, first, end, parent[FAMILY]) >= most:
            continue
        for column in range(TABLE):
            child[column] = parent[column]
        move = move_table[tag & states.MOVE_MASK]
        _write_table(parent, tag, move, child[TABLE:])
        _record(parent, tag, move, child)
        scale = scales[child[LIVE]]  # the one that went into `score`, before any slot is freed

        # Try the tag's first slot, which is the holder of a nested move, and then all from the top.
        for k in range(-1, parent[LIVE] + 1):
            slot = slot_of(tag, 0) if k < 0 else parent[LIVE] - k
            if child[LIVE] > max(slot, _MIN_LIVE):
                _retire(child, slot)
        live = child[LIVE]

        # Skip a near copy of a state in this beam, and a table that any beam has had. Either counts
        # as new if its next fill is cheaper.
        has_spare = child[SPARE] != 0
        key = 2 * live + has_spare
        for k in range(size_of(live)):
            key = mix(key + child[TABLE + k])
        kin = measure(child[TABLE:], live, kinship[live], plan, spread, room)
        kin_key = mix(2 * kin + has_spare) + (cost << states.SLOT_BITS | live)
        if kin and not states.is_new(seen, kin_key):
            continue
        if not states.is_new(seen, key):
            continue

        child[states.TAG], child[states.SPENT] = tag, cost
        child[states.MEASURE] = score // scale
        if move[moves.COST] >= _DEAR:
            child[FAMILY] = end
        if not cost:  # the start has no score yet, and its family belongs to another search
            child[FAMILY] = 0
            child[states.MEASURE] = measure(child[TABLE:], live, weights, plan, spread, room)

        # Score each nested move by making it on trial, and queue it at its price.
        for k in range(_nested_moves(child, end, tags)):
            nested = move_table[tags[k] & states.MOVE_MASK]
            if nested[moves.COST] == moves.BARRED:
                continue
            _write_table(child, tags[k], nested, trial)
            score = measure(trial, live, weights, plan, spread, room) * scales[live]
            selectors = child[UNREAD + slot_of(tags[k], 0)] * states.BOTH_WAYS
            shared = child[OPEN + slot_of(tags[k], 2)] & selectors  # with the target's bundle
            if nested[moves.KIND] == moves.REFILL:  # that bundle is the product that it replaces
                shared = 0
            # Gates may be shared on the way back and, if no sign comes with it, on the way out.
            ways = (shared != 0) + (shared & states.ONE_WAY != 0 and not nested[moves.EXTRAS])
            paid = max(nested[moves.COST] - states.SHARING * ways, 1)  # it must reach a later beam
            offer(heaps, seen, cost + paid, score, tags[k])
        budget -= efforts[live]
        end += 1
    return end
