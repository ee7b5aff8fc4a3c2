"""Sign flips on cubes that are too long for a parity network.

A parity network needs 2^d - 1 angles for a cube of d literals. So the table methods build long
cubes here, each as a Z with many controls, whose cost grows only linearly.

In go cubes, and out come gates: one sign under many controls for each, ordered so that neighbours
share the ANDs of their common literals. Alone, abcde and abcdf take 18 gates each:

>>> from groverkit.gates.cancel import cancelled
>>> from groverkit.gates.gate_list import cost
>>> cost(cancelled(long_cubes([Cube(0b011111, 0), Cube(0b101111, 0)], wires=7, clean=[6])))
24

`paired` finds a further saving for callers that build the signs themselves: two cubes that differ
in one literal.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from groverkit.gates.gate_list import Gates, conjugated, x
from groverkit.logic.bits import set_bits
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.constructions import products

_PAIRED_BELOW = 64  # literals: the search for a partner is quadratic in them


def negations(cube: Cube) -> Gates:
    """Return the X gates that make all literals of a cube positive."""
    return [x(wire) for wire in set_bits(cube.negative)]


def long_cubes(cubes: Sequence[Cube], wires: int, clean: Sequence[int]) -> Gates:
    """Return a sign flip on each cube, in an order in which neighbours cancel in part.

    `wires` is the number of wires that the circuit may use, and `clean` lists those that hold 0.
    Wires that a cube does not mention may be borrowed, and are given back unchanged.
    """
    rest, gates = sorted(cubes, key=lambda cube: cube.degree), Gates()
    while rest and rest[-1].degree == wires > 2 and not clean:  # on two wires it is one CZ
        gates += _without_ancilla(rest)
    # Put the most used literals first in each cube, and sort the cubes by those lists. Neighbours
    # then begin with the same ANDs, so that one cube's undoing cancels against the next one's
    # start.
    uses = Counter(literal for cube in rest for literal in _literals(cube))
    ranked = [(sorted(_literals(c), key=lambda lit: (-uses[lit], lit)), c) for c in rest]
    for literals, cube in sorted(ranked):
        order = [wire for wire, _ in literals]
        dirty = [w for w in range(min(wires, 2 * len(order))) if not cube.support >> w & 1]
        if clean:
            # `controlled_phase` keeps its first wire out of the ANDs, so give it the rarest.
            order = [order[-1], *order[:-1]]
        sign_flip = products.controlled_phase(order, angle=1, clean=clean, dirty=dirty)  # 1 is π
        gates += conjugated(negations(cube), sign_flip)
    return gates


def paired(cubes: Sequence[tuple[Sequence[int], Cube]]) -> dict[int, tuple[int, int]]:
    """Find pairs of cubes that have the same literals except for one each.

    Each cube comes with a list of what every wire holds when the cube is applied. Equal numbers in
    these lists stand for equal values, and bit 0 negates a value. Literals are compared by these
    numbers, since a wire may change between two cubes.

    The sign of each cube in a pair can be built as a rotation of the wire that is not shared,
    controlled by the shared literals. The two rotations take opposite angles, so the unwanted
    phases that they leave on the shared literals cancel. The caller may then use the cheaper
    `loose_rotation` of `rotations.py`, which is right only up to a further phase on its controls.

    The result maps the index of each paired cube to its unshared wire and its partner's index.
    """
    # Maps all but one of the literals of an earlier cube to its index and the wire left out.
    waiting: dict[frozenset[int], tuple[int, int]] = {}
    pairs: dict[int, tuple[int, int]] = {}
    for k, (values, cube) in enumerate(cubes):
        literals = {wire: values[wire] ^ negated for wire, negated in _literals(cube)}
        for wire in literals if cube.degree < _PAIRED_BELOW else ():
            shared = frozenset(value for w, value in literals.items() if w != wire)
            other, target = waiting.get(shared, (k, wire))
            if other != k and other not in pairs:
                pairs[other], pairs[k] = (target, k), (wire, other)
                break
            waiting[shared] = k, wire
    return pairs


def _literals(cube: Cube) -> list[tuple[int, int]]:
    """Return each wire of a cube, with 1 if it is negated and else 0."""
    return [(wire, cube.negative >> wire & 1) for wire in set_bits(cube.support)]


def _without_ancilla(cubes: list[Cube]) -> Gates:
    """Remove the last cube, which covers every wire, from the list, and return its gates.

    `cascade` builds that cube, and can also put a phase on the product of its first k literals, for
    each k, at no extra cost. The order of the literals is chosen so that other cubes in the list
    are such a product, or the XOR of two of them. Those cubes are built and removed too.
    """
    top = cubes.pop()
    # `angles[k]` is the phase, in units of π, on the product of the first k literals. `order` lists
    # the wires from the last to the first, and `unplaced` is the mask of those not yet in it.
    angles = [0.0] * top.degree + [1.0]
    order: list[int] = []
    unplaced = top.support
    for cube in cubes[::-1]:
        # A cube fits if it uses only unplaced wires, and at most one of its literals is opposite to
        # that of `top`. With one, it is c·¬x = c XOR c·x, which takes two angles.
        opposite = (cube.positive & top.negative) | (cube.negative & top.positive)
        uses_placed_wire = cube.support & ~unplaced
        if uses_placed_wire or opposite.bit_count() > 1:
            continue
        cubes.remove(cube)
        # Place the wires that the cube lacks, and then x. Only c is left, to come first.
        order += [*set_bits(unplaced & ~cube.support), *set_bits(opposite)]
        unplaced = cube.support & ~opposite
        for degree in {cube.degree, unplaced.bit_count()}:  # c·x and c, or just c if there is no x
            angles[degree] += 1
    order += set_bits(unplaced)
    return conjugated(negations(top), products.cascade(order[::-1], angles))
