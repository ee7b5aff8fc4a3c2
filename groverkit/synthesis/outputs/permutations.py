"""Permutations in place, as gates that each flip one wire by a function of the others.

In go the values of a permutation, and out come circuits, of which `in_place.py` keeps the cheapest.
A *flip* is a wire and the truth table of where it flips. To add 1 modulo 8, flip c by a·b, then b
by a, and then a. `circuits` takes these steps:

1. If the permutation is affine over XOR, it yields circuits of CX and X gates alone.
2. `_change_of_basis` looks for CX gates between which the permutation changes fewer bits.
3. With and without those, and for several `_orders` of the wires, `algebra.young` splits the
   permutation into flips.
4. `_price` estimates the cost of each list of flips, and `_lowered` builds the best one or two.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice, permutations
from operator import xor

import numpy as np
from numpy.typing import NDArray
from qiskit.synthesis import synth_cnot_count_full_pmh

from groverkit.gates import emit
from groverkit.gates.gate_list import Gate, Gates, conjugated, cost, cx, h, x
from groverkit.logic.bits import set_bits, to_array
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.young import Flip, young_flips
from groverkit.synthesis.outputs import rotations
from groverkit.synthesis.task import Task

_ORDER_ROWS = 1 << 13  # orders of the wires tried at default effort, times entries
_EXACT_UP_TO = 6  # controls, past which a flip is made exactly only if it looks cheap
_GATES_A_CONTROL = 6  # two-qubit gates, about, for each control of a long product


def circuits(values: Sequence[int], task: Task) -> Iterator[tuple[str, Gates]]:
    """Yield exact circuits for a permutation of the task's wires, each with its method's name."""
    n = task.num_vars
    # An affine map is fixed by its value at 0, and by what each input bit XORs onto that.
    images = [values[1 << i] ^ values[0] for i in range(n)]
    is_affine = all(
        value == reduce(xor, (images[i] for i in set_bits(state)), values[0])
        for state, value in enumerate(values)
    )
    if is_affine:
        matrix = np.array([to_array(image, n) for image in images]).T
        # Qiskit's elimination treats the columns in sections. Try sections of one and of two.
        for section in {1, min(2, n)}:
            linear = emit.from_circuit(synth_cnot_count_full_pmh(matrix, section))
            yield "linear", linear + [x(wire) for wire in set_bits(values[0])]
    # Each option is a change of basis and a list of flips. The dictionary drops repeats, in order.
    options = {
        (change, young_flips(seen, order)): None
        for change, seen in {(): tuple(values), **_change_of_basis(values, n)}.items()
        for order in _orders(n, task)
    }

    def estimate(option: tuple[tuple[Gate, ...], tuple[Flip, ...]]) -> int:
        change, flips = option
        return 2 * len(change) + sum(_price(flip.table, n) for flip in flips)

    for change, flips in sorted(options, key=estimate)[: 2 if task.work else 1]:
        for name, gates in _lowered(flips, task):
            yield name, conjugated(change, gates)


def _change_of_basis(values: Sequence[int], n: int) -> dict[tuple[Gate, ...], tuple[int, ...]]:
    """Return a change of basis, as CX gates, with the permutation as it looks in that basis.

    Gates are added one at a time, while each clearly lowers the number of bits that the permutation
    changes. The result is a dictionary with that one entry.
    """
    inputs = np.arange(len(values))

    def between(image: NDArray[np.int64], gate: Gate) -> NDArray[np.int64]:
        """Return the permutation `image` with a CX before it and after it."""
        step = inputs ^ (inputs >> gate.control & 1) << gate.target
        return np.asarray(step[image[step]])

    def changes(image: NDArray[np.int64]) -> int:
        """Count the bits that a permutation changes, over all inputs."""
        return int(np.bitwise_count(image ^ inputs).sum())

    image, change = np.array(values), Gates()
    pairs = [cx(a, b) for a, b in permutations(range(n), 2)]
    while pairs:
        gate = min(pairs, key=lambda gate: changes(between(image, gate)))
        # Stop unless the gate saves more than half of what an average wire contributes.
        if changes(between(image, gate)) >= changes(image) * (1 - 0.5 / n):
            break
        image = between(image, gate)
        change.append(gate)
    return {tuple(change): tuple(image.tolist())}


def _orders(n: int, task: Task) -> list[Sequence[int]]:
    """Return orders of the wires: rising, falling, and all others or as many as the work allows."""
    count, rng = task.scaled(_ORDER_ROWS >> n), random.Random(task.seed)
    every = list(islice(permutations(range(n)), count + 1))
    drawn = every if len(every) <= count else [rng.sample(range(n), n) for _ in range(count - 1)]
    return [range(n), range(n)[::-1], *drawn]


def _price(table: int, n: int) -> int:
    """Estimate the two-qubit gates of a flip, by the cheapest of three ways to build it.

    These are a rotation, a toggle for each product of its algebraic normal form, and a toggle for
    each row of its table that is 1.
    """
    degrees = np.bitwise_count(tables.members(tables.anf(table, n), n)).astype(np.int64)
    products = int(np.maximum(_GATES_A_CONTROL * degrees - _GATES_A_CONTROL, degrees).sum())
    return min(rotations.rotation_bound(table, n), products, _per_row(table, n))


def _per_row(table: int, n: int) -> int:
    """Guess the gates of a flip that takes one long product for each of its rows."""
    own, used = tables.on_support(table, n)
    return _GATES_A_CONTROL * len(used) * own.bit_count()


def _lowered(flips: Sequence[Flip], task: Task) -> Iterator[tuple[str, Gates]]:
    """Yield up to two circuits for the flips.

    In "flips", each is exact. In "rotations", a flip becomes a rotation by π if that is cheaper. A
    rotation leaves the phase -i where it flips, so one diagonal gate at the start makes up for all.
    """
    n = task.num_vars
    # For each input: where the flips so far have taken it, and how many rotations flipped it.
    states, quarters = np.arange(1 << n), np.zeros(1 << n, np.int64)
    exact: Gates | None = []  # the circuit "flips", or None once a flip has no exact form
    mixed = Gates()  # the circuit "rotations"
    for wire, table in flips:
        own, used = tables.on_support(table, n)
        where = to_array(table, 1 << n)[states].astype(np.int64)
        states = states ^ where << wire
        # Both forms put a Z on the wire where it is to flip. Hadamards then turn that into an X.
        rotation = rotations.rotation(own, used, wire, task.work / len(flips))
        sign = None
        # A flip looks cheap below three quarters of the 2^controls gates that a rotation may take.
        if len(used) <= _EXACT_UP_TO or 4 * _price(table, n) < 3 << len(used):
            sign = task.solve(own, used, controls=[wire], share=1 / len(flips))
        exact = None if sign is None or exact is None else exact + conjugated([h(wire)], sign)
        if sign is None or cost(rotation) < cost(sign):
            sign, quarters = rotation, quarters + where
        mixed += conjugated([h(wire)], sign)
    if exact is not None:
        yield "flips", exact
    yield "rotations", rotations.diagonal(quarters, task.work) + mixed
