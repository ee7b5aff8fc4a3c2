"""A cheap circuit for an S-box of three or four bits, by a search that meets in the middle.

In goes a permutation S, from `boxes.py`. Out come *flips* that apply it in place, each of which
XORs a function of the other wires onto one wire. With them comes the wire on which each bit of the
result ends, since renaming wires costs nothing. This S flips bit 2 where the others are 1, and then
exchanges those two:

>>> found = searched((0, 2, 1, 7, 4, 6, 5, 3), beam=10)
>>> [flip.wire for flip in found.flips], found.outputs
([2], (1, 0, 2))

A *state* is the truth table of each wire after some flips. States that differ only in the order of
the wires, or by X gates, count as one. From the identity we list every state h that takes a few
two-qubit gates, once for all boxes. From S we go on by flips g, keeping at each cost only the
states that look simplest. Where g(S(x)) = h(x), the box is h followed by g undone.

On both sides the states are kept in *layers*: layer c has those that take c two-qubit gates.
`_from_identity` lists the first side, `_next_layer` extends a side by one gate, `searched` looks
for a state that both have, and `_joined` makes the circuit.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.logic.bits import ones, set_bits, transposed, variable_tables
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.young import Flip
from groverkit.synthesis.formulas.rounds.steps import flip_cost

MAX_SEARCHED_BITS = 4  # so that a state fits 64 bits
_LISTED_GATES = 7  # the last layer on the identity's side, which then has 80,000 states of 4 wires
_MOST_GATES = 24  # the search gives up at this many layers on the side of the box
_DEAREST_FLIP = 6  # two-qubit gates. Dearer flips seldom help.
# The *beam* is the states that are kept at one cost. Many states turn out equal, so this many are
# looked at for each place in it.
_REPEATS = 8

_States = NDArray[np.uint16]  # one row for each wire, and one column for each state


class InPlace(NamedTuple):
    """After the `flips`, bit j of a permutation's value is on wire `outputs[j]`."""

    flips: tuple[Flip, ...]
    outputs: tuple[int, ...]


class _Layer(NamedTuple):
    """The states that are reached with one number of two-qubit gates.

    For state i, `keys[i]` is a number that all equivalent states share. `moves[i]` is the index in
    `_moves` of the flip that led to it, and `parents[i]` is the index, within a cheaper layer, of
    the state that this flip was applied to.
    """

    states: _States
    keys: NDArray[np.uint64]
    moves: NDArray[np.int64]
    parents: NDArray[np.int64]


def searched(values: Sequence[int], beam: int) -> InPlace | None:
    """Return the cheapest circuit that is found for the permutation x -> `values[x]`, if any.

    On the side of the box, only `beam` states are kept in each layer.
    """
    n = len(values).bit_length() - 1
    from_identity, from_box = _from_identity(n), [_first_layer(transposed(values, n))]
    best, least_gates = None, _LISTED_GATES + _MOST_GATES
    while True:
        newest, box_gates = from_box[-1], len(from_box) - 1
        # Only these layers would give a circuit with fewer gates than the best so far.
        for gates, layer in enumerate(from_identity[: least_gates - box_gates]):
            _, h, g = np.intersect1d(
                layer.keys, newest.keys, assume_unique=True, return_indices=True
            )
            if h.size:  # `h` and `g` say where the common states are in the two layers
                meeting = layer.states[:, h[0]].tolist(), newest.states[:, g[0]].tolist()
                paths = _path(from_identity[: gates + 1], h[0]), _path(from_box, g[0])
                best, least_gates = _joined(*paths, *meeting), gates + box_gates
                break
        if len(from_box) + _LISTED_GATES >= least_gates:
            return best
        from_box.append(_next_layer(from_box, beam))


def _joined(h: list[Flip], g: list[Flip], after_h: list[int], after_g: list[int]) -> InPlace:
    """Return the flips `h` followed by the flips `g` undone, which together apply the box.

    `after_h` has each wire's truth table after `h` is applied to the identity, and `after_g` has it
    after `g` is applied to the box. They differ only by the order of the wires and by negations, so
    we rename the wires of `g` and put X gates between the two parts.
    """
    n = len(after_h)
    wires = [next(w for w in range(n) if after_h[w] ^ t in (0, ones(n))) for t in after_g]
    negations = [Flip(w, ones(n)) for w, t in zip(wires, after_g) if after_h[w] != t]
    back = [wires.index(w) for w in range(n)]
    undone = [Flip(wires[f.wire], tables.restricted(f.table, n, back)) for f in reversed(g)]
    return InPlace((*h, *negations, *undone), tuple(wires))


def _path(layers: Sequence[_Layer], index: int) -> list[Flip]:
    """Return the flips that lead to a state of the last layer."""
    flips: list[Flip] = []
    n, gates = len(layers[0].states), len(layers) - 1
    while gates:
        flips.insert(0, _moves(n)[layers[gates].moves[index]])
        gates, index = gates - flip_cost(flips[0].table, n), layers[gates].parents[index]
    return flips


@cache
def _moves(n: int) -> list[Flip]:
    """Return the flips of n wires that the search may take.

    A flip is left out if it is too dear, or if two others on the same wire add up to it for no more
    gates.
    """
    moves = []
    for wire in range(n):
        others = [column for w, column in enumerate(variable_tables(n)) if w != wire]
        functions = [0]  # all functions of the other wires that are 0 at 0
        for mask in range(1, 1 << len(others)):
            product = reduce(int.__and__, (others[w] for w in set_bits(mask)))
            functions += [table ^ product for table in functions]
        prices = {table: flip_cost(table, n) for table in functions[1:]}
        for table, price in prices.items():
            halves = (prices[a] + prices[a ^ table] for a in prices if a != table)
            if price <= _DEAREST_FLIP and price < min(halves):
                moves.append(Flip(wire, table))
    return moves


@cache
def _from_identity(n: int) -> list[_Layer]:
    """Return all states within `_LISTED_GATES` of the identity, with a layer for each cost."""
    layers = [_first_layer(variable_tables(n))]
    for _ in range(_LISTED_GATES):
        layers.append(_next_layer(layers, None))
    return layers


def _first_layer(columns: Sequence[int]) -> _Layer:
    """Return the layer of one starting state, in which wire w has the truth table `columns[w]`."""
    states, nothing = np.array(columns, np.uint16)[:, None], np.zeros(1, np.int64)
    return _Layer(states, _keys(states), nothing, nothing)


def _next_layer(layers: Sequence[_Layer], beam: int | None) -> _Layer:
    """Return the new states that cost one gate more: the `beam` simplest ones, or all."""
    n = len(layers[0].states)
    # A flip of p gates leads here from the layer that lies p before the new one.
    reached = {
        number: _flipped(layers[-price].states, flip)
        for number, flip in enumerate(_moves(n))
        if (price := flip_cost(flip.table, n)) <= len(layers)
    }
    states = np.concatenate(list(reached.values()), axis=1)
    sizes = [part.shape[1] for part in reached.values()]
    moves = np.repeat(list(reached), sizes)
    parents = np.concatenate([np.arange(size) for size in sizes])
    # Put the simplest states first. Then drop repeats, and states that a cheaper layer has.
    order = np.argsort(_spread(n)[states].sum(axis=0, dtype=np.int16), kind="stable")
    if beam is not None:
        order = order[: _REPEATS * beam]
    keys, first = np.unique(_keys(states[:, order]), return_index=True)
    seen = np.concatenate([layer.keys for layer in layers])
    new = np.isin(keys, seen, assume_unique=True, invert=True)
    kept = order[np.sort(first[new])[:beam]]
    return _Layer(states[:, kept], _keys(states[:, kept]), moves[kept], parents[kept])


@cache
def _spread(n: int) -> NDArray[np.int16]:
    """Return, for every truth table, a score that is lowest where the table is a single wire.

    The score adds up the table's correlation with each parity, in size. A long parity counts for
    more than a short one, since it takes more CX gates.
    """
    every, parities = np.arange(ones(n) + 1), [0]
    for column in variable_tables(n):
        parities += [parity ^ column for parity in parities]
    total = np.zeros(len(every), np.int16)
    for members, parity in enumerate(parities):
        differing = np.bitwise_count(every ^ parity).astype(np.int16)
        total += abs(differing - (1 << n - 1)) * (1 + members.bit_count())
    return total


def _flipped(states: _States, flip: Flip) -> _States:
    """Return many states after one flip, which is applied as an XOR of ANDs of wires."""
    after = states.copy()
    for monomial in set_bits(tables.anf(flip.table, len(states))):
        after[flip.wire] ^= reduce(np.bitwise_and, (states[w] for w in set_bits(monomial)))
    return after


def _keys(states: _States) -> NDArray[np.uint64]:
    """Return a number for each state, which neither X gates nor reordering the wires changes.

    Each wire's truth table is negated if it is 1 on input 0. The tables are then sorted, and packed
    into one integer.
    """
    n = len(states)
    rows = np.sort(states ^ (states & 1) * np.uint16(ones(n)), axis=0).astype(np.uint64)
    return reduce(lambda keys, row: keys << np.uint64(1 << n) | row, rows)
