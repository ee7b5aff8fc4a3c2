"""What can be proved about the least number of two-qubit gates that an oracle needs.

`selection.py` calls `optimality` for the circuit that it picked, and the claim is printed with the
oracle. There are two sources:

- `lower_bound` holds for any circuit, and is read off the function's *algebraic normal form*: its
  one spelling as an XOR of products of plain variables. Without a truth table, only the length of
  the longest product is used, where the task's cubes tell it.
- For a few wires, `tables/minimal.py` stores circuits that are minimal within a narrower class. An
  oracle that matches their count is called minimal among that class.

The sign of a AND b AND c takes six gates:

>>> lower_bound(0b10000000, n=3)
6
"""

from __future__ import annotations

from collections import Counter

import numpy as np

from groverkit.gates.gate_list import cost
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.oracle import Optimality
from groverkit.synthesis.tables import minimal
from groverkit.synthesis.task import Task

ALL = "all circuits of CX, CZ and one-qubit gates, with any ancillas"
_DIAGONAL = "circuits of CX, CZ and diagonal one-qubit gates"


def optimality(task: Task, gates: int) -> Optimality:
    """Return the strongest claim that is proved for a circuit of `gates` two-qubit gates."""
    if task.table is None:
        bound = _product_bound(_known_degree(task))
    else:
        bound = lower_bound(task.signs, task.size)
    if gates > bound and task.table is not None and task.size <= minimal.WIRES:
        least = cost(minimal.circuit(task.signs, task.size))
        if gates == least:
            hadamards = ", between Hadamards on the output" * task.controls
            among = f"{_DIAGONAL}{hadamards}, with no ancilla or borrowed qubit"
            return Optimality(True, least, among)
    return Optimality(gates == bound, bound, ALL)


def lower_bound(table: int, n: int) -> int:
    """Return a bound for the sign (-1)^f that holds for any circuit of CX, CZ and one-qubit gates.

    Two variables in one product of f's algebraic normal form must each be able to affect the other.
    So gates must join them, and k variables that all pair up need the 2k - 4 calls of the gossip
    problem (3 for k = 3).

    A product of three or more variables takes 6 gates. Shende and Markov (arXiv:0803.2316) prove
    that for the sign of abc, with any ancillas, and it carries over in two steps:

    1. An odd function of three variables is abc ⊕ γ·ab ⊕ β·ac ⊕ α·bc plus linear terms, which is
       (a ⊕ α)(b ⊕ β)(c ⊕ γ) plus other linear terms. So X and Z gates, which do not count, turn a
       circuit for it into one for abc.
    2. If some product of f holds a, b and c, then the derivative of f by those three is not always
       0. Set the other variables to an input where it is 1. They start and end in a known state,
       as ancillas do, and what is left of f is an odd function of a, b and c.
    """
    monomials = tables.members(tables.anf(table, n), n)
    # For each variable, the mask of itself and all variables that share a product with it.
    partners = [
        int(np.bitwise_or.reduce(monomials[monomials >> i & 1 == 1], initial=1 << i))
        for i in range(n)
    ]
    # The connected groups of variables, as masks. Joining a group of k takes k - 1 gates.
    parts: list[int] = []
    for mask in partners:
        joined = [part for part in parts if part & mask]
        parts = [part for part in parts if not part & mask] + [mask | sum(joined)]
    degree = int(np.bitwise_count(monomials).max(initial=0))
    # Whether there are three variables of which each two share a product.
    triangle = any(
        partners[i] & partners[j] & ~(1 << i | 1 << j)
        for i in range(n)
        for j in range(i)
        if partners[i] >> j & 1
    )
    return max(n - len(parts), 3 * triangle, _product_bound(degree))


def _product_bound(degree: int) -> int:
    """Return the bound that one product of `degree` variables gives, as `lower_bound` explains."""
    return max(6, 2 * degree - 4) if degree > 2 else int(degree == 2)


def _known_degree(task: Task) -> int:
    """Return the length of the longest product in the normal form, or 0 if the cubes do not tell.

    Multiplied out, a cube gives the product of all its variables and some shorter ones. So a
    longest product stays if an odd number of cubes have just those variables. The controls count as
    factors.
    """
    counts = Counter(cube.support for cube in task.cubes or ())
    top = max((support.bit_count() for support in counts), default=0)
    stays = any(count & 1 for support, count in counts.items() if support.bit_count() == top)
    return top + task.controls if stays else 0
