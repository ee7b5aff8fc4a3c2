"""What the results of `minimum` and `maximum` have in common, and how they are saved.

`Best` is the base class of `Extremum`, the result for a list, and of `Optimum`, the result for an
objective. Both algorithms search again and again for a value that beats the best so far, which is
called the *threshold*. The sequence of thresholds is the *descent*. This file holds those fields,
the summary's lines on them, and `save` and `load`. A subclass names the pydantic model of its JSON
file in `_stored`, and fields are copied to and from that model by name.
"""

from __future__ import annotations

import json
from abc import abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from groverkit.algorithms.found import miss_text
from groverkit.algorithms.outcome import CostedOutcome
from groverkit.algorithms.stored_best import StoredBest
from groverkit.execution.stored import FileName, Versioned, read, validated
from groverkit.support.files import write_atomically
from groverkit.support.summary import Facts

BestT = TypeVar("BestT", bound="Best")
_HEADER = Versioned.model_fields.keys()  # "format" and "version": in the file, but in no result


@dataclass(frozen=True, repr=False)
class Best(CostedOutcome):
    """The "minimum" or "maximum" `value`, as `kind` says.

    `thresholds` are the values that were the best so far, in turn, and `threshold_queries` the
    queries that had been made when each was found. `miss_probability` bounds the chance that
    something better exists.
    """

    kind: str
    value: Any
    thresholds: tuple[Any, ...]
    threshold_queries: tuple[int, ...]

    _stored: ClassVar[type[StoredBest]]

    def save(self, path: FileName) -> Path:
        """Write the result as versioned JSON: every figure, but not the circuits in `search`."""
        names = self._stored.model_fields.keys() - _HEADER
        record = validated(
            self._stored, {name: getattr(self, name) for name in names}, "The result"
        )
        return write_atomically(path, json.dumps(record.model_dump(), indent=1) + "\n")

    @classmethod
    def load(cls: type[BestT], path: FileName) -> BestT:
        """Read a result that `save` wrote."""
        record = read(cls._stored, path)
        return cls(**{name: value for name, value in record if name not in _HEADER}, _search=None)

    @abstractmethod
    def _place(self) -> str:
        """Say where the value is: at which index, or at which assignment."""

    def headline(self) -> str:
        """Return the answer. It is called the minimum or maximum only if a miss is unlikely."""
        if not self.thresholds:
            return "No assignment was found that meets the conditions"
        unsure = "Least value found" if self.kind == "minimum" else "Greatest value found"
        name = unsure if self.miss_probability == 1 else self.kind.capitalize()
        return f"{name}: {self.value} at {self._place()}"

    def _miss_fact(self) -> Facts:
        return (("Chance of a miss", miss_text(self.miss_probability)),)

    def _descent_fact(self) -> Facts:
        """Return the summary's line that lists the thresholds, or no line if there are none."""
        if not self.thresholds:
            return ()
        return (("Thresholds", ", ".join(map(str, self.thresholds))),)
