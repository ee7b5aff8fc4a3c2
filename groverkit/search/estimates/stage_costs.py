"""What the start of a search and each of its iterations cost, counted from their circuits.

`gk.estimate` knows the cost of one query, and this file adds the other stages to it. All iterations
are alike, so a search of any length costs its start plus a multiple of one iteration
(`Stages.after`). `two_qubit_stages` counts the two-qubit gates of the very stages that a search
would run. `toffoli_stages` counts Toffolis, as error correction and a limit on depth need.
"""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.logic import Marked
from groverkit.logic.function import default_names
from groverkit.search.stages import StageKit
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.synthesis import Oracle, phase_oracle


class StageCost(NamedTuple):
    """The cost of a part of a circuit.

    `gates` counts its two-qubit gates, and `depth` their layers. The other three are 0 unless
    Toffolis are counted: those, their layers, and the measurements that erase their results.
    """

    gates: int = 0
    depth: int = 0
    toffolis: int = 0
    toffoli_depth: int = 0
    measurements: int = 0

    @classmethod
    def of(cls, circuit: QuantumCircuit) -> StageCost:
        """Return the two-qubit gates of a circuit, and their layers."""
        return cls(circuit.num_nonlocal_gates(), circuit.depth(lambda gate: len(gate.qubits) > 1))

    @classmethod
    def with_toffolis(cls, oracle: Oracle, with_gates: bool = True) -> StageCost:
        """Return the cost of an oracle made with cost="toffoli".

        Its two-qubit gates are counted only `with_gates`, since its circuit must be built for that.
        """
        return (cls.of(oracle.circuit) if with_gates else cls())._replace(
            toffolis=oracle.toffolis,
            toffoli_depth=oracle.toffoli_depth,
            measurements=oracle._measurements,
        )

    def then(self, other: StageCost, times: int = 1) -> StageCost:
        """Return the cost of this stage, followed by another one some times over."""
        return StageCost(*(own + times * added for own, added in zip(self, other)))


class Stages(NamedTuple):
    """A search of `items` on some `qubits`: its start, and one query with its diffusion."""

    items: int
    qubits: int
    start: StageCost
    iteration: StageCost

    def after(self, iterations: int) -> StageCost:
        """Return the cost of a whole search."""
        return self.start.then(self.iteration, iterations)


def two_qubit_stages(kit: StageKit, query: StageCost) -> Stages:
    """Return the costs of the init and amplify stages that `kit` builds, with the `query` added."""
    with progress("Costing the stages", 2) as advance:
        start = StageCost.of(kit.init.circuit)
        advance()
        iteration = query.then(StageCost.of(kit.amplify().circuit))
    return Stages(kit.items, kit.num_qubits, start, iteration)


def toffoli_stages(kit: StageKit, query: StageCost) -> Stages:
    """Return the costs in Toffolis, for a search whose stages need no rotation gates.

    A uniform start over three items needs rotations, and one over four only Hadamard gates. So the
    range of each integer is widened to a power of two, and the start is free. The diffusion is then
    a sign flip on 0…0 between Hadamard gates, and costs what the oracle of that one state does. It
    borrows the ancillas of the search's oracle, and adds qubits if those are too few.
    """
    bits = sum((span.size - 1).bit_length() for span in kit.domain.spans)
    if not bits:  # a single item, so there is nothing to diffuse
        return Stages(1, kit.num_qubits, StageCost(), query)
    ancillas, flip = _sign_of_zeros(
        bits, kit.marker.source.ancilla_cap if kit.marker.source else None
    )
    qubits = kit.num_qubits + max(0, ancillas - len(kit.clean_qubits))
    return Stages(1 << bits, qubits, StageCost(), query.then(flip))


@lru_cache(maxsize=16)
def _sign_of_zeros(bits: int, cap: int | None) -> tuple[int, StageCost]:
    """Return the number of ancillas and the cost of the sign flip on 0…0 of so many `bits`.

    It keeps to `cap` ancillas, the user's limit for the oracle, unless that is impossible.
    """
    zeros, flip = Marked(default_names(bits), frozenset({0})), None
    with suppress(GroverkitError):
        flip = phase_oracle(zeros, cost="toffoli", ancillas=cap, effort="fast")
    flip = flip or phase_oracle(zeros, cost="toffoli", effort="fast")
    return flip.ancillas, StageCost.with_toffolis(flip)
