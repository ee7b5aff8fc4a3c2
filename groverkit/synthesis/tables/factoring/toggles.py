"""List the toggles `target ^= control` that the factoring search should try next.

The search in `search.py` looks for toggles after which an XOR of cubes is cheaper. There are too
many to try them all, so `list_toggles` takes only those that some pair of cubes suggests. With R
for the literals that the two cubes have in common, there are four kinds:

- Join: after t ^= g, the cubes R·t and R·g are the one cube R·t.
- Align: a CX between two wires on which the cubes differ brings them closer. After a CX from a onto
  b, the cubes R·a·b and R·¬a·¬b are R·a·¬b and R·¬a·¬b, which merge into R·¬b.
- Fill: a clean wire takes the product of two literals, and then replaces them in every cube. One is
  from R. The other is from R too, or is one that the second cube has negated.
- Borrow: with no clean wire at hand, take a wire t that neither cube uses. The cube R·g is R·t
  before t ^= g, XOR R·t after it. Those two signs can share work with those of other cubes.

Numba compiles this code, so a cube is one integer, with a bit for each positive literal in its
lower half (`LOW`) and for each negative one in its upper half. `weight` counts bits, `wires_of`
gives the mask of a cube's wires, and a mask times `BOTH` has both literals of each of its wires.
`m & -m` is the lowest bit of m, and `m & (m - 1)` is m without it.
"""

from __future__ import annotations

from groverkit.support.jit import Ints, draw, helper, mix, weight
from groverkit.synthesis.tables.esop.exorlink import (
    BOTH,
    LOW,
    wires_of,
)
from groverkit.synthesis.tables.factoring.states import (
    ACTIVE,
    CLEAN,
    FILLED,
    FIRST_CLEAN,
    HEAD,
    LIMITS,
    NUM_ACTIVE,
    opposite,
)

# A move of the search undoes some toggles and then enters a new one. It is a row with these
# columns, of which this file writes the last three.
COLUMNS = 7
SCORE = 0  # lower is better
KEY = 1  # a hash of the state that the move leads to
ORIGIN = 2  # the index in the beam of the state that it starts from
UNDOS = 3  # how many toggles it undoes first
MOVE_TARGET = 4  # the new toggle's target, as a mask with one bit
MOVE_CONTROL = 5  # its control, as a cube
MOVE_FACTOR = 6  # R if the target is borrowed, and otherwise 0

SEEN = 4096  # places in the table of hashes. A power of two, so `key & SEEN - 1` is a place.
_KINDS = 4
_JOIN, _ALIGN, _FILL, _BORROW = range(_KINDS)
_MAX_CONTROLS = 7  # the most literals in a toggle's control


@helper
def list_toggles(
    s: Ints, table: Ints, moves: Ints, count: int, end: int, seen: Ints, salt: int, state: Ints
) -> int:
    """Add the toggles worth trying to `moves`, from row `count` up to `end`. Return the new count.

    `s` is a state of the search, and `table` holds its limits, both as `states.py` lays them out.
    `seen` holds hashes of the toggles so far, so that repeats are skipped, and `salt` is mixed into
    those hashes. `state` is the state of the random number generator.

    For each pair of cubes and each kind of toggle, the code finds a mask `firsts`, and perhaps a
    mask `seconds`. Every choice of one bit from each gives a toggle. For a fill, the two bits are
    the literals of the control. Otherwise the first is the target, and the second, if there is one,
    is the control.
    """
    active, size = s[ACTIVE], s[HEAD, NUM_ACTIVE]
    fresh = 1 << (table[LIMITS, FIRST_CLEAN] + s[HEAD, FILLED])  # the next free clean wire
    can_fill = s[HEAD, FILLED] < table[LIMITS, CLEAN]
    start = draw(state, size)  # a random first cube, since `moves` may fill up before the last
    for step in range(size):
        i = (start + step) % size
        a = active[i]
        for j in range(size):
            b = active[j]
            if i == j or weight(a) < 2:
                continue
            # `clash` has two bits for each wire on which the cubes have opposite literals. `own`
            # and `other` are the literals of a and of b on wires that the other cube lacks.
            common, clash = a & b, wires_of(a & opposite(b)) * BOTH
            own, other = a & ~b & ~clash, b & ~a & ~clash
            for kind in range(_KINDS):
                firsts = seconds = control = factor = 0
                if kind == _JOIN and weight(own) == 1 and other and weight(clash) <= 2:
                    # a is R·t and b is R·g, apart from at most one clashing wire.
                    firsts, control = wires_of(own), other
                elif kind == _ALIGN and weight(clash) >= 2 and weight(own | other) <= 1:
                    # Some wires clash, and at most one further literal differs.
                    firsts, seconds = clash & LOW | wires_of(own), clash & LOW | wires_of(other)
                elif kind == _FILL and can_fill and common and weight(a) > 2 and weight(b) > 1:
                    firsts, seconds = common, a & (b | clash)
                elif kind == _BORROW and not table[LIMITS, CLEAN] and weight(common) >= 2:
                    # The target is a random wire that neither cube uses.
                    spare = (fresh - 1) & ~wires_of(a | b)
                    if spare and a != common and b != common:
                        for _ in range(draw(state, weight(spare))):
                            spare &= spare - 1
                        firsts, control, factor = spare & -spare, a ^ common, common
                while firsts:
                    first = firsts & -firsts
                    firsts ^= first
                    rest = seconds & ~first if seconds else 1  # 1: one pass, with no second bit
                    while rest and count < end:
                        second = rest & -rest
                        rest ^= second
                        target = fresh if kind == _FILL else first
                        if seconds:
                            control = first | second if kind == _FILL else second
                        # One borrowed wire is as good as another, so its hash omits the target.
                        key = mix(mix(control + salt) + target * (kind != _BORROW) + (factor << 1))
                        if seen[key & SEEN - 1] != key and weight(control) <= _MAX_CONTROLS:
                            seen[key & SEEN - 1] = key
                            moves[count, MOVE_TARGET] = target
                            moves[count, MOVE_CONTROL] = control
                            moves[count, MOVE_FACTOR] = factor
                            count += 1
    return count
