"""How the search lays out its states and its waiting moves in arrays, for its two kernels.

A state is a row of integers: a table, and what the steps that led to it left behind. The variables
of the table are called *slots*. Each slot stands for a wire, and a wire that no longer matters
gives its slot up, so the table shrinks as the search goes on.

A move that waits to be made is a score and a *tag*. The tag is one integer that names the state,
three of its slots, and the move to make on them.
"""

from __future__ import annotations

from groverkit.support.jit import Ints, helper, mix
from groverkit.synthesis.tables.rewriting.simplicity import MAX_VARS, WORD_VARS

TAG = 0  # the move that made the state
SPENT = 1  # the cost of all moves so far
MEASURE = 2  # the measure of the table
LIVE = 3  # the slots in use
FILLED = 4  # the clean wires in use
FRESH = 5  # the number of the next wire to be filled
# Then come four columns for each slot, and the words of the table.
SPARE = 6  # the wires through which a new product can share gates with an emptied one
WIRE = 7  # the wire that it stands for
OPEN = WIRE + MAX_VARS  # the wires that can be the selector of its last Toffoli gate, twice
UNREAD = OPEN + MAX_VARS  # the two wires whose product it took, if nothing has touched it since
GUARD = UNREAD + MAX_VARS  # the wires that went into it, if it could still be emptied early
TABLE = GUARD + MAX_VARS

# A filled wire that only signs have read is emptied when it no longer matters (see `reuse.py`). The
# next product then costs SHARING gates less if it has a wire in SPARE.

# OPEN is two masks. The lower is for the way out, where a sign that reads the wire ends its bundle
# of Toffoli gates. The upper is for the way back, which has no signs.
MAX_WIRES = 31
ONE_WAY = (1 << MAX_WIRES) - 1
BOTH_WAYS = 1 + (1 << MAX_WIRES)
SHARING = 2  # gates saved, each way, by a Toffoli gate that joins a bundle

MOVE_BITS, SLOT_BITS = 12, 4
STATE_AT = MOVE_BITS + 3 * SLOT_BITS  # the bit of a tag at which the state's index starts
MOVE_MASK = (1 << MOVE_BITS) - 1

RING = 16  # heaps, used in turn: more than any move costs
EMPTY = 1 << 50  # the score of no move
_COST_BITS = 12


@helper
def tagged(state: int, a: int, b: int, c: int) -> int:
    """Return the tag of move 0 on three slots of a state. Add the move to it."""
    return state << STATE_AT | (a | b << SLOT_BITS | c << 2 * SLOT_BITS) << MOVE_BITS


@helper
def slot_of(tag: int, i: int) -> int:
    """Return slot 0, 1 or 2 of a tag."""
    return tag >> (MOVE_BITS + SLOT_BITS * i) & (1 << SLOT_BITS) - 1


@helper
def wires_of(state: Ints, tag: int, chosen: int) -> int:
    """Return the mask of the wires in some of a tag's slots, which are `chosen` by a mask."""
    first = (chosen & 1) << state[WIRE + slot_of(tag, 0)]
    second = (chosen >> 1 & 1) << state[WIRE + slot_of(tag, 1)]
    return first | second | (chosen >> 2) << state[WIRE + slot_of(tag, 2)]  # type: ignore[no-any-return]


@helper
def size_of(live: int) -> int:
    """Return the number of words in a table of so many slots."""
    return 1 << max(live - WORD_VARS, 0)


@helper
def is_new(seen: Ints, value: int) -> bool:
    """Note a value in a table of hashes, and say whether it was not there. The table may forget."""
    key = mix(value)
    old, seen[key & (len(seen) - 1)] = seen[key & (len(seen) - 1)], key
    return old != key  # type: ignore[no-any-return]


@helper
def offer(heaps: Ints, seen: Ints, cost: int, score: int, tag: int) -> bool:
    """Put the move `tag` in the heap for its total `cost`, in place of the worst move there.

    A lower `score` is better, and a move that does not beat the worst is dropped. So is a move
    whose cost and score are already noted in the hash table `seen`, because equal scores mostly
    come from the same function with its wires renamed. Return whether the move was kept.
    """
    heap = heaps[cost % RING]
    if score >= heap[0, 0] or not is_new(seen, score << _COST_BITS | cost):
        return False
    at = 0
    while 2 * at + 2 < heap.shape[1]:
        child = 2 * at + 1 + (heap[0, 2 * at + 2] > heap[0, 2 * at + 1])
        if heap[0, child] <= score:
            break
        heap[0, at], heap[1, at] = heap[0, child], heap[1, child]
        at = child
    heap[0, at], heap[1, at] = score, tag
    return True
