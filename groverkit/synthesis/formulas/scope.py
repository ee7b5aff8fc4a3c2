"""Two decisions that the synthesis methods "clauses" and "network" share.

Both can build any formula, but they are not always the best at it. `left_to_arithmetic` tells them
to skip a task that the method "arithmetic" has solved and suits better. `drawn_unless_esop` decides
whether their programs become the oracle's *logical* circuit, which is the readable version that is
shown to users.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from groverkit.logic.arithmetic_forms import arithmetic_of
from groverkit.logic.problem import Problem
from groverkit.synthesis.formulas.program import Program
from groverkit.synthesis.task import Task

# An expression that counts, such as "at most 3 of these", can be built by adders. The two methods
# still try it if its formula has at most this many nodes.
_RIVAL_UP_TO = 400


def left_to_arithmetic(task: Task) -> bool:
    """Say whether there is a circuit already, for an integer problem or a large count.

    The method "arithmetic" suits such a task better, so the caller does not try. A finite
    `task.bound` means that an earlier method has found a circuit.
    """
    large = task.formula is not None and len(task.formula.nodes) > _RIVAL_UP_TO
    if task.bound == math.inf or not (large or isinstance(task.function, Problem)):
        return False
    return arithmetic_of(task.function) is not None


def drawn_unless_esop(
    task: Task, programs: Sequence[Program]
) -> Callable[[], Sequence[Program]] | None:
    """Return the `logical` field of a candidate: a function that gives the programs to draw.

    Return None if the task has a truth table or cubes. The oracle is then drawn as an XOR of cubes,
    an ESOP.
    """
    return (lambda: programs) if task.table is None and task.cubes is None else None
