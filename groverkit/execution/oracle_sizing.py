"""Oracles for problems that are given together with the backend that they are to run on.

Synthesis can take a minute, so two things are settled around it. `check_simulable` first refuses a
problem that no oracle would bring within a simulator's reach. `fitted_oracle` then caps the
ancillas if the cheapest oracle has more qubits than the backend.

Both are called wherever a user gives a function in place of an oracle: by `gk.run`, the algorithms,
the sweeps and the commands.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from qiskit.providers import BackendV2

from groverkit.compiler.build import ProfileLike, resolve
from groverkit.execution import reach
from groverkit.execution.backend_kinds import Platform, platform_for
from groverkit.execution.settings import Settings
from groverkit.hardware.backend_names import needs_account
from groverkit.hardware.device import check_fit
from groverkit.logic import BooleanFunction
from groverkit.search.marker import synthesise
from groverkit.search.simulate import check_size
from groverkit.support.errors import GroverkitError
from groverkit.synthesis import Oracle

# An amplify stage has a gate on each input at either end, and a multi-controlled Z between them.
_LEAST_GATES_AN_INPUT = 10
_LEAST_DOUBTFUL_VARS = 10  # with fewer variables, no rough oracle is built to learn the size


def fitted_oracle(
    function: BooleanFunction,
    backend: str | BackendV2,
    *,
    kind: str = "phase",
    profile: ProfileLike = None,
    noise: Any = None,
    build: Callable[..., Oracle] = synthesise,
    **options: Any,
) -> Oracle:
    """Return the cheapest oracle, or the cheapest that the backend has the qubits for.

    `options` go to `build`, and a cap on ancillas among them stands. A problem whose inputs alone
    do not fit is refused before synthesis. A name on IBM's service is not looked up.
    """
    # The qubits without any ancilla: the inputs, and the output of a Boolean oracle.
    least = function.num_vars + (kind == "boolean")
    on = _platform(backend, profile, noise, least)
    # Nothing limits the qubits of a simulator without couplers, unless a profile gives it some.
    if on is None or (on.free and profile is None):
        return build(function, kind, **options)
    if (room := _room(on, profile, least)) < least:
        raise GroverkitError(
            f"This problem needs at least {least} qubits, and {on.name} has {room} joined by "
            "working couplers. Choose a larger backend, or a smaller problem."
        )
    oracle = build(function, kind, **options)
    room = _room(on, profile, oracle.num_qubits)
    if oracle.num_qubits <= room or options.get("ancillas") is not None:
        return oracle
    try:
        return build(function, kind, **{**options, "ancillas": room - least})
    except GroverkitError as error:
        raise GroverkitError(
            f"{on.name} has room for {room} qubits, of which {room - least} can be ancillas. "
            f"Choose a larger backend. {error}"
        ) from None


def check_simulable(
    function: BooleanFunction,
    backend: str | BackendV2,
    shots: int,
    *,
    noise: Any = None,
    iterations: int | None = None,
    synthesis: Mapping[str, Any] | None = None,
) -> None:
    """Refuse, before synthesis, a search that no oracle would bring within a simulator's reach.

    Without noise, only the memory for the inputs' state is checked. Under noise, two lower bounds
    on the circuit are put to `reach.check_size`: its amplify stages alone, and then those with half
    the gates of a quickly built oracle. One iteration is assumed if `iterations` is None.

    `synthesis` holds the options that the oracle will be built with. Where they are known, its
    ancillas count too.
    """
    n = function.num_vars
    on = _platform(backend, None, noise, n)
    # A user who chose one of Aer's methods may reach sizes that our estimates know nothing of.
    if on is None or on.simulator is None or on.simulator.options.method != "automatic":
        return
    check_size(n)
    if on.noise is None:
        return
    queries = 1 if iterations is None else iterations
    amplify_gates = _LEAST_GATES_AN_INPUT * n
    settings = Settings.of({"noise": noise})
    try:
        gates = amplify_gates * queries
        reach.check_size(reach.Size(n, n, gates, at_least=True), on, settings, shots)
        if queries and (rough := _rough_oracle(function, synthesis or {})) is not None:
            qubits = n if synthesis is None else max(n, rough.num_qubits - 1)
            gates = (amplify_gates + len(rough.circuit.data) // 2) * queries
            reach.check_size(reach.Size(n, qubits, gates, at_least=True), on, settings, shots)
    except GroverkitError:
        # If no input is a solution, or half of them or more are, the search chooses to make no
        # iteration. Then it has none of these gates, and the refusal does not hold.
        if iterations is not None or 0 < 2 * function.count() < 1 << n:
            raise


def _rough_oracle(function: BooleanFunction, options: Mapping[str, Any]) -> Oracle | None:
    """Return an oracle made in haste, unless the real one is as quick or sure to be small.

    More effort seldom saves over half its gates or more than one of its qubits.
    """
    small = function.num_vars < _LEAST_DOUBTFUL_VARS
    if small or options.get("effort") == "fast" or options.get("method"):
        return None
    try:
        return synthesise(function, **{"kind": "phase", **options, "effort": "fast"})
    except GroverkitError:
        return None  # the real synthesis will succeed, or say why not


def _platform(
    backend: str | BackendV2, profile: ProfileLike, noise: Any, width: int
) -> Platform | None:
    """Return the backend's platform, or None for a name that would need a request to IBM."""
    if needs_account(backend):
        return None
    return platform_for(backend, Settings.of({"profile": profile, "noise": noise}), width)


def _room(on: Platform, profile: ProfileLike, width: int) -> int:
    """Return the qubits that working couplers join, under the profile for this `width`."""
    device = resolve(on.backend, profile, width, must_fit=False)[1]
    check_fit(device, min(width, 2))  # raises if not even one coupler works
    return device.capacity
