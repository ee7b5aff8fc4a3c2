"""The circuits of a search's stages. Only the oracle's depends on the function.

Every `Search` holds a `StageKit`, which builds each of its stages once:

- `init` prepares the starting state |s>, by default the uniform superposition of the *items*, which
  are the inputs that are searched.
- `oracle` is one query. Its circuit comes from the `Marker`, the record of the user's oracle.
- `amplify` reflects about |s>: it undoes the preparation, turns the phase of |0…0>, and prepares
  again (`reflection`).

`iteration` lists the stages of one iteration. All stages have the same qubits, in this order: the
inputs, the output of a Boolean oracle, the oracle's ancillas, and any *work* qubits, which a user's
own preparation has beyond the inputs.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister

from groverkit.logic import Marked
from groverkit.logic.domain import Domain
from groverkit.logic.function import default_names
from groverkit.search.circuits import lowered
from groverkit.search.marker import Marker, as_boolean
from groverkit.search.plane import Iterations
from groverkit.support.checks import whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.versions import naming_old_packages
from groverkit.support.words import amount
from groverkit.synthesis import phase_oracle
from groverkit.synthesis.controlled_phase import controlled_phase

with naming_old_packages():  # the first import to fail, also under `import groverkit.search`
    from qiskit.circuit.library import UniformSuperpositionGate


class Stage(NamedTuple):
    """A part of a search, on all its qubits.

    `name` is "init", "oracle" (one query), "phase" (on a Boolean oracle's output, between two
    queries), "exclude" (takes the sign off solutions already found) or "amplify".
    """

    name: str
    circuit: QuantumCircuit


def item_count(marker: Marker, items: int | None) -> int:
    """Return the number of items that a user asked for, by default all the valid inputs."""
    most = Domain.of(marker.function, marker.num_vars).size
    if items is None:
        return most
    if marker.function is not None and marker.function.integers and items != most:
        raise GroverkitError(
            f"The ranges of this problem's integers give its {amount(most)} items. Leave items "
            "out, and narrow a range or add a condition instead."
        )
    return whole_number(f"With {marker.num_vars} variables, items", items, 1, most)


@dataclass(frozen=True, eq=False)
class StageKit:
    """Builds each stage of one search once, when it is first asked for.

    Attributes:
        marker: The oracle's circuit, with its kind and its function.
        items: How many inputs are searched.
        prepare: A user's circuit for the state |s>, which both starts the search and is reflected
            about. None stands for the uniform superposition of the items.
        diffuse: The qubits of `prepare` that take part in the reflection; None for all.
        own_init: A user's replacement for the init stage alone, on the inputs or on all qubits.
        own_amplify: Likewise for the amplify stage.
        kickback: Whether a Boolean oracle's output waits in |->, so that flipping it flips the
            sign. Otherwise it waits in |0>, and a query writes f(x) there.
        excluded: Solutions that were found already. An extra stage flips their sign back.
        written: `own_init` and `own_amplify` in the gates that the user wrote, for drawing. Those
            two fields themselves hold them in one-qubit gates, CX and CZ.
        _amplifiers: A cache of the amplify stages, by their angle.
    """

    marker: Marker
    items: int
    prepare: QuantumCircuit | None = None
    diffuse: tuple[int, ...] | None = None
    own_init: QuantumCircuit | None = None
    own_amplify: QuantumCircuit | None = None
    kickback: bool = True
    excluded: frozenset[int] = frozenset()
    written: tuple[QuantumCircuit | None, ...] = (None, None)
    _amplifiers: dict[float, Stage] = field(default_factory=dict)

    @cached_property
    def phased(self) -> StageKit:
        """The kit for marking by other angles than π: compute f(x), turn its phase, uncompute."""
        return replace(self, marker=as_boolean(self.marker), kickback=False, _amplifiers={})

    @cached_property
    def domain(self) -> Domain:
        """Which inputs the items are."""
        return Domain.of(self.marker.function, self.marker.num_vars, self.items)

    @property
    def planar(self) -> bool:
        """Whether the state stays in one plane, as in the theory of amplitude amplification.

        That plane is spanned by the part of |s> on the solutions and its part on the other inputs.
        """
        return self.diffuse is None and self.own_init is None and self.own_amplify is None

    @property
    def uniform(self) -> bool:
        """Whether all solutions keep one amplitude, and all other items another."""
        return self.planar and self.prepare is None

    def accepts(self, x: int) -> bool:
        """Say whether an input is a solution."""
        function = self.marker.known_function("Checking a solution")
        return x in self.domain and x not in self.excluded and function(x)

    @property
    def num_qubits(self) -> int:
        """The width of every stage."""
        return int(self.marker.circuit.num_qubits) + self._work_qubits

    @property
    def _work_qubits(self) -> int:
        """The number of qubits that `prepare` has beyond the inputs."""
        return 0 if self.prepare is None else int(self.prepare.num_qubits) - self.marker.num_vars

    @cached_property
    def preparation(self) -> QuantumCircuit:
        """The circuit that makes the state reflected about, on the inputs and its work qubits."""
        if self.prepare is not None:
            return self.prepare
        circuit = QuantumCircuit(self.marker.num_vars)
        # A span is a run of inputs from `first` on, which spell the numbers 0 to `size` - 1.
        for first, _, size in self.domain.spans:
            used = range(first, first + (size - 1).bit_length())
            if size.bit_count() > 1:  # no power of two, so Hadamard gates will not do
                circuit.append(UniformSuperpositionGate(size, len(used)), used)
            elif used:
                circuit.h(used)
        return circuit if self.domain.whole else lowered(circuit, "The preparation")

    @property
    def prepared_qubits(self) -> list[int]:
        """The search's qubit for each qubit of `preparation`: the inputs, then the work qubits."""
        return [
            *range(self.marker.num_vars),
            *range(self.num_qubits - self._work_qubits, self.num_qubits),
        ]

    def blank(self, name: str) -> QuantumCircuit:
        """Return an empty circuit with the registers of the search."""
        return self._blank.copy(name)

    @cached_property
    def _blank(self) -> QuantumCircuit:
        n, target = self.marker.num_vars, int(self.marker.kind == "boolean")
        ancillas = self.marker.circuit.num_qubits - n - target
        helpers = (("out", target), ("anc", ancillas), ("work", self._work_qubits))
        registers = (AncillaRegister(size, name) for name, size in helpers if size)
        return QuantumCircuit(QuantumRegister(n, "q"), *registers)

    @cached_property
    def init(self) -> Stage:
        """The first stage."""
        circuit, n, own = self.blank("init"), self.marker.num_vars, self.own_init
        if own is None:
            circuit.compose(self.preparation, self.prepared_qubits, inplace=True)
        else:
            circuit.compose(own, range(own.num_qubits), inplace=True)
        # Put the output in |->, unless the user's stage reaches past the inputs and so sets it.
        if self.marker.kind == "boolean" and self.kickback and (own is None or own.num_qubits == n):
            circuit.x(n)
            circuit.h(n)
        return Stage("init", circuit)

    @cached_property
    def oracle(self) -> Stage:
        """One query."""
        return self._placed("oracle", self.marker.circuit)

    @cached_property
    def _exclude(self) -> Stage:
        """The stage that flips the sign of the `excluded` solutions, which undoes their marking."""
        n = self.marker.num_vars
        found, clean = Marked(default_names(n), self.excluded), self.clean_qubits[:n]
        flips = phase_oracle(found, ancillas=len(clean), effort="fast").circuit
        qubits = [*range(n), *clean][: flips.num_qubits]
        return Stage("exclude", self.blank("exclude").compose(flips, qubits))

    def amplify(self, angle: float = math.pi) -> Stage:
        """Return the stage (1 - exp(i angle)) |s><s| - 1, where |s> is the prepared state."""
        if angle not in self._amplifiers:
            circuit = self.own_amplify
            if circuit is None:
                circuit = self.reflection(angle)
                circuit.global_phase += math.pi
            self._amplifiers[angle] = self._placed("amplify", circuit)
        return self._amplifiers[angle]

    def iteration(self, step: Iterations) -> tuple[Stage, ...]:
        """Return the stages of one iteration, with the angles of `step`.

        Without `kickback`, one query writes f(x) on the output, a phase gate turns that by the
        oracle's angle, and a second query clears it.
        """
        if self.excluded:
            return self.oracle, self._exclude, self.amplify(step.diffusion_angle)
        if self.kickback:
            return self.oracle, self.amplify(step.diffusion_angle)
        phase = self.blank("phase")
        phase.p(step.oracle_angle, self.marker.num_vars)
        return self.oracle, Stage("phase", phase), self.oracle, self.amplify(step.diffusion_angle)

    @property
    def clean_qubits(self) -> list[int]:
        """The qubits that are in |0> between queries, for other stages to borrow."""
        return list(self.marker.ancillas)

    @property
    def reflected_qubits(self) -> list[int]:
        """The qubits that control the phase in `reflection`: it acts where all of them are 0."""
        if self.diffuse is not None:
            return [self.prepared_qubits[i] for i in self.diffuse]
        return self.prepared_qubits

    def reflection(self, angle: float, *, controlled: bool = False) -> QuantumCircuit:
        """Return 1 - (1 - exp(i angle)) |s><s|; if `controlled`, by one more qubit at the end.

        The circuit takes |s> to |1…1>, applies a multi-controlled phase gate, and goes back.
        """
        to_ones, qubits = self.blank("amplify"), self.reflected_qubits
        if self.prepare is None and self.items == 1 << self.marker.num_vars:
            to_ones.h(qubits)
        else:
            to_ones.compose(self.preparation.inverse(), self.prepared_qubits, inplace=True)
        to_ones.x(qubits)
        if controlled:
            to_ones.add_register(QuantumRegister(1, "control"))
            qubits = [*qubits, self.num_qubits]
        clean = self.clean_qubits[: len(qubits)]
        turn = controlled_phase(len(qubits), angle, clean=len(clean))
        return to_ones.compose(turn, [*qubits, *clean][: turn.num_qubits]).compose(
            to_ones.inverse()
        )

    def _placed(self, name: str, circuit: QuantumCircuit) -> Stage:
        """Return a circuit as a stage, on the first qubits of the search."""
        return Stage(name, self.blank(name).compose(circuit, range(circuit.num_qubits)))
