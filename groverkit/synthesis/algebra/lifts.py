"""Phase polynomials of a sign pattern with few terms.

A phase counts only modulo 2π, so 2π times any product of variables may be added. In units of
π / 2^(n-1), those products change bit j of the angles by a word of a Reed-Muller code (Amy and
Mosca, arXiv:1601.07363). The bits are cleared one plane at a time, lowest first.
"""

from __future__ import annotations

import numpy as np

from groverkit.logic.bits import from_array, to_array
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.decoding import lightest
from groverkit.synthesis.algebra.jit import Ints
from groverkit.synthesis.algebra.phase_polynomial import Terms, from_units


def sparse_terms(table: int, n: int, steps: int, seed: int, counted: int | None = None) -> Terms:
    """Return terms for the sign (-1)^f. `counted` is the table of the parities that cost gates."""
    masks = np.arange(1 << n)
    sizes = np.bitwise_count(masks).astype(np.int64)
    units = -tables.spectrum(table, n)
    alive = sizes > 1 if counted is None else to_array(counted, 1 << n).copy()
    for plane in range(n - 1):
        word = from_array((units >> plane & 1).astype(np.bool_))
        if plane and word & from_array(alive):
            products = masks[sizes > n - plane].tolist()
            code = [tables.product(n, 0, ~mask) for mask in products]
            change = word ^ lightest(word, code, from_array(alive), steps, seed + plane)
            chosen = _superset_sums(to_array(change, 1 << n).astype(np.int64)) & 1
            units += _superset_sums(chosen) * (1 - 2 * (sizes & 1)) << plane
        alive &= units >> plane & 1 == 0
    return from_units(units, table & 1)


def _superset_sums(values: Ints) -> Ints:
    half = 1
    while half < len(values):
        pairs = values.reshape(-1, 2, half)
        pairs[:, 0] += pairs[:, 1]
        half *= 2
    return values
