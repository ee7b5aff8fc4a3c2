"""The method "rotations" for several outputs: a rotation of each output wire, and one correction.

The circuit must apply the sign (-1)^(b·f(x)), for inputs x and output wires b. That is a Z on each
output wire where its function is 1, and `build.py` adds the Hadamards that make it a flip.

Rz(π) is a Z times the phase -i, and takes at most 2^n two-qubit gates for any function of n inputs:
half of what the exact Z takes. So `rotation` turns each output wire by π f(x), an angle that
depends on the inputs (a multiplexed rotation: Möttönen et al., arXiv:quant-ph/0407010). The
unwanted phases of all outputs depend only on x, so one `diagonal` gate on the inputs cancels them
all. Both are parity networks, with angles from the Walsh transform. For the output a·b, the
rotation takes 4 gates and the diagonal 2:

>>> from groverkit.gates.gate_list import cost
>>> cost(rotation(0b1000, [0, 1], target=2, work=0)), cost(diagonal(np.array([0, 0, 0, 1]), 0))
(4, 2)

`permutations.py` uses the same two parts, and `lookup.py` uses the cheaper `loading`. Throughout,
`work` scales the search for a short network, and 0 means none.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from groverkit.gates.gate_list import Gates, cz, moved, ry
from groverkit.logic.bits import set_bits, to_array
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.phase_polynomial import Terms
from groverkit.synthesis.constructions.parity_networks import network, tour
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.outputs.request import MultiRequest


def synthesise(request: MultiRequest) -> Iterator[Gates]:
    """Yield one circuit, or none if there are no truth tables or it cannot beat the bound."""
    n, columns = request.num_vars, request.tables
    if not columns or sum(rotation_bound(table, n) for table in columns) >= request.bound:
        return
    work = request.task.work / len(columns)
    gates = Gates()
    for table, wire in zip(columns, request.output_wires):
        gates += rotation(table, range(n), wire, work)
    true_outputs = np.sum([to_array(table, 1 << n) for table in columns], axis=0)  # for each x
    yield gates + diagonal(true_outputs, work)


def rotation_bound(table: int, n: int) -> int:
    """Return a lower bound on the two-qubit gates of `rotation`: one for each parity it needs."""
    return int(np.count_nonzero(tables.spectrum(table, n)[1:]))


def rotation(table: int, wires: Sequence[int], target: int, work: float) -> Gates:
    """Return Rz(π) on `target` where the function `table` of `wires` is true.

    That is a Z on the target and the phase -i on those inputs, and nothing on the others.
    """
    n = len(wires)
    # Each parity of the function's spectrum is XORed with the target, which is wire n here. Mask 0
    # holds the global phase that turns these phase gates into Z rotations.
    terms = {mask | 1 << n: angle for mask, angle in _spectrum(table, n).items()}
    terms[0] = -sum(terms.values()) / 2
    return moved(network(terms, work), [*wires, target])


def diagonal(quarters: NDArray[np.int64], work: float) -> Gates:
    """Return the phase i^quarters[x] on each basis state x of the first wires.

    `quarters` counts quarter turns, and has an entry for each x.
    """
    sums = tables.walsh(quarters % 4)
    terms: Terms = {int(mask): -int(sums[mask]) / len(sums) for mask in np.flatnonzero(sums)}
    return network(terms | {0: int(quarters[0]) / 2}, work)


def loading(table: int, n: int, target: int) -> Gates:
    """Return gates that take a target from |0> to |f(x)> up to a sign.

    The inputs are the first n wires. The target is turned about Y by π f(x), one term of the
    spectrum at a time. CZ gates from the wires of a parity give its term the right sign, and `tour`
    orders the parities so that few wires change between them. The last CZ gates need not be undone,
    since on |f(x)> they only give a sign.
    """
    angles = _spectrum(table, n)
    gates, previous = Gates(), 0
    for parity in tour(angles, 0, 0, closed=False) if table else ():
        gates += [cz(wire, target) for wire in set_bits(previous ^ parity)]
        gates.append(ry(target, angles[parity]))
        previous = parity
    return gates


def _spectrum(table: int, n: int) -> dict[int, float]:
    """Return the c[s] that are not 0 in f(x) = Σ c[s] (-1)^(s·x)."""
    sums = tables.spectrum(table, n)
    return {int(mask): int(sums[mask]) / len(sums) for mask in np.flatnonzero(sums)}


METHOD = Method("rotations", gates_only(synthesise))
