"""Undoes a cipher's temporary values early, so that their wires can be used again.

`method.py` calls `tidied` when a cipher needs more ancillas than the cap allows. In goes a list of
*moves*. A move is an XOR, an S-box or an addition on numbered bits, the *values*, that puts each
output on the wire of a value which it overwrites, or on a clean ancilla (`FRESH`). Out comes the
same list, with moves inserted that run earlier ones backwards.

A Feistel round computes f(right, key) on ancillas and XORs it onto the left half. It takes fewest
gates to leave f there, since the whole computation is undone in the end. Under a cap on ancillas,
we undo f at once, while the right half and the key are still on their wires.

A move is *temporary* if it writes only on ancillas, and none of the bits that the sign flip tests
ends on those wires. We count the users of each move, and undo a temporary one when its last user
has finished. A user has finished once it has run or, if it is temporary too, once it has been
undone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from groverkit.synthesis.formulas.rounds.moves import FRESH, Move


def tidied(moves: Sequence[Move], required: Sequence[int], start: int) -> list[Move]:
    """Return the moves, with each temporary one undone as soon as nothing needs its outputs.

    `required` are the literals that the sign flip tests, each twice a value plus 1 if negated.
    Nothing is undone before the move at index `start`, so a later start saves gates and costs
    wires.
    """
    maker = {value: k for k, move in enumerate(moves) for value in move.cell.outputs}
    # For each move: the values that it uses, the moves that made them, and how many moves use it.
    uses = [{*move.cell.reads, *move.overwritten} - {FRESH} for move in moves]
    sources = [sorted({maker[value] for value in used if value in maker}) for used in uses]
    users = Counter(source for makers in sources for source in makers)
    temporary = _temporary(moves, {literal >> 1 for literal in required}, maker)
    result: list[Move] = []
    gone: set[int] = set()  # values that are on no wire

    for k, move in enumerate(moves):
        result.append(move)
        gone.update(move.overwritten)
        finished = [] if k in temporary else [k]
        while finished:
            for source in sources[finished.pop()]:
                users[source] -= 1
                if k < start or source not in temporary or users[source]:
                    continue
                earlier = moves[source]
                # To run it backwards, its outputs and its other inputs must still be on wires.
                needs = {*uses[source], *earlier.cell.outputs} - {*earlier.overwritten}
                if not needs & gone:
                    result.append(earlier._replace(undoing=True))
                    gone.update(earlier.cell.outputs)
                    gone.difference_update(earlier.overwritten)
                    finished.append(source)
    return result


def _temporary(moves: Sequence[Move], required: set[int], maker: dict[int, int]) -> set[int]:
    """Return the indices of the temporary moves. `maker` has the move that makes each value."""
    # Backwards: a move is kept if a required value ends on one of its wires.
    lasting, kept = set(required), set()
    for k, move in reversed(list(enumerate(moves))):
        if lasting.intersection(move.cell.outputs):
            kept.add(k)
            lasting.update(move.overwritten)
    # Forwards: any other is temporary if it overwrites only clean wires and temporary values.
    found: set[int] = set()
    for k, move in enumerate(moves):
        if k not in kept and all(v == FRESH or maker.get(v) in found for v in move.overwritten):
            found.add(k)
    return found
