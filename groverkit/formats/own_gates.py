"""Gates that users define themselves, in Python or in a file.

Qiskit's transpiler knows a gate by its name alone. Given a user's gate called `ccz`, it would put
in the library's CCZ and never look at the body, so a faulty oracle would pass every check.

So before a user's circuit is transpiled, `by_their_bodies` renames each such gate, as `own_ccz`. A
gate's *body* is its `definition`, the circuit that it stands for. `_Rewriter` walks down through
the bodies and copies only what changes. On the way it adds up each gate's `Expansion`: how many
gates it stands for once all bodies are written out. A circuit that would be too large is refused.

`rewritten` offers the same walk to callers that want to change angles too, such as the repair of
rounded angles in `search/own_circuits/`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from numbers import Real
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import (
    CONTROL_FLOW_OP_NAMES,
    AnnotatedOperation,
    ControlledGate,
    Gate,
    Instruction,
    Operation,
    ParameterExpression,
    PowerModifier,
)
from qiskit.circuit.library import GlobalPhaseGate, UnitaryGate, get_standard_gate_name_mapping
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPluginManager

from groverkit.formats.readers.circuits.size import (
    Expansion,
    defined_by,
    few_enough_gates,
    shallow_enough,
)
from groverkit.support.errors import GroverkitError

# Names that Qiskit treats specially, beyond those that `_known_names` can ask it for.
_ALSO_KNOWN = {"barrier", "initialize", "unitary", "diagonal", "annotated", "store", "snapshot"}

_standard_gates = cache(get_standard_gate_name_mapping)

# Takes one of Qiskit's gates, and returns the gate to put in its place.
Change = Callable[[Instruction], Instruction]


def by_their_bodies(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return the circuit with a new name for each of the user's gates that has one of Qiskit's.

    Drawings keep the old name. It raises if the gates would expand to too many.

    >>> body = QuantumCircuit(2, name="cz")
    >>> _ = body.z(0)
    >>> circuit = QuantumCircuit(2)
    >>> _ = circuit.append(body.to_gate(), [0, 1])
    >>> by_their_bodies(circuit).data[0].name
    'own_cz'
    """
    return rewritten(circuit, None)


def rewritten(circuit: QuantumCircuit, change: Change | None) -> QuantumCircuit:
    """Do as `by_their_bodies`, and apply `change` to each of Qiskit's gates with parameters.

    That reaches inside the user's gates. If nothing changes, the circuit itself is returned.
    """
    result, calls = _Rewriter(change).circuit(circuit, 0)
    few_enough_gates(sum(call.gates - 1 for call in calls))  # only the growth is limited
    return result


class _Rewritten(NamedTuple):
    """An operation after rewriting, which is the same object if nothing changed, and its size."""

    operation: Operation
    expansion: Expansion


class _Rewriter:
    """Walks through a circuit and the definitions in it, visiting a gate object only once."""

    def __init__(self, change: Change | None) -> None:
        self._change = change
        # The old gate is kept alive, so that its id is not given to another.
        self._seen: dict[int, tuple[Operation, _Rewritten]] = {}

    def circuit(self, old: QuantumCircuit, depth: int) -> tuple[QuantumCircuit, list[Expansion]]:
        """Return the new circuit, and what each of its gates expands to.

        `depth` is the number of bodies that the walk is inside.
        """
        items, calls, changed = [], [], False
        single = Expansion()
        for item in old.data:
            expansion = single
            if not item.is_standard_gate() or (self._change and item.params):
                before = item.operation
                after, expansion = self._operation(before, depth)
                if after is not before:
                    item, changed = item.replace(operation=after), True
            items.append(item)
            calls.append(expansion)
        if not changed:
            return old, calls
        new = old.copy_empty_like()
        for item in items:
            new._append(item)
        return new, calls

    def _operation(self, old: Operation, depth: int) -> _Rewritten:
        """Rewrite an operation, or return the earlier result if this object was seen before."""
        if id(old) not in self._seen:
            self._seen[id(old)] = old, self._anew(old, depth)
        return self._seen[id(old)][1]

    def _anew(self, old: Operation, depth: int) -> _Rewritten:
        """Rewrite an operation: a wrapped gate, a user's gate with a body, or one without."""
        if isinstance(old, AnnotatedOperation):  # a gate with controls, a power or an inverse
            base, expansion = self._operation(old.base_op, depth)
            for modifier in old.modifiers:
                if isinstance(modifier, PowerModifier) and isinstance(modifier.power, int | float):
                    expansion = expansion.times(max(1, int(abs(modifier.power))))
            new = old if base is old.base_op else AnnotatedOperation(base, old.modifiers)
            return _Rewritten(new, expansion)
        if type(old) is ControlledGate:  # its definition was made from the base gate's name
            base, expansion = self._operation(old.base_gate, depth)
            if base is not old.base_gate:
                old = base.control(old.num_ctrl_qubits, old.label, old.ctrl_state, annotated=False)
            return _Rewritten(old, expansion)
        if _is_own(old):
            return self._own(old, depth)
        # A gate with a standard name but no body is its matrix if it has one, and is otherwise
        # taken for the standard gate.
        if namesake := _namesake(old):
            if hasattr(old, "__array__"):
                return _Rewritten(UnitaryGate(old.to_matrix(), old.name), Expansion())
            if (old.num_qubits, len(old.params)) != (namesake.num_qubits, len(namesake.params)):
                raise GroverkitError(f"The gate {old.name!r} has no definition. Give it one.")
            old = namesake.base_class(*old.params)
        return _Rewritten(self._change(old) if self._change else old, Expansion())

    def _own(self, old: Instruction, depth: int) -> _Rewritten:
        """Rewrite the body of a user's gate, and rename the gate if Qiskit knows its name."""
        shallow_enough(depth)
        body, calls = self.circuit(old.definition, depth + 1)
        if self._change and body.global_phase:  # under a control, it is an angle like any other
            (phase,) = self._change(GlobalPhaseGate(body.global_phase)).params
            if phase != body.global_phase:
                body = body.copy()
                body.global_phase = phase
        taken = old.name in _known_names()
        if body is old.definition and not taken:
            return _Rewritten(old, defined_by(calls))
        name, label = f"own_{old.name}" if taken else old.name, old.label or old.name
        angles = [value for value in old.params if isinstance(value, Real | ParameterExpression)]
        if isinstance(old, Gate):
            new = Gate(name, old.num_qubits, angles, label)
        else:
            new = Instruction(name, old.num_qubits, old.num_clbits, angles, label=label)
        new.definition = body
        return _Rewritten(new, defined_by(calls))


def _is_own(operation: Operation) -> bool:
    """Say whether an operation has to be read by its body, since its name cannot be trusted.

    That holds if it has a body, and is either of no class from Qiskit's library or has been given
    the name of another standard gate.
    """
    if not isinstance(operation, Instruction):
        return False
    kind = operation.base_class
    own = kind in (Gate, Instruction) or not kind.__module__.startswith("qiskit.circuit.")
    return (own or _namesake(operation) is not None) and operation.definition is not None


def _namesake(operation: Operation) -> Gate | None:
    """Return the standard gate whose name a gate of another class bears, if there is one."""
    standard = _standard_gates().get(operation.name)
    if isinstance(operation, Gate) and isinstance(standard, Gate):
        return None if operation.base_class is standard.base_class else standard
    return None


@cache
def _known_names() -> frozenset[str]:
    """Return the names that mean something to the transpiler."""
    synthesised = HighLevelSynthesisPluginManager().op_names()
    return frozenset({*_standard_gates(), *synthesised, *CONTROL_FLOW_OP_NAMES, *_ALSO_KNOWN})
