"""An experiment as heat maps.

An experiment runs one search for each choice of marked states, and a *family* is its searches with
one kind of oracle and one number of solutions. Each family gets a map, with a column for each
search and a row for each measured state. A cell's colour is its share of the shots.

The maps form a grid: the kinds of oracle are below each other, and one and two solutions side by
side. All are drawn into one pair of axes, whose unit is a cell, so that they share their labels.
"""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from groverkit.execution import Result
from groverkit.execution.statistics import exact, measured
from groverkit.experiments import Experiment
from groverkit.experiments.three_qubit_result import Family
from groverkit.plots import canvas, ticks
from groverkit.plots.sheet import Sheet
from groverkit.support.checks import one_of, whole_number
from groverkit.support.errors import GroverkitError

_GAP = 1.6  # between two maps, in cells
_ALL_STATES = 32  # of more, only those that some problem marks get a row of their own
_OTHERS = "others"  # the label of the one row that stands for all the remaining states


def experiment(
    experiment: Experiment,
    *,
    kind: str | None = None,
    solutions: int | None = None,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw each family's marked states against the measured state, with the solutions outlined.

    `kind` ("boolean" or "phase") and `solutions` (1 or 2) keep only some of the maps. The legend is
    the colour bar.
    """
    canvas.expect(experiment, Experiment, "experiment", "Get one from gk.three_qubit_experiment().")
    sheet, families = Sheet(title, legend, width, ax), _chosen(experiment, kind, solutions)
    # For each family, its results by their marked states.
    maps = [dict(sorted(experiment.of(f.kind, f.solutions).items())) for f in families]
    # The x of each choice of marked states. Those of the second map lie a gap further right.
    columns: dict[tuple[str, ...], float] = {}
    for marked in dict.fromkeys(marked for results in maps for marked in results):
        in_second_map = len(marked) > families[0].solutions
        columns[marked] = len(columns) + (_GAP if in_second_map else 0.0)
    states = _rows(experiment.qubits, [bits for marked in columns for bits in marked])
    kinds = dict.fromkeys(family.kind for family in families)
    # The y of the first row of each kind of oracle, and then the y of every row.
    tops = {name: number * (len(states) + _GAP) for number, name in enumerate(kinds)}
    rows = [top + row for top in tops.values() for row in range(len(states))]
    ax = sheet.axes(min(10.6, max(6.8, 2 + 0.24 * len(columns))), min(5.5, 0.9 + 0.19 * len(rows)))

    cells = [[_shares(result, states) for result in results.values()] for results in maps]
    # The top of the colour scale. Larger searches may have only small shares to show.
    highest = 1 if experiment.qubits <= 3 else max(max(map(max, each)) for each in cells)
    captions = []
    for family, results, shares in zip(families, maps, cells):
        left, top = columns[min(results)] - 0.5, tops[family.kind] - 0.5
        extent = (left, left + len(results), top + len(states), top)
        image = ax.imshow(
            list(zip(*shares)), "cividis", extent=extent, aspect="auto", interpolation="none"
        )
        image.set_clim(0, highest)
        # Outline the cells of the solutions, unless the rows are too thin for that.
        for marked in results if len(states) <= _ALL_STATES + 1 else ():
            for bits in marked:
                corner = (columns[marked] - 0.5, top + states.index(bits))
                ax.add_patch(Rectangle(corner, 1, 1, fill=False, edgecolor="white", linewidth=0.6))
        captions.append(ax.annotate("", (left, top), (0, 2.5), textcoords="offset points"))

    headroom = max(_GAP, 0.09 * len(states))
    ax.set(xlim=(-0.5, max(columns.values()) + 0.5), ylim=(rows[-1] + 0.5, -0.5 - headroom))
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    bar = ax.inset_axes((1.02, 0, 0.025, 1)) if legend else None
    if bar is not None:
        ax.figure.colorbar(image, bar, label="Share of shots", format=canvas.percentages())

    def adapt() -> None:
        """Fit the tick labels and the captions to the present size of the axes."""
        size, cell = sheet.size - 1, sheet.inches[0] / (max(columns.values()) + 1)
        ticks.label(ax.xaxis, list(columns.values()), [[" ".join(m) for m in columns]], size)
        ticks.label(ax.yaxis, rows, [states * len(kinds)], size)
        for caption, family in zip(captions, families):
            room = cell * (family.problems + _GAP / 2)
            caption.set(text=_caption(family, room, sheet.size), size=sheet.size, in_layout=False)
        if bar is not None:
            bar.tick_params(labelsize=size, length=2, pad=1)
            bar.yaxis.label.set_fontsize(sheet.size)

    significant = all(family.significant for family in families)
    lines = (
        "Success against the classical rate",
        "" if significant else "No significant lead" + " in some maps" * (len(families) > 1),
        f"The row “{_OTHERS}” is the mean of the other states" * (_OTHERS in states),
        experiment.results[0].where(),
    )
    x = "Marked state" + "s" * (families[-1].solutions > 1)
    return sheet.finish(lines, x, "Measured state", None, adapt)


def _chosen(experiment: Experiment, kind: str | None, solutions: int | None) -> list[Family]:
    """Return the families with this kind of oracle and number of solutions. None allows any."""
    kind = kind if kind is None else one_of("kind", kind, ("boolean", "phase"))
    solutions = solutions if solutions is None else whole_number("solutions", solutions, 1, 2)
    families = experiment.families
    if kept := [f for f in families if kind in (None, f.kind) and solutions in (None, f.solutions)]:
        return kept
    raise GroverkitError(
        "This experiment has only phase oracles with one solution. Leave out kind and solutions."
    )


def _rows(qubits: int, marked: list[str]) -> list[str]:
    """Return the labels of the rows: all states, or if many, the marked ones and `_OTHERS`."""
    if 1 << qubits <= max(_ALL_STATES, len(set(marked))):
        return [f"{x:0{qubits}b}" for x in range(1 << qubits)]
    return [*sorted(marked), _OTHERS]


def _shares(result: Result, states: list[str]) -> list[float]:
    """Return one column of a map: each state's share of the shots, then the mean of the rest."""
    shots = result.shots
    shares = [result.counts.get(bits, 0) / shots for bits in states if bits != _OTHERS]
    if others := (1 << len(result.variables)) - len(shares):
        shares.append(max(0, 1 - sum(shares)) / others)
    return shares


def _caption(family: Family, inches: float, size: float) -> str:
    """Return as much about a family as fits above its map."""
    success = measured(family.success)
    named = f"{family.kind.capitalize()}: {success}"
    wordings = f"{named} against {exact(family.classical)}", named
    return next((text for text in wordings if canvas.length(text, size) <= inches), success)
