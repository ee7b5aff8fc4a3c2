"""The names and the number of a function's variables.

The constructors, readers and writers share these helpers. They check the arguments `variables=` and
`num_vars=`, make up names where there are none, sort names, and make them safe for a file. A
function's names are always in qubit order.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Set
from typing import Any, Literal

from groverkit.formats.limits import MAX_VARS, within
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError

Names = Iterable[str] | str | None


def natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """Return the distinct names, with runs of digits compared as numbers: a, b, x2, x10."""

    def key(name: str) -> tuple[list[Any], str]:
        parts: list[Any] = re.split(r"([0-9]+)", name.casefold())
        # The odd parts are the digits. They compare by length and then as text, which orders them
        # as numbers however long they are.
        parts[1::2] = [(len(digits.lstrip("0")), digits.lstrip("0")) for digits in parts[1::2]]
        return parts, name

    return tuple(sorted(set(names), key=key))


def given_names(variables: Names) -> tuple[str, ...] | None:
    """Return `variables=` as a tuple. One string holds names between commas or blanks."""
    if variables is None:
        return None
    if isinstance(variables, str):
        variables = variables.replace(",", " ").split()
    if isinstance(variables, Iterable) and not isinstance(variables, Set):
        # SymPy's symbols count as their names.
        names = tuple(str(v) if getattr(v, "is_Symbol", False) else v for v in variables)
        if names and all(isinstance(name, str) and name for name in names):
            within(len(names), MAX_VARS, "variables")
            return tuple(map(str, names))
    raise GroverkitError(
        f"variables must be a list of names such as ['a', 'b'], not {shown(variables)}."
    )


def numbered(count: int, first: int = 0) -> tuple[str, ...]:
    """Return the names of variables that have none: x0, x1, …, or x1, x2, … as in DIMACS."""
    within(count, MAX_VARS, "variables")
    return tuple(f"x{i}" for i in range(first, first + count))


def declared(num_vars: int | None, variables: Names, first: int = 0) -> tuple[str, ...] | None:
    """Return the variables that `num_vars=` and `variables=` declare, if either is given.

    If both are given they must agree. With `num_vars` alone, the names are numbered from `first`.
    """
    names = given_names(variables)
    if num_vars is None:
        return names
    num_vars = whole_number("num_vars", num_vars, 1)
    if names is not None and len(names) != num_vars:
        raise GroverkitError(
            f"num_vars is {shown(num_vars)}, but variables has {len(names)} names. "
            "Leave one of them out."
        )
    return names or numbered(num_vars, first)


def single_words(names: Iterable[str]) -> tuple[str, ...]:
    """Return distinct names with `_` for whatever would end a name or a line in a file."""
    names = tuple(names)
    words = tuple(re.sub(r"[^\w\[\]<>.$'()+/-]", "_", name) for name in names)
    if len(set(words)) < len(words):
        return tuple(f"{word}_{index}" for index, word in enumerate(words))
    return words


def output_names(count: int) -> tuple[str, ...]:
    """Return the names of outputs that have none."""
    return ("f",) if count == 1 else tuple(f"f{index}" for index in range(count))


def unified(text: str, form: Literal["NFC", "NFKC"] = "NFKC") -> str:
    """Return text in a Unicode normal form, so that equal-looking names are equal.

    It is done in pieces of up to 256 characters, since a long run of accents would take quadratic
    time. Each piece takes along the ASCII letter before it, to which an accent may belong.
    """
    if text.isascii():
        return text
    runs = r"[\x00-\x7f]?[^\x00-\x7f]{1,256}"
    return re.sub(runs, lambda run: unicodedata.normalize(form, run[0]), text)


def folded(name: str) -> str:
    """Return a name as it is compared when the exact spelling matches nothing."""
    return unified(name).strip().casefold()
