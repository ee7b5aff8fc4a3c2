"""The proof that a circuit of rounds is a problem's oracle. It samples nothing, at any width.

In go a circuit and the `Rounds` that it was built from, and out comes whether it is proved. The
rounds are a list of *blocks*. Each block is one flip of a wire or one whole S-box, so it touches
only a few wires. The proof has four parts:

1. The circuit is the gates of the blocks, then a sign flip, then those gates undone.
2. On every value of its few wires, each block's gates do what its steps say, up to a phase. Such
   phases cancel when the block is undone.
3. The middle flips the sign exactly where the tested wires are all 1.
4. Run on symbols, the blocks leave on those wires the very conditions of the problem's terms.

For the last part, each wire holds a *signal*: its bit, written as an XOR of products of the
variables (`symbols.py`). Take x ^ (a & b) == 1, whose one block flips x by a AND b. That leaves the
signal x ⊕ ab on the tested wire, and `meaning.py` gets the same signal from the problem's terms.

Nothing here trusts how the blocks were planned.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.gates.gate_list import Gate, Gates, conjugated, cost, h, moved
from groverkit.logic.bits import transposed, variable_tables
from groverkit.logic.term_graph import TermGraph
from groverkit.support.progress import progress
from groverkit.synthesis.formulas.arithmetic.proof import fusing
from groverkit.synthesis.formulas.arithmetic.proof.local import Unproved
from groverkit.synthesis.formulas.program import Sum
from groverkit.synthesis.formulas.rounds.meaning import Meaning
from groverkit.synthesis.formulas.rounds.placement import Block, Placed
from groverkit.synthesis.formulas.rounds.symbols import Symbols
from groverkit.verification.check import is_sign_flip
from groverkit.verification.simulation import product_states
from groverkit.verification.simulation.flatten import from_gates

_NOISE = 1e-10  # the rounding error that is allowed in an amplitude of one block

_Flips = tuple[tuple[int, Sum], ...]
"""What some steps say that they do: each one's target, and the products that flip it."""


class Rounds(NamedTuple):
    """How a circuit was built, which is the evidence that `method.py` gives its candidate.

    Attributes:
        graph: The problem's terms.
        outputs: 1 for a Boolean oracle and 0 for a phase oracle.
        rows: In which order the summands of each sum were added, as in `translation.Cipher`.
        placed: The blocks, and the *tested* wires, which they are meant to leave all 1 exactly on a
        solution.
        middle: The gates of the sign flip, which stand between the blocks and their undoing.
    """

    graph: TermGraph
    outputs: int
    rows: dict[int, list[int]]
    placed: Placed
    middle: Gates

    def gates(self) -> Gates:
        """Return the blocks' gates, the sign flip, and the blocks' gates undone."""
        steps = (step for block in self.placed.blocks for step in block)
        return conjugated([gate for step in steps for gate in step.gates or ()], self.middle)

    def two_qubit_gates(self) -> int:
        """Return the cost of `gates`, without making them."""
        steps = (step for block in self.placed.blocks for step in block)
        return 2 * sum(cost(step.gates or ()) for step in steps) + cost(self.middle)

    def proves(self, circuit: QuantumCircuit) -> bool:
        """Say whether a circuit is proved to be the problem's oracle, by being these rounds."""
        num_vars = sum(integer.width for integer in self.graph.integers)
        first_ancilla = num_vars + self.outputs

        # Part 1. The circuit has no qubit for an ancilla that no gate touches, and has Hadamards
        # around the output of a Boolean oracle. A gate without a control has -1 there.
        gates = self.gates()
        touched = (wire for gate in gates for wire in (gate.target, gate.control) if wire >= 0)
        used = sorted({*range(first_ancilla), *touched})
        qubits = {wire: qubit for qubit, wire in enumerate(used)}
        compact = moved(gates, [qubits.get(wire, -1) for wire in range(used[-1] + 1)])
        try:
            fusing.check_same(circuit, conjugated([h(num_vars)] * self.outputs, compact))
        except Unproved:
            return False

        # Part 2, which also runs the blocks on symbols.
        symbols = Symbols(first_ancilla)
        run = _Run(symbols)
        with progress("Proving the rounds", len(self.placed.blocks), "block") as advance:
            for block in self.placed.blocks:
                if not run.apply(block):
                    return False
                advance()

        # Parts 4 and 3. The output wire of a Boolean oracle counts as one more condition.
        tested = sorted({*self.placed.tested, *range(num_vars, first_ancilla)})
        conditions = Meaning(self.graph, symbols, self.rows).conditions()
        wanted = {*conditions, *symbols.variables[num_vars:]}
        clean = [wire for wire in used if run.wires[wire] == 0 and wire not in tested]
        # The signal 1 is a condition that always holds, so either side may leave it out.
        same = {run.wires[wire] for wire in tested} | {1} == wanted | {1}
        return same and is_sign_flip(self.middle, tested, clean)


class _Run:
    """The signal on each wire, as the blocks are applied."""

    def __init__(self, symbols: Symbols) -> None:
        self.wires = defaultdict(int, enumerate(symbols.variables))
        self._symbols = symbols
        # The symbols cannot see that an S-box and its inverse cancel. So after each box we note:
        # its flips in reverse order, on the signals that it left, give back the signals that it
        # started from. The key is those flips, and the pairs (wire, signal) that it left.
        self._undone: dict[tuple[_Flips, frozenset[tuple[int, int]]], dict[int, int]] = {}

    def apply(self, block: Block) -> bool:
        """Apply a block to the signals, or return False if its gates and steps disagree."""
        block_wires, permutation = _checked(block)
        if permutation is None:
            return False
        flips = tuple((step.target, step.products) for step in block)
        before = {wire: self.wires[wire] for wire in block_wires}
        after = self._undone.get((flips, frozenset(before.items()))) if block[0].undoing else None
        if after is None:
            after = dict(
                zip(
                    block_wires,
                    self._symbols.entry(permutation, list(before.values()), len(block_wires)),
                )
            )
        if len(block) > 1:
            self._undone[flips[::-1], frozenset(after.items())] = before
        self.wires.update(after)
        return True


def _checked(block: Block) -> tuple[list[int], tuple[int, ...] | None]:
    """Return a block's wires, and how it permutes their values, or None if its gates are wrong.

    The wires are renumbered from 0 first, so that equal blocks on other wires share one check.
    """
    gates = [gate for step in block for gate in step.gates or ()]
    named = [abs(k) - 1 for step in block for product in step.products for k in product]
    touched = [wire for gate in gates for wire in (gate.target, gate.control) if wire >= 0]
    wires = list(dict.fromkeys([*(step.target for step in block), *named, *touched]))
    local = {wire: k for k, wire in enumerate(wires)} | {-1: -1}

    def renamed(product: Sequence[int]) -> tuple[int, ...]:
        return tuple(local[k - 1] + 1 if k > 0 else -local[-k - 1] - 1 for k in product)

    return wires, _permutation(
        len(wires),
        tuple((local[step.target], tuple(map(renamed, step.products))) for step in block),
        tuple(Gate(g.name, local[g.target], local[g.control], g.angle) for g in gates),
    )


@lru_cache(maxsize=1024)
def _permutation(n: int, flips: _Flips, gates: tuple[Gate, ...]) -> tuple[int, ...] | None:
    """Return what some steps do to each value of n wires, if the gates do that up to phases.

    The `flips` are run on the truth tables of the wires. The `gates` are then simulated, and must
    take each input to the output of the flips with an amplitude of size 1.
    """
    before, every = variable_tables(n), (1 << (1 << n)) - 1
    after = list(before)
    for target, products in flips:
        for product in products:
            where = every
            for k in product:
                where &= after[k - 1] if k > 0 else ~after[-k - 1]
            after[target] ^= where
    found = product_states.amplitudes(from_gates(gates), before, after, 1 << n)
    return tuple(transposed(after, 1 << n)) if (abs(abs(found) - 1) < _NOISE).all() else None
