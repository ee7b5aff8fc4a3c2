"""Fits the drawing of a circuit into a rectangle, for `stages.py`, which then draws it.

A drawing is a list of `Run`s. A run is some stages that repeat together, such as an oracle and a
diffusion, and each stage is a `Box`. There are two ways to make a drawing fit:

- *Folding* breaks it into rows, as text is broken into lines (`_foldings`, `_rows`).
- *Closing* a stage draws it as one labelled box, without its gates (`_closings`).

`fold` goes through the drawings from the most detailed down, and takes the first that can be folded
at a readable size. If none can, it takes the most detailed one that is nearly as large as any.

Lengths are counted in *columns*, where one column is the width of a plain gate. A drawing's *scale*
is the inches that a column gets. So 100 columns in 10 inches have a scale of 0.1, which is too
small to read, but in two rows they have about 0.2.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from groverkit.plots import canvas
from groverkit.plots.conditions.staircase import Staircase
from groverkit.plots.symbols import POINTS, ROW, Symbol

# Lengths, in columns.
GAP = 0.4  # between stages
ABOVE, BELOW = 1.9, 1.0  # the margins above the first wire of a row, and below the last
_BRACKET = 1.4  # the height of the bracket under a run that repeats
_CLOSED = 3.8  # the width of a closed box

# Scales, in inches for each column.
LARGEST = 0.23
_GOOD = 0.2  # a larger scale than this is not worth another row
_LEAST = 0.135  # that can still be read

_ROW_PENALTY = 0.6  # a folding's score is its scale over this power of its number of rows
_NEARLY = 0.85  # the share of the largest scale that counts as nearly as large


@dataclass(frozen=True)
class Box:
    """One stage of the drawing, under the heading `name`.

    - An open box has its gates in `columns`, from left to right.
    - A closed box has None there, and shows `words` across its `qubits`. A box without words cannot
      be closed.
    - A part of an oracle that is drawn as a labelled block for each condition has those blocks in
      `stairs`, and an empty list of columns.
    """

    name: str
    columns: list[list[Symbol]] | None
    words: str = ""
    qubits: tuple[int, ...] = ()
    stairs: Staircase | None = None

    @cached_property
    def widths(self) -> list[float]:
        """The width of each column."""
        if self.stairs:
            return [self.stairs.width]
        return [max(symbol.width for symbol in column) for column in self.columns or ()]

    @cached_property
    def width(self) -> float:
        """The width of the box, or of its name."""
        content = _CLOSED if self.columns is None else sum(self.widths) + 0.4
        return max(content, 1.15 * canvas.length(self.name, POINTS))

    @property
    def used(self) -> set[int]:
        """The qubits that it is drawn on."""
        if self.stairs:
            return set(self.stairs.targets)
        if self.columns is None:
            return set(self.qubits)
        return {qubit for column in self.columns for symbol in column for qubit in symbol.qubits}


class Run(NamedTuple):
    """Stages that repeat together, `times` times. If `continued`, it began in the row above."""

    boxes: list[Box]
    times: int
    continued: bool = False

    @property
    def width(self) -> float:
        """The width of its boxes, each with a gap."""
        return sum(box.width + GAP for box in self.boxes)


class Folded(NamedTuple):
    """A drawing that is broken into `rows`. Each row shows the same qubits, its `wires`."""

    rows: list[list[Run]]
    wires: list[int]

    @property
    def has_stairs(self) -> bool:
        """Whether the oracle is drawn by its conditions."""
        return any(box.stairs for row in self.rows for run in row for box in run.boxes)

    def height_of(self, row: list[Run]) -> float:
        """Return the height of a row in columns."""
        bracket = _BRACKET if any(run.times > 1 for run in row) else 0.0
        return ABOVE + ROW * (len(self.wires) - 1) + BELOW + bracket

    @property
    def size(self) -> tuple[float, float]:
        """The width and height in columns."""
        widest = max(sum(run.width for run in row) for row in self.rows)
        return widest + GAP, sum(map(self.height_of, self.rows))

    def scale(self, width: float, height: float) -> float:
        """Return the inches of a column at which it fits a rectangle."""
        return min(LARGEST, width / self.size[0], height / self.size[1])


def fold(
    runs: list[Run], instead: Sequence[list[Run]], always: set[int], width: float, height: float
) -> Folded:
    """Return the most detailed drawing that reads well in `width` by `height` inches, in rows.

    `runs` is the circuit gate by gate. `instead` holds other drawings of it, with the oracle shown
    by its conditions, which are tried before the oracle is closed. The qubits in `always` are drawn
    even if they are idle.
    """

    def scale(folded: Folded) -> float:
        return folded.scale(width, height)

    def score(folded: Folded) -> float:
        return float(min(_GOOD, scale(folded)) / len(folded.rows) ** _ROW_PENALTY)

    oracle_is_open = all(box.columns for run in runs for box in run.boxes if box.name == "oracle")
    in_full = [runs] if oracle_is_open else []
    plain = [runs, *_closings(runs)]
    for drawing in chain(in_full, instead, *map(_closings, instead), plain):
        if readable := [each for each in _foldings(drawing, always) if scale(each) >= _LEAST]:
            return max(readable, key=score)
    largest = [max(_foldings(drawing, always), key=scale) for drawing in plain]
    enough = _NEARLY * max(map(scale, largest))
    return next(each for each in largest if scale(each) >= enough)


def _foldings(runs: list[Run], always: set[int]) -> list[Folded]:
    """Return the ways to break a drawing into rows, the widest first.

    The breaks can only change at a width that some consecutive boxes fill exactly, so those are the
    widths to try.
    """
    boxes = [box for run in runs for box in run.boxes]
    wires = sorted(always.union(*(box.used for box in boxes)))
    ends = range(len(boxes) + 1)
    rooms = {Run(boxes[a:b], 1).width for a in ends for b in ends if a < b}
    return [Folded(_rows(runs, room), wires) for room in sorted(rooms, reverse=True)]


def _closings(runs: list[Run]) -> Iterator[list[Run]]:
    """Yield the runs with one more stage closed each time, the longest first.

    All boxes of one name close together. It ends when the longest box that can be closed is already
    narrower than a closed one.
    """
    while True:
        boxes = (box for run in runs for box in run.boxes)
        longest = max(boxes, key=lambda box: box.width if box.words and box.columns else 0)
        if not (longest.words and longest.columns) or sum(longest.widths) < _CLOSED:
            return
        runs = [run._replace(boxes=[_closed(b, longest.name) for b in run.boxes]) for run in runs]
        yield runs


def _closed(box: Box, name: str) -> Box:
    return replace(box, columns=None) if box.name == name else box


def _rows(runs: list[Run], room: float) -> list[list[Run]]:
    """Fill rows `room` columns wide, in order. A run is broken only if no row could hold it."""
    rows: list[list[Run]] = [[]]
    room += 1e-9  # so that rounding does not push out boxes that fit exactly
    for run in runs:
        parts = [run.boxes] if run.width <= room else [[box] for box in run.boxes]
        for number, boxes in enumerate(parts):
            part = Run(boxes, run.times, number > 0)
            if rows[-1] and sum(each.width for each in rows[-1]) + part.width > room:
                rows.append([])
            if number and rows[-1]:  # rejoin the boxes of a broken run that share a row
                last = rows[-1].pop()
                part = last._replace(boxes=last.boxes + boxes)
            rows[-1].append(part)
    return rows
