"""`groverkit plot` and `groverkit draw`, and the `--plot` option of other commands.

`plot` draws files that `--save` wrote, and `draw` draws a search without running it. A command with
`--plot` calls `check_plot` before its work and `write_plot` after it. `write_plot` picks the
function of `groverkit.plots` that suits the result, and `write_panels` calls it and saves the
figure.
"""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from groverkit.cli.groups import grouped
from groverkit.cli.options import Problem, Synthesis, option
from groverkit.cli.output import tell
from groverkit.cli.running_options import Searching
from groverkit.support.checks import one_of
from groverkit.support.errors import GroverkitError
from groverkit.support.files import as_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Plot = Annotated[str | None, option("--plot", "FILE", "Also draw it: .png, .svg or .pdf.")]
Against = Annotated[
    str | None,
    option("--against", "noise|iterations|size", "The x axis; by default the first that varies."),
]
Picture = Annotated[
    str, typer.Option("-o", "--out", metavar="FILE", help="The picture: .png, .svg or .pdf.")
]
PlotWidth = Annotated[
    float | None, option("--plot-width", "INCHES", "Its width, such as 3.4 for a journal's column.")
]
_AXES = ("noise", "iterations", "size")
# The function of `groverkit.plots` for each value of --view.
_VIEWS = {
    "circuit": "circuit",
    "amplitudes": "amplitudes",
    "rotation": "rotation",
    "iterations": "success_by_iterations",
}


@dataclass(frozen=True)
class Look:
    """The options of every plot."""

    width: Annotated[
        float | None, option("--width", "INCHES", "Such as 3.4, for a journal's column.")
    ] = None
    title: Annotated[str | None, option("--title", "TEXT", "Your own title.")] = None
    no_title: Annotated[bool, option("--no-title", None, "Leave the title out.")] = False
    no_legend: Annotated[bool, option("--no-legend", None, "Leave the legend out.")] = False

    def keywords(self) -> dict[str, Any]:
        """Return the options as a plot takes them."""
        if self.no_title and self.title is not None:
            raise GroverkitError("Give either --title or --no-title.")
        title = not self.no_title if self.title is None else self.title
        return {"title": title, "legend": not self.no_legend, "width": self.width}


def register(app: typer.Typer) -> None:
    app.command()(plot)
    app.command()(draw)


@grouped
def plot(
    files: Annotated[
        list[str],
        typer.Argument(metavar="SAVED", help="What --save wrote; or several results."),
    ],
    out: Picture,
    look: Look,
    against: Against = None,
) -> None:
    """Draw what --save wrote: counts, heat maps, success curves, or a minimum's descent."""
    from groverkit.algorithms.best import Best
    from groverkit.experiments import Experiment, Sweep

    check_plot(out, *files, against=against, width=look.width)
    saved = [_load(file) for file in files]
    if any(isinstance(each, Experiment) for each in saved) and (len(saved) > 1 or against):
        raise GroverkitError("An experiment is drawn alone, as heat maps. Give only its file.")
    if any(isinstance(each, Best) for each in saved) and (len(saved) > 1 or against):
        raise GroverkitError("A minimum or a maximum is drawn alone. Give only its file.")
    runs = [run for each in saved for run in (each.rows if isinstance(each, Sweep) else [each])]
    item = saved[0] if len(saved) == 1 and not against else runs
    write_plot(out, item, against, **look.keywords())


@grouped
def draw(
    problem: Problem,
    searching: Searching,
    synthesis: Synthesis,
    out: Picture,
    look: Look,
    view: Annotated[
        str, option("--view", "NAME", "circuit, amplitudes, rotation or iterations.")
    ] = "circuit",
    logical: Annotated[
        bool, option("--logical", None, "Draw the circuit as a textbook does, not lowered.")
    ] = False,
    iterations: Annotated[int | None, option("--iterations", "K", "By default the best.")] = None,
) -> None:
    """Draw a search without running it: its stages, amplitudes, rotation or success."""
    from groverkit import plots

    name = _VIEWS[one_of("view", view, _VIEWS)]
    function, given = problem.read(synthesis.kind, searching.solutions)
    check_plot(out, function.source, width=look.width)
    drawer, keywords = getattr(plots, name), look.keywords()
    if logical and view != "circuit":
        raise GroverkitError("--logical says how to draw the circuit. Leave it or --view out.")
    if logical:
        drawer = partial(drawer, logical=True)
    write_panels(out, [partial(drawer, searching.search(synthesis.oracle(given)))], **keywords)


def check_plot(
    path: str | None, *others: str | None, against: str | None = None, width: float | None = None
) -> None:
    """Raise, before the work, if the picture cannot be written or would replace another file.

    `path` is the picture, or None if none was asked for. `others` are the files that the command
    reads or writes besides.
    """
    if path is None:
        if against is not None:
            raise GroverkitError("--against sets the x axis of a picture. Add --plot FILE.")
        if width is not None:
            raise GroverkitError("--plot-width sets the width of a picture. Add --plot FILE.")
        return
    from groverkit.formats.exporting import check_target
    from groverkit.plots.figures import checked_width
    from groverkit.plots.files import picture_format

    if width is not None:
        checked_width(width)
    if against is not None:
        one_of("axis", against, _AXES)
    target = check_target(path, None)
    for other in map(as_path, filter(None, others)):
        check_target(target, str(other))
        if os.path.realpath(other) == os.path.realpath(target):
            raise GroverkitError(f"{path} is named twice. Give the picture a name of its own.")
    picture_format(target)


def write_plot(path: str | None, item: Any, against: str | None = None, **look: Any) -> None:
    """Draw what a command returned and write it to `path`. Do nothing if that is None.

    A sweep or a list of runs is drawn as success curves. Their x axis is `against`, or else the
    first of noise, iterations and size that varies. `look` holds the title, legend and width.
    """
    if path is None:
        return
    from groverkit import algorithms, execution, experiments, plots
    from groverkit.plots.run_settings import RATES, as_runs, varying

    by_type: dict[type, Callable[..., Figure]] = {
        execution.Result: plots.counts,
        experiments.Experiment: plots.experiment,
        experiments.BreakEven: plots.success_by_noise,
        algorithms.Extremum: plots.descent,
        algorithms.Optimum: plots.descent,
    }
    drawer = by_type.get(type(item))
    if drawer is None:
        runs = as_runs(item, "success_by_iterations")
        # Iterations that the runs chose for themselves do not count as a setting that varies.
        asked = [run for run in runs if getattr(run, "iterations_given", False)]
        varies = varying(runs, RATES), varying(asked, ["iterations"]), varying(runs, ["size"])
        first = next((axis for axis, found in zip(_AXES, varies) if found), "iterations")
        drawer = getattr(plots, f"success_by_{against or first}")
    write_panels(path, [partial(drawer, item)], **look)


def write_panels(
    path: str, panels: Sequence[Callable[..., Figure]], width: float | None = None, **look: Any
) -> None:
    """Write one plot, or several of them above each other, without opening a window.

    Each panel is a plotting function with its data bound, which still takes `ax` or `width`.
    """
    from matplotlib import pyplot

    from groverkit import plots

    pyplot.switch_backend("agg")
    if len(panels) == 1:
        figure = panels[0](width=width, **look)
    else:
        size = (width or 8, min(3.8, 0.9 * (width or 8)) * len(panels))
        figure, axes = pyplot.subplots(len(panels), figsize=size, layout="constrained")
        for panel, ax in zip(panels, axes):
            panel(ax=ax, **look)
    try:
        tell(f"Saved {plots.save(figure, path)}")
    finally:
        pyplot.close(figure)


def _load(file: str) -> Any:
    """Read a saved file as the class that its "format" field names. A CSV file is a sweep."""
    from groverkit.algorithms import Extremum, Optimum
    from groverkit.execution import Result
    from groverkit.execution.stored import parse, read_bytes
    from groverkit.experiments import Experiment, Sweep

    if as_path(file).suffix.lower() == ".csv":
        return Sweep.load(file)
    text = read_bytes(file)
    try:
        found = json.loads(text)["format"]
    except (ValueError, LookupError, TypeError, RecursionError):
        found = None
    for kind in (Result, Experiment, Sweep):
        if found == kind.model_fields["format"].default:
            return parse(kind, text, file)
    for best in (Extremum, Optimum):
        if found == best._stored.model_fields["format"].default:
            return best.load(file)
    raise GroverkitError(
        f"{file} is not a saved result, experiment or sweep. Write one with --save, or draw a "
        "problem with 'groverkit draw'."
    )
