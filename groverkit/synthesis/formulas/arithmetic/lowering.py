"""The gates that compute the cells of an arithmetic circuit.

A *cell* computes one bit: a majority, an AND of three, or a *rotation sum*, which reads a bit of a
sum off a qubit that each term has turned. `blocks.py` builds the first half of a circuit, up to its
sign flip, in three steps.

1. `instructions` lists the steps, each with its *demand*: the parities that it must read.
2. `cx_schedule.py` finds a *move* for each: CX gates to apply first, and the wires to use.
3. `lowered` writes the gates of those moves.

A parity is a set of signals, of which 0 is the constant 1. So `0 in bit` says that a bit is
negated. `ONE` is the set {0}, so the set difference `bit - ONE` drops any negation. `A`, `B` and
`C` are masks for a demand's three parities, and `move.wires(A ^ B)` are the wires whose XOR is that
of the first two. Angles are in units of π.

Every cell is built alike. A Hadamard opens its target, CX gates from the operands flip it, phase
gates turn it between the flips, and a second Hadamard closes it. The target ends flipped where the
turns add up to π. Here is the AND of two inputs, which is a majority with 0, onto wire 2:

>>> from groverkit.synthesis.formulas.arithmetic.cx_schedule import GREEDY, scheduled
>>> cell = Cell(3, "majority", (signal(1), signal(2), ZERO))
>>> listed = instructions(SignFlip(groups=[], cells=[cell], tests=[signal(3)]))
>>> forward = lowered(listed, scheduled([own.demand for own in listed], 2, GREEDY).moves)
>>> " ".join(gate.name for gate in forward.gates), forward.tests
('h p cx p cx p cx p h', [(2, False)])

A cell may leave phases on its operands, because the second half of the block undoes it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from groverkit.gates.gate_list import Gates, cx, cz, h, p, phase, x
from groverkit.synthesis.formulas.arithmetic.network import Cell
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Parity, signal
from groverkit.synthesis.formulas.arithmetic.sign_flip import SignFlip
from groverkit.synthesis.formulas.arithmetic.wire_demands import CORNERS, A, B, C, Demand, Move


class Toggle(NamedTuple):
    """A record for the proof that the gates of one cell have XORed `value` onto its target wire.

    `signal` is the cell's signal. For a rotation sum, `start` is the parity at which its route
    begins.
    """

    signal: int
    value: Parity
    start: Parity = ZERO


@dataclass
class Forward:
    """The `gates` of the first half of a block, with notes for the second half and the proof.

    `toggles` maps the index of each cell's last gate to what that cell did. `phases` has the
    indices of the gates that make up the sign itself, which the second half must not undo. `tests`
    has, for each bit that the sign flip tests, its wire and whether that wire holds the bit's
    negation.
    """

    gates: Gates = field(default_factory=list)
    toggles: dict[int, Toggle] = field(default_factory=dict)
    phases: set[int] = field(default_factory=set)
    tests: list[tuple[int, bool]] = field(default_factory=list)


class Instruction(NamedTuple):
    """A demand on the wires, with the `cell` that it serves or else the `angle` of its phase."""

    demand: Demand
    cell: Cell | None = None
    angle: float = 0.0


def instructions(flip: SignFlip) -> list[Instruction]:
    """Return the steps of a block's first half in order: its cells, phases and tests."""
    order = {cell.signal: index for index, cell in enumerate(flip.cells, 1)}
    phases_after: dict[int, list[Instruction]] = defaultdict(list)
    for bits, angle in flip.phases or ():  # as early as may be, while the wires are plain
        # A whole multiple of π can be put on each wire of a parity. Other angles need it on one
        # wire.
        demand = Demand("phase" if angle % 1 and bits[0] - ONE else "sign", bits)
        last = max(order.get(number, 0) for number in ONE.union(*bits))
        phases_after[last].append(Instruction(demand, angle=angle))
    found, on_wires = phases_after[0], {ZERO}  # the instructions, and the shortcuts asked for
    read = ZERO.union(*(cell.reads for cell in flip.cells))
    for index, cell in enumerate(flip.cells, 1):
        if cell.kind == "rotation":
            # Its shortcuts are parities that make its steps cheap once they have a wire each. A
            # phase with no angle asks the schedule for just that.
            shortcuts = [bit for bit in cell.shortcuts if bit not in on_wires and bit <= read]
            on_wires.update(shortcuts)
            found += [Instruction(Demand("phase", (bit,))) for bit in shortcuts]
            found += [
                Instruction(Demand("step", (a ^ b,)), cell) for a, b in pairwise(_stops(cell))
            ]
            found.append(Instruction(Demand("step", (), cell.signal), cell))
        else:
            found.append(Instruction(Demand(cell.kind, cell.operands, cell.signal), cell))
        found += phases_after[index]
    return found + [Instruction(Demand("test", (bit,))) for bit in flip.tests]


def lowered(listed: Sequence[Instruction], moves: Sequence[Move]) -> Forward:
    """Return the gates of some instructions, given a move for each.

    No wire ever holds the constant signal: a negated operand only changes the angles.
    """
    forward = Forward()
    gates = forward.gates
    targets = {own.demand.signal: move.target for own, move in zip(listed, moves)}
    turns: list[float] = []  # the angles that are left of the current rotation sum, the next last
    for (demand, cell, angle), move in zip(listed, moves):
        gates += [cx(*pair) for pair in move.gates]
        if demand.kind == "test":
            forward.tests.append((move.wires(A)[0], 0 in demand.parities[0]))
        elif cell is None:
            new = _phase(demand, move, angle) if angle else []
            forward.phases.update(range(len(gates), len(gates) + len(new)))
            gates += new
        elif cell.kind == "rotation":
            target = targets[cell.signal]
            if not turns:
                turns = _turns(cell)[::-1]
                gates.append(h(target))
            gates += [p(target, turns.pop()), *(cx(wire, target) for wire in move.wires(A))]
            if demand.signal:  # this is its last step
                gates.append(h(target))
                start = _stops(cell)[0] - ONE
                forward.toggles[len(gates) - 1] = Toggle(cell.signal, signal(cell.signal), start)
        else:
            shift = cell.combination(move.way.shift) - ONE
            gates += _majority(cell, move, shift) if cell.kind == "majority" else _and(cell, move)
            forward.toggles[len(gates) - 1] = Toggle(cell.signal, signal(cell.signal) ^ shift)
    return forward


def _phase(demand: Demand, move: Move, angle: float) -> Gates:
    """Return the gates of a phase on one parity, or of a sign on a product of up to two."""
    if demand.kind == "phase":
        (wire,) = move.wires(A)
        return [p(wire, -angle), phase(angle)] if 0 in demand.parities[0] else [p(wire, angle)]
    # Multiply the parities out into products of wires, with -1 for the constant. Equal ones cancel.
    factors = [move.wires(1 << k) + [-1] * (0 in bit) for k, bit in enumerate(demand.parities)]
    counts = Counter(tuple(sorted({*chosen} - {-1})) for chosen in product(*factors))
    gates: Gates = []
    for wires, count in counts.items():
        if count % 2 == 0:
            continue
        if len(wires) > 1:
            gates.append(cz(*wires))
        else:
            gates.append(p(wires[0], angle) if wires else phase(angle))
    return gates


def _angles(terms: Iterable[tuple[Parity, float]]) -> tuple[float, list[float]]:
    """Rewrite a weighted sum of bits as a constant, and a weight for each bit read as +1 or -1.

    That is the form which the gates need. A phase gate on the target counts as it is where the CX
    gates so far have not flipped the target, and negated where they have.
    """
    terms = list(terms)
    return sum(w / 2 for _, w in terms), [w / 2 if 0 in bit else -w / 2 for bit, w in terms]


def _turns(cell: Cell) -> list[float]:
    """Return the angle of a rotation sum at each of its `_stops`."""
    middle, angles = _angles((b, w / cell.scale) for b, w in zip(cell.operands, cell.weights))
    at = cell.operands.index(ONE)
    angles[at] += middle
    # A turn by a multiple of π is the same whether or not the target is flipped. So if the constant
    # has such a turn and is at an end of the route, another stop can take it over.
    if angles[at] % 1 == 0 and at in (0, len(angles) - 1) and len(angles) > 1:
        half_turns = angles.pop(at)
        angles[0] += half_turns
    return angles


def _stops(cell: Cell) -> Sequence[Parity]:
    """Return the operands that a rotation sum visits. It may not have to visit the constant."""
    skipped = len(_turns(cell)) < len(cell.operands)
    return [bit for bit in cell.operands if bit != ONE or not skipped]


def _majority(cell: Cell, move: Move, shift: Parity) -> Gates:
    """Return the gates that XOR a majority cell's value, and `shift`, onto the move's target.

    The majority of a, b and c is half of a + b + c - (a XOR b XOR c). Between two Hadamards, the
    target is turned by π times that sum, with each of its four bits first XORed with `shift`.
    """
    route = move.way.route
    terms = [(cell.combination(c) ^ shift, -0.5 if c == A ^ B ^ C else 0.5) for c in CORNERS]
    middle, angles = _angles(terms)
    turns = defaultdict(float, {c ^ move.way.shift: angle for c, angle in zip(CORNERS, angles)})
    turns[0] += middle
    gates = [h(move.target), p(move.target, turns[route[0]])]
    for here, there in pairwise(route):
        gates += [cx(wire, move.target) for wire in move.wires(here ^ there)]
        gates.append(p(move.target, turns[there]))
    return [*gates, h(move.target)]


def _and(cell: Cell, move: Move) -> Gates:
    """Return the gates that XOR the AND of three operands onto the move's target, up to phases.

    This is Maslov's Toffoli gate with three controls (arXiv:1508.03273). Below, a, b and c are the
    gates that flip the target by each operand.
    """
    t = move.target
    a, b, c = (
        [*(cx(wire, t) for wire in move.wires(1 << k)), *[x(t)] * (0 in bit)]
        for k, bit in enumerate(cell.operands)
    )
    ends = [h(t), p(t, 0.25), *c, p(t, -0.25), h(t)]
    return [*ends, *[*a, p(t, 0.25), *b, p(t, -0.25)] * 2, *ends]
