"""From the tree of a term to the term. Text is never run: each rule calls what Python would.

In go the words of one line or of a part of it. `term_grammar.py` parses them, and the reader works
from the leaves up. It looks up each name, and applies Python's own operator to the `Term`s. So the
text `x + 1 < y` gives the same term as that code would. An error gets its line and column.

`problem_text.py` and `bindings.py` share one `TermReader` for a whole text. `value` is its core,
and `term` and `condition` are that with more checks. A *word* is a token. A `Tree` is one node of
the syntax tree, with the name of its `rule`, its own words as `signs`, and its children as `parts`.
A `Value` is a term, or a list, table, set or range of them. `as_number` refuses any but a single
term, and `as_term` makes a term of a Python number.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from groverkit.formats.language import conditions
from groverkit.formats.language.conditions import Options, Value, as_number, as_table
from groverkit.formats.language.problem_words import COMMENTS, line_of
from groverkit.formats.language.slips import Slips
from groverkit.formats.language.term_grammar import Tree, parsed
from groverkit.formats.language.tokens import Word, fault
from groverkit.logic.term import Term, as_term, conjunction
from groverkit.logic.term_functions import truth, where
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

_BINARY: dict[str, Callable[[Term, Term], Any]] = {
    **{"|": operator.or_, "^": operator.xor, "&": operator.and_},
    **{"<<": operator.lshift, ">>": operator.rshift},
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "**": operator.pow},
    **{"/": operator.truediv, "//": operator.floordiv, "%": operator.mod},
    **{"==": operator.eq, "!=": operator.ne},
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
}
_MOST_COMPARED = 1000  # names among which a misspelt one is sought


class TermReader:
    """Reads the terms of one text.

    `known` has the value of each name. `used` has the names that were ever read, and `unread`
    those that have not been read since they were last bound.
    """

    def __init__(self, text: str, known: Mapping[str, Value]) -> None:
        self.text, self.known = text, dict(known)
        self.used: set[str] = set()
        self.unread: set[str] = set()
        self._slips = Slips(text)
        # As in Python, `a or b` of two numbers is a number. Each such term is kept here with the
        # simpler condition `a != 0 or b != 0`, which is used if only its truth is asked for.
        self._truths: dict[Term, Term] = {}

    @contextmanager
    def at(self, word: Word) -> Iterator[None]:
        """Add the line and column of `word` to any error that is raised inside the `with` block."""
        try:
            yield
        except GroverkitError as error:
            raise fault(self.text, word.start, str(error)) from None

    def value(self, words: Sequence[Word], before: Word) -> Value:
        """Return the term or the list that some words spell.

        `before` is the word in front of them, at which an error points if there are none.
        """
        self._refuse_unknown_names(words)
        trees = parsed(self.text, words, before)
        self._slips.check_spelling(words, trees)
        values: list[Value] = []
        word = words[0]
        try:
            for tree in trees:
                word = tree.signs[0] if tree.signs else word
                values.append(self._applied(tree, [values[part] for part in tree.parts], word))
        except GroverkitError as error:
            raise fault(self.text, word.start, str(error)) from None
        return values[-1]

    def term(self, words: Sequence[Word], before: Word) -> Term:
        """Do as `value`, but raise unless the result is one number, narrow enough to compute."""
        value = self.value(words, before)
        with self.at(words[0]):
            term = as_number(value)
            if term.operator != "decimal":
                term.require_computable()
        return term

    def updated(self, name: Word, sign: Word, value: Value) -> Term:
        """Return what `name += value` or the like makes of a name."""
        with self.at(sign):
            old = as_number(self._named(name.text))
            return as_term(_BINARY[sign.text.removesuffix("=")](old, as_number(value)))

    def condition(self, words: Sequence[Word]) -> Term:
        """Return the condition that a whole statement spells."""
        term = self.term(words, words[0])
        if term not in self._truths:
            self._slips.check_condition(term, words)
        return self._truth(term, words[0])

    def _truth(self, term: Term, word: Word) -> Term:
        """Return the condition that a term is not 0. Any warning names the line of `word`."""
        if term in self._truths:
            return self._truths[term]
        return truth(term, line_of(self.text, word.start) if term.high < 0 else "")

    def _applied(self, tree: Tree, values: list[Value], word: Word) -> Value:
        """Return the value of one node of the syntax tree, given the `values` of its children."""
        signs = [sign.text for sign in tree.signs]
        match tree.rule:
            case "name":
                return self._named(signs[0])
            case "number":
                return conditions.number(signs[0])
            case "group" | "list":
                # (x) is just x, whereas (x,) and [x] are lists.
                return values[0] if signs == ["("] and values else values
            case "set":
                return Options(values)
            case "index":
                return conditions.entry(as_table(values[0]), [*map(as_number, values[1:])])
            case "call":
                return conditions.call(signs[0], values)
            case "chain":
                # a < b < c is a < b and b < c. The two words of `not in` are one operator.
                operators = " ".join(signs).replace("not in", "not-in").split()
                return conjunction([*map(_compared, operators, values, values[1:])])
        return self._of_numbers(tree.rule, signs, [*map(as_number, values)], word)

    def _of_numbers(self, rule: str, signs: list[str], terms: list[Term], word: Word) -> Term:
        """Return the value of a node whose children must all be single numbers."""
        match rule:
            case "binary":
                return as_term(_BINARY[signs[0]](*terms))
            case "signed":
                number = +terms[0]  # in text, ~ takes even a condition as a number
                return number if signs[0] == "+" else -number if signs[0] == "-" else ~number
            case "opposite":  # not a
                return ~self._truth(terms[0], word)
            case "choice":  # a if b else c
                return as_term(where(self._truth(terms[1], word), terms[0], terms[2]))
        return self._joined(rule, terms, word)

    def _joined(self, rule: str, terms: list[Term], word: Word) -> Term:
        """Return `a and b and …` if the rule is "both", or `a or b or …` if it is "either"."""
        self._slips.check_joined([term for term in terms if term not in self._truths], word)
        truths = [self._truth(term, word) for term in terms]
        holds = Term("and" if rule == "both" else "or", truths, logical=True)
        if all(term.logical for term in terms):
            return holds
        # Python gives the operand that decides: `a and b` is b if a holds and else 0, and `a or b`
        # is a if a holds and else b. Both are written as arithmetic, from the last operand back.
        value = terms[-1]
        for term, true in zip(terms[-2::-1], truths[-2::-1]):
            value = true * value if rule == "both" else term + ~true * value
        self._truths[value] = holds
        return value

    def _named(self, name: str) -> Value:
        """Return the value of a name, and note that it has been read.

        `x[0]` is one word. It is a name of its own, or else an entry of the table x.
        """
        base = name if name in self.known else name.partition("[")[0]
        if base not in self.known:
            raise GroverkitError(self._undeclared(name))
        self.used.add(base)
        self.unread.discard(base)
        if base == name:
            return self.known[name]
        indices = [conditions.number(digits) for digits in re.findall(r"\[([0-9]+)", name)]
        return conditions.entry(as_table(self.known[base]), indices)

    def _refuse_unknown_names(self, words: Sequence[Word]) -> None:
        """Raise for an unknown name in `// a remark` or in `p in [2, 17]`.

        These are a comment and a declaration in the wrong syntax. They are caught before parsing,
        which would fail on a later word with less helpful advice.
        """
        for before, word, after in zip([*words[:1], *words], words, [*words[1:], *words[-1:]]):
            undeclared = word.kind == "NAME" and word.text.partition("[")[0] not in self.known
            if not undeclared or word.text in self.known or after.text == "(":
                continue
            if before.text == "//":
                cause = f"// divides, and {shown(word.text)} is not declared. {COMMENTS}"
                raise fault(self.text, before.start, cause)
            if after.text == "in" and before.text != "for":
                raise fault(self.text, word.start, conditions.how_to_declare(word.text, words))

    def _undeclared(self, name: str) -> str:
        """Return the message for an unknown name, with a similar known one if there is any."""
        few = len(self.known) < _MOST_COMPARED
        if few and any(known.startswith(f"{name}[") for known in self.known):
            return (
                f"{shown(name)} is no table, since {name}[0] and its like are names of their own. "
                f"To index them with a term, list them first: T = [{name}[0], {name}[1]]."
            )
        near = get_close_matches(name, self.known, n=1) if few else []
        hint = f" Or did you mean {near[0]!r}?" if near else ""
        remedy = f"Add a line '{name} in 0..7', or above this line, '{name} = 5'."
        return f"{shown(name)} is not declared. {remedy}{hint}"


def _compared(sign: str, a: Value, b: Value) -> Term:
    """Return the condition of one comparison, whose `sign` may also be "in" or "not-in"."""
    if sign in ("==", "!=") and isinstance(a, list) and isinstance(b, list):
        if len(a) != len(b):
            raise GroverkitError("these lists differ in length. Give both the same.")
        same = conjunction([as_term(as_number(x) == as_number(y)) for x, y in zip(a, b)])
        return same if sign == "==" else ~same
    if sign in _BINARY:
        return as_term(_BINARY[sign](as_number(a), as_number(b)))
    inside = as_number(a).isin(conditions.members(b))
    return inside if sign == "in" else ~inside
