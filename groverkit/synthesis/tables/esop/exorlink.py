"""Make an XOR of cubes (an ESOP) cheaper, by simulated annealing.

In go cubes, and the cost of a cube with each number of literals. Out come cheaper cubes for the
same function. `esop/method.py` calls `minimised`, and the factoring search reuses the helpers.

Two cubes that differ in k variables can be written as k other cubes: ab ⊕ ¬a¬b is also a ⊕ ¬b. That
move is an *exorlink* (Mishchenko and Perkowski, "Fast heuristic minimization of exclusive
sums-of-products", 2001). Each step of `_anneal` makes a random one (`relink`), merges the new cubes
with any others that it can (`insert`), and keeps the result unless it is much dearer.

Numba compiles these loops, so a cube is packed into one integer, a *word*. Its lowest `WIRES` bits
are the mask of its positive literals, and the next `WIRES` bits that of its negative ones. So
`weight(word)`, the number of ones, is the number of literals. An ESOP is the first `count` words of
an array. `state` is the state of the random number generator, and `draw(state, k)` is a random
number below k.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from groverkit.support.jit import (
    Ints,
    draw,
    generator,
    helper,
    kernel,
    random_bit,
    tolerates,
    weight,
)
from groverkit.synthesis.algebra.cubes import Cube

WIRES = 31  # the most wires whose literals fit in a word
LOW = (1 << WIRES) - 1  # the half of a word that holds the positive literals
BOTH = 1 + (1 << WIRES)  # mask * BOTH is the word with both literals of each wire in the mask
SLACK = 16  # cubes by which an ESOP may grow on the way
_MAX_REACH = 4  # the most variables in which the two cubes of an exorlink differ


def pack(cube: Cube) -> int:
    """Return a cube as one word."""
    return cube.positive | cube.negative << WIRES


def unpack(word: int) -> Cube:
    """Return the cube of a word."""
    return Cube(int(word) & LOW, int(word) >> WIRES)


def minimised(cubes: Sequence[Cube], costs: Sequence[int], steps: int, seed: int) -> list[Cube]:
    """Return the cheapest ESOP of the same function that `steps` steps of annealing find.

    A cube of d literals costs `costs[d]` gates. A quarter of a gate is added for each cube, so that
    fewer cubes win a tie.
    """
    now, trial, best = np.zeros((3, len(cubes) + SLACK), np.int64)
    now[: len(cubes)] = [pack(cube) for cube in cubes]
    prices = 4 * np.array(costs, np.int64) + 1  # in quarters of a gate
    count = _anneal(now, len(cubes), trial, best, prices, steps, generator(seed))
    return [unpack(word) for word in best[:count]]


@helper
def wires_of(word: int) -> int:
    """Return the mask of the wires in a cube, or in the difference of two."""
    return (word | word >> WIRES) & LOW


@helper
def insert(cubes: Ints, count: int, cube: int) -> int:
    """XOR `cube` into the ESOP `cubes[:count]`, in place, and return the new number of cubes.

    Two equal cubes cancel, and two that differ in only one variable are merged into one.
    """
    i = 0
    while i < count:
        apart = wires_of(cubes[i] ^ cube)
        if apart & (apart - 1):  # they differ in two variables or more
            i += 1
            continue
        # A variable occurs in a cube as x, as ¬x or not at all (as 1), and the XOR of any two of
        # these is the third. Give `cube` that third form, and remove the other cube.
        cube ^= ~cubes[i] & apart * BOTH
        count -= 1
        cubes[i] = cubes[count]
        if not apart:
            return count
        i = 0  # the merged cube may merge again
    cubes[count] = cube
    return count + 1


@helper
def price(cubes: Ints, count: int, costs: Ints) -> int:
    """Return the cost of the first `count` cubes, where one of d literals costs `costs[d]`."""
    total = 0
    for i in range(count):
        total += costs[weight(cubes[i])]
    return total


@helper
def relink(cubes: Ints, count: int, into: Ints, reach: int, state: Ints) -> int:
    """Apply an exorlink to two random cubes that differ in at most `reach` variables.

    The ESOP is `cubes[:count]`, and the new one is written to `into`. Return its number of cubes,
    or -1 if no pair was found or `into` is too short. `state` is the state of the random number
    generator.
    """
    if count < 2 or count + _MAX_REACH > len(into):
        return -1
    # Take a random cube i, and look for a partner j, going round from a random place.
    i, j = draw(state, count), draw(state, count)
    for _ in range(count):
        j = j + 1 if j + 1 < count else 0
        apart = wires_of(cubes[i] ^ cubes[j])
        if j != i and weight(apart) <= reach:
            size = 0
            for k in range(count):
                if k != i and k != j:
                    into[size] = cubes[k]
                    size += 1
            # Turn cube i into cube j one variable at a time, in random order. The XOR of the cubes
            # before and after each change is a single cube, and these add up to cube i ⊕ cube j.
            cube = cubes[i]
            while apart:
                bit = random_bit(state, apart)
                apart ^= bit
                size = insert(into, size, cube ^ (~cubes[j] & bit * BOTH))
                cube ^= (cube ^ cubes[j]) & bit * BOTH  # take over j's literal
            return size
    return -1


@kernel
def _anneal(
    now: Ints, count: int, trial: Ints, best: Ints, costs: Ints, steps: int, state: Ints
) -> int:
    """Anneal the ESOP `now[:count]`, write the cheapest one seen to `best`, and return its length.

    `trial` is scratch space, and `costs` is as for `price`.
    """
    cost = price(now, count, costs)
    least, kept = cost + 1, 0  # the cost and the length of `best`
    cube_cost = max(cost // max(count, 1), 8)  # of an average cube, but at least two gates
    for step in range(steps + 1):
        if cost < least:
            least, kept = cost, count
            for i in range(count):
                best[i] = now[i]
        # 2 or 3 with equal chance, and one more in one step out of 16
        reach = 2 + draw(state, 2) + (draw(state, 16) == 0)
        size = relink(now, count, trial, reach, state)
        if size >= 0:
            after = price(trial, size, costs)
            # The temperature falls evenly from a quarter of a cube's cost to almost nothing.
            if tolerates(state, after - cost, 1 + cube_cost * (steps - step) // (4 * steps)):
                cost, count = after, size
                for i in range(count):
                    now[i] = trial[i]
    return kept
