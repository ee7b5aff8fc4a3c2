"""What all plots share: colours, axes, titles, legends, and users' text kept as text."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, INK, GREY = "#E69F00", "#56B4E9", "#222222", "#B0B0B0"
SOLUTION, OTHER, IDEAL, CLASSICAL = BLUE, GREY, INK, VERMILION
_COLOURS, _MARKERS = (BLUE, ORANGE, GREEN, PURPLE, SKY), "osD^"
MOST_SERIES = len(_COLOURS) * len(_MARKERS)
_LETTERS_PER_INCH = 13


def expect(item: object, kind: type, plot: str, remedy: str) -> None:
    """Raise unless `item` is of the kind that a plot draws."""
    if not isinstance(item, kind):
        raise GroverkitError(f"plots.{plot} takes a {kind.__name__}, not {shown(item)}. {remedy}")


def axes(ax: Axes | None, width: float, height: float) -> Axes:
    """Return the user's axes, or those of a new figure of this size in inches."""
    if ax is None:
        from matplotlib import pyplot

        figure, ax = pyplot.subplots(figsize=(width, height), layout="constrained")
        if "inline" in matplotlib.get_backend():
            pyplot.close(figure)  # a notebook shows the figure returned, and would show it twice
    elif not isinstance(ax, Axes):
        raise GroverkitError(
            f"ax must be one matplotlib Axes, not {shown(ax)}. Make it with pyplot.subplots()."
        )
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def inches(ax: Axes) -> tuple[float, float]:
    """Return the width and height of the axes as they are now."""
    return ax.bbox.width / ax.figure.dpi, ax.bbox.height / ax.figure.dpi


def finish(ax: Axes, title: Sequence[str], x: str, y: str, key: str | None = None) -> Figure:
    """Write the title's lines and the labels, and return the figure.

    `key` puts the legend at the "right", or in a row on "top", inside room that the plot has left.
    """
    figure = ax.figure.figure
    assert isinstance(figure, Figure)
    layout = figure.get_layout_engine()
    ax.set_ylabel(literal(y))
    if key == "right" and layout is None:  # nothing would make room outside the axes
        ax.legend(fontsize=9, loc="best")
    elif key == "right":
        ax.legend(fontsize=9, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    if layout is not None:
        layout.execute(figure)  # lines are wrapped to the width that the axes will have
    width = max(30, int(_LETTERS_PER_INCH * inches(ax)[0]))
    if key == "top":
        ax.legend(fontsize=9, loc="upper left", ncols=4 if width > 75 else 2, frameon=False)
    lines = (textwrap.fill(line, width) for line in title if line)
    ax.set_title(literal("\n".join(lines)), loc="left", fontsize=10)
    ax.set_xlabel(literal(textwrap.fill(x, width)))
    return figure


def literal(text: str) -> str:
    """Return text that matplotlib will neither typeset as mathematics nor drop from a legend."""
    printable = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
    return "\N{ZERO WIDTH SPACE}" * text.startswith("_") + printable.replace("$", r"\$")


def clipped(text: str, width: int = 24) -> str:
    """Return a name on one line, with its middle left out if it is long."""
    text = " ".join(text.split())
    return text if len(text) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"


def bit_order(variables: Sequence[str]) -> str:
    """Return the names of the bits from left to right."""
    names = [clipped(name, 12) for name in reversed(variables)]
    return " ".join(names if len(names) <= 6 else [*names[:2], "…", *names[-2:]])


def percentages() -> FuncFormatter:
    """Return a tick formatter for shares."""
    return FuncFormatter(lambda share, _: f"{100 * share:.6g}%")


def series_style(number: int) -> dict[str, Any]:
    """Return a colour and a marker that no other of the first `MOST_SERIES` series has together."""
    return {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}
