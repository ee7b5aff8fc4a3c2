"""The peeling method: a function of five wires with an odd number of solutions, with no ancilla.

A plain parity network takes 30 two-qubit gates for such a function, and this method about 26.

Choose one wire, and call the other four a, b, c and d. The function's *derivative* is the function
of those four that says where flipping the chosen wire changes the value. If the derivative depends
only on a·b, c and d, then `constructions/peeling.py` does all that involves the chosen wire in 12
gates, which is called *peeling* it off. What is left is a diagonal gate on four wires, which a
parity network (CX gates with phases between them) builds in 14.

This file brings the derivative into that form. It may apply a few CX gates among the four wires,
which give a new *basis*. It may negate a or b. And it may remove a term ⊕ a or ⊕ b from the
derivative, at the price of one CZ with the peeled wire.

1. `_bases` lists all bases that a few CX gates reach.
2. `_options` tries each with every choice of the peeled wire, and keeps those that work.
3. `_circuit` builds the most promising ones. The parity network can often pass through the new
   basis on its way, so that changing the basis costs little.

>>> import groverkit as gk
>>> gk.phase_oracle(gk.marked(["10110"]), method="peeling", effort="fast").two_qubit_gates
26
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.gates.gate_list import Gates, conjugated, cost, cx, cz, inverse, moved, x
from groverkit.logic.bits import set_bits, to_array
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.phase_polynomial import reduced
from groverkit.synthesis.constructions import peeling
from groverkit.synthesis.constructions.parity_networks import decorated, improved, network
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.task import Task

WIRES = 5
_DEPTH = 3  # the most CX gates in a change of basis
_TRIES = 8  # options that are built at default effort
# The two-qubit gates that each CX of a change of basis is expected to add to the circuit
_MERGED_CX_PRICE = 0.4  # if a search merges it into the parity network
_PLAIN_CX_PRICE = 2  # if it is simply made and undone


class _Basis(NamedTuple):
    """Which wires play a, b, c and d (`roles`), and CX gates among those (`change`).

    The gates number their wires by role: 0 is a, 1 is b, and so on.
    """

    change: Gates
    roles: list[int]


class _Option(NamedTuple):
    """One way to peel a wire off, with `price` as a guess at the two-qubit gates that it adds.

    `basis` is an index into the list from `_bases`. The mask `negated` says which of a and b are
    negated, and the mask `extra` says which of them need a CZ with the peeled wire. `order` lists
    the wires with the peeled one last, and `values` is the truth table in that order, as an
    array with one row for each value of the peeled wire.
    """

    price: float
    basis: int
    negated: int
    extra: int
    order: list[int]
    values: NDArray[np.bool_]


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield circuits for the options that are expected to need the fewest gates."""
    least = peeling.CHAIN_COSTS[WIRES]  # 12 + 14 gates, if the change of basis comes for free
    if task.table is None or task.size != WIRES or task.bound <= least:
        return
    if task.table.bit_count() % 2 == 0:
        return
    bases, old_rows = _bases()
    options = _options(task.signs, _MERGED_CX_PRICE if task.work else _PLAIN_CX_PRICE)
    for option in options[: task.scaled(_TRIES)]:
        change, roles = bases[option.basis]
        values = option.values[:, old_rows[option.basis]]
        gates = _circuit(values, change, option.negated, option.extra, task.work)
        yield moved(gates, [option.order[role] for role in (*roles, WIRES - 1)])
        if cost(gates) <= least:
            return


def _options(table: int, cx_price: float) -> list[_Option]:
    """Return all ways to peel a wire off a table of five variables, the cheapest first."""
    bases, old_rows = _bases()
    options = []
    for peeled in range(WIRES):
        order = [*(wire for wire in range(WIRES) if wire != peeled), peeled]
        values = to_array(tables.restricted(table, WIRES, order), 1 << WIRES).reshape(2, -1)
        for negated in range(4):
            # The derivative in every basis at once, indexed by [basis, c + 2d, a + 2b]
            rows = old_rows[:, np.arange(16) ^ negated]
            derivative = (values[0] ^ values[1])[rows].reshape(-1, 4, 4)
            # How it changes from a = b = 0 if only a is set, and if only b is. A basis works if
            # that is the same for all c and d, since a CZ can then take the change away.
            linear = derivative[:, :, 1:3] ^ derivative[:, :, :1]
            works = (linear == linear[:, :1]).all(axis=(1, 2))
            for basis in np.flatnonzero(works).tolist():
                extra = int(linear[basis, 0] @ [1, 2])  # the two changes as a mask
                price = extra.bit_count() + len(bases[basis].change) * cx_price
                options.append(_Option(price, basis, negated, extra, order, values))
    return sorted(options, key=lambda option: option.price)


def _circuit(
    values: NDArray[np.bool_], change: Gates, negated: int, extra: int, work: float
) -> Gates:
    """Return the whole circuit on five wires, of which the last is peeled off.

    `change` holds the CX gates that lead to the basis. `values` is the truth table in that basis,
    with one row for each value of the peeled wire. The masks `negated` and `extra` say which of a
    and b are negated, and which need a CZ with the peeled wire. `work` scales the search for a
    shorter parity network on the other four wires.
    """
    rows = np.arange(16)
    phases = values[:, rows ^ negated].astype(float)  # in units of π
    phases[1] += np.bitwise_count(rows & extra)  # takes out the signs that the CZ gates give
    peeling_gates, rest = peeling.peeled(phases.ravel() % 2)
    peeling_gates += [cz(wire, WIRES - 1) for wire in set_bits(extra)]
    # The diagonal gate that is left on four wires, as an angle for each parity (a mask of wires)
    terms = reduced(peeling.terms_of(rest[rows ^ negated]))
    # Some of those parities appear on a wire during the change of basis, and can take their angles
    # there. They are found by following the change backwards from the new basis. Their angles are
    # negated, because that backward circuit is inverted below.
    undo = change[::-1]
    held = [1 << wire for wire in range(4)]  # the parity on each wire
    during_change = {}
    for gate in undo:
        parity = held[gate.target] = held[gate.target] ^ held[gate.control]
        if parity.bit_count() > 1 and parity in terms:
            during_change[parity] = -terms.pop(parity)
    # Two-qubit gates that reach the other parities and then go back to the old basis. `decorated`
    # puts the phase gates between them, and `improved` first searches for a shorter list.
    skeleton = [gate for gate in network(terms) if gate.control >= 0] + undo
    return [
        *inverse(decorated(during_change, undo)),
        *conjugated([x(wire) for wire in set_bits(negated)], peeling_gates),
        *(improved(terms, skeleton, 2 * work) if work else decorated(terms, skeleton)),
    ]


@cache
def _bases() -> tuple[list[_Basis], NDArray[np.int64]]:
    """Return the bases of four wires that `_DEPTH` CX gates reach, and what each does to a table.

    Entry [k, x] of the array is the row of the old table that becomes row x in basis k.
    """
    rows = np.arange(16)
    # A breadth-first search, which maps each permutation of the rows to the fewest gates for it
    found: dict[tuple[int, ...], Gates] = {tuple(range(16)): []}
    for _ in range(_DEPTH):
        for old, gates in list(found.items()):
            for control, target in permutations(range(4), 2):
                after_cx = rows ^ ((rows >> control & 1) << target)
                new = np.array(old)[after_cx]
                found.setdefault(tuple(new.tolist()), [*gates, cx(control, target)])
    # Combine each with every choice of the two wires that play a and b.
    bases, old_rows = [], []
    for pair in combinations(range(4), 2):
        roles = [*pair, *(wire for wire in range(4) if wire not in pair)]
        on_wires = sum((rows >> i & 1) << wire for i, wire in enumerate(roles))  # bit i to roles[i]
        bases += [_Basis(gates, roles) for gates in found.values()]
        old_rows.append(np.asarray(on_wires)[np.array(list(found))])
    return bases, np.concatenate(old_rows)


METHOD = Method("peeling", gates_only(synthesise), most_ancillas=0)
