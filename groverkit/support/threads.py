"""Runs independent jobs in threads, one for each core.

Synthesis uses this for searches that spend their time in Numba kernels. Those release Python's
global lock, so the threads do run at once. Each search has its own arrays, and needs no lock.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_Result = TypeVar("_Result")


def side_by_side(jobs: Sequence[Callable[[], _Result]]) -> list[_Result]:
    """Call each job, and return their results in the order of `jobs`, whichever ends first."""
    workers = min(len(jobs), os.cpu_count() or 1)
    if workers < 2:
        return [job() for job in jobs]
    pool = ThreadPoolExecutor(workers)
    try:
        return list(pool.map(lambda job: job(), jobs))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # Ctrl-C does not wait for them
