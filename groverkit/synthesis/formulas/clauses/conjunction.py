"""The AND of m conditions on about log m ancillas, each condition computed once.

A condition adds its failure onto a wire, so all wires are 0 where everything so far holds. Once a
wire reports on a set of conditions, the wires that it was computed from are clean wherever
that matters, and serve the next set. This extends the conditionally clean ancillas of Khattar and
Gidney (arXiv:2407.17966) from the controls of one gate to the clauses of a formula.

In goes a `Check` for each condition: steps that flip a wire where the condition fails. Out come the
steps of all, and a few literals, the *guards*, that are then all true exactly where all conditions
hold. `arity` is the most operands that one AND may have.

The conditions form a tree of ANDs, which `conjoined` builds by recursion. The first wire reports on
as many conditions as it can with the help of all later wires. The second does the same with one
helper fewer, and so on. `planner.py` joins the groups of a formula's clauses in this way.

Take the conditions A, B and C on the wires 0, 1 and 2, with an arity of 2. The failures of A and B
go onto wires 1 and 2, and wire 0 is set if either of those is. Where wire 0 stays 0, wire 1 is 0
too, so it can take the failure of C. Everything holds where wires 0 and 1 are both 0.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from groverkit.synthesis.formulas.program import Product, Step, flip

Check = Callable[[int, Sequence[int]], list[Step]]
"""Given a wire and clean scratch, returns steps that flip the wire where a condition fails."""

CHEAP_ARITY = 3  # an AND of three costs what two ANDs of two do
WIDE_ARITY = 64  # ANDs this wide save ancillas, at the price of gates


def wires_needed(conditions: int, arity: int) -> int:
    """Return the fewest wires on which `conjoined` can work."""
    return next(k for k in range(conditions + 1) if _total_capacity(k, arity) >= conditions)


def conjoined(
    checks: Sequence[Check], wires: Sequence[int], scratch: Sequence[int], arity: int
) -> tuple[list[Step], Product]:
    """Return steps, and up to `arity` literals that are then all true where all conditions hold.

    `checks` has one check for each condition, and they run in that order. Their results go on
    `wires`, which must be clean and number at least `wires_needed`. `scratch` has further clean
    wires, which are handed to each check.
    """
    steps: list[Step] = []
    guards: list[int] = []
    for k, wire in enumerate(wires[:arity]):
        if not checks:
            break
        # This wire takes all the conditions that it can, but leaves one for each later guard. One
        # AND with all of its operands is cheaper than a deeper tree.
        later = min(arity, len(wires), len(checks) + k) - k - 1
        size = min(_capacity(len(wires) - k, arity), len(checks) - later)
        own, checks = checks[:size], checks[size:]
        if size == 1:
            steps += own[0](wire, scratch)
        else:
            below, product = conjoined(own, wires[k + 1 :], scratch, arity)
            # The wire gets NOT (all inner guards hold), which is the failure of this set.
            steps += [*below, flip(wire, product), flip(wire, ())]
        guards.append(-wire - 1)  # the literal that says that this wire is 0
    return steps, tuple(guards)


@cache
def _capacity(wires: int, arity: int) -> int:
    """Return how many conditions one wire can report on, with `wires - 1` more to help."""
    return max(1, _total_capacity(wires - 1, arity))


def _total_capacity(wires: int, arity: int) -> int:
    """Return how many conditions the guards can report on together, given so many wires."""
    return sum(_capacity(wires - k, arity) for k in range(min(arity, wires)))
