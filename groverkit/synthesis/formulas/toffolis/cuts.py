"""Rewrites a formula so that it takes fewer ANDs, and so fewer Toffolis. XORs count as free.

In goes a formula of AND, OR and XOR nodes, from `planning.py`. A node's *name* is its number, which
follows those of the variables. Out comes a replacement for some of the nodes, of one of two kinds:

1. A `Cut`. A netlist of ANDs and NOTs spends three ANDs on an XOR, which needs none, and four on a
   majority, which needs one. So each node is looked at as a function of a *cut*: a few earlier
   nodes, the *leaves*, that every path to the variables goes through. `tables.py` finds a *gadget*,
   a small network of ANDs and XORs, for that function. The node is replaced if that frees more ANDs
   than the gadget has.
2. `Cubes`. A remaining node that joins several products, as the AND of a CNF's clauses does, has
   their literals ordered by `cubes.py`, so that common factors can be taken out.

Here node 5 is the negated XOR of the variables 1 and 2, so its gadget has no AND:

>>> from groverkit.logic.formula import Node
>>> xor = Formula(2, (Node("and", (1, -2)), Node("and", (-1, 2)), Node("and", (-3, -4))), -5)
>>> rewrites(xor, [xor.root], work=1, seed=0)
{5: Cut(leaves=(1, 2), gadget=Gadget(num_inputs=2, ands=(), outputs=(7,)))}
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from groverkit.logic.conjuncts import and_operands
from groverkit.logic.formula import Formula
from groverkit.synthesis.algebra.tables import anf
from groverkit.synthesis.formulas.toffolis import cubes, tables
from groverkit.verification.measured.formulas import Cubes, Cut, Rewrites, cut_table, terms

_LEAVES = 4  # the most nodes in a cut
_GADGET_WORK = 1 / 8  # of default effort, for the gadget of one cut
_UNSHARED_CUBES = 200  # up to so many cubes in all, each node is ordered with the whole work
_CUTS = 10  # the most cuts that are kept for each node
_CUT_UP_TO = 8_000  # no cuts are sought in a formula with more nodes, at default effort


def rewrites(formula: Formula, roots: Sequence[int], work: float, seed: int) -> Rewrites:
    """Return replacements, by name, for some of the nodes that the literals `roots` depend on.

    `work` scales the searches, and `seed` fixes their random choices.
    """
    names = [name for name in formula.cone(roots) if name > formula.num_vars]
    mapper = _Mapper(formula, names, roots)
    if len(names) <= _CUT_UP_TO * max(work, 1 / 4):
        for name in names:
            mapper.improve(name)
    chosen: dict[int, Cut | Cubes] = dict(mapper.chosen)
    uncut = [name for name in names if mapper.readers[name] and name not in chosen]
    cubes_of = {name: found for name in uncut if (found := mapper.as_cubes(name))}
    total_cubes = sum(map(len, cubes_of.values()))
    for name, found in cubes_of.items():
        exclusive = formula.node(name).operator == "xor"
        # The nodes share the work by their numbers of cubes, unless there are few cubes in all.
        share = work * max(len(found) / total_cubes, min(1, _UNSHARED_CUBES / total_cubes))
        chosen[name] = Cubes(cubes.ordered(found, exclusive, share, seed))
    return chosen


class _Mapper:
    """Picks cuts for a formula's nodes, one node after another.

    `chosen` has the cuts picked so far. With those in place, `_reads` lists what each node reads,
    `_ands` is how many ANDs it takes by itself, and `readers` counts its uses. A node without
    readers is no longer computed. `_cuts` keeps each node's smallest cuts, from which later nodes
    build theirs.
    """

    def __init__(self, formula: Formula, names: Sequence[int], roots: Sequence[int]) -> None:
        self.formula = formula
        self.chosen: dict[int, Cut] = {}
        self._reads = {name: [*map(abs, formula.node(name).operands)] for name in names}
        self._ands = {
            name: max(0, len(reads) - 1) * (formula.node(name).operator != "xor")
            for name, reads in self._reads.items()
        }
        self.readers = Counter(
            [*map(abs, roots), *(k for own in self._reads.values() for k in own)]
        )
        self._cuts: dict[int, list[frozenset[int]]] = {}

    def improve(self, name: int) -> None:
        """Take the cut of a node that saves the most ANDs, if any saves one."""
        # A cut of this node takes, for each operand, either that operand or one of its cuts.
        cuts = [frozenset[int]()]
        for read in self._reads[name]:
            ways = [frozenset({read}), *self._cuts.get(read, ())]
            joined = dict.fromkeys(cut | way for cut in cuts for way in ways)
            cuts = sorted((cut for cut in joined if len(cut) <= _LEAVES), key=len)[:_CUTS]
        self._cuts[name] = cuts
        if not cuts or not self.readers[name]:
            return
        # Take the node out. `least` is the ANDs that go with it, which a cut has to beat.
        least = self._ands[name] + self._count(self._reads[name], -1)
        for leaves in (tuple(sorted(cut)) for cut in cuts if cut):
            # `below` is the ANDs that would have to come back to compute these leaves.
            below = self._count(leaves, 1)
            self._count(leaves, -1)
            if below >= least:
                continue
            table, n = cut_table(self.formula, name, leaves), len(leaves)
            degree = max(m.bit_count() * (anf(table, n) >> m & 1) for m in range(1 << n))
            if below + degree - 1 < least:  # no function takes fewer than its degree less 1
                gadget = tables.cheapest((table,), n, _GADGET_WORK, 0)
                if below + len(gadget.ands) < least:
                    least, self.chosen[name] = below + len(gadget.ands), Cut(leaves, gadget)
                    self._reads[name], self._ands[name] = list(leaves), len(gadget.ands)
        self._count(self._reads[name], 1)  # put the node back, with its new operands if it has any

    def as_cubes(self, name: int) -> list[tuple[int, ...]] | None:
        """Return the cubes that a node is the OR or XOR of, or None if factoring would not pay.

        An AND counts as the negated OR of its negated operands. An operand that is a product, and
        that nothing else reads, becomes a cube of its factors. Any other is a cube of one literal.
        There must be at least three cubes, and two of them longer than one literal.
        """
        found = []
        for literal in terms(self.formula, name):
            unshared = self.readers[abs(literal)] == 1 and abs(literal) not in self.chosen
            opened = and_operands(self.formula, literal) if unshared else None
            found.append((literal,) if opened is None else tuple(dict.fromkeys(opened)))
        return found if len(found) > 2 and sum(len(cube) > 1 for cube in found) > 1 else None

    def _count(self, names: Sequence[int], step: int) -> int:
        """Add `step`, 1 or -1, to the readers of some nodes, and return the ANDs that this affects.

        A node that gains its first reader or loses its last one passes the change on to its
        operands.
        """
        ands, waiting = 0, list(names)
        while waiting:
            name = waiting.pop()
            self.readers[name] += step
            if self.readers[name] == (step > 0) and name in self._reads:
                ands += self._ands[name]
                waiting += self._reads[name]
        return ands
