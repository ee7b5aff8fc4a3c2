"""A model of a trapped-ion computer. Its rates are typical round figures, not a calibration.

This is the backend "fake_ion". It lists its gates with their errors and durations in a Qiskit
`Target`, from which the compiler and the simulators work as they do for a fake IBM device. R(θ, φ)
turns one ion by θ about an axis at the angle φ in the XY plane, and XX(χ) is Qiskit's RXX gate.
"""

from __future__ import annotations

from functools import cached_property
from itertools import combinations
from typing import Any

from qiskit.circuit import Delay, Measure, Parameter, Reset
from qiskit.circuit.library import RGate, RXXGate
from qiskit.providers import Options
from qiskit.transpiler import InstructionProperties, QubitProperties, Target

from groverkit.hardware.target_backend import TargetBackend

QUBITS = 16
# The error and the seconds of a one-qubit gate, of a two-qubit gate and of a measurement.
PULSE = {"error": 3e-4, "duration": 10e-6}
XX = {"error": 5e-3, "duration": 200e-6}
READOUT = {"error": 4e-3, "duration": 200e-6}
T1_SECONDS, T2_SECONDS = 10.0, 1.0


class FakeIon(TargetBackend):
    """Identical ions with R(θ, φ) on each and XX(χ) between any two, simulated by Aer."""

    def __init__(self) -> None:
        ions = [(q,) for q in range(QUBITS)]
        lifetimes = [QubitProperties(t1=T1_SECONDS, t2=T2_SECONDS) for _ in ions]
        target = Target(num_qubits=QUBITS, dt=1e-6, qubit_properties=lifetimes)
        theta, phi = Parameter("θ"), Parameter("φ")
        for gate, places, rates in (
            (RGate(theta, phi), ions, PULSE),
            (RXXGate(theta), list(combinations(range(QUBITS), 2)), XX),
            (Measure(), ions, READOUT),
            (Reset(), ions, {"duration": READOUT["duration"]}),
        ):
            target.add_instruction(gate, {p: InstructionProperties(**rates) for p in places})
        target.add_instruction(Delay(Parameter("t")), dict.fromkeys(ions))
        super().__init__("fake_ion", target, "A model of a trapped-ion computer")

    @classmethod
    def _default_options(cls) -> Options:
        return Options(shots=1024, seed_simulator=None)

    @cached_property
    def _simulator(self) -> Any:
        from qiskit_aer import AerSimulator

        return AerSimulator.from_backend(self)

    def run(self, run_input: Any, **options: Any) -> Any:
        """Simulate native circuits under the model's noise."""
        return self._simulator.run(run_input, **{**dict(self.options), **options})
