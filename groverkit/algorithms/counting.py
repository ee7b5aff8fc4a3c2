"""Quantum counting: `count` estimates how many solutions a problem has, and returns a `Count`.

If t of the N items are solutions, each Grover iteration turns the state by 2θ, where sin²θ = t/N.
So measuring θ gives t. `count` takes three steps:

1. `uncounted_search` builds the oracle and the stages, without counting anything classically.
2. `estimate_by_phase` or `estimate_iteratively` runs circuits, and returns an interval for θ.
3. `counts_between` turns that into an interval of whole numbers, and the one that explains the
   measurements best is the estimate.

For example, θ between 27° and 31.5° among 16 items leaves only t = 4.
"""

from __future__ import annotations

from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING

from qiskit.providers import BackendV2

from groverkit.algorithms.angles import counts_between
from groverkit.algorithms.iterative import estimate_iteratively
from groverkit.algorithms.options import ProblemOptions, split_method, split_options
from groverkit.algorithms.outcome import Outcome
from groverkit.algorithms.phase_estimation import estimate_by_phase
from groverkit.algorithms.runner import Runner, allowed_error, uncounted_search
from groverkit.execution.ibm.sent import handing_back
from groverkit.search.marker import Problem
from groverkit.search.wording import percent
from groverkit.support.checks import whole_number
from groverkit.support.summary import Summary
from groverkit.support.words import amount

if TYPE_CHECKING:
    from typing_extensions import Unpack

MAX_PRECISION = 20  # bits of θ
# On a backend with a queue, the iterative method starts each circuit with this many shots, so that
# it seldom needs a second job for the same circuit.
_QUEUED_FIRST_SHOTS = 128
_BIAS_NOTE = "Noise can move the estimate by any amount, most often towards half of the items."


@dataclass(frozen=True, repr=False)
class Count(Outcome):
    """The likeliest number of solutions, and an interval of whole numbers, ends included.

    Unless the run was `noiseless`, the only interval that is known to hold is from 0 to `items`.
    """

    estimate: int
    interval: tuple[int, int]
    confidence: float
    items: int
    method: str
    precision: int

    @property
    def classical_queries(self) -> float:
        """About how many items a classical sample needs for as narrow an interval.

        That is the normal approximation, for drawing without replacement.
        """
        n, (low, high) = self.items, self.interval
        share = min(max(self.estimate, 0.5), n - 0.5) / n  # kept off 0 and 1, which have no spread
        z = NormalDist().inv_cdf((1 + self.confidence) / 2)
        # A sample of `size` with replacement gives an interval 2zn √(share (1 - share) / size)
        # wide. Solve that for the size. The last line corrects for drawing without replacement.
        size = share * (1 - share) * (2 * z * n / (high - low + 1)) ** 2
        return float(max(1, round(size * n / (size + n - 1))))

    def summary(self) -> Summary:
        low, high = self.interval
        how = "iterative" if self.method == "iterative" else "phase estimation"
        answer = f"Solutions: {self.estimate:,} of {amount(self.items)} items"
        facts = (
            (f"{percent(self.confidence)} interval", f"{low:,} to {high:,}"),
            *self.work_facts("roughly, sampling for as narrow an interval"),
        )
        if not self.noiseless:
            facts = self.work_facts(None)
        return Summary(
            "Quantum count",
            facts,
            answer=(answer + " (an estimate)" * (low < high),),
            notes=(*self._shown_notes(), *[_BIAS_NOTE] * (not self.noiseless)),
            details=(("Method", f"{how}, precision {self.precision}"), *self._work_details()),
        )

    def __repr__(self) -> str:
        if not self.noiseless:
            return f"<Count: {self.estimate:,}, with no interval under noise>"
        return f"<Count: {self.estimate:,}, from {self.interval[0]:,} to {self.interval[1]:,}>"


def count(
    problem: Problem,
    backend: str | BackendV2 = "aer",
    *,
    method: str = "phase",
    precision: int | None = None,
    confidence: float = 0.95,
    items: int | None = None,
    seed: int | None = None,
    **options: Unpack[ProblemOptions],
) -> Count:
    """Estimate the number of solutions t among N items, from the angle θ with sin²θ = t/N.

    Args:
        problem: Whatever `Grover` takes. A formula gets a structural oracle by default.
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        method: "phase" is phase estimation. "iterative" runs plain Grover circuits, with no
            counting qubits and no controlled operator, and suits hardware. The name of a synthesis
            method builds the oracle with it, for phase estimation.
        precision: Find θ to ±π/2^precision; for "phase", the number of counting qubits. One more
            halves the interval and doubles the queries. The default gives t itself up to 32 items,
            and beyond that t to within about √t.
        confidence: How surely the interval holds t. Under noise no interval is given.
        items: Search only the inputs 0 to `items` - 1.
        seed: Makes the random choices and a simulation repeatable.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`. For a function, `kind`, `structural`,
            `ancillas`, `effort`, `cost` and `dont_cares`, as for `phase_oracle`. For your own
            circuit, `inputs`, `output`, `num_vars`, `function` and `kind`, as for `Grover`.
    """
    method, synthesis_method = split_method(method, ("phase", "iterative"))
    error = allowed_error(confidence)
    if precision is not None:
        precision = whole_number("precision", precision, 2, MAX_PRECISION)
    oracle_options, run_options = split_options(options, synthesis_method)
    runner = Runner(backend, seed, **run_options)
    search = uncounted_search(
        problem, items, runner, for_control=method == "phase", **oracle_options
    )
    bits = precision or _default_precision(search.items)
    with handing_back():  # if the run fails, the error names the jobs already sent to a device
        if method == "phase":
            angles = estimate_by_phase(search, runner, bits, error)
        elif runner.queues(search):
            angles = estimate_iteratively(search, runner, bits, error, _QUEUED_FIRST_SHOTS)
        else:
            angles = estimate_iteratively(search, runner, bits, error)
    work = runner.work(search, claims_odds=True)
    interval = counts_between(angles.low, angles.high, search.items)
    return Count(
        **work,
        estimate=angles.likeliest(search.items),
        interval=interval if work["noiseless"] else (0, search.items),
        confidence=float(confidence),
        items=search.items,
        method=method,
        precision=bits,
    )


def _default_precision(items: int) -> int:
    """Return the bits of θ to find if the user names none.

    With 2^n items, n + 3 bits tell every count apart, and are used up to 8 bits. Beyond that, about
    n/2 + 3 bits give the count t to within about √t.
    """
    n = (items - 1).bit_length()
    return min(n + 3, max(8, (n + 1) // 2 + 3), MAX_PRECISION)
