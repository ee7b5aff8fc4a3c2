"""Progress of long work, on standard error. Quick work shows nothing."""

from __future__ import annotations

import multiprocessing
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_SECONDS = 1.5
_on_screen = threading.Lock()


@contextmanager
def progress(description: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each of `total` steps.

    A terminal gets a bar that disappears at the end; a log or a notebook gets a line at the start
    and at each further quarter. Of nested calls only the outermost shows, and workers show none.
    """
    if multiprocessing.parent_process() or not _on_screen.acquire(blocking=False):
        yield lambda: None
        return
    try:
        display = _bar if sys.stderr.isatty() else _lines
        with display(description, total) as advance:
            yield advance
    finally:
        _on_screen.release()


@contextmanager
def _after_a_while(show: Callable[[], None]) -> Iterator[None]:
    timer = threading.Timer(QUIET_SECONDS, show)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


@contextmanager
def _bar(description: str, total: int | None) -> Iterator[Callable[[], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    label = TextColumn("{task.description}", markup=False)
    columns = (label, BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(description, total=total)
    try:
        with _after_a_while(bar.start):
            yield lambda: bar.advance(task)
    finally:
        if bar.live.is_started:
            bar.stop()


@contextmanager
def _lines(description: str, total: int | None) -> Iterator[Callable[[], None]]:
    done, visible = 0, False

    def show() -> None:
        nonlocal visible
        visible = True
        print(f"{description}: {done} of {total}" if total else f"{description}…", file=sys.stderr)

    def advance() -> None:
        nonlocal done
        done += 1
        if visible and total and 4 * done // total > 4 * (done - 1) // total:
            show()

    with _after_a_while(show):
        yield advance
