"""The beam search of the factoring method, for toggles under which an XOR of cubes becomes cheap.

In go cubes and prices, and out come trees of toggles. Each node of a tree makes a toggle `t ^= g`,
flips the sign for some cubes, runs its children, and undoes the toggle. For abcd ⊕ abef with a
clean wire t, the best tree has the one toggle t ^= a·b, with the cubes tcd and tef inside it.

A *state* is a tree under construction, with one current node. Its *active* cubes are those at the
current node, which can still be changed. The others are *placed* at some node: either for good, or
*waiting* outside a toggle that would have split them, until that toggle is undone. A *move* undoes
some toggles, going up the tree, and then enters a new one. The *beam* is the list of states that
are kept. `search` repeats these steps until they bring no more gain:

1. `_expand` lists and scores the moves of every state in the beam.
2. The best moves that lead to different states are picked.
3. `_advance` makes those moves, which gives the next beam.

Every state is a complete circuit, and the cheapest ones seen are returned, by way of `_tree`.

Numba compiles the inner loops, so all data are arrays of integers, indexed by the constants in
capitals. `states.py` defines them for a state and for the table of prices, and `toggles.py` for a
move. The row `HEAD` of a state holds its counters, such as the current node `AT` and the cost
`TOTAL`. A cube is packed into one integer, as in `esop/exorlink.py`.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from groverkit.support.jit import Ints, draw, generator, kernel, lowest, mix
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.tables.esop.exorlink import (
    WIRES,
    pack,
    price,
    relink,
    unpack,
)
from groverkit.synthesis.tables.esop.toggle_tree import Prices, Toggle, ToggleTree
from groverkit.synthesis.tables.factoring.states import (
    ACTIVE,
    AT,
    CLOSED,
    CONTROL,
    CUBE,
    FILLED,
    FIRST_CLEAN,
    HEAD,
    HOPE,
    LAST,
    LIMITS,
    NODES,
    NUM_ACTIVE,
    NUM_PLACED,
    PAID,
    PARENT,
    PLACED,
    ROWS,
    TARGET,
    TOTAL,
    copy_state,
    place,
    through,
    undo,
)
from groverkit.synthesis.tables.factoring.toggles import (
    COLUMNS,
    KEY,
    MOVE_CONTROL,
    MOVE_FACTOR,
    MOVE_TARGET,
    ORIGIN,
    SCORE,
    SEEN,
    UNDOS,
    list_toggles,
)

_PATIENCE = 4  # rounds without gain that end a search
_MOVES = 768  # at most this many moves of one state are tried
_SPARE = 6  # moves picked for each place in the beam, since many lead to the same state
_NEAR_UNDOS = 3  # a move undoes fewer toggles than this, or else all of them
_HEADROOM = 8  # free columns that a state needs in order to be expanded


def search(
    cubes: Sequence[Cube], prices: Prices, width: int, hope: int, seed: int, keep: int
) -> list[ToggleTree]:
    """Return up to `keep` of the cheapest trees found for the XOR of `cubes`.

    `width` is the number of states kept after each move, and `seed` fixes the random choices. When
    states are ranked, a cube that later toggles may still make cheaper counts for only `hope`
    sixteenths of its cost.
    """
    room = 2 * len(cubes) + 24  # the columns of a state, which limit its cubes and nodes
    limits = [prices.first_clean, prices.clean, hope]
    rows = (prices.cube, prices.toggle, prices.rebate, limits)  # padded below to equal lengths
    table = np.array([[*row, *[0] * (WIRES + 2 - len(row))] for row in rows], np.int64)
    # The first state is the root alone, with all cubes active.
    beam = np.zeros((1, ROWS, room), np.int64)
    beam[0, ACTIVE, : len(cubes)] = [pack(cube) for cube in cubes]
    beam[0, HEAD, NUM_ACTIVE] = len(cubes)
    beam[0, HEAD, TOTAL] = sum(prices.cube[cube.degree] for cube in cubes)
    # Kernels allocate nothing, so their scratch space is made here.
    scratch_state, lists = np.zeros((ROWS, room), np.int64), np.zeros((2, room), np.int64)
    moves = np.empty((width * _MOVES, COLUMNS), np.int64)
    seen, rng = np.zeros(SEEN, np.int64), generator(seed)
    best, rounds_without_gain = beam, 0
    while len(beam) and rounds_without_gain < _PATIENCE:
        count = _expand(beam, table, scratch_state, lists, seen, moves, rng)
        picks = moves[lowest(moves[:count, SCORE], _SPARE * width)]
        # Moves with equal keys are taken to lead to the same state, so only the best of them stays.
        _, first_of_each = np.unique(picks[:, KEY], return_index=True)
        picks = picks[np.sort(first_of_each)[:width]]
        parents, beam = beam, np.empty((len(picks), ROWS, room), np.int64)
        _advance(parents, picks, table, lists, beam, rng)
        record = best[0, HEAD, TOTAL]
        pool = np.concatenate([best, beam[lowest(beam[:, HEAD, TOTAL], keep)]])
        best = pool[lowest(pool[:, HEAD, TOTAL], keep)]
        rounds_without_gain = 0 if best[0, HEAD, TOTAL] < record else rounds_without_gain + 1
    return [_tree(state) for state in best]


def _tree(state: Ints) -> ToggleTree:
    """Return the tree of a state, with the active cubes left at the current node."""
    head, active, placed, placed_at, target, control, parent = state.tolist()
    nodes = range(1, head[NODES] + 1)
    cubes = [(head[AT], unpack(word)) for word in active[: head[NUM_ACTIVE]]]
    cubes += [(placed_at[i], unpack(placed[i])) for i in range(head[NUM_PLACED])]
    # A state holds each target as a mask with one bit, and a `Toggle` as the number of a wire.
    toggles = (Toggle(parent[k], target[k].bit_length() - 1, unpack(control[k])) for k in nodes)
    return ToggleTree(tuple(toggles), tuple(cubes), head[TOTAL])


@kernel
def _expand(
    beam: Ints, table: Ints, state: Ints, lists: Ints, seen: Ints, moves: Ints, rng: Ints
) -> int:
    """Write the moves of every state in `beam` to `moves`, with scores, and return their number.

    `table` is the table of prices, and `rng` is the state of the random number generator. `seen`
    is the hash table of `list_toggles`. `state` and `lists` are scratch space.
    """
    count, costs, head = 0, table[CUBE], state[HEAD]
    for index in range(len(beam)):
        copy_state(beam[index], state)
        end, undos = count + _MOVES, 0
        if max(2 * head[NODES], head[NUM_ACTIVE] + head[NUM_PLACED]) + _HEADROOM > state.shape[1]:
            continue
        while True:  # from the current node up to the root, which is node 0
            if undos < _NEAR_UNDOS or not head[AT]:
                # A new random salt changes all hashes, which is as good as emptying `seen`.
                first, salt = count, draw(rng, 1 << 30) << 31
                count = list_toggles(
                    state, table, moves, count, min(end, count + _MOVES // 2), seen, salt, rng
                )
                waiting_above = price(state[PLACED], head[NUM_PLACED], costs) - head[CLOSED]
                for m in range(first, count):
                    # lists[0] gets the cubes inside the toggle, and lists[1] those that wait.
                    inside, waiting, paid = through(
                        state,
                        moves[m, MOVE_TARGET],
                        moves[m, MOVE_CONTROL],
                        moves[m, MOVE_FACTOR],
                        table,
                        lists,
                    )
                    # The gates that no later move can save, and those that one still might
                    fixed = head[PAID] + head[CLOSED] + paid
                    hopeful = (
                        waiting_above
                        + price(lists[0], inside, costs)
                        + price(lists[1], waiting, costs)
                    )
                    # A hash of both costs and of the cubes inside, in whatever order
                    key = fixed + (hopeful << 20)
                    for i in range(inside):
                        key += mix(lists[0, i]) >> 8
                    # The score is in sixteenths of a gate, with a small penalty for each cube that
                    # has to wait. Random noise of up to a quarter of a gate then breaks ties.
                    score = 16 * fixed + table[LIMITS, HOPE] * hopeful + 2 * waiting
                    moves[m, SCORE], moves[m, KEY] = 8 * score + (mix(key + salt) & 31), key
                    moves[m, ORIGIN], moves[m, UNDOS] = index, undos
            if not head[AT]:
                break
            undo(state, table)
            undos += 1
    return count


@kernel
def _advance(parents: Ints, picks: Ints, table: Ints, lists: Ints, beam: Ints, rng: Ints) -> None:
    """Apply the moves in `picks` to states in `parents`, and write the new states into `beam`.

    The active cubes of each new state are then rewritten by random exorlinks (`relink`), which
    replace two cubes by others with the same XOR. Each is kept if it adds neither cubes nor cost.
    The other arguments are as for `_expand`.
    """
    costs = table[CUBE]
    for k in range(len(picks)):
        state, target, control = beam[k], picks[k, MOVE_TARGET], picks[k, MOVE_CONTROL]
        head = state[HEAD]
        copy_state(parents[picks[k, ORIGIN]], state)
        for _ in range(picks[k, UNDOS]):
            undo(state, table)
        size, waiting, paid = through(state, target, control, picks[k, MOVE_FACTOR], table, lists)
        for i in range(waiting):
            place(state, lists[1, i])
        # Count one more clean wire as in use, if the target is the next free one.
        head[FILLED] += target >> (table[LIMITS, FIRST_CLEAN] + head[FILLED]) != 0
        node = head[NODES] + 1
        state[TARGET, node], state[CONTROL, node], state[PARENT, node] = target, control, head[AT]
        head[NODES], head[AT], head[LAST] = node, node, 0
        head[PAID] += paid
        cost = price(lists[0], size, costs)
        for _ in range(2 * size):
            # The new number of cubes, or -1. The two cubes may differ in up to 2 or 3 variables.
            linked = relink(lists[0], size, lists[1], 2 + draw(rng, 2), rng)
            if 0 <= linked <= size and price(lists[1], linked, costs) <= cost:
                size, cost = linked, price(lists[1], linked, costs)
                for i in range(size):
                    lists[0, i] = lists[1, i]
        for i in range(size):
            state[ACTIVE, i] = lists[0, i]
        head[NUM_ACTIVE] = size
        head[TOTAL] = head[PAID] + cost + price(state[PLACED], head[NUM_PLACED], costs)
