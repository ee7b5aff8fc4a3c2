"""The complete three-qubit search of Figgatt et al., Nature Communications 8, 1918 (2017).

At other sizes it is the search for each marked state in turn, as in Pokharel and Lidar,
"Better-than-classical Grover search via quantum error detection and suppression" (2024).

`searches_for` builds the list of searches, and the executor runs them as one batch, whose results
become an `Experiment`. The complete experiment has four *families*: Boolean and phase oracles, each
with one and with two marked states of the eight. That makes 2 × (8 + 28) = 72 searches. For any
other experiment, the steps are chosen once, by tuning a search for the all-ones state, and every
marked state then gets those steps.
"""

from __future__ import annotations

import random
from functools import cache
from itertools import combinations
from typing import TYPE_CHECKING, Any, Literal, overload

from groverkit.compiler.tuning.goals import AIMS
from groverkit.execution.executor import Executor
from groverkit.execution.ibm.job import Job
from groverkit.execution.running import Backend, run_all, submit_all
from groverkit.execution.settings import Options, flag
from groverkit.experiments.three_qubit_result import FAMILIES, Experiment
from groverkit.experiments.tuning import tuned_for
from groverkit.logic import Marked
from groverkit.logic.function import default_names
from groverkit.search import Grover, Search
from groverkit.support.checks import one_of, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.synthesis import Oracle, boolean_oracle, phase_oracle

if TYPE_CHECKING:
    from typing_extensions import Unpack

MOST_QUBITS = 16
MOST_STATES = 256


@overload
def three_qubit_experiment(
    backend: Backend = ...,
    *,
    qubits: int = ...,
    states: int | None = ...,
    tune: bool = ...,
    goal: str | None = ...,
    shots: int = ...,
    seed: int | None = ...,
    wait: Literal[True] = ...,
    **options: Unpack[Options],
) -> Experiment: ...
@overload
def three_qubit_experiment(
    backend: Backend = ...,
    *,
    qubits: int = ...,
    states: int | None = ...,
    tune: bool = ...,
    goal: str | None = ...,
    shots: int = ...,
    seed: int | None = ...,
    wait: Literal[False],
    **options: Unpack[Options],
) -> Job: ...
def three_qubit_experiment(
    backend: Backend = "aer",
    *,
    qubits: int = 3,
    states: int | None = None,
    tune: bool = False,
    goal: str | None = None,
    shots: int = 1024,
    seed: int | None = None,
    wait: bool = True,
    **options: Unpack[Options],
) -> Any:
    """Run all 8 one-solution and 28 two-solution problems, as Boolean and as phase oracles.

    Each of the 72 circuits has one iteration and gets `shots` shots. On IBM they are one job, and
    `wait=False` returns that job. With `qubits`, `states`, `tune` or `goal`, it runs phase oracles
    of one marked state instead, each with the same steps.

    Args:
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        qubits: The number of inputs.
        states: How many marked states to draw with `seed`, in complementary pairs. By default all.
        tune: Run the steps that `tune` chooses, which may diffuse only some inputs. Otherwise it is
            Grover's search, with the number of iterations that suits the backend's noise.
        goal: Tune for "success", "queries" or "time". Giving it implies `tune`.
        shots: Measurements of each circuit.
        seed: Makes the random choices and a simulation repeatable.
        wait: If false, return the job at once.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`.
    """
    executor, wait = Executor(backend, seed=seed, **options), flag("wait", wait)
    searches = searches_for(executor, qubits=qubits, states=states, tune=tune, goal=goal)
    if wait:
        return run_all(executor, searches, "experiment", shots)
    return submit_all(executor, searches, "experiment", shots)[0]


def searches_for(
    executor: Executor,
    *,
    qubits: int = 3,
    states: int | None = None,
    tune: bool = False,
    goal: str | None = None,
) -> list[Search]:
    """Return the searches to run, for the arguments of `three_qubit_experiment`.

    `executor.platform(width)` is called early, so that "least_busy" picks a device that is wide
    enough.
    """
    n, tune = whole_number("qubits", qubits, 2, MOST_QUBITS), flag("tune", tune)
    tune = tune or goal is not None
    goal = one_of("goal", "success" if goal is None else goal, AIMS)
    if (n, states, tune) == (3, None, False):
        executor.platform(4)  # three inputs, and the output of a Boolean oracle
        return list(experiment_searches())
    marked = _marked_states(n, states, executor.seed)
    executor.platform(n)

    def oracle(state: int) -> Oracle:
        return executor.oracle(Marked(default_names(n), frozenset([state])), effort="fast")

    # The steps are chosen once, so that they cannot depend on the marked state.
    model = Grover(oracle((1 << n) - 1))
    keep = executor.settings.keep_oracle
    # This is needed even without `tune`: with `blocks=False` it compares only Grover searches, and
    # so chooses just the number of iterations for the backend's noise.
    chosen = tuned_for(executor, model, goal, keep_oracle=keep, blocks=tune)
    tuning = chosen.tuning if tune else None  # it can repeat its steps with another oracle
    searches: list[Search] = []
    with progress("Synthesising the oracles", len(marked)) as advance:
        for state in marked:
            own = oracle(state)
            searches.append(tuning.search(own) if tuning else Grover(own, chosen.iterations))
            advance()
    return searches


def _marked_states(n: int, count: int | None, seed: int) -> list[int]:
    """Return `count` random states of n bits in order, or all states if `count` is None.

    Relaxation favours states with many zeros. To be fair, the sample is drawn in pairs: a state
    whose top bit is 0, and its complement.
    """
    if count is None and 1 << n > MOST_STATES:
        raise GroverkitError(
            f"{n} qubits have {1 << n:,} marked states, and one experiment runs at most "
            f"{MOST_STATES}. Give states= (--states) to run a sample, such as 16."
        )
    count = 1 << n if count is None else whole_number("states", count, 2, min(1 << n, MOST_STATES))
    all_ones = (1 << n) - 1
    drawn = random.Random(seed).sample(range(1 << (n - 1)), (count + 1) // 2)
    paired = [state for first in drawn for state in (first, first ^ all_ones)]
    return sorted(paired[:count])


@cache
def experiment_searches() -> tuple[Search, ...]:
    """Return the 72 searches, family by family."""
    searches = []
    with progress("Synthesising the oracles", 72) as advance:
        for kind, count in FAMILIES:
            for states in combinations(range(8), count):
                function = Marked(default_names(3), frozenset(states))
                oracle = (phase_oracle if kind == "phase" else boolean_oracle)(function)
                searches.append(Grover(oracle, iterations=1))
                advance()
    return tuple(searches)
