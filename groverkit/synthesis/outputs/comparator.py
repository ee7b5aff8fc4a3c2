"""The circuit that compares a value with constants.

`conditions.py` uses it to test a value that has been loaded from a table. In go the ends of some
ranges, and out comes the sign flip on the values that lie in them. It is the cheaper of two
circuits:

- `_blocks` cuts each range into *aligned blocks*: sets of values that share their high bits, and
  have any low bits. Each block is one cube, and `phase_oracle` builds the XOR of the cubes.
- `_below` flips the sign where the value is below one end, by following the borrows of a
  subtraction. Doing so for both ends of a range leaves the sign only between them. This is tried
  for up to two ranges, if there are enough ancillas.

On three bits, the range from 4 up to 6 is the one block of the values 100 and 101, which is a CZ:

>>> comparator((4, 6), width=3, signed=False, cap=0).num_nonlocal_gates()
1
"""

from __future__ import annotations

from functools import lru_cache

from qiskit import QuantumCircuit

from groverkit.gates.cancel import cancelled
from groverkit.gates.emit import emitted
from groverkit.gates.gate_list import Gates, conjugated, cz, p, phase, x
from groverkit.logic import Esop
from groverkit.logic.function import default_names
from groverkit.synthesis.build import phase_oracle
from groverkit.synthesis.constructions import products

_TABLE_UP_TO = 10  # bits of a value up to which the oracle of the cubes may use their truth table


@lru_cache(maxsize=256)
def comparator(
    limits: tuple[int, ...], width: int, signed: bool, cap: int | None
) -> QuantumCircuit:
    """Return the circuit that flips the sign of the values in some ranges.

    `limits` come in pairs: the first value of a range, and the first beyond it. They count from
    the least value that the bits can hold. `cap` is the most ancillas allowed. The circuit is
    cached, so copy it before you change it.

    The value is on the first `width` qubits, in two's complement if it is `signed`.
    """
    # Flipping the top bit of a signed value gives its distance from the least value.
    sign_bit = 1 << (width - 1) if signed else 0
    cubes = []
    for low, high in zip(limits[::2], limits[1::2]):
        for start, free in _blocks(low, high, width):
            code = start ^ sign_bit
            cubes.append([i + 1 if code >> i & 1 else -(i + 1) for i in range(free, width)])
    function = Esop(default_names(width), tuple(map(tuple, cubes)))
    narrow = width <= _TABLE_UP_TO
    found = [phase_oracle(function, ancillas=cap, structural=not narrow, effort="fast").circuit]
    if len(limits) <= 4 and (cap is None or cap >= width - 2):
        chains = [gate for limit in limits for gate in _below(limit, width)]
        found.append(emitted(cancelled(conjugated([x(width - 1)] * signed, chains)), width, 0))
    return min(found, key=lambda circuit: (circuit.num_nonlocal_gates(), circuit.num_qubits))


def _blocks(low: int, high: int, width: int) -> list[tuple[int, int]]:
    """Cover a span by aligned blocks: the first value of each, and how many low bits are free."""
    blocks = []
    while low < high:
        # Take the largest power of 2 that divides `low` and fits into the rest of the range.
        free = min((low & -low or 1 << width).bit_length(), (high - low).bit_length()) - 1
        blocks.append((low, free))
        low += 1 << free
    return blocks


def _below(limit: int, width: int) -> Gates:
    """Return the sign flip where value < limit, with ancillas from wire `width` on.

    The value is below the limit if subtracting the limit from it ends with a borrow. Each borrow is
    one AND of a bit v of the value and the borrow before it, up to negations, and goes on an
    ancilla. The last is not stored: a CZ gives its sign, and then the others are undone.
    """
    if not limit % (1 << width):
        return [phase(1)] if limit else []  # all values are below 2^width, and none below 0
    # No borrow arises below the limit's lowest 1. At that bit there is one if the value has a 0.
    first = (limit & -limit).bit_length() - 1
    borrow, negated = first, 1  # the borrow so far is this wire, or its negation
    # If that is the top bit already, the sign is that of its negation. Otherwise the loop sets it.
    ripple, sign = Gates(), [p(first, 1), phase(1)]
    for ancilla, i in enumerate(range(first + 1, width), width):
        # Under a 0 of the limit the borrow is ~v & borrow. Under a 1, it is ~(v & ~borrow).
        limit_bit = limit >> i & 1
        literals = [(borrow, negated ^ limit_bit), (i, 1 - limit_bit)]
        if i < width - 1:
            ripple += products.literal_toggle(literals, ancilla)
        else:
            flips = [x(wire) for wire, negation in literals if negation]
            sign = [*conjugated(flips, [cz(borrow, i)]), phase(limit_bit)]
        borrow, negated = ancilla, limit_bit
    return conjugated(ripple, sign)
