"""From an AND of conditions to a reversible program, within a cap on ancillas.

`method.py` calls `planned` with a literal of the task's formula, which is read as an AND. A
clause's *failure* is the product that is true where the clause is false, and a *pair* is an AND of
two literals that is kept on a wire for several clauses to read.

The conditions are sorted into four kinds. Single literals go straight into the sign flip. Known
families of clauses become XORs (`patterns.py`) or counters (`limits.py`). The other clauses are put
in groups that share a wire, and `ladder.py` offers several such groupings, called *rungs*, on fewer
and fewer ancillas. Whatever is no clause is left to `subformulas.py`.

Each of the last three kinds gives *checks*: steps that flip a wire where a condition fails.
`conjunction.py` joins the checks. Programs are built for several rungs and `_Style`s, and the
cheapest that fits is returned.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, islice
from typing import NamedTuple

from groverkit.gates.gate_list import cost
from groverkit.logic.conjuncts import formula_conjuncts
from groverkit.logic.formula import Formula
from groverkit.synthesis.formulas import selectors
from groverkit.synthesis.formulas.clauses.conjunction import (
    CHEAP_ARITY,
    WIDE_ARITY,
    Check,
    conjoined,
    wires_needed,
)
from groverkit.synthesis.formulas.clauses.ladder import Rung, ladder
from groverkit.synthesis.formulas.clauses.limits import Limit, limits
from groverkit.synthesis.formulas.clauses.patterns import recognise
from groverkit.synthesis.formulas.clauses.subformulas import Kept, Recomputed, Unaffordable
from groverkit.synthesis.formulas.lowering import lowered
from groverkit.synthesis.formulas.program import Product, Program, Step, flip, simplified
from groverkit.synthesis.formulas.selected_products import Term
from groverkit.synthesis.task import Task

_BUNDLED_UP_TO = 6  # the most products that `selectors.py` is given at once
_CLOSE = 4  # gates: a rung this near to the best may win once neighbouring gates have cancelled
_MANY_CLAUSES = 6  # a CNF within a formula gets a plan of its own from this many clauses on
_SMALL = 200  # every style is tried for a formula whose nodes have up to this many operands in all
_LONG_PRODUCT = 5  # a longer product is first shortened on ancillas, in a style that keeps values
_UNLIMITED = 1 << 30  # as a number of wires


class _Style(NamedTuple):
    """A trade between gates and ancillas.

    With `keep`, each subformula is computed once and stays on a wire. Without it, subformulas are
    recomputed. `arity` is the most operands of each AND that joins the checks.
    """

    keep: bool
    arity: int


# The first takes the fewest gates, and the others save ancillas.
_STYLES = (
    _Style(True, CHEAP_ARITY),
    _Style(False, CHEAP_ARITY),
    _Style(False, WIDE_ARITY),
    _Style(True, WIDE_ARITY),
)


class _Conditions(NamedTuple):
    """The conditions of an AND, sorted by kind. All of them must hold.

    `direct` has literals of variables, and `others` has literals of subformulas that are not
    clauses: each must be true. Each of `sums` is an XOR of products that must be 0, and each of
    `limits` bounds a count. Where one of `others` is the negation of a CNF of many clauses, `inner`
    maps it to a program for that CNF, which is true where the condition fails.
    """

    formula: Formula
    direct: Product
    others: list[int]
    sums: list[list[Product]]
    limits: list[Limit]
    inner: dict[int, Program]


def planned(task: Task, root: int) -> Program:
    """Return the cheapest program for a literal of the task's formula that fits its ancillas.

    If none fits, return the one that needs fewest.
    """

    def price(program: Program) -> tuple[int, int]:
        controls = range(len(task.names), task.clean_wires.start)
        return cost(lowered(program, controls, task.clean_wires)), program.wires

    options = list(_options(task, root))
    fitting = [program for program in options if program.wires <= task.clean_wires.stop]
    if len(fitting) == 1:
        return fitting[0]
    return min(fitting, key=price) if fitting else min(options, key=lambda program: program.wires)


def _options(task: Task, root: int) -> Iterator[Program]:
    """Yield programs for the literal `root` of the task's formula, in various rungs and styles.

    Once a program fits the task's ancillas, a large formula skips the remaining choices that would
    only save ancillas.
    """
    formula, first = task.formula, task.clean_wires.start
    assert formula is not None
    failures, others = [], []
    for lit in formula_conjuncts(formula, root):
        factors = formula_conjuncts(formula, -lit)
        if any(abs(factor) > formula.num_vars for factor in factors):
            others.append(lit)
        elif (failure := simplified(factors)) is not None:
            failures.append(failure)
    direct = simplified(-failure[0] for failure in failures if len(failure) == 1)
    if direct is None or () in failures:
        yield Program((), (), first)  # the conditions plainly cannot hold, so no sign is flipped
        return
    sums, settled, rest = recognise(failures)
    rest = [failure for failure in rest if len(failure) > 1]
    small = sum(len(node.operands) for node in formula.nodes) <= _SMALL
    counters, uncounted = limits(rest)
    inner = {lit: planned(task, -lit) for lit in others if _is_cnf(formula, -lit)}
    # Counters save gates but take ancillas. If nothing fits with them, their clauses stay clauses.
    attempts = [(counters, uncounted), ([], rest)] if counters else [(counters, uncounted)]
    fits = False
    for own_limits, clauses in attempts:
        conditions = _Conditions(formula, direct, others, sums, own_limits, inner)
        rungs = ladder(tuple(clauses), tuple(settled), first, task.work, task.seed)
        within = [rung for rung in rungs if _least_wires(conditions, rung) <= task.clean]
        least = min((rung.cost for rung in within), default=0)
        close = [rung for rung in within if rung.cost <= least + _CLOSE]
        # The cheapest rungs get the first style. The last rung, which has no pairs, gets all
        # styles.
        choices = [(rung, _STYLES[0]) for rung in close if rung is not rungs[-1]]
        for k, choice in enumerate([*choices, *((rungs[-1], style) for style in _STYLES)]):
            if fits and not small and k >= len(close):
                return
            with suppress(Unaffordable):
                program = _program(conditions, first, *choice)
                fits |= program.wires <= task.clean_wires.stop
                yield program
        if fits:
            return


def _is_cnf(formula: Formula, root: int) -> bool:
    """Say whether a literal is an AND of many clauses, as each side of an OR of puzzles is."""
    clauses = [formula_conjuncts(formula, -lit) for lit in formula_conjuncts(formula, root)]
    plain = all(abs(lit) <= formula.num_vars for clause in clauses for lit in clause)
    return plain and sum(len(clause) > 1 for clause in clauses) >= _MANY_CLAUSES


def _least_wires(conditions: _Conditions, rung: Rung) -> int:
    """Return the ancillas that a rung's pairs, the counters and the joining ANDs need at least."""
    _, _, others, sums, own, _ = conditions
    checks = len(others) + len(sums) + len(own) + len(rung.groups)
    return rung.pairs + sum(limit.wires for limit in own) + wires_needed(checks, CHEAP_ARITY)


def _program(conditions: _Conditions, first: int, rung: Rung, style: _Style) -> Program:
    """Return the program for one grouping of the clauses. Its ancillas start at wire `first`."""
    keep, arity = style
    groups = [*(tuple(map(Term, own)) for own in conditions.sums), *rung.groups]
    fresh = count(first)
    kept = Kept(conditions.formula, fresh)
    wire_of: dict[int, int] = {}
    for a, b, name in sorted({pair for group in groups for term in group for pair in term.pairs}):
        wire_of[name] = next(fresh)
        kept.steps.append(flip(wire_of[name], (a, b)))

    def wired(term: Term) -> Term:
        """Return a term whose pairs refer to their real wires, in place of provisional numbers."""
        is_long = len(term.product) > _LONG_PRODUCT
        product = kept.shortened(term.product) if keep and is_long else term.product
        return Term(product, tuple((a, b, wire_of[name] + 1) for a, b, name in term.pairs))

    checks: list[Check] = [partial(_sum, tuple(map(wired, group))) for group in groups]
    for limit in conditions.limits:
        for steps, excess in limit.stages(list(islice(fresh, limit.wires))):
            checks.append(partial(_sum_after, steps, tuple(map(Term, excess))))
    if keep:
        for lit in conditions.others:
            inner = conditions.inner.get(lit)
            failure = kept.adopted(inner, first) if inner else kept.products(-lit)
            checks.append(partial(_sum, tuple(map(Term, failure))))
    else:
        recomputed = Recomputed(conditions.formula)
        checks += [partial(recomputed.steps, -lit) for lit in conditions.others]
    low = next(fresh)
    wires = range(low, low + wires_needed(len(checks), arity))
    steps, guards = conjoined(checks, wires, range(wires.stop, _UNLIMITED), arity)
    used = max((step.target + 1 for step in (*kept.steps, *steps)), default=first)
    return Program((*kept.steps, *steps), (guards + conditions.direct,), max(used, wires.stop))


def _sum(terms: tuple[Term, ...], target: int, scratch: Sequence[int]) -> list[Step]:
    """XOR the terms onto `target`. With `terms` bound, this is a `Check` that needs no scratch."""
    parts = (terms[k : k + _BUNDLED_UP_TO] for k in range(0, len(terms), _BUNDLED_UP_TO))
    return [step for part in parts for step in selectors.steps(part, target)]


def _sum_after(
    steps: list[Step], terms: tuple[Term, ...], target: int, scratch: Sequence[int]
) -> list[Step]:
    """The same as `_sum`, after some `steps`. It is the check for one stage of a counter."""
    return steps + _sum(terms, target, scratch)
