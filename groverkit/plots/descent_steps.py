"""The plot of how a search for a minimum or a maximum closed in on its answer.

`gk.minimum` and `gk.maximum` keep a *threshold*, the best value so far, and repeatedly search for a
better one. Their result, a `Best`, lists each threshold and the queries made by then. `descent`
draws those as a staircase, with a vertical line at the queries that classical search needs. The
result is an `Extremum` for a table of values, and an `Optimum` for an objective over integers.
"""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from groverkit.algorithms import Extremum, Optimum
from groverkit.algorithms.best import Best
from groverkit.algorithms.found import miss_text
from groverkit.plots import canvas
from groverkit.plots.sheet import Sheet
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.support.words import amount, plural

_MARGIN = 1.25  # the factor by which the x axis reaches past the data
_FINELY_MARKED = 400  # queries, up to which 2 and 5 are labelled as well as the powers of ten
_LONGEST_ANSWER = 90  # letters


def descent(
    best: Extremum | Optimum,
    *,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the best value so far against the queries made, for what `minimum` or `maximum` returns.

    Most improvements come early, and most queries go into the last search, which finds nothing
    better. So the axis of the queries is logarithmic.
    """
    if not isinstance(best, Best):
        raise GroverkitError(
            f"plots.descent takes what gk.minimum or gk.maximum returns, not {shown(best)}. Read a "
            "saved one with gk.Extremum.load or gk.Optimum.load."
        )
    sheet = Sheet(title, legend, width, ax)
    ax = sheet.axes(6.4, 2.8)
    _draw_steps(ax, best)
    tabled = isinstance(best, Extremum)
    items = plural(best.classical_queries, "entry" if tabled else "assignment")
    classical = f"Classical search: {items}"
    ax.axvline(best.classical_queries, linestyle="--", color=canvas.CLASSICAL, label=classical)

    last = max(best.queries, best.classical_queries, 2)
    ax.set(xscale="log", xlim=(1 / _MARGIN, last * _MARGIN))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if last <= _FINELY_MARKED else (1,)))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda queries, _: amount(queries)))
    ax.xaxis.set_minor_formatter(NullFormatter())
    miss = miss_text(best.miss_probability)
    lines = (
        canvas.clipped(best.headline(), _LONGEST_ANSWER),
        f"{plural(best.queries, 'query')} on {best.backend}; chance of a miss: {miss}",
        "Loading the table read every entry, so only the queries compare" if tabled else "",
    )
    x = "Queries made, in circuits and classical checks"
    sheet.brief = {x: "Queries made"}  # the shorter label that a narrow plot uses in place of x
    y = f"{'Least' if best.kind == 'minimum' else 'Greatest'} value so far"
    return sheet.finish(lines, x, y, "below")


def _draw_steps(ax: Axes, best: Best) -> None:
    """Draw the thresholds as a staircase, and dot the last search, which found nothing better."""
    queries, values = best.threshold_queries, [float(value) for value in best.thresholds]
    if not values:
        ax.set_yticks([])
        return
    ax.plot(queries, values, "o-", drawstyle="steps-post", color=canvas.BLUE, label="Best so far")
    if best.queries > queries[-1]:
        ends, label = [queries[-1], best.queries], "Nothing better found"
        ax.plot(ends, values[-1:] * 2, ":|", color=canvas.BLUE, markevery=[1], ms=9, label=label)
    whole = all(value.is_integer() for value in values)
    ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.margins(y=0.08)
