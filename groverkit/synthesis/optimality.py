"""What can be proved about the least number of two-qubit gates."""

from __future__ import annotations

import numpy as np

from groverkit.synthesis.algebra import tables
from groverkit.synthesis.circuits.gates import cost
from groverkit.synthesis.methods import minimal
from groverkit.synthesis.oracle import Optimality
from groverkit.synthesis.task import Task

ALL = "all circuits of CX, CZ and one-qubit gates, with any ancillas"


def optimality(task: Task, gates: int) -> Optimality:
    """Return the strongest claim that is proved for a circuit of `gates` two-qubit gates."""
    bound = 0 if task.table is None else lower_bound(task.signs, task.size)
    if gates > bound and task.table is not None and task.size <= minimal.WIRES:
        least = cost(minimal.circuit(task.signs, task.size))
        if gates == least:
            turn = ", between Hadamards on the output" * task.controls
            among = f"circuits of CX, CZ and diagonal one-qubit gates{turn}, with no ancilla or borrowed qubit"
            return Optimality(True, least, among)
    return Optimality(gates == bound, bound, ALL)


def lower_bound(table: int, n: int) -> int:
    """Return a bound for the sign (-1)^f that holds for every circuit of CX, CZ and one-qubit gates.

    Two variables in one product of f's algebraic normal form must each be able to affect the other.
    So gates must join them, and k variables that all pair up need the 2k - 4 calls of the gossip
    problem (3 for k = 3). A product of three or more leaves, with other variables held as ancillas,
    an odd function of three: that takes 6 (Shende and Markov, arXiv:0803.2316).
    """
    monomials = tables.members(tables.anf(table, n), n)
    partners = [int(np.bitwise_or.reduce(monomials[monomials >> i & 1 == 1], initial=1 << i)) for i in range(n)]
    parts: list[int] = []
    for mask in partners:
        joined = [part for part in parts if part & mask]
        parts = [part for part in parts if not part & mask] + [mask | sum(joined)]
    degree = tables.degree(table, n)
    triangle = any(partners[i] & partners[j] & ~(1 << i | 1 << j) for i in range(n) for j in range(i) if partners[i] >> j & 1)
    return max(n - len(parts), 3 * triangle, max(6, 2 * degree - 4) * (degree > 2))
