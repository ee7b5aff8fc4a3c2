"""Circuits that users bring: checking one, and making it an `Oracle`."""

from __future__ import annotations

from typing import cast

from qiskit import QuantumCircuit
from qiskit.circuit import Instruction

from groverkit.formats.python_objects import as_function
from groverkit.logic import BooleanFunction
from groverkit.support.checks import one_of
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.circuits.emit import blank
from groverkit.synthesis.optimality import ALL
from groverkit.synthesis.oracle import Kind, Optimality, Oracle, Verification
from groverkit.synthesis.verification.check import check
from groverkit.synthesis.verification.flatten import lowered


def verify(
    circuit: QuantumCircuit | Oracle,
    function: BooleanFunction | None = None,
    *,
    kind: str | None = None,
) -> Verification:
    """Check that a circuit is the exact oracle of a function, phases and ancillas included.

    The circuit's qubits are the inputs, a Boolean oracle's output, then ancillas. The result is
    true or false, says how it was checked, and has a `counterexample` if the circuit is wrong.
    Without `kind`, a circuit passes if it is either kind of oracle.
    """
    if isinstance(circuit, Oracle):
        function = circuit.function if function is None else function
        circuit, kind = circuit.circuit, kind or circuit.kind
    if function is None:
        raise GroverkitError("Give the function that the circuit should be the oracle of.")
    f, plain = as_function(function), lowered(_as_circuit(circuit))
    if kind is not None or plain.num_qubits <= f.num_vars:
        return _checked(plain, f, kind or "phase")
    as_phase = _checked(plain, f, "phase")
    if as_phase:
        return as_phase
    as_boolean = _checked(plain, f, "boolean")
    if as_boolean:
        return as_boolean
    # Only a Boolean oracle changes its next qubit, so one that restores it meant to be a phase.
    looks_boolean = "not restored" in as_phase.message and "not restored" not in as_boolean.message
    return as_boolean if looks_boolean else as_phase


def oracle_from_circuit(
    circuit: QuantumCircuit,
    function: BooleanFunction,
    *,
    kind: str = "phase",
    method: str = "custom",
    enumerated: bool = False,
) -> Oracle:
    """Return a circuit as a verified `Oracle`, or raise with a counterexample.

    Set `enumerated` if the circuit was built from the function's solutions.
    """
    f, original = as_function(function), _as_circuit(circuit).copy()
    plain = lowered(original)
    verification = _checked(plain, f, kind)
    if not verification:
        raise GroverkitError(
            f"The circuit is not the {kind} oracle of the function: {verification}."
        )
    outputs = int(kind == "boolean")
    named = blank(f.num_vars, outputs, plain.num_qubits - f.num_vars - outputs)
    named.compose(plain, inplace=True)
    claim = Optimality(named.num_nonlocal_gates() == 0, 0, ALL)
    return Oracle(
        f, cast(Kind, kind), method, False, enumerated, verification, claim, named, original.copy
    )


def _as_circuit(circuit: object) -> QuantumCircuit:
    if isinstance(circuit, Instruction):
        wrapper = QuantumCircuit(circuit.num_qubits, circuit.num_clbits)
        wrapper.append(circuit, wrapper.qubits, wrapper.clbits)
        return wrapper
    if not isinstance(circuit, QuantumCircuit):
        raise GroverkitError(f"Expected a QuantumCircuit, not a {type(circuit).__name__}.")
    return circuit


def _checked(circuit: QuantumCircuit, function: BooleanFunction, kind: str) -> Verification:
    needed = function.num_vars + (one_of("kind", kind, ("phase", "boolean")) == "boolean")
    if circuit.num_qubits < needed:
        raise GroverkitError(
            f"A {kind} oracle of {function.num_vars} variables needs at least {needed} qubits, "
            f"but the circuit has {circuit.num_qubits}."
        )
    return check(circuit, function, cast(Kind, kind))
