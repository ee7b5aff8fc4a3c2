"""Decides which values a cipher's operations overwrite, so that few of them need a new wire.

A *cell* is an XOR, an S-box or an addition on numbered bits, the *values*. The inputs of boxes and
additions are literals: twice a value, plus 1 for its negation, with 0 and 1 for the constants. An
XOR is a sum of *terms*, each of which is a plain value or a function of a few values.

`scheduling.py` picks the next cell and calls `Mover.run`, which makes a *move* of it: the cell,
with its outputs put on the wires of values that no other cell has yet to read. Where there is no
such value:

- A box or an addition works on a copy, which goes on a *fresh* wire: a clean ancilla.
- An XOR that only a few other XORs read is not computed. They take over its terms.
- Any other XOR takes a fresh wire.

Take t = a ^ b followed by u = t ^ a, where a is also needed at the end. The first cell is the last
to read b, so t overwrites b. The second is the last to read t, so u overwrites t.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from groverkit.synthesis.formulas.rounds.cells import (
    ITSELF,
    TRUE,
    Add,
    Box,
    Cell,
    Term,
    Xor,
    uncancelled,
)
from groverkit.synthesis.formulas.rounds.translation import Cipher

FRESH = 0  # stands in for the value on a wire that is still clean
_AT_THE_END = -1  # in place of a cell's index, for the sign flip as the reader of a value


class Move(NamedTuple):
    """A cell, together with the values whose wires its outputs take over.

    Output k goes on the wire of the value `overwritten[k]`, or on a clean wire if that is `FRESH`.
    A box may leave its outputs on those wires in another order. For an XOR, `cell` holds only the
    terms that are XORed onto the overwritten value. If `undoing` is set, the move is run backwards.
    """

    cell: Cell
    overwritten: tuple[int, ...]
    undoing: bool = False


class Mover:
    """Turns a cipher's cells into `moves`, and tracks which cells have yet to read each value.

    In every method, `k` is the index of a cell in `cipher.cells`.
    """

    def __init__(self, cipher: Cipher) -> None:
        self.moves: list[Move] = []
        self._cells = list(cipher.cells)
        self._readers: dict[int, set[int]] = defaultdict(set)
        for k, cell in enumerate(self._cells):
            for value in cell.reads:
                self._readers[value].add(k)
        for literal in cipher.required:
            self._readers[literal >> 1].add(_AT_THE_END)
        # Unused value numbers, for copies.
        self._copies = count(1 + max([*self._readers, *(max(c.outputs) for c in self._cells)]))

    def needs_a_wire(self, k: int) -> bool:
        """Say whether a cell would take a fresh wire now, which it might not later."""
        cell = self._cells[k]
        if isinstance(cell, Xor):
            return self._home(k, cell) == FRESH and not self._can_merge(cell, most_readers=1)
        if isinstance(cell, Box):
            return not all(self._is_last(k, value) for value in cell.reads)
        # Each column of an addition needs one bit that is a constant or may be overwritten.
        return not all(
            any(literal <= TRUE or self._is_last(k, literal >> 1) for literal in column)
            for column in zip(cell.inputs, cell.addends)
        )

    def run(self, k: int) -> list[int]:
        """Make a cell's moves, and return the cells that are now the last to read some value."""
        cell = self._cells[k]
        if isinstance(cell, Xor):
            self._xor(k, cell)
        elif isinstance(cell, Box):
            inputs = tuple(
                literal if self._is_last(k, literal >> 1) else self._copy(literal)
                for literal in cell.inputs
            )
            self.moves.append(
                Move(cell._replace(inputs=inputs), tuple(literal >> 1 for literal in inputs))
            )
        else:
            self._add(k, cell)
        for value in cell.reads:
            self._readers[value].discard(k)
        remaining = (self._readers[value] for value in cell.reads)
        return [
            min(readers)
            for readers in remaining
            if len(readers) == 1 and _AT_THE_END not in readers
        ]

    def _xor(self, k: int, cell: Xor) -> None:
        """Make the move of an XOR, or merge it into its readers if that spares a fresh wire."""
        home = self._home(k, cell)
        # Adding two terms to two readers takes as many gates as a wire of their own does.
        cheap = all(len(term.values) == 1 for term in cell.terms) and len(cell.terms) <= 2
        if home == FRESH and self._can_merge(cell, most_readers=2 if cheap else 1):
            self._merge(cell)
        else:
            added = tuple(term for term in cell.terms if term != _alone(home))
            self.moves.append(Move(cell._replace(terms=added), (home,)))

    def _home(self, k: int, cell: Xor) -> int:
        """Return the oldest value that an XOR may overwrite, or `FRESH` if there is none.

        The value must be a term by itself, occur in no other term, and have no later reader.
        """
        alone = [term.values[0] for term in cell.terms if len(term.values) == 1]
        free = [value for value in alone if self._is_last(k, value, cell.reads)]
        return min(free, default=FRESH)

    def _can_merge(self, cell: Xor, most_readers: int) -> bool:
        """Say whether an XOR's readers can take over its terms, so that it need not be computed.

        There may be at most `most_readers` of them. Each must be an XOR that reads the output just
        once, as a plain term.
        """
        [value] = cell.outputs
        if len(self._readers[value]) > most_readers or _AT_THE_END in self._readers[value]:
            return False
        return all(
            isinstance(other, Xor)
            and _alone(value) in other.terms
            and other.reads.count(value) == 1
            for other in map(self._cells.__getitem__, self._readers[value])
        )

    def _merge(self, cell: Xor) -> None:
        """Make no move for an XOR, and give its terms to the XORs that read its output."""
        for k in self._readers.pop(cell.outputs[0]):
            other = self._cells[k]
            assert isinstance(other, Xor)
            # Adding the output a second time cancels it.
            terms = uncancelled([*other.terms, _alone(cell.outputs[0]), *cell.terms])
            self._cells[k] = other._replace(terms=terms)
            for value in cell.reads:
                self._readers[value].discard(k)
            for value in self._cells[k].reads:
                self._readers[value].add(k)

    def _add(self, k: int, cell: Add) -> None:
        """Make the move of an addition, whose sum overwrites one of the two bits in each column.

        If both bits are needed later, a copy of the first is overwritten. A value that would be the
        addend of two columns is copied too, since the adder needs a separate wire for each.
        """
        inputs, addends, reads = [], list[int](), cell.reads
        for pair in zip(cell.inputs, cell.addends):
            free = [
                literal
                for literal in pair
                if literal <= TRUE or self._is_last(k, literal >> 1, reads)
            ]
            inputs.append(min(free) if free else self._copy(pair[0]))
            addend = pair[0] if free and inputs[-1] == pair[1] else pair[1]
            repeated = addend > TRUE and (addend in addends or addend ^ 1 in addends)
            addends.append(self._copy(addend) if repeated else addend)
        placed = Add(tuple(inputs), tuple(addends), cell.outputs)
        self.moves.append(Move(placed, tuple(literal >> 1 for literal in inputs)))

    def _is_last(self, k: int, value: int, reads: Sequence[int] = ()) -> bool:
        """Say whether a cell is the last to read a value, and has it just once in its `reads`."""
        return self._readers[value] == {k} and reads.count(value) <= 1

    def _copy(self, literal: int) -> int:
        """Copy a value onto a fresh wire, and return the same literal of the copy."""
        value = next(self._copies)
        self.moves.append(Move(Xor((_alone(literal >> 1),), (value,)), (FRESH,)))
        return 2 * value + (literal & 1)


def _alone(value: int) -> Term:
    """Return the term that is just this value."""
    return Term(ITSELF, (value,))
