"""What every search has in common: its stages, its cost and its ideal outcome.

`Search` is the base class of `Grover`, `Amplification`, `FixedPoint` and `BlockSearch`, and is what
the compiler and `run` take. A subclass supplies the oracle and decides on the iterations, in
`_plan`. `Search` then answers every question from four parts:

- `_steps` is the result of `_plan`: runs of equal iterations, each with its length and two angles.
- `_kit`, a `StageKit`, builds the circuit of each stage once. The whole circuit repeats those.
- `_tally` counts the solutions classically, or checks the count that the user gave.
- `_ideal` works out the probabilities without noise.

The *items* are the inputs that are searched, which need not be all 2^n values of n variables. The
file ends with the notes and the summary that are printed for a search.
"""

from __future__ import annotations

import copy
import math
from abc import abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Instruction

from groverkit.logic import BooleanFunction, Problem
from groverkit.search import plane, prior, theory
from groverkit.search.ideal import IdealOutcome
from groverkit.search.plane import Iterations
from groverkit.search.stages import Stage, StageKit
from groverkit.search.tally import Tally
from groverkit.search.wording import OBJECTIVE_NOTE, no_comparison, origin, percent
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import amount, plural
from groverkit.synthesis import Oracle
from groverkit.verification.verdict import Kind

MAX_GATES = 20_000_000  # in a circuit that is laid out gate by gate

S = TypeVar("S", bound="Search")


def check_gates(gates: int) -> None:
    """Raise if a circuit of this many gates is too long to build."""
    if gates > MAX_GATES:
        raise GroverkitError(
            f"This circuit would have {amount(gates)} gates, and the limit is {MAX_GATES:,}. "
            "Use fewer iterations, or gk.estimate (groverkit estimate) for its cost."
        )


class Search(Summarised):
    """An init stage, then iterations of oracle and amplify stages, then the inputs measured.

    Nothing is counted, simulated or laid out gate by gate until it is asked for.
    """

    title: ClassVar[str]

    def __init__(self, kit: StageKit, solutions: int | None, iterations: int | None) -> None:
        if solutions is not None:
            solutions = whole_number("solutions", solutions, 0, kit.items)
        self._plain_kit = kit  # with the oracle as given; `_kit` may hold its Boolean form
        self._tally = Tally(kit.marker, kit.domain, solutions)
        self._set_iterations(iterations)

    @abstractmethod
    def _plan(self, iterations: int | None) -> tuple[Iterations, ...]:
        """Return the steps of the search; for None, with the best number of iterations."""

    def _set_iterations(self, iterations: int | None) -> None:
        """Plan the steps, and renew everything that depends on them."""
        self._given = None if iterations is None else whole_number("iterations", iterations)
        self._steps = self._plan(self._given)
        # An oracle can only flip a sign. Marking by another angle needs f(x) on a qubit, where a
        # phase gate can act on it, and the `phased` kit builds those stages.
        phased = any(step.oracle_angle != math.pi for step in self._steps)
        self._kit = self._plain_kit.phased if phased else self._plain_kit
        self._ideal = IdealOutcome(self._kit, self._steps, self._tally)
        for stale in ("stages", "_circuit"):  # the values of two cached properties
            vars(self).pop(stale, None)

    def with_iterations(self: S, iterations: int) -> S:
        """Return the same search with another number of iterations, sharing its stages."""
        twin = copy.copy(self)
        twin._set_iterations(whole_number("iterations", iterations))
        return twin

    @property
    def kit(self) -> StageKit:
        """What builds the stages: for the package's own algorithms, not a public interface."""
        return self._kit

    @property
    def function(self) -> BooleanFunction | None:
        """The function searched; None for a bare circuit too wide to read it from."""
        return self._kit.marker.function

    @property
    def source(self) -> Oracle | None:
        """The verified oracle that each "oracle" stage holds; None where `function` is."""
        return self._kit.marker.source

    @property
    def kind(self) -> Kind:
        """The kind of that oracle."""
        return self._kit.marker.kind

    @property
    def num_vars(self) -> int:
        """The number of inputs, which are the first qubits and the ones measured."""
        return self._kit.marker.num_vars

    @property
    def num_qubits(self) -> int:
        """The number of qubits in all."""
        return self._kit.num_qubits

    @property
    def items(self) -> int:
        """The number of items: the inputs from 0 up, or the valid values of the integers."""
        return self._kit.items

    @property
    def uniform(self) -> bool:
        """Whether, without noise, all solutions are equally likely, and so are the other items."""
        return self._kit.uniform

    @property
    def textbook(self) -> bool:
        """Whether it starts evenly over all inputs and both angles of every iteration are π."""
        plain = all(step.standard for step in self._steps)
        whole = self.items == 1 << self.num_vars and not self._kit.excluded
        return plain and whole and self._kit.uniform

    def accepts(self, x: int | str) -> bool:
        """Say whether an outcome is a solution: one of the items, and marked."""
        return self._kit.accepts(self._input(x))

    def _input(self, x: int | str) -> int:
        """Return an outcome, given as a number or a bit string, as a checked number."""
        if not isinstance(x, str):
            return whole_number("An outcome", x, 0, (1 << self.num_vars) - 1)
        if len(x) != self.num_vars or x.strip("01"):
            raise GroverkitError(f"An outcome has {self.num_vars} bits, unlike {shown(x)}.")
        return int(x, 2)

    @property
    def iterations(self) -> int:
        """The number of amplify stages."""
        return plane.length(self._steps)

    @property
    def iterations_given(self) -> bool:
        """False if the number of iterations is a default, which a run may adapt to noise."""
        return self._given is not None

    @property
    def queries(self) -> int:
        """The number of oracle calls: two an iteration where it marks by another angle than π."""
        return self.iterations * (1 if self._kit.kickback else 2)

    @property
    def init(self) -> QuantumCircuit:
        """The stage that prepares the inputs, and a Boolean oracle's output."""
        return self._kit.init.circuit.copy()

    @property
    def oracle(self) -> QuantumCircuit:
        """The stage that makes one query."""
        return self._kit.oracle.circuit.copy()

    @property
    def amplify(self) -> QuantumCircuit:
        """The stage that reflects about the start; the first one, where their angles differ."""
        angle = self._steps[0].diffusion_angle if self._steps else math.pi
        return self._kit.amplify(angle).circuit.copy()

    @property
    def repeats(self) -> tuple[tuple[tuple[Stage, ...], int], ...]:
        """A short form of `stages`, for any size: pairs of some stages and how often they repeat.

        For three Grover iterations it is `(((init,), 1), ((oracle, amplify), 3))`.
        """
        runs = ((self._kit.iteration(step), step.repeat) for step in self._steps if step.repeat)
        return (((self._kit.init,), 1), *runs)

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        """The stages in sequence. A repeated stage is one circuit object: do not change it."""
        plane.check_length(self._steps)
        return tuple(stage for run, times in self.repeats for stage in run * times)

    @property
    def circuit(self) -> QuantumCircuit:
        """The stages in sequence, then the inputs measured. Each call returns a copy."""
        return self._circuit.copy()

    def to_instruction(self) -> Instruction:
        """Return the stages as one gate, unmeasured. Qiskit calls it in `qc.append(search, …)`."""
        return self.circuit.remove_final_measurements(inplace=False).to_gate()

    @cached_property
    def _circuit(self) -> QuantumCircuit:
        check_gates(self.gates)
        circuit = self._kit.blank("search")
        for stage in self.stages:
            circuit.compose(stage.circuit, inplace=True, copy=False)
        circuit.add_register(ClassicalRegister(self.num_vars, "meas"))
        circuit.measure(range(self.num_vars), range(self.num_vars))
        return circuit

    @property
    def gates(self) -> int:
        """The number of all gates in `circuit`."""
        return sum(times * len(s.circuit.data) for run, times in self.repeats for s in run)

    @property
    def two_qubit_gates(self) -> int:
        """The number of CX and CZ gates in `circuit`."""
        runs = self.repeats
        return sum(times * int(s.circuit.num_nonlocal_gates()) for run, times in runs for s in run)

    @property
    def solutions(self) -> int:
        """The number of solutions among the items. A wrong `solutions=` is put right if seen."""
        return self._tally.count

    @property
    def counted_classically(self) -> bool:
        """Whether `solutions` comes from a classical count, and not from the user."""
        claimed = self._tally.claimed
        return self.function is not None if claimed is None else claimed != self.solutions

    @property
    def classical_success(self) -> float:
        """The success of the best classical search with as many queries, and the same prior."""
        blind = theory.classical_success(self.items, self.solutions, self.queries)
        if not prior.has_prior(self._kit):
            return blind
        return max(blind, prior.informed_success(self._kit, self.queries))

    @property
    def doubt(self) -> str | None:
        """Why a lead over classical search would prove nothing here; usually None."""
        return prior.doubt(self._kit, self.iterations)

    @property
    def ideal_success(self) -> float:
        """The probability of measuring a solution when there is no noise."""
        return self._ideal.success

    def ideal_probabilities(self) -> NDArray[np.float64]:
        """Return each input's probability without noise, applying the oracle as one diagonal.

        A long uniform search applies it to the only two amplitudes that differ.
        """
        return self._ideal.probabilities()

    def ideal_probabilities_of(self, outcomes: Iterable[int | str]) -> list[float]:
        """Return the probability without noise of some outcomes; at any size if it is uniform."""
        return self._ideal.probabilities_of([self._input(x) for x in outcomes])

    def amplitudes(
        self, iterations: Iterable[int] | None = None
    ) -> list[tuple[str, NDArray[np.complex128]]]:
        """Return "init", "oracle", "amplify", "oracle", … each with the inputs' state after it.

        `iterations` keeps only the start and those iterations, which are counted from 1.
        """
        if iterations is None:
            plane.check_length(self._steps)
            return self._ideal.amplitudes(range(1, self.iterations + 1))
        if not isinstance(iterations, Iterable):
            raise GroverkitError(
                f"iterations must be a list such as [1, 2], not {shown(iterations)}."
            )
        kept = {whole_number("An iteration", k, 1, self.iterations) for k in iterations}
        return self._ideal.amplitudes(kept)

    @property
    def plane_angle(self) -> float | None:
        """θ, if the state starts θ from the other items and each iteration turns it by 2θ."""
        if not (self._kit.planar and all(step.standard for step in self._steps)):
            return None
        if self.uniform:
            return theory.angle(self.items, self.solutions)
        return math.asin(math.sqrt(self.with_iterations(0).ideal_success))

    def _planned_with_count(self) -> bool:
        """Say whether the number of solutions decided the circuit, or only serves predictions."""
        return not self.iterations_given

    def _own_notes(self) -> tuple[str, ...]:
        """Return the sentences that a subclass adds to `notes`."""
        return ()

    @property
    def _countable(self) -> bool:
        """Whether the number of solutions can be known: from the function, or from the user."""
        return self.function is not None or self._tally.claimed is not None

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader must know to judge this search, in plain sentences."""
        notes = [*self._kit.marker.notes]
        if self._countable:
            notes.append(self._tally.note(self._planned_with_count()))
            if self.solutions == 0:
                among = "" if self._kit.domain.whole else " among the items"
                notes.insert(0, f"There is no solution{among}, so no search can find one.")
        if not (self.iterations_given or (self.uniform and self._steps[0].standard)):
            notes.append("The number of iterations was chosen by a classical simulation.")
        if prior.has_prior(self._kit):
            notes.append("The classical rate is for a search that knows your start too.")
        if isinstance(self.function, Problem) and self.function.goal:
            notes.append(OBJECTIVE_NOTE)
        if self.queries > self.iterations:
            notes.append("Each iteration calls the oracle twice, and both calls count as queries.")
        return (*notes, *self._own_notes())

    def summary(self) -> Summary:
        facts = [
            ("Items", amount(self.items)),
            ("Solutions", amount(self.solutions) if self._countable else "unknown"),
            ("Iterations", amount(self.iterations)),
            ("Oracle queries", f"{amount(self.queries)} ({self.kind} oracle)"),
            ("Qubits", str(self.num_qubits)),
            ("Two-qubit gates", amount(self.two_qubit_gates)),
        ]
        details = []
        if self.source is not None:
            details.append(("Oracle", origin(self.source.method, self.source.enumerated)))
        # A missing or merely sampled verification is shown at once, and a full one as a detail.
        sure = self.source is not None and self.source.verification.method != "sample"
        verified = ("Verified", str(self.source.verification) if self.source else "no")
        (details if sure else facts).append(verified)
        if self._countable:
            facts.append(("Ideal success", percent(self.ideal_success)))
            facts.append(("Classical success", percent(self.classical_success)))
        answer = (self._verdict(),) if self._countable and self.solutions else ()
        return Summary(
            self.title, tuple(facts), notes=self.notes, answer=answer, details=tuple(details)
        )

    def _verdict(self) -> str:
        """Return the sentence that compares the ideal success with that of classical search."""
        ideal, classical = self.ideal_success, self.classical_success
        outcome = "beats" if ideal > classical else "loses to"
        if math.isclose(ideal, classical, rel_tol=1e-9):
            outcome = "only equals"
        if outcome == "beats" and (doubt := self.doubt):
            return no_comparison(doubt)
        return f"Without noise, this {outcome} classical search with as many queries."

    def __repr__(self) -> str:
        size = f"{plural(self.items, 'item')}, {plural(self.iterations, 'iteration')}"
        return f"<{type(self).__name__}: {size}, {plural(self.num_qubits, 'qubit')}>"
