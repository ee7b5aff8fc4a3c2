"""From the tokens of a Boolean expression to a formula. Nothing here recurses or evaluates text.

`expressions.py` calls `parse` on each line, with the tokens (`Word`s) that `tokens.py` made of it.

1. `_syntax_tree` has the parser library Lark arrange the tokens by `_GRAMMAR`, whose rules go from
   the loosest operator to the tightest. So `a | b & c` is `a | (b & c)`.
2. `parse` reads that tree from its leaves up, with a list in place of recursion.
3. For each operator, `apply` adds AND, OR and XOR nodes to a `FormulaBuilder`. The builder answers
   with a literal: a number that stands for the result, and whose negative is its negation.

>>> builder = FormulaBuilder(2)
>>> builder.build(apply(builder, "implies", [1, 2])).nodes
(Node(operator='or', operands=(-1, 2)),)
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from groverkit.formats.language.tokens import ARITHMETIC, COUNTS, Word, fault
from groverkit.formats.limits import MAX_COUNTED_OPERANDS, MAX_SUBTERMS, within
from groverkit.logic.counting import counted
from groverkit.logic.formula import FormulaBuilder
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from lark import Lark

# In Lark's notation, capitals are kinds of token, and those with an underscore are left out of the
# tree. `-> x` names the node, and a rule with `?` makes no node where it has only one child. PAIR
# is an operator such as == or nand, which needs brackets to be mixed with others. CALL is a
# function's name, COUNT the number in AtMost(2, …), and _PRIME the NOT of a'.
_GRAMMAR = """
?start: iff | iff _THEN start _ELSE start -> ite
?iff: implies | iff _IFF implies -> equal
?implies: or | or _IMPLIES implies | unary PAIR unary -> pair
?or: xor (_OR xor)*
?xor: and (_XOR and)*
?and: unary (_AND unary)*
?unary: atom | _NOT unary -> not
?atom: NAME -> name | TRUE -> true | FALSE -> false | atom _PRIME -> not
     | _OPEN start _CLOSE | CALL _OPEN argument (_COMMA argument)* _CLOSE -> call
?argument: start | COUNT
%declare COUNT NAME TRUE FALSE CALL PAIR _NOT _PRIME _AND _XOR _OR _IMPLIES _IFF
%declare _OPEN _CLOSE _COMMA _THEN _ELSE
"""
# Other spellings of the operators that `apply` knows.
_ALIASES = {
    **{">>": "implies", "<<": "follows", "==": "equal", "equivalent": "equal", "!=": "xor"},
    **{"⊙": "xnor", "↑": "nand", "⊼": "nand", "↓": "nor", "⊽": "nor"},
}
_ARITY = {"not": 1, "implies": 2, "follows": 2, "ite": 3}  # "ite" is if-then-else


@cache
def _parser() -> Lark:
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def _syntax_tree(text: str, words: Iterable[Word]) -> Any:
    """Return Lark's tree of some tokens, or raise an error that points at their place in `text`."""
    from lark import Token, UnexpectedToken

    parser = _parser().parse_interactive("")
    last = before = Word("", "", 0)
    paired = False  # whether a PAIR operator has come since the last comma
    try:
        for word in words:
            before, last = last, word
            parser.feed_token(Token(word.kind, word.text, word.start))
            paired = word.kind == "PAIR" or (paired and word.kind != "_COMMA")
    except UnexpectedToken:
        cause = f"{shown(last.text)} cannot stand here. Look for a missing name or bracket."
        if last.kind == "PAIR" or (paired and before.kind in ("NAME", "_CLOSE", "_PRIME")):
            cause = (
                "==, !=, >>, nand, nor and xnor bind differently in each language. "
                "Add brackets, as in (a == b) & c or (a & b) >> c."
            )
            if "+" in text[text.rfind("\n", 0, last.start) + 1 :].partition("\n")[0]:
                cause += f" Here + is no sum. {ARITHMETIC}"
        raise fault(text, last.start, cause) from None
    try:
        return parser.feed_token(Token("$END", ""))
    except UnexpectedToken:
        if not last.kind:
            raise GroverkitError("The expression is empty. Write one such as 'a & ~b'.") from None
        cause = f"the expression stops short after {shown(last.text)}. Finish it."
        raise fault(text, last.start, cause) from None


def parse(
    text: str, words: Iterable[Word], builder: FormulaBuilder, named: Mapping[str, int]
) -> int:
    """Add the expression that `words` spell to a formula, and return the literal of its value.

    `named` has the literal of each name in it. The whole `text` is needed only for errors.
    """
    from lark import Token

    tree = _syntax_tree(text, words)
    order, waiting = [], [tree]  # `order` gets each node before its children
    while waiting:
        order.append(waiting.pop())
        waiting += [child for child in order[-1].children if not isinstance(child, Token)]
    literals: dict[int, int] = {}  # by the id of each node that is done
    for node in reversed(order):
        signs = [child.value for child in node.children if isinstance(child, Token)]
        operands = [literals[id(child)] for child in node.children if not isinstance(child, Token)]
        if node.data == "name":
            literals[id(node)] = named[signs[0]]
            continue
        operator = signs[0].lower() if node.data in ("pair", "call") else str(node.data)
        if operator in COUNTS:
            literals[id(node)] = _count(text, node.children, builder, operands)
        else:
            literals[id(node)] = apply(builder, operator, operands)
        within(abs(literals[id(node)]) - builder.num_vars, MAX_SUBTERMS, "subterms")
    return literals[id(tree)]


def _count(text: str, parts: list[Any], builder: FormulaBuilder, operands: list[int]) -> int:
    """Return the literal of a call such as `AtMost(2, a, b, c)`, `AtLeast(…)` or `Exactly(…)`.

    `parts` are the function's name and its arguments, of which the numbers are strings. `operands`
    are the literals of the other arguments. The count is the first argument or else the last, and
    any further number must be 0 or 1, which is a constant operand.
    """
    call, *arguments = parts
    numbers = [part for part in arguments if isinstance(part, str)]
    ends = [part for part in (arguments[0], arguments[-1]) if isinstance(part, str)]
    if ends:
        numbers.remove(ends[0])
    if not ends or {*numbers} - {"0", "1"}:
        cause = f"give one number and then the operands, as in {call}(2, a, b, c)."
        raise fault(text, call.start_pos, cause)
    operands += [builder.constant(number == "1") for number in numbers]
    count = int(ends[0])
    least = 0 if call.lower() == "atmost" else count
    most = len(operands) if call.lower() == "atleast" else count
    return _counted(builder, operands, least, most)


def apply(builder: FormulaBuilder, operator: str, operands: list[int]) -> int:
    """Add an operator on some literals to a formula, and return the literal of its result.

    The operator is named as SymPy and PyEDA name it, but in lower case.
    """
    operator = _ALIASES.get(operator, operator)
    if len(operands) != _ARITY.get(operator, len(operands)):
        raise GroverkitError(f"{operator} takes {_ARITY[operator]} operands, not {len(operands)}.")
    match operator:
        case "true" | "false":
            return builder.constant(operator == "true")
        case "and" | "or" | "xor":
            return builder.add(operator, operands)
        case "not":
            return -operands[0]
        case "nand" | "nor" | "xnor":
            return -apply(builder, operator.replace("n", "", 1), operands)
        case "implies":
            return builder.add("or", [-operands[0], operands[1]])
        case "follows":
            return builder.add("or", [operands[0], -operands[1]])
        case "equal":
            pairs = pairwise(operands)
            return builder.add("and", [-builder.add("xor", pair) for pair in pairs])
        case "ite":
            test, yes, no = operands
            branches = [builder.add("and", [test, yes]), builder.add("and", [-test, no])]
            return builder.add("or", branches)
        case "majority":
            return _counted(builder, operands, len(operands) // 2 + 1, len(operands))
        case "onehot":
            return _counted(builder, operands, 1, 1)
    raise GroverkitError(f"{shown(operator)} is not a Boolean operator. Use And, Or, Xor and Not.")


def _counted(builder: FormulaBuilder, operands: list[int], least: int, most: int) -> int:
    """Return the literal that is true where from `least` to `most` of the operands are."""
    remedy = "Write a sum in gk.problem, which may be longer."
    within(len(operands), MAX_COUNTED_OPERANDS, "operands to count", remedy)
    return counted(builder, operands, least, most)
