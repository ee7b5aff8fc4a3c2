"""Small targets that hold only the qubits of one circuit.

A *target* is Qiskit's record of a device: its gates, with their errors and durations.

Aer takes seconds to build the noise model of a 156-qubit device, and seconds more to read it for
each run. The model of the few qubits in use gives the same physics in milliseconds.

`noise_sources.py` gets such a target in one of two ways: `part_of` cuts it out of a real device,
and `uniform` makes it up from a user's plain error rates. `scheduled` then uses its durations to
write out the waits of idle qubits, so that they get noise too.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import Delay, Gate, Measure, Parameter, Reset
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import InstructionProperties, PassManager, QubitProperties, Target
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay, TimeUnitConversion

from groverkit.compiler.prediction import steps_of
from groverkit.hardware.noise_rates import Noise
from groverkit.hardware.targets import schedulable

PASSIVE = ("barrier", "delay")  # instructions that do nothing to a qubit
Places = frozenset[tuple[str, tuple[int, ...]]]  # instructions, each as its name and its qubits


def steps(circuit: QuantumCircuit) -> Iterator[tuple[str, tuple[int, ...]]]:
    """Yield each instruction by name and qubits, without barriers and delays."""
    return (step for step in steps_of(circuit) if step[0] not in PASSIVE)


def places(circuit: QuantumCircuit) -> Places:
    """Return the distinct `steps`."""
    return frozenset(steps(circuit))


def part_of(target: Target, qubits: Sequence[int]) -> Target:
    """Return the calibration of some qubits of a device, in which `qubits[i]` becomes qubit i."""
    index = {old: new for new, old in enumerate(qubits)}
    known = target.qubit_properties
    part = Target(
        num_qubits=len(qubits),
        dt=target.dt,
        qubit_properties=[known[q] if known else QubitProperties() for q in qubits],
        **vars(target.timing_constraints()),
    )
    for name in sorted(target.operation_names):
        operation = target.operation_from_name(name)
        if isinstance(operation, Gate) or name in ("measure", "reset"):
            # Keep the entries that lie wholly on these qubits. The key None, which offers a gate on
            # any qubits, stays None.
            table = {
                place and tuple(index[q] for q in place): properties
                for place, properties in target[name].items()
                if index.keys() >= set(place or ())
            }
            if table:
                part.add_instruction(operation, table)
    return _with_delay(schedulable(part))


def uniform(noise: Noise, width: int, used: Places) -> Target:
    """Return a device of `width` qubits that has the rates of `noise` everywhere.

    It offers RZ, SX and X, which twirling and decoupling need, and the gates in `used`. A gate on
    several qubits is offered only where `used` has it.
    """
    lifetimes = [QubitProperties(t1=noise.t1, t2=noise.t2) for _ in range(width)]
    target = Target(num_qubits=width, dt=1e-9, qubit_properties=lifetimes)
    singles = [(q,) for q in range(width)]
    rates = {
        1: InstructionProperties(noise.one_qubit_time, noise.gate_error(1)),
        2: InstructionProperties(noise.two_qubit_time, noise.gate_error(2)),
    }
    standard = get_standard_gate_name_mapping()
    for name in sorted({"rz", "sx", "x", *(name for name, _ in used)}):
        if isinstance(gate := standard.get(name), Gate):
            where = singles if gate.num_qubits == 1 else sorted(p for n, p in used if n == name)
            free = name in ("rz", "u1")  # hardware does these in software, with no time or error
            cost = InstructionProperties(0, 0) if free else rates[min(2, gate.num_qubits)]
            target.add_instruction(gate, dict.fromkeys(where, cost))
    target.add_instruction(
        Measure(), dict.fromkeys(singles, InstructionProperties(0, noise.readout))
    )
    target.add_instruction(Reset(), dict.fromkeys(singles, InstructionProperties(0, 0)))
    return _with_delay(target)


def scheduled(circuit: QuantumCircuit, target: Target) -> QuantumCircuit | None:
    """Return the circuit with every wait as a delay; None if the target lacks the durations.

    Each gate is placed as late as possible.
    """
    for name, qubits in places(circuit):
        properties = target[name].get(qubits) if name in target else None
        if properties is None or properties.duration is None:
            return None
    passes = (TimeUnitConversion, ALAPScheduleAnalysis, PadDelay)
    return PassManager([kind(target=target) for kind in passes]).run(circuit)


def _with_delay(target: Target) -> Target:
    singles = ((q,) for q in range(target.num_qubits))
    target.add_instruction(Delay(Parameter("t")), dict.fromkeys(singles))
    return target
