"""Long native calls, made in a child process so that Ctrl-C or a deadline can end them.

Python cannot interrupt native code, but it can kill a process. The child is a fresh interpreter
that talks through pipes. It needs no fork and never imports the user's script, so it works alike
on every system, in notebooks, and in scripts that have no `__main__` guard.

Long Aer runs, the exact counting of solutions and the workers of a sweep use it. `call_apart` makes
one call, and `one_child` lets several calls share a `Child`, which is slow to start.

The parent sends a pickled function, with the seconds that it may take. The child, in `serve`,
replies with pickled pairs of a kind and a value:

- "steps" reports progress. The first, of 0 steps, says that the function has begun.
- "result" or "error" ends the call.
- "unsent" says that the child could not unpickle the function. The parent needs no test for this
  kind: it raises `Unsent` whenever a call ends before its first "steps".

A thread of the parent reads these, and makes up the reply "gone" if the pipe breaks. The calling
thread only waits on a queue, so it sees Ctrl-C. The child never outlives its parent for long.
"""

from __future__ import annotations

import faulthandler
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, NoReturn, TypeVar

from groverkit.support.errors import GroverkitError
from groverkit.support.progress import Advance

_Value = TypeVar("_Value")
# The child's program. It takes the parent's import path, and leaves Ctrl-C to the parent.
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    f"from {__name__} import serve; serve()"
)
_POLL_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait that has no timeout
_GRACE_SECONDS = 5  # past a deadline, after which the child ends itself
_this_thread = threading.local()  # its `child` is the one that `one_child` shares
_Reply = tuple[str, Any]


class Unsent(Exception):
    """The function did not reach a child: it cannot be pickled, or no interpreter starts."""


class ChildEnded(GroverkitError):
    """The child died at its work."""

    def __init__(self, status: int | None) -> None:
        super().__init__(status)
        self.status = status

    def __str__(self) -> str:
        return (
            f"The process that did the work was ended (status {self.status}), most likely for "
            "lack of memory. Give a smaller problem, or use a larger machine."
        )


def call_apart(function: Callable[[Advance], _Value], advance: Advance) -> _Value:
    """Return `function(advance)`, worked out in a child process.

    A function that cannot be sent there, such as one that holds a class of the user's script, is
    called here instead.
    """
    with one_child() as child, suppress(Unsent):
        return child.call(function, advance)
    return function(advance)


@contextmanager
def one_child() -> Iterator[Child]:
    """Let the calls inside share a child, which starts when needed and ends with the block."""
    if (child := getattr(_this_thread, "child", None)) is not None:
        yield child
        return
    _this_thread.child = child = Child()
    try:
        yield child
    finally:
        _this_thread.child = None
        child.end()


class Child:
    """An interpreter that starts with the first call, and again with any call after `end`."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._messenger: threading.Thread | None = None

    def call(
        self,
        function: Callable[[Advance], _Value],
        advance: Advance = lambda steps=1: None,
        deadline: float = math.inf,
    ) -> _Value:
        """Return what `function(advance)` returns in the child, or raise what it raises.

        Raises `Unsent`, `ChildEnded`, or `TimeoutError` once `time.monotonic` passes `deadline`.
        """
        try:
            request = pickle.dumps(function), deadline - time.monotonic()
            process = self._process = self._process or _started()
        except (pickle.PicklingError, AttributeError, TypeError, OSError):
            raise Unsent from None
        replies: queue.SimpleQueue[_Reply] = queue.SimpleQueue()
        messenger = threading.Thread(target=_talk, args=(process, request, replies), daemon=True)
        messenger.start()
        self._messenger, begun = messenger, False
        try:
            while (reply := _next_reply(replies, deadline))[0] == "steps":
                advance(reply[1])
                begun = True
        except BaseException:  # a reply that came later would be taken for that of the next call
            self.end()
            raise
        kind, value = reply
        if kind == "gone":
            self.end()
        if not begun:  # the reply was "unsent", or the child was gone before it began
            raise Unsent
        if kind != "result":
            raise value if kind == "error" else ChildEnded(process.returncode)
        result: _Value = value
        return result

    def end(self) -> None:
        """Kill the child, and wait until it and the thread that talks to it are gone."""
        if (process := self._process) is None:
            return
        process.kill()
        with suppress(OSError), process:  # leaving closes the pipes and reaps the child
            if self._messenger is not None:
                self._messenger.join()
        process.wait()
        self._process = self._messenger = None


def _started() -> subprocess.Popen[bytes]:
    """Start a child interpreter, with pipes to its standard input and output."""
    if getattr(sys, "frozen", False) or not sys.executable:
        raise OSError("This program has no interpreter to start.")
    line, pipe = [sys.executable, "-c", _START, *map(str, sys.path)], subprocess.PIPE
    return subprocess.Popen(line, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)


def _next_reply(replies: queue.SimpleQueue[_Reply], deadline: float) -> _Reply:
    """Wait for the next reply, or raise `TimeoutError` at the deadline."""
    while time.monotonic() < deadline:
        with suppress(queue.Empty):
            return replies.get(timeout=_POLL_SECONDS)
    raise TimeoutError


def _talk(process: Any, request: tuple[bytes, float], replies: queue.SimpleQueue[_Reply]) -> None:
    """Send one request, and put the child's replies into the queue, up to the last of this call."""
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        while (reply := pickle.load(process.stdout))[0] == "steps":
            replies.put(reply)
    except Exception:  # a message that is cut short can fail in any way
        reply = "gone", None
    replies.put(reply)


def serve() -> None:
    """Run in the child: take one function after another from the parent, call it, and reply.

    The child ends when its input does, as happens if the parent dies. Native code that holds
    Python's lock keeps it from seeing that. So a call with a deadline also sets `faulthandler`'s
    timer, which ends the process without needing the lock.
    """
    # Keep the two pipes to ourselves, and point standard input and output elsewhere.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a library prints must not get among the replies
    requests: queue.SimpleQueue[tuple[bytes, float]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()

    def reply(kind: str, value: object = None) -> None:
        outgoing.write(pickle.dumps((kind, value)))
        outgoing.flush()

    while True:
        pickled, seconds = requests.get()
        try:
            function = pickle.loads(pickled)
        except Exception:
            reply("unsent")
            continue
        reply("steps", 0)
        if seconds < math.inf:
            faulthandler.dump_traceback_later(max(seconds, 0) + _GRACE_SECONDS, exit=True)
        try:
            reply("result", function(lambda steps=1: reply("steps", steps)))
        except Exception as error:
            reply("error", error)
        faulthandler.cancel_dump_traceback_later()


def _listen(incoming: IO[bytes], requests: queue.SimpleQueue[tuple[bytes, float]]) -> NoReturn:
    """Queue the parent's requests, and end the whole process when its pipe closes."""
    try:
        while True:
            requests.put(pickle.load(incoming))
    finally:
        os._exit(0)
