"""`plots.save`, which writes a figure to a PNG, SVG or PDF file.

The figure is rendered in memory and then written atomically. Dates are left out and the ids in an
SVG get a fixed salt, so that saving the same figure again gives the same bytes.
"""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from groverkit.plots.canvas import expect
from groverkit.plots.figures import holds_all
from groverkit.support.checks import real_number, shown
from groverkit.support.errors import GroverkitError
from groverkit.support.files import as_path, write_atomically

# For each format, the metadata that tells matplotlib to write no date.
_UNDATED: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def picture_format(path: str | os.PathLike[str]) -> str:
    """Return the format that a file name asks for."""
    format = as_path(path).suffix[1:].lower()
    if format not in _UNDATED:
        raise GroverkitError(
            f"The name {shown(str(path))} does not say which kind of picture to write. End it with "
            ".png, .svg or .pdf."
        )
    return format


def save(figure: Figure, path: str | os.PathLike[str], *, dpi: float = 150) -> Path:
    """Write a figure as .png, .svg or .pdf, atomically, and return its path.

    A figure with a layout keeps its exact size. Any other is cut to what it shows.
    """
    expect(figure, Figure, "save", "Give it what a plot returns, then the file name.")
    format, buffer = picture_format(path), io.BytesIO()
    dpi = real_number("dpi", dpi, 10, 1200)
    if (layout := figure.get_layout_engine()) is not None:
        layout.execute(figure)
    # "tight" fits the page to the drawing, which also rescues labels that reach over the edge.
    box = "standard" if layout is not None and holds_all(figure) else "tight"
    with matplotlib.rc_context({"svg.hashsalt": "groverkit", "savefig.bbox": box}):
        figure.savefig(buffer, format=format, dpi=dpi, metadata=_UNDATED[format])
    return write_atomically(path, buffer.getvalue())
