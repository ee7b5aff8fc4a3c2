"""Runs searches and circuits on any backend. Everything else in this package is built on it.

A run has three steps. `prepare` refuses what is out of reach, and compiles each search into a
`Parcel`: a native circuit with the `Ticket` that says how to read it. `execute` gets raw counts
for the parcels, from a simulator or from another provider; IBM's jobs are sent by `ibm/`.
`read_counts` then decodes those counts by their tickets, and judges them.
"""

from __future__ import annotations

import secrets
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from groverkit.execution import mitigation, other_backends, preparing
from groverkit.execution.aer.pieces import MOST_SHOTS
from groverkit.execution.aer.simulation import Simulation
from groverkit.execution.backend_kinds import Platform, platform_for
from groverkit.execution.counts_to_results import Parcel, Sample, read_counts
from groverkit.execution.oracle_sizing import fitted_oracle
from groverkit.execution.settings import Options, Settings, checked_shots
from groverkit.execution.simulators import RawCounts, noisy_counts
from groverkit.logic import BooleanFunction
from groverkit.search import Search
from groverkit.support.checks import whole_number
from groverkit.support.child_process import one_child
from groverkit.support.progress import progress
from groverkit.synthesis import Oracle

if TYPE_CHECKING:
    from typing_extensions import Unpack

Runnable: TypeAlias = Search | QuantumCircuit


class Executor:
    """A backend and its options, resolved once. Each circuit gets an independent seed.

    The same seed and the same sequence of calls give the same counts.
    """

    def __init__(
        self,
        backend: str | BackendV2 = "aer",
        *,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        self.settings = Settings.of(options)
        self.seed = secrets.randbits(32) if seed is None else whole_number("seed", seed)
        self.backend = backend
        self._platform: Platform | None = None
        self._seeds = np.random.default_rng([self.seed, 1])
        if self.settings.mitigate:
            mitigation.check_installed()

    def platform(self, width: int = 1) -> Platform:
        """Return the resolved backend. The first call decides which device is the least busy."""
        if self._platform is None:
            self._platform = platform_for(self.backend, self.settings, width)
        return self._platform

    def oracle(self, function: BooleanFunction, kind: str = "phase", **options: Any) -> Oracle:
        """Synthesise an oracle that the backend has the qubits for."""
        options |= {"profile": self.settings.profile, "noise": self.settings.noise}
        return fitted_oracle(function, self.backend, kind=kind, **options)

    def sample(self, item: Runnable, shots: int = 1) -> Sample:
        """Run one search or measured circuit. No solution is counted or checked."""
        return self.run([item], shots)[0]

    def run(self, items: Sequence[Runnable], shots: int) -> list[Sample]:
        """Run several searches or circuits, and return the decoded counts of each.

        On an IBM device they are sent as one job, and this waits for it.
        """
        parcels = self.with_calibrations(self.prepare(items, shots, judged=False))
        if self.platform().source == "device":
            from groverkit.execution.ibm.submission import send

            return send([parcels], self.platform(), self.settings, shots)[0].outcomes()
        parcels, raw = self.execute(parcels, shots)
        return read_counts([parcel.ticket for parcel in parcels], raw)

    def prepare(
        self, items: Sequence[Runnable], shots: int, *, judged: bool, to_run: bool = True
    ) -> list[Parcel]:
        """Return a parcel for each item. An object that is listed twice is compiled once.

        With `judged`, each search gets a plan, so that its counts can be compared with classical
        search. That needs a classical count of its solutions. A dry run sets `to_run` to False,
        which skips the refusal of what is too large to simulate.
        """
        shots, settings = checked_shots(shots), self.settings
        on = self.platform(max(item.num_qubits for item in items))
        distinct = {id(item): item for item in items}
        for item in distinct.values() if to_run else ():
            preparing.check_reach(item, on, settings, shots)
        parcels = {}
        with progress("Compiling", len(distinct) if len(distinct) > 1 else None) as advance:
            for key, item in distinct.items():
                parcels[key] = (
                    preparing.prepare_search(item, on, settings, shots, judged=judged)
                    if isinstance(item, Search)
                    else preparing.prepare_circuit(item, on, settings)
                )
                advance()
        return [parcels[id(item)] for item in items]

    def with_calibrations(self, parcels: list[Parcel]) -> list[Parcel]:
        """Return the parcels of one job: these, and what readout mitigation needs."""
        if not self.settings.mitigate or self.platform().source == "noiseless":
            return parcels
        return [*parcels, *preparing.calibrations(parcels, self.platform())]

    def execute(
        self, parcels: list[Parcel], shots: int
    ) -> tuple[list[Parcel], list[dict[str, int]]]:
        """Run the parcels on a simulator, or on a provider other than IBM.

        Return the parcels and the raw counts of each. The tickets have gained the run's notes and
        the name of the simulator.
        """
        on, runs = self.platform(), []
        if on.source == "backend":
            circuits = [parcel.circuit for parcel in parcels]
            sent = other_backends.run(on.backend, circuits, shots, self.next_seed)
            runs = [RawCounts(counts, notes) for counts, notes in sent]
        else:
            total = len(parcels) if len(parcels) > 1 else None
            # Long calls to Aer are made in a child process, and all circuits share that one.
            with one_child(), progress("Simulating", total, "circuit") as advance:
                for parcel in parcels:
                    runs.append(self._simulate(parcel, shots))
                    advance()
        noted = []
        for parcel, run in zip(parcels, runs):
            news = {"notes": parcel.ticket.notes + run.notes, "simulator": run.simulator}
            noted.append(replace(parcel, ticket=parcel.ticket.model_copy(update=news)))
        return noted, [run.counts for run in runs]

    def next_seed(self) -> int:
        """Draw a seed. Aer seeds its shots one after another, so near seeds would share shots."""
        return int(self._seeds.integers(1 << 52))

    def _simulate(self, parcel: Parcel, shots: int) -> RawCounts:
        """Simulate one parcel with a fresh seed: without a circuit, without noise, or with it."""
        on, seed = self.platform(), self.next_seed()
        if parcel.circuit is None:
            assert parcel.search is not None
            return RawCounts(_from_diagonal(parcel.search, shots, seed))
        if on.noise is None:
            counts = Simulation(parcel.circuit).counts(on.simulator, shots, seed)
            return RawCounts(counts, simulator="aer")
        return noisy_counts(parcel.circuit, on, self.settings, shots, seed)


def _from_diagonal(search: Search, shots: int, seed: int) -> dict[str, int]:
    """Draw counts from a search's exact noiseless distribution, without running a circuit.

    This is the *shortcut* for long noiseless searches. The distribution comes from applying the
    oracle as a diagonal matrix on the inputs. Each shot is a uniform random number, which is looked
    up among the cumulative probabilities of the outcomes.
    """
    cumulative, rng = np.cumsum(search.ideal_probabilities()), np.random.default_rng(seed)
    counts: Counter[int] = Counter()
    with progress("Simulating", shots, "shot") as advance:
        for done in range(0, shots, MOST_SHOTS):
            draws = np.sort(rng.random(min(MOST_SHOTS, shots - done))) * cumulative[-1]
            counts.update(cumulative.searchsorted(draws, "right").tolist())
            advance(len(draws))
    return {f"{x:0{search.num_vars}b}": count for x, count in counts.items()}
