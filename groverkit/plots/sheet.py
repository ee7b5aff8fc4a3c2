"""The axes of one plot, with its title, labels and legend fitted to the room that there is.

How text wraps depends on the size of the axes, and that size depends on the text. So `Sheet.finish`
writes the text, lets matplotlib lay the figure out, and repeats until the size stops changing.

Every plot uses it in the same way:

    sheet = Sheet(title, legend, width, ax)  # checks the user's arguments
    ax = sheet.axes(8, 3)                    # the user's axes, or new ones of about this size
    ax.plot(...)
    return sheet.finish(["A line of the title"], "x label", "y label", "right")

In a figure of our own, the axes get the height that the plot asked for, and the figure grows or
shrinks around them. In the user's axes, only the text adapts.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.legend import Legend

from groverkit.plots import canvas, legends
from groverkit.plots.figures import FittedFigure, checked_width, holds_all, room_of
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

_NARROW = 5  # inches of width, below which a plot gets small type and brief labels
_ROOMY = 6.5  # inches of width, from which a legend may stand at the right
_MOST_PASSES = 4  # of writing the text and laying the figure out
_SETTLED = 0.03  # inches; a pass that changes the size of the axes by less is the last
_FOR_LABELS = 5  # inches of height that a new figure has to spare, until its labels are measured


class Sheet:
    """The arguments that every plot takes. A plot calls `axes`, draws, and calls `finish`."""

    ax: Axes

    def __init__(self, title: object, legend: object, width: object, ax: object) -> None:
        if not isinstance(title, str | bool | None):
            raise GroverkitError(f"title must be text, True or False, not {shown(title)}.")
        if legend not in (True, False):
            raise GroverkitError(f"legend must be True or False, not {shown(legend)}.")
        if not isinstance(ax, Axes | None):
            raise GroverkitError(
                f"ax must be one matplotlib Axes, not {shown(ax)}. Make it with pyplot.subplots()."
            )
        if ax is not None and width is not None:
            raise GroverkitError("ax already has a width, that of its figure. Leave width out.")
        self.legend, self.given, self._title = bool(legend), ax, title
        self.width = None if width is None else checked_width(width)
        self.height: float | None = None  # of the axes, while the figure may still grow to it
        self.brief: dict[str, str] = {}  # shorter wordings of labels, for a narrow plot
        self._written: dict[str, str] = {}  # the title and labels as we last set them
        self._drawn_legend: Legend | None = None
        self._was_narrow = False

    def axes(self, width: float, height: float, *, rigid: bool = False) -> Axes:
        """Return the user's axes, or new ones `height` inches high in a figure `width` wide.

        Where another width was asked for, the height follows in part, unless it is `rigid`.
        """
        if self.given is None:
            from matplotlib import pyplot

            share = 1 if rigid or self.width is None else min(1.5, max(0.6, self.width / width))
            self.height = share * height
            size = self.width or width, self.height + _FOR_LABELS
            figure = pyplot.figure(figsize=size, layout="constrained", FigureClass=FittedFigure)
            if "inline" in matplotlib.get_backend():
                pyplot.close(figure)  # a notebook shows the figure returned, and would do so twice
        self.ax = self.given or figure.subplots()
        self.ax.spines[["top", "right"]].set_visible(False)
        return self.ax

    @property
    def inches(self) -> tuple[float, float]:
        """The width and height of the axes as they are now."""
        box, figure = self.ax.get_position(original=True), self.ax.figure
        across, down = (pixels / figure.dpi for pixels in figure.bbox.size)
        return float(box.width * across), float(box.height * down)

    @property
    def narrow(self) -> bool:
        """Whether the plot has no more than about a journal's column."""
        return room_of(self.ax) < _NARROW

    @property
    def size(self) -> float:
        """The font size of legends and notes."""
        return 7 if self.narrow else 9

    def finish(
        self,
        title: Sequence[str],
        x: str | Callable[[], str],
        y: str,
        key: legends.Place | None = None,
        adapt: Callable[[], None] | None = None,
    ) -> Figure:
        """Write the title's lines, the labels and the legend, and return the figure.

        `adapt` redraws whatever depends on the size of the axes. It is called several times, and
        so is `x` if it is a function, for a label that depends on what `adapt` drew.

        `key` is where the legend should go, or None for a plot that has none.
        """
        lines = [line for line in title if line]
        figure = self.ax.figure.figure
        assert isinstance(figure, Figure)

        def fit() -> None:
            own = (" \N{MIDDLE DOT} " if self.narrow else "\n").join(lines)
            heading = own if self._title in (True, None) else str(self._title or "")
            texts = {"title": heading, "xlabel": "", "ylabel": y}
            self._set_fonts()
            self._write(dict.fromkeys(texts, ""), None)  # start from the axes without any text
            self._lay_out(figure)
            for _ in range(_MOST_PASSES):
                before = self.inches
                if adapt is not None:
                    adapt()
                texts["xlabel"] = self._wording(x if isinstance(x, str) else x())
                self._write(texts, key if self.legend else None)
                self._lay_out(figure)
                if math.dist(before, self.inches) < _SETTLED:
                    break

        fit()
        if isinstance(figure, FittedFigure) and self.height is not None:
            # From here on the figure's size is the user's to set, and the plot follows it.
            self.height, figure.refit = None, fit
        return figure

    def _wording(self, label: str) -> str:
        return self.brief.get(label, label) if self.narrow else label

    def _lay_out(self, figure: Figure) -> None:
        """Let matplotlib place the axes, and resize a figure of our own to give them `height`.

        A user's figure without a layout engine is touched only if this is its one plot and
        something reaches over the edge.
        """
        if (engine := figure.get_layout_engine()) is not None:
            engine.execute(figure)
            if self.height is not None and abs(self.height - self.inches[1]) > 0.005:
                figure.set_figheight(figure.get_figheight() + self.height - self.inches[1])
                engine.execute(figure)
        elif self._alone and not holds_all(figure):
            TightLayoutEngine(pad=0.4).execute(figure)

    @property
    def _alone(self) -> bool:
        """Whether these axes are a subplot, and the only one in their figure."""
        return self.ax.figure.figure.axes == [self.ax] and self.ax.get_subplotspec() is not None

    def _set_fonts(self) -> None:
        """Shrink the axes' fonts when the plot gets narrow, and restore them when it widens."""
        if self.narrow != self._was_narrow:
            self._was_narrow = self.narrow
            label, tick = (
                FontProperties(size=matplotlib.rcParams[name]).get_size_in_points()
                for name in ("axes.labelsize", "xtick.labelsize")
            )
            self.ax.tick_params(which="both", labelsize=min(tick, 7) if self.narrow else tick)
            for axis in (self.ax.xaxis, self.ax.yaxis):
                axis.label.set_fontsize(min(label, 8) if self.narrow else label)

    def _write(self, texts: dict[str, str], key: legends.Place | None) -> None:
        """Set the title and the labels from `texts`, wrapped to fit, and put the legend at `key`.

        A text that differs from what we last wrote was changed by the user, and is left alone. So
        is a legend that the user has replaced.
        """
        ax, (width, height) = self.ax, self.inches
        if ax.get_title("left") == self._written.get("title", ax.get_title("left")):
            larger = not self.narrow or isinstance(self._title, str)
            size = self.size + 1 if larger else self.size
            title = canvas.literal(canvas.wrapped(texts["title"], width, size))
            self._written["title"] = title
            ax.set_title(title, loc="left", fontsize=size)
        for name, axis, room in (("xlabel", ax.xaxis, width), ("ylabel", ax.yaxis, height + 0.2)):
            if axis.get_label_text() == self._written.get(name, axis.get_label_text()):
                text = canvas.wrapped(texts[name], room, float(axis.label.get_fontsize()))
                self._written[name] = axis.set_label_text(canvas.literal(text)).get_text()
        if self._drawn_legend is not None:
            if ax.get_legend() is not self._drawn_legend:
                return
            self._drawn_legend.remove()
        if key == "right" and room_of(self.ax) < _ROOMY:
            key = "below"
        if key and ax.figure.figure.get_layout_engine() is None and not self._alone:
            key = "inside"  # nothing would make room outside the axes
        self._drawn_legend = key and legends.placed(ax, key, self.size, self._wording)
