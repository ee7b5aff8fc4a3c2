"""Leaving the last step to a backend's own transpilation, where groverkit's circuit does not fit.

That happens in two ways. A backend may have gates that groverkit does not compile to, such as
iSWAP; the search is then compiled to CX on its couplers first. Or its target may not tell all:
IQM's Deneb lists a CZ between any two qubits, but runs one only after its own passes have moved a
qubit's state into a resonator.

The compiler passes its final circuit through `finished`. For most backends that returns it as it
is. In the two cases above it runs Qiskit's `transpile` for the backend, starting from the same
qubits, and warns that groverkit has not checked the result.
"""

from __future__ import annotations

from typing import NamedTuple

from qiskit import QuantumCircuit, transpile
from qiskit.exceptions import QiskitError
from qiskit.providers import BackendV2

from groverkit.hardware.device import Device
from groverkit.support.checks import is_a
from groverkit.support.errors import GroverkitError, warn

# A backend with one of these methods brings transpiler passes of its own.
_OWN_STAGES = ("get_translation_stage_plugin", "get_scheduling_stage_plugin")
# These classes run whatever fits their target, so their passes are not needed.
_TRUE_TO_THEIR_TARGETS = ("IBMBackend", "FakeBackendV2", "AerSimulator")


class Finished(NamedTuple):
    """A circuit that the backend runs, and a note if the backend's transpilation made it."""

    circuit: QuantumCircuit
    note: str = ""


def finished(circuit: QuantumCircuit, backend: BackendV2, device: Device, seed: int) -> Finished:
    """Return a compiled circuit as the backend needs it. Its classical bits keep their meaning.

    `device.foreign` marks the first case of the module's docstring. The second shows when the
    backend's passes add a new kind of gate on several qubits. If they add none, or fail,
    groverkit's circuit is kept.
    """
    own_passes = any(hasattr(backend, stage) for stage in _OWN_STAGES)
    if not device.foreign and (not own_passes or is_a(backend, *_TRUE_TO_THEIR_TARGETS)):
        return Finished(circuit)
    try:
        own = transpile(
            circuit,
            backend,
            initial_layout=list(range(circuit.num_qubits)),
            optimization_level=2 if device.foreign else 1,
            seed_transpiler=seed,
        )
    except QiskitError as error:
        if not device.foreign:
            return Finished(circuit)
        raise GroverkitError(
            f"Neither groverkit nor Qiskit can compile to the gates of {backend.name}. Ask its "
            f"provider for standard gates, or choose another backend. Qiskit says: {error.message}"
        ) from error
    added = sorted(_joint_gates(own) - _joint_gates(circuit))
    if device.foreign:
        cause = "has gates that groverkit does not compile to"
        remedy = (
            " Standard gates may be cheaper, if its provider offers them (IonQ: gateset='qis')."
        )
    elif added:
        cause = f"needs the gate {' and '.join(added)}, which groverkit does not place"
        remedy = " Qiskit's count and any predicted success leave that gate out."
    else:
        return Finished(circuit)
    note = (
        f"{backend.name} {cause}, so its own transpilation finished the circuit, after "
        f"groverkit's last check.{remedy}"
    )
    warn(note)
    return Finished(own, note)


def _joint_gates(circuit: QuantumCircuit) -> set[str]:
    """Return the names of the circuit's gates on two or more qubits, without barriers."""
    return {gate.name for gate in circuit.data if len(gate.qubits) > 1 and not gate.is_directive()}
