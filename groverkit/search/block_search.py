"""Search with diffusion on blocks of the inputs.

A *block* is a tuple of input qubits. Grover's diffusion reflects all inputs about their uniform
superposition. Here each step makes one query and then reflects only one block, which takes fewer
gates. The steps [[0, 1], [2, 3]] give these stages:

    init, oracle, diffusion of inputs 0 and 1, oracle, diffusion of inputs 2 and 3

`BlockSearch` checks the user's steps (`_block`), `BlockKit` builds the circuit of each diffusion,
and `BlockOutcome` predicts the success. `steps_text` writes steps for summaries.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import cycle, groupby, islice
from typing import TYPE_CHECKING

from qiskit import QuantumCircuit

from groverkit.logic import BooleanFunction
from groverkit.search import plane
from groverkit.search.base import Search
from groverkit.search.block_amplitudes import Block, BlockOutcome
from groverkit.search.marker import OracleOptions, Problem, as_marker
from groverkit.search.plane import Iterations
from groverkit.search.stages import Stage, StageKit, item_count
from groverkit.support.checks import one_of, shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Summary
from groverkit.synthesis.controlled_phase import controlled_phase

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MOST_SHOWN = 24  # runs of equal steps in a summary


@dataclass(frozen=True, eq=False)
class BlockKit(StageKit):
    """The stages of a search whose amplify stages each reflect some of the inputs."""

    _diffusions: dict[Block, Stage] = field(default_factory=dict)

    @property
    def planar(self) -> bool:
        return False

    def diffusion(self, block: Block) -> Stage:
        """Return the stage 2 |s><s| - 1, where |s> is the uniform superposition of the block."""
        if block not in self._diffusions:
            circuit = self.diffused(block, self.clean_qubits[: len(block)], self.num_qubits)
            self._diffusions[block] = self._placed("amplify", circuit)
        return self._diffusions[block]

    def diffused(self, block: Block, clean: Sequence[int], width: int) -> QuantumCircuit:
        """Return the diffusion of a block on `width` qubits, with the `clean` ones as ancillas.

        It undoes the preparation of the block's inputs, which takes |s> to |0…0>, and X gates take
        that to |1…1>. A multi-controlled Z flips its sign, and the gates before it are undone. That
        makes 1 - 2 |s><s|, so a global phase of π follows.
        """
        to_ones, start = QuantumCircuit(width), self.preparation
        for gate in start.inverse().data:
            qubits = [start.find_bit(qubit).index for qubit in gate.qubits]
            if qubits[0] in block:  # no gate of the preparation crosses the edge of a block
                to_ones.append(gate.operation, qubits)
        to_ones.x(block)
        sign_flip = controlled_phase(len(block), clean=len(clean))
        circuit = to_ones.compose(sign_flip, [*block, *clean][: sign_flip.num_qubits])
        circuit = circuit.compose(to_ones.inverse())
        circuit.global_phase += math.pi
        return circuit


class BlockSearch(Search):
    """A search in which each step makes one query, then diffuses only the inputs listed.

    Diffusion on a few inputs takes far fewer gates than on all (Zhang and Korepin,
    arXiv:1908.04171). `tune` chooses the steps for a device.

    `with_iterations` cuts the steps short, or goes through them again.

    Args:
        oracle: An `Oracle`, a function to synthesise one from, or your own circuit.
        steps: For each step, its inputs by number or by name, such as [[0, 1], [2, 3], [0, 1]]. The
            name of a problem's integer stands for all its inputs.
        solutions: Their number, if known. It only serves to predict success.
        function: What your own circuit should compute. It is read from a small circuit.
        kind: "phase" or "boolean", for a function or where your circuit could be either.
        num_vars: The inputs of your circuit, if its ancillas are not in an `AncillaRegister`.
        **options: For a function, `structural`, `ancillas`, `effort`, `method`, `cost`,
            `dont_cares` and `seed`, as for `phase_oracle`. For your own circuit, `inputs` and
            `output` name its qubits.
    """

    title = "Block search"

    def __init__(
        self,
        oracle: Problem,
        steps: Iterable[Iterable[int | str]],
        *,
        solutions: int | None = None,
        function: BooleanFunction | None = None,
        kind: str | None = None,
        num_vars: int | None = None,
        **options: Unpack[OracleOptions],
    ) -> None:
        listed = [_listed(step) for step in _listed(steps)]
        marker = as_marker(oracle, function, kind, num_vars, solutions=solutions, **options)
        kit = BlockKit(marker, item_count(marker, None))
        self._pattern = tuple(_block(step, i, kit) for i, step in enumerate(listed, 1))
        super().__init__(kit, solutions, len(listed))

    def _plan(self, iterations: int | None) -> tuple[Iterations, ...]:
        return (Iterations(iterations or 0),)

    def _set_iterations(self, iterations: int | None) -> None:
        """Go round the user's blocks for this many steps. With no blocks, diffuse all inputs."""
        super()._set_iterations(iterations)
        plane.check_length(self._steps)
        pattern = self._pattern or (tuple(range(self.num_vars)),)
        self._blocks = tuple(islice(cycle(pattern), self.iterations))
        self._ideal = BlockOutcome(self._kit, self._steps, self._tally, self._blocks)

    @property
    def block_kit(self) -> BlockKit:
        """`kit`, with the diffusions: for the package's compiler, not a public interface."""
        assert isinstance(self._plain_kit, BlockKit)
        return self._plain_kit

    @property
    def steps(self) -> tuple[Block, ...]:
        """For each step, the inputs that it diffuses after its query, in rising order."""
        return self._blocks

    @property
    def amplify(self) -> QuantumCircuit:
        """The diffusion of the first step."""
        first = self._pattern[0] if self._pattern else tuple(range(self.num_vars))
        return self.block_kit.diffusion(first).circuit.copy()

    @property
    def repeats(self) -> tuple[tuple[tuple[Stage, ...], int], ...]:
        kit = self.block_kit
        runs = (((kit.oracle, kit.diffusion(b)), len([*run])) for b, run in groupby(self.steps))
        return (((kit.init,), 1), *runs)

    def summary(self) -> Summary:
        summary = super().summary()
        steps = ("Steps", steps_text(self.steps) or "none")
        facts = (steps if fact[0] == "Iterations" else fact for fact in summary.facts)
        return replace(summary, facts=tuple(facts))

    @property
    def notes(self) -> tuple[str, ...]:
        if not self.steps:
            return super().notes
        return (*super().notes, f"The steps diffuse these inputs: {steps_text(self.steps)}.")


def steps_text(steps: Iterable[Block]) -> str:
    """Return steps in short, such as "2 × [0, 1], [2-5], [0, 1]"."""
    runs = [(len([*run]), block) for block, run in groupby(steps)]
    texts = [f"{times} × " * (times > 1) + _block_text(b) for times, b in runs[:_MOST_SHOWN]]
    return ", ".join(texts) + ", …" * (len(runs) > _MOST_SHOWN)


def _block_text(block: Block) -> str:
    """Return a block with three or more inputs in a row as a range, such as "[0, 2-5]"."""
    # Along consecutive inputs, an input minus its position in the block stays the same.
    runs = ([i for _, i in run] for _, run in groupby(enumerate(block), lambda e: e[1] - e[0]))
    parts = (f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
    return f"[{', '.join(parts)}]"


def _listed(given: object) -> list[object]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise GroverkitError(
            "steps must list the inputs of each step, such as [[0, 1], [2, 3], [0, 1]], but "
            f"{shown(given)} is no list."
        )
    return list(given)


def _block(step: list[object], number: int, kit: StageKit) -> Block:
    """Return the inputs that a user listed for step `number`, as sorted qubit numbers.

    An entry is the number of an input, or the name of a variable or of an integer.
    """
    function, n = kit.marker.function, kit.marker.num_vars
    integers = {i.name: i for i in function.integers} if function else {}
    named = {name: range(i, i + 1) for i, name in enumerate(function.variables if function else ())}
    named |= {name: range(i.first, i.first + i.width) for name, i in integers.items()}
    block: list[int] = []
    for entry in step:
        if isinstance(entry, str) and named:
            block += named[one_of("input", entry, named)]
        else:
            block.append(whole_number(f"An input of step {number}", entry, 0, n - 1))
    if not block or len(set(block)) < len(block):
        fault = "an input twice" if block else "no input"
        raise GroverkitError(f"Step {number} lists {fault}. List each input to diffuse once.")
    for name, integer in integers.items():
        has_invalid_values = integer.size < 1 << integer.width
        bits_taken = len(set(named[name]) & set(block))
        if has_invalid_values and 0 < bits_taken < integer.width:
            raise GroverkitError(
                f"Step {number} takes only some inputs of {name}, whose {integer.size} values do "
                f"not split into independent bits. List {name!r} to take all of them, or none."
            )
    return tuple(sorted(block))
