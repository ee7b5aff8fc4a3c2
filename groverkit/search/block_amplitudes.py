"""The state of a search that diffuses blocks of inputs.

A *block* is the inputs that one diffusion acts on. Inputs that every block takes or leaves together
form a *group*. The values of a group that no solution has keep equal amplitudes, so they are held
as one *class*. Each value that a solution has is a class of its own. So one solution and m groups
need only 2^m numbers, at any size. These two blocks cut five inputs into three groups:

>>> groups_of([(0, 1, 2), (2, 3, 4)], num_vars=5)
[(0, 1), (2,), (3, 4)]

The state is then an array with one axis for each group, and one index on that axis for each class.
The *even state* of a group is the uniform superposition of its values. The oracle multiplies the
array by signs, and a diffusion reflects it about the even state of the groups in its block.
`BlockOutcome.success` predicts the success of a `BlockSearch` in this way, and the compiler's
tuning uses `classes` and `product_state` to compare many sequences of blocks. Where there would be
too many classes, `BlockOutcome._states` follows all 2^n amplitudes instead.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from groverkit.logic import Marked
from groverkit.logic.domain import Domain
from groverkit.search import simulate
from groverkit.search.ideal import IdealOutcome

Block = tuple[int, ...]  # the numbers of some input qubits
Floats = NDArray[np.float64]
_MOST_CLASSES = 1 << 20  # over all groups together; with more, every amplitude is simulated
_MOST_LISTED = 1000  # marked states that are sorted into classes


def groups_of(blocks: Collection[Block], num_vars: int) -> list[Block]:
    """Return the largest sets of inputs that no block splits."""
    groups: dict[tuple[bool, ...], list[int]] = {}
    distinct = [set(block) for block in dict.fromkeys(blocks)]
    for i in range(num_vars):
        groups.setdefault(tuple(i in block for block in distinct), []).append(i)
    return [tuple(group) for group in groups.values()]


def values_of(block: Collection[int], domain: Domain) -> int:
    """Return how many values the inputs of a block take among the items of the search.

    A span of the domain is the bits of one integer. If that has invalid values, as 0..4 has on
    three bits, the block must hold all of its bits or none.
    """
    values = 1
    for span in domain.spans:
        bits_in_block = sum(span.first + i in block for i in range(span.width))
        values *= min(1 << bits_in_block, span.size)
    return values


def classes(
    sizes: Sequence[int], solutions: Sequence[Sequence[int]]
) -> tuple[list[Floats], Floats]:
    """Return the even state of each group over its classes, and the oracle's sign on them.

    `sizes` holds the number of values of each group. A solution is given as its value in each
    group. Each such value is a class, and so are all the other values together, which come last.
    The signs have one axis for each group, and are -1 at the solutions.

    >>> even, signs = classes(sizes=[4, 2], solutions=[(3, 0)])
    >>> (even[0] ** 2).round(2).tolist(), signs.tolist()
    ([0.25, 0.75], [[-1.0, 1.0], [1.0, 1.0]])
    """
    seen = [list(dict.fromkeys(x[g] for x in solutions)) for g in range(len(sizes))]
    even = []
    for size, values in zip(sizes, seen):
        probabilities = [1 / size] * len(values)
        if len(values) < size:
            probabilities.append(1 - len(values) / size)
        even.append(np.sqrt(probabilities))
    signs = np.ones([len(vector) for vector in even])
    for x in solutions:
        signs[tuple(values.index(value) for values, value in zip(seen, x))] = -1
    return even, signs


def product_state(even: Sequence[Floats], groups: Collection[int]) -> Floats:
    """Return the even state of some groups, with an axis of length 1 for each other group."""
    state = np.ones([1] * len(even))
    for g in groups:
        state = state * even[g].reshape([-1 if axis == g else 1 for axis in range(len(even))])
    return state


@dataclass(frozen=True, eq=False)
class BlockOutcome(IdealOutcome):
    """The ideal outcome of one query and one diffusion for each of `blocks`."""

    blocks: tuple[Block, ...]

    @cached_property
    def success(self) -> float:
        """The probability of measuring a solution."""
        groups = groups_of(self.blocks, self.kit.marker.num_vars)
        solutions = self._few_solutions(groups)
        if solutions is None:
            return min(1.0, float(self._simulated[simulate.solutions(self.kit)].sum()))
        even, signs = classes([values_of(group, self.kit.domain) for group in groups], solutions)
        state = product_state(even, range(len(groups)))
        for block in self.blocks:
            axes = tuple(g for g, group in enumerate(groups) if group[0] in block)
            mirror, state = product_state(even, axes), state * signs
            # The diffusion is 2 |mirror><mirror| - 1 on the block's axes.
            state = 2 * mirror * (mirror * state).sum(axes, keepdims=True) - state
        return min(1.0, float((state[signs < 0] ** 2).sum()))

    def _few_solutions(self, groups: list[Block]) -> list[list[int]] | None:
        """Return each solution's value in each group, or None if classes cannot be used.

        They can if there are few of them, and the solutions are listed or there is at most one.
        """
        function = self.kit.marker.function
        states = function.states if isinstance(function, Marked) else None
        count = self.tally.count if states is None else len(states)
        if math.prod(min(count + 1, 1 << len(group)) for group in groups) > _MOST_CLASSES:
            return None
        if count <= 1:  # by symmetry, it does not matter which input the solution is
            return [[0] * len(groups)] * count
        masks = [sum(1 << i for i in group) for group in groups]
        few = states is not None and count <= _MOST_LISTED
        return [[x & mask for mask in masks] for x in states or ()] if few else None

    def _states(self) -> Iterator[tuple[str, Floats]]:
        """Yield each stage's name and all 2^n amplitudes after it. The array changes in place.

        A diffusion replaces each amplitude by twice the mean over the block's values, minus itself.
        """
        n, domain = self.kit.marker.num_vars, self.kit.domain
        solutions, state = simulate.solutions(self.kit), simulate.start(self.kit)
        by_qubit = state.reshape([2] * n)  # a view of the state, with input i on axis n - 1 - i
        is_item = domain.whole or domain.mask().reshape([2] * n)
        yield "init", state
        for block in self.blocks:
            state[solutions] *= -1
            yield "oracle", state
            total = by_qubit.sum(tuple(n - 1 - i for i in block), keepdims=True)
            np.negative(by_qubit, out=by_qubit)
            np.add(by_qubit, total * (2 / values_of(block, domain)), out=by_qubit, where=is_item)
            yield "amplify", state
