"""Writing out the constants, `for` loops and boxes of OpenQASM 3, which leaves a list of gates.

Qiskit's importer reads no constant, and keeps a loop as an instruction that is no gate. So
`qasm3_file.py` first calls `write_out` on the syntax tree. That copies the statements, a loop's
body once for each value of its variable. A box only groups statements, and is replaced by them. In
the copy, each name of a number becomes that number, and arithmetic on numbers is done:

>>> import openqasm3
>>> program = openqasm3.parse("const int n = 3; for int k in [1:n - 1] { cx q[k - 1], q[k]; }")
>>> write_out(program, print)
>>> print(openqasm3.dumps(program).strip())
cx q[0], q[1];
cx q[1], q[2];
"""

from __future__ import annotations

import copy
import math
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from openqasm3 import ast

from groverkit.formats.limits import within
from groverkit.formats.readers.document import at_line

Numbers = dict[str, int | float]  # the value of each constant and loop variable that is in scope

MAX_LOOPED = 100_000  # statements that loops may stand for
_BUILT_IN: Numbers = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_ON_NATURALS = {"%": operator.mod, "**": operator.pow, "<<": operator.lshift}
_WIDEST = 64  # bits of a whole number, and so the largest exponent
_NAMING = ("name", "qubit", "identifier", "target")  # fields whose identifier is no expression


def write_out(program: ast.Program, warn: Callable[[str], None]) -> None:
    """Replace a program's statements by the same without constants, loops and boxes."""
    writer = _Writer()
    program.statements = list(writer.statements(program.statements, _BUILT_IN, repeats=1))
    if writer.doubt:
        warn(writer.doubt)


class _Writer:
    """Copies the statements of one program, and counts those that loops make against the limit.

    `doubt` is the warning for the first angle such as 1/2, which OpenQASM takes to be 0.
    """

    def __init__(self) -> None:
        self.doubt = ""
        self._looped = 0

    def statements(self, block: Sequence[Any], outer: Numbers, repeats: int) -> Iterator[Any]:
        """Yield a block's statements, written out.

        `outer` has the names known outside the block. The loops around it run it `repeats` times,
        which lets a nest of loops be refused before it is unrolled.
        """
        known = dict(outer)
        for old in block:
            if isinstance(old, ast.ConstantDeclaration):
                known[old.identifier.name] = self._constant(old, known)
            elif isinstance(old, ast.ForInLoop):
                yield from self._loop(old, known, repeats)
            elif isinstance(old, ast.BreakStatement | ast.ContinueStatement):
                raise at_line(line_of(old), "a loop is read only if it runs whole. Write it out.")
            elif isinstance(old, ast.Box):
                yield from self.statements(old.body, known, repeats)
            elif isinstance(old, ast.QuantumGateDefinition):
                # Inside a gate, its parameters and qubits hide constants of the same name.
                own = {name.name for name in (*old.arguments, *old.qubits)}
                inner = {name: number for name, number in known.items() if name not in own}
                new = copy.copy(old)
                new.body = list(self.statements(old.body, inner, repeats))
                yield new
            else:
                yield self._filled(old, known)

    def _constant(self, declaration: ast.ConstantDeclaration, known: Numbers) -> int | float:
        """Return the value that a `const` statement declares."""
        is_float = isinstance(declaration.type, ast.FloatType)
        number = _number(self._filled(declaration.init_expression, known, is_float))
        if is_float and number is not None:
            return float(number)
        if isinstance(declaration.type, ast.IntType | ast.UintType) and isinstance(number, int):
            return number
        cause = "a constant is read only as an int or a float, from plain arithmetic."
        raise at_line(line_of(declaration), f"{cause} Write its value in its place.")

    def _loop(self, loop: ast.ForInLoop, known: Numbers, repeats: int) -> Iterator[Any]:
        """Yield a loop's body once for each value of its variable."""
        values = _values(self._filled(loop.set_declaration, known))
        if values is None or not isinstance(loop.type, ast.IntType | ast.UintType):
            cause = "a loop is read only over whole numbers, as in 'for int k in [0:3]'."
            raise at_line(line_of(loop), f"{cause} Write its gates out.")
        size = len(values) * max(1, len(loop.block))
        # Two counts must stay within the limit. `_looped` adds up all loops that were entered so
        # far. `repeats * size` looks ahead, to what this loop makes once those around it are done.
        self._looped += size
        within(max(self._looped, repeats * size), MAX_LOOPED, "statements in loops", "Loop less.")
        for value in values:
            inner = known | {loop.identifier.name: value}
            yield from self.statements(loop.block, inner, repeats * len(values))

    def _filled(self, old: Any, known: Numbers, in_angle: bool = False) -> Any:
        """Return a copy of a tree, with `known` names and arithmetic on them turned into numbers.

        `in_angle` says that the tree stands where a real number is expected, so that a division of
        whole numbers deserves a warning.
        """
        if isinstance(old, list):
            return [self._filled(item, known, in_angle) for item in old]
        if not isinstance(old, ast.QASMNode):
            return old
        new = copy.copy(old)
        for field, value in vars(old).items():
            scope = {} if field in _NAMING and isinstance(value, ast.Identifier) else known
            setattr(new, field, self._filled(value, scope, in_angle or _is_real(old, field)))
        if isinstance(new, ast.Identifier):
            number = known.get(new.name)
        elif isinstance(new, ast.UnaryExpression) and new.op.name == "-":
            number = _number(new.expression)
            number = number and -number  # None stays None
        elif isinstance(new, ast.BinaryExpression):
            number = self._result(new, in_angle)
        else:
            return new
        if number is None:
            return new
        whole = isinstance(number, int)
        literal = ast.IntegerLiteral(int(number)) if whole else ast.FloatLiteral(number)
        literal.span = old.span
        return literal

    def _result(self, node: ast.BinaryExpression, in_angle: bool) -> int | float | None:
        """Return the value of an operation on two numbers, or None to leave it as it is."""
        left, sign, right = _number(node.lhs), node.op.name, _number(node.rhs)
        if left is None or right is None or max(abs(left), abs(right)) >= 1 << _WIDEST:
            return None
        if isinstance(left, int) and isinstance(right, int):
            if sign == "/":
                if left % right and in_angle and not self.doubt:
                    self.doubt = (
                        f"Line {line_of(node)}: OpenQASM 3 divides whole numbers without the "
                        f"remainder, so {left}/{right} is {left // right}. For {left / right:g}, "
                        f"write {left}.0/{right}."
                    )
                return left // right
            if sign in _ON_NATURALS and min(left, right) >= 0 and (sign == "%" or right < _WIDEST):
                return int(_ON_NATURALS[sign](left, right))
        result: int | float | None = _ARITHMETIC[sign](left, right) if sign in _ARITHMETIC else None
        return result


def _is_real(node: ast.QASMNode, field: str) -> bool:
    """Say whether a field holds angles or a power, where a remainder is not meant to be lost."""
    if isinstance(node, ast.QuantumGateModifier):
        return node.modifier is ast.GateModifierName.pow
    return field in ("argument", "arguments")


def _number(node: Any) -> int | float | None:
    return node.value if isinstance(node, ast.IntegerLiteral | ast.FloatLiteral) else None


def _values(node: Any) -> Sequence[int] | None:
    """Return the whole numbers of a set `{1, 4}`, or of a range `[0:2:6]` with both its ends."""
    if isinstance(node, ast.DiscreteSet):
        parts = node.values
    elif isinstance(node, ast.RangeDefinition):
        parts = [node.start, node.step or ast.IntegerLiteral(1), node.end]
    else:
        return None
    numbers = [part.value for part in parts if isinstance(part, ast.IntegerLiteral)]
    if len(numbers) < len(parts):
        return None
    if isinstance(node, ast.DiscreteSet):
        return numbers
    start, step, end = numbers
    return range(start, end + (1 if step > 0 else -1), step) if step else None


def line_of(node: ast.QASMNode) -> int:
    """Return the line on which a node of the tree starts."""
    return node.span.start_line if node.span else 1
