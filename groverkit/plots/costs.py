"""What oracles cost: method by method, and against their ancillas."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from groverkit.plots import canvas
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural
from groverkit.synthesis import Comparison
from groverkit.synthesis.comparison import Cost


def methods(
    comparison: Comparison, *, others: Mapping[str, int] | None = None, ax: Axes | None = None
) -> Figure:
    """Draw the two-qubit gates of each method that applies, from `compare_methods`.

    `others` adds bars of your own, such as `{"Qiskit": 54}`.
    """
    rows = _rows(comparison, "methods", "Get one from gk.compare_methods(function).")
    if not isinstance(others, Mapping | None):
        raise GroverkitError(f"others must be like {{'Qiskit': 54}}, not {shown(others)}.")
    bars = [
        (
            r.method,
            r.two_qubit_gates or 0,
            f" ({plural(r.ancillas or 0, 'ancilla')})",
            r.note or "groverkit",
        )
        for r in rows
    ]
    bars += [
        (str(name), whole_number(f"The count of {shown(name)}", gates), "", "for comparison")
        for name, gates in (others or {}).items()
    ]
    bars.sort(key=lambda bar: bar[1])
    ax = canvas.axes(ax, 8, 1.4 + 0.32 * len(bars))

    styles = {"enumerated": (canvas.BLUE, ""), "for comparison": (canvas.GREY, "")}
    for group in dict.fromkeys(bar[3] for bar in bars):
        colour, hatch = styles.get(group, (canvas.ORANGE, "//"))
        own = {place: bar for place, bar in enumerate(bars) if bar[3] == group}
        lengths, label = [bar[1] for bar in own.values()], canvas.literal(group.capitalize())
        drawn = ax.barh(list(own), lengths, color=colour, hatch=hatch, ec="white", label=label)
        ax.bar_label(drawn, [f"{bar[1]:,}{bar[2]}" for bar in own.values()], padding=3, fontsize=9)
    ax.set_yticks(range(len(bars)), [canvas.literal(canvas.clipped(bar[0])) for bar in bars])
    ax.set(xlim=(0, 1.4 * max(1, bars[-1][1])), ylim=(len(bars) - 0.4, -0.6))
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
    return canvas.finish(ax, [comparison.title], "Two-qubit gates", "Method", "right")


def ancillas(tradeoff: Comparison | Mapping[str, Comparison], *, ax: Axes | None = None) -> Figure:
    """Draw two-qubit gates against ancillas, from `ancilla_tradeoff` or several by name."""
    named = dict(tradeoff) if isinstance(tradeoff, Mapping) and tradeoff else {"": tradeoff}
    remedy = "Get one from gk.ancilla_tradeoff(function)."
    series = {str(name): _rows(each, "ancillas", remedy) for name, each in named.items()}
    whole_number("The number of curves", len(series), 1, canvas.MOST_SERIES)
    ax = canvas.axes(ax, 7.5, 3.8)
    widest = max(1, *(row.ancillas or 0 for rows in series.values() for row in rows))

    for number, (name, rows) in enumerate(series.items()):
        points = sorted((row.ancillas or 0, row.two_qubit_gates or 0) for row in rows)
        front = [p for i, p in enumerate(points) if all(p[1] < q[1] for q in points[:i])]
        style, label = canvas.series_style(number), canvas.literal(canvas.clipped(name, 40))
        ax.plot(*zip(*front), linestyle="", label=label, clip_on=False, **style)
        ax.step(*zip(*front, (widest + 1, front[-1][1])), where="post", color=style["color"])
        free = 0.0
        for used, gates in front:
            if used >= free:
                ax.annotate(f"{gates:,}", (used, gates), (4, 5), textcoords="offset points", size=9)
                free = used + widest / 14
    ax.set(xlim=(-0.3, widest + 0.9), ylim=(0, 1.15 * max(1, ax.dataLim.y1)))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(steps=[1, 2, 5, 10], integer=True))
    title = tradeoff.title if isinstance(tradeoff, Comparison) else "Ancillas against gates"
    key = "right" if any(series) else None
    return canvas.finish(ax, [title], "Ancillas allowed", "Two-qubit gates", key)


def _rows(comparison: Any, plot: str, remedy: str) -> list[Cost]:
    canvas.expect(comparison, Comparison, plot, remedy)
    if built := [row for row in comparison.rows if row.two_qubit_gates is not None]:
        return built
    raise GroverkitError("No method gave an oracle, so there is nothing to draw. Raise ancillas.")
