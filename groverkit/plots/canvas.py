"""What all plots share: colours, formats of ticks, and the handling of text.

Names in a plot come from users, so `literal` keeps matplotlib from interpreting them, and `clipped`
shortens them. `length` measures text without drawing it, which lets `wrapped` and the plots fit
their labels to the room. Lengths are in inches, and font sizes in points.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, INK, GREY = "#E69F00", "#56B4E9", "#222222", "#B0B0B0"
# The same thing has the same colour in every plot.
SOLUTION, OTHER, IDEAL, CLASSICAL = BLUE, GREY, INK, VERMILION
_COLOURS, _MARKERS = (BLUE, ORANGE, GREEN, PURPLE, SKY), "osD^"
MOST_SERIES = len(_COLOURS) * len(_MARKERS)  # 5 and 4 are coprime, so cycling gives every pair
NO_WIN = "No win can be claimed"
_HINTING = 1.04  # letters on a grid of pixels come out a little wider than their outlines


def expect(item: object, kind: type, plot: str, remedy: str) -> None:
    """Raise unless `item` is a `kind`. The message names the `plot` and ends with the `remedy`."""
    if not isinstance(item, kind):
        raise GroverkitError(f"plots.{plot} takes a {kind.__name__}, not {shown(item)}. {remedy}")


def literal(text: str) -> str:
    """Return text that matplotlib will neither typeset as mathematics nor drop from a legend."""
    guard = "\N{ZERO WIDTH SPACE}" if text.startswith("_") else ""  # legends skip such labels
    return guard + _printable(text).replace("$", r"\$")


def _printable(text: str) -> str:
    """Return text with unprintable characters, except newlines, spelt as Python's escapes."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def clipped(text: str, width: int = 24) -> str:
    """Return a name on one line, with its middle left out if it is long."""
    text = " ".join(text.split())
    return text if len(text) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"


def length(text: str, size: float) -> float:
    """Return the inches that the longest line of a text takes at a font size."""
    font = FontProperties(size=size)
    return max(sum(_advance(c, font) for c in line) for line in _printable(text).split("\n"))


@lru_cache(maxsize=4096)
def _advance(letter: str, font: FontProperties) -> float:
    """Return the inches that a letter adds to a line, at 72 points to the inch.

    It is measured between two bars, so that spaces and the margins of a letter count too.
    """
    between, bare = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{letter}|", "||")
    )
    return float(_HINTING * (between - bare) / 72)


def wrapped(text: str, inches: float, size: float) -> str:
    """Return text broken between words into lines of at most this length."""
    lines: list[str] = []
    for paragraph in text.split("\n"):
        first, *words = paragraph.split(" ")
        lines.append(first)
        for word in words:
            if length(f"{lines[-1]} {word}", size) <= inches:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    return "\n".join(lines)


def in_short(names: Sequence[str]) -> str:
    """Return some names in a row; of many, the first and the last."""
    names = [clipped(name, 12) for name in names]
    return " ".join(names if len(names) <= 6 else [*names[:2], "…", *names[-2:]])


def no_win(doubt: str | None) -> str:
    """Return a title's line that says why a lead over classical search proves nothing, or ""."""
    return f"{NO_WIN}: {doubt}" if doubt else ""


def percentages() -> FuncFormatter:
    """Return a tick formatter for shares."""
    return FuncFormatter(lambda share, _: f"{100 * share:.6g}%")


def series_style(number: int) -> dict[str, Any]:
    """Return a colour and a marker that no other of the first `MOST_SERIES` series has together."""
    return {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}
