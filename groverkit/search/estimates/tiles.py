"""One logical qubit of the surface code: a square *tile* of physical qubits.

The *distance* d of the code is the side of that square. A tile has 2d² qubits, and one operation on
it, a *logical step*, takes d cycles of error correction. If physical gates fail with the chance p,
a tile fails in one step with the chance 0.03 (p / 0.01)^((d + 1) / 2). So below the *threshold* of
p = 0.01, a larger distance makes it more reliable. At p = 0.001, each 2 added to d gains a factor
of ten:

>>> code = Code(Decimal("1e-3"))
>>> float(code.tile_error(5)), float(code.tile_error(7)), code.distance_for(Decimal("1e-5"))
(3e-05, 3e-06, 7)

`surface_code.py` and `factories.py` size the machine of an estimate with these formulas. Chances
are decimals, since they may be too small for a float.
"""

from __future__ import annotations

import math
from decimal import Decimal
from typing import NamedTuple

THRESHOLD = Decimal("0.01")
_PREFACTOR = Decimal("0.03")
_LEAST_DISTANCE = 3


class Code(NamedTuple):
    """The surface code on physical qubits whose gates fail at `error_rate`."""

    error_rate: Decimal

    def tile_error(self, distance: int) -> Decimal:
        """Return the chance that one tile fails in one logical step."""
        return _PREFACTOR * (self.error_rate / THRESHOLD) ** ((distance + 1) // 2)

    def distance_for(self, error: Decimal) -> int:
        """Return the least odd distance at which a tile's error is at most `error`."""
        # Solve the formula of `tile_error` for its exponent, (d + 1) / 2.
        power = (error / _PREFACTOR).ln() / (self.error_rate / THRESHOLD).ln()
        return max(_LEAST_DISTANCE, 2 * math.ceil(power) - 1)


def tile_qubits(distance: int) -> int:
    """Return the physical qubits of one tile."""
    return 2 * distance**2
