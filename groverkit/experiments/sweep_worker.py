"""What a worker of a parallel sweep calls to run one point, which is one run's settings.

`sweeping` submits `run_in_worker` to the user's executor, and mostly that just calls `run_point`.
The exception is a worker that was forked, the default of `ProcessPoolExecutor` on Linux. It
inherits the thread pools of Qiskit, Aer and OpenMP without their threads, and would wait for them
for ever. So it hands its points to a fresh interpreter, a `Child`, which ends when the worker does.
"""

from __future__ import annotations

import os
import signal
import sys
from concurrent.futures import BrokenExecutor
from functools import cache, partial
from multiprocessing import current_process

from groverkit.experiments.sweep_grid import Point, run_point
from groverkit.experiments.sweep_row import Row
from groverkit.support.checks import is_a
from groverkit.support.child_process import Child, ChildEnded, Unsent
from groverkit.support.progress import Advance


def run_in_worker(point: Point) -> Row:
    """Run one point; in a forked process, through its fresh interpreter."""
    if not is_a(current_process(), "ForkProcess"):
        return run_point(point)
    try:
        return _child_of(os.getpid()).call(partial(_run, point))
    except (ChildEnded, Unsent) as error:
        raise BrokenExecutor("A worker's interpreter ended.") from error


def be_quiet() -> None:
    """Set up a worker of `groverkit sweep --workers`: no progress, and no traceback at Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.stderr = open(os.devnull, "w")  # noqa: SIM115 (for the life of the process)


def _run(point: Point, _: Advance) -> Row:
    """Run a point in the child. `Child.call` passes a progress callback, which is not needed."""
    return run_point(point)


@cache
def _child_of(_process: int) -> Child:
    """Return the child interpreter of the process with this id, made on first use.

    The id is the cache's key, so that a forked process does not use the child of its parent.
    """
    return Child()
