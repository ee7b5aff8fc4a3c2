"""The shapes that connected groups of a device's qubits can have.

A `Shape` is the graph of couplers among a few qubits, such as a line or a star, without its place
on the device. Methods build their circuits on shapes, and `lowering/placement.py` later finds the
best place. `regions` grows groups from the middle of the device, a qubit at a time, and keeps the
most *compact*: those with the least sum of distances between their qubits.

`gather_costs` tells the routers how far a set of wires is from having its XOR on a single wire.
Bringing the two ends of a line of three together takes three CX gates:

>>> int(gather_costs(Shape(3, ((0, 1), (1, 2))))[0b101])
3
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from groverkit.hardware.device import Device, Edge, adjacency, breadth_first

_MOST_GROWN = 20  # wires up to which all compact shapes are sought
_SHAPES = 10  # kept of each size, the most compact first
_COPIES = 4  # places kept of each shape, since each can grow in other ways


@dataclass(frozen=True)
class Shape:
    """A connected graph on the wires 0 to `size` - 1."""

    size: int
    edges: tuple[Edge, ...]

    @classmethod
    def of(cls, neighbours: Sequence[Sequence[int]], nodes: Sequence[int]) -> Shape:
        """Return the part of a graph on some nodes; wire i is `nodes[i]`."""
        pairs = combinations(range(len(nodes)), 2)
        return cls(len(nodes), tuple((i, j) for i, j in pairs if nodes[j] in neighbours[nodes[i]]))

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """The wires coupled to each wire."""
        return adjacency(self.size, self.edges)

    @property
    def connected(self) -> bool:
        """Whether the couplers join all the wires."""
        return len(breadth_first(self.neighbours, 0)) == self.size

    @cached_property
    def distances(self) -> tuple[tuple[int, ...], ...]:
        """The number of couplers between any two wires."""
        rows = []
        for start in range(self.size):
            row = [0] * self.size
            for node, parent in breadth_first(self.neighbours, start).items():
                row[node] = 0 if parent < 0 else row[parent] + 1
            rows.append(tuple(row))
        return tuple(rows)

    @cached_property
    def arrays(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """`neighbours` and `distances` as arrays for kernels. A wire pads its own short row."""
        most = max(map(len, self.neighbours))
        near = [(*row, *[wire] * (most - len(row))) for wire, row in enumerate(self.neighbours)]
        return np.array(near, np.int64), np.array(self.distances, np.int64)

    def without(self, wire: int) -> tuple[Shape, list[int]]:
        """Return the shape of the other wires, and those wires."""
        others = [w for w in range(self.size) if w != wire]
        return Shape.of(self.neighbours, others), others


@lru_cache(maxsize=32)
def gather_costs(shape: Shape) -> NDArray[np.int8]:
    """Return, for each set of wires as a bit mask, the CX gates that bring its XOR onto one wire.

    The gates follow a Steiner tree: the smallest connected set of wires that includes the given
    set. That takes one gate for each wire of the set but the first, and two for each wire that the
    tree only passes through. All sets are worked out at once.
    """
    sets = np.arange(1 << shape.size, dtype=np.int32)
    # around[s] is the set s together with all its neighbours.
    around = np.zeros(1, np.int32)
    for wire, near in enumerate(shape.neighbours):
        around = np.concatenate([around, around | mask_of((wire, *near))])
    # Spread from each set's lowest wire, within the set. It is connected if that reaches all of it.
    reached = sets & -sets
    for _ in range(shape.size - 1):
        reached = around[reached] & sets
    weight = np.bitwise_count(sets).astype(np.int8)
    # nodes[s] is to be the size of the smallest connected superset of s. Start from the connected
    # sets. Then, for each wire, let every set without it take the value of the set with it if less.
    nodes = np.where(reached == sets, weight, np.int8(shape.size))
    for wire in range(shape.size):
        # A view of `nodes`, indexed by a set's higher bits, this wire's bit, and its lower bits. So
        # `halves[:, 0]` has the sets without the wire, and `halves[:, 1]` the same sets with it.
        halves = nodes.reshape(-1, 2, 1 << wire)
        np.minimum(halves[:, 0], halves[:, 1], out=halves[:, 0])
    costs: NDArray[np.int8] = np.maximum(2 * nodes - weight - 1, 0).astype(np.int8)
    return costs


def mask_of(wires: Iterable[int]) -> int:
    """Return a set of wires as bits."""
    return sum(1 << wire for wire in wires)


def regions(device: Device, size: int) -> list[tuple[Shape, tuple[int, ...]]]:
    """Return compact shapes of `size` qubits, each with one place where the device has it."""
    if size > device.capacity:  # the most qubits that working couplers join
        return []
    if device.complete:  # any two qubits are coupled, so all groups have one shape
        groups = [tuple(range(size))]
    else:
        cores = _grown(device, min(size, _MOST_GROWN))
        groups = [_widened(device, copies[0], size) for copies in cores]
    return [(Shape.of(device.neighbours, group), group) for group in groups]


def central_qubits(device: Device, count: int) -> list[int]:
    """Return the `count` qubits with the most room around them, in the largest connected part.

    A qubit's room is its number of couplers, summed five times over with that of its neighbours.
    """
    room = [float(len(near)) for near in device.neighbours]
    for _ in range(5):
        room = [room[q] + sum(room[r] for r in near) for q, near in enumerate(device.neighbours)]
    order = sorted(range(device.num_qubits), key=lambda q: -room[q])
    # `breadth_first` reaches the connected part of q, and the largest has `capacity` qubits.
    largest = next(
        p for q in order if len(p := breadth_first(device.neighbours, q)) == device.capacity
    )
    return [q for q in order if q in largest][:count]


def _widened(device: Device, core: tuple[int, ...], size: int) -> tuple[int, ...]:
    """Grow `core` to `size` qubits, each time by the neighbour that is nearest to all so far."""
    if len(core) == size:
        return core
    whole, group = _whole(device), list(core)
    while len(group) < size:
        beside = sorted({r for q in group for r in device.neighbours[q]}.difference(group))
        group.append(min(beside, key=lambda r: sum(whole.distances[r][q] for q in group)))
    return tuple(group)


@lru_cache(maxsize=4)
def _whole(device: Device) -> Shape:
    return Shape(device.num_qubits, tuple(device.couplers))


@lru_cache(maxsize=256)
def _grown(device: Device, size: int) -> list[list[tuple[int, ...]]]:
    """Return the most compact shapes of `size` qubits, each as a list of places on the device.

    They are made by adding a neighbour to the places of one qubit fewer. Two places count as the
    same shape if they have the same distances between their qubits.
    """
    if size == 1:
        return [[(q,) for q in central_qubits(device, 8)]]
    classes: dict[tuple[object, ...], list[tuple[int, ...]]] = {}
    seen = set()
    sources: Counter[object] = Counter()
    for group in (group for copies in _grown(device, size - 1) for group in copies):
        for new in sorted({r for q in group for r in device.neighbours[q]}.difference(group)):
            larger = (*group, new)
            if frozenset(larger) not in seen:
                seen.add(frozenset(larger))
                rows = Shape.of(device.neighbours, larger).distances
                # The key begins with the sum of all distances, so compact shapes sort first.
                key = (sum(map(sum, rows)), *sorted(tuple(sorted(row)) for row in rows))
                sources[key, group] += 1
                if sources[key, group] <= 2:  # so that a shape's places do not all share one parent
                    classes.setdefault(key, []).append(larger)
    copies = _COPIES * (4 if size <= 4 else 1)
    return [classes[key][:copies] for key in sorted(classes)[:_SHAPES]]
