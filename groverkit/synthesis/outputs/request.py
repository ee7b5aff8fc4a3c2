"""What a method for several outputs is asked to do.

Between Hadamards on the outputs b, |x, b> -> |x, b ^ f(x)> is the sign (-1)^(b·f(x)). So every
method builds that sign. Wires are numbered: the inputs, the outputs, then clean ones.

Here b·f(x) is b0·f0(x) ⊕ b1·f1(x) ⊕ …. `build.py` makes a `MultiRequest` and hands it to each
method. Two helpers serve the methods: `engine` gives access to the synthesis of a single output,
and `recoded` replaces outputs by cheaper XORs of them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from groverkit.formats.integer_tables import MAX_INDEX_BITS
from groverkit.gates.gate_list import Gates, cx
from groverkit.logic import MultiOutput
from groverkit.synthesis import portfolio
from groverkit.synthesis.task import EFFORTS, Task

_STEPS_PER_OUTPUT = 4  # the most CX gates that `recoded` adds, for each output
# By inputs: how many outputs get a whole search each, in under 15 seconds on two cores.
_FULL_OUTPUTS = {4: 16, 5: 8, 6: 4, 7: 3, 8: 2}
_SHARED_WORK = 0.6  # with more outputs than that, all together get this part of those searches


@dataclass(frozen=True)
class MultiRequest:
    """A function and the user's options. A method may give up where it cannot get below `bound`.

    `bound` is the fewest two-qubit gates found so far. `ancillas` caps the clean wires, unless it
    is None, and `effort` is "fast", "default" or "max".
    """

    function: MultiOutput
    ancillas: int | None
    effort: str
    seed: int
    bound: float = math.inf

    @property
    def num_vars(self) -> int:
        """The number of inputs."""
        return self.function.num_vars

    @property
    def output_wires(self) -> range:
        """The wires of b."""
        return range(self.num_vars, self.num_vars + len(self.function.outputs))

    @property
    def saves_time(self) -> bool:
        """Whether a whole search for each output, in each method, would be too long a wait."""
        return self.effort == "default" and self.num_vars in _FULL_OUTPUTS

    @property
    def share(self) -> float:
        """The part of a single oracle's work that each output gets. Many outputs divide it."""
        count = len(self.function.outputs)
        full = _FULL_OUTPUTS[self.num_vars] if self.saves_time else count
        return _SHARED_WORK * full / count if count > full else 1

    @property
    def tables(self) -> list[int]:
        """The truth table of each output; none if there are too many inputs."""
        narrow = self.num_vars <= MAX_INDEX_BITS
        return [output.table() for output in self.function.outputs] if narrow else []

    @property
    def task(self) -> Task:
        """A task on all input and output wires, whose `solve` runs the single-output methods."""
        wires = self.output_wires.stop
        return engine(
            wires, wires if self.ancillas is None else self.ancillas, self.effort, self.seed
        )


def engine(wires: int, clean: int, effort: str, seed: int) -> Task:
    """Return a task whose `solve` builds a sign on some of the wires, and borrows the others.

    The task has no function of its own. It only carries the options, `wires` wires in use, and up
    to `clean` clean ones after them.
    """
    return Task(
        num_vars=wires,
        table=None,
        cubes=None,
        controls=0,
        dirty=0,
        clean=min(clean, wires),
        work=EFFORTS[effort],
        seed=seed,
        solver=portfolio.cheapest,
    )


def recoded(
    columns: Sequence[int], wires: Sequence[int], price: Callable[[int], int]
) -> tuple[list[int], Gates]:
    """Return cheaper XOR combinations of the outputs, and the CX gates to put around their signs.

    `columns` has an integer for each output, such as its truth table, and `wires` has its wire.
    `price` estimates the two-qubit gates of a column.

    After a CX has done b_i ^= b_j, the sum b·f stays the same if output j takes f_j ^ f_i in place
    of f_j. The step that saves most is taken, for as long as one saves more than it costs.
    """
    columns, gates, price = list(columns), Gates(), cache(price)
    pairs = [(i, j) for i in range(len(columns)) for j in range(len(columns)) if i != j]
    for _ in range(_STEPS_PER_OUTPUT * len(columns) if pairs else 0):
        change, i, j = min(
            (price(columns[j] ^ columns[i]) - price(columns[j]), i, j) for i, j in pairs
        )
        if change + 2 >= 0:  # the CX and its undoing cost 2
            break
        columns[j] ^= columns[i]
        gates.append(cx(wires[j], wires[i]))
    return columns, gates
