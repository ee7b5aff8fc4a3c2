"""How the rewriting search lays out its states and its waiting moves in arrays of integers.

The search simplifies a truth table by *moves*, which are toggles and sign flips on up to three
wires. Its two kernels, in `scoring.py` and `advancing.py`, share the layout and the helpers here.

A *state* is one row of integers: a table, and what the moves that led to it left behind. The
variables of the table are called *slots*. Each slot stands for a wire, and a wire that no longer
matters gives its slot up, so the table shrinks as the search goes on. To *fill* a clean wire is to
put a product on it, which takes a new slot. The table is stored as 16-bit *words*, one in a column.

A move that waits to be made is a *score*, which is lower if it leads to a simpler table, and a
*tag*. The tag is one integer that names the state, three of its slots, and the move to make on
them. In hexadecimal, move 0x02A on the slots 1, 2 and 5 of state 7 has the tag 0x7_521_02A. Moves
wait in heaps, one for each total cost, and `offer` keeps only the best in each.

Some columns serve to price Toffoli gates. One takes three two-qubit gates, of which the first and
last have the same control, its *selector*. Toffoli gates in a row with the same target and selector
form a *bundle*, and share those gates. Every toggle is paid for twice: on the *way out*, where it
is made, and on the *way back*, where it is undone.
"""

from __future__ import annotations

from groverkit.support.jit import Ints, helper, mix
from groverkit.synthesis.tables.rewriting.simplicity import MAX_VARS, WORD_VARS

# The columns of a state. Sets of wires are masks, with bit w for wire w.
TAG = 0  # the tag of the move that made the state, which names its parent
SPENT = 1  # the two-qubit gates of all moves of this search so far
MEASURE = 2  # how simple the table is (see `simplicity.py`)
LIVE = 3  # the number of slots in use
FILLED = 4  # the number of clean wires that hold a product
FRESH = 5  # the number that the next filled wire gets
SPARE = 6  # the selectors through which the next fill can share gates with an emptied wire
FAMILY = 7  # the row of the state that its last Toffoli gate or other dear move made, or else 0
# Each of the next four has one column for each slot: that of slot s is WIRE + s, and so on.
WIRE = 8  # the wire that the slot stands for
OPEN = WIRE + MAX_VARS  # the selectors with which a further Toffoli gate would join its last bundle
UNREAD = OPEN + MAX_VARS  # the two wires whose product filled it, if nothing has touched it since
GUARD = UNREAD + MAX_VARS  # the wires that went into it, if it could still be emptied early, or 0
TABLE = GUARD + MAX_VARS  # the first word of the table

# A filled wire that only signs have read is *emptied* when it no longer matters: its toggles are
# undone at once, and it is free again (see `reuse.py`). The next fill then costs SHARING gates less
# if one of its two wires is in SPARE.

# OPEN is two masks of MAX_WIRES bits. The lower is for the way out, where a sign that reads the
# wire ends its bundle. The upper is for the way back, which has no signs.
MAX_WIRES = 31
ONE_WAY = (1 << MAX_WIRES) - 1  # selects the lower mask
BOTH_WAYS = 1 + (1 << MAX_WIRES)  # a mask times this is that mask in both places
SHARING = 2  # gates saved, each way, by a Toffoli gate that joins a bundle

# The fields of a tag, from its lowest bit: the move, three slots, and the index of the state
MOVE_BITS, SLOT_BITS = 12, 4
STATE_AT = MOVE_BITS + 3 * SLOT_BITS  # the bit at which the state's index starts
MOVE_MASK = (1 << MOVE_BITS) - 1

RING = 16  # the number of heaps. Cost c uses heap c % RING, since no move costs as much as this.
EMPTY = 1 << 50  # the score of an unused place in a heap, which every move beats
_COST_BITS = 12  # room for a cost beside a score, when the two are hashed


@helper
def tagged(state: int, a: int, b: int, c: int) -> int:
    """Return the tag of move 0 on the slots a, b and c of a state. Add m to it for move m."""
    return state << STATE_AT | (a | b << SLOT_BITS | c << 2 * SLOT_BITS) << MOVE_BITS


@helper
def slot_of(tag: int, i: int) -> int:
    """Return the first, second or third slot that a tag names, for i = 0, 1 or 2."""
    return tag >> (MOVE_BITS + SLOT_BITS * i) & (1 << SLOT_BITS) - 1


@helper
def wires_of(state: Ints, tag: int, chosen: int) -> int:
    """Return the mask of the wires in some of a tag's slots. Bit i of `chosen` picks its slot i."""
    first = (chosen & 1) << state[WIRE + slot_of(tag, 0)]
    second = (chosen >> 1 & 1) << state[WIRE + slot_of(tag, 1)]
    return first | second | (chosen >> 2) << state[WIRE + slot_of(tag, 2)]  # type: ignore[no-any-return]


@helper
def size_of(live: int) -> int:
    """Return the number of words in a table of so many slots."""
    return 1 << max(live - WORD_VARS, 0)


@helper
def is_new(seen: Ints, value: int) -> bool:
    """Note a value in the hash table `seen`, and say whether it was not there before.

    The table's length is a power of two. A value overwrites any other that falls on the same place,
    so an old value may be taken for new, which only repeats some work.
    """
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
    # Row 0 of a heap has the scores, and row 1 the tags. The worst move is in column 0, and the
    # two moves below that in column k, which are no worse, are in the columns 2k + 1 and 2k + 2.
    heap = heaps[cost % RING]
    if score >= heap[0, 0] or not is_new(seen, score << _COST_BITS | cost):
        return False
    at = 0  # the new move sinks from the top, and the worse of the two below it moves up
    while 2 * at + 2 < heap.shape[1]:
        child = 2 * at + 1 + (heap[0, 2 * at + 2] > heap[0, 2 * at + 1])
        if heap[0, child] <= score:
            break
        heap[0, at], heap[1, at] = heap[0, child], heap[1, child]
        at = child
    heap[0, at], heap[1, at] = score, tag
    return True
