"""The method "arithmetic": sums, products, comparisons and counts, by adders and rotation sums.

In goes a task whose function is a problem over integers, or an expression that counts. Out comes
one candidate, with the evidence from which it is proved. There are three steps.

1. `translated` turns the graph of integer terms into a `Statement`. That *defines* new bits by sums
   and ANDs of earlier ones, and lists the bits that are *required* to be 1.
2. `planned` turns the statement into *blocks*, each of which computes conditions, flips the sign
   and undoes its work. If ancillas are short, some blocks store their result on a wire, a *flag*.
3. A `Derivation` keeps both, to prove the final circuit, to draw it and to outline its logic.

Take a < b for two integers of two bits. The statement has one definition: the sign of the sum
a0 + 2 a1 - b0 - 2 b1. Its adders are two majorities, the borrows of the two columns. The first is
computed and undone, and the second is only a sign:

>>> import groverkit as gk
>>> problem = gk.problem("a, b in 0..3; a < b")
>>> [(own.kind, len(own.terms)) for own in translated(problem.graph).definitions.values()]
[('sign', 4)]
>>> gk.phase_oracle(problem, method="arithmetic").two_qubit_gates
9
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.gates.gate_list import conjugated, h, moved
from groverkit.logic.arithmetic_forms import arithmetic_of
from groverkit.logic.term_graph import TermGraph
from groverkit.synthesis.formulas.arithmetic import textbook
from groverkit.synthesis.formulas.arithmetic.blocks import Job
from groverkit.synthesis.formulas.arithmetic.parities import signal
from groverkit.synthesis.formulas.arithmetic.planning import NestedBlock, planned
from groverkit.synthesis.formulas.arithmetic.proof import fusing, whole
from groverkit.synthesis.formulas.arithmetic.proof.local import Unproved, require
from groverkit.synthesis.formulas.arithmetic.proof.terms import is_translation
from groverkit.synthesis.formulas.arithmetic.statement import Statement
from groverkit.synthesis.formulas.arithmetic.translation import Style, translated
from groverkit.synthesis.formulas.outline import Outline
from groverkit.synthesis.formulas.program import Program
from groverkit.synthesis.method import Candidate, Method
from groverkit.synthesis.task import Task

_ESOP_UP_TO = 8  # a problem of up to this many variables is drawn from its truth table, as an ESOP
_LONGEST_TABLE = 1024  # entries of a lookup; the parities of a longer one take too long to schedule
_SUMMED_UP_TO = 16  # under a tight cap, lookups this short are also tried as sums of products


def synthesise(task: Task) -> Iterator[Candidate]:
    """Yield the circuits of a problem or of an expression that counts, if the ancillas suffice.

    A problem that calls a netlist, or that has a very long table, is left to the other methods.
    """
    graph = arithmetic_of(task.function)
    if graph is None or any(node.operator == "call" for node in graph.nodes):
        return
    longest = max((len(n.numbers) for n in graph.nodes if n.operator == "lookup"), default=0)
    if longest > _LONGEST_TABLE or _cannot_beat_a_list(task, graph):
        return
    as_esop = task.table is not None and len(task.names) <= _ESOP_UP_TO
    for summed in (False, True) if 0 < longest <= _SUMMED_UP_TO else (False,):
        style = Style(verbatim=task.verbatim, summed_tables=summed)
        if found := _derivation(task, graph, style):
            yield Candidate(
                found.plan.gates(), None if as_esop else found.drawn, found, found.outline
            )
            if not found.plan.flags:  # nothing is computed twice, so ancillas are not short
                return


class Derivation(NamedTuple):
    """How a task's circuit came about: its terms became a statement, and that became blocks."""

    task: Task
    graph: TermGraph
    statement: Statement
    plan: NestedBlock

    def proves(self, circuit: QuantumCircuit) -> bool:
        """Say whether a circuit is proved to be the task's oracle, by being this plan's own."""
        task, graph, statement, plan = self
        gates, n = plan.gates(), len(task.names)
        first = task.clean_wires.start
        # The circuit's qubits are the inputs, the controls, and the ancillas that the gates touch.
        ancillas = sorted({w for gate in gates for w in (gate.target, gate.control) if w >= first})
        qubits = {
            wire: qubit for qubit, wire in enumerate([*task.names, *task.control_wires, *ancillas])
        }
        # Each wire in use holds the AND of a set of bits. A control is no signal of the statement,
        # so it gets a negative number.
        holding = {wire: frozenset({signal(k)}) for k, wire in enumerate(task.names, 1)}
        outputs = {wire: frozenset({signal(-1 - wire)}) for wire in task.control_wires}
        try:
            require(is_translation(statement, graph), "the statement is the function")
            tested = whole.conjunction(plan, statement, holding | outputs, set(task.clean_wires))
            wanted = frozenset(statement.required).union(*outputs.values())
            require(tested == wanted, "all is tested")
            placed = moved(gates, [qubits.get(wire, -1) for wire in range(max(qubits) + 1)])
            # A Boolean oracle has one control, its output. Hadamards turn its sign into a bit flip.
            fusing.check_same(circuit, conjugated([h(n)] * task.controls, placed))
        except Unproved:
            return False
        return True

    def drawn(self) -> list[Program]:
        """Return the program to show to users, in textbook adders."""
        return [textbook.drawn(self.statement, self.task.controls)]

    def outline(self) -> Outline:
        """Return the logic of the plan, from which `exposure.py` judges what it gives away."""
        outline = Outline(len(self.task.names))
        inputs = {wire: signal(k) for k, wire in enumerate(self.task.names, 1)}
        outline.sign = self.plan.outlined(outline, inputs)
        return outline


def _cannot_beat_a_list(task: Task, graph: TermGraph) -> bool:
    """Say whether an oracle that simply lists the solutions would be cheaper than this method.

    That can only be told if the task has a truth table or cubes. Each term of a sum takes at least
    one gate, while a listed solution on n wires takes under 2n², even with no ancilla. The answer
    is also True if the terms alone exceed `task.bound`.
    """
    if task.table is None and task.cubes is None:
        return False
    solutions = len(task.cubes or ()) if task.table is None else task.table.bit_count()
    statement = translated(graph, Style())
    terms = sum(len(own.terms) for own in statement.cone(statement.required, ()))
    return terms > min(task.bound, 2 * solutions * task.size**2)


def _derivation(task: Task, graph: TermGraph, style: Style) -> Derivation | None:
    """Translate and plan a task, or return None if no plan fits on its clean wires.

    The first try adds up a long sum once for all conditions that use it. That holds the sum's bits
    on ancillas, so if it does not fit, a second try shares no sums.
    """
    wires = task.names, tuple(task.control_wires), tuple(task.clean_wires)
    for sharing in (True, False):
        statement = translated(graph, style._replace(sharing=sharing))
        if not sharing and statement.definitions == translated(graph, style).definitions:
            break  # nothing was shared, so the second try would be the same
        job = Job(tuple(statement.required), (), *wires)
        if found := planned(statement, job, task.work, task.seed):
            return Derivation(task, graph, statement, found)
    return None


# The proof follows the gates one by one, so they must stay as they are built.
METHOD = Method(
    "arithmetic", synthesise, evaluates=False, as_built=True, polished=False, has_evidence=True
)
