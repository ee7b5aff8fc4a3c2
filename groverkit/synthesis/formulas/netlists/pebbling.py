"""Fitting a network's cells under a cap on ancillas, which is known as a pebble game.

A *cell* is a small XOR of products that takes one wire, the pebble, for as long as it is held. With
too few wires, some cells must be cleared early and computed again. In go the cells and the cap, and
out come the cheapest plans, as reversible programs.

`netlists/method.py` calls `pebbled`. It first has `placement.py` compute every cell once, which is
the *direct* plan. If that does not fit, or the network is small, it also tries the two ways in
which `recomputing.py` saves wires. `Checkpointing` holds a few chosen cells, a checkpoint, and
clears all that led to them. `Borrowing` puts a cell on a wire that is in use. Each try is a *game*,
and games are played with several settings (`_games`) at the cap and at lower ones (`_caps`).
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from contextlib import suppress

from groverkit.synthesis.formulas.netlists.cells import Cells
from groverkit.synthesis.formulas.netlists.placement import placed, steps_cost
from groverkit.synthesis.formulas.netlists.recomputing import Borrowing, Checkpointing, Stuck
from groverkit.synthesis.formulas.program import Program

_WIDTHS = (1, 2, 4)  # guesses at the wires that a checkpoint takes
_RESERVES = (1, 3)  # clean wires that borrowing leaves to the smallest parts
_MAX_GROWTH = 100  # a game is given up at about this many times the gates of the direct plan
_TRIES = 600  # this, divided by the number of cells, is how many games make random choices
_MAX_TRIES = 18  # but there are at most this many of those
_BORROW_UP_TO = 200  # borrowing is only tried on networks of up to this many cells
_SMALL = 16  # with more cells than this, a direct plan that fits is taken at once
_WORK = 60_000  # once the games have placed this many cells in all, lower caps are left untried


def pebbled(cells: Cells, inputs: int, first: int, cap: int, bound: float) -> list[list[Program]]:
    """Return the cheapest plan that fits `cap` ancillas, and any plans that cost little more.

    A plan is a list of programs whose sign flips together make the sign flip of `cells`. The
    variables are on the first `inputs` wires, and the ancillas start at wire `first`. Plans made
    for lower caps compete too, so that a higher cap does not cost more gates. `bound` is the number
    of two-qubit gates to beat: a plan that recomputes cells may be given up once it is far above
    that. The result is empty if no plan was found.
    """
    held = {v: v for v in range(1, inputs + 1)}  # each variable is on its own wire
    direct = placed(cells.sums, cells.sign, held, first)
    direct_cost = steps_cost(direct)
    fits = direct.wires <= first + cap
    # The plans by their gates and wires. These gates leave out the final undoing, so `bound` is
    # halved.
    plans = {(direct_cost, direct.wires): [direct]} if fits else {}
    least = direct_cost if fits else min(bound / 2, _MAX_GROWTH * (direct_cost + 16))
    work = 0
    for lower in _caps(min(cap, direct.wires - first - 1)):
        if work > _WORK or (fits and len(cells.sums) > _SMALL):
            break
        for game in _games(cells, first + lower):
            with suppress(Stuck):
                blocks = game.played(held, first, _close_to(least))
                plans[game.spent, max(block.wires for block in blocks)] = blocks
                least = min(least, game.spent)
            work += game.work
    return [plans[key] for key in sorted(plans) if key[0] < _close_to(least)]


def _games(cells: Cells, wires: int) -> Iterator[Checkpointing | Borrowing]:
    """Yield the games to play on `wires` wires in all: first with no random choices, then with."""
    for seed in range(len(_WIDTHS) + min(_MAX_TRIES, _TRIES // (len(cells.sums) + 1))):
        rng = random.Random(seed) if seed >= len(_WIDTHS) else None
        yield Checkpointing(cells, wires, _WIDTHS[seed % len(_WIDTHS)], rng)
    if len(cells.sums) <= _BORROW_UP_TO:
        yield from (Borrowing(cells, wires, reserve) for reserve in _RESERVES)


def _caps(highest: int) -> Iterator[int]:
    """Yield the caps that plans are made for, from `highest` down. They lie about 8% apart."""
    caps = [1]
    while caps[-1] < highest:
        caps.append(caps[-1] + 1 + caps[-1] // 12)
    return (cap for cap in reversed(caps) if cap <= highest)


def _close_to(gates: float) -> float:
    """Return the count below which a plan may still win, once neighbouring gates have cancelled."""
    return gates + 3 + math.sqrt(gates)
