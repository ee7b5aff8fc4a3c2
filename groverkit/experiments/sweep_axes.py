"""Turns the values that a user gives to `sweep` into `Setting` records.

An *axis* is one argument that a sweep varies. `sweep_grid.grid` calls `problems`, `backend`,
`profile` and `noise` for the four axes whose values are objects. Each checks the value, and gives
it a label for the table and an identity. The identities are hashed into the key by which a saved
run is recognised when the sweep is resumed.
"""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit.quantum_info import Statevector

from groverkit.compiler.compiled import Compiled
from groverkit.compiler.tuning.table import Tuned
from groverkit.execution.backend_kinds import on_ibm
from groverkit.execution.running import Backend, Searchable
from groverkit.execution.settings import checked_noise
from groverkit.experiments import sweep_keys
from groverkit.formats.python_objects import as_function
from groverkit.formats.readers.circuit_file import is_circuit_file
from groverkit.hardware import Noise, Profile
from groverkit.hardware.backend_names import resolve_backend
from groverkit.logic import BooleanFunction, Marked
from groverkit.logic.function import default_names
from groverkit.search import Search
from groverkit.search.circuits import marked_states
from groverkit.search.marker import as_marker
from groverkit.search.simulate import check_size
from groverkit.support.checks import whole_number
from groverkit.support.errors import GroverkitError
from groverkit.synthesis import Oracle


@dataclass(frozen=True, eq=False)
class Setting:
    """One value on one axis.

    Attributes:
        value: What the run is given.
        label: Its name in the rows.
        identity: Plain data that stands for the value, and is the same in every process.
        former: The identity that version 0.1 gave it, if that differs. Old files are keyed by it.
        unsteady: Whether `former` varied from process to process, so that an old file's key
            cannot be computed again.
    """

    value: Any
    label: str | None = None
    identity: Any = None
    former: Any = None
    unsteady: bool = False


def problems(problem: Any, sizes: list[Any], roles: Mapping[str, Any]) -> list[Setting]:
    """Return a setting for each function, oracle or search in the `problem` of a sweep.

    `problem` is one problem, a list, or a dictionary by name, and `sizes` is then `[None]`. Or else
    `sizes` lists numbers of variables, and `problem` is a callable from a size to a problem, or
    None for one marked state. `roles` holds `inputs` and `output`, which name qubits of the user's
    circuits.
    """
    by_size = problem is None or (callable(problem) and not isinstance(problem, BooleanFunction))
    sizes_given = sizes != [None]
    if by_size != sizes_given:
        raise GroverkitError(
            "Give a sweep either a function, an oracle, a search or a list of them, or else sizes. "
            "With sizes, the problem may be a callable that makes one of those for each size."
        )
    named: list[tuple[str | None, Any]]
    if by_size:
        family = "one marked state" if problem is None else getattr(problem, "__name__", "family")
        sizes = [whole_number("A size", n, 1, 1000) for n in sizes]
        named = [(family, (problem or _one_marked)(n)) for n in sizes]
    elif isinstance(problem, Mapping):
        named = [(str(name), given) for name, given in problem.items()]
    else:
        named = [(None, p) for p in (problem if isinstance(problem, list | tuple) else [problem])]
    if not named:
        raise GroverkitError("There is nothing to sweep, because problem is empty. Give a value.")
    if roles and not any(_is_circuit(given) for _, given in named):
        raise GroverkitError(f"{min(roles)}= names qubits of your own circuit. Leave it out.")
    settings: list[Setting] = []
    for number, (label, given) in enumerate(named, 1):
        value = _problem(given, roles)
        check_size(value.num_vars)
        if label is None:
            label = _label(given, value) or f"problem {number}"
            if any(label == earlier.label for earlier in settings):
                label += f" ({number})"
        if isinstance(value, Search):
            settings.append(Setting(value, label, [sweep_keys.of_search(value), label]))
        elif isinstance(value, Oracle):
            settings.append(Setting(value, label, [sweep_keys.of_oracle(value), label]))
        else:
            settings.append(Setting(value, label, sweep_keys.of_function(value)))
    return settings


def _is_circuit(given: object) -> bool:
    """Say whether this is a user's circuit. Qiskit's oracle gates count as functions instead."""
    if isinstance(given, str | os.PathLike):
        return is_circuit_file(given)
    gates = isinstance(given, QuantumCircuit | Instruction)
    return gates and not hasattr(given, "boolean_expression")


def _problem(given: Any, roles: Mapping[str, Any]) -> Searchable:
    """Return a function, an oracle or a search, for anything that may stand for a problem.

    A sweep has to check its outcomes, so `known_function` refuses a circuit of unknown function.
    """
    if isinstance(given, Compiled):
        raise GroverkitError("A sweep compiles for itself. Give it compiled.search.")
    if isinstance(given, Search):
        given.kit.marker.known_function("A sweep")
    if isinstance(given, Oracle | Search):
        return given
    if isinstance(given, Statevector):
        return marked_states(given)
    if _is_circuit(given):
        marker = as_marker(given, **roles)
        marker.known_function("A sweep")
        assert marker.source is not None
        return marker.source
    return as_function(given)


def _label(given: Any, value: Searchable) -> str | None:
    """Return a name for a problem: a search's title, a circuit's name or a file's, if any."""
    if isinstance(value, Search):
        return "Tuned search" if isinstance(value, Tuned) else value.title
    # Qiskit calls a circuit without a name "circuit-41" or the like.
    if isinstance(given, QuantumCircuit) and not re.fullmatch(r"circuit-[-0-9]+", given.name):
        return str(given.name)
    if isinstance(given, str | os.PathLike):
        return os.path.basename(given)
    source = value.function.source if isinstance(value, Oracle) else value.source
    return source and os.path.basename(source)


def _one_marked(size: int) -> BooleanFunction:
    """Mark …0101, which neither relaxation to 0 nor a bias to 1 favours."""
    return Marked(default_names(size), frozenset({int(("01" * size)[-size:], 2)}))


def backend(given: Backend) -> Setting:
    """Return the setting for a simulator, and refuse an IBM device.

    Two backend objects of one name may be calibrated differently, so the identity of an object
    includes its calibration.
    """
    if on_ibm(given):
        raise GroverkitError(
            "Sweeps run on simulators, since each run would wait in IBM's queue. For a device, "
            "give gk.run or gk.submit a list of searches: that is one job."
        )
    resolved = resolve_backend(given)
    errors = noise(getattr(resolved.options, "noise_model", None), 0)
    if isinstance(given, str):
        return Setting(given, given, [resolved.name, errors.identity])
    identity = [resolved.name, errors.identity, sweep_keys.of_target(resolved.target)]
    former = [resolved.name, sweep_keys.digest([errors.former, str(resolved.target)])]
    return Setting(given, resolved.name, identity, former, unsteady=True)


def profile(given: Any) -> Setting:
    """Return the setting for a hardware profile. None stands for the backend's own."""
    if given is None:
        return Setting(None)
    loaded = Profile.load(given)
    return Setting(loaded, loaded.name, loaded.model_dump())


def noise(given: Any, number: int) -> Setting:
    """Return the setting for error rates or an Aer `NoiseModel`, or for None.

    A model has no name, so it is labelled with its `number`, its place on the axis.
    """
    if given is None:
        return Setting(None)
    given = checked_noise(given)
    if isinstance(given, Noise):
        return Setting(given, given.describe(), asdict(given))
    errors = sweep_keys.errors_of(given)
    # Errors on particular qubits are listed in an order that depends on the process.
    local = any("gate_qubits" in error for error in errors)
    identities = sweep_keys.of_model(given), sweep_keys.digest(errors)
    return Setting(given, f"NoiseModel {number}", *identities, unsteady=local)
