"""What the compiler's methods are given: a search, a device, and what may be assumed of them.

A search is a list of *stages*: init, and then an oracle and an amplify stage for each iteration.
The *even state* is |+…+>, and to *diffuse* some inputs is to reflect them about it. In a *block
search*, each step diffuses only some inputs, its block. Work that a query did on the other inputs
can then be *held*, which means left in place for the next query (see `sharing.py`).

Each method reads the properties of `CompileTask` to learn whether it applies. For example, `table`
is None unless the oracle may be rebuilt from its function.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.compiler.networks.frames import identity
from groverkit.compiler.networks.spectrum import single_product
from groverkit.compiler.prediction import Survival
from groverkit.compiler.sharing import SharedStages, shared_stages, split_of
from groverkit.hardware.device import Device
from groverkit.logic import BooleanFunction, Marked
from groverkit.logic.bits import ones
from groverkit.search import BlockSearch, Search
from groverkit.search.block_amplitudes import Block
from groverkit.search.plane import Iterations
from groverkit.search.stages import Stage

MAX_TABLE_VARS = 20  # the most variables for which `CompileTask.table` gives a truth table


class Reflection(NamedTuple):
    """An amplify stage that gives the phase `angle` to the even state of some inputs.

    `aside` is a mask of the wires that the stage must leave as they are: the inputs outside its
    block, and any ancillas that carry held work.
    """

    angle: float
    aside: int = 0


@dataclass(frozen=True, eq=False)
class CompileTask:
    """A search on a device, and what may be assumed of its stages.

    Attributes:
        search: What is to be compiled.
        device: The couplers and gates to compile it for, and the profile.
        seed: Seeds every random choice of the methods.
        keep_oracle: Whether the oracle's own gates must be routed, and may not be built anew.
        survival: A function from a native circuit to the chance that it meets no error. If
            given, it stands in for the device's calibration.
        hold: Whether `stages` may leave out the work that a block search's queries share.
    """

    search: Search
    device: Device
    seed: int
    keep_oracle: bool = False
    survival: Survival | None = None
    hold: bool = True

    @cached_property
    def steps(self) -> tuple[Iterations, ...] | None:
        """The oracle's and the diffusion's angle for each iteration of a Grover-like search.

        That is a search that starts from |+…+> and diffuses all inputs in every iteration. For any
        other search this is None, so methods also use it to ask whether the search is of that kind.
        """
        search = self.search
        grover = search.uniform or (isinstance(search, BlockSearch) and not self.blocks)
        # The start is |+…+> only if every bit string is a valid item, and none has been excluded.
        even = grover and search.kit.domain.whole and not search.kit.excluded
        steps = search._steps if even else None
        return None if steps is None else tuple(s for s in steps for _ in range(s.repeat))

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """The steps of a block search, unless each of them diffuses all inputs."""
        steps = self.search.steps if isinstance(self.search, BlockSearch) else ()
        return steps if any(len(block) < self.search.num_vars for block in steps) else ()

    @cached_property
    def _shared(self) -> SharedStages:
        """The stages to route. For a block search, `sharing.py` writes them anew."""
        if not (self.blocks and isinstance(self.search, BlockSearch)):
            return SharedStages(self.search.stages)
        spare = self.wires + self.ancillas - self.search.num_qubits
        return shared_stages(self.search, spare, hold=self.frames and self.hold)

    @cached_property
    def whole(self) -> CompileTask:
        """The same task with whole queries, for a method that shares their work after routing."""
        return replace(self, hold=False) if self.blocks and self.hold else self

    @property
    def stages(self) -> tuple[Stage, ...]:
        """The stages to route: the search's own, less any work that its queries can share."""
        return self._shared.stages

    @property
    def shares(self) -> bool:
        """Whether queries share work in `stages`."""
        return self._shared.shares

    @cached_property
    def reflections(self) -> tuple[Reflection, ...]:
        """Each amplify stage, if all of them reflect some inputs about |+…+>."""
        if self.blocks and self.search.kit.domain.whole:
            return tuple(Reflection(math.pi, aside) for aside in self._shared.aside)
        return tuple(Reflection(step.diffusion_angle) for step in self.steps or ())

    @cached_property
    def gates(self) -> int:
        """The number of two-qubit gates in `stages`."""
        if not self.blocks:
            return self.search.two_qubit_gates
        return sum(int(stage.circuit.num_nonlocal_gates()) for stage in self.stages)

    @property
    def phased(self) -> bool:
        """Whether some iteration marks the solutions with a phase other than π.

        The oracle itself only flips, so such an iteration takes a query, a phase gate on the output
        qubit, and a second query that undoes the first.
        """
        return any(step.oracle_angle != math.pi for step in self.steps or ())

    @cached_property
    def _function(self) -> BooleanFunction | None:
        """The oracle's function, if the oracle may be built anew from it, and otherwise None.

        The user must not have asked to keep the oracle, named its method or supplied its circuit.
        The search must start from |+…+>. And synthesis must have evaluated the function on all
        inputs already, so that rebuilding uses no knowledge of the solutions that the oracle did
        not use.
        """
        # `asked` is the oracle as the user gave it, and `source` the one that the search queries.
        source, asked = self.search.source, self.search._plain_kit.marker.source
        if self.keep_oracle or (asked and asked.method_given):
            return None
        even = self.steps or (self.blocks and self.search.kit.domain.whole)
        if not even or source is None or source.structural or source.method == "custom":
            return None
        return source.function if source.enumerated else None

    @cached_property
    def table(self) -> int | None:
        """The truth table of that function, unless it is too long."""
        function = self._function
        return None if function is None or function.num_vars > MAX_TABLE_VARS else function.table()

    @cached_property
    def product(self) -> tuple[list[tuple[int, int]], bool] | None:
        """The oracle's function as a single AND of conditions, or None if not known to be one.

        Each condition is a mask of variables and the value, 0 or 1, that their XOR must have. The
        flag beside the list is true if the function is the negation of that AND.
        """
        function, n = self._function, self.search.num_vars
        if isinstance(function, Marked) and len(function.states) == 1:
            return [(1 << i, min(function.states) >> i & 1) for i in range(n)], False
        if self.table is not None:
            for negated in (False, True):
                table = self.table ^ ones(n) if negated else self.table
                if conditions := single_product(table, n):
                    return conditions, negated
        return None

    @cached_property
    def marked(self) -> int | None:
        """The one marked state, if `product` fixes each variable by itself, and otherwise None."""
        conditions, negated = self.product or ([], True)
        if negated or [parity for parity, _ in conditions] != [*identity(self.search.num_vars)]:
            return None
        return sum(parity * value for parity, value in conditions)

    @property
    def fits_block_trees(self) -> bool:
        """Whether `methods/held_trees.py` applies: to a block search for the one state 1…1.

        `one_state.py` turns the search for any single state into that for 1…1.
        """
        n = self.search.num_vars
        return bool(self.blocks) and n > 2 and self.marked == (1 << n) - 1

    @property
    def boolean(self) -> bool:
        """Whether the oracle has an output qubit."""
        return self.search.kind == "boolean"

    @property
    def wires(self) -> int:
        """The number of inputs and outputs."""
        return self.search.num_vars + self.boolean

    @property
    def ancillas(self) -> int:
        """How many qubits a method may use beyond the inputs and the output."""
        return (
            min(self.search.num_qubits + self.device.profile.spare_qubits, self.most_qubits)
            - self.wires
        )

    @property
    def most_qubits(self) -> int:
        """How many qubits a circuit may touch: the oracle's cap on ancillas holds for all of it."""
        asked = self.search._plain_kit.marker.source
        if asked is None or asked.ancilla_cap is None:
            return self.device.capacity
        unused = max(0, asked.ancilla_cap - (self.search.source or asked).ancillas)
        return min(self.search.num_qubits + unused, self.device.capacity)

    @property
    def frames(self) -> bool:
        """Whether the profile lets a stage leave a change of basis in place for the next stage."""
        return self.device.profile.frames

    @property
    def always_fenced(self) -> bool:
        """Whether barriers keep the stages apart, whatever gates the oracle is made of.

        The profile may ask for that. On two variables, any number of queries would otherwise merge
        into three gates or fewer. And the diffusion of a single input is an X gate, so the sign
        flips on either side of it would merge.
        """
        single = any(len(block) == 1 for block in self.blocks)
        return not self.frames or self.search.num_vars <= 2 or single

    @cached_property
    def fenced(self) -> bool:
        """Whether barriers keep the stages apart, when the oracle's own gates are routed.

        Any part of an oracle that an amplify stage does not reach would cancel between queries.
        """
        kit = self.search.kit
        if self.always_fenced:
            return True
        if self.blocks or (kit.own_amplify is None and kit.diffuse is None):
            return any(split_of(kit.marker).could_cancel(block) for block in {*self.blocks})
        # The amplify stage is not the standard one, so find out which qubits it reaches.
        oracle_gates, amplify_gates = (
            [[circuit.find_bit(qubit).index for qubit in gate.qubits] for gate in circuit.data]
            for circuit in (self.search.oracle, self.search.amplify)
        )
        entangled = {
            q for qubits in oracle_gates + amplify_gates if len(qubits) > 1 for q in qubits
        }
        touched = {q for qubits in amplify_gates for q in qubits}
        reached = kit.reflected_qubits if kit.diffuse else touched
        return len(entangled) <= 2 or split_of(kit.marker).could_cancel(tuple(reached))

    def blank(self) -> QuantumCircuit:
        """Return an empty circuit on the device's qubits."""
        return QuantumCircuit(self.device.num_qubits, name="search")

    def start(self, inputs: Sequence[int], output: int | None) -> QuantumCircuit:
        """Return the init stage, which puts the device's qubits `inputs` in the even state.

        `output` is the qubit of the oracle's output, if it has one. It is written with X and Z
        exchanged, so that the oracle is a diagonal gate. It thus starts in |1> instead of |->, or
        in |+> instead of |0> if the task is `phased`.
        """
        circuit = self.blank()
        circuit.h(inputs)
        if output is not None:
            (circuit.h if self.phased else circuit.x)(output)
        self.end_stage(circuit)
        return circuit

    def end_stage(self, circuit: QuantumCircuit) -> None:
        """Keep the next stage apart from this one, if they must not merge."""
        if self.fenced:
            circuit.barrier()
