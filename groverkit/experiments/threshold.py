"""`gk.break_even`: how much noise a search can take before classical search does as well.

The search is compiled once, with its number of iterations fixed. `SuccessCurve` then simulates that
circuit with all error rates multiplied by one factor, the *scale*, and finds the scale at which its
success equals that of classical search with as many queries. If the rates given have a two-qubit
error of 1% and the scale comes out as 3.2, the break-even error is 3.2%. `BreakEven` holds the
answer and prints it.
"""

from __future__ import annotations

from dataclasses import dataclass

from groverkit.compiler.build import ProfileLike
from groverkit.execution.executor import Executor
from groverkit.execution.plan import Plan
from groverkit.execution.running import Backend, Searchable, as_searches
from groverkit.execution.statistics import exact
from groverkit.experiments.success_curve import TRAJECTORIES, SuccessCurve
from groverkit.hardware.noise_rates import Noise, as_noise
from groverkit.search.wording import SHARED_WORK, no_comparison
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.progress import progress
from groverkit.support.summary import Summarised, Summary


@dataclass(frozen=True, repr=False)
class BreakEven(Summarised):
    """The `noise` under which a search does only as well as classical search with as many queries.

    It is `scale` times the noise given. Both are None if no strength of that noise is enough.
    `curve` holds the scale and the success of each simulation. Where the sparse simulation sampled
    them, `uncertainty` is the standard error of `scale`, as a share of it.
    """

    noise: Noise | None
    scale: float | None
    curve: tuple[tuple[float, float], ...]
    plan: Plan
    uncertainty: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def error_rate(self) -> float | None:
        """The two-qubit gate error of `noise`."""
        return None if self.noise is None else self.noise.two_qubit

    def __repr__(self) -> str:
        return f"<BreakEven: {'none' if self.noise is None else self.noise.describe()}>"

    def summary(self) -> Summary:
        if self.noise is None:
            found = "none: this kind of noise happens to favour a solution"
        elif self.scale == 0:
            found = "no noise at all: even the ideal search does not beat classical search"
        else:
            found = self.noise.describe()
            if self.uncertainty is not None:
                found += f" (sampled, with a standard error of {self.uncertainty:.0%} of that)"
        facts = [fact for fact in self.plan.facts() if fact[0] != "Noise"]
        note = f"With more noise than that, success is below {exact(self.plan.classical)}."
        # A plan's `doubt` is a reason why a lead over classical search would prove nothing.
        doubts = [no_comparison(self.plan.doubt)] if self.plan.doubt else []
        sharing = [SHARED_WORK] if self.plan.shares_work else []
        notes = (note, *doubts, *sharing) if self.scale else ()
        notes += self.notes
        return Summary(
            "Where classical search wins",
            tuple(facts),
            notes=notes,
            answer=(f"Break-even: {found}",),
            details=tuple(self.plan.further_facts()),
        )


def break_even(
    search: Searchable,
    backend: Backend = "aer",
    *,
    noise: Noise | float = 0.01,
    profile: ProfileLike = None,
) -> BreakEven:
    """Find by simulation the noise at which a search falls to the classical rate.

    All rates of `noise` are scaled together; by default they are two-qubit errors and one-qubit
    errors a tenth as large. A fake `backend` or a `profile` gives the gates and the connectivity.
    The iterations are the search's own at every strength.
    """
    rates = as_noise(noise)
    if not isinstance(rates, Noise) or rates.describe() == Noise().describe():
        raise GroverkitError("break_even needs a gk.Noise with some rate to scale, such as 0.01.")
    executor = Executor(backend, seed=0, noise=rates, profile=profile)
    searches, shape = as_searches(search, executor, TRAJECTORIES)
    if shape != "one":
        raise GroverkitError("break_even needs one search, not a list. Call it for each.")
    fixed = searches[0]
    if not fixed.iterations_given:  # or the executor would choose them to suit the noise
        fixed = fixed.with_iterations(fixed.iterations)
    # `judged` attaches the plan, which has the ideal and the classical success.
    [parcel] = executor.prepare([fixed], TRAJECTORIES, judged=True)
    plan = parcel.ticket.plan
    assert plan is not None
    if plan.ideal <= plan.classical + 1e-12:  # it has no lead to lose
        return BreakEven(rates.scaled(0), 0.0, ((0.0, plan.ideal),), plan)
    if plan.doubt:
        warn(no_comparison(plan.doubt))
    curve = SuccessCurve(parcel, executor, rates)
    with progress("Looking for the break-even noise"):
        scale = curve.crossing()
    found = None if scale is None else rates.scaled(scale)
    points = tuple(sorted(curve.points.items()))
    return BreakEven(found, scale, points, plan, curve.uncertainty, curve.notes)
