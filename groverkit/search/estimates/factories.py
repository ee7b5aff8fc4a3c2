"""Factories of magic states, which an error-corrected machine uses up to make T gates.

A magic state starts out as faulty as a physical gate. One round of *distillation* turns 15 states
with error e into one with error 35 e³ + 7.1 P, where P is the error of the code that the round runs
in. So the first rounds can use small codes, and only the last needs a large one. The figures are
those of Beverland et al., arXiv:2211.07629, Appendix C.

>>> factory = cheapest_factory(Code(Decimal("1e-3")), Decimal("1e-10"))
>>> [(stage.copies, stage.distance) for stage in factory.rounds]
[(16, 7), (1, 19)]

Here 16 units at distance 7 feed one at distance 19. The sixteenth makes up for failed tries.

`surface_code.py` calls `cheapest_factory` with the error that one state may have. `_distances`
lists sequences of rounds that reach it, `_with_copies` gives each round enough units, and the
factory with the least qubits times cycles wins. A *unit* is one 15-to-1 circuit. It is made of
*tiles*, the patches of physical qubits that each hold a logical qubit, and a larger code *distance*
makes a tile larger, slower and more reliable. A round's *acceptance* is the chance that a unit
detects no fault, and so keeps its output.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from groverkit.search.estimates.tiles import Code, tile_qubits

_INPUTS = 15  # states that one unit consumes
_UNSEEN_TRIPLES = 35  # sets of three faulty inputs that a round lets through
_CODE_FAULTS = Decimal("7.1")  # places where a fault of the code spoils the output
_CODE_FAILURES = 356  # places where one makes the round discard its output
_LEAST_ACCEPTANCE = Decimal("0.5")  # aimed at; half of the discards may be the code's fault
_SPARE_DEVIATIONS = 2.33  # standard deviations of spare copies, which suffice 99 times in 100
_DISTANCES_TRIED = 3  # for each round: the least odd distance that will do, and the next ones


class Unit(NamedTuple):
    """A layout of one round: the tiles that it takes, and its logical steps."""

    tiles: int
    steps: int


_COMPACT, _QUICK = Unit(tiles=20, steps=13), Unit(tiles=31, steps=11)


class Round(NamedTuple):
    """One round of distillation: so many `copies` of a `unit` side by side, at a code distance."""

    copies: int
    distance: int
    unit: Unit


class Factory(NamedTuple):
    """Rounds, first to last, that take turns on the same qubits and make one magic state."""

    rounds: tuple[Round, ...]

    @property
    def qubits(self) -> int:
        """The physical qubits of the widest round."""
        widths = (own.copies * own.unit.tiles * tile_qubits(own.distance) for own in self.rounds)
        return max(widths, default=tile_qubits(1))

    @property
    def cycles(self) -> int:
        """The cycles of the code that one state takes."""
        return max(1, sum(own.unit.steps * own.distance for own in self.rounds))


def cheapest_factory(code: Code, error: Decimal) -> Factory:
    """Return the factory with the least qubits times cycles whose states have at most `error`."""
    factories = (
        factory for plan in _distances(code, error) for factory in _with_copies(code, plan)
    )
    return min(factories, key=lambda factory: factory.qubits * factory.cycles)


def _distances(code: Code, error: Decimal) -> Iterator[tuple[int, ...]]:
    """Yield the code distances of rounds that reach an error, working back from the last round."""
    if code.error_rate <= error:
        yield ()
        return
    # Half of the error at most goes to the code, so that each earlier round has an easier aim.
    allowed = min(error / 2 / _CODE_FAULTS, (1 - _LEAST_ACCEPTANCE) / 2 / _CODE_FAILURES)
    least = code.distance_for(allowed)
    for distance in range(least, least + 2 * _DISTANCES_TRIED, 2):
        # Solve error = 35 e³ + 7.1 P for e, the error that this round's inputs may have.
        left = error - _CODE_FAULTS * code.tile_error(distance)
        needed = (left / _UNSEEN_TRIPLES) ** (Decimal(1) / 3)
        yield from ((*earlier, distance) for earlier in _distances(code, needed))


def _with_copies(code: Code, distances: tuple[int, ...]) -> Iterator[Factory]:
    """Yield two factories with rounds at these distances, one for each layout of the last unit.

    A pass forwards finds each round's acceptance. A pass backwards then gives each round enough
    copies to feed the next.
    """
    error, acceptances = code.error_rate, []
    for distance in distances:
        acceptances.append(float(1 - _INPUTS * error - _CODE_FAILURES * code.tile_error(distance)))
        error = _UNSEEN_TRIPLES * error**3 + _CODE_FAULTS * code.tile_error(distance)
    copies, wanted = list[int](), 1
    for acceptance in reversed(acceptances):
        copies.insert(0, _enough(wanted, acceptance))
        wanted = _INPUTS * copies[0]
    for last in (_COMPACT, _QUICK):  # the earlier rounds set the width, so they are compact
        units = [*[_COMPACT] * (len(distances) - 1), last]
        yield Factory(tuple(map(Round, copies, distances, units)))


def _enough(wanted: int, acceptance: float) -> int:
    """Return how many tries give `wanted` successes about 99 times in 100."""
    spare = _SPARE_DEVIATIONS * math.sqrt(wanted * (1 - acceptance))
    return round((wanted + spare) / acceptance)
