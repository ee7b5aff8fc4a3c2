"""The calls that users make to run a search: `run`, `submit`, `retrieve` and `dry_run`.

`run` waits for the result. `submit` returns a `Job`, whose result `retrieve` fetches later, even in
another process. `dry_run` only compiles and predicts.

`run`, `submit` and `dry_run` each make an `Executor` for the backend and options, and have
`as_searches` turn what the user gave into a list of searches. `run_all` or `submit_all` then
compiles those into parcels. On an IBM device the parcels are sent as jobs. Anywhere else they are
run at once, and `submit` stores the counts as a local job that is already done.

The *shape* that is passed along says what to give back in the end: "one" result, a "list" of them,
or an "experiment". It is written on the tickets, so that a retrieved job has it too.
"""

from __future__ import annotations

import uuid
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.quantum_info import Statevector

from groverkit.compiler.compiled import Compiled
from groverkit.execution.backend_kinds import on_ibm
from groverkit.execution.counts_to_results import Parcel, Returns, read_counts
from groverkit.execution.dry_runs import DryRun, estimate_job, hopeless
from groverkit.execution.executor import Executor
from groverkit.execution.ibm import records
from groverkit.execution.ibm.job import Job, describe, shaped
from groverkit.execution.ibm.sent import handing_back
from groverkit.execution.ibm.submission import send
from groverkit.execution.oracle_sizing import check_simulable
from groverkit.execution.reach import check_suppression
from groverkit.execution.result import Result
from groverkit.execution.settings import Options, checked_shots, flag
from groverkit.logic import BooleanFunction, Term
from groverkit.search import Grover, Search
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError, warn
from groverkit.synthesis import Oracle

if TYPE_CHECKING:
    from typing_extensions import Unpack

Searchable = Search | Oracle | BooleanFunction
Backend: TypeAlias = str | BackendV2


@overload
def run(
    search: Searchable,
    backend: Backend = ...,
    *,
    shots: int = ...,
    seed: int | None = ...,
    batch: bool = ...,
    **options: Unpack[Options],
) -> Result: ...
@overload
def run(
    search: Sequence[Searchable],
    backend: Backend = ...,
    *,
    shots: int = ...,
    seed: int | None = ...,
    batch: bool = ...,
    **options: Unpack[Options],
) -> list[Result]: ...
def run(
    search: Searchable | Sequence[Searchable],
    backend: Backend = "aer",
    *,
    shots: int = 4096,
    seed: int | None = None,
    batch: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Run a search, or a list of them, and compare the outcome with classical search.

    Args:
        search: A search. An oracle or a function stands for `Grover` of it.
        backend: "aer", a fake such as "fake_fez", an IBM device such as "ibm_fez" or "least_busy",
            or a `BackendV2`.
        shots: Measurements of each search.
        seed: Makes a simulation repeatable. Without one, `result.seed` tells which was drawn.
        batch: On IBM, send a job for each search, in one Batch, and not one job for all.
        noise: A `Noise`, a two-qubit error rate or an Aer `NoiseModel`, in place of the backend's.
        profile: A hardware profile; by default the backend's.
        decoupling: Dynamical decoupling: "XX", "XpXm" or "XY4".
        twirling: Pauli twirling of gates and measurements.
        mitigate: Also report success with readout error corrected.
        max_seconds: The most QPU time that an IBM job may use.
        shortcut: Without noise, True applies the oracle as one diagonal and False simulates each
            gate. By default gates are simulated where that is quick.
        keep_oracle: Run the oracle's own gates, even where the compiler could rebuild it.
    """
    executor = Executor(backend, seed=seed, **options)
    searches, shape = as_searches(search, executor, shots)
    return run_all(executor, searches, shape, shots, flag("batch", batch))


@overload
def submit(
    search: Searchable | Sequence[Searchable],
    backend: Backend,
    *,
    shots: int = ...,
    seed: int | None = ...,
    batch: Literal[False] = ...,
    **options: Unpack[Options],
) -> Job: ...
@overload
def submit(
    search: Searchable | Sequence[Searchable],
    backend: Backend,
    *,
    shots: int = ...,
    seed: int | None = ...,
    batch: Literal[True],
    **options: Unpack[Options],
) -> list[Job]: ...
def submit(
    search: Searchable | Sequence[Searchable],
    backend: Backend,
    *,
    shots: int = 4096,
    seed: int | None = None,
    batch: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Send a search, or a list of them, as one job; with `batch`, return a job for each.

    On IBM it returns at once. Any other backend runs the job now and records it, so that the same
    script works before and after there is an account. If sending fails or is interrupted part of
    the way, the exception's `jobs` are those sent.

    Args:
        search: A search, or a list of them. An oracle or a function stands for `Grover` of it.
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        shots: Measurements of each search.
        seed: Makes a simulation repeatable.
        batch: On IBM, send a job for each search, in one Batch, and not one job for all.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`.
    """
    executor = Executor(backend, seed=seed, **options)
    searches, shape = as_searches(search, executor, shots)
    jobs = submit_all(executor, searches, shape, shots, flag("batch", batch))
    return jobs if batch else jobs[0]


def retrieve(job_id: str | Job | Sequence[str | Job], *, timeout: float | None = None) -> Any:
    """Wait for a job, given its id alone, and return its `Result`, results or `Experiment`.

    A list of jobs, such as a batch, gives a list. `timeout` is in seconds, for each job.
    """
    if isinstance(job_id, Sequence) and not isinstance(job_id, str | bytes):
        return [retrieve(each, timeout=timeout) for each in job_id]
    return (job_id if isinstance(job_id, Job) else Job(job_id)).result(timeout)


def dry_run(
    search: Searchable | Sequence[Searchable],
    backend: Backend = "aer",
    *,
    shots: int = 4096,
    **options: Unpack[Options],
) -> DryRun:
    """Compile and check as `submit` would, and report cost and prospects. Nothing is sent.

    Args:
        search: A search, or a list of them. An oracle or a function stands for `Grover` of it.
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        shots: Measurements of each search.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`.
    """
    executor = Executor(backend, **options)
    return estimate_job(executor, as_searches(search, executor)[0], shots)


def as_searches(
    given: object, executor: Executor, shots: int | None = None
) -> tuple[list[Search], Returns]:
    """Return what a user gave as a list of searches, and whether it was one or a list.

    A function gets an oracle that fits the backend. `shots` is given if the searches are to run.
    """
    many = isinstance(given, Iterable) and not isinstance(given, str | Searchable | Statevector)
    items = list(given) if many and isinstance(given, Iterable) else [given]
    for item in items or [given]:
        if not isinstance(item, Searchable):
            raise _not_a_search(item)
    # Synthesis is slow, so first refuse any function that could not be simulated anyway.
    for item in items:
        if shots is not None and isinstance(item, BooleanFunction):
            if not on_ibm(executor.backend):
                check_suppression(executor.platform(item.num_vars), executor.settings)
            noise = executor.settings.noise
            check_simulable(item, executor.backend, checked_shots(shots), noise=noise, synthesis={})
    items = [executor.oracle(item) if isinstance(item, BooleanFunction) else item for item in items]
    searches = [item if isinstance(item, Search) else Grover(item) for item in items]
    return searches, "list" if many else "one"


def _not_a_search(item: object) -> GroverkitError:
    """Return the error for an object that cannot be run, with a remedy for the usual mistakes."""
    what, remedy = shown(item), "Make one with gk.Grover(oracle)."
    if isinstance(item, Compiled):
        remedy = "Give compiled.search: running compiles it in the same way."
    elif isinstance(item, Term):
        remedy = "Wrap a condition as gk.problem(condition)."
    elif isinstance(item, Statevector):
        what = "a Statevector"
    elif isinstance(item, QuantumCircuit):
        what = "a circuit"
        remedy = "If it is an oracle, give gk.Grover(circuit), which takes inputs= and output=."
    return GroverkitError(f"Expected a search or a list of searches, not {what}. {remedy}")


def run_all(
    executor: Executor, searches: list[Search], shape: Returns, shots: int, batch: bool = False
) -> Any:
    """Run searches, wait, and return their results in the given `shape`."""
    if executor.platform(max(search.num_qubits for search in searches)).source == "device":
        with handing_back():  # if this fails, the error names the jobs that were sent
            jobs = submit_all(executor, searches, shape, shots, batch)
            return [job.result() for job in jobs] if batch and shape == "list" else jobs[0].result()
    parcels, raw = executor.execute(
        _parcels_by_job(executor, searches, shape, shots, False)[0], shots
    )
    tickets = [parcel.ticket for parcel in parcels]
    return shaped(tickets, read_counts(tickets, raw, seed=executor.seed))


def submit_all(
    executor: Executor, searches: list[Search], shape: Returns, shots: int, batch: bool = False
) -> list[Job]:
    """Submit searches as one job, or with `batch` as a job each.

    Warn if they are not expected to beat classical search.
    """
    on = executor.platform(max(search.num_qubits for search in searches))
    if on.source == "device" and all(not s.iterations_given and not s.solutions for s in searches):
        raise GroverkitError(
            "There is no solution, by a classical count, so nothing was submitted. To run the "
            "circuit all the same, give a number of iterations."
        )
    groups = _parcels_by_job(executor, searches, shape, shots, batch)
    if warning := hopeless([p.ticket.plan for group in groups for p in group if p.ticket.plan]):
        warn(warning)
    if on.source == "device":
        return send(groups, on, executor.settings, int(shots), batch)
    return [_run_and_record(executor, parcels, shots) for parcels in groups]


def _parcels_by_job(
    executor: Executor, searches: list[Search], shape: Returns, shots: int, batch: bool
) -> list[list[Parcel]]:
    """Compile the searches, and return the parcels of each job, readout calibrations included."""
    parcels = [
        replace(p, ticket=p.ticket.model_copy(update={"shape": "one" if batch else shape}))
        for p in executor.prepare(searches, shots, judged=True)
    ]
    groups = [[parcel] for parcel in parcels] if batch else [parcels]
    return [executor.with_calibrations(group) for group in groups]


def _run_and_record(executor: Executor, parcels: list[Parcel], shots: int) -> Job:
    """Run parcels that are not for IBM, and store their counts as a finished local job."""
    parcels, raw = executor.execute(parcels, shots)
    tickets = tuple(parcel.ticket for parcel in parcels)
    record = records.JobRecord(
        id=records.LOCAL + uuid.uuid4().hex[:12],
        backend=executor.platform().name,
        submitted=records.timestamp(),
        description=describe(tickets),
        status="done",
        seed=executor.seed,
        tickets=tickets,
        counts=tuple(raw),
    )
    records.store(record)
    return Job._known(record)
