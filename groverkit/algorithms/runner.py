"""One algorithm's backend, random numbers and count of queries.

Every algorithm runs its circuits and checks its candidates through a `Runner`, so the work in its
result is what really ran. Without noise, a long circuit takes the *shortcut*: its outcomes are
drawn from their exact distribution, with no gates simulated (`shortcut.py`).

An algorithm uses this file in four steps:

1. It makes a `Runner`, and its search with `uncounted_search`.
2. It runs circuits with `sample`, `sample_each` or `sample_counting`.
3. It tests each measured input, a *candidate*, with `check`.
4. It calls `work` for the totals and notes that go into its result.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from groverkit.algorithms import shortcut
from groverkit.execution import reach
from groverkit.execution.aer.work import noiseless_work
from groverkit.execution.executor import Executor
from groverkit.execution.oracle_sizing import check_simulable
from groverkit.execution.plan import Source, where
from groverkit.execution.preparing import SHORTCUT_NOTE
from groverkit.logic import BooleanFunction
from groverkit.logic import Problem as IntegerProblem
from groverkit.search import Grover, Search
from groverkit.search.counting_circuit import CountingCircuit
from groverkit.search.marker import Problem, unsolved
from groverkit.search.simulate import check_size
from groverkit.search.wording import OBJECTIVE_NOTE
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.oracle import Oracle
from groverkit.verification.verdict import Kind

# A circuit takes the shortcut if its gates times its amplitudes come to more than about this. An
# algorithm runs many circuits, so each must be quick.
_GATE_BY_GATE_WORK = 1 << 25
_UNQUERIED_NOTE = (
    "No circuit called the oracle: this answer comes from random guesses, checked classically."
)
_NOISE_NOTE = (
    "No probability is stated: the algorithm's guarantee holds without noise, and is not assured "
    "on this backend."
)
_EARLY_NOTE = "The search stopped early, before it could rule out anything further."


def allowed_error(confidence: float) -> float:
    """Return 1 - confidence, or raise unless that is a probability that can be reached."""
    if isinstance(confidence, Real) and 0 < float(confidence) < 1:
        return 1 - float(confidence)
    raise GroverkitError(
        f"confidence must lie between 0 and 1, such as 0.99, not {shown(confidence)}."
    )


def uncounted_search(
    problem: Problem,
    items: int | None,
    runner: Runner,
    *,
    for_control: bool = False,
    **oracle_options: Any,
) -> Grover:
    """Return the search of a problem, without counting or finding its solutions classically.

    It has 0 iterations, since choosing the best number would need the count. The algorithm sets
    them with `with_iterations`. A formula gets a structural oracle by default, one that is built
    without evaluating it. `for_control` makes the default a Boolean oracle, as phase estimation
    needs. `items` limits the search to the first inputs.
    """
    if isinstance(problem, Search):
        raise GroverkitError("This chooses its own iterations. Give the oracle, not a search.")
    kind: Kind = "boolean" if for_control else "phase"

    def build(function: BooleanFunction, kind: str, **options: Any) -> Oracle:
        """Synthesise an oracle for the backend, unless the search is too large to simulate."""
        executor, synthesis = runner.executor, {"kind": kind, **options}
        noise = executor.settings.noise
        check_simulable(
            function, executor.backend, 1, noise=noise, iterations=1, synthesis=synthesis
        )
        return executor.oracle(function, kind, **options)

    marker = unsolved(problem, kind, build, **oracle_options)
    if isinstance(marker.function, IntegerProblem) and marker.function.goal:
        marker = replace(marker, notes=(*marker.notes, OBJECTIVE_NOTE))
    return Grover(marker, 0, items=items)


class Runner:
    """Runs circuits through one executor, and adds up the work. Make one for each call.

    Attributes:
        executor: Compiles and runs circuits on the backend.
        random: The source of all the algorithm's random choices, made from the seed.
        oracle_queries: The calls of the oracle's circuit, over all shots.
        checks: The classical evaluations of the function.
        iterations: The Grover iterations, over all shots.
        shots: The shots of all circuits.
        stopped_early: Set by the algorithm when a limit or an interruption ends it.
    """

    def __init__(self, backend: Any, seed: int | None, **options: Any) -> None:
        for name in ("shots", "mitigate"):
            if options.get(name):
                raise GroverkitError(
                    f"This algorithm takes and checks its own shots: leave {name} out."
                )
        self.executor = Executor(backend, seed=seed, **options)
        self.random = random.Random(self.executor.seed)
        self.oracle_queries = self.checks = self.iterations = self.shots = 0
        self.stopped_early = False
        self._shortcut = shortcut.Shortcut(self.random)
        self._enumerated = False  # whether synthesis evaluated every input for an oracle that ran
        self._notes: dict[str, None] = {}  # sentences for the result, as a set that keeps its order

    @property
    def queries(self) -> int:
        """The oracle's calls and the classical checks so far."""
        return self.oracle_queries + self.checks

    def source(self, search: Search) -> Source:
        """Return where a search runs: "noiseless", "noise model", "device" or another "backend"."""
        return self.executor.platform(search.num_qubits).source

    def queues(self, search: Search) -> bool:
        """Say whether each job waits its turn, so that few jobs matter more than few shots."""
        return self.source(search) in ("device", "backend")

    def bound(self, search: Search, miss: float) -> float:
        """Return the bound on the chance of missing a solution that holds on this backend.

        Without noise that is `miss`. Noise can spoil any number of shots in a row, so the bound is
        then 1, and a note says why.
        """
        if self.source(search) == "noiseless":
            return miss
        self._notes[_NOISE_NOTE] = None
        return 1.0

    def sample(self, search: Search, shots: int) -> dict[int, int]:
        """Run a search, and return how often each input was measured."""
        search.kit.marker.known_function("Checking the candidates")
        if self._takes_shortcut(search):
            counts = self._draw(search, shots)
        else:
            [counts] = self._run([search], shots)
        self._spend(search, search.iterations, counts)
        return counts

    def sample_each(self, searches: Sequence[Search], shots: int) -> list[dict[int, int]]:
        """Do as `sample` for several searches of one oracle; where jobs queue, in one job."""
        if not (searches and self.queues(searches[0])):
            return [self.sample(search, shots) for search in searches]
        searches[0].kit.marker.known_function("Checking the candidates")
        samples = self._run(searches, shots)
        for search, counts in zip(searches, samples):
            self._spend(search, search.iterations, counts)
        return samples

    def sample_counting(self, counting: CountingCircuit, shots: int) -> dict[int, int]:
        """Run phase estimation, and return how often each value was read."""
        if self._takes_shortcut(counting):
            readings = self._draw(counting, shots)
        else:
            self._check_room(counting, shots)
            [readings] = self._run([counting.circuit()], shots)
        self._spend(counting, counting.queries, readings)
        return readings

    def _check_room(self, counting: CountingCircuit, shots: int) -> None:
        """Raise if the counting circuit is too wide for the device, or too large to simulate."""
        on = self.executor.platform()
        if on.backend.coupling_map is not None and counting.num_qubits > on.backend.num_qubits:
            raise GroverkitError(
                f"Phase estimation needs {counting.num_qubits} qubits, and {on.name} has "
                f"{on.backend.num_qubits}. Use method='iterative' (--iterative), which needs no "
                "counting qubits, or a lower precision."
            )
        size = reach.Size(counting.kit.marker.num_vars, counting.num_qubits, counting.gates)
        reach.check_size(size, on, self.executor.settings, shots)

    def check(self, search: Search, candidate: int) -> bool:
        """Evaluate the function on one candidate, which costs a query."""
        self.checks += 1
        return search.accepts(candidate)

    def work(self, search: Search, *, claims_odds: bool = False) -> dict[str, Any]:
        """Return the fields of an `Outcome`, the base of every result, as keyword arguments.

        `claims_odds` says that the result would state a probability. Under noise, a note then
        explains why it does not.
        """
        on = self.executor.platform(search.num_qubits)
        notes = dict.fromkeys(search.kit.marker.notes) | self._notes
        if self.shots and not self.oracle_queries:
            notes[_UNQUERIED_NOTE] = None
        if self.stopped_early:
            notes[_EARLY_NOTE] = None
        if claims_odds and on.source != "noiseless":
            notes[_NOISE_NOTE] = None
        return {
            "oracle_queries": self.oracle_queries,
            "checks": self.checks,
            "iterations": self.iterations,
            "shots": self.shots,
            "backend": where(on.name, on.source),
            "seed": self.executor.seed,
            "shortcut": any(note.startswith(SHORTCUT_NOTE) for note in notes),
            "counted_classically": shortcut.COUNTED_NOTE in notes,
            "enumerated": self._enumerated or bool(search.source and search.source.enumerated),
            "noiseless": on.source == "noiseless",
            "stopped_early": self.stopped_early,
            "notes": tuple(notes),
        }

    def _spend(
        self, item: Search | CountingCircuit, iterations: int, counts: dict[int, int]
    ) -> None:
        """Add a run to the totals. `iterations` are those of one shot.

        The shots are taken from `counts`, since twirling may have run more than were asked for.
        """
        marker, shots = item.kit.marker, sum(counts.values())
        self._notes |= dict.fromkeys(marker.notes)
        self._enumerated |= bool(marker.source and marker.source.enumerated)
        self.oracle_queries += item.queries * shots
        self.iterations += iterations * shots
        self.shots += shots

    def _takes_shortcut(self, item: Search | CountingCircuit) -> bool:
        """Say whether to draw the outcomes from their distribution, and simulate no gates.

        The user's `shortcut=` decides, if it was given. Otherwise the shortcut is taken for a long
        noiseless simulation of a known function, unless the user chose how to compile or simulate.
        """
        on = self.executor.platform(item.num_qubits)
        wish = self.executor.settings.shortcut
        if on.source != "noiseless" or wish is not None:
            return bool(wish)
        chosen = self.executor.settings.profile or on.simulator.options.method != "automatic"
        if chosen or item.kit.marker.function is None:
            return False
        check_size(item.kit.marker.num_vars)
        # If even one gate is too much, the stages need not be built to count their gates.
        if noiseless_work(item.num_qubits, 1) > _GATE_BY_GATE_WORK:
            return True
        return noiseless_work(item.num_qubits, item.gates) > _GATE_BY_GATE_WORK

    def _draw(self, item: Search | CountingCircuit, shots: int) -> dict[int, int]:
        """Return counts by the shortcut, and note for the result that it was taken."""
        if SHORTCUT_NOTE not in self._notes:
            self._notes |= dict.fromkeys([SHORTCUT_NOTE, *item.kit.marker.warn_if_sampled()])
        if shortcut.counts_classically(item):
            self._notes[shortcut.COUNTED_NOTE] = None
        return self._shortcut.draw(item, shots)

    def _run(self, items: Sequence[Any], shots: int) -> list[dict[int, int]]:
        """Run searches or circuits on the backend, and return each one's counts by integer."""
        samples = self.executor.run(items, shots)
        self._notes |= dict.fromkeys(note for sample in samples for note in sample.notes)
        return [{int(bits, 2): n for bits, n in sample.counts.items()} for sample in samples]
