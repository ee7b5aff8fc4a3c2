"""Choosing the CX gates that bring parities onto wires, as the steps of a circuit demand them.

A *demand* names up to three parities that one step reads, such as the operands of an AND, and the
step pays for each wire over which they are spread (see `wire_demands.py`). `blocks.py` hands
`scheduled` the demands in order. Out comes a *move* for each: the CX gates to apply first, the
wires to read, and the wire that takes the result.

A wire may hold any XOR of signals, and is never put back. One CX can therefore make many later
steps cheaper. Here the inputs a, b, c and d are on wires 0 to 3. We want the AND of a XOR b, c and
d, which is signal 5, and then a test of that signal:

>>> a, b, c, d, result = ({number} for number in range(1, 6))
>>> demands = [Demand("and", (a ^ b, c, d), signal=5), Demand("test", (result,))]
>>> moves, gates, wires = scheduled(demands, 4, GREEDY)
>>> moves[0].gates, moves[0].target, gates, wires
(((0, 1),), 4, 7, 5)

A CX from wire 0 puts a XOR b on wire 1. The AND then reads three wires in 6 gates, where four wires
would take 8, and writes to a new ancilla, wire 4.

The search never stores what a wire holds, but only who will read it. A wire's *code* in a demand
has bit k set if the wire is part of parity k. Its *column* is its codes in all coming demands. For
the AND above:

| Wire | Holds | Code | Holds after the CX | Code after the CX |
|---|---|---|---|---|
| 0, the control | a | 001 | a | 000 |
| 1, the target | b | 001 | a XOR b | 001 |
| 2 | c | 010 | c | 010 |
| 3 | d | 100 | d | 100 |

Whoever wanted the target's old value must XOR the control off again. So a CX XORs its target's
column onto its control's, which is the opposite direction to the values. If a new signal has the
same column as some wire, the two are only ever read together, so the signal is XORed onto that wire
and takes no ancilla.

This is a beam search: after each demand it keeps the few `_State`s with the lowest *score*. That is
the gates so far, plus an estimate for the ancillas and for the wires that later demands must read.
`_DemandSearch.advanced` takes the states through one demand:

1. Each state becomes a `_Partial`, which has no CX gates for this demand yet.
2. `_endings` prices meeting the demand with the wires as they are.
3. `_useful_gates` lists the CX gates that would make the demand cheaper. The best few are applied,
   which gives new partials, and these go back to step 2.
4. When no CX helps any more, the best of all the endings become the next states.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import nsmallest
from itertools import permutations
from typing import NamedTuple, TypeVar

from groverkit.synthesis.formulas.arithmetic.wire_demands import (
    MASKS,
    SPREAD_OF,
    A,
    B,
    C,
    Demand,
    Move,
    Way,
    is_part,
    ways,
)

# A column is one integer with a *field* for each demand, the next demand highest. A field spells a
# code in 7 bits, one for each XOR of the three parities, set if the wire is part of that XOR. (Such
# an XOR is named by a *mask* from 1 to 7.) Fields XOR just as codes do, and every code but 0 sets
# exactly 4 bits. So one `bit_count` of a column tells how many demands will read the wire.
_FIELD_BITS = len(MASKS) - 1
_FIELD_OF = [sum(is_part(code, mask) << mask - 1 for mask in MASKS[1:]) for code in MASKS]
_CODE_OF = {field: code for code, field in enumerate(_FIELD_OF)}
_BITS_PER_READ = 4  # the bits that any code but 0 sets in its field
_PAIRED_UP_TO = 7  # the most wires of one demand among which CX gates are tried
_SLACK = 0.7  # gates by which a CX may look worse than none, and still be followed up
_REPEAT_PENALTY = 0.3  # on a score that was met before, which is likely the same state again
_NO_WIRE = -1


class Tuning(NamedTuple):
    """The settings of the beam search.

    `beam` is how many states are kept after each demand. The other two are prices in a state's
    score, measured in gates: `foresight` for each time that a later demand must read a wire, and
    `ancilla` for each new wire.
    """

    beam: int
    foresight: float
    ancilla: float


GREEDY = Tuning(beam=1, foresight=0.25, ancilla=0.3)


class Schedule(NamedTuple):
    """A move for each demand, the two-qubit gates of all, and the wires, inputs included."""

    moves: list[Move]
    gates: float
    wires: int


class _History(NamedTuple):
    """The moves so far, as a linked list, so that states share their common past."""

    last: Move
    earlier: _History | None


class _State(NamedTuple):
    """A schedule up to the point between two demands.

    It has taken `gates` two-qubit gates and `wires` wires, and `history` has its moves. `columns`
    maps each wire that a later demand reads to its column. The `tested` wires hold conditions for
    the sign flip, so no CX may change them.
    """

    score: float
    gates: float
    wires: int
    columns: dict[int, int]
    tested: frozenset[int]
    history: _History | None


class _Partial(NamedTuple):
    """A state, and the CX `gates` that have been added to it to prepare the next demand.

    `wires` are those that the demand read before these gates. For each of them, `codes` has its
    code in this demand, and `columns` its column for the later demands. `spread` packs, for each
    mask, how many wires make up that XOR. That is all that the demand's cost depends on. It is the
    sum of `SPREAD_OF[code]` over the wires.
    """

    score: float
    state: _State
    gates: tuple[tuple[int, int], ...]
    wires: list[int]
    codes: list[int]
    columns: list[int]
    spread: int


class _NextCx(NamedTuple):
    """A CX that could be added to a `partial`, and the `spread` that it would leave.

    `control` and `target` are indices into `partial.wires`. `score_so_far` includes this CX, and
    `score` also includes meeting the demand straight after it.
    """

    score: float
    score_so_far: float
    partial: _Partial
    control: int
    target: int
    spread: int


class _Ending(NamedTuple):
    """A way to meet the demand with no further CX, and the `columns` that it leaves."""

    score: float
    partial: _Partial
    columns: list[int]
    way: Way
    target: int


_Scored = TypeVar("_Scored", _NextCx, _Ending)


def scheduled(demands: Sequence[Demand], inputs: int, tuning: Tuning) -> Schedule:
    """Return the cheapest schedule that the search finds for the demands, taken in order.

    At the start there are `inputs` wires, and wire k holds signal k + 1. Ancillas are numbered from
    `inputs` on, as they are needed.
    """
    # The bit at which each demand's field starts, and each signal's fields by those places.
    places = range(_FIELD_BITS * (len(demands) - 1), -1, -_FIELD_BITS)
    fields: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for place, demand in zip(places, demands):
        for k, parity in enumerate(demand.parities):
            for number in parity:
                fields[number][place] ^= _FIELD_OF[1 << k]

    def column(number: int) -> int:
        """Return the column of a wire that holds just the signal `number`."""
        return sum(field << place for place, field in fields.pop(number, {}).items())

    start = {wire: column(wire + 1) for wire in range(inputs) if wire + 1 in fields}
    beam = [_State(0.0, 0, inputs, start, frozenset(), None)]
    for place, demand in zip(places, demands):
        search = _DemandSearch(demand, column(demand.signal) if demand.signal else 0, tuning)
        beam = search.advanced(beam, place)
    best = min(beam, key=lambda state: state.gates + tuning.ancilla * state.wires)
    moves, history = [], best.history
    while history:
        moves.append(history.last)
        history = history.earlier
    return Schedule(moves[::-1], best.gates, best.wires)


class _DemandSearch(NamedTuple):
    """The search within one demand. `new_column` is that of the signal which it computes."""

    demand: Demand
    new_column: int
    tuning: Tuning

    def advanced(self, beam: list[_State], place: int) -> list[_State]:
        """Return the best states after the demand, whose field starts at bit `place`.

        CX gates are added one at a time, for as long as any makes the demand cheaper, and the best
        few partial results are kept each time. After any number of them, the demand may be met.
        """
        partials, later = [], (1 << place) - 1  # `later` masks the fields of all later demands
        for state in beam:
            # The demand reads the wires whose top field is not 0. Split that field off as a code.
            wires = [wire for wire, column in state.columns.items() if column > later]
            codes = [_CODE_OF[state.columns[wire] >> place] for wire in wires]
            columns = [state.columns[wire] & later for wire in wires]
            score = state.score - self.tuning.foresight * len(wires)  # these reads are paid now
            spread = sum(SPREAD_OF[code] for code in codes)
            partials.append(_Partial(score, state, (), wires, codes, columns, spread))
        endings: list[_Ending] = []
        while partials:
            endings += [ending for partial in partials for ending in self._endings(partial)]
            gates = [gate for partial in partials for gate in self._useful_gates(partial)]
            partials = [_applied(gate) for gate in _best(gates, self.tuning.beam)]
        return [self._state_after(ending) for ending in _best(endings, self.tuning.beam)]

    def _useful_gates(self, partial: _Partial) -> Iterator[_NextCx]:
        """Yield each CX among the demand's wires after which the demand takes fewer gates."""
        score, state, _, wires, codes, columns, spread = partial
        kind, forced, foresight = self.demand.kind, self.demand.on_one_wire, self.tuning.foresight
        before = ways(kind, spread)[0].gates
        # Indices into `wires` of those that the demand still reads, with the tested ones last.
        read = [k for k, code in enumerate(codes) if code]
        read = sorted(read, key=lambda k: wires[k] in state.tested)[:_PAIRED_UP_TO]
        for control, target in permutations(read, 2):
            changed = spread - SPREAD_OF[codes[control]] + SPREAD_OF[codes[control] ^ codes[target]]
            after = ways(kind, changed)[0].gates
            if after < before and wires[target] not in state.tested:
                old = columns[control]
                # The CX changes how many later demands read its control, which the score foresees.
                growth = (old ^ columns[target]).bit_count() - old.bit_count()
                price = 1 + foresight * growth / _BITS_PER_READ
                # A demand that needs its parity on a single wire takes the CX at any price.
                if forced or price + after < before + _SLACK:
                    so_far = score + price
                    yield _NextCx(so_far + after, so_far, partial, control, target, changed)

    def _endings(self, partial: _Partial) -> Iterator[_Ending]:
        """Yield each way to meet the demand with the wires as they are.

        The new signal goes onto a *twin* if there is one: a wire with the same column as the
        signal, which this step does not read. Otherwise the target is `_NO_WIRE`, for an ancilla.
        Only a majority or an AND (`is_cell`) can be XORed onto a twin.

        A way to compute a majority may have a *shift*. The product (a XOR b)(a XOR c) equals the
        majority of a, b and c, XORed with a. It takes three flips of the target where the majority
        itself takes four. If it is computed instead, a is the shift. `way.shift` is its mask, or 0
        for none.
        """
        score, state, _, wires, codes, columns, spread = partial
        demand, new, is_cell = self.demand, self.new_column, self.demand.is_cell
        _, foresight, ancilla = self.tuning
        # A twin that had no part in this demand even before its CX gates suits every way.
        same = (wire for wire, column in state.columns.items() if column == new)
        idle_twin = next(same, _NO_WIRE) if is_cell else _NO_WIRE
        for way in ways(demand.kind, spread):
            if way.gates and demand.on_one_wire:
                continue  # its parity is still spread over several wires
            # `left` are the columns after the step, and `growth` is how many bits they gain.
            left, growth, target = columns, 0, idle_twin
            if way.shift:
                # Whatever reads the signal later must read the wires of the shift too, to undo it.
                left = [
                    column ^ new if is_part(code, way.shift) else column
                    for code, column in zip(codes, columns)
                ]
                growth = sum(a.bit_count() - b.bit_count() for a, b in zip(left, columns) if a != b)
            if is_cell:
                # The CX gates or the shift may have made a twin of one of the demand's own wires.
                # A way with a shift reads only XORs of two operands, so it does not read a wire
                # that is part of all three.
                unread_codes = (0, A ^ B ^ C) if way.shift else (0,)
                twins = (
                    wire
                    for wire, code, column in zip(wires, codes, left)
                    if code in unread_codes and column == new
                )
                target = next(twins, idle_twin)
            price = way.gates + foresight * growth / _BITS_PER_READ
            if demand.signal and target == _NO_WIRE:  # pay for an ancilla, and for reading it later
                price += ancilla + foresight * new.bit_count() / _BITS_PER_READ
            yield _Ending(score + price, partial, left, way, target)

    def _state_after(self, ending: _Ending) -> _State:
        """Return the state that an ending leads to, with a new ancilla if its signal needs one."""
        score, partial, left, way, target = ending
        _, gates, count, columns, tested, history = partial.state
        columns = columns | dict(zip(partial.wires, left))
        for wire in partial.wires:
            if not columns[wire]:
                del columns[wire]
        codes = tuple((wire, code) for wire, code in zip(partial.wires, partial.codes) if code)
        if self.demand.signal and target == _NO_WIRE:
            target, count = count, count + 1
            columns[target] = self.new_column
        if self.demand.kind == "test":
            tested |= {codes[0][0]}  # the one wire that a test reads
        history = _History(Move(partial.gates, codes, way, target), history)
        gates = gates + len(partial.gates) + way.gates
        return _State(score, gates, count, columns, tested, history)


def _applied(gate: _NextCx) -> _Partial:
    """Return the partial result with one more CX."""
    _, score, partial, control, target, spread = gate
    wires, codes, columns = partial.wires, partial.codes.copy(), partial.columns.copy()
    codes[control] ^= codes[target]
    columns[control] ^= columns[target]
    gates = (*partial.gates, (wires[control], wires[target]))
    return _Partial(score, partial.state, gates, wires, codes, columns, spread)


def _best(items: list[_Scored], count: int) -> list[_Scored]:
    """Return the `count` items of lowest score, avoiding many with the same score."""
    seen: dict[float, int] = defaultdict(int)
    ranked: list[tuple[float, int]] = []
    for item in items:
        score = round(item.score, 6)
        ranked.append((score + _REPEAT_PENALTY * seen[score], len(ranked)))
        seen[score] += 1
    return [items[index] for _, index in nsmallest(count, ranked)]
