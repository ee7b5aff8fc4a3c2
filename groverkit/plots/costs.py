"""Two plots of what oracles cost, in two-qubit gates or in Toffolis.

`methods` draws a bar for each synthesis method, and `ancillas` a falling staircase of the cost
against the ancillas allowed. Both take a `Comparison`, a table with a row for each attempt at an
oracle. They draw on a `Sheet`, which adds the title and legend, and which calls their `adapt`
whenever the size of the axes changes.

`canvas` is the module with the colours and the helpers for text that all plots share.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from groverkit.plots import canvas
from groverkit.plots.legends import Place
from groverkit.plots.sheet import Sheet
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural
from groverkit.synthesis import Comparison
from groverkit.synthesis.comparison import Cost


class _Bar(NamedTuple):
    """One bar of `methods`."""

    name: str
    cost: int
    remark: str  # written after the cost, at the end of the bar
    group: str  # decides its colour and its entry in the legend


def methods(
    comparison: Comparison,
    *,
    others: Mapping[str, int] | None = None,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the two-qubit gates or Toffolis of each method that applies, from `compare_methods`.

    `others` adds bars of your own, such as `{"Qiskit": 54}`.
    """
    rows = _rows(comparison, "methods", "Get one from gk.compare_methods(function).")
    sheet = Sheet(title, legend, width, ax)
    if not isinstance(others, Mapping | None):
        raise GroverkitError(f"others must be like {{'Qiskit': 54}}, not {shown(others)}.")
    bars = [
        _Bar(
            row.method,
            comparison.cost_of(row),
            f" ({plural(row.ancillas or 0, 'ancilla')})",
            row.note or "groverkit",
        )
        for row in rows
    ]
    bars += [
        _Bar(str(name), whole_number(f"The count of {shown(name)}", gates), "", "for comparison")
        for name, gates in (others or {}).items()
    ]
    bars.sort(key=lambda bar: bar.cost)
    ax = sheet.axes(8, 0.3 + 0.3 * len(bars))
    notes: list[Annotation] = []

    styles = {"enumerated": (canvas.BLUE, ""), "for comparison": (canvas.GREY, "")}
    for group in dict.fromkeys(bar.group for bar in bars):
        colour, hatch = styles.get(group, (canvas.ORANGE, "//"))
        own = {place: bar for place, bar in enumerate(bars) if bar.group == group}
        lengths, label = [bar.cost for bar in own.values()], canvas.literal(group.capitalize())
        drawn = ax.barh(list(own), lengths, color=colour, hatch=hatch, ec="white", label=label)
        texts = [f"{bar.cost:,}{bar.remark}" for bar in own.values()]
        notes += ax.bar_label(drawn, texts, padding=3)
    ax.set_yticks(range(len(bars)), [canvas.literal(canvas.clipped(bar.name)) for bar in bars])
    ax.set_ylim(len(bars) - 0.4, -0.6)
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    for note in notes:
        note.set_in_layout(False)

    def adapt() -> None:
        """Extend the x axis until the text at the end of each bar fits inside the axes."""
        ends = [1.0]
        for note in notes:
            note.set_fontsize(sheet.size)
            # The text takes this share of the width, so its bar may take only the rest.
            share = (canvas.length(note.get_text(), sheet.size) + 0.06) / sheet.inches[0]
            ends.append(note.xy[0] / max(0.2, 1 - share))
        ax.set_xlim(0, max(ends))

    return sheet.finish([comparison.title], comparison.unit, "Method", "right", adapt)


def ancillas(
    tradeoff: Comparison | Mapping[str, Comparison],
    *,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the cost against ancillas, from `ancilla_tradeoff` or several by name."""
    named: dict[str, Any] = (
        dict(tradeoff) if isinstance(tradeoff, Mapping) and tradeoff else {"": tradeoff}
    )
    remedy = "Get one from gk.ancilla_tradeoff(function)."
    series = {str(name): _rows(each, "ancillas", remedy) for name, each in named.items()}
    first, *others = named.values()
    if any(other.cost != first.cost for other in others):
        raise GroverkitError(
            "Some of these trade-offs count Toffolis and some two-qubit gates, which do not share "
            "an axis. Draw them apart, or give each the same cost=."
        )
    whole_number("The number of curves", len(series), 1, canvas.MOST_SERIES)
    sheet = Sheet(title, legend, width, ax)
    ax = sheet.axes(7.5, 3)
    widest = max(1, *(row.ancillas or 0 for rows in series.values() for row in rows))
    notes: list[Annotation] = []

    for number, (name, rows) in enumerate(series.items()):
        points = sorted((row.ancillas or 0, first.cost_of(row)) for row in rows)
        # Keep each point (ancillas, cost) that is cheaper than all before it.
        front = [p for i, p in enumerate(points) if all(p[1] < q[1] for q in points[:i])]
        style, label = canvas.series_style(number), canvas.literal(canvas.clipped(name, 40))
        ax.plot(*zip(*front), linestyle="", label=label, clip_on=False, **style)
        ax.step(*zip(*front, (widest + 1, front[-1][1])), where="post", color=style["color"])
        notes += [ax.annotate(f"{p[1]:,}", p, (4, 4), textcoords="offset points") for p in front]
    ax.set(xlim=(-0.3, widest + 0.9), ylim=(0, 1.15 * max(1, ax.dataLim.y1)))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))

    def adapt() -> None:
        """Show each count that covers no earlier one."""
        taken: list[Bbox] = []
        for note in notes:
            note.set(fontsize=sheet.size, visible=True)
            box = note.get_window_extent().padded(1)
            note.set_visible(not box.count_overlaps(taken))
            if note.get_visible():
                taken.append(box)

    gates = "Toffolis" if first.cost == "toffoli" else "gates"
    heading = tradeoff.title if isinstance(tradeoff, Comparison) else f"Ancillas against {gates}"
    key: Place | None = "right" if any(series) else None
    return sheet.finish([heading], "Ancillas allowed", first.unit, key, adapt)


def _rows(comparison: Any, plot: str, remedy: str) -> list[Cost]:
    """Return the rows of a comparison that have an oracle. Raise if there are none."""
    canvas.expect(comparison, Comparison, plot, remedy)
    if built := [row for row in comparison.rows if row.qubits is not None]:
        return built
    raise GroverkitError("No method gave an oracle, so there is nothing to draw. Raise ancillas.")
