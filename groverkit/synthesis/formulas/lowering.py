"""From a reversible program to a list of gates, with few two-qubit gates.

The methods "clauses" and "network" end by calling `on_task`. A `Program` has steps, each of which
XORs some products of wires onto a target wire, and `signs`, the products that then flip the sign.
In a product, the literal k is wire k - 1 and -k is its negation.

1. `with_gates` finds gates for each step that has none yet, by `selectors.py`.
2. `lowered` writes those gates, then a multi-controlled Z for each product of `signs`, and then the
   first gates undone.
3. `on_task` moves the result from the program's numbering of wires to the task's.

The steps are undone after the sign flip, so each may leave phases. That is why the AND of two wires
takes 3 CX gates here, where an exact Toffoli gate takes 6. With one CZ in the middle, this program
for a AND b AND c takes 3 + 1 + 3:

>>> from groverkit.gates.gate_list import cost
>>> cost(lowered(Program((Step(3, ((1, 2),)),), signs=((3, 4),), wires=4), [], [3]))
7
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import Gates, conjugated, moved, x
from groverkit.synthesis.constructions import products
from groverkit.synthesis.formulas import selectors
from groverkit.synthesis.formulas.program import Program, Step, undone
from groverkit.synthesis.formulas.selected_products import Term
from groverkit.synthesis.task import Task


def with_gates(program: Program) -> Program:
    """Return a program in which every step has its gates. A step may be split to get them."""
    return replace(program, steps=tuple(part for step in program.steps for part in _parts(step)))


def _parts(step: Step) -> list[Step]:
    """Return steps with gates that together do what one step does."""
    if step.gates is not None:
        return [step]
    parts = selectors.steps(tuple(map(Term, step.products)), step.target)
    return undone(parts) if step.undoing else parts


def lowered(program: Program, controls: Sequence[int], clean: Sequence[int]) -> Gates:
    """Return the gates of a program, which flip the sign only where all `controls` wires are 1.

    `clean` lists the ancillas. One that the program leaves unused may shorten the sign flip.
    """
    spare = [w for w in clean if w >= program.wires][:1]
    middle: Gates = []
    for product in program.signs:
        wires = [*(abs(lit) - 1 for lit in product), *controls]
        # The multi-controlled Z may borrow other wires. As many as it has controls are enough.
        dirty = [w for w in range(min(program.wires, 2 * len(wires))) if w not in wires]
        negations = [x(-lit - 1) for lit in product if lit < 0]
        middle += conjugated(negations, products.controlled_phase(wires, 1, spare, dirty))
    compute = cancelled(gate for step in with_gates(program).steps for gate in step.gates or ())
    return conjugated(compute, middle) if middle else []


def on_task(programs: Iterable[Program], task: Task) -> Gates:
    """Return the gates of programs over the task's formula, on the task's own wires.

    A program numbers its wires from 0: the variables, then the controls, then the ancillas.
    `task.names` has the task's wire for each variable.
    """
    wires = [*task.names, *task.control_wires, *task.clean_wires]
    controls = range(len(task.names), task.clean_wires.start)
    return moved(
        (g for program in programs for g in lowered(program, controls, task.clean_wires)), wires
    )
