"""`gk.sweep`: runs a search for every combination of some settings.

1. `grid` checks the arguments and lists the *points*, the settings of each run. A point's `key` is
   a hash of its settings.
2. If the file to save to exists, `_finished` matches its rows to points, which are then skipped.
   That is how an interrupted sweep resumes.
3. `_rows` runs the other points, in this process or on the executor that `_pool` makes of the
   user's argument.
4. The file is rewritten as rows come in, and once more at the end, even after an error.
"""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, as_completed
from contextlib import closing, contextmanager
from typing import Any

from groverkit.execution.settings import checked_shots, flag
from groverkit.execution.stored import FileName
from groverkit.experiments.sweep_csv import Remarks
from groverkit.experiments.sweep_grid import Point, grid, run_point
from groverkit.experiments.sweep_row import Row
from groverkit.experiments.sweep_table import Sweep
from groverkit.experiments.sweep_worker import run_in_worker
from groverkit.support.checks import is_a, one_of, shown, whole_number
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.files import as_path
from groverkit.support.progress import progress
from groverkit.support.words import plural

_CONNECT_SECONDS = 10  # to wait for a Dask scheduler
_MOST_SAVES = 500  # about how often a long sweep rewrites its file
# Dask's errors for a lost worker or connection, by name, since Dask may not be installed.
_DASK_LOSSES = ("KilledWorker", "CommClosedError", "ClosedClientError")


def sweep(
    problem: Any = None,
    *,
    sizes: Any = None,
    noise: Any = None,
    iterations: Any = None,
    kind: Any = "phase",
    method: Any = None,
    profile: Any = None,
    backend: Any = "aer",
    repeats: int = 1,
    shots: int = 4096,
    seed: int = 0,
    ancillas: int | None = None,
    structural: bool = False,
    effort: str = "default",
    inputs: Any = None,
    output: Any = None,
    save: FileName | None = None,
    executor: Any = None,
) -> Sweep:
    """Run every combination of some settings, and return a row for each.

    `sizes`, `noise`, `iterations`, `kind`, `method`, `profile` and `backend` each take a value, as
    `run` and `Grover` do, or several.

    Args:
        problem: A function, an oracle, a circuit or a search; a list of them; or a dictionary of
            them by name. Oracles and circuits run as they are, and a search as `run` runs it. With
            `sizes`, a callable from a size to one of those, by default a single marked state.
        inputs: The inputs of your circuits, as for `Grover`; and so is `output`.
        repeats: Independent runs of each combination.
        seed: A run's own seed follows from this and its settings, not from its place or worker.
        ancillas: As for `phase_oracle`; and so are `structural` and `effort`.
        save: A .csv or .json file, updated as runs finish. Runs that it already holds are skipped.
        executor: A `concurrent.futures` executor, a Dask client, or a Dask scheduler's address.
    """
    axes = {"sizes": sizes, "noise": noise, "iterations": iterations, "kind": kind}
    axes |= {"profile": profile, "backend": backend, "method": method}
    synthesis = {
        "ancillas": None if ancillas is None else whole_number("ancillas", ancillas),
        "structural": flag("structural", structural),
        "effort": one_of("effort", effort, ("fast", "default", "max")),
    }
    shots, seed = checked_shots(shots), whole_number("seed", seed)
    roles = {name: v for name, v in (("inputs", inputs), ("output", output)) if v is not None}
    points = grid(problem, axes, repeats, shots, seed, synthesis, roles)
    done, remarks = ({}, {}) if save is None else _finished(save, points)
    waiting = [point for point in points if point.key not in done]
    save_every = 1 + len(points) // _MOST_SAVES

    def checkpoint() -> Sweep:
        """Return the rows so far, in the order of the grid, and save them if that was asked."""
        rows = tuple(done[point.key] for point in points if point.key in done)
        found = Sweep(rows=rows, remarks=remarks)
        if save is not None:
            found.save(save)
        return found

    with _pool(executor) as pool, progress("Sweeping", len(waiting), "run") as advance:
        checkpoint()  # a file that cannot be written should stop the sweep before its work
        try:
            with closing(_rows(waiting, pool)) as rows:
                for row in rows:
                    done[row.key] = row
                    if save is not None and len(done) % save_every == 0:
                        checkpoint()
                    advance()
        finally:
            found = checkpoint()
    return found


def _finished(path: FileName, points: list[Point]) -> tuple[dict[str, Row], Remarks]:
    """Return the rows that a file holds, by the key of their point, and the user's own columns.

    A row is matched by the point's key, by the key that version 0.1 gave it, or else, with a
    warning, by the settings in its columns. A file with rows left over is refused, since saving
    would lose them.
    """
    if not os.path.exists(as_path(path)):
        return {}, {}
    saved = Sweep.load(path)
    unmatched = {row.key: row for row in saved.rows}
    done, guessed = {}, 0
    for point in points:
        if row := unmatched.pop(point.key, None) or unmatched.pop(point.former_key, None):
            done[point.key] = row
    for point in (point for point in points if point.key not in done):
        if row := next(filter(point.resembles, unmatched.values()), None):
            done[point.key], guessed = unmatched.pop(row.key), guessed + 1
    if unmatched:
        raise GroverkitError(
            f"{path} holds {plural(len(unmatched), 'run')} not part of this sweep, and is left as "
            "it is. Give another file name, or the earlier settings (more values may be added)."
        )
    if guessed:
        warn(
            f"{path} holds {plural(guessed, 'run')} whose backend or noise model was recorded by "
            "name alone, and is taken to be this sweep's. If it is not, give another file name."
        )
    return done, saved.remarks


def _rows(points: list[Point], pool: Executor | None) -> Generator[Row, None, None]:
    """Run the points, and yield each row as it is ready. Closing this cancels those that wait."""
    if pool is None:
        yield from map(run_point, points)
        return
    futures = []
    try:
        for point in points:
            futures.append(pool.submit(run_in_worker, point))
        for future in as_completed(futures):
            yield future.result()
    except Exception as error:
        if not (isinstance(error, BrokenExecutor | CancelledError) or is_a(error, *_DASK_LOSSES)):
            raise
        raise GroverkitError(
            f"The sweep lost its workers ({type(error).__name__}), perhaps for lack of memory. If "
            "it has a file to save to, run it again to resume. A script that starts processes "
            "must do so under if __name__ == '__main__'."
        ) from error
    finally:
        for future in futures:
            future.cancel()


@contextmanager
def _pool(executor: Any) -> Iterator[Executor | None]:
    """Yield the `executor` argument as a `concurrent.futures` executor; None to run serially.

    `pure=False` keeps Dask from answering a call with the result of an equal, earlier one.
    """
    if executor is None or isinstance(executor, Executor):
        yield executor
    elif is_a(executor, "Client"):
        yield executor.get_executor(pure=False)
    elif isinstance(executor, str):
        with _dask_client(executor) as client:
            yield client.get_executor(pure=False)
    else:
        raise GroverkitError(
            "executor must be a concurrent.futures executor, a Dask client or a scheduler's "
            f"address such as 'tcp://127.0.0.1:8786', not {shown(executor)}."
        )


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise GroverkitError(
            'A scheduler\'s address needs Dask. Install the extra: pip install ".[cluster]".'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise GroverkitError(
            f"No Dask scheduler answers at {shown(address)} ({error}). Start one with "
            "'dask scheduler', and give the address that it prints."
        ) from None
