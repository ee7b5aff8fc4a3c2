"""The values in the text of a problem: integers, numbers, lists, and the results of functions.

`term_reader.py` calls these as it works through a line. A `Value` is what a piece of text stands
for: a term, a table, a set, a range or a list. Each function here builds one, or checks that it is
of the kind needed, and raises an error that says how to write what was meant.

A `Term` is a number, known or unknown, and its `low` and `high` bound its value. So the value of a
constant term is its `low`. A *table* is a `Lookup`: a list that an unknown term may index.
`problems.py` and `programs.py` use `declared` too, so that integers made in Python get the same
checks.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

from groverkit.formats.language.tokens import Word
from groverkit.formats.limits import within
from groverkit.logic import Lookup, maximum_of, minimum_of, power, rotl, rotr
from groverkit.logic.term import Term, as_term, conjunction
from groverkit.logic.term_node import MAX_TERM_BITS
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

MAX_INTEGER_BITS = 256
MAX_DIFFERENT = 256  # terms in one all_different
_LONGEST_ADVISED = 80  # digits, from which a number is left out of the advice on declaring


@dataclass(frozen=True)
class Options:
    """A set such as {1, 3}, which may only stand after `in`.

    Two unknowns in it may be equal, so it has no definite length or sum.
    """

    values: Sequence[Value]


Value: TypeAlias = "Term | Lookup | Options | range | list[Value]"


def declared(name: str, low: Term, high: Term) -> Term:
    """Return the unknown integer `name`, after checking the constant ends of its range."""
    if "decimal" in (low.operator, high.operator):
        raise GroverkitError(
            f"The range of {shown(name)} must have whole numbers as its ends. For steps of 0.25, "
            "declare the number of steps and multiply it by 0.25."
        )
    if not (low.constant and high.constant):
        raise GroverkitError(
            f"The range of {shown(name)} must have constant ends. Give its widest range, and "
            "narrow that with a condition."
        )
    if high.low < low.low:
        raise GroverkitError(
            f"The range {shown(low.low)}..{shown(high.low)} of {shown(name)} is empty. "
            "Give the lower end first; both ends are included."
        )
    width = (high.low - low.low).bit_length()
    within(width, MAX_INTEGER_BITS, f"bits in the integer {shown(name)}", "Narrow its range.")
    return Term("integer", [], [low.low, high.low], name=name)


def how_to_declare(name: str, words: Sequence[Word]) -> str:
    """Return the advice for `p in [2, 17]` or `p in range(16)`, where p is not declared.

    The advice shows a declaration whose range is guessed from the numbers among the line's `words`.
    """
    numbers = [
        int(word.text)
        for word in words
        if word.text.isdecimal() and len(word.text) < _LONGEST_ADVISED
    ]
    spelt = {word.text for word in words}
    if not numbers or "-" in spelt:
        numbers = [0, 7]
    elif "range" in spelt:
        numbers = [0, numbers[0] - 1] if len(numbers) == 1 else [numbers[0], numbers[1] - 1]
    return (
        f"{shown(name)} is not declared. Write its range with two dots and no brackets, as in "
        f"'{name} in {min(numbers)}..{max(numbers)}'. A later line may then list its values."
    )


def all_different(terms: Sequence[Term]) -> Term:
    """Return the condition that no two terms are equal."""
    within(len(terms), MAX_DIFFERENT, "terms in all_different")
    if len(terms) == 1:
        return as_term(terms[0] == terms[0])  # true, and yet it keeps that term's integers
    return conjunction([a != b for a, b in combinations(terms, 2)])


def number(text: str) -> Term:
    """Return the constant that a word spells. A decimal is taken exactly as it is written."""
    if text in ("True", "False"):
        return as_term(text == "True")
    if len(text) > MAX_TERM_BITS + 2:  # the longest spelling is binary, after 0b
        raise GroverkitError(f"this number is above the limit of {MAX_TERM_BITS:,} bits.")
    try:
        return as_term(Decimal(text) if _has_decimals(text) else int(text, 0))
    except (ValueError, InvalidOperation):
        raise GroverkitError(
            f"{shown(text)} is no number. Write 12, 0.25, 0xC or 0b1100, and * in 2*x."
        ) from None


def _has_decimals(text: str) -> bool:
    """Say whether a number has a point or an exponent. In 0xE the e is a digit."""
    return "." in text or ("e" in text.lower() and not text.lower().startswith("0x"))


def as_number(value: Value) -> Term:
    """Return a value that must be a single number."""
    if isinstance(value, Term):
        return value
    raise GroverkitError(
        "a list stands where a number is needed. Pick an entry, as in T[x], add it up with "
        "sum([a, b]), or test it with `x in T`. Only round brackets group a term."
    )


def as_table(value: Value) -> Lookup:
    """Return a list, a range or a table as a table, and raise for a number or a set."""
    if isinstance(value, Term):
        raise GroverkitError(
            "this is one number, so it takes no index. Write a table as T = [6, 11, 0, 4], and "
            "bit k of x as (x >> k) & 1."
        )
    if isinstance(value, Options):
        raise GroverkitError("a set can only follow `in`. Write a list, in square brackets.")
    return value if isinstance(value, Lookup) else Lookup(value)


def entry(table: Lookup, indices: Sequence[Term]) -> Value:
    """Return an entry of a table, or a row of it."""
    found = table[tuple(indices)]
    return found if isinstance(found, Lookup) else as_term(found)


def members(value: Value) -> Sequence[Term] | range:
    """Return the numbers that `in` looks among."""
    if isinstance(value, Term):
        raise GroverkitError("`in` takes a list, as in x in (1, 3, 5). For one value, write ==.")
    if isinstance(value, range):
        return value
    return _listed(list(value.values) if isinstance(value, Options) else value)


def _listed(value: Value) -> list[Term]:
    """Return the entries of a flat list, range or table as terms."""
    if isinstance(value, Term):
        raise GroverkitError("this function takes a list, as in sum([a, b, c]).")
    items = value if isinstance(value, list) else as_table(value)
    return [as_number(as_term(item) if isinstance(item, int) else item) for item in items]


def _range(*ends: Term) -> range:
    """Return Python's `range` of one to three constant terms, of which the third is the step."""
    if not all(end.constant for end in ends) or (len(ends) == 3 and not ends[2].low):
        raise GroverkitError("range takes constants, and a step other than 0. Write a <= x < b.")
    return range(*(end.low for end in ends))


class _Function(NamedTuple):
    """A function that text may call, with an `example` of a call for error messages.

    `apply` computes it from `least` to `most` numbers. Where `most` is infinite, the numbers may be
    given as one list, as in max([a, b]).
    """

    apply: Callable[..., Any]
    least: int
    most: float
    example: str


_FUNCTIONS = {
    "abs": _Function(abs, 1, 1, "abs(x)"),
    "all_different": _Function(lambda *t: all_different(t), 1, math.inf, "all_different(a, b)"),
    "max": _Function(maximum_of, 1, math.inf, "max(a, b)"),
    "min": _Function(minimum_of, 1, math.inf, "min(a, b)"),
    "pow": _Function(power, 2, 3, "pow(x, 17, 3233)"),
    "range": _Function(_range, 1, 3, "range(0, 10, 2)"),
    "rotl": _Function(rotl, 3, 3, "rotl(x, 3, 16), which rotates by 3 within 16 bits"),
    "rotr": _Function(rotr, 3, 3, "rotr(x, 3, 16), which rotates by 3 within 16 bits"),
    "sum": _Function(lambda *terms: sum(terms, as_term(0)), 0, math.inf, "sum([a, b, c])"),
}


def call(name: str, operands: list[Value]) -> Value:
    """Return the result of one of the functions that text may call."""
    if name == "len" and len(operands) == 1:
        return as_term(len(as_table(operands[0])))
    if name not in _FUNCTIONS:
        raise GroverkitError(
            f"there is no function {shown(name)}, only {', '.join(sorted({*_FUNCTIONS, 'len'}))}. "
            "A table takes square brackets, as in S[x], and a product takes *."
        )
    apply, least, most, example = _FUNCTIONS[name]
    listed = most == math.inf and len(operands) == 1 and not isinstance(operands[0], Term)
    terms = _listed(operands[0] if listed else operands)
    if not least <= len(terms) <= most or (name == "sum" and not listed):
        raise GroverkitError(f"{name} has the wrong operands. Write it as in {example}.")
    result: Value = apply(*terms)
    return result
