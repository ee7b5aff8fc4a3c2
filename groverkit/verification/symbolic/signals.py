"""Bits that depend on a circuit's inputs, as symbols.

An *atom* is an input, or an AND of earlier signals. A *signal* is an XOR of atoms, held as an
integer with one bit for each atom. Bit 0 is the constant 1, so `signal ^ 1` is the negation, and a
value that is computed and then uncomputed cancels exactly:

>>> signals = Signals(num_vars=3)
>>> a, b, c = signals.inputs
>>> toggled = signals.xor(c, signals.all_of([a, b]))
>>> bin(c), bin(toggled)
('0b1000', '0b11000')
>>> signals.xor(toggled, signals.all_of([b, a])) == c
True

`reading.py` runs a circuit with a signal on each wire. `Signals` also records a formula node for
each signal when it is first made, so that `formula` can hand any of them to the proof.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from itertools import pairwise

from groverkit.logic import bits
from groverkit.logic.formula import Formula, Node, Operator


def factors(signals: Iterable[int]) -> frozenset[int] | None:
    """Return the operands of an AND without repeats and 1s, or None if it has 0, or s and NOT s."""
    found = frozenset(signals) - {1}
    return None if 0 in found or any(signal ^ 1 in found for signal in found) else found


class Signals:
    """Makes signals, and keeps how each was first made as the nodes of a formula."""

    def __init__(self, num_vars: int) -> None:
        self.num_vars = num_vars
        self.inputs = [2 << i for i in range(num_vars)]
        self.nodes = [Node("xor", ())]  # the first node is the constant 0
        # The formula's literal for each signal that has one. Negated signals are not listed.
        self._literals = {signal: v for v, signal in enumerate([*self.inputs, 0], 1)}
        self._atoms = list(self.inputs)
        self._products: dict[frozenset[int], int] = {}  # the atom of each AND, by its operands

    def literal(self, signal: int) -> int:
        """Return a signal's literal in `formula`."""
        plain = signal & ~1
        if plain not in self._literals:
            self._define(plain, "xor", [self._atoms[i] for i in bits.set_bits(plain >> 1)])
        return -self._literals[plain] if signal & 1 else self._literals[plain]

    def formula(self, signal: int, unknowns: Mapping[int, int]) -> Formula:
        """Return a signal as a formula of the inputs.

        `unknowns` maps atoms that were made by `unknown` to the earlier signals that replace them.
        """
        root, nodes = self.literal(signal), list(self.nodes)
        for unknown, value in unknowns.items():
            nodes[self.literal(unknown) - self.num_vars - 1] = Node("and", (self.literal(value),))
        return Formula(self.num_vars, tuple(nodes), root)

    def unknown(self) -> int:
        """Return a new atom for a bit whose value is not yet given in terms of the inputs."""
        return self._atom("or", ())  # a placeholder node, which `formula` replaces

    def xor(self, old: int, added: int) -> int:
        """Return the XOR of two signals.

        When a wire is toggled, pass its earlier value as `old`. `reused_wires.py` follows the first
        operand of each XOR to find what a wire held before.
        """
        return self.parity((old, added))

    def parity(self, signals: Sequence[int]) -> int:
        """Return the XOR of any number of signals, as one node."""
        total = reduce(int.__xor__, signals, 0)
        if total & ~1 not in self._literals:
            self._define(total & ~1, "xor", [signal & ~1 for signal in signals if signal > 1])
        return total

    def all_of(self, signals: Iterable[int]) -> int:
        """Return the AND of signals."""
        operands = factors(signals)
        if operands is None or len(operands) < 2:
            return 0 if operands is None else min(operands, default=1)
        if operands not in self._products:
            self._products[operands] = self._atom("and", sorted(operands))
        return self._products[operands]

    def any_of(self, signals: Iterable[int]) -> int:
        """Return the OR of signals."""
        return self.all_of(signal ^ 1 for signal in signals) ^ 1

    def function(self, table: int, variables: Sequence[int]) -> int:
        """Return the signal of any function of the signals `variables`, given its truth `table`.

        Bit r of the table is the value where each `variables[v]` equals bit v of r. The table is
        split recursively, in the first way that fits: a variable that is only XORed in, variables
        that are ANDed or ORed in, or else f = f(v=0) XOR (v AND (f(v=0) XOR f(v=1))). So a product
        of many variables stays one AND.
        """
        k = len(variables)
        ones, columns = bits.ones(k), bits.variable_tables(k)
        known = {0: 0, ones: 1}

        def cofactors(f: int, v: int) -> tuple[int, int]:
            """Return the tables of f with variable v fixed at 0, and at 1."""
            low, high = f & ~columns[v], f & columns[v]
            return low | low << (1 << v), high | high >> (1 << v)

        def made(f: int) -> int:
            if f not in known:
                known[f] = split(f)
            return known[f]

        def split(f: int) -> int:
            # The cofactors by each variable that f depends on.
            parts = {v: pair for v in range(k) if (pair := cofactors(f, v))[0] != pair[1]}
            for v, (low, high) in parts.items():
                if low ^ high == ones:
                    return self.xor(made(low), variables[v])
            # Look for an AND, in which one value of a variable makes f all 0. Then look for an OR,
            # as the negation of an AND. `fixed` has the other value of each such variable.
            for negated, constant in enumerate((0, ones)):
                fixed = {v: pair[0] == constant for v, pair in parts.items() if constant in pair}
                if fixed:
                    rest = reduce(lambda g, v: cofactors(g, v)[fixed[v]], fixed, f ^ constant)
                    literals = [variables[v] ^ (not value) for v, value in fixed.items()]
                    return self.all_of([*literals, made(rest)]) ^ negated
            v, (low, high) = next(iter(parts.items()))
            return self.xor(made(low), self.all_of([variables[v], made(low ^ high)]))

        return made(table)

    def total(self, terms: Iterable[tuple[int, int]], width: int) -> list[int]:
        """Return the lowest `width` bits of the sum of the weights whose signals are 1.

        Each term is a weight and a signal. Full adders shrink each column to one bit.
        """
        columns: list[deque[int]] = [deque() for _ in range(width + 1)]
        for weight, signal in terms:
            for place in bits.set_bits(weight % (1 << width)):
                columns[place].append(signal)
        for column, carries in pairwise(columns):
            while len(column) > 1:
                a, b, c = (column.popleft() if column else 0 for _ in range(3))
                # The carry is the majority, c XOR ((a XOR c) AND (b XOR c)), which takes one AND.
                a, b = self.xor(a, c), self.xor(b, c)
                carries.append(self.xor(c, self.all_of([a, b])))
                column.append(self.xor(self.xor(a, b), c))
        return [column[0] if column else 0 for column in columns[:width]]

    def _atom(self, operator: Operator, operands: Sequence[int]) -> int:
        """Return a new atom, defined as `operator` on some signals."""
        self._atoms.append(2 << len(self._atoms))
        self._define(self._atoms[-1], operator, operands)
        return self._atoms[-1]

    def _define(self, signal: int, operator: Operator, operands: Sequence[int]) -> None:
        """Append the formula node that computes a signal from the signals `operands`."""
        self.nodes.append(Node(operator, tuple(map(self.literal, operands))))
        self._literals[signal] = self.num_vars + len(self.nodes)
