"""The minimal method: stored circuits for every function of up to four wires.

Each has the fewest two-qubit gates among circuits of CX, CZ and diagonal one-qubit gates on those
wires. `scripts/minimal_circuits.py` finds them by exhaustive search. One circuit serves a whole
*class*: all functions that differ by the order and the negation of the variables, or by an XOR with
single variables (*linear terms*), since those differences take only one-qubit gates.

A stored circuit is a list of two-qubit gates, and an angle for each parity of wires that they
reach. `canonical` finds the class of a table. `circuit` then renames the wires of that class's
circuit, adjusts the angles, and puts them between the two-qubit gates as phase gates. The rewriting
method uses `costs` to price its last four variables.

The majority of three is ab ⊕ ac ⊕ bc, and takes three gates that have a control:

>>> sum(gate.control >= 0 for gate in circuit(0b11101000, 3))
3
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import permutations
from typing import Literal, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from groverkit.gates.gate_list import Gate, Gates, moved
from groverkit.logic.bits import set_bits
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.phase_polynomial import Terms
from groverkit.synthesis.constructions.parity_networks import decorated
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.task import Task

WIRES = 4
FILE = "minimal_circuits.json"
_ROWS = 1 << WIRES  # of a table
_SINGLE_WIRES = (0b0001, 0b0010, 0b0100, 0b1000)  # as masks
# An algebraic normal form (ANF) is an XOR of products without negations. It is held as an integer
# whose bit m stands for the product of the variables in the mask m. These are the bits of the
# constant and of the single variables.
_LINEAR = sum(1 << mask for mask in (0, *_SINGLE_WIRES))


class _Entry(TypedDict):
    """A stored circuit: each gate's name, control and target, and each parity's angle.

    `eighths[m - 1]` is the angle on the XOR of the wires in the mask m, in units of π/8.
    """

    gates: list[tuple[Literal["cx", "cz"], int, int]]
    eighths: list[int]


class Canonical(NamedTuple):
    """Which stored circuit serves a table, and how its variables map to those of the table.

    `key` names the class: it is the least ANF, without linear terms, of any member. Variable i of
    that member is variable `order[i]` of the table, negated if bit `order[i]` of `negated` is set.
    """

    key: int
    order: tuple[int, ...]
    negated: int


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the stored circuit, if the task is small enough."""
    if task.table is not None and task.size <= WIRES:
        yield circuit(task.signs, task.size)


def circuit(table: int, n: int) -> Gates:
    """Return a minimal circuit for the sign (-1)^f, where `table` is f on n ≤ 4 variables."""
    table = tables.padded(table, n, WIRES)
    key, order, negated = canonical(table)
    entry = _stored()[str(key)]
    # The angle on each parity, by its mask, in units of π. Mask 0 is the global phase, f(0).
    terms: Terms = dict.fromkeys(_SINGLE_WIRES, 0.0) | {0: table & 1}
    for stored_mask, eighths in enumerate(entry["eighths"], 1):
        mask = sum(1 << order[i] for i in set_bits(stored_mask))
        sign = (-1) ** (mask & negated).bit_count()  # each negated wire reverses the angle
        terms[mask] = eighths / 8 * sign
    # Put the linear terms right: the input in which only wire i is 1 has to get the angle π·f.
    for i, single in enumerate(_SINGLE_WIRES):
        wanted = table >> single & 1
        so_far = sum(angle for mask, angle in terms.items() if not mask or mask >> i & 1)
        terms[single] += wanted - so_far
    skeleton = moved(
        (Gate(name, target, control) for name, control, target in entry["gates"]), order
    )
    return decorated({mask: angle % 2 for mask, angle in terms.items() if angle % 2}, skeleton)


@cache
def costs() -> NDArray[np.int64]:
    """Return the two-qubit gate counts of all functions of four variables, indexed by table."""
    by_form = np.zeros(1 << _ROWS, np.int64)  # indexed by the ANF without linear terms
    for key, entry in _stored().items():
        member = tables.anf(int(key), WIRES)  # `anf` is its own inverse, so this is a table
        by_form[_forms(member)] = len(entry["gates"])
    return by_form[tables.anf(np.arange(1 << _ROWS), WIRES) & ~_LINEAR]  # type: ignore[arg-type, no-any-return]


def canonical(table: int) -> Canonical:
    """Return the class of a table of four variables."""
    keys = _forms(table)
    best = int(np.argmin(keys))
    symmetries, _ = _symmetries()
    return Canonical(int(keys[best]), *symmetries[best])


def _forms(table: int) -> NDArray[np.int64]:
    """Return the ANF, without its linear terms, of a table under each of `_symmetries`."""
    _, old_rows = _symmetries()
    values = table >> old_rows & 1  # the 16 values of the function under each symmetry
    images = values @ (1 << np.arange(_ROWS))  # the same, packed into tables
    return tables.anf(images, WIRES) & ~_LINEAR  # type: ignore[arg-type, return-value]


@cache
def _symmetries() -> tuple[list[tuple[tuple[int, ...], int]], NDArray[np.int64]]:
    """Return all ways to reorder and negate four variables, and what each does to a table.

    Each way is an order and a mask of negated variables. Entry [k, x] of the array is the row of
    the old table that becomes row x under way k.
    """
    symmetries, old_rows = [], []
    for order in permutations(range(WIRES)):
        reordered = np.array([sum(1 << order[i] for i in set_bits(x)) for x in range(_ROWS)])
        for negated in range(_ROWS):
            symmetries.append((order, negated))
            old_rows.append(reordered ^ negated)
    return symmetries, np.array(old_rows)


@cache
def _stored() -> dict[str, _Entry]:
    """Return the stored circuits, each under the key of its class written in decimal."""
    return json.loads(files(__package__).joinpath(FILE).read_text())  # type: ignore[no-any-return]


METHOD = Method("minimal", gates_only(synthesise), most_ancillas=0)
