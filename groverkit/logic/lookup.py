"""Tables that an unknown can index: S-boxes, distances, prices.

The nested lists are stored flat. Indexing with numbers returns an entry. Indexing with terms joins
all indices into one, bits beside bits, and returns a "lookup" term over the entries in that order.
If the entries are terms themselves, it returns a tree of choices by that index's bits.

>>> import groverkit as gk
>>> table = Lookup([[5, 6, 7], [8, 9, 4]])
>>> table[1, 2], table[0][gk.integer("column", 0, 2)]
(4, <Term in 5..7>)

The bounds `low` and `high` of an unknown index must keep it inside the table (`_checked`).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from typing import Any, NoReturn

import numpy as np

from groverkit.logic import term_rules as rules
from groverkit.logic.term import Term, as_term
from groverkit.logic.term_node import TermNode
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural

MAX_ENTRIES = 1 << 16
MAX_DIMENSIONS = 16


class Lookup:
    """A table from `gk.lookup`. `S[x]`, `D[a, b]` and `D[a][b]` are terms, or for numbers, entries.

    `shape` is its length along each index that is still to be given.
    """

    def __init__(self, values: Any) -> None:
        self._shape, self._entries = _flattened(values)
        # Entries may have decimals, so they are also kept as whole terms over one denominator.
        self._wholes, self._denominator = rules.aligned([as_term(e) for e in self._entries])
        self._given: tuple[Any, ...] = ()  # the first indices, if this is a row such as D[a]

    @property
    def shape(self) -> tuple[int, ...]:
        """The length along each index."""
        return self._shape[len(self._given) :]

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(len(self)))

    def __repr__(self) -> str:
        return f"<Lookup of {' by '.join(map(str, self.shape))} entries>"

    def __call__(self, *indices: object) -> NoReturn:
        raise GroverkitError("A table takes square brackets. Write S[x] in place of S(x).")

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, np.ndarray):
            return np.frompyfunc(self.__getitem__, 1, 1)(key)
        indices = key if isinstance(key, tuple) else (key,)
        if len(indices) > len(self.shape):
            raise GroverkitError(
                f"This table takes {len(self.shape)} of the {len(indices)} indices given. Give "
                "one for each level of its lists."
            )
        given = (*self._given, *(_checked(i, length) for i, length in zip(indices, self.shape)))
        if len(given) < len(self._shape):  # return a view that waits for the other indices
            row = object.__new__(Lookup)
            row.__dict__.update(self.__dict__, _given=given)
            return row
        if not any(isinstance(index, Term) for index in given):
            return self._entries[self._place([int(index) for index in given])]
        terms = [as_term(index) for index in given]
        if all(term.constant for term in terms):
            return as_term(self._entries[self._place([term.low for term in terms])])
        return as_term(rules.over(self._entry(terms), self._denominator))

    def _place(self, indices: Sequence[int]) -> int:
        """Return the position of an entry in the flat list."""
        place = 0
        for index, length in zip(indices, self._shape):
            place = place * length + index
        return place

    def _entry(self, indices: list[Term]) -> TermNode:
        """Return the term for the entry at some unknown indices, before it is divided for decimals.

        The indices are joined into the one number `joint`, with the first in the highest bits.
        `axes` lists, for each index, the position that each value of its bits stands for. All lists
        but the first are padded to a power of two, by repeating their last position.
        """
        joint, axes = as_term(0), list[list[int]]()
        for index in indices:
            start = index.low if len(indices) > 1 else 0
            values = list(range(start, index.high + 1))
            width = (len(values) - 1).bit_length()
            joint = (joint << width) + (index - start)
            axes.append(values + values[-1:] * ((1 << width) - len(values)) if axes else values)
        if math.prod(map(len, axes)) > 4 * MAX_ENTRIES:
            raise GroverkitError("This table has too many indices of odd lengths. Split it.")
        entries = [self._wholes[self._place(point)] for point in product(*axes)]
        if all(entry.constant for entry in entries):
            return TermNode("lookup", [joint], [entry.low for entry in entries])
        # Each bit of the index, lowest first, chooses within pairs and so halves the list.
        for position in range((len(entries) - 1).bit_length()):
            bit = (joint >> position) % 2
            pairs = zip(entries[::2], [*entries[1::2], entries[-1]])
            entries = [rules.choice(bit, odd, even) for even, odd in pairs]
        return entries[0]


def _checked(index: object, length: int) -> Term | int:
    """Return an index that stays in its table. A negative constant counts from the end."""
    if type(index) is int and 0 <= index < length:
        return index
    if not isinstance(index, Term | int | np.integer | np.bool_):
        raise GroverkitError(f"An index is a whole number or a term, not {shown(index)}.")
    term = as_term(index)
    term.require_computable()
    if term.constant and -length <= term.low < length:
        return as_term(term.low % length) if isinstance(index, Term) else term.low % length
    if term.low < 0 or term.high >= length:
        stray = shown(term.low if term.low < 0 else term.high)
        raise GroverkitError(
            f"This index {'is' if term.constant else 'can be'} {stray}, but the table has "
            f"{plural(length, 'entry')}, for 0 to {length - 1}. Narrow the range of the "
            f"index, wrap it with % {length}, or lengthen the table. A condition does not narrow "
            "a range."
        )
    return term


def _flattened(values: Any) -> tuple[tuple[int, ...], list[Any]]:
    """Return the shape of nested lists, and their entries row by row.

    The lists are opened one level at a time, and all rows of a level must be equally long.
    """
    shape: list[int] = []
    level = [values]
    while level:
        rows = [_row(item) for item in level]
        lengths = {None if row is None else len(row) for row in rows}
        if lengths == {None}:
            break
        if len(lengths) > 1:
            found = sorted("a single number" if n is None else str(n) for n in lengths)
            raise GroverkitError(
                f"The table is ragged: its rows differ in length ({' and '.join(found[:3])}). "
                "Fill them up to one length."
            )
        shape.append(lengths.pop() or 0)
        if math.prod(shape) > MAX_ENTRIES or len(shape) > MAX_DIMENSIONS:
            raise GroverkitError(
                f"The table is past the limit of {MAX_ENTRIES:,} entries and {MAX_DIMENSIONS} "
                "levels of lists. Split it."
            )
        level = [item for row in rows if row is not None for item in row]
    if not shape or not level:
        raise GroverkitError(f"A table needs entries, as in [6, 11, 0, 4], not {shown(values)}.")
    return tuple(shape), [int(e) if isinstance(e, np.integer) else e for e in level]


def _row(item: Any) -> Any:
    """Return an item as a sequence, or None if it is an entry."""
    if isinstance(item, Mapping):
        if not all(isinstance(key, int | np.integer) and 0 <= key < len(item) for key in item):
            raise GroverkitError(
                "A dictionary is a table only if its keys are 0, 1, 2 and so on. Fill the gaps, "
                "or give a list."
            )
        return [item[key] for key in range(len(item))]
    if isinstance(item, range):
        return item[: MAX_ENTRIES + 1]
    if isinstance(item, Sequence | Lookup) and not isinstance(item, str):
        return item
    if not isinstance(item, Term) and hasattr(item, "__array__") and np.ndim(item):
        return np.asarray(item)
    return list(islice(item, MAX_ENTRIES + 1)) if isinstance(item, Iterator) else None
