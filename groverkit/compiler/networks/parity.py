"""Beam search for parity networks on a shape's own couplers.

In: a shape, the parities that need a phase, and frames to start from. Out: the shortest networks
found. A parity network is a circuit of CX gates in which each of those parities appears on a wire,
where it can take its phase (Amy, Azimzadeh and Mosca, arXiv:1712.01859). The search sees only which
parities occur, never their angles. A state is the table of the parities still to visit, written in
terms of the wires as they are now. It is ranked by the gates that gathering each would take.

A doubly controlled Z has a phase on all seven parities of three wires. On a line, that takes five
gates if the wires may end in any frame:

>>> table = parity_table(dict.fromkeys(range(1, 8), math.pi / 4), 3, any_angle=False)
>>> line = Shape(3, ((0, 1), (1, 2)))
>>> start, network = find_networks(line, table, [identity(3)], Goal("open"), width=50)[0]
>>> len(network)
5

A *shape* is the graph of couplers among the wires. A parity, or a set of wires, is a bit mask. A
*frame* lists the parity that each wire holds. To *gather* a set of wires is to bring their XOR onto
one wire by CX gates. Callers make a `parity_table` of their phases, give it to `find_networks` with
a `Goal` for the last frame, and write the gates with `append_network`.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from groverkit.compiler.networks.frames import Frame, after, identity, inverse, parities
from groverkit.compiler.networks.shapes import Shape, gather_costs, mask_of

NEEDED, DIRECT = 1, 2  # a DIRECT parity of two coupled wires can also be turned by one gate
_FINALISTS = 12  # equally short networks that are returned
# In a state's score: a parity still to visit, by the gates that gather it; and a gate to the goal.
_PARITY_COST = [0, *(round(16 + 14 * math.log2(gates)) for gates in range(1, 64))]
_GOAL_COST = 6
# A state's rank is its score times the first number, plus a tie-break that stays below it.
_SCORE_UNIT, _MOST_EXTRA_DEPTH = 4096, 1000
_CANDIDATES = 6  # children that are looked at for each one kept, since many are duplicates


class NetworkGate(NamedTuple):
    """A CX, or with `direct` a ZZ rotation that leaves both wires as they are."""

    control: int
    target: int
    direct: bool


Network = tuple[NetworkGate, ...]


@dataclass(frozen=True)
class Goal:
    """Where a network must end.

    "open": anywhere. "closed": in the frame where it began. "output": with the last variable alone
    on one of `wires`. "isolated": with the last variable in the parity of only one wire.
    "apart": both of these.
    """

    kind: Literal["open", "closed", "output", "isolated", "apart"]
    wires: tuple[int, ...] = ()

    def watched(self, frame: Frame) -> tuple[int, ...]:
        """Return the masks of wires from which the search tells how far `frame` is from the goal.

        For "closed", there is one for each wire, and each must return to that wire alone. For
        "output", the mask has the wires whose XOR is the last variable. For "isolated", it has the
        wires whose parity includes that variable. "apart" watches both of these, and "open" watches
        nothing.
        """
        if self.kind in ("isolated", "apart"):
            holders = mask_of(i for i, wire in enumerate(frame) if wire >> len(frame) - 1)
            return (holders,) if self.kind == "isolated" else (holders, inverse(frame)[-1])
        if self.kind == "output":
            return inverse(frame)[-1:]
        return identity(len(frame)) if self.kind == "closed" else ()

    def costs(self, shape: Shape) -> list[NDArray[np.int64]]:
        """Return, for each watched set, about how many gates any value of it is from the goal."""
        gather, sets = gather_costs(shape).astype(np.int64), np.arange(1 << shape.size)
        # onto[w] is the cost of gathering each set onto wire w: one more gate if w is not in it.
        onto = [gather[sets | 1 << w] + (~sets >> w & 1) for w in range(shape.size)]
        if self.kind in ("output", "apart"):
            alone = np.min([onto[wire] for wire in self.wires], axis=0)
            return [alone] if self.kind == "output" else [gather, alone]
        return {"open": [], "closed": onto, "isolated": [gather]}[self.kind]


def cx_gates(network: Network) -> list[tuple[int, int]]:
    """Return the control and target of each CX. Direct gates leave the frame as it is."""
    return [(move.control, move.target) for move in network if not move.direct]


def parity_table(phases: Mapping[int, float], size: int, any_angle: bool) -> NDArray[np.int8]:
    """Return NEEDED, DIRECT or 0 for each parity of `size` variables, indexed by its mask.

    `phases` gives the angle of each parity that takes a phase, and all others get 0. A parity is
    DIRECT if one two-qubit gate can apply its angle. That is so for an odd multiple of π/2, and for
    every angle if the device has a ZZ rotation, which `any_angle` says.
    """
    table = np.zeros(1 << size, np.int8)
    for parity, angle in phases.items():
        table[parity] = DIRECT if any_angle or _is_quarter_turn(angle) else NEEDED
    return table


def seen_from(table: NDArray[np.int8], frames: Sequence[Frame]) -> NDArray[np.int8]:
    """Return `table` once for each frame, indexed by sets of that frame's wires."""
    return table[parities(frames)]


def parity_costs(shape: Shape) -> NDArray[np.float64]:
    """Return what a parity still to be visited adds to a state's score. All are whole numbers."""
    return np.array(_PARITY_COST, np.float64)[gather_costs(shape)]


def find_networks(
    shape: Shape, table: NDArray[np.int8], frames: Sequence[Frame], goal: Goal, width: int
) -> list[tuple[Frame, Network]]:
    """Return the shortest networks found on `shape`, each with the frame that it starts from.

    A network starts from one of `frames`, visits every parity in `table` (see `parity_table`), and
    ends as `goal` asks. `width` is the number of states that the search keeps after each gate. The
    list is empty if no network is found.
    """
    # Frames that pose the same problem in terms of their own wires are searched only once.
    starts: dict[tuple[bytes, tuple[int, ...]], Frame] = {}
    for frame, row in zip(frames, seen_from(table, frames)):
        starts.setdefault((row.tobytes(), goal.watched(frame)), frame)
    distinct = list(starts.values())
    return [(distinct[i], network) for i, network in _search(shape, tuple(starts), goal, width)]


@lru_cache(maxsize=2048)
def _search(
    shape: Shape, starts: tuple[tuple[bytes, tuple[int, ...]], ...], goal: Goal, width: int
) -> list[tuple[int, Network]]:
    """Run the beam search, and return the shortest networks, each with the index of its start.

    A start is the bytes of a parity table indexed by sets of wires, and the masks of
    `Goal.watched`. Each round adds one gate, a *move*, to every state, and keeps the `width` best
    children that have not been seen before. The search ends at the first child with the score 0.

    `left` has a row for each state and a column for each set of wires, which is non-zero if that
    set's XOR is still to be visited. A move only permutes the columns and clears one. So two matrix
    products score and hash all moves of all states at once.
    """
    sets, singles = np.arange(1 << shape.size), 1 << np.arange(shape.size)
    left = np.array([np.frombuffer(row, np.int8) for row, _ in starts])
    left[:, singles] = 0  # a parity that is on a wire already needs no gate
    watched = np.array([sets_ for _, sets_ in starts], np.intp)
    goal_costs, cost = goal.costs(shape), parity_costs(shape)
    done = ~left.any(axis=1) & (sum(f[w] for f, w in zip(goal_costs, watched.T)) == 0)
    if done.any():
        return [(int(i), ()) for i in np.flatnonzero(done)[:_FINALISTS]]

    moves = [NetworkGate(*way, False) for edge in shape.edges for way in (edge, edge[::-1])]
    moves += [NetworkGate(*edge, True) for edge in shape.edges if (left == DIRECT).any()]
    control, target, direct = (np.array(column) for column in zip(*moves))
    # image[m, s] is the set of wires that has, after move m, the XOR that the set s had before:
    # after a CX, a set with the target has the control toggled. The set of the wires that contain a
    # given variable changes the other way round, as in `holder_image`.
    image = sets ^ ((sets >> target[:, None] & 1) << control[:, None]) * ~direct[:, None]
    holder_image = sets ^ ((sets >> control[:, None] & 1) << target[:, None]) * ~direct[:, None]
    watches_holders = goal.kind in ("isolated", "apart")
    watched_images = np.array(
        [holder_image if watches_holders and not i else image for i in range(len(goal_costs) or 1)]
    )
    # A move visits the XOR of its two wires. stays[m, s] says that the set s is left to visit.
    pair = 1 << control | 1 << target
    stays = (cost[image] > 0) & (sets != pair[:, None])
    # Whole numbers below 2^53 keep these products exact, and so alike on every machine.
    # A state's hash is a sum of these random numbers.
    salt = np.random.RandomState(0).randint(
        1 << 36, size=(1 + len(goal_costs), len(sets)), dtype=np.int64
    )
    scoring, hashing = (cost[image] * stays).T, (salt[0][image] * stays).T.astype(np.float64)

    depth = np.zeros((len(left), shape.size), np.int64)  # each state's layers of gates on each wire
    visited: set[float] = set()
    # For each round, the parent and the move of each state that was kept.
    history: list[tuple[NDArray[np.intp], NDArray[np.intp]]] = []
    # Give up after a generous number of gates: some for each parity, and more to reach the goal.
    for _ in range(3 * int(np.count_nonzero(left[0])) + 4 * shape.size**2):
        # Both have a row for each state and a column for each move.
        score, key = (left > 0) @ scoring, left @ hashing
        for i, column in enumerate(watched.T):
            moved = watched_images[i][:, column].T
            score += _GOAL_COST * goal_costs[i][moved]
            key += salt[i + 1][moved]
        score[direct & (left[:, pair] != DIRECT)] = np.inf
        layer = np.maximum(depth[:, control], depth[:, target]) + 1
        deepest = np.maximum(layer, depth.max(axis=1)[:, None])
        # Among equals, a shallow circuit waits less and a direct gate turns less than a CX.
        extra_depth = np.minimum(deepest - deepest.min(), _MOST_EXTRA_DEPTH)
        rank = (score * _SCORE_UNIT + extra_depth * 2 + ~direct).ravel()
        order = np.argsort(rank, kind="stable")[: _CANDIDATES * width]
        order = order[np.isfinite(rank[order])]
        if len(order) and score.flat[order[0]] == 0:
            ends = order[score.flat[order] == 0][:_FINALISTS]
            return [_traced(history, moves, *divmod(int(end), len(moves))) for end in ends]
        chosen = []
        for position, state in zip(order.tolist(), key.flat[order].tolist()):
            if state not in visited:
                visited.add(state)
                chosen.append(position)
                if len(chosen) == width:
                    break
        if not chosen:
            break
        # Only the chosen children are really made.
        parent, move = np.divmod(np.array(chosen), len(moves))
        history.append((parent, move))
        left = np.take_along_axis(left[parent] * stays[move], image[move], axis=1)
        watched = watched_images[np.arange(len(goal_costs)), move[:, None], watched[parent]]
        depth, rows = depth[parent], np.arange(len(parent))
        depth[rows, control[move]] = depth[rows, target[move]] = layer[parent, move]
    return []


def _traced(
    history: list[tuple[NDArray[np.intp], NDArray[np.intp]]],
    moves: list[NetworkGate],
    state: int,
    last: int,
) -> tuple[int, Network]:
    """Follow `history` back from a `state` and its `last` move; return its start and network."""
    path = [moves[last]]
    for parent, move in reversed(history):
        path.append(moves[move[state]])
        state = int(parent[state])
    return state, tuple(reversed(path))


def append_network(
    circuit: QuantumCircuit,
    qubits: Sequence[int],
    frame: Frame,
    network: Network,
    phases: Mapping[int, float],
) -> Frame:
    """Append a network with its phases, wire i on `qubits[i]`, and return the frame after it.

    The wires start in `frame`. Each parity gets its angle from `phases` when it first appears.
    """
    left = dict(phases)
    for wire, parity in enumerate(frame):
        if parity in left:
            circuit.rz(left.pop(parity), qubits[wire])
    for control, target, direct in network:
        angle = left.pop(frame[control] ^ frame[target], 0.0)
        pair = qubits[control], qubits[target]
        if not direct:
            circuit.cx(*pair)
            frame = after(frame, [(control, target)])
            if angle:
                circuit.rz(angle, pair[1])
        elif _is_quarter_turn(angle):
            # Up to a global phase, a ZZ rotation by a quarter turn is a CZ and an RZ on each wire.
            circuit.cz(*pair)
            circuit.rz(angle, pair)
        elif angle:
            circuit.rzz(math.remainder(angle, 2 * math.pi), *pair)
    if left:
        raise AssertionError(f"The parity network misses the parities {sorted(left)}.")
    return frame


def _is_quarter_turn(angle: float) -> bool:
    return abs(math.cos(angle)) < 1e-12
