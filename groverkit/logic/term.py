"""Integers whose values are unknown, and what Python's operators make of them.

A `Term` computes nothing. Each operator returns a new term that records the operation and bounds on
its value, by a rule in `term_rules.py` or `term_division.py`. A comparison gives a condition:

>>> import groverkit as gk
>>> x = gk.integer("x", 0, 7)
>>> 2 * x + 1, x < 3
(<Term in 1..15>, <Condition>)

The operation is stored in the base class `TermNode`, as an operator, its operands and some constant
`numbers`. A *rule* is a function that makes such a node from others. This file only wires Python's
operators to the rules: it turns numbers into constant terms, applies the rule, and wraps the node
that comes back as a `Term` (`as_term`). `gk.problem` later collects the conditions into a
`TermGraph`, and `terms_of` leads back from a graph to terms.
"""

from __future__ import annotations

import operator as python_operators
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Number
from typing import Any, NoReturn

import numpy as np

from groverkit.logic import term_division as division
from groverkit.logic import term_rules as rules
from groverkit.logic.decimals import exact, in_units
from groverkit.logic.term_graph import Bitwise, TermGraph
from groverkit.logic.term_misuse import LOOKUP_REMEDY, GuardedNode, check_joined
from groverkit.logic.term_node import TermNode
from groverkit.logic.term_walks import graph_of, integers_in
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

_Rule = Callable[[TermNode, TermNode], TermNode]
_Binary = Callable[["Term", Any], Any]


def _both_ways(rule: _Rule) -> tuple[_Binary, _Binary]:
    """Return the methods for `term + other` and `other + term`, or the like for another rule.

    If one side is a NumPy array, the rule is applied to each entry, which gives an array of terms.
    """

    def apply(a: Any, b: Any) -> Any:
        if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
            return np.frompyfunc(apply, 2, 1)(_boxed(a), _boxed(b))
        if all(isinstance(side, Term | Number | np.bool_) for side in (a, b)):
            return as_term(rule(as_term(a), as_term(b)))
        return NotImplemented

    return apply, lambda a, b: apply(b, a)


def _boxed(side: object) -> Any:
    """Return an operand as an array of objects, which has no axes if the operand is no array.

    NumPy's own conversion would widen a 32-bit float, so that 0.1 became 0.10000000149.
    """
    if isinstance(side, np.ndarray):
        return np.fromiter(side.flat, object, side.size).reshape(side.shape)
    box = np.empty((), object)
    box[()] = side
    return box


def _true_division(a: TermNode, b: TermNode) -> NoReturn:
    raise GroverkitError(
        "/ gives a float. Divide with //, multiply by a decimal such as 0.5, or multiply both "
        "sides by the divisor."
    )


def _shift(rule: _Rule) -> tuple[_Binary, _Binary]:
    """Return the methods for `<<` or `>>`: `rule` multiplies or divides by a power of 2."""

    def shifted(a: TermNode, b: TermNode) -> TermNode:
        a.require_computable()
        return rule(a, rules.constant(1 << rules.bit_count(b, "A shift")))

    return _both_ways(shifted)


def _bitwise(operator: Bitwise) -> tuple[_Binary, _Binary]:
    """Return the methods for `&`, `|` or `^`. They warn if the other side is a bool by mistake."""

    def joined(a: TermNode, b: TermNode) -> TermNode:
        return TermNode(operator, [a, b], logical=a.logical and b.logical)

    def checked(method: _Binary) -> _Binary:
        def apply(term: Term, other: Any) -> Any:
            check_joined(other, sys._getframe(1))
            return method(term, other)

        return apply

    forward, reflected = _both_ways(joined)
    return checked(forward), checked(reflected)


def _comparison(rule: _Rule) -> _Binary:
    """Return the method for a comparison. It raises unless it gets a number, term or array.

    Returning `NotImplemented` would let Python answer `x == "a"` with a plain False.
    """
    method = _both_ways(rule)[0]
    return lambda a, b: method(a, b if isinstance(b, np.ndarray) else as_term(b))


class Term(GuardedNode):
    """An integer from `gk.integer`, or a value or condition that is computed from some.

    `low` and `high` bound its value, though it need not reach them. `logical` says that it is a
    condition, whose value is 0 or 1.
    """

    __slots__ = ()
    __array_priority__ = 100  # so that NumPy leaves `array <= term` to the term

    __add__, __radd__ = _both_ways(rules.added)
    __sub__, __rsub__ = _both_ways(lambda a, b: rules.added(a, b, -1))
    __mul__, __rmul__ = _both_ways(rules.product)
    _raised, __rpow__ = _both_ways(division.power)
    __floordiv__, __rfloordiv__ = _both_ways(division.quotient)
    __truediv__, __rtruediv__ = _both_ways(_true_division)
    __mod__, __rmod__ = _both_ways(division.remainder)
    __lshift__, __rlshift__ = _shift(rules.product)
    __rshift__, __rrshift__ = _shift(division.quotient)
    __and__, __rand__ = _bitwise("and")
    __or__, __ror__ = _bitwise("or")
    __xor__, __rxor__ = _bitwise("xor")
    __eq__ = _comparison(rules.equal)
    __ne__ = _comparison(lambda a, b: rules.inverse(rules.equal(a, b)))
    __lt__ = _comparison(rules.less)
    __gt__ = _comparison(lambda a, b: rules.less(b, a))
    __le__ = _comparison(lambda a, b: rules.inverse(rules.less(b, a)))
    __ge__ = _comparison(lambda a, b: rules.inverse(rules.less(a, b)))
    __hash__ = GuardedNode.__hash__

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        if modulus is None:
            return self._raised(exponent)
        return as_term(division.modular_power(self, as_term(exponent), as_term(modulus)))

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    def __pos__(self) -> Term:
        return as_term(rules.times(self, 1))

    def __neg__(self) -> Term:
        return as_term(rules.times(self, -1))

    def __abs__(self) -> Term:
        return as_term(rules.absolute(self))

    def __invert__(self) -> Term:
        """Return the opposite of a condition, or -1 - x for a number."""
        return as_term(rules.inverse(self))

    def __repr__(self) -> str:
        whole, denominator = rules.ratio(self)
        low, high = (shown(in_units(end, denominator)) for end in (whole.low, whole.high))
        kind = f"Integer {self.name}" if self.name else "Term"
        text = "<Condition>" if self.logical else f"<{kind} in {low}..{high}>"
        # A term that was tried as a dictionary key is shown in the KeyError, so add the remedy.
        return f"{text} {LOOKUP_REMEDY}" if getattr(self, "missing_key", False) else text

    def isin(self, values: Iterable[Any]) -> Term:
        """Return the condition that this equals one of some numbers or terms."""
        if isinstance(values, range) and self.operator != "decimal":
            # A range needs only two comparisons and a remainder, however long it is.
            rising = values if values.step > 0 else values[::-1]
            inside = as_term(rules.between(self, range(rising.start, rising.stop)))
            return as_term(inside & ((self - rising.start) % rising.step == 0))
        if isinstance(values, str | bytes | Term) or not isinstance(values, Iterable):
            raise GroverkitError(f"isin takes a list such as [1, 3, 5], not {shown(values)}.")
        listed = values.flat if isinstance(values, np.ndarray) else values
        return as_term(rules.member(self, [as_term(value) for value in listed]))

    def value(self, assignment: Mapping[str, int]) -> int | float:
        """Return the value, given that of each integer by name. With decimals, it is a float."""
        whole, denominator = rules.ratio(self)
        graph = graph_of([whole], integers_in([whole]))
        if missing := [field.name for field in graph.integers if field.name not in assignment]:
            raise GroverkitError(f"The assignment has no value for {shown(missing[0])}. Add one.")
        values = [python_operators.index(assignment[field.name]) for field in graph.integers]
        for (name, low, high, _), value in zip(graph.integers, values):
            if not low <= value <= high:
                raise GroverkitError(f"{name} is in {low}..{high}, so it cannot be {value}.")
        return in_units(graph.evaluate(values)[0], denominator)


def as_term(value: object) -> Term:
    """Return a `Term` for a number, a truth value, a bare `TermNode` or a term.

    A constant is stored as a "sum" without operands, whose one number is its value.
    """
    if isinstance(value, Term):
        return value
    if isinstance(value, bool | np.bool_):
        return Term("sum", [], [int(value)], logical=True)
    if isinstance(value, Number):
        value = rules.constant(exact(value))
    if not isinstance(value, TermNode):
        raise GroverkitError(f"Expected a whole number, a decimal or a term, not {shown(value)}.")
    term = object.__new__(Term)  # the same node, with Python's operators
    for slot in TermNode.__slots__:
        setattr(term, slot, getattr(value, slot))
    return term


def conjunction(conditions: Sequence[Term]) -> Term:
    """Return the condition that all of some conditions hold."""
    return Term("and", conditions or [as_term(True)], logical=True)


def terms_of(graph: TermGraph) -> list[Term]:
    """Return the roots of a graph as terms."""
    terms: list[Term] = []
    for operator, operands, numbers, low, high in graph.nodes:
        if operator == "integer":
            terms.append(Term(operator, [], [low, high], name=graph.integers[numbers[0]].name))
        else:
            network = graph.networks[numbers[0]] if operator == "call" else None
            terms.append(Term(operator, [terms[i] for i in operands], numbers, network=network))
    return [terms[root] for root in graph.roots]
