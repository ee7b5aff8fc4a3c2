"""Gates on named signals, as AIGER and BLIF files list them, turned into formulas.

A *signal* is a wire of the logic circuit: a name in BLIF, and a number in AIGER. A reader adds the
file's inputs and gates to a `Wiring`, in any order. `function` then gives the formula of one
output, and `network` all outputs at once, with their bits grouped into integers (*words*). Both
walk back from an output to the inputs, and add each gate to a `FormulaBuilder` after its operands.
The builder answers with a literal, the number that stands for the gate's value.

>>> wiring = Wiring(inputs={"a": 1, "b": 2})
>>> either = Gate(line=1, operands=["a", "b"], cubes=["1-", "-1"])
>>> wiring.function(("a", "b"), either).solutions()
[1, 2, 3]
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from groverkit.formats.limits import MAX_SUBTERMS, within
from groverkit.formats.readers.document import Document, at_line
from groverkit.formats.readers.netlists.words import in_words, listing
from groverkit.logic import Expression
from groverkit.logic.formula import FormulaBuilder
from groverkit.logic.gate_network import GateNetwork
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

Signal = str | int

# The end of the error with which the readers refuse a circuit that has latches (stored bits).
SEQUENTIAL = (
    "so this circuit has a state, and a search needs a function of the inputs alone. "
    "To make each latch an input and an output, run ABC: "
    'abc -c "read FILE; comb; strash; write_aiger -s out.aig".'
)


class Gate(NamedTuple):
    """A gate on `line` of its file: the OR of its `cubes`, which is negated if it is `inverted`.

    A cube is an AND, with a character for each operand: 1 if that must be true, 0 if it must be
    false, and - if it does not matter.
    """

    line: int
    operands: Sequence[Signal]
    cubes: Sequence[str]
    inverted: bool = False


@dataclass
class Wiring:
    """The variable of each input signal, from 1, and the gate that drives each other signal."""

    inputs: dict[Signal, int] = field(default_factory=dict)
    gates: dict[Signal, Gate] = field(default_factory=dict)

    def add_input(self, signal: Signal, line: int) -> None:
        """Make a signal the next variable."""
        self._refuse_second_driver(signal, line)
        self.inputs[signal] = len(self.inputs) + 1

    def add_gate(self, signal: Signal, gate: Gate) -> None:
        """Let a gate drive a signal. Gates may come in any order."""
        self._refuse_second_driver(signal, gate.line)
        within(len(self.gates) + 1, MAX_SUBTERMS, "gates")
        self.gates[signal] = gate

    def function(self, variables: tuple[str, ...], output: Gate) -> Expression:
        """Return the value of a gate, with only the gates that it depends on."""
        builder = FormulaBuilder(len(variables))
        return Expression(variables, builder.build(self.include(builder, output)))

    def network(
        self, document: Document, inputs: Sequence[str], outputs: Sequence[tuple[str, Gate]]
    ) -> GateNetwork:
        """Return named gates as a function of words. What they share is computed once."""
        builder, literals = FormulaBuilder(len(inputs)), dict(self.inputs)
        roots = [self._included(builder, gate, literals) for _, gate in outputs]
        # `listing` makes one formula of all the roots. `in_words` groups its inputs and outputs
        # into integers by their names, so that k[0], k[1], … become the bits of k.
        return in_words(document, listing(builder, roots), inputs, [name for name, _ in outputs])

    def include(self, builder: FormulaBuilder, output: Gate) -> int:
        """Add a gate and all that it depends on to a formula, and return its literal."""
        return self._included(builder, output, dict(self.inputs))

    def _included(self, builder: FormulaBuilder, output: Gate, literals: dict[Signal, int]) -> int:
        """Do as `include`, given the `literals` of the signals that are already in the formula.

        New signals are added to `literals`. The walk is depth first, with a stack of the gates that
        wait for an operand. A signal that was entered but has no literal yet is on that stack, so
        meeting it again shows a loop.
        """
        entered: set[Signal] = set()
        stack: list[tuple[Signal, Gate, Iterator[Signal]]] = [("", output, iter(output.operands))]
        while True:
            signal, gate, operands = stack[-1]
            operand = next((other for other in operands if other not in literals), None)
            if operand is None:
                literal = _literal(builder, gate, [literals[other] for other in gate.operands])
                stack.pop()
                if not stack:
                    return literal
                literals[signal] = literal
            elif operand in entered:
                cause = f"signal {shown(operand)} depends on itself."
                raise fault(gate.line, f"{cause} Give a circuit without a loop.")
            elif operand not in self.gates:
                cause = f"signal {shown(operand)} is neither an input nor the output of a gate."
                raise fault(gate.line, f"{cause} Define it, or check that the file is whole.")
            else:
                entered.add(operand)
                stack.append((operand, self.gates[operand], iter(self.gates[operand].operands)))

    def _refuse_second_driver(self, signal: Signal, line: int) -> None:
        if signal in self.inputs or signal in self.gates:
            raise fault(line, f"signal {shown(signal)} is defined a second time. Keep one.")


def fault(line: int, cause: str) -> GroverkitError:
    """Return an error about a line, or about the file where `line` is 0, as in a binary file."""
    return at_line(line, cause) if line else GroverkitError(cause[0].upper() + cause[1:])


def _literal(builder: FormulaBuilder, gate: Gate, operands: list[int]) -> int:
    """Add one gate to a formula, given the literals of its operands, and return its own."""
    products = [
        builder.add("and", [x if s == "1" else -x for x, s in zip(operands, cube) if s != "-"])
        for cube in gate.cubes
    ]
    literal = builder.add("or", products)
    return -literal if gate.inverted else literal
