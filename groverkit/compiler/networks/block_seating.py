"""Which input of a block search sits where on an AND tree.

In: a device and the steps of a search. Out: a seating on each of some trees, the cheapest first.
The inputs that are diffused least often go deepest into the tree, since what is computed from them
can stay in place longest. Then inputs are exchanged in pairs for as long as that helps.

In a *block search*, each step diffuses only some inputs, its block. A *seating* gives each input a
qubit of a tree from `block_tree.py`, which also explains the *inner* block. Its *effort* is the
expected error of gates and waits, counted in two-qubit gates.

`tree_seatings` is the way in, for `methods/held_trees.py` and for tuning. A *group* is a set of
inputs that are always diffused together, so their order on the tree is taken not to matter.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations, islice

from groverkit.compiler.networks.and_layout import MOST_ANCILLAS
from groverkit.compiler.networks.block_tree import INNER_SIZES, BlockTree, TreeStep, block_trees
from groverkit.hardware.device import Device
from groverkit.search.block_amplitudes import Block, groups_of

_WORK = 20_000  # exchanges tried on a tree, times the cube of its inputs
_PASSES = 3  # the most times that each pair of inputs is tried


@dataclass(frozen=True, eq=False)
class TreeSeating:
    """The `blocks` of a search on a tree, with wire i of the search on `qubits[i]`."""

    tree: BlockTree
    qubits: tuple[int, ...]
    blocks: tuple[Block, ...]

    def diffusion(self, block: Block) -> TreeStep | None:
        """Return the step that diffuses the inputs `block`, or None if it lacks ancillas here."""
        return self.tree.diffusion(frozenset(self.qubits[i] for i in block))

    @property
    def steps(self) -> list[TreeStep]:
        """Each block's step, of a seating whose effort is finite."""
        return [step for block in self.blocks if (step := self.diffusion(block))]

    @cached_property
    def effort(self) -> float:
        """The gates and waits of the whole search, in gates; infinite if a step cannot be made.

        The tree is computed once at the start. Each step then undoes a part of it and does that
        part again, except that the last step does not do it again.
        """
        total = self.tree.computing
        for block, times in Counter(self.blocks).items():
            if (step := self.diffusion(block)) is None:
                return math.inf
            total += times * step.effort - step.undoing * (block == self.blocks[-1])
        return round(total, 6)


@lru_cache(maxsize=8)
def tree_seatings(
    device: Device, blocks: tuple[Block, ...], wires: int, ancillas: int, *, plain: bool = True
) -> list[TreeSeating]:
    """Return the best seating found on each tree, cheapest first.

    `blocks` has the inputs that each step diffuses, `wires` counts the search's inputs and outputs,
    and `ancillas` is how many more qubits may be used. A tree with an inner block hands a frame
    from step to step, so it needs a profile that allows frames. With such a profile, trees without
    an inner block are tried only if `plain` is true.
    """
    uses = Counter(i for block in blocks for i in block)
    groups = sorted(groups_of(blocks, wires), key=lambda group: (-uses[group[0]], len(group)))
    # The group that is diffused most often can be the inner block, if some step diffuses just that.
    nested = groups[0] in blocks and len(groups[0]) in INNER_SIZES and len(groups) > 1
    inner_sizes = []  # 0 stands for a tree without an inner block
    if nested and device.profile.frames:
        inner_sizes.append(len(groups[0]))
    if plain or not device.profile.frames:
        inner_sizes.append(0)
    seatings = []
    for inner in inner_sizes:
        rarest_first = (groups[1:] if inner else groups)[::-1]
        for tree in block_trees(device, wires, inner, min(ancillas, MOST_ANCILLAS)):
            order = [*groups[0][:inner], *(i for group in rarest_first for i in group)]
            place = dict(zip(order, (*tree.inner, *tree.outer)))
            first = TreeSeating(tree, tuple(place[i] for i in range(wires)), blocks)
            seatings.append(_improved(first, rarest_first))
    return sorted((s for s in seatings if s.effort < math.inf), key=lambda s: s.effort)


def _improved(seating: TreeSeating, groups: Sequence[Block]) -> TreeSeating:
    """Exchange inputs of different groups while that lowers the effort."""
    pairs = [(a, b) for one, other in combinations(groups, 2) for a in one for b in other]
    failed = 0  # exchanges in a row that did not help
    for a, b in islice(pairs * _PASSES, _WORK // len(seating.qubits) ** 3 + 4):
        qubits = list(seating.qubits)
        qubits[a], qubits[b] = qubits[b], qubits[a]
        tried = TreeSeating(seating.tree, tuple(qubits), seating.blocks)
        seating, failed = (tried, 0) if tried.effort < seating.effort else (seating, failed + 1)
        if failed == len(pairs):
            break
    return seating
