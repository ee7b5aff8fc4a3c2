"""Finds the factor on the noise at which a search is only as good as classical search.

`threshold.break_even` gives a `SuccessCurve` one compiled search and some error rates. The *scale*
is the factor by which all those rates are multiplied, and the *crossing* is the scale at which the
search's success falls to the classical rate. There are two ways to find it:

- Where Aer is the better simulator, success is a smooth function of the scale, and
  `_crossing_on_aer` brackets the crossing and calls a root finder.
- A wide circuit needs the sparse simulator. That averages over *trajectories*, runs with randomly
  drawn errors, so its result is noisy, and it gets slow under strong noise. `crossing` therefore
  starts from the predicted crossing and corrects it, in few simulations.

The correction assumes that the search's lead over a random guess falls exponentially with the
scale. Say that classical search has 1/8 of the ideal lead, and a simulation at scale 1 keeps 1/4 of
it. The next scale to try is then log 8 / log 4 = 1.5.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from groverkit.compiler.decoder import Decoder
from groverkit.compiler.prediction import gate_harm
from groverkit.execution.aer.noise_sources import Calibrated
from groverkit.execution.counts_to_results import Parcel
from groverkit.execution.executor import Executor
from groverkit.execution.simulators import SPARSE_NOTE, if_sparse
from groverkit.hardware.noise_rates import Noise

if TYPE_CHECKING:
    from groverkit.execution.sparse.noisy_circuit import NoisyCircuit
    from groverkit.execution.sparse.sampling import Average

TRAJECTORIES = 4096  # of a simulation on Aer, where it samples the errors
_ROUGH, _FINE = 128, 1024  # sparse trajectories, on the way to the crossing and at it
_NEAR = 1.25  # a scale is near the crossing if it needs correcting by less than this factor
_MOST_STEPS = 40  # scales to try, each at most twice the one before
_FAINT = 1e-3  # a scale so small that no error rate is capped at its greatest possible value


class SuccessCurve:
    """The success of the parcel's search as a function of the scale on the error `rates`.

    After `crossing`, `points` maps each scale that was simulated to its success. If the sparse
    simulator found the crossing, `uncertainty` is its relative standard error, and `notes` are the
    simulator's remarks for the user.
    """

    def __init__(self, parcel: Parcel, executor: Executor, rates: Noise) -> None:
        plan, width = parcel.ticket.plan, len(parcel.ticket.measured)
        assert plan is not None and parcel.search is not None
        decoder = Decoder.from_json(parcel.ticket.decoder)
        outcomes = (decoder(f"{x:0{width}b}") for x in range(1 << width))
        # 1 for each measured bit string that decodes to a solution, and 0 for the others.
        self._is_solution = np.array(plan.are_solutions(outcomes), np.float64)
        self._circuit, self._rates, self._plan = parcel.circuit, rates, plan
        self._platform, self._seed = executor.platform(), executor.next_seed()
        self._guess = float(self._is_solution.mean())  # the success of random bits
        self._harm = gate_harm(parcel.search)  # the share of gate errors that spoil a shot
        self.points = {0.0: plan.ideal}
        self.uncertainty: float | None = None
        self.notes: tuple[str, ...] = ()

    def crossing(self) -> float | None:
        """Return the scale at which success is the classical rate; None if none is enough."""
        needed = self._decay(self._plan.classical)
        # Predict the share of shots that faint noise leaves unspoilt, and extrapolate its decay.
        faint = Calibrated(None, self._rates.scaled(_FAINT))
        survival = faint.survival(self._circuit, harm=self._harm)
        scale = needed * _FAINT / -math.log(survival) if 0 < survival < 1 else 1.0
        shots = _ROUGH
        for _ in range(_MOST_STEPS):
            if (found := self._sampled(scale, shots)) is None:
                self.points, self.notes = {0.0: self._plan.ideal}, ()  # drop any sparse results
                return self._crossing_on_aer()
            correction = min(2.0, max(0.5, needed / self._decay(found.mean)))
            near = 1 / _NEAR < correction < _NEAR
            if near and shots == _FINE:
                self.uncertainty = found.error / (found.mean - self._guess) / needed
                for share in (0.25, 0.5):  # weaker noise is cheap, and completes the curve
                    self._sampled(share * scale, 2 * _ROUGH)
                return scale * correction
            if correction > 1 and self._saturated(scale):
                break
            shots = _FINE if near else min(_FINE, 2 * shots)
            scale *= correction
        return None

    def _saturated(self, scale: float) -> bool:
        """Say whether all rates are at their caps, so that a greater scale changes nothing."""
        return self._rates.scaled(scale) == self._rates.scaled(2 * scale)

    def _decay(self, success: float) -> float:
        """Return -log of the share of the ideal lead over a random guess that a success keeps.

        This is about proportional to the scale. It is clamped to be finite and above 0.
        """
        kept = (success - self._guess) / (self._plan.ideal - self._guess)
        return -math.log(min(1 - 1e-9, max(1e-9, kept)))

    def _sampled(self, scale: float, shots: int) -> Average | None:
        """Return the success by the sparse simulation; None where Aer is the better choice."""
        noise = self._rates.scaled(scale)

        def average(circuit: NoisyCircuit) -> Average:
            from groverkit.execution.sparse import sampling

            found = sampling.average(circuit, self._chance_of_hit(noise), shots, self._seed)
            self.points[scale] = found.mean
            if shots == _FINE:
                self.notes = (SPARSE_NOTE, *found.notes)
            return found

        source = Calibrated(None, noise)
        return if_sparse(self._circuit, self._platform, source, TRAJECTORIES, average, pilot=False)

    def _crossing_on_aer(self) -> float | None:
        """Double the scale until classical search wins, then find the root by Brent's method."""
        from scipy.optimize import brentq

        low, high = 0.0, 1.0
        for _ in range(_MOST_STEPS):
            if self._margin(high) <= 0 or self._saturated(high):
                break
            low, high = high, 2 * high
        if self._margin(high) <= 0:
            return float(brentq(self._margin, low, high, rtol=1e-3))
        return None

    def _margin(self, scale: float) -> float:
        """Return the success on Aer at a scale, minus the classical rate."""
        if scale not in self.points:
            noise = self._rates.scaled(scale)
            simulation = Calibrated(None, noise).simulation(self._circuit)
            shares = simulation.probabilities(self._platform.simulator, TRAJECTORIES, self._seed)
            self.points[scale] = float(shares @ self._chance_of_hit(noise))
        return self.points[scale] - self._plan.classical

    def _chance_of_hit(self, noise: Noise) -> NDArray[np.float64]:
        """Return, for each outcome, the chance that it reads as a solution after readout errors.

        The simulations leave readout out. Here the outcomes get an array axis for each bit, so that
        reversing an axis flips that bit.
        """
        chance = self._is_solution.reshape([2] * (len(self._is_solution).bit_length() - 1))
        for axis in range(chance.ndim):
            chance = (1 - noise.readout) * chance + noise.readout * np.flip(chance, axis)
        return chance.reshape(-1)
