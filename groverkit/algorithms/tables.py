"""Searching a table and inverting a function, with a lookup circuit and a test in the circuit.

The search runs over the indices of the table. Its oracle loads the entry at an index into further
qubits with a *lookup circuit*, flips the sign if that value meets the condition, and unloads it.
`search_table` takes these steps:

1. `sought` turns the entries into whole numbers, their *codes*, and the condition into one on
   codes.
2. `TableSearcher` builds the lookup circuit, and from it the search for that condition.
3. `seek` runs the search with random numbers of iterations, since the number of matches is unknown,
   and checks each measured index.

`invert` lists the values of a function, and searches that list. `minimum` and `maximum` use
`RunOptions` and `TableSearcher` too, with a new condition for each value to beat.
"""

from __future__ import annotations

from dataclasses import replace
from numbers import Integral
from typing import TYPE_CHECKING, Any

from qiskit.providers import BackendV2

from groverkit.algorithms.entries import LOOKUP_NOTE, Entry
from groverkit.algorithms.outcome import costs
from groverkit.algorithms.runner import Runner, allowed_error, uncounted_search
from groverkit.algorithms.schedule import seek
from groverkit.algorithms.table_values import Coded, sought
from groverkit.execution.settings import Options
from groverkit.formats.integer_tables import Mapped, tabulated
from groverkit.search import Search
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.outputs.conditions import Condition, Wanted
from groverkit.synthesis.outputs.lookup import Lookup

if TYPE_CHECKING:
    from collections.abc import Collection, Iterable

    from typing_extensions import Unpack


class RunOptions:
    """The checked options of one call, and the `Runner` that runs its circuits.

    `error` is the chance of a wrong answer that is allowed, 1 - confidence. `budget` is the most
    queries and `ancillas` the most ancillas, or None for no limit.
    """

    def __init__(
        self,
        backend: str | BackendV2,
        confidence: float,
        max_queries: int | None,
        ancillas: int | None,
        seed: int | None,
        options: Options,
    ) -> None:
        self.error = allowed_error(confidence)
        self.budget = None if max_queries is None else whole_number("max_queries", max_queries, 1)
        self.ancillas = None if ancillas is None else whole_number("ancillas", ancillas)
        self.runner = Runner(backend, seed, **options)


class TableSearcher:
    """A table's lookup circuit, which is built once, and the searches that are made from it."""

    def __init__(self, table: Coded, run: RunOptions) -> None:
        self.run, self.runner = run, run.runner
        self.lookup = Lookup(table.codes, run.ancillas)
        self.values = table.values

    def search(self, condition: Condition) -> Search:
        """Return the search for the entries that meet a condition, with nothing counted."""
        return uncounted_search(self.lookup.oracle(condition), len(self.values), self.runner)

    def work(self, search: Search, miss: float) -> dict[str, Any]:
        """Return the fields that all results on tables share, as keyword arguments.

        `search` is the last search, and `miss` bounds the chance that the answer is wrong.
        """
        fields = self.runner.work(search)
        fields["notes"] = (LOOKUP_NOTE, *fields["notes"])
        sizes = {"entries": search.items, "value_bits": self.lookup.coding.width}
        return fields | costs(search, miss) | sizes


def search_table(
    values: Iterable[float] | Iterable[str],
    condition: Wanted | float | Collection[float] | Collection[str] | None = None,
    backend: str | BackendV2 = "aer",
    *,
    confidence: float = 0.999,
    max_queries: int | None = None,
    ancillas: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Entry:
    """Find an entry of a list that meets a condition. Each candidate is checked.

    Args:
        values: Integers, Booleans, decimals or strings, any number of them.
        condition: A value; text such as ">= 5", "3..7" or "2,4,8"; a range or a set; or a Python
            function of the value. For Booleans it is True by default. For strings it is a string or
            a set of them.
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        confidence: Give up once a solution would have been found this surely without noise.
        max_queries: Give up rather than use more queries, classical checks included.
        ancillas: A hard cap on the qubits beside those of the index and the value.
        seed: Makes the random choices and a simulation repeatable.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`.
    """
    run = RunOptions(backend, confidence, max_queries, ancillas, seed, options)
    coded, wanted = sought(values, condition)
    table = TableSearcher(coded, run)
    search = table.search(wanted)
    index, miss = seek(search, run.runner, miss=run.error, budget=run.budget)
    value = None if index is None else table.values[index]
    return Entry(**table.work(search, miss), condition=wanted.text, index=index, value=value)


def invert(
    function: Mapped,
    value: int,
    backend: str | BackendV2 = "aer",
    *,
    num_vars: int | None = None,
    confidence: float = 0.999,
    max_queries: int | None = None,
    ancillas: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Entry:
    """Find an x with f(x) = `value`, which the result holds as `index`.

    The function is tabulated for the lookup circuit.

    Args:
        function: A list with f(x) at position x, such as a permutation; a Python function of the
            integer x; or what `load_outputs` returns.
        value: The value that f(x) should have.
        backend: "aer", a fake such as "fake_fez", an IBM device, or a `BackendV2`.
        num_vars: The bits of x, for a Python function.
        confidence: Give up once a solution would have been found this surely without noise.
        max_queries: Give up rather than use more queries, classical checks included.
        ancillas: A hard cap on the qubits beside those of the index and the value.
        seed: Makes the random choices and a simulation repeatable.
        **options: `noise`, `profile`, `keep_oracle`, `decoupling`, `twirling`, `mitigate`,
            `max_seconds` and `shortcut`, as for `run`.
    """
    if not isinstance(value, Integral):
        raise GroverkitError(f"The value to invert must be an integer, not {shown(value)}.")
    found = search_table(
        tabulated(function, num_vars),
        value,
        backend,
        confidence=confidence,
        max_queries=max_queries,
        ancillas=ancillas,
        seed=seed,
        **options,
    )
    return replace(found, condition=f"f(index) == {shown(int(value))}")
