"""`plots.rotation`: the textbook picture of Grover's search as a rotation in a plane.

The state is a unit vector. Its x is the amplitude of the items that are no solutions, and its y
that of the solutions. It starts at an angle θ above the x axis, where sin²θ is the success without
any iteration. The oracle mirrors it to -θ, and after k whole iterations it stands at (2k + 1)θ.
With one solution among four items, θ is 30°, and one iteration reaches 90°.

Each state is drawn as a ray from the origin, and numbered by its iteration where there is room.

`canvas` is the module with the colours and the helpers for text that all plots share.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Bbox

from groverkit.execution.statistics import exact
from groverkit.plots import canvas
from groverkit.plots.sheet import Sheet
from groverkit.search import BlockSearch, Search
from groverkit.support.errors import GroverkitError
from groverkit.support.words import amount, plural

_MOST_RAYS = 60
_LABEL_GAP = math.radians(13)  # the least angle between two rays that both get a number


def rotation(
    search: Search,
    *,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the state at the start, after the first oracle call, and after each iteration.

    Success is the square of the state's height. Of a long search, evenly spaced iterations show.
    """
    canvas.expect(search, Search, "rotation", "Make one with gk.Grover(oracle).")
    sheet = Sheet(title, legend, width, ax)
    if isinstance(search, BlockSearch):
        raise GroverkitError(
            "A block search is no rotation in one plane, since a step may reflect only some of the "
            "inputs. Use plots.amplitudes or plots.success_by_iterations."
        )
    theta, last = search.plane_angle, search.iterations
    if theta is None:
        raise GroverkitError(
            "This search is no rotation in a real plane, since it has stages of its own or angles "
            "other than π. Use plots.amplitudes."
        )
    ax = sheet.axes(6.6, 3.7)
    steps = [*range(0, last, last // _MOST_RAYS + 1), last]
    angles = [(2 * k + 1) * theta for k in steps]
    ax.add_artist(Circle((0, 0), 1, fill=False, color=canvas.GREY, linewidth=0.8))
    ax.axhline(0, color=canvas.GREY, linewidth=0.8)
    ax.axvline(0, color=canvas.GREY, linewidth=0.8)

    _ray(ax, theta, color=canvas.IDEAL, label="Start", zorder=4)
    if last:
        _ray(ax, -theta, color=canvas.VERMILION, linestyle="--", label="After the first oracle")
    for number, angle in enumerate(angles[1:-1]):
        thin = {"linewidth": 0.7, "markersize": 2} if len(steps) > 12 else {}
        _ray(ax, angle, color=canvas.SKY, label=None if number else "After an iteration", **thin)
    if last:
        _ray(ax, angles[-1], color=canvas.SOLUTION, linewidth=2.5, label="When measured", zorder=5)
    # Number the rays, the last one first so that it is sure of its place.
    written: list[float] = []
    for k, angle in [(last, angles[-1]), *zip(steps, angles)]:
        if all(abs(math.remainder(angle - other, math.tau)) > _LABEL_GAP for other in written):
            written.append(angle)
            x, y = math.cos(angle), math.sin(angle)
            side = "left" if x > 0.3 else "right" if x < -0.3 else "center"
            gap = 6 * x, 9 * y
            ax.annotate(amount(k), (x, y), gap, textcoords="offset points", ha=side, va="center")

    # Show only the part of the circle that has rays, with `spare` room for their numbers.
    drawn = np.array([*angles, -theta])
    spare = 0.15 + 0.035 * len(amount(last))
    leftmost = min(0, np.cos(drawn).min())
    left, bottom = leftmost - (spare if leftmost < -0.3 else 0.2), min(0, np.sin(drawn).min())
    shown = Bbox([(left, bottom - 0.17), (1 + spare, 1.22)])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(FixedLocator([-1, -0.5, 0, 0.5, 1]))

    def adapt() -> None:
        """Fill the axes, at one scale for both directions."""
        for number in ax.texts:
            number.set_fontsize(sheet.size)
        room = np.array(sheet.inches)
        view = shown.expanded(*(room / shown.size / min(room / shown.size)))
        ax.set(xlim=view.intervalx, ylim=view.intervaly, aspect="equal")

    lines = (
        f"Each iteration turns the state by {math.degrees(2 * theta):.3g}°",
        f"Success after {plural(last, 'iteration')}: {exact(search.ideal_success)}",
    )
    x_label, y_label = "Amplitude of the other items", "Amplitude of the solutions"
    return sheet.finish(lines, x_label, y_label, "right", adapt)


def _ray(ax: Axes, angle: float, **style: Any) -> None:
    """Draw a line from the origin to the unit circle, with a dot at its tip."""
    style = {"marker": "o", "markersize": 5, "markevery": [1], **style}
    ax.plot([0, math.cos(angle)], [0, math.sin(angle)], **style)
