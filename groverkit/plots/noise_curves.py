"""`plots.success_by_noise`: success against noise, with a star where classical search wins.

For a sweep or a list of results, the x axis is the first error rate or lifetime that varies among
the runs. The runs are sorted into curves, and `decay` joins the points of each and finds where it
crosses the classical rate. A `BreakEven` has one curve and knows its crossing already, and
`_draw_break_even` draws that.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from groverkit.experiments import BreakEven
from groverkit.plots import canvas
from groverkit.plots.curves import LEVELS, draw_measured, finish
from groverkit.plots.decay import decay
from groverkit.plots.run_settings import RATES, Runs, as_runs, value, varying
from groverkit.plots.series import Point, sort_into_series
from groverkit.plots.sheet import Sheet
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.words import plural

_LINEAR_UP_TO = 30  # a greater ratio of largest to smallest x makes the axis logarithmic


def success_by_noise(
    runs: BreakEven | Runs,
    *,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw success against noise, and put a star where it falls to the classical rate.

    For a sweep or a list of results, the x axis is the first rate of `Noise` that varies. Points
    are joined by an exponential decay, so that the stars are those of `Sweep.crossings`.
    """
    sheet = Sheet(title, legend, width, ax)
    if isinstance(runs, BreakEven):
        return _draw_break_even(runs, sheet)
    listed = as_runs(runs, "success_by_noise", "a BreakEven, ")
    rate = varying(listed, RATES)
    if rate is None:
        raise GroverkitError(
            "No error rate varies among these runs. Sweep several, as in noise=[0.001, 0.01, 0.1], "
            "or give each run its own noise=. The noise of a device or an Aer NoiseModel has no "
            "single rate to draw."
        )
    if unplaced := sum(value(run, rate) is None for run in listed):
        warn(
            f"The plot leaves out {plural(unplaced, 'run')} with no value for its x axis, "
            f"{RATES[rate]!r}. Give noise=gk.Noise(...) with that rate to each run."
        )
    series, shared = sort_into_series(listed, rate)
    share = rate.endswith("error")  # shown in percent; otherwise it is T1 or T2, shown in µs
    decays = [decay(each.points, times=not share) for each in series]
    draw_measured(sheet, series, decays)
    if crossings := [each.crossing for each in decays if each.crossing]:
        figures = ", ".join(
            f"{100 * x:.2g}%" if share else f"{1e6 * x:.3g} µs" for x, _ in crossings
        )
        _draw_stars(sheet, crossings, label := f"Break-even, interpolated: {figures}")
        sheet.brief[label] = f"Break-even ≈ {figures}"
    _set_x_axis(sheet.ax, sorted({point.x for each in series for point in each.points}), share)
    return finish(sheet, ["Success against noise", *shared], RATES[rate])


def _draw_break_even(found: BreakEven, sheet: Sheet) -> Figure:
    """Draw the simulations that `gk.break_even` made, each at some multiple of the noise given.

    The x axis is the first error rate that the noise has, and `unit` is that rate at a multiple of
    1. If there is none, the axis shows the multiple itself.
    """
    ax, plan = sheet.axes(8.5, 3), found.plan
    unit, x_label, place = 1.0, "Multiple of the noise given", f"{found.scale or 0:.3g} times"
    for name in (name for name in RATES if name.endswith("error")):
        if found.scale and (rate := getattr(found.noise, name.removesuffix("_error"))):
            unit, x_label, place = rate / found.scale, RATES[name], f"{100 * rate:.3g}%"
            _set_x_axis(ax, [], share=True)
            break
    guess = plan.solution_count / 2 ** len(plan.variables)
    curve = dict(found.curve) | ({found.scale: plan.classical} if found.scale else {})
    # These points have no error bars: both ends of the interval are the success itself.
    points = [
        Point(unit * scale, y, y, y, plan.ideal, plan.classical, guess)
        for scale, y in sorted(curve.items())
    ]
    joined, style = decay(points), canvas.series_style(0)
    # Of the many samples of the smooth curve, only these get a marker.
    simulated = [int(abs(joined.x - point.x).argmin()) for point in points]
    ax.plot(joined.x, joined.success, label="Simulated", markevery=simulated, ms=4, **style)
    for level, look in LEVELS.items():
        ax.axhline(getattr(plan, level), **look)
    headline = "No strength of this noise brings the search down to the classical rate"
    if found.scale and found.noise is not None:
        _draw_stars(sheet, [(unit * found.scale, plan.classical)], f"Break-even: {place}")
        headline = f"Break-even at {found.noise.describe()}"
    elif found.scale == 0:
        ax.set_xlim(-0.05, 1)
        headline = "Even without noise, this search does not beat classical search"
    return finish(sheet, [headline, canvas.no_win(plan.doubt), plan.where()], x_label)


def _set_x_axis(ax: Axes, tried: Sequence[float], share: bool) -> None:
    """Choose the scale and ticks for the sorted x values `tried`: error rates if `share` is set.

    A wide range gets a logarithmic axis, with a short linear part at the left if 0 is among them.
    """
    least = next((x for x in tried if x), 0)
    if not tried or tried[-1] <= _LINEAR_UP_TO * least:
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    elif tried[0]:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(numticks=6))
        ax.xaxis.set_minor_formatter(NullFormatter())
    else:
        ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(least)), linscale=0.6)
        ax.set_xlim(-least / 10, 1.3 * tried[-1])
    ax.xaxis.set_major_formatter(canvas.percentages() if share else lambda x, _: f"{1e6 * x:g}")


def _draw_stars(sheet: Sheet, points: Sequence[tuple[float, float]], label: str) -> None:
    """Put a star on each crossing, with one entry in the legend."""
    star = {"color": canvas.INK, "markersize": 1.5 * sheet.size, "mec": "white", "mew": 0.6}
    sheet.ax.plot(*zip(*points), "*", zorder=5, label=label)[0].set(**star)
