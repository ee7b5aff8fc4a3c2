"""The oracle of a search, whether it came as an `Oracle`, a function or a circuit.

A user may give a search any of the types in `Problem`. The searches want just one, the `Marker`: a
circuit that marks the solutions, with its qubits in the order inputs, output, ancillas, and with
what is known about it. `as_marker` makes it:

- A function, or anything that converts to one, is synthesised into an `Oracle`.
- An `Oracle` is wrapped as it is.
- A user's own circuit goes to `read_oracle`, which finds the roles of its qubits and its function.

`unsolved` is the variant for algorithms and estimates, in which synthesis should not find the
solutions before the search does. `as_boolean` turns a phase oracle, which flips the sign of a
solution, into a Boolean oracle, which flips an output qubit.

An `Oracle` is `enumerated` if synthesis was allowed to evaluate or solve its function, so that the
circuit may hold the answers. Its `exposure` says whether they can be read off the circuit even if
it is not. `as_boolean` passes both on when it wraps a user's circuit.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit.quantum_info import Statevector

from groverkit.formats.python_objects import as_function
from groverkit.formats.readers.circuit_file import is_circuit_file, read_circuit
from groverkit.logic import BooleanFunction, Marked, TruthTable
from groverkit.search.circuits import lowered, marked_states
from groverkit.search.oracle_options import SYNTHESIS_OPTIONS, check_options
from groverkit.search.oracle_options import OracleOptions as OracleOptions
from groverkit.search.oracle_options import SynthesisOptions as SynthesisOptions
from groverkit.search.own_circuits.circuit_oracles import Read, read_oracle
from groverkit.search.own_circuits.start import Start
from groverkit.support.checks import one_of, shown, whole_number
from groverkit.support.errors import GroverkitError, warn
from groverkit.synthesis import Oracle, boolean_oracle, oracle_from_circuit, phase_oracle
from groverkit.synthesis.promise import unasked
from groverkit.synthesis.roles import Qubits
from groverkit.verification.signs import TABLE_INPUTS
from groverkit.verification.verdict import Kind

# The arguments of `as_marker` that apply to a function and to a circuit alike.
_GENERAL_OPTIONS = {"function", "kind", "num_vars", "solutions", "among"}


@dataclass(frozen=True, eq=False)
class Marker:
    """The circuit that marks the solutions of a search, and what is known about it.

    Attributes:
        circuit: The gates of one query, on the inputs, any output and the ancillas, in that order.
        kind: "phase" or "boolean".
        num_vars: The number of inputs.
        source: The verified `Oracle`, which holds the function. It is None if the function is
            unknown, as for a user's circuit that is too wide to be read.
        notes: Sentences for the user on how the oracle was made or read.
        order: For a user's circuit, the number that each qubit of `circuit` had there.
        registers: For a user's circuit, an empty circuit with its registers.
        loaded: The ancillas that the user's first stage set to |1>, as data for the oracle.
            `circuit` sets and clears them itself, so they are |0> between queries.
    """

    circuit: QuantumCircuit
    kind: Kind
    num_vars: int
    source: Oracle | None
    notes: tuple[str, ...] = ()
    order: tuple[int, ...] = ()
    registers: QuantumCircuit | None = None
    loaded: tuple[int, ...] = ()

    @classmethod
    def of(cls, oracle: Oracle, *notes: str) -> Marker:
        """Return the marker of a verified oracle."""
        return cls(oracle.circuit, oracle.kind, oracle.num_vars, oracle, (*oracle.notes, *notes))

    @classmethod
    def of_circuit(cls, given: QuantumCircuit | Instruction, read: Read) -> Marker:
        """Return the marker of the user's circuit `given`, from what `read_oracle` made of it."""
        layout, width = read.layout, read.circuit.num_qubits
        order = tuple(layout.order(width))
        has_registers = isinstance(given, QuantumCircuit)
        registers = given.copy_empty_like() if has_registers else QuantumCircuit(width)
        loaded = tuple(map(order.index, layout.loaded))
        n = len(layout.inputs)
        return cls(read.circuit, layout.kind, n, read.oracle, read.notes, order, registers, loaded)

    @property
    def function(self) -> BooleanFunction | None:
        """The function that the circuit was verified against."""
        return self.source.function if self.source else None

    def known_function(self, purpose: str) -> BooleanFunction:
        """Return the function, or raise if it is unknown. `purpose` opens the error message."""
        if self.source is None:
            raise GroverkitError(
                f"{purpose} needs the oracle's function, which could not be read from this circuit "
                f"of {self.num_vars} inputs ({TABLE_INPUTS} can be, as a rule). Give it with "
                "function=, or name the inputs with inputs= if other qubits are ancillas."
            )
        return self.source.function

    @property
    def ancillas(self) -> range:
        """The qubits after the inputs and any output."""
        return range(self.num_vars + (self.kind == "boolean"), self.circuit.num_qubits)

    def warn_if_sampled(self) -> list[str]:
        """Warn if the circuit was checked on only a sample of inputs, and return that as a note.

        A simulation calls this when it evaluates the function in place of running the circuit,
        since the two might then differ. The list is empty if there is nothing to warn of.
        """
        if self.source is None or self.source.verification.method != "sample":
            return []
        doubt = (
            f"The circuit was only checked {self.source.verification}, and the shortcut runs the "
            "function in its place. If the two differ elsewhere, this result is not the circuit's. "
            "Give shortcut=False to simulate the gates."
        )
        warn(doubt)
        return [doubt]


Problem: TypeAlias = Oracle | BooleanFunction | QuantumCircuit | Statevector | Marker


def _converted(problem: object) -> Problem:
    """Return an oracle or a circuit as it is, a file of one as the circuit, else a function."""
    if isinstance(problem, Oracle | Marker | QuantumCircuit | Instruction):
        return problem
    if isinstance(problem, str | os.PathLike) and is_circuit_file(problem):
        return read_circuit(problem)
    return marked_states(problem) if isinstance(problem, Statevector) else as_function(problem)


def synthesise(function: BooleanFunction, kind: str, **options: Any) -> Oracle:
    """Return the oracle of a kind that is given by name."""
    phase = one_of("kind", kind, ("phase", "boolean")) == "phase"
    return (phase_oracle if phase else boolean_oracle)(function, **options)


def unsolved(
    problem: Problem,
    default_kind: Kind = "phase",
    build: Callable[..., Oracle] = synthesise,
    **options: Any,
) -> Marker:
    """Do as `as_marker`, but give a formula a structural oracle unless the options say otherwise.

    A structural oracle follows the formula and does not evaluate it, so synthesis does not do the
    search's work. For a function, `build(function, kind, **options)` makes the oracle, which is of
    the `default_kind` unless the options hold a `kind`.
    """
    problem = _converted(problem)
    if isinstance(problem, BooleanFunction):
        synthesis = {key: options.pop(key) for key in SYNTHESIS_OPTIONS if key in options}
        check_options(problem, {key: options[key] for key in options.keys() - _GENERAL_OPTIONS})
        user_chose_how = synthesis.get("method") is not None or synthesis.get("dont_cares")
        # `unasked` silences the warnings that are meant for a user who asked for structural=True.
        with nullcontext() if "structural" in synthesis else unasked():
            synthesis = {"structural": is_formula(problem) and not user_chose_how} | synthesis
            problem = build(problem, options.get("kind") or default_kind, **synthesis)
    return as_marker(problem, **options)


def is_formula(function: BooleanFunction) -> bool:
    """Say whether a function is given without its solutions, unlike a table or marked states."""
    return not isinstance(function, Marked | TruthTable)


def as_marker(
    oracle: Problem,
    function: BooleanFunction | None = None,
    kind: str | None = None,
    num_vars: int | None = None,
    *,
    inputs: Qubits | None = None,
    output: Qubits | None = None,
    solutions: int | None = None,
    among: int | None = None,
    first_stage: Start | None = None,
    **synthesis: Any,
) -> Marker:
    """Return the marker of what a user gave as an oracle.

    Args:
        oracle: An `Oracle`, a function, a circuit, a file of one, or a marker.
        function: What the oracle should compute. A user's circuit is verified against it.
        kind: "phase" or "boolean", if the user said which.
        num_vars: The number of inputs, if the user gave it.
        inputs: The input qubits of a user's circuit.
        output: Its output qubit.
        solutions: The number of solutions. A user's phase oracle gives some inputs one sign and the
            rest the other, and this count tells which of the two are the solutions.
        among: The number of items, if the user searches only the first inputs. `solutions` then
            says nothing of the other inputs, and is not used to choose the sign.
        first_stage: The user's `init` or `prepare`. A circuit is read with the data that it loads.
        **synthesis: The `SynthesisOptions` for a function.
    """
    if kind is not None:
        one_of("kind", kind, ("phase", "boolean"))
    if num_vars is not None:
        num_vars = whole_number("num_vars", num_vars, 1)
    function = None if function is None else as_function(function)
    oracle = _converted(oracle)
    check_options(oracle, {"inputs": inputs, "output": output, **synthesis})
    if isinstance(oracle, BooleanFunction):
        oracle = synthesise(oracle, kind or "phase", **synthesis)
    if isinstance(oracle, Marker):
        marker = oracle
    elif isinstance(oracle, Oracle):
        marker = Marker.of(oracle)
    else:
        counts_all = solutions is not None and among is None
        count = whole_number("solutions", solutions) if counts_all else None
        read = read_oracle(oracle, function, kind, num_vars, inputs, output, count, first_stage)
        marker = Marker.of_circuit(oracle, read)
    for name, given in (("function", function), ("kind", kind), ("num_vars", num_vars)):
        if given is not None and given != getattr(marker, name):
            raise GroverkitError(
                f"{name}={shown(given)} disagrees with the oracle, which has "
                f"{shown(getattr(marker, name))}. Leave {name} out."
            )
    return marker


def oracle_from_file(path: str | os.PathLike[str], **options: Any) -> Oracle:
    """Return the circuit in an OpenQASM or QPY file as an oracle. Options are `as_marker`'s."""
    marker = as_marker(read_circuit(path), **options)
    function = marker.known_function("This")
    assert marker.source is not None
    return replace(marker.source, function=replace(function, source=os.fspath(path)))


def as_boolean(marker: Marker) -> Marker:
    """Return a Boolean oracle of the same function, for work that needs f(x) on a qubit.

    An oracle that groverkit built is synthesised again, with like options. A user's own phase
    oracle is kept. It runs under the control of a new output qubit, between two Hadamard gates on
    that qubit, which turn the controlled sign flip into a flip of the output.
    """
    if marker.kind == "boolean":
        return marker
    source, n = marker.source, marker.num_vars
    if source and source.method != "custom":
        structural = source.structural or (not source.enumerated and is_formula(source.function))
        # Toffolis onto an output may need an ancilla that the sign flip did without.
        cap = None if structural or source.cost == "toffoli" else source.ancillas
        with unasked():  # any warning came with the first oracle
            twin = boolean_oracle(
                source.function, ancillas=cap, structural=structural, cost=source.cost
            )
        return Marker.of(twin, "This needs f(x) on a qubit, so a Boolean oracle was synthesised.")
    note = "This needs f(x) on a qubit, so the phase oracle runs under the control of one more."
    circuit = QuantumCircuit(marker.circuit.num_qubits + 1)
    others = [q for q in range(circuit.num_qubits) if q != n]
    circuit.h(n)
    circuit.append(marker.circuit.to_gate().control(1, annotated=False), [n, *others])
    circuit.h(n)
    circuit = lowered(circuit, "The controlled oracle")
    if source is None:
        return Marker(circuit, "boolean", n, None, (*marker.notes, note))
    twin = oracle_from_circuit(
        circuit, source.function, kind="boolean", enumerated=source.enumerated
    )
    twin = replace(twin, exposure=source.exposure)
    return Marker(twin.circuit, "boolean", n, twin, (*marker.notes, note))
