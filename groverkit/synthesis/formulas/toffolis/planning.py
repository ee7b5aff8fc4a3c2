"""The ways of writing a function in ANDs and XORs that are worth trying, for few Toffolis.

In goes a function, and out comes a list of *recipes*. A recipe holds the choices for one such way.
`method.py` follows each with `network_of`, and compares their Toffolis. Following a recipe checks
its choices (see `recipes.py`), so a mistake in this file cannot give a wrong oracle.

| What is known | Recipes | Made by |
|---|---|---|
| Integer terms | Adders for each sum and a gadget for each table | `from_formula` |
| A formula | The formula as written, and as rewritten by `cuts.py` | `from_formula` |
| A truth table | A gadget; a count of the ones, if that decides; a factored ESOP | `_by_table` |
| A few solutions | A test of a few *key* variables, from which the others follow | `_by_states` |
| A list of solutions | The OR of them all, with common factors taken out | `_by_minterms` |

A *gadget* is a small network of ANDs and XORs with given truth tables. It is built in an `Algebra`,
which records each AND, and whose `Bit`s are XORs of inputs and ANDs: `^` is XOR and `^ ONE` is NOT.

For the solutions 000 and 111, one variable is the key and the other two must equal it. Those are
two XORs, so the whole function is one AND.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from groverkit.logic import BooleanFunction, Marked
from groverkit.logic.arithmetic_forms import arithmetic_of
from groverkit.logic.bits import transposed
from groverkit.logic.blasting import additions
from groverkit.logic.linear import Span
from groverkit.synthesis.algebra.tables import members, on_support
from groverkit.synthesis.formulas.arithmetic.statement import Definition
from groverkit.synthesis.formulas.arithmetic.translation import Style, translated
from groverkit.synthesis.formulas.toffolis import adders, cubes, cuts, statements, tables
from groverkit.synthesis.formulas.toffolis.network import Network, sign_terms
from groverkit.synthesis.formulas.toffolis.recipes import (
    ByFormula,
    ByStates,
    ByTable,
    Recipe,
    key_function,
)
from groverkit.synthesis.tables.esop.method import from_table
from groverkit.verification.measured import sums
from groverkit.verification.measured.algebra import ONE, Algebra, Bit, xor_of
from groverkit.verification.measured.formulas import factored
from groverkit.verification.measured.gadgets import Gadget
from groverkit.verification.verdict import Kind

MAX_DENSE_VARS = 18  # for a gadget of the whole table, which takes a CZ for every other row
MAX_TABLE_VARS = 22  # for evaluating a formula on every input
MAX_STATES = 4096  # solutions, for the recipes that go through them one by one
_LESSER_SHARE = 8  # the work is divided by this for ordering minterms, or the cubes of an ESOP
_SMALL_ARITHMETIC = 200  # additions, up to which the textbook formula is tried as well
_ESOP_WORK = 1 << 32  # the most cubes times variables times rows of an ESOP that is tried


class Options(NamedTuple):
    """The settings that a recipe may depend on.

    `kind` is "phase" or "boolean". `work` scales the random searches, and `seed` fixes them.
    `verbatim` asks to compute a formula forwards, as written.
    """

    kind: Kind
    work: float
    seed: int
    verbatim: bool = False


def network_of(recipe: Recipe, function: BooleanFunction, kind: Kind) -> Network:
    """Follow a recipe for a function, and return the network for an oracle of that `kind`."""
    algebra = Algebra(function.num_vars)
    sign = recipe.sign(algebra, function, algebra.inputs)
    return Network.of(algebra, sign_terms(algebra, sign, kind))


@lru_cache(maxsize=2)  # for a trade-off, which asks again under each cap
def from_formula(function: BooleanFunction, options: Options) -> list[Recipe]:
    """Return recipes that follow the function's terms or formula, and do not evaluate it.

    A problem over integers is first written as a *statement*: a list of definitions (sums, tables,
    netlists and ANDs), for each of which `_choice` plans the gates. If it is small, its formula of
    single bits is tried as well.
    """
    recipes: list[Recipe] = []
    if graph := arithmetic_of(function):
        for verbatim in (options.verbatim, True):
            statement = translated(graph, Style(whole=True, verbatim=verbatim))
            needed = statement.cone(statement.required, ())
            chosen = [d for d in needed if d.kind != "all"]  # a plain AND leaves no choice
            choices = {definition.first: _choice(definition, options) for definition in chosen}
            recipes.append(statements.ByStatement(statement, choices))
            # Several equations (kind "zero") that share a sum may be cheaper with that sum added up
            # once, so for them the verbatim statement is tried too.
            if verbatim or sum(definition.kind == "zero" for definition in chosen) < 2:
                break
        if graph.networks or additions(graph) > _SMALL_ARITHMETIC:
            return recipes
    formula = function.formula
    if not options.verbatim:
        recipes.append(
            ByFormula(cuts.rewrites(formula, [formula.root], options.work, options.seed))
        )
    return [*recipes, ByFormula({})]


def _choice(definition: Definition, options: Options) -> statements.Choice:
    """Return how to compute one definition of a statement: a table, a netlist or a sum."""
    _, work, seed, _ = options
    if definition.kind == "table":
        return tables.cheapest(
            statements.table_of(definition), len(definition.operands), work, seed
        )
    if definition.kind == "call":
        return cuts.rewrites(*statements.netlist_of(definition), work, seed)
    # A sum. If it has products, plan it both with them and with them rewritten as XORs.
    ways = []  # pairs of a count of ANDs and a choice
    for through_xors in {False, any(len(bits) > 1 for bits, _ in definition.terms)}:
        _, terms = statements.summands(definition, through_xors)
        weights = tuple(weight for bits, weight in terms.items() if bits)
        equation = definition.kind == "zero"
        plan = adders.planned(weights, terms.get((), 0), definition.width, equation, work, seed)
        products = sum(len(bits) > 1 for bits in terms)
        ways.append((plan.ands + products, statements.Adders(through_xors, plan.columns)))
    return min(ways, key=lambda way: way[0])[1]


@lru_cache(maxsize=2)
def from_values(function: BooleanFunction, options: Options) -> list[Recipe]:
    """Return recipes from a function's table or its list of solutions."""
    listed = isinstance(function, Marked)
    count = function.count()
    recipes: list[Recipe] = []
    if 0 < count <= MAX_STATES:
        recipes += _by_states(function, options)
    if not listed or function.num_vars <= MAX_DENSE_VARS:
        recipes += _by_table(function, options)
    if listed and count <= MAX_STATES:
        recipes.append(_by_minterms(function, options))
    return recipes


def _by_minterms(function: BooleanFunction, options: Options) -> Recipe:
    """Return the recipe that tests for each solution, with common factors taken out."""
    formula = function.formula
    return ByFormula(
        cuts.rewrites(formula, [formula.root], options.work / _LESSER_SHARE, options.seed)
    )


def _by_table(function: BooleanFunction, options: Options) -> Iterator[Recipe]:
    """Yield the recipes that start from the truth table, on the variables that matter."""
    kind, work, seed, _ = options
    table, used = on_support(function.table(), function.num_vars)
    n = len(used)
    if n <= MAX_DENSE_VARS:
        yield ByTable(tables.cheapest((table,), n, work, seed, kind == "phase"))
    if n > 2 and (values := _by_weight(table, n)):
        yield ByTable(_by_counting(values, options))
    if n and (esop := from_table(table, n)) and len(esop) * n << n <= _ESOP_WORK:
        algebra = Algebra(n)
        ordered = cubes.ordered([cube.literals for cube in esop], True, work / _LESSER_SHARE, seed)
        bit = factored(algebra, ordered, lambda k: algebra.inputs[abs(k) - 1] ^ (k < 0), xor_of)
        yield ByTable(Gadget.of(algebra, [bit]))


def _by_weight(table: int, n: int) -> list[bool] | None:
    """Return the value for each number of inputs that are 1, if that number decides it."""
    counts = np.bincount(np.bitwise_count(members(table, n)), minlength=n + 1)
    symmetric = all(count in (0, math.comb(n, k)) for k, count in enumerate(counts))
    return [bool(count) for count in counts] if symmetric else None


def _by_counting(values: Sequence[bool], options: Options) -> Gadget:
    """Return the gadget of a function that is `values[k]` where k of its inputs are 1."""
    algebra = Algebra(len(values) - 1)
    width = len(algebra.inputs).bit_length()
    # Adders count the inputs that are 1, and a table of that count gives the result.
    weights = (1,) * len(algebra.inputs)
    plan = adders.planned(weights, constant=0, width=width, equation=False, work=0, seed=0)
    count = sums.digits(algebra, 0, [((bit,), 1) for bit in algebra.inputs], plan.columns)
    table = sum(value << k for k, value in enumerate(values))
    last = tables.cheapest((table,), width, options.work, options.seed, options.kind == "phase")
    return Gadget.of(algebra, last.applied(algebra, count))


def _by_states(function: BooleanFunction, options: Options) -> Iterator[Recipe]:
    """Yield recipes that test a few key variables, and compare the others with what those imply.

    Two sets of keys are tried. The first is large enough that every other variable is an XOR of
    keys on all solutions, which takes no AND. The second is just large enough to tell the solutions
    apart.
    """
    states = function.solutions(MAX_STATES)
    # `columns[v]` is the mask of the solutions in which variable v is 1. `Span.add` returns 0 for a
    # column that is no XOR of earlier ones.
    columns, everywhere = transposed(states, function.num_vars), (1 << len(states)) - 1
    span = Span([everywhere])
    independent = [v for v, column in enumerate(columns) if not span.add(column)] or [0]
    for keys in dict.fromkeys([tuple(independent), _telling_apart(states, independent)]):
        if len(keys) < function.num_vars:
            inner = key_function(states, keys)  # true where the keys are those of some solution
            # Its whole table is worth trying only if the solutions are not too sparse in it.
            small = len(keys) <= MAX_DENSE_VARS and 1 << len(keys) <= 4 * len(states) ** 2
            recipes = [*(_by_table(inner, options) if small else ()), _by_minterms(inner, options)]
            best = min(
                recipes, key=lambda recipe: network_of(recipe, inner, "boolean").toffolis("boolean")
            )
            yield ByStates(keys, _interpolated(columns, keys, everywhere), best)


def _telling_apart(states: Sequence[int], variables: Sequence[int]) -> tuple[int, ...]:
    """Return a few of the `variables`, such that no two states agree on all of those few.

    They are picked greedily: each time the one with which the most states can be told apart.
    """
    mask, classes = 0, 1
    while classes < len(states):
        counts = {v: len({state & (mask | 1 << v) for state in states}) for v in variables}
        best = max(counts, key=counts.__getitem__)
        mask, classes = mask | 1 << best, counts[best]
        variables = [v for v in variables if v != best]
    return tuple(v for v in range(mask.bit_length()) if mask >> v & 1) or (0,)


def _interpolated(columns: Sequence[int], keys: Sequence[int], everywhere: int) -> Gadget:
    """Return a gadget that computes a solution's other variables from the variables `keys`.

    `columns[v]` is a mask of the solutions in which variable v is 1, and `everywhere` is the mask
    of all solutions. Products of keys are added, shortest first, until each other variable is an
    XOR of them on all solutions. That takes at most one product for each solution.
    """
    algebra, span = Algebra(len(keys)), Span()
    others = [column for v, column in enumerate(columns) if v not in keys]
    span.insert(everywhere, ONE)
    products: list[tuple[int, Bit]] = [(everywhere, ONE)]
    for column, bit in products:  # the list grows on the way
        if all(other in span for other in others):
            break
        for key, variable in zip(keys, algebra.inputs):
            if column & columns[key] not in span:
                products.append((column & columns[key], algebra.product(bit, variable)))
                span.insert(*products[-1])
    return Gadget.of(algebra, [span.sources(other) for other in others])
