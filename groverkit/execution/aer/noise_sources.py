"""The sources of simulated noise: a device's calibration, plain rates, or a user's Aer model.

`Calibrated` serves the first two, and `Modelled` the third. `backend_kinds.py` puts one of them
into a noisy platform. Both take a circuit in native gates, and answer the same three questions:

- `simulation` returns the circuit and the noise model for Aer.
- `errors` returns the same circuit and noise in the form of the sparse simulator.
- `survival` estimates, without simulating, the chance that a shot meets no harmful error. The
  compiler compares circuits by it. `harm` is the share of gate errors that spoil a shot.

Simulators attach noise only to instructions. So the waits of idle qubits are written out as delays,
which lets those qubits relax too. A *target* is Qiskit's record of a device's gates, errors and
durations. `small_targets.py` makes one of just the qubits in use, which is much faster.
"""

from __future__ import annotations

import copy
import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import process_fidelity
from qiskit.transpiler import Target, TranspilerError

from groverkit.compiler.prediction import GATE_HARM, error_budget, readout_harm, steps_of
from groverkit.compiler.used_qubits import active_qubits, compacted, measured_qubits
from groverkit.execution.aer import small_targets
from groverkit.execution.aer.simulation import Simulation
from groverkit.execution.sparse.channels import (
    OTHER_NOISE,
    Errors,
    PauliErrors,
    TargetErrors,
    Unsupported,
)
from groverkit.hardware.noise_rates import Noise
from groverkit.hardware.target_backend import TargetBackend
from groverkit.support.errors import GroverkitError

_NO_IDLE = "Idle noise is left out, because the durations of some instructions are not known."
_NOT_GATES = ("reset", "measure", *small_targets.PASSIVE)
# Nobody is told if a model has no error for these. Hardware does the phase gates in software.
_FREE = ("rz", "u1", "p", *_NOT_GATES)


class Calibrated:
    """The noise in a device's calibration, or, if `rates` are given, those rates on every qubit."""

    def __init__(self, device: Target | None, rates: Noise | None = None) -> None:
        self._device, self._rates = device, rates
        self._models: dict[Hashable, Any] = {}  # Aer's noise models, which are slow to build

    def simulation(self, circuit: QuantumCircuit, *, idle: bool = True) -> Simulation:
        """Return the circuit on its active qubits, with delays for the waits if `idle`."""
        from qiskit_aer.noise import NoiseModel

        bare = self._without_model(circuit, idle)
        # A device's model depends on which qubits are used, and a uniform one on the gates' places.
        key = active_qubits(circuit) if self._rates is None else small_targets.places(bare.circuit)
        if key not in self._models:
            backend, relaxes = TargetBackend("part", bare.target), _relaxes(bare.target)
            self._models[key] = NoiseModel.from_backend(backend, thermal_relaxation=relaxes)
        return replace(bare, model=self._models[key])

    def errors(self, circuit: QuantumCircuit) -> tuple[QuantumCircuit, Errors]:
        """Return the same circuit and noise as `simulation`, for the sparse simulation."""
        bare = self._without_model(circuit, idle=True)
        return bare.circuit, TargetErrors(bare.target, bare.notes)

    def _without_model(self, circuit: QuantumCircuit, idle: bool) -> Simulation:
        """Return the circuit on its active qubits with their target, but no noise model yet.

        Waits are written out if `idle` is set and the qubits can relax in them.
        """
        small, qubits = compacted(circuit)
        if self._rates is None:
            target = small_targets.part_of(self._device, qubits)
        else:
            target = small_targets.uniform(self._rates, len(qubits), small_targets.places(small))
        if not idle or not _relaxes(target):
            return Simulation(small, None, target)
        timed = small_targets.scheduled(small, target)
        return Simulation(timed or small, None, target, () if timed else (_NO_IDLE,))

    def survival(
        self,
        circuit: QuantumCircuit,
        *,
        twirling: bool = False,
        decoupling: str | None = None,
        harm: float = GATE_HARM,
    ) -> float:
        """Estimate the chance that a shot meets no harmful error."""
        target = self._device
        if self._rates is not None:
            circuit = compacted(circuit)[0]
            used = small_targets.places(circuit)
            target = small_targets.uniform(self._rates, circuit.num_qubits, used)
        budget = error_budget(circuit, target, twirling=twirling, decoupling=decoupling, harm=harm)
        return 1.0 if budget.survival is None else budget.survival


def _relaxes(target: Target) -> bool:
    """Say whether any qubit has a T1 or a T2, so that waiting does harm."""
    return any(qubit.t1 or qubit.t2 for qubit in target.qubit_properties)


class Modelled:
    """A user's own Aer `NoiseModel`, on a device's qubits or on a simulator's.

    Aer attaches errors to gates by name and is silent where none matches, so the circuit is
    rewritten in the model's gates, and a note counts the gates that still have no error.
    A model has no public way to say where its errors are, so its private tables are read.
    """

    def __init__(self, model: Any, device: Target | None) -> None:
        self._model, self._device = model, device
        self._fidelities: dict[str, float] = {}  # by the id of the model's error
        standard = get_standard_gate_name_mapping()
        noisy = [name for name in model.noise_instructions if name in standard]
        # The names of the gates that the model has errors for, by their number of qubits.
        self._gates = {
            width: {n for n in noisy if standard[n].num_qubits == width} - {"id", *_NOT_GATES}
            for width in (1, 2)
        }

    def simulation(self, circuit: QuantumCircuit, *, idle: bool = True) -> Simulation:
        """Return the circuit in the model's gates, with its waits written out if `idle`."""
        circuit = self._translated(circuit)
        notes = self._unmodelled(circuit)
        if idle:
            timed = self._timed(circuit)
            circuit, notes = timed or circuit, notes if timed else (*notes, _NO_IDLE)
        return Simulation(circuit, self._near(set(active_qubits(circuit))), self._device, notes)

    def errors(self, circuit: QuantumCircuit) -> tuple[QuantumCircuit, Errors]:
        """Return the same circuit and noise as `simulation`, for the sparse simulation."""
        model = self._model
        # The sparse simulator has no relaxation passes, no readout errors that span several qubits,
        # and no quantum errors on measurements.
        joint = any(len(qubits) > 1 for qubits in model._local_readout_errors)
        measuring = {*model._default_quantum_errors, *model._local_quantum_errors} & {"measure"}
        if model._custom_noise_passes or joint or measuring:
            raise Unsupported(OTHER_NOISE)
        timed = self.simulation(circuit)
        return timed.circuit, PauliErrors(self._error, partial(readout_matrix, model), timed.notes)

    def survival(
        self,
        circuit: QuantumCircuit,
        *,
        twirling: bool = False,
        decoupling: str | None = None,
        harm: float = GATE_HARM,
    ) -> float:
        """Estimate the chance that a shot meets no harmful error.

        It is the product of a factor for the waits, each gate's process fidelity to the power
        `harm`, and a factor for the readout.
        """
        circuit, factors = self._translated(circuit), []
        if (device := calibration_in(self._model)) is not None:
            budget = error_budget(circuit, device, twirling=twirling, decoupling=decoupling)
            factors.append(math.exp(-budget.idle))
        else:
            circuit = self._timed(circuit) or circuit
        for (name, qubits), times in Counter(steps_of(circuit, twirling=twirling)).items():
            if (error := self._error(name, qubits)) is not None:
                if error.id not in self._fidelities:
                    self._fidelities[error.id] = process_fidelity(error.to_quantumchannel())
                factors.append(max(0.0, self._fidelities[error.id]) ** (harm * times))
        matrices = [readout_matrix(self._model, qubit) for qubit in measured_qubits(circuit)]
        misread = [0.0 if matrix is None else 1 - matrix.trace() / 2 for matrix in matrices]
        return min(1.0, float(math.prod(factors)) * math.exp(-readout_harm(misread)))

    def _error(self, name: str, qubits: tuple[int, ...]) -> Any:
        """Return the model's error for a gate on these qubits, or else on any qubits, or None."""
        local = self._model._local_quantum_errors.get(name, {})
        return local.get(qubits, self._model._default_quantum_errors.get(name))

    def _near(self, qubits: set[int]) -> Any:
        """Return the model without the errors of other qubits, which Aer is slow to read."""
        part = copy.copy(self._model)
        part._local_quantum_errors = {
            name: {place: error for place, error in table.items() if qubits.issuperset(place)}
            for name, table in self._model._local_quantum_errors.items()
        }
        return part

    def _translated(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Return the circuit in gates that the model has errors for, as far as that is possible."""
        used = {(name, len(qubits)) for name, qubits in small_targets.places(circuit)}
        in_circuit = {
            width: {name for name, size in used if size == width} - {*_NOT_GATES}
            for width in (1, 2)
        }
        # Where the model has no error for any gate of a width, the circuit keeps its own gates.
        one_qubit, two_qubit = self._gates[1] or in_circuit[1], self._gates[2] or in_circuit[2]
        if in_circuit[1] <= one_qubit | {"rz"} and in_circuit[2] <= two_qubit:
            return circuit
        # The model's gates may not make every rotation. Then add RZ, or else the circuit's own.
        for extra in (set(), {"rz"}, in_circuit[1]):
            try:
                gates = sorted({*one_qubit, *two_qubit, *extra, "reset"})
                return transpile(circuit, basis_gates=gates, optimization_level=1)
            except TranspilerError:
                continue
        raise GroverkitError(
            "The circuit cannot be written in the noise model's gates, "
            f"{', '.join(sorted(two_qubit))}. Add errors for cx, cz or ecr to the model."
        )

    def _unmodelled(self, circuit: QuantumCircuit) -> tuple[str, ...]:
        """Return a note that counts the gates without an error in the model, if there are any."""
        steps = (step for step in small_targets.steps(circuit) if step[0] not in _FREE)
        bare = Counter(name for name, qubits in steps if self._error(name, qubits) is None)
        listed = ", ".join(f"{count:,} {name}" for name, count in sorted(bare.items()))
        return (f"The noise model has no error for these gates: {listed}.",) if bare else ()

    def _timed(self, circuit: QuantumCircuit) -> QuantumCircuit | None:
        """Return the circuit with its waits written out, or None if their lengths are not known.

        A model that was made from a device has real durations. Any other has none, but may have an
        error on "delay" or "id". Then every gate counts as one time step, and a waiting qubit gets
        that instruction, the `filler`, once for each step.
        """
        small, qubits = compacted(circuit)
        filler = next((n for n in ("delay", "id") if n in self._model.noise_instructions), None)
        by_layer = filler is not None and calibration_in(self._model) is None
        if by_layer:
            # Each gate lasts 1 ns, which is this target's unit, so a delay's length counts steps.
            layers = Noise(one_qubit_time=1e-9, two_qubit_time=1e-9)
            target = small_targets.uniform(layers, len(qubits), small_targets.places(small))
        elif calibration_in(self._model) is not None:
            target = small_targets.part_of(self._device, qubits)
        else:
            return None
        timed = small_targets.scheduled(small, target)
        if timed is None:
            return None
        # Go back to the circuit's own qubit numbers, which are those that the model knows.
        wide = circuit.copy_empty_like()
        for step in timed.data:
            where = [qubits[timed.find_bit(q).index] for q in step.qubits]
            if by_layer and step.name == "delay":
                for _ in range(step.params[0]):
                    wide.id(where) if filler == "id" else wide.delay(1, where)
            else:
                wide.append(step.operation, where, step.clbits, copy=False)
        return wide


def calibration_in(model: Any) -> Target | None:
    """Return the device that a model was made from by `NoiseModel.from_backend`, if it was."""
    found = (getattr(step, "_target", None) for step in model._custom_noise_passes)
    return next((target for target in found if target is not None), None)


def readout_matrix(model: Any, qubit: int) -> Any:
    """Return P(read | prepared) of a qubit, a row for each prepared value; None if perfect."""
    error = model._local_readout_errors.get((qubit,), model._default_readout_error)
    return None if error is None else error.probabilities
