"""A problem at the level of bits, with its sums not yet broken into adders.

`translation.py` makes it from a problem's integer terms. The planners build their circuits from it,
and the proof compares it with both the terms and the circuit.

A `Statement` has *definitions*, each of which gives new signals from earlier ones, and a list of
bits that are *required* to be 1. A signal is an input or a defined bit, and a `Parity` is an XOR of
signals. For a + b == 5, one "zero" definition gives a signal that says whether a + b - 5 is 0, and
that signal is required. How the sum is to be added up is left to the planners.

Signal 0 is the constant 1, the inputs are the signals from 1 on, and the defined bits follow. A sum
is a list of *terms*, each a product of bits with an integer weight.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from groverkit.logic.conjuncts import conjuncts
from groverkit.logic.gate_network import GateNetwork
from groverkit.synthesis.formulas.arithmetic.claims import Claim
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Parity, signal
from groverkit.synthesis.formulas.arithmetic.polynomials import Monomial, Polynomial, factors_of

Kind = Literal["all", "bits", "sign", "zero", "table", "call"]
Source = tuple[int, ...] | GateNetwork


class Definition(NamedTuple):
    """What the signals from `first` on stand for.

    "all" is the AND of the one product in `terms`. Three kinds are about the sum of the terms
    modulo 2^`width`: "bits" has a signal for each bit, "sign" is the top bit, and "zero" says that
    all bits are 0.

    "table" and "call" have a signal for each of the `width` bits that their `source`, a tuple of
    entries or a netlist, gives for their `operands`. Past its last entry a table may give anything.
    """

    kind: Kind
    terms: tuple[tuple[Monomial, int], ...]
    width: int
    first: int
    source: Source | None = None

    @property
    def signals(self) -> range:
        """The signals that are defined."""
        single = self.kind in ("all", "sign", "zero")
        return range(self.first, self.first + (1 if single else self.width))

    @property
    def operands(self) -> list[Parity]:
        """The bits that a table or a call is given, lowest first."""
        return [bit for (bit,), _ in self.terms]

    @property
    def reads(self) -> set[int]:
        """The signals in the terms."""
        return {number for bits, _ in self.terms for bit in bits for number in bit}


@dataclass(eq=False)
class Statement:
    """True where all of `required` are 1. `definitions` has that of each signal past the inputs.

    `claims` say how it follows from the terms. A `verbatim` statement must be computed as it
    stands: no required bit may be taken for 1 on the way.
    """

    num_inputs: int
    verbatim: bool = False
    definitions: dict[int, Definition] = field(default_factory=dict)
    required: list[Parity] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    _known: dict[tuple[object, ...], Definition] = field(default_factory=dict)

    def define(self, kind: Kind, polynomial: Polynomial, width: int) -> list[Parity]:
        """Return the signals of a definition, adding it unless an equal one exists already.

        `kind` and `width` say what is computed from the `polynomial`, as `Definition` describes.
        """
        key = kind, frozenset(polynomial.items()), width
        return self._signals_of(Definition(kind, tuple(polynomial.items()), width, 0), key)

    def define_whole(self, source: Source, operands: Iterable[Parity], width: int) -> list[Parity]:
        """Return the `width` output signals of a table or a netlist that is given `operands`."""
        kind: Kind = "call" if isinstance(source, GateNetwork) else "table"
        definition = Definition(kind, tuple(((bit,), 1) for bit in operands), width, 0, source)
        return self._signals_of(definition, definition)

    def _signals_of(self, definition: Definition, key: tuple[object, ...]) -> list[Parity]:
        """Return the signals of the definition under `key`, which is numbered and added if new."""
        if key not in self._known:
            first = self.num_inputs + 1 + len(self.definitions)
            new = self._known[key] = definition._replace(first=first)
            self.definitions |= dict.fromkeys(new.signals, new)
        return [signal(number) for number in self._known[key].signals]

    def all(self, bits: Iterable[Parity]) -> Parity:
        """Return the AND of some bits. It gets an "all" definition unless it is trivial."""
        factors = factors_of(bits)
        if factors is None:
            return ZERO
        if len(factors) < 2:
            return factors[0] if factors else ONE
        return self.define("all", {factors: 1}, 1)[0]

    def conjuncts(self, bits: Iterable[Parity]) -> list[Parity]:
        """Return bits with the same AND as these, of which none is itself an "all"."""

        def factors(bit: Parity) -> Monomial | None:
            """Return the operands of a bit that is an AND, and None for any other bit."""
            definition = self.definitions.get(max(bit)) if len(bit) == 1 else None
            if definition and definition.kind == "all":
                return definition.terms[0][0]
            return () if bit == ONE else None

        return conjuncts(bits, factors)

    def cone(self, bits: Iterable[Parity], given: Container[int]) -> list[Definition]:
        """Return the definitions that `bits` depend on, directly or not, earliest first.

        The signals in `given` count as known, so their definitions are not followed.
        """
        found: dict[int, Definition] = {}
        waiting = [number for bit in bits for number in bit]
        while waiting:
            number = waiting.pop()
            definition = self.definitions.get(number)
            if definition and number not in given and definition.first not in found:
                found[definition.first] = definition
                waiting += definition.reads
        return [found[first] for first in sorted(found)]
