"""A state of the factoring search, and the two ways in which `search.py` changes one.

The search builds a tree. Each node makes a toggle `target ^= control`, flips the sign for some
cubes, runs its children, and undoes the toggle. A state is such a tree under construction, with one
current node. Its *active* cubes are written in terms of the wires inside that node, and can still
be worked on. The *placed* cubes have been left at some node. Those at an ancestor of the current
node are *waiting*, and become active again when the search goes back up to it.

`through` works out the cubes inside a new toggle, and `undo` leaves the current one. For example,
inside t ^= a·b the cubes c·t and c·a·b become the one cube c·t. The cube d·t would become the two
cubes d·t and d·a·b, so it waits outside. A toggle *fills* its target if that is a clean wire: the
wire then equals the control, and takes its place in every cube. Clean wires are filled in order.

Numba compiles these functions, so their data are arrays of integers: `s` is a state, and `table` is
the table of prices. Both are laid out below. A cube is one integer, with a bit for each positive
literal and, `WIRES` places higher, a bit for each negative one. A target is a mask with one bit. So

- `weight(cube)` is the number of literals,
- `cube & control == control` says that the cube has all literals of the control,
- `cube & opposite(control)` is not 0 if the two contradict each other,
- `both = target * BOTH` has both literals of the target, so `cube & both` is not 0 if the cube
  mentions the target, and `cube ^ both` then negates that literal.

`insert` XORs a cube into a list, merging it with another if it can, and returns the new length.
"""

from __future__ import annotations

from groverkit.support.jit import Ints, helper, weight
from groverkit.synthesis.tables.esop.exorlink import (
    BOTH,
    LOW,
    WIRES,
    insert,
    wires_of,
)

# A state is a matrix with these rows:
ROWS = 7
HEAD = 0  # the counters that are listed below
ACTIVE = 1  # the active cubes
PLACED = 2  # the placed cubes
PLACED_AT = 3  # the node of each placed cube
TARGET, CONTROL, PARENT = 4, 5, 6  # the toggle and the parent of each node. Node 0 is the root.

# The counters in the row HEAD. All costs are in two-qubit gates.
NUM_ACTIVE, NUM_PLACED = 0, 1  # the numbers of active and of placed cubes
NODES = 2  # the number of nodes, not counting the root
AT = 3  # the current node
PAID = 4  # the cost of all toggles
FILLED = 5  # the number of clean wires in use at the current node
CLOSED = 6  # the cost of the cubes in nodes that have been left for good
LAST = 7  # the node that was left last, or 0 if a toggle has been entered since
TOTAL = 8  # the cost of the tree as it stands

# The rows of the table of prices. The first three are indexed by a number of literals d.
CUBE = 0  # the cost of the sign of a cube
TOGGLE = 1  # the cost of making and undoing a toggle
REBATE = 2  # what two cubes save if they share d literals and have one more each
LIMITS = 3  # the three settings below

FIRST_CLEAN = 0  # the number of the first clean wire
CLEAN = 1  # how many clean wires may be filled
HOPE = 2  # how many sixteenths of its cost a cube counts for while it may still become cheaper


@helper
def opposite(cube: int) -> int:
    """Return a cube with every literal negated."""
    return cube >> WIRES | (cube & LOW) << WIRES


@helper
def copy_state(source: Ints, into: Ints) -> None:
    """Copy the part of a state that is in use."""
    # Enough columns for the longest list and for the counters, of which TOTAL is the last
    size = 2 + max(source[HEAD, NUM_ACTIVE], source[HEAD, NUM_PLACED], source[HEAD, NODES], TOTAL)
    for row in range(ROWS):
        for i in range(size):
            into[row, i] = source[row, i]


@helper
def place(s: Ints, cube: int) -> None:
    """Leave a cube at the current node."""
    k = s[HEAD, NUM_PLACED]
    s[PLACED, k], s[PLACED_AT, k] = cube, s[HEAD, AT]
    s[HEAD, NUM_PLACED] = k + 1


@helper
def undo(s: Ints, table: Ints) -> None:
    """Change the state `s` so that the current node's toggle is undone and its parent is current.

    Active cubes that can only be written as one cube inside the toggle are placed at its node for
    good. The others stay active, and the cubes that were waiting at the parent become active again.
    `table` is the table of prices.
    """
    head, active, node = s[HEAD], s[ACTIVE], s[HEAD, AT]
    both, control = s[TARGET, node] * BOTH, s[CONTROL, node]
    # Did this toggle fill its target? It did if the target is the last clean wire in use, and no
    # ancestor has toggled that wire before.
    filled = s[TARGET, node] >> (table[LIMITS, FIRST_CLEAN] + head[FILLED] - 1) == 1
    filled = filled and head[FILLED] > 0
    above = s[PARENT, node]
    while above and filled:
        filled, above = s[TARGET, above] != s[TARGET, node], s[PARENT, above]
    count = 0
    for i in range(head[NUM_ACTIVE]):
        cube = active[i]
        # A cube is the same outside if it lacks the target, or is false wherever the toggle acts.
        if cube & both and (filled or not cube & opposite(control)):
            if filled or cube & control != control:  # outside, it would be longer or split in two
                place(s, cube)
                head[CLOSED] += table[CUBE, weight(cube)]
                continue
            cube ^= both  # the toggle acts wherever the cube is true, so it negates the literal
        active[count] = cube
        count += 1
    head[AT], head[LAST] = s[PARENT, node], node
    head[FILLED] -= filled  # the wire is clean again, if this toggle filled it
    # Make the parent's waiting cubes active. The last placed cube moves into each gap.
    for i in range(head[NUM_PLACED] - 1, -1, -1):
        if s[PLACED_AT, i] == head[AT]:
            count = insert(active, count, s[PLACED, i])
            head[NUM_PLACED] -= 1
            s[PLACED, i] = s[PLACED, head[NUM_PLACED]]
            s[PLACED_AT, i] = s[PLACED_AT, head[NUM_PLACED]]
    head[NUM_ACTIVE] = count


@helper
def through(
    s: Ints, target: int, control: int, factor: int, table: Ints, lists: Ints
) -> tuple[int, int, int]:
    """Work out what the active cubes of `s` become inside the toggle `target ^= control`.

    The cubes that go inside are written to `lists[0]`, in terms of the wires after the toggle.
    Those that the toggle would split in two for no gain wait outside, and are written to
    `lists[1]`. Return the lengths of both lists, and the toggle's cost by the prices in `table`.
    The state itself is not changed.

    `factor` is 0 unless the target is *borrowed*: a wire with any value, used in place of a clean
    one. `factor` is then a cube, and factor·control is replaced by factor·target twice: once
    outside the toggle, and once inside. The target's own value cancels between the two.
    """
    head, active, inside, outside = s[HEAD], s[ACTIVE], lists[0], lists[1]
    fills = target >> (table[LIMITS, FIRST_CLEAN] + head[FILLED]) != 0
    both, against, costs = target * BOTH, opposite(control), table[CUBE]
    count = unsure = 0
    # Cubes that the toggle does not affect go inside as they are. Those that it would split are
    # set aside as unsure. Those that have the whole control and change are left to the next loop.
    for i in range(head[NUM_ACTIVE]):
        cube = active[i]
        if cube & control == control and (fills or cube & both):
            continue
        if cube & both and not cube & against:
            outside[unsure] = cube
            unsure += 1
        else:
            inside[count] = cube
            count += 1
    # A filled target replaces the control's literals. Any other target has its literal negated.
    for i in range(head[NUM_ACTIVE]):
        cube = active[i]
        if cube & control == control and (fills or cube & both):
            count = insert(inside, count, cube ^ control ^ target if fills else cube ^ both)
    # Inside, an unsure cube R·target is itself XOR the extra cube R·control. It goes in only if the
    # extra cube cancels or merges with one that is there and is no shorter. Otherwise it waits.
    waiting = 0
    for i in range(unsure):
        cube = outside[i]
        extra, joins = cube & ~both | control, False
        for j in range(count):
            apart = wires_of(inside[j] ^ extra)
            # The first test says that they differ in at most one variable.
            if not apart & (apart - 1) and weight(inside[j]) >= weight(extra):
                joins = True
                break
        if joins:
            count = insert(inside, insert(inside, count, extra), cube)
        else:
            outside[waiting] = cube
            waiting += 1
    paid = table[TOGGLE, weight(control)]
    if factor:
        # Inserting factor·control cancels that cube. Its two replacements earn the rebate.
        count = insert(inside, insert(inside, count, factor | control), factor | target)
        outside[waiting] = factor | target
        waiting += 1
        paid -= min(table[REBATE, weight(factor)], 2 * costs[weight(factor) + 1])
    last = head[LAST]
    # If a Toffoli gate follows the undoing of another on the same target, and they share a literal,
    # some of their gates cancel: 4 if they have the same control wires, and otherwise 2. The last
    # factor makes that 0 unless the earlier toggle has exactly two controls as well.
    if last and s[TARGET, last] == target and s[CONTROL, last] & control and weight(control) == 2:
        paid -= (4 if wires_of(s[CONTROL, last]) == wires_of(control) else 2) * (
            weight(s[CONTROL, last]) == 2
        )
    return count, waiting, paid
