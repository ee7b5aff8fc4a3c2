"""What each wire of a circuit holds, and for how long. `signs.py` works from this.

In goes a circuit, which `surveyed` runs on all basis inputs at once. Out comes a `Survey`. Its main
part is the list of *stays*: a stay is a stretch of the circuit in which one wire holds one function
of the inputs. It begins and ends at gates that *move* the wire, which are all gates but the
diagonal ones and the control of a CX. While a wire is in superposition, it has no stay.

Here wire 1 holds b, then a ⊕ b, and then b again. In a table, bit x is the value on the input x:

>>> from groverkit.gates.gate_list import cx
>>> for stay in surveyed([cx(0, 1), cx(0, 1)], inputs=2).stays:
...     print(stay.wire, f"{stay.column:04b}", stay.start, stay.end)
0 1010 -1 2
1 1100 -1 0
1 0110 0 1
1 1100 1 2
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from groverkit.gates.gate_list import Gate, width
from groverkit.logic.bits import ones, variable_tables
from groverkit.verification.simulation import product_states
from groverkit.verification.simulation.flatten import from_gates
from groverkit.verification.simulation.qubit_states import WireStates, definite, of_column


@dataclass(eq=False)
class Stay:
    """A wire holds the truth table `column` after the gate of index `start` and before gate `end`.

    `start` is -1 for the start of the circuit, and `end` the number of gates for its end. `value`
    is the column, or its negation if the column is 1 on the input 0. So a function and its negation
    have the same value.
    """

    wire: int
    column: int
    value: int
    start: int
    end: int

    @property
    def negated(self) -> bool:
        """Whether the wire holds the negation of `value`."""
        return self.column != self.value


class Moment(NamedTuple):
    """The circuit just before a two-qubit gate: the stay and the states of each wire.

    A wire in superposition is missing from `stays`. An entry of `states` maps each state that the
    wire takes to the mask of the inputs that lead to it.
    """

    stays: dict[int, Stay]
    states: list[WireStates]


class Survey(NamedTuple):
    """All stays in order of their starts, and the moment before each two-qubit gate, by its index.

    `every` is the table of the constant 1.
    """

    stays: list[Stay]
    moments: dict[int, Moment]
    every: int


def moves(gate: Gate, wire: int) -> bool:
    """Say whether a gate may change the basis state of one of its wires."""
    return wire == gate.target and gate.name not in ("p", "cz")


def surveyed(gates: Sequence[Gate], inputs: int) -> Survey:
    """Run gates on all values of the first `inputs` wires, with the other wires in |0>.

    There must be no global phase among the gates. `product_states.Entangled` is raised if the
    circuit entangles its wires on some input.
    """
    every = ones(inputs)
    columns = [*variable_tables(inputs), *[0] * (width(gates) - inputs)]
    survey = Survey([], {}, every)
    current: dict[int, Stay] = {}

    def begin(wire: int, column: int | None, at: int) -> None:
        """End a wire's stay at the gate `at`, and begin the next unless `column` is None."""
        if wire in current:
            current.pop(wire).end = at
        if column is not None:
            value = column ^ every if column & 1 else column
            current[wire] = Stay(wire, column, value, at, len(gates))
            survey.stays.append(current[wire])

    for wire, column in enumerate(columns):
        begin(wire, column, -1)
    before = [of_column(column, every) for column in columns]
    for at, after in enumerate(product_states.trace(from_gates(gates), columns, 1 << inputs)):
        gate = gates[at]
        if gate.control >= 0:
            survey.moments[at] = Moment(dict(current), before)
        if moves(gate, gate.target):
            begin(gate.target, definite(after[gate.target], "z"), at)
        before = after
    return survey
