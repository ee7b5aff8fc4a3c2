"""Search that never overshoots.

Grover's search needs the number of solutions, since too many iterations turn the state past them. A
fixed-point search needs only a lower bound. Each of its iterations has phase angles of its own in
place of π, chosen so that the chance of failure is δ² times the square of a Chebyshev polynomial.
Here δ² = 1 - `success` is the failure allowed.

With k iterations, let L = 2k + 1. The polynomial stays within ±1, and so the guarantee holds,
whenever the share of the items that are solutions is at least tanh²(arcosh(1/δ) / L).
`_least_iterations` solves that for k, and `_plan` gives the angles. The base class builds the
circuit. It marks by an angle with two queries: compute f(x), turn its phase, and uncompute.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from groverkit.logic import BooleanFunction
from groverkit.search import plane
from groverkit.search.base import Search
from groverkit.search.marker import OracleOptions, Problem, as_marker
from groverkit.search.plane import Iterations
from groverkit.search.stages import StageKit, item_count
from groverkit.search.wording import percent
from groverkit.support.checks import real_number, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.words import amount

if TYPE_CHECKING:
    from typing_extensions import Unpack

MAX_ITERATIONS = 20_000  # each has angles of its own


class FixedPoint(Search):
    """A search with at least `success` for any number of solutions from `min_solutions` up.

    Yoder, Low and Chuang, "Fixed-point quantum search with an optimal number of queries"
    (arXiv:1409.3305). More iterations never void the guarantee.

    Args:
        oracle: An `Oracle`, a function to synthesise one from, or your own circuit.
        iterations: By default, the fewest that give the guarantee.
        min_solutions: The fewest solutions that the problem may have.
        success: The probability that is guaranteed.
        solutions: Their number, if known. It only serves to predict success.
        items: Search only the inputs 0 to `items` - 1.
        function: What your own circuit should compute. It is read from a small circuit.
        kind: "phase" or "boolean", for a function or where your circuit could be either.
        num_vars: The inputs of your circuit, if its ancillas are not in an `AncillaRegister`.
        **options: For a function, `structural`, `ancillas`, `effort`, `method`, `cost`,
            `dont_cares` and `seed`, as for `phase_oracle`. For your own circuit, `inputs` and
            `output` name its qubits.
    """

    title = "Fixed-point search"

    def __init__(
        self,
        oracle: Problem,
        iterations: int | None = None,
        *,
        min_solutions: int = 1,
        success: float = 0.99,
        solutions: int | None = None,
        items: int | None = None,
        function: BooleanFunction | None = None,
        kind: str | None = None,
        num_vars: int | None = None,
        **options: Unpack[OracleOptions],
    ) -> None:
        self._success = real_number("success", success, 0, 1)
        if self._success == 1:
            raise GroverkitError(
                "success must be below 1. Certainty needs the exact count: use "
                "gk.Grover(oracle, exact=True)."
            )
        marker = as_marker(
            oracle,
            function,
            kind or _kind_to_build(oracle),
            num_vars,
            solutions=solutions,
            among=items,
            **options,
        )
        kit = StageKit(marker, item_count(marker, items))
        self._min_solutions = whole_number("min_solutions", min_solutions, 1, kit.items)
        super().__init__(kit, solutions, iterations)

    @property
    def iterations_given(self) -> bool:
        return True

    @property
    def _arcosh_inverse_delta(self) -> float:
        """arcosh(1/δ), where δ² = 1 - success is the failure allowed."""
        return math.atanh(math.sqrt(self._success))

    def _least_iterations(self) -> int:
        """Return the fewest iterations that give the guarantee for `min_solutions`."""
        share, mp = Fraction(self._min_solutions, self._plain_kit.items), plane.arithmetic()
        if share >= self._success:
            return 0
        rate = mp.atanh(mp.sqrt(mp.mpf(share.numerator) / share.denominator))
        return int(mp.ceil((self._arcosh_inverse_delta / rate - 1) / 2))

    def _plan(self, iterations: int | None) -> tuple[Iterations, ...]:
        """Return one step for each iteration, with the angles of Yoder, Low and Chuang.

        Diffusion j has the angle -2 arccot(tan(2πj / L) w), where w² is the least share of
        solutions that the guarantee covers. The oracles have the same angles in reverse order.
        """
        count = self._least_iterations() if iterations is None else iterations
        if count > MAX_ITERATIONS:
            raise GroverkitError(
                f"This fixed-point search has {amount(count)} iterations, and the limit is "
                f"{MAX_ITERATIONS:,}. Raise min_solutions, lower success, or use gk.find."
            )
        length = 2 * count + 1  # L
        width = math.tanh(self._arcosh_inverse_delta / length)  # w
        angles = [
            -2 * math.atan2(1, math.tan(2 * math.pi * j / length) * width)
            for j in range(1, count + 1)
        ]
        return tuple(Iterations(1, mark, turn) for mark, turn in zip(reversed(angles), angles))

    def _planned_with_count(self) -> bool:
        return False

    def _own_notes(self) -> tuple[str, ...]:
        least, needed = self._min_solutions, self._least_iterations()
        promise = f"at least {percent(self._success)} for {least:,} or more solutions"
        if self.iterations < needed:
            return (
                f"Success of {promise} needs {amount(needed)} iterations, so it is not assured.",
            )
        if self._countable and self.solutions < least:
            return (f"Success would be {promise}, but there are fewer.",)
        return (f"Without noise, success is {promise}.",)


def _kind_to_build(oracle: Problem) -> str | None:
    """Ask for a Boolean oracle if one is yet to be built: marking by an angle needs f(x)."""
    return "boolean" if isinstance(oracle, BooleanFunction) else None
