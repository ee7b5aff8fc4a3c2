"""Parity networks: circuits of CX, CZ and phase gates for a phase polynomial.

In go angles on parities. Out comes a circuit whose CX gates bring each parity onto a wire at some
moment, where a phase gate gives it its angle (Amy, Azimzadeh and Mosca, arXiv:1712.01859). The CX
and CZ gates alone are called its *skeleton*. For angles on b ⊕ c and a ⊕ b ⊕ c, one wire takes the
first parity, then the second, and then goes back:

>>> cost(network({0b110: 0.25, 0b111: 0.25}))
4

`network` is the way in. A parity is a mask with bit i for wire i, and the steps are:

1. `_connected` splits the parities into groups that share no wire.
2. `_tours` makes a first skeleton for each group. One wire at a time *tours* the parities that hold
   it, in an order that `tour` chooses.
3. `improved` has `parity_search` look for a shorter skeleton, in which several wires may be changed
   at once.
4. `decorated` adds the phase gates.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from groverkit.gates.gate_list import Gate, Gates, cost, cx, cz, moved, p, phase
from groverkit.logic.bits import set_bits
from groverkit.synthesis.algebra.phase_polynomial import Terms, is_clifford, reduced

_BEAM_UP_TO = 600  # the most parities for which `parity_search` is tried
_SHORTEN_UP_TO = 4096  # corners of a tour that is annealed
_NEAREST_UP_TO = 48  # corners of a tour that is also tried by going to the nearest corner left
# Pairs of weights for the score of `parity_search.search`. More work tries more of the pairs.
_SLOPES = [(4, 8), (8, 6), (2, 3), (6, 12), (10, 10)]
_BEAM_WORK = 6e6  # entries that the states of one search score in all
_WIDTH_PER_GATE = 5  # the most states that a search keeps, for each gate of the skeleton
_TOUR_WORK = 4e6  # corners that the annealing of one tour looks at
_STEPS_PER_CORNER = 30  # the most moves of that annealing, for each corner of the tour


def network(terms: Terms, work: float = 0, seed: int = 0) -> Gates:
    """Return a circuit that applies the phase polynomial `terms`, and leaves every wire as it was.

    `terms` maps each parity, as a mask of wires, to the angle that applies where that parity is 1,
    in units of π. The mask 0 gives the global phase. `work` scales the search for a shorter
    circuit, and 0 means no search. `seed` fixes the search's random choices.
    """
    terms = reduced(terms)
    gates = _one_wire_phases(terms)
    for part in _connected(mask for mask in terms if mask.bit_count() > 1):
        own = {mask: terms[mask] for mask in part}
        skeleton = _tours(own, work, seed)
        gates += improved(own, skeleton, work) if work else decorated(own, skeleton)
    return gates


def improved(terms: Terms, skeleton: Gates, work: float) -> Gates:
    """Return a circuit for `terms` with at most as many two-qubit gates as `skeleton`.

    `skeleton` is a list of CX and CZ gates that reaches every parity of `terms`. A beam search,
    whose size `work` scales, looks for a shorter list that leaves the same XOR on each wire at the
    end. The phase gates are then added to the shortest list found.
    """
    from groverkit.synthesis.constructions import parity_search

    wires = sorted({wire for gate in skeleton for wire in (gate.control, gate.target)})
    local = {wire: i for i, wire in enumerate(wires)}
    masks = [mask for mask in terms if mask.bit_count() > 1]
    if len(skeleton) > 2 and len(wires) <= parity_search.MAX_WIRES and len(masks) <= _BEAM_UP_TO:
        # The search numbers the wires from 0. `goal` is the parity that each holds at the end.
        goal = [1 << i for i in range(len(wires))]
        for gate in skeleton:
            if gate.name == "cx":
                goal[local[gate.target]] ^= goal[local[gate.control]]
        need_cx: list[int] = []
        cz_will_do: list[int] = []
        for mask in masks:
            kind = cz_will_do if is_clifford(terms[mask]) else need_cx
            kind.append(sum(1 << local[wire] for wire in set_bits(mask)))
        # Keep as many states as the work allows, given what it takes to score one.
        work_per_state = len(wires) * (len(masks) + 4 * len(wires))
        width = min(
            int(work * _BEAM_WORK / (work_per_state * len(skeleton))),
            int(work * _WIDTH_PER_GATE * len(skeleton)),
        )
        for slopes in _SLOPES[: 1 + int(work)]:
            moves = parity_search.search(
                need_cx, cz_will_do, goal, len(skeleton), max(2, width), slopes
            )
            if moves:
                skeleton = moved((cz(c, t) if is_cz else cx(c, t) for c, t, is_cz in moves), wires)
    return decorated(terms, skeleton)


def decorated(terms: Terms, skeleton: Iterable[Gate]) -> Gates:
    """Add to CX and CZ gates the phase gates that make them apply `terms`.

    Each parity gets its angle at the first gate whose two wires XOR to it. After a CX the target
    holds that parity. A CZ gives it an odd multiple of π/2, with the help of a phase on both wires.
    A CZ whose parity needs no angle is dropped.
    """
    left = dict(terms)
    held: dict[int, int] = {}  # the parity on each wire that has been changed
    gates = _one_wire_phases(terms)
    for gate in skeleton:
        a, b = gate.control, gate.target
        parity = held.get(a, 1 << a) ^ held.get(b, 1 << b)
        angle = left.pop(parity, 0) if parity.bit_count() > 1 else 0
        if gate.name == "cx":
            held[b] = parity
            gates += [gate, p(b, angle)] if angle else [gate]
        elif angle:
            gates += [gate, p(a, angle), p(b, angle)]
    return gates


def tour(corners: Iterable[int], work: float, seed: int, *, closed: bool = True) -> list[int]:
    """Return the corners of a hypercube in a short order, from 0 and, if `closed`, back to it.

    A *corner* is a bit mask, and the distance between two corners is the number of bits in which
    they differ. When one wire runs through a list of parities, that distance is the number of CX
    gates from one to the next. `work` scales the annealing that shortens the order, with 0 for
    none, and `seed` fixes its random choices.
    """
    # Start from the order of the Gray code, or from going to the nearest corner if that is shorter.
    rest = sorted({*corners} - {0}, key=_gray_rank)
    order = [0, *rest]
    if len(rest) <= _NEAREST_UP_TO:
        nearest = [0]
        while rest:
            nearest.append(min(rest, key=lambda corner: (corner ^ nearest[-1]).bit_count()))
            rest.remove(nearest[-1])
        order = min(order, nearest, key=lambda o: _length([*o, 0]))
    if work and 3 < len(order) <= _SHORTEN_UP_TO and max(order) < 1 << 62:
        from groverkit.synthesis.constructions.tour_search import shortened

        steps = int(work * min(_STEPS_PER_CORNER * len(order), _TOUR_WORK / len(order))) + 20
        order = shortened(order, steps, seed)
    return [*order, 0] if closed else order


def _one_wire_phases(terms: Terms) -> Gates:
    """Return the gates of the terms that need no CX: the global phase, and those on one wire."""
    return [
        p(mask.bit_length() - 1, angle) if mask else phase(angle)
        for mask, angle in terms.items()
        if mask.bit_count() < 2
    ]


def _tours(terms: Terms, work: float, seed: int) -> Gates:
    """Return CX and CZ gates that reach every parity in `terms`, one target wire at a time.

    The wire that occurs in the most remaining parities goes next. CX gates onto it make it hold
    each of those parities in turn, and then restore it. A parity of two wires whose angle is a
    multiple of π/2 may get a single CZ instead.
    """
    skeleton: Gates = []
    masks = list(terms)
    uses = Counter(wire for mask in masks for wire in set_bits(mask))
    holding: dict[int, list[int]] = {wire: [] for wire in uses}
    for mask in masks:
        for wire in set_bits(mask):
            holding[wire].append(mask)
    done: set[int] = set()
    while len(done) < len(masks):
        target = max(uses, key=uses.__getitem__)
        own = [mask for mask in holding.pop(target) if mask not in done]
        done.update(own)
        uses.subtract(wire for mask in own for wire in set_bits(mask))
        del uses[target]
        # Try the tour without the parities that a CZ can serve, and with them, and keep the
        # cheaper. If a CZ can serve them all, no tour is needed.
        direct = [m for m in own if m.bit_count() == 2 and is_clifford(terms[m])]
        options = []
        for by_cz in (direct, []) if direct and len(direct) < len(own) else (direct,):
            order = tour((m ^ 1 << target for m in own if m not in by_cz), work, seed)
            gates = [cx(c, target) for a, b in pairwise(order) for c in set_bits(a ^ b)]
            options.append([*(cz(*set_bits(mask)) for mask in by_cz), *gates])
        skeleton += min(options, key=cost)
    return skeleton


def _connected(masks: Iterable[int]) -> list[list[int]]:
    """Split masks into as many groups as possible, such that different groups share no wire."""
    parts: dict[int, list[int]] = {}  # each group, under the mask of all its wires
    for mask in masks:
        touched = [support for support in parts if support & mask]
        members = parts.pop(touched[0]) if touched else []
        members.append(mask)
        for support in touched:
            mask |= support
            members += parts.pop(support, [])
        parts[mask] = members
    return list(parts.values())


def _gray_rank(mask: int) -> int:
    """Return the place of a mask in the Gray code, where neighbours differ in one bit."""
    shift = 1
    while mask >> shift:
        mask ^= mask >> shift
        shift *= 2
    return mask


def _length(order: Sequence[int]) -> int:
    """Return the number of CX gates that it takes to go through some corners in order."""
    return sum((a ^ b).bit_count() for a, b in pairwise(order))
