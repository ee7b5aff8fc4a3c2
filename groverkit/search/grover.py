"""Grover's search."""

from __future__ import annotations

import copy
from dataclasses import replace

from qiskit import QuantumCircuit

from groverkit.logic import BooleanFunction
from groverkit.search.base import Search
from groverkit.search.circuits import lowered, narrowed
from groverkit.search.exact import exact_steps
from groverkit.search.marker import Marker, Problem, as_marker
from groverkit.search.plane import Step
from groverkit.search.scan import default_iterations
from groverkit.search.stages import StageKit, item_count
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError


class Grover(Search):
    """Grover's search (quant-ph/9605043), for any number of items and of solutions.

    Args:
        oracle: An `Oracle`, a function to synthesise one from, or your own circuit.
        iterations: By default, the number at the first maximum of success.
        solutions: Their number, if known. Otherwise they are counted classically when needed.
        items: Search only the inputs 0 to `items` - 1.
        exact: Adjust the phases so that success is 1.
        init: Your own first stage, on the inputs or on all qubits. The others stay as they are.
        amplify: Your own amplify stage, likewise.
        function: What your own circuit should compute. It is read from a small circuit.
        kind: "phase" or "boolean", for a function or where your circuit could be either.
        num_vars: The inputs of your circuit, if its ancillas are not in an `AncillaRegister`.
    """

    title = "Grover search"

    def __init__(
        self,
        oracle: Problem,
        iterations: int | None = None,
        *,
        solutions: int | None = None,
        items: int | None = None,
        exact: bool = False,
        init: QuantumCircuit | None = None,
        amplify: QuantumCircuit | None = None,
        function: BooleanFunction | None = None,
        kind: str | None = None,
        num_vars: int | None = None,
    ) -> None:
        if exact not in (True, False):
            raise GroverkitError(f"exact must be True or False, not {shown(exact)}.")
        if exact and (init is not None or amplify is not None):
            raise GroverkitError("exact=True sets the stages itself. Leave out init= and amplify=.")
        self._exact = bool(exact)
        marker = as_marker(oracle, function, kind, num_vars)
        kit = StageKit(
            marker,
            item_count(marker, items),
            own_init=_own_stage(init, "init", marker),
            own_amplify=_own_stage(amplify, "amplify", marker),
        )
        super().__init__(kit, solutions, iterations)

    @property
    def exact(self) -> bool:
        """Whether the phases are adjusted for success 1."""
        return self._exact

    @property
    def iterations_given(self) -> bool:
        return self.exact or super().iterations_given

    def _plan(self, iterations: int | None) -> tuple[Step, ...]:
        kit = self._plain_kit
        if self.exact:
            return exact_steps(kit.items, self._tally.planned, iterations)
        if iterations is None:
            iterations = default_iterations(kit, Step(1), self._tally)
        return (Step(iterations),)

    def excluding(self, *found: int | str) -> Grover:
        """Return the search for the other solutions. One more stage takes the sign off these."""
        if self.exact:
            raise GroverkitError("Solutions cannot be excluded from a search with exact=True.")
        new, tally, twin = {self._input(x) for x in found}, self._tally, copy.copy(self)
        for x in new:
            if not self.accepts(x):
                raise GroverkitError(f"{x:0{self.num_vars}b} is not a solution still sought.")
        twin._plain_kit = replace(self._kit, excluded=self._kit.excluded | new)
        claimed = None if tally.claimed is None else max(0, tally.claimed - len(new))
        twin._tally = replace(tally, claimed=claimed, excluded=tally.excluded + len(new))
        twin._set_iterations(self._given)
        return twin

    def _planned_with_count(self) -> bool:
        return self.exact or not self.iterations_given

    def _own_notes(self) -> tuple[str, ...]:
        if self.exact:
            return ("Exact search: the phases are set for success 1 at this number of solutions.",)
        if (
            not self.iterations_given
            and self._kit.uniform
            and 2 * self._tally.planned >= self.items
        ):
            return ("Half or more of the items are solutions, so the search measures at once.",)
        return ()


def _own_stage(circuit: QuantumCircuit | None, name: str, marker: Marker) -> QuantumCircuit | None:
    if circuit is None:
        return None
    stage, widths = lowered(circuit, name), (marker.num_vars, marker.circuit.num_qubits)
    if stage.num_qubits not in widths:
        raise GroverkitError(
            f"{name} has {stage.num_qubits} qubits. Give it the oracle's {widths[0]} inputs"
            + (f", or all its {widths[1]} qubits." if widths[1] > widths[0] else ".")
        )
    return narrowed(stage, marker.num_vars)
