"""Sorts runs into curves: those that differ only in the quantity on the x axis belong together.

The plots of success call `sort_into_series` with runs, which are `Row`s of a sweep or `Result`s,
and a *quantity*: "iterations", "size" or one of the noise's `RATES`.

1. `_keys` gives each run a *key*, a tuple of its other settings in words, such as "3 variables" and
   "phase oracle". A setting that does not apply is an empty string.
2. Runs with one key make a curve, a `Series`. Those that also share x become one `Point`
   (`_pooled`).
3. Words that differ between the curves become their labels in the legend, and words that all share
   go into the title.

So a sweep over noise and both kinds of oracle, drawn against noise, gives two curves with the
labels "phase oracle" and "boolean oracle". A row records which of its settings the user chose. A
result does not, so several helpers here have to infer that.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from groverkit.execution import Result
from groverkit.execution.plan import where
from groverkit.execution.statistics import contest, exact, wilson_interval
from groverkit.experiments.sweep_row import Row
from groverkit.plots import canvas
from groverkit.plots.run_settings import RATES, Run, noise_in_short, other_rates, value
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural

Key = tuple[str, ...]
_MOST_COMPARED = 16  # variables, up to which two ways to write a function count as one problem


class Point(NamedTuple):
    """The runs of one curve at one x, their shots pooled.

    `low` to `high` is the 95% interval of `success`. To compare with, `ideal` is the success
    without noise, `classical` that of classical search with as many queries, and `guess` that of
    random bits. A `doubted` point lies above the classical rate, but its runs allow no claim of a
    win.
    """

    x: float
    success: float
    low: float
    high: float
    ideal: float
    classical: float
    guess: float
    doubted: bool = False


@dataclass(frozen=True)
class Series:
    """One curve. `label` names what sets it apart from the others."""

    label: str
    points: list[Point]


def sort_into_series(runs: list[Run], quantity: str) -> tuple[list[Series], list[str]]:
    """Return the curves against a quantity, and title lines with the settings that all share."""
    placed = [(x, run) for run in runs if (x := value(run, quantity)) is not None]
    groups: dict[Key, dict[float, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for key, (x, run) in zip(_keys(placed, quantity), placed):
        groups[key][x].append(run)
    if len(groups) > canvas.MOST_SERIES:
        raise GroverkitError(
            f"That is {len(groups):,} curves, and a plot holds {canvas.MOST_SERIES}. Sweep fewer "
            "settings, or give a list of some of the sweep's rows."
        )
    differs = [len(set(column)) > 1 for column in zip(*groups)]

    def words(key: Key, differing: bool) -> str:
        """Join the words of a key that differ between the curves, or else those that do not."""
        parts = (canvas.clipped(key[0], 32), *key[1:])
        return ", ".join(part for part, own in zip(parts, differs) if part and own == differing)

    series = [
        Series(words(key, differing=True), [_pooled(x, found[x]) for x in sorted(found)])
        for key, found in groups.items()
    ]
    *settings, backend = next(iter(groups))
    if settings[0] == "problem 1":  # a sweep's name for a problem without one says nothing
        settings[0] = ""
    return series, [words(tuple(settings), differing=False), "" if differs[-1] else backend]


def _keys(placed: list[tuple[float, Run]], quantity: str) -> list[Key]:
    """Return the words for each run's curve. The first is the problem, and the last the backend."""
    runs = [run for _, run in placed]
    problems = [_problem(run, quantity) for run in runs]
    numbers = {problem: n for n, problem in enumerate(dict.fromkeys(problems), 1)}

    def name_of(problem: Hashable) -> str:
        if isinstance(problem, str):
            return problem
        return f"problem {numbers[problem]}" if len(numbers) > 1 else ""

    names = [name_of(problem) for problem in problems]
    methods = _methods(runs, quantity)
    iteration_words = _iteration_words(runs, quantity)
    profiles = {run.backend: run.profile for run in reversed(runs) if run.profile}
    keys = [
        (name, method, length, *_settings(run, quantity, profiles))
        for run, name, method, length in zip(runs, names, methods, iteration_words)
    ]
    # If one point would pool results that differ in a trait, split its curve by that trait.
    for trait in _traits(quantity):
        traits = [trait(run) if isinstance(run, Result) else "" for run in runs]
        points = [(key, x) for key, (x, _) in zip(keys, placed)]
        mixed = {key for key, _ in _mixed(zip(points, traits))}
        keys = [
            (*key[:-1], words if key in mixed else "", key[-1]) for key, words in zip(keys, traits)
        ]
    return keys


def _mixed(pairs: Iterable[tuple[tuple[Key, float], str]]) -> list[tuple[Key, float]]:
    """Return the points that would pool runs with different traits."""
    seen = defaultdict(set)
    for point, trait in pairs:
        seen[point].add(trait)
    return [point for point, traits in seen.items() if len(traits) > 1]


def _traits(quantity: str) -> list[Callable[[Result], str]]:
    """Return functions that each put a *trait* of a result into words.

    A trait, such as the number of qubits, is no setting, and may change along a curve. But two
    results at the same x that differ in one come from different searches.
    """
    if quantity == "size":
        return [lambda r: f"method {r.method}", _diffusion]
    if quantity == "iterations":
        return [_diffusion, lambda r: plural(r.qubits, "qubit")]
    return [
        _diffusion,
        lambda r: f"ideal {exact(r.ideal)}",
        lambda r: plural(r.qubits, "qubit"),
        lambda r: plural(r.two_qubit_gates, "two-qubit gate"),
    ]


def _diffusion(result: Result) -> str:
    """Tell a search that keeps all solutions alike, and all other items, from any other."""
    return "Grover's diffusion" if result.two_levels else "other stages"


def _problem(run: Run, quantity: str) -> Hashable:
    """Return what identifies a run's problem: a row's name for it, or a result's function.

    Against size, the function changes along a curve, so all results count as one problem.
    """
    if isinstance(run, Row):
        return run.problem
    if quantity == "size":
        return ""
    small = len(run.variables) <= _MOST_COMPARED
    return run.function.table() if small else run.function, run.domain


def _methods(runs: list[Run], quantity: str) -> list[str]:
    """Return the words for each run's synthesis method.

    A method that the user asked for sets a curve apart. One that was chosen as the cheapest does
    not, since it may change from size to size. A result does not say which it was, so its method
    counts as asked for unless the x axis is the size.
    """
    asked = [r.method_given if isinstance(r, Row) else quantity != "size" for r in runs]
    default = "default method" if any(asked) else ""
    named = [
        f"method {canvas.clipped(run.method or '')}" if own else default
        for run, own in zip(runs, asked)
    ]
    return named if len(set(named)) > 1 or isinstance(runs[0], Row) else [""] * len(runs)


def _iteration_words(runs: list[Run], quantity: str) -> list[str]:
    """Return the words for each run's iterations: "2 iterations", "best iterations" or "".

    A number that the user gave sets a curve apart, while runs that chose their own belong together.
    A result that chose lists the `choices` that it compared. A noiseless one has none to list, and
    is taken to have chosen if any other result did.
    """
    adapted = any(isinstance(run, Result) and run.choices for run in runs)
    families = _with_iterations_by_size([run for run in runs if isinstance(run, Row)])

    def length(run: Run) -> str:
        if quantity == "iterations" or (quantity == "size" and isinstance(run, Result)):
            return ""
        if isinstance(run, Row) and quantity == "size" and run.problem in families:
            return ""
        if isinstance(run, Row):
            given = run.iterations_given
        else:
            given = not run.choices and not (adapted and run.source == "noiseless")
        return plural(run.iterations, "iteration") if given else "best iterations"

    return [length(run) for run in runs]


def _with_iterations_by_size(rows: list[Row]) -> set[str]:
    """Return the problems whose given iterations are one number for each size, not all equal.

    Such a problem is a family of ready-made searches. Against size it should make one curve, and
    not one for each number of iterations.
    """
    seen = defaultdict(set)
    for row in rows:
        if row.iterations_given:
            seen[row.problem].add((row.size, row.iterations))
    return {
        problem
        for problem, pairs in seen.items()
        if len(dict(pairs)) == len(pairs) and len(set(dict(pairs).values())) > 1
    }


def _settings(run: Run, quantity: str, profiles: dict[str, str]) -> Key:
    """Return the end of a run's key: its size, kind of oracle, profile, noise and backend.

    `profiles` holds the first profile that was used with each backend. Against noise, a noiseless
    run borrows that, so that it becomes the point at 0 of the noisy curve.
    """
    source, profile = run.source, run.profile
    if quantity in RATES and source == "noiseless":
        source, profile = "noise model", profile or profiles.get(run.backend)
    return (
        f"{value(run, 'size')} variables" if quantity != "size" else "",
        f"{run.kind} oracle",
        canvas.clipped(profile or "", 32),
        other_rates(run, quantity) if quantity in RATES else noise_in_short(run),
        where(canvas.clipped(run.backend), source),
    )


def _in_doubt(run: Run, hits: int) -> bool:
    """Say whether a run's lead over classical search would prove nothing.

    A result may give a reason. Otherwise it shows in hits that pass the test, and yet no win.
    """
    if getattr(run, "doubt", None):
        return True
    return contest(hits, run.shots, run.classical) == "grover" and run.winner != "grover"


def _pooled(x: float, runs: list[Run]) -> Point:
    """Return the point for some runs of one setting, as if their shots were those of one run."""
    settings = {(r.iterations, r.solution_count, round(r.ideal, 9)) for r in runs}
    if len(settings) > 1 or len({run.noise for run in runs} - {None}) > 1:
        raise GroverkitError(
            f"The runs at {x:g} on the x axis differ in iterations, stages, solutions or noise, so "
            "they cannot make one point. Plot them apart."
        )
    hits_by_run = [round(run.success * run.shots) for run in runs]
    hits, shots = sum(hits_by_run), sum(run.shots for run in runs)
    ideal, classical = fmean(run.ideal for run in runs), fmean(run.classical for run in runs)
    doubted = hits > classical * shots and any(map(_in_doubt, runs, hits_by_run))
    guess = runs[0].solution_count / 2 ** (value(runs[0], "size") or 0)
    return Point(x, hits / shots, *wilson_interval(hits, shots), ideal, classical, guess, doubted)
