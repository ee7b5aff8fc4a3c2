"""Sorts runs into curves: those that differ only in the quantity on the x axis belong together.

The plots of success call `sort_into_series` with runs, which are `Row`s of a sweep or `Result`s,
and a *quantity*: "iterations", "size" or one of the noise's `RATES`.

1. `_keys` gives each run a *key*, a tuple of its other settings in words, such as "3 variables" and
   "phase oracle". A setting that does not apply is an empty string.
2. Runs with one key make a curve, a `Series`. Those that also share x become one `Point`
   (`_pooled`).
3. Words that differ between the curves become their labels in the legend, and words that all share
   go into the title.

Take a sweep of 2 iterations over noise and both kinds of oracle. Against noise, its keys include:

| x | Iterations | Size | Kind |
|---|---|---|---|
| 0.001 | 2 iterations | 3 variables | phase oracle |
| 0.01 | 2 iterations | 3 variables | phase oracle |
| 0.001 | 2 iterations | 3 variables | boolean oracle |
| 0.01 | 2 iterations | 3 variables | boolean oracle |

That gives two curves of two points, labelled "phase oracle" and "boolean oracle", under a title
with "2 iterations, 3 variables".

The hard part is that only what the user chose should set curves apart. If groverkit chose 2
iterations at low noise and 1 at high noise, those runs still belong on one curve, so both get the
words "best iterations". A row records which of its settings the user chose. A result does not, so
`_methods` and `_iteration_words` infer that, and `_split_by_trait` parts results whose settings
look alike although their searches differ.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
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

# In order: the problem, method, iterations, size, kind of oracle, profile and noise, then one entry
# for each of the `_traits`, and last the backend.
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
    # Each run with its x. A run that has no value of the quantity is left out.
    placed = [(x, run) for run in runs if (x := value(run, quantity)) is not None]
    groups: dict[Key, dict[float, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for key, (x, run) in zip(_keys(placed, quantity), placed):
        groups[key][x].append(run)
    if len(groups) > canvas.MOST_SERIES:
        raise GroverkitError(
            f"That is {len(groups):,} curves, and a plot holds {canvas.MOST_SERIES}. Sweep fewer "
            "settings, or give a list of some of the sweep's rows."
        )
    differs = [len(set(entries)) > 1 for entries in zip(*groups)]  # for each position of a key

    def words(key: Key, differing: bool) -> str:
        """Join the words of a key that differ between the curves, or else those that do not."""
        parts = (canvas.clipped(key[0], 32), *key[1:])
        return ", ".join(part for part, own in zip(parts, differs) if part and own == differing)

    series = [
        Series(words(key, differing=True), [_pooled(x, found[x]) for x in sorted(found)])
        for key, found in groups.items()
    ]
    # The shared words can be read off any key. The backend gets a line of its own.
    *settings, backend = next(iter(groups))
    if settings[0] == "problem 1":  # a sweep's name for a problem without one says nothing
        settings[0] = ""
    return series, [words(tuple(settings), differing=False), "" if differs[-1] else backend]


def _keys(placed: list[tuple[float, Run]], quantity: str) -> list[Key]:
    """Return the words for each run's curve. The first is the problem, and the last the backend."""
    runs = [run for _, run in placed]
    names = _problem_names(runs, quantity)
    methods = _methods(runs, quantity)
    iteration_words = _iteration_words(runs, quantity)
    first_profiles = {run.backend: run.profile for run in reversed(runs) if run.profile}
    keys = [
        (name, method, iterations, *_settings(run, quantity, first_profiles))
        for run, name, method, iterations in zip(runs, names, methods, iteration_words)
    ]
    for trait in _traits(quantity):
        keys = _split_by_trait(keys, placed, trait)
    return keys


def _problem_names(runs: list[Run], quantity: str) -> list[str]:
    """Return the words for each run's problem: a row's name for it, or else "problem 2" or so.

    Results have no names, so their problems are numbered, unless there is only one.
    """
    problems = [_problem(run, quantity) for run in runs]
    numbers = {problem: n for n, problem in enumerate(dict.fromkeys(problems), 1)}

    def name_of(problem: Hashable) -> str:
        if isinstance(problem, str):
            return problem
        return f"problem {numbers[problem]}" if len(numbers) > 1 else ""

    return [name_of(problem) for problem in problems]


def _split_by_trait(
    keys: list[Key], placed: list[tuple[float, Run]], trait: Callable[[Result], str]
) -> list[Key]:
    """Return the runs' keys with one more entry before the backend: a trait's words, or "".

    The words are filled in only on a curve where results at one x differ in them. Two results with
    5 and 7 qubits at the same x would otherwise be pooled, so their curve is split in two.
    """
    traits = [trait(run) if isinstance(run, Result) else "" for _, run in placed]
    at_point: dict[tuple[Key, float], set[str]] = defaultdict(set)
    for key, (x, _), words in zip(keys, placed, traits):
        at_point[key, x].add(words)
    mixed = {key for (key, _), found in at_point.items() if len(found) > 1}
    return [(*key[:-1], words if key in mixed else "", key[-1]) for key, words in zip(keys, traits)]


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
    # A method that all results share was probably not asked for, so it stays out of the title.
    return named if len(set(named)) > 1 or isinstance(runs[0], Row) else [""] * len(runs)


def _iteration_words(runs: list[Run], quantity: str) -> list[str]:
    """Return the words for each run's iterations: "2 iterations", "best iterations" or "".

    A number that the user gave sets a curve apart, while runs that chose their own belong together.
    A result that chose lists the `choices` that it compared. A noiseless one has none to list, and
    is taken to have chosen if any other result did.
    """
    some_result_chose = any(isinstance(run, Result) and run.choices for run in runs)
    families = _with_iterations_by_size([run for run in runs if isinstance(run, Row)])

    def words(run: Run) -> str:
        if quantity == "iterations":
            return ""
        if quantity == "size" and (isinstance(run, Result) or run.problem in families):
            return ""  # the iterations are expected to grow along the curve
        if isinstance(run, Row):
            given = run.iterations_given
        else:
            given = not run.choices and not (some_result_chose and run.source == "noiseless")
        return plural(run.iterations, "iteration") if given else "best iterations"

    return [words(run) for run in runs]


def _with_iterations_by_size(rows: list[Row]) -> set[str]:
    """Return the problems whose given iterations are one number for each size, not all equal.

    Such a problem is a family of ready-made searches. Against size it should make one curve, and
    not one for each number of iterations.
    """
    seen = defaultdict(set)
    for row in rows:
        if row.iterations_given:
            seen[row.problem].add((row.size, row.iterations))
    families = set()
    for problem, pairs in seen.items():
        iterations_at_size = dict(pairs)
        one_for_each_size = len(iterations_at_size) == len(pairs)
        if one_for_each_size and len(set(iterations_at_size.values())) > 1:
            families.add(problem)
    return families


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

    A result may state the reason, as its `doubt`. A row has no such field. There the doubt shows
    in that its `hits`, the shots that found a solution, win the statistical test (`contest`), and
    yet the row does not name Grover as the winner.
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
