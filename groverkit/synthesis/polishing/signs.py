"""Fewer CZ gates, from the values that wires hold anyway.

In goes a circuit, and out comes one that does the same with no more gates. Say that it has a CZ
between a and b, and later puts a·b on a clean wire. A Z on that wire, while it holds a·b, gives the
same sign, so the CZ can go.

In general, a Z on a wire gives the sign (-1)^f of whatever function f of the inputs it holds at
that moment, at no cost in two-qubit gates. So do three S gates for a product u·v, if u, v and u ⊕ v
each occur somewhere, since 2uv = u + v − (u ⊕ v). These signs are *free*. A CZ gives the sign of
the product of two functions that are held at one moment. Such a sign is *paid*.

`selection.py` calls `absorbed` on its best circuits, which takes three steps:

1. `_survey` runs the circuit on all inputs, and notes the truth table that each wire holds when.
2. Signs multiply as their tables XOR. So `_fewest` looks for free and paid tables with the same XOR
   as those of the circuit's CZ gates, and with few paid ones. `algebra.decoding` does the search.
3. If that saves a gate, the old CZ gates are taken out and the chosen signs put in.

Each table is stored so that it is 0 on the input 0. A wire may hold the negation of its table.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from groverkit.gates.gate_list import Gate, Gates, cost, cz, p, phase, width
from groverkit.logic.bits import ones, set_bits, variable_tables
from groverkit.logic.linear import dependencies
from groverkit.verification.simulation import product_states
from groverkit.verification.simulation.flatten import from_gates

MAX_INPUTS = 14  # a circuit with more inputs, or more gates than below, is left as it is
_MAX_GATES = 250  # two-qubit gates
_Insertion = list[tuple[int, Gate]]  # gates, each to go before the gate of that index


class _Sighting(NamedTuple):
    """A place where a function occurs: `wire` holds it just before the gate of index `at`.

    If `negated` is set, the wire holds its negation.
    """

    at: int
    wire: int
    negated: bool

    def phase_gates(self, angle: float) -> _Insertion:
        """Return the gates that apply the phase π angle on the inputs where the function is 1."""
        own = [p(self.wire, -angle), phase(angle)] if self.negated else [p(self.wire, angle)]
        return [(self.at, gate) for gate in own]


class _Product(NamedTuple):
    """The truth table of an AND, and two wires that hold its factors at the same moment."""

    product: int
    first: _Sighting
    second: _Sighting


class _Survey(NamedTuple):
    """What a run of the circuit on all inputs has found.

    - `sights` maps the table of each function that a wire holds to its first occurrence.
    - `products` maps the table of each product that one CZ could give to a place for that CZ.
    - `present` maps the index of a CZ in the circuit to its product. It has only the CZ gates whose
      two wires are in basis states on every input.
    """

    sights: dict[int, _Sighting]
    products: dict[int, _Product]
    present: dict[int, _Product]


def absorbed(gates: Sequence[Gate], inputs: int, steps: int, seed: int) -> Gates:
    """Return a circuit with no more gates that acts alike while the wires past `inputs` are |0>.

    The first `inputs` wires are the inputs. `steps` is the length of the random search, and `seed`
    fixes its choices. A circuit that entangles its wires on some basis input is returned as it is.
    """
    gates = list(gates)
    if inputs > MAX_INPUTS or cost(gates) > _MAX_GATES:
        return gates
    try:
        sights, products, present = _survey(gates, inputs)
    except product_states.Entangled:
        return gates
    if not present:
        return gates
    # For each table whose sign is free, the one-qubit gates that give that sign.
    free = {value: sight.phase_gates(1) for value, sight in sights.items()}
    for u, v in combinations(sights, 2):
        if u ^ v in sights:
            free[u & v] = (
                sights[u].phase_gates(0.5)
                + sights[v].phase_gates(0.5)
                + sights[u ^ v].phase_gates(-0.5)
            )
    unpaid, paid = _fewest(list(free), list(products), list(present.values()), steps, seed)
    if len(paid) >= len(present):
        return gates
    added = [item for value in unpaid for item in free[value]]
    added += [item for value in paid for item in _sign_of_product(products[value])]
    # Copy the circuit with the new gates put in. Of each old CZ, only one-qubit gates remain.
    before = defaultdict(list)
    for at, gate in added:
        before[at].append(gate)
    result: Gates = []
    for at, gate in enumerate(gates):
        result += before[at] + (_negation_fix(present[at]) if at in present else [gate])
    return result + before[len(gates)]


def _sign_of_product(pair: _Product) -> _Insertion:
    """Return a CZ and one-qubit gates that flip the sign where a product is 1."""
    gates = [cz(pair.first.wire, pair.second.wire), *_negation_fix(pair)]
    return [(pair.first.at, gate) for gate in gates]


def _negation_fix(pair: _Product) -> Gates:
    """Return the gates by which a CZ differs from the product of the two functions.

    They differ where a wire holds a negation. For example, (NOT u)·v is u·v XOR v: a Z on v more.
    """
    _, first, second = pair
    gates = Gates()
    if second.negated:
        gates.append(p(first.wire, 1))
    if first.negated:
        gates.append(p(second.wire, 1))
    if first.negated and second.negated:
        gates.append(phase(1))
    return gates


def _survey(gates: Gates, inputs: int) -> _Survey:
    """Run a circuit on all inputs, and note the function of each wire that is in a basis state."""
    # The truth table of each wire at the start. The simulation skips global phases, so `places` has
    # the index of each gate that it does run.
    columns = [*variable_tables(inputs), *[0] * (width(gates) - inputs)]
    places = [at for at, gate in enumerate(gates) if gate.name != "phase"]
    held: dict[int, tuple[int, bool]] = {}  # by wire: its function, and whether it is negated
    sights: dict[int, _Sighting] = {}
    products: dict[int, _Product] = {}
    present: dict[int, _Product] = {}

    def pair(at: int, a: int, b: int) -> _Product:
        return _Product(
            held[a][0] & held[b][0], _Sighting(at, a, held[a][1]), _Sighting(at, b, held[b][1])
        )

    def see(at: int, wire: int, column: int | None) -> None:
        """Record that a wire holds the table `column` from gate `at` on. None: no basis state."""
        old, _ = held.pop(wire, (None, False))
        if column is None:
            return
        value = column ^ ones(inputs) if column & 1 else column
        held[wire] = value, bool(column & 1)
        if value != old:
            sights.setdefault(value, _Sighting(at, wire, bool(column & 1)))
            for other in held.keys() - {wire}:
                found = pair(at, wire, other)
                products.setdefault(found.product, found)

    for wire, column in enumerate(columns):
        see(0, wire, column)
    for at, after in zip(places, product_states.targets(from_gates(gates), columns, 1 << inputs)):
        name, target, control, _ = gates[at]
        if name == "cz" and target in held and control in held:
            present[at] = pair(at, control, target)
        see(at + 1, target, after[0])
        if control >= 0:
            see(at + 1, control, after[1])
    return _Survey(sights, products, present)


def _fewest(
    free: list[int], paid: list[int], present: list[_Product], steps: int, seed: int
) -> tuple[list[int], list[int]]:
    """Return some of `free`, and few of `paid`, whose XOR is that of the products present."""
    from groverkit.synthesis.algebra.decoding import lightest

    # A choice of tables is a mask over `vectors`. A relation is a choice whose XOR is 0, so adding
    # it to another choice keeps the sign. Only relations that hold a paid table can help.
    vectors = [*free, *paid]
    relations = [members for members in dependencies(enumerate(vectors)) if members >> len(free)]
    # Start from the products that are present. A table that is in both lists is taken as free.
    index = {value: k for k, value in reversed(list(enumerate(vectors)))}
    choice = 0
    for value, _, _ in present:
        choice ^= 1 << index[value]
    paid_positions = (1 << len(vectors)) - (1 << len(free))
    choice = lightest(choice, relations, paid_positions, steps, seed)
    unpaid = [free[k] for k in set_bits(choice % (1 << len(free)))]
    return unpaid, [paid[k] for k in set_bits(choice >> len(free))]
