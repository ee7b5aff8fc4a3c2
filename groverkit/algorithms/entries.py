"""The results of searching a table.

`search_table` and `invert` return an `Entry`. `minimum` and `maximum` of a list return an
`Extremum`. Both are frozen records that the algorithm fills in, and the code here only presents
them, as a printed summary or a dictionary. The counts of queries and the notes come from the base
classes in `outcome.py`, and `Best` adds saving and loading.
"""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from groverkit.algorithms.best import Best
from groverkit.algorithms.found import miss_fact
from groverkit.algorithms.outcome import CostedOutcome
from groverkit.algorithms.stored_best import StoredExtremum
from groverkit.algorithms.table_values import Value
from groverkit.search import theory
from groverkit.support.summary import Facts, Summary
from groverkit.support.words import plural

LOOKUP_NOTE = (
    "Building and verifying the lookup circuit read every entry, so the whole is no faster than a "
    "scan. Only the queries can be compared; each one in a circuit loads a value and unloads it."
)


@dataclass(frozen=True, repr=False)
class TableOutcome(CostedOutcome):
    """What both results say of the table: it has `entries` values, of `value_bits` qubits each.

    `search` holds the last oracle that was used. That loads the value at an index, tests it, and
    unloads it again.
    """

    entries: int
    value_bits: int

    def _work_details(self) -> Facts:
        table = f"{self.entries:,} × {plural(self.value_bits, 'bit')}"
        return (("Table", table), *super()._work_details())

    def _table_facts(self, classical: str) -> Facts:
        """Return the summary's lines on the work. `classical` describes the classical rival."""
        return (*self.work_facts(classical), ("One query", self._query_cost()))

    def to_dict(self) -> dict[str, Any]:
        return {name: _for_json(value) for name, value in super().to_dict().items()}


def _for_json(value: object) -> object:
    """Return a field with its decimals and fractions as floats, which JSON can hold."""
    if isinstance(value, tuple):
        return tuple(map(_for_json, value))
    return float(value) if isinstance(value, Decimal | Fraction) else value


@dataclass(frozen=True, repr=False)
class Entry(TableOutcome):
    """The `index` and `value` of a checked entry that meets `condition`, or None for both.

    With None, `miss_probability` bounds the chance of that answer if there is such an entry.
    """

    condition: str
    index: int | None
    value: Value | None

    @property
    def classical_queries(self) -> float:
        """The expected reads of a classical search. For this alone, the matches are counted."""
        return theory.classical_queries(self.entries, self.search.solutions)

    def __bool__(self) -> bool:
        return self.index is not None

    def summary(self) -> Summary:
        answer = f"Entry: {self.value} at index {self.index}"
        facts = [("Condition", self.condition)]
        if self.index is None:
            answer = "Entry: none found"
            facts.append(miss_fact(self.miss_probability))
        return Summary(
            "Search of a table",
            (*facts, *self._table_facts("expected, reading entries in random order")),
            answer=(answer,),
            notes=self._shown_notes(counted=True),
            details=self._work_details(),
        )

    def __repr__(self) -> str:
        answer = f"{self.value!r} at index {self.index}" if self else "none found"
        return f"<Entry: {answer} in {plural(self.queries, 'query')}>"


@dataclass(frozen=True, repr=False)
class Extremum(TableOutcome, Best):
    """The `index` and `value` of a table's "minimum" or "maximum", as `kind` says.

    `miss_probability` bounds the chance that a better entry exists. `thresholds` are the values
    that were the best so far, in turn, and `threshold_queries` say when each was found.
    """

    index: int

    _stored = StoredExtremum  # the format of its saved file

    @property
    def classical_queries(self) -> float:
        """A classical search reads every entry."""
        return float(self.entries)

    def _place(self) -> str:
        return f"index {self.index}"

    def summary(self) -> Summary:
        return Summary(
            f"{self.kind.capitalize()} of a table",
            (*self._miss_fact(), *self._table_facts("reading every entry")),
            answer=(self.headline(),),
            notes=self._shown_notes(),
            details=(*self._descent_fact(), *self._work_details()),
        )

    def __repr__(self) -> str:
        return f"<Extremum: {self.value} at index {self.index} in {plural(self.queries, 'query')}>"
