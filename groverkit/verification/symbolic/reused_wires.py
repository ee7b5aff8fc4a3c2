"""Splitting a formula that was read from a circuit into the conditions that it requires.

To save qubits, a circuit may add a condition c onto a wire that still holds an earlier value v, if
v is known to be 0 wherever the sign can flip. What is read from its gates is then (NOT v) AND (v
XOR c). `required_sums` gives back the conditions that were meant, NOT v and c, so that a proof can
match them with those of the function:

>>> from groverkit.logic.formula import Node
>>> formula = Formula(2, (Node("xor", (1, 2)), Node("and", (-1, 3))), root=4)
>>> required_sums(formula, formula.root, given={}).sums
[(-1,), (2,)]

It first opens the nested ANDs, and notes the value that each operand must have. Then it takes the
operands in order. The first operand of an XOR is what its wire held before, so it follows first
operands back until it meets a known value, and puts that value in. A *sum* is an XOR here, and a
`name` is the positive literal of a variable or node.
"""

from __future__ import annotations

from collections.abc import Mapping
from heapq import heappop, heappush
from typing import NamedTuple

from groverkit.logic.conjuncts import and_operands
from groverkit.logic.formula import Formula

_REACH = 256  # the most operands that are collected while following a wire back


class RequiredSums(NamedTuple):
    """The conditions that must all hold for a literal to be true.

    Each of `sums` is a tuple of literals whose XOR must be 1, so an empty one can never hold.
    `known` maps variables and nodes to the values that they must then have. `cleaned` says whether
    a known value was taken out of some XOR.
    """

    sums: list[tuple[int, ...]]
    known: dict[int, bool]
    cleaned: bool


def required_sums(formula: Formula, root: int, given: Mapping[int, bool]) -> RequiredSums:
    """Split the literal `root` of a formula into the conditions whose AND it is.

    `given` maps variables and nodes to values that may be assumed. Where an XOR starts from a value
    that is given, or is required by another condition, that value is taken out of it. Only earlier
    nodes are used in this way, so two conditions are never each simplified by the other.
    """
    sums: list[tuple[int, ...]] = []
    known: dict[int, bool] = {}
    waiting: list[int] = []  # a heap of the required names that are no ANDs, earliest first
    cleaned = False

    def operator(name: int) -> str:
        return formula.node(name).operator if name > formula.num_vars else ""

    def require(literal: int) -> None:
        """Note that a literal must be true, and so must its operands if it is an AND."""
        stack = [literal]
        while stack:
            literal = stack.pop()
            name, value = abs(literal), literal > 0
            if name in known:
                if known[name] != value:
                    sums.append(())  # a contradiction
            elif (operands := and_operands(formula, literal)) is not None:
                stack += operands
            else:
                heappush(waiting, name)
            known.setdefault(name, value)

    require(root)
    while waiting:
        # Walk back from `name`, keeping it so that `base` XOR all of `added` must equal `odd`.
        name = base = heappop(waiting)
        added: list[int] = []
        odd, value = known[name], None
        while value is None and len(added) < _REACH and operator(base) == "xor":
            if len(operands := formula.node(base).operands) < 2:
                break
            added += operands[1:]
            odd, base = odd ^ (operands[0] < 0), abs(operands[0])
            value = known.get(base, given.get(base))
        if value is None:  # no known value was met, so the condition stays as it is
            sums.append((name if known[name] else -name,))
            continue
        cleaned = True
        # The XOR of `added` must be odd ^ value. If that is 0, negate one literal to make it 1.
        first = added[0] if odd ^ value else -added[0]
        if len(added) == 1:
            require(first)
        else:
            sums.append((first, *added[1:]))
    return RequiredSums(sums, known, cleaned)
