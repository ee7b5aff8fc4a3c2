"""Ancillas that are emptied in the middle of a chain of steps, and filled again.

The rewriting method finds a *chain* of toggles and sign flips, as `Rewrite` records. Some toggles
*fill* a clean wire with a product, and normally it is *emptied*, by undoing them, at the very end.
But a wire that only sign flips have read can be emptied as soon as the last of them is done, for
the same gates. It is then free for another product. If that product has a wire in common with the
old one, emptying and filling also share two gates: the step from t = a·b to t = a·c is the one
toggle t ^= a·(b ⊕ c), which takes 4 gates in place of 3 + 3. The wires through which a toggle can
share gates in this way are its `selectors`.

The search gives each product a wire number of its own. Before `lowering.py` writes the gates,
`assigned` turns those numbers into real wires, and adds the steps that empty them. Here a·b and
a·c, on the wires 5 and 6, each meet in one CZ with another variable. Both get the real wire 5:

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

    `kept` has the real wire for each wire that was passed to `assigned` as `kept`. `taken` lists
    the clean wires that still hold a product after the last step.
    """

    steps: list[Rewrite]
    kept: list[int]
    taken: list[int]


def assigned(
    steps: Sequence[Rewrite], n: int, kept: Sequence[int], clean: Sequence[int]
) -> Assigned:
    """Return a chain with its products on the wires in `clean`, each emptied as early as it can be.

    The wires below `n` are the variables, which keep their numbers. Those in `kept` are read after
    the chain, and so are not emptied. `clean` must have enough wires, which the search sees to.
    """
    emptied_after: dict[int, list[int]] = {}  # the wires to empty after the step of each index
    filled = {step.target for step in steps if step.target >= n}
    for wire in sorted(filled - {*kept}):
        if (last := _last_use(steps, wire)) is not None:
            emptied_after.setdefault(last, []).append(wire)
    real = {wire: wire for wire in range(n)}  # the real wire for each of the chain's own
    # For each real wire that is empty, the mask of the wires through which its next product can
    # share gates with its last. Wires that were never used come first, and share nothing.
    empty = dict.fromkeys(clean, 0)
    toggles: dict[int, list[Rewrite]] = {}  # those of each clean wire since it was last empty
    result = []
    for at, step in enumerate(steps):
        if step.target != SIGN and step.target not in real:
            # A fill takes the first empty wire with which it shares gates, or else the first.
            selectors = step.renamed(real | {step.target: 0}).selectors  # any target will do
            wire = max(empty, key=lambda wire: bool(empty[wire] & selectors))
            real[step.target], toggles[wire] = wire, []
            del empty[wire]
        renamed = step.renamed(real)
        result.append(renamed)
        if renamed.target in toggles:
            toggles[renamed.target].append(renamed)
        if renamed.target != SIGN:  # no gates can be shared through a wire that has changed
            for wire in empty:
                empty[wire] &= ~(1 << renamed.target)
        for done in emptied_after.get(at, ()):
            wire = real[done]
            result.append(Rewrite(wire, NOWHERE, EMPTYING))
            # The selectors that all its toggles have in common. A CX has none, and needs none.
            empty[wire] = reduce(and_, (own.selectors for own in toggles[wire] if own.selectors))
    taken = [wire for wire in clean if wire not in empty]
    return Assigned(result, [real[wire] for wire in kept], taken)


def _last_use(steps: Sequence[Rewrite], wire: int) -> int | None:
    """Return the index of the last step that needs a filled wire, if it can be emptied after it.

    That cannot be done if a toggle reads the wire, since undoing that toggle will need it again.
    Nor can it if a wire that went into it has changed by then.
    """
    uses = [at for at, step in enumerate(steps) if step.target == wire or step.reads >> wire & 1]
    sources = 0  # the mask of the wires that went into it
    for step in steps[uses[0] : uses[-1] + 1]:
        if step.target == wire:
            sources |= step.reads
        elif step.target != SIGN and (step.reads >> wire & 1 or sources >> step.target & 1):
            return None
    return uses[-1]
