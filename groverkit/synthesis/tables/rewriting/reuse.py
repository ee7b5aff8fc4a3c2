"""Ancillas that are emptied in the middle of a chain of steps, and filled again.

A chain (see `steps.py`) puts products on clean wires, and normally empties them at the very end.
But a wire that only sign flips have read can be emptied as soon as the last of them is done, for
the same gates. It is then free for another product. If that product has a wire in common with the
old one, emptying and filling also share two gates: the step from t = a·b to t = a·c is the one
toggle t ^= a·(b ⊕ c), which takes 4 gates in place of 3 + 3.

The search gives each product a wire number of its own. `assigned` turns those into real wires, and
adds the steps that empty them. Here a·b and a·c, on the wires 5 and 6, each meet in one CZ with
another variable. Both get the real wire 5:

>>> from groverkit.synthesis.algebra.cubes import Cube
>>> first = [Rewrite(5, Cube(0b00011, 0)), Rewrite(SIGN, Cube(0b0101000, 0))]
>>> second = [Rewrite(6, Cube(0b00101, 0)), Rewrite(SIGN, Cube(0b1010000, 0))]
>>> found = assigned(first + second, n=5, kept=[], clean=[5, 6])
>>> [(step.target, step.extras == EMPTYING) for step in found.steps if step.target != SIGN]
[(5, False), (5, True), (5, False), (5, True)]
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from groverkit.synthesis.tables.rewriting.steps import EMPTYING, NOWHERE, SIGN, Rewrite


class Assigned(NamedTuple):
    """A chain on real wires.

    `kept` has the real wire of each that the caller still needs, and `taken` lists the clean wires
    that hold a product after the last step.
    """

    steps: list[Rewrite]
    kept: list[int]
    taken: list[int]


def assigned(
    steps: Sequence[Rewrite], n: int, kept: Sequence[int], clean: Sequence[int]
) -> Assigned:
    """Return a chain with its products on the wires in `clean`, each emptied as early as it can be.

    The wires below `n` are the variables, which keep their numbers. Those in `kept` are read after
    the chain, and so are not emptied.
    """
    emptied_after: dict[int, list[int]] = {}  # by the index of a step
    for wire in sorted({step.target for step in steps if step.target >= n} - {*kept}):
        if (last := _last_use(steps, wire)) is not None:
            emptied_after.setdefault(last, []).append(wire)
    names = {wire: wire for wire in range(n)}
    # For each real wire that is empty, the mask of the wires through which its next product can
    # share gates with its last. Wires that were never used come first, and share nothing.
    empty = dict.fromkeys(clean, 0)
    toggles: dict[int, list[Rewrite]] = {}  # since each real wire was last empty
    result = []
    for at, step in enumerate(steps):
        if step.target != SIGN and step.target not in names:
            selectors = step.renamed(names | {step.target: 0}).selectors
            wire = max(empty, key=lambda wire: bool(empty[wire] & selectors))
            names[step.target], toggles[wire] = wire, []
            del empty[wire]
        result.append(step.renamed(names))
        if step.target != SIGN:
            toggles.get(names[step.target], []).append(result[-1])
            for wire in empty:
                empty[wire] &= ~(1 << names[step.target])
        for wire in (names[old] for old in emptied_after.get(at, ())):
            result.append(Rewrite(wire, NOWHERE, EMPTYING))
            empty[wire] = reduce(and_, filter(None, (own.selectors for own in toggles[wire])))
    return Assigned(result, [names[wire] for wire in kept], [w for w in clean if w not in empty])


def _last_use(steps: Sequence[Rewrite], wire: int) -> int | None:
    """Return the index of the last step that needs a filled wire, if it can be emptied after it.

    That cannot be done if a toggle reads the wire, since undoing that toggle will need it again.
    Nor can it if a wire that went into it has changed by then.
    """
    uses = [at for at, step in enumerate(steps) if step.target == wire or step.reads >> wire & 1]
    sources = 0
    for step in steps[uses[0] : uses[-1] + 1]:
        if step.target == wire:
            sources |= step.reads
        elif step.target != SIGN and (step.reads >> wire & 1 or sources >> step.target & 1):
            return None
    return uses[-1]
