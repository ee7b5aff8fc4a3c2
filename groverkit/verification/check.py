"""The one verifier. Every oracle passes through it before a user sees it.

In go a circuit and its function, and out comes a `Verification`. The ways of checking are the
methods of `_Case`. They are tried from the cheapest on, until one decides.

>>> circuit = QuantumCircuit(2)
>>> _ = circuit.cz(0, 1)
>>> print(check(circuit, Cnf(("a", "b"), ((1,), (2,))), "phase"))
on all 4 inputs
>>> print(check(circuit, Cnf(("a", "b"), ((1,),)), "phase"))
wrong at a=1 b=0: the circuit acts as if f were 0

A *reading* is the formula for the marked inputs that `symbolic/` gets by running the gates on
symbols. A proof shows that it equals the function. The ways are, in order:

1. `quick_simulation` runs all inputs if they are few, or else random ones, on a small budget.
2. `truth_tables` compares the table of the reading with that of the function.
3. `few_solutions` looks for a fault in a circuit that neither of those could follow.
4. `callers_proof` asks the method that built the circuit. For a wide function this comes second.
5. `own_proof` proves the reading equal to the function, without tables.
6. `suspect_inputs` simulates any input on which the reading was found to differ.
7. `slow_simulation` runs all inputs on a large budget, or else a sample.

One wrong input refutes a circuit at any step. But only the last step lets a circuit pass without
covering all inputs, and its verdict then says that it was a sample.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property

from qiskit import QuantumCircuit

from groverkit.gates.emit import append
from groverkit.gates.gate_list import Gates, moved, width
from groverkit.logic import BooleanFunction, Cnf
from groverkit.logic.bits import set_bits
from groverkit.logic.function import MAX_TABLE_VARS, default_names
from groverkit.support.errors import GroverkitError
from groverkit.verification.equivalence import proof
from groverkit.verification.samples import contents, random_inputs, telling_inputs
from groverkit.verification.simulation.entangled_states import MAX_DENSE_QUBITS
from groverkit.verification.simulation.simulator import SLOW_WORK, Simulator
from groverkit.verification.symbolic import reading as symbolic
from groverkit.verification.trial import FEW_STATES, FEW_TERMS, Outcome, Trial, every_input
from groverkit.verification.verdict import Coverage, Kind, Verification

_ALWAYS_EXHAUSTIVE = 16  # variables, up to which every input is tried however long the circuit
_EXHAUSTIVE_WORK = 1 << 31  # inputs times gates, up to which every input of a wider one is tried
_LAST_RESORT_WORK = 1 << 35  # likewise, where the alternative is a sample
_OVERHEAD = 64  # what an input costs beside its gates, counted in gates
_QUICK_TABLE = 23  # variables, up to which solutions are found in a moment
_FEW_SOLUTIONS = 8  # how many `few_solutions` simulates


def is_exhaustive(circuit: QuantumCircuit, n: int, work: int = _EXHAUSTIVE_WORK) -> bool:
    """Say whether simulating all values of n qubits is within reach."""
    return n <= _ALWAYS_EXHAUSTIVE or (len(circuit.data) + _OVERHEAD) << n <= work


def check(
    circuit: QuantumCircuit,
    function: BooleanFunction,
    kind: Kind,
    *,
    proved: Callable[[], bool] = lambda: False,
) -> Verification:
    """Check a circuit against a function: its values, its phases (also global) and its ancillas.

    The circuit must be *lowered*: it has only one-qubit gates, CX and CZ. `kind` says whether it
    should flip the sign ("phase") or the qubit after the inputs ("boolean") where the function is
    1. `proved` lets the caller supply a proof of its own. It is called if the quick checks decide
    nothing, and must return True only if it has proved exactly these gates right.
    """
    case = _Case(circuit, function, kind, proved)
    ways = [case.quick_simulation, case.truth_tables, case.few_solutions]
    # Where no truth table is in reach, the caller's proof spares us the reading of the gates.
    ways.insert(1 if function.num_vars > MAX_TABLE_VARS else len(ways), case.callers_proof)
    for way in (*ways, case.own_proof, case.suspect_inputs):
        if (found := way()) is not None:
            return found
    return case.slow_simulation()


class _Case:
    """A circuit under check. Each way of checking returns a verdict, or None to pass it on."""

    def __init__(
        self,
        circuit: QuantumCircuit,
        function: BooleanFunction,
        kind: Kind,
        proved: Callable[[], bool],
    ) -> None:
        self._circuit, self._function, self._n = circuit, function, function.num_vars
        self._boolean, self._proved = kind == "boolean", proved
        output_qubits = [self._n] if self._boolean else []
        self._trial = Trial(Simulator(circuit, output_qubits), function, kind)
        # The budget for entangled inputs.
        self._quick_work = FEW_TERMS * len(self._trial.simulator.steps)
        self._quick = Outcome(tried=0, solutions=0, complete=False)  # of the quick simulation
        self._suspects: list[int] = []  # inputs on which the reading is not the function

    @cached_property
    def _reading(self) -> symbolic.Reading | None:
        return symbolic.read(self._trial.simulator, self._n, self._boolean)

    def quick_simulation(self) -> Verification | None:
        """Try every input, or else random ones, with little work for those that get entangled."""
        if not is_exhaustive(self._circuit, self._n):
            self._quick = self._trial.on(random_inputs(self._n), self._quick_work, FEW_STATES)
            return self._refuted("sample", self._quick)
        self._quick = self._trial.run(every_input(self._n), self._quick_work, FEW_STATES)
        return self._settled(self._quick)

    def truth_tables(self) -> Verification | None:
        """Compare the table of what the gates mark with the function's."""
        wrong = proof.differences(self._reading, self._function) if self._reading else None
        if wrong is None:
            return None
        if wrong == 0:
            return self._settled(Outcome(tried=1 << self._n, solutions=0, complete=True))
        self._suspects = [next(set_bits(wrong))]  # the first input that differs
        return self._refuted("exhaustive", self._trial.on(self._suspects, self._quick_work))

    def few_solutions(self) -> Verification | None:
        """Look for a fault on some solutions, if the circuit has been too entangled for all else.

        Some oracles count by adding up small rotations of a qubit. On most inputs that qubit is in
        superposition, but on a solution it ends at 0 or 1, so solutions are cheap to simulate.
        """
        if self._reading or self._quick.complete or self._n > _QUICK_TABLE:
            return None
        few = self._trial.on(self._function.solutions(_FEW_SOLUTIONS) or [0], SLOW_WORK)
        small = is_exhaustive(self._circuit, self._n)
        return self._refuted("exhaustive" if small else "sample", few)

    def callers_proof(self) -> Verification | None:
        """Ask for the proof of whoever built the circuit."""
        return verdict(self._function, "proof", self._quick) if self._proved() else None

    def own_proof(self) -> Verification | None:
        """Prove the reading equal to the function: piece by piece, or else by a SAT solver."""
        if not self._reading or self._suspects:
            return None
        if not proof.proves(self._reading, self._function.formula):
            self._suspects, done = proof.solved_differences(self._reading, self._function.formula)
            if self._suspects or not done:
                return None
        return verdict(self._function, "proof", self._quick)

    def suspect_inputs(self) -> Verification | None:
        """Simulate the inputs on which the reading differs. Only a simulation refutes a circuit."""
        if not self._suspects:
            return None
        return self._refuted("sample", self._trial.on(self._suspects, SLOW_WORK))

    def slow_simulation(self) -> Verification:
        """Try every input, though it takes long, or else settle for a sample."""
        n, trial = self._n, self._trial
        sample = cache(lambda: trial.on(telling_inputs(self._function), SLOW_WORK))
        refuted = n > _ALWAYS_EXHAUSTIVE and sample().fault
        if not refuted and is_exhaustive(self._circuit, n, _LAST_RESORT_WORK):
            # If a full state vector fits, all inputs go in one batch, which one run then covers.
            one_vector = self._circuit.num_qubits <= MAX_DENSE_QUBITS
            batches = every_input(n, n) if one_vector else every_input(n)
            if (found := self._settled(trial.run(batches, SLOW_WORK))) is not None:
                return found
        if not sample().tried:
            raise GroverkitError(
                f"Cannot check this circuit: it has over {MAX_DENSE_QUBITS} qubits and spreads "
                "each input over too many states. Check a smaller instance."
            )
        return verdict(self._function, "sample", sample())

    def _refuted(self, method: Coverage, outcome: Outcome) -> Verification | None:
        """Return the failing verdict if a simulation found a fault, and else None."""
        return verdict(self._function, method, outcome) if outcome.fault else None

    def _settled(self, of_every_input: Outcome) -> Verification | None:
        """Return the verdict of a run on all inputs, or None if it gave up without a fault."""
        decided = of_every_input.complete or of_every_input.fault
        return verdict(self._function, "exhaustive", of_every_input) if decided else None


def verdict(function: BooleanFunction, method: Coverage, outcome: Outcome) -> Verification:
    """Return the `Verification` for an outcome, with its message for the user."""
    tried, solutions, _, fault = outcome
    if fault:
        x, what = fault
        message = f"wrong at {function.describe(x)}: {what}"
        return Verification(
            ok=False,
            method=method,
            inputs=tried,
            message=message,
            counterexample=f"{x:0{function.num_vars}b}",
        )
    messages = {
        "exhaustive": f"on all {tried:,} inputs",
        "proof": "for every input, by a proof that covers its gates",
        "sample": f"on a sample of {tried:,} inputs ({contents(solutions, tried)})",
    }
    return Verification(ok=True, method=method, inputs=tried, message=messages[method])


def is_sign_flip(gates: Gates, wires: Sequence[int], clean: Sequence[int] = ()) -> bool:
    """Return True if gates are shown to flip the sign exactly where all `wires` are 1.

    The `clean` wires are |0>, and any others may hold anything.
    """
    touched = {wire for gate in gates for wire in (gate.target, gate.control) if wire >= 0}
    # Check the gates as an oracle whose inputs are `wires` and the dirty wires, and whose ancillas
    # are the clean ones. The function is the AND of `wires`, as one clause for each.
    inputs = [*wires, *sorted(touched - {*wires, *clean})]
    place = {wire: qubit for qubit, wire in enumerate(dict.fromkeys([*inputs, *clean]))}
    circuit = QuantumCircuit(len(place) + (not inputs))  # a function needs at least one variable
    append(circuit, moved(gates, [place.get(wire, 0) for wire in range(width(gates))]))
    units = tuple((v + 1,) for v in range(len(wires)))
    found = check(circuit, Cnf(default_names(max(len(inputs), 1)), units), "phase")
    return found.ok and found.method != "sample"


def passed(verification: Verification, method: str) -> Verification:
    """Return a check that succeeded, and raise for one that failed."""
    if not verification:
        raise GroverkitError(
            f"The method {method!r} built a wrong circuit ({verification}). This is a fault in "
            "groverkit: please report it."
        )
    return verification
