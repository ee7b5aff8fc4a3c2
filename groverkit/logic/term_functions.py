"""Functions that users may apply to unknown integers: `gk.where`, `gk.rotl` and the like.

Problem text calls them too. Each turns its arguments into terms, and builds the result with
Python's operators or the rules of `term_rules.py`. A term's `low` and `high` bound its value, and
`logical` says that it is a condition.

Each takes numbers as well as terms, and gives a number where it got no term (`_result`). So the
code that states a cipher on an unknown key also encrypts with a known one.

>>> where(3 > 2, 10, 20), maximum_of([4, 9, 2])
(10, 9)
"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from functools import reduce
from typing import Any

from groverkit.logic import term_rules as rules
from groverkit.logic.term import Term, as_term
from groverkit.logic.term_division import modular_power
from groverkit.logic.term_misuse import check_joined
from groverkit.logic.term_node import TermNode
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError, warn


def truth(term: Term, place: str = "") -> Term:
    """Return the condition that a term is not 0, which is how Python tests a number.

    `place` goes in front of the warning about a mistaken `~`, to say where in a text it stands.
    """
    if term.logical:
        return term
    if term.operator != "decimal" and term.operands and -2 <= term.low < term.high < 0:
        warn(
            f"{place}A condition is -1 or -2 and so always holds: as in Python, ~x of a number is "
            "-1 - x. For the opposite of x, write x == 0, or in text `not x`."
        )
    return as_term(term != 0)


def where(condition: Any, a: Any, b: Any) -> Any:
    """Return a where a condition holds and b elsewhere, like `a if condition else b`."""
    check_joined(condition, sys._getframe(1))  # warns of a condition that is a bool by mistake
    chosen = rules.choice(truth(as_term(condition)), as_term(a), as_term(b))
    return _result(chosen, condition, a, b)


def minimum_of(*values: Any) -> Any:
    """Return the least of some terms, or of one list of them, like Python's `min`."""
    return _extreme(values, largest=False)


def maximum_of(*values: Any) -> Any:
    """Return the greatest of some terms, or of one list of them, like Python's `max`."""
    return _extreme(values, largest=True)


def power(base: Any, exponent: Any, modulus: Any = None) -> Any:
    """Return `pow(base, exponent, modulus)`. Python's own cannot take an unknown exponent."""
    if modulus is None:
        return _result(as_term(base) ** as_term(exponent), base, exponent)
    reduced = modular_power(as_term(base), as_term(exponent), as_term(modulus))
    return _result(reduced, base, exponent, modulus)


def rotl(value: Any, by: Any, width: Any) -> Any:
    """Return a word of `width` bits rotated left: the bits that leave the top enter at the bottom.

    >>> bin(rotl(0b1100, 1, 4))
    '0b1001'
    """
    word, distance = as_term(value), as_term(by)
    bits = rules.bit_count(as_term(width), "The width of a rotation")
    for term in (word, distance):
        term.require_computable()
    if not bits or not distance.constant:
        raise GroverkitError(
            "A rotation takes a constant distance and a width of 1 or more, as in rotl(x, 3, 16)."
        )
    if word.low < 0 or word.high >> bits:
        warn(
            f"A value that can be {shown(word.low if word.low < 0 else word.high)} is rotated "
            f"within {bits} bits, so only its lowest {bits} are taken. To mean that, rotate "
            f"x % 2**{bits}. Otherwise give a greater width."
        )
        word %= 1 << bits
    staying = bits - distance.low % bits  # the low bits, which move up
    rotated = (word % (1 << staying)) << (bits - staying) | word >> staying
    return _result(rotated, value, by, width)


def rotr(value: Any, by: Any, width: Any) -> Any:
    """Return a word of `width` bits rotated right."""
    return rotl(value, -by if isinstance(by, Term) else _result(-as_term(by)), width)


def _extreme(values: tuple[Any, ...], largest: bool) -> Any:
    if len(values) == 1 and isinstance(values[0], Iterable):
        values = tuple(values[0])
    if not values:
        raise GroverkitError("An empty list has no least or greatest value. Give at least one.")
    terms: list[TermNode] = [as_term(value) for value in values]
    return _result(reduce(lambda a, b: rules.extreme(a, b, largest), terms), *values)


def _result(node: TermNode, *arguments: object) -> Any:
    """Return a node as a term if one of the user's `arguments` was a term, and else as a number."""
    term = as_term(node)
    return term if any(isinstance(argument, Term) for argument in arguments) else term.value({})
