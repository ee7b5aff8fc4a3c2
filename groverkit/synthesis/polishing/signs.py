"""Fewer CZ gates, from the values that wires hold anyway.

In goes a circuit, and out comes one that does the same with no more gates. Say that it has a CZ
between a and b, and later puts a·b on a clean wire. A Z on that wire, while it holds a·b, gives the
same sign, so the CZ can go.

In general, there are three ways to flip the sign by a function of the inputs without a further
two-qubit gate. These signs are *free*:

- A Z on a wire gives the sign of whatever function it holds at that moment.
- Three S gates give the sign of u·v, if u, v and u ⊕ v each occur somewhere, since
  2uv = u + v − (u ⊕ v).
- Exchanging the controls of a Toffoli gate changes its stray sign (see `exchanges.py`).

A CZ gives the sign of the product of any two functions that can be held at one moment, if need be
after gates have changed places (see `ordering.py`). Such a sign is *paid*.

Synthesis calls `absorbed` on its best circuits, which takes three steps:

1. `surveyed` runs the circuit on all inputs, and finds its *stays*: the stretches in which a wire
   holds one function. Functions are truth tables, held as integers. A stay's `value` is that
   function or its negation, whichever is 0 on the input 0, and `negated` says which.
2. Signs multiply as their tables XOR. So `_fewest` looks for free and paid tables with the same XOR
   as those of the circuit's CZ gates, and with few paid ones. `algebra.decoding` does the search.
3. If that saves a gate, the old CZ gates are taken out and the chosen signs put in.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from graphlib import CycleError
from itertools import combinations

from groverkit.gates.gate_list import Gate, Gates, cost, cz, p, phase
from groverkit.logic.bits import set_bits
from groverkit.logic.linear import dependencies
from groverkit.synthesis.polishing.exchanges import Exchange, exchanges
from groverkit.synthesis.polishing.ordering import Addition, Order
from groverkit.synthesis.polishing.survey import Stay, Survey, surveyed
from groverkit.verification.simulation.product_states import Entangled

MAX_INPUTS = 14  # a circuit with more inputs, or more gates than below, is left as it is
_MAX_GATES = 300  # two-qubit gates
_STEPS = 600  # of the random search, at default effort
_MAX_PRODUCTS = 30_000  # paid signs to choose from, at default effort

_Pair = tuple[Stay, Stay]
_Way = Exchange | tuple[Stay, ...]
"""How to get a free sign: by an exchange, or by phase gates in some stays.

One stay takes a Z, and the three stays of u, v and u ⊕ v take S gates. With no stay at all, the
sign is that of the constant 1, which is a global phase.
"""


def absorbed(gates: Sequence[Gate], inputs: int, work: float, seed: int) -> Gates:
    """Return a circuit with no more gates that acts alike while the wires past `inputs` are |0>.

    The first `inputs` wires are the inputs. `work` scales the length of the random search, and
    `seed` fixes its choices. A circuit that entangles its wires on some basis input is returned as
    it is.
    """
    if inputs > MAX_INPUTS or cost(gates) > _MAX_GATES:
        return list(gates)
    global_phases = [gate for gate in gates if gate.name == "phase"]
    own = [gate for gate in gates if gate.name != "phase"]
    try:
        survey = surveyed(own, inputs)
    except Entangled:
        return list(gates)
    # The CZ gates that are nothing but a sign, because both of their wires are in basis states
    present = {
        at: (stays[own[at].control], stays[own[at].target])
        for at, (stays, _) in survey.moments.items()
        if own[at].name == "cz" and own[at].control in stays and own[at].target in stays
    }
    if not present:
        return list(gates)
    # Take those CZ gates out. Each leaves a piece in its place, so that the indices stay valid.
    pieces = [_negation_fix(present[at]) if at in present else [g] for at, g in enumerate(own)]
    free = _free(own, survey)
    overlapping, meeting = _products(survey.stays, Order(pieces))
    wanted, steps = [_product(pair) for pair in present.values()], math.ceil(work * _STEPS)
    # The chosen products may need orders that exclude each other. Then the order is left alone.
    for paid in (meeting | overlapping, overlapping):
        if len(paid) > work * _MAX_PRODUCTS:
            continue
        unpaid, chosen = _fewest(list(free), list(paid), wanted, steps, seed)
        if len(chosen) >= len(present):
            break
        try:
            ways, pairs = [free[sign] for sign in unpaid], [paid[sign] for sign in chosen]
            return _rebuilt(pieces, ways, pairs) + global_phases
        except CycleError:
            continue
    return list(gates)


def _free(gates: Sequence[Gate], survey: Survey) -> dict[int, _Way]:
    """Return a way to get each free sign, by its table. Simpler ways replace the others."""
    held = {stay.value: stay for stay in reversed(survey.stays)}  # the first stay of each function
    free: dict[int, _Way] = {found.sign: found for found in exchanges(gates, survey)}
    for u, v in combinations(held, 2):
        if u ^ v in held:
            free[u & v] = held[u], held[v], held[u ^ v]
    return free | {value: (stay,) for value, stay in held.items()} | {survey.every: ()}


def _products(stays: list[Stay], order: Order) -> tuple[dict[int, _Pair], dict[int, _Pair]]:
    """Return the paid signs, each with two stays that give it.

    First come those whose stays overlap as the circuit is written, and then those that need another
    order of its gates. `stays` must be in order of their starts. Constant ones are left out.
    """
    overlapping: dict[int, _Pair] = {}
    meeting: dict[int, _Pair] = {}
    for first, second in combinations([stay for stay in stays if stay.value], 2):
        if second.start < first.end:
            overlapping.setdefault(first.value & second.value, (first, second))
        elif order.can_meet(first, second):
            meeting.setdefault(first.value & second.value, (first, second))
    return overlapping, meeting


def _product(pair: _Pair) -> int:
    """Return the table of the sign that a CZ between two stays gives, apart from negations."""
    return pair[0].value & pair[1].value


def _fewest(
    free: list[int], paid: list[int], present: list[int], steps: int, seed: int
) -> tuple[list[int], list[int]]:
    """Return some of `free`, and few of `paid`, whose XOR is that of the tables in `present`."""
    from groverkit.synthesis.algebra.decoding import lightest

    # A choice of tables is a mask over `vectors`. A relation is a choice whose XOR is 0, so adding
    # it to another choice keeps the sign. Only relations that hold a paid table can help.
    vectors = [*free, *paid]
    relations = [members for members in dependencies(enumerate(vectors)) if members >> len(free)]
    # Start from the products that are present. A table that is in both lists is taken as free.
    index = {value: k for k, value in reversed(list(enumerate(vectors)))}
    choice = 0
    for value in filter(None, present):
        choice ^= 1 << index[value]
    paid_positions = (1 << len(vectors)) - (1 << len(free))
    choice = lightest(choice, relations, paid_positions, steps, seed)
    unpaid = [free[k] for k in set_bits(choice % (1 << len(free)))]
    return unpaid, [paid[k] for k in set_bits(choice >> len(free))]


def _rebuilt(pieces: list[Gates], ways: list[_Way], pairs: list[_Pair]) -> Gates:
    """Return the circuit of `pieces` with the free signs of `ways`, and a CZ for each pair."""
    pieces, negation = list(pieces), Gates()
    additions = [Addition([cz(u.wire, v.wire), *_negation_fix((u, v))], (u, v)) for u, v in pairs]
    for way in ways:
        if isinstance(way, Exchange):
            for at, gates in way.replacements.items():
                pieces[at] = gates
        elif not way:
            negation = [phase(1)]
        else:
            angles = (1,) if len(way) == 1 else (0.5, 0.5, -0.5)
            additions += map(_phase_on, way, angles)
    return Order(pieces).with_added(additions) + negation


def _phase_on(stay: Stay, angle: float) -> Addition:
    """Return the gates that apply the phase π angle on the inputs where a stay's value is 1."""
    gates = [p(stay.wire, -angle), phase(angle)] if stay.negated else [p(stay.wire, angle)]
    return Addition(gates, (stay,))


def _negation_fix(pair: _Pair) -> Gates:
    """Return the gates by which a CZ differs from the sign of the product of two stays' values.

    They differ where a wire holds a negation. For example, (NOT u)·v is u·v XOR v: a Z on v more.
    """
    first, second = pair
    gates = Gates()
    if second.negated:
        gates.append(p(first.wire, 1))
    if first.negated:
        gates.append(p(second.wire, 1))
    if first.negated and second.negated:
        gates.append(phase(1))
    return gates
