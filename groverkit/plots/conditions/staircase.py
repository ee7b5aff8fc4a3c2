"""Draws the conditions of an oracle as labelled blocks, arranged like a staircase.

A *block* stands for the gates that compute one condition onto a qubit of its own. It is a box on
that qubit's wire, with a vertical line up to the inputs that it reads. `drafts.py` makes the
staircases, `folding.py` asks for their width, and `stages.py` has them drawn.

Each block is one wire lower than the one before, so no earlier line comes down as far. Its label
can thus reach back under those lines, and the staircase is little wider than its longest label:

    a ────────■──────      ──────■────────
    b ────────■──■───      ───■──■────────
    c ────────│──■───      ───■──│────────
      ──[a != b]─│───      ───│─[a != b]──
      ──────[b < c]──      ──[b < c]──────
          compute                undo
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from groverkit.plots import canvas
from groverkit.plots.conditions.listing import Block
from groverkit.plots.symbols import POINTS

# These lengths are in columns of the drawing, where a column is the width of a plain gate.
_TREAD = 0.6  # between the lines of two neighbouring blocks
_PADDING, _HALF_HEIGHT = 0.3, 0.48  # of a block


@dataclass(frozen=True)
class Staircase:
    """Blocks on consecutive qubits from `first` on. If `undone`, the picture is mirrored."""

    blocks: tuple[Block, ...]
    first: int
    undone: bool = False

    @property
    def targets(self) -> range:
        """The qubit of each block."""
        return range(self.first, self.first + len(self.blocks))

    @cached_property
    def _lengths(self) -> list[float]:
        """The width of each block: its label and the padding."""
        return [canvas.length(block.label, POINTS) + 2 * _PADDING for block in self.blocks]

    @cached_property
    def width(self) -> float:
        """Its width in columns. Each block needs its own length and a tread for each later one."""
        return max(length + _TREAD * later for later, length in enumerate(self._lengths[::-1]))

    def draw(self, ax: Axes, left: float, rows: Mapping[int, float], size: float) -> None:
        """Draw the blocks from x = `left` on, at font `size`. `rows` holds the y of each qubit."""
        ink: dict[str, Any] = {"color": canvas.INK, "lw": size / 10, "ms": 0.42 * size}
        for target, block, length in zip(self.targets, self.blocks, self._lengths):
            # The block ends `inset` short of the right edge, and has its line at x, near that end.
            # Undoing swaps left and right.
            inset, y = _TREAD * (self.targets[-1] - target), rows[target]
            start = left + (inset if self.undone else self.width - inset - length)
            x = start + (_PADDING if self.undone else length - _PADDING)
            heights = [*(rows[variable] for variable in block.reads), y]
            ax.plot([x] * len(heights), heights, marker="s", zorder=1.5, **ink)
            area = (start, y - _HALF_HEIGHT), length, 2 * _HALF_HEIGHT
            ax.add_patch(Rectangle(*area, fc="white", ec=canvas.INK, lw=size / 15, zorder=2))
            label = canvas.literal(block.label)
            ax.text(start + length / 2, y, label, size=size, ha="center", va="center_baseline")
