"""The neighbourhood of one gate, as truth tables over a few signals, which are called the *leaves*.

In goes a gate. Out come its table, those of the signals around it, and the rows on which it
matters. In (a & b) & c, the inner AND matters only where c is 1, so c is one of its *guards*.

`simplifying.py` calls `window` for each gate, and then seeks a cheaper way to make the same table.
A gate or a variable is known by a number, its *name*, and minus that number is its negation.

1. `_guards` finds the guards on the path through each gate that reads this one.
2. `_on_inputs` or `_cut` chooses the leaves, and the *inner* gates between them and the gate.
3. `window` works out the tables, and adds other gates that the leaves determine.

A window is grown towards reconvergence, as by Mishchenko and Brayton ("Scalable logic synthesis
using a simple circuit structure", IWLS 2006).
"""

from __future__ import annotations

import random
from functools import reduce
from itertools import chain, zip_longest
from operator import and_
from typing import NamedTuple

from groverkit.logic import bits
from groverkit.synthesis.formulas.netlists.graph import Graph

_MAX_INNER = 24  # the most inner gates; a window that reaches the variables may have twice as many
_MAX_SIGNALS = 36  # no further gates are added to a window that has this many signals
_MAX_READERS = 24  # the most readers of one signal that are looked at
_CLIMB = 8  # guards are sought among the operands of this many gates above the rewritten one
_ON_INPUTS = 0.6  # the share of windows that try to reach down to the variables
_MAX_PATHS = 4  # a gate with more readers than this is taken to matter everywhere
_MAX_CUT_GUARDS = 4  # the most guards of a window that does not reach the variables


class Signal(NamedTuple):
    """A literal near the gate that is being rewritten, and its truth table over the leaves.

    Rewriting a gate frees the gates that only it needs. `keeps` is a bit mask of those among them
    that would have to stay if the new form used this signal. Each gate has as many bits in the mask
    as its weight, so counting the bits gives the weight that is kept.
    """

    literal: int
    table: int
    keeps: int
    weight: int = 0  # of new gates

    def negated(self) -> Signal:
        """Return the opposite literal. Its table has ones above the last row."""
        return Signal(-self.literal, ~self.table, self.keeps)


class Window(NamedTuple):
    """What is needed to rewrite one gate.

    `table` is its truth table over the leaves, and `care` is a mask of the rows on which its value
    matters. `weight` is the weight of the gate and of the gates in the window that only it needs.
    `signals` are the literals from which it may be built anew.
    """

    table: int
    care: int
    weight: int
    signals: list[Signal]


def window(graph: Graph, name: int, size: int, fixed: set[int], rng: random.Random) -> Window:
    """Return a window of at most `size` leaves around the gate `name`.

    No signal in the window depends on that gate. No guard is taken from a gate in `fixed` or from
    above it, so the operands of those gates keep their exact functions.
    """
    readers = graph.readers[name][: _MAX_PATHS + 1]
    paths = [_guards(graph, name, reader, fixed, rng) for reader in readers]
    # One path without guards means that the gate matters everywhere.
    paths = paths if len(paths) <= _MAX_PATHS and all(paths) else [[]]
    found = _on_inputs(graph, name, paths, size, rng) if rng.random() < _ON_INPUTS else None
    if found is None:
        # A guard on one path might depend on the gate by another, so only a lone path keeps any.
        guard_count = min(rng.randrange(size - 1), _MAX_CUT_GUARDS)
        paths = [paths[0][:guard_count] if len(paths) == 1 else []]
    leaves, inner = found or _cut(graph, name, paths[0], size, rng)
    ones = bits.ones(len(leaves))
    tables = dict(zip(leaves, bits.variable_tables(len(leaves))))
    own = _own_gates(graph, name, inner)
    keeps = {leaf: own.get(leaf, 0) for leaf in leaves}

    def table(lit: int) -> int:
        """Return a literal's truth table, filling in `tables` and `keeps` on the way."""
        node = abs(lit)
        if node not in tables:
            xor, first, second = graph.gates[node]
            tables[node] = table(first) ^ table(second) if xor else table(first) & table(second)
            keeps[node] = own.get(node, 0) | keeps[abs(first)] | keeps[abs(second)]
        return tables[node] if lit > 0 else tables[node] ^ ones

    # The gate matters on the rows where, for some path, all guards in the window are true.
    care = 0
    for guards in paths:
        fitting = (table(lit) for lit in guards if abs(lit) in inner or abs(lit) in leaves)
        care |= reduce(and_, fitting, ones)
    wanted = table(name)
    del tables[name]
    # Add the gates whose operands both have tables. The list grows while it is walked.
    nearby = list(tables)
    for node in nearby:
        for reader in graph.readers[node][:_MAX_READERS]:
            if reader and reader != name and reader not in tables and len(nearby) < _MAX_SIGNALS:
                _, first, second = graph.gates[reader]
                if abs(first) in tables and abs(second) in tables:
                    table(reader)
                    nearby.append(reader)
    signals = [Signal(node, tables[node], keeps[node]) for node in nearby]
    return Window(wanted, care, keeps[name].bit_count(), signals)


def _guards(graph: Graph, name: int, reader: int, fixed: set[int], rng: random.Random) -> list[int]:
    """Return literals that must all be true for a gate's value to matter through one reader.

    They are the other operands of the ANDs on the way up, for as long as that way does not fork. A
    guard that is an AND itself adds its operands. The order is random.
    """
    guards, below = [], name
    for _ in range(_CLIMB):
        if not reader or reader in fixed:
            break
        xor, first, second = graph.gates[reader]
        if not xor and abs(first) != abs(second):
            guards.append(second if abs(first) == below else first)
        if len(graph.readers[reader]) != 1:
            break
        below, reader = reader, graph.readers[reader][0]
    for guard in guards:
        gate = graph.gates.get(guard)
        if gate and not gate.xor and guard != name and len(guards) < 2 * _CLIMB:
            guards += gate[1:]
    rng.shuffle(guards)
    return guards


def _on_inputs(
    graph: Graph, name: int, paths: list[list[int]], size: int, rng: random.Random
) -> tuple[list[int], set[int]] | None:
    """Return the leaves and inner gates of a window whose leaves are all variables.

    The leaves determine the gate `name`, and as many of its guards as fit in `size` leaves. The
    result is None if the gate alone needs too many variables or gates. `paths` has a list of guards
    for each reader. Guards that depend on the gate are left out of the window, and the gate itself
    is removed from those lists in place.
    """
    leaves: set[int] = set()
    inner: set[int] = set()
    # First the gate, then a guard from each path in turn. Each is taken if all below it still fits.
    for lit in (name, *filter(None, chain(*zip_longest(*paths)))):
        variables, gates, stack = leaves.copy(), inner - {name}, [abs(lit)]
        while stack and len(variables) <= size and len(gates) <= 2 * _MAX_INNER:
            if (node := stack.pop()) not in graph.gates:
                variables.add(node)
            elif node not in gates:
                gates.add(node)
                stack += map(abs, graph.gates[node][1:])
        if not stack and len(variables) <= size and not (inner and name in gates):
            leaves, inner = variables, gates | {name}
        elif not inner:
            return None
    for guards in paths:
        guards[:] = [lit for lit in guards if abs(lit) != name]
    for _ in range(2 * size):  # further variables that meet these in a gate
        readers = graph.readers[rng.choice(sorted(leaves))]
        if len(leaves) < size and (reader := rng.choice(readers)):
            leaves.update(abs(lit) for lit in graph.gates[reader][1:] if abs(lit) < graph.true)
    return sorted(leaves), inner


def _cut(
    graph: Graph, name: int, guards: list[int], size: int, rng: random.Random
) -> tuple[list[int], set[int]]:
    """Return at most `size` leaves that determine the gate and its guards, and the inner gates.

    The leaves start as the gate's operands and the guards. Then, again and again, the leaf that
    adds the fewest new ones is replaced by its operands. Ties are broken at random.
    """
    gates = graph.gates
    leaves = list(dict.fromkeys(map(abs, (*gates[name][1:], *guards))))
    inner, seen = {name}, {name, *leaves}
    while len(inner) < _MAX_INNER:
        options = [
            ((abs(gate.first) not in seen) + (abs(gate.second) not in seen), rng.random(), leaf)
            for leaf in leaves
            if (gate := gates.get(leaf))
        ]
        if not options or len(leaves) - 1 + min(options)[0] > size:
            break
        leaf = min(options)[2]
        leaves.remove(leaf)
        inner.add(leaf)
        for node in map(abs, gates[leaf][1:]):
            if node not in seen:
                seen.add(node)
                leaves.append(node)
    return leaves, inner


def _own_gates(graph: Graph, name: int, inner: set[int]) -> dict[int, int]:
    """Return a bit mask for the gate `name` and for each gate in the window that only it needs.

    The masks do not overlap, and each has as many bits as its gate's weight (see `Signal`).
    """
    own: dict[int, int] = {}
    lost: dict[int, int] = {}  # how many of each operand's readers would go with the gate
    stack, used = [name], 0
    while stack:
        node = stack.pop()
        gate = graph.gates[node]
        own[node] = ((1 << gate.weight) - 1) << used
        used += gate.weight
        for operand in map(abs, gate[1:] if node in inner else ()):
            lost[operand] = lost.get(operand, 0) + 1
            if lost[operand] == len(graph.readers[operand]) and operand in graph.gates:
                stack.append(operand)
    return own
