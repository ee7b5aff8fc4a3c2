"""Progress of long work. Quick work shows nothing.

Any slow step wraps itself in `progress`, and reports what it has done:

>>> with progress("Simulating", total=100, unit="shot") as advance:
...     advance(100)

`advance` only adds to a counter, so it is cheap. The outermost `progress` starts a thread that
wakes from time to time and draws the counters, its own and those of any `progress` inside it.
`progress_displays.py` decides how that looks, and how long to wait before the first drawing.
"""

from __future__ import annotations

import multiprocessing
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Protocol

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.support.progress_displays import Display, Work, chosen_display, write_line

SWITCH = "GROVERKIT_PROGRESS"  # the environment variable
_INNER_QUIET_SECONDS = 1.0  # work inside other work is shown once it is this old
_wanted: bool | None = None  # what `show_progress` was told, if it was called
_on_screen = threading.Lock()  # held by the one thread whose work is shown
_this_thread = threading.local()  # its `nested` lists that thread's work, the outermost first


class Advance(Protocol):
    """Reports that some more steps are done."""

    def __call__(self, steps: int = 1, /) -> None: ...


def show_progress(on: bool = True) -> None:
    """Turn the progress of long work on or off, for all that this process does from now on.

    It is on unless the environment variable GROVERKIT_PROGRESS is 0, which this call overrules.
    """
    global _wanted
    if on not in (True, False):
        raise GroverkitError(f"show_progress takes True or False, not {shown(on)}.")
    _wanted = bool(on)


@contextmanager
def progress(
    description: str, total: int | None = None, unit: str = "", *, seconds: float | None = None
) -> Iterator[Advance]:
    """Yield a function to call after each of `total` steps, or with a number of steps.

    `unit` names a step, as in "shot". Without a total, the steps done are shown alone. `seconds`
    is the time to expect of work that has no steps. Work inside other work is shown below it once
    it has taken a while. Worker processes, and all threads but one, show nothing.
    """
    work = Work(description, total, unit, monotonic(), seconds=seconds)
    if (nested := getattr(_this_thread, "nested", None)) is not None:
        # This thread's work is on the screen already, so join that display.
        nested.append(work)
        try:
            yield work.advance
        finally:
            nested.remove(work)
    elif _is_wanted() and _on_screen.acquire(blocking=False):
        try:
            _this_thread.nested = [work]
            with _watched(_this_thread.nested, chosen_display()):
                yield work.advance
        finally:
            _this_thread.nested = None
            _on_screen.release()
    else:
        yield work.advance


def notice(text: str) -> None:
    """Explain a wait in one line that stays on the screen, unless progress is turned off."""
    if _is_wanted():
        write_line(text)


def _is_wanted() -> bool:
    """Say whether to show progress. A worker process shows none."""
    if multiprocessing.parent_process():
        return False
    if _wanted is not None:
        return _wanted
    return os.environ.get(SWITCH, "").strip().lower() not in ("0", "false", "no", "off")


@contextmanager
def _watched(nested: list[Work], display: Display) -> Iterator[None]:
    """Keep drawing the work in `nested` until the block ends, and then erase it.

    A thread does the drawing, so that the clock on the screen runs on between the steps.
    """
    over = threading.Event()

    def draw() -> None:
        for pause in display.pauses():
            if over.wait(pause):
                return
            (outer, *inner), now = nested, monotonic()
            lasting = [work for work in inner if now - work.start >= _INNER_QUIET_SECONDS]
            display.draw(_telling([outer, *lasting]), now)

    drawer = threading.Thread(target=draw, name="groverkit progress", daemon=True)
    drawer.start()
    try:
        yield
    finally:
        over.set()
        drawer.join()
        display.erase()


def _telling(works: list[Work]) -> list[Work]:
    """Leave out work that has no count, if there is work inside it that says more."""
    return [work for work in works if work.total or work.done or work is works[-1]]
