"""Fits many tick labels on one axis, such as the bit strings under a histogram.

A plot gives `label` one or more *wordings*, each a whole list of labels. On an x axis, the first
wording that fits side by side is written horizontally. Failing that, and always on a y axis, the
labels are stacked like lines of text, which on an x axis means turned upright. The font then
shrinks as far as `_LEAST_SIZE`, and if they still collide, some are left out.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from matplotlib.axis import Axis

from groverkit.plots import canvas

_LEAST_SIZE = 5.2  # points
_BOLD_WIDTH = 1.12  # bold text is about so much wider
_LINE = 1.12 / 72  # inches that a line of text needs, for each point of its size


def label(
    axis: Axis,
    places: Sequence[float],
    wordings: Sequence[Sequence[str]],
    size: float,
    bold: Collection[int] = (),
) -> None:
    """Label `places` that are one unit or more apart, at a font size of at most `size`.

    The last of the `wordings` is the one that gets stacked. The labels whose indices are in `bold`
    are set in bold, and are the last to be left out.
    """
    horizontal = axis.axis_name == "x"  # type: ignore[attr-defined]
    low, high = sorted(axis.get_view_interval())
    # The inches for one unit of the axis, which is the room that one label has.
    pitch = axis.axes.bbox.size[0 if horizontal else 1] / axis.axes.figure.dpi / (high - low)
    widen = _BOLD_WIDTH if bold else 1
    # The wordings and font sizes that fit side by side, with about half a font size between them.
    level = (
        (texts, points)
        for texts in wordings
        for points in (size, size - 1)
        if widen * max(canvas.length(text, points) for text in texts) < pitch - points / 130
    )
    texts, points = next(level, (None, size)) if horizontal else (None, size)
    kept, rotation = list(range(len(places))), 0
    if texts is None:
        texts, rotation = wordings[-1], 90 if horizontal else 0
        points = max(_LEAST_SIZE, min(size, pitch / _LINE))
        kept = _apart(places, bold, 0.999 * points * _LINE / pitch)
    axis.set_ticks([places[i] for i in kept], [canvas.literal(texts[i]) for i in kept])
    axis.set_tick_params(labelsize=points, labelrotation=rotation)
    for i, text in zip(kept, axis.get_ticklabels()):
        text.set_fontweight("bold" if i in bold else "normal")


def _apart(places: Sequence[float], first: Collection[int], gap: float) -> list[int]:
    """Return the indices of places at least `gap` apart, picked greedily from `first` on."""
    kept: list[int] = []
    for i in (*sorted(first), *range(len(places))):
        if all(abs(places[i] - places[other]) >= gap for other in kept):
            kept.append(i)
    return sorted(kept)
