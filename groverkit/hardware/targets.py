"""The targets that the compiler works with: a device's working part, or a made-up lattice.

A `Target` is Qiskit's table of instructions, each with the qubits that it is offered on. A gate is
*global* if it has the key None there, which means any qubits, as on a simulator. A *place* is a
tuple of qubits, and a *fixed* gate is CX, CZ or ECR, which take no angle.

`device.py` builds a `Device` from one of two functions here. `working_part` takes a real backend's
target, keeps the profile's gates, and drops the couplers that the calibration marks as broken.
`lattice_target` makes up perfect qubits in the shape that a profile asks for. The other functions
inspect a target, or bring an unusual one into a form that those two can use.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Sequence
from itertools import permutations

from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import CouplingMap, InstructionProperties, Target

from groverkit.hardware.calibration import DEAD_ERROR, Calibration, Place, is_calibrated
from groverkit.hardware.profile import ANGLE_GATES, FIXED_GATES, UNIVERSAL_SETS, Profile

TWO_QUBIT_GATES = (*FIXED_GATES, *ANGLE_GATES)
_NOT_GATES = ("measure", "reset", "delay")


def has_global_gates(target: Target) -> bool:
    """Say whether the target lists no couplers, and so offers its gates on any two qubits."""
    gates = [gate for gate in TWO_QUBIT_GATES if gate in target]
    return bool(gates) and all(None in target[gate] for gate in gates)


def has_foreign_gates(target: Target) -> bool:
    """Say whether the target has two-qubit gates, but lacks those that groverkit compiles to."""
    offered = set(target.operation_names)
    known = offered.intersection(TWO_QUBIT_GATES) and any(map(offered.issuperset, UNIVERSAL_SETS))
    return not known and bool(_pair_gates(target))


def in_standard_gates(target: Target) -> Target:
    """Return the target's qubits and couplers with CX and U, and without a calibration.

    The compiler works on this stand-in for a backend whose own gates it does not know.
    """
    standard, result = get_standard_gate_name_mapping(), Target(num_qubits=target.num_qubits)
    pairs = {pair for gate in _pair_gates(target) for pair in target[gate]}
    anywhere = None in pairs
    both_ways = [None] if anywhere else sorted(pairs | {pair[::-1] for pair in pairs})
    result.add_instruction(standard["cx"], dict.fromkeys(both_ways))
    for gate in ("u", *(name for name in _NOT_GATES if name in target)):
        singles = [None] if anywhere else [(q,) for q in range(target.num_qubits)]
        result.add_instruction(standard[gate], dict.fromkeys(singles))
    return result


def _pair_gates(target: Target) -> list[str]:
    """Return the names of all the target's two-qubit gates, known to groverkit or not."""
    operations = ((name, target.operation_from_name(name)) for name in target.operation_names)
    return [name for name, gate in operations if isinstance(gate, Gate) and gate.num_qubits == 2]


def places_of(target: Target, name: str) -> list[Place]:
    """Return the qubits that an instruction is offered on, spelt out if it is global."""
    if None not in target[name]:
        return list(target[name])
    width = target.operation_from_name(name).num_qubits
    return list(permutations(range(target.num_qubits), width))


def couplers_of(target: Target, gates: Iterable[str]) -> set[Place]:
    """Return the pairs that have one of these gates, lower qubit first."""
    offered = (gate for gate in gates if gate in target)
    return {tuple(sorted(pair)) for gate in offered for pair in places_of(target, gate)}


def with_couplers(target: Target, couplers: CouplingMap) -> Target:
    """Return a simulator's global gates, kept to the qubits and pairs of its coupling map."""
    result = Target(num_qubits=couplers.size())
    standard = get_standard_gate_name_mapping()
    singles = [(q,) for q in range(couplers.size())]
    for name in sorted(standard.keys() & set(target.operation_names)):
        if name in TWO_QUBIT_GATES:
            result.add_instruction(standard[name], dict.fromkeys(couplers.get_edges()))
        elif standard[name].num_qubits == 1:
            result.add_instruction(standard[name], dict.fromkeys(singles))
    return result


def working_part(native: Target, profile: Profile) -> Target:
    """Return the profile's gates on the working couplers, with `Calibration`'s figures.

    `native` is the backend's own target. The figures include relaxation during a gate, and fill in
    what the calibration leaves out.
    """
    calibration, calibrated = Calibration(native), is_calibrated(native)
    dead = _dead_couplers(native, calibration)
    target = Target(
        num_qubits=native.num_qubits, dt=native.dt, qubit_properties=native.qubit_properties
    )
    for name in (*profile.one_qubit_gates, *profile.two_qubit_gates, *_NOT_GATES):
        table: dict[Place, InstructionProperties | None] = {}
        for place in places_of(native, name) if name in native else ():
            error, seconds = calibration.error(name, place), calibration.duration(name, place)
            if len(place) == 1 or (tuple(sorted(place)) not in dead and error < DEAD_ERROR):
                known = name != "delay" and (calibrated or seconds)
                table[place] = InstructionProperties(seconds, error) if known else None
        if name in native:
            target.add_instruction(native.operation_from_name(name), table)
    return target


def _dead_couplers(native: Target, calibration: Calibration) -> set[Place]:
    """Return the couplers whose fixed gates are all out of use, lower qubit first.

    Such a coupler counts as dead for gates of any angle too.
    """
    working = {
        tuple(sorted(pair))
        for gate in FIXED_GATES
        if gate in native
        for pair in places_of(native, gate)
        if calibration.error(gate, pair) < DEAD_ERROR
    }
    return couplers_of(native, FIXED_GATES) - working


def schedulable(target: Target) -> Target:
    """Return the target with a duration, if only 0, for each measurement.

    Some calibrations give none. The measurements come last, so no qubit waits for them.
    """
    table = target["measure"] if "measure" in target else {}  # noqa: SIM401
    untimed = {place: p for place, p in table.items() if p is None or p.duration is None}
    result = copy.deepcopy(target) if untimed else target
    for place, properties in untimed.items():
        timed = InstructionProperties(0.0, properties and properties.error)
        result.update_instruction_properties("measure", place, timed)
    return result


def lattice_target(profile: Profile, size: int) -> Target:
    """Return at least `size` perfect qubits, with the profile's connectivity and gates."""
    edges = _lattice(profile, size)
    target = Target(num_qubits=max(map(max, edges)) + 1 if edges else max(size, 2))
    standard = get_standard_gate_name_mapping()
    singles = [(q,) for q in range(target.num_qubits)] if edges else [None]
    pairs = [way for a, b in edges for way in ((a, b), (b, a))] if edges else [None]
    for gate in (*profile.one_qubit_gates, *_NOT_GATES):
        target.add_instruction(standard[gate], dict.fromkeys(singles))
    for gate in profile.two_qubit_gates:
        target.add_instruction(standard[gate], dict.fromkeys(pairs))
    return target


def _lattice(profile: Profile, size: int) -> Sequence[tuple[int, int]]:
    """Return the couplers of the profile's lattice, with room to spare for `size` qubits.

    A custom profile gives its own couplers, whatever the size. An all-to-all one gives none.
    """
    if profile.connectivity == "heavy-hex":
        # Qiskit sizes this lattice by an odd code distance d, for about 2.5 d² qubits.
        distance = next(d for d in range(5, 999, 2) if d * d >= size)
        return list(CouplingMap.from_heavy_hex(distance).get_edges())
    if profile.connectivity == "square":
        side = math.isqrt(size) + 3
        return list(CouplingMap.from_grid(side, side).get_edges())
    if profile.connectivity == "line":
        return [(q, q + 1) for q in range(size)]
    return profile.couplers
