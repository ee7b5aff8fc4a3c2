"""`plots.amplitudes`: the amplitude of every item after each stage of a noiseless search.

The states stand side by side, each as a small bar chart one unit of x wide. Place 0 is the state
after init. Each iteration that is drawn adds two: an odd place after the oracle, which flips the
sign of the solutions, and an even place after amplify, the diffusion. Grover's diffusion reflects
every amplitude about the mean, so that mean is drawn as a dashed line across both places.

`_chosen` picks the iterations, `Search.amplitudes` computes the states, and `_draw` draws them.

`canvas` is the module with the colours and the helpers for text that all plots share.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from groverkit.execution.statistics import measured
from groverkit.plots import canvas, ticks
from groverkit.plots.sheet import Sheet
from groverkit.search import BlockSearch, Search, simulate
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural

_MOST_VARS = 20
_MOST_ITERATIONS = 8
_USUAL_ITERATIONS = 3
_MOST_BARS = 32  # items, up to which each gets a bar of its own
_MOST_NAMED = 4  # solutions that the legend spells out
_LONGEST_NAME = 40  # letters of an item on the axis
_LONGEST_ENTRY = 200  # letters of the solutions in the legend, which wraps them
_MEAN = "Mean that amplify reflects about"
_SLICES = 256  # more items than this are drawn as the range of each slice
_FILL = 0.86  # of a stage's width; the rest is the gap to the next


def amplitudes(
    search: Search,
    *,
    iterations: Iterable[int] | None = None,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw every item's amplitude after each stage, and the mean that amplify reflects about.

    `iterations` lists those to draw, counted from 1; by default three, spread evenly up to the
    last. Where amplitudes are complex, their magnitudes are drawn. A mean is drawn only where it is
    the mirror.
    """
    canvas.expect(search, Search, "amplitudes", "Make one with gk.Grover(oracle).")
    sheet = Sheet(title, legend, width, ax)
    if search.num_vars > _MOST_VARS:
        raise GroverkitError(
            f"Amplitudes are drawn for up to {_MOST_VARS} variables, not {search.num_vars}. "
            "plots.rotation shows a search of any size."
        )
    chosen = _chosen(search, iterations)
    states = [state for _, state in search.amplitudes(chosen)]
    inside = search.kit.domain.mask()  # which basis states are items of the search
    if any(np.abs(state[~inside]).max(initial=0) > 1e-9 for state in states):
        inside[:] = True  # a user's stage reaches beyond the items
    items, states = np.flatnonzero(inside), [state[inside] for state in states]
    real = all(np.abs(state.imag).max() < 1e-9 for state in states)
    heights = [state.real if real else np.abs(state) for state in states]
    solution = np.isin(items, simulate.solutions(search.kit))
    ax = sheet.axes(max(7.5, 1.3 * len(states) + 1), 2.7)

    groups = (
        (solution, canvas.SOLUTION, canvas.literal(_solutions_named(search, items[solution]))),
        (~solution, canvas.OTHER, "Other items"),
    )
    for place, values in enumerate(heights):
        for members, colour, label in groups:
            if members.any():
                style = {"color": colour, "label": label if place == 0 else None}
                _draw(ax, place, values, members, style, as_pins=members is solution)
    # The places after an oracle whose next stage really is a reflection about the mean.
    mirrors = [
        place
        for place in range(1, len(states), 2)
        if real
        and _on_all_inputs(search, chosen[place // 2])
        and np.allclose(heights[place] + heights[place + 1], 2 * heights[place].mean())
    ]
    if mirrors:
        ax.hlines(
            [heights[place].mean() for place in mirrors],
            [place - 0.47 for place in mirrors],
            [place + 1.47 for place in mirrors],
            canvas.VERMILION,
            "dashed",
            label=_MEAN,
            zorder=4,
        )
    for place in range(1, len(states), 4):  # shade every other iteration
        ax.axvspan(place - 0.5, place + 1.5, color=canvas.GREY, alpha=0.15, linewidth=0, zorder=0)
    ax.axhline(0, color=canvas.INK, linewidth=0.6)

    low, high = min(0, *(h.min() for h in heights)), max(0, *(h.max() for h in heights))
    ax.set(xlim=(-0.55, len(states) - 0.45), ylim=(1.1 * low, high + 0.05 * (high - low)))
    names = ["init", *(f"{stage} {k}" for k in chosen for stage in ("oracle", "amplify"))]
    chances = (round(float((np.abs(state[solution]) ** 2).sum()), 12) for state in states)
    labels = [f"{name}\n{measured(chance)}" for name, chance in zip(names, chances)]
    # Three wordings of the tick labels: in two lines, in three, and in one to stand upright.
    stacked = ["init\n" + labels[0][4:], *(label.replace(" ", "\n") for label in labels[1:])]
    wordings = labels, stacked, [label.replace("\n", ": ") for label in labels]
    ax.tick_params("x", length=0)
    lines = (
        f"{search.title} without noise: {plural(search.solutions, 'solution')} among "
        f"{plural(search.items, 'item')}, {plural(search.iterations, 'iteration')}",
    )
    first, last = (_item_named(search, int(x)) for x in items[[0, -1]])
    x = f"Stage, and the success after it (items {first} to {last} from left to right)"
    sheet.brief |= {x: "Stage, and the success after it", _MEAN: "Mean"}
    return sheet.finish(
        lines,
        x,
        "Amplitude" if real else "Magnitude of amplitude",
        "below",
        lambda: ticks.label(ax.xaxis, range(len(states)), wordings, sheet.size),
    )


def _on_all_inputs(search: Search, iteration: int) -> bool:
    """Say whether an iteration's diffusion acts on all inputs. In a block search it may not."""
    blocks = search.steps if isinstance(search, BlockSearch) else None
    return blocks is None or len(blocks[iteration - 1]) == search.num_vars


def _item_named(search: Search, x: int) -> str:
    """Return an item by its integers if that is short, and else by its number."""
    function = search.function
    name = function.describe(x) if function is not None and function.integers else ""
    return name if 0 < len(name) <= _LONGEST_NAME else f"{x:,}"


def _solutions_named(search: Search, solutions: NDArray[np.intp]) -> str:
    """Return the legend's entry. It spells out whole solutions of an integer problem, or none."""
    if search.function is None or not search.function.integers:
        return "Solution"
    names = [search.function.describe(int(x)) for x in solutions[:_MOST_NAMED]]
    while sum(map(len, names)) > _LONGEST_ENTRY:
        names.pop()
    unnamed = len(solutions) - len(names)
    more = [f"and {unnamed:,} more"] if unnamed else []
    word = "Solutions" if len(solutions) > 1 else "Solution"
    return f"{word}: {', '.join(names + more)}" if names else word


def _chosen(search: Search, iterations: Iterable[int] | None) -> list[int]:
    """Return the iterations to draw, in order: the user's, checked, or a few spread evenly."""
    if iterations is None:
        steps = range(1, _USUAL_ITERATIONS + 1)
        # -(-a // b) divides and rounds up, exactly at any size.
        return sorted({-(-search.iterations * k // _USUAL_ITERATIONS) for k in steps} - {0})
    given = iterations if isinstance(iterations, Iterable) else ()
    listed = [k for k, _ in zip(given, range(_MOST_ITERATIONS + 1))]
    if not 0 < len(listed) <= _MOST_ITERATIONS:
        raise GroverkitError(
            f"iterations must list 1 to {_MOST_ITERATIONS} iterations, such as [1, 2], "
            f"not {shown(iterations)}."
        )
    return sorted({whole_number("An iteration", k, 1, search.iterations) for k in listed})


def _draw(
    ax: Axes,
    place: int,
    values: NDArray[np.float64],
    members: NDArray[np.bool_],
    style: dict[str, Any],
    as_pins: bool,
) -> None:
    """Draw the `values` of the items in the mask `members`, for the state at x = `place`.

    Few items get a bar each. Many are cut into slices of neighbours, and each slice is drawn from
    its lowest value to its highest. The slices make a filled band, or with `as_pins` a line and a
    dot each, so that a lone solution among a million items still shows.
    """
    size = len(values)
    starts = np.unique(np.arange(_SLICES) * size // _SLICES)  # the first item of each slice
    x = place + _FILL * ((starts + 0.5) / size - 0.5)
    if size <= _MOST_BARS:
        ax.bar(x[members], values[members], 0.85 * _FILL / size, **style)
        return
    own = np.where(members, values, 0)
    low = np.minimum(np.minimum.reduceat(own, starts), 0)
    high = np.maximum(np.maximum.reduceat(own, starts), 0)
    held = np.logical_or.reduceat(members, starts)  # whether a slice has any member
    if as_pins:
        ax.vlines(x[held], low[held], high[held], style["color"], linewidth=1.2, zorder=3)
        tips = np.where(high > -low, high, low)
        ax.plot(x[held], tips[held], "o", markersize=4, zorder=3, **style)
    else:
        ax.fill_between(x, low, high, step="mid", linewidth=0, **style)
