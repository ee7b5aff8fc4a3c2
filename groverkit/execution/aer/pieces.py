"""Long simulations, cut into pieces so that they show progress, obey Ctrl-C and fit in memory.

Aer reports nothing while it works and cannot be interrupted. So each call is kept short, or else
is made in a child process. The cuts follow from estimated work and never from a clock, so a seed
gives the same counts on any machine. Work is counted as in `work.py`.

`in_shots` deals the shots into several calls and adds up their results. `in_gates` cuts the
circuit, and hands the state from one call to the next. The caller supplies the function that calls
Aer. Here a stand-in, which returns its shots, shows that ten costly shots are cut into three:

>>> in_shots(lambda shots, seed: [shots], 10, seed=0, fixed=0, each=_PIECE // 4)
[4, 4, 2]
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from groverkit.support.child_process import call_apart
from groverkit.support.progress import Advance, progress

SHORT = 1 << 29  # the most work of one call in this process
MOST_SHOTS = 1 << 18  # Aer holds over 100 bytes for each shot of a call
_PIECE = 1 << 28  # the work that a piece aims at: about a quarter of a second
_WORTH_A_CALL = 6  # a piece does at least this many times the work of starting it
_Value = TypeVar("_Value")


def in_shots(
    run: Callable[[int, int], Any], shots: int, seed: int, *, fixed: int, each: int, step: int = 1
) -> Any:
    """Return the sum of `run(shots, seed)` over pieces whose shots are multiples of `step`.

    `fixed` is the work of starting a call, and `each` the work of one shot.
    """
    size = step * max(1, min(MOST_SHOTS, _piece_size(fixed, each)) // step)
    whole = partial(_add_up, run, shots, seed, size)
    with progress("Simulating", shots, "shot") as advance:
        return carried_out(whole, fixed + each * min(size, shots), advance)


def in_gates(
    evolve: Callable[[Any, int, int], Any], gates: int, label: str, *, fixed: int, each: int
) -> Any:
    """Return the state after all the gates, which are applied a piece at a time.

    `evolve(state, start, stop)` applies the gates from `start` up to `stop` and returns the new
    state. The first piece gets None as its state. `fixed` is the work of starting a call, `each`
    the work of one gate, and `label` the text of the progress display.
    """
    size = _piece_size(fixed, each)
    with progress(label, gates, "gate") as advance:
        whole = partial(_evolved, evolve, gates, size)
        return carried_out(whole, fixed + each * min(size, gates), advance)


def carried_out(whole: Callable[[Advance], _Value], longest: int, advance: Advance) -> _Value:
    """Return `whole(advance)`, worked out here or in a child process.

    `whole` makes all the calls to Aer, and reports its progress to `advance`. `longest` is the work
    of its longest call. If that would keep Ctrl-C waiting, it runs in a child, which can be killed.
    """
    return whole(advance) if longest <= SHORT else call_apart(whole, advance)


def _piece_size(fixed: int, each: int) -> int:
    """Return the shots or gates of one piece, given the work of a call and that of each."""
    return max(1, max(_PIECE, _WORTH_A_CALL * fixed) // each)


def _add_up(
    run: Callable[[int, int], Any], shots: int, seed: int, size: int, advance: Advance
) -> Any:
    """Call `run` for `size` shots at a time, and return the sum of its results."""
    total = None
    for done in range(0, shots, size):
        now = min(size, shots - done)
        part = run(now, seed + done)  # Aer gives shot i the seed + i, so pieces share no shot
        if total is None:
            total = part
        else:
            total += part
        advance(now)
    return total


def _evolved(
    evolve: Callable[[Any, int, int], Any], gates: int, size: int, advance: Advance
) -> Any:
    """Call `evolve` for `size` gates at a time, and return the last state."""
    state = None
    for done in range(0, gates, size):
        stop = min(gates, done + size)
        state = evolve(state, done, stop)
        advance(stop - done)
    return state
