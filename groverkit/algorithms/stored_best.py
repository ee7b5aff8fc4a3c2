"""The files in which the results of `minimum` and `maximum` are saved.

They hold every figure of a result, but no circuit. A value that JSON has no number for is kept
exactly, as `{"decimal": "2.50"}` or `{"fraction": "1/3"}`.

Each class here is a pydantic model of one JSON file. `Best.save` and `Best.load` in `best.py` copy
a result's fields to and from it by name. The model checks each field's type, and that the fields
agree with each other, so that a damaged file is refused. `Count` is an integer from 0 up,
`Positive` one from 1 up, and `Share` a probability.
"""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator, model_validator

from groverkit.execution.stored import Count, Positive, Share, Versioned
from groverkit.logic.decimals import exact

_EXACT = {"decimal": Decimal, "fraction": Fraction}


def _read(value: Any) -> Any:
    """Return the number that a JSON value stands for, or raise if it is none."""
    if isinstance(value, dict) and len(value) == 1:
        [(kind, text)] = value.items()
        try:
            value = _EXACT[kind](str(text))
        except (KeyError, ArithmeticError) as error:
            raise ValueError("a value is no decimal and no fraction") from error
    exact(value, quiet=True)  # this refuses all but finite numbers
    return value


def _written(value: Any) -> Any:
    """Return a number as JSON holds it: an int or float as it is, and any other as tagged text."""
    if isinstance(value, int | float):
        return value
    return (
        {"decimal": str(value)} if isinstance(value, Decimal) else {"fraction": str(exact(value))}
    )


# A field for any finite number, which pydantic reads and writes with the two functions above.
Number = Annotated[Any, PlainValidator(_read), PlainSerializer(_written)]


class StoredBest(Versioned):
    """What both kinds of file hold. The fields are those of `Best`.

    `thresholds` are the values that were the best so far, in turn, and `threshold_queries` the
    queries made by the time each was found. `miss_probability` bounds the chance that something
    better exists. The other fields describe the run, as `outcome.py` explains.
    """

    kind: Literal["minimum", "maximum"]
    value: Number | None
    thresholds: tuple[Number, ...]
    threshold_queries: tuple[Positive, ...]
    miss_probability: Share
    oracle_queries: Count
    checks: Positive
    iterations: Count
    shots: Count
    two_qubit_gates: Count
    qubits: Positive
    backend: str
    seed: int
    shortcut: bool
    counted_classically: bool
    enumerated: bool
    noiseless: bool
    stopped_early: bool
    notes: tuple[str, ...]

    @model_validator(mode="after")
    def _check_descent(self) -> StoredBest:
        """Check that the value is the last threshold, and that the count of queries only grows."""
        if self.value != (self.thresholds[-1] if self.thresholds else None):
            raise ValueError("the value is not the last threshold")
        spent = [*self.threshold_queries, self.oracle_queries + self.checks]
        if len(self.threshold_queries) != len(self.thresholds) or spent != sorted(spent):
            raise ValueError("the queries do not fit the thresholds")
        return self


class StoredExtremum(StoredBest):
    """The best entry of a table: its `index` among `entries` values of `value_bits` bits each."""

    format: str = "groverkit.extremum"
    version: int = 1
    value: Number
    index: Count
    entries: Positive
    value_bits: Count


class StoredOptimum(StoredBest):
    """The best value of an objective, and the `assignment` of its integers that has it.

    Both are None if none of the `items` assignments was found to meet the conditions.
    """

    format: str = "groverkit.optimum"
    version: int = 1
    assignment: dict[str, int] | None
    items: Positive

    @model_validator(mode="after")
    def _check_assignment(self) -> StoredOptimum:
        if (self.assignment is None) != (self.value is None):
            raise ValueError("the value and the assignment do not go together")
        return self
