"""Amplitude amplification: Grover's search with any starting state and any phase angles.

The user's circuit A prepares the start, and each iteration reflects about that state in place of
the uniform superposition. This file only checks the arguments and passes them on:

1. `as_marker` turns the oracle, function or circuit into the oracle's circuit.
2. `preparation_seats` picks the qubits of A that the search needs, and their order: the oracle's
   inputs first, then A's own work qubits. `part_on` moves A's gates into that order.
3. A `StageKit` builds the stages, and `_plan` chooses the number of iterations.

The base class `Search` builds the circuit and predicts its outcome.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from qiskit import QuantumCircuit

from groverkit.logic import BooleanFunction
from groverkit.search.base import Search
from groverkit.search.marker import OracleOptions, Problem, as_marker
from groverkit.search.own_circuits.own_stages import Seats, preparation_seats
from groverkit.search.own_circuits.start import Start, part_on
from groverkit.search.plane import Iterations
from groverkit.search.scan import default_iterations
from groverkit.search.stages import StageKit, item_count
from groverkit.support.checks import real_number, shown, whole_number
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from typing_extensions import Unpack

_NO_SUCCESS = 1e-24  # a simulated probability below this is 0


class Amplification(Search):
    """Repeats -A S₀(diffusion_angle) A⁻¹ S_f(oracle_angle) on the state A|0…0>.

    Brassard, Høyer, Mosca and Tapp, "Quantum amplitude amplification and estimation"
    (quant-ph/0005055), section 2.

    Args:
        oracle: An `Oracle`, a function to synthesise one from, or your own circuit.
        iterations: By default, the number at the first maximum of success.
        prepare: The circuit A, by default the even sum of the items. Its first qubits are the
            oracle's inputs; any more are work qubits, placed after the oracle's. Written on the
            qubits of your own oracle, it may load data, such as a plaintext, for that to read.
        oracle_angle: S_f multiplies the solutions by exp(i oracle_angle). Any angle but π takes two
            queries.
        diffusion_angle: S₀ multiplies |0…0> by exp(i diffusion_angle).
        diffuse: The qubits of A that S₀ acts on, by default all.
        solutions: Their number, if known. Otherwise they are counted classically when needed.
        items: Search only the inputs 0 to `items` - 1.
        function: What your own circuit should compute. It is read from a small circuit.
        kind: "phase" or "boolean", for a function or where your circuit could be either.
        num_vars: The inputs of your circuit, if its ancillas are not in an `AncillaRegister`.
        **options: For a function, `structural`, `ancillas`, `effort`, `method`, `cost`,
            `dont_cares` and `seed`, as for `phase_oracle`. For your own circuit, `inputs` and
            `output` name its qubits.
    """

    title = "Amplitude amplification"

    def __init__(
        self,
        oracle: Problem,
        iterations: int | None = None,
        *,
        prepare: QuantumCircuit | None = None,
        oracle_angle: float = math.pi,
        diffusion_angle: float = math.pi,
        diffuse: Iterable[int] | None = None,
        solutions: int | None = None,
        items: int | None = None,
        function: BooleanFunction | None = None,
        kind: str | None = None,
        num_vars: int | None = None,
        **options: Unpack[OracleOptions],
    ) -> None:
        self._step = Iterations(
            1, _angle("oracle_angle", oracle_angle), _angle("diffusion_angle", diffusion_angle)
        )
        if prepare is not None and items is not None:
            raise GroverkitError("prepare= decides which items are searched. Leave out items=.")
        start = None if prepare is None else Start(prepare, "prepare")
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
        if start is None:
            width, seats = marker.num_vars, Seats(range(marker.num_vars))
        else:
            width, seats = start.stage.num_qubits, preparation_seats(start, marker)
            prepare = part_on(start.stage, seats)
        kit = StageKit(
            marker, item_count(marker, items), prepare, _diffused_qubits(diffuse, width, seats)
        )
        super().__init__(kit, solutions, iterations)

    def _plan(self, iterations: int | None) -> tuple[Iterations, ...]:
        if iterations is None:
            iterations = default_iterations(self._plain_kit, self._step, self._tally)
        return (self._step._replace(repeat=iterations),)

    def _own_notes(self) -> tuple[str, ...]:
        if self._kit.prepare is not None and self.solutions and self.ideal_success < _NO_SUCCESS:
            return ("No solution has any amplitude. Check that the prepared state holds one.",)
        return ()


def _angle(name: str, value: float) -> float:
    """Return an angle in radians, with -π as π: the plain oracle serves both."""
    angle = real_number(f"{name} (in radians)", value, -2 * math.pi, 2 * math.pi)
    return math.pi if abs(abs(angle) - math.pi) < 1e-12 else angle


def _diffused_qubits(
    diffuse: Iterable[int] | None, width: int, seats: Seats
) -> tuple[int, ...] | None:
    """Check the user's `diffuse`, and renumber its qubits for the reordered preparation.

    The user's circuit has `width` qubits, and qubit i of the reordered one was `seats[i]` there.
    The result is None if all qubits are diffused.
    """
    if diffuse is None:
        return None
    listed = list(diffuse) if isinstance(diffuse, Iterable) else []
    qubits = {whole_number("A qubit in diffuse", qubit, 0, width - 1) for qubit in listed}
    places = tuple(place for place, qubit in enumerate(seats) if qubit in qubits)
    if not places or len(qubits) < len(listed):
        raise GroverkitError(
            f"diffuse must list one or more different qubits, such as [0, 1], not {shown(diffuse)}."
        )
    return places if len(places) < len(seats) else None
