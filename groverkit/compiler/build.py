"""The call `compile`: from a search and a backend to a circuit in that backend's own gates.

It checks the arguments, finds the device, and lets `portfolio.cheapest` pick the circuit. If the
backend is noisy and the user gave no number of iterations, it also chooses that number. It compiles
one iteration, asks `iterations.py` which length would do best at that cost, compiles that length,
and asks again until the answer is a length already compiled.

A circuit's *survival* is the chance that a shot meets no harmful error (see `prediction.py`).
"""

from __future__ import annotations

import os
from dataclasses import replace

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from groverkit.compiler.compiled import Compiled
from groverkit.compiler.iterations import choose_iterations
from groverkit.compiler.lowering.transpiler import level_three
from groverkit.compiler.portfolio import cheapest
from groverkit.compiler.prediction import Survival, error_budget, is_calibrated, survival_of
from groverkit.compiler.task import CompileTask
from groverkit.compiler.used_qubits import compacted, readout_of
from groverkit.hardware.backend_names import resolve_backend
from groverkit.hardware.device import Device, check_fit, device_for
from groverkit.hardware.own_transpilation import finished
from groverkit.hardware.profile import Profile
from groverkit.search import Search
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.support.words import amount

ProfileLike = Profile | str | os.PathLike[str] | None
MAX_TWO_QUBIT_GATES = 500_000
_SEEDS = 1 << 31  # any whole number is reduced to a seed below this
_LEAST_SURVIVAL = 1e-9  # stands in for a survival of 0, so that it can be divided by


def compile(
    search: Search,
    backend: str | BackendV2,
    profile: ProfileLike = None,
    *,
    seed: int = 0,
    keep_oracle: bool = False,
) -> Compiled:
    """Return the search as a native circuit of few two-qubit gates, with its decoder.

    Args:
        search: Such as `Grover(oracle)`. If its iterations were not given and the backend is
            noisy, they are chosen for that noise.
        backend: "aer", a noise model such as "fake_fez", an IBM device, or a `BackendV2`.
        profile: A name from `profiles()`, a TOML file or a `Profile`; by default the backend's.
        seed: The same seed gives the same circuit.
        keep_oracle: Route the oracle's own gates, even where it could be rebuilt with fewer.
    """
    return compile_under(search, backend, profile, seed=seed, keep_oracle=keep_oracle)


def compile_under(
    search: Search,
    backend: str | BackendV2,
    profile: ProfileLike = None,
    *,
    seed: int = 0,
    survival: Survival | None = None,
    keep_oracle: bool = False,
) -> Compiled:
    """Do the work of `compile`, with one more argument for runs under a user's own noise rates.

    `survival` is a function from a native circuit to its survival. If it is given, it is used in
    place of the backend's calibration.
    """
    if not isinstance(search, Search):
        raise GroverkitError(
            f"Expected a search, not {shown(search)}. Make one with gk.Grover(oracle)."
        )
    seed = whole_number("seed", seed) % _SEEDS
    if keep_oracle not in (True, False):
        raise GroverkitError(f"keep_oracle must be True or False, not {shown(keep_oracle)}.")
    backend, device = resolve(backend, profile, search.num_qubits)
    task = CompileTask(search, device, seed, keep_oracle, survival)
    noisy = survival is not None or is_calibrated(device.target)
    if not noisy or search.iterations_given or not search.iterations or search.function is None:
        return _compile(task, backend)
    return _compile_best_length(task, backend)


def _compile_best_length(task: CompileTask, backend: BackendV2) -> Compiled:
    """Compile the task's search with the number of iterations that does best under noise.

    The survival of k iterations is modelled as that of the measurements, times that of one
    iteration to the power k. The last factor is estimated anew from each length that is compiled.
    """
    search = task.search
    by_length = {1: _compile(replace(task, search=search.with_iterations(1)), backend)}
    readout = readout_of(by_length[1].circuit)
    readout_survival = (
        task.survival(readout)
        if task.survival
        else error_budget(readout, task.device.target).survival
    ) or _LEAST_SURVIVAL
    length = 1
    while True:
        gate_survival = (by_length[length].survival or 0.0) / readout_survival
        choice = choose_iterations(search, readout_survival, gate_survival ** (1 / length))
        length = choice.chosen
        if length in by_length:
            return replace(by_length[length], choice=choice, _asked=search)
        by_length[length] = _compile(replace(task, search=search.with_iterations(length)), backend)


def lower(
    circuit: QuantumCircuit, backend: str | BackendV2, profile: ProfileLike = None, *, seed: int = 0
) -> QuantumCircuit:
    """Return any measured circuit in the backend's gates. Its classical bits keep their meaning."""
    resolved, device = resolve(backend, profile, circuit.num_qubits)
    seed = whole_number("seed", seed) % _SEEDS
    return finished(_lower(circuit, device, seed), resolved, device, seed).circuit


def _lower(circuit: QuantumCircuit, device: Device, seed: int) -> QuantumCircuit:
    """Transpile with Qiskit. On a virtual device all qubits are alike, so idle ones are dropped."""
    native = level_three(circuit, device, seed)
    return compacted(native)[0] if device.virtual else native


def resolve(
    backend: str | BackendV2, profile: ProfileLike, width: int, *, must_fit: bool = True
) -> tuple[BackendV2, Device]:
    """Return the backend object for a name, and its `Device` for circuits of `width` qubits.

    With `must_fit`, raise an error if the device has too few connected qubits.
    """
    loaded = None if profile is None else Profile.load(profile)
    # IBM offers RZZ only if a backend is opened with its "fractional" gates.
    fractional = loaded is not None and "rzz" in loaded.two_qubit_gates
    resolved = resolve_backend(backend, min_qubits=width, fractional=fractional)
    device = device_for(resolved, loaded, width)
    if must_fit:
        check_fit(device, width)
    return resolved, device


def _compile(task: CompileTask, backend: BackendV2) -> Compiled:
    """Compile the task's search at the length that it has, and gather the facts about it."""
    search, device, survival = task.search, task.device, task.survival
    if search.two_qubit_gates > MAX_TWO_QUBIT_GATES:
        raise GroverkitError(
            f"This search has {amount(search.two_qubit_gates)} two-qubit gates, and at most "
            f"{MAX_TWO_QUBIT_GATES:,} can be compiled. Use fewer iterations, or gk.estimate "
            "(groverkit estimate) for its cost."
        )
    with progress(f"Compiling for {backend.name}"):
        draft, checked, qiskit_gates = cheapest(task)
    circuit = compacted(draft.circuit)[0] if device.virtual else draft.circuit
    expected = error_budget(circuit, device.target)
    # Some providers' backends need their own transpiler passes at the end.
    final = finished(circuit, backend, device, task.seed)
    return Compiled(
        search=search,
        backend=backend,
        profile=device.profile,
        decoder=draft.decoder,
        method=draft.method,
        qiskit_gates=qiskit_gates,
        survival=survival_of(search, circuit, device.target, survival),
        duration=expected.duration,
        choice=None,
        _circuit=final.circuit,
        _finishing_note=final.note,
        rebuilt=draft.rebuilt and search.queries > 0,
        shares_work=draft.shares,
        checked=checked,
    )
