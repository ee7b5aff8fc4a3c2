"""A user's request for an oracle, checked, and the `Task` that the methods get for it.

1. `Request.checked` validates the arguments of `phase_oracle` and its relatives.
2. `_forms` works out the function's truth table and its cubes (an ESOP), where those are allowed
   and within reach. A structural request allows no evaluation, so it has only what was written.
3. `task` holds those forms and the formula. Its wires are in an order of its own: the variables
   that matter, a Boolean oracle's output, the variables that do not matter, and the ancillas.
   Methods may borrow the variables that do not matter as dirty wires.
4. `circuit` takes a method's gates back from that order to the oracle's qubits.

For a Boolean oracle of f(a, b, c) = a AND c, the wires 0 to 3 are a, c, the output and b.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, cast, get_args

from qiskit import QuantumCircuit

from groverkit.formats.limits import MAX_ORACLE_VARS, within
from groverkit.formats.python_objects import as_function
from groverkit.gates.emit import emitted
from groverkit.gates.gate_list import Gates, conjugated, h, moved
from groverkit.logic import BooleanFunction, Esop, Marked, TruthTable, solver
from groverkit.support.checks import one_of, shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.synthesis import portfolio
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube, from_literals, minterms
from groverkit.synthesis.formulas.rounds.claims import refuse_huge_netlist
from groverkit.synthesis.formulas.toffolis import method as toffolis
from groverkit.synthesis.method import Method
from groverkit.synthesis.oracle import CostModel
from groverkit.synthesis.tables import minimal
from groverkit.synthesis.tables.parity import method as parity
from groverkit.synthesis.task import EFFORTS, Task
from groverkit.verification.verdict import Kind

MAX_DENSE_VARS = parity.MAX_VARS  # up to so many variables, any truth table can be built
MAX_LISTED = 1 << 15  # solutions of a wide function that are handled one by one
_TABLE_UP_TO = 22  # variables of a function that is evaluated on every input
_ESOP_TABLE_UP_TO = 16  # the same for an ESOP, whose own cubes serve nearly as well
_SOLUTIONS = 128  # the most that a SAT solver is asked to list, for a formula too wide to evaluate
_CONFLICTS = 20_000  # the work that the solver may spend on them


class _Forms(NamedTuple):
    """The function as a table and as an ESOP, where those are at hand.

    `enumerated` says that the function was evaluated or solved for them, or that this was tried.
    """

    table: int | None
    cubes: list[Cube] | None
    enumerated: bool


@dataclass(frozen=True)
class Request:
    """The arguments of `phase_oracle` and `boolean_oracle`.

    `ancillas` is the cap, or None for no cap, and `method` is None for the best of all. `verbatim`
    is not set by users. `promise.py` sets it to forbid simplifications that would reveal the
    answers.
    """

    function: BooleanFunction
    kind: Kind
    ancillas: int | None
    structural: bool
    effort: str
    method: str | None
    seed: int
    cost: CostModel = "two-qubit"
    verbatim: bool = False  # keep the computation as it is written: see `promise.py`

    @classmethod
    def checked(
        cls,
        function: object,
        kind: str,
        ancillas: int | None,
        structural: bool,
        effort: str,
        method: str | None,
        seed: int,
        cost: str = "two-qubit",
    ) -> Request:
        """Return the request, or raise on the first argument that is wrong."""
        f = as_function(function)
        advice = "Each takes a qubit, used or not, so declare only those that you need."
        within(f.num_vars, MAX_ORACLE_VARS, "variables for an oracle", advice)
        if structural not in (True, False):
            raise GroverkitError(f"structural must be True or False, not {shown(structural)}.")
        if structural and isinstance(f, Marked | TruthTable):
            raise GroverkitError(
                "A structural oracle is built from a formula, but a truth table or a list of "
                "marked states already holds the answers. Give a CNF, an ESOP or an expression, or "
                "leave out structural."
            )
        model = cast(CostModel, one_of("cost", cost, get_args(CostModel)))
        if method is not None and model == "toffoli":
            one_of("method for cost='toffoli'", method, toffolis.METHODS)
        elif method is not None:
            one_of("method", method, [*portfolio.METHODS, *portfolio.OPTIONAL])
        if model == "two-qubit" and method is None and (structural or f.num_vars > _TABLE_UP_TO):
            refuse_huge_netlist(f)
        return cls(
            f,
            cast(Kind, one_of("kind", kind, ("phase", "boolean"))),
            None if ancillas is None else whole_number("ancillas", ancillas),
            bool(structural),
            one_of("effort", effort, EFFORTS),
            method,
            whole_number("seed", seed),
            model,
        )

    @property
    def outputs(self) -> int:
        """The number of output qubits."""
        return int(self.kind == "boolean")

    @property
    def methods(self) -> list[Method[Task]]:
        """The methods that are to run."""
        return portfolio.chosen(self.method)

    @property
    def methods_evaluate(self) -> bool:
        """Whether any of them has a use for the function's values."""
        if self.cost == "toffoli":
            return self.method is None or toffolis.METHODS[self.method].evaluates
        return any(method.evaluates for method in self.methods)

    @property
    def enumerated(self) -> bool:
        """Whether the methods may build on evaluating or solving the function."""
        if self.cost == "toffoli":
            allowed = self.methods_evaluate and not self.structural
            return allowed and toffolis.has_values(self.function)
        return self._forms.enumerated

    @cached_property
    def task(self) -> Task:
        """The task over the variables that matter. The others are its dirty wires."""
        task = self._uncapped
        clean = task.clean if self.ancillas is None else min(self.ancillas, task.clean)
        # On so few wires, no search beats the stored minimal circuits. Setting the work to 0 then
        # spares a first small oracle the wait for Numba. The stored circuits use no spare wire, so
        # if there is one, we rely on them only for one wire fewer.
        most = minimal.WIRES - 1 if clean or task.dirty else minimal.WIRES
        stored = task.table is not None and not self.method and task.size <= most
        return replace(task, clean=clean, work=0 if stored else task.work)

    def capped(self, ancillas: int) -> Request:
        """Return the request under another cap, without evaluating the function again."""
        other = replace(self, ancillas=ancillas)
        # Fill the cached properties of the copy, neither of which depends on the cap.
        vars(other).update(_forms=self._forms, _uncapped=self._uncapped)
        return other

    @cached_property
    def _uncapped(self) -> Task:
        """The task with an ancilla for each variable and each operand, which no method exceeds."""
        f = self.function
        table, cubes, _ = self._forms
        used = list(range(f.num_vars))
        if table is not None:
            table, used = tables.on_support(table, f.num_vars)
        elif cubes is not None and isinstance(f, Esop):
            used = sorted({wire for cube in cubes for wire in cube.wires})
        idle = sorted({*range(f.num_vars)} - {*used})
        # The wire of each variable. The output's wire lies between the used and the idle ones.
        names = {v: i for i, v in enumerate(used)} | {
            v: len(used) + self.outputs + i for i, v in enumerate(idle)
        }
        if cubes is not None:
            cubes = _restricted(cubes, idle, names)
        formula = None if isinstance(f, Marked | TruthTable) else f.formula
        extra = 1 + sum(len(node.operands) for node in formula.nodes) if formula else 0
        return Task(
            num_vars=len(used),
            table=table,
            cubes=None if cubes is None else tuple(cubes),
            controls=self.outputs,
            dirty=len(idle),
            clean=f.num_vars + extra,
            work=EFFORTS[self.effort],
            seed=self.seed,
            verbatim=self.verbatim,
            solver=portfolio.cheapest,
            formula=formula,
            function=f if formula else None,
            names=tuple(names[v] for v in range(f.num_vars)),
        )

    def circuit(self, gates: Gates) -> QuantumCircuit:
        """Return the oracle's Qiskit circuit, from a method's gates on the task's wires.

        The gates flip a sign. For a Boolean oracle, Hadamards around the output turn that into a
        flip of the output.
        """
        task, n = self.task, self.function.num_vars
        # The qubit of each wire. The one wire that the loop leaves at n is the output.
        qubits = [n] * task.clean_wires.start + [*task.clean_wires]
        for qubit, wire in enumerate(task.names):
            qubits[wire] = qubit
        return emitted(conjugated([h(n)] * self.outputs, moved(gates, qubits)), n, self.outputs)

    @cached_property
    def _forms(self) -> _Forms:
        """The truth table and the cubes of the function, as far as they may and can be had."""
        f, n = self.function, self.function.num_vars
        written = from_literals(f.cubes) if isinstance(f, Esop) else None
        if (
            self.structural
            or not self.methods_evaluate
            or (written is not None and n > _ESOP_TABLE_UP_TO)
        ):
            return _Forms(None, written, enumerated=False)
        if n <= _TABLE_UP_TO or isinstance(f, TruthTable):
            return _Forms(f.table(), written, enumerated=True)
        # Too wide for a table. If all solutions can be listed, each becomes one cube.
        if isinstance(f, Marked):
            listed = minterms(sorted(f.states), n) if len(f.states) <= MAX_LISTED else None
            return _Forms(None, listed, enumerated=True)
        found, complete = solver.solve(f.formula, _SOLUTIONS, _CONFLICTS)
        return _Forms(None, minterms(sorted(found), n) if complete else None, enumerated=True)


def _restricted(cubes: Sequence[Cube], idle: Sequence[int], names: dict[int, int]) -> list[Cube]:
    """Return the cubes with the `idle` variables set to 0, and the others on their wires.

    A cube that needs an idle variable to be 1 is dropped.
    """
    mask = sum(1 << v for v in idle)
    return [
        Cube(c.positive, c.negative & ~mask).renamed(names) for c in cubes if not c.positive & mask
    ]
