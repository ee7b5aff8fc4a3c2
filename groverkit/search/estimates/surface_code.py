"""The machine that runs a circuit of Toffolis under the surface code.

The model is that of Beverland et al., "Assessing requirements to scale to practical quantum
advantage", arXiv:2211.07629, Appendices D and E. Gates run one after another. A Toffoli takes three
logical steps and four magic states, a measurement takes one step, and Clifford gates take none.

>>> code = SurfaceCode.checked(error_rate=1e-3, cycle_time=4e-7, error_budget=0.01)
>>> machine = code.hardware(qubits=332, toffolis=17_000_000, measurements=0)
>>> machine.tiles, machine.distance, round(machine.seconds)
(717, 23, 469)

The 332 qubits need 717 tiles with the lanes between them. Those must survive 51 million steps,
which takes distance 23, and so 51 million times 23 cycles of 400 ns. Counts are Python integers,
and chances and run times are `decimal.Decimal`, since a large search can take them beyond the range
of a float.

A *tile* is the square of physical qubits that holds one logical qubit. Its code *distance* d sets
its size and its error rate, and a *logical step* takes d cycles of error correction. *Magic states*
are used up to make T gates, and *factories* on further qubits produce them. `gk.estimate` calls
`SurfaceCode.hardware`, which counts the tiles and steps, takes the least distance at which all of
them together stay within the error budget, and adds enough factories.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from groverkit.gates.clifford_t import T_PER_TOFFOLI
from groverkit.search.estimates.factories import cheapest_factory
from groverkit.search.estimates.tiles import THRESHOLD, Code, tile_qubits
from groverkit.support.checks import real_number
from groverkit.support.errors import GroverkitError

MODEL = "Beverland et al., arXiv:2211.07629"
CYCLE_TIME = 4e-7  # four layers of gates of 50 ns, and two measurements of 100 ns
ERROR_BUDGET = 0.01
_STEPS_PER_TOFFOLI = 3


class Hardware(NamedTuple):
    """One machine: `tiles` of one `distance` for the data, and factories of magic states."""

    tiles: int
    distance: int
    factories: int
    factory_qubits: int  # of all factories together
    seconds: Decimal

    @property
    def qubits(self) -> int:
        """All physical qubits."""
        return self.tiles * tile_qubits(self.distance) + self.factory_qubits


@dataclass(frozen=True)
class SurfaceCode:
    """A user's assumptions about the machine.

    `error_rate` is the error of a physical gate, and `cycle_time` the seconds of one cycle of error
    correction. `error_budget` is the chance that the whole run may fail. Half of it goes to the
    data, and half to the magic states.
    """

    error_rate: float
    cycle_time: float
    error_budget: float

    @classmethod
    def checked(cls, error_rate: float, cycle_time: float, error_budget: float) -> SurfaceCode:
        """Return the assumptions, or raise on the first that cannot be."""
        rate = real_number("error_rate", error_rate, 1e-15, 1)
        if _decimal(rate) >= THRESHOLD:
            raise GroverkitError(
                f"error_rate={rate:g} is not below the surface code's threshold of {THRESHOLD}, so "
                "a larger code would only fail more often. Give a lower rate, such as 1e-3."
            )
        return cls(
            rate,
            real_number("cycle_time (in seconds)", cycle_time, 1e-15, 1e6),
            real_number("error_budget", error_budget, 1e-15, 0.5),
        )

    def seconds(self, qubits: int, toffolis: int, measurements: int) -> Decimal:
        """Return the run time of a circuit."""
        steps = _steps(toffolis, measurements)
        return steps * self._distance(_tiles(qubits), steps) * _decimal(self.cycle_time)

    def hardware(self, qubits: int, toffolis: int, measurements: int) -> Hardware:
        """Return the machine for a circuit, with enough factories that it never waits for one."""
        tiles, steps = _tiles(qubits), _steps(toffolis, measurements)
        distance, states = self._distance(tiles, steps), T_PER_TOFFOLI * toffolis
        seconds = self.seconds(qubits, toffolis, measurements)
        if not states:
            return Hardware(tiles, distance, 0, 0, seconds)
        factory = cheapest_factory(self._code, self._half_budget / states)
        # The run lasts steps * distance cycles, and a factory makes one state in `factory.cycles`.
        # The two minus signs make the division round up.
        factories = -(-states * factory.cycles // (steps * distance))
        return Hardware(tiles, distance, factories, factories * factory.qubits, seconds)

    @property
    def _code(self) -> Code:
        return Code(_decimal(self.error_rate))

    @property
    def _half_budget(self) -> Decimal:
        return _decimal(self.error_budget) / 2

    def _distance(self, tiles: int, steps: int) -> int:
        """Return the least distance at which all tiles last all steps, within half the budget."""
        return self._code.distance_for(self._half_budget / (tiles * steps))


def _tiles(qubits: int) -> int:
    """Return the tiles for some logical qubits, with lanes along which any of them can meet."""
    return 2 * qubits + math.isqrt(8 * qubits - 1) + 2  # 2q + ceil(sqrt(8q)) + 1


def _steps(toffolis: int, measurements: int) -> int:
    """Return the logical steps of a circuit."""
    return max(1, _STEPS_PER_TOFFOLI * toffolis + measurements)


def _decimal(value: float) -> Decimal:
    """Return a float as the decimal that it prints as, so that 0.01 is exactly 0.01."""
    return Decimal(repr(value))
