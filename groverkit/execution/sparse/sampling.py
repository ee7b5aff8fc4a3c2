"""The last step of the sparse simulation: running all the shots of a circuit, on several cores.

In goes a `NoisyCircuit` that `rehearsal.py` has prepared. `counts` returns measured bit strings,
and `average` returns the mean of a value over the outcomes, for the break-even noise.

A *history* is the list of errors that one shot meets, and a *trajectory* is the state that follows
from it. Both functions draw the histories of all shots, and `_readings` has a `Follower` simulate
each distinct history once. That gives an `Ending`: the possible `outcomes` with their
probabilities, `ending.chances`. An ending is not *exact* if its state grew so large that ancillas
were measured early (see `garbage.py`), and a note then counts such shots.

The histories are dealt into batches that have seeds of their own, so the number of cores changes
nothing. Those with the most errors go first. They are the likeliest to outgrow the memory, so a run
that must fail does so early.
"""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from groverkit.execution.sparse import garbage
from groverkit.execution.sparse.noisy_circuit import NoisyCircuit
from groverkit.execution.sparse.trajectories import Ending, Follower, History, histories
from groverkit.support.progress import Advance, progress

_MOST_SHOTS = 1 << 15  # whose histories are held at once
_MOST_THREADS = 4  # each may fill the memory bound of a state
_BATCH, _FIRST_BATCH = 32, 4  # histories in a batch, and in each thread's first one
_POLL_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait that has no timeout
_Value = TypeVar("_Value")
_Reading = Callable[[Ending, int, np.random.Generator], list[_Value]]


class Average(NamedTuple):
    """A mean over trajectories, its standard error, and what was approximated."""

    mean: float
    error: float
    notes: tuple[str, ...]


def counts(circuit: NoisyCircuit, shots: int, seed: int) -> tuple[dict[str, int], tuple[str, ...]]:
    """Return measured bit strings, bit 0 rightmost, and notes on what was approximated."""
    rng, width = np.random.default_rng(seed), len(circuit.measured)
    places = np.arange(width)
    misreading = np.array(circuit.misreadings)  # [place, true bit]: the chance of a wrong reading

    def measure(ending: Ending, times: int, batch_rng: np.random.Generator) -> list[int]:
        """Draw the outcomes of `times` shots, and flip the bits that are misread."""
        outcomes = batch_rng.choice(ending.outcomes, times, p=ending.chances)
        true_bits = outcomes[:, None] >> places & 1  # [shot, place]
        flips = batch_rng.random((times, width)) < misreading[places, true_bits]
        flip_masks = flips @ (1 << places)
        return list((outcomes ^ flip_masks).tolist())

    found, inexact = Counter[int](), 0
    with progress("Simulating", shots, "shot") as advance:
        for done in range(0, shots, _MOST_SHOTS):
            drawn = histories(circuit, min(_MOST_SHOTS, shots - done), rng)
            readings = _readings(circuit, drawn, measure, rng, advance)
            found.update(outcome for outcome, _ in readings)
            inexact += sum(not exact for _, exact in readings)
    texts = {f"{outcome:0{width}b}": count for outcome, count in found.items()}
    return texts, _notes(circuit, inexact, shots)


def average(circuit: NoisyCircuit, values: NDArray[np.float64], shots: int, seed: int) -> Average:
    """Estimate the mean value of the outcome, before readout error, from `shots` shots.

    `values[x]` is the value of the outcome x. The error-free trajectory is weighted by its exact
    probability, and only the trajectories with errors are sampled, which lowers the variance.
    """

    def value(ending: Ending, times: int, _: np.random.Generator) -> list[float]:
        return [float(ending.chances @ values[ending.outcomes])] * times

    rng = np.random.default_rng(seed)
    [ideal] = value(Follower(circuit).ending((), rng), 1, rng)
    drawn = histories(circuit, shots, rng)
    del drawn[()]  # the shots without an error
    if not drawn:
        return Average(ideal, 0.0, circuit.notes)
    with progress("Simulating", drawn.total(), "shot") as advance:
        found, exact = np.array(_readings(circuit, drawn, value, rng, advance)).T
    # `circuit.chances` has the chance of an error at each place where one can strike.
    struck = 1 - float(np.prod(1 - circuit.chances))  # the chance of at least one error
    return Average(
        (1 - struck) * ideal + struck * float(found.mean()),
        struck * float(found.std()) / math.sqrt(len(found)),
        _notes(circuit, int((exact == 0).sum()), shots),
    )


def _notes(circuit: NoisyCircuit, inexact: int, shots: int) -> tuple[str, ...]:
    """Return the circuit's notes, and one more if `inexact` of the shots were approximated."""
    return (*circuit.notes, garbage.note(inexact, shots)) if inexact else circuit.notes


def _readings(
    circuit: NoisyCircuit,
    drawn: Counter[History],
    read: _Reading[_Value],
    rng: np.random.Generator,
    advance: Advance,
) -> list[tuple[_Value, bool]]:
    """Return a value for each shot, and whether its trajectory was exact.

    `drawn` counts the shots that have each history. `read(ending, times, rng)` returns the values
    of `times` shots that share one final state. `advance` is told how many more shots have
    finished, for the progress display.
    """
    longest = sorted(drawn, key=len, reverse=True)
    first, rest = longest[: _MOST_THREADS * _FIRST_BATCH], longest[_MOST_THREADS * _FIRST_BATCH :]
    count = math.ceil(len(rest) / _BATCH)
    # Dealing them out in turn gives each batch a like share of long and short histories.
    batches = [first[i::_MOST_THREADS] for i in range(_MOST_THREADS)]
    batches += [rest[i::count] for i in range(count)]
    at_work: set[Follower] = set()
    given_up = False

    def follow(batch: list[History], batch_rng: np.random.Generator) -> list[tuple[_Value, bool]]:
        follower, found = Follower(circuit), []
        at_work.add(follower)
        # Sorting puts the histories in the order of their first errors. The follower can then carry
        # one error-free state forwards, and branch off it for each history.
        for history in sorted(batch):
            left = drawn[history]
            while left and not given_up:
                ending = follower.ending(history, batch_rng)
                # An early measurement is random, so shots cannot share an ending that had one.
                times = left if ending.exact else 1
                found += [(value, ending.exact) for value in read(ending, times, batch_rng)]
                left -= times
                advance(times)
        at_work.remove(follower)
        return found

    pool = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
    try:
        futures = [pool.submit(follow, *job) for job in zip(batches, rng.spawn(len(batches)))]
        waiting = set(futures)
        while waiting:
            ended, waiting = wait(waiting, _POLL_SECONDS)
            for future in ended:
                future.result()  # raises at once if that batch failed
        return [reading for future in futures for reading in future.result()]
    finally:
        # After an error or Ctrl-C, stop the other threads: a follower with no budget left raises.
        given_up = True
        for follower in list(at_work):
            follower.most_work = 0
        pool.shutdown(cancel_futures=True)
