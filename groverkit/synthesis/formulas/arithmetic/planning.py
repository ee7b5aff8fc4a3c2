"""Fitting an arithmetic circuit under a cap on ancillas, by recomputing.

In go a `Statement`, which is a problem at the level of bits, and a `Job`. The job names the bits
that must be 1 (`required`), the wires that must be 1 too (`controls`), the signals that are on
wires already (`held`), and the `clean` wires. Out comes a `NestedBlock`, or None if nothing fits.
A *block* computes conditions, flips the sign where they hold, and undoes its work. If one block for
all conditions fits, that is the plan.

Otherwise some conditions are computed onto one wire, a *flag*, by a block of their own, which
leaves its other ancillas clean again. For A AND B, one block toggles the flag where A holds, a
second flips the sign where B and the flag hold, and the first runs again to clear the flag. A
flag's block may have flags of its own, and each such level doubles the cost of what lies within.

`method.py` calls `planned`, which allows one more level at a time. `_Planner.longest` decides which
conditions go into which block, from quick tests of what fits, and returns a `_Sketch`.
`_Planner.filled` then searches properly for each block of the sketch.

A bit is a `Parity`: a set of signals that are XORed, of which 0 is the constant 1. `ONE` is the set
{0}, so the set difference `bit - ONE` drops any negation.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from groverkit.gates.gate_list import Gates, h
from groverkit.synthesis.formulas.arithmetic.blocks import Block, Job, best_block
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity, signal, xor
from groverkit.synthesis.formulas.arithmetic.statement import Statement
from groverkit.synthesis.formulas.outline import Outline

_DEEPEST = 6  # the most levels of flags
# The planner's budget is counted in *moves*, the steps of the blocks that it schedules.
_LEAST_MOVES = 3000  # it gets this many
_MOVES_PER_MOVE = 12  # and this many more for each move of the single block that did not fit


class NestedBlock(NamedTuple):
    """A plan: a `block`, and the inner plans that compute the flags which it reads.

    Each entry of `flags` is a flag's wire and the plan that toggles it. The inner plans run in
    order, then the block runs, and then the inner plans run in reverse order to clear the flags.
    """

    flags: tuple[tuple[int, NestedBlock], ...]
    block: Block

    def gates(self) -> Gates:
        """Return the circuit. Between Hadamards, a sign flip that a flag controls toggles it."""
        toggles = [[h(wire), *plan.gates(), h(wire)] for wire, plan in self.flags]
        return [gate for part in (*toggles, self.block.gates(), *toggles[::-1]) for gate in part]

    def outlined(self, outline: Outline, wires: Mapping[int, Parity]) -> Parity:
        """Add the plan's logic to `outline`, and return the bit on which it flips the sign.

        `wires` has the outline's bit for each wire in use. `exposure.py` reads the outline, to
        judge whether the circuit gives its answers away. Each cell, which is one computed bit of a
        block, becomes an AND there. A rotation sum becomes a signal whose logic is left out.
        """
        wires = dict(wires)
        for wire, plan in self.flags:
            wires[wire] = plan.outlined(outline, wires)
        job, built = self.block.job, self.block.built
        # The outline's bit for each signal of the block: the constant, its inputs, then its cells.
        images = dict(enumerate([ONE, *(wires[wire] for wire in job.wires)]))

        def image(bit: Parity) -> Parity:
            return xor(images[number] for number in bit)

        for number, cell in built.network.cells.items():
            operands = sorted(map(image, cell.operands), key=lambda bit: len(bit - ONE))
            if cell.kind == "majority":
                a, b, c = operands
                images[number] = a ^ outline.all([a ^ b, a ^ c])
            else:
                images[number] = (outline.all if cell.kind == "and" else outline.opaque)(operands)
        tests = map(image, built.conditions)
        return outline.all([*tests, *(wires.get(wire, ONE) for wire in job.controls)])


class _Sketch(NamedTuple):
    """A plan whose blocks are known to fit, but have not been searched for yet.

    `flags` is as in a `NestedBlock`, and `job` is that of the block. The sketch covers the first
    `done` conditions of those that were asked for.
    """

    flags: tuple[tuple[int, _Sketch], ...]
    job: Job
    done: int


def planned(statement: Statement, job: Job, work: float, seed: int) -> NestedBlock | None:
    """Return a plan with as few levels of flags as will fit, if any does."""
    whole = best_block(statement, job, work, seed)
    if whole.fits:
        return NestedBlock((), whole)
    planner = _Planner(statement, seed, _LEAST_MOVES + _MOVES_PER_MOVE * len(whole.moves))
    if len(job.required) > 1:  # what needs many wires comes first, while many are clean
        half = job._replace(clean=job.clean[: len(job.clean) // 2])
        order = sorted(job.required, key=lambda bit: planner.fits(half._replace(required=(bit,))))
        job = job._replace(required=tuple(order))
    for depth in range(1, min(len(job.clean), _DEEPEST) + 1):
        sketch = planner.longest(job, depth)
        if sketch and sketch.done == len(job.required):
            return planner.filled(sketch, work)
    return None


class _Planner:
    """Packs conditions into blocks greedily, until its `budget` of scheduled moves is spent."""

    def __init__(self, statement: Statement, seed: int, budget: int) -> None:
        self.statement, self.seed, self.budget = statement, seed, budget
        self._narrowest: dict[object, Block] = {}

    def fits(self, job: Job) -> bool:
        """Say whether a single block can do a job."""
        key = job.required, job.held, bool(job.controls)
        if key not in self._narrowest:
            # Given no clean wires, `best_block` returns the block that needs the fewest.
            self._narrowest[key] = best_block(self.statement, job._replace(clean=()), 0, self.seed)
            self.budget -= len(self._narrowest[key].moves) + 5
        self.budget -= 1
        return self._narrowest[key].clean_needed(len(job.controls)) <= len(job.clean)

    def longest(self, job: Job, depth: int) -> _Sketch | None:
        """Return a sketch of a plan for as many of a job's conditions as fit, from the first on.

        Flags may be nested `depth` levels deep. Return None if no plan was found for even one.
        """
        flags: list[tuple[int, _Sketch]] = []
        best, done = None, 0
        while self.budget > 0:
            count = self._fitting_prefix(job)
            if count and done + count > (best.done if best else 0):
                best = _Sketch(
                    tuple(flags), job._replace(required=job.required[:count]), done + count
                )
            if count == len(job.required) or not depth or not job.clean:
                break
            # Take a clean wire as a flag, and move conditions onto it, leaving at least the last.
            flag, rest = job.clean[0], job._replace(clean=job.clean[1:])
            inner = self.longest(
                rest._replace(required=job.required[:-1], controls=(flag,)), depth - 1
            )
            if inner:
                job = rest._replace(
                    required=job.required[inner.done :], controls=(*job.controls, flag)
                )
                done += inner.done
            elif part := self._signal_to_hold(job):
                # No whole condition can move. So put a signal that the first one reads on the flag.
                required = tuple(self.statement.conjuncts([signal(part)]))
                inner = self.longest(rest._replace(required=required, controls=(flag,)), depth - 1)
                inner = inner if inner and inner.done == len(required) else None
                job = rest._replace(held=(*job.held, part), wires=(*job.wires, flag))
            if inner is None:
                break
            flags.append((flag, inner))
        return best

    def filled(self, sketch: _Sketch, work: float) -> NestedBlock:
        """Turn a sketch into a plan by searching for each block, with `work` shared among them."""
        share = work / (len(sketch.flags) + 1)
        flags = tuple((wire, self.filled(inner, share)) for wire, inner in sketch.flags)
        block = best_block(self.statement, sketch.job, share, self.seed)
        if not block.fits:  # fall back on the effort at which `fits` tested the job
            block = best_block(self.statement, sketch.job, 0, self.seed)
        return NestedBlock(flags, block)

    def _fitting_prefix(self, job: Job) -> int:
        """Return how many of the first conditions fit in a single block."""
        # Double the count while it fits, and then bisect, so that few large blocks are built.
        low, high = 0, len(job.required) + 1
        while high - low > 1:
            count = min(2 * low + 1, (low + high) // 2)
            if self.fits(job._replace(required=job.required[:count])):
                low = count
            else:
                high = count
        return low

    def _signal_to_hold(self, job: Job) -> int | None:
        """Return a signal that could be put on a flag, to make the first condition smaller.

        It is the earliest computed signal that the job's first condition reads and that the job
        does not hold yet. Return None if there is no such signal.
        """
        bit, definitions = job.required[0], self.statement.definitions
        # If the condition is one computed signal, look among the operands of that signal.
        whole = len(bit) == 1 and max(bit) in definitions and max(bit) not in job.held
        reads = definitions[max(bit)].reads if whole else bit
        return min((n for n in reads if n in definitions and n not in job.held), default=None)
