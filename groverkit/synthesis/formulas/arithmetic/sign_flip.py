"""From conditions to a sign: which cells are needed, in what order, and what flips the sign.

There are three endings. As a rule, the conditions are brought onto wires, and one multi-controlled
Z tests them. A lone condition that is an OR, such as a != b, is tested by its opposite. Any other
lone condition is written as phases: the sign (-1)^(ab XOR c) is a CZ and a Z, and needs no wire.

In go a network of cells, which are the majorities and ANDs of an arithmetic circuit, and the
conditions on it that must all be 1. Out comes a `SignFlip`. Before the ending is chosen, conditions
are gathered in `Group`s that one wire can test together, which leaves the Z fewer controls.

A group is tested by the XOR of its members' failures, in which two failures would cancel. So two
conditions share a group only if they cannot both fail, or if an earlier group fails wherever they
do. The first group with any failure then has exactly one, and its test sees that.

`blocks.py` calls `cheapest_flip`. A bit is a `Parity`: a set of signals that are XORed, in which
`bit ^ ONE` is the negation. `ZERO` is the empty set, and `ONE` is {0}, so the set difference `bit -
ONE` drops any negation. Later cells have higher signals, so `max(bit)` is a bit's newest one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from groverkit.synthesis.formulas.arithmetic.network import Cell, Network
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Facts, Parity, signal, xor

_GROUPS_TRIED = 16  # the most groups that a condition tries to join, before it starts its own


class Phase(NamedTuple):
    """A phase of π times `angle` where all of one or two `bits` are 1."""

    bits: tuple[Parity, ...]
    angle: float


class Group(NamedTuple):
    """Conditions of which at most one fails, so that one XOR tells whether all hold.

    Where two fail, so does the condition `witnesses[first, second]`, which is in an earlier group.
    Two that have no witness cannot both fail.
    """

    members: list[Parity]
    witnesses: dict[tuple[Parity, Parity], Parity]

    @property
    def condition(self) -> Parity:
        """The bit that is 1 if an even number of the members fail."""
        return xor(member ^ ONE for member in self.members) ^ ONE


class SignFlip(NamedTuple):
    """How a block flips the sign, and the `cells` that it must compute first, in order.

    The sign flips where all bits of `tests` are 1, or, if `negated`, where at least one is 0. If
    `phases` is given, there is a single condition and no tests: the phases together come to π where
    that condition holds, and to 0 elsewhere. `groups` records for the proof how the conditions were
    combined.
    """

    groups: list[Group]
    cells: list[Cell]
    tests: list[Parity]
    negated: bool = False
    phases: list[Phase] | None = None


def cheapest_flip(network: Network, conditions: Sequence[Parity], controlled: bool) -> SignFlip:
    """Return the cheapest ending. The sign may have further controls if it is `controlled`."""
    groups = _grouped(network, conditions)
    tests = [group.condition for group in groups]
    if len(tests) != 1:
        return SignFlip(groups, _ordered(network, tests), tests)
    # There is one test. If its negation is an AND of several bits, test those and negate the sign.
    facts = Facts()
    failing = [bit for bit in network.conjuncts(tests[0] ^ ONE) if facts.add(bit)]
    if len(failing) != 1 and not facts.contradictory:
        return SignFlip(groups, _ordered(network, failing), failing, negated=True)
    if controlled:
        return SignFlip(groups, _ordered(network, tests), tests)
    phases = _phases(network, tests[0])
    return SignFlip(
        groups, _ordered(network, [b for bits, _ in phases for b in bits]), [], phases=phases
    )


def _phases(network: Network, condition: Parity) -> list[Phase]:
    """Return phases that add up to π where a condition holds, and to 0 elsewhere.

    A cell that only the condition reads is replaced by phases on its operands, so it needs no wire
    and no undoing. A majority is a ^ (a ^ b)(a ^ c), which is a sign on a product. A rotation sum
    becomes its own turns. What is left of the condition is a sign on one parity.
    """
    phases: list[Phase] = []
    rest = condition
    read = ZERO.union(*(cell.reads for cell in _ordered(network, [condition])))
    for cell in (network.cells[n] for n in sorted(condition - read) if n in network.cells):
        if cell.kind == "majority":
            c, b, a = sorted(cell.operands, key=lambda bit: -len(bit - ONE))
            phases.append(Phase((a ^ b, a ^ c), 1.0))
            rest ^= signal(cell.signal) ^ a
        elif cell.kind == "rotation" and cell.signal == max(condition):
            phases += [Phase((b,), w / cell.scale) for b, w in zip(cell.operands, cell.weights)]
            rest ^= signal(cell.signal)
    return [*phases, Phase((rest,), 1.0)]


def _grouped(network: Network, conditions: Sequence[Parity]) -> list[Group]:
    """Gather the conditions in groups, greedily. Those whose failure is no AND stay alone.

    For example, a != c and b != c only fail together where a == b. So they may share a group if a
    != b is a condition of an earlier one.
    """
    # For each condition, the bits that are all 1 where it fails.
    failures = {bit: network.conjuncts(bit ^ ONE) for bit in conditions}
    ands = sorted(
        (bit for bit in conditions if len(failures[bit]) > 1),
        key=lambda bit: sorted(ZERO.union(*failures[bit]), reverse=True),
    )
    groups: list[Group] = []
    # Each condition that has a group, with the index of that group, by the bits of its failure.
    placed: dict[frozenset[Parity], tuple[int, Parity]] = {}
    near: dict[int, list[int]] = defaultdict(list)  # the groups whose failures read a signal

    def joined(bit: Parity, index: int) -> bool:
        """Add a condition to the group `index` if each member allows that, and say if it did."""
        witnesses = {}
        for member in groups[index].members:
            # Where both fail, their bits are equal pair by pair, so all of these are 1. That is
            # impossible if one is the constant 0. Otherwise they must be the failure of an earlier
            # condition.
            both = [a ^ b ^ ONE for a, b in zip(failures[member], failures[bit])]
            if ZERO not in both:
                at, witnesses[member, bit] = placed.get(frozenset(both), (index, ZERO))
                if at >= index:
                    return False
        groups[index].members.append(bit)
        groups[index].witnesses.update(witnesses)
        return True

    for bit in ands:
        reads = ZERO.union(*failures[bit]) - ONE
        tried = sorted({index for number in reads for index in near[number]})[-_GROUPS_TRIED:]
        index = next((index for index in tried if joined(bit, index)), len(groups))
        if index == len(groups):
            groups.append(Group([bit], {}))
        placed[frozenset(failures[bit])] = index, bit
        for number in reads:
            near[number] = [*near[number][1 - _GROUPS_TRIED :], index]
    return groups + [Group([bit], {}) for bit in conditions if len(failures[bit]) == 1]


def _ordered(network: Network, bits: Sequence[Parity]) -> list[Cell]:
    """Return the cells that are needed to compute `bits`, in the order in which to run them.

    A cell whose signal is part of one of the bits, but is read by no other cell, is delayed until
    the other computed signals of that bit have been read for the last time. Its result can then be
    XORed onto the wire that holds them, and takes no ancilla of its own.
    """
    needed = set(ZERO.union(*bits))
    last_read: dict[int, int] = {}  # the last needed cell that reads each signal
    for cell in reversed(network.cells.values()):
        if cell.signal in needed:
            needed |= cell.reads
            for number in cell.reads:
                last_read.setdefault(number, cell.signal)
    due: dict[int, int] = {}  # for each delayed cell, the cell after which it runs
    for bit in bits:
        own = [number for number in bit if number in network.cells]
        done = max((last_read.get(number, number) for number in own), default=0)
        due |= {number: done for number in own if number not in last_read and number not in due}
    cells = [cell for cell in network.cells.values() if cell.signal in needed]
    # A delayed cell takes the place of the cell that it is due after, and sorts just behind that.
    return sorted(cells, key=lambda c: (due.get(c.signal, c.signal), c.signal in due, c.signal))
