"""`gk.tune`: chooses the steps of a search that are predicted to do best on a noisy backend.

Under noise, fewer iterations or diffusions on only some of the inputs can beat the textbook search.
The comparison of such candidates is in `compiler/tuning/`, which knows nothing of how circuits are
run. This file connects it to a backend:

1. `tune` turns the user's oracle, function or circuit into a plain `Grover` search.
2. `tuned_for` describes the backend as a `Bench`: its gates, the chance that a circuit survives its
   noise, and the time of a shot. It passes that to `tuned`, which returns the best search.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from groverkit.compiler.build import ProfileLike
from groverkit.compiler.prediction import error_budget
from groverkit.compiler.tuning.choice import tuned
from groverkit.compiler.tuning.contest import Bench
from groverkit.compiler.tuning.goals import AIMS
from groverkit.compiler.tuning.table import Tuned
from groverkit.compiler.used_qubits import compacted
from groverkit.execution.aer import small_targets
from groverkit.execution.executor import Executor
from groverkit.execution.ibm.limits import qpu_seconds
from groverkit.execution.running import Backend
from groverkit.execution.settings import flag
from groverkit.hardware import Noise
from groverkit.logic import BooleanFunction
from groverkit.search import Grover, Search
from groverkit.search.marker import OracleOptions, Problem, SynthesisOptions
from groverkit.search.stages import item_count
from groverkit.support.checks import one_of
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from typing_extensions import Unpack

_SHORTEST_SHOT = 1e-9  # seconds, so that gates which take no time divide nothing by zero


def tune(
    oracle: Problem | Grover,
    backend: Backend = "aer",
    *,
    goal: str = "success",
    noise: Any = None,
    profile: ProfileLike = None,
    decoupling: str | bool | None = None,
    twirling: bool = False,
    keep_oracle: bool = False,
    solutions: int | None = None,
    function: BooleanFunction | None = None,
    kind: str | None = None,
    num_vars: int | None = None,
    **options: Unpack[OracleOptions],
) -> Tuned:
    """Return the search that serves a goal best on a backend: a `BlockSearch`, or plain `Grover`.

    Its `tuning` is the table of candidates. The choice uses the error rates, the oracle's gates
    and the number of solutions, never where the solutions are. If any candidate is predicted to
    beat classical search, the chosen one is too.

    Give `run` the same backend, noise, profile, decoupling and twirling, and it compiles the very
    circuit that was predicted.

    Args:
        oracle: An `Oracle`, a function, your own circuit, or a plain `Grover` search of one.
        backend: Where the search is to run: "aer", a noise model such as "fake_fez", an IBM device,
            or a `BackendV2`.
        goal: "success" for the highest success in a shot, "queries" for the fewest expected queries
            for a checked solution, or "time" for the least device time for one.
        noise: In place of a simulator's own noise: a two-qubit error such as 0.01, a `Noise`, or an
            Aer `NoiseModel`.
        profile: A name from `profiles()`, a TOML file or a `Profile`; by default the backend's. One
            with `frames=False` keeps every query whole.
        decoupling: "XX", "XpXm" or "XY4", if the run is to use dynamical decoupling.
        twirling: Whether the run is to twirl its gates and measurements.
        keep_oracle: Never rebuild the oracle from its function. The search remembers this.
        solutions: Their number, if known. Otherwise they are counted classically.
        function: What your own circuit should compute. It is read from a small circuit.
        kind: "phase" or "boolean", for a function or where your circuit could be either.
        num_vars: The inputs of your circuit, if its ancillas are not in an `AncillaRegister`.
        **options: For a function, `structural`, `ancillas`, `effort`, `method`, `cost`,
            `dont_cares` and `seed`, as for `phase_oracle`. For your own circuit, `inputs` and
            `output` name its qubits.
    """
    one_of("goal", goal, AIMS)
    executor = Executor(
        backend, noise=noise, profile=profile, decoupling=decoupling, twirling=twirling
    )
    given: dict[str, Any] = {"function": function, "kind": kind, "num_vars": num_vars, **options}
    if isinstance(oracle, BooleanFunction):
        # Options of synthesis are used up here. What stays in `given` goes to `Grover`.
        synthesis = {
            key: given.pop(key) for key in options if key in SynthesisOptions.__annotations__
        }
        oracle = executor.oracle(oracle, kind or "phase", **synthesis)
    if not isinstance(oracle, Search):
        oracle = Grover(oracle, solutions=solutions, **given)
    elif extra := [
        key for key, value in {"solutions": solutions, **given}.items() if value is not None
    ]:
        raise GroverkitError(
            f"The search already has its oracle. Give {extra[0]}= to gk.Grover instead."
        )
    return tuned_for(executor, oracle, goal, keep_oracle=flag("keep_oracle", keep_oracle))


def tuned_for(
    executor: Executor, search: Search, goal: str, *, keep_oracle: bool = False, blocks: bool = True
) -> Tuned:
    """Return the best search for the executor's backend, given a plain one of the same oracle.

    `goal` is a key of `AIMS`. If `blocks` is false, block searches are left out, and only the
    number of iterations is chosen.
    """
    all_items = search.items == item_count(search.kit.marker, None)
    if not (isinstance(search, Grover) and search.uniform and all_items) or search.iterations_given:
        raise GroverkitError(
            "Tuning chooses the steps itself, over all inputs. Leave out iterations, items, exact "
            "and stages of your own, or tune the oracle alone, which is search.source."
        )
    platform, settings = executor.platform(search.num_qubits), executor.settings
    rates = settings.noise if isinstance(settings.noise, Noise) else None
    seconds = partial(_shot_seconds, platform.backend, rates)
    bench = Bench(platform.backend, platform.name, settings.profile, platform.survival, seconds)
    return tuned(search, bench, goal, keep=keep_oracle, blocks=blocks)


def _shot_seconds(backend: BackendV2, rates: Noise | None, circuit: QuantumCircuit) -> float:
    """Return the device time that one shot of a circuit takes, for the goal "time".

    That is what one more shot adds to the time that IBM would charge, with the pause between shots.
    If the user gave error `rates`, or the backend has no durations, it is instead the length of the
    circuit by the gate times of a `Noise`.
    """
    if rates is None:
        none, one = (qpu_seconds([circuit], backend, shots) for shots in (0, 1))
        if none is not None and one is not None:
            return one - none
    # Drop the idle qubits, and time the circuit on a made-up device with just its gates.
    small = compacted(circuit)[0]
    target = small_targets.uniform(rates or Noise(), small.num_qubits, small_targets.places(small))
    return max(error_budget(small, target).duration or 0.0, _SHORTEST_SHOT)
