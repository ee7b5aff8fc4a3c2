"""The steps, with their gates, that a cipher's circuit is made of: flips and additions.

A *flip* XORs a Boolean function of some wires onto another wire, its target. `flip_step` builds one
from a truth table, and the two adders are lists of flips by one wire or by an AND of two.
`placement.py` and `boxes.py` put the steps together. A `Step` holds its gates, and says what they
do as an XOR of products of literals, in which k is wire k - 1 and -k is its negation.

Everything is undone after the sign flip, so a step need be right only up to phases. A flip is then
a rotation of its target by π where the function is true, which takes one CZ for each parity in the
function's spectrum, or a little more:

>>> both, choice = 0b1000, 0b11011000  # a AND b; b if a else c
>>> flip_cost(both, 2), flip_cost(choice, 3)
(3, 4)
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from groverkit.gates.gate_list import Gates, cost, cz, moved, ry
from groverkit.logic.bits import ones, set_bits
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.constructions.parity_networks import tour
from groverkit.synthesis.formulas.program import Step, flip, undone

_EVERY_START_UP_TO = 8  # `_rotation` tries each parity as its first if there are at most so many


def flip_step(table: int, wires: Sequence[int], target: int) -> Step:
    """Return the step `target ^= f(wires)` for the function with a truth table."""
    return renamed(_flip_of_next_wire(table, len(wires)), [*wires, target])


@lru_cache(maxsize=1 << 14)
def flip_cost(table: int, n: int) -> int:
    """Return the two-qubit gates of a flip by a function of n wires."""
    return cost(_flip_of_next_wire(table, n).gates or ())


def renamed(step: Step, wires: Sequence[int]) -> Step:
    """Return a step with wire i renamed `wires[i]`."""
    products = tuple(
        tuple(wires[k - 1] + 1 if k > 0 else -wires[-k - 1] - 1 for k in product)
        for product in step.products
    )
    return Step(wires[step.target], products, moved(step.gates or (), wires), step.undoing)


def toggle(target: int, *controls: int) -> Step:
    """Return the step that flips a wire where all of some others are 1."""
    return flip(target, [wire + 1 for wire in controls])


@lru_cache(maxsize=1 << 12)
def _flip_of_next_wire(table: int, n: int) -> Step:
    """Return the step that flips wire n by a truth table of the wires 0 to n - 1."""
    reduced, used = tables.on_support(table, n)
    if reduced.bit_count() == 1:  # a product of literals, for which there are better gates
        row = reduced.bit_length() - 1
        return flip(n, [wire + 1 if row >> k & 1 else -wire - 1 for k, wire in enumerate(used)])
    if (reduced ^ ones(len(used))).bit_count() == 1:  # the negation of such a product
        product, negation = _flip_of_next_wire(table ^ ones(n), n), toggle(n)
        gates = [*(product.gates or ()), *(negation.gates or ())]
        return Step(n, product.products + negation.products, gates)
    monomials = set_bits(tables.anf(table, n))
    products = tuple(tuple(wire + 1 for wire in set_bits(mask)) for mask in monomials)
    return Step(n, products, _rotation(table, n))


def _rotation(table: int, n: int) -> Gates:
    """Return gates that apply RY(π f) to wire n, up to phases, for f of the wires 0 to n - 1.

    Write f(x) = Σ c[s] (-1)^(s·x), where the mask s picks the wires of a parity. After CZ gates
    from the wires in s onto the target, RY(π c[s]) turns it forwards or backwards according to that
    parity. So one RY for each s adds up to RY(π f). From one s to the next we need a CZ for each
    wire in which they differ, and `tour` finds an order that keeps those few. The CZ gates that
    would lead to the first s, and back from the last, give only phases and are left out.
    """
    angles = {s: int(c) / (1 << n) for s, c in enumerate(tables.spectrum(table, n)) if c}
    walks = []
    for start in list(angles) if len(angles) <= _EVERY_START_UP_TO else [0]:
        order = [s ^ start for s in tour((s ^ start for s in angles), 0, 0, closed=False)]
        gates = [ry(n, angles[start])]
        for here, then in pairwise(order):
            gates += [*(cz(wire, n) for wire in set_bits(here ^ then)), ry(n, angles[then])]
        walks.append(gates)
    return min(walks, key=cost, default=[])


def addition(targets: Sequence[int], addends: Sequence[int], scratch: Sequence[int]) -> list[Step]:
    """Return the steps of `targets += addends`, with the last carry dropped.

    All arguments are wires, lowest bit first. This is a ripple adder, at 10 two-qubit gates a bit.
    On the way up it computes the carries, and on the way down it undoes them and writes the sum.

    From three bits on, it needs one clean `scratch` wire for the first carry. Each further carry is
    held on the wire of the addend bit below it until the sum is made: the majority of an addend a,
    a target b and a carry c is a XOR ((a XOR b) AND (a XOR c)).
    """
    top = len(targets) - 1
    top_sum = toggle(targets[top], addends[top])
    if top == 0:
        return [top_sum]
    # With two bits, the only carry goes straight onto the top bit, and is not undone.
    first_carry = toggle(scratch[0] if top > 1 else targets[top], targets[0], addends[0])
    clear_scratch = undone([first_carry]) if top > 1 else []
    up = [first_carry]
    down = [[*clear_scratch, toggle(targets[0], addends[0])]]  # a list for each bit, lowest first
    for target, addend, carry in zip(targets[1:top], addends[1:], [*scratch, *addends[1:]]):
        up += [toggle(target, addend), toggle(carry, addend)]
        restore = [toggle(carry, addend), toggle(target, carry)]  # the carry, then the sum bit
        if target == targets[top - 1]:  # the next carry is only added to the top bit
            up += [toggle(targets[top], target, carry), toggle(targets[top], addend)]
            down.append(restore)
        else:
            next_carry = toggle(addend, target, carry)
            up.append(next_carry)
            down.append([next_carry.undone(), *restore])
    return [*up, top_sum, *(step for steps in reversed(down) for step in steps)]


def addition_keeping_carries(
    targets: Sequence[int], addends: Sequence[int], carries: Sequence[int]
) -> list[Step]:
    """Return the steps of `targets += addends` at 7 gates a bit, for words of three bits or more.

    All arguments are wires, lowest bit first. `carries` has a clean wire for each bit but the
    lowest and the highest, and garbage is left on these wires. With an addend a, a target b and a
    carry c, the next carry is a XOR ((a XOR c) AND NOT (b XOR c)).
    """
    steps = [toggle(carries[0], targets[0], addends[0]), toggle(targets[0], addends[0])]
    onto = [*carries[1:], targets[-1]]
    for target, addend, carry, following in zip(targets[1:], addends[1:], carries, onto):
        steps += [toggle(target, carry), toggle(carry, addend)]
        steps += [flip(following, [carry + 1, -target - 1]), toggle(following, addend)]
        steps.append(toggle(target, addend))
    return [*steps, toggle(targets[-1], addends[-1])]
