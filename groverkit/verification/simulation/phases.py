"""The phases of many inputs at once.

A gate gives one angle to a whole mask of inputs. Angles are first added up by mask, where those of
a gate and of its inverse cancel. Only what is left is spread over the single inputs.

>>> phases = Phases(size=3)
>>> for inputs, angle in (0b011, 0.5), (0b110, 0.25), (0b011, -0.5):
...     phases.add(inputs, angle)
>>> phases.angles().tolist()
[0.0, 0.25, 0.25]

`product_states.py` simulates many basis inputs together, and keeps their phases here. A *mask* has
bit r set for input number r, and `size` is the number of inputs.
"""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from groverkit.logic.bits import to_array

_MAX_PENDING_BITS = 1 << 27  # of all waiting masks together, which is 16 MB
_DIGITS = 14  # of an angle; the rest is rounding noise


class Phases:
    """Angles by the mask of the inputs that get them."""

    def __init__(self, size: int) -> None:
        self.pending: dict[int, float] = defaultdict(float)
        self._size, self._most = size, _MAX_PENDING_BITS // size
        self._counters: dict[float, list[int]] = defaultdict(list)  # by angle; see `_settle`

    def add(self, inputs: int, angle: float) -> None:
        """Give some inputs an angle."""
        self.pending[inputs] += angle
        if len(self.pending) > self._most:
            self._settle()

    def angles(self) -> NDArray[np.float64]:
        """Return the angle of each input."""
        self._settle()
        angles = np.zeros(self._size)
        for angle, planes in self._counters.items():
            for k, plane in enumerate(planes):
                angles += to_array(plane, self._size) * math.remainder(angle * 2**k, math.tau)
        return angles

    def _settle(self) -> None:
        """Count, for each angle, how often each input gets it.

        The counts are binary numbers. Plane k is the mask of the inputs whose count has bit k set.
        """
        for inputs, angle in self.pending.items():
            angle = round(math.remainder(angle, math.tau), _DIGITS)
            if abs(angle) <= 10.0**-_DIGITS:
                continue
            # Add 1 to the count of each of these inputs, with the carry rippling up the planes.
            planes, carry = self._counters[angle], inputs
            for k, plane in enumerate(planes):
                planes[k], carry = plane ^ carry, plane & carry
                if not carry:
                    break
            else:
                planes.append(carry)
        self.pending.clear()
