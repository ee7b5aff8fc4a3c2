"""The CX gates on the few wires that carry a block search's sign flips.

In a block search for one marked state, the *inner block* is the two or three inputs that are
diffused most often. The *holder* is a qubit beside them that keeps the AND of all other inputs (see
`block_tree.py`). A query flips the sign where all these wires are 1. The diffusion of the block is
a flip of the sign of |0…0>, between Hadamard gates on all its wires. Each of those two flips is a
*parity network*: CX gates that bring every XOR of the wires onto some wire, where it takes a phase.

Diffusion of the block commutes with CX gates among its wires, and from the holder onto them. That
is because it is a reflection about the *even state* |+…+>, the equal sum of all the block's values,
and those gates only permute the values. So a network need not undo its CX gates, and the next one
starts in the *frame* that it left: the XORs that the wires then hold. The holder must be taken out
of those XORs only before it changes.

`methods/held_trees.py` calls `inner_rounds`, which goes through the steps by dynamic programming.
After each step it keeps the cheapest sequence for each set of wires that have the holder in their
XOR. `closed_rounds` serves trees that have no inner block.

`find_networks` searches for networks that end in a frame that meets a `Goal`. Only their CX gates
are chosen here. The caller writes the phases and the Hadamard gates.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from groverkit.compiler.networks.frames import Frame, after, identity
from groverkit.compiler.networks.parity import Goal, Network, cx_gates, find_networks, parity_table
from groverkit.compiler.networks.shapes import Shape
from groverkit.compiler.networks.spectrum import state_phases

_BEAM = 300  # states that the search for each network keeps


class Round(NamedTuple):
    """The networks of one step, `query` and then `diffusion`, from the frame `start` to `end`."""

    start: Frame
    query: Network
    diffusion: Network
    end: Frame


def inner_rounds(shape: Shape, own: Sequence[bool], any_angle: bool) -> list[Round]:
    """Return a round for each step of the search, chosen to take few gates in all.

    `shape` has the couplers among the inner block and the holder, which is its last wire. `own[i]`
    is true if step i diffuses just the inner block. Other steps get an empty `diffusion`, since the
    caller builds theirs. `any_angle` says whether the device has a two-qubit rotation by any angle.
    """
    size = shape.size
    holder = 1 << (size - 1)  # the holder's bit in a frame's masks
    block, _ = shape.without(size - 1)
    # A sign flip takes the same parities on any basis state, and only the signs of their angles
    # differ. So the CX gates that are found for |0…0> serve for the query's |1…1> too.
    flip, reflection = (
        parity_table(state_phases(k, state=0, angle=math.pi), k, any_angle)
        for k in (size, size - 1)
    )
    found = find_networks(block, reflection, [identity(size - 1)], Goal("open"), _BEAM)
    diffusions = [network for _, network in found]
    # The block starts in the even state, which any frame leaves as it is. So the holder may be in
    # the XOR of any set of its wires, the mask `mixed`.
    starts = (
        (*(1 << i | holder * (mixed >> i & 1) for i in range(size - 1)), holder)
        for mixed in range(holder)
    )
    # For each frame that has been reached: the gates so far, and the rounds that lead to it.
    paths: dict[Frame, tuple[int, tuple[Round, ...]]] = dict.fromkeys(starts, (0, ()))
    for number, alone in enumerate(own, 1):
        # After a query, the holder must be alone on its own wire. Before another block is diffused
        # or the search ends, it must also be in no other wire's XOR.
        goal = Goal("output" if alone and number < len(own) else "apart", (size - 1,))
        longer: dict[tuple[int, ...], tuple[int, tuple[Round, ...]]] = {}
        for start, (gates, path) in paths.items():
            for _, query in find_networks(shape, flip, [start], goal, _BEAM):
                middle = after(start, cx_gates(query))
                for diffusion in diffusions if alone else [()]:
                    # Between Hadamard gates, each CX acts the other way round.
                    end = after(middle, [(t, c) for c, t in cx_gates(diffusion)])
                    mixed = tuple(parity & holder for parity in end)
                    total = gates + len(query) + len(diffusion)
                    if mixed not in longer or total < longer[mixed][0]:
                        longer[mixed] = total, (*path, Round(start, query, diffusion, end))
        paths = {path[-1].end: (gates, path) for gates, path in longer.values()}
    return list(min(paths.values(), key=lambda entry: entry[0])[1])


def closed_rounds(shape: Shape, count: int, any_angle: bool) -> list[Round]:
    """Return `count` equal rounds without a diffusion, whose flip leaves each wire as it was."""
    frame = identity(shape.size)
    phases = state_phases(shape.size, state=0, angle=math.pi)  # any state takes the same CX gates
    flip = parity_table(phases, shape.size, any_angle)
    _, query = find_networks(shape, flip, [frame], Goal("closed"), _BEAM)[0]
    return [Round(frame, query, (), frame)] * count
