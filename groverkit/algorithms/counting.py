"""Quantum counting."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING

from qiskit.providers import BackendV2

from groverkit.algorithms.angles import counts_between
from groverkit.algorithms.iterative import estimate_iteratively
from groverkit.algorithms.outcome import Outcome
from groverkit.algorithms.phase_estimation import estimate_by_phase
from groverkit.algorithms.runner import Runner, allowed_error, uncounted_search
from groverkit.execution.settings import Options
from groverkit.search.marker import Problem
from groverkit.search.wording import percent
from groverkit.support.checks import one_of, whole_number
from groverkit.support.progress import progress
from groverkit.support.summary import Summary
from groverkit.support.words import amount

if TYPE_CHECKING:
    from typing_extensions import Unpack

MAX_PRECISION = 20


@dataclass(frozen=True, repr=False)
class Count(Outcome):
    """The likeliest number of solutions, and an interval of whole numbers, ends included."""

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
        share = min(max(self.estimate, 0.5), n - 0.5) / n
        z = NormalDist().inv_cdf((1 + self.confidence) / 2)
        size = share * (1 - share) * (2 * z * n / (high - low + 1)) ** 2
        return float(max(1, round(size * n / (size + n - 1))))

    def summary(self) -> Summary:
        low, high = self.interval
        how = "iterative" if self.method == "iterative" else "phase estimation"
        facts = (
            ("Solutions", f"{self.estimate:,} of {amount(self.items)} items"),
            (f"{percent(self.confidence)} interval", f"{low:,} to {high:,}"),
            ("Method", f"{how}, precision {self.precision}"),
            *self.work_facts("roughly, sampling for as narrow an interval"),
        )
        return Summary("Quantum count", facts, notes=self.notes)

    def __repr__(self) -> str:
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
    **options: Unpack[Options],
) -> Count:
    """Estimate the number of solutions t among N items, from the angle θ with sin²θ = t/N.

    Args:
        method: "phase" is phase estimation. "iterative" runs plain Grover circuits, with no
            counting qubits and no controlled operator, and suits hardware.
        precision: Find θ to ±π/2^precision; for "phase", the number of counting qubits. One more
            halves the interval and doubles the queries. The default gives t itself up to 32
            items, and beyond that t to within about √t.
        confidence: How surely the interval holds t, without noise.

    The other arguments are those of `find`.
    """
    method, error = one_of("method", method, ("phase", "iterative")), allowed_error(confidence)
    if precision is not None:
        precision = whole_number("precision", precision, 2, MAX_PRECISION)
    runner = Runner(backend, seed, **options)
    search = uncounted_search(problem, items, runner, for_control=method == "phase")
    bits = precision or _default_precision(search.items)
    estimator = estimate_by_phase if method == "phase" else estimate_iteratively
    with progress("Counting"):
        angles = estimator(search, runner, bits, error)
    return Count(
        **runner.work(search, claims_odds=True),
        estimate=angles.likeliest(search.items),
        interval=counts_between(angles.low, angles.high, search.items),
        confidence=float(confidence),
        items=search.items,
        method=method,
        precision=bits,
    )


def _default_precision(items: int) -> int:
    n = (items - 1).bit_length()
    return min(n + 3, max(8, (n + 1) // 2 + 3), MAX_PRECISION)
