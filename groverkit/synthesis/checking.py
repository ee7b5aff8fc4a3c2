"""What is asked of a circuit before it becomes an oracle: is it right, and what does it reveal?

Two functions pass the first question on to `verification.check`. Circuits that are too wide for its
general checks can be proved from *evidence*: a method's record of how it built them.

- `verified` is for a candidate that was just built, and so has its evidence with it.
- `checked` is for a bare circuit, such as a user's. If it comes to that, the methods are run again,
  in the hope that one of them builds this very circuit and so supplies its evidence.

`revealed` answers the second question, for `promise.py`. It reduces a candidate to an *outline*,
the ANDs and XORs that its gates compute, from which `formulas/exposure.py` judges whether the
answers can be read off.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from qiskit import QuantumCircuit

from groverkit.logic import BooleanFunction, Marked, Problem, TruthTable
from groverkit.logic.integers import IntegerField
from groverkit.synthesis import portfolio
from groverkit.synthesis.formulas.exposure import Exposure, exposure
from groverkit.synthesis.formulas.netlists.graph import Graph
from groverkit.synthesis.formulas.outline import Outline
from groverkit.synthesis.formulas.program import Program
from groverkit.synthesis.method import Candidate, Evidence
from groverkit.synthesis.request import Request
from groverkit.synthesis.tables.esop import method as esop
from groverkit.synthesis.task import Task
from groverkit.verification.check import check
from groverkit.verification.verdict import Kind, Verification

_MINIMISED_UP_TO = 256  # cubes of an ESOP; a longer one is read as it is written


def verified(
    circuit: QuantumCircuit, function: BooleanFunction, kind: Kind, evidence: Evidence | None
) -> Verification:
    """Check a circuit that a method built, with the evidence that came with it."""
    if evidence is not None and not evidence.proves(circuit):
        return Verification(ok=False, method="proof", inputs=0, message="its proof does not hold")
    return check(circuit, function, kind, proved=lambda: evidence is not None)


def checked(circuit: QuantumCircuit, function: BooleanFunction, kind: Kind) -> Verification:
    """Check a circuit that has no evidence with it, though a method may have built it earlier."""

    def rebuilt() -> bool:
        used = circuit.num_qubits - function.num_vars - (kind == "boolean")
        return any(found.proves(circuit) for found in _evidence(function, kind, used))

    return check(circuit, function, kind, proved=rebuilt)


def revealed(request: Request, candidate: Candidate) -> Exposure:
    """Return what can be read off a candidate's circuit about the answers.

    An enumerated oracle, for which the function may be evaluated, makes no promise to hide them. It
    is not examined, and gets the empty `Exposure`.
    """
    if request.enumerated:
        return Exposure()
    function = request.function
    # Rewriting may blur a list of answers, so a formula that is one counts as shown by any circuit.
    if not function.integers and exposure(Graph.of(function.formula).outline()).shows_answers:
        return Exposure(shows_answers=True, stated=True)
    if candidate.outline:
        outline = candidate.outline()
    else:
        programs = candidate.logical() if candidate.logical else [_products(request.task)]
        outline = Outline.of(programs, function.num_vars)
    return exposure(outline, _unknown_integers(function))


def _unknown_integers(function: BooleanFunction) -> list[IntegerField]:
    """Return the integers that no condition simply gives, as one does for a clue of a Sudoku."""
    if not isinstance(function, Problem):
        return list(function.integers)
    nodes, given = function.graph.nodes, set()
    for root in (nodes[index] for index in function.graph.roots):
        # The graph writes `x == 5` as "x - 5 is zero": a sum of one integer, with the weight 1.
        if root.operator == "zero":
            tested = nodes[root.operands[0]]
            if tested.operator == "sum" and tested.numbers[1:] == (1,):
                tested = nodes[tested.operands[0]]
            if tested.operator == "integer":
                given.add(tested.numbers[0])
    return [field for index, field in enumerate(function.integers) if index not in given]


def _products(task: Task) -> Program:
    """Return the ESOP of a task as a program, for a candidate that has no program of its own.

    The methods for an ESOP start from these cubes, so they stand for what such a circuit shows.
    """
    cubes = task.cubes or ()
    shortest = esop.minimised(task, task.seed) if len(cubes) <= _MINIMISED_UP_TO else None
    variable = {wire: v for v, wire in enumerate(task.names)}
    named = (cube.renamed(variable) for cube in (cubes if shortest is None else shortest))
    return Program.of_cubes(named, len(task.names))


def _evidence(function: BooleanFunction, kind: Kind, ancillas: int) -> Iterator[Evidence]:
    """Yield the evidence of each structural circuit that the usual options build for a function.

    Those are the efforts "default" and "fast" with seed 0, both without a cap and with a cap of
    `ancillas`. Where a circuit reveals something, `promise.py` would have built it again verbatim,
    so the same is done here.
    """
    if isinstance(function, Marked | TruthTable):
        return
    proving = [method for method in portfolio.METHODS.values() if method.has_evidence]

    def built(task: Task) -> list[Candidate]:
        methods = portfolio.entrants(task, proving)
        return [candidate for method in methods for candidate in method.candidates(task)]

    for effort, cap in product(("default", "fast"), (None, ancillas)):
        request = Request(function, kind, cap, structural=True, effort=effort, method=None, seed=0)
        candidates = built(request.task)
        yield from (found.evidence for found in candidates if found.evidence)
        if any(revealed(request, found) != Exposure() for found in candidates):
            candidates = built(replace(request.task, verbatim=True))
            yield from (found.evidence for found in candidates if found.evidence)
