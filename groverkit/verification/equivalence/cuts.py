"""Deciding small questions about signals, from the few ANDs just beneath them.

An *atom* is an input or an AND, and a signal is an XOR of atoms (see `network.py`).

A *cut* keeps the definitions of some ANDs, and takes all that lies deeper to be free. So whatever
holds on a cut holds for every input, while a claim that fails may still hold on a deeper cut. A cut
with few free leaves is decided by truth tables, and any other by a SAT solver under a budget.

>>> network = Network(num_vars=3, fair=0, work=1000)
>>> a, b, c = network.inputs
>>> both = network.all_of([a, b])
>>> cut = next(cuts(network, [both, a, c], most=10))
>>> list(cut.implied(premises=[both], claims=[a, c]))
[True, False]

`matching.py` loops over `cuts`, which grows the cut downwards level by level, and asks each `Cut`
whether some premises imply some claims. A signal is an integer with bit i for atom i: bit 0 is the
constant 1, the inputs come next, and then the ANDs. The *cone* of a signal is all that lies beneath
it. `network.work` is the budget that all proofs share.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from groverkit.logic import bits
from groverkit.logic.linear import AffineBasis, Span
from groverkit.verification.equivalence.network import Network

if TYPE_CHECKING:
    from pysat.solvers import Solver

_TABLE_LEAVES = 14  # free leaves, up to which truth tables decide
_WHOLE_CONE = 12  # atoms for each root, up to which a cone is taken whole at once
_SPARE_ROOTS = 4  # counted besides, so that a single root gets a fair cone too
_EVERY_LEVEL = 12  # ANDs in a cut, up to which each deeper level is tried
_GROWTH = 1.5  # past that size, the factor by which a cut must grow before it is tried
_LARGE = 500  # a conflict costs one more unit of work for each 500 signals in the cut
_CONFLICTS = 3000  # the most conflicts (dead ends of the SAT solver) for one claim


class _Parts(NamedTuple):
    """A signal as the XOR of the free leaves in a mask and of some atoms inside the cut."""

    leaves: int
    atoms: list[int]


class Cut:
    """Some signals, the `roots`, written as functions of independent variables, the *leaves*.

    The ANDs in the mask `inner` keep their definitions. All other atoms are treated as free. The
    leaves are a linearly independent set of the XORs in which those other atoms occur, and the
    attribute `leaves` is their number. Making a cut uses up some of `network.work`.
    """

    def __init__(self, network: Network, roots: Sequence[int], inner: int) -> None:
        self._atoms = {atom: network.operands[atom] for atom in bits.set_bits(inner)}
        span, outer = AffineBasis(), ~inner
        operands = (signal for signals in self._atoms.values() for signal in signals)
        self._parts = {
            signal: _Parts(span.coordinates(signal & outer), list(bits.set_bits(signal & inner)))
            for signal in dict.fromkeys([*operands, *roots])
        }
        self.leaves = len(span.members)
        self._network = network
        network.work -= len(self._parts)
        self._values: dict[int, int] = {}  # each signal's truth table, or its literal
        self._solver: Solver | None = None

    def implied(self, premises: Iterable[int], claims: Iterable[int]) -> Iterator[bool]:
        """Yield for each claim whether it is shown to be 1 wherever all premises are.

        Both must be among the roots.
        """
        if not self._values:
            if self.leaves <= _TABLE_LEAVES:
                self._tabulate()
            else:
                self._encode()
        given = [self._values[premise] for premise in premises]
        if self._solver is None:
            # The rows on which all premises hold.
            possible = reduce(int.__and__, given, bits.ones(self.leaves))
            yield from (not possible & ~self._values[claim] for claim in claims)
            return
        yield from (self._refuted(self._solver, [*given, -self._values[c]]) for c in claims)

    def _refuted(self, solver: Solver, literals: list[int]) -> bool:
        """Return True if the literals are shown never to hold together, within the budget."""
        network = self._network
        if network.work < 0:
            return False
        before = solver.accum_stats()["conflicts"]
        solver.conf_budget(min(_CONFLICTS, network.work + 1))
        verdict = solver.solve_limited(literals, expect_interrupt=True)
        weight = 1 + len(self._parts) // _LARGE
        network.work -= weight * (1 + solver.accum_stats()["conflicts"] - before)
        return verdict is False

    def _tabulate(self) -> None:
        """Give each signal its truth table over the leaves."""
        ones, columns = bits.ones(self.leaves), bits.variable_tables(self.leaves)
        tables: dict[int, int] = {}

        def table(signal: int) -> int:
            if signal not in self._values:
                leaves, atoms = self._parts[signal]
                parts = [
                    *(columns[v] for v in bits.set_bits(leaves)),
                    *map(tables.__getitem__, atoms),
                ]
                self._values[signal] = reduce(int.__xor__, parts, ones if signal & 1 else 0)
            return self._values[signal]

        for atom, operands in self._atoms.items():
            tables[atom] = reduce(int.__and__, map(table, operands))
        for signal in self._parts:
            table(signal)

    def _encode(self) -> None:
        """Give each signal a literal, and a solver the clauses that define them."""
        from pysat.solvers import Solver

        # The solver's variables: the leaves, a constant 0, the ANDs, and then one for each XOR.
        fresh = count(self.leaves + 1)
        false, names = next(fresh), dict(zip(self._atoms, fresh))
        clauses = [[-false]]
        sums: dict[tuple[int, int], int] = {}

        def xor(a: int, b: int) -> int:
            if (a, b) not in sums:
                c = sums[a, b] = next(fresh)
                clauses.extend([[-c, a, b], [-c, -a, -b], [c, -a, b], [c, a, -b]])
            return sums[a, b]

        for signal, (leaves, atoms) in self._parts.items():
            parts = [*(v + 1 for v in bits.set_bits(leaves)), *map(names.__getitem__, atoms)]
            self._values[signal] = reduce(xor, parts or [false]) * (-1 if signal & 1 else 1)
        for atom, operands in self._atoms.items():
            literals = [self._values[signal] for signal in operands]
            clauses += [[-names[atom], lit] for lit in literals]
            clauses.append([names[atom], *(-lit for lit in literals)])
        self._solver = Solver(name="glucose4", bootstrap_with=clauses)


def cuts(network: Network, roots: Sequence[int], most: int) -> Iterator[Cut]:
    """Yield ever deeper cuts beneath the signals `roots`, until one has `most` ANDs or all.

    If only a few ANDs lie beneath the roots, there is just one cut, with all of them. Otherwise
    each cut goes at least one level further down. No more are made once `network.work` is used up.

    A single root is a signal that the caller claims to be constant. That cannot be shown while it
    holds a free atom that nothing in the cut could cancel, so such atoms are taken in at once.
    """
    if network.work < 0:
        return
    first = network.num_vars + 1  # the number of the first atom that is an AND
    atoms = reduce(int.__or__, roots, 0) >> first << first  # the ANDs in the roots
    if (whole := _cone(network, atoms, _WHOLE_CONE * (len(roots) + _SPARE_ROOTS))) is not None:
        yield Cut(network, roots, whole)
        return
    # `level` holds the signals at the lower edge of the cut, `inner` is the mask of the ANDs in it,
    # and `tried` is the size of the last cut that was yielded.
    level = {root & ~1 for root in roots} if len(roots) > 1 else set()
    seen, inner, tried = set(level), 0, -1
    while network.work >= 0:
        # Take in each signal of the edge that is a single AND.
        inner |= sum(signal for signal in level if signal >> first and signal.bit_count() == 1)
        while len(roots) == 1 and inner.bit_count() < most and network.work >= 0:
            if (atom := _uncancelled(network, roots[0], inner)) < first:
                break
            inner |= 1 << atom
            level.add(1 << atom)
        level = {part for signal in level for part in network.beneath(signal)} - seen
        seen |= level
        size = inner.bit_count()
        last = not level or size >= most
        if last or size > (tried if size < _EVERY_LEVEL else _GROWTH * tried):
            tried = size
            yield Cut(network, roots, inner)
        if last:
            return


def _uncancelled(network: Network, root: int, inner: int) -> int:
    """Return the highest atom of a signal that nothing in the cut could cancel, or else 0.

    `inner` is the mask of the cut's ANDs. A free atom of `root` can cancel only against the free
    atoms in their operands, so `root` is reduced by those with Gaussian elimination.
    """
    span = Span()
    for atom in bits.set_bits(inner):
        for signal in network.operands[atom]:
            span.insert(signal & ~inner & ~1)
    network.work -= 1 + inner.bit_count() // 4
    rest, _ = span.reduced(root & ~inner & ~1)
    return max(0, rest.bit_length() - 1)


def _cone(network: Network, atoms: int, most: int) -> int | None:
    """Return the mask of the ANDs `atoms` and all ANDs beneath them, or None if over `most`."""
    first, new = network.num_vars + 1, atoms
    while new:
        if atoms.bit_count() > most:
            return None
        below = (signal for atom in bits.set_bits(new) for signal in network.operands[atom])
        new = reduce(int.__or__, below) >> first << first & ~atoms
        atoms |= new
    return atoms
