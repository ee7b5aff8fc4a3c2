"""Short pieces of Python text, joined with the brackets that they need and no others.

`term_phrases` and `formula_phrases` build the labels of a drawn oracle from these. A `Phrase` is an
expression's text together with the precedence, or *binding*, of its outermost operator. `room` is
the most letters that a phrase may have. None stands for a phrase that could not be written, and
anything built from it is None too.

>>> a, b, c = (Phrase(name) for name in "abc")
>>> infix("&", [infix("|", [a, b], room=40), c], room=40).text
'(a | b) & c'

A list that is longer than its `room` loses its middle. It is then no longer `whole`, and cannot be
the operand of another operator, since nobody could tell what was left out where.

>>> short = infix("+", [a, b, c, a, b, c], room=14)
>>> short.text, infix("*", [short, c], room=40)
('a + b + … + c', None)
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

Binding = IntEnum(
    "Binding", "OR AND NOT COMPARISON BAR CARET AMPERSAND SHIFT SUM PRODUCT SIGN ATOM"
)
"""How tightly Python's operators bind, from the loosest up.

BAR, CARET and AMPERSAND are `|`, `^` and `&`. SIGN is a leading `-` or `~`, and ATOM is a name, a
number or a call.
"""

_BINDINGS = {
    **{"or": Binding.OR, "and": Binding.AND},
    **{"|": Binding.BAR, "^": Binding.CARET, "&": Binding.AMPERSAND, ">>": Binding.SHIFT},
    **{"+": Binding.SUM, "*": Binding.PRODUCT, "//": Binding.PRODUCT, "%": Binding.PRODUCT},
}


class Phrase(NamedTuple):
    """Some text, the binding of its outermost operator, and whether nothing was left out of it."""

    text: str
    binding: Binding = Binding.ATOM
    whole: bool = True

    def within(self, binding: int) -> str:
        """Return the text as an operand: in brackets if it binds more loosely than `binding`."""
        return self.text if self.binding >= binding else f"({self.text})"


class Condition(NamedTuple):
    """One of the conditions that a solution meets, and the mask of the variables that it reads.

    Its `phrase` is None if it is too long to write.
    """

    phrase: Phrase | None
    reads: int


def infix(sign: str, operands: Sequence[Phrase | None], room: int) -> Phrase | None:
    """Return operands with an operator between them, or None if that cannot be written."""
    if (parts := all_whole(operands)) is None:
        return None
    binding = _BINDINGS[sign]
    # Operators group from the left, so later operands must bind more tightly: a * (b // c).
    texts = [part.within(binding + (place > 0)) for place, part in enumerate(parts)]
    return listed(texts, f" {sign} ", binding, room)


def call(name: str, operands: Sequence[Phrase | None], room: int) -> Phrase | None:
    """Return a function's call, or None if that cannot be written."""
    parts = all_whole(operands)
    inner = parts and listed([part.text for part in parts], ", ", Binding.ATOM, room - len(name))
    return inner._replace(text=f"{name}({inner.text})") if inner else None


def prefixed(sign: str, operand: Phrase | None, binding: Binding) -> Phrase | None:
    """Return an operand behind `~` or `not`."""
    if operand is None:
        return None
    return Phrase(sign + operand.within(Binding.ATOM), binding, operand.whole)


def listed(texts: Sequence[str], separator: str, binding: Binding, room: int) -> Phrase | None:
    """Join texts with a separator. If they exceed the room, "…" replaces some before the last.

    The result is None if not even the first and the last fit.
    """
    if sum(map(len, texts)) + len(separator) * (len(texts) - 1) <= room:
        return Phrase(separator.join(texts), binding)
    for kept in range(min(len(texts) - 2, room // len(separator)), 0, -1):
        if len(text := separator.join([*texts[:kept], "…", texts[-1]])) <= room:
            return Phrase(text, binding, whole=False)
    return None


def all_whole(operands: Sequence[Phrase | None]) -> list[Phrase] | None:
    """Return the phrases if each is there and written in full, and otherwise None."""
    parts = [part for part in operands if part is not None and part.whole]
    return parts if len(parts) == len(operands) else None


def unnamed(name: str, names: Sequence[str], room: int) -> Phrase:
    """Return what stands for anything too long to write: `f1(a, b)` is some function of a and b."""
    return call(name, [*map(Phrase, names)], room) or Phrase(f"{name}(…)", whole=False)
