"""The tokeniser of Boolean expressions, in Python, C and textbook spelling.

`expressions.py` takes a text through these steps, before `grammar.py` parses it:

1. `normalised` replaces typographic characters by plain ones.
2. `scan` cuts the text into tokens, called `Word`s, and gives all spellings of an operator one
   kind: `&`, `&&`, `∧` and `and` are each "_AND". The kinds are the terminals of the grammar, whose
   parser leaves those with an underscore out of its tree.
3. `split_runs` and `with_products` put in the ANDs that `ab` and `a b` leave unwritten. A *run* is
   a name, such as `ab`, that stands for a product.

>>> [word.kind for word in scan("a ∧ not b'")]
['NAME', '_AND', '_NOT', 'NAME', '_PRIME']

`Word` and `fault` also serve the language of problems over integers.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from groverkit.formats.limits import MAX_EXPRESSION_CHARS, MAX_NESTING, within
from groverkit.formats.names import unified
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

# PAIR operators bind differently from one language to the next, so they take just two operands.
_SPELLINGS = {
    "_NOT": "~ ! ¬ ∼ not",
    "_PRIME": "'",
    "_AND": "& && * . · ⋅ ∙ • × ∧ /\\ and",
    "_OR": "| || + ∨ \\/ or",
    "_XOR": "^ ⊕ ⊻ xor",
    "_IMPLIES": "=> -> ==> --> → ⇒ ⟹ ⟶ implies",
    "_IFF": "<=> <-> <==> <--> ↔ ⇔ ⟺ ⟷ ≡ iff",
    "PAIR": ">> << == != ⊙ ↑ ↓ ⊼ ⊽ nand nor xnor",
    "TRUE": "1 ⊤ true",
    "FALSE": "0 ⊥ false",
    "_OPEN": "( [ {",
    "_CLOSE": ") ] }",
    "_COMMA": ",",
    "_THEN": "?",
    "_ELSE": ":",
}
KINDS = {word: kind for kind, words in _SPELLINGS.items() for word in words.split()}
# The functions that count true operands, as in AtMost(2, a, b, c), and then all functions.
COUNTS = frozenset({"atmost", "atleast", "exactly"})
CALLS = COUNTS.union(
    ("and", "or", "xor", "nand", "nor", "xnor"),
    ("implies", "equivalent", "equal", "ite", "majority", "onehot"),
)
ARITHMETIC = "To count, write Exactly(2, a, b, c), AtMost or AtLeast. For integers, use gk.problem."
# A name starts with a letter or an underscore, and may go on as in x[3], x<3> or bus.ready.
NAME = r"[^\W\d]\w*(?:\[[0-9]+\]|<[0-9]+>|\.[^\W\d]\w*)*"

# Longest first, so that <=> is not cut into pieces.
_SIGNS = sorted((word for word in KINDS if not word.isalnum()), key=len, reverse=True)
# A comment, a name, a number, a known sign, or any other character.
_TOKEN = re.compile(
    rf"#.*|//.*|(?P<name>{NAME})|\d\w*(?:\.\d+)?|{'|'.join(map(re.escape, _SIGNS))}|\S"
)
_CALL_OPENS = re.compile(r"\s*\(")
_COUNT = re.compile(r"[0-9]{1,9}\s*[,)]")  # a number that is a whole argument
# One factor of a run: a letter with any index, such as a, x1, x_1 or x[1].
_LETTER = re.compile(r"[^\W\d_](?:_?[0-9]+|\[[0-9]+\])*")
# Curly quotes and accents typed for the prime of a', and dashes typed for a minus.
_TYPED = str.maketrans("’‘′´`–−", "'''''--")
# The kinds of token with which an operand can end, and those with which one can start.
_ENDS = frozenset({"NAME", "TRUE", "FALSE", "_CLOSE", "_PRIME"})
_STARTS = frozenset({"NAME", "TRUE", "FALSE", "_OPEN", "_NOT", "CALL"})
_OVERBAR = "\u0304"  # the combining macron
_QUOTED = 25  # characters that an error quotes on each side of its place


class Word(NamedTuple):
    """A token: its kind in the grammar, its text, and where it starts."""

    kind: str
    text: str
    start: int


def normalised(text: str) -> str:
    """Undo what word processors and input methods do: curly primes, subscripts, wide signs."""
    remedy = "Give a problem of this size as DIMACS or PLA."
    within(len(text), MAX_EXPRESSION_CHARS, "characters in an expression", remedy)
    return unified(text.lstrip("\ufeff").translate(_TYPED))


def fault(text: str, start: int, cause: str) -> GroverkitError:
    """Return an error that gives the line, the column and the surroundings of `text[start]`."""
    begin = text.rfind("\n", 0, start) + 1
    near = text[max(begin, start - _QUOTED) : start + _QUOTED].split("\n")[0].strip()
    line = text.count("\n", 0, start) + 1
    return GroverkitError(f"Line {line}, column {start - begin + 1}, in {near!r}: {cause}")


def scan(text: str, start: int = 0, end: int | None = None) -> list[Word]:
    """Return the tokens of `text[start:end]`, with brackets checked."""
    words: list[Word] = []
    brackets: list[int] = []  # the index in `words` of each bracket that is still open
    for match in _TOKEN.finditer(text, start, len(text) if end is None else end):
        spelling = match[0].lower()
        if spelling.startswith(("#", "//")):
            continue
        kind = KINDS.get(spelling, "NAME" if match["name"] else "")
        # `and` is an operator in `a and (b)`, but a function in `And(a, b)`.
        infix = kind != "NAME" and bool(words) and words[-1].kind in _ENDS
        if spelling in CALLS and not infix and _CALL_OPENS.match(text, match.end()):
            kind = "CALL"
        # A number is a COUNT only as an argument of AtMost or the like. `called` is the word before
        # the innermost open bracket.
        called = words[brackets[-1] - 1].text.lower() if brackets and brackets[-1] else ""
        if called in COUNTS and _COUNT.match(text, match.start()) and words[-1].text in "(,":
            kind = "COUNT"
        word = Word(kind, match[0], match.start())
        # A letter with a bar, such as ā, is probably meant as a negation, so it is no name.
        barred = len(spelling) == 1 and _OVERBAR in unicodedata.normalize("NFD", spelling)
        if not kind or barred:
            cause = f"{shown(word.text)} is not a name, 0, 1 or an operator such as ~ & ^ | =>."
            numeric = word.text[0].isdigit() or word.text in "<>=%≤≥"
            raise fault(text, word.start, f"{cause} {ARITHMETIC}" if numeric else cause)
        if kind == "_OPEN":
            brackets.append(len(words))
            within(len(brackets), MAX_NESTING, "nested brackets", "Flatten the expression.")
        elif kind == "_CLOSE" and (
            not brackets or words[brackets.pop()].text + word.text not in ("()", "[]", "{}")
        ):
            raise fault(text, word.start, f"this {word.text!r} has no opening bracket to match.")
        words.append(word)
    if brackets:
        raise fault(
            text, words[brackets[-1]].start, "this bracket is never closed. Finish the expression."
        )
    return words


def letters(name: str) -> list[str]:
    """Return the factors of a run such as `ab` or `x1x2`, or nothing if it cannot be one."""
    parts = _LETTER.findall(name)
    return parts if "".join(parts) == name and len(set(parts)) == len(parts) else []


def factors(name: str) -> list[str]:
    """Return the factors of a name as a product, as in `ab` or `a.b`, or nothing."""
    return name.split(".") if "." in name else letters(name)


def split_runs(words: list[Word], runs: Collection[str]) -> Iterator[Word]:
    """Yield the tokens, with each name among `runs` split into its factors."""
    for word in words:
        if word.kind == "NAME" and word.text in runs:
            first, *others = factors(word.text)
            yield word._replace(text=first)
            for part in others:
                yield from (Word("_AND", "", word.start), word._replace(text=part))
        else:
            yield word


def with_products(text: str, words: list[Word], known: Collection[str]) -> Iterator[Word]:
    """Yield the tokens, with an AND between operands that stand side by side.

    That is only done on one line and for short or `known` names, so that a mistyped operator, an
    unknown function or a list of formulas is never taken for a product.
    """

    def short(word: Word) -> bool:
        if word.kind == "NAME":
            return word.text in known or letters(word.text) == [word.text]
        return word.kind not in ("TRUE", "FALSE") and word.text.lower() != "not"

    for before, word in zip([None, *words], words):
        if before and before.kind in _ENDS and word.kind in _STARTS:
            if not (short(before) and short(word)) or "\n" in text[before.start : word.start]:
                pair = f"{shown(before.text)} and {shown(word.text)}"
                raise fault(text, word.start, f"put an operator such as & or | between {pair}.")
            yield Word("_AND", "", word.start)
        yield word
