"""Running circuits on any provider's `BackendV2`, through nothing but its own `run` and counts.

`executor.py` calls `run` for a backend that is neither IBM's nor simulated by groverkit. Providers
differ in their limits, their options and the form of their counts, so it takes three steps:

1. `_requests` splits the circuits and shots into jobs that the backend accepts.
2. Each job is sent and awaited, and `_explained` turns any failure into a `GroverkitError`.
3. `_as_bit_strings` brings the counts into one form, and they are added up for each circuit.

Qiskit's `BackendSamplerV2` will not do: it asks for each shot as hexadecimal, and reads zeros where
a provider gives none.
"""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from numbers import Integral
from typing import Any

from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.providers import BackendV2

from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.progress import progress
from groverkit.support.words import plural

Run = tuple[dict[str, int], tuple[str, ...]]  # one circuit's counts, and notes on them
_SURPLUS_SEED_BITS = 21  # our seeds have 52 bits, and 31 fit in any provider's integer


def run(
    backend: BackendV2, circuits: Sequence[QuantumCircuit], shots: int, seeds: Callable[[], int]
) -> list[Run]:
    """Return the counts of each circuit, bit 0 rightmost, with notes on them.

    The work is split into as few jobs as the backend's limits allow, and all are sent before the
    first is awaited. If the wait ends early, those still open are cancelled. `seeds()` draws a
    new seed for each job that takes one.
    """
    totals = [Counter[str]() for _ in circuits]
    jobs: list[tuple[range, Any]] = []
    try:
        for numbers, options in _requests(backend, len(circuits), shots, seeds):
            batch = [circuits[number] for number in numbers]
            run_input = batch if len(batch) > 1 else batch[0]
            with _explained(backend):
                jobs.append((numbers, backend.run(run_input, **options)))
        with progress(f"Waiting for {backend.name}", len(jobs), "job") as advance:
            while jobs:
                numbers, job = jobs[0]
                with _explained(backend):
                    result = job.result()
                    raw = [_raw_counts(result, place) for place in range(len(numbers))]
                del jobs[0]
                for number, counts in zip(numbers, raw):
                    totals[number] += _as_bit_strings(
                        counts, circuits[number].num_clbits, backend.name
                    )
                advance()
    finally:
        for _, job in jobs:
            with suppress(Exception):  # many providers cannot cancel
                job.cancel()
    return [
        (dict(counts), _notes_on_shots(backend.name, counts.total(), shots)) for counts in totals
    ]


def _requests(
    backend: BackendV2, circuits: int, shots: int, seeds: Callable[[], int]
) -> Iterator[tuple[range, dict[str, int]]]:
    """Yield for each job the numbers of its circuits, and the options for `backend.run`.

    The options are the shots and a seed, each only if the backend has such an option. A circuit
    that needs more shots than one job may have appears in several jobs.
    """
    known = {*backend.options, *inspect.signature(backend.run).parameters}
    seed_names = ["seed_simulator"]
    if "simulator" in backend.name:
        seed_names.append("sampler_seed")  # IonQ's name for it
    seed_name = next((name for name in seed_names if name in known), None)
    # A simulator would give all circuits of a job one seed, so there each gets a job of its own.
    circuits_a_job = 1 if seed_name else backend.max_circuits or circuits
    shots_a_job = _most_shots(backend) or shots
    for first in range(0, circuits, circuits_a_job):
        for done in range(0, shots, shots_a_job) if "shots" in known else [0]:
            options = {"shots": min(shots_a_job, shots - done)} if "shots" in known else {}
            if seed_name:
                options[seed_name] = seeds() >> _SURPLUS_SEED_BITS
            yield range(first, min(circuits, first + circuits_a_job)), options


def _most_shots(backend: BackendV2) -> int | None:
    """Return the most shots that the backend takes in one job, or None if it names no limit.

    `BackendV2` has no place for this limit, so look in the four that providers use.
    """
    span = backend.options.validator.get("shots")
    limits = [span[1] if isinstance(span, tuple) else None, getattr(backend, "max_shots", None)]
    ionq_limit = getattr(backend, "_max_shots", None)
    if ionq_limit != 1:  # which is IonQ's way to say that its simulator returns probabilities
        limits.append(ionq_limit)
    with suppress(Exception):
        limits.append(backend.configuration().max_shots)
    return min((int(n) for n in limits if isinstance(n, Integral) and int(n) > 0), default=None)


@contextmanager
def _explained(backend: BackendV2) -> Iterator[None]:
    """Turn whatever the provider raises inside the block into a `GroverkitError` that names it."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # each provider has exceptions of its own
        reason = str(getattr(error, "message", None) or error) or type(error).__name__
        raise GroverkitError(f"{backend.name} could not run the circuits: {reason}") from error


def _raw_counts(result: Any, place: int) -> Any:
    """Return the counts of a job's circuit number `place`, or else count its single shots."""
    try:
        return result.get_counts(place)
    except QiskitError:
        with suppress(QiskitError):
            return Counter(result.get_memory(place))
        raise


def _as_bit_strings(counts: Any, width: int, name: str) -> Counter[str]:
    """Return counts by bit string, from keys in binary or hexadecimal, or numbers as keys."""
    plain: Counter[str] = Counter()
    for key, count in counts.items():
        bits = f"{key:b}" if isinstance(key, Integral) else str(key).replace(" ", "")
        if bits.startswith(("0x", "0b")):
            bits = f"{int(bits, 0):b}"
        if len(bits) > width or bits.strip("01") or not bits:
            raise GroverkitError(
                f"{name} returned the outcome {shown(key)} for a circuit that measures "
                f"{plural(width, 'bit')}. Run gk.compile(search, backend).circuit on it yourself, "
                "and give the measured bits to its decoder."
            )
        if count < 0 or abs(count - round(count)) > 1e-6:
            raise GroverkitError(
                f"{name} returned {count:g} as a number of shots. Success is judged on whole "
                "shots, so turn off its error mitigation or its exact mode."
            )
        plain[bits.zfill(width)] += round(count)
    return plain


def _notes_on_shots(name: str, counted: int, asked: int) -> tuple[str, ...]:
    """Return a note if the backend ran another number of shots than asked, and raise if none."""
    if not counted:
        raise GroverkitError(f"{name} returned no shots of the {asked:,} asked for. Ask for more.")
    if counted == asked:
        return ()
    note = f"{name} returned {plural(counted, 'shot')} for {asked:,} asked; the figures use those."
    if abs(counted - asked) > asked / 50:  # less comes of rounding probabilities to counts
        warn(note)
    return (note,)
