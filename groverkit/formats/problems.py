"""The calls that state a problem over integers.

`integer` makes an unknown, Python's operators make conditions of it, and `problem` joins conditions
into one Boolean function of the integers' bits. `problem` sorts its arguments into text, finished
functions and terms. It parses the text, gives every integer its qubits (`laid_out`), and copies all
conditions into one `TermGraph`, whose roots must all hold.

>>> x = integer("x", 0, 7)
>>> problem(x * x == 9).solutions()
[3]
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from groverkit.formats.language import conditions as checked
from groverkit.formats.language.problem_text import declares_integers, parse_problem
from groverkit.formats.names import natural_order
from groverkit.formats.programs import is_program, program_problem
from groverkit.logic import BooleanFunction, Lookup, Problem, Term
from groverkit.logic.arithmetic_forms import included, joint_integers
from groverkit.logic.integers import IntegerField, laid_out
from groverkit.logic.term import as_term
from groverkit.logic.term_builder import TermBuilder
from groverkit.logic.term_functions import truth
from groverkit.logic.term_misuse import warn_of_plain_truth
from groverkit.logic.term_walks import graph_of, integers_in
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError


def integer(name: str, low: int, high: int) -> Term:
    """Return an unknown integer from `low` to `high`, both included, for `problem`.

    Python's operators make terms and conditions of it. Join conditions with `&`, `|` and `~`.
    """
    if not isinstance(name, str) or not name.strip():
        raise GroverkitError(f"An integer needs a name such as 'p', not {shown(name)}.")
    if isinstance(low, float | np.floating) or isinstance(high, float | np.floating):
        raise GroverkitError(
            f"The range of {shown(name)} has a float as an end. Give whole numbers, as int. For "
            "steps of 0.25, declare the number of steps and multiply it by 0.25."
        )
    return checked.declared(name, as_term(low), as_term(high))


def all_different(*terms: Any) -> Term:
    """Return the condition that no two terms are equal. Lists and arrays are unpacked."""
    return checked.all_different([as_term(term) for term in _unpacked(terms)])


def lookup(values: Any) -> Lookup:
    """Return a table that terms can index, as in `S[x]`, `D[a, b]` or `D[a][b]`.

    `values` is a list, nested lists or an array, of numbers or of terms.
    """
    return Lookup(values)


def problem(*conditions: Any, integers: Iterable[Term | IntegerField] = ()) -> Problem:
    """Return the Boolean function that is true where all conditions hold.

    Args:
        conditions: Conditions on terms of `integer`, other functions, a `QuadraticProgram`, or
            lists or arrays of these. Or text, with declarations such as `p, q in 2..17` and a
            condition on each line. A text that declares none uses the integers of the others.
        integers: Integers that take the first qubits, in this order, even if no condition has
            them. Those of a text or a function follow, and then the others in natural order.
    """
    parts = [program_problem(part) if is_program(part) else part for part in _unpacked(conditions)]
    leading = [_range(item) for item in _unpacked([integers])]
    texts = [part for part in parts if isinstance(part, str)]
    functions = [part for part in parts if isinstance(part, BooleanFunction)]
    terms = [truth(as_term(p)) for p in parts if not isinstance(p, str | BooleanFunction)]
    found = {field.name: field for field in integers_in(terms)}
    of_terms = [found[name] for name in natural_order(found)]
    if texts:
        text = "\n".join(texts)
        borrowed = [] if declares_integers(text) else [*joint_integers(*functions), *of_terms]
        functions.insert(0, parse_problem(text, laid_out([*leading, *map(_range, borrowed)])))
    others = [*joint_integers(*functions), *of_terms]
    builder = TermBuilder(laid_out([*leading, *map(_range, others)]))
    roots = [root for function in functions for root in included(builder, function)]
    roots += builder.include(graph_of(terms, builder.integers))
    goals = [f.goal for f in functions if isinstance(f, Problem) and f.goal]  # their objectives
    result = Problem.of(builder.build(roots), goals[0] if goals else None)
    # A plain True or False may come from a test such as `a in {1, 3}`, which ignores unknowns.
    if plain := [part for part in parts if isinstance(part, bool | np.bool_)]:
        warn_of_plain_truth(plain[0])
    return result


def _range(item: object) -> tuple[str, int, int]:
    """Return the name and the two ends of an integer."""
    if isinstance(item, IntegerField) or (isinstance(item, Term) and item.name):
        return item.name, item.low, item.high
    raise GroverkitError(f"integers must list results of gk.integer, not {shown(item)}.")


def _unpacked(items: Iterable[object]) -> Iterator[object]:
    """Yield the items, with nested lists and arrays flattened."""
    for item in items:
        if isinstance(item, np.ndarray):
            yield from item.flat
        elif isinstance(item, Iterable) and not isinstance(
            item, str | bytes | Mapping | IntegerField
        ):
            yield from _unpacked(item)
        else:
            yield item
