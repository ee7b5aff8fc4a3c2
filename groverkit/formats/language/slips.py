"""Lines of a problem that Python reads one way and people often mean another.

Python's reading is always the one taken. Each slip gets a warning with the way to say the other.

A *slip* is such a likely mistake, as `x^2` is for a square. `term_reader.py` calls the three checks
of `Slips` while it reads a line: one on its spelling, one on each `and` or `or`, and one on the
finished term. They look at three forms of the line:

- Its `words` are its tokens.
- Its `trees` are the nodes of its syntax tree. A node has the name of its `rule`, its own tokens as
  `signs`, and its children as `parts`, which are indices into `trees`. The rule "chain" is one or
  more comparisons, "either" is `or`, and "group" is a pair of round brackets.
- Its `Term` has the bounds `low` and `high`, and is `logical` if it is a condition.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from groverkit.formats.language.problem_words import line_of
from groverkit.formats.language.term_grammar import Tree
from groverkit.formats.language.tokens import Word
from groverkit.logic.term import Term
from groverkit.logic.term_node import TermNode
from groverkit.logic.term_walks import in_order
from groverkit.support.errors import warn

# A rotation or a shift outside a comment. The author of such a text probably knows that ^ is XOR.
_WORKS_ON_BITS = re.compile(r"^[^#\n]*?(?:\brot[lr] *\(|<<|>>)", re.MULTILINE)
_LIKELY_EXPONENT = 64  # the largest number after ^ that looks like an exponent
_LOGIC = ("and", "or", "xor", "choice")  # operators that give a bit when they are given bits


class Slips:
    """Warns of the slips in one text."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._works_on_bits = bool(_WORKS_ON_BITS.search(text))

    def check_spelling(self, words: Sequence[Word], trees: Sequence[Tree]) -> None:
        """Warn of `x^2` for a power, and of `x == 1 | x == 2` for two conditions."""
        hats = (k for k in range(1, len(words) - 1) if words[k].text == "^")
        if place := next((k for k in hats if self._looks_like_power(words, k)), None):
            self._warn(
                words[place],
                "^ is XOR, as in Python. For a power, write x**2. To mean XOR without this "
                "warning, write the number as in 0x2.",
            )
        for tree in trees:
            if tree.rule == "chain" and _lists_values(trees, trees[tree.parts[-1]]):
                self._warn(
                    tree.signs[-1],
                    "As in Python, 1 | 2 is the one number 3, and (1 or 2) is 1. For several "
                    "values, write x in (1, 2).",
                )
            # `x == 1 | x == 2` parses as `x == (1 | x) == 2`, with the | in a middle operand.
            inner = [trees[part] for part in tree.parts[1:-1]] if tree.rule == "chain" else []
            if any(t.rule == "binary" and t.signs[0].text in ("&", "|", "^") for t in inner):
                self._warn(
                    tree.signs[0],
                    "As in Python, & | and ^ bind tighter than comparisons, so this is one chain "
                    "of comparisons. To join conditions, write `and` or `or`.",
                )

    def check_condition(self, term: Term, words: Sequence[Word]) -> None:
        """Warn of a whole line that is a number, such as `x % 2` or the rest of a broken sum."""
        # Python's ~ turns a bit into -1 or -2. That has its own warning, in `term_functions.truth`.
        inverted_bit = term.operands and -2 <= term.low < term.high < 0
        if _is_truth(term) or inverted_bit:
            return
        remedy = "Add != 0, or start it with maximise or minimise."
        if words[0].text in ("+", "-"):
            remedy = "To go on from the line above, put both lines in one pair of brackets."
        cause = "This line compares nothing, so it is read as the condition that it is not 0."
        self._warn(words[0], f"{cause} {remedy}")

    def check_joined(self, terms: Sequence[Term], word: Word) -> None:
        """Warn of `x == 1 or 2`, where `and` or `or` joins a comparison with a number."""
        if not any(term.logical for term in terms):
            return
        for term in terms:
            if not term.logical and (term.constant or term.low < 0 or term.high > 1):
                verdict = "holds unless it is 0"
                if term.constant:
                    verdict = "always holds" if term.low else "never holds"
                self._warn(
                    word,
                    f"A number beside `and` or `or` is a condition of its own, which {verdict}. "
                    "For several values, write x in (1, 2) or repeat the comparison.",
                )
                return

    def _looks_like_power(self, words: Sequence[Word], place: int) -> bool:
        """Say whether the `^` at `words[place]` was probably meant as a power."""
        base, hat, exponent = words[place - 1 : place + 2]
        if base.text.lower().startswith(("0x", "0b")) or exponent.text[:2].lower() in ("0x", "0b"):
            return False
        after = [word.text for word in words[place + 2 : place + 4]]
        number = int(exponent.text) if re.fullmatch("[0-9]{1,9}", exponent.text) else None
        small = number is not None and 2 <= number <= _LIKELY_EXPONENT
        unspaced = base.start + len(base.text) == hat.start == exponent.start - 1
        small_base = base.text.isdigit() and len(base.text) <= 2
        if unspaced and (small or small_base):  # x^5 or 3^x
            return True
        if self._works_on_bits:
            return False
        if number in (2, 3) or base.text in ("2", "10"):  # x ^ 2 or 10 ^ x
            return True
        # A sum or a remainder after the number would be taken before the XOR, which few intend.
        if after[:1] == ["%"] or (small and after[:1] in (["+"], ["-"], ["*"])):
            return number is not None or base.text.isdigit()
        # Such as 3 ^ 4, or x ^ 4 == 16.
        return small and (base.text.isdigit() or _equals_power(after, number or 1))

    def _warn(self, word: Word, message: str) -> None:
        warn(line_of(self._text, word.start) + message)


def _lists_values(trees: Sequence[Tree], side: Tree) -> bool:
    """Say whether a side of a comparison is such as `1 | 2` or `(1 or 2)`, in decimal digits."""
    if side.rule == "group" and len(side.parts) == 1:
        side = trees[side.parts[0]]
    joins = side.rule == "either" or (side.rule == "binary" and side.signs[0].text == "|")
    last = [trees[part] for part in side.parts[-2:]]
    return joins and all(t.rule == "number" and t.signs[0].text.isdigit() for t in last)


def _equals_power(words: list[str], exponent: int) -> bool:
    """Say whether two words are such as `== 16`, with a number that is a power of that degree."""
    if len(words) < 2 or words[0] != "==" or not re.fullmatch("[0-9]{1,15}", words[1]):
        return False
    root = round(int(words[1]) ** (1 / exponent))
    return bool(root > 1 and root**exponent == int(words[1]))


def _is_truth(term: Term) -> bool:
    """Say whether a term is a condition, a bit such as `a`, a table of bits, or logic on those."""

    def opened(node: TermNode) -> bool:
        return not node.logical and node.operator in _LOGIC

    return all(
        node.logical
        or opened(node)
        or (node.operator in ("integer", "lookup") and 0 <= node.low <= node.high <= 1)
        for node in in_order([term], opened)
    )
