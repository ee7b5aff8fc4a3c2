"""Cutting the text of a problem into statements, and each statement into words.

This is the tokeniser behind `problem_text.py`. A `Word` is a token: its kind, its text and its
place in the whole text. The kinds are the terminals of the grammar in `term_grammar.py`, which
leaves those with an underscore out of its tree. `statements` finds the tokens with one regular
expression, drops comments, and counts brackets to see where a statement ends. `fault` makes an
error that points at a place in the text.

>>> [[word.kind for word in words] for words in statements("n = 3; x < n  # small")]
[['NAME', 'BIND', 'NUMBER'], ['NAME', 'COMPARE', 'NAME']]
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from groverkit.formats.language import tokens
from groverkit.formats.language.tokens import Word, fault
from groverkit.formats.limits import MAX_NESTING, within

# Each kind of token, and its spellings between blanks. No rule of the grammar takes an "OTHER".
_SPELLINGS = {
    **{"_OR": "or", "_AND": "and", "NOT": "not", "IN": "in", "_IF": "if", "_ELSE": "else"},
    **{"COMPARE": "== != < <= > >=", "BAR": "|", "HAT": "^", "MASK": "&", "SHIFT": "<< >>"},
    **{"SIGN": "+ -", "TIMES": "* / // %", "TILDE": "~", "POWER": "**", "COMMA": ","},
    **{"OPEN": "(", "_CLOSE": ")", "LIST": "[", "_END_LIST": "]", "SET": "{", "_END_SET": "}"},
    **{"BIND": "= += -= *= //= %= **= &= |= ^= <<= >>=", "NUMBER": "True False"},
    **{"OTHER": ".. ... && || /*"},
}
_KINDS = {word: kind for kind, words in _SPELLINGS.items() for word in words.split()}
# Mathematical signs, and the plain spelling that `statements` gives their tokens.
_TYPESET = {"≤": "<=", "≥": ">=", "≠": "!=", "×": "*", "·": "*", "⋅": "*", "∈": "in"}
# Longest first, so that <= is not cut into < and =.
_SIGNS = sorted((word for word in _KINDS if not word.isalpha()), key=len, reverse=True)
_TOKEN = re.compile(
    # A comment or a backslash that continues the line; a name, with any indices as in x[0].
    r"(?P<SKIP>#.*|\\\r?\n)|(?P<NAME>[^\W\d]\w*(?:\[[0-9]+\])*)"
    # A number with a signed exponent, such as 1.5e-3.
    r"|(?P<NUMBER>(?:[0-9]+\.?|\.[0-9]|[0-9]+\.[0-9])[0-9]{0,400}[eE][-+][0-9]+"
    # Anything else that starts as a number does, such as 0xFF or 0.25, but not the dots of 0..7.
    r"|\.?[0-9]\w*(?:\.(?!\.)\w*)?)"
    # A known sign, any other character, or the end of a line.
    rf"|{'|'.join(map(re.escape, _SIGNS))}|\S|\n"
)
# A raised digit outside a comment.
_POWER_SIGNS = re.compile(r"^[^#\n]*?([⁰¹²³⁴-⁹])", re.MULTILINE)
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")
COMMENTS = "Comments start with #."
_DOTS = "write a range with two dots, as in 'p in 2..17', and a list or a sum in full."


def normalised(text: str) -> str:
    """Return a text with curly primes, dashes, subscripts and wide characters made plain.

    This is done before the text is cut into words. Signs such as ≤ stay, and `statements` later
    replaces them by `_TYPESET`. A raised digit is refused.
    """
    if raised := _POWER_SIGNS.search(text):  # x² would become the name x2
        raise fault(text, raised.start(1), "write a power with **, as in x**2.")
    return tokens.normalised(text)


def statements(text: str) -> Iterator[list[Word]]:
    """Yield the words of each statement, which ends with its line, outside brackets, or at `;`."""
    words: list[Word] = []
    brackets: list[int] = []  # where each bracket that is still open stands in the text
    for match in _TOKEN.finditer(text + "\n"):
        spelling = _TYPESET.get(match[0], match[0])
        if spelling in ("\n", ";") and not brackets:
            if words:
                yield words
            words = []
        elif spelling != "\n" and match.lastgroup != "SKIP":
            if spelling == "/*" or (spelling == "//" and not words):
                raise fault(text, match.start(), f"{spelling} starts no comment here. {COMMENTS}")
            if spelling == "\x1b":
                raise fault(text, match.start(), "this is a terminal's colour code. Delete it.")
            if spelling == "...":
                raise fault(text, match.start(), _DOTS)
            kind = _KINDS.get(spelling, match.lastgroup or "OTHER")
            words.append(Word(kind, spelling, match.start()))
            if spelling in OPENING:
                brackets.append(match.start())
                within(len(brackets), MAX_NESTING, "nested brackets", "Flatten the condition.")
            elif spelling in CLOSING and brackets:
                brackets.pop()
    if brackets:
        raise fault(text, brackets[-1], "this bracket is never closed. Finish the condition.")


def at_commas(words: Sequence[Word]) -> list[list[Word]]:
    """Return the parts of some words between the commas that stand outside all brackets."""
    parts: list[list[Word]] = [[]]
    depth = 0
    for word in words:
        depth += (word.text in OPENING) - (word.text in CLOSING)
        if word.text == "," and not depth:
            parts.append([])
        else:
            parts[-1].append(word)
    return parts


def line_of(text: str, place: int) -> str:
    """Return a prefix such as "Line 3: " for a warning about the character at `place`."""
    return f"Line {text.count(chr(10), 0, place) + 1}: "
