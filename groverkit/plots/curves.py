"""Plots of success against the number of iterations and against the size of the problem.

Measured runs are first sorted into *series*, one for each curve, by `series.sort_into_series`.
`draw_measured` draws each with error bars, and adds two *levels* to compare with: the success
without noise, and that of classical search with as many queries. `finish` sets up the axes.
`noise_curves.py` uses both too. A search that has not been run has only its levels, which
`_predicted` computes.

`canvas` is the module with the colours and the helpers for text that all plots share.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from groverkit.plots import canvas
from groverkit.plots.decay import Decay
from groverkit.plots.run_settings import Runs, as_runs
from groverkit.plots.series import Series, sort_into_series
from groverkit.plots.sheet import Sheet
from groverkit.search import BlockSearch, Grover, Search, theory
from groverkit.support.checks import whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.words import amount, plural

_SAMPLES = 200  # the most steps along a predicted curve
_MOST_MARKED = 30  # points of a predicted curve, up to which each gets a dot
_LOG_BELOW = 0.01  # a success below this makes the y axis of `success_by_size` logarithmic
# The line style of each level, by the name of the attribute that holds its value.
LEVELS: dict[str, dict[str, Any]] = {
    "ideal": {"color": canvas.IDEAL, "linestyle": ":", "label": "Ideal"},
    "classical": {
        "color": canvas.CLASSICAL,
        "linestyle": "--",
        "label": "Classical, as many queries",
    },
}


def success_by_iterations(
    runs: Search | Runs,
    *,
    up_to: int | None = None,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw success against the number of iterations.

    A sweep or a list of results gives the measured curves with their 95% intervals. A search gives
    the ideal and classical ones alone, as far as `up_to`: by default twice its own iterations, or
    a block search's own steps.
    """
    sheet = Sheet(title, legend, width, ax)
    if isinstance(runs, Search):
        return _predicted(runs, up_to, sheet)
    listed = as_runs(runs, "success_by_iterations", "a Search, ")
    if up_to is not None:
        raise GroverkitError("up_to is for a search. Runs have their own iterations: leave it out.")
    series, shared = sort_into_series(listed, "iterations")
    draw_measured(sheet, series)
    return finish(sheet, ["Success against iterations", *shared], "Iterations")


def success_by_size(
    runs: Runs,
    *,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the success of a sweep or a list of results against the number of variables."""
    sheet = Sheet(title, legend, width, ax)
    series, shared = sort_into_series(as_runs(runs, "success_by_size"), "size")
    draw_measured(sheet, series)
    points = [point for each in series for point in each.points]
    if 0 < min(min(p.success, p.ideal, p.classical) for p in points) < _LOG_BELOW:
        sheet.ax.set_yscale("log")
    return finish(sheet, ["Success against size", *shared], "Variables")


def _predicted(search: Search, up_to: int | None, sheet: Sheet) -> Figure:
    """Draw the ideal and the classical success of a search, at other lengths than its own too."""
    exact, blocks = isinstance(search, Grover) and search.exact, isinstance(search, BlockSearch)
    # An exact search, which succeeds with certainty, has a least number of iterations.
    first = theory.exact_iterations(search.items, search.solutions) if exact else 0
    last = max(1, search.iterations) if blocks else max(4, 2 * search.iterations)
    last = last if up_to is None else whole_number("up_to", up_to, first)
    steps = sorted({first + (last - first) * i // _SAMPLES for i in range(_SAMPLES + 1)})
    searches, x = [search.with_iterations(k) for k in steps], [float(k) for k in steps]
    ideal, classical = zip(*((s.ideal_success, s.classical_success) for s in searches))
    ax = sheet.axes(8.5, 3)
    marker = "." if len(steps) <= _MOST_MARKED else ""
    solid: dict[str, Any] = {"linestyle": "-", "marker": marker}
    ax.plot(x, ideal, **{**LEVELS["ideal"], **solid})
    ax.plot(x, classical, marker=marker, **LEVELS["classical"])
    if first <= search.iterations <= last:
        here = float(search.iterations), search.ideal_success
        ax.plot(*here, "o", color=canvas.SOLUTION, markersize=sheet.size, label="This search")
    problem = f"{amount(search.solutions)} of {plural(search.items, 'item')} marked"
    repeated = blocks and 0 < search.iterations < last
    lines = [
        f"{search.title} without noise, {problem}",
        f"After {plural(search.iterations, 'step')}, the steps repeat" if repeated else "",
        canvas.no_win(search.doubt),
    ]
    return finish(sheet, lines, "Iterations")


def draw_measured(sheet: Sheet, series: list[Series], decays: Sequence[Decay] = ()) -> None:
    """Draw each series with its error bars, and then the ideal and classical levels.

    Points are joined by straight lines, unless `decays` gives a smooth curve for each series. A
    point whose lead over classical search proves nothing is crossed out.
    """
    ax = sheet.axes(9, max(3, 0.3 * len(series)))
    for number, each in enumerate(series):
        x, y, low, high, *_ = zip(*each.points)
        below = [max(0, success - end) for success, end in zip(y, low)]
        above = [max(0, end - success) for success, end in zip(y, high)]
        label = canvas.literal(each.label or "Measured, 95% interval")
        style: dict[str, Any] = canvas.series_style(number) | {"linestyle": "" if decays else "-"}
        ax.errorbar(x, y, [below, above], markersize=4, label=label, **style)
        if decays:
            ax.plot(decays[number].x, decays[number].success, color=style["color"])
    if doubted := [(p.x, p.success) for each in series for p in each.points if p.doubted]:
        ax.plot(*zip(*doubted), "x", color=canvas.INK, ms=8, label=canvas.NO_WIN, zorder=4)
    for level, style in LEVELS.items():
        curves = [{point.x: getattr(point, level) for point in each.points} for each in series]
        if decays and level == "classical":  # it bends where the noise changes the iterations
            curves = [
                curve if len(set(curve.values())) == 1 else dict(zip(own.x, own.classical))
                for curve, own in zip(curves, decays)
            ]
        _draw_level(ax, curves, style, joined=not decays)


def _draw_level(
    ax: Axes, curves: list[dict[float, float]], style: dict[str, Any], joined: bool
) -> None:
    """Draw a level as one line if all series agree on it, and else as a line for each series.

    `curves` maps x to the level, for each series. If `joined` is true, curves that cover different
    x may be pieced together into the one line. Otherwise they must be flat or cover the same x.
    """
    joint = {x: y for curve in curves for x, y in curve.items()}
    agree = all(math.isclose(joint[x], y) for curve in curves for x, y in curve.items())
    flat = math.isclose(min(joint.values()), max(joint.values()))
    if agree and (joined or flat or all(len(curve) == len(joint) for curve in curves)):
        ax.plot(*zip(*sorted(joint.items())), marker="_" if len(joint) == 1 else "", **style)
        return
    key: dict[str, Any] = {**style, "color": canvas.INK}
    ax.plot([], [], **key)  # the legend's key to the lines below
    for number, curve in enumerate(curves):
        own = {**style, "color": canvas.series_style(number)["color"], "label": None}
        ax.plot(*zip(*curve.items()), marker="_" if len(curve) == 1 else "", linewidth=1, **own)


def finish(sheet: Sheet, lines: list[str], x_label: str) -> Figure:
    """Set the axes of a plot of success, write the title's `lines`, and return the figure."""
    ax, steps = sheet.ax, [1, 2, 5, 10]
    if x_label in ("Iterations", "Variables"):
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=steps, integer=True, min_n_ticks=1))
    if ax.get_yscale() == "linear":
        ax.set_ylim(0, 1.06 * ax.dataLim.y1 or 1)
    ax.yaxis.set_major_formatter(canvas.percentages())
    ax.yaxis.set_minor_formatter(NullFormatter())
    sheet.brief[LEVELS["classical"]["label"]] = "Classical"
    ax.grid(axis="y", alpha=0.3)
    return sheet.finish(lines, x_label, "Success", "right")
