"""The proof that the first half of a block, before its sign flip, computes its cells.

In go the gates and the network that they claim to compute. Out comes the parity on each wire, and
the phases that are left. Between cells there are only CX and X gates, which XOR one parity onto
another. A Hadamard *opens* a wire, and its gates are then collected until the plan says that a cell
is finished. They are multiplied out for each value of their few controls, and must flip the wire
just where the cell is 1. For a rotation sum, their angles are added up instead.

For an AND of a and b, the wire must come back flipped where both are 1, and unflipped on the other
three values. From then on it holds the cell's signal.

`whole.py` calls `followed`, and then `check_phases` if the sign is made of phase gates. A *cell* is
a majority, an AND, or a *rotation sum*, which reads a bit off a qubit that each operand has turned
by its weight. A parity is a set of signals that are XORed, of which 0 is the constant 1. `ZERO` is
the empty set and `ONE` is {0}, so `- ONE` takes the constant out of a set. `require` raises
`Unproved` unless its first argument is true.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from groverkit.gates.emit import IDENTITY, matrix, product
from groverkit.synthesis.formulas.arithmetic.lowering import Forward, Toggle
from groverkit.synthesis.formulas.arithmetic.network import Cell, Network
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Parity, signal
from groverkit.synthesis.formulas.arithmetic.proof import local
from groverkit.synthesis.formulas.arithmetic.proof.local import add, require, vanishes

_Turn = tuple[str, float]  # a one-qubit gate's name and angle
_UNIT = 1 << 64  # angles are counted in this fraction of π, exactly
_NOISE = 1e-9  # an amplitude below this is taken for 0


class Outcome(NamedTuple):
    """What the first half of a block leaves behind.

    `wires` has the parity on each wire, and `born` the signals that are inputs or were computed.
    The other two give the phase that is not undone. `phases` has the angle that each parity adds
    where it is 1, in units of π / `_UNIT`. Each set in `pairs` has up to two signals, and adds π
    where they are all 1.
    """

    wires: dict[int, Parity]
    born: set[int]
    phases: dict[Parity, int]
    pairs: set[frozenset[int]]


def followed(forward: Forward, network: Network) -> Outcome:
    """Return the outcome of the gates, once each cell among them is checked."""
    wires = {wire: signal(wire + 1) for wire in range(network.num_inputs)}
    open_wires: dict[int, list[_Turn | Parity]] = {}  # the turns and flips since a Hadamard
    born = set(range(network.num_inputs + 1))
    phases: dict[Parity, int] = {}
    pairs: set[frozenset[int]] = set()
    for index, (name, target, control, angle) in enumerate(forward.gates):
        require(control not in open_wires, "each control is a bit")
        flip = wires.get(control, ZERO) if control >= 0 else ONE  # the bit that controls the gate
        if index in forward.phases:  # the gate is part of the sign
            require(name in ("cz", "p", "phase") and target not in open_wires, "a phase is on bits")
            bit = ONE if name == "phase" else wires.get(target, ZERO)
            if name == "cz":
                _multiply(pairs, bit, flip)
            else:
                add(phases, bit, _exact(angle))
        elif name not in ("cx", "x", "h", "p"):
            raise local.Unproved("a cell has only CX, X, H and phase gates")
        elif target in open_wires or name == "h":
            steps = open_wires.setdefault(target, [])
            if name not in ("cx", "x"):
                steps.append((name, angle))
            elif isinstance(last := steps[-1], frozenset):  # two flips in a row are one
                steps[-1] = flip ^ last
            else:
                steps.append(flip)
        else:
            require(name in ("cx", "x"), "a gate between cells keeps bits as bits")
            wires[target] = wires.get(target, ZERO) ^ flip
        if toggle := forward.toggles.get(index):  # the plan says that a cell ends here
            cell = network.cells[toggle.signal]
            require(cell.reads <= born and cell.signal not in born, "a cell is computed once")
            born.add(cell.signal)
            check = _check_rotation_sum if cell.kind == "rotation" else _check_table
            check(open_wires.pop(target), cell, toggle)
            wires[target] = wires.get(target, ZERO) ^ toggle.value
    require(not open_wires, "each cell is finished")
    return Outcome(wires, born, phases, pairs)


def check_phases(outcome: Outcome, condition: Parity, network: Network) -> None:
    """Check that the phase is π times a condition, whose last cells may not have been computed.

    The phase that the condition asks for is taken off that of the gates, and only whole turns may
    be left. A cell that was not computed is taken off by its operands: a majority as a ^ (a ^ b)(a
    ^ c), and a rotation sum as its weighted sum.
    """
    left, pairs = dict(outcome.phases), set(outcome.pairs)
    add(left, condition & outcome.born, -_UNIT)
    for cell in (network.cells[number] for number in condition - outcome.born):
        if cell.kind == "majority":
            a, b, c = cell.operands
            _multiply(pairs, a ^ b, a ^ c)
            add(left, a, -_UNIT)
            continue
        # Its quotient is whole: else the condition could be either value, yet it is proved.
        require(cell.kind == "rotation" and cell.signal == max(condition), "a phase is a last cell")
        for operand, weight in zip(cell.operands, cell.weights):
            add(left, operand, -weight * _UNIT // cell.scale)
    for pair in pairs:
        require(len(pair) < 2, "the signs on two bits are those of the last cells")
        add(left, pair or ONE, _UNIT)
    require(vanishes(left, 2 * _UNIT), "the phases add up to the condition")


def _multiply(pairs: set[frozenset[int]], first: Parity, second: Parity) -> None:
    """Add the product of two parities to an XOR of products of signals."""
    for pair in itertools.product(first, second):
        pairs ^= {frozenset(pair) - ONE}


def _check_rotation_sum(steps: Sequence[_Turn | Parity], cell: Cell, toggle: Toggle) -> None:
    """Check that an open wire's gates turn it by the weighted sum of the cell's operands."""
    require(
        steps[0] == steps[-1] == ("h", 0) and len(steps) > 1, "a rotation sum is between Hadamards"
    )
    require(toggle.value == signal(cell.signal), "a rotation sum gives its signal")
    left: dict[Parity, int] = {}
    here = toggle.start  # any start will do: it can only change the sign of the whole angle
    for step in steps[1:-1]:
        if isinstance(step, frozenset):
            here ^= step
        else:
            require(step[0] == "p", "a rotation sum only turns and flips")
            # The angle counts as it is where `here` is 0, and negated where that is 1.
            add(left, ONE, _exact(step[1]))
            add(left, here, -2 * _exact(step[1]))
    for operand, weight in zip(cell.operands, cell.weights):
        add(left, operand, -weight * _UNIT // cell.scale)
    require(vanishes(left, 2 * _UNIT), "a rotation sum turns by its cell's angle")


def _check_table(steps: Sequence[_Turn | Parity], cell: Cell, toggle: Toggle) -> None:
    """Check that an open wire's gates flip it as the cell says, for each value of the controls."""
    flips = [step for step in steps if isinstance(step, frozenset)]
    require(len(flips) < 8, "a cell has a small table")
    # Truth tables of the three operands, of what else the target is to get, and of each flip.
    found, ones = local.tables([*cell.operands, toggle.value ^ signal(cell.signal), *flips])
    columns = iter(found[4:])
    pattern = tuple(next(columns) if isinstance(step, frozenset) else step for step in steps)
    wanted = local.value(cell, found[:3]) ^ found[3]
    require(_toggled(pattern, ones.bit_length()) == wanted, "the gates of a cell compute it")


@lru_cache(maxsize=4096)
def _toggled(pattern: tuple[_Turn | int, ...], rows: int) -> int | None:
    """Return the rows on which a qubit is flipped up to phases, or None if it ends superposed.

    `pattern` has the qubit's gates in order. Each is a one-qubit gate, or the truth table of the
    rows on which an X is applied.
    """
    table = 0
    for row in range(rows):
        total = IDENTITY
        for step in pattern:
            if not isinstance(step, int):
                total = product(matrix(*step), total)
            elif step >> row & 1:
                total = product(matrix("x", 0.0), total)
        if min(abs(total[0]), abs(total[1])) > _NOISE:
            return None
        table |= (abs(total[0]) < 0.5) << row
    return table


def _exact(angle: float) -> int:
    """Return an angle, given in units of π, as a whole number of π / `_UNIT`."""
    count = Fraction(angle) * _UNIT
    require(count.denominator == 1, "an angle is a binary fraction of π")
    return count.numerator
