"""Marked states, truth tables and lists of literals, from the values that users type.

These are the checks and conversions behind `gk.marked` (`marked_states`), `gk.truth_table`
(`table_of_values`), and `gk.cnf` and `gk.esop` (`literal_groups`). The argument `names` holds the
declared variables, or None if their number is to be found from the values. A string of symbols has
f(0) first, whereas a number has f(0) in its lowest bit, so these are all the AND of two variables:

>>> [table_of_values(table, None).table() for table in ("0001", [0, 0, 0, 1], "0b1000", "0x8")]
[8, 8, 8, 8]
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Set
from numbers import Integral
from typing import Any

import numpy as np

from groverkit.formats.names import numbered
from groverkit.logic import Marked, TruthTable
from groverkit.logic.bits import from_array
from groverkit.support.checks import shown, whole_number
from groverkit.support.errors import GroverkitError, warn

Declared = tuple[str, ...] | None

_NUMBER = r"\s*([-+]?(?:0x[0-9a-f]{1,40}|0b[01]{1,160}|[0-9]{1,50})|true|false)\s*"
# A table's symbols are 0, 1, and any of -xX* for don't care. The first translation leaves a 1 where
# the function is true, and the second where it is a don't-care.
_ON = str.maketrans("-xX*", "0000")
_FREE = str.maketrans("1-xX*", "01111")


def unframed(items: Any) -> Any:
    """Return a data frame as an array, since iterating over it gives its headings."""
    return items.to_numpy() if hasattr(items, "columns") and hasattr(items, "to_numpy") else items


def listed(items: object, what: str) -> list[Any]:
    """Return a collection as a list, or raise, saying `what` was expected."""
    items = unframed(items)
    if isinstance(items, np.ndarray):
        items = items.tolist()
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise GroverkitError(f"Expected {what}, not {shown(items)}.")
    return list(items)


def number(text: str) -> int | None:
    """Return the integer or Boolean that a word spells, or None."""
    found = re.fullmatch(_NUMBER, text.lower())
    if found is None:
        return None
    if found[1] in ("true", "false"):
        return found[1] == "true"
    return int(found[1], 0 if re.search("0[xb]", found[1]) else 10)


def marked_states(states: object, names: Declared) -> Marked:
    """Return the function that is true on bit strings, `0x…` or `0b…` words, or integers."""
    if isinstance(states, str):
        states = re.findall(r"[^\s,;]+", states)
    elif isinstance(states, Integral):
        states = [states]
    width, numbers = len(names) if names else None, set()
    items = listed(states, "a list of states such as ['011', '101']")
    for state in items:
        if not isinstance(state, str):
            numbers.add(whole_number("A marked state", state))
            continue
        value, bits = parse_state(state)
        width = width or bits
        if bits not in (None, width):
            raise GroverkitError(
                f"The state {shown(state)} has {bits} bits, but the function has {width} "
                "variables. Write every state with all its bits."
            )
        numbers.add(value)
    if width is None:
        raise GroverkitError(
            "The number of variables is unknown. Give num_vars (--num-vars), "
            "or write the states as bit strings such as '011'."
        )
    # A list such as [0, 1, 1] was probably meant as the bits of one state, or as a truth table.
    if numbers <= {0, 1} and len(items) > max(2, len(numbers)):
        warn(
            f"{shown(items)} is read as a list of states, each 0 or 1. Write one state as a string "
            "such as '011', and give a truth table to gk.truth_table (--table)."
        )
    return Marked(names or numbered(width), frozenset(numbers))


def parse_state(word: str) -> tuple[int, int | None]:
    """Return the value of a state, and its width if it is written in bits."""
    if bits := re.fullmatch(r"\|?(?:0b)?([01]+)[>⟩]?", word.strip().lower()):
        return int(bits[1], 2), len(bits[1])
    if re.fullmatch(r"0x[0-9a-f]+", word.strip().lower()):
        return int(word, 16), None
    raise GroverkitError(
        f"{shown(word)} is not a state. Write bits such as 011, variable 0 rightmost, "
        "or 0x… together with the number of variables."
    )


def table_of_values(values: object, names: Declared) -> TruthTable:
    """Return the function with f(x) at position x of a string or sequence, or bit x of a number."""
    if isinstance(values, str):
        text = re.sub(r"[\s,_]+", "", values)
        if text[:2].lower() == "0x" and (len(text) > 2 or names is None):
            return _hexadecimal(text, names)
        if text[:2].lower() == "0b":
            return table_of_symbols(text[2:][::-1], names)
        return table_of_symbols(text, names)
    if isinstance(values, Integral) and not isinstance(values, bool):
        if names is None:
            raise GroverkitError("A truth table given as a number needs num_vars. Give it.")
        return TruthTable(names, int(values))
    if isinstance(values, Set):
        raise GroverkitError("A set has no order. Give a list, or pass the set to gk.marked.")
    if not isinstance(values := unframed(values), np.ndarray):
        items = listed(values, "a truth table such as '0001', 0x8 or [0, 0, 0, 1]")
        if not all(np.isscalar(item) for item in items):
            raise GroverkitError("A truth table is a flat list of 0 and 1, one for each input.")
        values = np.array(items)
    if np.ma.is_masked(values) or np.squeeze(np.asarray(values)).ndim > 1:
        raise GroverkitError(
            f"A truth table is a flat array with no gaps, and this one has shape {values.shape}. "
            "Pass the output column, with f(x) at index x."
        )
    array = np.asarray(values).ravel()
    if array.dtype.kind == "U" and (np.char.str_len(array) == 1).all():  # single characters
        return table_of_symbols("".join(array), names)
    # Only Booleans, integers, floats and objects can be 0 or 1. In any other array, the first entry
    # is already wrong.
    wrong = np.flatnonzero((array != 0) & (array != 1)) if array.dtype.kind in "biufO" else [0]
    if len(wrong) and array.size:
        raise GroverkitError(
            f"A truth table holds 0 and 1, but position {wrong[0]} has "
            f"{shown(array.item(wrong[0]))}. For a list of solutions use gk.marked."
        )
    return TruthTable(_table_names(array.size, names), from_array(array == 1))


def table_of_symbols(text: str, names: Declared) -> TruthTable:
    """Return the function with f(x) at position x of a text of 0, 1 and don't-cares."""
    if wrong := re.search(r"[^-01xX*]", text):
        raise GroverkitError(
            f"A truth table holds 0, 1 and - for don't care, not {shown(wrong[0])}. "
            "Start a hexadecimal table with 0x."
        )
    names = _table_names(len(text), names)
    on, free = (int(text.translate(symbols)[::-1], 2) for symbols in (_ON, _FREE))
    return TruthTable(names, on, dont_cares=TruthTable(names, free) if free else None)


def literal_groups(groups: object, noun: str) -> tuple[tuple[int, ...], ...]:
    """Return clauses or cubes as tuples of non-zero integers."""
    result = []
    for place, group in enumerate(listed(groups, f"{noun}s such as [[1, -2], [3]]"), 1):
        literals = listed(group, f"{noun} {place} as a list of literals such as [1, -2]")
        for literal in literals:
            whole = type(literal) is int or isinstance(literal, np.integer)
            if not whole or not literal:
                raise GroverkitError(
                    f"{noun.capitalize()} {place} has the literal {shown(literal)}. "
                    "Variables count from 1, and -1 is the negation of the first."
                )
        result.append(tuple(map(int, literals)))
    return tuple(result)


def highest_variable(groups: Iterable[tuple[int, ...]]) -> int:
    """Return the number of the last variable that occurs, or 0."""
    return max((abs(literal) for group in groups for literal in group), default=0)


def _hexadecimal(text: str, names: Declared) -> TruthTable:
    if not re.fullmatch(r"[0-9a-fA-F]+", text[2:]):
        raise GroverkitError(
            f"{shown(text)} starts with 0x but is not hexadecimal. For don't care, write -."
        )
    return TruthTable(names or _table_names(4 * (len(text) - 2), None), int(text, 16))


def _table_names(rows: int, names: Declared) -> tuple[str, ...]:
    """Return the variables of a truth table with so many rows, or raise if that cannot be."""
    if rows < 2 or rows & (rows - 1):
        raise GroverkitError(
            f"A truth table has 2, 4, 8, … values, a power of two, and this one has {rows:,}. "
            "Give one value for each input."
        )
    count = rows.bit_length() - 1
    if names and len(names) != count:
        raise GroverkitError(
            f"A truth table of {rows:,} values has {count} variables, not {len(names)}. "
            "Correct the table or the variables."
        )
    return names or numbered(count)
