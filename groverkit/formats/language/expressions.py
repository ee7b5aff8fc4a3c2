"""From text such as `a & ~b` to a Boolean function, for `gk.expression`, `gk.esop` and files.

A text is one bare expression, or several lines `name = expression`, of which a later one may use an
earlier one. `parse_outputs` reads it in these steps:

1. `_definitions` cuts the text into those lines, and each into words (tokens).
2. `readings.runs` decides which names are *runs*: products written without a sign, as `ab` for a
   AND b. `tokens.split_runs` splits those.
3. `_output_names` tells the outputs from the lines that are only intermediate results.
4. `_graph` parses all lines into one formula, of which each output keeps the part that it needs.
5. `readings` warns where the text may have been meant otherwise.

The flag `esop` changes two readings. In an expression `+` is OR and `ab` is one name. In an ESOP
`+` is XOR, and `ab` is a product unless the text has AND signs. In both, a name that is not among
the declared variables but is a run of them is their product. `parse_esop` finally reads the
products back out of the formula, with `cubes_of`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from groverkit.formats.language import grammar, readings, tokens
from groverkit.formats.language.tokens import Word
from groverkit.formats.limits import MAX_OUTPUTS, within
from groverkit.formats.names import natural_order, unified
from groverkit.logic import Esop, Expression
from groverkit.logic.formula import Formula, FormulaBuilder
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

# The start of a line `f = …`, `f := …` or `f(a, b) = …`, but not of `a == b` or `a => b`.
_DEFINITION = re.compile(
    rf"^[^\S\n]*(?P<name>{tokens.NAME})[^\S\n]*(?:\((?P<inputs>[^()\n]*)\)[^\S\n]*)?:?=(?![=>])",
    re.MULTILINE,
)
# A semicolon that ends a line. It is blanked out, so that the columns in errors stay right.
_END = re.compile(r";[^\S\n]*(?=#|//|$)", re.MULTILINE)
_VISITS_PER_PART = 64  # how often, on average, `cubes_of` may visit each node and operand


class _Definition(NamedTuple):
    """A line `name = …` or `name(inputs) = …`, and where in the text it starts.

    A bare expression is a definition of `f` that is not `named`.
    """

    name: str
    body: list[Word]
    inputs: str = ""
    start: int = 0
    named: bool = True


def parse_outputs(
    text: str,
    variables: tuple[str, ...] | None = None,
    *,
    esop: bool = False,
    wanted: object = None,
) -> dict[str, Expression]:
    """Return the outputs that lines such as `f(a, b) = …` define, or a bare expression as `f`.

    A line that a later one uses is no output, unless it lists its inputs or is the one `wanted`.

    >>> outputs = parse_outputs("half = a ^ b \\n total = half ^ c")
    >>> list(outputs), outputs["total"].variables
    (['total'], ('a', 'b', 'c'))
    """
    text = _END.sub(lambda match: " " * len(match[0]), tokens.normalised(text))
    written = _definitions(text)
    variables = variables or _listed_inputs(written)
    declared = [unified(name) for name in variables]
    defined = {line.name for line in written if line.named}
    words = [word for line in written for word in line.body]

    # The names that stand for a product of variables.
    products = readings.runs(text, words, set(declared), defined, esop)
    lines = [line._replace(body=list(tokens.split_runs(line.body, products))) for line in written]
    used = {word.text for line in lines for word in line.body if word.kind == "NAME"}
    kept = _output_names(text, lines, used, set(declared), wanted)
    names = variables or natural_order(used - defined) or ("x0",)
    graph, roots = _graph(text, lines, declared or names, {*declared, *defined}, esop)

    if not variables:
        unclear = [word for word in words if word.text not in products and word.text not in defined]
        readings.warn_of_products(unclear, esop)
    readings.warn_of_arithmetic(words, esop)
    return {name: Expression(names, replace(graph, root=roots[name]).pruned()) for name in kept}


def _definitions(text: str) -> list[_Definition]:
    """Cut a text into its definitions. Each runs until the next begins."""
    heads = list(_DEFINITION.finditer(text))
    if not heads:
        return [_Definition("f", tokens.scan(text), named=False)]
    if bare := tokens.scan(text, 0, heads[0].start()):
        raise tokens.fault(text, bare[0].start, "give this line a name too, or start it with #.")
    found: dict[str, _Definition] = {}
    for head, end in zip(heads, [*(head.start() for head in heads[1:]), len(text)]):
        name = head["name"]
        if name in found:
            raise tokens.fault(text, head.start(), "this name is defined twice. Keep one.")
        body = tokens.scan(text, head.end(), end)
        found[name] = _Definition(name, body, head["inputs"] or "", head.start())
    return list(found.values())


def _listed_inputs(lines: Iterable[_Definition]) -> tuple[str, ...]:
    """Return the names in the brackets of `f(a, b) = …`, each once, in order."""
    listed = (name for line in lines for name in line.inputs.replace(",", " ").split())
    return tuple(dict.fromkeys(listed))


def _output_names(
    text: str, lines: list[_Definition], used: set[str], declared: set[str], wanted: object
) -> list[str]:
    """Return the names of the lines that are outputs, and not just steps towards a later line."""
    named = [line for line in lines if line.named]
    for line in named:
        if line.name in declared and line.name in used:
            raise tokens.fault(text, line.start, "this name is an input's too. Rename one.")
    steps = used - {wanted}
    kept = [line.name for line in named if line.inputs or line.name not in steps]
    within(len(kept), MAX_OUTPUTS, "outputs")
    return kept or ["f"]


def _graph(
    text: str, lines: list[_Definition], variables: Sequence[str], factors: set[str], esop: bool
) -> tuple[Formula, dict[str, int]]:
    """Return one formula that holds all lines, and the literal in it that each line is.

    `factors` are the names that multiply when they stand side by side.
    """
    builder = FormulaBuilder(len(variables))
    literals = {name: number for number, name in enumerate(variables, 1)}
    roots = {}
    for line in lines:
        words = line.body
        for word in words:
            if word.kind == "NAME" and word.text not in literals:
                cause = f"{shown(word.text)} is not defined yet. Use only the names of lines above."
                raise tokens.fault(text, word.start, cause)
        if esop:
            words = [word._replace(kind="_XOR") if word.text == "+" else word for word in words]
        multiplied = tokens.with_products(text, words, factors)
        roots[line.name] = grammar.parse(text, multiplied, builder, literals)
        literals.setdefault(line.name, roots[line.name])
    return builder.build(0), roots


def parse_expression(
    text: str, variables: tuple[str, ...] | None = None, *, esop: bool = False
) -> Expression:
    """Return the one function that a text defines."""
    outputs = parse_outputs(text, variables, esop=esop)
    if len(outputs) > 1:
        raise GroverkitError(f"The text defines several outputs, {shown([*outputs])}. Give one.")
    return next(iter(outputs.values()))


def parse_esop(text: str, variables: tuple[str, ...] | None = None) -> Esop:
    """Return the XOR of products that a text spells."""
    expression = parse_expression(text, variables, esop=True)
    cubes = cubes_of(expression.graph)
    if cubes is None:
        raise GroverkitError(
            f"{shown(text)} is not an XOR of products, such as 'a&b ^ ~c'. "
            "Read it with gk.expression."
        )
    return Esop(expression.variables, cubes)


def cubes_of(formula: Formula) -> tuple[tuple[int, ...], ...] | None:
    """Return the cubes of a formula that is written as an XOR of products, else None.

    A cube is a tuple of literals, and the empty one is the constant 1. In a formula on n variables,
    literals up to n are the variables and higher ones are nodes. An AND of nothing is true, and an
    OR or XOR of nothing is false.

    The outer loop opens nested XORs into their summands, and the inner loop opens the nested ANDs
    of one summand into its factors. Shared parts are visited at each use, so a budget in proportion
    to the formula ends the walk, with None, where that would explode.

    >>> cubes_of(parse_expression("a & ~b ^ c").graph), cubes_of(parse_expression("a | b").graph)
    (((1, -2), (3,)), None)
    """
    n = formula.num_vars
    cubes: list[tuple[int, ...]] = []
    summands = [formula.root]
    budget = _VISITS_PER_PART * sum(len(node.operands) + 1 for node in formula.nodes) + 1
    while summands and (budget := budget - 1) >= 0:
        summand = summands.pop()
        if summand < -n:  # a negated node: NOT g is 1 XOR g
            cubes.append(())
            summands.append(-summand)
        elif summand > n and (node := formula.node(summand)).operator != "and":
            if node.operator == "or" and node.operands:
                return None
            summands += reversed(node.operands)
        else:  # a variable or an AND, which makes one cube
            cube, factors = [], [summand]
            while factors and (budget := budget - 1) >= -1:
                factor = factors.pop()
                if abs(factor) <= n:
                    cube.append(factor)
                    continue
                operator, operands = formula.node(factor)
                if operands and (factor < 0 or operator != "and"):
                    return None
                if (operator == "and") != (factor > 0):
                    break  # the factor is the constant 0, so the cube is left out
                factors += reversed(operands)
            else:
                if factors:  # the budget ran out
                    return None
                cubes.append(tuple(cube))
    return None if summands else tuple(cubes)
