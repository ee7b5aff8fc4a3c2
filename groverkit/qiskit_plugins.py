"""High-level synthesis plugins named `groverkit` for Qiskit's two oracle gates.

    transpile(circuit, backend, hls_config=HLSConfig(**{"Phase Oracle": ["groverkit"]}))

Qiskit imports every installed plugin on every transpile, so the synthesizer is imported on use.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_OPTIONS = ("structural", "effort", "method", "seed")


class PhaseOraclePlugin(HighLevelSynthesisPlugin):  # type: ignore[misc]
    """Synthesises a `PhaseOracleGate`, in the gate's own variable order.

    It takes the options of `phase_oracle`, and uses no more ancillas than Qiskit has clean.
    """

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        return _synthesise(high_level_object, "phase", options)


class BitFlipOraclePlugin(HighLevelSynthesisPlugin):  # type: ignore[misc]
    """Synthesises a `BitFlipOracleGate`, as `PhaseOraclePlugin` does a phase oracle."""

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        return _synthesise(high_level_object, "boolean", options)


def _synthesise(gate: Any, kind: str, options: dict[str, Any]) -> QuantumCircuit | None:
    """Return the oracle, or None for another's gate of the same name, which Qiskit then unrolls."""
    from groverkit.formats.python_objects import as_function
    from groverkit.support.checks import whole_number
    from groverkit.synthesis import boolean_oracle, phase_oracle

    if not hasattr(gate, "boolean_expression"):
        return None
    ancillas = options.get("num_clean_ancillas", 0)
    if options.get("ancillas") is not None:
        ancillas = min(ancillas, whole_number("ancillas", options["ancillas"]))
    chosen = {name: options[name] for name in _OPTIONS if name in options}
    build = phase_oracle if kind == "phase" else boolean_oracle
    return build(as_function(gate), ancillas=ancillas, **chosen).circuit
