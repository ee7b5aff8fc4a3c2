"""Functions from an integer to an integer, in the forms in which users give them.

Table searches and oracles with several outputs accept a list or array of whole numbers, a file of
them, a Python function of the integer x, or a Boolean function for each output bit. `_recognised`
checks any of these, and reduces it to a list of values or to a `MultiOutput`, which is a tuple of
Boolean functions. `tabulated` then gives the list, and `as_outputs` gives the `MultiOutput`, in
which output j is bit j of the value. "Table" means a list of values here, and not a truth table.

>>> tabulated(lambda x: x * x, 2)
[0, 1, 4, 9]
>>> [bin(output.table()) for output in as_outputs([0, 1, 2, 3], None).outputs]
['0b1010', '0b1100']
"""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from decimal import Decimal
from itertools import islice
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

from groverkit.formats.limits import MAX_VALUES, few_enough_values, within
from groverkit.formats.loading import load_values, values_of
from groverkit.formats.values import unframed
from groverkit.logic import BooleanFunction, MultiOutput, Term, TruthTable, bits
from groverkit.logic.function import default_names
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError

# The bits of an index into the longest table, and the bits of its widest value.
MAX_INDEX_BITS = MAX_VALUES.bit_length() - 1
MAX_OUTPUTS = 128

# The forms in which a function with integer values may be given.
Mapped: TypeAlias = (
    MultiOutput | BooleanFunction | Iterable[BooleanFunction] | Iterable[int] | Callable[[int], int]
)


def integers(values: object) -> list[int]:
    """Return whole numbers or Booleans as Python's own, from a list or from the file of one."""
    return [_entry(index, value) for index, value in enumerate(entries_of(values))]


def index_bits(entries: int) -> int:
    """Return the number of qubits that index a table."""
    return max(1, (entries - 1).bit_length())


def tabulated(source: object, num_vars: int | None) -> list[int]:
    """Return the value of a function at each input in turn."""
    given = _recognised(source, num_vars)
    return given if isinstance(given, list) else values_of(given)


def as_outputs(source: object, num_vars: int | None) -> MultiOutput:
    """Return a function with several outputs. Inputs past the end of a list give 0."""
    given = _recognised(source, num_vars)
    if isinstance(given, MultiOutput):
        within(len(given.outputs), MAX_OUTPUTS, "outputs")
        return given
    if (least := min(given)) < 0:
        raise GroverkitError(
            f"Entry {given.index(least)} is {shown(least)}, but outputs are bits of a number that "
            "is not negative. For two's complement in k bits, give each value % 2**k."
        )
    width = within(max(1, max(given).bit_length()), MAX_OUTPUTS, "bits in a value")
    return from_tables(bits.transposed(given, width), index_bits(len(given)))


def from_tables(tables: Sequence[int], num_vars: int) -> MultiOutput:
    """Return the function whose outputs have these truth tables."""
    return _named([TruthTable(default_names(num_vars), table) for table in tables])


def _named(outputs: Sequence[BooleanFunction]) -> MultiOutput:
    """Bundle some functions as the outputs y0, y1, … of one."""
    return MultiOutput(tuple(f"y{j}" for j in range(len(outputs))), tuple(outputs))


def _recognised(source: object, num_vars: int | None) -> MultiOutput | list[int]:
    """Return Boolean functions as a `MultiOutput`, and any other source as its list of values.

    A Python function is called on all 2**num_vars inputs. The other sources know their own size,
    which `num_vars` must match if it is given.
    """
    if isinstance(source, BooleanFunction):
        source = [source]
    if callable(source) and not isinstance(source, MultiOutput):
        if num_vars is None:
            raise GroverkitError("A Python function of the integer x needs num_vars. Give it.")
        inputs = range(1 << whole_number("num_vars", num_vars, 1, MAX_INDEX_BITS))
        return integers([source(x) for x in inputs])
    if not isinstance(source, MultiOutput):
        items = entries_of(source)
        functions = all(isinstance(item, BooleanFunction) for item in items)
        source = _named(items) if functions else integers(items)
    n = source.num_vars if isinstance(source, MultiOutput) else index_bits(len(source))
    if num_vars not in (None, n):
        raise GroverkitError(f"The function has {n} variables, not {num_vars}. Leave num_vars out.")
    return source


def _entry(index: int, value: Any) -> int:
    """Return one entry as an int or a bool, or raise. A float such as 3.0 counts as whole."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    remedy = ""
    if isinstance(value, Real | Decimal):
        if value != value or abs(value) == math.inf:  # NaN or infinite
            remedy = " Fill it in or leave it out."
        elif value != math.floor(value):
            remedy = " Scale and round it first."
        elif isinstance(value, float | np.floating) and np.spacing(abs(value)) > 1:
            # Neighbouring floats are more than 1 apart here.
            remedy = " A float so large has lost its last digits, so give it as an int."
        else:
            return operator.index(math.floor(value))
    raise GroverkitError(
        f"Entry {index} is {shown(value)}, but a table holds integers or Booleans.{remedy}"
    )


def entries_of(values: object) -> list[Any]:
    """Return the entries of a list, an array or a file, without checking their types.

    It raises unless there are from 1 to `MAX_VALUES` of them, in one column and in a definite
    order.
    """
    if isinstance(values, os.PathLike) or (isinstance(values, str) and os.path.isfile(values)):
        return load_values(values)
    if isinstance(values, Term):
        raise GroverkitError(
            "This takes a list of values, and a term needs none. To solve an equation, call "
            "gk.find(gk.problem(term == value))."
        )
    values = unframed(values)
    if isinstance(values, np.ndarray):
        if sum(size > 1 for size in values.shape) > 1:
            raise GroverkitError(f"The table has shape {values.shape}. Give one column of it.")
        values = np.ravel(values)[: MAX_VALUES + 1].tolist()
    if isinstance(values, str | Mapping | Set) or not isinstance(values, Iterable):
        raise GroverkitError(
            f"Expected a list of values, or a file that exists, not {shown(values)}."
        )
    items = list(islice(values, MAX_VALUES + 1))
    few_enough_values(len(items))
    if not items:
        raise GroverkitError("The table is empty. Give at least one entry.")
    return items
