"""What a job would cost and achieve, worked out without running it.

`estimate_job` serves `gk.dry_run`. It compiles the searches as a real run would, checks a device's
limits on a job, and estimates the time on the quantum processor (QPU) from the gate durations. The
`DryRun` that it returns reads all its other figures from the searches' plans.

A plan has three chances of success: `ideal` without noise, `predicted` under the backend's noise,
and `classical` for a classical search with as many queries. `hopeless` compares them, and its
warning is also given when a job is really submitted.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from groverkit.execution import expected_queries
from groverkit.execution.executor import Executor
from groverkit.execution.ibm.limits import check_job, overrun, qpu_seconds
from groverkit.execution.ibm.sampler import shots_run
from groverkit.execution.plan import Plan
from groverkit.execution.statistics import exact, measured
from groverkit.search import Search
from groverkit.search.wording import no_comparison
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import amount, plural

_MOST_ROWS = 12  # searches that the printed table lists


@dataclass(frozen=True, repr=False)
class DryRun(Summarised):
    """The `plans` of a job's searches. `circuits` also counts readout calibrations.

    `qpu_seconds` is None where the backend gives no durations. For several searches, gates and
    depth are the largest and `predicted` is the mean. `shots` is after twirling has rounded it up.
    """

    plans: tuple[Plan, ...]
    circuits: int
    shots: int
    qpu_seconds: float | None
    notes: tuple[str, ...] = ()
    max_seconds: int | None = None

    @property
    def two_qubit_gates(self) -> int:
        """The native two-qubit gates of a search."""
        return max(plan.two_qubit_gates for plan in self.plans)

    @property
    def depth(self) -> int | None:
        """The depth of a search; None if it is too long to lay out."""
        return max(plan.depth or 0 for plan in self.plans) or None

    @property
    def predicted(self) -> float | None:
        """The success to expect; None on a backend that does not tell its errors."""
        rates = [p.ideal if p.source == "noiseless" else p.predicted for p in self.plans]
        return None if None in rates else fmean(rate or 0.0 for rate in rates)

    @property
    def warning(self) -> str | None:
        """A few sentences if the job cannot beat classical search, or would run out of time."""
        doubt = next((no_comparison(plan.doubt) for plan in self.plans if plan.doubt), None)
        no_win = hopeless(self.plans) or doubt
        out_of_time = overrun(self.qpu_seconds, self.max_seconds)
        return " ".join(filter(None, (no_win, out_of_time))) or None

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as plain JSON data; for one search, its plan's among them."""
        plans = [p.model_dump(mode="json", exclude={"problem", "distribution"}) for p in self.plans]
        names = ("circuits", "shots", "qpu_seconds", "two_qubit_gates", "depth", "predicted")
        single = plans[0] if len(plans) == 1 else {"plans": plans}
        figures = {name: getattr(self, name) for name in (*names, "warning")}
        return {"dry_run": True, **single, **figures}

    def summary(self) -> Summary:
        first, many = self.plans[0], len(self.plans) > 1
        expected = "unknown" if self.predicted is None else measured(self.predicted)
        facts = [("Predicted success", f"{expected} on average" if many else expected)]
        needed = None
        if self.predicted:
            needed = f"about {amount(expected_queries.of_search(first.queries, self.predicted))}"
        facts += [("Backend", first.where())] if many else first.facts(needed)
        facts.append(("Job", f"{plural(self.circuits, 'circuit')} of {plural(self.shots, 'shot')}"))
        if self.qpu_seconds is not None:
            facts.append(("QPU time", f"about {self.qpu_seconds:,.1f} s"))
        notes = [*self.notes, *(() if many else first.notes)]
        rows = tuple(map(_row, range(1, _MOST_ROWS + 1), self.plans)) if many else ()
        if len(self.plans) > _MOST_ROWS:
            notes.insert(0, f"The first {_MOST_ROWS} of {len(self.plans)} searches.")
        header = ("Search", "Iterations", "Two-qubit gates", "Depth", "Predicted", "Classical")
        answer = (self.warning,) if self.warning else ()
        details = () if many else tuple(first.further_facts())
        title = "Dry run: nothing was run"
        return Summary(title, tuple(facts), header, rows, tuple(notes), answer, details)

    def __repr__(self) -> str:
        expected = "unknown" if self.predicted is None else measured(self.predicted)
        return f"<DryRun on {self.plans[0].backend}: predicted success {expected}>"


def estimate_job(executor: Executor, searches: list[Search], shots: int) -> DryRun:
    """Compile and check a job, and estimate its QPU time."""
    searched = executor.prepare(searches, shots, judged=True, to_run=False)
    parcels, on = executor.with_calibrations(searched), executor.platform()
    circuits = [parcel.circuit for parcel in parcels]
    # Twirling can round the shots up, but it is not applied where there is no noise.
    run = int(shots) if on.source == "noiseless" else shots_run(executor.settings, shots)
    if on.source == "device":
        check_job(circuits, on.backend, run, shots)
    # Under noise that the user made up, the run stands for no real device, so no time is given.
    timed = on.source != "noiseless" and not on.noise_text
    seconds = qpu_seconds(circuits, on.backend, run) if timed else None
    plans = tuple(parcel.ticket.plan for parcel in searched if parcel.ticket.plan)
    notes = searched[0].ticket.notes if len(searched) == 1 else ()
    return DryRun(plans, len(parcels), run, seconds, notes, executor.settings.max_seconds)


def hopeless(plans: Sequence[Plan]) -> str | None:
    """Return a warning if some search is not expected to beat classical search."""
    # A futile search has no lead even without noise. A lost one has a lead that noise takes away.
    futile = [p for p in plans if p.ideal <= p.classical + 1e-12]
    lost = [p for p in plans if p.predicted is not None and p.predicted <= p.classical < p.ideal]
    lost = [p for p in lost if p not in futile]
    if not lost and not futile:
        return None
    which = f" in {len(lost or futile)} of {len(plans)} searches" if len(plans) > 1 else ""
    if not lost:
        return (
            f"Even without noise there is no lead over classical search{which}: "
            f"{exact(futile[0].ideal)} against {exact(futile[0].classical)}."
        )
    rates = f"{measured(lost[0].predicted or 0.0)} against {exact(lost[0].classical)}"
    return (
        f"Noise leaves no chance of beating classical search{which}: the predicted success is "
        f"{rates}. Use a smaller problem, fewer iterations or a better backend."
    )


def _row(number: int, plan: Plan) -> tuple[str, ...]:
    """Return a search's row in the table of a job with several searches."""
    counts = (number, plan.iterations, plan.two_qubit_gates, plan.depth or 0)
    predicted = plan.ideal if plan.source == "noiseless" else plan.predicted
    rates = ("-" if predicted is None else measured(predicted), exact(plan.classical))
    return (*(f"{count:,}" for count in counts), *rates)
