"""Qiskit's transpiler, set up for a device. The compiler uses it in four ways.

- `level_three` does a whole transpilation at optimisation level 3, with layout and routing. That
  gives the circuit that the compiler's own methods have to beat.
- `in_native_gates` takes a draft that is on the couplers already. It only translates and simplifies
  the gates, and moves no qubit. `lowerings` yields the versions that it chooses from.
- `with_fused_turns` only merges neighbouring one-qubit gates.
- `schedule` writes the waits of a finished circuit as delays, for noisy simulation.
"""

from __future__ import annotations

from collections.abc import Iterator

from qiskit import QuantumCircuit, transpile
from qiskit.providers import BackendV2
from qiskit.transpiler import (
    PassManager,
    StagedPassManager,
    TranspilerError,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import (
    ALAPScheduleAnalysis,
    CommutativeCancellation,
    Optimize1qGatesDecomposition,
    PadDelay,
)

from groverkit.compiler.lowering.mixed_gates import in_own_gates, with_one_gate
from groverkit.compiler.used_qubits import active_qubits, moved
from groverkit.hardware.device import Device
from groverkit.hardware.targets import schedulable
from groverkit.support.caches import per_thread
from groverkit.support.errors import GroverkitError


def level_three(circuit: QuantumCircuit, device: Device, seed: int) -> QuantumCircuit:
    """Return what Qiskit's level 3 makes of a circuit on the working couplers."""
    try:
        target = with_one_gate(device)
        native = transpile(circuit, target=target, optimization_level=3, seed_transpiler=seed)
    except TranspilerError as error:
        lacking = ", ".join(sorted(circuit.count_ops().keys() - {*device.target, "barrier"}))
        raise GroverkitError(
            f"Qiskit cannot bring the circuit into the gates of {device.name}"
            f"{f', which has no {lacking}' * bool(lacking)}. Remove what is not a gate, or choose "
            f"another backend. Qiskit says: {error.message}"
        ) from error
    return _in_range(in_own_gates(native, device), device)


def in_native_gates(circuit: QuantumCircuit, device: Device) -> QuantumCircuit:
    """Lower a circuit that is already on the device's qubits and couplers."""
    return min(lowerings(circuit, device), key=_gates_and_pulses)


def lowerings(circuit: QuantumCircuit, device: Device) -> Iterator[QuantumCircuit]:
    """Yield a circuit that is already on the couplers in native gates, in one or two versions.

    Level 3 ends by rewriting the gates on each pair of qubits. Even where that saves nothing, it
    may put X gates around a CZ, so that a qubit waits as 1, and relaxes, where it was written to
    wait as 0. No count of gates shows this loss. So on a device with CZ, a circuit of CX gates is
    first lowered without that rewriting, and that version is preferred. The circuits that are
    routed as Pauli rotations have no CX gates, and were not written to wait in any particular
    state.
    """
    used = active_qubits(circuit)
    # A copy on one plain register, without any layout that Qiskit attached to the circuit.
    plain = moved(circuit, {q: q for q in used}, device.num_qubits)
    with_cz = "cz" in device.target and not (device.virtual or device.profile.any_angle)
    as_written = with_cz and "cx" in circuit.count_ops()
    for passes in (_lowering_as_written, _lowering) if as_written else (_lowering,):
        yield _in_range(in_own_gates(passes(device).run(plain), device), device)


def _gates_and_pulses(circuit: QuantumCircuit) -> tuple[int, int]:
    """Return the number of two-qubit gates, and of all gates but RZ, which is free."""
    return circuit.num_nonlocal_gates(), circuit.size() - circuit.count_ops().get("rz", 0)


def _in_range(circuit: QuantumCircuit, device: Device) -> QuantumCircuit:
    """Bring RZZ angles to 0 < θ ≤ π/2, the range that IBM calibrates."""
    if "rzz" not in circuit.count_ops():
        return circuit
    from qiskit_ibm_runtime.transpiler.passes import FoldRzzAngle

    return with_fused_turns(PassManager([FoldRzzAngle()]).run(circuit), device)


def with_fused_turns(circuit: QuantumCircuit, device: Device) -> QuantumCircuit:
    """Return the circuit with each run of one-qubit gates as the fewest native ones."""
    return PassManager([Optimize1qGatesDecomposition(target=device.target)]).run(circuit)


@per_thread  # a pass manager holds the state of its run
def _lowering(device: Device) -> PassManager:
    return _level_three_in_place(device)


@per_thread
def _lowering_as_written(device: Device) -> PassManager:
    """Return level 3 with its optimisation cut down to merging and cancelling gates."""
    stages, target = _level_three_in_place(device), with_one_gate(device)
    fuse = Optimize1qGatesDecomposition(target=target)
    stages.optimization = PassManager([fuse, CommutativeCancellation(target=target), fuse])
    return stages


def _level_three_in_place(device: Device) -> StagedPassManager:
    """Return level 3 without layout and routing, so that every qubit stays where it is."""
    target = with_one_gate(device)
    return generate_preset_pass_manager(
        3, target=target, layout_method="trivial", routing_method="none", seed_transpiler=0
    )


def schedule(circuit: QuantumCircuit, backend: BackendV2) -> QuantumCircuit:
    """Return the circuit with every gate as late as possible, and delays between the gates."""
    target = schedulable(backend.target)
    padded = PassManager([ALAPScheduleAnalysis(target=target), PadDelay(target=target)]).run(
        circuit
    )
    # Drop the delays before a qubit's first gate: it is still in |0>, which does not decay.
    result, started = circuit.copy_empty_like(), set()
    for gate in padded.data:
        if gate.name not in ("barrier", "delay"):
            started.update(gate.qubits)
        if gate.name != "delay" or gate.qubits[0] in started:
            result._append(gate)
    return result
