"""How progress looks in a terminal, in a notebook and in a log.

`progress.py` keeps a `Work` for each step that is under way, and gets a `Display` from
`chosen_display`. Its drawing thread sleeps for each of the display's `pauses`, calls `draw` after
each, and calls `erase` at the end. The base class writes plain lines, for a log. `_Terminal`
redraws bars with the library rich, and `_Notebook` updates an HTML output in place.

>>> Work("Simulating", total=100, unit="shot", start=0.0, done=25).line(now=10.0)
'Simulating: 25 of 100 shots, about 30 s left'
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from importlib import import_module
from itertools import repeat
from typing import Any

from groverkit.support.words import amount, plural

QUIET_SECONDS = 1.5  # before a bar first appears
LOG_QUIET_SECONDS = 30.0  # before a log gets its first line
_LONGEST_LOG_PAUSE = 600.0


@dataclass(eq=False)
class Work:
    """Something under way. Only the thread that does it writes to it."""

    description: str
    total: int | None  # the number of steps, if that is known
    unit: str  # what a step is called, such as "shot"
    start: float  # on the same clock as `now`
    done: int = 0
    seconds: float | None = None  # the time to expect, for work that has no steps

    def advance(self, steps: int = 1, /) -> None:
        """Count steps as done."""
        self.done += steps

    def share(self, now: float) -> float | None:
        """The part that is done, from 0 to 1; None if the whole is not known."""
        if self.seconds and now - self.start < self.seconds:
            return (now - self.start) / self.seconds
        return min(self.done, self.total) / self.total if self.total else None

    def status(self, now: float) -> str:
        """Return the steps done, with the time left or else the time taken."""
        taken, share = now - self.start, self.share(now)
        time = f"{_duration(taken)} so far"
        if share and share < 1:
            time = f"about {_duration(taken * (1 - share) / share)} left"
        if not (last := self.total or self.done):
            return time
        count = plural(last, self.unit) if self.unit else amount(last)
        return f"{amount(self.done)} of {count}, {time}" if self.total else f"{count}, {time}"

    def line(self, now: float) -> str:
        """Return the description and the status as one line."""
        return f"{self.description}: {self.status(now)}"


class Display:
    """A log. It gets a line after half a minute, and further ones ever more rarely."""

    def pauses(self) -> Iterator[float]:
        """Yield the seconds to wait before each drawing."""
        pause = LOG_QUIET_SECONDS
        while True:
            yield pause
            pause = min(2 * pause, _LONGEST_LOG_PAUSE)

    def draw(self, works: Sequence[Work], now: float) -> None:
        """Show this work, the outermost first."""
        write_line("; ".join(work.line(now) for work in works))

    def erase(self) -> None:
        """Take away what can be taken away."""


class _Bars(Display):
    """A display that is redrawn in place."""

    _shown: Any = None  # the handle of what is on the screen, once something is drawn

    def pauses(self) -> Iterator[float]:
        yield QUIET_SECONDS
        yield from repeat(0.25)


class _Terminal(_Bars):
    def draw(self, works: Sequence[Work], now: float) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        rows = Table.grid(padding=(0, 1))
        for work in works:
            share = work.share(now)
            bar = ProgressBar(None if share is None else 1, share or 0, width=12)
            rows.add_row(Text(work.description), bar, Text(work.status(now), no_wrap=True))
        if self._shown is None:
            console = Console(stderr=True)
            self._shown = Live(
                console=console, auto_refresh=False, transient=True, redirect_stdout=False
            )
            self._shown.start()
        self._shown.update(rows, refresh=True)

    def erase(self) -> None:
        if self._shown is not None:
            self._shown.stop()


class _Notebook(_Bars):
    def draw(self, works: Sequence[Work], now: float) -> None:
        rows = []
        for work in works:
            value = "" if (share := work.share(now)) is None else f' value="{share:.4f}"'
            rows.append(f"<div><progress{value}></progress> {escape(work.line(now))}</div>")
        forms = {"text/html": "".join(rows), "text/plain": "\n".join(w.line(now) for w in works)}
        if self._shown is None:
            display = import_module("IPython.display").display
            self._shown = display(forms, raw=True, display_id=True)
        else:
            self._shown.update(forms, raw=True)

    def erase(self) -> None:
        if self._shown is not None:
            self._shown.update({"text/html": "", "text/plain": ""}, raw=True)


def chosen_display() -> Display:
    """Return the display that suits where this program runs."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if getattr(shell, "kernel", None) is not None:
        return _Notebook()
    with suppress(AttributeError, ValueError):  # standard error may be missing or closed
        if sys.stderr.isatty():
            return _Terminal()
    return Display()


def write_line(text: str) -> None:
    """Write to standard error, if there is one."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):  # a closed log is no reason to stop the work
            print(text, file=sys.stderr, flush=True)


def _duration(seconds: float) -> str:
    """Return a time in seconds, minutes or hours, whichever keeps the number short."""
    if seconds < 100:
        return f"{max(1, round(seconds))} s"
    return f"{round(seconds / 60)} min" if seconds < 6000 else f"{amount(seconds / 3600)} h"
