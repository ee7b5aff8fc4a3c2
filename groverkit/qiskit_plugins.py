"""High-level synthesis plugins named `groverkit` for Qiskit's two oracle gates.

    transpile(circuit, backend, hls_config=HLSConfig(**{"Phase Oracle": ["groverkit"]}))

Qiskit imports every installed plugin on every transpile, so the synthesizer is imported on use.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_OPTIONS = ("structural", "effort", "method", "seed")


class _OraclePlugin(HighLevelSynthesisPlugin):  # type: ignore[misc]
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

        if not hasattr(high_level_object, "boolean_expression"):
            return None
        ancillas = options.get("num_clean_ancillas", 0)
        if options.get("ancillas") is not None:
            ancillas = min(ancillas, whole_number("ancillas", options["ancillas"]))
        chosen = {name: options[name] for name in _OPTIONS if name in options}
        build = phase_oracle if self.kind == "phase" else boolean_oracle
        return build(as_function(high_level_object), ancillas=ancillas, **chosen).circuit


class PhaseOraclePlugin(_OraclePlugin):
    """Synthesises a `PhaseOracleGate` in its own variable order, with `phase_oracle`'s options."""

    kind = "phase"


class BitFlipOraclePlugin(_OraclePlugin):
    """Synthesises a `BitFlipOracleGate` likewise, with `boolean_oracle`'s options."""

    kind = "boolean"
