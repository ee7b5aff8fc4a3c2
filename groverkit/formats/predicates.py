"""Python predicates as truth tables.

A *predicate* is a user's function that says whether an input is a solution, and it is called on
every input. Its signature decides how: `lambda x: x == 5` gets the input as an integer, and `lambda
a, b: a and b` gets a bool for each variable. `predicate_checks.py` then looks for signs that the
table is not the one that was meant.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from groverkit.formats import predicate_checks as checks
from groverkit.formats.limits import MAX_PREDICATE_VARS, within
from groverkit.formats.predicate_code import Code, inspected
from groverkit.logic import TruthTable
from groverkit.logic.bits import from_array
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.progress import progress

Predicate = Callable[..., Any]


def from_predicate(
    predicate: Predicate, names: tuple[str, ...] | None, *, named: bool
) -> TruthTable:
    """Return the table of a predicate of the integer x, or of one bool for each variable.

    `names` are the declared variables, if any. `named` says that the user chose them, and did not
    just give their number. If not, a predicate of several arguments lends the variables its
    arguments' names.
    """
    required, starred = _parameters(predicate)
    if len(required) > 1:
        if names and len(names) != len(required):
            raise GroverkitError(
                f"The predicate takes {len(required)} arguments, but there are {len(names)} "
                f"variables. Let it take one for each, or the integer x alone. {checks.INTEGERS}"
            )
        names = names if named else required
    if names is None:
        raise GroverkitError("A predicate of the integer x needs num_vars. Give it.")
    n = within(len(names), MAX_PREDICATE_VARS, "variables for a predicate", "Give it as a formula.")
    # `spread` says that each variable is an argument of its own.
    code, spread = inspected(predicate), starred or len(required) > 1
    if spread:
        predicate = _bound_by_name(predicate, required, names)
        # `product` changes its last item fastest, and variable 0 must change fastest.
        table = _table(predicate, (bits[::-1] for bits in product((False, True), repeat=n)), n)
    else:
        table = _table_of_integers(predicate, code, n)
    checks.check(predicate, code, table, spread=spread)
    return TruthTable(names, from_array(table))


def _parameters(predicate: Predicate) -> tuple[tuple[str, ...], bool]:
    """Return the names of the required arguments, and whether it takes just `*bits`."""
    try:
        parameters = list(inspect.signature(predicate).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    needed = [p for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    if keywords := [p.name for p in needed if p.kind == p.KEYWORD_ONLY]:
        raise GroverkitError(
            f"The predicate needs the keyword {keywords[0]}. Give it with functools.partial."
        )
    required = tuple(p.name for p in needed if p.kind != p.VAR_POSITIONAL)
    return required, bool(needed) and not required


def _bound_by_name(
    predicate: Predicate, required: tuple[str, ...], names: tuple[str, ...]
) -> Predicate:
    """Return a predicate that takes its arguments in the order of `names`.

    It differs from the given one only if `variables=` lists the predicate's own arguments,
    `required`, in another order.
    """
    if names == required or set(names) != set(required):
        return predicate
    warn(
        "variables lists the predicate's arguments in another order, so each argument gets the "
        "variable of its own name. To pass them by position, rename the arguments."
    )
    places = [names.index(name) for name in required]
    return lambda *bits: predicate(*(bits[place] for place in places))


def _table_of_integers(predicate: Predicate, code: Code, n: int) -> NDArray[np.bool_]:
    """Return the table of a predicate of the integer x.

    If that is constant, and the predicate's code holds a bit string such as "101", it was probably
    written for strings. It is then called on those instead, with a warning.
    """
    try:
        table = _table(predicate, zip(range(1 << n)), n)
    except (TypeError, AttributeError) as error:
        # Only an error that complains of an int suggests a predicate that expected bits.
        if not any(sign in str(error) for sign in ("'int'", "int()", "int found")):
            raise
        raise GroverkitError(
            f"The predicate is given the integer x, and failed: {error}. {checks.unpacking(n)}"
        ) from error
    if checks.is_constant(table) and code.has_bit_string(n) and "str" not in code.names:
        with suppress(Exception):
            strings = _table(predicate, _bit_strings(n), n)
            table = table if checks.is_constant(strings) else strings
        if not checks.is_constant(table):
            warn(
                "The predicate looks for bit strings, so it is given those, with variable 0 "
                "rightmost. Write it for the integer x to be sure of the order, or use gk.marked."
            )
    return table


def _bit_strings(n: int) -> Iterator[tuple[str]]:
    return ((f"{x:0{n}b}",) for x in range(1 << n))


def _table(predicate: Predicate, inputs: Iterable[Sequence[Any]], n: int) -> NDArray[np.bool_]:
    """Return the predicate's 2**n answers. `inputs` has its arguments for x = 0, 1, 2 and so on."""
    table = np.zeros(1 << n, np.bool_)
    with progress("Evaluating the predicate"):
        for x, arguments in enumerate(inputs):
            table[x] = _verdict(predicate(*arguments), x)
    return table


def _verdict(value: object, x: int) -> bool:
    """Return an answer as a bool. A negative number is refused, since it may come from `~`."""
    if isinstance(value, int | np.bool_ | np.integer) and value >= 0:
        return bool(value)
    raise GroverkitError(
        f"The predicate returned {shown(value)} for input {x}. Let it return True or False, "
        "and write 'not a' for ~a."
    )
