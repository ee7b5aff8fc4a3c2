"""`plots.tuning`: the searches that `gk.tune` compared, by their queries and predicted success.

Each candidate is a point, whose marker tells plain Grover from a block search, and whole queries
from *shared work*, where a query leaves part of what it computed in place for the next. The first
candidate of a `Tuning` is the one that was chosen, and gets a ring. Two lines help to judge the
points: the success of classical search, and the success that would tie with the chosen search in
expected queries.

`canvas` is the module with the colours and the helpers for text that all plots share.
"""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from groverkit.compiler.tuning.goals import AIMS
from groverkit.compiler.tuning.table import Tuned, Tuning
from groverkit.plots import canvas
from groverkit.plots.sheet import Sheet
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

_MOST_POINTS = 200  # of a line
_HEADROOM = 1.15  # the factor by which the y axis reaches above the data
# A label, a marker and a colour, by whether a candidate is plain Grover and whether it shares work.
_KINDS = {
    (True, False): ("Grover's search", "o", canvas.BLUE),
    (False, False): ("Blocks, whole queries", "s", canvas.GREEN),
    (False, True): ("Blocks, shared work", "^", canvas.ORANGE),
}


def tuning(
    tuned: Tuned | Tuning,
    *,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the predicted success of the candidates that `tune` compared, against their queries.

    A point above the classical line beats classical search. A point above the dotted line needs
    fewer expected queries than the chosen search.
    """
    table = tuned.tuning if isinstance(tuned, Tuned) else tuned
    if not isinstance(table, Tuning):
        raise GroverkitError(
            f"plots.tuning takes a search that gk.tune returned, at its own length, not "
            f"{shown(tuned)}."
        )
    if not table.candidates:
        raise GroverkitError(
            f"{table.backend} has no error rates, so no candidates were compared. Tune for a "
            "backend such as 'fake_fez', or with noise=."
        )
    sheet, rows, chosen = Sheet(title, legend, width, ax), table.candidates, table.candidates[0]
    ax = sheet.axes(7.5, 3)
    for kind, (label, marker, colour) in _KINDS.items():
        if points := [(r.queries, r.predicted) for r in rows if (r.plain, r.shares_work) == kind]:
            ax.plot(*zip(*points), marker, color=colour, label=label, clip_on=False, zorder=3)
    point = chosen.queries, chosen.predicted
    ax.plot(*point, "o", color=canvas.INK, mfc="none", ms=12, label="Chosen", clip_on=False)

    last = max(row.queries for row in rows) + 1
    queries = sorted({*range(0, last, 1 + last // _MOST_POINTS), last})
    classical = [table.classical_success(q) for q in queries]
    ax.plot(queries, classical, "--", color=canvas.CLASSICAL, label="Classical search")
    if chosen.predicted:
        # Expected queries are (queries + 1) / success, as each shot's answer is checked once.
        level = [(q + 1) / chosen.expected_queries for q in queries]
        label = f"{chosen.expected_queries:,.1f} expected queries"
        ax.plot(queries, level, ":", color=canvas.INK, linewidth=1, label=label)

    top = _HEADROOM * max(classical[-1], *(row.predicted for row in rows))
    ax.set(xlim=(0, last), ylim=(0, min(1.0, top) or 1.0))
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    ax.yaxis.set_major_formatter(canvas.percentages())
    heading = [
        f"Tuning for {table.backend}: {AIMS[table.goal]}",
        f"Predicted, not measured. Classical search expects {table.classical_queries:,.1f} queries",
    ]
    return sheet.finish(heading, "Oracle queries in a shot", "Predicted success", "right")
