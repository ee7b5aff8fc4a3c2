"""From the text of a problem over integers to a `Problem`, for `gk.problem` and `.problem` files.

A statement ends with its line, outside brackets, or at `;`. There are four kinds:

    N = 17              a binding, which names a constant, a table or a term for later lines
    p, q in 2..N        a declaration of unknown integers
    p * q == 91         a condition
    minimise p + q      an objective, as is maximise

`_parsed` cuts the text into statements, each a list of words (tokens). It reads the declarations
first, so that they may stand anywhere, and then the rest from top to bottom. A `TermReader` turns
words into `Term`s, and keeps the value of every name in its `known`. At the end the integers get
their qubits in the order of their declarations, and the conditions become the roots of one
`TermGraph`.

>>> parse_problem("p, q in 2..5; p * q == 15").variables
('p[0]', 'p[1]', 'q[0]', 'q[1]')
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from groverkit.formats.language import conditions
from groverkit.formats.language.bindings import Bindings, bound_names
from groverkit.formats.language.problem_words import CLOSING, OPENING, normalised, statements
from groverkit.formats.language.term_reader import TermReader
from groverkit.formats.language.tokens import Word, fault
from groverkit.logic import Problem, Term
from groverkit.logic.integers import IntegerField, laid_out
from groverkit.logic.problem import Objective, StoredObjective
from groverkit.logic.term_graph import TermGraph
from groverkit.logic.term_walks import graph_of
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

# The words that start an objective, and whether each asks for the greatest value.
_GOALS = {"minimise": False, "minimize": False, "maximise": True, "maximize": True}


def parse_problem(text: str, integers: Sequence[IntegerField] = ()) -> Problem:
    """Return the problem that a text states. It may use `integers` without declaring them."""
    return Problem.of(*_parsed(text, integers, as_conditions=True))


def declares_integers(text: str) -> bool:
    """Say whether a text has a declaration such as `x in 0..7`."""
    return any(".." in line.partition("#")[0] for line in text.splitlines())


def parse_terms(text: str) -> TermGraph:
    """Return the graph of a text such as `x in 0..255; x + 1`, which has terms to compute."""
    graph, goal = _parsed(text, (), as_conditions=False)
    if goal or not graph.roots:
        raise GroverkitError(f"Expected text such as 'x in 0..255; x + 1', not {shown(text)}.")
    return graph


def parse_term(text: str, integers: Sequence[IntegerField]) -> Term:
    """Return the term in a text such as `3*p + q`, whose unknowns are `integers`.

    Bindings may come before it.
    """
    reader = _reader(text, integers)
    *before, last = list(statements(reader.text)) or [[]]
    if not last or bound_names(last) or not all(map(bound_names, before)):
        raise GroverkitError(f"Expected one term such as '3*p + q', not {shown(text)}.")
    bindings = Bindings(reader)
    for words in before:
        bindings.bind(words)
    return reader.term(last, last[0])


def _parsed(
    text: str, given: Sequence[IntegerField], as_conditions: bool
) -> tuple[TermGraph, StoredObjective | None]:
    """Return a graph with a root for each plain statement, and the objective if there is one.

    `given` are integers that need no declaration. With `as_conditions` a root is the statement's
    truth, and without it the statement's value as a number.
    """
    reader = _reader(text, given)
    lines = list(statements(reader.text))
    # Statements are known by their index k in `lines`.
    declarations = [k for k, words in enumerate(lines) if any(w.text == ".." for w in words)]
    # An integer may be used above its declaration, unless its range has to wait for a name.
    bound = {word.text for words in lines for word in bound_names(words)}
    ready = (k for k in declarations if not _has_name(lines[k], bound))
    declared = {k: _declare(reader, lines[k], given) for k in ready}
    waiting, bindings = set(declarations) - declared.keys(), Bindings(reader)
    roots: list[Term] = []
    objective: Objective | None = None
    for k, words in enumerate(lines):
        head = words[0]
        if k in waiting:
            declared[k] = _declare(reader, words, given)
        elif k in declared:
            continue
        elif bound_names(words):
            bindings.bind(words)
            continue
        elif head.text.lower() in _GOALS and head.text not in reader.known:
            if objective:
                raise fault(reader.text, head.start, "this is a second objective. Keep one.")
            objective = Objective(reader.term(words[1:], head), _GOALS[head.text.lower()])
        else:
            roots.append(reader.condition(words) if as_conditions else reader.term(words, head))
        bindings.followed()
    bindings.refuse_unused()
    integers = [*given, *(integer for k in declarations for integer in declared[k])]
    fields = laid_out((integer.name, integer.low, integer.high) for integer in integers)
    return graph_of(roots, fields), objective and StoredObjective.of(objective, fields)


def _reader(text: str, integers: Iterable[IntegerField]) -> TermReader:
    """Return a reader of a text's terms that already knows some integers by name."""
    known = {name: Term("integer", [], [low, high], name=name) for name, low, high, _ in integers}
    return TermReader(normalised(text), known)


def _has_name(declaration: list[Word], names: set[str]) -> bool:
    """Say whether the range in a declaration, after its `in`, uses any of `names`."""
    spelt = [word.text for word in declaration]
    ends = spelt[spelt.index("in") :] if "in" in spelt else []
    return any(word in names or word.partition("[")[0] in names for word in ends)


def _declare(
    reader: TermReader, words: list[Word], given: Sequence[IntegerField]
) -> list[IntegerField]:
    """Read `a, b in low..high`, make the names known to the reader, and return the integers.

    A name may be declared only once, unless it is among the `given` integers.
    """
    spelt = [word.text for word in words]
    dots = spelt.index("..")
    split = spelt.index("in") if "in" in spelt[:dots] else 0  # the names stand left of this
    names, separators = words[:split:2], spelt[1:split:2]
    open_brackets = sum((word in OPENING) - (word in CLOSING) for word in spelt[:dots])
    listed = split % 2 and {*separators} <= {","} and all(w.kind == "NAME" for w in names)
    if open_brackets or not listed:
        cause = "declare integers as in 'p, q in 2..17', on a line of its own with no brackets."
        raise fault(reader.text, words[0].start, f"{cause} For a condition, write 2 <= p <= 17.")
    low = reader.term(words[split + 1 : dots], words[split])
    high = reader.term(words[dots + 1 :], words[dots])
    for word in names:
        table = word.text.partition("[")[0]
        names_a_table = table in reader.known and not isinstance(reader.known[table], Term)
        taken = word.text in reader.known or names_a_table
        if taken and all(word.text != integer.name for integer in given):
            cause = f"{shown(word.text)} is declared twice. Keep one, and narrow it with <=."
            raise fault(reader.text, word.start, cause)
        with reader.at(word):
            reader.known[word.text] = conditions.declared(word.text, low, high)
    # A constant term's value is its `low`. The first qubit is 0 until `laid_out` sets it.
    return [IntegerField(word.text, low.low, high.low, 0) for word in names]
