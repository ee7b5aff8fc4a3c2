"""Circuits that users bring: `verify` checks one, and `oracle_from_circuit` makes it an `Oracle`.

Both take the same steps:

1. `as_circuit` accepts a circuit or a gate.
2. `_in_order` reorders the qubits as an oracle has them: inputs, any output, then ancillas.
3. The circuit is *lowered*, which means rewritten in one-qubit gates, CX and CZ. If it is too wide
   to try every input, `for_checking` picks a form that is easier to prove.
4. `checking.checked` compares it with the function.

A circuit that erases ancillas by measurement is not unitary, so `verify` hands it to
`formulas/toffolis/verifying.py` instead.
"""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from qiskit import QuantumCircuit
from qiskit.circuit import Instruction

from groverkit.formats.own_gates import by_their_bodies
from groverkit.formats.python_objects import as_function
from groverkit.logic import BooleanFunction
from groverkit.support.checks import one_of
from groverkit.support.errors import GroverkitError
from groverkit.synthesis import roles
from groverkit.synthesis.checking import checked
from groverkit.synthesis.formulas.toffolis import verifying
from groverkit.synthesis.optimality import ALL
from groverkit.synthesis.oracle import Optimality, Oracle
from groverkit.synthesis.roles import Qubits
from groverkit.verification.check import is_exhaustive
from groverkit.verification.simulation.flatten import lowered, unfolded
from groverkit.verification.verdict import Kind, Verification


def verify(
    circuit: QuantumCircuit | Oracle,
    function: BooleanFunction | None = None,
    *,
    kind: str | None = None,
    inputs: Qubits | None = None,
    output: Qubits | None = None,
) -> Verification:
    """Check that a circuit is the exact oracle of a function, phases and ancillas included.

    The circuit's qubits are the inputs, a Boolean oracle's output, then ancillas, unless `inputs`
    and `output` name them: as registers, their names, qubits or indices. The result is true or
    false, says how it was checked, and has a `counterexample` if the circuit is wrong. Without
    `kind` or `output`, a circuit passes if it is either kind of oracle. One that erases
    ancillas by measurement, as `oracle.measured` does, is checked up to a global sign.
    """
    if isinstance(circuit, Oracle):
        as_built = function in (None, circuit.function) and kind in (None, circuit.kind)
        if circuit.cost == "toffoli" and as_built and inputs is None and output is None:
            circuit.circuit  # noqa: B018 - writing the unitary form proves it, or raises
            return circuit.verification
        function = circuit.function if function is None else function
        circuit, kind = circuit.circuit, kind or circuit.kind
    if function is None:
        raise GroverkitError("Give the function that the circuit should be the oracle of.")
    f = as_function(function)
    ordered, kind = _in_order(as_circuit(circuit), f.num_vars, kind, inputs, output)
    _check_width(ordered, f, kind or "phase")
    if "if_else" in ordered.count_ops() and inputs is None and output is None:
        return verifying.verified(ordered, f, kind)
    plain = for_checking(ordered, lowered(ordered), f.num_vars)
    if kind is not None or ordered.num_qubits <= f.num_vars:
        return _checked(plain, f, kind or "phase")
    # The kind is not known, so try both. If both fail, report the one that was likely meant.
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
    inputs: Qubits | None = None,
    output: Qubits | None = None,
    method: str = "custom",
    enumerated: bool = False,
) -> Oracle:
    """Return a circuit as a verified `Oracle`, or raise with a counterexample.

    `inputs` and `output` are as in `verify`, and an `output` makes it a Boolean oracle. Set
    `enumerated` if the circuit was built from the function's solutions.
    """
    f, original = as_function(function), as_circuit(circuit).copy()
    original, implied = _in_order(original, f.num_vars, None, inputs, output)
    plain, kind = lowered(original), implied or kind
    _check_width(plain, f, kind)
    verification = _checked(for_checking(original, plain, f.num_vars), f, kind)
    if not verification:
        raise GroverkitError(
            f"The circuit is not the {kind} oracle of the function: {verification}."
        )
    named = roles.arranged(plain, range(f.num_vars), f.num_vars if kind == "boolean" else None)
    oracle = wrapped(named, original, f, cast(Kind, kind), verification)
    return replace(oracle, method=method, enumerated=enumerated)


def wrapped(
    circuit: QuantumCircuit,
    logical: QuantumCircuit,
    f: BooleanFunction,
    kind: Kind,
    how: Verification,
) -> Oracle:
    """Return a user's circuit, which is lowered and has been checked, as an `Oracle`.

    `logical` is the circuit as the user wrote it, which is kept for drawing. `how` is the result of
    the check. The oracle counts as minimal only if it has no two-qubit gate at all.
    """
    claim = Optimality(circuit.num_nonlocal_gates() == 0, 0, ALL)
    return Oracle(
        function=f,
        kind=kind,
        method="custom",
        structural=False,
        enumerated=False,
        verification=how,
        optimality=claim,
        _circuit=circuit,
        _make_logical=logical.copy,
    )


def _in_order(
    circuit: QuantumCircuit,
    num_vars: int | None,
    kind: str | None,
    inputs: Qubits | None,
    output: Qubits | None,
) -> tuple[QuantumCircuit, str | None]:
    """Return the circuit with the named inputs and output first, and the kind if it is known."""
    ins, out = roles.named(circuit, inputs, output, kind)
    if ins is None and out is None:
        return circuit, kind
    if ins is None:  # only the output is named, so the inputs are the first of the other qubits
        others = [q for q in range(circuit.num_qubits) if q != out]
        plain = [q for q in others if circuit.qubits[q] not in circuit.ancillas]
        ins = plain if num_vars is None else others[:num_vars]
    if num_vars not in (None, len(ins)):
        raise roles.mismatch(len(ins), num_vars)
    return roles.arranged(circuit, ins, out), kind if out is None else "boolean"


def as_circuit(circuit: object) -> QuantumCircuit:
    """Return a user's circuit or gate as a circuit, in which their own gates mean their bodies."""
    if isinstance(circuit, Instruction):
        wrapper = QuantumCircuit(circuit.num_qubits, circuit.num_clbits)
        wrapper.append(circuit, wrapper.qubits, wrapper.clbits)
        circuit = wrapper
    if not isinstance(circuit, QuantumCircuit):
        raise GroverkitError(f"Expected a QuantumCircuit, not a {type(circuit).__name__}.")
    return by_their_bodies(circuit)


def for_checking(written: QuantumCircuit, plain: QuantumCircuit, num_vars: int) -> QuantumCircuit:
    """Return the form of a user's circuit that the checks should get.

    `written` is the circuit as it was given, and `plain` is the same lowered. `plain` will do if
    lowering added no gates, or if all its inputs can be tried. Otherwise a proof is needed, and
    that is easier with each multi-controlled gate spelt as ANDs on further ancillas.
    """
    as_written = len(written.data) == len(plain.data)
    return plain if as_written or is_exhaustive(plain, num_vars) else unfolded(written)


def _check_width(circuit: QuantumCircuit, function: BooleanFunction, kind: str) -> None:
    """Raise unless the kind is valid, and the circuit has qubits for the inputs and any output."""
    needed = function.num_vars + (one_of("kind", kind, ("phase", "boolean")) == "boolean")
    if circuit.num_qubits < needed:
        raise GroverkitError(
            f"A {kind} oracle of {function.num_vars} variables needs at least {needed} qubits, "
            f"but the circuit has {circuit.num_qubits}."
        )


def _checked(circuit: QuantumCircuit, function: BooleanFunction, kind: str) -> Verification:
    return checked(circuit, function, cast(Kind, kind))
