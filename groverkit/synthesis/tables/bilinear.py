"""The bilinear method: a large table without pattern, as an XOR of products of two functions.

Split the variables into a small and a large group. If b_1, b_2, … are functions of the large group
whose XORs give all functions of that group (they *span* them), then f = b_1·v_1 ⊕ b_2·v_2 ⊕ … for
some functions v_j of the small group. The sign of b_j·v_j is one CZ, if one wire holds b_j and
another holds v_j. The idea of splitting a table in this way goes back to Lupanov.

1. `_walk` finds Toffoli gates on the large group and one clean wire, each of which leaves a new b_j
   on its target. This sequence is the *walk*.
2. `_circuit` works out the v_j.
3. The small group's wires and the other clean wires form the *bank*. `_bank` fills it with
   functions of the small group, and writes each v_j as an XOR of few of them. The sign of b_j·v_j
   then takes one CZ for each of those.
4. Undoing the walk shows each b_j a second time. So the bank is changed once in between, and offers
   twice as many functions.

The circuit is thus: fill the bank, walk with CZ gates, change the bank, walk back with more CZ
gates, and restore the bank. For example, with c·d on a wire of the bank, and a, b and a·b appearing
in the walk, the terms acd ⊕ bcd ⊕ abcd take one CZ each.

On average this takes one CZ for every two or three rows of the table, where a parity network takes
one CX for each row.

A `Span` holds all XORs of the truth tables that were added to it. `span.sources(table)` says how to
make one of them: it is a mask whose bit k is set if the k-th table added is part of the XOR.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from groverkit.gates.gate_list import Gates, cz, inverse, moved, p, phase
from groverkit.logic.bits import from_array, ones, set_bits, to_array, variable_tables
from groverkit.logic.linear import Span
from groverkit.synthesis.constructions.products import toggle
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.task import Task

_VARIABLES = range(8, 17)  # the numbers of variables for which the method is tried
_SMALL_GROUPS = (4, 5)  # the sizes of the small group that are tried
_MAX_WALK = 11  # the most variables in the large group
_MAX_BANK = 24  # the most wires in the bank
_KEPT = 256  # ways to make each v_j that are remembered while the bank is improved
_TARGETS_TRIED = 3  # wires of the bank that are considered for each improving CX
_CONSTANT = -1  # in place of a wire: the constant 1, which no wire holds


class _Step(NamedTuple):
    """`target ^= the product of controls`, after which the target holds the truth table `value`."""

    target: int
    controls: tuple[int, ...]
    value: int


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield a circuit for each size of the small group that the ancillas allow."""
    n = task.num_vars
    if task.table is None or n not in _VARIABLES or task.controls > 1 or not task.work:
        return
    for small in _SMALL_GROUPS:
        large = n - small
        needed = 1 << small  # so many functions span all those of the small group
        # One clean wire is left to the walk, and the constant 1 needs no wire.
        bank_size = min(small + task.clean - 1, _MAX_BANK, needed - 1)
        # The bank offers each wire before and after its change, and the constant.
        surplus = 2 * bank_size + 1 - needed
        # Estimate the cost. Each spanning function of either group takes a Toffoli gate, at 6
        # two-qubit gates with its undoing. Each row of the table takes a little under half a CZ,
        # and less if a surplus gives a choice of XORs.
        toffoli_cost = 6 * ((1 << large) + needed)
        cz_cost = (1 << n) * (0.45 - surplus / 40)
        if surplus > 0 and large <= _MAX_WALK and toffoli_cost + cz_cost < task.bound:
            walk_ancilla, *bank_ancillas = task.clean_wires[: bank_size - small + 1]
            bank = [*range(small), *bank_ancillas]
            names = [*bank, *range(small, n), walk_ancilla, *task.control_wires]
            yield moved(_circuit(task.table, n, small, bank_size, task.controls, task.seed), names)


def _circuit(table: int, n: int, small: int, bank_size: int, controls: int, seed: int) -> Gates:
    """Return the sign flip of `table`, whose first `small` of `n` variables are the small group.

    `controls` is 0 or 1. The circuit's wires are numbered in this order: the bank, which starts
    with the small group; the large group; the clean wire of the walk; and the control, if there is
    one.
    """
    steps, span = _walk(n - small, controls)
    # With the small group fixed to x, f is a function of the large group, and so an XOR of some
    # b_j. Exactly those j have v_j(x) = 1.
    rows = to_array(table, 1 << n).reshape(-1, 1 << small)
    wanted = [0] * len(steps)  # the table of each v_j
    for x, column in enumerate(rows.T):
        for j in set_bits(span.sources(from_array(column))):
            wanted[j] |= 1 << x
    filling, change, ways = _bank(small, bank_size, wanted, random.Random(seed))
    # The walk twice over: with the CZ gates that come before the bank's change, and with those that
    # come after it. The second is run in reverse.
    forward: Gates = []
    backward: Gates = []
    whole_bank = (1 << bank_size) - 1
    for step, way in zip(steps, ways):
        gates = toggle(step.controls, step.target) if step.controls else []
        gates = moved(gates, range(bank_size, bank_size + n + 2))  # the walk lies after the bank
        holder = bank_size + step.target  # the wire with b_j
        is_constant = step.target == _CONSTANT  # then a CZ becomes a Z, and a Z a global phase
        before, after = way & whole_bank, way >> bank_size & whole_bank  # see `_bank`
        for part, chosen in ((forward, before), (backward, after)):
            part += gates
            part += [p(wire, 1) if is_constant else cz(wire, holder) for wire in set_bits(chosen)]
        if way >> 2 * bank_size:  # v_j includes the constant 1
            forward.append(phase(1) if is_constant else p(holder, 1))
    return filling + forward + change + inverse(backward) + inverse(filling + change)


@lru_cache(maxsize=4)
def _walk(n: int, controls: int) -> tuple[list[_Step], Span]:
    """Return toggles whose results span all functions of n wires under XOR, and that span.

    Wire n is a clean wire. If `controls` is 1, wire n + 1 is the control, and each result is the
    given value ANDed with it. The first steps have no controls and make no gates. They only name
    the values that are there from the start.
    """
    clean, control = n, n + 1
    held = [*variable_tables(n), 0, ones(n)]  # the table on each wire
    # A move is the target of a Toffoli gate and its two controls.
    if controls:
        # Only the clean wire and the control are toggled, each by the other and a variable. So all
        # that they hold is 0 where the control was 0.
        steps = [_Step(control, (), ones(n))]
        moves = [
            (target, (other, wire))
            for target, other in permutations((clean, control))
            for wire in range(n)
        ]
    else:
        steps = [_Step(_CONSTANT, (), ones(n)), *(_Step(wire, (), held[wire]) for wire in range(n))]
        moves = [
            (target, pair)
            for pair in combinations(range(n + 1), 2)
            for target in range(n + 1)
            if target not in pair
        ]
    span, rng = Span(step.value for step in steps), random.Random(0)
    while span.rank < 1 << n:
        # Take a random move that gives a new function. If there is none, take the last one tried.
        for target, (a, b) in rng.sample(moves, len(moves)):
            if (value := held[target] ^ (held[a] & held[b])) not in span:
                break
        held[target] = value
        span.add(value)
        steps.append(_Step(target, (a, b), value))
    return steps, span


def _spanning(n: int, size: int, rng: random.Random) -> list[_Step]:
    """Return random Toffoli gates on a bank whose values span all functions of n variables.

    The bank has `size` wires, and the first n start as the variables. The steps fill the others,
    and then change each wire at most once. The list is empty if this attempt falls short.
    """
    held = [*variable_tables(n), *[0] * (size - n)]
    span, steps = Span([ones(n), *held[:n]]), list[_Step]()
    for target in [*range(n, size), *rng.sample(range(size), size)]:
        pairs = [pair for pair in combinations(range(size), 2) if target not in pair]
        options = [_Step(target, (a, b), held[target] ^ (held[a] & held[b])) for a, b in pairs]
        if options := [step for step in options if step.value not in span]:
            steps.append(rng.choice(options))
            held[target] = steps[-1].value
            span.add(held[target])
    return steps if span.rank == 1 << n else []


def _bank(
    n: int, size: int, wanted: list[int], rng: random.Random
) -> tuple[Gates, Gates, list[int]]:
    """Return gates that fill the bank, gates that change it, and how to make each wanted function.

    The bank has `size` wires, of which the first `n` start as the variables. `wanted` lists truth
    tables on those variables. Each is an XOR of values that the bank holds at some time, and is
    returned as a mask, called its *way*. The lowest `size` bits choose wires before the change,
    the next `size` bits choose wires after it, and the bit above those adds the constant 1.
    """
    while not (steps := _spanning(n, size, rng)):
        pass
    held = [*variable_tables(n), *[0] * (size - n)]
    # Replay the steps, with `held` as the table on each wire, and add each new value to `span`. It
    # starts with the constant 1 and the variables, so `way_bits` starts with their bits.
    span = Span([ones(n), *held[:n]])
    way_bits = [2 * size, *range(n)]  # for each function added to `span`, its bit in a way
    filling: Gates = []
    change: Gates = []
    for target, controls, value in steps:
        if held[target]:  # the wire has its first value already, so this is its change
            change += toggle(controls, target)
            way_bits.append(size + target)
        else:  # a clean wire gets its first value
            filling += toggle(controls, target)
            way_bits.append(target)
        held[target] = value
        span.add(value)
    unchanged = [wire for wire in range(size) if size + wire not in way_bits]

    def way(value: int) -> int:
        """Return a way to make a table, from the values that the Toffoli gates gave."""
        return sum(1 << way_bits[k] for k in set_bits(span.sources(value)))

    # So far each function has exactly one way. A wire that the change leaves alone can still take a
    # CX from another. Its new value doubles the ways, and some of the new ones need fewer CZ gates.
    # Add the CX that saves most, for as long as one saves anything.
    ways = np.array([[way(value)] for value in wanted], np.int64)  # a row each, cheapest first
    cz_bits = (1 << 2 * size) - 1  # the bits of a way that cost a CZ: all but the constant
    while unchanged:
        options = []
        for target in unchanged[:_TARGETS_TRIED]:
            for other in (wire for wire in range(size) if wire != target):
                # The new value and its old way XOR to 0, so they can be added to any way.
                relation = way(held[target] ^ held[other]) | 1 << (size + target)
                both = np.hstack([ways, ways ^ relation])
                total = int(np.bitwise_count(both & cz_bits).min(axis=1).sum())
                options.append((total + 2, target, other, relation))  # 2 to make and undo the CX
        total, target, other, relation = min(options)
        if total >= np.bitwise_count(ways[:, 0] & cz_bits).sum():
            break
        unchanged.remove(target)
        held[target] ^= held[other]
        change += toggle([other], target)
        ways = np.hstack([ways, ways ^ relation])
        order = np.argsort(np.bitwise_count(ways & cz_bits), axis=1, kind="stable")
        ways = np.take_along_axis(ways, order[:, :_KEPT], axis=1)
    return filling, change, ways[:, 0].tolist()


METHOD = Method("bilinear", gates_only(synthesise))
