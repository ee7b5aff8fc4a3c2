"""Beam search for the swaps and bridges that bring each link onto a coupler.

In: links, a shape of coupled wires, and the wire on which each qubit starts. Out: the moves, and
the gates that they add. A swap exchanges the qubits of two coupled wires. It takes three gates, but
one right after a link on its coupler, two if a qubit is still in |0>, and none if both are. A
bridge does a link across one wire between its qubits, and moves nothing.

The search keeps the best few states, and tries on each the moves that help its next links. After a
move, every link that is on a coupler and need not wait is done. A state is ranked by the gates
spent, the links done, and how far apart the qubits of the coming links are. All scores are whole
numbers, so the result is the same on any machine.

On a line of three wires, the second link below is between the two ends. A swap right after the
first link brings them together for one more gate:

>>> from qiskit import QuantumCircuit
>>> circuit = QuantumCircuit(3)
>>> _ = circuit.cx(0, 1), circuit.cx(2, 0)
>>> router = Router(Links.of([circuit], 3), clean=range(0))
>>> router.run(Shape(3, ((0, 1), (1, 2))), start=[0, 1, 2], beam=4, limit=10)
Routing(added=1, moves=[Swap(one=0, other=1)], start=[0, 1, 2], end=[1, 0, 2])

A *link* is a two-qubit gate, with the one-qubit gates around it (`links.py`). `methods/swaps.py`
calls `Router.run`. The kernel `_search` repeats `_step`, which makes each child state by `_move`
and then `_settle`. `swap_replay.py` turns the moves that were found into gates.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from groverkit.compiler.networks.shapes import Shape
from groverkit.compiler.routing.links import Links
from groverkit.support.jit import Ints, helper, kernel

WINDOW = 60  # links that may be done out of turn: one bit each in a 64-bit mask
_TRIED = 6  # links that a step may help
_PATIENCE = 12  # steps without a finished link, after which only the first link is helped

# A state is one row of integers, since a kernel can hold no objects. Its fields are:
_BASE = 0  # the first link that is not done
_DONE = 1  # a mask of the links that are done, bit 0 for the link _BASE
_SPENT = 2  # the gates added so far
_FINISHED = 3  # the number of links done
_STALL = 4  # the steps since a link was last done
_READY = 5  # a mask of the links that wait for no other
_RANK = 6  # lower is better
_HASH = 7  # the same for states that have done as many links and seat the qubits alike
_WIRES = 8  # three lists start here: each qubit's wire, each wire's qubit, each wire's last use
_USED, _CLEAN = -1, -2  # a wire's last use, unless that is the number of a link
_BRIDGE = -1  # in place of a move's first wire; its second is then the number of a link

_SWAP_GATES = 3  # and as many are added by a bridge
_GATE_WEIGHT = 256  # of an added gate, in the rank
_LINK_WEIGHT = 1000  # of a finished link
_DISTANCE_WEIGHT, _FADING = 400, 0.9  # of a step between the next link's qubits; less for later
_WEIGHTS = np.array([_LINK_WEIGHT, *(round(_DISTANCE_WEIGHT * _FADING**j) for j in range(WINDOW))])


class Swap(NamedTuple):
    """An exchange of the qubits on two coupled wires."""

    one: int
    other: int


class Bridge(NamedTuple):
    """The `link` of this number, done across the wire between its two qubits."""

    link: int


class Routing(NamedTuple):
    """The `moves`, the gates that they add, and each qubit's wire before and after them."""

    added: int
    moves: list[Swap | Bridge]
    start: list[int]
    end: list[int]


@helper
def _settle(state: Ints, pairs: Ints, blocks: Ints, distances: Ints, weights: Ints) -> None:
    """Mark as done each link that is on a coupler and need not wait, and rank the state.

    `pairs` and `blocks` are explained in `Router`. `distances` has the number of couplers between
    any two wires. `weights[0]` is the reward for a finished link, and the later entries weigh the
    distance between the qubits of each coming link.
    """
    size = len(distances)
    base, done, blocked, ready, seen, score, j = state[_BASE], state[_DONE], 0, 0, 0, 0, 0
    state[_STALL] += 1
    # Go through the links from `base` on. Bit j of `blocked` says that link base + j must wait for
    # an earlier one, and `seen` counts the links met so far that are not done.
    while j < WINDOW and base + j < len(blocks):
        if not done >> j & 1:
            a, b = state[_WIRES + pairs[base + j, 0]], state[_WIRES + pairs[base + j, 1]]
            if distances[a, b] == 1 and not blocked >> j & 1:
                done |= 1 << j
                state[_STALL] = 0
                state[_FINISHED] += 1
                state[_WIRES + 2 * size + a] = state[_WIRES + 2 * size + b] = base + j
            else:
                score += weights[1 + seen] * (distances[a, b] - 1)
                ready |= ~blocked & 1 << j
                blocked |= blocks[base + j] << j
                seen += 1
        # Slide the window past a first link that is done.
        if j == 0 and done & 1:
            base, done = base + 1, done >> 1
        else:
            j += 1
    digest = state[_FINISHED]
    for qubit in range(size):
        digest = (digest * 1_000_003 + state[_WIRES + qubit]) & 0xFFFFFFFFFFF
    state[_BASE], state[_DONE], state[_READY], state[_HASH] = base, done, ready, digest
    state[_RANK] = _GATE_WEIGHT * state[_SPENT] + score - weights[0] * state[_FINISHED]


@helper
def _move(state: Ints, a: int, b: int, pairs: Ints, distances: Ints) -> None:
    """Swap the wires `a` and `b`, or if `a` is `_BRIDGE` bridge the link `b`. Count the gates."""
    size = len(distances)
    # Where two of the state's lists begin: each wire's qubit, and each wire's last use.
    held, last = _WIRES + size, _WIRES + 2 * size
    if a == _BRIDGE:
        one, other = state[_WIRES + pairs[b, 0]], state[_WIRES + pairs[b, 1]]
        middle = 0
        while distances[one, middle] != 1 or distances[other, middle] != 1:
            middle += 1
        state[last + one] = state[last + other] = _USED
        # The minimum with _USED forgets a link's number, but keeps _CLEAN.
        state[last + middle] = min(state[last + middle], _USED)
        state[_DONE] |= 1 << b - state[_BASE]
        state[_SPENT] += _SWAP_GATES - (state[last + middle] == _CLEAN)
        state[_FINISHED] += 1
        state[_STALL] = 0
        return
    on_a, on_b = state[last + a], state[last + b]
    clean = (on_a == _CLEAN) + (on_b == _CLEAN)
    # A swap is free between two clean wires, and takes one gate if one link was the last use of
    # both.
    state[_SPENT] += 0 if clean == 2 else 1 if on_a == on_b >= 0 else _SWAP_GATES - clean
    state[last + a], state[last + b] = min(on_b, _USED), min(on_a, _USED)
    state[held + a], state[held + b] = state[held + b], state[held + a]
    state[_WIRES + state[held + a]], state[_WIRES + state[held + b]] = a, b


@kernel
def _step(
    states: Ints,
    alive: int,
    new: Ints,
    picks: Ints,
    near: Ints,
    pairs: Ints,
    blocks: Ints,
    distances: Ints,
    weights: Ints,
) -> int:
    """Extend the first `alive` of `states` by one move, and return how many children are kept.

    `new` gets the best children, and `picks` the parent and the move of each. The last row of `new`
    is scratch space. `near` has each wire's neighbours, and the other arguments are those of
    `_settle`. If `alive` is 0, the first state is only settled.
    """
    kept, child, degree = 0, new[-1], near.shape[1]
    if not alive:
        _settle(states[0], pairs, blocks, distances, weights)
    for s in range(alive):
        left = 1 if states[s, _STALL] > _PATIENCE else _TRIED
        for j in range(WINDOW):
            if not (left and states[s, _READY] >> j & 1):
                continue
            left -= 1
            link = states[s, _BASE] + j
            # Either end of the link swaps with one of its neighbours. The last option is a bridge.
            for option in range(2 * degree + 1):
                a = states[s, _WIRES + pairs[link, option & 1]]
                goal = states[s, _WIRES + pairs[link, ~option & 1]]
                if option == 2 * degree:
                    useful, a, b = distances[a, goal] == 2, _BRIDGE, link
                else:
                    b = near[a, option >> 1]
                    useful = distances[b, goal] < distances[a, goal]
                if not useful:
                    continue
                for k in range(len(child)):
                    child[k] = states[s, k]
                _move(child, a, b, pairs, distances)
                _settle(child, pairs, blocks, distances, weights)
                # The child competes with a kept one of the same hash, or else with the worst one.
                slot, same = 0, False
                for k in range(kept):
                    if new[k, _HASH] == child[_HASH]:
                        slot, same = k, True
                        break
                    slot = k if new[k, _RANK] > new[slot, _RANK] else slot
                if kept < len(picks) and not same:
                    slot, kept = kept, kept + 1
                elif new[slot, _RANK] <= child[_RANK]:
                    continue
                for k in range(len(child)):
                    new[slot, k] = child[k]
                picks[slot, 0], picks[slot, 1], picks[slot, 2] = s, a, b
    return kept


@kernel
def _search(
    states: Ints,
    history: Ints,
    near: Ints,
    pairs: Ints,
    blocks: Ints,
    distances: Ints,
    weights: Ints,
) -> tuple[int, int]:
    """Call `_step` until some state has done every link.

    `states` has two sets of states, which take turns as parents and as children. `history` gets the
    picks of each step. Return the number of steps and the index of the cheapest finished state, or
    the index -1 if `history` is full first.
    """
    alive = 0
    # Step -1 only settles the starting state.
    for step in range(-1, len(history)):
        now, new = states[max(step, 0) & 1], states[step + 1 & 1]
        alive = max(
            1, _step(now, alive, new, history[step], near, pairs, blocks, distances, weights)
        )
        best = -1
        for s in range(alive):
            if new[s, _BASE] == len(blocks) and (best < 0 or new[s, _SPENT] < new[best, _SPENT]):
                best = s
        if best >= 0:
            return step + 1, best
    return 0, -1


class Router:
    """The forward links as arrays for the search. `clean` qubits are |0> until their first link.

    `pairs` has each link's qubits, and `blocks` the mask of the later links that must wait for it.
    """

    def __init__(self, links: Links, clean: range) -> None:
        self.links, self.clean = links, clean
        self.pairs = np.array([link.qubits for link in links.forward], np.int64).reshape(-1, 2)
        self.blocks = links.blocking(WINDOW)

    def run(self, shape: Shape, start: list[int], beam: int, limit: int) -> Routing | None:
        """Return swaps and bridges that bring every forward link onto a coupler of `shape`.

        Qubit i starts on the wire `start[i]`, and `beam` is the number of states kept after each
        move. Return None if the search does not finish within about `limit` moves.
        """
        size = shape.size
        states = np.zeros((2, beam + 1, _WIRES + 3 * size), np.int64)
        wires, held, last = states[0, 0, _WIRES:].reshape(3, size)
        wires[:], held[start], last[:] = start, range(size), _USED
        last[wires[self.clean.start : self.clean.stop]] = _CLEAN
        history, (near, distances) = np.empty((limit + 1, beam, 3), np.int64), shape.arrays
        steps, state = _search(states, history, near, self.pairs, self.blocks, distances, _WEIGHTS)
        if state < 0:
            return None
        # Follow the finished state back through its parents.
        end, moves = states[steps & 1, state], list[Swap | Bridge]()
        for step in reversed(range(steps)):
            state, a, b = history[step, state].tolist()
            moves.append(Bridge(b) if a == _BRIDGE else Swap(a, b))
        return Routing(int(end[_SPENT]), moves[::-1], start, end[_WIRES:][:size].tolist())
