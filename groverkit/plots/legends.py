"""Where a legend goes, so that it covers no data and leaves them most of the width.

`Sheet` calls `placed` on each pass of its layout. A legend at the right or inside the axes is left
to matplotlib. For one below, the entries are measured, to find how many columns fit the width. A
*key* is the sample of a line or colour that stands before each label.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.transforms import ScaledTranslation

from groverkit.plots import canvas

Place = Literal["right", "below", "inside"]
_SIDE = 2.3  # inches of text in a legend at the side
_KEY, _GAP = 1.8, 1.2  # the length of a key, and between columns, in font sizes
_OVERHANG = 0.3  # inches by which a legend may reach under the labels of the y axis
_STYLE: dict[str, Any] = {"handlelength": _KEY, "handletextpad": 0.5, "columnspacing": _GAP}


def placed(ax: Axes, place: Place, size: float, wording: Callable[[str], str]) -> Legend:
    """Draw the legend: at the right, under the x label in as many columns as fit, or inside.

    `size` is the font size in points, and `wording` may replace a label by a shorter one.
    """
    handles, labels = ax.get_legend_handles_labels()
    # In inches, at 72 points each: the axes, and a key with the space after it.
    width, key = ax.bbox.width / ax.figure.dpi, (_KEY + 0.5) * size / 72
    room = _SIDE if place == "right" else width - key
    entries = handles, [canvas.wrapped(wording(label), room, size) for label in labels]
    if place == "inside":
        return ax.legend(*entries, fontsize=size, loc="best", **_STYLE)
    style = {**_STYLE, "fontsize": size, "frameon": False, "borderpad": 0}
    if place == "right":
        return ax.legend(*entries, loc="upper left", bbox_to_anchor=(1.01, 1), **style)
    lengths = [key + canvas.length(label, size) for label in entries[1]]
    gap = _GAP * size / 72
    fitting = [n for n in range(2, len(labels) + 1) if _width(lengths, n, gap) <= width + _OVERHANG]
    # Take the fewest rows, and the fewest columns that give so few.
    columns = min([1, *fitting], key=lambda n: math.ceil(len(labels) / n))
    centred = _width(lengths, columns, gap) <= width
    # The legend starts `drop` inches under the axes, just clear of the ticks and the x label.
    below = ax.xaxis.get_tightbbox()
    drop = 0.05 + (0 if below is None else ax.bbox.y0 - below.y0) / ax.figure.dpi
    return ax.legend(
        *entries,
        loc="upper center" if centred else "upper right",
        ncols=columns,
        bbox_to_anchor=(0.5 if centred else 1, 0),
        bbox_transform=ax.transAxes + ScaledTranslation(0, -drop, ax.figure.figure.dpi_scale_trans),
        borderaxespad=0,
        labelspacing=0.3,
        **style,
    )


def _width(lengths: list[float], columns: int, gap: float) -> float:
    """Return the width of a legend with entries of these `lengths`, in so many columns.

    Matplotlib fills it column by column, and the first columns take any entries left over.
    """
    rows, extra = divmod(len(lengths), columns)
    starts = [column * rows + min(column, extra) for column in range(columns + 1)]
    return sum(max(lengths[a:b]) for a, b in pairwise(starts)) + gap * (columns - 1)
