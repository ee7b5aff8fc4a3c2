"""Devices with CX on some couplers and ECR or CZ on others, which Qiskit's transpiler fails on.

The three gates differ only by one-qubit gates. So Qiskit is shown a device with the same gate on
every coupler, and each coupler gets its own gate back afterwards.

`transpiler.py` calls `with_one_gate` before it runs Qiskit, and `in_own_gates` after. The *fixed*
gates are those three, which have no angle. The *usual* one is the first that the profile lists. On
a device with only one of them, both functions change nothing.
"""

from __future__ import annotations

from functools import cache, lru_cache

from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import PassManager, Target
from qiskit.transpiler.passes import Optimize1qGatesDecomposition

from groverkit.hardware.device import Device
from groverkit.hardware.profile import FIXED_GATES


@lru_cache(maxsize=16)
def with_one_gate(device: Device) -> Target:
    """Return the device's target, with the usual gate in place of every other fixed gate."""
    own, (usual, others) = device.target, _gates(device)
    if not others:
        return own
    target = Target(num_qubits=own.num_qubits, dt=own.dt, qubit_properties=own.qubit_properties)
    for name in own:
        table = dict(own[name])
        if name == usual:
            table |= {pair: own[gate][pair] for pair, gate in others.items()}
        if name == usual or name not in FIXED_GATES:
            target.add_instruction(own.operation_from_name(name), table)
    return target


def in_own_gates(circuit: QuantumCircuit, device: Device) -> QuantumCircuit:
    """Rewrite a circuit made for the target of `with_one_gate` in each coupler's real gate."""
    usual, others = _gates(device)
    if not others:
        return circuit
    result = circuit.copy_empty_like()
    for gate in circuit.data:
        pair = tuple(circuit.find_bit(qubit).index for qubit in gate.qubits)
        if gate.name == usual and pair in others:
            equal = _written_in(usual, (others[pair], *device.profile.one_qubit_gates))
            result.compose(equal, gate.qubits, inplace=True)
        else:
            result.append(gate, copy=False)
    return PassManager([Optimize1qGatesDecomposition(target=device.target)]).run(result)


@lru_cache(maxsize=16)
def _gates(device: Device) -> tuple[str, dict[tuple[int, ...], str]]:
    """Return the usual gate's name, and the name of the real gate on each coupler that lacks it."""
    fixed: list[str] = [gate for gate in device.profile.two_qubit_gates if gate in FIXED_GATES]
    usual, *rest = fixed or [""]
    served = device.target[usual] if rest else {}
    return usual, {
        pair: gate
        for gate in rest
        for pair in device.target[gate]
        if pair and pair not in served and pair[::-1] not in served
    }


@cache
def _written_in(gate: str, basis: tuple[str, ...]) -> QuantumCircuit:
    """Return the two-qubit gate called `gate`, on the qubits 0 and 1, in the gates of `basis`."""
    circuit = QuantumCircuit(2)
    getattr(circuit, gate)(0, 1)
    where = {"coupling_map": [[0, 1]], "initial_layout": [0, 1]}
    return transpile(
        circuit, basis_gates=[*basis], optimization_level=2, seed_transpiler=0, **where
    )
