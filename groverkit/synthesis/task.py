"""What a synthesis method is asked to do.

Between Hadamards on its output y, the Boolean oracle of f is the phase oracle of y & f(x). So every
method solves one problem: a sign flip where f is true and some control wires are all 1.

A `Task` states that problem, with the wires and the work that may be spent on it. A method that has
reduced it to a smaller one calls `Task.solve`, which has all methods try that. For the sign of
a·b·g(c, d), `task.solve(g, [c, d], controls=[a, b])` returns the gates of g under two controls, on
the wires of the first task.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from groverkit.gates.gate_list import Gates, moved
from groverkit.logic import BooleanFunction
from groverkit.logic.formula import Formula
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.constructions.products import sign_cost

EFFORTS = {"fast": 0.0, "default": 1.0, "max": 12.0}  # the `work` of each effort
_CANCELLING = 2  # gates that a part may lose where it meets the gates around it


class OutOfReach(Exception):
    """No method applies to a task."""


@dataclass(frozen=True)
class Task:
    """A sign flip to be built, where a function is true and all controls are 1.

    Wires are numbered: the variables, the controls, the dirty wires, then the clean ones. The
    function comes in one or more of the forms `table`, `cubes` and `formula`.

    Attributes:
        num_vars: The number of the function's variables.
        table: Its truth table. A task without a table is never evaluated.
        cubes: The distinct cubes of an ESOP of it.
        controls: The number of control wires.
        dirty: The number of further wires that may hold anything, and have to be given back so.
        clean: The number of further wires that start in 0, and have to end in 0.
        work: Scales every search. It is 1 at default effort, and 0 means no search. Results never
            depend on a clock.
        seed: Fixes the choices of random searches.
        solver: Runs all methods on a smaller task. It is `portfolio.cheapest`, which cannot be
            imported here because it imports the methods.
        skip: The names of methods that `solver` leaves out, so that they do not recurse for ever.
        formula: The function as AND, OR and XOR gates.
        bound: A method may give up where it cannot get below so many two-qubit gates.
        names: The wire of each variable of `formula`: a dirty wire if the variable does not matter.
        function: What `formula` came from, for methods that read its own structure.
        verbatim: Keep the computation as it is written (see `promise.py`).
    """

    num_vars: int
    table: int | None
    cubes: tuple[Cube, ...] | None
    controls: int
    dirty: int
    clean: int
    work: float
    seed: int
    solver: Callable[[Task], Gates]
    skip: frozenset[str] = frozenset()
    formula: Formula | None = None
    bound: float = math.inf
    names: tuple[int, ...] = ()
    function: BooleanFunction | None = None
    verbatim: bool = False

    @property
    def size(self) -> int:
        """The number of wires that the sign depends on."""
        return self.num_vars + self.controls

    @property
    def control_wires(self) -> range:
        """The wires that must all be 1."""
        return range(self.num_vars, self.size)

    @property
    def clean_wires(self) -> range:
        """Wires in |0>."""
        return range(self.size + self.dirty, self.size + self.dirty + self.clean)

    @property
    def signs(self) -> int:
        """The table over the variables and the controls: `table` in its last rows, and else 0."""
        assert self.table is not None
        return self.table << ((1 << self.size) - (1 << self.num_vars))

    @property
    def least_likely(self) -> int:
        """A cost that no method is known to beat, given the function's longest product.

        A chain of alternating ANDs and ORs takes 5 gates for each variable, and one product 6.
        """
        assert self.table is not None
        degree = tables.degree(self.table, self.num_vars) + self.controls
        return sign_cost(degree, 1) - max(degree - 3, 0)

    @property
    def settled(self) -> bool:
        """Whether a circuit is known and the function has at most two solutions.

        It is then one product of parities, which the affine method builds as well as any search
        does. Leaving the searches out spares a first small problem the wait for their compilation.
        """
        return self.bound < math.inf and self.table is not None and self.table.bit_count() <= 2

    def scaled(self, amount: float) -> int:
        """Return the size of a search that is `amount` at default effort."""
        return max(1, round(amount * self.work))

    def tries(self, count: float) -> int:
        """Return how many searches to make, of `count` at default effort. They share the work."""
        return max(1, round(count * math.sqrt(self.work)))

    def solve(
        self,
        table: int | None,
        wires: Sequence[int],
        *,
        cubes: Sequence[Cube] | None = None,
        controls: Sequence[int] | None = None,
        taken: Sequence[int] = (),
        share: float = 1.0,
        skip: Sequence[str] = (),
        spent: float = -math.inf,
    ) -> Gates:
        """Return the best circuit of any method for another sign flip, on this task's wires.

        `part` explains the first five arguments. The methods get `share` of this task's work, and
        those named in `skip` are left out. If the caller's own gates around the result are known
        to cost `spent`, methods that cannot bring the sum below `bound` give up early.
        """
        task, names = self.part(table, wires, cubes, controls, taken)
        task = replace(task, work=self.work * share, skip=self.skip | set(skip))
        task = replace(task, bound=self.bound - spent + _CANCELLING)
        return moved(self.solver(task), names)

    def part(
        self,
        table: int | None,
        wires: Sequence[int],
        cubes: Sequence[Cube] | None = None,
        controls: Sequence[int] | None = None,
        taken: Sequence[int] = (),
    ) -> tuple[Task, list[int]]:
        """Return a task for another function, and for each of its wires the wire of this task.

        The function is given as a `table`, as `cubes` or as both, and its variable i is on
        `wires[i]`. A table alone loses the variables that do not matter. `controls` are the new
        control wires, by default those of this task. `taken` lists the clean wires that the caller
        has written to. Every wire that is left over becomes a dirty wire of the new task.
        """
        controls = self.control_wires if controls is None else controls
        if table is not None and cubes is None:
            table, used = tables.on_support(table, len(wires))
            wires = [wires[i] for i in used]
        clean = [wire for wire in self.clean_wires if wire not in taken]
        busy = {*wires, *controls, *clean}
        dirty = [wire for wire in range(self.clean_wires.stop) if wire not in busy]
        task = replace(
            self,
            num_vars=len(wires),
            table=table,
            cubes=None if cubes is None else tuple(cubes),
            controls=len(controls),
            dirty=len(dirty),
            clean=len(clean),
            formula=None,
            function=None,
            bound=math.inf,
            names=(),
        )
        return task, [*wires, *controls, *dirty, *clean]
