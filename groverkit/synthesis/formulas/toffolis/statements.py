"""The recipe that writes a problem over integers in ANDs and XORs, for few Toffolis.

The problem comes as a `Statement`: a list of *definitions*, each of which computes new signals from
earlier ones, and the XORs of signals that are required to be 1. `planning.py` chooses how to
compute each definition, and `ByStatement` holds those choices:

| Kind of definition | What it gives | Choice |
|---|---|---|
| "all" | The AND of some bits | None is needed |
| "bits", "sign", "zero" | A weighted sum's bits, its top bit, or whether it is 0 | `Adders` |
| "table" | The bits of a table's entry | A `Gadget`, which is a small network of ANDs and XORs |
| "call" | The outputs of a netlist | `Rewrites`, which replace some of its gates |

`ByStatement.sign` builds the function from these as a `Bit`, which is an XOR of inputs and ANDs in
an `Algebra`. It trusts nothing: it checks the statement against the problem's terms, and each
choice against its definition, and raises `Unproved` at a mismatch. So both the planner and the
proof of the final circuit call it.

For a + b == 5, there is one "zero" definition, of a + b - 5. Its adders give the digits of that
sum, and the function is the AND of their negations.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from groverkit.logic import BooleanFunction
from groverkit.logic.arithmetic_forms import arithmetic_of
from groverkit.logic.bits import transposed
from groverkit.logic.formula import Formula
from groverkit.logic.gate_network import GateNetwork
from groverkit.synthesis.formulas.arithmetic import parities, polynomials
from groverkit.synthesis.formulas.arithmetic.polynomials import Monomial, Polynomial
from groverkit.synthesis.formulas.arithmetic.proof.terms import is_translation
from groverkit.synthesis.formulas.arithmetic.statement import Definition, Statement
from groverkit.verification.measured import sums
from groverkit.verification.measured.algebra import ONE, Algebra, Bit, Conjunction, require, xor_of
from groverkit.verification.measured.formulas import Rewrites, bits_of
from groverkit.verification.measured.gadgets import Gadget


class Adders(NamedTuple):
    """A planner's choice for a sum: the `columns` of adders that add up its terms.

    `through_xors` is passed to `summands`, which gives those terms.
    """

    through_xors: bool
    columns: tuple[sums.Column, ...]


Choice = Adders | Gadget | Rewrites
"""What a planner chooses for a sum, for a table and for a netlist."""


class ByStatement(NamedTuple):
    """A statement, and the choice for each definition that needs one, by its first signal."""

    statement: Statement
    choices: Mapping[int, Choice]

    def sign(self, algebra: Algebra, function: BooleanFunction, inputs: Sequence[Bit]) -> Bit:
        """Return the function's value, given the bits of its variables."""
        statement, graph = self.statement, arithmetic_of(function)
        require(graph and is_translation(statement, graph), "the statement is the problem")
        # `values` maps each signal of the statement to its bit in the algebra. A required XOR is
        # ANDed in as soon as its signals exist, so that few wires wait. The next one due is last in
        # `waiting`. The first turn of the loop is for those that need only the inputs.
        values = dict(enumerate([ONE, *inputs]))
        waiting = sorted(statement.required, key=lambda bit: max(bit, default=0), reverse=True)
        required = Conjunction(algebra)
        for definition in (None, *statement.cone(statement.required, ())):
            if definition:
                bits = _defined(algebra, definition, self.choices.get(definition.first), values)
                require(len(bits) == len(definition.signals), "each signal has its bit")
                values.update(zip(definition.signals, bits))
                algebra.landmarks += bits  # a hint that these are worth keeping on wires
            while waiting and waiting[-1] <= values.keys():
                required.add(xor_of(values[signal] for signal in waiting.pop()))
        require(not waiting, "all is required that should be")
        return required.value()


def summands(definition: Definition, through_xors: bool) -> tuple[Monomial, Polynomial]:
    """Return some bits that must be 1, and the sum to add up for a definition when they are.

    There are such bits only in an equation, which asks that a sum be 0. If its constant is odd and
    just one product has an odd weight, the sum can be even only if that product is 1. Its factors
    are then returned, and replaced by 1 in the sum.

    If `through_xors` is set, each product of two bits that has an even weight is rewritten by 2ab =
    a + b - (a XOR b), so that it takes no AND of its own.
    """
    terms = dict(definition.terms)
    needed: Monomial = ()
    odd = [bits for bits, weight in definition.terms if weight % 2]  # () is the constant
    if definition.kind == "zero" and len(odd) == 2 and () in odd:
        needed = max(odd, key=len)
        known = dict.fromkeys(needed, parities.ONE)
        terms = polynomials.substituted(terms, lambda bit: known.get(bit, bit))
    if through_xors:
        # Take those products out, and put their linear forms in.
        even: Polynomial = {
            bits: w // 2 for bits, w in terms.items() if len(bits) == 2 and w % 2 == 0
        }
        terms = polynomials.combined(
            0, (1, terms), (-2, even), (1, polynomials.doubled_linear(even))
        )
    return needed, terms


def table_of(definition: Definition) -> tuple[int, ...]:
    """Return the truth table of each bit of a "table". Rows past its end are 0."""
    assert isinstance(definition.source, tuple)
    return tuple(transposed(definition.source[: 1 << len(definition.operands)], definition.width))


def netlist_of(definition: Definition) -> tuple[Formula, tuple[int, ...]]:
    """Return the gates of a "call", and the literal of each output bit."""
    network = definition.source
    assert isinstance(network, GateNetwork)
    return Formula(network.num_inputs, network.gates, 0), network.roots


def _defined(
    algebra: Algebra, definition: Definition, choice: Choice | None, values: Mapping[int, Bit]
) -> list[Bit]:
    """Return the bits that a definition gives, or [] if the choice is of the wrong kind.

    `values` has the bits of all earlier signals. A choice that is not shown to compute the
    definition raises `Unproved`.
    """

    def bits(xors: Sequence[parities.Parity]) -> tuple[Bit, ...]:
        return tuple(xor_of(values[signal] for signal in parity) for parity in xors)

    match definition.kind, choice:
        case "all", _:
            return [algebra.all(bits(definition.terms[0][0]))]
        case "table", Gadget() as gadget:
            require(tuple(gadget.tables()) == table_of(definition), "a gadget has its table")
            return gadget.applied(algebra, bits(definition.operands))
        case "call", Mapping() as rewrites:
            return bits_of(algebra, *netlist_of(definition), bits(definition.operands), rewrites)
        case "bits" | "sign" | "zero" as kind, Adders(through_xors, columns):
            require(len(columns) == definition.width, "a sum has all its columns")
            needed, polynomial = summands(definition, through_xors)
            terms = [(bits(factors), weight) for factors, weight in polynomial.items() if factors]
            constant = polynomial.get((), 0)
            if kind == "zero":
                zero = sums.is_zero(algebra, constant, terms, columns)
                return [algebra.all([*bits(needed), zero])]
            digits = sums.digits(algebra, constant, terms, columns)
            return digits if kind == "bits" else digits[-1:]
    return []
