"""Small networks with few ANDs for given truth tables. Each AND costs a Toffoli, and XORs are free.

In go the truth tables of some outputs, such as those of an S-box, and out comes a `Gadget`: a
network of ANDs and XORs that computes them all. It is built in an `Algebra`, whose *signals* are
the constant 1, the inputs and each AND. A `Bit` is an XOR of signals, held as a mask of them. Below
we write XOR as + and AND as a product. `cheapest` takes the better of two ways:

- `by_halves` writes f = x g + h for the top input x, and treats g and h likewise. Once only the low
  inputs are left, it uses their products, which all parts share. It is quick at any size.
- `searched` does better on small tables. Among the XORs of what has been computed, it looks for
  factors with f = a1 b1 + ... + at bt. Once the a's are chosen, the b's follow from linear
  equations, so only the a's are left to chance.

This S-box of four bits takes four ANDs:

>>> box = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
>>> tables = tuple(sum((box[x] >> k & 1) << x for x in range(16)) for k in range(4))
>>> gadget = cheapest(tables, 4, work=1, seed=0)
>>> len(gadget.ands), gadget.tables() == list(tables)
(4, True)
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

from groverkit.logic.bits import ones, set_bits, variable_tables
from groverkit.logic.linear import Span
from groverkit.synthesis.algebra.tables import anf
from groverkit.verification.measured.algebra import ONE, Algebra, Bit, xor_of
from groverkit.verification.measured.gadgets import Gadget

_SEARCHED_UP_TO = 10  # with more inputs, `by_halves` is tried with only four sizes of its low part
_ALL_FACTORS_UP_TO = 10  # while at most so many signals are known, every XOR is tried as a factor
# For each number of inputs, how many random searches are made at default effort.
_TRIES = {2: 1, 3: 6, 4: 24, 5: 12, 6: 10, 7: 8, 8: 6, 9: 3, 10: 2}


@lru_cache(maxsize=4096)
def cheapest(tables: tuple[int, ...], n: int, work: float, seed: int, sign: bool = False) -> Gadget:
    """Return the gadget with the fewest ANDs that is found for some truth tables of n inputs.

    `work` scales the number of random searches, and `seed` fixes them. Set `sign` if the output
    only flips the sign of a state. An AND that no other AND reads is then a CZ gate and needs no
    Toffoli, so it is not counted.
    """

    def cost(gadget: Gadget) -> int:
        read = xor_of(1 << k for k in {k for x, y in gadget.ands for k in set_bits(x | y)})
        ands_read = (read >> (n + 1)).bit_count()  # past the constant and the inputs
        return ands_read if sign else len(gadget.ands)

    lows = range(n // 2, n + 1) if n <= _SEARCHED_UP_TO else range(n // 2, n // 2 + 4)
    best = min((by_halves(tables, n, low) for low in lows), key=cost)
    degree = max((m.bit_count() for table in tables for m in set_bits(anf(table, n))), default=0)
    # `distinct` counts the outputs that stay independent if XORs of the inputs are ignored. Each of
    # them needs an AND of its own.
    affine = Span([ones(n), *variable_tables(n)])
    distinct = Span([affine.canonical(table) for table in tables]).rank
    # No gadget has fewer ANDs than this, so the search stops if it gets there.
    least = degree - 2 if sign else max(degree - 1, distinct)
    rng = random.Random(seed)
    for attempt in range(max(1, round(work * _TRIES[n])) if n in _TRIES else 0):
        if cost(best) > least:
            spare = 0 if sign else _spare_products(n, distinct) + attempt % 3
            best = min(best, searched(tables, n, spare, sign, rng), key=cost)
    return best


def by_halves(tables: Sequence[int], n: int, low: int) -> Gadget:
    """Return a gadget for some truth tables of n inputs, by splitting on one input at a time.

    A function is written as x g + h, where x is its top input, and so are g and h in turn. Once
    only the first `low` inputs are left, each part is an XOR of their products, and each such
    product is computed only once.
    """
    algebra = Algebra(n)

    @cache
    def monomial(mask: int) -> Bit:
        top = mask.bit_length() - 1
        return algebra.product(monomial(mask ^ 1 << top), algebra.inputs[top]) if mask else ONE

    def polynomial(form: int, count: int) -> Bit:
        """Return the XOR of the monomials that are set in `form`, of the first `count` inputs."""
        if count <= low or not form:
            return xor_of(map(monomial, set_bits(form)))
        # The upper half of `form` has the monomials with the top input.
        with_top, without = divmod(form, 1 << (1 << (count - 1)))
        top = algebra.product(algebra.inputs[count - 1], polynomial(with_top, count - 1))
        return top ^ polynomial(without, count - 1)

    return Gadget.of(algebra, [polynomial(anf(table, n), n) for table in tables])


def searched(tables: Sequence[int], n: int, spare: int, sign: bool, rng: random.Random) -> Gadget:
    """Return a gadget for some truth tables of n inputs, found by a random search.

    The search tries `spare` ANDs of random XORs before it solves for a table as a sum of several
    products, since they give it more factors to choose from. It adds further ones whenever it finds
    no solution. While few signals are known, it first looks for a table that a single AND gives,
    unless `sign` is set, which says that the last ANDs are free.
    """
    known = _Known(n, rng)
    while wanted := [table for table in tables if table not in known.span]:
        pairs = None
        if not sign and len(known.tables) <= _ALL_FACTORS_UP_TO:
            pairs = next(filter(None, (known.solved(wanted, [a]) for a in known.every())), None)
        if not pairs and spare <= 0:
            pairs = known.solved(wanted, [known.any() for _ in known.tables])
        if not pairs:  # add a random AND
            spare -= 1
            pairs = [(known.any(), known.any())]
        for a, b in pairs:
            known.multiply(a, b)
    return Gadget.of(known.algebra, [known.span.sources(table) for table in tables])


def _spare_products(n: int, outputs: int) -> int:
    """Return about how many random ANDs it pays to compute before solving for the outputs.

    With d functions at hand, a table takes about 2^n / d ANDs. So each spare AND makes all the
    outputs cheaper.
    """

    def total(spare: int) -> float:
        """Estimate the signals in the end, or infinity if too few are known to solve a table."""
        known = float(n + spare)
        for _ in range(outputs):
            known += (1 << n) / known - 1
        return known if (n + spare) ** 2 > 2 << n else float("inf")

    best = min(range(2 << (n // 2 + 1)), key=total)
    return max(0, best - 3)  # a little less, since the search adds more whenever it is stuck


class _Known:
    """The signals that a search has computed so far, with their truth `tables`.

    `span` tells whether a truth table is an XOR of those signals, and if so of which.
    """

    def __init__(self, n: int, rng: random.Random) -> None:
        self.algebra, self._rng = Algebra(n), rng
        self.tables = [ones(n), *variable_tables(n)]
        self.span = Span(self.tables)

    def any(self) -> Bit:
        """Return a random XOR of the signals."""
        return self._rng.getrandbits(len(self.tables)) & ~ONE

    def every(self) -> Iterator[Bit]:
        """Yield every XOR of the signals, without the constant, from a random start."""
        start = self.any()
        return (start ^ bit for bit in range(0, 1 << len(self.tables), 2))

    def table(self, bit: Bit) -> int:
        """Return the truth table of an XOR of the signals."""
        return xor_of(self.tables[signal] for signal in set_bits(bit))

    def multiply(self, a: Bit, b: Bit) -> None:
        """Compute an AND, unless it is an XOR of what is known."""
        if self.table(a) & self.table(b) not in self.span:
            x, y = self.algebra.operands[self.algebra.product(a, b).bit_length() - 1]
            self.tables.append(self.table(x) & self.table(y))
            self.span.add(self.tables[-1])

    def solved(self, wanted: Sequence[int], factors: Sequence[Bit]) -> list[tuple[Bit, Bit]] | None:
        """Return pairs (a, b) whose products add up to an XOR of `wanted` tables, or None.

        The a's are the `factors`, and the b's are solved for. The sum need be right only up to what
        is known already. The factors that turn out not to be needed get the partner 0.
        """
        size, equations = len(self.tables), Span()
        # This is Gaussian elimination on the wanted tables and on each factor times each signal,
        # all reduced by what is known. The *tag* of a vector records which of those it is the XOR
        # of: it has a field of `size` bits for each factor, with a bit for each signal, and above
        # those a bit for each wanted table. A vector that reduces to 0 and involves a wanted table
        # is a solution, and each field of its tag is then that factor's partner.
        first_table, field = size * len(factors), (1 << size) - 1
        for place, table in enumerate(wanted):
            equations.insert(self.span.canonical(table), 1 << first_table + place)
        for count, factor in enumerate(factors):
            factor_table = self.table(factor)
            for signal, table in enumerate(self.tables):
                left, tag = equations.insert(
                    self.span.canonical(factor_table & table), 1 << count * size + signal
                )
                if not left and tag >> first_table:
                    return [(a, (tag >> k * size) & field) for k, a in enumerate(factors)]
        return None
