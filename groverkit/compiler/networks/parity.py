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

A state names each parity by the set of wires whose XOR it is. Say the wires 0, 1 and 2 hold a, b
and c, and a XOR b and b XOR c are still to visit. They are the sets {0, 1} and {1, 2}. A CX from
wire 0 to wire 1 puts a XOR b on wire 1. The first parity is then the set {1}, a single wire, so it
has been visited. The second has become {0, 1, 2}, since wire 0 is needed to cancel the a. In
general, a CX toggles its control in every set that has its target.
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

    Three kinds concern the last variable, since callers put there the one that is not diffused
    with the others: a Boolean oracle's output, or an ancilla that holds the AND of other inputs.
    The examples are frames of the variables a, b and y, of which y is the last.

    - "open": anywhere.
    - "closed": in the frame where it began.
    - "output": one of `wires` holds y alone, so that a diffusion can leave that wire out. Other
      wires may include y too, as in (a XOR y, b, y).
    - "isolated": only one wire includes y, though perhaps not alone, as in (a, b, a XOR y).
      Flipping that wire then flips y and no other variable.
    - "apart": both "output" and "isolated", as in (a XOR b, b, y).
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


class _Moves:
    """Every gate that the search may add, and tables of what each does to any set of wires.

    Below, m is the index of a move in `gates`, and s is a set of wires as a mask.

    - `control[m]`, `target[m]` and `direct[m]` are the gate's fields. `pair[m]` is the set of its
      two wires, whose XOR it visits.
    - `image[m, s]` is the set that has, after the move, the XOR that s had before. A move is its
      own inverse, so the same table also leads back.
    - `stays[m, s]` says that the parity s, if it was still to visit, is so after the move too.
    - `watched_image[i, m, s]` is like `image`, for the i-th of the masks of `Goal.watched`.

    A state's score and its hash are both sums over its parities. So `scoring[s, m]` and
    `hashing[s, m]` hold what the parity s adds to each after the move, and one matrix product gives
    the sums for all states and all moves. `watched_hashes[i, s]` is what a watched mask adds.
    """

    def __init__(self, shape: Shape, goal: Goal, num_watched: int, with_direct: bool) -> None:
        self.gates = [
            NetworkGate(*way, False) for edge in shape.edges for way in (edge, edge[::-1])
        ]
        if with_direct:
            self.gates += [NetworkGate(*edge, True) for edge in shape.edges]
        self.control, self.target, self.direct = (np.array(field) for field in zip(*self.gates))
        self.pair = 1 << self.control | 1 << self.target
        sets = np.arange(1 << shape.size)

        def toggled(wire: NDArray[np.int64], where: NDArray[np.int64]) -> NDArray[np.int64]:
            """Return [m, s]: s with `wire[m]` toggled, if m is a CX and s has `where[m]`."""
            change = (sets >> where[:, None] & 1) << wire[:, None]
            return np.asarray(sets ^ change * ~self.direct[:, None])

        self.image = toggled(self.control, where=self.target)
        images = [self.image] * max(num_watched, 1)  # at least one, to keep the array's three axes
        if goal.kind in ("isolated", "apart"):
            # The first watched mask is no XOR, but the wires whose parities hold the last variable.
            # A CX toggles the variable on its target if its control holds it.
            images[0] = toggled(self.target, where=self.control)
        self.watched_image = np.array(images)

        cost_after = parity_costs(shape)[self.image]  # 0 for a set of at most one wire
        self.stays = (cost_after > 0) & (sets != self.pair[:, None])
        self.scoring = (cost_after * self.stays).T
        # Each set has a random number for the hash. Sums of them are whole numbers below 2^53, so
        # the matrix products are exact in floats, and alike on every machine.
        randoms = np.random.RandomState(0).randint(
            1 << 36, size=(1 + num_watched, len(sets)), dtype=np.int64
        )
        self.hashing = (randoms[0][self.image] * self.stays).T.astype(np.float64)
        self.watched_hashes = randoms[1:]


@lru_cache(maxsize=2048)
def _search(
    shape: Shape, starts: tuple[tuple[bytes, tuple[int, ...]], ...], goal: Goal, width: int
) -> list[tuple[int, Network]]:
    """Run the beam search, and return the shortest networks, each with the index of its start.

    A start is the bytes of a parity table indexed by sets of wires, and the masks of
    `Goal.watched`. The states of the beam are the rows of three arrays:

    - `left[state, s]` is NEEDED or DIRECT if the XOR of the set of wires s is still to visit.
    - `watched[state]` has the masks that tell how far the state is from the goal.
    - `depth[state, wire]` counts the layers of gates on that wire so far.

    Each round adds one gate, a *move*. It scores every *child*, a state with one move added,
    without making it. Then it makes the `width` best that have not been seen before. The score is 0
    only if no parity is left and the goal is reached. The first round that finds a 0 is the last.
    """
    left = np.array([np.frombuffer(table, np.int8) for table, _ in starts])
    left[:, 1 << np.arange(shape.size)] = 0  # a parity that is on a wire already needs no gate
    watched = np.array([masks for _, masks in starts], np.intp)
    depth = np.zeros((len(left), shape.size), np.int64)
    goal_costs = goal.costs(shape)
    at_goal = sum(costs[masks] for costs, masks in zip(goal_costs, watched.T)) == 0
    if (done := ~left.any(axis=1) & at_goal).any():
        return [(int(i), ()) for i in np.flatnonzero(done)[:_FINALISTS]]

    moves = _Moves(shape, goal, len(goal_costs), with_direct=bool((left == DIRECT).any()))
    num_moves = len(moves.gates)
    seen: set[float] = set()  # the hashes of all states that were kept
    # For each round, the parent and the move of each state that was kept.
    history: list[tuple[NDArray[np.intp], NDArray[np.intp]]] = []
    # Give up after a generous number of gates: some for each parity, and more to reach the goal.
    for _ in range(3 * int(np.count_nonzero(left[0])) + 4 * shape.size**2):
        # Score the children. These arrays have a row for each state and a column for each move.
        score, hashes = (left > 0) @ moves.scoring, left @ moves.hashing
        for i, masks in enumerate(watched.T):
            moved = moves.watched_image[i][:, masks].T
            score += _GOAL_COST * goal_costs[i][moved]
            hashes += moves.watched_hashes[i][moved]
        # A direct gate is allowed only on a parity that is still to visit, and is marked DIRECT.
        score[moves.direct & (left[:, moves.pair] != DIRECT)] = np.inf
        layer = np.maximum(depth[:, moves.control], depth[:, moves.target]) + 1  # of the new gate
        deepest = np.maximum(layer, depth.max(axis=1)[:, None])

        # Choose among them. A child's number is its state times `num_moves`, plus its move.
        best = _best_children(score, deepest, moves.direct, _CANDIDATES * width)
        if len(best) and score.flat[best[0]] == 0:
            ends = best[score.flat[best] == 0][:_FINALISTS]
            return [_traced(history, moves.gates, *divmod(int(end), num_moves)) for end in ends]
        chosen = _first_unseen(best.tolist(), hashes.flat[best].tolist(), seen, width)
        if not chosen:
            break

        # Make the chosen children, which are the states of the next round.
        parent, move = np.divmod(np.array(chosen), num_moves)
        history.append((parent, move))
        left = np.take_along_axis(left[parent] * moves.stays[move], moves.image[move], axis=1)
        watched = moves.watched_image[np.arange(len(goal_costs)), move[:, None], watched[parent]]
        depth, rows = depth[parent], np.arange(len(parent))
        depth[rows, moves.control[move]] = depth[rows, moves.target[move]] = layer[parent, move]
    return []


def _best_children(
    score: NDArray[np.float64], depth: NDArray[np.int64], direct: NDArray[np.bool_], count: int
) -> NDArray[np.intp]:
    """Return the flat indices of up to `count` children with a finite score, the best first.

    `score` and `depth` are indexed by state and move, and `direct` by move. Among equal scores, the
    shallower circuit wins, since its qubits wait less. After that a direct gate wins over a CX.
    """
    extra_depth = np.minimum(depth - depth.min(), _MOST_EXTRA_DEPTH)
    rank = (score * _SCORE_UNIT + extra_depth * 2 + ~direct).ravel()
    order = np.argsort(rank, kind="stable")[:count]
    return np.asarray(order[np.isfinite(rank[order])])


def _first_unseen(
    children: list[int], hashes: list[float], seen: set[float], count: int
) -> list[int]:
    """Return the first `count` children whose hashes are new, and add those hashes to `seen`."""
    chosen = []
    for child, digest in zip(children, hashes):
        if digest not in seen:
            seen.add(digest)
            chosen.append(child)
            if len(chosen) == count:
                break
    return chosen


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
