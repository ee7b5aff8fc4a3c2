"""Plugins that let Qiskit's transpiler build its two oracle gates with groverkit.

Qiskit's `PhaseOracleGate` and `BitFlipOracleGate` hold a Boolean expression. The transpiler's
high-level synthesis (HLS) pass asks a plugin for a circuit for each. A user chooses ours like this:

    transpile(circuit, backend, hls_config=HLSConfig(**{"Phase Oracle": ["groverkit"]}))

`_OraclePlugin.run` then synthesises the expression. The rest of the file is for controlled oracles.
Adding a control to every gate of a finished oracle is costly, but the controlled oracle of f is
simply the oracle of `controls & f`, which `_controlled` makes. Qiskit has two kinds of control:

- `gate.control()` makes a new gate, which goes to `ControlledOraclePlugin`.
- An `AnnotatedOperation` wraps the gate in *modifiers* (control, inverse, power). Qiskit
  synthesises the gate first and applies the modifiers to the result. So we answer with a
  `_Deferred` placeholder that absorbs them, and synthesise when Qiskit asks again.

The plugins are registered in pyproject.toml. Qiskit imports every installed plugin on every
transpile, so the rest of groverkit is imported only on use.
"""

from __future__ import annotations

from typing import Any, ClassVar

from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

_OPTIONS = ("structural", "effort", "method", "seed")  # passed on to synthesis as they are


class _OraclePlugin(HighLevelSynthesisPlugin):  # type: ignore[misc]
    """Synthesises an oracle gate. Each subclass sets `kind` to "phase" or "boolean"."""

    kind: ClassVar[str]

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        """Return the oracle, on no more ancillas than Qiskit offers as clean.

        Another library's gate of the same name gives None, and Qiskit then expands it as usual.
        """
        from groverkit.formats.python_objects import as_function
        from groverkit.support.checks import whole_number
        from groverkit.synthesis import boolean_oracle, phase_oracle

        gate = high_level_object
        if not hasattr(gate, "boolean_expression"):
            return None
        ancillas = options.get("num_clean_ancillas", 0)
        # Qiskit lists "annotated" among the allowed instructions while it works inside an annotated
        # operation. It will then control, invert or repeat the result, and can give it no ancillas.
        if "annotated" in getattr(options.get("hls_data"), "device_insts", ()):
            if not hasattr(gate, _Deferred.MARK):
                return _as_circuit(_Deferred(gate))
            ancillas = 0
        if options.get("ancillas") is not None:
            ancillas = min(ancillas, whole_number("ancillas", options["ancillas"]))
        chosen = {name: options[name] for name in _OPTIONS if name in options}
        build = phase_oracle if self.kind == "phase" else boolean_oracle
        return build(as_function(gate), ancillas=ancillas, **chosen).circuit


class PhaseOraclePlugin(_OraclePlugin):
    """Synthesises a `PhaseOracleGate` in its own variable order, with `phase_oracle`'s options."""

    kind = "phase"


class BitFlipOraclePlugin(_OraclePlugin):
    """Synthesises a `BitFlipOracleGate` likewise, with `boolean_oracle`'s options."""

    kind = "boolean"


class ControlledOraclePlugin(HighLevelSynthesisPlugin):  # type: ignore[misc]
    """Turns a controlled oracle gate into a plain oracle gate of `controls & f`.

    It does so only if the user chose groverkit for the uncontrolled gate, whose plugin then
    synthesises the new one. Qiskit names a controlled gate by its number of controls, as in
    "ccPhase Oracle", so this is registered as the default plugin for those names.
    """

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        """Return one oracle gate, or None to leave the controlled gate to Qiskit."""
        gate = high_level_object
        base = getattr(gate, "base_gate", None)
        if base is None or not hasattr(base, "boolean_expression") or "hls_data" not in options:
            return None
        methods = options["hls_data"].hls_config.methods.get(base.name, ())
        # A method is a plugin or its name, either alone or in a pair with its options.
        chosen = [method[0] if isinstance(method, tuple) else method for method in methods]
        if not any(name == "groverkit" or isinstance(name, _OraclePlugin) for name in chosen):
            return None
        return _as_circuit(_controlled(base, gate.num_ctrl_qubits, gate.ctrl_state))


class _Deferred(AnnotatedOperation):  # type: ignore[misc]
    """A placeholder that keeps an oracle gate unsynthesised while Qiskit applies modifiers.

    It is an annotated operation without modifiers, so Qiskit later hands its gate to the plugin
    again. By then `control` has moved any controls into the gate's expression.
    """

    MARK = "_deferred_by_groverkit"  # an attribute set on the gate, so it is deferred only once

    def __init__(self, gate: Any) -> None:
        super().__init__(gate.copy(), [])
        setattr(self.base_op, self.MARK, True)

    @property
    def definition(self) -> QuantumCircuit:
        """What Qiskit expands where it controls a power without asking any plugin."""
        return _as_circuit(self.base_op)

    def copy(self) -> _Deferred:
        return self

    def inverse(self, annotated: bool = True) -> _Deferred:
        return self  # an oracle is its own inverse

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | None = None,
        annotated: bool | None = None,
    ) -> _Deferred:
        state = (1 << num_ctrl_qubits) - 1 if ctrl_state is None else ctrl_state
        return _Deferred(_controlled(self.base_op, num_ctrl_qubits, state))


def _controlled(gate: Any, count: int, state: int) -> Any:
    """Return the oracle gate that is `gate` where `count` qubits before its own hold `state`."""
    from qiskit.circuit.library import BitFlipOracleGate, PhaseOracleGate

    formula = gate.boolean_expression
    stem = "c" * (1 + max(map(len, formula.args), default=0))  # longer than any variable's name
    names = [f"{stem}{i}" for i in range(count)]
    literals = [name if state >> i & 1 else f"~{name}" for i, name in enumerate(names)]
    # A bit-flip oracle has one qubit more than it has variables: its output.
    make = PhaseOracleGate if gate.num_qubits == len(formula.args) else BitFlipOracleGate
    return make(" & ".join([*literals, f"({formula.expression})"]), [*names, *formula.args])


def _as_circuit(operation: Any) -> QuantumCircuit:
    """Return a circuit that consists of this one operation."""
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits, copy=False)
    return circuit
