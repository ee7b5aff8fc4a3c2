"""What the compiler needs to know of a backend under a profile.

A *profile* names the gates to compile to, and a *coupler* is a pair of qubits that has a two-qubit
gate. `device_for` returns one of two kinds of `Device`. A physical one is the backend's own qubits,
less the couplers that its calibration marks as broken. A *virtual* one is for a simulator without
couplers, which gets perfect qubits in the lattice that the profile asks for.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import combinations
from statistics import median

import numpy as np
from numpy.typing import NDArray
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from groverkit.hardware import targets
from groverkit.hardware.calibration import is_calibrated
from groverkit.hardware.profile import FIXED_GATES, Profile
from groverkit.hardware.profile_choice import fitted_profile
from groverkit.hardware.target_backend import TargetBackend
from groverkit.support.checks import is_a
from groverkit.support.errors import GroverkitError

Edge = tuple[int, int]
Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Device:
    """The working couplers and the gates to use on them.

    The qubits of a `virtual` device are all alike, as on a simulator shaped by a profile. `target`
    holds the chosen gates on working couplers alone, with errors as `Calibration` reads them;
    `native` is the backend's own target, or None for a virtual device. A `foreign` device has CX in
    place of gates that groverkit does not compile to, and `own_transpilation.py` finishes its work.
    """

    name: str
    profile: Profile
    target: Target
    native: Target | None
    foreign: bool = False

    @property
    def virtual(self) -> bool:
        """Whether the qubits are all alike, so that a circuit may be renumbered."""
        return self.native is None

    @property
    def num_qubits(self) -> int:
        """The number of qubits, working or not."""
        return int(self.target.num_qubits)

    @cached_property
    def couplers(self) -> dict[Edge, float]:
        """The error of each working coupler, lower qubit first."""
        errors: dict[Edge, float] = {}
        for gate in self.profile.two_qubit_gates:
            for pair, properties in self.target[gate].items():
                for a, b in [pair] if pair else combinations(range(self.num_qubits), 2):
                    errors.setdefault((min(a, b), max(a, b)), _error(properties))
        return dict(sorted(errors.items()))

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """The qubits coupled to each qubit."""
        return adjacency(self.num_qubits, tuple(self.couplers))

    @property
    def complete(self) -> bool:
        """Whether any two qubits are coupled."""
        return len(self.couplers) == math.comb(self.num_qubits, 2)

    @cached_property
    def capacity(self) -> int:
        """The size of the largest group of qubits that working couplers join."""
        seen: set[int] = set()
        largest = 0
        for start in range(self.num_qubits):
            if start not in seen:
                piece = breadth_first(self.neighbours, start)
                seen.update(piece)
                largest = max(largest, len(piece))
        return largest

    def qubit_errors(self, gates: tuple[str, ...]) -> Floats:
        """Return, for each qubit, the largest error among these one-qubit instructions."""
        tables = [self.target[gate] for gate in gates if gate in self.target]
        qubits = range(self.num_qubits)
        return np.array([max((_error(t.get((q,))) for t in tables), default=0.0) for q in qubits])

    @cached_property
    def gate_seconds(self) -> float:
        """The median duration of a two-qubit gate, or 0 if the backend gives none."""
        names = [g for g in self.profile.two_qubit_gates if g in FIXED_GATES]
        gates = [p for g in names or self.profile.two_qubit_gates for p in self.target[g].values()]
        return float(median([p.duration for p in gates if p and p.duration] or [0.0]))


def adjacency(size: int, edges: tuple[Edge, ...]) -> tuple[tuple[int, ...], ...]:
    """Return the neighbours of each node of a graph."""
    near: list[list[int]] = [[] for _ in range(size)]
    for a, b in edges:
        near[a].append(b)
        near[b].append(a)
    return tuple(tuple(sorted(nodes)) for nodes in near)


def breadth_first(neighbours: tuple[tuple[int, ...], ...], start: int) -> dict[int, int]:
    """Return the parent of each node that `start` reaches, nearest first; its own is -1."""
    parents, queue = {start: -1}, [start]
    for node in queue:
        for other in neighbours[node]:
            if other not in parents:
                parents[other] = node
                queue.append(other)
    return parents


def target_of(backend: BackendV2) -> Target:
    """Return the backend's target. Aer leaves its own coupling map out of that, so it is put in."""
    target = backend.target
    if is_a(backend, "AerSimulator") and targets.has_global_gates(target) and backend.coupling_map:
        return targets.with_couplers(target, backend.coupling_map)
    return target


def device_for(backend: BackendV2, profile: Profile | None, width: int) -> Device:
    """Return the device for circuits of `width` qubits. A simulator grows to hold them."""
    target = target_of(backend)
    if targets.has_foreign_gates(target):
        # Its gates are unknown to the compiler, so compile to CX on the same couplers.
        plain = TargetBackend(backend.name, targets.in_standard_gates(target))
        return replace(device_for(plain, profile, width), foreign=True)
    # A backend that lists its couplers, or has error rates, is taken as it is.
    if not targets.has_global_gates(target) or (target.num_qubits and is_calibrated(target)):
        return _physical(_TargetKey(target), backend.name, profile)
    profile = fitted_profile(profile, frozenset(target.operation_names), backend.name, "all-to-all")
    size = width + profile.spare_qubits
    # Only Aer takes any shape and size. Another backend stays all-to-all, within its own qubits.
    if target.num_qubits and not is_a(backend, "AerSimulator"):
        profile = profile.replace(connectivity="all-to-all", couplers=())
        size = min(size, target.num_qubits)
    return _virtual(backend.name, profile, size)


def check_fit(device: Device, width: int) -> None:
    """Raise unless the device has `width` qubits that working couplers join."""
    if width <= device.capacity:
        return
    if not device.couplers:
        raise GroverkitError(
            f"The calibration of {device.name} marks every coupler as out of use, so no two-qubit "
            "gate can run on it. Choose another backend."
        )
    # If the couplers come from a custom profile, it is the profile that is too small.
    drawn = device.virtual and device.profile.couplers
    owner = f"The profile {device.profile.name}" if drawn else device.name
    joined = "" if device.capacity == device.num_qubits else " joined by working couplers"
    raise GroverkitError(
        f"The circuit needs {width} qubits, and {owner} has {device.capacity}{joined}. Choose "
        "a larger backend, or build the oracle with fewer ancillas."
    )


class _TargetKey:
    """A target as a cache key. Two keys are equal for the same object with the same error rates.

    A target can be changed in place, so its identity alone would not do.
    """

    def __init__(self, target: Target) -> None:
        self.target = target
        tables = (target[name].values() for name in target.operation_names)
        self._key = id(target), hash(tuple(p and p.error for table in tables for p in table))

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _TargetKey) and self._key == other._key


def _error(properties: object) -> float:
    """Return the error in a target's entry for an instruction, or 0 if it gives none."""
    return float(getattr(properties, "error", None) or 0.0)


@lru_cache(maxsize=16)
def _physical(key: _TargetKey, name: str, profile: Profile | None) -> Device:
    """Return the device of a backend's own qubits, with a profile fitted to its gates."""
    native = key.target
    if native.num_qubits == 1:
        raise GroverkitError(
            f"{name} has only one qubit, and so none of the two-qubit gates that a search needs. "
            "Choose a larger backend."
        )
    pairs = targets.couplers_of(native, targets.TWO_QUBIT_GATES)
    if not pairs:
        raise GroverkitError(
            f"{name} has no two-qubit gate, and a search needs one. Choose another backend."
        )
    # Guess the lattice from the most neighbours that a qubit has. In heavy-hex that is three.
    degree = max(map(len, adjacency(native.num_qubits, tuple((a, b) for a, b in pairs))))
    complete = len(pairs) == math.comb(native.num_qubits, 2)
    lattice = "all-to-all" if complete else "square" if degree > 3 else "heavy-hex"
    profile = fitted_profile(profile, frozenset(native.operation_names), name, lattice)
    gates = list[str](profile.two_qubit_gates)
    for gate in FIXED_GATES if set(gates) & set(FIXED_GATES) else ():
        if targets.couplers_of(native, [gate]) - targets.couplers_of(native, gates):
            gates.append(gate)  # some devices have CX on one coupler and ECR on the next
    profile = profile.replace(two_qubit_gates=gates)
    return Device(name, profile, targets.working_part(native, profile), native)


@lru_cache(maxsize=64)
def _virtual(name: str, profile: Profile, size: int) -> Device:
    """Return a device of perfect qubits in the profile's lattice, sized for `size` of them."""
    return Device(name, profile, targets.lattice_target(profile, size), None)
