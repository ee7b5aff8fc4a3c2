"""Makes versions of a circuit's drawing in which the oracle is shown by its conditions.

A drawing is a list of `Run`s, each some stages that repeat together, with a `Box` for each stage.
`stages.py` passes one in. In each *draft* that comes out, the oracle's box is replaced by three:

1. Compute: a labelled *block* for each condition, such as `a != b`, which flips a check qubit of
   its own where the condition holds. Together the blocks make a `Staircase`.
2. Flip: a Z across all check qubits, or for a Boolean oracle an X on the output that they control.
3. Undo: the blocks in reverse.

The first draft has the most blocks and the longest labels. Later ones are smaller, so that
`folding.fold` can take the first that fits. A box is *closed* if it shows words and no gates, which
its `columns` being None stands for.
"""

from __future__ import annotations

from dataclasses import replace

from groverkit.plots.conditions.listing import Listing
from groverkit.plots.conditions.staircase import Staircase
from groverkit.plots.folding import Box, Run
from groverkit.plots.symbols import Symbol
from groverkit.synthesis import Oracle

_COMPUTE, _FLIP, _UNDO = "oracle: compute", "flip", "undo"
PARTS = _COMPUTE, _FLIP, _UNDO  # the headings of the three boxes
MOST_BLOCKS = 12
_MOST_COLUMNS = 32  # of an oracle's gates; the conditions of a longer one say more
_ROOMS = 44, 26, 14  # the lengths of a label that are tried, in letters
_COUNTS = MOST_BLOCKS, 8, 4, 2, 1  # the numbers of blocks that are tried
_NOT_FROM_CONDITIONS = "custom", "lookup"  # methods whose oracles are never drawn as blocks


def follows_conditions(oracle: Oracle) -> bool:
    """Say whether blocks are a fair picture of an oracle.

    They are not if it was built from a list of the solutions or a table, or is the user's circuit.
    """
    return not oracle.enumerated and oracle.method not in _NOT_FROM_CONDITIONS


def if_short(runs: list[Run]) -> list[Run]:
    """Return the drawing with its oracle closed, unless its gates are few enough to follow."""

    def closed(box: Box) -> Box:
        too_long = box.name == "oracle" and len(box.columns or ()) > _MOST_COLUMNS
        return replace(box, columns=None) if too_long else box

    return [run._replace(boxes=[*map(closed, run.boxes)]) for run in runs]


def drafts(runs: list[Run], oracle: Oracle, first: int) -> list[list[Run]]:
    """Return the drafts of a drawing, the most detailed first. Check qubits start at `first`.

    To save room, the undoing is first drawn as one closed box. Then the labels get shorter, and
    last the blocks get fewer.
    """
    listings = [Listing(oracle.function, room) for room in _ROOMS]
    stairs = (tuple(listing.blocks(most)) for most in _COUNTS for listing in listings)
    return [
        _with_oracle(runs, _boxes(oracle, Staircase(blocks, first), in_full))
        for blocks in dict.fromkeys(stairs)
        for in_full in (True, False)
        if blocks
    ]


def _boxes(oracle: Oracle, stairs: Staircase, in_full: bool) -> list[Box]:
    """Return the boxes that compute, flip and undo. The last is closed unless `in_full` is set."""
    *others, last = stairs.targets
    flip = Symbol("Z", "", (last,), dict.fromkeys(others, True))
    if oracle.kind == "boolean":
        flip = Symbol("X", "", (oracle.num_vars,), dict.fromkeys(stairs.targets, True))
    undo = Box(_UNDO, [], stairs=Staircase(stairs.blocks, stairs.first, undone=True))
    if not in_full:
        read = {variable for block in stairs.blocks for variable in block.reads}
        undo = Box(_UNDO, None, "the same\nblocks in\nreverse", (*read, *stairs.targets))
    return [Box(_COMPUTE, [], stairs=stairs), Box(_FLIP, [[flip]]), undo]


def _with_oracle(runs: list[Run], parts: list[Box]) -> list[Run]:
    """Return the drawing with `parts` in place of its first oracle, and any later oracle closed."""
    changed, waiting = [], parts
    for run in runs:
        boxes = []
        for box in run.boxes:
            if box.name == "oracle":
                boxes += waiting or [replace(box, columns=None)]
                waiting = []
            else:
                boxes.append(box)
        changed.append(run._replace(boxes=boxes))
    return changed
