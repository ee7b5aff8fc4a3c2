"""A user's list and condition as the whole numbers that a lookup circuit holds and tests.

Each entry is coded on its own, and none is compared with another: ranks would be a finished sort.

| Entries | Code |
|---|---|
| Integers and Booleans | Themselves |
| Decimals | Multiples of one common step: 0.25 and 1.5 are 1 and 6 |
| Strings | A few bits of a hash |

There are two ways in. `ordered` codes a list for `minimum` and `maximum`. `sought` codes one for
`search_table`, and translates `wanted`, the user's condition, into a condition on the codes. That
may be a value, a collection of values, a text such as ">= 1.5", or a Python function. The `scale`
is the number of steps in 1, so that a code is its value times the scale:

>>> coded, condition = sought([0.25, 1.5], "> 1")
>>> coded.codes, [condition.holds(code) for code in coded.codes]
([1, 6], [False, True])
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from hashlib import blake2b
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from groverkit.formats.integer_tables import (
    MAX_OUTPUTS,
    entries_of,
    index_bits,
    integers,
)
from groverkit.logic.decimals import exact
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.outputs.conditions import Condition, Predicate, Spans, as_condition

Value: TypeAlias = Any  # an entry as the user gave it: an integer, a Boolean, a decimal or a string

# A number without its sign, such as 7, 2.5 or 1e-3, that is not a part of a longer word.
_NUMBER = re.compile(r"(?<![\w.])[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,3})?(?![\w])")
_COLLECTIONS = (range, set, frozenset, list, tuple)
_MOST_MEMBERS = 1025  # listed from a range: one more than a condition takes, so too many still fail


class Coded(NamedTuple):
    """The user's `values`, and the whole number that stands for each in the circuit."""

    values: list[Value]
    codes: list[int]


def ordered(values: object) -> Coded:
    """Return a list of numbers, with codes that are in the same order."""
    entries = _entries(values)
    if isinstance(entries[0], str):
        raise GroverkitError(
            f"Entry 0 is the string {shown(entries[0])}, and a least or greatest value needs "
            "numbers. Convert them, as in [float(v) for v in values]."
        )
    return _scaled(entries, ())[0]


def sought(values: object, wanted: object) -> tuple[Coded, Condition]:
    """Return a list with its codes, and the condition on a code that a wanted entry meets."""
    entries = _entries(values)
    if isinstance(entries[0], str):
        return _hashed(entries, wanted)
    if wanted is None and any(value not in (0, 1) for value in entries):
        raise GroverkitError("Give a condition (--where): a value such as 7, or '> 5'.")
    coded, scale = _scaled(entries, _numbers_in(wanted))
    if all(isinstance(v, int) for v in entries) and not _has_decimals(wanted):
        kind = bool if all(isinstance(value, bool) for value in entries) else int
        return coded, as_condition(True if wanted is None else wanted, kind)
    return coded, _in_steps(1 if wanted is None else wanted, scale)


def _entries(values: object) -> list[Value]:
    """Return entries of one kind: all strings, or all numbers. Whole ones become integers."""
    items = entries_of(values)
    strings = [isinstance(item, str) for item in items]
    if all(strings):
        return [str(item) for item in items]
    if any(strings):
        index = strings.index(not strings[0])
        raise GroverkitError(
            f"Entry {index} is {shown(items[index])}, but entry 0 is {shown(items[0])}. A table "
            "holds numbers or strings, not both. Fill it in or convert it."
        )
    if not any(map(_is_fractional, items)):
        return integers(items)
    # This call only raises the usual error, with its index, for an entry that is no finite number.
    integers([0 if _is_real(item) else item for item in items])
    # Give narrow NumPy floats their type back, so that a float32 0.1 is read as 0.1 and not as
    # 0.10000000149.
    if (kind := getattr(values, "dtype", None)) in (np.float16, np.float32):
        items = [kind.type(item) for item in items]
    return [int(item) if isinstance(item, Integral) else _plain(item) for item in items]


def _plain(number: Any) -> Value:
    """Return a NumPy float as the Python float that prints the same, and any other as it is."""
    return float(str(number)) if isinstance(number, np.floating) else number


def _is_real(value: Any) -> bool:
    """Say whether a value is a finite real number. NaN fails the comparison with itself."""
    return isinstance(value, Real | Decimal) and value == value and abs(value) != math.inf


def _is_fractional(value: Any) -> bool:
    return _is_real(value) and value != math.floor(value)


def _scaled(entries: list[Value], others: Sequence[int | Fraction]) -> tuple[Coded, int]:
    """Return the entries with their codes, and the scale.

    The scale is the least that makes every entry whole, and also the `others`, which are the
    numbers in the condition.
    """
    numbers = [exact(value, quiet=True) for value in entries]
    scale = math.lcm(*{number.denominator for number in (*numbers, *others)})
    codes = [int(number * scale) for number in numbers]
    if scale > 1 and max(map(abs, codes)).bit_length() >= MAX_OUTPUTS:
        raise GroverkitError(
            f"With all their decimals, these values take more than the limit of {MAX_OUTPUTS} "
            "bits. Round them, as in [round(v, 6) for v in values]."
        )
    return Coded(entries, codes), scale


def _members(wanted: object) -> list[Any]:
    """Return the values in a collection, or a single value as a list of one."""
    if isinstance(wanted, range):
        return list(wanted[:_MOST_MEMBERS])
    return list(wanted) if isinstance(wanted, _COLLECTIONS) else [wanted]


def _numbers_in(wanted: object) -> list[int | Fraction]:
    """Return the exact numbers that a condition mentions."""
    if isinstance(wanted, str):
        return [exact(Decimal(text)) for text in _spelt_numbers(wanted)]
    return [exact(member) for member in _members(wanted) if isinstance(member, Real | Decimal)]


def _has_decimals(wanted: object) -> bool:
    """Say whether a condition has a number that is not written as an integer, such as 2.0."""
    if isinstance(wanted, str):
        return not all(text.isdigit() for text in _spelt_numbers(wanted))
    return any(_is_real(m) and not isinstance(m, Integral) for m in _members(wanted))


def _spelt_numbers(text: str) -> list[str]:
    """Return the numbers in a text. The dots of a span such as "1..5" are no decimal points."""
    return _NUMBER.findall(text.replace("..", " .. "))


def _in_steps(wanted: Any, scale: int) -> Condition:
    """Return a condition on decimal values as the same condition on their codes.

    Each number in it is multiplied by `scale`: at scale 4, ">= 1.5" becomes ">= 6". The text that
    the result shows is converted back to the user's units.
    """
    if callable(wanted):
        return Predicate("your function accepts the value", lambda code: wanted(code / scale), int)

    def in_steps(number: re.Match[str]) -> str:
        return str(int(exact(Decimal(number[0])) * scale))

    def in_units(steps: re.Match[str]) -> str:
        return f"{int(steps[0]) / scale}".removesuffix(".0")

    # `whole` is the condition in codes. Hexadecimal, binary and Boolean values cannot be scaled in
    # the text, so they end as None, which `as_condition` refuses.
    if isinstance(wanted, str) and not re.search("0[xb]|true|false", wanted.lower()):
        whole: Any = _NUMBER.sub(in_steps, wanted.replace("..", " .. "))
    elif all(map(_is_real, members := _members(wanted))):
        whole = [int(number * scale) for number in _numbers_in(members)]
        whole = whole if isinstance(wanted, _COLLECTIONS) else whole[0]
    else:
        whole = None
    try:
        condition = as_condition(whole)
    except GroverkitError:
        raise GroverkitError(
            f"Cannot search for {shown(wanted)}. Give a number, a comparison such as '>= 2.5', a "
            "span from low to high such as '0.5..1.5', or up to 1,024 values such as '0.5,2'."
        ) from None
    assert isinstance(condition, Spans)
    return replace(condition, text=re.sub("[0-9]+", in_units, condition.text))


def _hashed(entries: list[str], wanted: object) -> tuple[Coded, Condition]:
    """Return strings coded by a hash, and the condition that a code is that of a wanted string.

    Fewer bits make a smaller circuit. So the hash is cut to the fewest bits, but no fewer than an
    index has, at which no other entry shares its code with a wanted string.
    """
    names = _members(wanted)
    if not names or not all(isinstance(name, str) for name in names):
        raise GroverkitError(
            f"A table of strings is searched for a string or a set of them (--where), not for "
            f"{shown(wanted)}. For any other test, search the list of its results."
        )
    chosen = set(map(str, names))
    hashes = {text: _hash(text) for text in {*entries, *chosen}}
    for width in range(index_bits(len(entries)), MAX_OUTPUTS + 1):
        codes = {text: value % (1 << width) for text, value in hashes.items()}
        matching = {codes[name] for name in chosen}
        if matching.isdisjoint(code for text, code in codes.items() if text not in chosen):
            break
    condition = as_condition(matching)
    assert isinstance(condition, Spans)
    text = f"== {shown(str(wanted))}" if isinstance(wanted, str) else f"in {shown(sorted(chosen))}"
    return Coded(entries, [codes[e] for e in entries]), replace(condition, text=f"value {text}")


def _hash(text: str) -> int:
    digest = blake2b(text.encode(errors="surrogatepass"), digest_size=MAX_OUTPUTS // 8).digest()
    return int.from_bytes(digest, "little")
