"""Beam search for Clifford gates on the couplers that bring each rotation onto one qubit.

In: the axes of some rotations, in order, and the gates that the couplers allow. Out: a sequence of
those gates, during which each axis is at some time on a single wire, where its rotation is a
one-qubit gate. Nothing is ever undone: the rotations to come are seen through the gates so far, as
in Martiel and Goubault de Brugière (arXiv:2012.09663).

The search keeps the best few states, and tries on each the gates that make a coming axis cheaper to
gather. A state is ranked by the rotations done and by that cost for the next ones. All scores are
whole numbers, so the result is the same on any machine.

A rotation about Z on all three wires of a line takes two gates:

>>> from groverkit.compiler.networks.frames import identity
>>> Beam([Pauli(0, 0b111)], 3).run(Shape(3, ((0, 1), (1, 2))), identity(3), beam=4, limit=10)
[LinkMove(a=0, axis_a=2, b=1, axis_b=1), LinkMove(a=1, axis_a=2, b=2, axis_b=1)]

An *axis* is a Pauli string: a product of X, Y and Z on some qubits. To *gather* it is to bring it
onto one wire, and `gather_costs` estimates the gates for that from the wires that it is on. A
`LinkMove` is a CZ about any two axes, numbered X = 1, Z = 2 and Y = 3, so both moves above are CX.
The first takes ZZZ to IZZ, and the second takes that to IIZ (`_linked` has the rule).

A state does not store all the axes. It stores a *tableau*: the strings that X and Z of each logical
qubit have become under the gates so far. Any axis is a product of some of those. A state's *view*
holds these products for the next few rotations. Two rotations may change places only if their axes
commute, so a rotation is *ready* once no earlier one that anticommutes with it is left to do.

The score of a state, of which less is better, is

    the sum over its view of (weight * cost of gathering the axis) - a reward * rotations done.

The weights fade with each later rotation, and are higher for those that are ready.

The methods `mirrors` and `pauli_rotations` call `Beam.run`. It repeats the kernel `_step`, which
adds one gate to each state and lets `_settle` tick off the rotations that have become possible.
`pauli_replay.py` then writes the circuit.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from groverkit.compiler.networks.frames import Frame, inverse
from groverkit.compiler.networks.shapes import Shape, gather_costs
from groverkit.compiler.routing.pauli_replay import LinkMove, link_moves
from groverkit.compiler.routing.paulis import Pauli
from groverkit.logic.bits import transposed
from groverkit.support.jit import Ints, helper, kernel

WINDOW = 60  # rotations that may be done out of turn
_SEEN = 40  # rotations that a score counts
# A Pauli string is packed as x | z << 32. The mask x has the wires with X or Y, and z those with Z
# or Y. So `(row | row >> 32) & _LOW` is its *support*, the mask of the wires that it acts on.
_LOW = (1 << 32) - 1
_CHILDREN = 3  # made and scored exactly, for each state that the beam keeps

# A state is one row of integers, since a kernel can hold no objects. Its fields are:
_BASE = 0  # the first rotation that is not done
_DONE = 1  # a mask of the rotations that are done, bit 0 for the rotation _BASE
_STALL = 2  # the steps since a rotation was last done
_COUNT = 3  # the rows of its view that are in use
_FINISHED = 4  # the number of rotations done
_HASH = 5  # the same for states whose coming axes lie on the same wires
_TABLEAU = 6  # from here on: X of each logical qubit as a packed string on the wires, then each Z
# A state's view has a row for each coming rotation: its packed axis, its weight, and whether it is
# ready. One further row holds the state's score, in its first column.
_AXIS, _WEIGHT, _READY = 0, 1, 2
_SCORE_ROW = _SEEN
# The hash of a state is a polynomial in its view's supports, joined to its count of rotations done.
_HASH_FACTOR, _HASH_MODULUS, _HASH_COUNTS = 1_000_003, 1_099_511_627_689, 65_536

_GATE_WEIGHT = 16  # of each gate that gathering an axis takes
_READY_WEIGHT, _WAITING_WEIGHT = 24, 16  # of a rotation that is ready, and of one that is not
_NEXT_WEIGHT, _FADING = 256, 0.8  # of the next rotation; less for later ones
_DONE_WEIGHT = 6 * _GATE_WEIGHT * _WAITING_WEIGHT * _NEXT_WEIGHT  # as much as six such gates
_WEIGHTS = np.array([round(_NEXT_WEIGHT * _FADING**j) + 1 for j in range(_SEEN)])
_COMPLETE = 1 << 50  # puts a state that has done every rotation before all others


@helper
def _linked(row: int, a: int, axis_a: int, b: int, axis_b: int) -> int:
    """Return the packed Pauli string `row` as it is after a `LinkMove`, without its sign.

    A CZ takes X on one wire to X there and Z on the other, and leaves Z alone. About other axes the
    rule is the same: if the string anticommutes with the move's axis on one wire (`on_a`, `on_b`),
    it is multiplied by the move's axis on the other wire (`kick_b`, `kick_a`).

    Bit 0 of an axis's number is its x, and bit 1 its z. Two Paulis (x, z) and (x', z') anticommute
    if xz' XOR zx' is 1. Without signs, the product of two packed strings is their XOR.
    """
    on_a = ((row >> a & axis_a >> 1) ^ (row >> a + 32 & axis_a)) & 1
    on_b = ((row >> b & axis_b >> 1) ^ (row >> b + 32 & axis_b)) & 1
    kick_a = (axis_a & 1) << a | (axis_a >> 1) << a + 32
    kick_b = (axis_b & 1) << b | (axis_b >> 1) << b + 32
    return row ^ on_a * kick_b ^ on_b * kick_a


@kernel
def _settle(
    state: Ints,
    view: Ints,
    factors: Ints,
    blocks: Ints,
    real: int,
    costs: NDArray[np.int16],
    weights: Ints,
) -> None:
    """Mark as done each rotation that is on one wire and need not wait, and score the state.

    The coming rotations and the score are written to `view`. The other arguments are the same for
    all states:

    - `factors[i]` lists the rows of the tableau whose product is axis i, and ends at -1.
    - `blocks[i]` has bit k set if rotation i + k must wait for rotation i.
    - `real` is the number of rotations to do. Any axes after those only count in the score.
    - `costs[support]` is the cost of gathering an axis on those wires, which is 0 for one wire.
    - `weights[i]` says how much the i-th coming rotation counts in the score.
    """
    base, done, blocked, seen, score, digest, j = state[_BASE], state[_DONE], 0, 0, 0, 0, 0
    state[_STALL] += 1
    # Go through the rotations from `base` on. Bit j of `blocked` says that rotation base + j must
    # wait for an earlier one, and `seen` counts the rows of the view that have been written.
    while j < WINDOW and base + j < len(blocks) and seen < _SEEN:
        if not done >> j & 1:
            # Multiply rows of the tableau, to get the axis as it lies on the wires now.
            row, k = 0, 0
            while factors[base + j, k] >= 0:
                row ^= state[_TABLEAU + factors[base + j, k]]
                k += 1
            support = (row | row >> 32) & _LOW
            ready = not blocked >> j & 1 and base + j < real
            if ready and costs[support] == 0:
                done |= 1 << j
                state[_STALL] = 0
                state[_FINISHED] += 1
            else:
                weight = weights[seen] * (_READY_WEIGHT if ready else _WAITING_WEIGHT)
                view[seen, _AXIS], view[seen, _WEIGHT], view[seen, _READY] = row, weight, ready
                score += weight * costs[support]
                digest = (digest * _HASH_FACTOR + support) % _HASH_MODULUS
                blocked |= blocks[base + j] << j
                seen += 1
        # Slide the window past a first rotation that is done.
        if j == 0 and done & 1:
            base, done, blocked = base + 1, done >> 1, 0
        else:
            j += 1
    state[_BASE], state[_DONE], state[_COUNT] = base, done, seen
    state[_HASH] = digest * _HASH_COUNTS + state[_FINISHED] % _HASH_COUNTS
    view[_SCORE_ROW, 0] = score - _DONE_WEIGHT * state[_FINISHED]


@helper
def _keep(keys: Ints, items: Ints, size: int, key: int, item: int) -> int:
    """Insert `key` and `item` into two parallel arrays sorted by key, and return the new size.

    The first `size` entries are in use. If `keys` is full, the entry with the largest key is
    dropped, which may be the new one.
    """
    if size == len(keys):
        if key >= keys[size - 1]:
            return size
        size -= 1
    i = size
    while i and keys[i - 1] > key:
        keys[i], items[i] = keys[i - 1], items[i - 1]
        i -= 1
    keys[i], items[i] = key, item
    return size + 1


@kernel
def _step(
    states: Ints,
    views: Ints,
    alive: Ints,
    new_states: Ints,
    new_views: Ints,
    picks: Ints,
    moves: Ints,
    factors: Ints,
    blocks: Ints,
    real: int,
    costs: NDArray[np.int16],
    weights: Ints,
    keys: Ints,
    survivors: Ints,
) -> int:
    """Extend the living states by one gate, and return how many `survivors` there are.

    `alive` has the indices of the parents in `states` and `views`. First each of the `moves` is
    scored from the parent's view alone, and `picks` gets the best, each as parent * len(moves) +
    move. Only those children are made, in `new_states` and `new_views`, and settled. `survivors`
    gets the indices of the best distinct ones, in order. `keys` is scratch space, and the other
    arguments are those of `_settle`.
    """
    # First estimate each child's score, as its parent's plus the change in the parent's view.
    size, patience = 0, (states.shape[1] - _TABLEAU) // 2  # picks so far, and the number of wires
    for s in alive:
        view, count = views[s], states[s, _COUNT]
        # A move must help some coming rotation. After more steps without progress than there are
        # wires, it must help the first one, so that the search cannot wander.
        stuck = states[s, _STALL] > patience
        for m in range(len(moves)):
            a, axis_a, b, axis_b = moves[m, 0], moves[m, 1], moves[m, 2], moves[m, 3]
            # The two wires, in both the x half and the z half of a packed string.
            touched = (1 << a | 1 << b) * (1 + (1 << 32))
            score, helps = view[_SCORE_ROW, 0], False
            for j in range(count):
                old = view[j, _AXIS]
                if old & touched:
                    new = _linked(old, a, axis_a, b, axis_b)
                    cost = costs[(new | new >> 32) & _LOW]
                    change = cost - costs[(old | old >> 32) & _LOW]
                    score += view[j, _WEIGHT] * change
                    # A rotation that this move makes possible earns half its reward in advance.
                    if view[j, _READY] and cost == 0:
                        score -= _DONE_WEIGHT // 2
                    helps = helps or (change < 0 and (j == 0 or not stuck))
            if helps:
                size = _keep(keys, picks, size, score, s * len(moves) + m)
    # Then make each picked child, by applying its move to the parent's tableau.
    kept = 0
    for i in range(size):
        s, m = divmod(picks[i], len(moves))
        for k in range(states.shape[1]):
            value = states[s, k]
            if k >= _TABLEAU:
                value = _linked(value, moves[m, 0], moves[m, 1], moves[m, 2], moves[m, 3])
            new_states[i, k] = value
        _settle(new_states[i], new_views[i], factors, blocks, real, costs, weights)
        fresh = True  # whether no survivor so far has the same hash
        for k in range(kept):
            fresh = fresh and new_states[survivors[k], _HASH] != new_states[i, _HASH]
        if fresh:
            key = new_views[i, _SCORE_ROW, 0] - (new_states[i, _BASE] >= real) * _COMPLETE
            kept = _keep(keys[: len(survivors)], survivors, kept, key, i)
    return kept


def _packed(frame: Frame) -> list[int]:
    """Return the tableau of a frame: each variable's X, then each one's Z, as strings on the wires.

    Flipping a variable flips every wire whose XOR includes it, so its X is an X on all of those.
    Its Z gives a sign by its value, and so is a Z on the wires whose XOR is that variable.
    """
    return [*transposed(frame, len(frame)), *(wires << 32 for wires in inverse(frame))]


@lru_cache(maxsize=16)
def _tables(shape: Shape) -> tuple[list[LinkMove], Ints, NDArray[np.int16]]:
    """Return a shape's moves, the same as an array, and the cost of gathering each set of wires."""
    moves = link_moves(shape)
    return moves, np.array(moves, np.int64), _GATE_WEIGHT * gather_costs(shape).astype(np.int16)


class Beam:
    """The axes of some rotations on `width` logical qubits, as arrays for the search.

    The search must bring each of `axes` onto a single wire, and `real` is their number. The Pauli
    strings in `advice` are listed after them. These only count in the score, so that the search
    tends to end where they are cheap to gather.

    `blocks` has a mask for each axis, with bit k set if the axis k places later anticommutes with
    it and so must wait. `factors` lists, for each axis, the rows of a state's tableau whose product
    it is. The number -1 ends each such list.
    """

    def __init__(self, axes: Sequence[Pauli], width: int, advice: Sequence[Pauli] = ()) -> None:
        x, z = np.array([(p.x, p.z) for p in (*axes, *advice)], np.int64).reshape(-1, 2).T
        self.real, self.width = len(axes), width
        self.blocks = np.zeros(len(x), np.int64)
        # Two strings anticommute if they hold different Paulis on an odd number of shared qubits.
        for k in range(1, WINDOW):
            odd = np.bitwise_count(x[:-k] & z[k:] ^ z[:-k] & x[k:]) & 1
            self.blocks[:-k] |= odd.astype(np.int64) << k
        # Write each string as a row of bits, with a last 0, and list the places of its ones.
        present = (x | z << width)[:, None] >> np.arange(2 * width + 1) & 1
        order = np.argsort(-present, axis=1, kind="stable")
        self.factors = np.where(np.take_along_axis(present, order, axis=1), order, -1)

    def run(self, shape: Shape, frame: Frame, beam: int, limit: int) -> list[LinkMove] | None:
        """Return gates on the couplers of `shape` that bring each axis in turn onto one wire.

        `frame` says which XOR of logical qubits each wire holds at the start, and `beam` is the
        number of states kept after each gate. Return None if the search gets stuck, or needs more
        than `limit` gates.
        """
        named, moves, costs = _tables(shape)
        problem: tuple[Ints, Ints, int, NDArray[np.int16], Ints]
        problem = self.factors, self.blocks, self.real, costs, _WEIGHTS
        # There are two sets of states and views, which take turns as parents and as children.
        states = np.zeros((2, _CHILDREN * beam, _TABLEAU + 2 * self.width), np.int64)
        views = np.zeros((2, _CHILDREN * beam, _SEEN + 1, 3), np.int64)
        states[0, 0, _TABLEAU:] = _packed(frame)
        _settle(states[0, 0], views[0, 0], *problem)
        alive, keys = np.zeros(1, np.int64), np.zeros(_CHILDREN * beam, np.int64)
        history: list[Ints] = []
        parents, children, parent_views, child_views = states[0], states[1], views[0], views[1]
        # `alive` is sorted, so go on until its first state has done every rotation.
        while parents[alive[0], _BASE] < self.real:
            picks, survivors = np.empty(_CHILDREN * beam, np.int64), np.empty(beam, np.int64)
            arrays = (parents, parent_views, alive, children, child_views, picks, moves, *problem)
            kept = _step(*arrays, keys, survivors)
            alive = survivors[:kept]
            history.append(picks)
            parents, children = children, parents
            parent_views, child_views = child_views, parent_views
            if not len(alive) or len(history) > limit:
                return None
        # Follow the best finished state back through its parents.
        path, state = [], int(alive[0])
        for picks in reversed(history):
            state, move = divmod(int(picks[state]), len(moves))
            path.append(named[move])
        return path[::-1]
