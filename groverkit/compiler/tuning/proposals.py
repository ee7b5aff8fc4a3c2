"""Searches that promise much on a device, by a model of what each step costs there.

In: an oracle, a device, and Grover's search as compiled for it. Out: proposals, each with its
steps, its ideal success and the errors to expect. The inputs are split into groups in several ways.
For each, the model prices the steps that diffuse one group or several, in gates, and Grover's
circuit tells the errors of a gate. `schedules` then finds the best order of steps for each length,
and those make one family of proposals. A group that no step diffuses is left to chance.

A *step* is a query and then the diffusion of some inputs, its *block*. What a query computes from
other inputs can be *held*: left in place for the next query, which makes the step cheaper.

`choice.py` calls `lengths` for Grover's own search, and `block_proposals` for block searches. That
has two models. `_on_trees` is for one marked state, whose oracle is rebuilt as a tree of ANDs.
`_on_own_gates` is for any other oracle, whose gates are kept.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, product

from groverkit.compiler.compiled import Compiled
from groverkit.compiler.networks.block_seating import tree_seatings
from groverkit.compiler.networks.block_tree import INNER_SIZES
from groverkit.compiler.networks.waiting import effort, waiting_cost
from groverkit.compiler.sharing import diffusion_of, split_of
from groverkit.compiler.task import CompileTask
from groverkit.compiler.tuning.schedules import MOST_AMPLITUDES, Move, Space, best_schedules
from groverkit.search import BlockSearch
from groverkit.search.block_amplitudes import Block, values_of

_SEATINGS = 2  # trees that are tried for each way to group the inputs
_INNER_USES = 8  # a tree is laid out for so many steps on the first group, half on the next, …
_MIDDLE_SIZES = (2, 3, 4)  # of the groups between the first and the last
_LEAST_SURVIVAL = 1e-300  # keeps the logarithm finite
_MOST_PAIRED = 16  # inputs, among which every pair is tried as the start of a block
_MOST_FOUR_GROUPS = 10  # inputs, up to which they may be split into four groups


@dataclass(frozen=True)
class Proposal:
    """The `steps` of a search, its least ideal success, and the errors that the model expects."""

    steps: tuple[Block, ...]
    ideal: float
    errors: float


Family = list[Proposal]
"""Proposals that are made of the same kinds of step, and differ in their length."""


def errors_of(compiled: Compiled) -> float:
    """Return the number of harmful errors that a shot of a compiled search expects."""
    return -math.log(max(compiled.survival or 0.0, _LEAST_SURVIVAL))


def lengths(plain: Compiled) -> Iterator[Proposal]:
    """Yield Grover's search at each length up to one more than that of `plain`."""
    search, everything = plain.search, tuple(range(plain.search.num_vars))
    most = min(search.iterations + 1, plain.choice.noiseless if plain.choice else 0)
    for k in range(1, most + 1):
        errors = errors_of(plain) * k / search.iterations
        yield Proposal((everything,) * k, search.with_iterations(k).ideal_success, errors)


def block_proposals(task: CompileTask, solutions: int, plain: Compiled) -> list[Family]:
    """Return families of block searches that use the oracle of `task`.

    `task` is any block search with that oracle on the device, and `solutions` is the number of
    states that the oracle marks. `plain` is Grover's search as compiled for the same device, from
    which the error of one gate is estimated.
    """
    errors = errors_of(plain)
    found = [*_on_trees(task, plain, errors)] if task.fits_block_trees and task.ancillas else []
    unit = errors / max(1, plain.search.two_qubit_gates)
    return found or [*_on_own_gates(task, solutions, unit)]


def _on_trees(task: CompileTask, plain: Compiled, errors: float) -> Iterator[Family]:
    """Yield families of block searches for one marked state, priced as AND trees.

    Each tree is laid out for a search that diffuses the first group of inputs most often, and each
    later group half as often as the one before. `errors` is the number of errors expected in a shot
    of `plain`, the compiled Grover search.
    """
    depth = plain.circuit.depth(lambda gate: len(gate.qubits) == 2)
    # An effort counts gates and waits in units of one gate's error. Find the errors of one unit.
    whole = effort(plain.two_qubit_gates, depth, len(plain.qubits), waiting_cost(task.device))
    unit = errors / max(1, whole)
    for sizes in _group_sizes(task.search.num_vars):
        ends = list(accumulate(sizes))
        groups = [tuple(range(end - size, end)) for size, end in zip(sizes, ends)]
        diffused = [i for i, size in enumerate(sizes) if size > 1]
        typical_steps = tuple(groups[i] for i in diffused for _ in range(_INNER_USES >> i))
        # A step may diffuse one group, or several in a row that begin with the first or the second.
        choices: list[tuple[int, ...]] = [(i,) for i in diffused]
        choices += [(*range(i, j),) for i in (0, 1) for j in range(i + 2, len(groups) + 1)]
        seatings = tree_seatings(task.device, typical_steps, task.wires, task.ancillas, plain=False)
        for seating in seatings[:_SEATINGS]:
            moves = [
                Move(chosen, unit * step.effort, refund=unit * step.undoing)
                for chosen in choices
                if (step := seating.diffusion(_joined(groups, chosen)))
            ]
            space = Space(tuple(1 << size for size in sizes), solutions=1)
            yield _scheduled(groups, space, moves, unit * seating.tree.computing)


def _group_sizes(n: int) -> Iterator[tuple[int, ...]]:
    """Yield ways to split `n` inputs into groups, as the sizes of those groups.

    The first group is diffused most often, and has two or three inputs. Up to two middle groups
    follow, and the last takes the rest.
    """
    for inner in INNER_SIZES:
        for count in range(3 if inner == 2 and n <= _MOST_FOUR_GROUPS else 2):
            for middle in product(_MIDDLE_SIZES, repeat=count):
                if (rest := n - inner - sum(middle)) > 0:
                    yield inner, *middle, rest


def _on_own_gates(task: CompileTask, solutions: int, unit: float) -> Iterator[Family]:
    """Yield families of block searches that are priced by the gates of the oracle as it is.

    The inputs form two groups: a block whose diffusion lets much of the oracle's work stay in
    place, and the rest. `unit` is the expected error of one two-qubit gate.
    """
    assert isinstance(task.search, BlockSearch)
    kit, n = task.search.block_kit, task.search.num_vars
    spare = min(1, task.wires + task.ancillas - kit.num_qubits)
    for inner in _quiet_blocks(task):
        groups = [inner, tuple(i for i in range(n) if i not in inner)]
        space = Space(tuple(values_of(group, kit.domain) for group in groups), solutions)
        if space.amplitudes <= MOST_AMPLITUDES:
            moves = []
            for chosen in ((0,), (1,), (0, 1)):
                step = diffusion_of(kit, _joined(groups, chosen), spare, hold=task.frames)
                # What is held at the end was computed once, and is never undone.
                moves.append(Move(chosen, unit * step.gates, -unit * len(step.held)))
            yield _scheduled(groups, space, moves, 0.0)


def _quiet_blocks(task: CompileTask) -> Iterator[Block]:
    """Yield ever larger blocks, short of all inputs, whose diffusion lets much work stay held.

    The first is the best pair of inputs. Each later one adds the input that keeps the most held.
    """
    split, n = split_of(task.search.kit.marker), task.search.num_vars
    # Blocks grow by units: single inputs, or all bits of an integer that has invalid bit patterns.
    units: list[Block] = []
    for first, width, size in task.search.kit.domain.spans:
        inputs = tuple(range(first, first + width))
        units += [(i,) for i in inputs] if size == 1 << width else [inputs]
    block: Block = ()
    options = [a + b for a, b in combinations(units, 2)] if n <= _MOST_PAIRED else []
    options = [option for option in (*units, *options) if len(option) == 2] or units
    while options := [option for option in options if len(option) < n]:
        block = tuple(sorted(max(options, key=lambda option: len(split.held(option)))))
        if len(block) > 1:
            yield block
        options = [block + unit for unit in units if unit[0] not in block]


def _joined(groups: Sequence[Block], chosen: Sequence[int]) -> Block:
    """Return the inputs of the groups with the indices `chosen`, as one block."""
    return tuple(sorted(i for g in chosen for i in groups[g]))


def _scheduled(
    groups: Sequence[Block], space: Space, moves: Sequence[Move], errors: float
) -> Family:
    """Return a proposal for the best order of `moves` of each length, unless it is Grover's search.

    `errors` are those that every order meets, besides the errors of its moves.
    """
    family, inputs = [], sum(map(len, groups))
    for schedule in best_schedules(space, moves, errors):
        steps = tuple(_joined(groups, moves[move].groups) for move in schedule.moves)
        if any(len(block) < inputs for block in steps):
            family.append(Proposal(steps, schedule.ideal, schedule.errors))
    return family
