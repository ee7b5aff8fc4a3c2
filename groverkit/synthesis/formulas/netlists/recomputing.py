"""Fewer ancillas, by computing cells more than once.

The *network* is an oracle's function, written as `Cells`. A *cell* is a small XOR of products of
variables and earlier cells, and takes one wire. One more such XOR, `cells.sign`, is 1 where the
oracle must flip the sign. In go the cells and a limit on the wires. Out come reversible programs,
each of which computes, flips a sign and uncomputes. Run one after another, they are the oracle. If
none are found, `Stuck` is raised.

A part of the network is computed, its value is put on a wire, and all that led to it is undone at
once. A part that does not fit is split in the same way, and each such level doubles the gates
beneath it. There are two ways: `Checkpointing` puts the value on a clean wire, and `Borrowing` may
put it on one that is in use. `pebbling.py` tries both.

Take the chain of cells a → b → c → d. Computing each once takes four wires. Instead one may compute
a and b, undo a, and so reach d on three. A *sum* is an XOR of products, and a *name* is the number
of a variable or a cell. A part is held as a `Program` whose steps compute the operands of a sum,
and whose `signs` are that sum, written over wires. There, wire w has the literal w + 1
(`_literal`). The `cone` of a sum is the cells that must be computed for it.
"""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from itertools import islice

from groverkit.synthesis.formulas.netlists.cells import Cells, operands, toggle_cost
from groverkit.synthesis.formulas.netlists.checkpoints import checkpoints
from groverkit.synthesis.formulas.netlists.placement import cone, placed, steps_cost
from groverkit.synthesis.formulas.program import Product, Program, Step, Sum, undone

_PLACINGS = 60  # an attempt is given up once it has placed each cell this often on average
_RANDOM_CHOICES = 0.4  # the share of checkpoints that an attempt with an `rng` picks at random
_USUAL_CELLS = 400  # a smaller network is allowed as many placings as one of this size

_Held = dict[int, int]  # the literal of the wire that holds each of some names


class Stuck(Exception):
    """The wires do not suffice, or the gates are too many."""


class _Game(ABC):
    """One attempt to compute the cells using only the wires numbered below `wires`.

    `spent` counts the two-qubit gates so far, and `work` counts the cells that were placed.

    The methods share these arguments. `goal` is a sum whose operands have to be computed. `held`
    maps each variable or cell that is already on a wire to the literal of that wire. The wires from
    `first` on are clean. The gates being planned will run 2^`depth` times, because each enclosing
    level both computes and undoes them.
    """

    def __init__(self, cells: Cells, wires: int) -> None:
        self.sums, self.sign, self.wires = cells.sums, cells.sign, wires
        self.work = self.spent = 0
        self.bound = 0.0

    def played(self, held: _Held, first: int, bound: float) -> list[Program]:
        """Return programs whose sign flips together make the sign flip of the network.

        Raise `Stuck` if the wires do not suffice, if the gates reach `bound`, or if the attempt
        uses up its work.
        """
        self.bound = bound
        return self._programs(held, first)

    @abstractmethod
    def _programs(self, held: _Held, first: int) -> list[Program]:
        """Return the programs of `played`, in the way of the subclass."""

    def _spend(self, gates: int, depth: int) -> None:
        """Count gates that will run 2^`depth` times, and give up if the bound is reached."""
        self.spent += gates << depth
        if self.spent >= self.bound:
            raise Stuck

    def _directly(self, goal: Sum, held: _Held, first: int, depth: int) -> Program:
        """Place each cell once, on as many wires as that takes. The gates are not yet spent."""
        result = placed(self.sums, goal, held, first)
        self.work += 1 + len(result.steps)
        # Give up if even half of these gates would reach the bound.
        hopeless = self.spent + ((1 + steps_cost(result) // 2) << depth) >= self.bound
        if hopeless or self.work > _PLACINGS * max(len(self.sums), _USUAL_CELLS):
            raise Stuck
        return result

    def _around(self, ready: Program, values: dict[int, Sum], depth: int) -> list[Step]:
        """Return steps that run `ready`, XOR some sums onto their wires, and undo `ready`.

        `values` maps each target wire to its sum. `ready` computes the operands of those sums, and
        `ready.signs` lists their products in the same order, written over wires.
        """
        products = iter(ready.signs)
        middle = [Step(wire, tuple(islice(products, len(own)))) for wire, own in values.items()]
        self._spend(sum(map(toggle_cost, values.values())), depth)
        return [*ready.steps, *middle, *undone(ready.steps)]


class Checkpointing(_Game):
    """Holds a few cells on clean wires at a time (Bennett, SIAM J. Comput. 18, 766, 1989).

    `width` is a guess at how many wires one checkpoint takes (see `checkpoints.py`). Without `rng`,
    the checkpoint with the best estimate is always taken. With it, one of the best few is sometimes
    picked at random.
    """

    def __init__(self, cells: Cells, wires: int, width: int, rng: random.Random | None) -> None:
        super().__init__(cells, wires)
        self.width, self.rng = width, rng

    def _programs(self, held: _Held, first: int) -> list[Program]:
        return [
            self._computed(goal, held, first, depth=0)
            for goal in self._parts(self.sign, held, first)
        ]

    def _parts(self, goal: Sum, held: _Held, first: int) -> list[Sum]:
        """Return sums whose XOR is `goal`, to be computed one after another.

        If the checkpoints for all its operands would not fit at once, each product that needs a
        cell is a part of its own. The products that need none join the first part.
        """
        missing = {name for name in operands(goal) if name not in held}
        if len(missing) * self.width < self.wires - first:
            return [goal]
        ready = tuple(p for p in goal if missing.isdisjoint(map(abs, p)))
        parts: list[Sum] = [(p,) for p in goal if p not in ready]
        return [ready + parts[0], *parts[1:]] if parts else [goal]

    def _computed(self, goal: Sum, held: _Held, first: int, depth: int) -> Program:
        """Return a program that computes the operands of `goal` within the wires.

        For as long as the rest does not fit directly, a checkpoint is chosen. Its operands are
        computed by recursion, its cells are put on the next clean wires, and the operands are
        undone.
        """
        toggles: list[Step] = []
        held = held.copy()
        while (rest := self._directly(goal, held, first, depth)).wires > self.wires:
            if first == self.wires:
                raise Stuck
            needed, free = rest.wires - first, self.wires - first
            best = checkpoints(self.sums, goal, held, needed, free, self.width)
            wanders = self.rng is not None and self.rng.random() < _RANDOM_CHOICES
            names = self.rng.choice(best) if self.rng and wanders else best[0]
            for values in self._rounds(names, held, first):
                ready = self._computed(
                    sum(values.values(), ()), held, first + len(names), depth + 1
                )
                toggles += self._around(ready, values, depth)
            for name in names:
                held[name] = _literal(first)
                first += 1
        self._spend(steps_cost(rest), depth)
        return _joined(toggles, rest)

    def _rounds(self, names: tuple[int, ...], held: _Held, first: int) -> list[dict[int, Sum]]:
        """Return what to XOR onto the wires from `first` on, so that they hold the cells `names`.

        Each item is one round, and maps wires to sums. The operands of a round are computed and
        undone before the next round starts.
        """
        if len(names) == 1:
            return [{first: part} for part in self._parts(self.sums[names[0]], held, first + 1)]
        # A cell that the others need is computed with them, and copied.
        inner = {k for name in names for k in cone(self.sums, self.sums[name], held)}
        values = (((name,),) if name in inner else self.sums[name] for name in names)
        return [dict(enumerate(values, first))]


class Borrowing(_Game):
    """Takes the network as a tree, and puts large operands on wires that are in use.

    For a wire d that holds anything, r·g is r·d XOR r·(d XOR g): Barenco et al.,
    arXiv:quant-ph/9503016, Lemma 7.2. So the fewest ancillas suffice, if the network is shallow.

    Here g is the large operand of a product, and r is the rest of that product. If the product has
    several operands still to compute, g takes a clean wire instead, as long as more than `reserve`
    clean wires are left.
    """

    def __init__(self, cells: Cells, wires: int, reserve: int) -> None:
        super().__init__(cells, wires)
        self.reserve = reserve

    def _programs(self, held: _Held, first: int) -> list[Program]:
        """Compute the whole function onto the first clean wire, and flip the sign by that wire."""
        toggles = self._xored_onto(self.sign, first, held, first + 1, depth=0)
        return [_joined(toggles, Program(steps=(), signs=((_literal(first),),), wires=first + 1))]

    def _xored_onto(
        self, value: Sum, target: int, held: _Held, first: int, depth: int
    ) -> list[Step]:
        """Return steps that XOR the sum `value` onto `target`, and leave all other wires as is.

        If the sum does not fit directly, its products are taken one by one, and a product that does
        not fit is left to `_split`.
        """
        ready = self._directly(value, held, first, depth + 1)
        if ready.wires <= self.wires:
            self._spend(steps_cost(ready), depth + 1)
            return self._around(ready, {target: value}, depth)
        if len(value) == 1:
            return self._split(value[0], target, held, first, depth)
        return [
            t for product in value for t in self._xored_onto((product,), target, held, first, depth)
        ]

    def _split(
        self, product: Product, target: int, held: _Held, first: int, depth: int
    ) -> list[Step]:
        """Return steps that XOR a product onto `target`, with its largest operand on a helper wire.

        The operand is XORed onto the helper, the product is taken with the helper in its place, and
        the operand is undone. A borrowed helper's own value would spoil the result, so the product
        is then also taken once beforehand, which cancels that.
        """
        missing = [lit for lit in product if abs(lit) not in held]
        lit = max(missing, key=lambda lit: len(cone(self.sums, ((lit,),), held)))
        value = self.sums[abs(lit)]
        if lit < 0:
            value += ((),)  # the empty product is 1, so this negates the sum
        if len(product) == 1:
            return self._xored_onto(value, target, held, first, depth)
        # A wire can be borrowed if nothing that the product depends on reads it.
        cells = ((product,), *(self.sums[name] for name in cone(self.sums, (product,), held)))
        busy = {target, *(held[k] - 1 for own in cells for k in operands(own) if k in held)}
        idle = next((wire for wire in reversed(range(first)) if wire not in busy), None)
        clean = idle is None or (len(missing) > 1 and self.wires - first > self.reserve)
        if clean and first == self.wires:
            raise Stuck
        wire = first if clean or idle is None else idle
        name = max([*self.sums, *held]) + 1  # for what the wire holds
        rest = (*(other for other in product if other != lit), name)
        if clean:
            first += 1
        outer_depth = depth if clean else depth + 1  # with a borrowed helper, `outer` runs twice
        inner = self._xored_onto(value, wire, held, first, depth + 1)
        outer = self._xored_onto((rest,), target, held | {name: _literal(wire)}, first, outer_depth)
        beforehand = () if clean else undone(outer)
        return [*beforehand, *inner, *outer, *undone(inner)]


def _literal(wire: int) -> int:
    """Return the literal that reads a wire. Literals count from 1, so that they can be negated."""
    return wire + 1


def _joined(steps: list[Step], rest: Program) -> Program:
    """Return the program `rest` with some steps put in front."""
    wires = max([rest.wires, *(step.target + 1 for step in steps)])
    return Program((*steps, *rest.steps), rest.signs, wires)
