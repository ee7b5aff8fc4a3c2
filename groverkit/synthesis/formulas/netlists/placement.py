"""Cells onto wires, each computed once, on few ancillas.

The whole is undone after use, so a cell may overwrite any value that is not read again, an input
too. A sum goes in place onto one of its summands. Otherwise it takes a wire that is known to be
constant wherever the cell matters (a conditionally clean ancilla: Khattar and Gidney,
arXiv:2407.17966), and only failing that a new one.

A *cell* is a small XOR of products, or *sum*, known by a number, its *name*. In go the cells and
the `goal`, which is the sum that flips the sign. Out comes a `Program`. The cell a·b XOR c goes
onto the wire of c, if nothing else reads c. In (a AND b) AND g, the cell g matters only where a AND
b is 1, which is called its *guard*. There a is 1, so once it is read no more, its wire can take g.

`placed` walks depth first from the goal, and `_Wires.compute` picks the wire of each cell. A
literal is a name, or minus a name for its negation. Wires have literals too: k is wire k - 1. A
*summand* is a literal that is a whole product of a sum, and occurs nowhere else in it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import permutations

from groverkit.synthesis.formulas.netlists.cells import operands, summands, toggle_cost
from groverkit.synthesis.formulas.netlists.graph import renamed
from groverkit.synthesis.formulas.program import Program, Step, Sum

_MAX_GUARDS = 12  # the most guards that are remembered for a cell
_MAX_KNOWN = 24  # the most literals that are remembered to follow from one literal


def cone(
    sums: Mapping[int, Sum], goal: Sum, held: Mapping[int, int], depth: Mapping[int, int] = {}
) -> list[int]:
    """Return the cells that must be computed for the sum `goal`, each after those it reads.

    `sums` gives the sum of each cell by name. The names in `held` are on wires already, so the
    search stops at them. Of a cell's operands, the one of greatest `depth` comes first.
    """

    def visits(products: Sum) -> list[tuple[int, bool]]:
        return [(name, False) for name in sorted(operands(products), key=lambda k: depth.get(k, 0))]

    order: dict[int, None] = {}
    stack = visits(goal)  # names, each with whether its operands have been dealt with
    while stack:
        name, ready = stack.pop()
        if ready:
            order[name] = None
        elif name not in held and name not in order:
            stack += [(name, True), *visits(sums[name])]
    return list(order)


def placed(sums: Mapping[int, Sum], goal: Sum, held: dict[int, int], first: int) -> Program:
    """Return a program that computes once each cell that `goal` needs, with `goal` as its sign.

    `sums` gives the sum of each cell by name. `held` maps each variable or cell that is already on
    a wire to the literal of that wire. The wires from `first` on are clean, and the program takes
    as many of them as it needs.
    """
    wires = _Wires(sums, goal, held, first)
    stack = wires.missing_operands(goal)
    while stack:
        name = stack.pop()
        if name in wires.literals:
            continue
        if missing := wires.missing_operands(sums[name]) or wires.readers_in_the_way(name):
            stack += [name, *missing]
        else:
            wires.compute(name)
    return Program(tuple(wires.steps), wires.read(goal), wires.count)


def steps_cost(program: Program) -> int:
    """Return the two-qubit gates of a program's steps, one way, before any of them cancel."""
    return sum(toggle_cost(step.products) for step in program.steps)


class _Wires:
    """The placement so far, which is made by `steps` and takes `count` wires.

    `literals` maps each name that has been computed to the literal of the wire that took it.
    """

    def __init__(self, sums: Mapping[int, Sum], goal: Sum, held: dict[int, int], first: int):
        self.sums, self.literals, self.count = sums, held.copy(), first
        self.steps: list[Step] = []
        # The cells that have yet to read each name. Here and in `_guards`, 0 stands for the goal.
        self._readers: dict[int, set[int]] = defaultdict(set)
        self._guards: dict[int, list[int]] = {0: []}  # literals that hold wherever a cell matters
        self._known: dict[int, list[int]] = {}  # literals that hold wherever a literal does
        self._overwritten: set[int] = set()  # names whose wires have been taken over
        self._waited: set[int] = set()  # cells that `readers_in_the_way` has considered
        self._size: dict[int, int] = {}  # the number of cells in each one's tree, with repeats
        order = cone(sums, goal, held)
        for name in order:
            self._size[name] = 1 + sum(self._size.get(other, 0) for other in operands(sums[name]))
        for name in (0, *reversed(order)):
            products = sums[name] if name else goal
            for operand in operands(products):
                self._readers[operand].add(name)
                if operand not in held:
                    self._guard(operand, products, self._guards[name])

    def _guard(self, name: int, products: Sum, outer: list[int]) -> None:
        """Narrow the guards of the cell `name` to those that also apply to one more reader.

        `products` is the reader's sum, and `outer` lists the reader's own guards. The reader needs
        the cell only where those are true, along with each AND cell that multiplies every use of
        `name` in the sum. A guard is kept only if it applies to all readers.
        """
        own = [product for product in products if name in product or -name in product]
        common = [lit for lit in own[0] if abs(lit) != name and all(lit in p for p in own)]
        guards = [*(lit for lit in common if self._factors(lit)), *outer][:_MAX_GUARDS]
        self._guards[name] = [lit for lit in self._guards.get(name, guards) if lit in guards]

    def _factors(self, lit: int) -> tuple[int, ...]:
        """Return the literals whose AND a literal is, if its cell is computed here."""
        products = self.sums[abs(lit)] if abs(lit) in self._size else ()
        # A positive literal is an AND if its cell is one product p. A negative one is if its cell
        # is 1 XOR p, where the 1 is the empty product.
        return products[-1] if products and products[:-1] == ((),) * (lit < 0) else ()

    def missing_operands(self, products: Sum) -> list[int]:
        """Return the operands of a sum that are not computed yet, in reverse order of urgency.

        The caller pushes them on a stack, so the last is computed first. ANDs are computed first,
        from the smallest up, because a finished AND can be a guard that frees wires.
        """
        missing = [lit for p in products for lit in p if abs(lit) not in self.literals]
        missing.sort(key=lambda lit: (not self._factors(lit), self._size[abs(lit)]), reverse=True)
        return [abs(lit) for lit in missing]

    def readers_in_the_way(self, name: int) -> list[int]:
        """Return cells to compute before `name`, so that it can overwrite one of its summands.

        They are the one or two other cells that still read that summand, and their operands must be
        computed already. The list is empty if there are none, if `name` can overwrite a summand as
        it is, or if it has been considered before.
        """
        options = [self._readers[abs(lit)] - {name} for lit in summands(self.sums[name])]
        if name in self._waited or not all(options):
            return []
        self._waited.add(name)
        for others in options:
            # The goal, which is reader 0, cannot come before a cell.
            ready = (r != 0 and not self.missing_operands(self.sums[r]) for r in others)
            if len(others) < 3 and all(ready):
                return sorted(others)
        return []

    def read(self, products: Sum) -> Sum:
        """Return a sum over the wires that hold its operands."""
        return tuple(
            tuple(sorted((renamed(lit, self.literals) for lit in p), key=abs)) for p in products
        )

    def compute(self, name: int) -> None:
        """Choose the wire of a cell whose operands are computed, and add the step that sets it.

        The wire is that of a summand which is read for the last time. Failing that, it is that of a
        literal which is 0 wherever the cell matters, and failing that a new one.
        """
        products = self.sums[name]
        last = {other for other in operands(products) if self._readers[other] == {name}}
        products = self._multiplexer_in_place(products, last)
        reused = next((lit for lit in summands(products) if abs(lit) in last), 0)
        if reused:
            products = tuple(product for product in products if product != (reused,))
        else:
            reused = -self._true_and_free(name)
        if reused:
            self._overwritten.add(abs(reused))
            self.literals[name] = renamed(reused, self.literals)
        else:
            self.count += 1
            self.literals[name] = self.count
        self._toggle(name, products)
        for operand in operands(self.sums[name]):
            self._readers[operand].remove(name)
        # Where an AND is true, so are its factors and all that they imply. Later cells may reuse
        # their wires.
        for lit in (name, -name):
            implied = (t for f in self._factors(lit) for t in (f, *self._known.get(f, ())))
            self._known[lit] = [t for t in implied if abs(t) not in self._overwritten][:_MAX_KNOWN]

    def _toggle(self, name: int, products: Sum) -> None:
        """Add a step that XORs a sum onto the wire of `name`."""
        self.steps.append(Step(abs(self.literals[name]) - 1, self.read(products)))

    def _multiplexer_in_place(self, products: Sum, last: set[int]) -> Sum:
        """Turn `a if s else b` into `b ^ s & (a ^ b)`, and return the sum that is left to compute.

        `last` has the operands that no later cell reads, and a and b must be among them. A step is
        added that XORs b onto the wire of a, so that the cell can then be computed in place on b.
        If the sum has no such choice, or can go in place already, it is returned unchanged.
        """
        if any(abs(lit) in last for lit in summands(products)):
            return products
        uses = [abs(lit) for product in products for lit in product]
        spent = {name for name in last if uses.count(name) == 1}
        for one, other in permutations((p for p in products if len(p) == 2), 2):
            for s, a in (one, one[::-1]):
                b = sum(other) + s  # if `other` holds -s, this is its second literal
                if -s in other and abs(a) in spent and abs(b) in spent:
                    self._overwritten.add(abs(a))
                    self._toggle(abs(a), ((b,),))
                    return (*(p for p in products if p != other), (b,))
        return products

    def _true_and_free(self, name: int) -> int:
        """Return a literal that is read no more and is true wherever the cell matters, or 0."""
        for guard in self._guards[name]:
            for lit in self._known.get(guard, ()):
                if not self._readers[abs(lit)] and abs(lit) not in self._overwritten:
                    return lit
        return 0
