"""What a search gives without noise: in closed form where there is one, else by simulation.

Each `Search` holds one `IdealOutcome`, and passes its questions about probabilities and amplitudes
on to it. A search is *uniform* if it starts evenly over its items and uses the standard diffusion.
Then all solutions share one amplitude and all other items another, and `plane.evolve` gives those
two from the number of solutions, at any size. Any other search is run through `simulate.states`,
which follows the amplitude of every input.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from groverkit.search import plane, simulate
from groverkit.search.plane import Iterations
from groverkit.search.stages import StageKit
from groverkit.search.tally import Tally
from groverkit.support.errors import GroverkitError


@dataclass(frozen=True, eq=False)
class IdealOutcome:
    """The outcome of a search without noise. Each figure is worked out when first asked for.

    `kit` describes the stages, `steps` are the iterations, and `tally` counts the solutions.
    """

    kit: StageKit
    steps: tuple[Iterations, ...]
    tally: Tally

    @cached_property
    def success(self) -> float:
        """The probability of measuring a solution."""
        if not self.kit.uniform:
            return min(1.0, float(self._simulated[simulate.solutions(self.kit)].sum()))
        good, _ = plane.evolve(Fraction(self.tally.count, self.kit.items), self.steps)
        return float(abs(good) ** 2)

    def probabilities(self) -> NDArray[np.float64]:
        """Return the probability of each input."""
        kit = self.kit
        if not kit.uniform:
            return self._simulated.copy()
        if simulate.stepwise(kit, plane.length(self.steps)):  # small enough to simulate anyway
            return self._simulate()
        solutions = simulate.solutions(kit)
        good, bad = self._item_probabilities(solutions.size)
        result = np.where(kit.domain.mask(), bad, 0.0)
        result[solutions] = good
        return result

    def probabilities_of(self, outcomes: Sequence[int]) -> list[float]:
        """Return the probability of some inputs. One that is no item of a uniform search has 0."""
        if not self.kit.uniform:
            return [float(self._simulated[x]) for x in outcomes]
        good, bad = self._item_probabilities(self.tally.count)
        return [good if self.kit.accepts(x) else bad * (x in self.kit.domain) for x in outcomes]

    def amplitudes(self, kept: Collection[int]) -> list[tuple[str, NDArray[np.complex128]]]:
        """Return the state of the inputs at the start and after each stage of some iterations.

        `kept` holds the numbers of those iterations, counted from 1.
        """
        n = self.kit.marker.num_vars
        if simulate.simulated_qubits(self.kit) > n:
            raise GroverkitError(
                "The inputs have no amplitudes of their own, since your circuit acts on other "
                "qubits too. Use ideal_probabilities()."
            )
        simulate.check_size(n, copies=2 * len(kept) + 3)  # two an iteration, and room to work in
        # Place 0 is the init stage, and places 2k - 1 and 2k are the two stages of iteration k.
        stages = islice(self._states(), 2 * max(kept, default=0) + 1)
        return [
            (name, state.astype(np.complex128))
            for place, (name, state) in enumerate(stages)
            if place == 0 or (place + 1) // 2 in kept
        ]

    def _item_probabilities(self, solutions: int) -> tuple[float, float]:
        """Return the probability of each solution, and of each other item."""
        good, bad = plane.evolve(Fraction(solutions, self.kit.items), self.steps)
        others = self.kit.items - solutions
        return float(abs(good) ** 2 / max(solutions, 1)), float(abs(bad) ** 2 / max(others, 1))

    @cached_property
    def _simulated(self) -> NDArray[np.float64]:
        return self._simulate()

    def _simulate(self) -> NDArray[np.float64]:
        """Return the probability of each input, from the state after the last stage."""
        _, state = deque(self._states(), maxlen=1)[0]
        return simulate.probabilities(state, self.kit.marker.num_vars)

    def _states(self) -> Iterator[tuple[str, simulate.State]]:
        """Yield each stage's name and the state after it. A block search overrides this."""
        return simulate.states(self.kit, self.steps)
