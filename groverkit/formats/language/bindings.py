"""The assignments in the text of a problem: `N = 15`, `S = [6, 11]`, `s += 1`, `a, b = b, a ^ k`.

Such a statement is called a *binding*. `problem_text.py` recognises one by `bound_names`, and
passes its words (tokens) to `Bindings.bind`. That has the `TermReader` evaluate the right side, and
stores the value in the reader's `known`, where later lines look it up.

A name may be bound again, as in Python. But `=` is also the commonest slip for `==`, so a binding
that can only have been meant as a comparison is refused. `_check` refuses `x = 3` where x is a
declared integer, and `refuse_unused` refuses a name that no line reads.
"""

from __future__ import annotations

from collections.abc import Sequence

from groverkit.formats.language.conditions import Value, as_table
from groverkit.formats.language.problem_words import at_commas
from groverkit.formats.language.term_reader import TermReader
from groverkit.formats.language.tokens import Word, fault
from groverkit.logic import Term
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError


def bound_names(words: Sequence[Word]) -> list[Word]:
    """Return the names on the left of a binding, or [] if the statement is no binding.

    A binding starts with names at the even places and commas between them, up to a sign such as
    `=` or `+=`, whose kind is "BIND".
    """
    for index, word in enumerate(words):
        after_a_name = index % 2 == 1
        if word.kind == "BIND" and after_a_name:
            following = words[index + 1].text if index + 1 < len(words) else ""
            if following in ("<", ">"):  # x =< 2 is a comparison, misspelt
                return []
            return list(words[:index:2])
        if word.kind != ("COMMA" if after_a_name else "NAME"):
            break
    return []


class Bindings:
    """Carries out the bindings of one text, and keeps what is needed to spot mistaken ones."""

    def __init__(self, reader: TermReader) -> None:
        self._reader = reader
        self._latest: dict[str, Word] = {}  # where each name was last bound
        self._unfollowed: set[Word] = set()  # bindings with only other bindings below them so far
        self._read: set[str] = set()  # the names on the right of any binding so far

    def bind(self, words: list[Word]) -> None:
        """Read a binding. All its values are found before any name is changed."""
        reader, names = self._reader, bound_names(words)
        # The left side is the names and the commas between them.
        sign, right = words[2 * len(names) - 1], words[2 * len(names) :]
        parts = at_commas(right) if len(names) > 1 else [right]
        if len(parts) != len(names) or (len(names) > 1 and sign.text != "="):
            cause = "give one value for each name, as in 'a, b = b, a + b'."
            raise fault(reader.text, sign.start, cause)
        values = [reader.value(part, sign) for part in parts]
        if sign.text != "=":  # such as +=
            values = [reader.updated(names[0], sign, values[0])]
        self._read.update(word.text for word in (right if sign.text == "=" else words))
        for name, value in zip(names, values):
            with reader.at(name):
                self._check(name.text, value)
                is_table = isinstance(value, list) and value
                reader.known[name.text] = as_table(value) if is_table else value
            self._latest[name.text] = name
            self._unfollowed.add(name)
        reader.unread.update(name.text for name in names)

    def followed(self) -> None:
        """Note that a statement other than a binding has been read."""
        self._unfollowed.clear()

    def refuse_unused(self) -> None:
        """At the end of the text, raise for a name whose last value no line has read.

        One case is let through: the name's earlier values were read, and a condition or the like
        follows the binding. A cipher written as equal rounds does that, when its last round updates
        a key that is not needed again.
        """
        reader = self._reader
        for name, word in self._latest.items():
            if name in reader.unread and (name not in reader.used or word in self._unfollowed):
                cause = f"no later line uses {shown(name)}. To compare, declare it and write ==."
                raise fault(reader.text, word.start, cause)

    def _check(self, name: str, value: Value) -> None:
        """Raise if binding `name` to `value` would change a table's entry or hide an integer."""
        known = self._reader.known
        table = name.partition("[")[0]
        if table != name and table in known and not isinstance(known[table], Term):
            raise GroverkitError(
                f"an entry of the table {table} cannot be changed. Bind {table} to a new list, or "
                "write == to compare."
            )
        if name in known and name not in self._latest:  # a declared integer
            # `x = x + 1` keeps the unknown in play, since some binding has read it. `x = 3` would
            # lose it.
            constant = isinstance(value, Term) and value.constant
            if constant or name not in self._read:
                raise GroverkitError(
                    f"{shown(name)} is a declared integer, and = would put it out of reach. Write "
                    "== to compare, or choose another name."
                )
        if not isinstance(value, Term) and f"{name}[0]" in known:
            raise GroverkitError(f"{name}[0] is a name already. Give the table another name.")
