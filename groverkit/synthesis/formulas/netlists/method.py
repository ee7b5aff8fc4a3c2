"""The method "network": any formula as a logic network, simplified and placed on few wires.

In goes a task with a formula, as a rule an expression or a netlist. Out comes one candidate. The
formula becomes a network of ANDs and XORs. Its gates are merged into *cells*, which are short XORs
of products that take one wire each. The cells are computed, the sign is flipped, and all is undone.

The expression below has eight ANDs and ORs. Simplifying finds that its inner bracket is the
majority of c, d and e, and the whole the majority of a, b and that bracket. The inner one is
computed onto an input's own wire in 5 gates and undone later. The outer one is a sign, and takes 3:

>>> import groverkit as gk
>>> carry = gk.expression("a & b | (a | b) & (c & d | (c | d) & e)")
>>> oracle = gk.phase_oracle(carry, method="network")
>>> oracle.two_qubit_gates, oracle.ancillas
(13, 0)

| Step | Files |
|---|---|
| Rewrite the network with fewer ANDs | `graph`, `simplifying`, `windows`, `forms` |
| Merge gates into cells | `cells` |
| Give each cell a wire | `placement` |
| Compute cells again to fit a cap | `pebbling`, `recomputing`, `checkpoints` |
"""

from __future__ import annotations

from collections.abc import Iterator

from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import cost
from groverkit.logic import Cnf, Esop
from groverkit.synthesis.formulas.lowering import on_task, with_gates
from groverkit.synthesis.formulas.netlists.cells import Cells
from groverkit.synthesis.formulas.netlists.pebbling import pebbled
from groverkit.synthesis.formulas.netlists.simplifying import simplified
from groverkit.synthesis.formulas.program import Program
from groverkit.synthesis.formulas.scope import drawn_unless_esop, left_to_arithmetic
from groverkit.synthesis.method import Candidate, Method
from groverkit.synthesis.task import Task


def synthesise(task: Task) -> Iterator[Candidate]:
    """Yield the circuit of the formula's network, if it fits the task's ancillas."""
    if task.formula is None or isinstance(task.function, Cnf | Esop) or left_to_arithmetic(task):
        return  # two levels of logic have methods of their own
    found = simplified(task.formula, task)
    if found and (programs := _planned(found.cells, task)):
        drawn = drawn_unless_esop(task, programs)
        yield Candidate(on_task(programs, task), drawn, outline=found.graph.outline)


def _planned(cells: Cells, task: Task) -> list[Program]:
    """Return programs whose signs add up to the formula: none if they do not fit or cannot win."""
    plans = pebbled(cells, len(task.names), task.clean_wires.start, task.clean, task.bound)
    options = [[with_gates(program) for program in plan] for plan in plans]
    if len(options) > 1:  # rank them by their real gates, after cancelling, and then by their wires
        options.sort(
            key=lambda own: (cost(cancelled(on_task(own, task))), max(p.wires for p in own))
        )
    return options[0] if options else []


METHOD = Method("network", synthesise, evaluates=False, polished=False)
