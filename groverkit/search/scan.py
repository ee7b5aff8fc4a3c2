"""The best number of iterations of a search that has no closed form."""

from __future__ import annotations

import math

import numpy as np

from groverkit.search import simulate
from groverkit.search.plane import Step
from groverkit.search.stages import StageKit

MAX_SCAN = 10_000


def scanned_iterations(kit: StageKit, step: Step) -> int:
    """Return the iterations at the first maximum of success that beats the start, by simulation.

    The scan ends after the time in which Grover's search, slowed by the angles, would turn twice.
    """
    simulate.check_size(simulate.simulated_qubits(kit))
    marked = np.flatnonzero(kit.marker.known_function("Choosing iterations").values()[: kit.items])
    states = simulate.states(kit, [step._replace(repeat=MAX_SCAN)])
    rates = (
        float(simulate.probabilities(state, kit.marker.num_vars)[marked].sum())
        for name, state in states
        if name != "oracle"
    )
    best, highest = 0, next(rates)
    slowest = min(abs(math.sin(angle / 2)) for angle in (step.oracle_angle, step.diffusion_angle))
    if not marked.size or slowest < 1e-9:
        return 0
    horizon = math.pi / slowest / math.sqrt(highest if highest > 1e-24 else 1 / kit.items)
    for k, rate in enumerate(rates, 1):
        if rate > highest * (1 + 1e-9) + 1e-24:
            best, highest = k, rate
        elif best or k > horizon or highest > 0.5 - 1e-9:
            break
    return best
