"""A multi-controlled phase as a tree of ANDs along the couplers.

The circuit is U, a phase on at most three wires, and U undone. U may leave relative phases, so an
AND of two wires costs 3 CX and one of three costs 6 (Maslov, arXiv:1508.03273). An input whose AND
has been taken is known to be 1 wherever that AND matters, so it can serve as the next ancilla
(Khattar and Gidney, arXiv:2407.17966). Dynamic programming finds the cheapest use of both.

In: the couplers, and each wire's role. Out: a `Ladder`, which is the steps of U and the wires of
the phase. Here a clean wire has three inputs as its neighbours. It takes the AND of two, and the
phase is a CZ between it and the third:

>>> star = [[1, 2, 3], [0], [0], [0]]
>>> ladder = cheapest_ladder(star, {0: "clean", 1: "input", 2: "input", 3: "input"})
>>> ladder.steps, ladder.wires, ladder.total
((('and', (1, 2, 0)),), (0, 3), 7)

`cheapest_ladder` tries each possible root. `_rooted` arranges the wires as a tree below it, and
`_ladders` solves each subtree from the leaves up, keeping the cheapest of the `_ways` to bring its
AND onto one, two or three wires. `and_gates.py` turns the steps into gates.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Literal, NamedTuple

Role = Literal["input", "clean", "used", "idle"]
"""An input of the AND; an ancilla in |0>; an input already taken; a qubit to leave as it is."""

TreeGate = tuple[str, tuple[int, ...]]
"""A name from `and_gates.append_step`, and its wires with the target last."""

# The step that computes an AND onto a wire, and its CX gates. The key says how many wires each of
# its neighbours brings: 1 for itself alone, 2 for itself and a wire behind it.
_ANDS = {
    (1,): ("cx", 1),
    (1, 1): ("and", 3),
    (2,): ("far", 5),
    (1, 1, 1): ("and3", 6),
    (1, 2): ("far3", 8),
}
_GATES = {"x": 0, **dict(_ANDS.values())}  # the CX gates of each step, by its name
_PHASE_COST = {1: 0, 2: 1, 3: 8}  # CX gates of the phase, by its number of wires on a line
_MOST_WITHOUT_ANCILLA = 8  # inputs, up to which a tree may have an input as its root


class Node(NamedTuple):
    """A wire, the subtrees below it, and a clean neighbour outside the tree if it has one."""

    wire: int
    role: Role
    children: tuple[Node, ...] = ()
    spare: int | None = None


class Ladder(NamedTuple):
    """Steps of `cost` CX gates, after which the AND of all inputs is the AND of `wires`."""

    cost: int
    steps: tuple[TreeGate, ...]
    wires: tuple[int, ...]

    @property
    def total(self) -> int:
        """The two-qubit gates of the whole multi-controlled Z."""
        return 2 * self.cost + _PHASE_COST[len(self.wires)]

    @property
    def depth(self) -> int:
        """The layers of two-qubit gates in the whole multi-controlled Z."""
        return 2 * depth_of(self.steps) + _PHASE_COST[len(self.wires)]

    @property
    def openings(self) -> int:
        """The number of steps whose first control and target no earlier step has touched.

        Such a step is undone at the very end of one stage and done at the very start of the next,
        so the two copies can share a two-qubit gate.
        """
        touched: set[int] = set()
        count = 0
        for name, wires in self.steps:
            count += name != "x" and touched.isdisjoint((wires[0], wires[-1]))
            touched.update(wires)
        return count


_NOTHING = Ladder(0, (), ())


def gates_of(steps: Iterable[TreeGate]) -> int:
    """Return the two-qubit gates of some steps."""
    return sum(_GATES[name] for name, _ in steps)


def depth_of(steps: Iterable[TreeGate]) -> int:
    """Return the layers of two-qubit gates, where steps on different wires run side by side."""
    ends: dict[int, int] = {}
    for name, wires in steps:
        ends |= dict.fromkeys(wires, max(ends.get(wire, 0) for wire in wires) + _GATES[name])
    return max(ends.values(), default=0)


def cheapest_ladder(
    neighbours: Sequence[Sequence[int]], roles: Mapping[int, Role], *, onto: int | None = None
) -> Ladder | None:
    """Return the best ladder on the wires that have a role, or None if it lacks ancillas.

    With `onto`, the whole AND ends on that clean wire.
    """
    inputs = sum(role == "input" for role in roles.values())
    found = []
    for root in roles if onto is None else [onto]:
        if roles[root] == "clean" or (roles[root] == "input" and inputs <= _MOST_WITHOUT_ANCILLA):
            tree, reached = _rooted(neighbours, roles, root)
            if reached == inputs:
                found += [way for way in _ladders(tree) if onto is None or len(way.wires) == 1]
    return min(found, key=lambda ladder: (ladder.total, -ladder.openings), default=None)


def _rooted(
    neighbours: Sequence[Sequence[int]], roles: Mapping[int, Role], root: int
) -> tuple[Node, int]:
    """Return the breadth-first tree from a root, and the number of inputs that it reaches."""
    order, below = [root], {root: list[int]()}
    for wire in order:
        for other in neighbours[wire]:
            if other in roles and other not in below:
                below[wire].append(other)
                below[other] = []
                order.append(other)
    # From the leaves up, keep only the branches that have an input.
    nodes: dict[int, Node] = {}
    for wire in reversed(order):
        children = tuple(nodes[w] for w in below[wire] if w in nodes)
        if children or roles[wire] == "input" or wire == root:
            spare = next((w for w in below[wire] if w not in nodes and roles[w] == "clean"), None)
            nodes[wire] = Node(wire, roles[wire], children, spare)
    return nodes[root], sum(roles[wire] == "input" for wire in order)


@lru_cache(maxsize=1 << 15)
def _ladders(node: Node) -> tuple[Ladder, ...]:
    """Return the cheapest ladders that reduce a subtree's AND to at most three wires.

    There is one for each number of wires that is possible. If the node's own wire is among a
    ladder's `wires`, it is the first of them.
    """
    best: dict[int, Ladder] = {}
    for ladder in _ways(node):
        size = len(ladder.wires)
        if size <= 3 and (size not in best or ladder.cost < best[size].cost):
            best[size] = ladder
    return tuple(best.values())


def _ways(node: Node) -> Iterator[Ladder]:
    """Yield the ladders of a subtree, by what its top wire can do.

    An input joins what its children bring, or steps aside onto a clean neighbour and so becomes an
    ancilla. An idle wire lets one value pass. A clean or used wire takes an AND of its children.
    """
    wire, role, children, spare = node
    if role == "used" and not children:
        yield _NOTHING
    elif role == "input":
        for parts in product(*map(_ladders, children)):
            yield _joined(Ladder(0, (), (wire,)), *parts)
        if spare is not None and children:
            # Two CX gates move the input onto the clean neighbour, and leave this wire clean.
            aside = Ladder(2, (("cx", (wire, spare)), ("cx", (spare, wire))), ())
            for rest in _ladders(Node(wire, "clean", (*children, Node(spare, "input")))):
                yield _joined(aside, rest)
    elif role == "idle":
        for part in _ladders(children[0]) if len(children) == 1 else ():
            if len(part.wires) == 1:
                # Two CX gates bring the child's value onto this wire, whatever it held.
                lift = ("cx", (wire, part.wires[0])), ("cx", (part.wires[0], wire))
                yield Ladder(part.cost + 2, (*part.steps, *lift), (wire,))
    else:
        # A used input is 1 wherever the result matters, so an X makes it as good as clean.
        reset = (("x", (wire,)),) if role == "used" else ()
        for divisions in product(*map(_now_and_later, children)):
            # What the children bring now, the fewest wires first, as in the keys of `_ANDS`.
            taken = sorted((now for now, _ in divisions if now.wires), key=lambda n: len(n.wires))
            if gate := _ANDS.get(tuple(len(now.wires) for now in taken)):
                (name, cost), controls = gate, _joined(*taken)
                steps = (*controls.steps, *reset, (name, (*controls.wires, wire)))
                afterwards = (later for _, later in divisions)
                yield _joined(Ladder(controls.cost + cost, steps, (wire,)), *afterwards)


def _now_and_later(child: Node) -> Iterator[tuple[Ladder, Ladder]]:
    """Yield ways to divide the subtree of `child` into two ladders, for the ancilla above it.

    The first ladder runs *now*, and the ancilla takes its wires into its own AND. The second runs
    *later*, and its wires are handed up beside the ancilla. Either may be empty. Waiting can pay,
    because the inputs just taken are then "used", and can be the ancillas of the later ladder.

    Take a line of three inputs, 1 - 2 - 3, with the ancilla next to wire 1:

    >>> line = Node(1, "input", (Node(2, "input", (Node(3, "input"),)),))
    >>> for now, later in _now_and_later(line):
    ...     print(now.wires, later.wires, [name for name, _ in later.steps])
    (1, 2, 3) () []
    () (1, 2, 3) []
    (1,) (1,) ['x', 'far']
    (1,) (1, 2) ['x', 'cx', 'x', 'cx']
    (1, 2) (1,) ['x', 'cx', 'x', 'cx']

    The first two ways leave the subtree whole. In the third, the ancilla takes wire 1. Wherever the
    ancilla is then 1, so is wire 1, and an X clears it to receive the AND of the wires 2 and 3.
    `_ways` drops the divisions for which `_ANDS` has no step, such as the first.
    """
    for whole in _ladders(child):
        yield whole, _NOTHING
        if whole.wires:
            yield _NOTHING, whole
    if child.role == "input" and child.children:
        for now, subtrees_left in _top_parts(child):
            for later in _ladders(Node(child.wire, "used", subtrees_left)):
                yield now, later


def _top_parts(top: Node) -> Iterator[tuple[Ladder, tuple[Node, ...]]]:
    """Yield what an ancilla can take from the input `top`, each with the subtrees left below that.

    One step reaches a neighbour of the ancilla, and at most one wire behind that neighbour.
    """
    alone = Ladder(0, (), (top.wire,))
    yield alone, top.children
    for i, behind in enumerate(top.children):
        others = (*top.children[:i], *top.children[i + 1 :])
        # Take the input behind as well. It stays in the tree, as an ancilla for what is below it.
        if behind.role == "input" and behind.children:
            yield Ladder(0, (), (top.wire, behind.wire)), (*others, behind._replace(role="used"))
        # Or take that whole subtree as well, if its AND can be brought onto one wire.
        for ladder in _ladders(behind):
            if len(ladder.wires) == 1:
                yield _joined(alone, ladder), others


def _joined(*parts: Ladder) -> Ladder:
    """Return the ladder that runs the parts one after another, and ends on all their wires."""
    cost, steps, wires = _NOTHING
    for part in parts:
        cost, steps, wires = cost + part.cost, steps + part.steps, wires + part.wires
    return Ladder(cost, steps, wires)
