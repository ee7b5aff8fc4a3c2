"""Where an expression could mean two things: which is taken, and the warning that says so.

The main doubt is whether `ab` is one name or the product of a and b. Such a product is called a
*run*. It is one if a and b are declared and `ab` is not, or in an ESOP without AND signs. The other
doubt is whether `+` and `>>` were meant as arithmetic; they are always read as logic.

`expressions.py` calls `runs` before it parses, and the two `warn_of_…` functions afterwards. All
work on the list of tokens (`Word`s). `esop` says that the text is read as an XOR of products, in
which `+` is XOR. `tokens.letters` and `tokens.factors` split a name such as `x1x2` into x1 and x2;
the second also splits `a.b` at its dots.
"""

from __future__ import annotations

from collections.abc import Sequence

from groverkit.formats.language import tokens
from groverkit.formats.language.tokens import Word
from groverkit.support.checks import shown
from groverkit.support.errors import warn

# Signs of the textbook notation, as in ab' + c, where products are usually written without a sign.
_TEXTBOOK = ("+", "'", "⊕")


def runs(
    text: str, words: Sequence[Word], known: set[str], defined: set[str], esop: bool
) -> set[str]:
    """Return the names in an expression that stand for products.

    `known` are the declared variables, if there are any, and `defined` the names that lines such as
    `f = …` define.
    """
    # Each name with its first occurrence, for an error to point at.
    names = {w.text: w for w in reversed(words) if w.kind == "NAME" and w.text not in defined}
    if known:  # every other name must be a product of known ones
        allowed = known | defined
        for name, word in names.items():
            if name not in known and not allowed.issuperset(tokens.factors(name) or [name]):
                cause = f"{shown(name)} is not among the declared variables. Add it to them."
                raise tokens.fault(text, word.start, cause)
        return names.keys() - known
    textbook = any(word.text in (*_TEXTBOOK, ".") for word in words)
    dotted = {name for name in names if "." in name}
    if dotted:  # a.b may be a product, but bus.ready is a name
        short = all(tokens.letters(part) == [part] for n in dotted for part in n.split("."))
        return dotted if short and (textbook or esop) else set()
    # An ESOP without AND signs has products, provided that every name splits into letters.
    implied = esop and not any(word.kind == "_AND" for word in words)
    factors = {name: tokens.letters(name) for name in names} if implied else {}
    if not all(factors.values()):
        return set()
    return {name for name, parts in factors.items() if len(parts) > 1}


def warn_of_products(words: Sequence[Word], esop: bool) -> None:
    """Warn of a name that looks like a product, and of a `v` that looks like OR."""
    names = dict.fromkeys(word.text for word in words if word.kind == "NAME")
    textbook = any(word.text in _TEXTBOOK for word in words)
    for name in names:
        parts = tokens.factors(name)
        few_letters = len(parts) <= 3 and name in (name.lower(), name.upper())  # ab or ABC
        terse = few_letters or all(len(part) > 1 for part in parts)  # or x1x2
        initials = "." in name and all(tokens.letters(part) == [part] for part in parts)  # a.b
        alone = all(part in names for part in parts)  # ab, where a and b occur by themselves too
        if len(parts) > 1 and ((textbook and terse) or initials or alone):
            warn(
                f"{shown(name)} is read as one variable. For a product, write "
                f"{shown(' & '.join(parts))} or declare the variables."
            )
            break
    for before, word, after in zip(words, words[1:], words[2:]):
        between = before.kind in ("NAME", "_CLOSE") and after.kind in ("NAME", "_OPEN", "_NOT")
        if word.text in ("v", "V") and between and not esop:
            warn(f"{word.text!r} is read as a variable in a product. For OR, write |.")
            break


def warn_of_arithmetic(words: Sequence[Word], esop: bool) -> None:
    """Warn where logic looks like arithmetic, as in `(a + b + c) == 1` or `x >> 1`."""
    sums = _brackets_of_sums(words)
    for index, (before, word, after) in enumerate(zip(words, words[1:], words[2:])):
        neighbours = before.text, after.text
        # A sum is 0 just where the OR is, so a comparison with 0 means the same either way.
        compared = word.text in ("==", "!=") and (esop or "0" not in neighbours)
        masked = word.text == "&" and "1" in neighbours and not esop  # (a + b) & 1, for a parity
        beside_a_sum = index in sums or index + 2 in sums  # the places of `before` and `after`
        if (compared or masked) and beside_a_sum:
            warn(
                f"+ is read as {'XOR' if esop else 'OR'}, not as a sum. To count, write "
                f"Exactly(1, a, b, c), AtMost or AtLeast, or use gk.problem. For the logic, write "
                f"{'^' if esop else '|'}."
            )
            return
        if word.text in (">>", "<<") and after.text in ("0", "1"):
            warn(f"{word.text} is read as an implication. For a shift, use gk.problem.")
            return


def _brackets_of_sums(words: Sequence[Word]) -> set[int]:
    """Return the places of the brackets at both ends of each group that holds a `+`.

    A group around such a group counts too. The brackets of a call, as in Xor(a + b, c), do not.
    """
    sums: set[int] = set()
    opened: list[int] = []
    for index, word in enumerate(words):
        if word.kind == "_OPEN":
            opened.append(index)
        elif word.text == "+" and opened:
            sums.add(opened[-1])
        elif word.kind == "_CLOSE" and (start := opened.pop()) in sums:
            if start and words[start - 1].kind == "CALL":
                sums.remove(start)
            else:
                sums.update([index, *opened[-1:]])
    return sums
