"""The default number of iterations: the first maximum of success, or 0 if iterating only harms.

With Grover's own angles and reflection, the state turns in a plane and a formula gives the maximum.
Otherwise the search is simulated one iteration after another, until its success stops rising.

`Grover` and `Amplification` call `default_iterations` when the user gives no number. There are
three cases, of which the first that applies is taken:

1. Grover's own search (`kit.uniform`, and both angles π): the formula, from the number of
   solutions.
2. The same with a user's preparation (`kit.planar`): the formula, from the simulated probability of
   a solution at the start.
3. Anything else: the scan, over the success rates that `_rates` yields.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from groverkit.search import plane, simulate
from groverkit.search.plane import Iterations
from groverkit.search.stages import StageKit
from groverkit.search.tally import Tally
from groverkit.support.errors import GroverkitError

MAX_SCAN = 10_000  # iterations that are simulated at most
_TOLERANCE = 1e-9  # a smaller difference is put down to rounding
_ROUNDING = 1e-24  # a simulated probability below this is 0


def default_iterations(kit: StageKit, step: Iterations, tally: Tally) -> int:
    """Return how often to repeat the iteration whose angles `step` holds.

    `kit` describes the stages of the search, and `tally` counts its solutions.
    """
    if kit.uniform and step.standard:
        return plane.first_peak(Fraction(tally.planned, kit.items))
    rates = _rates(kit, step)
    best, highest = 0, next(rates)
    if kit.planar and step.standard:
        return plane.first_peak(Fraction(highest)) if highest > _ROUNDING else 0
    # Compared with π, an angle slows the search by about sin(angle / 2). At 0 nothing moves.
    slowest = min(abs(math.sin(angle / 2)) for angle in (step.oracle_angle, step.diffusion_angle))
    if slowest < _TOLERANCE or not simulate.solutions(kit).size:
        return 0
    # Success may fall before it rises, so wait for a rise until `horizon` iterations. By then
    # Grover's search, slowed by the angles, would have turned full circle.
    horizon = math.pi / slowest / math.sqrt(highest if highest > _ROUNDING else 1 / kit.items)
    for k, rate in enumerate(rates, 1):
        if rate > highest * (1 + _TOLERANCE) + _ROUNDING:
            best, highest = k, rate
        elif best or k > min(horizon, MAX_SCAN - 1) or highest > 0.5 - _TOLERANCE:
            # The peak is past, or no rise came in time, or the start succeeds half the time anyway.
            return best
    raise GroverkitError(f"Success still rises after {MAX_SCAN:,} iterations. Give iterations=.")


def _rates(kit: StageKit, step: Iterations) -> Iterator[float]:
    """Yield the success after 0, 1, 2 and more iterations."""
    solutions = simulate.solutions(kit)
    for name, state in simulate.states(kit, [step._replace(repeat=MAX_SCAN)]):
        if name in ("init", "amplify"):
            yield float(simulate.probabilities(state, kit.marker.num_vars)[solutions].sum())
