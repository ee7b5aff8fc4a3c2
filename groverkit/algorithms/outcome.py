"""What the results of all algorithms have in common.

`Outcome` is the base class of every result of `find`, `count`, `search_table`, `minimum` and their
kin. It holds the work that was done, as `Runner.work` added it up, and writes the lines of the
printed summary that compare it with a classical algorithm. A subclass adds the answer, and says
what the classical algorithm would need. `CostedOutcome` adds the size of the oracle, for tables and
objectives, where the algorithm builds its own. `Facts` are a summary's lines, each a label and a
text.
"""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from groverkit.execution.preparing import SHORTCUT_NOTE
from groverkit.search import Search
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Facts, Summarised
from groverkit.support.words import plural

_COUNTED_NOTE = "The solutions were counted afterwards, for the classical figure alone."


@dataclass(frozen=True, repr=False)
class Outcome(Summarised):
    """The work that an algorithm did, and what a reader must know to judge it.

    `oracle_queries` are calls of the oracle's circuit over all `shots`, and `checks` are classical
    evaluations of the function on measured candidates. `enumerated` says that synthesis solved the
    function; `shortcut`, that a simulation applied the oracle as one diagonal; and
    `counted_classically`, that it drew its outcomes from a classical count of the solutions.
    Probabilities are stated only if the run was `noiseless`. `stopped_early`: a limit ended it.
    """

    oracle_queries: int
    checks: int
    iterations: int
    shots: int
    backend: str
    seed: int
    shortcut: bool
    counted_classically: bool
    enumerated: bool
    noiseless: bool
    stopped_early: bool
    notes: tuple[str, ...]

    @property
    def queries(self) -> int:
        """All queries, quantum and classical."""
        return self.oracle_queries + self.checks

    @property
    @abstractmethod
    def classical_queries(self) -> float:
        """The queries that a classical algorithm expects to need for the same answer."""

    @cached_property
    def _classical_if_known(self) -> float | None:
        """`classical_queries`, or None if it needs a count of the solutions that is too hard."""
        try:
            return self.classical_queries
        except GroverkitError:
            return None

    def work_facts(self, classical: str | None) -> Facts:
        """Return the lines of a summary on the work; `classical` says what it is compared with."""
        parts = f"{self.oracle_queries:,} in circuits, {plural(self.checks, 'classical check')}"
        facts = [("Queries", f"{self.queries:,} ({parts})")]
        if classical is not None and (known := self._classical_if_known) is not None:
            facts.append(("Classically", f"{plural(known, 'query')} ({classical})"))
        elif classical is not None:
            facts.append(("Classically", "unknown: the solutions could not be counted"))
        return (*facts, ("Backend", self.backend))

    def _work_details(self) -> Facts:
        """Return the lines on the work that only the full summary shows."""
        return (("Shots", f"{self.shots:,}, with seed {self.seed}"),)

    def _shown_notes(self, *, counted: bool = False) -> tuple[str, ...]:
        """Return the notes for a summary.

        `counted` says that the summary's classical figure needs the number of solutions. A note
        then tells the reader that they were counted only after the run.
        """
        if self.counted_classically:  # its note tells of a count, and that no gates were simulated
            return tuple(note for note in self.notes if note != SHORTCUT_NOTE)
        return (*self.notes, _COUNTED_NOTE) if counted else tuple(self.notes)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain values, ready for JSON."""
        names = (own.name for own in fields(self) if own.name not in ("search", "_search"))
        plain = {name: getattr(self, name) for name in (*names, "queries")}
        return plain | {"classical_queries": self._classical_if_known}


class NotSaved(GroverkitError, AttributeError):
    """Raised on asking a result that was loaded from a file for its circuits.

    It is an `AttributeError` too, so that `hasattr` and debuggers treat them as simply absent.
    """


@dataclass(frozen=True, repr=False)
class CostedOutcome(Outcome):
    """The outcome of an algorithm that built its own oracle, with the cost of that oracle.

    One query takes `two_qubit_gates` on `qubits` qubits. `miss_probability` bounds the chance that
    the algorithm overlooked what it sought. `_search` is None in a result loaded from a file.
    """

    miss_probability: float
    two_qubit_gates: int
    qubits: int
    _search: Search | None = field(compare=False)

    @property
    def search(self) -> Search:
        """The search that holds that oracle."""
        if self._search is None:
            raise NotSaved(
                "A saved result keeps its figures, but not its circuits. For those, run the "
                f"search again with seed={self.seed}."
            )
        return self._search

    def _query_cost(self) -> str:
        return f"{self.two_qubit_gates:,} two-qubit gates on {self.qubits} qubits"


def costs(search: Search, miss: float) -> dict[str, Any]:
    """Return the fields that a `CostedOutcome` adds."""
    sizes = {
        "two_qubit_gates": int(search.oracle.num_nonlocal_gates()),
        "qubits": search.num_qubits,
    }
    return {"miss_probability": miss, **sizes, "_search": search}
