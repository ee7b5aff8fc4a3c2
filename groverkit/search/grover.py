"""Grover's search, the usual kind of `Search`.

The constructor turns the user's oracle, function or circuit into a `Marker`, which is the oracle's
circuit with what is known about it. It moves any stages that the user wrote onto the same qubits,
and hands all of it to a `StageKit`. `_plan` then chooses the iterations: the number at the first
maximum of success, or for `exact=True` iterations with adjusted phases. The base class builds the
circuit and predicts its outcome.

>>> from groverkit.logic import Marked
>>> search = Grover(Marked(("a", "b"), frozenset({3})))
>>> [stage.name for stage in search.stages], round(search.ideal_success, 9)
(['init', 'oracle', 'amplify'], 1.0)
"""

from __future__ import annotations

import copy
from dataclasses import replace
from typing import TYPE_CHECKING

from qiskit import QuantumCircuit

from groverkit.logic import BooleanFunction
from groverkit.search.base import Search
from groverkit.search.exact import exact_steps
from groverkit.search.marker import OracleOptions, Problem, as_marker
from groverkit.search.own_circuits.own_stages import own_amplify, own_init
from groverkit.search.own_circuits.start import Start
from groverkit.search.plane import Iterations
from groverkit.search.scan import default_iterations
from groverkit.search.stages import StageKit, item_count
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Grover(Search):
    """Grover's search (quant-ph/9605043), for any number of items and of solutions.

    Args:
        oracle: An `Oracle`, a function to synthesise one from, or your own circuit.
        iterations: By default, the number at the first maximum of success.
        solutions: Their number, if known. Otherwise they are counted classically when needed.
        items: Search only the inputs 0 to `items` - 1.
        exact: Adjust the phases so that success is 1.
        init: Your own first stage, on the inputs or on all qubits. The others stay as they are. It
            may load data, such as a plaintext, for your own circuit to read.
        amplify: Your own amplify stage, likewise.
        function: What your own circuit should compute. It is read from a small circuit.
        kind: "phase" or "boolean", for a function or where your circuit could be either.
        num_vars: The inputs of your circuit, if its ancillas are not in an `AncillaRegister`.
        inputs: The inputs of your circuit in any order: a register, its name or qubit indices.
        output: Likewise the output of your Boolean oracle. All other qubits are ancillas.
        **options: For a function, `structural`, `ancillas`, `effort`, `method`, `cost`,
            `dont_cares` and `seed`, as for `phase_oracle`.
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
        **options: Unpack[OracleOptions],
    ) -> None:
        if exact not in (True, False):
            raise GroverkitError(f"exact must be True or False, not {shown(exact)}.")
        if exact and (init is not None or amplify is not None):
            raise GroverkitError("exact=True sets the stages itself. Leave out init= and amplify=.")
        self._exact = bool(exact)
        start = None if init is None else Start(init, "init")
        marker = as_marker(
            oracle,
            function,
            kind,
            num_vars,
            solutions=solutions,
            among=items,
            first_stage=start,
            **options,
        )
        init_stage = None if start is None else own_init(init, start, marker)
        amplify_stage = None if amplify is None else own_amplify(amplify, marker)
        kit = StageKit(
            marker,
            item_count(marker, items),
            own_init=init_stage.lowered if init_stage else None,
            own_amplify=amplify_stage.lowered if amplify_stage else None,
            written=tuple(
                stage.written if stage else None for stage in (init_stage, amplify_stage)
            ),
        )
        super().__init__(kit, solutions, iterations)

    @property
    def exact(self) -> bool:
        """Whether the phases are adjusted for success 1."""
        return self._exact

    @property
    def iterations_given(self) -> bool:
        return self.exact or super().iterations_given

    def _plan(self, iterations: int | None) -> tuple[Iterations, ...]:
        kit = self._plain_kit
        if self.exact:
            return exact_steps(kit.items, self._tally.planned, iterations)
        if iterations is None:
            iterations = default_iterations(kit, Iterations(1), self._tally)
        return (Iterations(iterations),)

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


def excluding(search: Grover, found: int) -> Grover:
    """Return a copy of a search in which the solution `found` is no longer sought.

    `find_all` calls this after each solution. The oracle stays as it is, and each iteration gets
    one more stage, which flips the sign of the excluded solutions back. So `function` is still true
    on `found`, and outcomes must be checked with `accepts`.
    """
    if search.exact or not search.accepts(found):
        raise ValueError("Only a solution that a plain search still seeks can be excluded.")
    twin, tally = copy.copy(search), search._tally
    twin._plain_kit = replace(search.kit, excluded=search.kit.excluded | {found})
    twin._tally = replace(tally, claimed=None, excluded=tally.excluded + 1)
    twin._set_iterations(search._given)
    return twin
