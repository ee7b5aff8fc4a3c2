"""The size of a figure, and the room that one plot has within it.

`sheet.py` fits fonts and legends to that room, and does so again when a `FittedFigure` is resized.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from groverkit.support.checks import real_number

_LEAST_RESIZE = 0.05  # inches; a smaller change of size is not worth a new layout
_AXES_SHARE = 0.775  # of a figure's width, under matplotlib's default margins


class FittedFigure(Figure):
    """A figure that fits its plot anew when it is resized."""

    refit: Callable[[], None] | None = None  # set by `Sheet.finish`, once the plot is drawn

    def __getstate__(self) -> dict[str, Any]:
        """Leave `refit` out of a copy or a pickle, since it would redraw the original figure."""
        return {**super().__getstate__(), "refit": None}  # type: ignore[dict-item]

    def set_size_inches(self, *size: Any, **options: Any) -> None:
        before = self.bbox_inches.size
        super().set_size_inches(*size, **options)
        if self.refit is not None and math.dist(before, self.bbox_inches.size) > _LEAST_RESIZE:
            self.refit()


def checked_width(width: object) -> float:
    """Return the width in inches that a user asked for, or raise if it is out of range."""
    return real_number("The width, in inches,", width, 2.5, 40)


def room_of(ax: Axes) -> float:
    """Return about how many inches of width some axes have, with their labels.

    For a subplot, that is the figure's width times the share of the columns that it spans. Grids of
    subplots may be nested, so the shares are multiplied from the innermost grid outwards.
    """
    spec, figure = ax.get_subplotspec(), ax.figure
    if spec is None:  # axes that were placed by hand
        return float(ax.bbox.width / figure.dpi / _AXES_SHARE)
    share = 1.0
    inner: Any = spec
    while inner is not None:
        grid = inner.get_gridspec()
        ratios = grid.get_width_ratios()
        share *= sum(ratios[column] for column in inner.colspan) / sum(ratios)
        inner = getattr(grid, "_subplot_spec", None)
    return float(share * figure.bbox.width / figure.dpi)


def holds_all(figure: Figure) -> bool:
    """Say whether nothing reaches over the edge of a figure."""
    used, page = figure.get_tightbbox(), figure.bbox_inches.padded(0.01)
    return bool(page.contains(*used.min) and page.contains(*used.max))
