"""Reads the settings of a run, so that the plots of success can place it and label it.

A `Run` is either a `Row` of a sweep or the `Result` of `gk.run`, and this file hides the
difference. `value` returns a *quantity*, something that can go on the x axis: the size, the
iterations, or one of the `RATES` of the noise. A row has a column for each rate. A result has only
a description such as "two-qubit error 1%, T1 100 µs", which `_rates_in` parses.

`as_runs` checks what a user passed to a plot, and makes a list of runs of it. `varying` finds a
quantity in which the runs differ, for the x axis. `noise_in_short` and `other_rates` put a run's
noise into words, for legends and titles.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

from groverkit.execution import Result
from groverkit.experiments import Sweep
from groverkit.experiments.sweep_row import Row
from groverkit.hardware import Noise
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

Run: TypeAlias = Row | Result
Runs: TypeAlias = Sweep | Iterable[Row] | Iterable[Result]
# Each rate by its column in a `Row`, with its label on an axis. The times are held in seconds.
RATES = {
    "two_qubit_error": "Two-qubit gate error",
    "one_qubit_error": "One-qubit gate error",
    "readout_error": "Readout error",
    "t1": "T1 (µs)",
    "t2": "T2 (µs)",
}
# By default a `Noise` derives the second rate of each pair from the first, so they vary together.
_TIED = {"two_qubit_error": "one_qubit_error", "t1": "t2"}
_NO_ERRORS = {name: 0.0 for name in RATES if name.endswith("error")}
_RATE = re.compile(r"(two-qubit error|one-qubit error|readout error|T1|T2) (\d[\d.e+-]*)(%| µs)")


def as_runs(given: object, plot: str, also: str = "") -> list[Run]:
    """Return a sweep's rows, or the rows or results of a list.

    Anything else is refused. The message names the `plot`, and what it `also` takes.
    """
    items = given.rows if isinstance(given, Sweep) else given
    if isinstance(items, Iterable) and not isinstance(items, Result):
        runs = list(items)
        if runs and all(isinstance(run, Run) for run in runs):
            return runs
    raise GroverkitError(
        f"plots.{plot} takes {also}a Sweep, or a list of its rows or of results, not "
        f"{shown(given)}. Get one from gk.sweep."
    )


def value(run: Run, quantity: str) -> float | None:
    """Return a run's "size", its "iterations" or one of `RATES`; None if it has no such rate."""
    if quantity in RATES and run.source == "noiseless":
        return _NO_ERRORS.get(quantity)
    if quantity in RATES and isinstance(run, Result):
        return _rates_in(run.noise or "").get(quantity)
    if quantity == "size" and isinstance(run, Result):
        return len(run.variables)
    return getattr(run, quantity, None)


@lru_cache(maxsize=1024)
def _rates_in(text: str) -> dict[str, float]:
    """Return the rates in a text of `Noise.describe`. Any other text gives an empty dictionary."""
    rates = dict(_NO_ERRORS)
    for part in text.split(", ") if text != Noise().describe() else ():
        if (found := _RATE.fullmatch(part)) is None:
            return {}
        name, number, unit = found.groups()
        rate = float(number) / (100 if unit == "%" else 1e6)
        rates[re.sub("[- ]", "_", name.lower())] = float(f"{rate:.6g}")
    return rates


def varying(runs: list[Run], quantities: Iterable[str]) -> str | None:
    """Return the first of some quantities that takes more than one value."""
    return next((q for q in quantities if len({value(r, q) for r in runs} - {None}) > 1), None)


def noise_in_short(run: Run) -> str:
    """Describe a run's noise, without the one-qubit error if that is the default tenth."""
    two, one = value(run, "two_qubit_error"), value(run, "one_qubit_error")
    if two and one and math.isclose(one, two / 10, rel_tol=0.01):
        others = other_rates(run, "two_qubit_error")
        return ", ".join(filter(None, (f"two-qubit error {100 * two:.3g}%", others)))
    return run.noise or ""


def other_rates(run: Run, quantity: str) -> str:
    """Describe a run's noise without the rate on the x axis, `quantity`, and any tied to it."""
    kept = (name for name in RATES if name not in (quantity, _TIED.get(quantity)))
    rates = {name.removesuffix("_error"): rate for name in kept if (rate := value(run, name))}
    return Noise(**rates).describe() if rates else ""
