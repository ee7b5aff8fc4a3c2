"""From the words of a term to its tree, with Python's precedence, or to advice on what is wrong.

Lark parses the words by `_GRAMMAR`, whose rules go from the loosest operator to the tightest. The
result is a flat list of `Tree`s, each after its parts, so that `term_reader.py` needs no recursion.
For `a + 1` it is the name, the number, and a "binary" with the sign + and the parts 0 and 1.

The *words* are the tokens from `problem_words.py`. `parsed` feeds them to Lark, a parser library,
one at a time. So if one does not fit, it is known which, and `_misplaced` guesses from that word
and its neighbours what the author meant.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from groverkit.formats.language.problem_words import CLOSING, COMMENTS
from groverkit.formats.language.tokens import Word, fault
from groverkit.support.checks import shown

if TYPE_CHECKING:
    from lark import Lark

# In Lark's notation, capitals are kinds of token, and those with an underscore are left out of the
# tree. `-> x` names the node, and a rule with `?` makes no node where it has only one child.
# "either" is `or`, "both" is `and`, "opposite" is `not`, and "chain" is comparisons such as a < b <
# c. BAR, HAT and MASK are |, ^ and &. SIGN is + or -, and TIMES is *, /, // or %.
_GRAMMAR = """
?start: either | either _IF either _ELSE start -> choice
?either: both (_OR both)*
?both: test (_AND test)*
?test: chain | NOT test -> opposite
?chain: bar ((COMPARE | IN | NOT IN) bar)*
?bar: hat | bar BAR hat -> binary
?hat: mask | hat HAT mask -> binary
?mask: shift | mask MASK shift -> binary
?shift: sum | shift SHIFT sum -> binary
?sum: product | sum SIGN product -> binary
?product: unary | product TIMES unary -> binary
?unary: power | (SIGN | TILDE) unary -> signed
?power: atom | atom POWER unary -> binary
?atom: NAME -> name | NUMBER -> number | NAME OPEN _items _CLOSE -> call
     | OPEN _items? _CLOSE -> group | LIST _items? _END_LIST -> list | SET _items _END_SET -> set
     | atom LIST _items _END_LIST -> index
_items: start (COMMA start)* COMMA?
%declare NAME NUMBER COMPARE BAR HAT MASK SHIFT SIGN TIMES TILDE POWER NOT IN COMMA OPEN LIST SET
%declare _OR _AND _IF _ELSE _CLOSE _END_LIST _END_SET
"""
# The kinds of operator that need an operand on their left.
_INFIX = ("_OR", "_AND", "COMPARE", "BAR", "HAT", "MASK", "SHIFT", "TIMES", "POWER")
_LOGIC = "Write `and`, `or` and `not`, in lower case."
# What to tell the author when one of these words stands where the grammar cannot take it.
_ADVICE = {
    "=": "Write == to compare.",
    ",": "Give each condition a line of its own, or join them with `and`.",
    "..": "A declaration such as 'x, y in 0..7' takes a line of its own.",
    ":": "Write a table as a list, such as [6, 11, 0, 4], and a choice as `a if c else b`.",
    "?": "Write a choice as `a if c else b`.",
    "if": "Write a choice as `a if c else b`.",
    "for": "Text has no loops. Write the list in full, or state the problem in Python.",
    "mod": "Write % for a remainder.",
    "div": "Write // to divide.",
    "xor": "Write ^ for XOR.",
    "is": "Write == to compare.",
    **dict.fromkeys(CLOSING, "Check that the brackets match, and that no operand is missing."),
    **dict.fromkeys(("&&", "||", "!", "and", "or", "not"), _LOGIC),
}


class Tree(NamedTuple):
    """One node of the syntax tree.

    `rule` is its name in the grammar, and `signs` are its own words, such as an operator or a name.
    `parts` are its children, as indices into the list of all nodes.
    """

    rule: str
    signs: list[Word]
    parts: list[int]


@cache
def _parser() -> Lark:
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def parsed(text: str, words: Sequence[Word], before: Word) -> list[Tree]:
    """Return the nodes of the syntax tree of `words`, children first and the root last.

    Errors point into `text`: at the word at fault, or at the word `before` if `words` is empty.
    """
    from lark import Token, UnexpectedToken

    parser = _parser().parse_interactive("")
    for index, word in enumerate(words):
        if word.text == "," and (cause := number_with_comma(words, index, certain=True)):
            raise fault(text, word.start, cause)
        try:
            parser.feed_token(Token(word.kind, word.text, word.start))
        except UnexpectedToken:
            raise fault(text, word.start, _misplaced(words, index)) from None
    try:
        order = [parser.feed_token(Token("$END", ""))]
    except UnexpectedToken:
        last = words[-1] if words else before
        unfinished = [w.text for w in words].count("if") > [w.text for w in words].count("else")
        remedy = _ADVICE["if"] if unfinished else "Finish it, or bracket it all."
        cause = f"the line stops short after {shown(last.text)}. {remedy}"
        raise fault(text, last.start, cause) from None
    for node in order:  # it grows on the way, so that nothing recurses
        order += [child for child in node.children if not isinstance(child, Token)]
    places = {id(node): index for index, node in enumerate(reversed(order))}
    by_start = {word.start: word for word in words}
    return [
        Tree(
            str(node.data),
            [by_start[child.start_pos or 0] for child in node.children if isinstance(child, Token)],
            [places[id(child)] for child in node.children if not isinstance(child, Token)],
        )
        for node in reversed(order)
    ]


def number_with_comma(words: Sequence[Word], index: int, certain: bool = False) -> str | None:
    """Return advice if the comma at `words[index]` seems to stand inside a number, else None.

    1,500 may be one number, or two entries of a list. With `certain`, the comma is reported only if
    a leading zero after it, as in 1,000 or 0,05, makes a list implausible.
    """
    if not 0 < index < len(words) - 1:
        return None
    left, comma, right = words[index - 1 : index + 2]
    tight = left.start + len(left.text) == comma.start == right.start - 1
    if not (tight and left.text.isdigit() and re.fullmatch(r"[0-9]+(\.[0-9]*)?", right.text)):
        return None
    if certain and not re.match("0[1-9]|0[0-9][0-9]", right.text):
        return None
    if len(right.text.partition(".")[0]) == 3 and left.text != "0":
        return "a number takes no thousands comma. Write 1000 or 1_000."
    return "a number takes no decimal comma. Write 0.25."


def _misplaced(words: Sequence[Word], index: int) -> str:
    """Return the message for `words[index]`, which the grammar cannot take, with advice."""
    word, spelt = words[index], ["", *(word.text for word in words), ""]
    before, after = spelt[index], spelt[index + 2]
    if word.text == "," and (cause := number_with_comma(words, index)):
        return cause
    advice = _ADVICE.get(word.text.lower(), "Look for a missing operator, such as * in 2*x.")
    if before.lower() == "not" and before != "not":  # NOT x, where NOT passed for a name
        advice = _LOGIC
    elif before + word.text == "<>" or word.text + after in ("=<", "=>"):
        advice = "Write <=, >= or !=."
    elif not index and word.kind in _INFIX:
        advice = "To go on from the line above, put both lines in one pair of brackets."
    elif word.kind == "NAME" and any(earlier.text == "//" for earlier in words[:index]):
        advice = f"// divides. {COMMENTS}"
    return f"{shown(word.text)} cannot stand here. {advice}"
