"""The data structure for a sign flip whose cubes share factors, and the prices of its parts.

A toggle `t ^= g` flips the wire t where the cube g is true. Each node of a `ToggleTree` stands for
this circuit: make the node's toggle, flip the sign for each of its cubes, run its children, and
undo the toggle. The root has no toggle. A cube refers to what the wires hold inside its node.

For abcd ⊕ abef, the root has one child. It makes t ^= a·b on a clean wire t, and has the cubes tcd
and tef. The factoring method searches for such trees, judging them by `Prices`, and `tree_gates.py`
turns them into gates.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.constructions.products import loose_cost, sign_cost, toggle_cost

_DEGREES = range(32)  # the numbers of literals that a cube of the search can have


class Toggle(NamedTuple):
    """`target ^= control`, made inside the node `parent` and undone before that node ends."""

    parent: int
    target: int
    control: Cube


@dataclass(frozen=True)
class ToggleTree:
    """A tree in which node 0 is the root, and node k makes the toggle `toggles[k - 1]`.

    `cubes` holds pairs of a node's number and a cube whose sign is flipped there. `estimate` is the
    number of two-qubit gates that the search expects, or 0 if the tree comes from no search.
    """

    toggles: tuple[Toggle, ...]
    cubes: tuple[tuple[int, Cube], ...]
    estimate: int = 0

    @classmethod
    def flat(cls, cubes: Sequence[Cube]) -> ToggleTree:
        """Return an ESOP as a tree without toggles."""
        return cls((), tuple((0, cube) for cube in cubes))


class Prices(NamedTuple):
    """The two-qubit gates that a search assumes, in tuples indexed by a number of literals.

    `cube[d]` is the cost of the sign of a cube with d literals, and `toggle[d]` that of making and
    undoing a toggle with d controls. `rebate[d]` is what two cubes save if they share d literals
    and have one more each. A search may put products on `clean` wires, numbered from `first_clean`.
    """

    cube: tuple[int, ...]
    toggle: tuple[int, ...]
    rebate: tuple[int, ...]
    first_clean: int
    clean: int


@cache
def prices(wires: int, fill: int, reserve: bool) -> Prices:
    """Return the prices for cubes on `wires` wires, if a search may put products on `fill` more.

    `reserve` says whether one further clean wire is kept free for building the signs of long cubes.
    """
    # The sign of a cube may borrow one wire, if there is one that the cube does not use.
    cube = tuple(sign_cost(d, reserve, 1 if d < wires + fill else 0) for d in _DEGREES)
    toggle = tuple(2 * toggle_cost(d) for d in _DEGREES)
    # Each cube of a pair needs only a cheaper, "loose" rotation. It leaves an unwanted phase on the
    # d shared literals, which the rotation of the other cube cancels.
    rebate = tuple(2 * (cube[d + 1] - loose_cost(d, reserve)) for d in _DEGREES[:-1])
    return Prices(cube, toggle, rebate, first_clean=wires, clean=fill)
