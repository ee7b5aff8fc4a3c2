"""A cipher as cells on single bits: XORs, S-boxes and additions. Each can be done in place.

This file has the three kinds of cell (`Xor`, `Box` and `Add`), and the `CellBuilder` that
`translation.py` calls to make them. A cell says what is computed, and has no wires or gates yet.

A *value* is a numbered bit. Value 0 is the constant 0, values 1 to n are the variables, and the
rest are outputs of cells. A *literal* is twice a value, plus 1 for its negation. Shifts, masks,
rotations and XORs with constants only rearrange literals, so they need no cell:

>>> cells = CellBuilder(num_vars=2)
>>> a, b = cells.variables
>>> cells.xor([a, TRUE]) == a ^ 1, cells.add([a, FALSE], [FALSE, b]) == [a, b], cells.made
(True, True, [])
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from groverkit.logic.bits import ones, transposed, variable_tables
from groverkit.synthesis.algebra import tables

FALSE, TRUE = 0, 1
ITSELF = 0b10  # the truth table of one bit alone

Word = list[int]
"""Literals, lowest bit first."""


class Term(NamedTuple):
    """A function of some distinct `values`, given by its truth `table`.

    The function is 0 when all of the values are 0. A negation is kept in a literal instead.
    """

    table: int
    values: tuple[int, ...]


class Xor(NamedTuple):
    """Its one output is the XOR of some terms."""

    terms: tuple[Term, ...]
    outputs: tuple[int, ...]

    @property
    def reads(self) -> list[int]:
        """The values that it needs."""
        return [value for term in self.terms for value in term.values]


class Box(NamedTuple):
    """An S-box, whose `outputs` are the bits of `permutation[i]`, where `inputs` are those of i.

    The inputs are literals and the outputs are values, both lowest bit first.
    """

    permutation: tuple[int, ...]
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]

    @property
    def reads(self) -> list[int]:
        """The values that it needs."""
        return [literal >> 1 for literal in self.inputs]


class Add(NamedTuple):
    """An addition, whose `outputs` are the bits of `inputs` + `addends` without the last carry.

    All three have the same length, lowest bit first. The outputs are values. The inputs and the
    addends are literals, and may be constants.
    """

    inputs: tuple[int, ...]
    addends: tuple[int, ...]
    outputs: tuple[int, ...]

    @property
    def reads(self) -> list[int]:
        """The values that it needs."""
        return [literal >> 1 for literal in (*self.inputs, *self.addends) if literal > TRUE]


Cell = Xor | Box | Add


class CellBuilder:
    """Collects cells in `made`, with constants folded and each distinct cell held once.

    Its methods take literals and return the literals of the result. `variables` has the literal of
    each variable, and `last_value` is the highest value that has been given out.
    """

    def __init__(self, num_vars: int) -> None:
        self.variables = [2 * value for value in range(1, num_vars + 1)]
        self.made: list[Cell] = []
        self.last_value = num_vars
        self._outputs: dict[Cell, Word] = {}

    def xor(self, literals: Sequence[int]) -> int:
        """Return the XOR of some literals."""
        terms = (Term(ITSELF, (literal >> 1,)) for literal in literals if literal > TRUE)
        negated = sum(literals) & 1  # an odd number of negations
        return self._sum_of(terms) ^ negated

    def lookup(self, entries: Sequence[int], index: Word, width: int) -> Word:
        """Return the lowest `width` bits of `entries[index]`, where `index` is a word of literals.

        If the bits that are not constant form a nonlinear permutation of the values in the index,
        they become one `Box`. Otherwise each bit is built as a function of its own.
        """
        first: dict[int, int] = {}  # each value in the index, with its first literal there
        for literal in index:
            first.setdefault(literal >> 1, literal)
        first.pop(0, None)
        # Renumber those values from 1, so that lookups on other values share their truth tables.
        # The tables, one *column* for each bit of the result, are functions of the literals
        # `inputs`.
        place = {value: 2 * k + (first[value] & 1) for k, value in enumerate(first, 1)}
        pattern = tuple(place.get(literal >> 1, 0) ^ literal & 1 for literal in index)
        columns, inputs = _columns(tuple(entries), pattern, width), list(first.values())
        n = len(inputs)
        # The distinct columns that are not constant. If they make a box, `outputs` gets their
        # literals.
        varied = list(dict.fromkeys(column for column in columns if 0 < column < ones(n)))
        outputs: dict[int, int] = {}
        if len(varied) == n and any(tables.degree(column, n) > 1 for column in varied):
            permutation = tuple(transposed(varied, 1 << n))
            if len(set(permutation)) == len(permutation):
                outputs = dict(zip(varied, self._cell(Box(permutation, tuple(inputs), ()), n)))
        return [outputs.get(column) or self._function(column, inputs) for column in columns]

    def add(self, a: Word, b: Word) -> Word:
        """Return the sum of two words of one width, without its last carry.

        Only the places where a carry can arise or arrive go into an `Add`. Those below are plain
        XORs, and those above are 0.
        """
        may_carry = [k for k, pair in enumerate(zip(a[:-1], b)) if FALSE not in pair]
        start = may_carry[0] if may_carry else len(a)
        low = [self.xor(pair) for pair in zip(a[:start], b)]
        if not may_carry:
            return low
        highest_used = max(k for k, pair in enumerate(zip(a, b)) if any(pair))
        stop = min(len(a), highest_used + 2)  # one more place, for its carry
        total = self._cell(Add(tuple(a[start:stop]), tuple(b[start:stop]), ()), stop - start)
        return [*low, *total, *[FALSE] * (len(a) - stop)]

    def _function(self, table: int, inputs: Word) -> int:
        """Return the literal for the function of `inputs` that has the truth table `table`.

        An input that the function only XORs in, as x in x XOR (a AND b), becomes a separate `Term`,
        so that the result can overwrite it later. The rest of the function is one more term.
        """
        n, terms = len(inputs), []
        for k, literal in enumerate(inputs):  # move the negations of the inputs into the table
            table = tables.flipped(table, n, k) if literal & 1 else table
        for k, column in enumerate(variable_tables(n)):
            if tables.derivative(table, n, k) == ones(n):  # flipping input k flips the result
                table ^= column
                terms.append(Term(ITSELF, (inputs[k] >> 1,)))
        negated = table & 1  # a term must be 0 where all its values are 0
        if rest := (table ^ ones(n) if negated else table):
            rest, used = tables.on_support(rest, n)
            terms.append(Term(rest, tuple(inputs[k] >> 1 for k in used)))
        return self._sum_of(terms) ^ negated

    def _sum_of(self, terms: Iterable[Term]) -> int:
        """Return the literal of an XOR of terms. A lone plain value, or nothing, takes no cell."""
        left = uncancelled(terms)
        if len(left) == 1 and left[0].table == ITSELF and len(left[0].values) == 1:
            return 2 * left[0].values[0]
        return self._cell(Xor(left, ()), 1)[0] if left else FALSE

    def _cell(self, cell: Cell, width: int) -> Word:
        """Return the `width` output literals of a cell, making it unless an equal one exists.

        `cell` is passed with empty `outputs`, which are numbered here.
        """
        if cell not in self._outputs:
            values = range(self.last_value + 1, self.last_value + 1 + width)
            self.last_value += width
            self.made.append(cell._replace(outputs=tuple(values)))
            self._outputs[cell] = [2 * value for value in values]
        return self._outputs[cell]


def uncancelled(terms: Iterable[Term]) -> tuple[Term, ...]:
    """Return the terms that occur an odd number of times, in order."""
    odd: set[Term] = set()
    for term in terms:
        odd ^= {term}
    return tuple(sorted(odd))


def needed(cells: Sequence[Cell], literals: Iterable[int]) -> list[Cell]:
    """Return the cells that some literals depend on. Additions lose their unused top bits."""
    used, kept = {literal >> 1 for literal in literals}, []
    for cell in reversed(cells):
        # `width` counts the outputs up to the highest one that is used.
        if width := max((k for k, v in enumerate(cell.outputs, 1) if v in used), default=0):
            kept.append(Add(*(part[:width] for part in cell)) if isinstance(cell, Add) else cell)
            used.update(kept[-1].reads)
    return kept[::-1]


@lru_cache(maxsize=1024)
def _columns(entries: tuple[int, ...], index: tuple[int, ...], width: int) -> list[int]:
    """Return a truth table for each of the lowest `width` bits of `entries[index]`.

    `index` is a word of literals over the values 1 to n, which are the variables of the truth
    tables. An index past the end of `entries` gives 0.
    """
    rows = []
    num_values = max(index, default=0) >> 1
    for row in range(1 << num_values):
        values = row << 1  # bit v is value v, and value 0 is the constant 0
        bits = ((values >> (literal >> 1) ^ literal) & 1 for literal in index)
        at = sum(bit << k for k, bit in enumerate(bits))
        rows.append(entries[at] % (1 << width) if at < len(entries) else 0)
    return transposed(rows, width)
