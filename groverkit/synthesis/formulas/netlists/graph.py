"""A logic network of two-input AND and XOR gates that can be changed in place.

Literals are signed as in a formula: 1 to n are the variables, n + 1 is the constant true, and the
gates follow.

`Graph.of` makes one from a formula, with each OR as a negated AND. A gate's number is its *name*,
and the *root* is the literal of the whole function. `simplifying.py` rewrites gates by `add` and
`replace`, to lower their total *weight*, which is a rough count of two-qubit gates. A network is
*tidy* if each gate comes after its operands, and none is trivial or repeated: see `tidied`.

With two variables, 3 is the constant. So a OR b is the negation of gate 4, NOT a AND NOT b:

>>> import groverkit as gk
>>> graph = Graph.of(gk.expression("a | b").formula)
>>> graph.gates, graph.root
({4: Gate(xor=False, first=-2, second=-1)}, -4)
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from groverkit.logic.formula import Formula
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity, signal
from groverkit.synthesis.formulas.outline import Outline

AND_WEIGHT, XOR_WEIGHT = 4, 1  # about the ratio of their two-qubit gates


class Gate(NamedTuple):
    """The XOR, or else the AND, of two literals."""

    xor: bool
    first: int
    second: int

    @property
    def weight(self) -> int:
        """What the gate is taken to cost."""
        return XOR_WEIGHT if self.xor else AND_WEIGHT


class Graph:
    """The `gates` by name, and the literal `root`. `true` is the name of the constant.

    `readers[name]` lists the gates that read a name, once for each use. The root counts as a use by
    the reader 0.
    """

    def __init__(self, num_vars: int) -> None:
        self.num_vars = num_vars
        self.true = self.root = num_vars + 1
        self.gates: dict[int, Gate] = {}
        self.readers: list[list[int]] = [[] for _ in range(num_vars + 2)]
        self._names: dict[Gate, int] = {}  # finds an equal gate; `replace` may leave it stale

    @classmethod
    def of(cls, formula: Formula) -> Graph:
        """Return a formula's network."""
        graph = cls(formula.num_vars)
        literals = {v: v for v in range(1, formula.num_vars + 1)}
        for name in formula.cone([formula.root]):
            if name > formula.num_vars:
                operator, operands = formula.node(name)
                # Chain the operands, from the neutral constant on. An OR negates them and the
                # result.
                sign = -1 if operator == "or" else 1
                value = -graph.true if operator == "xor" else graph.true
                for lit in sorted((renamed(lit, literals) for lit in operands), key=abs):
                    value = graph.add(operator == "xor", value, sign * lit)
                literals[name] = sign * value
        graph.root = renamed(formula.root, literals)
        return graph.tidied()

    @property
    def weight(self) -> int:
        """The weight of all gates."""
        return sum(gate.weight for gate in self.gates.values())

    @property
    def support(self) -> int:
        """The number of variables that are read."""
        return sum(map(bool, self.readers[1 : self.true]))

    def chances(self) -> Callable[[int], float]:
        """Return a function that estimates the share of inputs on which a literal is true.

        The estimate takes the operands of each gate to be independent. The network must be tidy.
        """
        chances = {self.true: 1.0}

        def of(lit: int) -> float:
            own = chances.get(abs(lit), 0.5)
            return own if lit > 0 else 1 - own

        for name, (xor, first, second) in self.gates.items():
            both = of(first) * of(second)
            chances[name] = of(first) + of(second) - 2 * both if xor else both
        return of

    def conjunction(self, literal: int) -> set[int]:
        """Return the names in the tree of unnegated ANDs at the top of a literal, if any."""
        found, stack = set[int](), [literal]
        while stack:
            name = stack.pop()
            if name in self.gates and not self.gates[name].xor and name not in found:
                found.add(name)
                stack += self.gates[name][1:]
        return found

    def outline(self) -> Outline:
        """Return what a tidy network computes, as ANDs of parities."""
        outline = Outline(self.num_vars)
        values = {v: signal(v) for v in range(1, self.true)} | {self.true: ONE}

        def of(lit: int) -> Parity:
            return values[lit] if lit > 0 else values[-lit] ^ ONE

        for name, (xor, first, second) in self.gates.items():
            a, b = of(first), of(second)
            values[name] = outline.bounded(a ^ b) if xor else outline.all([a, b])
        outline.sign = of(self.root)
        return outline

    def add(self, xor: bool, first: int, second: int) -> int:
        """Return the literal of a gate. It is new unless it is trivial or there already."""
        sign = 1
        if xor:  # the negations of an XOR's operands move to its result
            sign, first, second = (1 if first * second > 0 else -1), abs(first), abs(second)
        if abs(first) == abs(second):  # a AND a is a; both a AND NOT a and a XOR a are false
            return sign * (first if first == second and not xor else -self.true)
        for constant, other in ((first, second), (second, first)):
            if constant == self.true:
                return -sign * other if xor else other
            if constant == -self.true:
                return constant
        gate = Gate(xor, min(first, second), max(first, second))
        if self.gates.get(self._names.get(gate, 0)) != gate:
            name = self._names[gate] = len(self.readers)
            self.gates[name] = gate
            self.readers.append([])
            self.readers[abs(first)].append(name)
            self.readers[abs(second)].append(name)
        return sign * self._names[gate]

    def replace(self, name: int, literal: int) -> None:
        """Let the readers of a gate read `literal`, and drop the gates that nothing reads then."""
        if abs(literal) == name:
            return
        change = {name: literal, -name: -literal}
        for reader in self.readers[name]:
            if reader:
                xor, first, second = self.gates[reader]
                self.gates[reader] = Gate(xor, change.get(first, first), change.get(second, second))
            else:
                self.root = change[self.root]
        self.readers[abs(literal)] += self.readers[name]
        self.readers[name] = []
        self.drop_unread([name])

    def drop_unread(self, names: Iterable[int]) -> None:
        """Drop those of some gates that nothing reads, and what only they read."""
        stack = list(names)
        while stack:
            name = stack.pop()
            if name in self.gates and not self.readers[name]:
                for lit in self.gates.pop(name)[1:]:
                    self.readers[abs(lit)].remove(name)
                    stack.append(abs(lit))

    def tidied(self) -> Graph:
        """Return a copy with its gates in order of evaluation, and none trivial or repeated."""
        graph = Graph(self.num_vars)
        literals = {v: v for v in range(1, self.true + 1)}
        stack = [abs(self.root)]
        while stack:
            if stack[-1] in literals:
                stack.pop()
                continue
            xor, first, second = self.gates[stack[-1]]
            if missing := [abs(lit) for lit in (first, second) if abs(lit) not in literals]:
                stack += missing
            else:
                operands = renamed(first, literals), renamed(second, literals)
                literals[stack.pop()] = graph.add(xor, *operands)
        graph.root = renamed(self.root, literals)
        graph.readers[abs(graph.root)].append(0)
        graph.drop_unread(graph.gates)
        return graph


def renamed(literal: int, literals: dict[int, int]) -> int:
    """Return what a literal of either sign becomes, given what each name becomes."""
    return literals[literal] if literal > 0 else -literals[-literal]
