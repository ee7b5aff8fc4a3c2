"""Subformulas that are not clauses: each kept on a wire, or recomputed to save wires.

In goes a literal of a formula, and out come the steps of a reversible program. Both ways write a
node as an XOR of ANDs, in which an OR is a negated AND. A factor that is no variable needs a wire.
`planner.py` tries both. A *name* is the number of a variable or of a node, and the nodes are
numbered after the variables. A literal is a name, or minus a name for its negation.

Take (a ^ b) & c. `Kept` puts a ^ b on a new wire, where it stays for every later reader.
`Recomputed` puts it on a scratch wire, uses it and clears it at once. That needs fewer wires, but
each level of nesting doubles the steps.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from heapq import heappop, heappush
from itertools import islice

from groverkit.gates.gate_list import moved
from groverkit.logic.conjuncts import formula_conjuncts
from groverkit.logic.formula import Formula
from groverkit.synthesis.formulas.clauses.conjunction import WIDE_ARITY, conjoined, wires_needed
from groverkit.synthesis.formulas.program import Product, Program, Step, Sum, flip, simplified

_MAX_DEPTH = 40  # levels of nested subformulas that may be recomputed
_MAX_GROWTH = 64  # how many times the size of the formula recomputing may reach
_DIRECT_UP_TO = 4  # controls of a toggle, beyond which ancillas are cheaper


class Unaffordable(Exception):
    """Recomputing would take more than polynomial size."""


def summands(formula: Formula, root: int) -> tuple[list[int], bool]:
    """Return positive literals whose XOR is `root`, and whether that XOR is negated."""
    # Nested XORs are opened. A name that is reached an even number of times cancels.
    odd, negated = {abs(root): True}, root < 0
    queue, found = [-abs(root)], []  # negated, so that the heap gives the highest name first
    while queue:  # from the highest node down, so that each is complete when its turn comes
        name = -heappop(queue)
        if not odd[name]:
            continue
        if name <= formula.num_vars or formula.node(name).operator != "xor":
            found.append(name)
            continue
        for lit in formula.node(name).operands:
            negated ^= lit < 0
            if abs(lit) not in odd:
                heappush(queue, -abs(lit))
            odd[abs(lit)] = not odd.get(abs(lit), False)
    return found[::-1], negated


def as_product(formula: Formula, name: int) -> tuple[list[int], bool]:
    """Return a variable, an AND or an OR as the conjuncts of an AND, and if that is negated."""
    negated = name > formula.num_vars and formula.node(name).operator == "or"
    return formula_conjuncts(formula, -name if negated else name), negated


class Kept:
    """Computes each subformula once, onto a wire of its own from `wires` (Bennett, 1973)."""

    def __init__(self, formula: Formula, wires: Iterator[int]) -> None:
        self.formula, self.wires = formula, wires
        self.steps: list[Step] = []
        # The literal of the wire that holds each name. The literal of wire w is w + 1.
        self._held = {v: v for v in range(1, formula.num_vars + 1)}

    def products(self, root: int) -> list[tuple[int, ...]]:
        """Add the steps that `root` needs, and return it as a sum of products of wires."""
        needed, stack = set[int](), [abs(root)]
        while stack:
            for factors in self._xor_of_ands(stack.pop())[0]:
                new = {abs(lit) for lit in factors if abs(lit) not in self._held} - needed
                needed |= new
                stack += new
        for name in sorted(needed):
            products = self._products(name)
            wire = next(self.wires)
            self.steps += [flip(wire, product) for product in products]
            self._held[name] = wire + 1
        return self._products(root)

    def adopted(self, program: Program, first: int) -> list[tuple[int, ...]]:
        """Append another program's steps, and return the products that flip its sign.

        Its ancillas, which are its wires from `first` on, are moved to new wires of this object.
        """
        wires = [*range(first), *islice(self.wires, program.wires - first)]

        def placed(products: Sum) -> Sum:
            return tuple(
                tuple(wires[k - 1] + 1 if k > 0 else -wires[-k - 1] - 1 for k in product)
                for product in products
            )

        for target, products, gates, undoing in program.steps:
            gates = None if gates is None else moved(gates, wires)
            self.steps.append(Step(wires[target], placed(products), gates, undoing))
        return [*map(self.shortened, placed(program.signs))]

    def shortened(self, product: Sequence[int]) -> tuple[int, ...]:
        """Return an equal product of few literals, by putting ANDs of three on new wires."""
        literals = list(product)
        at = 0
        while len(literals) - at > _DIRECT_UP_TO:
            wire = next(self.wires)
            self.steps.append(flip(wire, literals[at : at + 3]))
            literals.append(wire + 1)
            at += 3
        return tuple(literals[at:])

    def _xor_of_ands(self, root: int) -> tuple[list[list[int]], bool]:
        """Return the factors of each AND whose XOR is `root`, and whether that XOR is negated.

        The factors are literals of the formula. A name that is on a wire already is not opened.
        """
        names, negated = summands(self.formula, root)
        sums = []
        for name in names:
            factors, inverted = (
                ([name], False) if name in self._held else as_product(self.formula, name)
            )
            sums.append(factors)
            negated ^= inverted
        return sums, negated

    def _products(self, root: int) -> list[tuple[int, ...]]:
        """Return `root` as an XOR of products of wires. Its factors must be on wires already."""
        sums, negated = self._xor_of_ands(root)
        wired = (simplified(self._held[abs(t)] * (1 if t > 0 else -1) for t in f) for f in sums)
        products = [self.shortened(product) for product in wired if product is not None]
        return [*products, ()] if negated else products  # the empty product is 1


class Recomputed:
    """Computes a subformula whenever it is needed and clears its wires at once."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        # The steps that may still be made. The 64 gives a tiny formula some room.
        self._budget = _MAX_GROWTH * (64 + sum(len(node.operands) for node in formula.nodes))
        self._least: dict[int, int] = {}  # the results of `_least_steps`

    def steps(self, root: int, target: int, scratch: Sequence[int], depth: int = 0) -> list[Step]:
        """Return steps that add `root` onto `target`, and leave `scratch` as it was.

        For each AND, its subformulas are joined on scratch wires by `conjoined`, the target is
        flipped, and the scratch is cleared. `depth` counts the levels of nesting above this one.
        Raise `Unaffordable` if the formula is too deep or the steps too many.
        """
        if depth > _MAX_DEPTH or self._least_steps(abs(root), depth) > 2 * self._budget:
            raise Unaffordable
        products, negated = self._products(root)
        steps: list[Step] = []
        for direct, inner in products:
            checks = [partial(self.steps, lit, depth=depth + 1) for lit in inner]
            k = wires_needed(len(checks), WIDE_ARITY)
            below, guards = conjoined(checks, scratch[:k], scratch[k:], WIDE_ARITY)
            steps += [*below, flip(target, direct + guards), *(s.undone() for s in reversed(below))]
            self._budget -= 1 + len(below)
            if self._budget < 0:
                raise Unaffordable
        return steps + [flip(target, ())] * negated

    def _least_steps(self, name: int, depth: int) -> int:
        """Return the fewest steps that a node can take, without making them.

        Each level of ANDs computes and undoes all that lies below it, and so doubles that.
        """
        if name not in self._least:
            if depth > _MAX_DEPTH:
                raise Unaffordable
            self._least[name] = sum(
                1 + 2 * sum(self._least_steps(abs(lit), depth + 1) for lit in inner)
                for _, inner in self._products(name)[0]
            )
        return self._least[name]

    def _products(self, root: int) -> tuple[list[tuple[Product, list[int]]], bool]:
        """Return the ANDs whose XOR is `root`, and whether that XOR is negated.

        Each AND is given by its variables, and by the subformulas that must be false.
        """
        names, negated = summands(self.formula, root)
        products, n = [], self.formula.num_vars
        for name in names:
            factors, inverted = as_product(self.formula, name)
            negated ^= inverted
            if (direct := simplified(lit for lit in factors if abs(lit) <= n)) is not None:
                products.append((direct, [-lit for lit in factors if abs(lit) > n]))
        return products, negated
